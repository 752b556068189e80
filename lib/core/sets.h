/* Disjoint sets of indices, each named by its lowest member. An array holds a lower member of the
 * same set for each index, or the index itself. */
#ifndef RFI_SETS_H
#define RFI_SETS_H

#include "core/arena.h"

static inline rf_status rfi_sets_create(rfi_arena *arena, size_t count, int **sets)
{
    RFI_NEW_RAW(arena, *sets, count);
    for (size_t i = 0; i < count; i++)
        (*sets)[i] = (int)i;
    return RF_OK;
}

static inline int rfi_set_of(int *sets, int member)
{
    for (; sets[member] != member; member = sets[member])
        sets[member] = sets[sets[member]];
    return member;
}

/* Returns whether they were apart. */
static inline bool rfi_sets_join(int *sets, int a, int b)
{
    const int first = rfi_set_of(sets, a), second = rfi_set_of(sets, b);
    sets[first > second ? first : second] = first > second ? second : first;
    return first != second;
}

#endif
