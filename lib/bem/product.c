/* Matrix products in tiles so small that OpenBLAS keeps them on the calling thread. Our threads and
 * its own then never compete, and the host's setting need not be touched. */
#include "bem/product.h"
#include "core/parallel.h"

#include <cblas.h>

/* OpenBLAS starts threads when m n k passes 64^3. */
enum { TILE = 64, STRIP = 48, LARGEST_VOLUME = TILE * TILE * TILE };

typedef struct {
    int m, n, k, leading;
    const double *a, *b;
    double *c;
} product;

static int at_most(int value, int limit)
{
    return value < limit ? value : limit;
}

static rf_status multiply_strip(void *job, size_t strip, const rfi_worker *worker)
{
    const product *p = job;
    const int column = (int)strip * STRIP, n = at_most(p->n - column, STRIP);
    const size_t leading = (size_t)p->leading;
    (void)worker;
    for (int inner = 0; inner < p->k; inner += TILE) {
        const int k = at_most(p->k - inner, TILE), rows = LARGEST_VOLUME / (STRIP * k) / 32 * 32;
        for (int row = 0; row < p->m; row += rows)
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, at_most(p->m - row, rows), n, k,
                        -1, p->a + inner * leading + row, p->leading,
                        p->b + column * leading + inner, p->leading, 1,
                        p->c + column * leading + row, p->leading);
    }
    return RF_OK;
}

void rfi_subtract_product(const rfi_square *work, int m, int n, int k, const double *a,
                          const double *b, double *c)
{
    product p = {m, n, k, work->size, a, b, c};
    const size_t strips = (size_t)(n + STRIP - 1) / STRIP;
    if (work->threads > 1 && (double)m * n * k > 4e6) {
        (void)rfi_parallel_for(work->context, work->threads, strips, multiply_strip,
                               &p); /* no strip fails */
        return;
    }
    for (size_t strip = 0; strip < strips; strip++)
        multiply_strip(&p, strip, NULL);
}
