#include "geometry/contour.h"

/* Grid edge 2 i runs right from node i, and 2 i + 1 runs up. A link of 0 is none; otherwise it is
 * one more than the edge where the curve goes next. */
typedef struct {
    const rfi_grid_values *grid;
    double level;
    uint32_t *link;
    bool *entered;
} marching;

vec2 rfi_grid_point(const rfi_grid_values *grid, size_t node)
{
    const size_t column = node % grid->columns, row = node / grid->columns;
    const double s = (double)column / (double)(grid->columns - 1),
                 t = (double)row / (double)(grid->rows - 1);
    return (vec2){(1 - s) * grid->box.low.x + s * grid->box.high.x,
                  (1 - t) * grid->box.low.y + t * grid->box.high.y};
}

rf_status rfi_grid_points(rfi_arena *arena, const rfi_grid_values *grid, double **x, double **y,
                          double **values)
{
    const size_t count = grid->columns * grid->rows;
    RFI_NEW_RAW(arena, *x, count);
    RFI_NEW_RAW(arena, *y, count);
    RFI_NEW_RAW(arena, *values, count);
    for (size_t i = 0; i < count; i++)
        vec_store(rfi_grid_point(grid, i), *x, *y, i);
    return RF_OK;
}

static void link_cell(const marching *march, size_t node)
{
    const size_t columns = march->grid->columns;
    const size_t corners[4] = {node, node + 1, node + columns + 1, node + columns};
    const size_t edges[4] = {2 * node, 2 * node + 3, 2 * (node + columns), 2 * node + 1};
    bool above[4];
    double sum = 0;
    for (int k = 0; k < 4; k++) {
        above[k] = march->grid->values[corners[k]] > march->level;
        sum += march->grid->values[corners[k]];
    }
    for (int k = 0; k < 4 && !isnan(sum); k++) {
        if (!above[k] || above[(k + 1) % 4])
            continue;
        /* At a saddle, the mean decides which corners are joined. */
        const int turn = sum / 4 > march->level ? 1 : 3;
        int out = (k + turn) % 4;
        while (above[out] || !above[(out + 1) % 4])
            out = (out + turn) % 4;
        march->link[edges[k]] = (uint32_t)edges[out] + 1;
        march->entered[edges[out]] = true;
    }
}

static vec2 crossing(const marching *march, size_t edge)
{
    const rfi_grid_values *grid = march->grid;
    const size_t from = edge / 2, to = from + (edge % 2 ? grid->columns : 1);
    const vec2 start = rfi_grid_point(grid, from), end = rfi_grid_point(grid, to);
    return vec_along(start,
                     (march->level - grid->values[from]) / (grid->values[to] - grid->values[from]),
                     vec_sub(end, start));
}

static rf_status follow(rfi_arena *arena, const marching *march, size_t edge, rfi_polylines *lines)
{
    rfi_polyline line = {.closed = march->entered[edge]};
    for (size_t next = edge + 1; next;) {
        edge = next - 1;
        RFI_PUSH(arena, line.points, crossing(march, edge));
        next = march->link[edge];
        march->link[edge] = 0;
    }
    RFI_PUSH(arena, *lines, line);
    return RF_OK;
}

rf_status rfi_contour(rfi_arena *arena, const rfi_grid_values *grid, double level,
                      rfi_polylines *lines)
{
    marching march = {.grid = grid, .level = level};
    RFI_SCRATCH(scratch, arena->context);
    const size_t edges = 2 * grid->columns * grid->rows;
    RFI_NEW(scratch, march.link, edges);
    RFI_NEW(scratch, march.entered, edges);
    for (size_t row = 0; row + 1 < grid->rows; row++)
        for (size_t column = 0; column + 1 < grid->columns; column++)
            link_cell(&march, row * grid->columns + column);
    for (int closed = 0; closed < 2; closed++)
        for (size_t edge = 0; edge < edges; edge++)
            if (march.link[edge] && march.entered[edge] == closed)
                RFI_TRY(follow(arena, &march, edge, lines));
    return RF_OK;
}
