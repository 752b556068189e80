/* A bounding-volume hierarchy over boxes. */
#ifndef RFI_BOX_TREE_H
#define RFI_BOX_TREE_H

#include "core/arena.h"
#include "core/plane.h"

/* Nodes stand in depth-first order, so a search is a loop that skips subtrees. */
typedef struct {
    box2 box;
    int item; /* -1 in an inner node */
    int skip; /* the node after this subtree */
} rfi_box_node;

typedef struct {
    rfi_box_node *nodes;
    int count;
} rfi_box_tree;

rf_status rfi_box_tree_build(rfi_arena *arena, size_t count, const box2 *boxes, rfi_box_tree *tree);

/* The next item whose box meets `box`, or -1. `cursor` starts at 0; `box` may shrink on the way. */
static inline int rfi_box_tree_next(const rfi_box_tree *tree, box2 box, int *cursor)
{
    while (*cursor < tree->count) {
        const rfi_box_node *node = &tree->nodes[*cursor];
        const bool meets = box_meets(node->box, box);
        *cursor = meets ? *cursor + 1 : node->skip;
        if (meets && node->item >= 0)
            return node->item;
    }
    return -1;
}

#define RFI_FOR_EACH_MEETING(item, tree, box) \
    for (int cursor_##item = 0, item; ((item) = rfi_box_tree_next(tree, box, &cursor_##item)) >= 0;)

/* An item near the point, as a first guess for a search. The tree must not be empty. */
int rfi_box_tree_nearby(const rfi_box_tree *tree, vec2 point);

#endif
