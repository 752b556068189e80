/* Finite differences for -laplacian u = f, where u is a scalar or the psi of potential flow.
 *
 * Near the boundary everything rests on one local model: u is a known part, which carries the
 * source and the jumps in the data, plus a harmonic polynomial. It gives the equations of irregular
 * nodes, and the values between nodes. */
#ifndef RFI_FD_H
#define RFI_FD_H

#include "adapt/goal.h"
#include "fd/operator.h"
#include "problem/trailing_edge.h"
#include "solution/harmonic.h"

/* Where a given value jumps, u goes as strength times the polar angle. */
typedef struct {
    vec2 corner, bisector;
    double strength;
} rfi_jump;

/* Jumps are allowed for within this many spacings. */
enum { RFI_JUMP_REACH = 40 };

typedef struct {
    rf_solution base;
    rf_stencil stencil;
    double spacing, feature; /* the region's narrowest */
    vec2 origin;
    int columns, size;
    int *kinds; /* as in an operator */
    double *values;
    double *sources; /* at the nodes; NULL if the source is constant */
    double source;   /* added to those */
    RFI_LIST(rfi_jump) jumps;
    rfi_doubles residuals;
    bool is_complete;
} rfi_fd;

static inline vec2 rfi_fd_point(const rfi_fd *fd, int node)
{
    const int row = node / fd->columns;
    return vec_along(fd->origin, fd->spacing, (vec2){node % fd->columns, row});
}

static inline double rfi_fd_source(const rfi_fd *fd, int node)
{
    return fd->source + (fd->sources ? fd->sources[node] : 0);
}

/* A point this near a wall or a node is on it. */
static inline double rfi_fd_slack(const rfi_fd *fd)
{
    return 2 * fd->base.domain->slack;
}

static inline bool rfi_is_natural(const rfi_domain *domain, int wall)
{
    return domain->walls[wall].trace->order == 0;
}

/* The narrowest gap, body or stretch of one condition. */
typedef struct {
    double size;
    vec2 at;
} rfi_feature;

rfi_feature rfi_narrowest_feature(const rfi_domain *domain);

/* The number of nodes in the lattice round the region, inside or not. */
double rfi_fd_lattice_size(const rfi_domain *domain, double spacing);

/* A grid of zeros. */
rf_status rfi_fd_create(const rfi_domain *domain, rf_stencil stencil, double spacing,
                        double feature, rf_solution **solution);
extern const rfi_solution_methods rfi_fd_methods;

/* Something known of u near a centre: value u + slope . grad u = datum, in local units. */
typedef struct {
    vec2 at, slope;
    double value, datum; /* the datum is left out at a node, and so is a wall's constant */
    int node, wall;      /* one of them is -1 */
} rfi_observation;

/* The nodes and the points of walls that can be seen from a centre. */
typedef struct {
    vec2 centre;
    double unit; /* the spacing, or more where nodes are scarce */
    RFI_LIST(rfi_observation) seen;
} rfi_neighbourhood;

rf_status rfi_gather(rfi_arena *arena, const rfi_fd *fd, vec2 centre, rfi_neighbourhood *near);

enum { RFI_FD_DEGREE = 5, RFI_FD_TERMS = 2 * RFI_FD_DEGREE + 1, RFI_SOURCE_TERMS = 6 };

/* The local model. Its polynomials are in z = (point - centre) / unit. */
typedef struct {
    vec2 centre;
    double unit;
    double source[RFI_SOURCE_TERMS]; /* of 1, x, y, x^2, x y, y^2 */
    double harmonic[RFI_FD_TERMS];   /* of 1, Re z, Im z, Re z^2, ... */
} rfi_expansion;

/* The known part alone, and the whole model fitted to the grid's values. */
rf_status rfi_expand_known(rfi_arena *scratch, const rfi_fd *fd, const rfi_neighbourhood *near,
                           rfi_expansion *model);
rf_status rfi_expand(const rfi_fd *fd, vec2 centre, rfi_expansion *model);

rfi_graded rfi_expansion_at(const rfi_fd *fd, const rfi_expansion *model, vec2 point);
bool rfi_near_jump(const rfi_fd *fd, vec2 point);

/* What an observation sees of the model, and of each harmonic term. */
double rfi_observe(const rfi_fd *fd, const rfi_expansion *model, const rfi_observation *what);
void rfi_observe_terms(const rfi_neighbourhood *near, const rfi_observation *what,
                       double terms[RFI_FD_TERMS]);

/* Positive weights with which the observations give u at the centre, for harmonic polynomials up to
 * as high a degree as there are such weights. The centre's own node gets none. */
rf_status rfi_mean_value_weights(rfi_arena *scratch, const rfi_neighbourhood *near, int own,
                                 double *weights);

/* A wall's unknown constant adds weight times itself to a right-hand side. */
typedef struct {
    int node, constant;
    double weight;
} rfi_constant_term;

typedef struct {
    rfi_operator a;
    double *b;
    RFI_LIST(rfi_constant_term) terms;
} rfi_equations;

rf_status rfi_fd_equations(rfi_arena *arena, rfi_fd *fd, rfi_equations *equations);

/* A reader keeps at most this many models, in a table whose size is prime. */
enum { RFI_READER_SLOTS = 4093 };

typedef struct {
    int node; /* 0, which is outside, while the slot is empty */
    rfi_expansion model;
} rfi_fitted;

/* Evaluates a grid whose values do not change meanwhile, and keeps the models that it fits. */
typedef struct {
    const rfi_fd *fd;
    size_t slots;
    rfi_fitted *fitted;
} rfi_reader;

/* NaN outside. */
rf_status rfi_read(rfi_reader *reader, vec2 point, rfi_graded *u);

/* Declares a reader for about so many points, which lasts to the end of the block. */
#define RFI_READER(name, grid, points) \
    RFI_SCRATCH(name##_models, (grid)->base.object.context); \
    rfi_reader *const name = &(rfi_reader){ \
        grid, (points) < RFI_READER_SLOTS ? (points) + (size_t)1 : RFI_READER_SLOTS}; \
    RFI_NEW(name##_models, name->fitted, name->slots)

typedef struct {
    double area, value, source, source_size; /* integrals over the region */
    double flux;                             /* outwards */
    rfi_load load;                           /* about the local origin */
} rfi_totals;

/* The first four. */
rf_status rfi_fd_integrate(const rfi_fd *fd, rfi_totals *totals);

/* The flux through whole runs of walls, and the load on them if they are a body, from their collar:
 * a band of fluid round them, at a distance where corners do least harm. */
rf_status rfi_fd_collar(const rfi_fd *fd, const bool *marks, rfi_totals *totals);

/* Appends a rule along a curve that is as fine as the grid. */
rf_status rfi_fd_curve_rule(rfi_arena *arena, const rfi_fd *fd, rfi_curve curve,
                            rfi_curve_nodes *nodes);

/* What is zero when the flow leaves the edge smoothly. */
rf_status rfi_fd_kutta(const rfi_fd *fd, const rfi_trailing_edge *edge, double *defect);

/* Fills in a scalar's flux through each wall. */
rf_status rfi_fd_fluxes(rfi_fd *fd);

rf_status rfi_fd_partial_load(const rf_solution *solution, rfi_arena *arena, const bool *marks,
                              rfi_load *load);

/* Solves on the grid until the iteration's error is about `tolerance`, by relaxation if `relax`.
 * An iteration that is cut short gives an unmet status, and may still complete the solution. */
rf_status rfi_fd_solve(rfi_run *run, double tolerance, bool relax, rfi_fd *fd);

/* The difference between two grids, as the goal measures it. */
rf_status rfi_fd_difference(const rfi_goal *goal, const rfi_fd *coarse, const rfi_fd *fine,
                            double *difference);

/* The error of a grid, from its difference to the last and the difference before that. */
double rfi_fd_estimate(const rfi_goal *goal, const rfi_fd *fd, double difference, double earlier);

#endif
