/* Bases, quadrature, and the equations that a caller's own solver gets. */
#include "check.h"

typedef struct {
    size_t size, count, *starts, *columns;
    double *values, *right_side;
} sparse;

static sparse linear_system(const scene *s, const rf_assembler *assembler)
{
    sparse a = {.size = rf_assembler_size(assembler)};
    assert_ok(s, rf_assembler_nonzero_count(assembler, &a.count));
    a.starts = test_calloc(a.size + 1, sizeof *a.starts);
    a.columns = test_calloc(a.count, sizeof *a.columns);
    a.values = test_calloc(a.count, sizeof *a.values);
    a.right_side = test_calloc(a.size, sizeof *a.right_side);
    assert_ok(s, rf_assembler_pattern(assembler, a.starts, a.columns));
    assert_ok(s, rf_assembler_matrix(assembler, a.values, a.right_side));
    return a;
}

static void sparse_free(sparse a)
{
    test_free(a.starts);
    test_free(a.columns);
    test_free(a.values);
    test_free(a.right_side);
}

static double entry(const sparse *a, size_t row, size_t column)
{
    for (size_t k = a->starts[row]; k < a->starts[row + 1]; k++)
        if (a->columns[k] == column)
            return a->values[k];
    return 0;
}

/* `terms` gets the sum of the products' sizes, which sets the rounding error. */
static double row_times(const sparse *a, size_t row, const double *vector, double *terms)
{
    double sum = *terms = 0;
    for (size_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
        sum += a->values[k] * vector[a->columns[k]];
        *terms += fabs(a->values[k] * vector[a->columns[k]]);
    }
    return sum;
}

enum { MAX_SIZE = 400 };

static void fill_randomly(uint64_t seed, double values[MAX_SIZE])
{
    for (int i = 0; i < MAX_SIZE; i++)
        values[i] = random_between(&seed, -1, 1);
}

static rf_assembler *small_channel(scene *s, rf_equation equation)
{
    pose_channel(s, 3, 2, circle(s, 1.2, 0.9, 0.5), equation, 0.1, 1);
    if (equation == RF_EQUATION_OSEEN)
        assert_ok(s, rf_problem_set_uniform_stream(s->problem, 1, 0.2));
    rf_assembler *assembler = assembler_on(s, uniform_basis(s, 3, 13, 9));
    assert_in_range(rf_assembler_size(assembler), 100, MAX_SIZE);
    return assembler;
}

static void test_stokes_matrix_is_sparse_sorted_and_symmetric(void **state)
{
    const sparse a = linear_system(*state, small_channel(*state, RF_EQUATION_STOKES));
    assert_int_equal(a.starts[a.size], a.count);
    assert_true(a.count <= (7 * 7 + 2) * a.size);
    for (size_t row = 0; row < a.size; row++)
        for (size_t k = a.starts[row]; k < a.starts[row + 1]; k++) {
            const size_t column = a.columns[k];
            assert_true(k == a.starts[row] || a.columns[k - 1] < column);
            assert_near(a.values[k], entry(&a, column, row),
                        1e-12 * sqrt(entry(&a, row, row) * entry(&a, column, column)));
        }
    sparse_free(a);
}

static void test_linear_residual_is_the_matrix_times_c_less_the_right_side(void **state)
{
    scene *s = *state;
    for (int equation = RF_EQUATION_STOKES; equation <= RF_EQUATION_OSEEN; equation++) {
        const rf_assembler *assembler = small_channel(s, (rf_equation)equation);
        const sparse a = linear_system(s, assembler);
        double c[MAX_SIZE], residual[MAX_SIZE], terms;
        fill_randomly(1, c);
        assert_ok(s, rf_assembler_residual(assembler, c, residual));
        for (size_t row = 0; row < a.size; row++) {
            const double product = row_times(&a, row, c, &terms);
            assert_near(residual[row], product - a.right_side[row],
                        1e-11 * (terms + fabs(a.right_side[row])));
        }
        sparse_free(a);
    }
}

/* The residual is quadratic, so a central difference of any step is exact. */
static void test_jacobian_is_the_derivative_of_the_residual(void **state)
{
    scene *s = *state;
    const rf_assembler *assembler = small_channel(s, RF_EQUATION_NAVIER_STOKES);
    const sparse a = linear_system(s, assembler);
    double c[MAX_SIZE], step[MAX_SIZE], shifted[MAX_SIZE], residuals[2][MAX_SIZE], terms;
    fill_randomly(2, c);
    fill_randomly(3, step);
    assert_ok(s, rf_assembler_jacobian(assembler, c, a.values));
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < a.size; i++)
            shifted[i] = c[i] + (k ? step[i] : -step[i]);
        assert_ok(s, rf_assembler_residual(assembler, shifted, residuals[k]));
    }
    for (size_t row = 0; row < a.size; row++) {
        const double product = row_times(&a, row, step, &terms);
        assert_near(product, (residuals[1][row] - residuals[0][row]) / 2,
                    1e-10 * (terms + fabs(residuals[0][row])));
    }
    sparse_free(a);
}

/* Gaussian elimination, which needs no pivoting as the matrix is positive definite. */
static void eliminate(const sparse *a, double *c)
{
    const size_t n = a->size;
    double *dense = test_calloc(n * n, sizeof *dense);
    for (size_t k = 0; k < n * n; k++)
        dense[k] = entry(a, k / n, k % n);
    memcpy(c, a->right_side, n * sizeof *c);
    for (size_t pivot = 0; pivot < n; pivot++)
        for (size_t row = 0; row < n; row++) {
            const double factor =
                row == pivot ? 0 : dense[row * n + pivot] / dense[pivot * n + pivot];
            for (size_t column = pivot; column < n; column++)
                dense[row * n + column] -= factor * dense[pivot * n + column];
            c[row] -= factor * c[pivot];
        }
    for (size_t row = 0; row < n; row++)
        c[row] /= dense[row * n + row];
    test_free(dense);
}

static void test_own_solver_gets_the_same_flow(void **state)
{
    scene *s = *state;
    const rf_assembler *assembler = small_channel(s, RF_EQUATION_STOKES);
    const sparse a = linear_system(s, assembler);
    double c[MAX_SIZE];
    rf_solution *own, *usual;
    eliminate(&a, c);
    assert_ok(s, rf_assembler_solution(assembler, c, &own));
    assert_ok(s, rf_solver_solve_assembled(default_solver(s), assembler, 0, &usual));
    const body_figures got = figures_of(s, own_solution(s, own), s->bodies[0]);
    const body_figures want = figures_of(s, own_solution(s, usual), s->bodies[0]);
    assert_relative(got.fx, want.fx, 1e-9);
    assert_relative(c[a.size - 1] * rf_assembler_length_unit(assembler), want.psi, 1e-9);
    assert_true(isnan(rf_solution_error_estimate(own)));
    sparse_free(a);
}

static int wave(void *user, size_t count, const double *x, const double *y, double *values)
{
    (void)user;
    for (size_t i = 0; i < count; i++)
        values[i] = 2 + exp(0.3 * x[i]) * sin(2 * y[i] + x[i]);
    return 0;
}

static double by_cubature(const scene *s, rf_scalar_fn function, void *user, double tolerance)
{
    double integral;
    const rf_status status = rf_integrate(s->fluid, function, user, tolerance, &integral, NULL);
    if (status == RF_ERROR_UNSUPPORTED)
        skip();
    assert_ok(s, status);
    return integral;
}

static double by_fast_rule(const scene *s, const rf_basis *basis)
{
    rf_assembler *assembler;
    assert_ok(s, rf_assembler_create(basis, 1e-13, &assembler));
    const size_t count = rf_assembler_point_count(assembler);
    double *x = test_calloc(3 * count, sizeof *x), *y = x + count, *weights = y + count, sum = 0;
    assert_ok(s, rf_assembler_points(assembler, x, y, weights));
    for (size_t i = 0; i < count; i++) {
        double value;
        wave(NULL, 1, &x[i], &y[i], &value);
        sum += weights[i] * value;
    }
    test_free(x);
    rf_assembler_release(assembler);
    return sum;
}

static void test_fast_rule_agrees_with_cubature(void **state)
{
    scene *s = *state;
    rf_geometry *const bodies[] = {
        circle(s, 1.5, 1, 0.5), ellipse(s, 1.3, 1.1, 0.8, 0.2, 0.6),
        superellipse(s, 1.5, 1, 0.6, 0.4, 8, 0.2),
        polygon(s, 4, (double[]){1, 2.2, 1, 1.4}, (double[]){0.5, 1, 1.5, 1}),
        either(s, circle(s, 1, 0.2, 0.5), circle(s, 1.5, 0.7, 0.4))};
    for (size_t k = 0; k < COUNT(bodies); k++) {
        pose(s, turned(s, without(s, rectangle(s, 0, 0, 3, 2), bodies[k]), 0.4), RF_EQUATION_STOKES,
             1);
        const double want = by_cubature(s, wave, NULL, 1e-12);
        assert_relative(by_fast_rule(s, uniform_basis(s, 5, 12, 8)), want, 1e-11);
        assert_relative(by_fast_rule(s, local_basis(s, 5, 1, 2)), want, 1e-11);
    }
}

static int squared_vorticity(void *solution, size_t count, const double *x, const double *y,
                             double *values)
{
    const rf_status status =
        rf_solution_evaluate(solution, RF_FIELD_VORTICITY, count, x, y, values);
    for (size_t i = 0; i < count; i++)
        values[i] *= values[i];
    return (int)status;
}

/* Where the walls only translate, the dissipation is the integral of the squared vorticity. */
static void test_dissipation_equals_the_work_of_the_moving_body(void **state)
{
    scene *s = *state;
    pose_shaken(s);
    rf_solution *solution = solution_on(s, uniform_basis(s, 7, 20, 20));
    assert_relative(by_cubature(s, squared_vorticity, solution, 1e-7), 4 * M_PI / (log(2) - 0.6),
                    1e-7);
}

static void test_basis_has_a_spline_for_each_knot_and_a_constant_for_each_body(void **state)
{
    scene *s = *state;
    pose_poiseuille(s);
    const rf_basis *plain = uniform_basis(s, 3, 5, 2);
    assert_int_equal(rf_basis_size(plain), (5 + 3) * (2 + 3));
    assert_int_equal(rf_basis_degree(plain), 3);
    assert_int_equal(rf_basis_cell_count(plain), 10);
    assert_int_equal(
        rf_basis_size(knot_basis(s, 3, 4, (double[]){0, 1, 1, 4}, 2, (double[]){0, 1})), 6 * 4);
    pose_two_discs(s);
    assert_int_equal(rf_basis_constant_count(uniform_basis(s, 3, 8, 4)), 2);
}

static void test_graded_cells_tile_the_box_within_the_sizes_asked(void **state)
{
    scene *s = *state;
    pose_channel(s, 8, 2, circle(s, 1, 1, 0.06), RF_EQUATION_STOKES, 1, 1);
    const rf_basis *basis = graded_basis(s, 3, 0.1, 0.5, 1.5);
    const size_t count = rf_basis_cell_count(basis);
    double *x = test_calloc(8 * count, sizeof *x), *y = x + 4 * count, area = 0, least = INFINITY;
    assert_ok(s, rf_basis_cells(basis, x, y));
    for (size_t k = 0; k < 4 * count; k += 4) {
        area += (x[k + 2] - x[k]) * (y[k + 2] - y[k]);
        least = fmin(least, x[k + 2] - x[k]);
        assert_small(x[k + 2] - x[k], 0.5 + 1e-12);
    }
    assert_near(area, 16, M_PI * 0.06 * 0.06);
    assert_near(least, 0.075, 0.025 + 1e-12);
    test_free(x);
}

static void test_given_knots_reproduce_a_uniform_basis(void **state)
{
    scene *s = *state;
    double knots[17];
    for (size_t i = 0; i < COUNT(knots); i++)
        knots[i] = 0.25 * (double)i;
    pose_two_discs(s);
    const rf_solution *given = solution_on(s, knot_basis(s, 3, 17, knots, 9, knots));
    assert_small(force_error(s, given, solution_on(s, uniform_basis(s, 3, 16, 8)), 0.3), 1e-10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_stokes_matrix_is_sparse_sorted_and_symmetric),
        scene_test(test_linear_residual_is_the_matrix_times_c_less_the_right_side),
        scene_test(test_jacobian_is_the_derivative_of_the_residual),
        scene_test(test_own_solver_gets_the_same_flow),
        scene_test(test_fast_rule_agrees_with_cubature),
        scene_test(test_dissipation_equals_the_work_of_the_moving_body),
        scene_test(test_basis_has_a_spline_for_each_knot_and_a_constant_for_each_body),
        scene_test(test_graded_cells_tile_the_box_within_the_sizes_asked),
        scene_test(test_given_knots_reproduce_a_uniform_basis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
