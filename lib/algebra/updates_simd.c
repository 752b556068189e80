/* The sum of two children's Schur complements. Their rows mostly go to the parent in runs of four,
 * the unknowns of a vertex or an edge, and each such run is one vector addition. */
#include "algebra/front.h"

#include "core/lanes.h"

#include <string.h>

enum { RUN = 4 };

typedef double run __attribute__((vector_size(8 * RUN), aligned(8), may_alias));

/* The first rows of runs ascend from `runs`, and single rows descend in memory from
 * `singles`. Those that end above the diagonal drop out. */
typedef struct {
    const rfi_update *update;
    int column;
    const int *runs, *runs_end, *singles, *singles_end;
} progress;

static progress list_runs(const rfi_update *update, int *room)
{
    int *runs = room, *singles = room + update->count;
    for (int i = 0; i < update->count;) {
        const bool whole =
            i + RUN <= update->count && update->places[i + RUN - 1] == update->places[i] + RUN - 1;
        *(whole ? runs++ : --singles) = i;
        i += whole ? RUN : 1;
    }
    return (progress){update, 0, room, runs, room + update->count, singles};
}

RFI_INLINE void add_column(progress *child, bool symmetric, double *column)
{
    const int j = child->column++, *places = child->update->places;
    const double *source = child->update->matrix + j * child->update->leading;
    if (symmetric) {
        child->runs += child->runs < child->runs_end && *child->runs + RUN <= j;
        child->singles -= child->singles > child->singles_end && child->singles[-1] < j;
    }
    for (const int *row = child->runs, *end = child->runs_end; row < end; row++)
        *(run *)(column + places[*row]) += *(const run *)(source + *row);
    for (const int *row = child->singles_end, *end = child->singles; row < end; row++)
        column[places[*row]] += source[*row];
}

void RFI_KERNEL(rfi_sum_updates)(const rfi_update updates[2], bool symmetric, int size,
                                 int *scratch, double *matrix)
{
    progress children[2] = {list_runs(&updates[0], scratch),
                            list_runs(&updates[1], scratch + size)};
    for (int j = 0; j < size; j++, matrix += size) {
        const int top = symmetric && j >= RUN ? (j - RUN + 1) / RFI_TILE * RFI_TILE : 0;
        memset(matrix + top, 0, (size - top) * sizeof *matrix);
        for (int k = 0; k < 2; k++)
            if (children[k].column < updates[k].count && updates[k].places[children[k].column] == j)
                add_column(&children[k], symmetric, matrix);
    }
}
