/* The walls cut into panels. */
#ifndef RFI_PANELS_H
#define RFI_PANELS_H

#include "panels/cover.h"
#include "potential/rule.h"

/* The matrix is dense. */
enum { RFI_MAX_SHEET_UNKNOWNS = 12000 };

typedef struct {
    int wall;
    double t0, t1;
    bool marked; /* to be cut by the next refinement */
} rfi_cut;

/* Wall by wall, in order. */
typedef RFI_LIST(rfi_cut) rfi_cuts;

typedef struct {
    int order;
    double energy; /* the relative error allowed in the kinetic energy's square root */
    double base;   /* the same, at the corners of a blunt trailing edge */
} rfi_resolution;

/* Cuts the marked panels, and those too long for a bend, a corner, their data or a body nearby. An
 * empty list starts from whole walls. */
rf_status rfi_refine_panels(rfi_arena *arena, const rfi_domain *domain, rfi_resolution resolution,
                            rfi_cuts *cuts);

#endif
