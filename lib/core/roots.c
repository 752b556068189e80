#include "core/roots.h"

#include <float.h>
#include <math.h>

/* The bracket halves at least every other check, so the limit on steps is only a guard. */
enum { STEPS_A_CHECK = 4, MAX_STEPS = 250 };

/* False position with the Anderson-Bjorck weight; every fourth step bisects if that stalls. */
double rfi_find_root(rfi_function function, const void *job, double a, double fa, double b,
                     double fb)
{
    const double resolution = 2 * DBL_EPSILON * (fabs(a) + fabs(b));
    double checkpoint = fabs(b - a);
    if (fa == 0)
        return a;
    for (int step = 1; step < MAX_STEPS && fb != 0 && fabs(b - a) > resolution; step++) {
        double t = b - fb * (b - a) / (fb - fa);
        if (step % STEPS_A_CHECK == 0) {
            if (fabs(b - a) > checkpoint / 2)
                t = (a + b) / 2;
            checkpoint = fabs(b - a);
        }
        /* A step of at least the resolution closes the bracket once b has converged. */
        if (!(fabs(t - b) > resolution / 2))
            t = b + copysign(resolution / 2, a - b);
        const double ft = function(job, t);
        if ((ft < 0) != (fb < 0)) {
            a = b;
            fa = fb;
        } else {
            fa *= ft / fb < 1 ? 1 - ft / fb : 0.5;
        }
        b = t;
        fb = ft;
    }
    return b;
}
