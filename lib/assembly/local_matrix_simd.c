/* C^T M C for the sparse C of a cell's terms, a strip of M's rows at a time. */
#include "assembly/local_matrix.h"

#include "core/lanes.h"

#include <string.h>

enum { STRIP = RFI_WIDEST };

RFI_INLINE void add_multiple(size_t count, double factor, const double *from, double *to)
{
    for (size_t i = 0; i < count; i += STRIP) {
        RFI_UNROLL
        for (size_t k = i; k < i + STRIP; k += LANES)
            lanes_store(to + k, lanes_load(to + k) + factor * lanes_load(from + k));
    }
}

void RFI_KERNEL(rfi_expand_terms)(const rfi_placed_terms *expansion, const rfi_local_matrix *local,
                                  double *matrix)
{
    const size_t size = expansion->size, leading = local->leading;
    const rfi_term *const terms = expansion->terms, *const end = expansion->end, *next = terms;
    double *columns = expansion->scratch, *rows = columns + size * STRIP;
    memset(matrix, 0, size * size * sizeof *matrix);
    for (int first = 0; next < end; first += STRIP) {
        const double *strip = local->values + first;
        memset(columns, 0, size * STRIP * sizeof *columns);
        for (const rfi_term *term = terms; term < end; term++)
            add_multiple(STRIP, term->weight, strip + term->local * leading,
                         columns + term->index * STRIP);
        for (size_t j = 0; j < size; j += LANES) {
            RFI_UNROLL
            for (int i = 0; i < STRIP; i += LANES)
                lanes_transpose(columns + j * STRIP + i, STRIP, rows + i * size + j, size);
        }
        for (; next < end && next->local < first + STRIP; next++)
            add_multiple(size, next->weight, rows + (next->local - first) * size,
                         matrix + next->index * size);
    }
}
