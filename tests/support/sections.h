/* Wing sections as points, from the trailing edge over the top and back. */
#ifndef SECTIONS_H
#define SECTIONS_H

#include <complex.h>
#include <math.h>
#include <stddef.h>

typedef struct {
    size_t count;
    double x[400], y[400];
} section;

/* The thickness of NACA's four-digit series. `tail` is 0.1015 for their open trailing edge, and
 * 0.1036 closes it. The nose is the middle point. */
static inline section naca(size_t per_side, double thickness, double tail)
{
    section made = {.count = 2 * per_side + 1};
    for (size_t i = 0; i <= per_side; i++) {
        const double x = (1 + cos(M_PI * (double)i / (double)per_side)) / 2;
        made.x[i] = made.x[2 * per_side - i] = x;
        made.y[i] = 5 * thickness *
                    (0.2969 * sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - x * tail))));
        made.y[2 * per_side - i] = 0 - made.y[i];
    }
    return made;
}

/* The image under z + 1 / z of the circle about `center` through z = 1. */
static inline section joukowski(size_t count, double complex center)
{
    section made = {.count = count};
    for (size_t i = 0; i < count; i++) {
        const double complex z =
            center + (1 - center) * cexp(2 * M_PI * I * (double)i / (double)(count - 1));
        made.x[i] = creal(z + 1 / z);
        made.y[i] = cimag(z + 1 / z);
    }
    return made;
}

#endif
