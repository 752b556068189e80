/* A problem as the user has set it up. */
#ifndef RFI_PROBLEM_H
#define RFI_PROBLEM_H

#include <rflow/problem.h>

#include "problem/layout.h"

typedef enum {
    RFI_SET_RIGID,
    RFI_SET_SLIDING,
    RFI_SET_PARABOLIC,
    RFI_SET_VELOCITY,
    RFI_SET_STREAM_DATA,
    RFI_SET_OUTFLOW,
    RFI_SET_CIRCULATION,
    RFI_SET_KUTTA
} rfi_condition_kind;

typedef struct {
    rfi_condition_kind kind;
    rf_geometry *piece;
    vec2 velocity, pivot;
    double rate; /* the spin, sliding speed, peak or circulation */
    bool has_pivot;
    rfi_callback *callback;
} rfi_condition;

static inline bool rfi_is_viscous(rf_equation equation)
{
    return equation <= RF_EQUATION_NAVIER_STOKES;
}

struct rf_problem {
    rfi_object object;
    rfi_layout *layout;
    rf_equation equation;
    double viscosity, density;
    rfi_callback *body_force;
    vec2 stream;
    bool has_stream;
    double poiseuille_peak;
    RFI_LIST(rfi_condition) conditions;
};

#endif
