/* Chaining the arcs of a boundary into loops. */
#include "geometry/boundary.h"

/* Arcs at a vertex are told apart by chords of this share of the shortest, as their tangents may
 * agree. */
static const double CHORD_SHARE = 1e-2;

typedef struct {
    rfi_arena *arena, *scratch;
    rfi_boundary *boundary;
    rfi_link *links;
    int *first_out, *next_out; /* for each vertex, the list of links that leave it */
} chaining;

/* Lists the link under its vertex, unless one that coincides with it is there already. */
static rf_status enlist(const chaining *chain, int index)
{
    rfi_link *link = &chain->links[index];
    rfi_boundary *boundary = chain->boundary;
    const vec2 middle = rfi_curve_point_at(&link->arc.curve, 0.5);
    for (int k = chain->first_out[link->from]; k >= 0 && link->arc.source >= 0;
         k = chain->next_out[k]) {
        rfi_arc *twin = &chain->links[k].arc;
        if (chain->links[k].to == link->to &&
            rfi_curve_distance(&twin->curve, middle) <= RFI_VERTEX_REACH * boundary->tolerance) {
            rfi_source also = boundary->sources.items[link->arc.source];
            also.next = twin->source;
            twin->source = (int)boundary->sources.count;
            RFI_PUSH(chain->arena, boundary->sources, also);
            link->used = true;
            return RF_OK;
        }
    }
    chain->next_out[index] = chain->first_out[link->from];
    chain->first_out[link->from] = index;
    return RF_OK;
}

/* Where several arcs leave a vertex, the one that closes the same wedge of the shape. Bodies that
 * touch therefore share a loop. */
static int successor(const chaining *chain, int index)
{
    const rfi_link *links = chain->links, *link = &links[index];
    if (link->to < 0)
        return index;
    int best = chain->first_out[link->to];
    if (best < 0 || chain->next_out[best] < 0)
        return best;
    double shortest = rfi_curve_rough_length(&link->arc.curve), least = INFINITY;
    for (int k = best; k >= 0; k = chain->next_out[k])
        shortest = lesser(shortest, rfi_curve_rough_length(&links[k].arc.curve));
    for (int k = best; k >= 0; k = chain->next_out[k]) {
        const double angle =
            rfi_curve_chord_angle(&link->arc.curve, &links[k].arc.curve, CHORD_SHARE * shortest);
        if (angle < least) {
            least = angle;
            best = k;
        }
    }
    return best;
}

/* Green's theorem, about the first point so that far-off loops keep their digits. */
static rf_status measure(const chaining *chain, rfi_loop *loop, rfi_curve_nodes *nodes)
{
    const rfi_arc *arcs = chain->boundary->arcs.items + loop->first;
    vec2 moment = {0, 0};
    nodes->count = 0;
    for (int i = 0; i < loop->count; i++) {
        RFI_TRY(rfi_curve_quadrature(chain->scratch, &arcs[i].curve, nodes));
        loop->frame_arcs += arcs[i].source < 0;
    }
    RFI_FOR_EACH (node, *nodes) {
        const vec2 arm = vec_sub(node->point, arcs->start);
        const double sector = vec_cross(arm, node->step) / 2;
        loop->area += sector;
        moment = vec_along(moment, 2 * sector / 3, arm);
    }
    loop->centroid = vec_along(arcs->start, 1 / loop->area, moment);
    return RF_OK;
}

static rf_status follow(const chaining *chain, int first, rfi_loop *loop)
{
    int index = first;
    do {
        rfi_link *link = &chain->links[index];
        link->used = true;
        RFI_PUSH(chain->arena, chain->boundary->arcs, link->arc);
        loop->count++;
        index = successor(chain, index);
        RFI_CHECK(chain->arena->context,
                  index == first || (index >= 0 && !chain->links[index].used), RF_ERROR_GEOMETRY,
                  "the boundary cannot be followed at (%g, %g), where shapes meet within rounding; "
                  "make them overlap or part clearly",
                  link->arc.end.x, link->arc.end.y);
    } while (index != first);
    return RF_OK;
}

rf_status rfi_boundary_chain(rfi_arena *arena, rfi_arena *scratch, size_t count, rfi_link *links,
                             size_t vertex_count, rfi_boundary *boundary)
{
    chaining chain = {arena, scratch, boundary, links, NULL, NULL};
    rfi_curve_nodes nodes = {0};
    RFI_NEW(scratch, chain.first_out, vertex_count);
    RFI_NEW(scratch, chain.next_out, count);
    for (size_t i = 0; i < vertex_count; i++)
        chain.first_out[i] = -1;
    for (int i = 0; i < (int)count; i++)
        if (links[i].from >= 0)
            RFI_TRY(enlist(&chain, i));
    for (int i = 0; i < (int)count; i++) {
        if (links[i].used)
            continue;
        rfi_loop loop = {.first = (int)boundary->arcs.count};
        RFI_TRY(follow(&chain, i, &loop));
        RFI_TRY(measure(&chain, &loop, &nodes));
        RFI_PUSH(arena, boundary->loops, loop);
    }
    return RF_OK;
}

bool rfi_on_one_edge(const rfi_boundary *boundary, const rfi_arc *a, const rfi_arc *b)
{
    const rfi_source *sources = boundary->sources.items;
    bool drawn_apart = false;
    for (int i = a->source; i >= 0; i = sources[i].next)
        for (int j = b->source; j >= 0; j = sources[j].next) {
            if (sources[i].step != sources[j].step)
                continue;
            if (sources[i].edge == sources[j].edge ||
                (sources[i].edge->run && sources[i].edge->run == sources[j].edge->run))
                return true;
            drawn_apart = true;
        }
    rfi_arc both = *a;
    return !drawn_apart && a->source >= 0 && b->source >= 0 &&
           rfi_arc_absorb(&both, b, RFI_VERTEX_REACH * boundary->tolerance);
}
