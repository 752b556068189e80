/* The panels of a whole boundary, wall by wall. */
#ifndef RFI_BEM_MESH_H
#define RFI_BEM_MESH_H

#include "bem/panel.h"

typedef struct {
    rfi_object object;
    rfi_domain *domain;
    RFI_LIST(rfi_bem_panel) panels;
    size_t nodes;
    double misfit; /* the largest of any panel */
} rfi_bem_mesh;

/* After the panels' series come a uniform velocity, and a multiplier for each loop. */
static inline size_t rfi_bem_unknowns(const rfi_bem_mesh *mesh)
{
    return 2 * mesh->nodes + 3 + (size_t)mesh->domain->body_count;
}

static inline int rfi_bem_loop_of(const rfi_bem_mesh *mesh, const rfi_bem_panel *panel)
{
    return mesh->domain->walls[panel->cut.wall].loop;
}

/* A first mesh, from the geometry alone. Its orders are lowered to fit `wanted` unknowns, as far as
 * they can be. RF_ERROR_LIMIT, with no message, as soon as it must pass `limit` unknowns. */
rf_status rfi_bem_mesh_create(const rfi_domain *domain, double tolerance, size_t wanted,
                              size_t limit, rfi_bem_mesh **mesh);

/* `excess` is the factor by which each panel's error should fall. */
rf_status rfi_bem_mesh_refine(const rfi_bem_mesh *mesh, const double *excess, rfi_bem_mesh **finer);

#endif
