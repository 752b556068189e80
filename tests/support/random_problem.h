/* Seeded random problems: one to three ellipses, polygons or spinning discs in a channel or a
 * driven box, at Reynolds numbers up to 100. */
#ifndef RANDOM_PROBLEM_H
#define RANDOM_PROBLEM_H

#include "cases.h"

typedef struct {
    rf_goal goal;
    size_t unknowns;
    double estimate, error; /* the error is measured against a cold solve, 100 times finer */
    rf_status status;       /* the first of the two solves that was no success */
} trial;

/* Returns the radius of the largest body. */
double pose_random(scene *s, unsigned seed);

/* Every fourth seed has the goal `field`. */
trial run_random_trial(unsigned seed, double tolerance);

#endif
