/* The Galerkin products over the ring. Cubature integrates the equations and the load. Newton's
 * matrix only steers the iteration, so a fixed rule does for its N^2 entries. */
#include "papers/galerkin/galerkin.h"

#include "quadrature/cubature.h"

#include <string.h>

/* The fixed rule has ALONG by ACROSS Gauss points in each half of a sector. Cubature gets
 * SECTOR_BUDGET evaluations. */
enum { ALONG = 12, ACROSS = 24, SECTOR_POINTS = 2 * ALONG * ACROSS, SECTOR_BUDGET = 40000 };

/* A trial function is dropped if under this share of its squared norm is new to those before. */
static const double LEAST_NEW = 1e-11;

/* `square` holds (t, s) for each point. */
static rf_status sample_sector(const rfi_galerkin_flow *flow, const rfi_sector *sector,
                               rfi_arena *arena, size_t count, const double *square, double **areas,
                               rfi_factors **factors)
{
    double *x, *y;
    RFI_NEW_RAW(arena, x, count);
    RFI_NEW_RAW(arena, y, count);
    RFI_NEW_RAW(arena, *areas, count);
    for (size_t i = 0; i < count; i++)
        vec_store(rfi_sector_point(sector, square[2 * i], square[2 * i + 1], &(*areas)[i]), x, y,
                  i);
    return rfi_galerkin_factors(flow, arena, count, x, y, factors);
}

static void add_outer_product(size_t rows, size_t columns, const double *left, const double *right,
                              double *restrict matrix)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            matrix[i * columns + j] += left[i] * right[j];
}

static void tabulate_point(const rfi_galerkin_flow *flow, const rfi_factors *at, double weight,
                           rfi_products *products, double *gram)
{
    const size_t size = products->size, first = products->point_count++ * (size + 1);
    germ trials[2 * RFI_MAX_FAMILY + 1];
    double laplacians[2 * RFI_MAX_FAMILY + 1], bilaplacians[2 * RFI_MAX_FAMILY + 1];
    rfi_galerkin_trials(flow, at, trials);
    for (size_t k = 0; k <= size; k++) {
        products->tests[first + k] = weight * germ_value(&trials[k]);
        products->slopes[0][first + k] = germ_gradient(&trials[k]);
        products->slopes[1][first + k] = germ_laplacian_gradient(&trials[k]);
        laplacians[k] = sqrt(weight) * germ_laplacian(&trials[k]);
        bilaplacians[k] = germ_bilaplacian(&trials[k]);
    }
    add_outer_product(size, size + 1, products->tests + first, bilaplacians, products->viscous);
    add_outer_product(size, size, laplacians, laplacians, gram);
}

static rf_status tabulate_sector(const rfi_galerkin_flow *flow, const rfi_sector *sector,
                                 rfi_products *products, double *gram)
{
    RFI_SCRATCH(scratch, flow->base.object.context);
    const rfi_gauss_rule *along = &scratch->context->gauss.rule[ALONG],
                         *across = &scratch->context->gauss.rule[ACROSS];
    double square[2 * SECTOR_POINTS], *areas;
    rfi_factors *factors;
    for (size_t i = 0; i < SECTOR_POINTS; i++) {
        square[2 * i] = along->node[i % ALONG];
        square[2 * i + 1] = (across->node[i / ALONG % ACROSS] + (2 * i >= SECTOR_POINTS)) / 2;
    }
    RFI_TRY(rfi_poll(scratch->context));
    RFI_TRY(sample_sector(flow, sector, scratch, SECTOR_POINTS, square, &areas, &factors));
    for (size_t i = 0; i < SECTOR_POINTS; i++)
        tabulate_point(flow, &factors[i],
                       areas[i] * along->weight[i % ALONG] * across->weight[i / ALONG % ACROSS] / 2,
                       products, gram);
    return RF_OK;
}

/* Gram and Schmidt's process, each step taken twice to undo the rounding of the first. */
static void orthonormalize(size_t size, const double *gram, double *rows)
{
    double image[2 * RFI_MAX_FAMILY];
    for (size_t i = 0; i < size; i++) {
        double *row = rows + i * size;
        row[i] = 1 / sqrt(gram[i * size + i]);
        for (int pass = 0; pass < 3; pass++) {
            for (size_t j = 0; j <= i; j++)
                image[j] = rfi_dot(i + 1, gram + j * size, row);
            for (size_t j = 0; j < i && pass < 2; j++) {
                const double share = rfi_dot(j + 1, rows + j * size, image);
                for (size_t k = 0; k <= j; k++)
                    row[k] -= share * rows[j * size + k];
            }
        }
        const double left = rfi_dot(i + 1, row, image),
                     scale = left > LEAST_NEW ? 1 / sqrt(left) : 0;
        for (size_t k = 0; k <= i; k++)
            row[k] *= scale;
    }
}

rf_status rfi_products_tabulate(rfi_arena *arena, const rfi_galerkin_flow *flow,
                                rfi_products *products)
{
    const size_t size = flow->base.unknowns,
                 entries = flow->sectors.count * SECTOR_POINTS * (size + 1);
    double *gram;
    *products = (rfi_products){.size = size};
    RFI_NEW(arena, gram, size * size);
    RFI_NEW(arena, products->viscous, size * (size + 1));
    RFI_NEW(arena, products->orthonormal, size * size);
    RFI_NEW_RAW(arena, products->tests, entries);
    RFI_NEW_RAW(arena, products->slopes[0], entries);
    RFI_NEW_RAW(arena, products->slopes[1], entries);
    RFI_FOR_EACH (sector, flow->sectors)
        RFI_TRY(tabulate_sector(flow, sector, products, gram));
    for (size_t k = 0; k < size * (size + 1); k++)
        RFI_CHECK(arena->context, isfinite(products->viscous[k]), RF_ERROR_UNSUPPORTED,
                  "the Galerkin products are not finite; lower the cut-off or the number of terms, "
                  "or use the default method");
    orthonormalize(size, gram, products->orthonormal);
    return RF_OK;
}

static vec2 combine(size_t size, const double *coefficients, const vec2 *terms)
{
    vec2 sum = terms[size];
    for (size_t k = 0; k < size; k++)
        sum = vec_along(sum, coefficients[k], terms[k]);
    return sum;
}

/* -(u . grad) laplacian psi is the cross product of grad psi with grad laplacian psi. */
void rfi_products_linearize(const rfi_products *products, const double *coefficients, bool oseen,
                            double reynolds, double *jacobian, double *residual)
{
    const size_t size = products->size, width = size + 1;
    memcpy(jacobian, products->viscous, size * width * sizeof *jacobian);
    for (size_t i = 0; i < size; i++)
        residual[i] =
            rfi_dot(size, jacobian + i * width, coefficients) + jacobian[i * width + size];
    for (size_t first = 0; first < products->point_count * width; first += width) {
        const vec2 *slopes = products->slopes[0] + first, *bends = products->slopes[1] + first;
        const vec2 slope = oseen ? (vec2){0, 1} : combine(size, coefficients, slopes),
                   bend = combine(size, coefficients, bends);
        double change[2 * RFI_MAX_FAMILY + 1];
        for (size_t k = 0; k < width; k++)
            change[k] =
                reynolds * (vec_cross(slope, bends[k]) + (oseen ? 0 : vec_cross(slopes[k], bend)));
        add_outer_product(size, width, products->tests + first, change, jacobian);
        for (size_t i = 0; i < size; i++)
            residual[i] += products->tests[first + i] * reynolds * vec_cross(slope, bend);
    }
}

typedef struct integration {
    const rfi_galerkin_flow *flow;
    const rfi_products *products;
    size_t size;
    void (*integrand)(const struct integration *job, const rfi_factors *at, double area,
                      double *values);
    const rfi_sector *sector;
} integration;

static rf_status sample(void *data, size_t count, const double *square, double *values)
{
    const integration *job = data;
    RFI_SCRATCH(scratch, job->flow->base.object.context);
    double *areas;
    rfi_factors *factors;
    RFI_TRY(sample_sector(job->flow, job->sector, scratch, count, square, &areas, &factors));
    for (size_t i = 0; i < count; i++)
        job->integrand(job, &factors[i], areas[i], values + i * job->size);
    return RF_OK;
}

/* The integrand is smooth except at a corner of the body. */
static rf_status integrate(integration *job, double tolerance, double *sums, double *error)
{
    const rfi_galerkin_flow *flow = job->flow;
    const bool smooth = !flow->base.domain->walls[flow->base.domain->loops[1].first].has_corner;
    double values[2 * RFI_MAX_FAMILY], errors[2 * RFI_MAX_FAMILY];
    memset(sums, 0, job->size * sizeof *sums);
    *error = 0;
    RFI_FOR_EACH (sector, flow->sectors) {
        job->sector = sector;
        RFI_TRY(rfi_cubature(flow->base.object.context,
                             (rfi_integrand){sample, job, job->size, smooth}, SECTOR_BUDGET,
                             tolerance / (double)flow->sectors.count, 0, values, errors));
        for (size_t i = 0; i < job->size; i++)
            sums[i] += values[i];
        *error += sqrt(rfi_dot(job->size, errors, errors));
    }
    return RF_OK;
}

/* The gradient of the psi that convects. */
static vec2 convecting_slope(const rfi_galerkin_flow *flow, const germ *psi)
{
    return flow->base.domain->equation == RF_EQUATION_OSEEN ? (vec2){0, 1} : germ_gradient(psi);
}

static void tested_residual(const integration *job, const rfi_factors *at, double area,
                            double *values)
{
    const germ psi = rfi_galerkin_stream(job->flow, at);
    const double residual =
        germ_bilaplacian(&psi) + job->flow->reynolds * vec_cross(convecting_slope(job->flow, &psi),
                                                                 germ_laplacian_gradient(&psi));
    double trials[2 * RFI_MAX_FAMILY];
    rfi_galerkin_trial_values(job->flow, at, trials);
    rfi_to_orthonormal(job->products, trials, values, 1);
    for (size_t i = 0; i < job->size; i++)
        values[i] *= area * residual;
}

rf_status rfi_galerkin_residual(const rfi_galerkin_flow *flow, const rfi_products *products,
                                double tolerance, double *residual, double *error)
{
    integration job = {flow, products, products->size, tested_residual};
    return integrate(&job, tolerance, residual, error);
}

/* Minus the weak momentum equation, tested with each rigid motion times 1 - omega_M^2. */
static void tested_momentum(const integration *job, const rfi_factors *at, double area,
                            double *values)
{
    const vec2 p = at->point;
    const double motions[3][15] = {
        {p.y, 0, 1}, {-p.x, -1}, {-vec_dot(p, p) / 2, -p.x, -p.y, -1, 0, -1}};
    const germ psi = rfi_galerkin_stream(job->flow, at),
               chi = germ_along(germ_constant(1), -1, &at->of[0]);
    const vec2 a = vec_scale(-1, vec_left(convecting_slope(job->flow, &psi)));
    /* (a . grad) grad psi */
    const vec2 change =
        vec_along(vec_times(germ_deviator(&psi), (vec2){a.x, -a.y}), germ_laplacian(&psi) / 2, a);
    for (int k = 0; k < 3; k++) {
        const germ motion = germ_of_derivatives(motions[k], 1), test = germ_times(&chi, &motion);
        values[k] = -area * (4 * vec_dot(germ_deviator(&psi), germ_deviator(&test)) +
                             job->flow->reynolds * vec_dot(change, germ_gradient(&test)));
    }
}

rf_status rfi_galerkin_load(rfi_galerkin_flow *flow, double tolerance, double *error)
{
    integration job = {flow, NULL, 3, tested_momentum};
    const double speed = flow->base.domain->stream.x;
    double load[3];
    RFI_TRY(integrate(&job, tolerance, load, error));
    flow->base.loads[0] =
        (rfi_load){{speed * load[0], speed * load[1]}, speed * flow->unit * load[2]};
    return RF_OK;
}
