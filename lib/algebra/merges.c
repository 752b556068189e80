/* On an even grid nested dissection is hard to beat. But its cuts cross every ring of cells round a
 * corner or a body, and there it is cheaper always to join the two clusters that leave the fewest
 * unknowns open, which peels the rings one by one. */
#include "algebra/merges.h"

#include "core/plane.h"

/* Where unknowns span more cells than this, as B-splines do, the search costs more than it saves.
 */
enum { MOST_MEAN_CELLS = 6 };

/* In cells, and the factor on that for each further cut: cuts through rings of cells are dear. */
enum { LEAST_DISTRICT = 350, DISTRICT_GROWTH = 8 };

/* Halves are alike if the larger has at most this many times the cells of the other. */
static const double MOST_IMBALANCE = 2;

/* To sum a front costs as much as to eliminate this many more pivots from it. */
enum { PIVOTS_PER_SUM = 24 };

/* Unknowns that live on the same cells. */
typedef struct {
    int weight, cell_count;
    int *cells;
    int mark;
} bundle;

typedef struct {
    int parent; /* itself until it is merged */
    int weight, count;
    int district;             /* the greedy order joins only clusters of the same one */
    int *open;                /* the bundles that reach beyond it */
    int shared, closed, mark; /* with the cluster that is looking for a partner */
} cluster;

typedef struct {
    int cost, cluster;
} offer;

typedef struct {
    rfi_arena *arena;
    int cell_count, merge_count, stamp;
    bundle *bundles;
    cluster *clusters;
    rfi_merge *merges;
    double flops;
    offer *heap;
    int heap_size, *neighbours;
} ordering;

static rf_status find_bundles(ordering *order, const rfi_connectivity *graph)
{
    const rfi_cell_unknowns *cells = graph->cells;
    RFI_NEW(order->arena, order->bundles, (size_t)graph->local_size);
    size_t total = 0;
    int *room;
    for (int c = 0; c < order->cell_count; total += (size_t)cells[c++].local_count)
        for (int k = 0; k < cells[c].local_count; k++)
            order->bundles[cells[c].unknowns[k]].weight++;
    RFI_NEW_RAW(order->arena, room, total);
    for (int i = 0; i < graph->local_size; room += order->bundles[i++].weight)
        order->bundles[i].cells = room;
    for (int c = 0; c < order->cell_count; c++)
        for (int k = 0; k < cells[c].local_count; k++) {
            bundle *own = &order->bundles[cells[c].unknowns[k]];
            own->cells[own->cell_count++] = c;
        }
    for (bundle *own = order->bundles, *leader = own; own < order->bundles + graph->local_size;
         own++) {
        bool same = own->cell_count == leader->cell_count;
        for (int k = 0; k < own->cell_count && same; k++)
            same = own->cells[k] == leader->cells[k];
        leader = same ? leader : own;
        own->weight = 0;
        leader->weight++;
    }
    return RF_OK;
}

static rf_status start_clusters(ordering *order, const rfi_connectivity *graph)
{
    RFI_NEW(order->arena, order->clusters, 2 * (size_t)order->cell_count);
    RFI_NEW(order->arena, order->merges, (size_t)order->cell_count);
    order->merge_count = 0;
    order->flops = 0;
    for (int c = 0; c < order->cell_count; c++) {
        const rfi_cell_unknowns *cell = &graph->cells[c];
        cluster *own = &order->clusters[c];
        own->parent = c;
        RFI_NEW_RAW(order->arena, own->open, (size_t)cell->local_count);
        for (int k = 0; k < cell->local_count; k++) {
            const bundle *member = &order->bundles[cell->unknowns[k]];
            if (member->weight && member->cell_count > 1) {
                own->open[own->count++] = cell->unknowns[k];
                own->weight += member->weight;
            }
        }
    }
    return RF_OK;
}

static int root_of(const ordering *order, int index)
{
    cluster *clusters = order->clusters;
    while (clusters[index].parent != index)
        index = clusters[index].parent = clusters[clusters[index].parent].parent;
    return index;
}

static rf_status merge(ordering *order, int a, int b, int *made)
{
    const int index = *made = order->cell_count + order->merge_count, stamp = ++order->stamp;
    cluster *whole = &order->clusters[index],
            *parts[2] = {&order->clusters[a], &order->clusters[b]};
    double size = 0;
    RFI_TRY(rfi_poll(order->arena->context));
    order->merges[order->merge_count++] = (rfi_merge){{a, b}};
    whole->district = parts[0]->district;
    whole->parent = parts[0]->parent = parts[1]->parent = index;
    RFI_NEW_RAW(order->arena, whole->open, (size_t)parts[0]->count + parts[1]->count);
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < parts[side]->count; k++) {
            bundle *member = &order->bundles[parts[side]->open[k]];
            if (member->mark == stamp)
                continue;
            member->mark = stamp;
            size += member->weight;
            int inside = 0;
            while (inside < member->cell_count && root_of(order, member->cells[inside]) == index)
                inside++;
            if (inside < member->cell_count) {
                whole->open[whole->count++] = parts[side]->open[k];
                whole->weight += member->weight;
            }
        }
    order->flops += size * size * (size + PIVOTS_PER_SUM) - pow(whole->weight, 3);
    return RF_OK;
}

/* Joins whatever is still apart, by the division. `made` is -1 where the node holds no cell. */
static rf_status dissect(ordering *order, const rfi_division *tree, int node, int *made)
{
    const rfi_division *at = &tree[node];
    int parts[2];
    *made = at->cell;
    if (at->child < 0)
        return RF_OK;
    RFI_TRY(dissect(order, tree, at->child, &parts[0]));
    RFI_TRY(dissect(order, tree, at->child + 1, &parts[1]));
    *made = parts[parts[0] < 0];
    if (parts[0] < 0 || parts[1] < 0)
        return RF_OK;
    const int a = root_of(order, parts[0]), b = root_of(order, parts[1]);
    return a == b ? RF_OK : merge(order, a, b, made);
}

/* The cheapest neighbour to join, or -1. */
static offer best_partner(ordering *order, int index)
{
    const cluster *own = &order->clusters[index];
    int count = 0;
    for (int k = 0; k < own->count; k++) {
        const bundle *member = &order->bundles[own->open[k]];
        const int stamp = ++order->stamp;
        int others = 0, last = 0;
        for (int i = 0; i < member->cell_count; i++) {
            const int root = root_of(order, member->cells[i]);
            cluster *other = &order->clusters[root];
            if (root == index || other->mark == stamp)
                continue;
            if (!other->shared)
                order->neighbours[count++] = root;
            other->mark = stamp;
            other->shared += member->weight;
            others++;
            last = root;
        }
        order->clusters[last].closed += others == 1 ? member->weight : 0;
    }
    offer best = {0, -1};
    for (int k = 0; k < count; k++) {
        cluster *other = &order->clusters[order->neighbours[k]];
        /* Half of the larger part is forgiven, so that it goes on taking in its neighbours. */
        const int cost = own->weight + other->weight - other->shared - other->closed -
                         (own->weight > other->weight ? own->weight : other->weight) / 2;
        if (other->district == own->district && (best.cluster < 0 || cost < best.cost))
            best = (offer){cost, order->neighbours[k]};
        other->shared = other->closed = 0;
    }
    return best;
}

static bool precedes(offer a, offer b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.cluster < b.cluster);
}

static void push(ordering *order, offer new)
{
    int at = order->heap_size++;
    for (; at > 0 && precedes(new, order->heap[(at - 1) / 2]); at = (at - 1) / 2)
        order->heap[at] = order->heap[(at - 1) / 2];
    order->heap[at] = new;
}

static offer pop(ordering *order)
{
    offer *heap = order->heap;
    const offer first = heap[0], last = heap[--order->heap_size];
    int at = 0;
    for (int child = 1; child < order->heap_size; at = child, child = 2 * at + 1) {
        child += child + 1 < order->heap_size && precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

/* An offer goes stale when a neighbour merges, so each is checked as it comes up. */
static rf_status join_greedily(ordering *order)
{
    RFI_NEW_RAW(order->arena, order->heap, (size_t)order->cell_count);
    RFI_NEW_RAW(order->arena, order->neighbours, (size_t)order->cell_count);
    for (int c = 0; c < order->cell_count; c++)
        push(order, (offer){0, c});
    while (order->heap_size) {
        offer next = pop(order);
        if (order->clusters[next.cluster].parent != next.cluster)
            continue;
        const offer partner = best_partner(order, next.cluster);
        if (partner.cluster < 0)
            continue;
        if (partner.cost <= next.cost)
            RFI_TRY(merge(order, next.cluster, partner.cluster, &next.cluster));
        push(order, (offer){partner.cost <= next.cost ? 0 : partner.cost, next.cluster});
    }
    return RF_OK;
}

/* Where its halves are large and alike, a node's cut is kept for last, so that threads can take a
 * half each. `sizes` counts each node's cells; `least` is 0 below the first cut that is not kept.
 */
static void mark_districts(ordering *order, const rfi_division *tree, const int *sizes, int node,
                           double least, int district)
{
    const rfi_division *at = &tree[node];
    if (at->cell >= 0)
        order->clusters[at->cell].district = district;
    if (at->child < 0)
        return;
    const bool kept = least > 0 && lesser(sizes[at->child], sizes[at->child + 1]) >=
                                       greater(least, sizes[node] / (1 + MOST_IMBALANCE));
    for (int child = at->child; child < at->child + 2; child++)
        mark_districts(order, tree, sizes, child, kept ? DISTRICT_GROWTH * least : 0,
                       kept ? child : district);
}

static rf_status order_greedily(ordering *order, const rfi_connectivity *graph)
{
    const rfi_division *tree = graph->divisions;
    int *sizes, root;
    RFI_NEW_RAW(order->arena, sizes, (size_t)graph->division_count);
    for (size_t i = (size_t)graph->division_count; i-- > 0;) {
        const rfi_division *at = &tree[i];
        sizes[i] = at->child < 0 ? at->cell >= 0 : sizes[at->child] + sizes[at->child + 1];
    }
    RFI_TRY(start_clusters(order, graph));
    mark_districts(order, tree, sizes, 0, LEAST_DISTRICT, 0);
    RFI_TRY(join_greedily(order));
    return dissect(order, tree, 0, &root);
}

rf_status rfi_order_merges(rfi_arena *arena, const rfi_connectivity *graph, rfi_merge **merges)
{
    ordering order = {.arena = arena, .cell_count = graph->cell_count};
    int root;
    double uses = 0;
    RFI_TRY(find_bundles(&order, graph));
    RFI_TRY(start_clusters(&order, graph));
    RFI_TRY(dissect(&order, graph->divisions, 0, &root));
    *merges = order.merges;
    for (int c = 0; c < graph->cell_count; c++)
        uses += graph->cells[c].local_count;
    if (uses > (double)MOST_MEAN_CELLS * graph->local_size)
        return RF_OK;
    const double dissection_flops = order.flops;
    RFI_TRY(order_greedily(&order, graph));
    if (order.flops < dissection_flops)
        *merges = order.merges;
    return RF_OK;
}
