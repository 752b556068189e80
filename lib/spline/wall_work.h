/* Loads on walls that are not a whole body, and the pressure of an opening, with their derivatives.
 *
 * Both are the work of the stress at some velocity on the walls. For any v that has that velocity
 * there, and is zero on the other walls,
 *
 *     integral along the walls of (du/dn - p n) . v
 *         =  integral of  grad u : grad v - p div v + (acceleration - f) . v,
 *
 * and the right side converges at up to twice the order of the stress. An outflow adds nothing to
 * the left side. Where a lift has a velocity on ports and slip walls, the form's terms stand for
 * them. What the true stress adds to it depends only on the velocity along the walls. */
#ifndef RFI_WALL_WORK_H
#define RFI_WALL_WORK_H

#include "solution/ports.h"
#include "spline/derivative.h"

enum { RFI_WORK_MOTIONS = 3 };

/* With chi equal to 1 on the marked walls and 0 on the others, v is chi times a rigid motion or the
 * flow itself; or it is the velocity of a lift, which has no divergence. With a `plane` of slip
 * walls, the lift is chi times the psi of a motion along it, and they do not count in that chi. */
typedef enum { RFI_BY_MOTION, RFI_BY_FLOW, RFI_BY_LIFT } rfi_work_test;

typedef struct {
    const rfi_spline_solution *solution;
    const bool *marks;
    rfi_work_test kind;
    int count; /* of motions; otherwise 1 */
    const rfi_load *motions;
    const rfi_trace *traces; /* of the lift, or NULL for the flow's own */
    const double *flows;     /* of its wells, likewise */
    const bool *plane;       /* its walls, and a point of it */
    vec2 on_plane;
    rfi_derivative *derivative; /* that gets `factor` times that of the one integral, or NULL */
    double factor;

    const rf_assembler *assembler;
    double (*integrals)[RFI_WORK_MOTIONS]; /* on each element; for a derivative, that of div v */
} rfi_wall_work;

/* Adds `factor` times each integral to `sums`, or else to the derivative. */
rf_status rfi_integrate_work(rfi_arena *scratch, rfi_wall_work work, double *sums);

/* The same for values at points. */
rf_status rfi_add_work_terms(const rfi_wall_work *work, double factor, const rfi_point_terms *terms,
                             double *sum);

/* Along the marked walls for which `wanted` holds. */
rf_status rfi_find_work_nodes(rfi_arena *arena, const rfi_wall_work *work,
                              bool (*wanted)(const rfi_wall *wall), rfi_port_nodes *nodes);

#endif
