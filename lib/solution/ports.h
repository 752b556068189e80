/* The flow through parts of the boundary, and the pressure there. */
#ifndef RFI_PORTS_H
#define RFI_PORTS_H

#include "solution/solution.h"

/* An unbroken run of walls that are an outflow or one port, or that have one condition with a net
 * flow. */
typedef struct {
    int first, count;
} rfi_opening;

typedef RFI_LIST(rfi_opening) rfi_openings;

rf_status rfi_find_openings(rfi_arena *arena, const rfi_domain *domain, rfi_openings *openings);
rf_status rfi_opening_marks(rfi_arena *arena, const rfi_domain *domain, rfi_opening opening,
                            bool **marks);

static inline int rfi_first_marked(const bool *marks)
{
    int wall = 0;
    while (!marks[wall])
        wall++;
    return wall;
}

/* The local flow out through the marked walls is `known`, plus each of the domain's constants times
 * its factor, plus the terms, which are only for corners between outflows or ports. */
typedef struct {
    double known, *factors;
    rfi_point_terms terms;
} rfi_flux_parts;

rf_status rfi_find_flux_parts(rfi_arena *arena, const rfi_domain *domain, const bool *marks,
                              rfi_flux_parts *parts);

/* These two are in the user's units. The first serves scalars too. */
rf_status rfi_flux_through(const rf_solution *solution, const bool *marks, double *flux);
rf_status rfi_port_pressure(const rf_solution *solution, const bool *marks, double *pressure);

/* Of an opening: whether that is finite. */
bool rfi_has_port_pressure(const rfi_domain *domain, const bool *marks);

/* Refuses walls that are no opening, or whose pressure is infinite. */
rf_status rfi_check_port(const rfi_domain *domain, const bool *marks);

/* A node of a rule along the boundary. */
typedef struct {
    vec2 point, normal; /* out of the fluid */
    double length;
    double pressure; /* that is given there, less the domain's level */
    bool on_outflow;
    vec2 velocity;
} rfi_port_node;

typedef RFI_LIST(rfi_port_node) rfi_port_nodes;

/* How the normal stress is averaged over an opening. */
typedef struct {
    bool by_flow; /* or else by length */
    double total; /* of that weight */
} rfi_port_mean;

/* Fills in the nodes' velocities. */
rf_status rfi_choose_port_mean(const rf_solution *solution, const bool *marks,
                               const rfi_port_nodes *nodes, rfi_port_mean *mean);

/* A node's share in the mean. */
static inline double rfi_port_share(rfi_port_mean mean, const rfi_port_node *node)
{
    return node->length * (mean.by_flow ? vec_dot(node->velocity, node->normal) : 1) / mean.total;
}

#endif
