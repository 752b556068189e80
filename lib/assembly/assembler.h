/* A basis with a quadrature rule on each cell, and the structure evaluated there. */
#ifndef RFI_ASSEMBLER_H
#define RFI_ASSEMBLER_H

#include <rflow/assembler.h>

#include "assembly/tensor.h"
#include "basis/basis.h"
#include "core/parallel.h"
#include "forms/form.h"

/* Its points are those inside the fluid, and then any on walls whose trace has order 0. Each group is padded with points
 * that have no weight. */
typedef struct {
    const rfi_cell *cell;
    rfi_tensor_points points;
    size_t real_count, inside; /* of the first group, without and with its padding */
    rfi_wall_point *walls;
    double *measure; /* the quadrature weights */
    rfi_line *lines;
    size_t line_count;
    double *weight, *lift, *chi; /* W, G and the cell's chi, as fields of jets */
    double *source;              /* as in rfi_points */
    double tolerance;            /* of the rule */
    int origin; /* the element of a coarser assembler that this is a copy of, or -1 */
} rfi_element;

struct rf_assembler {
    rfi_object object;
    rf_basis *basis;
    double tolerance; /* that was asked of the rules */
    rfi_element *elements; /* one for each cell */
    size_t point_count;
    double largest_source;
    rfi_arena *arenas; /* one for each thread that built elements */
    int arena_count;
};

rf_status rfi_assembler_create(const rf_basis *basis, double tolerance, rf_assembler **assembler);
/* The grid may have been refined from that of `coarser`, which is otherwise NULL. Cells that were
 * not cut keep their rule, unless it is far too loose or their degree has changed. The errand runs
 * beside the building of the elements. */
rf_status rfi_assembler_build(const rf_assembler *coarser, const rf_basis *basis,
                              double tolerance, rfi_errand errand, rf_assembler **assembler);
size_t rfi_assembler_bytes(const rf_assembler *assembler);

rf_status rfi_element_build(rfi_arena *arena, rfi_arena *scratch, const rf_basis *basis,
                            const rfi_cell *cell, double tolerance, rfi_element *element);

typedef struct {
    vec2 point;
    double length;
    rfi_wall_point data;
} rfi_wall_node;

typedef RFI_LIST(rfi_wall_node) rfi_wall_nodes;

/* A rule along the cell's walls that are marked; without marks, those whose trace has order 0. */
rf_status rfi_find_wall_nodes(rfi_arena *arena, const rf_basis *basis, const rfi_cell *cell,
const bool *marks, rfi_wall_nodes *nodes);

rf_status rfi_element_copy(rfi_arena *arena, const rfi_element *from, const rfi_cell *cell,
                           rfi_element *element);

/* What counts as the speed of a fluid that a body force leaves at rest: about a thousandth of the
 * 0.09 that a unit force drives along a channel. */
static inline double rfi_least_speed(const rf_assembler *assembler)
{
    return 1e-4 * assembler->largest_source;
}

/* Runs a task for each element. */
rf_status rfi_for_elements(const rf_assembler *assembler, rfi_task task, void *job);

static inline size_t rfi_field_size(const rfi_element *element)
{
    return 6 * element->points.count;
}
static inline rfi_points rfi_form_points(const rfi_element *element, const double *given)
{
    return (rfi_points){
        element->points.count, element->inside, element->points.x, element->points.y,
        element->measure,      element->walls,  element->source,   given};
}
static inline int rfi_element_size(const rfi_element *element)
{
    return element->cell->spline_count + element->cell->constant_count;
}

#endif
