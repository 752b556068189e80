/* Adaptive integration by Cubature. Each trapezoid of the region is mapped to the unit square, so
 * that the boundary puts no jump into the integrand. */
#include <rflow/assembler.h>

#include "geometry/contour.h"
#include "quadrature/cubature.h"
#include "quadrature/trapezoids.h"

/* The region is cut into SIDE^2 boxes, so that the first samples cannot all miss a narrow peak. The
 * integral of |f| only scales the tolerance, so it gets a small budget a trapezoid. */
enum { MAX_EVALUATIONS = 50000000, SIDE = 4, SIZE_BUDGET = 2000 };

/* The relative error of that integral, and the margin under the tolerance: beside a singularity,
 * such as that of the stress at a corner, Cubature's estimate can be five times too small. */
static const double SIZE_ERROR = 0.01, MARGIN = 8;

typedef struct {
    rf_context *context;
    rfi_trapezoids parts;
    const rfi_trapezoid *part;
    similarity frame;
    rf_scalar_fn function;
    void *user;
    bool absolute;
    size_t evaluations;
} integration;

static rf_status sample(void *data, size_t count, const double *square, double *values)
{
    integration *job = data;
    RFI_SCRATCH(scratch, job->context);
    double *x, *y, *jacobian;
    RFI_NEW(scratch, x, count);
    RFI_NEW(scratch, y, count);
    RFI_NEW(scratch, jacobian, count);
    for (size_t i = 0; i < count; i++) {
        const rfi_section line = rfi_trapezoid_section(job->part, square[2 * i]);
        const double height = line.top - line.bottom;
        const vec2 point = {line.x, line.bottom + square[2 * i + 1] * height};
        vec_store(similarity_apply(job->frame, point), x, y, i);
        jacobian[i] = line.dx_ds * height * vec_dot(job->frame.factor, job->frame.factor);
        values[i] = NAN;
    }
    job->evaluations += count;
    RFI_TRY(rfi_callback_status(job->context, "integrand",
                                job->function(job->user, count, x, y, values)));
    RFI_TRY(rfi_callback_values(job->context, "integrand", count, x, y, values));
    for (size_t i = 0; i < count; i++)
        values[i] = jacobian[i] * (job->absolute ? fabs(values[i]) : values[i]);
    return RF_OK;
}

static rf_status sum_parts(integration *job, size_t budget, double absolute_error,
                           double relative_error, double *sum, double *error)
{
    *sum = *error = 0;
    for (size_t i = 0; i < job->parts.count; i++) {
        double value, estimate;
        const size_t left = budget > job->evaluations ? budget - job->evaluations : 0;
        job->part = &job->parts.items[i];
        RFI_TRY(rfi_cubature(
            job->context, (rfi_integrand){sample, job, 1}, 1 + left / (job->parts.count - i),
            absolute_error / (double)job->parts.count, relative_error, &value, &estimate));
        *sum += value;
        *error += estimate;
    }
    return RF_OK;
}

static rf_status integrate(integration *job, const rf_geometry *shape, double tolerance,
                           double *integral, double *error)
{
    RFI_SCRATCH(scratch, job->context);
    rfi_boundary boundary;
    rfi_region region;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    for (size_t i = 0; i < boundary.loops.count; i++)
        RFI_CHECK(scratch->context, !boundary.loops.items[i].frame_arcs, RF_ERROR_GEOMETRY,
                  "the region is unbounded; intersect it with a rectangle");
    /* The cutting takes lengths to be of order 1. */
    box2 box = box_empty();
    for (size_t i = 0; i < boundary.arcs.count; i++)
        box = box_join(box, rfi_curve_bounds(&boundary.arcs.items[i].curve));
    job->frame = (similarity){{box_extent(box), 0}, box.low};
    RFI_FOR_EACH (arc, boundary.arcs)
        *arc = rfi_arc_undo(arc, job->frame);
    RFI_TRY(rfi_region_build(scratch, boundary.arcs.count, boundary.arcs.items, &region));

    const rfi_grid_values grid = {region.box, SIDE + 1, SIDE + 1, NULL};
    for (size_t i = 0; i < (size_t)SIDE * SIDE && region.spans.count; i++) {
        const size_t node = i + i / SIDE;
        const box2 cell = {rfi_grid_point(&grid, node), rfi_grid_point(&grid, node + SIDE + 2)};
        RFI_TRY(rfi_cut_box(scratch, &region, cell, &job->parts));
    }
    double size;
    job->absolute = true;
    RFI_TRY(sum_parts(job, SIZE_BUDGET * job->parts.count, 0, SIZE_ERROR, &size, error));
    job->absolute = false;

    const double aim = greater(tolerance / MARGIN, RFI_NOISE);
    RFI_TRY(sum_parts(job, MAX_EVALUATIONS, aim * size, 0, integral, error));
    RFI_CHECK(scratch->context, *error <= tolerance * size * (1 + RFI_TIE), RF_UNMET_UNKNOWNS,
              "the integral reached a relative error of %g within the budget of evaluations; "
              "loosen the tolerance",
              *error / size);
    return RF_OK;
}

rf_status rf_integrate(const rf_geometry *region, rf_scalar_fn function, void *user,
                       double tolerance, double *integral, double *error)
{
    RFI_CONTEXT_OF(region, context);
    RFI_REQUIRE_POINTER(context, function);
    RFI_REQUIRE_POINTER(context, integral);
    RFI_REQUIRE(context, tolerance >= 1e-14 && tolerance < 1,
                "tolerance is %g; it must be from 1e-14 to 1", tolerance);
    integration job = {.context = context, .function = function, .user = user};
    double estimate;
    return integrate(&job, region, tolerance, integral, error ? error : &estimate);
}
