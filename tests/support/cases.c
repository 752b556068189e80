#include "cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

scene *scene_new(void)
{
    scene *s = calloc(1, sizeof *s);
    if (!s || rf_context_create(&s->context) != RF_OK)
        abort();
    return s;
}

void scene_clear(scene *s)
{
    for (int i = 0; i < s->result_count; i++) {
        rf_basis_release(s->results[i].basis);
        rf_assembler_release(s->results[i].assembler);
        rf_solver_release(s->results[i].solver);
        rf_solution_release(s->results[i].solution);
    }
    for (int i = 0; i < s->shape_count; i++)
        rf_geometry_release(s->shapes[i]);
    rf_problem_release(s->problem);
    *s = (scene){.context = s->context};
}

void scene_free(scene *s)
{
    scene_clear(s);
    rf_context_release(s->context);
    free(s);
}

void scene_require(const scene *s, rf_status status)
{
    if (status == RF_OK)
        return;
    (void)fprintf(stderr, "%s: %s\n", rf_status_string(status), rf_context_message(s->context));
    abort();
}

static rf_geometry **slot(scene *s)
{
    if (s->shape_count == MAX_SCENE_SHAPES)
        abort();
    return &s->shapes[s->shape_count];
}

static rf_geometry *keep(scene *s, rf_status status)
{
    scene_require(s, status);
    return s->shapes[s->shape_count++];
}

rf_geometry *circle(scene *s, double x, double y, double radius)
{
    return keep(s, rf_geometry_circle(s->context, x, y, radius, slot(s)));
}
rf_geometry *ellipse(scene *s, double x, double y, double a, double b, double angle)
{
    return keep(s, rf_geometry_ellipse(s->context, x, y, a, b, angle, slot(s)));
}
rf_geometry *superellipse(scene *s, double x, double y, double a, double b, double exponent,
                          double angle)
{
    return keep(s, rf_geometry_superellipse(s->context, x, y, a, b, exponent, angle, slot(s)));
}
rf_geometry *rectangle(scene *s, double x0, double y0, double x1, double y1)
{
    return keep(s, rf_geometry_rectangle(s->context, x0, y0, x1, y1, slot(s)));
}
rf_geometry *strip(scene *s, double y0, double y1)
{
    return keep(s, rf_geometry_strip(s->context, y0, y1, slot(s)));
}
rf_geometry *half_plane(scene *s, double x, double y, double normal_x, double normal_y)
{
    return keep(s, rf_geometry_half_plane(s->context, x, y, normal_x, normal_y, slot(s)));
}
rf_geometry *polygon(scene *s, size_t count, const double *x, const double *y)
{
    return keep(s, rf_geometry_polygon(s->context, count, x, y, slot(s)));
}
rf_geometry *outline(scene *s, size_t count, const double *x, const double *y, size_t corner_count,
                     const size_t *corners)
{
    return keep(s, rf_geometry_outline(s->context, count, x, y, corner_count, corners, slot(s)));
}
rf_geometry *implicit(scene *s, double x0, double y0, double x1, double y1, rf_implicit_fn function)
{
    return keep(
        s, rf_geometry_implicit(s->context, x0, y0, x1, y1, 0, 0, function, NULL, NULL, slot(s)));
}
rf_geometry *either(scene *s, const rf_geometry *a, const rf_geometry *b)
{
    return keep(s, rf_geometry_union(a, b, slot(s)));
}
rf_geometry *both(scene *s, const rf_geometry *a, const rf_geometry *b)
{
    return keep(s, rf_geometry_intersection(a, b, slot(s)));
}
rf_geometry *without(scene *s, const rf_geometry *a, const rf_geometry *b)
{
    return keep(s, rf_geometry_difference(a, b, slot(s)));
}
rf_geometry *outside(scene *s, const rf_geometry *a)
{
    return keep(s, rf_geometry_complement(a, slot(s)));
}
rf_geometry *moved(scene *s, const rf_geometry *a, double dx, double dy)
{
    return keep(s, rf_geometry_move(a, dx, dy, slot(s)));
}
rf_geometry *turned(scene *s, const rf_geometry *a, double angle)
{
    return keep(s, rf_geometry_turn(a, angle, 0, 0, slot(s)));
}
rf_geometry *scaled(scene *s, const rf_geometry *a, double factor)
{
    return keep(s, rf_geometry_scale(a, factor, 0, 0, slot(s)));
}
rf_geometry *side(scene *s, const rf_geometry *a, const char *name)
{
    return keep(s, rf_geometry_side(a, name, slot(s)));
}
rf_geometry *edge(scene *s, const rf_geometry *a, size_t index)
{
    return keep(s, rf_geometry_edge(a, index, slot(s)));
}

void pose(scene *s, rf_geometry *fluid, rf_equation equation, double viscosity)
{
    rf_problem_release(s->problem);
    s->fluid = fluid;
    scene_require(s, rf_problem_create(fluid, equation, &s->problem));
    scene_require(s, rf_problem_set_viscosity(s->problem, viscosity));
}

void pose_channel(scene *s, double length, double height, rf_geometry *body, rf_equation equation,
                  double viscosity, double peak)
{
    s->outer = rectangle(s, 0, 0, length, height);
    s->bodies[0] = body;
    pose(s, body ? without(s, s->outer, body) : s->outer, equation, viscosity);
    scene_require(s, rf_problem_set_parabolic_inflow(s->problem, side(s, s->outer, "left"), peak));
    scene_require(s, rf_problem_set_outflow(s->problem, side(s, s->outer, "right")));
}

void pose_plane(scene *s, rf_geometry *body, rf_equation equation, double viscosity)
{
    s->bodies[0] = body;
    pose(s, outside(s, body), equation, viscosity);
    scene_require(s, rf_problem_set_uniform_stream(s->problem, 1, 0));
}

void pose_dfg(scene *s)
{
    pose_channel(s, 2.2, 0.41, circle(s, 0.2, 0.2, 0.05), RF_EQUATION_NAVIER_STOKES, 1e-3, 0.3);
}

void pose_two_discs(scene *s)
{
    rf_geometry *first = circle(s, 1.2, 0.8, 0.3);
    s->bodies[1] = circle(s, 2.4, 1.3, 0.4);
    pose_channel(s, 4, 2, either(s, first, s->bodies[1]), RF_EQUATION_STOKES, 1, 1.5);
    s->bodies[0] = first;
}

void pose_wedge(scene *s)
{
    pose_channel(s, 6, 2, polygon(s, 3, (double[]){1.5, 2.2, 1.5}, (double[]){0.6, 0.9, 1.2}),
                 RF_EQUATION_NAVIER_STOKES, 0.05, 1.5);
}

static void pose_annulus(scene *s, double offset, double u, double spin)
{
    s->outer = circle(s, 0, 0, 2);
    s->bodies[0] = circle(s, offset, 0, 1);
    pose(s, without(s, s->outer, s->bodies[0]), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_wall(s->problem, s->bodies[0], u, 0, spin));
}

void pose_couette(scene *s)
{
    pose_annulus(s, 0, 0, 1);
}
void pose_shaken(scene *s)
{
    pose_annulus(s, 0, 1, 0);
}
void pose_bearing(scene *s, double gap)
{
    pose_annulus(s, 1 - gap, 0, 1);
}

int call_vertical_force(void *user, size_t count, const double *x, const double *y, double *fx,
                        double *fy)
{
    const vertical_force *force = user;
    (void)y;
    for (size_t i = 0; i < count; i++) {
        fx[i] = 0;
        fy[i] = force->swirl * x[i] - force->weight;
    }
    return 0;
}

void pose_stirred(scene *s)
{
    static vertical_force stirring = {.swirl = 1};
    pose(s, s->outer = circle(s, 0, 0, 1), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_body_force(s->problem, call_vertical_force, &stirring, NULL));
}

void pose_poiseuille(scene *s)
{
    pose_channel(s, 4, 1, NULL, RF_EQUATION_NAVIER_STOKES, 1, 1);
}

void pose_micro(scene *s)
{
    pose_channel(s, 1e-3, 1e-4, NULL, RF_EQUATION_NAVIER_STOKES, 1e-3, 1.5e-3);
    scene_require(s, rf_problem_set_density(s->problem, 1000));
}

static int kovasznay_inflow(void *user, size_t count, const double *x, const double *y, double *u,
                            double *v)
{
    (void)user;
    for (size_t i = 0; i < count; i++)
        kovasznay_velocity(x[i], y[i], &u[i], &v[i]);
    return 0;
}

void pose_kovasznay(scene *s)
{
    s->outer = rectangle(s, -0.5, -0.5, 1, 1.5);
    s->bodies[0] = circle(s, 0.3, 0.4, 0.25);
    pose(s, without(s, s->outer, s->bodies[0]), RF_EQUATION_NAVIER_STOKES, 1.0 / 40);
    scene_require(s, rf_problem_set_inflow(s->problem, s->fluid, kovasznay_inflow, NULL, NULL));
}

void pose_cavity(scene *s, double reynolds)
{
    pose(s, s->outer = rectangle(s, 0, 0, 1, 1),
         reynolds > 0 ? RF_EQUATION_NAVIER_STOKES : RF_EQUATION_STOKES,
         reynolds > 0 ? 1 / reynolds : 1);
    scene_require(s, rf_problem_set_wall(s->problem, side(s, s->outer, "top"), 1, 0, 0));
}

void pose_pillars(scene *s, int per_side)
{
    rf_geometry *pillars = circle(s, 1.5, 0.5, 0.25);
    for (int k = 1; k < per_side * per_side; k++) {
        const int column = k / per_side, row = k % per_side;
        pillars = either(s, pillars, circle(s, column + 1.5, row + 0.5, 0.25));
    }
    pose_channel(s, per_side + 2, per_side, pillars, RF_EQUATION_STOKES, 1, 1);
}

void pose_strip_disc(scene *s, double y)
{
    s->outer = strip(s, 0, 4);
    s->bodies[0] = circle(s, 0, y, 1);
    pose(s, without(s, s->outer, s->bodies[0]), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_poiseuille_stream(s->problem, 4));
}

static int new_result(scene *s)
{
    if (s->result_count == MAX_SCENE_RESULTS)
        abort();
    return s->result_count++;
}

rf_basis *uniform_basis(scene *s, int degree, size_t cells_along, size_t cells_across)
{
    rf_basis **basis = &s->results[new_result(s)].basis;
    scene_require(s, rf_basis_create_uniform(s->problem, degree, cells_along, cells_across, basis));
    return *basis;
}

rf_basis *graded_basis(scene *s, int degree, double finest, double coarsest, double growth)
{
    rf_basis **basis = &s->results[new_result(s)].basis;
    scene_require(s, rf_basis_create_graded(s->problem, degree, finest, coarsest, growth, basis));
    return *basis;
}

rf_basis *knot_basis(scene *s, int degree, size_t count_x, const double *knots_x, size_t count_y,
                     const double *knots_y)
{
    rf_basis **basis = &s->results[new_result(s)].basis;
    scene_require(
        s, rf_basis_create_knots(s->problem, degree, count_x, knots_x, count_y, knots_y, basis));
    return *basis;
}

rf_basis *local_basis(scene *s, int degree, double resolution, int corner_layers)
{
    rf_basis **basis = &s->results[new_result(s)].basis;
    scene_require(s, rf_basis_create_local(s->problem, degree, resolution, corner_layers, basis));
    return *basis;
}

rf_assembler *assembler_on(scene *s, const rf_basis *basis)
{
    rf_assembler **assembler = &s->results[new_result(s)].assembler;
    scene_require(s, rf_assembler_create(basis, 0, assembler));
    return *assembler;
}

rf_solver *default_solver(scene *s)
{
    rf_solver **solver = &s->results[new_result(s)].solver;
    scene_require(s, rf_solver_create(s->context, solver));
    return *solver;
}

rf_solution *own_solution(scene *s, rf_solution *solution)
{
    return s->results[new_result(s)].solution = solution;
}

rf_solution *solution_on(scene *s, const rf_basis *basis)
{
    rf_solution *solution;
    scene_require(
        s, rf_solver_solve_assembled(default_solver(s), assembler_on(s, basis), 0, &solution));
    return own_solution(s, solution);
}

void couette_velocity(double x, double y, double *u, double *v)
{
    const double spin = (4 / (x * x + y * y) - 1) / 3;
    *u = -spin * y;
    *v = spin * x;
}

/* psi = f(r) y / r with f = a r^3 + b r log r + c r + d / r, f(1) = f'(1) = 1 and f(2) = f'(2) = 0.
 */
void shaken_velocity(double x, double y, double *u, double *v)
{
    const double b = -1 / (log(2) - 0.6), a = -b / 10, d = 4 * b / 10, c = 1 - a - d;
    const double r2 = x * x + y * y, g = a * r2 + b * log(r2) / 2 + c + d / r2,
                 slope = 2 * a + b / r2 - 2 * d / (r2 * r2);
    *u = g + slope * y * y;
    *v = -slope * x * y;
}

void stirred_velocity(double x, double y, double *u, double *v)
{
    *u = -(1 - x * x - y * y) * y / 16;
    *v = (1 - x * x - y * y) * x / 16;
}

void poiseuille_velocity(double x, double y, double *u, double *v)
{
    (void)x;
    *u = 4 * y * (1 - y);
    *v = 0;
}

void micro_velocity(double x, double y, double *u, double *v)
{
    poiseuille_velocity(x, y / 1e-4, u, v);
    *u *= 1.5e-3;
}

void kovasznay_velocity(double x, double y, double *u, double *v)
{
    const double rate = 20 - sqrt(400 + 4 * M_PI * M_PI);
    *u = 1 - exp(rate * x) * cos(2 * M_PI * y);
    *v = rate * exp(rate * x) * sin(2 * M_PI * y) / (2 * M_PI);
}

double field_error(const scene *s, const rf_solution *solution, exact_velocity exact,
                   const rf_solution *reference)
{
    rf_basis *basis;
    rf_assembler *assembler;
    scene_require(s, rf_solution_basis(reference ? reference : solution, &basis));
    scene_require(s, rf_assembler_create(basis, 1e-8, &assembler));
    const size_t count = rf_assembler_point_count(assembler);
    double *x = malloc(7 * count * sizeof *x), error = 0, norm = 0;
    if (!x)
        abort();
    double *y = x + count, *weights = y + count, *u = weights + count, *v = u + count,
           *true_u = v + count, *true_v = true_u + count;
    scene_require(s, rf_assembler_points(assembler, x, y, weights));
    scene_require(s, rf_solution_velocity(solution, count, x, y, u, v));
    if (!exact)
        scene_require(s, rf_solution_velocity(reference, count, x, y, true_u, true_v));
    for (size_t i = 0; i < count; i++) {
        if (exact)
            exact(x[i], y[i], &true_u[i], &true_v[i]);
        error += weights[i] * (pow(u[i] - true_u[i], 2) + pow(v[i] - true_v[i], 2));
        norm += weights[i] * (pow(true_u[i], 2) + pow(true_v[i], 2));
    }
    free(x);
    rf_assembler_release(assembler);
    rf_basis_release(basis);
    return sqrt(error / norm);
}

double force_error(const scene *s, const rf_solution *solution, const rf_solution *reference,
                   double radius)
{
    double errors[3] = {0}, scales[3] = {0};
    for (size_t body = 0; body < rf_solution_body_count(solution); body++) {
        double got[4], want[4];
        scene_require(s, rf_solution_body(solution, body, &got[0], &got[1], &got[2], &got[3]));
        scene_require(s, rf_solution_body(reference, body, &want[0], &want[1], &want[2], &want[3]));
        for (int kind = 0; kind < 3; kind++) {
            errors[kind] = fmax(errors[kind],
                                hypot(got[kind + 1] - want[kind + 1], kind ? 0 : got[0] - want[0]));
            scales[kind] = fmax(scales[kind], hypot(want[kind + 1], kind ? 0 : want[0]));
        }
    }
    scales[0] = fmax(scales[0], 0.05 * scales[1] / radius);
    scales[1] = fmax(scales[1], 0.05 * scales[0] * radius);
    return fmax(fmax(errors[0] / scales[0], errors[1] / scales[1]),
                errors[2] / fmax(scales[2], 0.5 * radius));
}
