/* A functional as a list of summands, and what they come to on a domain. */
#ifndef RFI_FUNCTIONAL_H
#define RFI_FUNCTIONAL_H

#include <rflow/goals.h>

#include "solution/ports.h"

typedef enum {
    RFI_SUM_FORCE,
    RFI_SUM_TORQUE,
    RFI_SUM_FLUX,
    RFI_SUM_PORT_PRESSURE,
    RFI_SUM_FIELD,
    RFI_SUM_SHEAR
} rfi_summand_kind;

/* In the user's coordinates and units. */
typedef struct {
    rfi_summand_kind kind;
    int row;       /* of the functional, to which it adds */
    int component; /* the axis of a force, or an rf_field */
    double weight;
    vec2 point;         /* of a value, or that a torque is about */
    rf_geometry *piece; /* or NULL, for the walls of this opening: */
    rfi_opening opening;
} rfi_summand;

typedef struct {
    int size;
    size_t count;
    rfi_summand *items;
} rfi_summands;

struct rf_functional {
    rfi_object object;
    rfi_summands summands;
};

static inline bool rfi_is_at_point(const rfi_summand *summand)
{
    return RFI_IS_ONE_OF(summand->kind, RFI_SUM_FIELD, RFI_SUM_SHEAR);
}

/* The walls of a summand that is not at a point. */
rf_status rfi_summand_marks(rfi_arena *arena, const rfi_domain *domain, const rfi_summand *summand,
                            bool **marks);

/* For a force or a torque: the factors on a local load, whose torque is about the local origin. */
rfi_load rfi_summand_motion(const rfi_domain *domain, const rfi_summand *summand);

/* Appends the summands of a row that are at points. It refuses a point that has no such value. */
rf_status rfi_summand_points(rfi_arena *arena, const rfi_domain *domain,
                             const rfi_summands *summands, int row, rfi_point_terms *terms);

/* Both rows; the second is 0 for a number. */
rf_status rfi_summands_value(const rf_solution *solution, const rfi_summands *summands,
                             vec2 *value);

/* A whole number that is the same for functionals with the same summands on this domain. */
rf_status rfi_summands_key(const rfi_domain *domain, const rfi_summands *summands, double *key);

/* The solution's reading of that functional, or NULL. */
rf_status rfi_find_reading(const rf_solution *solution, const rfi_summands *summands,
                           const rfi_reading **reading);

#endif
