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

/* What a flow's form imposes on a wall, beyond what the structure does. A port's data are its
 * pressure. */
typedef enum { RFI_NO_ROLE, RFI_PRESSURE_PORT, RFI_RATE_PORT, RFI_SLIP_WALL } rfi_trace_role;

typedef struct {
    /* 2 fixes the value and the normal derivative, as no slip does, and 1 the value alone. 0 fixes
     * nothing, and leaves the condition to the form: psi has an outflow or a port there, and a
     * scalar has du/dn + transfer u = the data. */
    int order;
    rfi_trace_role role;
    double slip_length; /* such a wall moves at `velocity` and `spin`, whatever its kind of data */
    double rate;        /* into the fluid, through all the walls of the condition */

    rfi_data_kind kind;
    vec2 velocity;
    double spin, peak, offset, transfer;
    rfi_series profile;
    const void *condition; /* only to tell whether two walls have the same one */
    bool given_stream;     /* the user gave psi itself */

    /* The rest is found only for the field that the domain is made for. */
    int constant; /* the unknown that is added to the data, or -1 */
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

/* Of the trace's rigid motion: psi with the offset, and the velocity. */
static inline double rfi_rigid_stream(const rfi_trace *trace, vec2 point)
{
    return trace->offset + vec_cross(trace->velocity, point) -
           trace->spin * vec_dot(point, point) / 2;
}
static inline vec2 rfi_rigid_velocity(const rfi_trace *trace, vec2 point)
{
    return vec_along(trace->velocity, trace->spin, vec_left(point));
}

static inline bool rfi_slips(const rfi_trace *trace)
{
    return trace->role == RFI_SLIP_WALL;
}
static inline bool rfi_is_port(const rfi_trace *trace)
{
    return trace->role == RFI_PRESSURE_PORT || trace->role == RFI_RATE_PORT;
}
static inline bool rfi_is_outflow(const rfi_trace *trace)
{
    return trace->order == 0 && trace->role == RFI_NO_ROLE;
}

/* An outflow, or a port with a given pressure: the solve finds the flow through it. */
static inline bool rfi_is_open(const rfi_trace *trace)
{
    return trace->order == 0 && trace->role != RFI_RATE_PORT;
}

#endif
