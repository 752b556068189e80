/* A basis with a quadrature rule on each cell, and the structure evaluated there. */
#ifndef RFI_ASSEMBLER_H
#define RFI_ASSEMBLER_H

#include <rflow/assembler.h>

#include "assembly/tensor.h"
#include "basis/basis.h"
#include "core/parallel.h"
#include "forms/form.h"
#include "quadrature/patch.h"

/* A patch of an element's rule, with its numbers of points and the place of the first. */
typedef struct {
    rfi_patch patch;
    int counts[2];
    size_t first;
} rfi_ruled_patch;

/* Its points are those inside the fluid, and then any on walls whose condition is left to the form.
 * Each group is padded with points that have no weight. */
typedef struct {
    const rfi_cell *cell;
    rfi_tensor_points points;
    size_t real_count, inside; /* of the first group, without and with its padding */
    rfi_wall_point *walls;
    double *measure; /* the quadrature weights */
    rfi_line *lines;
    size_t line_count;
    double *weight, *lift, *chi;            /* W, G and the cell's chi, as fields of jets */
    double *coefficients[RFI_COEFFICIENTS]; /* as in rfi_points */
    double tolerance, rule_error; /* that was asked of the rule, and that its points suggest */
    bool rule_gave_up;            /* at its limit of points, short of that tolerance */
    rfi_ruled_patch *patches;     /* only where a callback's coefficient has yet to be surveyed */
    size_t patch_count;
    /* What is left in each coefficient's integral: errors that add up, and the square of those that
     * cancel. */
    double bias[RFI_COEFFICIENTS], scatter[RFI_COEFFICIENTS];
    /* The rows of each at the point rfi_marked_point, as the callback gave them. */
    vec2 marks[RFI_COEFFICIENTS];
    int origin; /* the element of a coarser assembler that this is a copy of, or -1 */
} rfi_element;

struct rf_assembler {
    rfi_object object;
    rf_basis *basis;
    double tolerance;      /* that was asked of the rules */
    rfi_element *elements; /* one for each cell */
    size_t point_count;
    double means[RFI_COEFFICIENTS]; /* of their sizes over the fluid */
    double area;
    rfi_spikes spikes; /* in the coefficients: the caller's, and those found here or on a coarser
                          assembler */
    rfi_arena *arenas; /* one for each thread that built elements */
    int arena_count;
};

rf_status rfi_assembler_create(const rf_basis *basis, double tolerance, rf_assembler **assembler);
/* The grid may have been refined from that of `coarser`, which is otherwise NULL. Cells that were
 * not cut keep their rule, unless it is far too loose or their degree has changed. The errand runs
 * beside the building of the elements. */
rf_status rfi_assembler_build(const rf_assembler *coarser, const rf_basis *basis, double tolerance,
                              rfi_errand errand, rf_assembler **assembler);

/* The same elements, with rules that also resolve chi of the marked walls. That is 1 on them and 0
 * on all others, so it turns sharply where they end. */
rf_status rfi_assembler_for_piece(const rf_assembler *assembler, const bool *marks,
                                  rf_assembler **finer);

size_t rfi_assembler_bytes(const rf_assembler *assembler);

/* `marks` are as for rfi_assembler_for_piece, or NULL. */
rf_status rfi_element_build(rfi_arena *arena, rfi_arena *scratch, const rf_basis *basis,
                            const rfi_cell *cell, double tolerance, const bool *marks,
                            rfi_element *element);

typedef struct {
    vec2 point;
    double length;
    rfi_wall_point data;
    double t;
} rfi_wall_node;

typedef RFI_LIST(rfi_wall_node) rfi_wall_nodes;

/* A rule along the cell's walls that are marked; without marks, those that the form has points on.
 */
rf_status rfi_find_wall_nodes(rfi_arena *arena, const rf_basis *basis, const rfi_cell *cell,
                              double tolerance, const bool *marks, rfi_wall_nodes *nodes);

rf_status rfi_element_copy(rfi_arena *arena, const rfi_domain *domain, const rfi_element *from,
                           const rfi_cell *cell, rfi_element *element);

/* Gives the elements that are no copies a coefficient. It calls the user back, so it runs on the
 * caller's thread. */
rf_status rfi_fill_coefficient(rf_assembler *assembler, rfi_coefficient which);

/* One that is away from the cell's edges and its middle. */
static inline size_t rfi_marked_point(const rfi_element *element)
{
    return element->real_count / 3;
}

static inline double rfi_mean_friction(const rf_assembler *assembler)
{
    return assembler->basis->domain->friction + assembler->means[RFI_FRICTION];
}

/* What counts as the speed of a fluid that a body force leaves at rest: about a thousandth of the
 * 1 / (12 + friction) that a unit force drives along a channel. */
static inline double rfi_least_speed(const rf_assembler *assembler)
{
    return 1e-4 * assembler->means[RFI_SOURCE] / (1 + rfi_mean_friction(assembler) / 12);
}

/* Runs a task for each element. */
rf_status rfi_for_elements(const rf_assembler *assembler, rfi_task task, void *job);

static inline size_t rfi_field_size(const rfi_element *element)
{
    return 6 * element->points.count;
}
static inline rfi_points rfi_form_points(const rfi_element *element, const double *given)
{
    return (rfi_points){element->points.count,
                        element->inside,
                        element->points.x,
                        element->points.y,
                        element->measure,
                        element->walls,
                        element->coefficients[RFI_SOURCE],
                        given,
                        element->coefficients[RFI_FRICTION]};
}
static inline int rfi_element_size(const rfi_element *element)
{
    return element->cell->spline_count + element->cell->constant_count;
}

#endif
