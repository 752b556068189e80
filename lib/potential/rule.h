/* Polynomials on a panel 0 <= s <= 1, held by their values at the Gauss nodes. */
#ifndef RFI_PANEL_RULE_H
#define RFI_PANEL_RULE_H

#include "core/context.h"

enum { RFI_PANEL_NODES = 16 }; /* at most */

typedef double rfi_panel_matrix[RFI_PANEL_NODES][RFI_PANEL_NODES];

/* Row i of a matrix takes the values at the nodes to its i-th result. */
typedef struct {
    int order;
    const double *node, *weight;
    rfi_panel_matrix legendre;   /* the coefficient of P_i(2 s - 1) */
    rfi_panel_matrix derivative; /* at node i */
    rfi_panel_matrix halves[2];  /* the value at node i of each half */
    rfi_panel_matrix logarithm;  /* the integral against log |s - node i| */
} rfi_panel_rule;

void rfi_panel_rule_init(const rf_context *context, int order, rfi_panel_rule *rule);

/* The rows for the value at s, and for the integral from 0 to s. */
void rfi_panel_value_row(const rfi_panel_rule *rule, double s, double *row);
void rfi_panel_integral_row(const rfi_panel_rule *rule, double s, double *row);

static inline double rfi_panel_apply(const rfi_panel_rule *rule, const double *row,
                                     const double *values)
{
    double sum = 0;
    for (int j = 0; j < rule->order; j++)
        sum += row[j] * values[j];
    return sum;
}

#endif
