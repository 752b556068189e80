/* The solution structure psi = G + W Phi + sum alpha_k chi_k.
 *
 * Each wall has one or more pieces, with a weight w_j = g_j / omega_j^2 that is infinite on the
 * wall alone, and an extension psi_j of the wall's data. With S = w_0 + sum w_j,
 *
 *     W = 1 / S,    G = sum w_j psi_j / S,    chi_k = (sum of w_j over the walls of constant k) /
 * S.
 *
 * The factor g_j is 1, or fades out to keep the piece local; w_0 is a constant background. So psi
 * has the data's value and normal derivative on each wall, whatever Phi is. Where the traces fix
 * only the value, basis/first_order.c makes W from the roots of the same weights. Slip walls change
 * W (basis/slip_weight.h), and wells add to G and have a chi of their own (basis/well_modes.h).
 *
 * A tube is the band along a curve in which the distance to it is smooth. A halo is a blurred
 * weight for the same wall, which takes over where the tubes fade out. */
#ifndef RFI_STRUCTURE_H
#define RFI_STRUCTURE_H

#include "solution/harmonic.h"

typedef enum {
    RFI_PIECE_LINE, /* omega is the distance to a line */
    RFI_PIECE_OVAL, /* a formula for a circle, an ellipse or the inside of a superellipse */
    RFI_PIECE_TUBE, /* the distance to any curve, between two of its normals */
    RFI_PIECE_HALO, /* a finite weight, which takes over where a wall's tubes fade out */
    RFI_PIECE_POINT /* omega is the distance to the wall's start, which has a trace of its own */
} rfi_piece_kind;

/* An end of a tube. Along the tube, the weight passes smoothly from one end's form to the other's.
 */
typedef struct {
    double t;
    vec2 point, tangent;
    double strength; /* 0 where the weight has faded out past the wall's end */
    double reach;    /* across the tube, short of where the normals meet */
    bool wraps;      /* round a sharp end of the wall, so it is trimmed and lives on both sides */
} rfi_tube_end;

/* A halo's weight is the sum of length / (2 (r^2 + blur^2)^(3/2)) over these. */
typedef struct {
    vec2 point;
    double length, blur;
} rfi_halo_source;

/* A *pin* multiplies the weights of the walls at a corner by 1 + size^2 / r^2, or by its root; see
 * basis/slip_weight.h. A size of 0 is no pin. */
typedef struct {
    vec2 corner;
    double size;
    bool squared;
} rfi_pin;

typedef struct {
    rfi_piece_kind kind;
    int wall;
    double scale; /* of omega */
    /* Where the curve would go on into the fluid, omega is trimmed to vanish for these parameters
     * only. They are infinite where no trimming is needed. */
    double trim[2];
    /* If not 0, fluid lies close behind the wall, and from this depth on the weight stays finite.
     */
    double back;
    rfi_tube_end ends[2];
    RFI_LIST(rfi_halo_source) sources;
    vec2 center;   /* g = (1 - r^2 / radius^2)^8 about this point */
    double radius; /* 0 for no fading */
    box2 support;
    rfi_pin pins[2];
} rfi_piece;

static inline bool rfi_is_pinned(const rfi_piece *piece)
{
    return piece->pins[0].size + piece->pins[1].size > 0;
}

static inline const rfi_trace *rfi_piece_trace(const rfi_domain *domain, const rfi_piece *piece)
{
    const rfi_wall *wall = &domain->walls[piece->wall];
    return piece->kind == RFI_PIECE_POINT ? wall->corner_trace : wall->trace;
}

/* In slacks: a point of a wall is never further behind it. */
#define RFI_BACK_DEPTH 16

/* Of a wall about a well: the middle of its angles, and the opposite direction; or for a wall with
 * tubes, the angle along it and its derivative into the fluid. */
typedef struct {
    double turn;
    vec2 away;
    rfi_series profile;
} rfi_bearing;

/* For 1 / w_0: so large that the walls alone count. */
#define RFI_NO_BACKGROUND 1e40

typedef struct {
    rfi_object object;
    rfi_domain *domain;
    RFI_LIST(rfi_piece) pieces;
    size_t global_count; /* the first pieces, which never fade */
    size_t tube_count;
    bool bodies_fade;
    rfi_box_tree tree; /* of the others */
    double background; /* 1 / w_0 */
    /* Only if it is of first order: for each wall, the length over which its weight fades. */
    double *fading;
    rfi_bearing *bearings; /* for each wall and well; NULL if there are no wells */
} rfi_structure;

rf_status rfi_structure_create(const rfi_domain *domain, rfi_structure **structure);

/* Appends the tubes of a wall, and its halo. `piece` gives their common members. */
rf_status rfi_add_tubes(rfi_arena *scratch, rfi_structure *structure, rfi_piece piece,
                        const double extension[2]);

rf_status rfi_take_bearings(rfi_structure *structure);

/* A piece that is alive in some box, and which chi it counts towards there, or -1. */
typedef struct {
    int wall, piece, slot;
} rfi_live_piece;

typedef RFI_LIST(rfi_live_piece) rfi_live_pieces;

/* Outflows have pieces too, for a weight that vanishes on the whole boundary. Slots start at -1. */
rf_status rfi_structure_select(rfi_arena *arena, const rfi_structure *structure, box2 box,
                               bool with_outflows, rfi_live_pieces *live);

/* Whether the chi of some marked walls must vanish on openings too, as the stress on those is not
 * known. */
static inline bool rfi_chi_spares_openings(const rfi_domain *domain)
{
    return domain->outflows_float || domain->has_ports;
}

/* Gives the pieces of marked walls the one chi. Returns whether there are any. */
bool rfi_mark_pieces(const bool *marks, const rfi_live_pieces *live);

/* A point's value and gradient in a field of jets. */
static inline rfi_graded rfi_graded_at(const double *point, size_t stride)
{
    return (rfi_graded){point[0], {point[stride], point[2 * stride]}};
}
static inline void rfi_store_graded(double *point, size_t stride, rfi_graded graded)
{
    point[0] = graded.value;
    point[stride] = graded.slope.x;
    point[2 * stride] = graded.slope.y;
}

/* Fields of jets over padded points. Any but the weight may be NULL. */
typedef struct {
    size_t stride;
    double *weight, *lift;
    double *chi; /* `chi_count` fields, one after another */
    int chi_count;
    double *scratch;         /* with chi: rfi_structure_scratch values */
    const double *constants; /* alpha, to be counted into the lift */
    const rfi_trace *traces; /* one for each wall, with other data for the lift than the domain's */
    const double *flows;     /* and one for each well */
    bool with_wells;         /* the last chis are those of the free wells, as in a cell */
} rfi_structure_fields;

static inline size_t rfi_structure_scratch(const rfi_live_pieces *live)
{
    return live->count * 12 * RFI_WIDEST;
}

/* To second order. */
RFI_DECLARE_KERNEL(void, rfi_structure_evaluate,
                   (const rfi_structure *structure, const rfi_live_pieces *live, size_t count,
                    const double *x, const double *y, const rfi_structure_fields *fields));

rf_status rfi_find_fading(rfi_structure *structure);

/* The pieces from `first` on that share its wall. In a structure of first order they adjoin. */
rfi_live_pieces rfi_pieces_of_wall(const rfi_live_pieces *live, size_t first);

/* That wall's omega_j and data alone, with their first derivatives. */
void rfi_first_order_wall(const rfi_structure *structure, const rfi_live_pieces *pieces,
                          size_t count, const double *x, const double *y,
                          const rfi_structure_fields *fields);

/* The structure in its own order. That of first order has no chi, and no second derivatives. */
void rfi_structure_at(const rfi_structure *structure, const rfi_live_pieces *live, size_t count,
                      const double *x, const double *y, const rfi_structure_fields *fields);

/* The foot of the normal from a point to a tube's curve. False outside the tube. */
typedef struct {
    double t, distance; /* positive on the fluid's side */
    vec2 tangent;
    double speed, speed_rate, curvature, curvature_rate; /* the rates are per unit length */
} rfi_foot;

bool rfi_tube_foot(const rfi_piece *tube, const rfi_curve *curve, vec2 point, rfi_foot *foot);

#endif
