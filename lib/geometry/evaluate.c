/* Values and exact derivatives of a geometry's function. */
#include "geometry/components.h"
#include "geometry/taylor.h"

#include <string.h>

enum { BLOCK = RFI_TAYLOR_BLOCK };

typedef struct {
    rf_context *context;
    rfi_tape tape;
    int order;
    double **rows; /* for each step; steps whose lives do not overlap share them */
    double x[BLOCK], y[BLOCK];
    size_t count;
} evaluation;

static rf_status assign_rows(rfi_arena *scratch, evaluation *run)
{
    const rfi_step *steps = run->tape.steps.items;
    RFI_LIST(double *) spare = {0};
    size_t *last_use;
    RFI_NEW(scratch, last_use, run->tape.steps.count + 1);
    RFI_NEW(scratch, run->rows, run->tape.steps.count);
    for (size_t i = 0; i < run->tape.steps.count; i++)
        last_use[steps[i].a + 1] = last_use[steps[i].b + 1] = i;
    for (size_t i = 0; i < run->tape.steps.count; i++) {
        if (spare.count)
            run->rows[i] = spare.items[--spare.count];
        else
            RFI_NEW(scratch, run->rows[i], (size_t)rfi_taylor_terms(run->order) * BLOCK);
        if (steps[i].a >= 0 && last_use[steps[i].a + 1] == i)
            RFI_PUSH(scratch, spare, run->rows[steps[i].a]);
        if (steps[i].b >= 0 && steps[i].b != steps[i].a && last_use[steps[i].b + 1] == i)
            RFI_PUSH(scratch, spare, run->rows[steps[i].b]);
    }
    return RF_OK;
}

/* i! j! for the term at `index`: the ratio of a derivative to its Taylor coefficient. */
static double factorials(int index)
{
    int degree = 0;
    while (rfi_taylor_terms(degree) <= index)
        degree++;
    const int j = index - rfi_taylor_index(degree, 0);
    double product = 1;
    for (int k = 2; k <= degree; k++)
        product *= (k <= j ? k : 1) * (k <= degree - j ? k : 1);
    return product;
}

static rf_status call_implicit(const evaluation *run, const rf_geometry *leaf, similarity map,
                               double *rows)
{
    RFI_CHECK(run->context, run->order <= leaf->function_order, RF_ERROR_UNSUPPORTED,
              "derivatives of order %d are needed, but %s order %d", run->order,
              leaf->figure ? "an outline or a drawn shape has them up to"
                           : "the implicit function was declared with",
              leaf->function_order);
    double x[BLOCK], y[BLOCK];
    for (size_t i = 0; i < run->count; i++)
        vec_store(similarity_undo(map, (vec2){run->x[i], run->y[i]}), x, y, i);
    RFI_TRY(rfi_implicit_call(run->context, leaf, run->count, x, y, run->order, rows));
    for (int k = rfi_taylor_terms(run->order) - 1; k >= 0; k--) {
        double *row =
            memmove(rows + (size_t)k * BLOCK, rows + k * run->count, run->count * sizeof *rows);
        const double ratio = factorials(k);
        for (size_t i = 0; i < run->count; i++)
            row[i] /= ratio;
    }
    RFI_CALL(run->context, rfi_taylor_place, map, run->order, run->count, rows);
    return RF_OK;
}

static void negate_dropped(const evaluation *run, const rf_geometry *node, similarity map,
                           double *rows)
{
    for (size_t i = 0; i < run->count; i++)
        if (rows[i] > 0 &&
            rfi_is_dropped(node->connection, similarity_undo(map, (vec2){run->x[i], run->y[i]})))
            for (int k = 0; k < rfi_taylor_terms(run->order); k++)
                rows[(size_t)k * BLOCK + i] *= -1;
}

static rf_status run_tape(const evaluation *run)
{
    for (size_t i = 0; i < run->tape.steps.count; i++) {
        const rfi_step *step = &run->tape.steps.items[i];
        const similarity map = rfi_step_map(&run->tape, step);
        if (step->node->kind == RFI_IMPLICIT)
            RFI_TRY(call_implicit(run, step->node, map, run->rows[i]));
        else
            RFI_CALL(run->context, rfi_taylor_step, step->node, map, run->order, run->count, run->x,
                     run->y, step->a < 0 ? NULL : run->rows[step->a],
                     step->b < 0 ? NULL : run->rows[step->b], run->rows[i]);
        if (step->node->kind == RFI_CONNECTED)
            negate_dropped(run, step->node, map, run->rows[i]);
    }
    return RF_OK;
}

rf_status rf_geometry_evaluate(const rf_geometry *shape, size_t count, const double *x,
                               const double *y, int order, double *derivatives)
{
    RFI_CONTEXT_OF(shape, context);
    RFI_REQUIRE_SHAPE(shape);
    RFI_REQUIRE(context, order >= 0 && order <= RFI_MAX_ORDER,
                "order is %d; it must be from 0 to %d", order, RFI_MAX_ORDER);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, derivatives, count);
    RFI_SCRATCH(scratch, context);
    evaluation run = {.context = context, .order = order + shape->normalize_depth};
    RFI_TRY(rfi_tape_build(scratch, shape, RFI_POLYGONS_AS_FORMULAS, &run.tape));
    RFI_TRY(assign_rows(scratch, &run));
    const double *result = run.rows[run.tape.steps.count - 1];
    for (size_t first = 0; first < count; first += BLOCK) {
        run.count = count - first < BLOCK ? count - first : BLOCK;
        memcpy(run.x, x + first, run.count * sizeof *x);
        memcpy(run.y, y + first, run.count * sizeof *y);
        RFI_TRY(run_tape(&run));
        for (int k = 0; k < rfi_taylor_terms(order); k++) {
            const double ratio = factorials(k);
            for (size_t i = 0; i < run.count; i++)
                derivatives[k * count + first + i] = ratio * result[(size_t)k * BLOCK + i];
        }
    }
    return RF_OK;
}
