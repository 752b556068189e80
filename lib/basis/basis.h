/* A basis as the functions that live on each cell.
 *
 * A cell is the fluid in a leaf of the grid, or one pocket of it. It has n = degree + 1 shapes
 * along each axis; their n^2 products are its local functions, at index j n + i for shape i along x
 * and j along y. A sparse map gives each local function's coefficient from the unknowns. */
#ifndef RFI_BASIS_H
#define RFI_BASIS_H

#include <rflow/basis.h>

#include "basis/grid.h"
#include "basis/legendre.h"
#include "basis/structure.h"
#include "quadrature/pockets.h"

enum { RFI_MAX_UNKNOWNS = 50000000 };

/* The first shapes of basis/hermite.c: the value and the slope at the lower end, then the upper. */
enum { RFI_HERMITE_SHAPES = 4 };

typedef struct {
    int local; /* the local function whose coefficient it adds to */
    int index; /* in the cell's list of unknowns */
    double weight;
} rfi_term;

typedef struct {
    int node, degree;
    box2 support; /* round the fluid in the cell; Legendre polynomials are taken over this box */
    bool whole;   /* the fluid fills the cell */
    rfi_trapezoids parts;
    rfi_live_pieces pieces;
    double *shapes[2]; /* row i holds the Legendre coefficients of shape i */
    int *unknowns;     /* the splines, then the constants whose chi lives here */
    int spline_count, constant_count;
    int term_count;
    rfi_term *terms; /* in the order of the local functions */
} rfi_cell;

struct rf_basis {
    rfi_object object;
    rfi_structure *structure;
    const rfi_domain *domain;
    int degree; /* the highest of any cell */
    rfi_grid grid;
    RFI_LIST(rfi_cell) cells;
    int spline_count;
    bool is_hermite;
    unsigned constant_shapes; /* a bit for each of the shapes along an axis that sum to 1 */
};

static inline int rfi_basis_size(const rf_basis *basis)
{
    return basis->spline_count + basis->domain->constant_count;
}
static inline box2 rfi_cell_box(const rf_basis *basis, const rfi_cell *cell)
{
    return basis->grid.items[cell->node].box;
}

/* Its place among the cells of its leaf. */
static inline int rfi_cell_rank(const rf_basis *basis, const rfi_cell *cell)
{
    return (int)(cell - basis->cells.items) - basis->grid.items[cell->node].cell;
}

/* Whether a wall is that of a disc or a plump ellipse. Splines may span such a body, as the flow is
 * smooth right round it, and that saves many unknowns that would barely reach the fluid. */
bool rfi_is_stout(const rfi_domain *domain, int wall);

/* Where walls touch, rounding may leave a gap this wide. */
static inline double rfi_pinch(const rfi_domain *domain)
{
    return 2 * domain->slack;
}

/* A basis with its cells, but no functions yet. The grid is copied. */
rf_status rfi_basis_create(const rfi_structure *structure, const rfi_grid *grid, rf_basis **basis);

/* Lists the cell's unknowns: the splines given, then its constants. Call it once `spline_count` is
 * known. */
rf_status rfi_cell_set_unknowns(rf_basis *basis, rfi_cell *cell, int count, const int *splines);

/* C1 splines on any grid whose intervals are nested. */
rf_status rfi_basis_create_hermite(const rfi_structure *structure, const rfi_grid *grid,
                                   rf_basis **basis);

/* The Legendre coefficients of Phi on a cell. */
void rfi_cell_gather(const rf_basis *basis, const rfi_cell *cell, const double *coefficients,
                     double *legendre);

/* The same for every cell, each with room for the highest degree. */
rf_status rfi_basis_gather(const rf_basis *basis, const double *coefficients, double *legendre);

static inline size_t rfi_legendre_offset(const rf_basis *basis, size_t cell)
{
    return cell * (basis->degree + 1) * (basis->degree + 1);
}

/* The transpose of the cell's terms: from integrals against its local functions to those against
 * its splines. */
void rfi_cell_spread(const rfi_cell *cell, const double *local, double *splines);

/* The cell that holds a point of the fluid, or NULL. */
const rfi_cell *rfi_basis_locate(const rf_basis *basis, vec2 point);

/* The cell of a coarser or a like basis in which `cell` lies, or NULL if there is none. */
const rfi_cell *rfi_basis_enclosing(const rf_basis *basis, const rfi_cell *cell);

/* The same functions for the same region with every wall at rest and no body force. */
rf_status rfi_basis_at_rest(const rf_basis *basis, rf_basis **resting);

/* Checks the arguments that all builders share, and makes the structure. */
rf_status rfi_basis_prepare(const rf_problem *problem, int degree, int least_degree,
                            rfi_domain_options options, rfi_structure **structure);

#endif
