/* Potential flow as a sheet on the walls. With w = phi + i psi and the fluid to the left of the
 * walls zeta, Cauchy's formula for the velocity, and the imaginary part of its integral, are
 *
 *     u - i v = stream + 1 / (2 pi i) integral of dw / (zeta - z),
 *     psi = psi of the stream + 1 / (2 pi) integral of log |zeta - z| dphi + psi darg(zeta - z).
 *
 * On a wall psi is known and dphi is solved for; on an outflow dphi = 0 and psi is solved for. The
 * second formula is collocated at the nodes of panels. Being of the first kind, it stays
 * accurate where the two sides of a thin body meet in a cusp. */
#ifndef RFI_SHEET_H
#define RFI_SHEET_H

#include "adapt/solver.h"
#include "core/legendre.h"
#include "potential/mesh.h"
#include "problem/trailing_edge.h"

/* What a panel carries, as series in s. */
typedef struct {
    double psi[RFI_MAX_SHEET_ORDER];
    vec2 dw[RFI_MAX_SHEET_ORDER]; /* dphi / ds and dpsi / ds */
    rfi_bem_lumps lumps;          /* of dw */
} rfi_sheet_terms;

typedef struct {
    rf_solution base; /* its coefficients are the values at the nodes, the constants, and `level` */
    int order;
    rfi_bem_weights weights;
    rfi_bem_panels panels;
    rfi_sheet_terms *terms; /* for each panel */
    double level;  /* added to psi inside an outer boundary, to keep the equations regular */
    double misfit; /* the largest of any panel */
} rfi_sheet;

static inline const rfi_wall *rfi_sheet_wall(const rfi_sheet *sheet, size_t p)
{
    return &sheet->base.domain->walls[sheet->panels.items[p].cut.wall];
}

static inline bool rfi_on_outflow(const rfi_sheet *sheet, size_t p)
{
    return rfi_sheet_wall(sheet, p)->trace->order == 0;
}

/* The series' values at a point of a panel. */
typedef struct {
    double psi;
    vec2 dw;
} rfi_sheet_values;

rfi_sheet_values rfi_sheet_at(const rfi_sheet *sheet, size_t p, double s);

/* The stream that is not already part of the data on an outer boundary. */
static inline vec2 rfi_free_stream(const rfi_domain *domain)
{
    return domain->layout->extent == RFI_PLANE ? domain->stream : (vec2){0, 0};
}

/* A sheet with the walls' data, not yet solved. */
rf_status rfi_sheet_create(const rfi_domain *domain, const rfi_bem_panels *panels, int order,
                           rfi_sheet **result);

/* The moments of log |zeta - z| over s, and on the outer boundary those of darg(zeta - z). A
 * target's own panel gets the far rule, which leaves the logarithm's singularity to the caller. */
RFI_DECLARE_KERNEL(void, rfi_sheet_integrate,
                   (const rfi_sheet *sheet, size_t p, const rfi_bem_target *target,
                    rfi_bem_moments *moments));

/* The velocity that the stream and every loop but `without` induce. */
RFI_DECLARE_KERNEL(vec2, rfi_sheet_velocity, (const rfi_sheet *sheet, vec2 z, int without));

/* Adds the Kutta condition to a row over the unknowns. */
void rfi_kutta_row(const rfi_sheet *sheet, const rfi_trailing_edge *edge, double *row);

/* `edges` has an entry for each body. */
rf_status rfi_sheet_solve(rfi_run *run, const rfi_trailing_edge *edges, rfi_sheet *sheet);

/* Fills in each body's load and circulation. */
void rfi_sheet_loads(rfi_sheet *sheet);
rf_status rfi_sheet_partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                                 rfi_load *load);

#endif
