/* A pair of functions of one variable, as piecewise Chebyshev series. */
#ifndef RFI_SERIES_H
#define RFI_SERIES_H

#include "core/arena.h"
#include "core/plane.h"

/* Each panel is fitted at SERIES_NODES points, and has a term to spare for its integral. */
enum { RFI_SERIES_NODES = 17, RFI_SERIES_TERMS = 18, RFI_SERIES_ORDERS = 4 };

/* So many equal steps see every bend in a panel. */
enum { RFI_STEPS_A_PANEL = 6 };

typedef struct {
    double t0, t1;
    int degree;                                      /* of the last term that is not zero */
    vec2 terms[RFI_SERIES_ORDERS][RFI_SERIES_TERMS]; /* of the value and its derivatives */
} rfi_panel;

typedef struct {
    RFI_LIST(rfi_panel) panels; /* adjoining, in ascending order */
    bool periodic;
    double misfit; /* the relative root-mean-square error of panels that would not converge */
    /* Of a curve through points, or else 0: a number of equal steps that sees every bend, and a
     * bound on its speed. */
    double steps, top_speed;
    bool rough;              /* its points are sparse or noisy */
    const void *simple_loop; /* if not NULL, series that share it meet only at their ends */
} rfi_series;

/* The panel that holds t, or the nearest. */
const rfi_panel *rfi_series_panel(const rfi_series *series, double t);

static inline double rfi_series_start(const rfi_series *series)
{
    return series->panels.items[0].t0;
}
static inline double rfi_series_end(const rfi_series *series)
{
    return series->panels.items[series->panels.count - 1].t1;
}

/* The parameter of a fitting node; they ascend, and exclude the ends. */
double rfi_panel_node(double t0, double t1, int index);

/* Interpolates values at the nodes, and returns the size of the last terms. */
vec2 rfi_panel_fit(rfi_panel *panel, double t0, double t1, const vec2 values[RFI_SERIES_NODES]);

/* Replaces the first function by its integral, which starts at `start`; returns where it ends. */
double rfi_panel_integrate_x(rfi_panel *panel, double start);

/* The value and the derivatives up to `order`, at most 3. */
void rfi_panel_evaluate(const rfi_panel *panel, double t, int order, vec2 *derivatives);
vec2 rfi_panel_point(const rfi_panel *panel, double t);

/* Past the ends of a series that is not periodic, it goes on as its cubic Taylor polynomial. */
void rfi_series_evaluate(const rfi_series *series, double t, int order, vec2 *derivatives);

/* Sets `steps` and `top_speed` of a curve whose parameter runs from 0 to 1. */
void rfi_series_measure_pace(rfi_series *series);

/* Where the first function, which rises from 0 at the start to `total` at the end, is `value`. */
double rfi_series_invert(const rfi_series *series, double total, double value);

/* Appends the parameters, in order, at which either function jumps, or has a kink. If `x_rate` is
 * not 0, that times the first one's derivative counts in its place. A periodic series may jump at
 * its start. */
rf_status rfi_series_breaks(rfi_arena *arena, const rfi_series *series, double x_rate,
                            bool with_kinks, rfi_doubles *breaks);

typedef rf_status (*rfi_sampler)(void *job, const double t[RFI_SERIES_NODES],
                                 vec2 values[RFI_SERIES_NODES]);

/* Fits to rounding relative to `weight` times the values, halving panels where needed. `noise` is
 * the relative error that the samples themselves may have. */
rf_status rfi_series_fit(rfi_arena *arena, rfi_sampler sample, void *job, double t0, double t1,
                         vec2 weight, double noise, rfi_series *series);

/* The same for a caller's data, which may have spikes. A panel must agree with every sample that
 * was taken in its range. `suspects` are the ends of stretches to sample first, in pairs. */
rf_status rfi_series_fit_data(rfi_arena *arena, rfi_sampler sample, void *job, double t0, double t1,
                              vec2 weight, double noise, const rfi_doubles *suspects,
                              rfi_series *series);

#endif
