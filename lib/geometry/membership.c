/* The points are halved again and again, and each half drops the leaves that are the same all over
 * its box. So a point meets only the leaves near it, whatever the form of the tree. */
#include "geometry/membership.h"

#include "core/watch.h"
#include "geometry/components.h"

/* Points are classified in batches, a bit for each. A program of FEW_OPERATIONS is not worth
 * shortening, and a leaf of over FEW_EDGES is not searched for those that miss a box. */
enum { BATCH = 64, FEW_OPERATIONS = 4, FEW_EDGES = 16 };

/* In place of an operation's index. */
enum { NONE = -1, NOWHERE = -2, EVERYWHERE = -3 };

typedef struct {
    int step, a, b;
} operation;

typedef struct {
    operation *operations;
    int count, result;
} program;

typedef struct {
    rf_context *context;
    const rfi_tape *tape;
    const box2 *leaf_boxes;
    const vec2 *points;
    bool *inside;
    uint64_t *truth;
    int *value; /* while a program is shortened, what stands for each of its operations */
    int *place; /* and where that goes */
} classifying;

static vec2 own_point(const classifying *job, const rfi_step *step, vec2 point)
{
    return similarity_undo(rfi_step_map(job->tape, step), point);
}

static uint64_t run_operation(const classifying *job, operation op, int count, const int *which)
{
    const rfi_step *step = &job->tape->steps.items[op.step];
    const rfi_node_kind kind = step->node->kind;
    const uint64_t a = op.a >= 0 ? job->truth[op.a] : op.a == NOWHERE ? 0 : UINT64_MAX;
    if (op.b >= 0)
        return kind == RFI_CONJUNCTION ? a & job->truth[op.b] : a | job->truth[op.b];
    if (op.a != NONE && kind != RFI_CONNECTED)
        return kind == RFI_COMPLEMENT ? ~a : a;
    uint64_t truth = 0;
    for (int i = 0; i < count; i++) {
        const vec2 point = job->points[which[i]];
        if (kind == RFI_CONNECTED
                ? a >> i & 1 && !rfi_is_dropped(step->node->connection, own_point(job, step, point))
                : (!job->leaf_boxes || box_holds(job->leaf_boxes[op.step], point)) &&
                      rfi_leaf_contains(step->node, own_point(job, step, point)))
            truth |= UINT64_C(1) << i;
    }
    return truth;
}

static void run(const classifying *job, const program *code, size_t count, const int *which)
{
    for (size_t first = 0; first < count; first += BATCH) {
        const int size = count - first < BATCH ? (int)(count - first) : BATCH;
        for (int k = 0; k < code->count; k++)
            job->truth[k] = run_operation(job, code->operations[k], size, which + first);
        for (int i = 0; i < size; i++)
            job->inside[which[first + i]] =
                code->result < 0 ? code->result == EVERYWHERE : job->truth[code->result] >> i & 1;
    }
}

/* A long, slanting leaf has a box that holds far more than the leaf. */
static bool edges_miss(const classifying *job, const rfi_step *step, box2 box)
{
    const rf_geometry *leaf = step->node;
    if (leaf->edges.count > FEW_EDGES || leaf->reaches_box)
        return false;
    const double scale = vec_length(rfi_step_map(job->tape, step).factor),
                 radius = (vec_length(box_size(box)) + RFI_TIE * box_magnitude(box)) / scale;
    const vec2 center = own_point(job, step, box_center(box));
    RFI_FOR_EACH (edge, leaf->edges)
        if (edge->curve.kind != RFI_CURVE_LINE ||
            rfi_curve_distance(&edge->curve, center) <= radius)
            return false;
    return true;
}

/* What operation k comes to within the box: a constant, an earlier operation, or itself. */
static int fold(const classifying *job, operation op, int k, box2 box)
{
    const rfi_step *step = &job->tape->steps.items[op.step];
    const rfi_node_kind kind = step->node->kind;
    if (op.a == NONE) {
        if (job->leaf_boxes && !box_meets(job->leaf_boxes[op.step], box))
            return NOWHERE;
        if (!edges_miss(job, step, box))
            return k;
        return rfi_leaf_contains(step->node, own_point(job, step, box_center(box))) ? EVERYWHERE
                                                                                    : NOWHERE;
    }
    const int a = op.a < 0 ? op.a : job->value[op.a];
    if (op.b >= 0) {
        const int b = job->value[op.b], neutral = kind == RFI_CONJUNCTION ? EVERYWHERE : NOWHERE;
        return a == neutral ? b : b == neutral ? a : a < 0 ? a : b < 0 ? b : k;
    }
    if (kind == RFI_COMPLEMENT)
        return a >= 0 ? k : a == NOWHERE ? EVERYWHERE : NOWHERE;
    return kind == RFI_CONNECTED && a != NOWHERE ? k : a;
}

static int placed(const classifying *job, int operand)
{
    const int value = operand < 0 ? operand : job->value[operand];
    return value < 0 ? value : job->place[value];
}

static rf_status shorten(rfi_arena *arena, const classifying *job, const program *code, box2 box,
                         program *shorter)
{
    size_t needed = 0;
    for (int k = 0; k < code->count; k++) {
        job->value[k] = fold(job, code->operations[k], k, box);
        job->place[k] = false; /* first, whether it is needed */
    }
    if (job->value[code->result] >= 0)
        job->place[job->value[code->result]] = true;
    for (int k = code->count; k-- > 0;) {
        const int operands[] = {code->operations[k].a, code->operations[k].b};
        needed += (size_t)job->place[k];
        for (int i = 0; i < 2 && job->place[k]; i++)
            if (operands[i] >= 0 && job->value[operands[i]] >= 0)
                job->place[job->value[operands[i]]] = true;
    }
    *shorter = (program){0};
    RFI_NEW_RAW(arena, shorter->operations, needed);
    for (int k = 0; k < code->count; k++)
        if (job->place[k]) {
            const operation op = code->operations[k];
            shorter->operations[shorter->count] =
                (operation){op.step, placed(job, op.a), placed(job, op.b)};
            job->place[k] = shorter->count++;
        }
    shorter->result = placed(job, code->result);
    return RF_OK;
}

/* Puts those in the lower half of the box first, and returns their number. */
static size_t halve(const classifying *job, box2 box, size_t count, int *which)
{
    const int axis = box_size(box).y > box_size(box).x;
    size_t lower = 0;
    for (size_t i = 0; i < count; i++)
        if (vec_axis(job->points[which[i]], axis) < vec_axis(box_center(box), axis)) {
            const int other = which[lower];
            which[lower++] = which[i];
            which[i] = other;
        }
    return lower;
}

static rf_status classify(const classifying *job, const program *code, size_t count, int *which)
{
    RFI_SCRATCH(scratch, job->context);
    box2 box = box_empty();
    program shorter = *code;
    RFI_TRY(rfi_poll(job->context));
    for (size_t i = 0; i < count; i++)
        box = box_with(box, job->points[which[i]]);
    if (code->count > FEW_OPERATIONS)
        RFI_TRY(shorten(scratch, job, code, box, &shorter));
    const size_t lower =
        count > BATCH && shorter.count > FEW_OPERATIONS ? halve(job, box, count, which) : 0;
    if (!lower) {
        run(job, &shorter, count, which);
        return RF_OK;
    }
    RFI_TRY(classify(job, &shorter, lower, which));
    return classify(job, &shorter, count - lower, which + lower);
}

rf_status rfi_classify_points(rf_context *context, const rfi_tape *tape, const box2 *leaf_boxes,
                              size_t count, const vec2 *points, bool *inside)
{
    RFI_SCRATCH(scratch, context);
    const size_t steps = tape->steps.count;
    classifying job = {context, tape, leaf_boxes, points, inside};
    program whole = {.count = (int)steps, .result = (int)steps - 1};
    int *which;
    RFI_NEW_RAW(scratch, whole.operations, steps);
    RFI_NEW_RAW(scratch, job.truth, steps);
    RFI_NEW_RAW(scratch, job.value, steps);
    RFI_NEW_RAW(scratch, job.place, steps);
    RFI_NEW_RAW(scratch, which, count);
    for (size_t k = 0; k < steps; k++)
        whole.operations[k] = (operation){(int)k, tape->steps.items[k].a, tape->steps.items[k].b};
    for (size_t i = 0; i < count; i++)
        which[i] = (int)i;
    return count ? classify(&job, &whole, count, which) : RF_OK;
}
