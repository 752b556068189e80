/* A real function near a point, as the Taylor coefficients of dz^a dconj(z)^b for a, b <= 2. They
 * are closed under products, and hold every derivative that the vorticity equation needs. */
#ifndef RFI_GERM_H
#define RFI_GERM_H

#include "core/plane.h"

typedef struct {
    vec2 c[3][3];
} germ;

#define FOR_GERM(a, b) \
    for (int a = 0; (a) < 3; (a)++) \
        for (int b = 0; (b) < 3; (b)++)

static inline germ germ_constant(double value)
{
    return (germ){{{{value, 0}}}};
}

/* f + s g. */
static inline germ germ_along(germ f, double s, const germ *g)
{
    FOR_GERM (a, b)
        f.c[a][b] = vec_along(f.c[a][b], s, g->c[a][b]);
    return f;
}

/* Fills in the coefficients with b > a, which are conjugates. */
static inline germ germ_mirrored(germ f)
{
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < a; b++)
            f.c[b][a] = (vec2){f.c[a][b].x, -f.c[a][b].y};
    return f;
}

static inline germ germ_times(const germ *f, const germ *g)
{
    germ product = germ_constant(0);
    for (int a = 0; a < 3; a++)
        for (int b = 0; b <= a; b++)
            for (int p = 0; p <= a; p++)
                for (int q = 0; q <= b; q++)
                    product.c[a][b] =
                        vec_add(product.c[a][b], vec_times(f->c[p][q], g->c[a - p][b - q]));
    return germ_mirrored(product);
}

/* g(f), from the Taylor coefficients of g at the value of f. */
static inline germ germ_chain(germ f, const double series[5])
{
    germ sum = germ_constant(series[4]);
    f.c[0][0].x = 0;
    for (int k = 3; k >= 0; k--) {
        sum = germ_times(&sum, &f);
        sum.c[0][0].x = series[k];
    }
    return sum;
}

/* From derivatives to the fourth order, `stride` apart, in the order of rf_geometry_evaluate. */
static inline germ germ_of_derivatives(const double *rows, size_t stride)
{
    double d[15];
    for (size_t k = 0; k < 15; k++)
        d[k] = rows[k * stride];
    return germ_mirrored((germ){{{{d[0], 0}},
                                 {{d[1] / 2, -d[2] / 2}, {(d[3] + d[5]) / 4, 0}},
                                 {{(d[3] - d[5]) / 8, -d[4] / 4},
                                  {(d[6] + d[8]) / 16, -(d[7] + d[9]) / 16},
                                  {(d[10] + 2 * d[12] + d[14]) / 64, 0}}}});
}

static inline double germ_value(const germ *f)
{
    return f->c[0][0].x;
}
static inline vec2 germ_gradient(const germ *f)
{
    return vec_scale(2, f->c[0][1]);
}
static inline double germ_laplacian(const germ *f)
{
    return 4 * f->c[1][1].x;
}
/* (f_xx - f_yy) / 2 and f_xy. */
static inline vec2 germ_deviator(const germ *f)
{
    return vec_scale(4, f->c[0][2]);
}
static inline vec2 germ_laplacian_gradient(const germ *f)
{
    return vec_scale(16, f->c[1][2]);
}
static inline double germ_bilaplacian(const germ *f)
{
    return 64 * f->c[2][2].x;
}

#endif
