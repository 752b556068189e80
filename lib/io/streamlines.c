#include "io/streamlines.h"

#include <rflow/paths.h>

/* Past these counts, more lines would hide the flow rather than show it. */
enum { EVEN_LEVELS = 24, MAX_WALL_LEVELS = 12, MAX_EDDIES = 64 };

/* An eddy gets EDDY_RINGS rings. Each attempt that closes none is SHALLOWER in psi, which quarters
 * their size. */
enum { LEAST_NODES = 64, EDDY_RINGS = 3, EDDY_ATTEMPTS = 6, SHALLOWER = 16 };

/* The last ring stays this share of their spacing inside the eddy's edge. */
static const double RING_MARGIN = 0.2;

typedef struct {
    rfi_arena *arena;
    const rf_solution *solution;
    rfi_grid_values grid;
    double low, high;
    rfi_doubles even_levels, wall_levels;
    rfi_streamlines *lines;
} tracing;

static rf_status sample_grid(tracing *work, box2 view, double spacing)
{
    rfi_grid_values *grid = &work->grid;
    grid->box = view;
    grid->columns = (size_t)greater(LEAST_NODES, box_size(view).x / spacing + 1);
    grid->rows = (size_t)greater(LEAST_NODES, box_size(view).y / spacing + 1);
    const size_t count = grid->columns * grid->rows;
    double *x, *y, *psi;
    RFI_TRY(rfi_grid_points(work->arena, grid, &x, &y, &psi));
    RFI_TRY(
        rf_solution_evaluate(work->solution, rfi_level_field(work->solution), count, x, y, psi));
    grid->values = psi;
    for (size_t i = 0; i < count; i++) {
        work->low = fmin(work->low, psi[i]);
        work->high = fmax(work->high, psi[i]);
    }
    return RF_OK;
}

static double distance_to_nearest(const rfi_doubles *levels, double level)
{
    double least = INFINITY;
    for (size_t i = 0; i < levels->count; i++)
        least = lesser(least, fabs(levels->items[i] - level));
    return least;
}

static rf_status trace_dividing(tracing *work)
{
    const rfi_domain *domain = work->solution->domain;
    for (int i = 0; i < domain->wall_count; i++) {
        if (!rfi_is_streamline(&domain->walls[i]))
            continue;
        const rfi_curve *curve = &domain->arcs[i].curve;
        const vec2 point = rfi_to_user(domain, rfi_curve_point_at(curve, 0.5));
        double psi;
        RFI_TRY(rf_solution_evaluate(work->solution, RF_FIELD_STREAM, 1, &point.x, &point.y, &psi));
        if (isfinite(psi) &&
            distance_to_nearest(&work->wall_levels, psi) > RFI_TIE * (work->high - work->low))
            RFI_PUSH(work->arena, work->wall_levels, psi);
    }
    for (size_t i = 0; i < work->wall_levels.count && work->wall_levels.count <= MAX_WALL_LEVELS;
         i++)
        RFI_TRY(rfi_contour(work->arena, &work->grid, work->wall_levels.items[i],
                            &work->lines->dividing));
    return RF_OK;
}

static rf_status trace_even(tracing *work)
{
    for (int k = 0; k < EVEN_LEVELS; k++) {
        const double level = work->low + (k + 0.5) / EVEN_LEVELS * (work->high - work->low);
        RFI_PUSH(work->arena, work->even_levels, level);
        RFI_TRY(rfi_contour(work->arena, &work->grid, level, &work->lines->even));
    }
    return RF_OK;
}

static bool encircles(const rfi_polyline *line, vec2 centre)
{
    double turn = 0;
    for (size_t i = 1; i < line->points.count && line->closed; i++)
        turn += vec_angle(vec_sub(line->points.items[i - 1], centre),
                          vec_sub(line->points.items[i], centre));
    return fabs(turn) > M_PI;
}

static rf_status trace_ring(tracing *work, vec2 centre, double level)
{
    RFI_SCRATCH(scratch, work->arena->context);
    rfi_polylines found = {0};
    RFI_TRY(rfi_contour(scratch, &work->grid, level, &found));
    RFI_FOR_EACH (ring, found) {
        if (!encircles(ring, centre))
            continue;
        RFI_COPY(work->arena, ring->points.items, ring->points.items, ring->points.count);
        ring->points.capacity = ring->points.count;
        RFI_PUSH(work->arena, work->lines->eddies, *ring);
    }
    return RF_OK;
}

/* How far psi goes from an extremum, in the direction `sign`, to the first of the levels. */
static double depth_to(const rfi_doubles *levels, double psi, double sign)
{
    double depth = INFINITY;
    RFI_FOR_EACH (each, *levels)
        if (sign * (*each - psi) > 0)
            depth = lesser(depth, sign * (*each - psi));
    return depth;
}

/* An eddy ends at the value of a wall, or sooner at a saddle: then no ring closes, and shallower
 * ones are tried. psi is quadratic at the centre, so squared fractions space the rings evenly. */
static rf_status trace_eddy(tracing *work, vec2 centre, double psi, double vorticity)
{
    const double sign = vorticity > 0 ? -1 : 1, to_even = depth_to(&work->even_levels, psi, sign);
    double depth = lesser(depth_to(&work->wall_levels, psi, sign), to_even);
    for (size_t i = 0; i < work->lines->even.count && depth == to_even; i++)
        if (encircles(&work->lines->even.items[i], centre))
            return RF_OK;
    const size_t before = work->lines->eddies.count;
    for (int attempt = 0; attempt < EDDY_ATTEMPTS && work->lines->eddies.count == before;
         attempt++) {
        for (int ring = 1; ring <= EDDY_RINGS; ring++)
            RFI_TRY(trace_ring(work, centre,
                               psi + sign * depth * square(ring / (EDDY_RINGS + RING_MARGIN))));
        depth /= SHALLOWER;
    }
    return RF_OK;
}

static rf_status trace_eddies(tracing *work)
{
    double x[MAX_EDDIES], y[MAX_EDDIES], psi[MAX_EDDIES], vorticity[MAX_EDDIES];
    size_t count;
    RFI_TRY(rf_solution_vortices(work->solution, MAX_EDDIES, x, y, psi, &count));
    count = count < MAX_EDDIES ? count : MAX_EDDIES;
    RFI_TRY(rf_solution_evaluate(work->solution, RF_FIELD_VORTICITY, count, x, y, vorticity));
    for (size_t i = 0; i < count; i++)
        RFI_TRY(trace_eddy(work, (vec2){x[i], y[i]}, psi[i], vorticity[i]));
    return RF_OK;
}

/* In steps of the grid's spacing, as a contour has them. */
static rf_status add_path(rfi_arena *arena, const rf_paths *paths, size_t index, double spacing,
                          rfi_streamlines *lines)
{
    size_t count;
    rf_path_end end;
    double *x;
    RFI_TRY(rf_paths_describe(paths, index, &count, &end));
    RFI_NEW_RAW(arena, x, 2 * count);
    RFI_TRY(rf_paths_points(paths, index, x, x + count, NULL));
    rfi_polyline line = {.closed = end == RF_PATH_END_CLOSED};
    for (size_t i = 1; i < count; i++) {
        const vec2 from = {x[i - 1], x[count + i - 1]},
                   step = vec_sub((vec2){x[i], x[count + i]}, from);
        const int parts = (int)ceil(vec_length(step) / spacing);
        for (int k = 0; k < parts + (i + 1 == count) && parts; k++)
            RFI_PUSH(arena, line.points, vec_along(from, (double)k / parts, step));
    }
    if (line.points.count)
        RFI_PUSH(arena, *(line.closed ? &lines->eddies : &lines->even), line);
    return RF_OK;
}

static rf_status follow_particles(rfi_arena *arena, const rf_solution *solution, double spacing,
                                  rfi_streamlines *lines)
{
    RFI_OWNED rf_paths *paths = NULL;
    RFI_TRY(rf_solution_streamlines(solution, EVEN_LEVELS, &paths));
    for (size_t i = 0; i < rf_paths_count(paths); i++)
        RFI_TRY(add_path(arena, paths, i, spacing, lines));
    return RF_OK;
}

rf_status rfi_streamlines_trace(rfi_arena *arena, const rf_solution *solution, box2 view,
                                double spacing, rfi_streamlines *lines)
{
    tracing work = {arena, solution, .low = INFINITY, .high = -INFINITY, .lines = lines};
    *lines = (rfi_streamlines){0};
    if (solution->domain->wells.count) /* psi jumps */
        return follow_particles(arena, solution, spacing, lines);
    RFI_TRY(sample_grid(&work, view, spacing));
    if (!(work.high > work.low))
        return RF_OK;
    RFI_TRY(trace_even(&work));
    if (solution->domain->equation == RF_EQUATION_POISSON)
        return RF_OK;
    RFI_TRY(trace_dividing(&work));
    return trace_eddies(&work);
}
