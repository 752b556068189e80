/* Every form in RFI_FORMS keeps the contract of forms/form.h, on random jets: with the settings of
 * each equation, and in each instruction set. */
#include "check.h"
#include "forms/form.h"

/* More rows than any form is given. */
enum { INSIDE = 16, ON_WALLS = 8, MOST = INSIDE + ON_WALLS, GIVEN_ROWS = 32 };

typedef struct {
    double at[6 * MOST];
} field;

typedef struct {
    rfi_form form;
    rfi_points points;
    uint64_t seed;
    field state;
} trial;

static field random_field(trial *t)
{
    field made = {{0}};
    for (size_t i = 0; i < 6 * t->points.count; i++)
        made.at[i] = random_between(&t->seed, -1, 1);
    return made;
}

static field along(field from, double step, const field *direction)
{
    for (size_t i = 0; i < COUNT(from.at); i++)
        from.at[i] += step * direction->at[i];
    return from;
}

static double dot(const field *a, const field *b)
{
    double sum = 0;
    for (size_t i = 0; i < COUNT(a->at); i++)
        sum += a->at[i] * b->at[i];
    return sum;
}

static field flux_of(const trial *t, rfi_flux_kind kind, const field *state, const field *u)
{
    field flux = {{0}};
    t->form.flux(&t->form, &t->points, kind, state->at, u->at, flux.at);
    return flux;
}

static void assert_same(field got, field want, double tolerance)
{
    const double size = sqrt(dot(&want, &want));
    assert_true(size > 0);
    for (size_t i = 0; i < COUNT(got.at); i++)
        assert_near(got.at[i], want.at[i], tolerance * size);
}

static field residual_at(const trial *t, field u)
{
    return flux_of(t, RFI_FLUX_RESIDUAL, &u, &u);
}

static void check_jacobian_against_differences(trial *t)
{
    const double step = 1e-5;
    const field u = random_field(t), behind = residual_at(t, along(t->state, -step, &u)),
                change = along(residual_at(t, along(t->state, step, &u)), -1, &behind);
    assert_same(flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &u),
                along((field){{0}}, 0.5 / step, &change), 1e-9);
}

static void check_transpose_by_dot_products(trial *t)
{
    const field u = random_field(t), v = random_field(t),
                forward = flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &u),
                backward = flux_of(t, RFI_FLUX_TRANSPOSED, &t->state, &v);
    assert_near(dot(&backward, &u), dot(&forward, &v),
                1e-14 * sqrt(dot(&forward, &forward) * dot(&v, &v)));
    if (t->form.symmetric)
        assert_same(flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &v), backward, 1e-15);
}

/* The residual away from the state is Newton's linearisation; for a linear form, the true one. */
static void check_linearisation(trial *t)
{
    const field step = random_field(t), u = along(t->state, 1, &step),
                change = flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &step),
                expected = along(residual_at(t, t->state), 1, &change);
    assert_same(flux_of(t, RFI_FLUX_RESIDUAL, &t->state, &u), expected, 1e-14);
    if (t->form.linear)
        assert_same(residual_at(t, u), expected, 1e-14);
}

/* Leibniz's rule. */
static field product(size_t count, const field *first, const field *second)
{
    field made = {{0}};
    for (size_t i = 0; i < count; i++) {
        double a[6], b[6];
        for (size_t k = 0; k < 6; k++) {
            a[k] = first->at[k * count + i];
            b[k] = second->at[k * count + i];
        }
        const double jet[6] = {a[0] * b[0],
                               a[1] * b[0] + a[0] * b[1],
                               a[2] * b[0] + a[0] * b[2],
                               a[3] * b[0] + 2 * a[1] * b[1] + a[0] * b[3],
                               a[4] * b[0] + a[1] * b[2] + a[2] * b[1] + a[0] * b[4],
                               a[5] * b[0] + 2 * a[2] * b[2] + a[0] * b[5]};
        for (size_t k = 0; k < 6; k++)
            made.at[k * count + i] = jet[k];
    }
    return made;
}

static void check_matrix_rows(trial *t)
{
    const size_t count = t->points.count;
    const field weight = random_field(t), phi = random_field(t), test = random_field(t),
                u = product(count, &weight, &phi), v = product(count, &weight, &test),
                flux = flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &u);
    double rows[36 * MOST], sum = 0;
    t->form.jacobian(&t->form, &t->points, t->state.at, weight.at, rows);
    for (size_t k = 0; k < 6; k++)
        for (size_t i = 0; i < 6 * count; i++)
            sum += phi.at[k * count + i % count] * rows[6 * count * k + i] * test.at[i];
    assert_near(sum, dot(&flux, &v), 1e-14 * sqrt(dot(&flux, &flux) * dot(&v, &v)));
}

static void check_level(const trial *t)
{
    field one = {{0}};
    for (size_t i = 0; i < INSIDE; i++)
        one.at[i] = 1;
    const field flux = flux_of(t, RFI_FLUX_JACOBIAN, &t->state, &one);
    assert_int_equal(dot(&flux, &flux) == 0, t->form.ignores_level);
}

static rfi_wall_point random_wall_point(trial *t, bool slips)
{
    const double angle = random_between(&t->seed, 0, 7);
    rfi_wall_point at = {.normal = {cos(angle), sin(angle)}, .slips = slips};
    double *const numbers[] = {&at.transfer, &at.datum,     &at.drag,  &at.share,
                               &at.give,     &at.curvature, &at.speed, &at.spin};
    for (size_t k = 0; k < COUNT(numbers); k++)
        *numbers[k] = random_between(&t->seed, 0.1, 1);
    return at;
}

static void check_form(rfi_form form)
{
    double rows[(5 + GIVEN_ROWS) * MOST];
    rfi_wall_point walls[ON_WALLS];
    trial t = {form,
               {form.has_wall_terms ? MOST : INSIDE, INSIDE, rows, rows + MOST, rows + 2 * MOST,
                walls, rows + 3 * MOST, rows + 5 * MOST},
               1};
    for (size_t i = 0; i < COUNT(rows); i++)
        rows[i] = random_between(&t.seed, 0.2, 1);
    for (size_t i = 0; i < ON_WALLS; i++)
        walls[i] = random_wall_point(&t, i % 2);
    t.state = random_field(&t);
    check_jacobian_against_differences(&t);
    check_transpose_by_dot_products(&t);
    check_linearisation(&t);
    check_matrix_rows(&t);
    check_level(&t);
}

/* Also the easier forms that continuation and the estimate make of it. */
static void check_with_eased(rfi_form form)
{
    check_form(form);
    check_form(rfi_form_eased(form, 0.4, form.linear));
    check_form(rfi_form_eased(form, 0.4, true));
    check_form(rfi_form_eased(form, 0, true));
}

#define CHECK_FORM(name) check_with_eased(RFI_CALL(s->context, name, domain));

static void test_every_form_has_its_true_jacobian_and_transpose(void **state)
{
    static const rf_equation equations[] = {RF_EQUATION_STOKES, RF_EQUATION_OSEEN,
                                            RF_EQUATION_NAVIER_STOKES, RF_EQUATION_POISSON};
    static const rf_instructions sets[] = {RF_INSTRUCTIONS_PORTABLE, RF_INSTRUCTIONS_AVX2,
                                           RF_INSTRUCTIONS_AVX512};
    scene *s = *state;
    for (size_t k = 0; k < COUNT(equations); k++) {
        rfi_domain *domain;
        pose(s, rectangle(s, 0, 0, 3, 2), equations[k], 0.7);
        if (equations[k] == RF_EQUATION_OSEEN)
            assert_ok(s, rf_problem_set_uniform_stream(s->problem, 0.8, -0.5));
        if (equations[k] == RF_EQUATION_NAVIER_STOKES) {
            assert_ok(s, rf_problem_set_depth(s->problem, 4));
            assert_ok(s, rf_problem_set_slip(s->problem, s->fluid, 1, 0, 0, 0));
        }
        assert_ok(
            s, rfi_domain_create(s->problem, (rfi_domain_options){.any_equation = true}, &domain));
        for (size_t set = 0; set < COUNT(sets); set++)
            if (rf_context_set_instructions(s->context, sets[set]) == RF_OK) {
                RFI_FORMS(CHECK_FORM)
            }
        rfi_release(domain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_every_form_has_its_true_jacobian_and_transpose)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
