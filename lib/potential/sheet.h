/* Potential flow as a sheet on the walls. With w = phi + i psi and the fluid to the left of the
 * walls zeta, Cauchy's formula for the velocity, and the imaginary part of its integral, are
 *
 *     u - i v = stream + 1 / (2 pi i) integral of dw / (zeta - z),
 *     psi = psi of the stream + 1 / (2 pi) integral of log |zeta - z| dphi + psi darg(zeta - z).
 *
 * On a wall psi is known and dphi is solved for; on an outflow dphi = 0 and psi is solved for. The
 * second formula is collocated at the Gauss nodes of panels. Being of the first kind, it stays
 * accurate where the two sides of a thin body meet in a cusp. */
#ifndef RFI_SHEET_H
#define RFI_SHEET_H

#include "adapt/solver.h"
#include "potential/panels.h"
#include "problem/trailing_edge.h"

typedef struct {
    double x[RFI_PANEL_NODES], y[RFI_PANEL_NODES];
} rfi_nodes;

/* Derivatives are with respect to the panel's own parameter s. */
typedef struct {
    rfi_cut cut;
    rfi_nodes point, step; /* zeta and its derivative */
    double psi[RFI_PANEL_NODES], dphi[RFI_PANEL_NODES], dpsi[RFI_PANEL_NODES];
    double skin; /* the polynomial strays less than this from the wall */
} rfi_sheet_panel;

typedef struct {
    rf_solution base; /* the unknowns are those at the nodes, the constants, and `level` */
    rfi_panel_rule rule;
    size_t count;
    rfi_sheet_panel *panels;
    double level; /* added to psi inside an outer boundary, to keep the equations regular */
    double skin;  /* the largest */
} rfi_sheet;

static inline vec2 rfi_node(const rfi_nodes *nodes, int i)
{
    return (vec2){nodes->x[i], nodes->y[i]};
}

static inline const rfi_wall *rfi_panel_wall(const rfi_sheet *sheet, const rfi_sheet_panel *panel)
{
    return &sheet->base.domain->walls[panel->cut.wall];
}

/* The stream that is not already part of the data on an outer boundary. */
static inline vec2 rfi_free_stream(const rfi_domain *domain)
{
    return domain->layout->extent == RFI_PLANE ? domain->stream : (vec2){0, 0};
}

/* A sheet with the walls' shapes and data, not yet solved. */
rf_status rfi_sheet_create(const rfi_domain *domain, const rfi_cuts *cuts, int order,
                           rf_solution **solution);

/* Rows for the integrals over s against log |zeta - z|, and against 1 / (zeta - z). They hold
 * however near z is, short of lying on the panel. */
void rfi_logarithm_row(const rfi_panel_rule *rule, const rfi_nodes *panel, vec2 z, double *row);
void rfi_cauchy_rows(const rfi_panel_rule *rule, const rfi_nodes *panel, vec2 z, rfi_nodes *rows);

/* The row for the integral against darg(zeta - z). */
void rfi_angle_row(const rfi_panel_rule *rule, const rfi_sheet_panel *panel, vec2 z, double *row);

/* The velocity that the stream and every loop but `without` induce. */
vec2 rfi_sheet_velocity(const rfi_sheet *sheet, vec2 z, int without);

/* Adds the Kutta condition to a row over the unknowns. */
void rfi_kutta_row(const rfi_sheet *sheet, const rfi_trailing_edge *edge, double *row);

/* `edges` has an entry for each body. */
rf_status rfi_sheet_solve(rfi_arena *scratch, rfi_run *run, const rfi_trailing_edge *edges,
                          rfi_sheet *sheet);

/* Fills in each body's load and circulation. */
void rfi_sheet_loads(rfi_sheet *sheet);
rf_status rfi_sheet_partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                                 rfi_load *load);

#endif
