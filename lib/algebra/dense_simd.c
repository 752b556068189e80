/* Recursive elimination: all but a thin share of the work falls to matrix products. */
#include "algebra/dense.h"

#include "core/lanes.h"

enum { PANEL = 8 };

/* The diagonal is preferred unless another entry is this many times larger. */
static const double PIVOT_THRESHOLD = 100;

RFI_INLINE void subtract_multiple(int count, double factor, const double *source, double *target)
{
    lanes_add_multiple(count, -factor, source, target);
}

RFI_INLINE double dot(int count, const double *a, const double *b)
{
    lanes sums = lanes_of(0);
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        sums += lanes_load(a + i) * lanes_load(b + i);
    double sum = lanes_sum(sums);
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

RFI_INLINE double *entry(const rfi_elimination *work, int row, int column)
{
    return work->matrix + (size_t)column * work->size + row;
}

RFI_INLINE void exchange(double *a, double *b)
{
    const double first = *a;
    *a = *b;
    *b = first;
}

static void choose_pivot(const rfi_elimination *work, int k)
{
    const double *column = entry(work, 0, k);
    double best = PIVOT_THRESHOLD * fabs(column[k]) * work->row_scales[k];
    int row = k;
    for (int i = k + 1; i < work->pivots; i++)
        if (fabs(column[i]) * work->row_scales[i] > best) {
            best = fabs(column[i]) * work->row_scales[i];
            row = i;
        }
    work->exchanges[k] = row;
    if (row == k)
        return;
    exchange(&work->row_scales[k], &work->row_scales[row]);
    for (int j = 0; j < work->size; j++)
        exchange(entry(work, k, j), entry(work, row, j));
}

static void factor_panel(const rfi_elimination *work, int first, int last)
{
    for (int k = first; k < last; k++) {
        if (work->row_scales)
            choose_pivot(work, k);
        double *column = entry(work, 0, k);
        /* A function so small on the fluid that its energy underflows is held at zero. */
        if (fabs(column[k]) < 1e-280)
            column[k] = 1;
        for (int j = k + 1; j < work->size && work->symmetric; j++)
            *entry(work, k, j) = column[j];
        const double inverse = 1 / column[k];
        for (int i = k + 1; i < work->size; i++)
            column[i] *= inverse;
        for (int j = k + 1; j < last; j++)
            subtract_multiple(work->size - k - 1, *entry(work, k, j), column + k + 1,
                              entry(work, k + 1, j));
    }
}

static int split_point(int first, int last)
{
    return first + (last - first + 2 * PANEL - 1) / (2 * PANEL) * PANEL;
}

/* Divides rows `first` to `last` of some columns by the unit lower triangle of those rows. */
static void solve_lower(const rfi_elimination *work, int first, int last, int from, int to)
{
    if (last - first > PANEL) {
        const int middle = split_point(first, last);
        solve_lower(work, first, middle, from, to);
        rfi_subtract_product(work, last - middle, to - from, middle - first,
                             entry(work, middle, first), entry(work, first, from),
                             entry(work, middle, from), false);
        solve_lower(work, middle, last, from, to);
        return;
    }
    double lower[PANEL][PANEL] = {0};
    for (int k = first; k < last; k++)
        for (int i = k + 1; i < last; i++)
            lower[k - first][i - first] = *entry(work, i, k);
    const int count = last - first;
    for (int j = from; j < to; j++) {
        double *column = entry(work, first, j), x[PANEL];
        RFI_UNROLL
        for (int i = 0; i < PANEL; i++) {
            if (i == count)
                break;
            x[i] = column[i];
            RFI_UNROLL
            for (int k = 0; k < i; k++)
                x[i] -= lower[k][i] * x[k];
            column[i] = x[i];
        }
    }
}

/* Brings columns up to `to` up to date with the pivots from `first` to `last`. */
static void update_columns(const rfi_elimination *work, int first, int last, int to)
{
    if (!work->symmetric)
        solve_lower(work, first, last, last, to);
    rfi_subtract_product(work, work->size - last, to - last, last - first, entry(work, last, first),
                         entry(work, first, last), entry(work, last, last), work->symmetric);
}

static void factor_columns(const rfi_elimination *work, int first, int last)
{
    if (last - first <= PANEL) {
        factor_panel(work, first, last);
        return;
    }
    const int middle = split_point(first, last);
    factor_columns(work, first, middle);
    update_columns(work, first, middle, last);
    factor_columns(work, middle, last);
}

void RFI_KERNEL(rfi_eliminate)(const rfi_elimination *work)
{
    factor_columns(work, 0, work->pivots);
    if (work->pivots > 0 && work->pivots < work->size)
        update_columns(work, 0, work->pivots, work->size);
}

void RFI_KERNEL(rfi_sweep_forward)(const rfi_factor *factor, bool transposed, double *vector)
{
    const int size = factor->size, pivots = factor->pivots;
    if (transposed && factor->rows) {
        for (int k = 0; k < pivots; k++) {
            const double *column = factor->columns + (size_t)k * size;
            vector[k] = (vector[k] - dot(k, column, vector)) / column[k];
        }
        for (int j = pivots; j < size; j++)
            vector[j] -= dot(pivots, factor->rows + (size_t)(j - pivots) * pivots, vector);
        return;
    }
    for (int k = 0; k < pivots && factor->rows; k++)
        exchange(&vector[k], &vector[factor->exchanges[k]]);
    for (int k = 0; k < pivots; k++) {
        const double *column = factor->columns + (size_t)k * size;
        subtract_multiple(size - k - 1, vector[k], column + k + 1, vector + k + 1);
        if (!factor->rows)
            vector[k] /= column[k];
    }
}

void RFI_KERNEL(rfi_sweep_backward)(const rfi_factor *factor, bool transposed, double *vector)
{
    const int size = factor->size, pivots = factor->pivots;
    if (transposed || !factor->rows) {
        for (int k = pivots - 1; k >= 0; k--)
            vector[k] -=
                dot(size - k - 1, factor->columns + (size_t)k * size + k + 1, vector + k + 1);
        for (int k = pivots - 1; k >= 0 && factor->rows; k--)
            exchange(&vector[k], &vector[factor->exchanges[k]]);
        return;
    }
    for (int j = pivots; j < size; j++)
        subtract_multiple(pivots, vector[j], factor->rows + (size_t)(j - pivots) * pivots, vector);
    for (int k = pivots - 1; k >= 0; k--) {
        const double *column = factor->columns + (size_t)k * size;
        vector[k] /= column[k];
        subtract_multiple(k, vector[k], column, vector);
    }
}
