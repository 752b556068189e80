/* The reference problems that tests and benchmarks share. Any failure in building one ends the
 * program with the library's message. */
#ifndef CASES_H
#define CASES_H

#include <rflow/rflow.h>

#include <math.h>
#include <stdint.h>

enum { MAX_SCENE_SHAPES = 4096, MAX_SCENE_RESULTS = 256 };

/* A problem with the shapes that it was made of, all of which the scene owns. */
typedef struct {
    rf_context *context;
    rf_problem *problem;
    rf_geometry *outer, *fluid, *bodies[2];
    rf_geometry *shapes[MAX_SCENE_SHAPES];
    int shape_count;
    struct {
        rf_basis *basis;
        rf_assembler *assembler;
        rf_solver *solver;
        rf_solution *solution;
    } results[MAX_SCENE_RESULTS];
    int result_count;
} scene;

scene *scene_new(void);
void scene_clear(scene *s); /* keeps the context */
void scene_free(scene *s);
void scene_require(const scene *s, rf_status status);

rf_geometry *circle(scene *s, double x, double y, double radius);
rf_geometry *ellipse(scene *s, double x, double y, double a, double b, double angle);
rf_geometry *superellipse(scene *s, double x, double y, double a, double b, double exponent,
                          double angle);
rf_geometry *rectangle(scene *s, double x0, double y0, double x1, double y1);
rf_geometry *strip(scene *s, double y0, double y1);
rf_geometry *half_plane(scene *s, double x, double y, double normal_x, double normal_y);
rf_geometry *polygon(scene *s, size_t count, const double *x, const double *y);
rf_geometry *outline(scene *s, size_t count, const double *x, const double *y, size_t corner_count,
                     const size_t *corners);
rf_geometry *implicit(scene *s, double x0, double y0, double x1, double y1,
                      rf_implicit_fn function);
rf_geometry *either(scene *s, const rf_geometry *a, const rf_geometry *b);
rf_geometry *both(scene *s, const rf_geometry *a, const rf_geometry *b);
rf_geometry *without(scene *s, const rf_geometry *a, const rf_geometry *b);
rf_geometry *outside(scene *s, const rf_geometry *a);
rf_geometry *moved(scene *s, const rf_geometry *a, double dx, double dy);
rf_geometry *turned(scene *s, const rf_geometry *a, double angle);
rf_geometry *scaled(scene *s, const rf_geometry *a, double factor);
rf_geometry *side(scene *s, const rf_geometry *a, const char *name);
rf_geometry *edge(scene *s, const rf_geometry *a, size_t index);

/* Each of these replaces the scene's problem. */
void pose(scene *s, rf_geometry *fluid, rf_equation equation, double viscosity);

/* [0, length] x [0, height] less `body`, if any, with parabolic inflow and an outflow. */
void pose_channel(scene *s, double length, double height, rf_geometry *body, rf_equation equation,
                  double viscosity, double peak);

/* A unit stream along x past `body`. */
void pose_plane(scene *s, rf_geometry *body, rf_equation equation, double viscosity);

void pose_dfg(scene *s);
void pose_two_discs(scene *s);
void pose_wedge(scene *s);
void pose_couette(scene *s);
void pose_shaken(scene *s);
void pose_stirred(scene *s);
void pose_poiseuille(scene *s);
void pose_micro(scene *s);
void pose_kovasznay(scene *s);
void pose_cavity(scene *s, double reynolds); /* 0 for Stokes flow */
void pose_pillars(scene *s, int per_side);

/* Radii 1 and 2 with the given least gap; the inner cylinder spins at 1. */
void pose_bearing(scene *s, double gap);

/* A disc of radius 1 at (0, y) in the strip 0 < y < 4, with u = y (4 - y) far away. */
void pose_strip_disc(scene *s, double y);

/* Bases for the scene's problem, and what is made from them. The scene owns them all. */
rf_basis *uniform_basis(scene *s, int degree, size_t cells_along, size_t cells_across);
rf_basis *graded_basis(scene *s, int degree, double finest, double coarsest, double growth);
rf_basis *knot_basis(scene *s, int degree, size_t count_x, const double *knots_x, size_t count_y,
                     const double *knots_y);
rf_basis *local_basis(scene *s, int degree, double resolution, int corner_layers);
rf_assembler *assembler_on(scene *s, const rf_basis *basis);
rf_solver *default_solver(scene *s);
rf_solution *solution_on(scene *s, const rf_basis *basis);
rf_solution *own_solution(scene *s, rf_solution *solution);

/* The same sequence on every system, from Knuth's 64-bit linear congruential generator. */
static inline double random_between(uint64_t *seed, double low, double high)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}

/* A state for random_between, far from those of the neighbouring seeds. */
static inline uint64_t random_state(unsigned seed)
{
    return seed * UINT64_C(0x9E3779B97F4A7C15) + 1;
}

/* The body force (0, swirl x - weight), as the user data of the callback below. */
typedef struct {
    double swirl, weight;
} vertical_force;

int call_vertical_force(void *user, size_t count, const double *x, const double *y, double *fx,
                        double *fy);

/* Velocities of the cases that have a closed form. */
typedef void (*exact_velocity)(double x, double y, double *u, double *v);
void couette_velocity(double x, double y, double *u, double *v);
void shaken_velocity(double x, double y, double *u, double *v);
void stirred_velocity(double x, double y, double *u, double *v);
void poiseuille_velocity(double x, double y, double *u, double *v);
void micro_velocity(double x, double y, double *u, double *v);
void kovasznay_velocity(double x, double y, double *u, double *v);

/* The velocity's relative root-mean-square difference from a closed form, or else from `reference`,
 * by the quadrature of the finest spline solution among them. */
double field_error(const scene *s, const rf_solution *solution, exact_velocity exact,
                   const rf_solution *reference);

/* The error that the goal `forces` bounds, for bodies of about the given radius. */
double force_error(const scene *s, const rf_solution *solution, const rf_solution *reference,
                   double radius);

#endif
