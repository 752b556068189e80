/* A form's matrix over a cell's local functions, and from there over its unknowns. */
#ifndef RFI_LOCAL_MATRIX_H
#define RFI_LOCAL_MATRIX_H

#include "assembly/assembler.h"

/* What to integrate: the form's Jacobian at `state`, between functions times `weight`. */
typedef struct {
    const rfi_form *form;
    const double *given, *state, *weight;
    int constants; /* that follow the functions, with rows and columns left zero */
    bool legendre; /* the functions are Legendre products, numbered as the local ones */
} rfi_local_form;

/* By columns, one for each trial function. Rows and columns are padded with zeros. */
typedef struct {
    double *values;
    size_t leading;
    int constants;
    /* Splines that barely reach the fluid are nearly dependent. So a cut cell's diagonal will be
     * raised by a little more than its rounding, which iterative refinement takes out again. */
    bool raised;
} rfi_local_matrix;

rf_status rfi_integrate_form(rfi_arena *scratch, const rfi_element *element, rfi_local_form form,
                             rfi_local_matrix *matrix);

/* Raises the matrix in every direction but that of a constant, which keeps its own energy, or with
 * `pinned` gets that of the diagonal. `shapes` is as a basis's `constant_shapes`. */
void rfi_raise_sparing_constant(rfi_local_matrix *matrix, int n, unsigned shapes, bool pinned);

/* The same for a cell with Hermite's shapes, sparing every quadratic. The raise pulls what barely
 * reaches the fluid towards zero, which refinement never quite undoes. That shows on a wall where W
 * does not vanish to second order; this way it is pulled towards a smooth function. */
void rfi_raise_sparing_quadratics(rfi_local_matrix *matrix, const rf_basis *basis,
                                  const rfi_cell *cell);

/* Fills a square of a padded `size` with the matrix over the cell's unknowns, by rows. Unknown k
 * goes to `places[k]`, or without those to k. */
rf_status rfi_expand_matrix(rfi_arena *scratch, const rfi_cell *cell, const rfi_local_matrix *local,
                            const int *places, size_t size, double *matrix);

/* The same from terms in the order of their local functions, whose indices are those places.
 * `scratch` takes RFI_WIDEST times twice `size` values. */
typedef struct {
    const rfi_term *terms, *end;
    size_t size;
    double *scratch;
} rfi_placed_terms;

RFI_DECLARE_KERNEL(void, rfi_expand_terms,
                   (const rfi_placed_terms *expansion, const rfi_local_matrix *local,
                    double *matrix));

#endif
