/* Chaining loose segments. They bound a region if an even number of them meet at every vertex, and
 * each connected set is then a patch, filled by the even-odd rule; no order need be found.
 *
 * There are two remedies for an *odd* vertex: cutting the segments that pass through it, and
 * joining it to others across a gap. The gap grows step by step, so fine detail is lost only where
 * a wall is open. */
#include "core/sets.h"
#include "core/watch.h"
#include "drawing/strands.h"

/* The gap grows by this factor. At each width vertices are joined up to ROUNDS times, since two
 * copies of a run of segments close up one joint at a time. */
static const double WIDENING = 3;
enum { ROUNDS = 8 };

typedef struct {
    rfi_chaining *chain;
    bool *movable;    /* odd, or next to a vertex where walls branch */
    bool *taken;      /* in this round; so no vertex moves by over the gap */
    bool joins_walls; /* an odd vertex with no movable one near may join any other */
    int *sets;
    rfi_box_tree tree;
    size_t joined;
} joining;

static void join(joining *work, int vertex, int kept)
{
    rfi_sketch *sketch = work->chain->sketch;
    const vec2 place = sketch->vertices[kept];
    rfi_note(&sketch->closed_gaps, place, vec_distance(place, sketch->vertices[vertex]));
    work->sets[vertex] = kept;
    work->taken[vertex] = work->taken[kept] = true;
    work->joined++;
}

static void gather(joining *work, int vertex)
{
    const rfi_chaining *chain = work->chain;
    const vec2 *vertices = chain->sketch->vertices;
    const rfi_strand *only =
        chain->degrees[vertex] == 1 ? &chain->strands.items[chain->incident[vertex]] : NULL;
    int nearest = -1;
    double least = INFINITY;
    RFI_FOR_EACH_MEETING (other, &work->tree, box_around(vertices[vertex], chain->gap)) {
        const double distance = vec_distance(vertices[vertex], vertices[other]);
        if (other == vertex || !chain->degrees[other] || distance > chain->gap ||
            work->sets[other] != other)
            continue;
        if (work->movable[other] && !work->taken[other]) {
            join(work, other, vertex);
        } else if (distance < least && !(only && other == only->low + only->high - vertex)) {
            least = distance;
            nearest = other;
        }
    }
    if (work->joins_walls && chain->odd[vertex] && !work->taken[vertex] && nearest >= 0)
        join(work, vertex, nearest);
}

static void renumber(rfi_segments *segments, int *sets)
{
    RFI_FOR_EACH (segment, *segments) {
        segment->from = rfi_set_of(sets, segment->from);
        segment->to = rfi_set_of(sets, segment->to);
    }
}

static rf_status join_near(rfi_chaining *chain, const bool *movable, bool joins_walls,
                           size_t *joined)
{
    RFI_SCRATCH(scratch, chain->scratch->context);
    rfi_sketch *sketch = chain->sketch;
    joining work = {chain, .joins_walls = joins_walls};
    box2 *boxes;
    RFI_TRY(rfi_poll(scratch->context));
    RFI_NEW_RAW(scratch, boxes, sketch->vertex_count);
    RFI_NEW(scratch, work.taken, sketch->vertex_count);
    RFI_COPY(scratch, work.movable, movable, sketch->vertex_count);
    RFI_TRY(rfi_sets_create(scratch, sketch->vertex_count, &work.sets));
    RFI_FOR_EACH (each, chain->strands) {
        work.movable[each->low] |=
            each->used && chain->odd[each->high] && chain->degrees[each->high] > 1;
        work.movable[each->high] |=
            each->used && chain->odd[each->low] && chain->degrees[each->low] > 1;
    }
    for (size_t vertex = 0; vertex < sketch->vertex_count; vertex++)
        boxes[vertex] = box_around(sketch->vertices[vertex], 0);
    RFI_TRY(rfi_box_tree_build(scratch, sketch->vertex_count, boxes, &work.tree));
    for (int vertex = 0; vertex < (int)sketch->vertex_count; vertex++)
        if (work.movable[vertex] && !work.taken[vertex])
            gather(&work, vertex);
    renumber(&chain->segments, work.sets);
    renumber(&sketch->segments, work.sets);
    *joined = work.joined;
    return RF_OK;
}

static rf_status join_across_gaps(rfi_chaining *chain, bool joins_walls)
{
    const rfi_sketch *sketch = chain->sketch;
    bool widest = false;
    for (int step = 0; chain->odd_count && !widest; step++) {
        const double gap = sketch->gap * pow(WIDENING, step);
        size_t joined = 1;
        widest = gap >= sketch->widest_gap;
        chain->gap = lesser(gap, sketch->widest_gap);
        chain->blur = greater(chain->gap, chain->blur);
        for (int round = 0; round < ROUNDS && joined && chain->odd_count; round++) {
            RFI_TRY(join_near(chain, chain->odd, joins_walls, &joined));
            RFI_TRY(rfi_choose_strands(chain));
        }
    }
    return RF_OK;
}

/* The vertices that are odd, or that an end misses. Returns the widest miss. */
static double mark_inexact(const rfi_chaining *chain, bool *inexact)
{
    double widest = 0;
    RFI_FOR_EACH (segment, chain->segments)
        for (int end = 0; end < 2 && segment->patch == RFI_LOOSE; end++) {
            const int vertex = end ? segment->to : segment->from;
            const double miss = vec_distance(chain->sketch->vertices[vertex],
                                             end ? segment->arc.end : segment->arc.start);
            inexact[vertex] |= chain->odd[vertex] || miss > chain->sketch->slack;
            widest = greater(widest, miss);
        }
    return widest;
}

/* Copies of a segment may have closed up as a sliver, before the gap was wide enough to show that
 * they are one. So the inexact vertices are joined again, now that the widest miss is known. */
static rf_status close_slivers(rfi_chaining *chain)
{
    const rfi_sketch *sketch = chain->sketch;
    bool *inexact;
    RFI_NEW(chain->scratch, inexact, sketch->vertex_count);
    chain->gap = lesser(WIDENING * mark_inexact(chain, inexact), sketch->widest_gap);
    chain->blur = greater(chain->blur, chain->gap);
    size_t joined = chain->gap > sketch->gap;
    for (int round = 0; round < 2 && joined; round++) {
        RFI_TRY(join_near(chain, inexact, false, &joined));
        RFI_TRY(rfi_choose_strands(chain));
    }
    return RF_OK;
}

static rf_status cut_at_odd_vertices(rfi_chaining *chain)
{
    if (!chain->odd_count)
        return RF_OK;
    RFI_TRY(rfi_split_at(chain->sketch, chain->odd, chain->gap, &chain->segments));
    return rfi_choose_strands(chain);
}

/* Cutting comes first if it is enough by itself. Otherwise it would cut ends that overshoot. */
static rf_status try_cutting(rfi_chaining *chain)
{
    rfi_sketch *sketch = chain->sketch;
    const rfi_segments whole = chain->segments;
    vec2 *vertices;
    RFI_COPY(chain->scratch, vertices, sketch->vertices, sketch->vertex_count);
    RFI_TRY(cut_at_odd_vertices(chain));
    if (!chain->odd_count)
        return RF_OK;
    chain->segments = whole;
    for (size_t vertex = 0; vertex < sketch->vertex_count; vertex++)
        sketch->vertices[vertex] = vertices[vertex];
    return rfi_choose_strands(chain);
}

/* `ends` has the degrees from before any segment was cut. */
static rf_status refuse(const rfi_chaining *chain, const int *ends)
{
    const vec2 *vertices = chain->sketch->vertices;
    const int count = (int)chain->sketch->vertex_count;
    int worst = -1, other = -1;
    for (int vertex = 0; vertex < count; vertex++)
        if (chain->odd[vertex] && (worst < 0 || chain->degrees[vertex] < chain->degrees[worst]))
            worst = vertex;
    const vec2 at = vertices[worst];
    for (int vertex = 0; vertex < count; vertex++)
        if (chain->odd[vertex] && vertex != worst &&
            (other < 0 || vec_distance(vertices[vertex], at) < vec_distance(vertices[other], at)))
            other = vertex;
    const vec2 near = vertices[other];
    RFI_CHECK(chain->scratch->context, chain->degrees[worst] == 1 || ends[worst] == 1,
              RF_ERROR_GEOMETRY,
              "%d segments meet at (%.9g, %.9g), so the walls branch there; remove the one that is "
              "no wall",
              chain->degrees[worst], at.x, at.y);
    return RFI_FAIL(
        chain->scratch->context, RF_ERROR_GEOMETRY,
        "the walls are not closed: an end at (%.9g, %.9g) meets no other end%s. There "
        "are %zu such ends, and the nearest is %.3g away, at (%.9g, %.9g); join or trim "
        "them, remove stray lines, or allow a wider gap",
        at.x, at.y, chain->degrees[worst] > 1 ? ", only the middle of a segment" : "",
        chain->odd_count, vec_distance(at, near), near.x, near.y);
}

static rf_status add_patches(const rfi_chaining *chain)
{
    rfi_sketch *sketch = chain->sketch;
    int *sets, *patch_after; /* one more than that of each set */
    RFI_TRY(rfi_find_connected(chain, &sets));
    RFI_NEW(chain->scratch, patch_after, sketch->vertex_count);
    RFI_FOR_EACH (each, chain->strands) {
        int *patch = &patch_after[rfi_set_of(sets, each->low)];
        if (!each->used)
            continue;
        if (!*patch) {
            RFI_PUSH(sketch->arena, sketch->patches, (rfi_patch){0});
            *patch = (int)sketch->patches.count;
        }
        RFI_PUSH(
            sketch->arena, sketch->segments,
            (rfi_segment){each->segment->arc, each->segment->from, each->segment->to, *patch - 1});
    }
    return RF_OK;
}

rf_status rfi_chain_segments(rfi_sketch *sketch)
{
    RFI_SCRATCH(scratch, sketch->arena->context);
    rfi_chaining chain = {sketch, scratch, .gap = sketch->gap, .blur = sketch->gap};
    size_t kept = 0;
    RFI_FOR_EACH (segment, sketch->segments)
        if (segment->patch == RFI_LOOSE)
            RFI_PUSH(scratch, chain.segments, *segment);
        else
            sketch->segments.items[kept++] = *segment;
    sketch->segments.count = kept;
    if (!chain.segments.count)
        return RF_OK;
    RFI_FOR_EACH (segment, sketch->segments)
        RFI_PUSH(scratch, chain.segments,
                 (rfi_segment){segment->arc, segment->from, segment->to, RFI_SPARE});
    RFI_NEW(scratch, chain.odd, sketch->vertex_count);
    RFI_TRY(rfi_choose_strands(&chain));
    RFI_TRY(try_cutting(&chain));
    RFI_TRY(join_across_gaps(&chain, false));
    RFI_TRY(close_slivers(&chain));
    RFI_TRY(join_across_gaps(&chain, true));
    const int *ends = chain.degrees;
    RFI_TRY(cut_at_odd_vertices(&chain));
    return chain.odd_count ? refuse(&chain, ends) : add_patches(&chain);
}
