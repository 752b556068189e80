/* A basis with a quadrature rule on each cell, and the structure evaluated there. */
#ifndef RFI_ASSEMBLER_H
#define RFI_ASSEMBLER_H

#include <rflow/assembler.h>

#include "assembly/tensor.h"
#include "basis/basis.h"
#include "core/parallel.h"

/* Points past the real ones repeat the last, with no weight. */
typedef struct {
    const rfi_cell *cell;
    rfi_tensor_points points;
    size_t real_count;
    double *measure; /* the quadrature weights */
    rfi_line *lines;
    size_t line_count;
    double *weight, *lift, *chi; /* W, G and the cell's chi, as fields of jets */
    double *force;               /* two rows, or NULL */
    double tolerance;            /* of the rule */
    int origin; /* the element of a coarser assembler that this is a copy of, or -1 */
} rfi_element;

struct rf_assembler {
    rfi_object object;
    rf_basis *basis;
    double tolerance;
    bool for_pressure;     /* the rule also resolves the weight that vanishes on outflows */
    rfi_element *elements; /* one for each cell */
    size_t point_count;
    double largest_force; /* of the body force */
    rfi_arena *arenas;    /* one for each thread that built elements */
    int arena_count;
};

rf_status rfi_assembler_create(const rf_basis *basis, double tolerance, rf_assembler **assembler);
rf_status rfi_assembler_create_for_pressure(const rf_basis *basis, double tolerance,
                                            rf_assembler **assembler);
/* For a grid that was refined from that of `coarser`, which may be NULL. Cells that were not cut
 * keep their rule, unless it is far too loose or their degree has changed. The errand runs beside
 * the building of the elements. */
rf_status rfi_assembler_create_finer(const rf_assembler *coarser, const rf_basis *basis,
                                     double tolerance, rfi_errand errand, rf_assembler **assembler);
size_t rfi_assembler_bytes(const rf_assembler *assembler);

rf_status rfi_element_build(rfi_arena *arena, rfi_arena *scratch, const rf_basis *basis,
                            const rfi_cell *cell, double tolerance, bool for_pressure,
                            rfi_element *element);

rf_status rfi_element_copy(rfi_arena *arena, const rfi_element *from, const rfi_cell *cell,
                           rfi_element *element);

/* Runs a task for each element. */
rf_status rfi_for_elements(const rf_assembler *assembler, rfi_task task, void *job);

static inline size_t rfi_field_size(const rfi_element *element)
{
    return 6 * element->points.count;
}
static inline int rfi_element_size(const rfi_element *element)
{
    return element->cell->spline_count + element->cell->constant_count;
}

/* A vector for each element, so that threads need not share any sum. */
rf_status rfi_element_vectors(rfi_arena *arena, const rf_assembler *assembler, size_t extra,
                              double ***vectors);

/* Sums their leading entries, those below `size`, into a vector over the unknowns. */
void rfi_assemble_vector(const rf_assembler *assembler, double *const *vectors, int size,
                         double *sum);

#endif
