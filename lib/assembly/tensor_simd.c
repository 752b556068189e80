#include "assembly/tensor.h"

#include "core/jet.h"

#include <string.h>

enum { N = RFI_MAX_TERMS, LINE_BATCH = 12, MAX_LINE = RFI_MAX_GAUSS };

typedef struct {
    lanes d[3][N]; /* by order of derivative */
} legendre_table;

RFI_INLINE void tabulate(int n, lanes coordinate, double low, double high, legendre_table *p)
{
    const double stretch = 2 / (high - low);
    const lanes xi = (coordinate - (low + high) / 2) * stretch;
    p->d[0][0] = lanes_of(1);
    p->d[0][1] = xi;
    p->d[1][0] = p->d[2][0] = p->d[2][1] = lanes_of(0);
    p->d[1][1] = lanes_of(stretch);
    RFI_UNROLL
    for (int k = 2; k < n; k++) {
        p->d[0][k] = (2.0 * k - 1) / k * xi * p->d[0][k - 1] - (k - 1.0) / k * p->d[0][k - 2];
        p->d[1][k] = p->d[1][k - 2] + (2 * k - 1) * stretch * p->d[0][k - 1];
        p->d[2][k] = p->d[2][k - 2] + (2 * k - 1) * stretch * p->d[1][k - 1];
    }
}

RFI_INLINE void tabulate_both(int n, const rfi_tensor_points *points, size_t point,
                              legendre_table *px, legendre_table *py)
{
    tabulate(n, lanes_load(points->x + point), points->support.low.x, points->support.high.x, px);
    tabulate(n, lanes_load(points->y + point), points->support.low.y, points->support.high.y, py);
}

RFI_INLINE void interpolate(int n, const rfi_tensor_points *points, const double *coefficients,
                            const double *weight, const double *lift, double *out)
{
    const size_t count = points->count;
    for (size_t point = 0; point < count; point += LANES) {
        legendre_table px, py;
        jet sum = jet_constant(0);
        tabulate_both(n, points, point, &px, &py);
        for (int i = 0; i < n; i++) {
            lanes value = lanes_of(0), slope = value, bend = value;
            RFI_UNROLL
            for (int j = 0; j < n; j++) {
                value += coefficients[i * n + j] * py.d[0][j];
                slope += coefficients[i * n + j] * py.d[1][j];
                bend += coefficients[i * n + j] * py.d[2][j];
            }
            sum = jet_add(sum, (jet){px.d[0][i] * value, px.d[1][i] * value, px.d[0][i] * slope,
                                     px.d[2][i] * value, px.d[1][i] * slope, px.d[0][i] * bend});
        }
        if (weight)
            sum = jet_mul(sum, jet_load(weight + point, count));
        jet_store(out + point, count, lift ? jet_add(sum, jet_load(lift + point, count)) : sum);
    }
}

void RFI_KERNEL(rfi_tensor_interpolate)(const rfi_tensor_points *points, const double *coefficients,
                                        const double *weight, const double *lift, double *out)
{
    WITH_CONSTANT_N(points->n, interpolate, points, coefficients, weight, lift, out)
}

RFI_INLINE void test(int n, const rfi_tensor_points *points, const double *flux,
                     const double *weight, double *integrals)
{
    const size_t count = points->count;
    lanes sums[N * N];
    for (int k = 0; k < n * n; k++)
        sums[k] = lanes_of(0);
    for (size_t point = 0; point < count; point += LANES) {
        legendre_table px, py;
        jet f = jet_load(flux + point, count);
        if (weight)
            f = jet_pull(f, jet_load(weight + point, count));
        tabulate_both(n, points, point, &px, &py);
        for (int i = 0; i < n; i++) {
            const lanes value = f.f * px.d[0][i] + f.x * px.d[1][i] + f.xx * px.d[2][i];
            const lanes slope = f.y * px.d[0][i] + f.xy * px.d[1][i], bend = f.yy * px.d[0][i];
            RFI_UNROLL
            for (int j = 0; j < n; j++)
                sums[i * n + j] =
                    sums[i * n + j] + value * py.d[0][j] + slope * py.d[1][j] + bend * py.d[2][j];
        }
    }
    for (int k = 0; k < n * n; k++)
        integrals[k] = lanes_sum(sums[k]);
}

void RFI_KERNEL(rfi_tensor_test)(const rfi_tensor_points *points, const double *flux,
                                 const double *weight, double *integrals)
{
    WITH_CONSTANT_N(points->n, test, points, flux, weight, integrals)
}

/* In the matrix kernel a vector runs over shapes, in rows padded to whole vectors. */
#define ROW(n) (((n) + LANES - 1) / LANES * LANES)

/* The coefficient of P_k in each derivative of each shape, along one axis. */
typedef struct {
    double d[3][N][RFI_TENSOR_ROW];
    double low, high;
    const double *coordinates;
} shape_table;

static void differentiate_shapes(const rfi_tensor_points *points, const double *shapes, int axis,
                                 shape_table *table)
{
    const int n = points->n;
    *table = (shape_table){.low = vec_axis(points->support.low, axis),
                           .high = vec_axis(points->support.high, axis),
                           .coordinates = axis ? points->y : points->x};
    for (int k = 0; k < n; k++)
        for (int shape = 0; shape < n; shape++)
            table->d[0][k][shape] = shapes ? shapes[shape * n + k] : shape == k;
    for (int order = 1; order < 3; order++)
        for (int k = 0; k < n; k++) {
            const double gain = (2 * k + 1) * 2 / (table->high - table->low);
            for (int m = k + 1; m < n; m += 2)
                for (int shape = 0; shape < ROW(n); shape++)
                    table->d[order][k][shape] += gain * table->d[order - 1][m][shape];
        }
}

/* Three rows, one for each derivative, from the Legendre values at a point. */
RFI_INLINE void shapes_at(int n, const shape_table *table, const double *legendre, size_t stride,
                          double *rows)
{
    for (int chunk = 0; chunk < ROW(n); chunk += LANES) {
        RFI_UNROLL
        for (int order = 0; order < 3; order++) {
            lanes sum = lanes_of(0);
            RFI_UNROLL
            for (int k = 0; k < n - order; k++)
                sum += legendre[k * stride] * lanes_load(table->d[order][k] + chunk);
            lanes_store(rows + order * ROW(n) + chunk, sum);
        }
    }
}

/* The row of a jet for derivatives of these orders across and along the lines. */
RFI_INLINE int jet_row(int axis, int across, int along)
{
    return (across + along) * (across + along + 1) / 2 + (axis ? across : along);
}

/* For each trial shape along a line and each pair of orders across it, a vector over test shapes.
 */
typedef lanes line_sums[N][3][3];

/* So many trial shapes at a time, that their sums stay in registers. */
enum { SHAPE_BLOCK = LANES == 8 ? 8 : 4 };

RFI_INLINE void sum_shapes(int n, const rfi_line *line, const double *along, lanes (*tested)[6][3],
                           int across, int first, int count, line_sums sums)
{
    lanes sum[3][SHAPE_BLOCK];
    RFI_UNROLL
    for (int j = 0; j < count; j++)
        sum[0][j] = sum[1][j] = sum[2][j] = lanes_of(0);
    for (int q = 0; q < line->count; q++) {
        const double *rows = along + (size_t)(line->first + q) * 3 * ROW(n) + first;
        RFI_UNROLL
        for (int order = 0; order < 3 - across; order++) {
            const lanes *by_test = tested[q][jet_row(0, across, order)];
            const lanes value = by_test[0], slope = by_test[1], bend = by_test[2];
            RFI_UNROLL
            for (int j = 0; j < count; j++) {
                const lanes shape = lanes_of(rows[order * ROW(n) + j]);
                sum[0][j] += shape * value;
                sum[1][j] += shape * slope;
                sum[2][j] += shape * bend;
            }
        }
    }
    RFI_UNROLL
    for (int j = 0; j < count; j++) {
        sums[first + j][across][0] = sum[0][j];
        sums[first + j][across][1] = sum[1][j];
        sums[first + j][across][2] = sum[2][j];
    }
}

RFI_INLINE void sum_line(int n, const rfi_line *line, const double *const form[6][6],
                         const double *along, int chunk, line_sums sums)
{
    lanes tested[MAX_LINE][6][3];
    for (int q = 0; q < line->count; q++) {
        const int point = line->first + q;
        const double *rows = along + (size_t)point * 3 * ROW(n) + chunk;
        const lanes shape[3] = {lanes_load(rows), lanes_load(rows + ROW(n)),
                                lanes_load(rows + 2 * ROW(n))};
        for (int trial = 0; trial < 6; trial++) {
            const double *const *c = form[trial];
            tested[q][trial][0] =
                c[0][point] * shape[0] + c[2][point] * shape[1] + c[5][point] * shape[2];
            tested[q][trial][1] = c[1][point] * shape[0] + c[4][point] * shape[1];
            tested[q][trial][2] = c[3][point] * shape[0];
        }
    }
    RFI_UNROLL
    for (int across = 0; across < 3; across++) {
        RFI_UNROLL
        for (int first = 0; first < n; first += SHAPE_BLOCK)
            sum_shapes(n, line, along, tested, across, first,
                       first + SHAPE_BLOCK < n ? SHAPE_BLOCK : n - first, sums);
    }
}

/* block[i][j][k][l]: i and k are the trial and test shapes across the lines, j and l along them. */
RFI_INLINE void spread_lines(int n, int count, const double *across, line_sums *sums, double *block)
{
    for (int j = 0; j < n; j++)
        for (int k = 0; k < n; k++) {
            lanes column[N];
            double *out = block + (size_t)(j * n + k) * ROW(n);
            RFI_UNROLL
            for (int i = 0; i < n; i++)
                column[i] = lanes_load(out + (size_t)i * n * n * ROW(n));
            for (int line = 0; line < count; line++) {
                const double *shape = across + (size_t)line * 3 * ROW(n);
                RFI_UNROLL
                for (int order = 0; order < 3; order++) {
                    const lanes *by_test = sums[line][j][order];
                    const lanes tested = shape[k] * by_test[0] + shape[ROW(n) + k] * by_test[1] +
                                         shape[2 * ROW(n) + k] * by_test[2];
                    RFI_UNROLL
                    for (int i = 0; i < n; i++)
                        column[i] += shape[order * ROW(n) + i] * tested;
                }
            }
            RFI_UNROLL
            for (int i = 0; i < n; i++)
                lanes_store(out + (size_t)i * n * n * ROW(n), column[i]);
        }
}

RFI_INLINE void tabulate_along(int n, const rfi_tensor_points *points, const rfi_tensor_form *form,
                               int axis, const shape_table *table, double *legendre, double *along)
{
    for (size_t point = 0; point < points->count; point += LANES) {
        legendre_table p;
        tabulate(n, lanes_load(table->coordinates + point), table->low, table->high, &p);
        for (int k = 0; k < n; k++)
            lanes_store(legendre + k * points->count + point, p.d[0][k]);
    }
    for (const rfi_line *line = form->lines; line < form->lines + form->line_count; line++)
        for (int point = line->first; point < line->first + line->count && line->axis == axis;
             point++)
            shapes_at(n, table, legendre + point, points->count,
                      along + (size_t)point * 3 * ROW(n));
}

RFI_INLINE void copy_block(int n, int axis, const double *block, const rfi_tensor_form *form)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double *column = form->matrix + (size_t)(axis ? j * n + i : i * n + j) * form->leading;
            for (int k = 0; k < n; k++, block += ROW(n)) {
                if (!axis)
                    memcpy(column + k * n, block, n * sizeof *block);
                for (int l = 0; l < n && axis; l++)
                    column[l * n + k] += block[l];
            }
        }
}

RFI_INLINE void add_lines(int n, const rfi_tensor_points *points, const rfi_tensor_form *form,
                          int axis, const shape_table tables[2])
{
    double *block = form->scratch, *along = block + (size_t)n * n * n * ROW(n);
    const double *rows[6][6];
    static const int orders[6][2] = {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}};
    for (int k = 0; k < 36; k++)
        rows[k / 6][k % 6] =
            form->form + points->count * (6 * jet_row(axis, orders[k / 6][0], orders[k / 6][1]) +
                                          jet_row(axis, orders[k % 6][0], orders[k % 6][1]));
    tabulate_along(n, points, form, axis, &tables[!axis], along + 3 * points->count * ROW(n),
                   along);
    memset(block, 0, sizeof *block * n * n * n * ROW(n));
    for (size_t next = 0; next < form->line_count;) {
        const rfi_line *batch[LINE_BATCH];
        double across[LINE_BATCH * 3 * RFI_TENSOR_ROW] __attribute__((aligned(64)));
        line_sums sums[LINE_BATCH] __attribute__((aligned(64)));
        int count = 0;
        for (; next < form->line_count && count < LINE_BATCH; next++) {
            if (form->lines[next].axis != axis)
                continue;
            legendre_table p;
            batch[count] = &form->lines[next];
            tabulate(n, lanes_of(tables[axis].coordinates[batch[count]->first]), tables[axis].low,
                     tables[axis].high, &p);
            shapes_at(n, &tables[axis], (const double *)p.d[0], LANES,
                      across + (size_t)count++ * 3 * ROW(n));
        }
        for (int chunk = 0; chunk < ROW(n) && count; chunk += LANES) {
            for (int line = 0; line < count; line++)
                sum_line(n, batch[line], rows, along, chunk, sums[line]);
            spread_lines(n, count, across, sums, block + chunk);
        }
    }
    copy_block(n, axis, block, form);
}

void RFI_KERNEL(rfi_tensor_matrix)(const rfi_tensor_points *points, const rfi_tensor_form *form)
{
    shape_table tables[2];
    int axes = 1;
    differentiate_shapes(points, form->shapes[0], 0, &tables[0]);
    differentiate_shapes(points, form->shapes[1], 1, &tables[1]);
    for (size_t i = 0; i < form->line_count; i++)
        axes = form->lines[i].axis ? 2 : axes;
    for (int axis = 0; axis < axes; axis++)
        WITH_CONSTANT_N(points->n, add_lines, points, form, axis, tables)
}
