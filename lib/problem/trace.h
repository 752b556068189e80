/* A trace is what a condition says of one field on one wall, in local units: how much of the field
 * the solution structure fixes there, to what data, and what about those data is left unknown. */
#ifndef RFI_TRACE_H
#define RFI_TRACE_H

#include "core/series.h"

/* What an equation solves for. A scalar keeps the user's unit. */
typedef enum { RFI_FIELD_PSI, RFI_FIELD_SCALAR, RFI_FIELD_COUNT } rfi_field;

typedef enum {
    RFI_DATA_RIGID,     /* offset + U y - V x - spin r^2 / 2, which may be a plain constant */
    RFI_DATA_PARABOLIC, /* of a straight inflow, with `peak` into the fluid */
    RFI_DATA_PROFILE    /* the data less `offset`, and the derivative into the fluid, as series */
} rfi_data_kind;

typedef struct {
    /* 2 fixes the value and the normal derivative, as no slip does, and 1 the value alone. 0 fixes
     * nothing, and leaves the condition to the form: psi has an outflow there, and a scalar has
     * du/dn + transfer u = the data. */
    int order;

    rfi_data_kind kind;
    vec2 velocity;
    double spin, peak, offset, transfer;
    rfi_series profile;
    const void *condition; /* only to tell whether two walls have the same one */
    bool given_stream;     /* the user gave psi itself */

    /* The rest is found only for the field that the domain is made for. */
    int constant; /* the unknown that is added to the data, or -1; body i has constant i */
    int run;      /* the first of an unbroken run of walls whose order is not 0; otherwise -1 */
    /* At the corner where the wall starts, the velocity goes as r^exponent; without viscosity, the
     * field itself does. That is 0 where it jumps. */
    double exponent;
    bool jumps;
} rfi_trace;

/* Under this exponent a corner is singular: the limit is 1, less room for a computed angle. */
static const double RFI_SINGULAR_EXPONENT = 0.999;

static inline bool rfi_trace_is_constant(const rfi_trace *trace)
{
    return trace->kind == RFI_DATA_RIGID && trace->spin == 0 && trace->velocity.x == 0 &&
           trace->velocity.y == 0;
}

#endif
