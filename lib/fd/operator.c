#include "fd/operator.h"

#include <string.h>

/* Relaxation reports its progress after about this many updates. */
enum { UPDATES_A_TICK = 4000000 };

/* A residual that has grown by this factor is no passing rise. */
static const double DIVERGED = 1e6;

double rfi_operator_dot(const rfi_operator *a, const double *x, const double *y)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= a->size; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += x[i + k] * y[i + k];
    for (; i < a->size; i++)
        sums[0] += x[i] * y[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static inline double rows_beside(rfi_stencil stencil, const double *x, int columns)
{
    const double *below = x - columns, *above = x + columns;
    return stencil.edge * (*below + *above) +
           stencil.corner * ((below[-1] + below[1]) + (above[-1] + above[1]));
}

static inline double coupled(const rfi_operator *a, const rfi_row *row, const double *x)
{
    double sum = 0;
    for (size_t k = row->first; k < row->last; k++)
        sum += a->couplings.items[k].weight * x[a->couplings.items[k].node];
    return sum;
}

void rfi_operator_apply(const rfi_operator *a, const double *x, double *product)
{
    const rfi_stencil stencil = a->stencil;
    for (int i = 0; i < a->size; i++) {
        const int kind = a->kinds[i];
        if (kind == RFI_NODE_REGULAR)
            product[i] = stencil.centre * x[i] - stencil.edge * (x[i - 1] + x[i + 1]) -
                         rows_beside(stencil, x + i, a->columns);
        else if (kind >= 0)
            product[i] = a->rows.items[kind].centre * x[i] - coupled(a, &a->rows.items[kind], x);
        else
            product[i] = 0;
    }
}

void rfi_operator_sweep(const rfi_operator *a, const double *b, double factor, bool backwards,
                        double *x)
{
    const rfi_stencil stencil = a->stencil;
    const double share = factor / stencil.centre, behind = share * stencil.edge;
    const int step = backwards ? -1 : 1;
    double last = 0; /* enters last and from a register, as each update waits for it */
    for (int i = backwards ? a->size - 1 : 0; i >= 0 && i < a->size; i += step) {
        const int kind = a->kinds[i];
        if (kind == RFI_NODE_REGULAR)
            x[i] = last = (1 - factor) * x[i] +
                          share * (b[i] + stencil.edge * x[i + step] +
                                   rows_beside(stencil, x + i, a->columns)) +
                          behind * last;
        else if (kind >= 0)
            x[i] = last = (b[i] + coupled(a, &a->rows.items[kind], x)) / a->rows.items[kind].centre;
    }
}

rf_status rfi_iteration_record(const rfi_iteration *control, const rfi_operator *a, const double *x,
                               double norm, double first, double floor, bool *done)
{
    const double size = a->stencil.centre * sqrt(rfi_operator_dot(a, x, x));
    *done =
        norm <= greater(lesser(control->accuracy * size, control->reduction * first), floor * size);
    control->run->statistics[RF_STATISTIC_ITERATIONS]++;
    RFI_PUSH(control->arena, *control->history, first > 0 ? norm / first : 0);
    return RF_OK;
}

rf_status rfi_relax(rfi_arena *scratch, const rfi_operator *a, const rfi_iteration *control,
                    const double *b, double *x)
{
    const rfi_fd_settings *settings = &control->run->solver->fd;
    const double first = sqrt(rfi_operator_dot(a, b, b));
    /* Over-relaxation amplifies the rounding of each update. */
    const double floor = 2 * DBL_EPSILON / sqrt(2 - settings->relaxation);
    bool done;
    double *residual;
    RFI_NEW_RAW(scratch, residual, (size_t)a->size);
    memset(x, 0, (size_t)a->size * sizeof *x);
    for (size_t sweep = 1; sweep <= settings->max_sweeps; sweep++) {
        rfi_operator_sweep(a, b, settings->relaxation, false, x);
        rfi_operator_apply(a, x, residual);
        for (int i = 0; i < a->size; i++)
            residual[i] -= b[i];
        const double norm = sqrt(rfi_operator_dot(a, residual, residual));
        RFI_TRY(rfi_iteration_record(control, a, x, norm, first, floor, &done));
        RFI_CHECK(scratch->context, norm <= DIVERGED * first, RF_ERROR_DIVERGED,
                  "relaxation by a factor of %g diverges here; use one nearer to 1",
                  settings->relaxation);
        if (done)
            return RF_OK;
        if (sweep % (1 + UPDATES_A_TICK / (size_t)a->size) == 0)
            RFI_TRY(rfi_run_tick(control->run, control->unknowns, 0));
    }
    return RF_UNMET_ITERATIONS;
}
