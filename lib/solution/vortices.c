/* The extrema of psi, by Newton's method from many seeds at once. Eddies come at every scale near
 * walls and corners, so the seeds crowd there geometrically. */
#include "solution/solution.h"

#include <stdlib.h>

/* The view gets about GRID^2 seeds, in LEAST_COLUMNS to MOST_COLUMNS columns, and each takes up to
 * STEPS steps. A corner gets RINGS of RAYS seeds. */
enum { GRID = 48, LEAST_COLUMNS = 8, MOST_COLUMNS = 8 * GRID, STEPS = 25, RINGS = 14, RAYS = 5 };

/* A wall gets LAYERS of seeds at so many places; a body gets fewer among many, to bound the cost.
 */
enum { LAYERS = 5, PLACES = 24, FEW_PLACES = 6, MANY_BODIES = 20 };

/* The outermost layer and ring lie at a share of the wall's length, which counts up to
 * LONGEST_WALL, and the others shrink by these ratios. An unbounded view is lengthened for long
 * bubbles. A seed on a ring reaches its radius over RING_STEPS, which keeps it near that ring. */
static const double OUTERMOST = 0.3, LONGEST_WALL = 4, LAYER_RATIO = 0.35, RING_RATIO = 0.6,
                    BUBBLE_ROOM = 4, RING_STEPS = 3;

/* In a seed's reaches, a Newton step under ARRIVED ends its search, and one over ASTRAY drops it.
 * So does a Hessian whose determinant is under DEFINITE times its trace squared. */
static const double ARRIVED = 1e-7, ASTRAY = 10, DEFINITE = 1e-8;

/* Two finds are one vortex within SAME of their clearance, the distance to the wall. A vortex
 * counts if that is over LEAST_CLEARANCE slacks, and its strength is LEAST_SIGNAL times what the
 * velocity's error could make. */
static const double SAME = 1e-3, LEAST_CLEARANCE = 1e3, LEAST_SIGNAL = 3;

typedef struct {
    vec2 point;
    double reach; /* of one step */
} seed;

typedef struct {
    vec2 point;
    double stream, strength, clearance;
} vortex;

typedef struct {
    rfi_arena *arena;
    const rf_solution *solution;
    RFI_LIST(seed) seeds;
    RFI_LIST(vortex) found;
    double speed; /* the largest seen */
} search;

static rf_status seed_wall(search *work, int wall)
{
    const rfi_domain *domain = work->solution->domain;
    const rfi_curve *curve = &domain->arcs[wall].curve;
    const rfi_wall *data = &domain->walls[wall];
    const double length = lesser(rfi_curve_rough_length(curve), LONGEST_WALL);
    const int count = domain->body_count > MANY_BODIES && data->loop ? FEW_PLACES : PLACES;
    for (int k = 0; k < count * LAYERS; k++) {
        const int place = k / LAYERS;
        const double t = rfi_curve_at(curve, (place + 0.5) / count);
        const double height = OUTERMOST * length * pow(LAYER_RATIO, k % LAYERS);
        const vec2 normal = vec_left(rfi_curve_tangent(curve, t));
        RFI_PUSH(work->arena, work->seeds,
                 (seed){vec_along(rfi_curve_point(curve, t), height, normal), height});
    }
    for (int k = 0; k < RINGS * RAYS && data->has_corner; k++) {
        const int ring = k / RAYS;
        const double radius = OUTERMOST * length * pow(RING_RATIO, ring),
                     angle = data->angle * (k % RAYS + 0.5) / RAYS;
        const vec2 ray =
            vec_times(rfi_curve_tangent(curve, curve->t0), (vec2){cos(angle), sin(angle)});
        RFI_PUSH(work->arena, work->seeds,
                 (seed){vec_along(domain->arcs[wall].start, radius, ray), radius / RING_STEPS});
    }
    return RF_OK;
}

static rf_status plant_seeds(search *work)
{
    const rfi_domain *domain = work->solution->domain;
    box2 view = rfi_solution_view(domain);
    if (domain->layout->extent != RFI_BOUNDED)
        view.high.x += BUBBLE_ROOM;
    const vec2 size = box_size(view);
    const int columns = (int)clamp(GRID * sqrt(size.x / size.y), LEAST_COLUMNS, MOST_COLUMNS),
              rows = GRID * GRID / columns + 2;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            const vec2 offset = {size.x * (column + 0.5) / columns, size.y * (row + 0.5) / rows};
            RFI_PUSH(work->arena, work->seeds,
                     (seed){vec_add(view.low, offset), size.x / columns + size.y / rows});
        }
    for (int wall = 0; wall < domain->wall_count; wall++)
        if (!domain->walls[wall].far && domain->walls[wall].trace->order > 0)
            RFI_TRY(seed_wall(work, wall));
    return RF_OK;
}

/* An eddy's strength is how far psi differs from that on the nearest wall. */
static rf_status record(search *work, vec2 point, double stream)
{
    const rfi_domain *domain = work->solution->domain;
    RFI_FOR_EACH (each, work->found)
        if (vec_distance(each->point, point) < SAME * each->clearance)
            return RF_OK;
    const rfi_nearest foot = rfi_region_nearest(&domain->region, point);
    const double on_wall = domain->walls[foot.arc].trace->order > 0
                               ? rfi_wall_value_beside(work->solution, foot.arc, foot.t, point)
                               : 0;
    RFI_PUSH(work->arena, work->found,
             (vortex){point, stream, fabs(stream - on_wall), foot.distance});
    return RF_OK;
}

/* Moves every seed one step, and drops those that leave the fluid, near a saddle, or arrive. */
static rf_status step_seeds(search *work)
{
    RFI_SCRATCH(scratch, work->arena->context);
    const size_t count = work->seeds.count;
    vec2 *points;
    rfi_samples at;
    RFI_NEW(scratch, points, count);
    for (size_t i = 0; i < count; i++)
        points[i] = work->seeds.items[i].point;
    RFI_TRY(rfi_solution_sample(work->solution, scratch, count, points, RFI_JET, &at));
    work->seeds.count = 0;
    for (size_t i = 0; i < count; i++) {
        seed next = work->seeds.items[i];
        const vec2 slope = {at.rows[RFI_PSI_X][i], at.rows[RFI_PSI_Y][i]};
        const double xx = at.rows[RFI_PSI_XX][i], xy = at.rows[RFI_PSI_XY][i],
                     yy = at.rows[RFI_PSI_YY][i];
        const double determinant = xx * yy - xy * xy;
        work->speed = fmax(work->speed, vec_length(slope));
        if (!(determinant > DEFINITE * square(xx + yy)))
            continue;
        const vec2 step = vec_scale(
            -1 / determinant, (vec2){yy * slope.x - xy * slope.y, xx * slope.y - xy * slope.x});
        const double length = vec_length(step);
        next.point = vec_along(next.point, length > next.reach ? next.reach / length : 1, step);
        if (length < ARRIVED * next.reach)
            RFI_TRY(record(work, next.point, at.rows[RFI_PSI][i]));
        else if (length < ASTRAY * next.reach)
            work->seeds.items[work->seeds.count++] = next;
    }
    return RF_OK;
}

static int strongest_first(const void *a, const void *b)
{
    const double p = ((const vortex *)a)->strength, q = ((const vortex *)b)->strength;
    return (p < q) - (p > q);
}

rf_status rf_solution_vortices(const rf_solution *solution, size_t capacity, double *x, double *y,
                               double *psi, size_t *count)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_ARRAY(context, x, capacity);
    RFI_REQUIRE_ARRAY(context, y, capacity);
    RFI_REQUIRE_ARRAY(context, psi, capacity);
    RFI_REQUIRE_POINTER(context, count);
    RFI_TRY(rfi_require_flow(solution));
    *count = 0;
    if (solution->domain->equation == RF_EQUATION_POTENTIAL) /* by the maximum principle */
        return RF_OK;
    RFI_SCRATCH(scratch, context);
    const rfi_domain *domain = solution->domain;
    search work = {.arena = scratch, .solution = solution};
    RFI_TRY(plant_seeds(&work));
    for (int step = 0; step < STEPS && work.seeds.count; step++)
        RFI_TRY(step_seeds(&work));
    if (work.found.count)
        qsort(work.found.items, work.found.count, sizeof(vortex), strongest_first);
    const double noise = LEAST_SIGNAL * rfi_solution_noise(solution) * work.speed;
    RFI_FOR_EACH (each, work.found) {
        if (each->clearance < LEAST_CLEARANCE * domain->slack ||
            each->strength < noise * each->clearance + RFI_NOISE * work.speed)
            continue;
        if (*count < capacity) {
            vec_store(rfi_to_user(domain, each->point), x, y, *count);
            psi[*count] = (each->stream + solution->stream_shift) * domain->length;
        }
        ++*count;
    }
    return RF_OK;
}
