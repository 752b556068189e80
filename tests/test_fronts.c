/* The dense kernels of the sparse solver, on matrices that flows seldom give them. */
#include "algebra/front.h"
#include "check.h"

enum { MOST = 304 };

typedef struct {
    double given[MOST * MOST], matrix[MOST * MOST], tiles[2][MOST * MOST];
    double scales[MOST], vector[MOST], scratch[RFI_WIDEST * MOST];
    int exchanges[MOST];
} front;

typedef enum { GENERAL, DEFINITE, INDEFINITE, KINDS } matrix_kind;

/* Diagonally dominant. In a general one the pivots' rows are then rotated, and their diagonal made
 * tiny, so that only exchanges give a stable factorisation. */
static void fill(int size, int pivots, matrix_kind kind, front *f)
{
    const bool symmetric = kind != GENERAL;
    uint64_t seed = (uint64_t)size;
    for (int j = 0; j < size; j++)
        for (int i = j; i < size; i++) {
            f->given[j * size + i] = random_between(&seed, -1, 1);
            f->given[i * size + j] =
                symmetric ? f->given[j * size + i] : random_between(&seed, -1, 1);
        }
    for (int j = 0; j < size; j++) {
        f->given[j * size + j] = 1e-14;
        f->given[j * size + (symmetric || j >= pivots ? j : (j + 3) % pivots)] =
            kind == INDEFINITE && j % 3 == 1 ? -size : size;
        f->scales[j] = 1;
    }
    memcpy(f->matrix, f->given, sizeof f->given);
}

/* With y = A x, the forward sweep must leave the Schur complement times the rest of x, and the
 * backward one must then give the pivots' part of x. */
static void check_front(rf_context *context, int size, int pivots, matrix_kind kind, front *f)
{
    const bool symmetric = kind != GENERAL;
    const rfi_factor factor = {size, pivots, f->tiles[0], f->tiles[!symmetric], f->exchanges};
    fill(size, pivots, kind, f);
    const bool indefinite =
        RFI_CALL(context, rfi_eliminate,
                 &(rfi_elimination){context, 2, f->matrix, symmetric ? NULL : f->scales, factor});
    assert_int_equal(indefinite, kind == INDEFINITE);
    for (int i = 0; i < size; i++) {
        f->vector[i] = 0;
        for (int j = 0; j < size; j++)
            f->vector[i] += f->given[j * size + i] * cos(j);
    }
    for (int k = 0; k < pivots && !symmetric; k++) {
        const double kept = f->vector[k];
        f->vector[k] = f->vector[f->exchanges[k]];
        f->vector[f->exchanges[k]] = kept;
    }
    RFI_CALL(context, rfi_sweep_forward, size, pivots, factor.lower, f->vector);
    if (indefinite)
        rfi_apply_signs(&factor, f->vector);
    for (int i = pivots; i < size; i++) {
        double product = 0;
        for (int j = pivots; j < size; j++)
            product += f->matrix[symmetric && j > i ? i * size + j : j * size + i] * cos(j);
        assert_near(f->vector[i], product, 1e-8);
        f->vector[i] = cos(i);
    }
    RFI_CALL(context, rfi_sweep_backward, size, pivots, factor.upper, f->scratch, f->vector);
    for (int i = 0; i < pivots; i++)
        assert_near(f->vector[i], cos(i), 1e-10);
}

static void test_fronts_of_every_shape_solve_their_equations(void **state)
{
    static const int shapes[][2] = {{8, 4},   {8, 8},    {16, 12},   {40, 4},
                                    {64, 36}, {304, 20}, {304, 148}, {264, 264}};
    static front f;
    rf_context *context = ((scene *)*state)->context;
    for (int set = (int)rf_context_instructions(context); set >= 0; set--) {
        assert_ok(*state, rf_context_set_instructions(context, (rf_instructions)set));
        for (size_t k = 0; k < KINDS * COUNT(shapes); k++)
            check_front(context, shapes[k / KINDS][0], shapes[k / KINDS][1],
                        (matrix_kind)(k % KINDS), &f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scene_test(test_fronts_of_every_shape_solve_their_equations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
