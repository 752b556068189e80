/* Crout's elimination, four pivots at a time, within panels that then update all the rest. Most
 * fronts have under 200 rows, where a BLAS spends more time in packing than in products. */
#include "algebra/front.h"

#include "core/lanes.h"
#include "core/parallel.h"

enum {
    BLOCK = RFI_PIVOT_BLOCK,
    VECTORS = 3, /* of rows, so that twelve sums stay in registers */
    /* A panel's share of a band of rows fits the second-level cache. */
    PANEL = 128,
    BAND = 192
};

/* The diagonal is preferred unless another entry is this many times larger. */
static const double PIVOT_THRESHOLD = 100;

/* Multiply-adds that are worth starting threads for. */
static const double THREADED_VOLUME = 8e6;

typedef double small_matrix[BLOCK][BLOCK];
typedef lanes block_sums[VECTORS][BLOCK];

/* The columns from `first` to `last`, which have not yet been taken out of the matrix. */
typedef struct {
    const rfi_elimination *work;
    int first, last;
} panel;

RFI_INLINE double *entry(const rfi_elimination *work, int row, int column)
{
    return work->matrix + (size_t)column * work->factor.size + row;
}

RFI_INLINE double *tile_entry(const rfi_elimination *work, double *tiles, int row, int column)
{
    return tiles + rfi_factor_offset(work->factor.pivots, row) + (size_t)column * RFI_TILE;
}

/* Rows of four columns of the matrix, or of its transpose, less the panel's product. */
RFI_INLINE void reduce(const panel *taken, bool transposed, int vectors, int row, int column,
                       block_sums sums)
{
    const rfi_elimination *work = taken->work;
    const rfi_factor *factor = &work->factor;
    const double *left[VECTORS],
        *right = tile_entry(work, transposed ? factor->lower : factor->upper, column, taken->first);
    RFI_UNROLL
    for (int v = 0; v < vectors; v++) {
        const int at = row + v * LANES;
        left[v] = tile_entry(work, transposed ? factor->upper : factor->lower, at, taken->first);
        RFI_UNROLL
        for (int j = 0; j < BLOCK; j++)
            sums[v][j] = transposed
                             ? lanes_gather(entry(work, column + j, at), (size_t)factor->size)
                             : lanes_load(entry(work, at, column + j));
    }
    for (size_t k = 0; k < (size_t)(taken->last - taken->first) * RFI_TILE; k += RFI_TILE) {
        lanes rows[VECTORS];
        RFI_UNROLL
        for (int v = 0; v < vectors; v++)
            rows[v] = lanes_load(left[v] + k);
        RFI_UNROLL
        for (int j = 0; j < BLOCK; j++) {
            RFI_UNROLL
            for (int v = 0; v < vectors; v++)
                sums[v][j] -= rows[v] * right[k + j];
        }
    }
}

/* Calls `function` on as many vectors of rows at a time as fit. */
#define FOR_ROWS(from, to, function, ...) \
    do { \
        int row_ = (from) / LANES * LANES; \
        for (; row_ + VECTORS * LANES <= (to); row_ += VECTORS * LANES) \
            function(VECTORS, row_, __VA_ARGS__); \
        if (row_ + 2 * LANES <= (to)) \
            function(2, row_, __VA_ARGS__); \
        else if (row_ < (to)) \
            function(1, row_, __VA_ARGS__); \
    } while (0)

/* The next four columns of L, or of U transposed, given the other's diagonal block. */
RFI_INLINE void solve_rows(int vectors, int row, const panel *taken, bool transposed,
                           small_matrix other)
{
    const rfi_factor *factor = &taken->work->factor;
    block_sums sums;
    reduce(taken, transposed, vectors, row, taken->last, sums);
    RFI_UNROLL
    for (int v = 0; v < vectors; v++) {
        double *out = tile_entry(taken->work, transposed ? factor->upper : factor->lower,
                                 row + v * LANES, taken->last);
        RFI_UNROLL
        for (int j = 0; j < BLOCK; j++) {
            RFI_UNROLL
            for (int k = 0; k < j; k++)
                sums[v][j] -= sums[v][k] * other[j][k];
            sums[v][j] *= other[j][j];
            lanes_store(out + j * RFI_TILE, sums[v][j]);
        }
    }
}

RFI_INLINE void factor_diagonal(const panel *taken, bool symmetric, small_matrix lower,
                                small_matrix upper)
{
    enum { COUNT = LANES < BLOCK ? BLOCK / LANES : 1 };
    const int skipped = taken->last % LANES;
    block_sums sums;
    small_matrix a;
    reduce(taken, false, COUNT, taken->last - skipped, taken->last, sums);
    RFI_UNROLL
    for (int k = 0; k < BLOCK * BLOCK; k++) {
        const int i = k / BLOCK, j = k % BLOCK;
        a[i][j] = sums[i / LANES][j][skipped + i % LANES];
        lower[i][j] = upper[i][j] = 0;
    }
    RFI_UNROLL
    for (int k = 0; k < BLOCK; k++) {
        /* Padding, and a function whose energy underflows, are held at zero. */
        const double inverse = fabs(a[k][k]) < 1e-280 ? 1 : 1 / a[k][k];
        upper[k][k] = symmetric ? sqrt(fabs(inverse)) : inverse;
        lower[k][k] = symmetric ? copysign(upper[k][k], inverse) : 1;
        RFI_UNROLL
        for (int i = k + 1; i < BLOCK; i++) {
            lower[i][k] = a[i][k] * upper[k][k];
            upper[i][k] = symmetric ? a[i][k] * lower[k][k] : a[k][i];
            RFI_UNROLL
            for (int j = k + 1; j < BLOCK; j++)
                a[i][j] -= a[i][k] * inverse * (symmetric ? a[j][k] : a[k][j]);
        }
    }
}

RFI_INLINE void store_diagonal(const panel *taken, small_matrix block, double *tiles)
{
    double *out = tile_entry(taken->work, tiles, taken->last, taken->last);
    RFI_UNROLL
    for (int k = 0; k < BLOCK * BLOCK; k++)
        out[k / BLOCK * RFI_TILE + k % BLOCK] = block[k % BLOCK][k / BLOCK];
}

RFI_INLINE void exchange(double *a, double *b)
{
    const double first = *a;
    *a = *b;
    *b = first;
}

/* The row that should have been the pivot of column k, judging by its multipliers. */
static int better_row(const rfi_elimination *work, int k)
{
    const int pivots = work->factor.pivots;
    double best = PIVOT_THRESHOLD * work->row_scales[k];
    int row = k;
    for (int i = k + 1; i < pivots;) {
        const double *multiplier = tile_entry(work, work->factor.lower, i, k);
        if (i % LANES == 0 && i + LANES <= pivots &&
            !lanes_any(lanes_abs(lanes_load(multiplier)) * lanes_load(work->row_scales + i) >
                       best)) {
            i += LANES;
            continue;
        }
        if (fabs(*multiplier) * work->row_scales[i] > best) {
            best = fabs(*multiplier) * work->row_scales[i];
            row = i;
        }
        i++;
    }
    return row;
}

static void exchange_rows(const rfi_elimination *work, int done, int k, int row)
{
    work->factor.exchanges[k] = row;
    exchange(&work->row_scales[k], &work->row_scales[row]);
    for (int j = 0; j < done; j++)
        exchange(tile_entry(work, work->factor.lower, k, j),
                 tile_entry(work, work->factor.lower, row, j));
    for (int j = done; j < work->factor.size; j++)
        exchange(entry(work, k, j), entry(work, row, j));
}

/* Products take every column of L out as if its pivot were positive, so put this one back twice. */
static void allow_for_negative_pivot(const rfi_elimination *work, int k, int first)
{
    for (int j = first; j < work->factor.size; j++) {
        const double twice = 2 * *tile_entry(work, work->factor.lower, j, k);
        for (int i = j; i < work->factor.size; i++)
            *entry(work, i, j) += twice * *tile_entry(work, work->factor.lower, i, k);
    }
}

/* Returns whether a pivot was negative. */
static bool cholesky_block(const panel *taken)
{
    small_matrix lower, signed_lower;
    bool negative = false;
    factor_diagonal(taken, true, lower, signed_lower);
    FOR_ROWS(taken->last + BLOCK, taken->work->factor.size, solve_rows, taken, false, signed_lower);
    store_diagonal(taken, lower, taken->work->factor.lower);
    for (int k = 0; k < BLOCK; k++)
        if (lower[k][k] < 0) {
            allow_for_negative_pivot(taken->work, taken->last + k, taken->last + BLOCK);
            negative = true;
        }
    return negative;
}

/* Exchanges are rare, so a block is tried without, and done again after each that it needed. */
static void lu_block(const panel *taken)
{
    const rfi_elimination *work = taken->work;
    const int end = taken->last + BLOCK;
    small_matrix lower, upper;
    for (int k = taken->last;; k++) {
        factor_diagonal(taken, false, lower, upper);
        FOR_ROWS(end, work->factor.size, solve_rows, taken, false, upper);
        store_diagonal(taken, lower, work->factor.lower);
        int row = k;
        for (; k < end && (row = better_row(work, k)) == k; k++)
            work->factor.exchanges[k] = k;
        if (k == end)
            break;
        exchange_rows(work, taken->last, k, row);
    }
    FOR_ROWS(end, work->factor.size, solve_rows, taken, true, lower);
    store_diagonal(taken, upper, work->factor.upper);
}

RFI_INLINE void update_rows(int vectors, int row, const panel *taken, int column)
{
    block_sums sums;
    reduce(taken, false, vectors, row, column, sums);
    RFI_UNROLL
    for (int v = 0; v < vectors; v++) {
        RFI_UNROLL
        for (int j = 0; j < BLOCK; j++)
            lanes_store(entry(taken->work, row + v * LANES, column + j), sums[v][j]);
    }
}

/* Bands count from the bottom, where those of a triangle are longest. */
static rf_status update_band(void *job, size_t band, const rfi_worker *worker)
{
    const rfi_elimination work = *((const panel *)job)->work; /* no store can alias a copy */
    const panel taken = {&work, ((const panel *)job)->first, ((const panel *)job)->last};
    const int bottom = work.factor.size - (int)band * BAND,
              top = bottom - BAND > taken.last ? bottom - BAND : taken.last;
    const bool symmetric = !work.row_scales;
    (void)worker;
    for (int column = taken.last; column < (symmetric ? bottom : work.factor.size); column += BLOCK)
        FOR_ROWS(symmetric && column > top ? column : top, bottom, update_rows, &taken, column);
    return RF_OK;
}

bool RFI_KERNEL(rfi_eliminate)(const rfi_elimination *work)
{
    bool indefinite = false;
    for (panel taken = {work, 0, 0}; taken.last < work->factor.pivots; taken.first = taken.last) {
        for (; taken.last < work->factor.pivots && taken.last < taken.first + PANEL;
             taken.last += BLOCK)
            if (work->row_scales)
                lu_block(&taken);
            else
                indefinite |= cholesky_block(&taken);
        const size_t rest = (size_t)(work->factor.size - taken.last),
                     bands = (rest + BAND - 1) / BAND;
        if ((double)(rest * rest) * (taken.last - taken.first) <= THREADED_VOLUME)
            for (size_t band = 0; band < bands; band++)
                update_band(&taken, band, NULL);
        else if (rfi_parallel_for(work->context, work->threads, bands, update_band, &taken) !=
                 RF_OK)
            break;
    }
    return indefinite;
}
