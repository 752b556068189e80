/* Gauss-Legendre rules on [0, 1]. */
#ifndef RFI_GAUSS_H
#define RFI_GAUSS_H

enum { RFI_MAX_GAUSS = 24 };

typedef struct {
    double node[RFI_MAX_GAUSS];
    double weight[RFI_MAX_GAUSS];
    /* The two highest Legendre polynomials that the nodes resolve, normalised. */
    double tail[2][RFI_MAX_GAUSS];
} rfi_gauss_rule;

/* Indexed by the number of points, from 2. */
typedef struct {
    rfi_gauss_rule rule[RFI_MAX_GAUSS + 1];
} rfi_gauss_table;

void rfi_gauss_tabulate(rfi_gauss_table *table);

#endif
