/* The structure u = G + omega Phi, which fixes the value alone:
 *
 *     1 / omega = 1 / omega_0 + sum 1 / omega_j,    G = omega sum u_j / omega_j,
 *
 * where omega_j vanishes on wall j to first order. The exact Phi is then u / omega_0 + sum (u -
 * u_j) / omega_j, as smooth as u.
 *
 * To second order the wall has W = omega^2 / g, where g fades out away from it. The plain root of W
 * would halve the smoothness of that fading, so omega_j^2 = W (1 + W / fading^2) is taken, which
 * goes as 1 / g where g is small. */
#include "basis/structure.h"

#include <string.h>

enum { BATCH = 64 };

rf_status rfi_find_fading(rfi_structure *structure)
{
    const int walls = structure->domain->wall_count;
    int *counts;
    RFI_NEW(&structure->object.arena, structure->fading, (size_t)walls);
    RFI_NEW(&structure->object.arena, counts, (size_t)walls);
    /* A wall's pieces adjoin, and must share one length for its weight to be continuous. */
    for (size_t i = 0; i < structure->pieces.count; i++) {
        const rfi_piece *piece = &structure->pieces.items[i];
        structure->fading[piece->wall] +=
            log(piece->kind == RFI_PIECE_TUBE ? sqrt(piece->ends[0].reach * piece->ends[1].reach)
                : piece->radius > 0           ? piece->radius
                                              : INFINITY);
        counts[piece->wall]++;
    }
    for (int wall = 0; wall < walls; wall++)
        structure->fading[wall] = exp(structure->fading[wall] / counts[wall]);
    return RF_OK;
}

rfi_live_pieces rfi_pieces_of_wall(const rfi_live_pieces *live, size_t first)
{
    rfi_live_pieces own = {live->items + first, 1};
    while (first + own.count < live->count && own.items[own.count].wall == own.items[0].wall)
        own.count++;
    return own;
}

void rfi_first_order_wall(const rfi_structure *structure, const rfi_live_pieces *pieces,
                          size_t count, const double *x, const double *y,
                          const rfi_structure_fields *fields)
{
    const rfi_structure alone = {
        .domain = structure->domain, .pieces = structure->pieces, .background = RFI_NO_BACKGROUND};
    const double fading = structure->fading[pieces->items[0].wall];
    RFI_CALL(structure->domain->object.context, rfi_structure_evaluate, &alone, pieces, count, x, y,
             fields);
    for (double *w = fields->weight; w < fields->weight + count; w++) {
        const double faded = *w / square(fading), omega = sqrt(fabs(*w * (1 + faded)) + 1e-60);
        rfi_store_graded(w, fields->stride,
                         (rfi_graded){omega, vec_scale((0.5 + faded) / omega,
                                                       rfi_graded_at(w, fields->stride).slope)});
    }
}

/* With theta = omega / (omega + omega_j), which stays finite on the wall. */
static void fold(rfi_graded own, rfi_graded data, size_t stride, double *omega_at, double *lift_at)
{
    const rfi_graded omega = rfi_graded_at(omega_at, stride), lift = rfi_graded_at(lift_at, stride);
    const double sum = omega.value + own.value, theta = omega.value / sum, rest = own.value / sum;
    const vec2 rise = vec_scale(1 / sum,
                                vec_sub(vec_scale(rest, omega.slope), vec_scale(theta, own.slope))),
               blend = vec_along(vec_scale(rest, lift.slope), theta, data.slope);
    rfi_store_graded(lift_at, stride,
                     (rfi_graded){rest * lift.value + theta * data.value,
                                  vec_along(blend, data.value - lift.value, rise)});
    rfi_store_graded(omega_at, stride,
                     (rfi_graded){theta * own.value, vec_along(vec_scale(rest * rest, omega.slope),
                                                               theta * theta, own.slope)});
}

static void fold_wall(const rfi_structure *structure, const rfi_live_pieces *pieces, size_t count,
                      const double *x, const double *y, const rfi_structure_fields *fields)
{
    double omega[6 * BATCH], data[6 * BATCH];
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = count - first < BATCH ? count - first : BATCH;
        rfi_first_order_wall(structure, pieces, size, x + first, y + first,
                             &(rfi_structure_fields){BATCH, omega, data});
        for (size_t i = 0; i < size; i++)
            fold(rfi_graded_at(omega + i, BATCH), rfi_graded_at(data + i, BATCH), fields->stride,
                 fields->weight + first + i, fields->lift + first + i);
    }
}

void rfi_structure_at(const rfi_structure *structure, const rfi_live_pieces *live, size_t count,
                      const double *x, const double *y, const rfi_structure_fields *fields)
{
    if (!structure->fading) {
        RFI_CALL(structure->domain->object.context, rfi_structure_evaluate, structure, live, count,
                 x, y, fields);
        return;
    }
    memset(fields->weight, 0, 6 * fields->stride * sizeof *x);
    memset(fields->lift, 0, 6 * fields->stride * sizeof *x);
    for (size_t i = 0; i < count; i++)
        fields->weight[i] = lesser(1, sqrt(structure->background));
    for (size_t k = 0; k < live->count;) {
        const rfi_live_pieces pieces = rfi_pieces_of_wall(live, k);
        fold_wall(structure, &pieces, count, x, y, fields);
        k += pieces.count;
    }
}
