/* Integrals over the region, tile by tile. With a function chi that is 1 near some walls and 0 near
 * the other walls with given values, Green's formula and the balance of momentum give
 *
 *     flux = integral of grad u . grad chi - f chi, less that of chi du/dn along natural walls,
 *     force = integral of (p I + density v v) grad chi. */
#include "fd/fd.h"
#include "quadrature/patch.h"

/* A box of up to ORDER spacings has ORDER Gauss points each way. A collar is two or three tiles
 * wide, so with TILES_A_FEATURE in the narrowest gap it stays clear of the other walls. */
enum { ORDER = 8, POINTS = ORDER * ORDER, TILES_A_FEATURE = 5 };

/* The vertices that a collar needs each way besides those over its walls' box. */
enum { COLLAR_MARGINS = 7 };

/* How far the tiles start before a box, in tiles: for a collar, and for the one tile, of WHOLE_SIDE
 * times its size, that covers a region. Odd offsets keep the sides of tiles off walls, which two
 * tiles would then share. */
static const vec2 COLLAR_OFFSET = {2.381966, 2.414214}, WHOLE_OFFSET = {0.0381966, 0.0414214};
static const double WHOLE_SIDE = 1.1;

typedef struct {
    rfi_reader *reader;
    box2 tile;
    double chi[4]; /* at the tile's corners, row by row */
    rfi_totals *totals;
} tiling;

static rfi_graded chi_at(const tiling *work, vec2 point)
{
    const double side = box_size(work->tile).x, *c = work->chi;
    const vec2 at = vec_scale(1 / side, vec_sub(point, work->tile.low));
    const double twist = c[0] - c[1] - c[2] + c[3];
    const vec2 rise = {c[1] - c[0] + twist * at.y, c[2] - c[0] + twist * at.x};
    return (rfi_graded){c[0] + (c[1] - c[0]) * at.x + rise.y * at.y, vec_scale(1 / side, rise)};
}

static void add_point(const tiling *work, vec2 point, double weight, rfi_graded u, double source)
{
    const rfi_domain *domain = work->reader->fd->base.domain;
    const rfi_graded chi = chi_at(work, point);
    const vec2 velocity = vec_scale(-1, vec_left(u.slope));
    const vec2 force =
        vec_along(vec_scale(weight * rfi_bernoulli(domain, vec_length(velocity)), chi.slope),
                  weight * domain->inertia * vec_dot(velocity, chi.slope), velocity);
    rfi_totals *totals = work->totals;
    totals->area += weight;
    totals->value += weight * u.value;
    totals->source += weight * source;
    totals->source_size += weight * fabs(source);
    totals->flux += weight * (vec_dot(u.slope, chi.slope) - source * chi.value);
    rfi_add_force(&totals->load, point, force);
}

static rf_status add_trapezoid(const tiling *work, const rfi_trapezoid *part)
{
    const rfi_fd *fd = work->reader->fd;
    const rfi_patch patch = {part, RFI_PATCH_PLAIN, {0, 0}, {1, 1}, {{0, 0}, {1, 1}}};
    double x[POINTS], y[POINTS], weights[POINTS], sources[POINTS] = {0};
    vec2 points[POINTS];
    rfi_patch_points(&patch, &fd->base.object.context->gauss, (int[]){ORDER, ORDER}, x, y, weights);
    for (int i = 0; i < POINTS; i++)
        points[i] = (vec2){x[i], y[i]};
    if (fd->sources)
        RFI_TRY(rfi_sample_coefficient(fd->base.domain, RFI_SOURCE, POINTS, points, sources));
    for (int i = 0; i < POINTS; i++) {
        rfi_graded u;
        RFI_TRY(rfi_read(work->reader, points[i], &u));
        if (!isnan(u.value))
            add_point(work, points[i], weights[i], u, fd->source + sources[i]);
    }
    return RF_OK;
}

static rf_status add_natural_span(const tiling *work, const rfi_span *span)
{
    const rfi_fd *fd = work->reader->fd;
    const rfi_domain *domain = fd->base.domain;
    const double transfer = domain->walls[span->arc].trace->transfer;
    RFI_SCRATCH(scratch, fd->base.object.context);
    rfi_curve_nodes nodes = {0};
    RFI_TRY(
        rfi_fd_curve_rule(scratch, fd, rfi_curve_part(*span->curve, span->t0, span->t1), &nodes));
    RFI_FOR_EACH (node, nodes) {
        rfi_graded u = {0};
        if (transfer > 0)
            RFI_TRY(rfi_read(work->reader, node->point, &u));
        work->totals->flux -= vec_length(node->step) * chi_at(work, node->point).value *
                              (rfi_wall_datum(domain, span->arc, node->t) - transfer * u.value);
    }
    return RF_OK;
}

/* In boxes small enough for the rule to be as fine as the grid. */
static rf_status add_tile(const tiling *work, bool with_area)
{
    const rfi_domain *domain = work->reader->fd->base.domain;
    const int boxes = (int)ceil(box_size(work->tile).x / (ORDER * work->reader->fd->spacing));
    const double side = box_size(work->tile).x / boxes;
    for (int k = 0; k < boxes * boxes && with_area; k++) {
        const int row = k / boxes;
        const vec2 low = vec_along(work->tile.low, side, (vec2){k % boxes, row});
        RFI_SCRATCH(scratch, domain->object.context);
        rfi_trapezoids parts = {0};
        RFI_TRY(rfi_poll(scratch->context));
        RFI_TRY(rfi_cut_box(scratch, &domain->region, (box2){low, {low.x + side, low.y + side}},
                            &parts));
        RFI_FOR_EACH (part, parts)
            RFI_TRY(add_trapezoid(work, part));
    }
    RFI_FOR_EACH_MEETING (i, &domain->region.tree, work->tile) {
        rfi_span span = domain->region.spans.items[i];
        if (rfi_is_natural(domain, span.arc) && rfi_span_clip(&span, work->tile))
            RFI_TRY(add_natural_span(work, &span));
    }
    return RF_OK;
}

rf_status rfi_fd_integrate(const rfi_fd *fd, rfi_totals *totals)
{
    *totals = (rfi_totals){0};
    RFI_READER(reader, fd, SIZE_MAX);
    const box2 box = fd->base.domain->region.box;
    const double side = WHOLE_SIDE * box_extent(box);
    const vec2 low = vec_along(box.low, -side, WHOLE_OFFSET);
    tiling work = {reader, {low, {low.x + side, low.y + side}}, {0}, totals};
    return add_tile(&work, true);
}

rf_status rfi_fd_collar(const rfi_fd *fd, const bool *marks, rfi_totals *totals)
{
    *totals = (rfi_totals){0};
    RFI_READER(reader, fd, SIZE_MAX);
    RFI_SCRATCH(scratch, fd->base.object.context);
    const rfi_domain *domain = fd->base.domain;
    const double side = fd->feature / TILES_A_FEATURE;
    box2 box = box_empty();
    RFI_FOR_EACH (span, domain->region.spans)
        if (marks[span->arc])
            box = box_join(box, rfi_span_box(span));
    const vec2 origin = vec_along(box.low, -side, COLLAR_OFFSET);
    const size_t columns = (size_t)(box_size(box).x / side) + COLLAR_MARGINS,
                 rows = (size_t)(box_size(box).y / side) + COLLAR_MARGINS;
    bool *near; /* the last two rows of vertices */
    RFI_NEW(scratch, near, 2 * columns);
    for (size_t j = 0; j < rows; j++) {
        bool *above = near + j % 2 * columns, *below = near + (j + 1) % 2 * columns;
        for (size_t i = 0; i < columns; i++) {
            const vec2 high = vec_along(origin, side, (vec2){(double)i, (double)j});
            /* chi is 1 at the vertices that are within two tiles of a marked wall. */
            above[i] = rfi_region_arcs_cut(&domain->region, marks, box_around(high, 2 * side));
            if (i == 0)
                continue;
            const box2 tile = {{high.x - side, high.y - side}, high};
            const tiling work = {
                reader, tile, {below[i - 1], below[i], above[i - 1], above[i]}, totals};
            const int ones = below[i - 1] + below[i] + above[i - 1] + above[i];
            if (ones)
                RFI_TRY(add_tile(&work, ones < 4 || fd->sources || fd->source != 0));
        }
    }
    return RF_OK;
}
