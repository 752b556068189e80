#include "panels/panel.h"

enum { NODES = RFI_SERIES_NODES };

/* A projection only centres a rule, so it ends once a step is under this share of the distance. */
static const double PROJECTION_SHARE = 0.1;
enum { MAX_PROJECTION_STEPS = 12 };

/* A fit's last terms count as rounding within this factor above the noise of its points, and are
 * dropped at this factor below. */
static const double NOISE_MARGIN = 4;

/* (z(a) - z(b)) / (a - b) for two values of tau, without cancellation. */
static vec2 secant(const rfi_bem_panel *panel, double a, double b)
{
    vec2 value = {0, 0}, slope = {0, 0};
    for (int k = panel->degree; k > 0; k--) {
        value = vec_along(panel->shape[k], 2 * a - 1, value);
        slope = vec_along(value, 2 * b - 1, slope);
    }
    return vec_scale(2, slope);
}

/* (a^power - b^power) / (a - b). */
static double power_secant(int power, double a, double b)
{
    double sum = 1, term = 1;
    for (int k = 1; k < power; k++)
        sum = sum * b + (term *= a);
    return sum;
}

static double tau_of(const rfi_bem_panel *panel, double s)
{
    return s * power_secant(panel->cut.power, s, 0);
}

static double s_of(const rfi_bem_panel *panel, double tau)
{
    return panel->cut.power == 1 ? tau : pow(tau, 1.0 / panel->cut.power);
}

static vec2 offset_from_end(const rfi_bem_panel *panel, int end, double s)
{
    return vec_scale((s - end) * power_secant(panel->cut.power, s, end),
                     secant(panel, tau_of(panel, s), end));
}

static vec2 wall_point(const rfi_arc *arc, double t)
{
    return t == arc->curve.t0   ? arc->start
           : t == arc->curve.t1 ? arc->end
                                : rfi_curve_point(&arc->curve, t);
}

/* Adds the Chebyshev series to the shape, by the recurrence on the polynomials' coefficients. */
static void expand_in_powers(rfi_bem_panel *panel, const vec2 *terms)
{
    double rows[2][NODES + 1] = {{1}, {0, 1}};
    for (int k = 1; k <= panel->degree; k++) {
        const double *current = rows[k % 2];
        double *next = rows[1 - k % 2];
        for (int j = 0; j <= k + 1; j++)
            next[j] = (j ? 2 * current[j - 1] : 0) - next[j];
        for (int j = 1; j <= k; j++)
            panel->shape[j] = vec_along(panel->shape[j], current[j], terms[k]);
    }
}

static void fit_curve(const rfi_curve *curve, rfi_bem_panel *panel)
{
    const double noise =
        2 * DBL_EPSILON * (vec_length(panel->ends[0]) + vec_length(panel->ends[1]));
    vec2 points[NODES];
    rfi_panel series;
    for (int i = 0; i < NODES; i++)
        points[i] = vec_sub(rfi_curve_point(curve, rfi_panel_node(panel->cut.t0, panel->cut.t1, i)),
                            panel->ends[0]);
    panel->misfit =
        greater(0, vec_length(rfi_panel_fit(&series, 0, 1, points)) - NOISE_MARGIN * noise);
    panel->degree = NODES - 1;
    while (panel->degree > 1 && vec_length(series.terms[0][panel->degree]) < noise / NOISE_MARGIN)
        panel->degree--;
    expand_in_powers(panel, series.terms[0]);
}

void rfi_bem_panel_fit(const rfi_domain *domain, rfi_bem_cut cut, rfi_bem_panel *panel)
{
    const rfi_arc *arc = &domain->arcs[cut.wall];
    const rfi_gauss_rule *rule = &domain->object.context->gauss.rule[RFI_BEM_FAR_POINTS];
    *panel = (rfi_bem_panel){
        .cut = cut, .degree = 1, .ends = {wall_point(arc, cut.t0), wall_point(arc, cut.t1)}};
    if (arc->curve.kind != RFI_CURVE_LINE)
        fit_curve(&arc->curve, panel);
    const vec2 shortfall = vec_sub(vec_sub(panel->ends[1], panel->ends[0]), secant(panel, 0, 1));
    panel->shape[1] = vec_along(panel->shape[1], 0.5, shortfall);
    panel->middle = vec_along(panel->ends[0], 0.5, secant(panel, 0, 0.5));
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++) {
        const vec2 offset = offset_from_end(panel, 0, rule->node[i]);
        vec_store(offset, panel->x, panel->y, i);
        panel->length += rule->weight[i] * vec_length(secant(panel, rule->node[i], rule->node[i]));
    }
}

double rfi_bem_parameter(const rfi_bem_panel *panel, double s)
{
    return rfi_bem_along(panel->cut, tau_of(panel, s));
}

vec2 rfi_bem_normal(const rfi_bem_panel *panel, double s)
{
    const double tau = tau_of(panel, s), stretch = power_secant(panel->cut.power, s, s);
    return vec_scale(copysign(stretch, panel->cut.t1 - panel->cut.t0),
                     vec_left(secant(panel, tau, tau)));
}

rfi_bem_target rfi_bem_target_on(const rfi_bem_panel *panel, double s, double height)
{
    const int end = s > 0.5;
    const vec2 lift = height > 0 ? vec_scale(height, rfi_bem_normal(panel, s)) : (vec2){0, 0};
    return (rfi_bem_target){panel->ends[end], vec_add(offset_from_end(panel, end, s), lift), panel,
                            s, lift};
}

/* By Gauss-Newton steps from the projection on the chord. A panel bends so little that they
 * converge wherever the target is near enough for the exact place to matter. */
double rfi_bem_project(const rfi_bem_panel *panel, const rfi_bem_target *target, vec2 *gap)
{
    if (target->own == panel) {
        *gap = target->lift;
        return target->s;
    }
    const vec2 from[2] = {rfi_bem_seen_from(target, panel->ends[0]),
                          rfi_bem_seen_from(target, panel->ends[1])};
    const vec2 chord = vec_sub(panel->ends[1], panel->ends[0]);
    double tau = clamp(vec_dot(from[0], chord) / vec_dot(chord, chord), 0, 1);
    for (int step = 0; step < MAX_PROJECTION_STEPS && panel->degree > 1; step++) {
        const int end = tau > 0.5;
        const vec2 miss = vec_along(from[end], end - tau, secant(panel, tau, end)),
                   tangent = secant(panel, tau, tau);
        const double next = clamp(tau + vec_dot(miss, tangent) / vec_dot(tangent, tangent), 0, 1);
        if (fabs(next - tau) * vec_length(tangent) <= PROJECTION_SHARE * vec_length(miss))
            break;
        tau = next;
    }
    const double s = s_of(panel, tau);
    *gap = vec_sub(from[s > 0.5], offset_from_end(panel, s > 0.5, s));
    return s;
}

double rfi_bem_clearance(const rfi_bem_panel *panel, double s, vec2 gap)
{
    const double tau = tau_of(panel, s),
                 reach = vec_length(gap) / vec_length(secant(panel, tau, tau));
    return reach == 0 ? 0 : reach / power_secant(panel->cut.power, s_of(panel, tau + reach), s);
}
