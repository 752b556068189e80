#include "drawing/strands.h"

#include "core/sets.h"

#include <stdlib.h>

static int by_place(const void *a, const void *b)
{
    const rfi_strand *p = a, *q = b;
    if (p->low != q->low || p->high != q->high)
        return p->low != q->low ? p->low - q->low : p->high - q->high;
    if (p->bulge != q->bulge)
        return p->bulge < q->bulge ? -1 : 1;
    return (p->segment > q->segment) - (p->segment < q->segment);
}

static bool coincide(const rfi_strand *a, const rfi_strand *b, double gap)
{
    bool same = a->low == b->low && a->high == b->high;
    for (int k = 1; k < 4 && same; k++)
        same = rfi_curve_distance(&a->segment->arc.curve,
                                  rfi_curve_point_at(&b->segment->arc.curve, k / 4.0)) <= 2 * gap;
    return same;
}

static rf_status find_strands(rfi_chaining *chain)
{
    const vec2 *vertices = chain->sketch->vertices;
    chain->strands.count = 0;
    RFI_FOR_EACH (segment, chain->segments) {
        const int low = segment->from < segment->to ? segment->from : segment->to,
                  high = segment->from + segment->to - low;
        const vec2 arm = vec_sub(rfi_curve_point_at(&segment->arc.curve, 0.5), vertices[low]);
        if (!rfi_has_shrunk(segment, chain->blur))
            RFI_PUSH(chain->scratch, chain->strands,
                     (rfi_strand){segment, low, high,
                                  vec_cross(vec_sub(vertices[high], vertices[low]), arm),
                                  segment->patch == RFI_LOOSE, segment->patch == RFI_SPARE});
    }
    rfi_strand *strands = chain->strands.items;
    size_t kept = 0;
    if (chain->strands.count)
        qsort(strands, chain->strands.count, sizeof *strands, by_place);
    RFI_FOR_EACH (each, chain->strands) {
        if (kept && coincide(&strands[kept - 1], each, chain->blur)) {
            strands[kept - 1].copies += each->copies;
            strands[kept - 1].spare |= each->spare;
        } else {
            strands[kept++] = *each;
        }
    }
    chain->strands.count = kept;
    return RF_OK;
}

static void use(const rfi_chaining *chain, rfi_strand *one, bool used)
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
    const rfi_strand *p = *(rfi_strand *const *)a, *q = *(rfi_strand *const *)b;
    const double excess = rfi_curve_rough_length(&p->segment->arc.curve) -
                          rfi_curve_rough_length(&q->segment->arc.curve);
    return excess != 0 ? (excess > 0) - (excess < 0) : (p > q) - (p < q);
}

static bool joins_odd_vertices(const rfi_chaining *chain, const rfi_strand *one)
{
    return one->low != one->high && chain->degrees[one->low] % 2 && chain->degrees[one->high] % 2;
}

/* The walls of a bend end on the corners of its two straight runs, whose edges close it. */
static rf_status borrow_spares(const rfi_chaining *chain)
{
    RFI_LIST(rfi_strand *) offers = {0};
    RFI_FOR_EACH (each, chain->strands)
        if (!each->used && joins_odd_vertices(chain, each))
            RFI_PUSH(chain->scratch, offers, each);
    if (offers.count)
        qsort((void *)offers.items, offers.count, sizeof(rfi_strand *), by_length);
    RFI_FOR_EACH (offer, offers)
        use(chain, *offer, joins_odd_vertices(chain, *offer));
    return RF_OK;
}

/* A line that was drawn again over the edge of a patch. */
static void drop_dangling_spares(const rfi_chaining *chain)
{
    for (int start = 0; start < (int)chain->sketch->vertex_count; start++)
        for (int vertex = start; chain->degrees[vertex] == 1;) {
            rfi_strand *only = &chain->strands.items[chain->incident[vertex]];
            if (!only->spare)
                break;
            use(chain, only, false);
            vertex = only->low + only->high - vertex;
        }
}

rf_status rfi_find_connected(const rfi_chaining *chain, int **sets)
{
    RFI_TRY(rfi_sets_create(chain->scratch, chain->sketch->vertex_count, sets));
    RFI_FOR_EACH (each, chain->strands)
        if (each->used)
            (void)rfi_sets_join(*sets, each->low, each->high);
    return RF_OK;
}

static bool is_doubled(const rfi_strand *one)
{
    return one->used && one->copies > 0 && one->copies % 2 == 0;
}

/* An edge between two abutting outlines is drawn twice, and is no wall. That is the reading if it
 * leaves the connected set closed, and does not empty it. */
static rf_status cancel_doubled(const rfi_chaining *chain)
{
    enum { HAS_SINGLE = 1, STAYS_ODD = 2, IS_ODD = 4 };
    const size_t count = chain->sketch->vertex_count;
    int *sets, *doubled, *states;
    RFI_TRY(rfi_find_connected(chain, &sets));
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

rf_status rfi_choose_strands(rfi_chaining *chain)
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
