/* First-order weights from the second-order ones of viscous flow. There a wall has W = omega^2 / g,
 * where g fades out away from it. The plain root of W would halve the smoothness of that fading, so
 * omega_j^2 = W (1 + W / fading^2) is taken, which goes as 1 / g where g is small. */
#include "scalar/scalar.h"

rf_status rfi_find_fading(rfi_scalar *scalar)
{
    const rfi_structure *structure = scalar->basis->structure;
    RFI_NEW(&scalar->base.object.arena, scalar->fading, (size_t)structure->domain->wall_count);
    /* A wall's pieces adjoin, and must share one length for its weight to be continuous. */
    int *counts;
    RFI_NEW(&scalar->base.object.arena, counts, (size_t)structure->domain->wall_count);
    for (size_t i = 0; i < structure->pieces.count; i++) {
        const rfi_piece *piece = &structure->pieces.items[i];
        scalar->fading[piece->wall] +=
            log(piece->kind == RFI_PIECE_TUBE ? sqrt(piece->ends[0].reach * piece->ends[1].reach)
                : piece->radius > 0           ? piece->radius
                                              : INFINITY);
        counts[piece->wall]++;
    }
    for (int wall = 0; wall < structure->domain->wall_count; wall++)
        scalar->fading[wall] = exp(scalar->fading[wall] / counts[wall]);
    return RF_OK;
}

rf_status rfi_wall_structure(rfi_arena *arena, const rfi_scalar *scalar, const rfi_cell *cell,
                             size_t first, const rfi_tensor_points *points,
                             rfi_scalar_structure *wall)
{
    rfi_structure alone = *scalar->basis->structure;
    const int index = alone.pieces.items[cell->pieces.items[first].piece].wall;
    const size_t count = points->count;
    rfi_live_pieces pieces = {0};
    *wall = (rfi_scalar_structure){0};
    for (size_t k = 0; k < cell->pieces.count; k++) {
        if (alone.pieces.items[cell->pieces.items[k].piece].wall != index)
            continue;
        if (k < first)
            return RF_OK;
        RFI_PUSH(arena, pieces, cell->pieces.items[k]);
    }
    rfi_structure_fields fields = {.stride = count};
    alone.background = 1e40;
    RFI_NEW_RAW(arena, fields.weight, 6 * count);
    RFI_NEW_RAW(arena, fields.lift, 6 * count);
    RFI_NEW_RAW(arena, wall->omega, count);
    RFI_NEW_RAW(arena, wall->lift, count);
    RFI_DISPATCH(arena->context, rfi_structure_evaluate)
    (&alone, &pieces, count, points->x, points->y, &fields);
    for (size_t i = 0; i < count; i++) {
        const rfi_graded w = rfi_graded_at(fields.weight, count, i);
        const double faded = w.value / square(scalar->fading[index]);
        const double omega = sqrt(fabs(w.value * (1 + faded)) + 1e-60);
        wall->omega[i] = (rfi_graded){omega, vec_scale((0.5 + faded) / omega, w.slope)};
        wall->lift[i] = rfi_graded_at(fields.lift, count, i);
    }
    return RF_OK;
}

/* With theta = omega / (omega + omega_j), which stays finite on the wall. */
static void fold(rfi_graded own, rfi_graded data, rfi_graded *omega, rfi_graded *lift)
{
    const double sum = omega->value + own.value, theta = omega->value / sum, rest = own.value / sum;
    const vec2 rise =
        vec_scale(1 / sum, vec_sub(vec_scale(rest, omega->slope), vec_scale(theta, own.slope)));
    lift->slope = vec_along(vec_along(vec_scale(rest, lift->slope), theta, data.slope),
                            data.value - lift->value, rise);
    lift->value = rest * lift->value + theta * data.value;
    *omega = (rfi_graded){theta * own.value, vec_along(vec_scale(rest * rest, omega->slope),
                                                       theta * theta, own.slope)};
}

static rf_status fold_wall(rfi_arena *scratch, const rfi_scalar *scalar, const rfi_cell *cell,
                           size_t piece, const rfi_tensor_points *points,
                           const rfi_scalar_structure *whole)
{
    rfi_scalar_structure wall;
    rfi_arena_clear(scratch);
    RFI_TRY(rfi_wall_structure(scratch, scalar, cell, piece, points, &wall));
    for (size_t i = 0; i < points->count && wall.omega; i++)
        fold(wall.omega[i], wall.lift[i], &whole->omega[i], &whole->lift[i]);
    return RF_OK;
}

rf_status rfi_whole_structure(rfi_arena *scratch, const rfi_scalar *scalar, const rfi_cell *cell,
                              const rfi_tensor_points *points, const rfi_scalar_structure *whole)
{
    const double background = lesser(1, sqrt(scalar->basis->structure->background));
    for (size_t i = 0; i < points->count; i++) {
        whole->omega[i] = (rfi_graded){background, {0, 0}};
        whole->lift[i] = (rfi_graded){0, {0, 0}};
    }
    for (size_t piece = 0; piece < cell->pieces.count; piece++)
        RFI_TRY(fold_wall(scratch, scalar, cell, piece, points, whole));
    return RF_OK;
}
