#include "potential/rule.h"

#include "core/legendre.h"

enum { TERMS = RFI_PANEL_NODES + 1 };

/* Legendre's recurrence from its first two terms: P_k from 1 and x, and Q_k likewise. */
static void recur(double x, double first, double second, double terms[TERMS])
{
    terms[0] = first;
    terms[1] = second;
    for (int k = 1; k + 1 < TERMS; k++)
        terms[k + 1] = RFI_LEGENDRE_STEP(2 * k + 1, k, x, terms[k], terms[k - 1]) / (k + 1);
}

/* The row of a functional, from what it gives for each Legendre polynomial. */
static void row_of(const rfi_panel_rule *rule, const double moments[TERMS], double *row)
{
    for (int j = 0; j < rule->order; j++) {
        row[j] = 0;
        for (int k = 0; k < rule->order; k++)
            row[j] += moments[k] * rule->legendre[k][j];
    }
}

void rfi_panel_value_row(const rfi_panel_rule *rule, double s, double *row)
{
    double p[TERMS];
    recur(2 * s - 1, 1, 2 * s - 1, p);
    row_of(rule, p, row);
}

void rfi_panel_integral_row(const rfi_panel_rule *rule, double s, double *row)
{
    double p[TERMS], moments[TERMS] = {s};
    recur(2 * s - 1, 1, 2 * s - 1, p);
    for (int k = 1; k < RFI_PANEL_NODES; k++)
        moments[k] = (p[k + 1] - p[k - 1]) / (4 * k + 2);
    row_of(rule, moments, row);
}

static void derivative_row(const rfi_panel_rule *rule, double s, double *row)
{
    double p[TERMS], slopes[TERMS] = {0, 2};
    recur(2 * s - 1, 1, 2 * s - 1, p);
    for (int k = 1; k < RFI_PANEL_NODES; k++)
        slopes[k + 1] = slopes[k - 1] + (4 * k + 2) * p[k];
    row_of(rule, slopes, row);
}

/* By parts, the moments of the logarithm are differences of Legendre's second functions. */
static void logarithm_row(const rfi_panel_rule *rule, double s, double *row)
{
    const double x = 2 * s - 1, first = log(s / (1 - s)) / 2;
    double q[TERMS], moments[TERMS] = {s * log(s) + (1 - s) * log(1 - s) - 1};
    recur(x, first, x * first - 1, q);
    for (int k = 1; k < RFI_PANEL_NODES; k++)
        moments[k] = (q[k + 1] - q[k - 1]) / (2 * k + 1);
    row_of(rule, moments, row);
}

void rfi_panel_rule_init(const rf_context *context, int order, rfi_panel_rule *rule)
{
    rule->order = order;
    rule->node = context->gauss.rule[order].node;
    rule->weight = context->gauss.rule[order].weight;
    for (int j = 0; j < order; j++) {
        double p[TERMS];
        recur(2 * rule->node[j] - 1, 1, 2 * rule->node[j] - 1, p);
        for (int k = 0; k < order; k++)
            rule->legendre[k][j] = (2 * k + 1) * rule->weight[j] * p[k];
    }
    for (int i = 0; i < order; i++) {
        derivative_row(rule, rule->node[i], rule->derivative[i]);
        logarithm_row(rule, rule->node[i], rule->logarithm[i]);
        for (int half = 0; half < 2; half++)
            rfi_panel_value_row(rule, (half + rule->node[i]) / 2, rule->halves[half][i]);
    }
}
