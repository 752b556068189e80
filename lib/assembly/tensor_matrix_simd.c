/* A cell's matrix by sum factorisation. With A and B the shapes across and along the lines, and a
 * and b the orders of the trial and test function's derivatives across them,
 *
 *     S[a, b][j, l] = sum over a line's points and the orders along it of form B_j B_l,
 *     M[j, i][l, k] = sum over the lines and a of A_i^(a) (sum over b of A_k^(b) S[a, b][j, l]).
 *
 * Both outer sums are small matrix products. */
#include "assembly/tensor.h"

#include "core/lanes.h"

#include <string.h>

enum { N = RFI_MAX_TERMS, MAX_ROW = ROW(N), MAX_LINE = RFI_MAX_GAUSS, PAIRINGS = 5 };

/* out[i] = sum over d of scalars[d][i] vectors[d], for i under n. */
typedef struct {
    int depth, width;
    const double *scalars, *vectors;
    size_t vector_stride;
    double *out;
    size_t out_stride;
    bool adds;
} product;

RFI_INLINE void multiply_block(const product *p, int n, int first, int rows, int column,
                               int vectors)
{
    const double *scalar = p->scalars + first, *vector = p->vectors + column;
    double *out = p->out + first * p->out_stride + column;
    lanes sums[5][3];
    RFI_UNROLL
    for (int k = 0; k < rows * vectors; k++)
        sums[k / vectors][k % vectors] =
            p->adds ? lanes_load(out + k / vectors * p->out_stride + k % vectors * LANES)
                    : lanes_of(0);
    for (int d = 0; d < p->depth; d++, scalar += ROW(n), vector += p->vector_stride) {
        RFI_UNROLL
        for (int k = 0; k < rows * vectors; k++)
            sums[k / vectors][k % vectors] +=
                scalar[k / vectors] * lanes_load(vector + k % vectors * LANES);
    }
    RFI_UNROLL
    for (int k = 0; k < rows * vectors; k++)
        lanes_store(out + k / vectors * p->out_stride + k % vectors * LANES,
                    sums[k / vectors][k % vectors]);
}

RFI_INLINE void multiply_columns(const product *p, int n, int column, int vectors)
{
    const int most = vectors == 3 ? 4 : 5, blocks = (n + most - 1) / most;
    RFI_UNROLL
    for (int block = 0; block < blocks; block++)
        multiply_block(p, n, block * n / blocks, (block + 1) * n / blocks - block * n / blocks,
                       column, vectors);
}

RFI_INLINE void multiply_all(int n, product p)
{
    int column = 0, left = (p.width + LANES - 1) / LANES;
    for (; left > 4 || left == 3; left -= 3, column += 3 * LANES)
        multiply_columns(&p, n, column, 3);
    for (; left >= 2; left -= 2, column += 2 * LANES)
        multiply_columns(&p, n, column, 2);
    if (left)
        multiply_columns(&p, n, column, 1);
}

static __attribute__((noinline)) void multiply(int n, const product *p)
{
    WITH_CONSTANT_N(n, multiply_all, *p)
}

/* Along one axis: the coefficient of P_k in each derivative of each shape, and P_k at the points.
 */
typedef struct {
    double d[3][N][MAX_ROW];
    const double *coordinates;
    double *legendre;
} shape_table;

RFI_INLINE void tabulate(int n, const rfi_tensor_points *points, const double *shapes, int axis,
                         shape_table *table)
{
    const double low = vec_axis(points->support.low, axis),
                 high = vec_axis(points->support.high, axis), stretch = 2 / (high - low);
    for (int k = 0; k < n; k++)
        for (int shape = 0; shape < ROW(n); shape++)
            table->d[0][k][shape] = shapes && shape < n ? shapes[shape * n + k] : shape == k;
    for (int order = 1; order < 3; order++)
        for (int chunk = 0; chunk < ROW(n); chunk += LANES) {
            lanes higher[2] = {0};
            for (int k = n - order - 1; k >= 0; k--) {
                higher[k % 2] += lanes_load(table->d[order - 1][k + 1] + chunk);
                lanes_store(table->d[order][k] + chunk, (2 * k + 1) * stretch * higher[k % 2]);
            }
        }
    table->coordinates = axis ? points->y : points->x;
    for (size_t point = 0; point < points->count; point += LANES) {
        const lanes xi = (lanes_load(table->coordinates + point) - (low + high) / 2) * stretch;
        lanes p = lanes_of(1), before = lanes_of(0);
        RFI_UNROLL
        for (int k = 0; k < n; k++) {
            const lanes next = RFI_LEGENDRE_NEXT(k, xi, p, before);
            lanes_store(table->legendre + k * points->count + point, p);
            before = p;
            p = next;
        }
    }
}

/* A row for each derivative, `stride` apart. */
RFI_INLINE void shapes_at(int n, const shape_table *table, size_t count, int point, double *rows,
                          int stride)
{
    RFI_UNROLL
    for (int chunk = 0; chunk < ROW(n); chunk += LANES) {
        RFI_UNROLL
        for (int order = 0; order < 3; order++) {
            lanes sum = lanes_load(table->d[order][0] + chunk);
            RFI_UNROLL
            for (int k = 1; k < n - order; k++)
                sum += table->legendre[k * count + point] * lanes_load(table->d[order][k] + chunk);
            lanes_store(rows + order * stride + chunk, sum);
        }
    }
}

/* The lines of one direction. */
typedef struct {
    const rfi_tensor_form *form;
    size_t count;
    int axis;
    const shape_table *across_table, *along_table;
    const rfi_line *tabulated; /* the line that `along` is for */
    double *sums, *mixed, *matrix;
    size_t leading;
    double along[3 * MAX_LINE * MAX_ROW] __attribute__((aligned(64)));
    double across[3 * RFI_LINE_BATCH * MAX_ROW];
    double paired[2 * MAX_LINE * (ROW(3 * N) + LANES)];
    double rows[6][6][MAX_LINE]; /* the form on a line, as if that ran along y */
} sweep;

/* The row of a jet for derivatives of these orders across and along the lines. */
RFI_INLINE int jet_row(int across, int along)
{
    return (across + along) * (across + along + 1) / 2 + along;
}

/* The function with the higher order across a line has fewer orders along it, so its shapes are the
 * scalars of the product. For that `major` order, pairing m <= major has the test function of order
 * m as its vector. The later ones have the trial function, unless symmetry gives them. */
RFI_INLINE void pair_point(int n, const sweep *work, int major, int pairings, int point,
                           const double *along, int along_stride, double *out, int out_stride)
{
    lanes shapes[3][MAX_ROW / LANES];
    RFI_UNROLL
    for (int k = 0; k < 3 * ROW(n) / LANES; k++)
        shapes[k % 3][k / 3] = lanes_load(along + k % 3 * along_stride + k / 3 * LANES);
    RFI_UNROLL
    for (int order = 0; order < 3 - major; order++) {
        RFI_UNROLL
        for (int m = 0; m < 2 * major + 1; m++) {
            if (m == major + 1 && pairings == m)
                break;
            const int minor = m % (major + 1);
            RFI_UNROLL
            for (int chunk = 0; chunk < ROW(n) / LANES; chunk++) {
                lanes sum = -lanes_of(0); /* which a compiler can drop, unlike +0 */
                RFI_UNROLL
                for (int other = 0; other < 3 - minor; other++) {
                    const int own = jet_row(major, order), partner = jet_row(minor, other);
                    const lanes term =
                        work->rows[m <= major ? own : partner][m <= major ? partner : own][point] *
                        shapes[other][chunk];
                    sum += term;
                }
                lanes_store(out + order * out_stride + m * n + chunk * LANES, sum);
            }
        }
    }
}

#define SUMS_ROW(n) ROW(PAIRINGS *(n))

/* The lines of a rectangle all have the same points along them. */
static bool is_tabulated(const sweep *work, const rfi_line *line)
{
    const double *along = work->along_table->coordinates;
    return work->tabulated && work->tabulated->count == line->count &&
           !memcmp(along + line->first, along + work->tabulated->first,
                   line->count * sizeof *along);
}

static void copy_form(sweep *work, const rfi_line *line)
{
    static const int exchanged[2][6] = {{0, 1, 2, 3, 4, 5}, {0, 2, 1, 5, 4, 3}};
    const int *row = exchanged[work->axis];
    for (int trial = 0; trial < 6; trial++)
        for (int test = 0; test < 6; test++) {
            const double *from =
                work->form->form + work->count * (6 * row[trial] + row[test]) + line->first;
            for (int q = 0; q < line->count; q += LANES)
                lanes_store(work->rows[trial][test] + q, lanes_load(from + q));
        }
}

RFI_INLINE void sum_line(int n, sweep *work, const rfi_line *line, double *sums)
{
    const int count = line->count;
    if (!is_tabulated(work, line))
        for (int q = 0; q < count; q++)
            shapes_at(n, work->along_table, work->count, line->first + q, work->along + q * ROW(n),
                      count * ROW(n));
    work->tabulated = line;
    copy_form(work, line);
    RFI_UNROLL
    for (int major = 0; major < 3; major++) {
        const int pairings = work->form->symmetric ? major + 1 : 2 * major + 1,
                  stride = ROW(2 * major * n + ROW(n));
        for (int q = 0; q < count; q++)
            pair_point(n, work, major, pairings, q, work->along + q * ROW(n), count * ROW(n),
                       work->paired + q * stride, count * stride);
        multiply(n, &(product){(3 - major) * count, pairings * n, work->along, work->paired,
                               (size_t)stride, sums + major * n * SUMS_ROW(n), SUMS_ROW(n), false});
    }
}

/* For trial shape j along a line, a row for each order across it: the sum over b, from l = `first`.
 */
RFI_INLINE void mix_line(int n, bool symmetric, const double *sums, const double *across, int j,
                         int first, double *mixed)
{
    lanes shapes[3][MAX_ROW / LANES];
    RFI_UNROLL
    for (int k = 0; k < 3 * ROW(n) / LANES; k++)
        shapes[k % 3][k / 3] = lanes_load(across + k % 3 * ROW(n) + k / 3 * LANES);
    RFI_UNROLL
    for (int a = 0; a < 3; a++)
        for (int l = first; l < n; l++) {
            double s[3];
            RFI_UNROLL
            for (int b = 0; b < 3; b++)
                s[b] = a >= b
                           ? sums[(a * n + j) * SUMS_ROW(n) + b * n + l]
                           : sums[(b * n + l) * SUMS_ROW(n) + (symmetric ? a : b + 1 + a) * n + j];
            RFI_UNROLL
            for (int chunk = 0; chunk < ROW(n) / LANES; chunk++)
                lanes_store(mixed + a * (ROW(n * n) + LANES) + l * n + chunk * LANES,
                            s[0] * shapes[0][chunk] + s[1] * shapes[1][chunk] +
                                s[2] * shapes[2][chunk]);
        }
}

/* Of a symmetric matrix, only the blocks with l >= j. */
RFI_INLINE void spread_lines(int n, const sweep *work, int count, bool adds)
{
    const bool symmetric = work->form->symmetric;
    const size_t stride = ROW(n * n) + LANES;
    for (int row = 0; row < 3 * count; row++)
        lanes_store(work->mixed + row * stride + ROW(n * n) - LANES, lanes_of(0));
    for (int j = 0; j < n; j++) {
        const int first = symmetric ? j : 0, column = first * n / LANES * LANES;
        for (int line = 0; line < count; line++)
            mix_line(n, symmetric, work->sums + line * 3 * n * SUMS_ROW(n),
                     work->across + line * 3 * ROW(n), j, first, work->mixed + stride * 3 * line);
        multiply(n,
                 &(product){3 * count, n * n - column, work->across, work->mixed + column, stride,
                            work->matrix + work->leading * j * n + column, work->leading, adds});
    }
}

static void mirror(int size, size_t leading, double *matrix)
{
    for (int j = 0; j < size; j += LANES) {
        for (int i = j + LANES; i < size; i += LANES)
            lanes_transpose(matrix + j * leading + i, leading, matrix + i * leading + j, leading);
        for (int a = j; a < j + LANES && a < size; a++)
            for (int b = a + 1; b < j + LANES && b < size; b++)
                matrix[b * leading + a] = matrix[a * leading + b];
    }
}

RFI_INLINE void add_lines(int n, sweep *work, int line_count)
{
    const rfi_line *line = work->form->lines;
    const int batches = (line_count + RFI_LINE_BATCH - 1) / RFI_LINE_BATCH;
    for (int batch = 0; batch < batches; batch++) {
        const int count = (line_count + batch) / batches;
        for (int k = 0; k < count; k++, line++) {
            while (line->axis != work->axis)
                line++;
            shapes_at(n, work->across_table, work->count, line->first,
                      work->across + k * 3 * ROW(n), ROW(n));
            sum_line(n, work, line, work->sums + k * 3 * n * SUMS_ROW(n));
        }
        spread_lines(n, work, count, batch > 0);
    }
    if (batches && work->form->symmetric)
        mirror(n * n, work->leading, work->matrix);
}

/* Lines along x number the functions the other way round. */
static void add_exchanged(int n, const sweep *work)
{
    for (int column = 0; column < n * n; column++) {
        const double *from = work->matrix + (column % n * n + column / n) * work->leading;
        double *to = work->form->matrix + column * work->form->leading;
        for (int l = 0; l < n; l++)
            for (int k = 0; k < n; k++)
                to[l * n + k] += from[k * n + l];
    }
}

void RFI_KERNEL(rfi_tensor_matrix)(const rfi_tensor_points *points, const rfi_tensor_form *form)
{
    const int n = points->n;
    const size_t square = rfi_padded((size_t)n * n);
    int line_counts[2] = {0, 0};
    shape_table tables[2];
    sweep work;
    work.form = form;
    work.count = points->count;
    work.mixed = form->scratch + 2 * points->count * n;
    work.sums = work.mixed + (size_t)3 * RFI_LINE_BATCH * (square + RFI_WIDEST);
    memset(work.paired, 0, sizeof work.paired);
    for (size_t i = 0; i < form->line_count; i++)
        line_counts[form->lines[i].axis]++;
    for (int axis = 0; axis < 2; axis++) {
        tables[axis].legendre = form->scratch + axis * points->count * n;
        WITH_CONSTANT_N(n, tabulate, points, form->shapes[axis], axis, &tables[axis])
    }
    for (size_t j = 0, first = line_counts[0] ? ROW(n * n) : 0; j < (size_t)n * n; j++)
        for (size_t i = first; i < form->leading; i += LANES)
            lanes_store(form->matrix + j * form->leading + i, lanes_of(0));
    for (work.axis = 0; work.axis < 1 + (line_counts[1] > 0); work.axis++) {
        work.across_table = &tables[work.axis];
        work.along_table = &tables[!work.axis];
        work.tabulated = NULL;
        work.leading = work.axis ? square : form->leading;
        work.matrix = work.axis ? work.sums + (size_t)3 * RFI_LINE_BATCH * n *
                                                  rfi_padded((size_t)PAIRINGS * n)
                                : form->matrix;
        WITH_CONSTANT_N(n, add_lines, &work, line_counts[work.axis])
    }
    if (line_counts[1])
        add_exchanged(n, &work);
}
