/* The local model, and its fit by weighted least squares. */
#include "fd/fd.h"

/* The weight of a node at the centre, which the model must pass through, and how near it is,
 * squared. */
static const double PINNED = 1e6, AT_CENTRE = 1e-18;

/* A term is left out if no more than the share LEAST_NEW of it is new to the terms before. Its
 * squared norm counts as at most MOST_NORM, since a pinned node would swamp it, plus LEAST_NORM. */
static const double LEAST_NEW = 1e-3, MOST_NORM = 1e3, LEAST_NORM = 1e-6;

static vec2 scaled(vec2 centre, double unit, vec2 point)
{
    return vec_scale(1 / unit, vec_sub(point, centre));
}

/* By modified Gram-Schmidt. The data are the column after the terms, and all are overwritten. */
static void least_squares(size_t count, int terms, double *columns, double *solution)
{
    double r[RFI_FD_TERMS][RFI_FD_TERMS + 1] = {{0}}, norms[RFI_FD_TERMS];
    for (int k = 0; k < terms; k++)
        norms[k] = rfi_dot(count, columns + k * count, columns + k * count);
    for (int k = 0; k < terms; k++) {
        const double *own = columns + k * count, norm = rfi_dot(count, own, own);
        for (int j = k + 1;
             j <= terms && norm > square(LEAST_NEW) * (lesser(norms[k], MOST_NORM) + LEAST_NORM);
             j++) {
            double *other = columns + j * count;
            const double overlap = r[k][j] = rfi_dot(count, own, other) / norm;
            for (size_t i = 0; i < count; i++)
                other[i] -= overlap * own[i];
        }
    }
    for (int k = terms - 1; k >= 0; k--)
        solution[k] =
            r[k][terms] - rfi_dot((size_t)(terms - 1 - k), r[k] + k + 1, solution + k + 1);
}

static bool within_reach(const rfi_fd *fd, const rfi_jump *jump, vec2 point)
{
    return vec_distance(jump->corner, point) < RFI_JUMP_REACH * fd->spacing;
}

bool rfi_near_jump(const rfi_fd *fd, vec2 point)
{
    RFI_FOR_EACH (jump, fd->jumps)
        if (within_reach(fd, jump, point))
            return true;
    return false;
}

static vec2 from_corner(const rfi_fd *fd, const rfi_jump *jump, vec2 point)
{
    const vec2 offset = vec_sub(point, jump->corner);
    return vec_length(offset) > rfi_fd_slack(fd) ? offset : vec_scale(fd->spacing, jump->bisector);
}

/* Angles count from the centre, which puts their branch cut where it cannot see. */
static rfi_graded jumps_at(const rfi_fd *fd, vec2 centre, vec2 point)
{
    rfi_graded sum = {0};
    RFI_FOR_EACH (jump, fd->jumps) {
        if (!within_reach(fd, jump, centre))
            continue;
        const vec2 offset = from_corner(fd, jump, point);
        sum.value += jump->strength * vec_angle(from_corner(fd, jump, centre), offset);
        sum.slope =
            vec_along(sum.slope, jump->strength / vec_dot(offset, offset), vec_left(offset));
    }
    return sum;
}

/* A polynomial whose Laplacian is minus the source's. */
static rfi_graded particular(const double *f, double x, double y)
{
    const double xx = x * x, yy = y * y;
    return (rfi_graded){
        -(3 * f[0] * (xx + yy) + 2 * f[1] * x * xx + 2 * f[2] * y * yy + f[3] * xx * xx +
          f[4] * x * y * (xx + yy) + f[5] * yy * yy) /
            12,
        {-(6 * f[0] * x + 6 * f[1] * xx + 4 * f[3] * x * xx + f[4] * y * (3 * xx + yy)) / 12,
         -(6 * f[0] * y + 6 * f[2] * yy + 4 * f[5] * y * yy + f[4] * x * (xx + 3 * yy)) / 12}};
}

rfi_graded rfi_expansion_at(const rfi_fd *fd, const rfi_expansion *model, vec2 point)
{
    const vec2 z = scaled(model->centre, model->unit, point);
    const rfi_graded forced = particular(model->source, z.x, z.y),
                     jumps = jumps_at(fd, model->centre, point);
    vec2 w = {0, 0}, rate = {0, 0}; /* the analytic function, by Horner's rule */
    for (int n = RFI_FD_DEGREE; n > 0; n--) {
        w = vec_add(w, (vec2){model->harmonic[2 * n - 1], -model->harmonic[2 * n]});
        rate = vec_add(vec_times(rate, z), w);
        w = vec_times(w, z);
    }
    return (rfi_graded){
        model->harmonic[0] + w.x + forced.value + jumps.value,
        vec_along(jumps.slope, 1 / model->unit, vec_add(forced.slope, (vec2){rate.x, -rate.y}))};
}

double rfi_observe(const rfi_fd *fd, const rfi_expansion *model, const rfi_observation *what)
{
    const rfi_graded u = rfi_expansion_at(fd, model, what->at);
    return what->value * u.value + vec_dot(what->slope, u.slope);
}

void rfi_observe_terms(const rfi_neighbourhood *near, const rfi_observation *what,
                       double terms[RFI_FD_TERMS])
{
    const vec2 z = scaled(near->centre, near->unit, what->at);
    vec2 power = {1, 0};
    terms[0] = what->value;
    for (int n = 1; n <= RFI_FD_DEGREE; n++) {
        const vec2 seen =
            vec_times(power, vec_along(vec_scale(what->value, z), n / near->unit, what->slope));
        terms[2 * n - 1] = seen.x;
        terms[2 * n] = seen.y;
        power = vec_times(power, z);
    }
}

static double fit_weight(const rfi_neighbourhood *near, const rfi_observation *what)
{
    const vec2 z = scaled(near->centre, near->unit, what->at);
    return what->node >= 0 && vec_dot(z, z) < AT_CENTRE ? PINNED : exp(-0.5 * vec_dot(z, z));
}

rf_status rfi_expand_known(rfi_arena *scratch, const rfi_fd *fd, const rfi_neighbourhood *near,
                           rfi_expansion *model)
{
    const size_t count = near->seen.count;
    double *columns;
    *model = (rfi_expansion){near->centre, near->unit, {fd->source * square(near->unit)}};
    if (!fd->sources)
        return RF_OK;
    RFI_NEW(scratch, columns, count * (RFI_SOURCE_TERMS + 1));
    for (size_t i = 0; i < count; i++) {
        const rfi_observation *what = &near->seen.items[i];
        if (what->node < 0)
            continue;
        const vec2 z = scaled(near->centre, near->unit, what->at);
        const double weight = fit_weight(near, what);
        const double row[] = {1,
                              z.x,
                              z.y,
                              z.x * z.x,
                              z.x * z.y,
                              z.y * z.y,
                              rfi_fd_source(fd, what->node) * square(near->unit)};
        for (int k = 0; k <= RFI_SOURCE_TERMS; k++)
            columns[k * count + i] = weight * row[k];
    }
    least_squares(count, RFI_SOURCE_TERMS, columns, model->source);
    return RF_OK;
}

static double observed(const rfi_fd *fd, const rfi_observation *what)
{
    return what->node >= 0 ? fd->values[what->node]
                           : what->datum + rfi_wall_constant(&fd->base, what->wall);
}

rf_status rfi_expand(const rfi_fd *fd, vec2 centre, rfi_expansion *model)
{
    RFI_SCRATCH(scratch, fd->base.object.context);
    rfi_neighbourhood near;
    double *columns;
    RFI_TRY(rfi_gather(scratch, fd, centre, &near));
    RFI_TRY(rfi_expand_known(scratch, fd, &near, model));
    const size_t count = near.seen.count;
    RFI_NEW_RAW(scratch, columns, count * (RFI_FD_TERMS + 1));
    for (size_t i = 0; i < count; i++) {
        const rfi_observation *what = &near.seen.items[i];
        const double weight = fit_weight(&near, what);
        double row[RFI_FD_TERMS + 1];
        rfi_observe_terms(&near, what, row);
        row[RFI_FD_TERMS] = observed(fd, what) - rfi_observe(fd, model, what);
        for (int k = 0; k <= RFI_FD_TERMS; k++)
            columns[k * count + i] = weight * row[k];
    }
    least_squares(count, RFI_FD_TERMS, columns, model->harmonic);
    return RF_OK;
}
