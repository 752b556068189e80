/* The loops of a form, compiled round the three functions that its file defines. They work on a
 * vector of points at once, but read like formulas for one. The file then makes its rfi_form with
 * RFI_POINTWISE as the first initialiser. */
#ifndef RFI_POINTWISE_H
#define RFI_POINTWISE_H

#include "core/jet.h"
#include "forms/form.h"

/* Where a flux is wanted. */
typedef struct {
    const rfi_form *form;
    const rfi_points *points;
    size_t index;
    bool on_wall;
    jet state; /* zero if the form is linear */
} site;

/* Per unit of area, or on a wall of length. */
RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u);

/* The densities of two inner products. Iterations and estimates measure a field by the first, and
 * the goal `field` by the second. */
RFI_INLINE lanes energy(jet a, jet b);
RFI_INLINE lanes mass(jet a, jet b);

RFI_INLINE lanes row_at(const site *at, const double *rows, int row)
{
    return lanes_load(rows + row * at->points->count + at->index);
}

RFI_INLINE site site_at(const rfi_form *form, const rfi_points *points, const double *state,
                        size_t index)
{
    return (site){form, points, index, index >= points->inside,
                  form->linear ? jet_constant(0) : jet_load(state + index, points->count)};
}

/* Points on walls count only for a form that has terms there. */
RFI_INLINE lanes measure_at(const site *at)
{
    return at->on_wall && !at->form->has_wall_terms ? lanes_of(0)
                                                    : lanes_load(at->points->measure + at->index);
}

/* The loops copy their settings, which the compiler must otherwise read again after each store. */
static void flux_loop(const rfi_form *form, const rfi_points *batch, rfi_flux_kind kind,
                      const double *state, const double *field, double *flux)
{
    const rfi_form own = *form;
    const rfi_points points = *batch;
    for (size_t i = 0; i < points.count; i += LANES) {
        const site at = site_at(&own, &points, state, i);
        const jet out = flux_at(&at, kind, jet_load(field + i, points.count));
        jet_store(flux + i, points.count, jet_times(measure_at(&at), out));
    }
}

static void jacobian_loop(const rfi_form *form, const rfi_points *batch, const double *state,
                          const double *weight, double *rows)
{
    const rfi_form own = *form;
    const rfi_points points = *batch;
    for (size_t i = 0; i < points.count; i += LANES) {
        const site at = site_at(&own, &points, state, i);
        const jet w = weight ? jet_load(weight + i, points.count) : jet_constant(1),
                  measured = jet_times(measure_at(&at), w);
        /* W Phi is the sum of these times the derivatives of Phi. */
        const jet trials[6] = {w,
                               {.x = w.f, .xx = 2 * w.x, .xy = w.y},
                               {.y = w.f, .xy = w.x, .yy = 2 * w.y},
                               {.xx = w.f},
                               {.xy = w.f},
                               {.yy = w.f}};
        RFI_UNROLL
        for (int k = 0; k < 6; k++)
            jet_store(rows + 6 * points.count * k + i, points.count,
                      jet_pull(flux_at(&at, RFI_FLUX_JACOBIAN, trials[k]), measured));
    }
}

static void advance_loop(const rfi_points *batch, const double *field, double *state,
                         rfi_norms norms[2])
{
    const rfi_points points = *batch;
    lanes energies[2] = {0}, masses[2] = {0};
    for (size_t i = 0; i < points.count; i += LANES) {
        const lanes area = i < points.inside ? lanes_load(points.measure + i) : lanes_of(0);
        const jet u = jet_load(field + i, points.count),
                  both[2] = {u, jet_sub(u, jet_load(state + i, points.count))};
        for (int k = 0; k < 2; k++) {
            energies[k] += area * energy(both[k], both[k]);
            masses[k] += area * mass(both[k], both[k]);
        }
        jet_store(state + i, points.count, u);
    }
    for (int k = 0; k < 2; k++)
        norms[k] = (rfi_norms){lanes_sum(energies[k]), lanes_sum(masses[k])};
}

#define RFI_POINTWISE flux_loop, jacobian_loop, advance_loop

#endif
