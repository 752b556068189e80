/* A box cut recursively in two along either axis. The same tree locates points and, as a nested
 * dissection, orders the elimination. */
#ifndef RFI_GRID_H
#define RFI_GRID_H

#include "problem/domain.h"

typedef struct {
    box2 box;
    double at;
    int axis;   /* of the cut, or -1 in a leaf */
    int child;  /* the lower one; the upper follows it. Children come after their parent. */
    int cell;   /* the first in a leaf that touches the fluid; otherwise -1 */
    int degree; /* of the splines in a leaf, which its halves inherit */
    int cell_count;
} rfi_grid_node;

typedef RFI_LIST(rfi_grid_node) rfi_grid;

rf_status rfi_grid_start(rfi_arena *arena, box2 box, rfi_grid *grid);
rf_status rfi_grid_split(rfi_arena *arena, rfi_grid *grid, int node, int axis, double at);

void rfi_grid_set_degree(rfi_grid *grid, int degree);

/* The leaf at a point. On a cut it is the upper one, or the lower where `below` is set for that
 * axis. */
static inline const rfi_grid_node *rfi_grid_locate(const rfi_grid *grid, vec2 point, bool below_x,
                                                   bool below_y)
{
    const double coordinates[2] = {point.x, point.y};
    const bool below[2] = {below_x, below_y};
    const rfi_grid_node *node = grid->items;
    while (node->axis >= 0) {
        const double value = coordinates[node->axis];
        node =
            &grid->items[node->child + (below[node->axis] ? value > node->at : value >= node->at)];
    }
    return node;
}

/* The leaf across the middle of a box's lower (0) or upper (1) side that runs along `axis`. On the
 * grid's own edge it is the one inside. */
static inline const rfi_grid_node *rfi_grid_neighbour(const rfi_grid *grid, box2 box, int axis,
                                                      int side)
{
    const vec2 end = side ? box.high : box.low, center = box_center(box);
    return rfi_grid_locate(grid, axis ? (vec2){end.x, center.y} : (vec2){center.x, end.y}, !side,
                           !side);
}

/* Where intervals are cut. An interval is always split at the same place, whichever row it is in.
 * So a small cell's edge lies inside one edge of its larger neighbour, and can take its
 * coefficients from there. */
typedef struct {
    rfi_doubles marks[2]; /* coordinates of corners, which cuts snap to */
    rfi_doubles poles[2]; /* those of singular corners, which cuts crowd towards */
    bool unbounded;       /* cuts also crowd towards the origin, far from it */
} rfi_cut_rule;

rf_status rfi_cut_rule_build(rfi_arena *arena, const rfi_domain *domain, rfi_cut_rule *rule);

/* Cuts a leaf by the rule. */
rf_status rfi_grid_halve(rfi_arena *arena, rfi_grid *grid, const rfi_cut_rule *rule, int node,
                         int axis);

/* The size of a cell at a singular corner, relative to the ring of cells round it. A cut towards a
 * pole takes off this share. */
static const double RFI_RING_RATIO = 0.3;

/* A cell is at a corner within RFI_TOUCHING of its own size, and slender from this ratio of its
 * sides. */
static const double RFI_TOUCHING = 1e-6, RFI_SLENDER_CELL = 2.5;

/* A corner's cell is cut both ways unless it is slender. Cut one way at a time, each ring's
 * vertices would hang on the ring before, and every cell depend on all the rings outside. */
static inline bool rfi_is_quartered(box2 box, vec2 corner)
{
    return box_distance(box, corner) < RFI_TOUCHING * box_extent(box) &&
           box_extent(box) < RFI_SLENDER_CELL * box_breadth(box);
}

/* The wall that starts at the most singular corner in the box, or -1 if there is no corner. */
int rfi_worst_corner(const rfi_domain *domain, box2 box);

/* The usual cell size per unit of distance from a feature. */
#define RFI_GROWTH 2.5

typedef struct {
    int degree;
    double resolution, growth;
    int corner_layers;
    /* Corners have rings of three cells at any resolution, whose degree falls inwards. */
    bool hp;
    bool follows_data; /* of the walls, where they have narrow features or layers */
} rfi_grading;

/* The first grid, read off the geometry. */
rf_status rfi_grid_from_geometry(rfi_arena *arena, const rfi_domain *domain,
                                 const rfi_cut_rule *rule, rfi_grading grading, rfi_grid *grid);

#endif
