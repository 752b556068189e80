#include "problems.h"

static void spin(scene *s, const rf_geometry *body, double rate)
{
    scene_require(s, rf_problem_set_wall(s->problem, body, 0.3, -0.2, rate));
}

/* Stokes flow round a moving body in a drum, which both methods can solve. */
static void pose_in_drum(scene *s, rf_geometry *body)
{
    pose(s, without(s, circle(s, 0, 0, 2), body), RF_EQUATION_STOKES, 0.7);
    spin(s, body, 1);
}

static void pose_polygon(scene *s)
{
    pose_in_drum(s, polygon(s, 3, (double[]){-0.5, 0.7, -0.3}, (double[]){-0.4, 0.1, 0.6}));
}

static void pose_circle(scene *s)
{
    pose_in_drum(s, circle(s, 0.4, 0.2, 0.8));
}

static void pose_arcs(scene *s)
{
    pose_in_drum(s, both(s, circle(s, 0.4, 0.1, 0.9), circle(s, -0.2, 0, 0.8)));
}

static void pose_ellipses(scene *s)
{
    rf_geometry *body = ellipse(s, 0.3, 0.1, 0.7, 0.35, 0.5);
    pose(s, without(s, ellipse(s, 0, 0, 2, 1.5, 0.2), body), RF_EQUATION_STOKES, 1);
    spin(s, body, -1);
}

static void pose_superellipse(scene *s)
{
    pose_in_drum(s, superellipse(s, 0.2, 0.1, 0.8, 0.6, 4, 0.3));
}

static void pose_outline(scene *s)
{
    pose_in_drum(s, outline(s, 6, (double[]){0.9, 0.2, -0.5, -0.8, -0.5, 0.2},
                            (double[]){0, 0.4, 0.45, 0.05, -0.35, -0.3}, 1, (size_t[]){0}));
}

/* Releases up to 0.2.0 bent the long sides of both bodies. */
static void pose_slots(scene *s)
{
    double x[14], y[14];
    for (int k = 0; k < 7; k++) {
        x[7 + k] = -(x[k] = 0.4 + 0.2 * sin(M_PI * k / 6));
        y[7 + k] = -(y[k] = -0.2 * cos(M_PI * k / 6));
    }
    rf_geometry *slot = moved(s, turned(s, outline(s, 14, x, y, 0, (size_t[]){0}), 0.3), 0, 0.7),
                *bullet =
                    outline(s, 9, (double[]){x[0], x[1], x[2], x[3], x[4], x[5], x[6], -0.4, -0.4},
                            (double[]){y[0], y[1], y[2], y[3], y[4], y[5], y[6], 0.2, -0.2}, 2,
                            (size_t[]){7, 8});
    pose(s, without(s, circle(s, 0, 0, 2), either(s, slot, moved(s, bullet, 0, -0.7))),
         RF_EQUATION_STOKES, 0.7);
    spin(s, slot, 1);
}

static int egg(void *user, size_t count, const double *x, const double *y, int order, double *f)
{
    (void)user;
    (void)order;
    for (size_t i = 0; i < count; i++)
        f[i] = 0.5 - x[i] * x[i] - y[i] * y[i] * (1.5 + 0.5 * x[i]);
    return 0;
}

static void pose_implicit(scene *s)
{
    pose_in_drum(s, implicit(s, -1, -1, 1, 1, egg));
}

static void pose_nine_bodies(scene *s)
{
    rf_geometry *middle = circle(s, 0.05, 0, 0.3), *bodies = middle;
    for (int k = 0; k < 8; k++)
        bodies = either(s, bodies, circle(s, 1.2 * cos(0.78 * k), 1.2 * sin(0.78 * k), 0.25));
    pose(s, without(s, circle(s, 0, 0, 2), bodies), RF_EQUATION_STOKES, 1);
    spin(s, middle, 1);
}

static void pose_lid(scene *s)
{
    rf_geometry *box = rectangle(s, 0, 0, 1.5, 1);
    pose(s, box, RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_wall(s->problem, side(s, box, "top"), 1, 0, 0));
}

static int waves(void *user, size_t count, const double *x, const double *y, double *u, double *v)
{
    (void)user;
    for (size_t i = 0; i < count; i++) {
        u[i] = 1 + 0.5 * sin(y[i]);
        v[i] = 0.3 * cos(x[i]);
    }
    return 0;
}

static void pose_inflow(scene *s)
{
    rf_geometry *drum = circle(s, 0, 0, 2);
    pose(s, without(s, drum, circle(s, 0.3, 0.2, 0.6)), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_inflow(s->problem, drum, waves, NULL, NULL));
}

static vertical_force weight_and_swirl = {.swirl = 1, .weight = 10}, weight = {.weight = 10};

static void pose_forced_body(scene *s)
{
    pose_circle(s);
    scene_require(
        s, rf_problem_set_body_force(s->problem, call_vertical_force, &weight_and_swirl, NULL));
}

static void pose_forced_box(scene *s)
{
    pose(s, rectangle(s, 0, 0, 2, 1), RF_EQUATION_STOKES, 1);
    scene_require(
        s, rf_problem_set_body_force(s->problem, call_vertical_force, &weight_and_swirl, NULL));
}

static void pose_at_rest(scene *s)
{
    pose(s, without(s, circle(s, 0, 0, 2), circle(s, 0.4, 0.2, 0.8)), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_body_force(s->problem, call_vertical_force, &weight, NULL));
}

static void pose_oseen_drum(scene *s)
{
    rf_geometry *drum = circle(s, 0, 0, 2);
    pose(s, drum, RF_EQUATION_OSEEN, 0.2);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, 1, 0.5));
    scene_require(s, rf_problem_set_inflow(s->problem, drum, waves, NULL, NULL));
}

static void pose_outflow(scene *s)
{
    pose_channel(s, 4, 2, circle(s, 1.2, 0.9, 0.4), RF_EQUATION_NAVIER_STOKES, 0.1, 1.5);
    scene_require(s, rf_problem_set_density(s->problem, 2));
}

static void pose_strip(scene *s)
{
    pose_strip_disc(s, 1.7);
}

static void pose_bump(scene *s)
{
    pose(s, without(s, strip(s, 0, 2), circle(s, 0, -0.5, 1)), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_poiseuille_stream(s->problem, 1));
}

static void pose_unbounded(scene *s)
{
    pose_plane(s, circle(s, 0, 0, 0.5), RF_EQUATION_NAVIER_STOKES, 0.5);
}

const stored_problem STORED_PROBLEMS[] = {
    {"polygon_splines", pose_polygon, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {"polygon_elements", pose_polygon, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-2},
    {"circle_splines", pose_circle, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-6},
    {"circle_elements", pose_circle, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-6},
    {"arcs_splines", pose_arcs, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {"arcs_elements", pose_arcs, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-2},
    {"ellipses_splines", pose_ellipses, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-3},
    {"ellipses_elements", pose_ellipses, RF_METHOD_BEM, RF_GOAL_FIELD, 1e-3},
    {"superellipse_splines", pose_superellipse, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-3},
    {"superellipse_elements", pose_superellipse, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-3},
    {"outline_splines", pose_outline, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {"outline_elements", pose_outline, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-2},
    {"slots_splines", pose_slots, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {"slots_elements", pose_slots, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-2},
    {"implicit_splines", pose_implicit, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-2},
    {"implicit_elements", pose_implicit, RF_METHOD_BEM, RF_GOAL_FIELD, 1e-2},
    {"nine_bodies_splines", pose_nine_bodies, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {"nine_bodies_elements", pose_nine_bodies, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-2},
    {"lid_splines", pose_lid, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-2},
    {"lid_elements", pose_lid, RF_METHOD_BEM, RF_GOAL_FIELD, 1e-2},
    {"inflow_splines", pose_inflow, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-3},
    {"inflow_elements", pose_inflow, RF_METHOD_BEM, RF_GOAL_FIELD, 1e-3},
    {"strip_splines", pose_strip, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-3},
    {"strip_elements", pose_strip, RF_METHOD_BEM, RF_GOAL_FORCES, 1e-3},
    {"bump_splines", pose_bump, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-2},
    {"bump_elements", pose_bump, RF_METHOD_BEM, RF_GOAL_FIELD, 1e-2},
    {"forced_body_splines", pose_forced_body, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-4},
    {"forced_box_splines", pose_forced_box, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-4},
    {"at_rest_splines", pose_at_rest, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-4},
    {"oseen_drum_splines", pose_oseen_drum, RF_METHOD_SPLINE, RF_GOAL_FIELD, 1e-3},
    {"outflow_splines", pose_outflow, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-3},
    {"unbounded_splines", pose_unbounded, RF_METHOD_SPLINE, RF_GOAL_FORCES, 1e-2},
    {.name = NULL}};
