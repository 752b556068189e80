#include "io/triangles.h"

/* Edges leave each node to the right, upwards and along the diagonal between. */
enum { EDGES = 3, BISECTIONS = 30 };

/* Half the gap that is left along a well's cut, as a share of the grid's size: far over rounding.
 */
static const double CUT_GAP = 1e-9;

typedef struct {
    rfi_arena *arena;
    const rf_solution *solution;
    const rfi_grid_values *grid;
    rfi_triangles *mesh;
    int *point_of_node;   /* -1 outside the fluid */
    int *point_of_edge;   /* 0 until the edge is cut; the grid's own points come first */
    RFI_LIST(vec2) outer; /* for each cut, a point of its edge that is outside the fluid */
} covering;

/* Any field is NaN just where there is no fluid. */
static rf_status probe(const covering *work, size_t count, const double *x, const double *y,
                       double *values)
{
    return rf_solution_evaluate(work->solution, rfi_level_field(work->solution), count, x, y,
                                values);
}

static rf_status add_point(covering *work, vec2 point, int *index)
{
    *index = (int)work->mesh->x.count;
    RFI_PUSH(work->arena, work->mesh->x, point.x);
    RFI_PUSH(work->arena, work->mesh->y, point.y);
    return RF_OK;
}

static rf_status add_nodes(covering *work)
{
    const size_t count = work->grid->columns * work->grid->rows;
    double *x, *y, *values;
    RFI_TRY(rfi_grid_points(work->arena, work->grid, &x, &y, &values));
    RFI_NEW_RAW(work->arena, work->point_of_node, count);
    RFI_NEW(work->arena, work->point_of_edge, EDGES * count);

    RFI_TRY(probe(work, count, x, y, values));
    for (size_t i = 0; i < count; i++) {
        work->point_of_node[i] = -1;
        if (!isnan(values[i]))
            RFI_TRY(add_point(work, (vec2){x[i], y[i]}, &work->point_of_node[i]));
    }
    return RF_OK;
}

/* The cut starts at the edge's inner end, and is moved to the boundary later. */
static rf_status cut_edge(covering *work, size_t a, size_t b, int *point)
{
    const size_t first = a < b ? a : b, stride = a + b - 2 * first;
    const size_t inner = work->point_of_node[a] >= 0 ? a : b;
    int *cut =
        &work->point_of_edge[EDGES * first + (stride == 1 ? 0 : stride - work->grid->columns + 1)];
    if (!*cut) {
        RFI_TRY(add_point(work, rfi_grid_point(work->grid, inner), cut));
        RFI_PUSH(work->arena, work->outer, rfi_grid_point(work->grid, a + b - inner));
    }
    *point = *cut;
    return RF_OK;
}

static rf_status add_triangle(covering *work, const size_t nodes[3])
{
    int polygon[6], count = 0;
    for (int k = 0; k < 3; k++) {
        const size_t from = nodes[k], to = nodes[(k + 1) % 3];
        if (work->point_of_node[from] >= 0)
            polygon[count++] = work->point_of_node[from];
        if ((work->point_of_node[from] >= 0) != (work->point_of_node[to] >= 0))
            RFI_TRY(cut_edge(work, from, to, &polygon[count++]));
    }
    for (int k = 2; k < count; k++) {
        RFI_PUSH(work->arena, work->mesh->corners, polygon[0]);
        RFI_PUSH(work->arena, work->mesh->corners, polygon[k - 1]);
        RFI_PUSH(work->arena, work->mesh->corners, polygon[k]);
    }
    return RF_OK;
}

static rf_status move_cuts_to_boundary(covering *work)
{
    const size_t count = work->outer.count, first = work->mesh->x.count - count;
    double *x, *inner_x = work->mesh->x.items + first, *inner_y = work->mesh->y.items + first;
    RFI_NEW_RAW(work->arena, x, 3 * count);
    double *y = x + count, *values = y + count;
    for (int step = 0; step < BISECTIONS; step++) {
        for (size_t i = 0; i < count; i++) {
            x[i] = (inner_x[i] + work->outer.items[i].x) / 2;
            y[i] = (inner_y[i] + work->outer.items[i].y) / 2;
        }
        RFI_TRY(probe(work, count, x, y, values));
        for (size_t i = 0; i < count; i++) {
            *(isnan(values[i]) ? &work->outer.items[i].x : &inner_x[i]) = x[i];
            *(isnan(values[i]) ? &work->outer.items[i].y : &inner_y[i]) = y[i];
        }
    }
    return RF_OK;
}

/* Appends the part of a triangle on one side of the line at `level`. A new corner on a chord of the
 * boundary may be outside the fluid, and is left out. */
static rf_status add_side(covering *work, const int corners[3], double level, double side,
                          rfi_ints *kept)
{
    int polygon[4], count = 0;
    for (int k = 0; k < 3; k++) {
        const int a = corners[k], b = corners[(k + 1) % 3];
        const vec2 from = {work->mesh->x.items[a], work->mesh->y.items[a]},
                   to = {work->mesh->x.items[b], work->mesh->y.items[b]};
        if (side * (from.y - level) >= 0)
            polygon[count++] = a;
        if ((side * (from.y - level) >= 0) == (side * (to.y - level) >= 0))
            continue;
        const vec2 point = {from.x + (level - from.y) / (to.y - from.y) * (to.x - from.x), level};
        double value;
        RFI_TRY(probe(work, 1, &point.x, &point.y, &value));
        if (!isnan(value))
            RFI_TRY(add_point(work, point, &polygon[count++]));
    }
    for (int k = 0; k < 3 * (count - 2); k++)
        RFI_PUSH(work->arena, *kept, polygon[k % 3 ? k / 3 + k % 3 : 0]);
    return RF_OK;
}

/* psi jumps behind a well, so no triangle may span that ray. */
static rf_status part_at_cut(covering *work, vec2 well)
{
    const double gap = CUT_GAP * box_extent(work->grid->box);
    const rfi_triangles *mesh = work->mesh;
    const size_t count = mesh->corners.count;
    rfi_ints parts = {0};
    size_t kept = 0;
    for (const int *corners = mesh->corners.items; corners < mesh->corners.items + count;
         corners += 3) {
        box2 box = box_empty();
        for (int k = 0; k < 3; k++)
            box = box_with(box, (vec2){mesh->x.items[corners[k]], mesh->y.items[corners[k]]});
        const bool spans =
            box.low.x < well.x && box.low.y < well.y + gap && box.high.y > well.y - gap;
        for (int side = -1; side <= 1 && spans; side += 2)
            RFI_TRY(add_side(work, corners, well.y + side * gap, side, &parts));
        for (int k = 0; k < 3 && !spans; k++)
            mesh->corners.items[kept++] = corners[k];
    }
    work->mesh->corners.count = kept;
    RFI_FOR_EACH (corner, parts)
        RFI_PUSH(work->arena, work->mesh->corners, *corner);
    return RF_OK;
}

rf_status rfi_triangles_cover(rfi_arena *arena, const rf_solution *solution,
                              const rfi_grid_values *grid, rfi_triangles *mesh)
{
    covering work = {arena, solution, grid, mesh};
    *mesh = (rfi_triangles){0};
    RFI_TRY(add_nodes(&work));
    for (size_t row = 0; row + 1 < grid->rows; row++)
        for (size_t column = 0; column + 1 < grid->columns; column++) {
            const size_t node = row * grid->columns + column, above = node + grid->columns;
            RFI_TRY(add_triangle(&work, (size_t[]){node, node + 1, above + 1}));
            RFI_TRY(add_triangle(&work, (size_t[]){node, above + 1, above}));
        }
    RFI_REQUIRE(arena->context, mesh->corners.count,
                "no point of the grid is in the fluid; move the box, or ask for more points");
    RFI_TRY(move_cuts_to_boundary(&work));
    RFI_FOR_EACH (well, solution->domain->wells)
        RFI_TRY(part_at_cut(&work, rfi_to_user(solution->domain, well->center)));
    return RF_OK;
}
