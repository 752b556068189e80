#include "papers/kohr/green.h"

#include <rflow/bem.h>

/* The kernels change over the distance to the point, or else over the strip's width. A segment is
 * halved until its pieces are within the first factor of that, or under the second share of it. */
static const double LONGEST_PIECE = 1.2, LEAST_PIECE = 1e-9;

static void add_piece(const rf_context *context, const rfi_segment *segment, vec2 offset,
                      double from, double to, rfi_influence *sum)
{
    const double middle = (from + to) / 2, length = to - from,
                 scale = lesser(1, vec_length(vec_along(offset, -middle, segment->tangent)));
    if (length > LONGEST_PIECE * scale && length > LEAST_PIECE * segment->length) {
        add_piece(context, segment, offset, from, middle, sum);
        add_piece(context, segment, offset, middle, to, sum);
        return;
    }
    RFI_CALL(context, rfi_strip_integrate, &context->gauss.rule[RFI_WIDEST], segment, offset, from,
             to, sum);
}

rfi_influence rfi_strip_influence(const rf_context *context, const rfi_segment *segment,
                                  vec2 offset)
{
    rfi_influence sum = {0};
    add_piece(context, segment, offset, -segment->length / 2, segment->length / 2, &sum);
    return sum;
}

/* Far away the two terms of the ratio are nearly equal, but their difference has a closed form. */
static double laplace_green(double along, double y, double eta)
{
    const double fall = -expm1(-M_PI * fabs(along)), e = exp(-M_PI * fabs(along)),
                 direct = fall * fall + 4 * e * square(sin(M_PI_2 * (y - eta))),
                 excess = 4 * e * sin(M_PI * lesser(y, 1 - y)) * sin(M_PI * lesser(eta, 1 - eta));
    return excess > 0 ? -0.25 / M_PI * log1p(excess / direct) : 0;
}

rf_status rf_strip_green(rf_context *context, double width, double xi, double eta, size_t count,
                         const double *x, const double *y, double *laplace, double *biharmonic)
{
    RFI_REQUIRE_HANDLE(context);
    RFI_REQUIRE_POSITIVE(context, width);
    RFI_REQUIRE_FINITE(context, xi);
    RFI_REQUIRE(context, eta >= 0 && eta <= width, "eta is %g; the source must lie from 0 to %g",
                eta, width);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, laplace, count);
    RFI_REQUIRE_ARRAY(context, biharmonic, count);
    for (size_t i = 0; i < count; i++) {
        const vec2 r = {x[i] - xi, y[i] - eta};
        const bool inside = y[i] >= 0 && y[i] <= width && !isnan(x[i]);
        const double f = inside ? laplace_green(r.x / width, y[i] / width, eta / width) : NAN;
        laplace[i] = f;
        biharmonic[i] = f == 0 || isinf(f) ? 0 : vec_dot(r, r) * f / 4;
    }
    return RF_OK;
}

rf_status rf_solution_strip_drag_coefficient(const rf_solution *solution, const rf_geometry *piece,
                                             double radius, double *coefficient)
{
    RFI_CONTEXT_OF(solution, context);
    const double peak = solution->domain->poiseuille_peak;
    vec2 force;
    RFI_REQUIRE_POINTER(context, coefficient);
    *coefficient = NAN;
    RFI_REQUIRE_POSITIVE(context, radius);
    RFI_CHECK(context, peak != 0, RF_ERROR_PROBLEM,
              "this drag coefficient needs Poiseuille flow in an infinite channel; use the force");
    RFI_TRY(rf_solution_force(solution, piece, &force.x, &force.y));
    *coefficient =
        vec_dot(force, solution->domain->axis) /
        (8 * solution->domain->density * radius * radius * peak * fabs(peak)); /* U l^2 = 4 peak */
    return RF_OK;
}
