#include "potential/mesh.h"

#include "problem/trailing_edge.h"

/* Panels shrink down to this share of their coordinates, where rounding would blur their nodes. */
static const double SHORTEST = 1e-11;

/* A panel must turn by less than the first figure, in radians, and be shorter than the second times
 * its distance from another body or from a sharp corner. */
static const double MOST_TURNING = 1.0, MOST_REACH = 3;

/* Of the power r^power at a corner. Above the first it needs no short panels. Up to the second the
 * corner is sharp, and shortens the panels of other walls too. */
static const double SMOOTH_POWER = 1.5, SHARP_POWER = 0.9;

/* In a wall's scale. A corner counts as this much farther off than it is, so that walls which touch
 * it are not split without end. */
static const double CORNER_SIZE = 0.02;

/* The terms of a panel's shape and data that the lower order misses must be under the first share
 * of its length and the second of the error allowed, unless they are rounding. */
static const double LOOSEST_TAIL = 1e-3, TAIL_SHARE = 0.01, TAIL_ROUNDING = 1e-13;

/* A curve through points is only piecewise smooth, so a joint within this share of a panel from its
 * middle is the better place to split it. */
static const double JOINT_REACH = 0.3;

typedef struct {
    const rfi_domain *domain;
    rfi_resolution resolution;
    rfi_bem_weights weights;
    double *corner_lengths; /* allowed at the start of each wall */
    bool marked;            /* the next panel must be split */
    rfi_bem_panels result;
} refinement;

/* The potential goes as r^power, and the nearer that is to a whole number, the less of it a
 * polynomial misses. Gauss nodes crowd towards a panel's ends as the square of their number. */
static double corner_length(const rfi_domain *domain, rfi_resolution resolution, int index)
{
    const rfi_wall *wall = &domain->walls[index];
    if (!wall->has_corner)
        return INFINITY;
    const double power = wall->trace->exponent, strength = fabs(power - round(power));
    const double side = lesser(rfi_curve_rough_length(&domain->arcs[index].curve),
                               rfi_curve_rough_length(&domain->arcs[wall->previous].curve));
    const double share = strength * sqrt(lesser(1, side / rfi_wall_scale(domain, index)));
    /* The Kutta condition reads the flow at a blunt base, so an error there is not squared. */
    const bool at_base = wall->loop > 0 && domain->circulations[wall->loop - 1].kutta &&
                         side < RFI_WIDEST_BASE * rfi_wall_scale(domain, index);
    const double allowed = at_base ? lesser(resolution.energy, resolution.base) : resolution.energy;
    return power > SMOOTH_POWER || share < allowed
               ? INFINITY
               : side * square(resolution.order) * pow(allowed / share, 1 / power);
}

static double tail(const refinement *work, const double *values)
{
    double terms[RFI_MAX_SHEET_ORDER], sum = 0;
    rfi_bem_analyse(&work->weights, values, RFI_MAX_SHEET_ORDER, terms);
    for (int k = work->resolution.order; k < RFI_MAX_SHEET_ORDER; k++)
        sum += fabs(terms[k]);
    return sum;
}

void rfi_sample_wall_stream(const rfi_domain *domain, const rfi_bem_panel *panel, double *psi)
{
    const double *s = domain->object.context->gauss.rule[RFI_BEM_FAR_POINTS].node;
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
        psi[i] = rfi_wall_datum(domain, panel->cut.wall, rfi_bem_parameter(panel, s[i]));
}

static bool follows_wall(const refinement *work, const rfi_bem_panel *panel)
{
    const rfi_domain *domain = work->domain;
    const int wall = panel->cut.wall;
    double psi[RFI_BEM_FAR_POINTS] = {0}, turning = 0;
    if (domain->walls[wall].trace->kind == RFI_DATA_PROFILE)
        rfi_sample_wall_stream(domain, panel, psi);
    const double *s = domain->object.context->gauss.rule[RFI_MAX_SHEET_ORDER].node;
    for (int i = 1; i < RFI_MAX_SHEET_ORDER && panel->degree > 1; i++)
        turning += fabs(vec_angle(rfi_bem_normal(panel, s[i - 1]), rfi_bem_normal(panel, s[i])));
    const double allowed =
        TAIL_ROUNDING + lesser(LOOSEST_TAIL * panel->length,
                               TAIL_SHARE * work->resolution.energy * rfi_wall_scale(domain, wall));
    return turning < MOST_TURNING && rfi_bem_is_even(domain, panel->cut) &&
           tail(work, panel->x) + tail(work, panel->y) <= allowed &&
           tail(work, psi) <= allowed * domain->speed;
}

static bool clears_bodies(const rfi_domain *domain, const rfi_bem_panel *panel)
{
    box2 box = box_empty();
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
        box = box_with(box, rfi_bem_far_point(panel, i));
    for (int loop = 1; loop <= domain->body_count; loop++) {
        const box2 body = domain->loop_boxes[loop];
        if (loop != domain->walls[panel->cut.wall].loop &&
            panel->length >= MOST_REACH * (box_distance(box, box_center(body)) + box_extent(body)))
            return false;
    }
    return true;
}

/* The flow round a sharp corner is felt on other walls over about its distance from them. */
static bool clears_corners(const rfi_domain *domain, const rfi_bem_panel *panel)
{
    for (int index = 0; index < domain->wall_count; index++) {
        const rfi_wall *wall = &domain->walls[index];
        if (!wall->has_corner || wall->trace->exponent > SHARP_POWER || index == panel->cut.wall ||
            wall->previous == panel->cut.wall)
            continue;
        const double reach =
            panel->length / MOST_REACH - CORNER_SIZE * rfi_wall_scale(domain, index);
        for (int i = 0; i < RFI_BEM_FAR_POINTS && reach > 0; i++)
            if (vec_distance(domain->arcs[index].start, rfi_bem_far_point(panel, i)) < reach)
                return false;
    }
    return true;
}

static double middle_of(const rfi_curve *curve, rfi_bem_cut cut)
{
    const double middle = (cut.t0 + cut.t1) / 2;
    if (curve->kind != RFI_CURVE_SERIES)
        return middle;
    const rfi_series *series = curve->series;
    const double period = rfi_series_end(series) - rfi_series_start(series);
    double best = middle, nearest = JOINT_REACH * (cut.t1 - cut.t0);
    for (size_t i = 0; i < series->panels.count; i++) {
        double offset = (curve->reversed ? -1 : 1) * series->panels.items[i].t0 - middle;
        offset -= series->periodic ? period * round(offset / period) : 0;
        if (fabs(offset) < nearest) {
            nearest = fabs(offset);
            best = middle + offset;
        }
    }
    return best;
}

static rf_status judge(void *job, rfi_bem_panel *panel, double *split)
{
    refinement *work = job;
    const rfi_domain *domain = work->domain;
    const rfi_bem_cut cut = panel->cut;
    const rfi_curve *curve = &domain->arcs[cut.wall].curve;
    const double at_start = cut.t0 == curve->t0 ? work->corner_lengths[cut.wall] : INFINITY,
                 at_end = cut.t1 == curve->t1 ? work->corner_lengths[domain->walls[cut.wall].next]
                                              : INFINITY;
    const bool resolved = follows_wall(work, panel) && clears_bodies(domain, panel) &&
                          clears_corners(domain, panel),
               fine = !work->marked && resolved && panel->length <= lesser(at_start, at_end);
    work->marked = false;
    if (fine || panel->length < SHORTEST * greater(1, vec_length(panel->ends[0])) ||
        work->result.count > RFI_MAX_SHEET_UNKNOWNS)
        return RF_OK;
    if (!resolved || isfinite(at_start) == isfinite(at_end))
        *split = middle_of(curve, cut);
    else
        *split = rfi_bem_along(cut, isfinite(at_start) ? RFI_BEM_CORNER_SHARE
                                                       : 1 - RFI_BEM_CORNER_SHARE);
    return RF_OK;
}

rf_status rfi_refine_panels(rfi_arena *arena, const rfi_domain *domain, rfi_resolution resolution,
                            const bool *marks, rfi_bem_panels *panels)
{
    refinement work = {domain, resolution, rfi_bem_weigh_polynomials(arena->context)};
    const int first = domain->layout->extent == RFI_PLANE ? domain->loops->count : 0;
    RFI_NEW(arena, work.corner_lengths, (size_t)domain->wall_count);
    for (int wall = first; wall < domain->wall_count; wall++)
        work.corner_lengths[wall] = corner_length(domain, resolution, wall);
    for (int wall = first; wall < domain->wall_count && !panels->count; wall++) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        const rfi_bem_cut whole = {wall, 1, 0, curve->t0, curve->t1};
        RFI_TRY(rfi_bem_cover(arena, domain, whole, judge, &work, &work.result));
    }
    for (size_t i = 0; i < panels->count; i++) {
        work.marked = marks[i];
        RFI_TRY(rfi_bem_cover(arena, domain, panels->items[i].cut, judge, &work, &work.result));
    }
    *panels = work.result;
    return RF_OK;
}
