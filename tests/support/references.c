#include "references.h"

#include <math.h>

/* Fx, Fy, torque and psi of each body; NaN where the answer is not known. */
static double body_error(const scene *s, const rf_solution *solution, size_t count,
                         const double (*want)[4])
{
    double errors[3] = {0}, scales[3] = {0};
    for (size_t body = 0; body < count; body++) {
        double got[4];
        scene_require(s, rf_solution_body(solution, body, &got[0], &got[1], &got[2], &got[3]));
        for (int k = 0; k < 4; k++) {
            const int kind = k < 2 ? 0 : k - 1;
            errors[kind] = fmax(errors[kind], fabs(got[k] - want[body][k]));
            scales[kind] = fmax(scales[kind], fabs(want[body][k]));
        }
    }
    return fmax(errors[0] / scales[0], fmax(errors[1] / scales[1], errors[2] / scales[2]));
}

static double dfg_error(const scene *s, const rf_solution *solution)
{
    return body_error(s, solution, 1,
                      (const double[][4]){{5.57953523384 / 500, 0.010618948146 / 500, NAN, NAN}});
}

static double two_discs_error(const scene *s, const rf_solution *solution)
{
    const double want[2][4] = {{49.968710825, -16.612372418, -0.814074843, 0.7273109657},
                               {69.393020952, -17.678941464, 3.986992938, 1.7671799066}};
    return body_error(s, solution, 2, want);
}

static double wedge_error(const scene *s, const rf_solution *solution)
{
    return body_error(s, solution, 1,
                      (const double[][4]){{2.58173204, 0.24728972, NAN, 0.80186492}});
}

static double couette_error(const scene *s, const rf_solution *solution)
{
    return body_error(s, solution, 1,
                      (const double[][4]){{NAN, NAN, -16 * M_PI / 3, (4 * log(2) - 1.5) / 3}});
}

static double shaken_error(const scene *s, const rf_solution *solution)
{
    return body_error(s, solution, 1,
                      (const double[][4]){{-4 * M_PI / (log(2) - 0.6), 0, NAN, NAN}});
}

static const double BEARING_GAP = 1e-3;

static void pose_narrow_bearing(scene *s)
{
    pose_bearing(s, BEARING_GAP);
}

/* Wannier, Quart. Appl. Math. 8 (1950): the centres lie at d1 and d2 from the radical axis, and the
 * poles of the bipolar coordinates at s either side of it. Here R1 = U1 = 1 and R2 = 2. */
static double bearing_error(const scene *s, const rf_solution *solution)
{
    const double e = 1 - BEARING_GAP, d1 = 3 / (2 * e) - e / 2, d2 = d1 + e,
                 pole = sqrt((d1 - 1) * (d1 + 1));
    const double logarithm = log((d1 + pole) * (d2 - pole) / ((d1 - pole) * (d2 + pole)));
    const double force = 8 * M_PI * e / (5 * logarithm - 4 * pole * e);
    return body_error(s, solution, 1, (const double[][4]){{0, force, NAN, NAN}});
}

static double stirred_error(const scene *s, const rf_solution *solution)
{
    return field_error(s, solution, stirred_velocity, NULL);
}
static double poiseuille_error(const scene *s, const rf_solution *solution)
{
    return field_error(s, solution, poiseuille_velocity, NULL);
}
static double micro_error(const scene *s, const rf_solution *solution)
{
    return field_error(s, solution, micro_velocity, NULL);
}
static double kovasznay_error(const scene *s, const rf_solution *solution)
{
    return field_error(s, solution, kovasznay_velocity, NULL);
}

static void pose_stokes_cavity(scene *s)
{
    pose_cavity(s, 0);
}
static void pose_fast_cavity(scene *s)
{
    pose_cavity(s, 1000);
}

static double least_stream(const scene *s, const rf_solution *solution)
{
    double x, y, psi = NAN;
    size_t count;
    scene_require(s, rf_solution_vortices(solution, 1, &x, &y, &psi, &count));
    return psi;
}

/* Botella and Peyret, Computers and Fluids 27 (1998). */
static double stokes_cavity_error(const scene *s, const rf_solution *solution)
{
    return fabs(least_stream(s, solution) / -0.10007627 - 1);
}
static double fast_cavity_error(const scene *s, const rf_solution *solution)
{
    return fabs(least_stream(s, solution) / -0.1189366 - 1);
}

const reference_case reference_cases[] = {
    {"dfg", pose_dfg, RF_GOAL_FORCES, dfg_error, 1e-10},
    {"two-discs", pose_two_discs, RF_GOAL_FORCES, two_discs_error, 5e-10},
    {"wedge", pose_wedge, RF_GOAL_FORCES, wedge_error, 3e-8},
    {"couette", pose_couette, RF_GOAL_FORCES, couette_error, 0},
    {"shaken", pose_shaken, RF_GOAL_FORCES, shaken_error, 0},
    {"bearing", pose_narrow_bearing, RF_GOAL_FORCES, bearing_error, 1e-12},
    {"stirred", pose_stirred, RF_GOAL_FIELD, stirred_error, 0},
    {"poiseuille", pose_poiseuille, RF_GOAL_FIELD, poiseuille_error, 0},
    {"micro", pose_micro, RF_GOAL_FIELD, micro_error, 0},
    {"kovasznay", pose_kovasznay, RF_GOAL_FIELD, kovasznay_error, 0},
    {"cavity, Stokes", pose_stokes_cavity, RF_GOAL_FIELD, stokes_cavity_error, 1e-7},
    {"cavity, Re 1000", pose_fast_cavity, RF_GOAL_FIELD, fast_cavity_error, 9e-7},
};

const size_t reference_case_count = sizeof reference_cases / sizeof *reference_cases;

rf_status solve_to(const scene *s, rf_goal goal, double tolerance, rf_solution **solution)
{
    rf_solver *solver;
    scene_require(s, rf_solver_create(s->context, &solver));
    scene_require(s, rf_solver_set_goal(solver, goal));
    scene_require(s, rf_solver_set_method(solver, RF_METHOD_SPLINE));
    const rf_status status = rf_solver_solve(solver, s->problem, tolerance, solution);
    rf_solver_release(solver);
    return status;
}
