/* Chaining loose segments. They bound a region if an even number of them meet at every vertex, and
 * each connected set is then a patch, filled by the even-odd rule; no order need be found.
 *
 * Three remedies for an *odd* vertex are tried in turn, each only if some are left: dropping
 * duplicates and borrowing the edges of patches; cutting the segments that pass through it; and
 * joining it to a vertex across a wider gap. */
#include "core/sets.h"
#include "drawing/sketch.h"

#include <stdlib.h>

/* All the segments that coincide. */
typedef struct {
    const rfi_segment *segment;
    int low, high; /* its vertices */
    double bulge;  /* orders those between the same two, so that duplicates are neighbours */
    int copies;    /* that are loose */
    bool spare, used;
} strand;

typedef struct {
    rfi_sketch *sketch;
    rfi_arena *scratch;
    rfi_segments segments; /* loose and spare */
    double gap;
    RFI_LIST(strand) strands;
    int *degrees;  /* how many used strands end at each vertex */
    int *incident; /* the exclusive or of their indices, which names the only one */
    bool *odd;
    size_t odd_count;
} chaining;

static int by_place(const void *a, const void *b)
{
    const strand *p = a, *q = b;
    if (p->low != q->low || p->high != q->high)
        return p->low != q->low ? p->low - q->low : p->high - q->high;
    if (p->bulge != q->bulge)
        return p->bulge < q->bulge ? -1 : 1;
    return (p->segment > q->segment) - (p->segment < q->segment);
}

static bool coincide(const strand *a, const strand *b, double gap)
{
    bool same = a->low == b->low && a->high == b->high;
    for (int k = 1; k < 4 && same; k++)
        same = rfi_curve_distance(&a->segment->arc.curve,
                                  rfi_curve_point_at(&b->segment->arc.curve, k / 4.0)) <= 2 * gap;
    return same;
}

static rf_status find_strands(chaining *chain)
{
    const vec2 *vertices = chain->sketch->vertices;
    chain->strands.count = 0;
    RFI_FOR_EACH (segment, chain->segments) {
        const int low = segment->from < segment->to ? segment->from : segment->to,
                  high = segment->from + segment->to - low;
        const vec2 arm = vec_sub(rfi_curve_point_at(&segment->arc.curve, 0.5), vertices[low]);
        if (!rfi_has_shrunk(segment, chain->gap))
            RFI_PUSH(chain->scratch, chain->strands,
                     (strand){segment, low, high,
                              vec_cross(vec_sub(vertices[high], vertices[low]), arm),
                              segment->patch == RFI_LOOSE, segment->patch == RFI_SPARE});
    }
    strand *strands = chain->strands.items;
    size_t kept = 0;
    if (chain->strands.count)
        qsort(strands, chain->strands.count, sizeof *strands, by_place);
    RFI_FOR_EACH (each, chain->strands) {
        if (kept && coincide(&strands[kept - 1], each, chain->gap)) {
            strands[kept - 1].copies += each->copies;
            strands[kept - 1].spare |= each->spare;
        } else {
            strands[kept++] = *each;
        }
    }
    chain->strands.count = kept;
    return RF_OK;
}

static void use(const chaining *chain, strand *one, bool used)
{
    const int ends[] = {one->low, one->high};
    for (int k = 0; k < 2 && used != one->used; k++) {
        chain->degrees[ends[k]] += used ? 1 : -1;
        chain->incident[ends[k]] ^= (int)(one - chain->strands.items);
    }
    one->used = used;
}

static int by_length(const void *a, const void *b)
{
    const strand *p = *(strand *const *)a, *q = *(strand *const *)b;
    const double excess = rfi_curve_rough_length(&p->segment->arc.curve) -
                          rfi_curve_rough_length(&q->segment->arc.curve);
    return excess != 0 ? (excess > 0) - (excess < 0) : (p > q) - (p < q);
}

static bool joins_odd_vertices(const chaining *chain, const strand *one)
{
    return one->low != one->high && chain->degrees[one->low] % 2 && chain->degrees[one->high] % 2;
}

/* The walls of a bend end on the corners of its two straight runs, whose edges close it. */
static rf_status borrow_spares(const chaining *chain)
{
    RFI_LIST(strand *) offers = {0};
    RFI_FOR_EACH (each, chain->strands)
        if (!each->used && joins_odd_vertices(chain, each))
            RFI_PUSH(chain->scratch, offers, each);
    if (offers.count)
        qsort((void *)offers.items, offers.count, sizeof(strand *), by_length);
    RFI_FOR_EACH (offer, offers)
        use(chain, *offer, joins_odd_vertices(chain, *offer));
    return RF_OK;
}

/* A line that was drawn again over the edge of a patch. */
static void drop_dangling_spares(const chaining *chain)
{
    for (int start = 0; start < (int)chain->sketch->vertex_count; start++)
        for (int vertex = start; chain->degrees[vertex] == 1;) {
            strand *only = &chain->strands.items[chain->incident[vertex]];
            if (!only->spare)
                break;
            use(chain, only, false);
            vertex = only->low + only->high - vertex;
        }
}

static rf_status find_connected(const chaining *chain, int **sets)
{
    RFI_TRY(rfi_sets_create(chain->scratch, chain->sketch->vertex_count, sets));
    RFI_FOR_EACH (each, chain->strands)
        if (each->used)
            (void)rfi_sets_join(*sets, each->low, each->high);
    return RF_OK;
}

static bool is_doubled(const strand *one)
{
    return one->used && one->copies > 0 && one->copies % 2 == 0;
}

/* An edge between two abutting outlines is drawn twice, and is no wall. That is the reading if it
 * leaves the connected set closed, and does not empty it. */
static rf_status cancel_doubled(const chaining *chain)
{
    enum { HAS_SINGLE = 1, STAYS_ODD = 2, IS_ODD = 4 };
    const size_t count = chain->sketch->vertex_count;
    int *sets, *doubled, *states;
    RFI_TRY(find_connected(chain, &sets));
    RFI_NEW(chain->scratch, doubled, count);
    RFI_NEW(chain->scratch, states, count);
    RFI_FOR_EACH (each, chain->strands) {
        doubled[each->low] += is_doubled(each);
        doubled[each->high] += is_doubled(each);
        states[rfi_set_of(sets, each->low)] |= each->used && !is_doubled(each) ? HAS_SINGLE : 0;
    }
    for (int vertex = 0; vertex < (int)count; vertex++)
        states[rfi_set_of(sets, vertex)] |=
            (chain->degrees[vertex] % 2 ? IS_ODD : 0) |
            ((chain->degrees[vertex] - doubled[vertex]) % 2 ? STAYS_ODD : 0);
    chain->sketch->doubled_loops.count = 0;
    RFI_FOR_EACH (each, chain->strands) {
        const int state = states[rfi_set_of(sets, each->low)];
        if (!is_doubled(each) || (state & ~IS_ODD) != HAS_SINGLE)
            continue;
        use(chain, each, false);
        if (state == HAS_SINGLE)
            rfi_note(&chain->sketch->doubled_loops, each->segment->arc.start, 0);
    }
    return RF_OK;
}

static rf_status choose_strands(chaining *chain)
{
    RFI_TRY(find_strands(chain));
    RFI_NEW(chain->scratch, chain->degrees, chain->sketch->vertex_count);
    RFI_NEW(chain->scratch, chain->incident, chain->sketch->vertex_count);
    RFI_FOR_EACH (each, chain->strands)
        use(chain, each, each->copies > 0);
    RFI_TRY(borrow_spares(chain));
    drop_dangling_spares(chain);
    RFI_TRY(cancel_doubled(chain));
    chain->odd_count = 0;
    for (size_t vertex = 0; vertex < chain->sketch->vertex_count; vertex++)
        chain->odd_count += chain->odd[vertex] = chain->degrees[vertex] % 2;
    return RF_OK;
}

/* The nearest odd vertex within the gap, or else the nearest that is not next to it, or itself. */
static int find_partner(const chaining *chain, const rfi_box_tree *tree, int vertex)
{
    const vec2 *vertices = chain->sketch->vertices;
    const strand *only =
        chain->degrees[vertex] == 1 ? &chain->strands.items[chain->incident[vertex]] : NULL;
    int best = vertex;
    double least = INFINITY;
    RFI_FOR_EACH_MEETING (other, tree, box_around(vertices[vertex], chain->gap)) {
        const double distance = vec_distance(vertices[vertex], vertices[other]),
                     cost = distance + (chain->odd[other] ? 0 : chain->gap);
        const bool adjacent = only && other == only->low + only->high - vertex;
        if (other != vertex && distance <= chain->gap && cost < least &&
            (chain->odd[other] || !adjacent)) {
            least = cost;
            best = other;
        }
    }
    return best;
}

static void renumber(rfi_segments *segments, int *sets)
{
    RFI_FOR_EACH (segment, *segments) {
        segment->from = rfi_set_of(sets, segment->from);
        segment->to = rfi_set_of(sets, segment->to);
    }
}

static rf_status join_across_gaps(chaining *chain)
{
    rfi_sketch *sketch = chain->sketch;
    const int count = (int)sketch->vertex_count;
    box2 *boxes;
    int *sets, *partners;
    rfi_box_tree tree;
    chain->gap = sketch->widest_gap;
    RFI_NEW_RAW(chain->scratch, boxes, sketch->vertex_count);
    RFI_NEW_RAW(chain->scratch, partners, sketch->vertex_count);
    RFI_TRY(rfi_sets_create(chain->scratch, sketch->vertex_count, &sets));
    for (int vertex = 0; vertex < count; vertex++)
        boxes[vertex] = box_around(sketch->vertices[vertex], 0);
    RFI_TRY(rfi_box_tree_build(chain->scratch, sketch->vertex_count, boxes, &tree));
    for (int vertex = 0; vertex < count; vertex++) {
        partners[vertex] = chain->odd[vertex] ? find_partner(chain, &tree, vertex) : vertex;
        if (rfi_sets_join(sets, vertex, partners[vertex]))
            rfi_note(&sketch->closed_gaps, boxes[vertex].low,
                     vec_distance(boxes[vertex].low, boxes[partners[vertex]].low));
    }
    for (int vertex = 0; vertex < count; vertex++)
        if (!chain->odd[vertex])
            sketch->vertices[rfi_set_of(sets, vertex)] = boxes[vertex].low;
    renumber(&chain->segments, sets);
    renumber(&sketch->segments, sets);
    return RF_OK;
}

/* `ends` has the degrees from before any segment was cut. */
static rf_status refuse(const chaining *chain, const int *ends)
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

static rf_status add_patches(const chaining *chain)
{
    rfi_sketch *sketch = chain->sketch;
    int *sets, *patch_after; /* one more than that of each set */
    RFI_TRY(find_connected(chain, &sets));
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
    chaining chain = {sketch, scratch, .gap = sketch->gap};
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
    RFI_TRY(choose_strands(&chain));
    const int *ends = chain.degrees;
    for (int remedy = 0; remedy < 3 && chain.odd_count; remedy++) {
        RFI_TRY(remedy == 1 ? join_across_gaps(&chain)
                            : rfi_split_at(sketch, chain.odd, &chain.segments));
        RFI_TRY(choose_strands(&chain));
    }
    return chain.odd_count ? refuse(&chain, ends) : add_patches(&chain);
}
