/* The mean-value formula of an irregular node. Of all positive weights that are exact for the
 * harmonic terms a_i, those of least entropy relative to a prior are w_i = prior_i exp(a_i . l),
 * where l minimises the convex function sum w_i - l_0. Positive weights keep the maximum principle,
 * so the scheme is stable however the boundary cuts the grid. */
#include "fd/fd.h"

#include <string.h>

enum { TERMS = RFI_FD_TERMS, MAX_STEPS = 40, MAX_HALVINGS = 12 };

/* The weights match when the defects are rounding, which grows with a term's degree. */
static const double MATCHED = 2e-15;

typedef struct {
    size_t count;
    double (*terms)[TERMS];
    double *priors, *weights, *trial, *rates;
} moments;

/* Without pivoting, as the matrix is positive; its lower triangle is read. False if singular. */
static bool solve_in_place(int size, double matrix[TERMS][TERMS], double *vector)
{
    for (int k = 0; k < size; k++) {
        if (!(matrix[k][k] > 0))
            return false;
        for (int i = k + 1; i < size; i++) {
            const double factor = matrix[i][k] / matrix[k][k];
            for (int j = k + 1; j <= i; j++)
                matrix[i][j] -= factor * matrix[j][k];
            vector[i] -= factor * vector[k];
        }
    }
    for (int k = size - 1; k >= 0; k--) {
        for (int i = k + 1; i < size; i++)
            vector[k] -= matrix[i][k] * vector[i];
        vector[k] /= matrix[k][k];
    }
    return true;
}

/* Halves Newton's step until it descends. */
static bool descend(const moments *work, int size, const double *step)
{
    for (size_t i = 0; i < work->count; i++)
        work->rates[i] = rfi_dot((size_t)size, work->terms[i], step);
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const double length = ldexp(1, -halvings);
        double change = -length * step[0];
        for (size_t i = 0; i < work->count; i++) {
            work->trial[i] = work->weights[i] * exp(length * work->rates[i]);
            change += work->trial[i] - work->weights[i];
        }
        if (change < RFI_NOISE) {
            memcpy(work->weights, work->trial, work->count * sizeof *step);
            return true;
        }
    }
    return false;
}

static bool match(const moments *work, int size)
{
    memcpy(work->weights, work->priors, work->count * sizeof *work->weights);
    for (int round = 0; round < MAX_STEPS; round++) {
        double hessian[TERMS][TERMS] = {{0}}, defects[TERMS] = {1}, worst = 0;
        for (size_t i = 0; i < work->count; i++)
            for (int k = 0; k < size; k++) {
                const double weighted = work->weights[i] * work->terms[i][k];
                defects[k] -= weighted;
                for (int j = 0; j <= k; j++)
                    hessian[k][j] += weighted * work->terms[i][j];
            }
        for (int k = 0; k < size; k++)
            worst = fmax(worst, fabs(defects[k]) / (1 + k * k));
        if (worst < MATCHED)
            return true;
        if (!solve_in_place(size, hessian, defects) || !descend(work, size, defects))
            return false;
    }
    return false;
}

rf_status rfi_mean_value_weights(rfi_arena *scratch, const rfi_neighbourhood *near, int own,
                                 double *weights)
{
    moments work = {.count = near->seen.count, .weights = weights};
    double total = 0;
    RFI_NEW_RAW(scratch, work.terms, work.count);
    RFI_NEW_RAW(scratch, work.priors, work.count);
    RFI_NEW_RAW(scratch, work.trial, work.count);
    RFI_NEW_RAW(scratch, work.rates, work.count);
    for (size_t i = 0; i < work.count; i++) {
        const rfi_observation *what = &near->seen.items[i];
        const double r = vec_distance(what->at, near->centre) / near->unit;
        rfi_observe_terms(near, what, work.terms[i]);
        /* Inside, this falls off as the nine-point stencil does. */
        work.priors[i] = what->node == own ? 0 : exp(-r * r) / (r + 1 - what->value);
        total += work.priors[i] * what->value;
    }
    RFI_CHECK(scratch->context, total > 0, RF_ERROR_UNSUPPORTED,
              "a thin wedge between walls with given flux cuts a node off from the grid; use the "
              "default method");
    for (size_t i = 0; i < work.count; i++)
        work.priors[i] /= total;
    for (int size = TERMS; size > 1; size -= 2)
        if (match(&work, size))
            return RF_OK;
    memcpy(weights, work.priors, work.count * sizeof *weights);
    return RF_OK;
}
