/* The first mesh, from the geometry alone. */
#include "bem/channel.h"
#include "bem/mesh.h"

/* In radians. Two walls that meet at less form a cusp. */
static const double CUSP_ANGLE = 1e-3;

/* The share of the tolerance, in sizes of a loop, by which the panels may differ from its true
 * shape. However loose the tolerance, they fit to the second figure. */
static const double SHAPE_SHARE = 0.01, LOOSEST_FIT = 1e-6;

/* The longest panel: in distances from a feature, and in distances from a reflected wall. A graded
 * panel's far rule is coarser at its open end. */
static const double FEATURE_REACH = 3, PLAIN_WALL_REACH = 2, GRADED_WALL_REACH = 1;

/* A curved panel is a feature of the first share of its length. A gap is one if it is under the
 * second share; panels are searched for one if their middles are within the third share of their
 * two lengths, and its place is found to the last. */
static const double BEND_SIZE = 0.25, NARROW_GAP = 0.1, GAP_SEARCH = 0.6, GAP_PRECISION = 1e-4;

/* A side is mild if its two corners together turn by less than this, in radians. Its error is taken
 * as the second factor times that turn and its share of the body, and it is spared at most the
 * third number of digits. If it must still supply the fourth, its corners are graded in full. */
static const double MILD_TURN = 1, MILD_ERROR = 4, MOST_SPARED = 3, FULL_GRADING_DIGITS = 3;

/* A first order is a guess from the digits that a panel must supply; refinement mends it. */
static const double FIRST_ORDERS_PER_DIGIT = 1.5, SPARE_ORDERS = 3;

/* Nearer to a wall, a reflection takes too many terms to be worth a mesh. */
static const double LEAST_WALL_GAP = 0.005;

/* A disturbance in a channel loses this many digits in each width along it. */
static const double DIGITS_PER_WIDTH = 1.8;

/* A corner, a bend or a narrow gap, which shapes the force on the panels round it. */
typedef struct {
    vec2 point;
    double size;
    int wall; /* that it does not concern, or -1 */
} feature;

typedef struct {
    rfi_bem_mesh *mesh;
    double tolerance;
    size_t limit;
    RFI_LIST(feature) features;
} meshing;

static bool follows_wall(const meshing *job, const rfi_bem_panel *panel)
{
    const rfi_domain *domain = job->mesh->domain;
    return rfi_bem_is_even(domain, panel->cut) &&
           panel->misfit <= lesser(SHAPE_SHARE * job->tolerance, LOOSEST_FIT) *
                                rfi_wall_scale(domain, panel->cut.wall);
}

/* Two corners too close for the tolerance to tell apart, as at a hairline step, act as one. */
static bool is_own_corner(const meshing *job, int wall, const feature *near)
{
    const rfi_domain *domain = job->mesh->domain;
    return near->size == 0 &&
           lesser(vec_distance(near->point, domain->arcs[wall].start),
                  vec_distance(near->point, domain->arcs[wall].end)) <=
               greater(domain->slack, SHAPE_SHARE * job->tolerance * rfi_wall_scale(domain, wall));
}

static bool resolves_features(const meshing *job, const rfi_bem_panel *panel)
{
    RFI_FOR_EACH (near, job->features) {
        const double reach = vec_distance(near->point, panel->middle) + near->size;
        if (reach > panel->length || near->wall == panel->cut.wall ||
            is_own_corner(job, panel->cut.wall, near))
            continue;
        vec2 gap;
        rfi_bem_project(panel, &(rfi_bem_target){.anchor = near->point}, &gap);
        if (panel->length > FEATURE_REACH * (vec_length(gap) + near->size))
            return false;
    }
    return true;
}

/* The reflection is that of the far rule's point forces, which must be exact at the walls. */
static bool clears_walls(const meshing *job, const rfi_bem_panel *panel)
{
    return !job->mesh->reflected ||
           panel->length <= (panel->cut.power > 1 ? GRADED_WALL_REACH : PLAIN_WALL_REACH) *
                                rfi_bem_wall_gap(panel);
}

/* The digits that a side of a body need not supply because it is short and its corners turn little,
 * as on a polygon that stands for a curve. */
static double digits_spared(const rfi_domain *domain, int index)
{
    const rfi_wall *wall = &domain->walls[index];
    const rfi_arc *arc = &domain->arcs[index];
    if (!wall->loop || arc->curve.kind != RFI_CURVE_LINE || wall->trace->jumps ||
        domain->walls[wall->next].trace->jumps)
        return 0;
    const double turn = fabs(wall->angle - M_PI) + fabs(domain->walls[wall->next].angle - M_PI),
                 share = vec_distance(arc->start, arc->end) /
                         box_extent(domain->loop_boxes[wall->loop]);
    return turn < MILD_TURN ? clamp(-log10(MILD_ERROR * turn * share + 1e-300), 0, MOST_SPARED) : 0;
}

static int first_order(const meshing *job, const rfi_bem_panel *panel)
{
    const rfi_domain *domain = job->mesh->domain;
    double digits = -log10(job->tolerance) - digits_spared(domain, panel->cut.wall);
    if (rfi_is_plain_channel(domain))
        digits -= DIGITS_PER_WIDTH * greater(0, greater(domain->features.low.x - panel->middle.x,
                                                        panel->middle.x - domain->features.high.x) -
                                                    panel->length / 2);
    return (int)clamp(FIRST_ORDERS_PER_DIGIT * digits + SPARE_ORDERS, RFI_BEM_LEAST_ORDER,
                      RFI_BEM_MAX_ORDER);
}

static rf_status judge(void *argument, rfi_bem_panel *panel, double *split)
{
    const meshing *job = argument;
    const rfi_bem_mesh *mesh = job->mesh;
    if (mesh->panels.count * 2 * RFI_BEM_LEAST_ORDER > job->limit ||
        (mesh->reflected && rfi_bem_wall_gap(panel) < LEAST_WALL_GAP))
        return RF_ERROR_LIMIT;
    if (rfi_bem_can_cut(mesh->domain, panel) &&
        !(clears_walls(job, panel) && follows_wall(job, panel) && resolves_features(job, panel)))
        *split = rfi_bem_along(panel->cut, 0.5);
    else
        panel->cut.order = first_order(job, panel);
    return RF_OK;
}

/* Between plain walls the layer is the true traction, and dies out before the far corners. A bump
 * also stirs the fictitious fluid outside the channel, which does reach them. */
static bool starts_at_corner(const rfi_domain *domain, int index)
{
    const rfi_wall *wall = &domain->walls[index];
    return wall->has_corner && (wall->loop > 0 || !rfi_is_plain_channel(domain));
}

/* In a cusp, strong grading would put the nodes of the two walls within rounding of each other. The
 * force dies out in a cusp of fluid, and goes as r^(-1/2) on a cusp of solid. Weak grading also
 * suits the low orders at a mild corner. */
static int corner_power(const meshing *job, int wall)
{
    const rfi_domain *domain = job->mesh->domain;
    const double angle = domain->walls[wall].angle;
    if (!starts_at_corner(domain, wall) || angle < CUSP_ANGLE)
        return 1;
    const double spared = digits_spared(domain, wall);
    const bool mild = spared > 0 && -log10(job->tolerance) - spared < FULL_GRADING_DIGITS;
    return mild || angle > 2 * M_PI - CUSP_ANGLE ? 2 : RFI_BEM_CORNER_POWER;
}

bool rfi_bem_is_in_cusp(const rfi_domain *domain, rfi_bem_cut cut)
{
    const rfi_curve *curve = &domain->arcs[cut.wall].curve;
    const int corner = cut.t0 == curve->t0   ? cut.wall
                       : cut.t0 == curve->t1 ? domain->walls[cut.wall].next
                                             : -1;
    return corner >= 0 && starts_at_corner(domain, corner) &&
           domain->walls[corner].angle < CUSP_ANGLE;
}

static rf_status cover_walls(meshing *job)
{
    const rfi_domain *domain = job->mesh->domain;
    job->mesh->panels.count = 0;
    for (int wall = job->mesh->reflected ? domain->loops->count : 0; wall < domain->wall_count;
         wall++) {
        const rfi_curve *curve = &domain->arcs[wall].curve;
        const double ends[2] = {curve->t0, curve->t1};
        const int powers[2] = {corner_power(job, wall),
                               corner_power(job, domain->walls[wall].next)};
        for (int end = 0; end < 2; end++) {
            const rfi_bem_cut half = {wall, powers[end], 0, ends[end], rfi_curve_at(curve, 0.5)};
            RFI_TRY(rfi_bem_cover(&job->mesh->object.arena, domain, half, judge, job,
                                  &job->mesh->panels));
        }
    }
    return RF_OK;
}

static double gap_at(const rfi_bem_panel *panel, double s, const rfi_bem_panel *other)
{
    const rfi_bem_target point = rfi_bem_target_on(panel, s, 0);
    vec2 gap;
    rfi_bem_project(other, &point, &gap);
    return vec_length(gap);
}

/* The flow in a gap g beside a bend of radius R changes over a length sqrt(g R). */
static rf_status find_gaps(rfi_arena *scratch, meshing *job, const rfi_bem_panel *bend)
{
    const rfi_bem_mesh *mesh = job->mesh;
    RFI_FOR_EACH (other, mesh->panels) {
        if (rfi_bem_loop_of(mesh, other) == rfi_bem_loop_of(mesh, bend) ||
            vec_distance(other->middle, bend->middle) > GAP_SEARCH * (other->length + bend->length))
            continue;
        double low = 0, high = 1;
        while (high - low > GAP_PRECISION) {
            const double third = (high - low) / 3;
            if (gap_at(bend, low + third, other) < gap_at(bend, high - third, other))
                high -= third;
            else
                low += third;
        }
        const double gap = gap_at(bend, low, other);
        if (gap < NARROW_GAP * bend->length)
            RFI_PUSH(
                scratch, job->features,
                (feature){rfi_bem_point(bend, low), sqrt(gap * bend->length) / FEATURE_REACH, -1});
    }
    return RF_OK;
}

static rf_status find_features(rfi_arena *scratch, meshing *job)
{
    const rfi_domain *domain = job->mesh->domain;
    RFI_FOR_EACH (panel, job->mesh->panels) {
        if (panel->degree == 1)
            continue;
        RFI_PUSH(scratch, job->features,
                 (feature){panel->middle, BEND_SIZE * panel->length, panel->cut.wall});
        RFI_TRY(find_gaps(scratch, job, panel));
    }
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (starts_at_corner(domain, wall))
            RFI_PUSH(scratch, job->features, (feature){domain->arcs[wall].start, 0, -1});
    return RF_OK;
}

rf_status rfi_bem_mesh_create(const rfi_domain *domain, rfi_bem_request request, bool reflected,
                              rfi_bem_mesh **mesh)
{
    RFI_SCRATCH(scratch, domain->object.context);
    RFI_OWNED rfi_bem_mesh *made = NULL;
    RFI_TRY(rfi_bem_mesh_start(domain, request.remnant, reflected, &made));
    meshing job = {made, request.tolerance, request.limit};
    RFI_TRY(cover_walls(&job));
    RFI_TRY(find_features(scratch, &job));
    RFI_TRY(cover_walls(&job));
    rfi_bem_mesh_number(made);
    for (int cap = RFI_BEM_MAX_ORDER;
         cap >= RFI_BEM_LEAST_ORDER && rfi_bem_unknowns(made) > request.wanted; cap--) {
        RFI_FOR_EACH (panel, made->panels)
            panel->cut.order -= panel->cut.order > cap;
        rfi_bem_mesh_number(made);
    }
    return rfi_bem_unknowns(made) > request.limit ? RF_ERROR_LIMIT : RFI_HAND_OVER(made, mesh);
}
