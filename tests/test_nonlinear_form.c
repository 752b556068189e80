/* The engine with a scalar's form that is neither linear nor symmetric, Burgers's:
 * -laplacian u + 3 u du/dx = f. */
#include "forms/scalar.h"
#include "solving.h"
#include "spline/engine.h"

static const double SPEED = 3;

RFI_INLINE jet flux_at(const site *at, rfi_flux_kind kind, jet u)
{
    if (at->on_wall)
        return mixed_condition(at, kind, u);
    const vec2 along = vec_scale(at->form->strength, at->form->stream);
    const lanes slope = along.x * at->state.x + along.y * at->state.y, level = at->state.f;
    if (kind == RFI_FLUX_TRANSPOSED)
        return (jet){
            .f = slope * u.f, .x = u.x + along.x * level * u.f, .y = u.y + along.y * level * u.f};
    jet flux = {.f = slope * u.f + level * (along.x * u.x + along.y * u.y), .x = u.x, .y = u.y};
    if (kind == RFI_FLUX_RESIDUAL) /* the Jacobian counts convection twice */
        flux.f -= level * slope + row_at(at, at->points->source, 0);
    return flux;
}

static rfi_form burgers_form(const rfi_domain *domain)
{
    return (rfi_form){RFI_POINTWISE, .has_wall_terms = true, .strength = SPEED * domain->length,
                      .stream = rfi_vector_to_local(domain, (vec2){1, 0})};
}

static double burgers_source(double x, double y)
{
    return wave_source(x, y) + SPEED * wave(x, y) * (2 * cos(2 * x) * cos(y) + y);
}

static void test_manufactured_solution_meets_the_tolerance(void **state)
{
    static formula source = {burgers_source};
    scene *s = *state;
    rfi_run run = rfi_run_begin(default_solver(s), s->context);
    rf_solution *solution = NULL;
    pose_wave(s);
    assert_ok(s, rf_problem_set_source_function(s->problem, call_formula, &source, NULL));
    assert_ok(s, rfi_solve_form(&run, s->problem, burgers_form, 1e-6, &solution));
    assert_small(scattered_error(s, own_solution(s, solution), wave), 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scene_test(test_manufactured_solution_meets_the_tolerance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
