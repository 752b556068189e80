#include "spline/opening.h"

/* That of the first grid in slow flow. Boundary layers thin as the root of the Reynolds number, so
 * it grows with that root from the second figure on, by no more than the third. */
static const double FIRST_RESOLUTION = 1.5, THIN_LAYER_ROOT = 12, MOST_LAYER_GAIN = 4;

/* The shares of the tolerance that far walls may cost: more in the plane, where to halve it doubles
 * their distance. They are placed for an error of at most the third figure, and in the plane for no
 * less than the fourth. */
static const double PLANE_SHARE = 0.1, CHANNEL_SHARE = 0.02, LOOSEST_CUT = 1e-3,
                    TIGHTEST_CUT = 2e-11;

/* In a channel a disturbance dies out as exp(-4.2 x) upstream, and no more slowly than
 * exp(-40 x / Re) downstream. These rates are a little slower, and the second serves at low Re. */
static const double UPSTREAM_RATE = 3, DOWNSTREAM_RATE = 4, WAKE_RATE = 35;

/* Grids are never coarsened, so one that has been handed down and refined this often is dropped. */
enum { MOST_INHERITED_LEVELS = 3 };

/* An estimate at a lower degree is not believed without a second level. */
enum { LEAST_INHERITED_DEGREE = 7 };

/* Of a body's size; and the least share of the tolerance that the start's error may be. */
static const double FARTHEST_MOVE = 0.2, FINEST_START = 0.01;

/* Cutting the plane off at a distance R costs about (1 + 1 / Re) / R. */
rfi_domain_options rfi_far_walls(const rf_problem *problem, double tolerance, double *error)
{
    const rfi_layout *layout = problem->layout;
    const double inertia =
        problem->equation == RF_EQUATION_STOKES ? 0 : problem->density / problem->viscosity;
    *error = 0;
    if (layout->extent == RFI_BOUNDED)
        return (rfi_domain_options){0};
    if (layout->extent == RFI_PLANE) {
        *error = greater(PLANE_SHARE * tolerance, TIGHTEST_CUT);
        const double reach =
            (1 + 1 / (inertia * vec_length(problem->stream) * rfi_layout_size(layout) + 1e-12)) /
            lesser(*error, LOOSEST_CUT);
        return (rfi_domain_options){.reach_upstream = reach, .reach_downstream = reach};
    }
    *error = CHANNEL_SHARE * tolerance;
    const double speed = greater(fabs(problem->poiseuille_peak), vec_length(problem->stream));
    const double reynolds = inertia * speed * layout->channel_width,
                 decay = -log(lesser(*error, LOOSEST_CUT));
    return (rfi_domain_options){.reach_upstream = decay / UPSTREAM_RATE,
                                .reach_downstream =
                                    decay * (1 / DOWNSTREAM_RATE + reynolds / WAKE_RATE)};
}

rf_status rfi_opening_grid(rfi_arena *arena, const rfi_domain *domain, const rfi_cut_rule *rule,
                           int restarts, rfi_grid *grid)
{
    const double reynolds =
        rfi_domain_reynolds(domain, greater(domain->speed, vec_length(domain->stream)));
    const double resolution =
        FIRST_RESOLUTION * clamp(sqrt(reynolds) / THIN_LAYER_ROOT, 1, MOST_LAYER_GAIN);
    return rfi_grid_from_geometry(arena, domain, rule,
                                  (rfi_grading){RFI_FIRST_DEGREE, ldexp(resolution, restarts),
                                                RFI_GROWTH, 1, .follows_data = true},
                                  grid);
}

static double box_shift(box2 a, box2 b)
{
    return greater(vec_distance(a.low, b.low), vec_distance(a.high, b.high));
}

static bool same_values(const rfi_doubles *a, const rfi_doubles *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->items[i] == b->items[i];
    return same;
}

/* New cuts must nest with the old ones, so the box and the rule have to agree to the last bit. */
rf_status rfi_grid_suits(rfi_arena *arena, const rf_solution *start, const rfi_domain *domain,
                         const rfi_cut_rule *rule, double tolerance, bool *suits)
{
    const rfi_spline_solution *spline = rfi_as_spline_solution(start);
    const rfi_domain *other = start->domain;
    rfi_cut_rule other_rule;
    *suits = spline && start->error_estimate > FINEST_START * tolerance &&
             spline->basis->degree >= LEAST_INHERITED_DEGREE &&
             spline->inherited_levels < MOST_INHERITED_LEVELS &&
             other->body_count == domain->body_count &&
             other->constant_count == domain->constant_count &&
             other->layout->extent == domain->layout->extent &&
             box_shift(spline->basis->grid.items->box, domain->region.box) == 0;
    for (int loop = 1; *suits && loop <= domain->body_count; loop++)
        *suits = box_shift(other->loop_boxes[loop], domain->loop_boxes[loop]) <
                 FARTHEST_MOVE * box_extent(domain->loop_boxes[loop]);
    if (!*suits)
        return RF_OK;
    RFI_TRY(rfi_cut_rule_build(arena, other, &other_rule));
    for (int axis = 0; axis < 2; axis++)
        *suits = *suits && same_values(&rule->marks[axis], &other_rule.marks[axis]) &&
                 same_values(&rule->poles[axis], &other_rule.poles[axis]);
    return RF_OK;
}
