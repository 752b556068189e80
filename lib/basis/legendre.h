/* Polynomials on [-1, 1] by their Legendre coefficients. */
#ifndef RFI_LEGENDRE_H
#define RFI_LEGENDRE_H

#include "core/dispatch.h"
#include "core/legendre.h"

enum { RFI_MAX_DEGREE = 9, RFI_MAX_TERMS = RFI_MAX_DEGREE + 1 };

/* With n known, the loops unroll and the accumulators stay in registers. */
#define CASE_OF_N(n, function, ...) \
    case n: \
        function(n, __VA_ARGS__); \
        break
#define WITH_CONSTANT_N(n, function, ...) \
    switch (n) { \
        CASE_OF_N(3, function, __VA_ARGS__); \
        CASE_OF_N(4, function, __VA_ARGS__); \
        CASE_OF_N(5, function, __VA_ARGS__); \
        CASE_OF_N(6, function, __VA_ARGS__); \
        CASE_OF_N(7, function, __VA_ARGS__); \
        CASE_OF_N(8, function, __VA_ARGS__); \
        CASE_OF_N(9, function, __VA_ARGS__); \
    default: \
        function(10, __VA_ARGS__); \
    }

/* out += (a + b xi) p, where p has degree under n - 1. */
void rfi_legendre_add_times_linear(int n, double a, double b, const double *p, double *out);

/* Row k of the n by n result holds P_k(a + b xi). */
void rfi_legendre_restriction(int n, double a, double b, double *matrix);

/* out = a b, for n by n matrices stored by rows. */
void rfi_small_product(int n, const double *a, const double *b, double *out);

/* From the coefficients of a cell's local functions to those of Legendre products, and the
 * transpose of that. The shapes must be followed by RFI_WIDEST values that can be read. */
RFI_DECLARE_KERNEL(void, rfi_shapes_to_legendre,
                   (int n, const double *x_shapes, const double *y_shapes, const double *local,
                    double *legendre));
RFI_DECLARE_KERNEL(void, rfi_legendre_to_shapes,
                   (int n, const double *x_shapes, const double *y_shapes, const double *legendre,
                    double *local));

#endif
