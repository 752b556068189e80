#include "core/gauss.h"

#include "core/legendre.h"

#include <math.h>

/* Newton's method doubles the digits of the first guess at each step. */
enum { NEWTON_STEPS = 5 };

/* P_n, P_(n-1) and P_(n-2) at x. */
static void legendre(int n, double x, double p[3])
{
    p[0] = 1;
    p[1] = p[2] = 0;
    for (int k = 1; k <= n; k++) {
        p[2] = p[1];
        p[1] = p[0];
        p[0] = RFI_LEGENDRE_STEP(2 * k - 1, k - 1, x, p[1], p[2]) / k;
    }
}

static void compute_rule(int n, rfi_gauss_rule *rule)
{
    for (int i = 0; i < n; i++) {
        double x = -cos(M_PI * (i + 0.75) / (n + 0.5)), p[3], slope = 1;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            legendre(n, x, p);
            slope = n * (p[1] - x * p[0]) / (1 - x * x);
            x -= p[0] / slope;
        }
        rule->node[i] = (1 + x) / 2;
        rule->weight[i] = 1 / ((1 - x * x) * slope * slope);
        rule->tail[0][i] = sqrt(2 * n - 1) * p[1];
        rule->tail[1][i] = sqrt(2 * n - 3) * p[2];
    }
}

void rfi_gauss_tabulate(rfi_gauss_table *table)
{
    for (int n = 2; n <= RFI_MAX_GAUSS; n++)
        compute_rule(n, &table->rule[n]);
}
