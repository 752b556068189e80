#include "bem/dense.h"

#include "bem/product.h"
#include "core/parallel.h"

#include <cblas.h>
#include <lapacke.h>

_Static_assert(sizeof(lapack_int) == sizeof(blasint),
               "LAPACKE and OpenBLAS must be built for indices of one width");

/* OpenBLAS starts no threads of its own for a product of such tiles, for LU factors of so few
 * entries, or for a triangular solve of these sizes. Its threads would ignore the context's number,
 * take several times as long as one on a busy machine, and need megabytes of the host's stack. */
enum { TILE = 64, PANEL_ENTRIES = 9999, TRIANGLE = 16, TRIANGLE_COLUMNS = 60 };

/* Above this size, to read the factors once for all vectors is worth those threads. */
enum { CACHED_SIZE = 1000 };

static double *entry(const rfi_square *work, int row, int column)
{
    return work->matrix + (size_t)column * work->size + row;
}

static void exchange_rows(const rfi_square *work, const lapack_int *pivots, int first, int last,
                          int from, int to)
{
    for (int j = from; j < to; j++) {
        double *column = entry(work, 0, j);
        for (int i = first; i < last; i++) {
            const double kept = column[i];
            column[i] = column[pivots[i] - 1];
            column[pivots[i] - 1] = kept;
        }
    }
}

/* Takes the pivots from `first` to `last` out of the rows below them, as far as `bottom`. */
static void eliminate(const rfi_square *work, int first, int last, int bottom, int from, int to)
{
    const int middle = first + (last - first + TRIANGLE) / (2 * TRIANGLE) * TRIANGLE;
    if (last - first > TRIANGLE) {
        eliminate(work, first, middle, last, from, to);
        eliminate(work, middle, last, last, from, to);
    } else {
        for (int j = from; j < to; j += TRIANGLE_COLUMNS)
            cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, last - first,
                        to - j < TRIANGLE_COLUMNS ? to - j : TRIANGLE_COLUMNS, 1,
                        entry(work, first, first), work->size, entry(work, first, j), work->size);
    }
    rfi_subtract_product(work, bottom - last, to - from, last - first, entry(work, last, first),
                         entry(work, first, from), entry(work, last, from));
}

/* Toledo's recursion, down to panels that LAPACK factors. False if one is singular. */
static bool factor_columns(const rfi_square *work, lapack_int *pivots, int first, int last)
{
    const int rows = work->size - first, width = last - first;
    if (width <= PANEL_ENTRIES / rows || width == 1) {
        const lapack_int failure = LAPACKE_dgetrf_work(
            LAPACK_COL_MAJOR, rows, width, entry(work, first, first), work->size, pivots + first);
        for (int i = first; i < last; i++)
            pivots[i] += first;
        return !failure;
    }
    const int middle =
        first + (width > 2 * TRIANGLE ? width / (2 * TRIANGLE) * TRIANGLE : width / 2);
    if (!factor_columns(work, pivots, first, middle))
        return false;
    exchange_rows(work, pivots, first, middle, middle, last);
    eliminate(work, first, middle, work->size, middle, last);
    if (!factor_columns(work, pivots, middle, last))
        return false;
    exchange_rows(work, pivots, middle, last, first, middle);
    return true;
}

/* LAPACK reads the rows as columns, and so factors the transpose. */
rf_status rfi_lu_factor(rfi_arena *arena, size_t size, double *matrix, rfi_lu *lu)
{
    rf_context *context = arena->context;
    const rfi_square work = {context, rfi_threads_for(context, size), (int)size, matrix};
    lapack_int *pivots;
    RFI_NEW_RAW(arena, pivots, size);
    *lu = (rfi_lu){size, matrix, pivots};
    RFI_CHECK(context, factor_columns(&work, pivots, 0, work.size), RF_ERROR_GEOMETRY,
              "the matrix of the boundary elements is singular; check for walls that coincide");
    return RF_OK;
}

void rfi_lu_solve(const rfi_lu *lu, bool transposed, size_t count, double *vectors)
{
    const lapack_int n = (lapack_int)lu->size;
    const size_t batch = n > CACHED_SIZE ? count : 1;
    for (size_t done = 0; done < count; done += batch) /* it fails only on bad arguments */
        (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transposed ? 'N' : 'T', n, (lapack_int)batch,
                                  lu->factors, n, lu->pivots, vectors + done * lu->size, n);
}

void rfi_multiply(size_t m, size_t n, size_t k, const double *a, const double *b, double *c)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)m, (int)n, (int)k, 1, a, (int)k, b,
                (int)n, 0, c, (int)n);
}

static int tile_from(size_t first, size_t count)
{
    return count - first < TILE ? (int)(count - first) : TILE;
}

static rf_status add_strip(void *job, size_t strip, const rfi_worker *worker)
{
    const rfi_dots *dots = job;
    const size_t i = strip * TILE, length = dots->length;
    (void)worker;
    for (size_t j = 0; j < dots->n; j += TILE)
        for (size_t k = 0; k < length; k += TILE)
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, tile_from(i, dots->m),
                        tile_from(j, dots->n), tile_from(k, length), 1, dots->left + i * length + k,
                        (int)length, dots->right + j * length + k, (int)length, 1,
                        dots->sums + i * dots->stride + j, (int)dots->stride);
    return RF_OK;
}

void rfi_add_dots(rf_context *context, const rfi_dots *dots)
{
    rfi_dots job = *dots;
    (void)rfi_parallel_for(context, rfi_threads_for(context, dots->m), (dots->m + TILE - 1) / TILE,
                           add_strip, &job); /* no strip fails */
}
