/* Which panels potential flow needs. None is graded: they shrink towards a corner instead. */
#ifndef RFI_POTENTIAL_MESH_H
#define RFI_POTENTIAL_MESH_H

#include "panels/cover.h"
#include "panels/rule.h"

/* The matrix is dense, and takes over a gigabyte at this size. */
enum { RFI_MAX_SHEET_UNKNOWNS = 12000 };

enum { RFI_MAX_SHEET_ORDER = 16 };

typedef struct {
    int order;
    double energy; /* the relative error allowed in the kinetic energy's square root */
    double base;   /* the same, at the corners of a blunt trailing edge */
} rfi_resolution;

/* Splits the marked panels, and those too long for a bend, a corner, their data or a body nearby.
 * An empty list starts from whole walls, and needs no marks. */
rf_status rfi_refine_panels(rfi_arena *arena, const rfi_domain *domain, rfi_resolution resolution,
                            const bool *marks, rfi_bem_panels *panels);

/* The wall's data at the points of the far rule. */
void rfi_sample_wall_stream(const rfi_domain *domain, const rfi_bem_panel *panel, double *psi);

#endif
