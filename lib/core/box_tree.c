#include "core/box_tree.h"

#include <stdlib.h>

typedef struct {
    double key;
    int item;
} entry;

static int compare_entries(const void *a, const void *b)
{
    const entry *first = a, *second = b;
    if (first->key != second->key)
        return first->key < second->key ? -1 : 1;
    return first->item - second->item;
}

static void build(rfi_box_tree *tree, const box2 *boxes, entry *entries, size_t count)
{
    rfi_box_node *node = &tree->nodes[tree->count++];
    box2 centers = box_empty();
    *node = (rfi_box_node){.box = box_empty(), .item = count == 1 ? entries->item : -1};
    for (size_t i = 0; i < count; i++) {
        node->box = box_join(node->box, boxes[entries[i].item]);
        centers = box_with(centers, box_center(boxes[entries[i].item]));
    }
    if (count > 1) {
        const int axis = box_size(centers).y > box_size(centers).x;
        for (size_t i = 0; i < count; i++)
            entries[i].key = vec_axis(box_center(boxes[entries[i].item]), axis);
        qsort(entries, count, sizeof *entries, compare_entries);
        build(tree, boxes, entries, count / 2);
        build(tree, boxes, entries + count / 2, count - count / 2);
    }
    node->skip = tree->count;
}

rf_status rfi_box_tree_build(rfi_arena *arena, size_t count, const box2 *boxes, rfi_box_tree *tree)
{
    entry *entries;
    RFI_NEW(arena, entries, count);
    RFI_NEW(arena, tree->nodes, 2 * count);
    tree->count = 0;
    for (size_t i = 0; i < count; i++)
        entries[i].item = (int)i;
    if (count)
        build(tree, boxes, entries, count);
    return RF_OK;
}

int rfi_box_tree_nearby(const rfi_box_tree *tree, vec2 point)
{
    const rfi_box_node *node = tree->nodes;
    while (node->item < 0) {
        const rfi_box_node *first = node + 1, *second = &tree->nodes[first->skip];
        node = box_distance(first->box, point) <= box_distance(second->box, point) ? first : second;
    }
    return node->item;
}
