/* Values between the nodes: a tensor polynomial where there is room, a blend of the models at a
 * cell's corners nearer the boundary, and a model of the point's own in a cell that it cuts. */
#include "fd/fd.h"

/* Nodes each way in the tensor polynomial, whose degree is that of the local model. */
enum { WIDTH = 6 };

/* Lagrange's polynomials for the nodes -2 to 3, and their slopes. */
static void lagrange(double s, double values[WIDTH], double slopes[WIDTH])
{
    static const double SCALES[WIDTH] = {-1 / 120.0, 1 / 24.0,  -1 / 12.0,
                                         1 / 12.0,   -1 / 24.0, 1 / 120.0};
    double product = 1, rate = 0;
    for (int k = 0; k < WIDTH; k++) {
        values[k] = SCALES[k] * product;
        slopes[k] = SCALES[k] * rate;
        rate = rate * (s + 2 - k) + product;
        product *= s + 2 - k;
    }
    product = 1;
    rate = 0;
    for (int k = WIDTH - 1; k >= 0; k--) {
        slopes[k] = slopes[k] * product + values[k] * rate;
        values[k] *= product;
        rate = rate * (s + 2 - k) + product;
        product *= s + 2 - k;
    }
}

/* A cell goes by its lower left node, and `at` is the place in it. */
static rfi_graded interpolate(const rfi_fd *fd, int cell, vec2 at)
{
    double across[2][WIDTH], up[2][WIDTH];
    rfi_graded u = {0};
    lagrange(at.x, across[0], across[1]);
    lagrange(at.y, up[0], up[1]);
    for (int j = 0; j < WIDTH; j++) {
        const double *row = fd->values + cell + (j - 2) * fd->columns - 2;
        const double value = rfi_dot(WIDTH, across[0], row), slope = rfi_dot(WIDTH, across[1], row);
        u.value += up[0][j] * value;
        u.slope = vec_add(u.slope, (vec2){up[0][j] * slope, up[1][j] * value});
    }
    u.slope = vec_scale(1 / fd->spacing, u.slope);
    return u;
}

/* Among the cell's corners and `rings` of nodes round them. */
static int count_regular(const rfi_fd *fd, int cell, int rings)
{
    int count = 0;
    for (int j = -rings; j <= 1 + rings; j++)
        for (int i = -rings; i <= 1 + rings; i++)
            count += fd->kinds[cell + j * fd->columns + i] == RFI_NODE_REGULAR;
    return count;
}

static rf_status read_model(rfi_reader *reader, int node, vec2 point, rfi_graded *u)
{
    rfi_fitted *slot = &reader->fitted[(size_t)node % reader->slots];
    if (slot->node != node) {
        RFI_TRY(rfi_expand(reader->fd, rfi_fd_point(reader->fd, node), &slot->model));
        slot->node = node;
    }
    *u = rfi_expansion_at(reader->fd, &slot->model, point);
    return RF_OK;
}

static rf_status blend(rfi_reader *reader, int cell, vec2 at, vec2 point, rfi_graded *u)
{
    *u = (rfi_graded){0};
    for (int k = 0; k < 4; k++) {
        const double share = (k % 2 ? at.x : 1 - at.x) * (k / 2 ? at.y : 1 - at.y);
        rfi_graded own;
        RFI_TRY(read_model(reader, cell + k / 2 * reader->fd->columns + k % 2, point, &own));
        *u = (rfi_graded){u->value + share * own.value, vec_along(u->slope, share, own.slope)};
    }
    return RF_OK;
}

/* On a wall with a given value, that value and its slope along the wall hold exactly. */
static void impose_wall(const rfi_fd *fd, vec2 point, rfi_graded *u)
{
    const rfi_domain *domain = fd->base.domain;
    if (!rfi_region_cuts(&domain->region, box_around(point, domain->slack)))
        return;
    const rfi_nearest foot = rfi_region_nearest(&domain->region, point);
    if (rfi_is_natural(domain, foot.arc))
        return;

    const vec2 tangent = rfi_curve_tangent(&domain->arcs[foot.arc].curve, foot.t),
               given = vec_left(rfi_wall_velocity(domain, foot.arc, foot.t));
    u->value = rfi_wall_value(&fd->base, foot.arc, foot.t);
    u->slope = vec_along(u->slope, vec_dot(vec_sub(given, u->slope), tangent), tangent);
}

static rf_status read_in_cut_cell(const rfi_fd *fd, vec2 point, rfi_graded *u)
{
    rfi_expansion model;
    RFI_TRY(rfi_expand(fd, point, &model));
    *u = rfi_expansion_at(fd, &model, point);
    return RF_OK;
}

rf_status rfi_read(rfi_reader *reader, vec2 point, rfi_graded *u)
{
    const rfi_fd *fd = reader->fd;
    const rfi_domain *domain = fd->base.domain;
    *u = (rfi_graded){NAN, {NAN, NAN}};
    if (!box_holds(box_padded(domain->region.box, domain->slack), point))
        return RF_OK;
    const vec2 place = vec_scale(1 / fd->spacing, vec_sub(point, fd->origin)),
               at = {place.x - floor(place.x), place.y - floor(place.y)};
    const int cell = (int)place.y * fd->columns + (int)place.x;
    if (count_regular(fd, cell, 1) == 16 && !rfi_near_jump(fd, point)) {
        *u = interpolate(fd, cell, at);
        return RF_OK;
    }
    if (!rfi_domain_holds(domain, point))
        return RF_OK;
    RFI_TRY(count_regular(fd, cell, 0) ? blend(reader, cell, at, point, u)
                                       : read_in_cut_cell(fd, point, u));
    impose_wall(fd, point, u);
    return RF_OK;
}

static rf_status evaluate(const rf_solution *solution, rfi_arena *unused, size_t count,
                          const double *x, const double *y, const rfi_samples *out)
{
    (void)unused;
    RFI_READER(reader, (const rfi_fd *)solution, count);
    for (size_t i = 0; i < count; i++) {
        rfi_graded u;
        RFI_TRY(rfi_read(reader, (vec2){x[i], y[i]}, &u));
        rfi_store_harmonic(solution->domain, u.value, u.slope, out, i);
    }
    return RF_OK;
}

const rfi_solution_methods rfi_fd_methods = {evaluate, .partial_load = rfi_fd_partial_load};
