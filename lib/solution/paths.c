/* Particle paths by Dormand and Prince's pair of orders 5 and 4. Each particle has its own step,
 * but all go through the stages together, so that the velocity is evaluated in batches. A step that
 * would pass an end of the path is halved, which finds that end by bisection. */
#include <rflow/paths.h>

#include "solution/solution.h"

enum { STAGES = 7, MAX_STEPS = 100000, MAX_SEEDS = 1000000, MAX_POINTS = 50000000 };

/* The last row is the step itself, so its velocity is the first of the next step. */
static const double TABLEAU[STAGES][STAGES] = {
    {0},
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double ERROR_WEIGHTS[STAGES] = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

/* The largest turn of a step, in radians, and its largest share of the flow's size. */
static const double MAX_TURN = 0.1, MAX_STRIDE = 0.02;

/* The usual control of the step: a margin under the one that would just pass, and limits on its
 * change. */
static const double SAFETY = 0.85, MOST_SHRINKING = 0.2, MOST_GROWTH = 4;

/* A position is known to RESOLUTION of its size, and a step under TINY_STEP resolutions ends a
 * bisection. A particle has stalled under this share of the flow's speed. */
static const double RESOLUTION = 1e-15, TINY_STEP = 1e3, STALLED = 1e-12;

/* A path is back at its seed within NEAR_STEPS steps, plus its drift: a share of the distance
 * travelled that is DRIFT tolerances, and at most MOST_DRIFT. */
static const double NEAR_STEPS = 1.5, DRIFT = 100, MOST_DRIFT = 0.01;

/* A bisection's step replaces the last point if it is under this share of the flow's size, and the
 * step before was so many times longer. */
static const double SHORT_STEP = 1e-3, SHORTENING = 4;

typedef struct {
    vec2 at;
    double time;
} waypoint;

typedef struct {
    RFI_LIST(waypoint) points;
    rf_path_end end;
} path;

struct rf_paths {
    rfi_object object;
    size_t count;
    path *paths;
};

/* Times and velocities are those of the forward run; a backward one has its velocity reversed. */
typedef struct {
    path *path;
    vec2 seed, first_velocity, at, velocities[STAGES];
    double time, step, travelled;
    int steps;
    bool bisecting, done;
} particle;

typedef struct {
    const rf_solution *solution;
    rf_paths *paths;
    double direction, duration, tolerance;
    box2 extent;
    double size, speed;
    particle *particles;
    size_t moving, point_count;
    double *x, *y, *u, *v;
} tracer;

static vec2 displacement(const particle *p, const double weights[STAGES], int count)
{
    vec2 sum = {0, 0};
    for (int k = 0; k < count; k++)
        sum = vec_along(sum, p->step * weights[k], p->velocities[k]);
    return sum;
}

static rf_status evaluate_stage(tracer *job, int stage)
{
    for (size_t i = 0; i < job->moving; i++) {
        const particle *p = &job->particles[i];
        const vec2 shift = displacement(p, TABLEAU[stage], stage);
        /* Once a stage has left the fluid, the step is lost; any point will do for the rest. */
        vec_store(isfinite(shift.x + shift.y) ? vec_add(p->at, shift) : p->at, job->x, job->y, i);
    }
    RFI_TRY(rf_solution_velocity(job->solution, job->moving, job->x, job->y, job->u, job->v));
    for (size_t i = 0; i < job->moving; i++)
        job->particles[i].velocities[stage] =
            vec_scale(job->direction, (vec2){job->u[i], job->v[i]});
    return RF_OK;
}

static void finish(particle *p, rf_path_end end)
{
    p->path->end = end;
    p->done = true;
}

/* The length that rounding blurs at a particle. */
static double resolution(const tracer *job, const particle *p)
{
    return RESOLUTION * (job->size + vec_length(p->at));
}

/* Records the point, and ends the path there or readies the next step. */
static rf_status arrive(tracer *job, particle *p)
{
    const double speed = vec_length(p->velocities[0]);
    RFI_CHECK(job->paths->object.context, ++job->point_count <= MAX_POINTS, RF_ERROR_LIMIT,
              "the paths have over %d points; trace fewer seeds at a time, or for less long",
              MAX_POINTS);
    RFI_PUSH(&job->paths->object.arena, p->path->points,
             (waypoint){p->at, p->time ? job->direction * p->time : 0});
    if (p->time >= job->duration)
        finish(p, RF_PATH_END_TIME);
    else if (speed <= STALLED * greater(job->speed, vec_length(p->first_velocity)))
        finish(p, RF_PATH_END_STALLED);
    const double beyond = vec_distance(p->at, box_center(job->extent)) - box_extent(job->extent);
    p->step = lesser(lesser(p->step, job->duration - p->time),
                     MAX_STRIDE * greater(job->size, beyond) / speed);
    return RF_OK;
}

/* Whether the step comes up to the seed from behind. */
static bool closes(const tracer *job, const particle *p, vec2 shift)
{
    const vec2 from = vec_sub(p->at, p->seed);
    return isinf(job->duration) && vec_dot(from, p->first_velocity) < 0 &&
           vec_dot(vec_add(from, shift), p->first_velocity) >= 0 &&
           vec_length(from) <= NEAR_STEPS * vec_length(shift) +
                                   lesser(DRIFT * job->tolerance, MOST_DRIFT) * p->travelled;
}

static bool leaves(const tracer *job, const particle *p, vec2 shift, double error)
{
    const bool confined =
        isinf(job->duration) && job->solution->domain->layout->extent != RFI_BOUNDED;
    return !isfinite(error) ||
           (confined && !box_holds(box_with(job->extent, p->seed), vec_add(p->at, shift)));
}

static rf_status advance(tracer *job, particle *p)
{
    const vec2 shift = displacement(p, TABLEAU[STAGES - 1], STAGES - 1);
    const double error = vec_length(displacement(p, ERROR_WEIGHTS, STAGES));
    const bool tiny = p->step * vec_length(p->velocities[0]) < TINY_STEP * resolution(job, p);
    const bool left = leaves(job, p, shift, error);
    if (left || closes(job, p, shift)) {
        if (tiny)
            finish(p, left ? RF_PATH_END_LEFT : RF_PATH_END_CLOSED);
        p->step /= 2;
        p->bisecting = true;
        return RF_OK;
    }
    const double allowed = job->tolerance * vec_length(shift) + resolution(job, p);
    const double turn = fabs(vec_angle(p->velocities[0], p->velocities[STAGES - 1]));
    const double room = lesser(sqrt(sqrt(allowed / error)), MAX_TURN / turn), taken = p->step;
    p->step *= clamp(SAFETY * room, MOST_SHRINKING, p->bisecting ? 1 : MOST_GROWTH);
    if (room < 1 && !tiny)
        return RF_OK;
    /* The ever shorter steps of a bisection move the last point rather than add to the path. */
    if (p->bisecting && p->path->points.count > 1 && vec_length(shift) < SHORT_STEP * job->size &&
        vec_distance(p->at, p->path->points.items[p->path->points.count - 2].at) >
            SHORTENING * vec_length(shift))
        p->path->points.count--;
    p->at = vec_add(p->at, shift);
    p->time = taken >= job->duration - p->time ? job->duration : p->time + taken;
    p->travelled += vec_length(shift);
    p->velocities[0] = p->velocities[STAGES - 1];
    p->bisecting = false;
    return arrive(job, p);
}

static void drop_finished(tracer *job)
{
    size_t kept = 0;
    for (size_t i = 0; i < job->moving; i++) {
        particle *p = &job->particles[i];
        if (!p->done && p->steps++ == MAX_STEPS)
            finish(p, RF_PATH_END_UNFINISHED);
        if (!p->done)
            job->particles[kept++] = *p;
    }
    job->moving = kept;
}

static rf_status release_seeds(tracer *job, const double *x, const double *y)
{
    for (size_t i = 0; i < job->moving; i++)
        job->particles[i] = (particle){.path = &job->paths->paths[i],
                                       .seed = {x[i], y[i]},
                                       .at = {x[i], y[i]},
                                       .step = INFINITY};
    RFI_TRY(evaluate_stage(job, 0));
    for (particle *p = job->particles; p < job->particles + job->moving; p++) {
        p->first_velocity = p->velocities[0];
        if (isfinite(vec_length(p->first_velocity)))
            RFI_TRY(arrive(job, p));
        else
            finish(p, RF_PATH_END_OUTSIDE);
    }
    return RF_OK;
}

static rf_status run(tracer *job, const double *x, const double *y)
{
    RFI_SCRATCH(scratch, job->paths->object.context);
    job->extent = rfi_solution_extent(job->solution->domain);
    job->size = box_breadth(job->extent);
    RFI_NEW(&job->paths->object.arena, job->paths->paths, job->moving);
    RFI_NEW_RAW(scratch, job->particles, job->moving);
    RFI_NEW_RAW(scratch, job->x, job->moving);
    RFI_NEW_RAW(scratch, job->y, job->moving);
    RFI_NEW_RAW(scratch, job->u, job->moving);
    RFI_NEW_RAW(scratch, job->v, job->moving);
    RFI_TRY(release_seeds(job, x, y));
    for (drop_finished(job); job->moving; drop_finished(job)) {
        for (int stage = 1; stage < STAGES; stage++)
            RFI_TRY(evaluate_stage(job, stage));
        for (size_t i = 0; i < job->moving; i++)
            RFI_TRY(advance(job, &job->particles[i]));
    }
    return RF_OK;
}

rf_status rf_solution_trace(const rf_solution *solution, size_t count, const double *x,
                            const double *y, double duration, double tolerance, rf_paths **paths)
{
    RFI_CREATE_FROM(solution, context, paths);
    RFI_TRY(rfi_require_flow(solution));
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_CHECK(context, count <= MAX_SEEDS, RF_ERROR_LIMIT,
              "there are %zu seeds; trace up to %d at a time", count, MAX_SEEDS);
    RFI_REQUIRE(context, !isnan(duration), "duration is NaN; give a time, or an infinity");
    RFI_REQUIRE(context, tolerance >= 1e-12 && tolerance <= 1e-3,
                "tolerance is %g; it must be from 1e-12 to 1e-3", tolerance);
    tracer job = {.solution = solution,
                  .direction = copysign(1, duration),
                  .duration = fabs(duration),
                  .tolerance = tolerance,
                  .speed = greater(solution->domain->speed, vec_length(solution->domain->stream)),
                  .moving = count};
    RFI_OWNED rf_paths *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(context, sizeof *made, NULL));
    job.paths = made;
    job.paths->count = count;
    RFI_TRY(run(&job, x, y));
    return RFI_HAND_OVER(made, paths);
}

size_t rf_paths_count(const rf_paths *paths)
{
    return paths ? paths->count : 0;
}

void rf_paths_release(rf_paths *paths)
{
    rfi_release(paths);
}

rf_status rf_paths_describe(const rf_paths *paths, size_t index, size_t *count, rf_path_end *end)
{
    RFI_CONTEXT_OF(paths, context);
    RFI_REQUIRE(context, index < paths->count, "index is %zu; there are %zu paths", index,
                paths->count);
    if (count)
        *count = paths->paths[index].points.count;
    if (end)
        *end = paths->paths[index].end;
    return RF_OK;
}

rf_status rf_paths_points(const rf_paths *paths, size_t index, double *x, double *y, double *time)
{
    size_t count;
    RFI_TRY(rf_paths_describe(paths, index, &count, NULL));
    for (size_t i = 0; i < count; i++) {
        const waypoint point = paths->paths[index].points.items[i];
        if (x)
            x[i] = point.at.x;
        if (y)
            y[i] = point.at.y;
        if (time)
            time[i] = point.time;
    }
    return RF_OK;
}
