/* One solve of Kohr's formulation, on a given number of elements. */
#include <rflow/bem.h>

#include "bem/channel.h"
#include "panels/dense.h"
#include "papers/kohr/kohr.h"

/* The disturbance is followed along the channel until it has fallen to this share. */
static const double REMNANT = 1e-9;

static rf_status solve_on(rfi_arena *scratch, rfi_run *run, const rfi_segments *segments,
                          rf_solution **solution)
{
    const size_t size = rfi_constant_unknowns(segments);
    double *matrix, *values;
    rfi_lu lu;
    RFI_TRY(rfi_run_tick(run, size, 0));
    RFI_NEW(scratch, matrix, size * size);
    RFI_NEW(scratch, values, size);
    rfi_run_lap(run, RF_STATISTIC_SETUP_SECONDS);
    RFI_TRY(rfi_constant_assemble(segments, matrix, values));
    RFI_TRY(rfi_bem_solve_dense(scratch, run, size, matrix, values, &lu));
    run->statistics[RF_STATISTIC_LEVELS] = 1;
    RFI_CHECK(run->context, isfinite(values[0]), RF_ERROR_DIVERGED,
              "the constant elements gave values that are not finite; check the size of the data");
    RFI_TRY(rfi_constant_flow_create(segments, values, solution));
    rfi_run_finish(run, *solution);
    return RF_OK;
}

rf_status rf_solver_solve_constant_elements(const rf_solver *solver, const rf_problem *problem,
                                            size_t elements, rf_wall_closure closure,
                                            rf_solution **solution)
{
    RFI_CREATE_FROM(solver, context, solution);
    RFI_REQUIRE_POINTER(context, problem);
    rfi_run run = rfi_run_begin(solver, problem->object.context);
    RFI_WATCH_RUN(&run);
    RFI_REQUIRE(run.context, elements >= 3, "elements is %zu; a polygon needs at least 3",
                elements);
    RFI_REQUIRE(run.context,
                RFI_IS_ONE_OF(closure, RF_WALL_CLOSURE_NO_SLIP, RF_WALL_CLOSURE_PUBLISHED),
                "closure is %d, which is no rf_wall_closure value", (int)closure);
    const double limit =
        lesser((double)solver->max_unknowns, sqrt((double)solver->max_memory / sizeof(double)));
    RFI_SCRATCH(scratch, run.context);
    RFI_OWNED rfi_domain *domain = NULL;
    rfi_segments segments;
    RFI_TRY(rfi_bem_domain(problem, REMNANT, &domain));
    RFI_TRY(rfi_segments_place(scratch, domain, elements, closure == RF_WALL_CLOSURE_NO_SLIP,
                               (size_t)limit, &segments));
    return solve_on(scratch, &run, &segments, solution);
}
