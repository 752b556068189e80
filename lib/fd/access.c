/* The public settings of finite differences, and what their solutions tell besides the fields. */
#include <rflow/fd.h>

#include "fd/fd.h"

rf_status rf_solver_set_fd_stencil(rf_solver *solver, rf_stencil stencil)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(
        context,
        RFI_IS_ONE_OF(stencil, RF_STENCIL_NINE_POINT, RF_STENCIL_FIVE_POINT, RF_STENCIL_EIGHT_MEAN),
        "stencil is %d, which is no rf_stencil value", (int)stencil);
    solver->fd.stencil = stencil;
    return RF_OK;
}

rf_status rf_solver_set_fd_spacing(rf_solver *solver, double spacing)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, isfinite(spacing) && spacing >= 0,
                "spacing is %g; it must be positive, or 0 to let the tolerance choose", spacing);
    solver->fd.spacing = spacing;
    return RF_OK;
}

rf_status rf_solver_set_fd_relaxation(rf_solver *solver, double factor)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, factor >= 0 && factor < 2,
                "factor is %g; it must be between 0 and 2, or 0 for multigrid", factor);
    solver->fd.relaxation = factor;
    return RF_OK;
}

rf_status rf_solver_set_fd_max_sweeps(rf_solver *solver, size_t sweeps)
{
    RFI_CONTEXT_OF(solver, context);
    RFI_REQUIRE(context, sweeps > 0, "sweeps is 0; the budget must be positive");
    solver->fd.max_sweeps = sweeps;
    return RF_OK;
}

static rf_status require_grid(const rf_solution *solution)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_CHECK(context, solution->method == RF_METHOD_FD, RF_ERROR_UNSUPPORTED,
              "only a solution by finite differences has a grid; ask for that method");
    return RF_OK;
}

rf_status rf_solution_fd_spacing(const rf_solution *solution, double *spacing)
{
    RFI_TRY(require_grid(solution));
    RFI_REQUIRE_POINTER(solution->object.context, spacing);
    *spacing = ((const rfi_fd *)solution)->spacing * solution->domain->length;
    return RF_OK;
}

rf_status rf_solution_fd_nodes(const rf_solution *solution, double *x, double *y)
{
    RFI_TRY(require_grid(solution));
    RFI_REQUIRE_POINTER(solution->object.context, x);
    RFI_REQUIRE_POINTER(solution->object.context, y);
    const rfi_fd *fd = (const rfi_fd *)solution;
    for (int node = 0, k = 0; node < fd->size; node++)
        if (fd->kinds[node] != RFI_NODE_OUTSIDE)
            vec_store(rfi_to_user(solution->domain, rfi_fd_point(fd, node)), x, y, k++);
    return RF_OK;
}

rf_status rf_solution_fd_residuals(const rf_solution *solution, size_t capacity, double *residuals,
                                   size_t *count)
{
    RFI_TRY(require_grid(solution));
    RFI_REQUIRE_ARRAY(solution->object.context, residuals, capacity);
    RFI_REQUIRE_POINTER(solution->object.context, count);
    const rfi_doubles *history = &((const rfi_fd *)solution)->residuals;
    *count = history->count;
    for (size_t i = 0; i < history->count && i < capacity; i++)
        residuals[i] = history->items[i];
    return RF_OK;
}
