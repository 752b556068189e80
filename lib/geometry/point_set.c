#include "geometry/point_set.h"

#include "geometry/node.h"

/* In reaches. Most searches then look into one cell. */
enum { CELL = 8 };

rf_status rfi_point_set_create(rfi_arena *arena, size_t capacity, double reach, rfi_point_set *set)
{
    size_t buckets = 1;
    while (buckets < capacity)
        buckets *= 2;
    *set = (rfi_point_set){.cell = CELL * reach, .mask = buckets - 1};
    RFI_NEW_RAW(arena, set->points, capacity);
    RFI_NEW_RAW(arena, set->next, capacity);
    RFI_NEW(arena, set->heads, buckets);
    return RF_OK;
}

static int *bucket(const rfi_point_set *set, vec2 point)
{
    const double cell[] = {floor(point.x / set->cell), floor(point.y / set->cell)};
    return &set->heads[rfi_hash_doubles(0, 2, cell) & set->mask];
}

int rfi_point_set_enter(rfi_point_set *set, vec2 point, double reach)
{
    const box2 around = box_around(point, reach);
    int latest = 0;
    for (int corner = 0; corner < 4; corner++)
        for (int k = *bucket(set, box_corner(around, corner)); k > latest; k = set->next[k - 1])
            if (fabs(set->points[k - 1].x - point.x) <= reach &&
                fabs(set->points[k - 1].y - point.y) <= reach)
                latest = k;
    if (latest)
        return latest - 1;
    int *head = bucket(set, point);
    set->points[set->count] = point;
    set->next[set->count] = *head;
    *head = ++set->count;
    return set->count - 1;
}
