/* Tensor polynomials at the points of a cell. Coefficients are those of P_i(x) P_j(y) over the
 * cell's support, at index i n + j. Fields of jets are six rows of `count` values. */
#ifndef RFI_TENSOR_H
#define RFI_TENSOR_H

#include "basis/legendre.h"
#include "core/plane.h"

/* Points that share one coordinate. */
typedef struct {
    int first, count;
    int axis; /* the shared one */
} rfi_line;

typedef struct {
    int n;
    box2 support;
    size_t count; /* padded */
    const double *x, *y;
    /* If the points lie on long lines of constant x, then those, and an empty one. They cut the
     * work at each point from n^2 to n. */
    const rfi_line *verticals;
} rfi_tensor_points;

/* out = lift + weight times the polynomial; `weight` and `lift` may be NULL, and without
 * verticals `out` may be `lift`. */
RFI_DECLARE_KERNEL(void, rfi_tensor_interpolate,
                   (const rfi_tensor_points *points, const double *coefficients,
                    const double *weight, const double *lift, double *out));

/* The sum of the flux paired with `weight` (or 1 if NULL) times each Legendre product. */
RFI_DECLARE_KERNEL(void, rfi_tensor_test,
                   (const rfi_tensor_points *points, const double *flux, const double *weight,
                    double *integrals));

typedef struct {
    const rfi_line *lines;
    size_t line_count;
    const double *shapes[2]; /* as in a cell; NULL for the Legendre polynomials themselves */
    const double *form;      /* 36 rows: a flux field for each derivative of the trial function */
    bool symmetric;
    double *scratch; /* rfi_tensor_scratch values */
    double *matrix;  /* a column for each trial function, numbered as a cell's local functions */
    size_t leading;  /* padded; the rows of padding become zero */
} rfi_tensor_form;

enum { RFI_LINE_BATCH = 12 };

/* Room for the Legendre values, the sums along a batch of lines, and a second matrix. */
static inline size_t rfi_tensor_scratch(int n, size_t count)
{
    const size_t square = rfi_padded((size_t)n * n);
    return 2 * count * n + (size_t)3 * RFI_LINE_BATCH * (square + RFI_WIDEST) +
           (size_t)3 * RFI_LINE_BATCH * n * rfi_padded((size_t)5 * n) + square * square;
}

/* By sum factorisation along the lines: n^2 work at each point, and n^4 only on each line. */
RFI_DECLARE_KERNEL(void, rfi_tensor_matrix,
                   (const rfi_tensor_points *points, const rfi_tensor_form *form));

#endif
