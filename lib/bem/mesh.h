/* The panels of a Stokes flow, wall by wall, and the order of its unknowns. */
#ifndef RFI_BEM_MESH_H
#define RFI_BEM_MESH_H

#include "panels/cover.h"

enum { RFI_BEM_LEAST_ORDER = 4 };

typedef struct {
    rfi_object object;
    rfi_domain *domain;
    rfi_bem_panels panels;
    size_t nodes; /* each has two unknowns and two equations */
    /* A solid is a loop, or a part of one that touches the rest at a point only. */
    int solid_count, *solid_of_wall;
    double misfit;   /* the largest of any panel */
    double remnant;  /* the share of a disturbance that may be dropped in a channel */
    bool reflected;  /* only the bodies have panels; see reflection.h */
    double wall_gap; /* then, their least distance from a wall */
} rfi_bem_mesh;

/* After the panels' series come a uniform velocity and the outer solid's multiplier, unless the
 * walls are reflected, and then a multiplier for each other solid. */
static inline size_t rfi_bem_multiplier(const rfi_bem_mesh *mesh, int solid)
{
    return 2 * mesh->nodes + (size_t)(solid + (mesh->reflected ? -1 : 2));
}

static inline size_t rfi_bem_unknowns(const rfi_bem_mesh *mesh)
{
    return rfi_bem_multiplier(mesh, mesh->solid_count);
}

static inline size_t rfi_bem_multiplier_of(const rfi_bem_mesh *mesh, const rfi_bem_panel *panel)
{
    return rfi_bem_multiplier(mesh, mesh->solid_of_wall[panel->cut.wall]);
}

static inline int rfi_bem_loop_of(const rfi_bem_mesh *mesh, const rfi_bem_panel *panel)
{
    return mesh->domain->walls[panel->cut.wall].loop;
}

/* A mesh is started, gets its panels, and is then numbered. */
rf_status rfi_bem_mesh_start(const rfi_domain *domain, double remnant, bool reflected,
                             rfi_bem_mesh **mesh);
rf_status rfi_bem_mesh_add(rfi_bem_mesh *mesh, rfi_bem_cut cut);
void rfi_bem_mesh_number(rfi_bem_mesh *mesh);

/* Shorter panels would be bent by the rounding of their ends. */
bool rfi_bem_can_cut(const rfi_domain *domain, const rfi_bem_panel *panel);

/* From the nearer wall of a channel. */
double rfi_bem_wall_gap(const rfi_bem_panel *panel);

/* A loop's gauge is the point at which its psi is read. */
rfi_bem_target rfi_bem_gauge(const rfi_bem_mesh *mesh, int loop);

typedef struct {
    double tolerance, remnant;
    size_t wanted, limit; /* numbers of unknowns */
} rfi_bem_request;

/* A first mesh, from the geometry alone. Its orders are lowered to fit `wanted` unknowns, as far as
 * they can be. RF_ERROR_LIMIT, with no message, as soon as it must pass `limit` unknowns. */
rf_status rfi_bem_mesh_create(const rfi_domain *domain, rfi_bem_request request, bool reflected,
                              rfi_bem_mesh **mesh);

/* `excess` is the factor by which each panel's error should fall. */
rf_status rfi_bem_mesh_refine(const rfi_bem_mesh *mesh, const double *excess, rfi_bem_mesh **finer);

/* Whether the cut starts at the tip of a cusp of fluid. */
bool rfi_bem_is_in_cusp(const rfi_domain *domain, rfi_bem_cut cut);

#endif
