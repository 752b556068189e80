#include "potential/panels.h"

/* Panels shrink by this factor towards a corner, down to where rounding would blur their nodes. */
static const double GRADING = 0.25, SHORTEST = 1e-11;

/* In radians, and in distances from a body. */
static const double MOST_TURNING = 1.0, MOST_REACH = 3;

typedef struct {
    rfi_arena *arena;
    const rfi_domain *domain;
    rfi_resolution resolution;
    rfi_panel_rule rule;
    double *corner_lengths; /* allowed at the start of each wall */
    rfi_cuts result;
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
                         side < rfi_wall_scale(domain, index) / 4;
    const double allowed = at_base ? lesser(resolution.energy, resolution.base) : resolution.energy;
    return power > 1.5 || share < allowed
               ? INFINITY
               : side * square(resolution.order) * pow(allowed / share, 1 / power);
}

static double tail(const refinement *work, const double *values)
{
    double sum = 0;
    for (int k = work->resolution.order; k < RFI_PANEL_NODES; k++)
        sum += fabs(rfi_panel_apply(&work->rule, work->rule.legendre[k], values));
    return sum;
}

typedef struct {
    double length;
    bool resolved;
} survey;

/* The flow round a sharp corner is felt on other walls over about its distance from them. */
static bool clears_corners(const rfi_domain *domain, int own, const double *x, const double *y,
                           double length)
{
    for (int index = 0; index < domain->wall_count; index++) {
        const rfi_wall *wall = &domain->walls[index];
        if (!wall->has_corner || wall->trace->exponent > 0.9 || index == own ||
            wall->previous == own)
            continue;
        const double reach = length / MOST_REACH - 0.02 * rfi_wall_scale(domain, index);
        for (int i = 0; i < RFI_PANEL_NODES && reach > 0; i++)
            if (vec_distance(domain->arcs[index].start, (vec2){x[i], y[i]}) < reach)
                return false;
    }
    return true;
}

static survey survey_panel(const refinement *work, rfi_cut cut)
{
    const rfi_domain *domain = work->domain;
    const rfi_wall *wall = &domain->walls[cut.wall];
    double x[RFI_PANEL_NODES], y[RFI_PANEL_NODES], psi[RFI_PANEL_NODES], length = 0, turning = 0;
    vec2 last = {0, 0};
    box2 box = box_empty();
    for (int i = 0; i < RFI_PANEL_NODES; i++) {
        const double t = cut.t0 + work->rule.node[i] * (cut.t1 - cut.t0);
        vec2 p[2];
        rfi_curve_evaluate(&domain->arcs[cut.wall].curve, t, 1, p);
        x[i] = p[0].x;
        y[i] = p[0].y;
        psi[i] = wall->trace->kind == RFI_DATA_PROFILE ? rfi_wall_stream(domain, cut.wall, t) : 0;
        length += work->rule.weight[i] * vec_length(p[1]) * (cut.t1 - cut.t0);
        turning += i ? fabs(vec_angle(last, p[1])) : 0;
        last = p[1];
        box = box_with(box, p[0]);
    }
    const double allowed = 1e-13 + lesser(1e-3 * length, 0.01 * work->resolution.energy *
                                                             rfi_wall_scale(domain, cut.wall));
    bool resolved = turning < MOST_TURNING && tail(work, x) + tail(work, y) <= allowed &&
                    tail(work, psi) <= allowed * domain->speed;
    for (int loop = 1; loop <= domain->body_count && resolved; loop++) {
        const box2 body = domain->loop_boxes[loop];
        resolved = loop == wall->loop ||
                   length < MOST_REACH * (box_distance(box, box_center(body)) + box_extent(body));
    }
    return (survey){length, resolved && clears_corners(domain, cut.wall, x, y, length)};
}

/* A curve through points is only piecewise smooth, so a joint near the middle is the better cut. */
static double middle_of(const rfi_curve *curve, rfi_cut cut)
{
    const double middle = (cut.t0 + cut.t1) / 2;
    if (curve->kind != RFI_CURVE_SERIES)
        return middle;
    const rfi_series *series = curve->series;
    const double period = rfi_series_end(series) - rfi_series_start(series);
    double best = middle, nearest = 0.3 * (cut.t1 - cut.t0);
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

static rf_status add_panel(refinement *work, rfi_cut cut)
{
    const rfi_wall *wall = &work->domain->walls[cut.wall];
    const rfi_curve *curve = &work->domain->arcs[cut.wall].curve;
    const survey seen = survey_panel(work, cut);
    const double at_start = cut.t0 == curve->t0 ? work->corner_lengths[cut.wall] : INFINITY,
                 at_end = cut.t1 == curve->t1 ? work->corner_lengths[wall->next] : INFINITY;
    const bool fine = !cut.marked && seen.resolved && seen.length <= lesser(at_start, at_end);
    cut.marked = false;
    if (fine || seen.length < SHORTEST * greater(1, vec_length(rfi_curve_point(curve, cut.t0))) ||
        work->result.count > RFI_MAX_SHEET_UNKNOWNS) {
        RFI_PUSH(work->arena, work->result, cut);
        return RF_OK;
    }
    const double at = !seen.resolved || isfinite(at_start) == isfinite(at_end)
                          ? middle_of(curve, cut)
                      : isfinite(at_start) ? cut.t0 + GRADING * (cut.t1 - cut.t0)
                                           : cut.t1 - GRADING * (cut.t1 - cut.t0);
    RFI_TRY(add_panel(work, (rfi_cut){cut.wall, cut.t0, at}));
    return add_panel(work, (rfi_cut){cut.wall, at, cut.t1});
}

rf_status rfi_refine_panels(rfi_arena *arena, const rfi_domain *domain, rfi_resolution resolution,
                            rfi_cuts *cuts)
{
    refinement work = {.arena = arena, .domain = domain, .resolution = resolution};
    const int first = domain->layout->extent == RFI_PLANE ? domain->loops->count : 0;
    const bool fresh = !cuts->count;
    rfi_panel_rule_init(arena->context, RFI_PANEL_NODES, &work.rule);
    RFI_NEW(arena, work.corner_lengths, (size_t)domain->wall_count);
    for (int wall = first; wall < domain->wall_count; wall++) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        work.corner_lengths[wall] = corner_length(domain, resolution, wall);
        if (fresh)
            RFI_PUSH(arena, *cuts, (rfi_cut){wall, curve->t0, curve->t1});
    }
    for (size_t i = 0; i < cuts->count; i++)
        RFI_TRY(add_panel(&work, cuts->items[i]));
    *cuts = work.result;
    return RF_OK;
}
