#include "obstacles.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BODIES = 3, MOST_SIDES = 256 };

void pose_obstacle(scene *s, rf_geometry *obstacle)
{
    s->outer = strip(s, 0, 4);
    s->bodies[0] = obstacle;
    pose(s, without(s, s->outer, obstacle), RF_EQUATION_STOKES, 1);
    scene_require(s, rf_problem_set_poiseuille_stream(s->problem, 4));
}

void pose_regular_polygon(scene *s, int sides)
{
    double x[MOST_SIDES], y[MOST_SIDES];
    for (int i = 0; i < sides; i++) {
        x[i] = cos(2 * M_PI * i / sides);
        y[i] = 2.2 + sin(2 * M_PI * i / sides);
    }
    pose_obstacle(s, polygon(s, (size_t)sides, x, y));
}

static double between(unsigned short state[3], double low, double high)
{
    return low + (high - low) * erand48(state); /* NOLINT(concurrency-mt-unsafe) */
}

/* Star-shaped about the origin, and not always convex. */
static rf_geometry *random_polygon(scene *s, unsigned short state[3], double radius)
{
    const int sides = (int)between(state, 3, 7);
    double x[MOST_SIDES], y[MOST_SIDES];
    for (int i = 0; i < sides; i++) {
        const double angle = 2 * M_PI * (i + between(state, -0.2, 0.2)) / sides;
        const double reach = radius * between(state, 0.4, 1);
        x[i] = reach * cos(angle);
        y[i] = reach * sin(angle);
    }
    return polygon(s, (size_t)sides, x, y);
}

/* Within `radius` of the origin. */
static rf_geometry *random_shape(scene *s, unsigned short state[3], int kind, double radius)
{
    const double minor = radius * between(state, 0.3, 0.7);
    switch (kind) {
    case 0:
        return random_polygon(s, state, radius);
    case 1:
        return circle(s, 0, 0, radius);
    case 2:
        return ellipse(s, 0, 0, radius, minor, 0);
    default:
        return superellipse(s, 0, 0, 0.7 * radius, minor, 4, 0);
    }
}

void pose_random_obstacles(scene *s, unsigned seed)
{
    unsigned short state[3] = {0x330e, (unsigned short)seed, (unsigned short)(seed * 7919)};
    const int count = (int)between(state, 1, MOST_BODIES + 1), still = seed % 5 == 4;
    rf_geometry *bodies[MOST_BODIES], *all = NULL;
    double x = 0;
    for (int i = 0; i < count; i++) {
        const double radius = between(state, 0.3, 1);
        const int kind = i == 0 && seed % 2 ? 0 : (int)between(state, i ? 0 : 1, 4);
        const rf_geometry *shape = random_shape(s, state, kind, radius);
        shape = turned(s, shape, between(state, 0, 2 * M_PI));
        bodies[i] = moved(s, shape, x + radius, between(state, radius + 0.1, 3.9 - radius));
        all = all ? either(s, all, bodies[i]) : bodies[i];
        x += 2 * radius + between(state, 0.1, 1);
    }
    pose_obstacle(s, all);
    if (still)
        scene_require(s, rf_problem_set_poiseuille_stream(s->problem, 0));
    for (int i = 0; i < count; i++) {
        const double u = between(state, -2, 2), v = between(state, -2, 2),
                     spin = between(state, -3, 3);
        if (still || between(state, 0, 1) < 0.5)
            scene_require(s, rf_problem_set_wall(s->problem, bodies[i], u, v, spin));
    }
}
