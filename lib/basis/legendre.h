/* Polynomials on [-1, 1] by their Legendre coefficients. */
#ifndef RFI_LEGENDRE_H
#define RFI_LEGENDRE_H

enum { RFI_MAX_DEGREE = 9, RFI_MAX_TERMS = RFI_MAX_DEGREE + 1 };

/* out += (a + b xi) p, where p has degree under n - 1. */
void rfi_legendre_add_times_linear(int n, double a, double b, const double *p, double *out);

/* Row k of the n by n result holds P_k(a + b xi). */
void rfi_legendre_restriction(int n, double a, double b, double *matrix);

/* out = a b, for n by n matrices stored by rows. */
void rfi_small_product(int n, const double *a, const double *b, double *out);

#endif
