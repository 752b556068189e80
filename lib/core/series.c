#include "core/series.h"

#include "core/roots.h"

enum { NODES = RFI_SERIES_NODES, TERMS = RFI_SERIES_TERMS, MAX_DEPTH = 36, MAX_PANELS = 2000 };

/* Eight panels at least, so that a narrow feature does not slip between the nodes. */
enum { LEAST_DEPTH = 3 };

/* Relative to the largest value: a term under NOISY_TERM is rounding, and a fit has converged when
 * its last terms are ten times that. Panels that meet with a step over LEAST_JUMP show a jump in
 * the data, as no converged fit errs by so much. */
static const double NOISY_TERM = 2e-15, CONVERGED = 2e-14, LEAST_JUMP = 1e-4;

/* Slopes are compared between panels no deeper than this, as rounding spoils those of narrower
 * ones. They show a kink if they differ by this share of the largest value over the whole range. */
enum { KINK_DEPTH = 20 };
static const double LEAST_KINK = 0.01;

/* Between its nodes a converged panel errs by less than this many times its last terms. */
static const double WITNESS_MARGIN = 1000;

static double node_angle(int index)
{
    return M_PI * (NODES - index - 0.5) / NODES;
}

double rfi_panel_node(double t0, double t1, int index)
{
    return (t0 + t1) / 2 + (t1 - t0) / 2 * cos(node_angle(index));
}

static void chebyshev(double s, int count, double values[TERMS])
{
    values[0] = 1;
    values[1] = s;
    for (int k = 2; k < count; k++)
        values[k] = 2 * s * values[k - 1] - values[k - 2];
}

static void differentiate(rfi_panel *panel)
{
    const double stretch = 2 / (panel->t1 - panel->t0);
    panel->degree = TERMS - 1;
    while (panel->degree > 0 && panel->terms[0][panel->degree].x == 0 &&
           panel->terms[0][panel->degree].y == 0)
        panel->degree--;
    for (int order = 1; order < RFI_SERIES_ORDERS; order++) {
        const vec2 *from = panel->terms[order - 1];
        vec2 *to = panel->terms[order];
        to[TERMS - 1] = (vec2){0, 0};
        for (int k = TERMS - 1; k > 0; k--)
            to[k - 1] =
                vec_along(k + 1 < TERMS ? to[k + 1] : (vec2){0, 0}, 2 * k * stretch, from[k]);
        to[0] = vec_scale(0.5, to[0]);
    }
}

/* Trailing terms at the level of rounding would be magnified in the derivatives. */
static void drop_noise(vec2 *terms, vec2 largest)
{
    for (int k = NODES - 1; k > 0 && fabs(terms[k].x) < NOISY_TERM * largest.x; k--)
        terms[k].x = 0;
    for (int k = NODES - 1; k > 0 && fabs(terms[k].y) < NOISY_TERM * largest.y; k--)
        terms[k].y = 0;
}

vec2 rfi_panel_fit(rfi_panel *panel, double t0, double t1, const vec2 values[NODES])
{
    *panel = (rfi_panel){.t0 = t0, .t1 = t1};
    vec2 *terms = panel->terms[0], largest = {0, 0};
    const vec2 middle = values[NODES / 2];
    for (int i = 0; i < NODES; i++) {
        double basis[TERMS];
        chebyshev(cos(node_angle(i)), NODES, basis);
        for (int k = 0; k < NODES; k++)
            terms[k] =
                vec_along(terms[k], (k ? 2.0 : 1.0) / NODES * basis[k], vec_sub(values[i], middle));
        largest =
            (vec2){greater(largest.x, fabs(values[i].x)), greater(largest.y, fabs(values[i].y))};
    }
    terms[0] = vec_add(terms[0], middle);
    drop_noise(terms, largest);
    differentiate(panel);
    return (vec2){fabs(terms[NODES - 1].x) + fabs(terms[NODES - 2].x),
                  fabs(terms[NODES - 1].y) + fabs(terms[NODES - 2].y)};
}

double rfi_panel_integrate_x(rfi_panel *panel, double start)
{
    vec2 *terms = panel->terms[0];
    double slope[TERMS + 1] = {0}, rise = 0;
    for (int k = 0; k < TERMS; k++)
        slope[k] = (k ? 1 : 2) * terms[k].x * (panel->t1 - panel->t0) / 2;
    terms[0].x = start;
    for (int k = 1; k < TERMS; k++) {
        terms[k].x = (slope[k - 1] - slope[k + 1]) / (2 * k);
        terms[0].x += k % 2 ? terms[k].x : -terms[k].x;
        rise += k % 2 ? 2 * terms[k].x : 0;
    }
    differentiate(panel);
    return start + rise;
}

void rfi_panel_evaluate(const rfi_panel *panel, double t, int order, vec2 *derivatives)
{
    double basis[TERMS];
    chebyshev(((t - panel->t0) + (t - panel->t1)) / (panel->t1 - panel->t0), panel->degree + 1,
              basis);
    for (int d = 0; d <= order; d++) {
        vec2 sum = {0, 0};
        for (int k = panel->degree - d; k >= 0; k--)
            sum = vec_along(sum, basis[k], panel->terms[d][k]);
        derivatives[d] = sum;
    }
}

vec2 rfi_panel_point(const rfi_panel *panel, double t)
{
    vec2 point;
    rfi_panel_evaluate(panel, t, 0, &point);
    return point;
}

static void extrapolate(const rfi_panel *panel, double end, double t, int order, vec2 *derivatives)
{
    vec2 at_end[RFI_SERIES_ORDERS];
    rfi_panel_evaluate(panel, end, RFI_SERIES_ORDERS - 1, at_end);
    for (int d = 0; d <= order; d++) {
        derivatives[d] = at_end[RFI_SERIES_ORDERS - 1];
        for (int k = RFI_SERIES_ORDERS - 2; k >= d; k--)
            derivatives[d] = vec_along(at_end[k], (t - end) / (k - d + 1), derivatives[d]);
    }
}

const rfi_panel *rfi_series_panel(const rfi_series *series, double t)
{
    const rfi_panel *panels = series->panels.items;
    size_t low = 0, high = series->panels.count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (t > panels[middle].t1)
            low = middle + 1;
        else
            high = middle;
    }
    return &panels[low];
}

void rfi_series_evaluate(const rfi_series *series, double t, int order, vec2 *derivatives)
{
    const double start = rfi_series_start(series), end = rfi_series_end(series);
    if (series->periodic && (t < start || t > end))
        t = clamp(t - (end - start) * floor((t - start) / (end - start)), start, end);
    const rfi_panel *panel = rfi_series_panel(series, t);
    if (t < start || t > end)
        extrapolate(panel, clamp(t, start, end), t, order, derivatives);
    else
        rfi_panel_evaluate(panel, t, order, derivatives);
}

/* SPEED_MARGIN covers what samples of the speed miss. */
static const double SPEED_MARGIN = 1.1, STEPS_A_RADIAN = 8;

/* Points may be far denser than the curve's shape needs. A step may turn by an eighth of a radian,
 * but need be no shorter than a sixth of the mean interval. */
void rfi_series_measure_pace(rfi_series *series)
{
    double fastest_turn = 1;
    RFI_FOR_EACH (panel, series->panels)
        for (int k = 0; k <= 4; k++) {
            vec2 p[3];
            rfi_panel_evaluate(panel, panel->t0 + (panel->t1 - panel->t0) * k / 4, 2, p);
            series->top_speed = greater(series->top_speed, SPEED_MARGIN * vec_length(p[1]));
            fastest_turn = greater(fastest_turn, vec_length(p[2]) / vec_length(p[1]));
        }
    series->steps =
        lesser(STEPS_A_RADIAN * fastest_turn, RFI_STEPS_A_PANEL * (double)series->panels.count);
}

typedef struct {
    const rfi_series *series;
    double value;
} inversion;

static double excess(const void *job, double t)
{
    const inversion *wanted = job;
    vec2 value;
    rfi_series_evaluate(wanted->series, t, 0, &value);
    return value.x - wanted->value;
}

double rfi_series_invert(const rfi_series *series, double total, double value)
{
    return rfi_find_root(excess, &(inversion){series, value}, rfi_series_start(series), -value,
                         rfi_series_end(series), total - value);
}

/* Samples that a panel must agree with, though they are not its own. */
typedef struct witnesses {
    double t[NODES];
    vec2 values[NODES];
    const struct witnesses *more;
} witnesses;

typedef struct {
    rfi_arena *arena;
    rfi_sampler sample;
    void *job;
    vec2 weight;
    double noise, scale, squared_misfit;
    rfi_series *series;
    bool doubts; /* earlier samples count as witnesses */
} fitting;

static double weighted_size(const fitting *fit, vec2 value)
{
    return greater(fabs(value.x) * fit->weight.x, fabs(value.y) * fit->weight.y);
}

static rf_status take_samples(fitting *fit, double t0, double t1, witnesses *taken)
{
    for (int i = 0; i < NODES; i++)
        taken->t[i] = rfi_panel_node(t0, t1, i);
    RFI_TRY(fit->sample(fit->job, taken->t, taken->values));
    for (int i = 0; i < NODES; i++)
        fit->scale = greater(fit->scale, weighted_size(fit, taken->values[i]));
    return RF_OK;
}

static double disagreement(const fitting *fit, const rfi_panel *panel, const witnesses *earlier)
{
    double worst = 0;
    for (; earlier; earlier = earlier->more)
        for (int i = 0; i < NODES; i++)
            if (earlier->t[i] > panel->t0 && earlier->t[i] < panel->t1)
                worst =
                    greater(worst, weighted_size(fit, vec_sub(rfi_panel_point(panel, earlier->t[i]),
                                                              earlier->values[i])));
    return worst;
}

static rf_status fit_range(fitting *fit, double t0, double t1, int depth, const witnesses *earlier)
{
    witnesses own = {.more = earlier};
    RFI_TRY(take_samples(fit, t0, t1, &own));
    rfi_panel panel;
    double tail = weighted_size(fit, rfi_panel_fit(&panel, t0, t1, own.values));
    if (fit->doubts && depth >= LEAST_DEPTH)
        tail = greater(tail, disagreement(fit, &panel, earlier) / WITNESS_MARGIN);
    const bool converged = depth >= LEAST_DEPTH && tail <= (CONVERGED + fit->noise) * fit->scale;
    if (!converged && depth < MAX_DEPTH && fit->series->panels.count < MAX_PANELS) {
        RFI_TRY(fit_range(fit, t0, (t0 + t1) / 2, depth + 1, &own));
        return fit_range(fit, (t0 + t1) / 2, t1, depth + 1, &own);
    }
    if (!converged)
        fit->squared_misfit += tail * tail * (t1 - t0);
    RFI_PUSH(fit->arena, fit->series->panels, panel);
    return RF_OK;
}

static rf_status fit_series(fitting *fit, double t0, double t1, const witnesses *first)
{
    *fit->series = (rfi_series){0};
    RFI_TRY(fit_range(fit, t0, t1, 0, first));
    if (fit->squared_misfit > 0)
        fit->series->misfit = sqrt(fit->squared_misfit / (t1 - t0)) / fit->scale;
    return RF_OK;
}

rf_status rfi_series_fit(rfi_arena *arena, rfi_sampler sample, void *job, double t0, double t1,
                         vec2 weight, double noise, rfi_series *series)
{
    return fit_series(&(fitting){arena, sample, job, weight, noise, 0, 0, series}, t0, t1, NULL);
}

rf_status rfi_series_fit_data(rfi_arena *arena, rfi_sampler sample, void *job, double t0, double t1,
                              vec2 weight, double noise, const rfi_doubles *suspects,
                              rfi_series *series)
{
    RFI_SCRATCH(scratch, arena->context);
    fitting fit = {arena, sample, job, weight, noise, 0, 0, series, true};
    witnesses *taken = NULL;
    for (size_t i = 0; i < suspects->count; i += 2) {
        const witnesses *before = taken;
        RFI_NEW(scratch, taken, 1);
        taken->more = before;
        RFI_TRY(take_samples(&fit, suspects->items[i], suspects->items[i + 1], taken));
    }
    return fit_series(&fit, t0, t1, taken);
}

static vec2 watched(const rfi_panel *panel, double t, double x_rate, int order)
{
    vec2 at[3];
    rfi_panel_evaluate(panel, t, 2, at);
    return (vec2){x_rate > 0 ? x_rate * at[order + 1].x : at[order].x, at[order].y};
}

static double width_of(const rfi_panel *panel)
{
    return panel->t1 - panel->t0;
}

/* A break lies between two panels, or in ones that were halved far. Widths are powers of two apart,
 * so three quarters of one tells them apart whatever the rounding. */
rf_status rfi_series_breaks(rfi_arena *arena, const rfi_series *series, double x_rate,
                            bool with_kinks, rfi_doubles *breaks)
{
    const rfi_panel *panels = series->panels.items, *end = panels + series->panels.count,
                    *before = series->periodic ? end - 1 : NULL, *narrowest = NULL;
    const double range = rfi_series_end(series) - rfi_series_start(series),
                 least = 0.75 * ldexp(range, with_kinks ? -KINK_DEPTH : 1 - MAX_DEPTH);
    double largest = 0;
    for (const rfi_panel *panel = panels; panel < end; panel++)
        for (int k = 0; k < 3 && width_of(panel) > least; k++)
            largest =
                greater(largest,
                        vec_length(watched(panel, panel->t0 + k * width_of(panel) / 2, x_rate, 0)));
    for (const rfi_panel *panel = panels; panel < end; panel++) {
        if (width_of(panel) < least) {
            narrowest =
                narrowest && width_of(narrowest) < 0.75 * width_of(panel) ? narrowest : panel;
            continue;
        }
        bool breaks_here = false;
        for (int order = 0; order <= with_kinks && before; order++)
            breaks_here |= vec_distance(watched(panel, panel->t0, x_rate, order),
                                        watched(before, before->t1, x_rate, order)) >
                           largest * (order ? LEAST_KINK / range : LEAST_JUMP);
        if (breaks_here)
            RFI_PUSH(arena, *breaks, narrowest ? narrowest->t1 : panel->t0);
        before = panel;
        narrowest = NULL;
    }
    return RF_OK;
}
