#include "obstacles.h"

#include <math.h>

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

/* Star-shaped about the origin, and not always convex. */
static rf_geometry *random_polygon(scene *s, uint64_t *state, double radius)
{
    const int sides = (int)random_between(state, 3, 7);
    double x[MOST_SIDES], y[MOST_SIDES];
    for (int i = 0; i < sides; i++) {
        const double angle = 2 * M_PI * (i + random_between(state, -0.2, 0.2)) / sides;
        const double reach = radius * random_between(state, 0.4, 1);
        x[i] = reach * cos(angle);
        y[i] = reach * sin(angle);
    }
    return polygon(s, (size_t)sides, x, y);
}

/* Within `radius` of the origin. */
static rf_geometry *random_shape(scene *s, uint64_t *state, int kind, double radius)
{
    const double minor = radius * random_between(state, 0.3, 0.7);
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
    uint64_t state = random_state(seed);
    const int count = (int)random_between(&state, 1, MOST_BODIES + 1), still = seed % 5 == 4;
    rf_geometry *bodies[MOST_BODIES], *all = NULL;
    double x = 0;
    for (int i = 0; i < count; i++) {
        const double radius = random_between(&state, 0.3, 1);
        const int kind = i == 0 && seed % 2 ? 0 : (int)random_between(&state, i ? 0 : 1, 4);
        const rf_geometry *shape = random_shape(s, &state, kind, radius);
        shape = turned(s, shape, random_between(&state, 0, 2 * M_PI));
        bodies[i] = moved(s, shape, x + radius, random_between(&state, radius + 0.1, 3.9 - radius));
        all = all ? either(s, all, bodies[i]) : bodies[i];
        x += 2 * radius + random_between(&state, 0.1, 1);
    }
    pose_obstacle(s, all);
    if (still)
        scene_require(s, rf_problem_set_poiseuille_stream(s->problem, 0));
    for (int i = 0; i < count; i++) {
        const double u = random_between(&state, -2, 2), v = random_between(&state, -2, 2),
                     spin = random_between(&state, -3, 3);
        if (still || random_between(&state, 0, 1) < 0.5)
            scene_require(s, rf_problem_set_wall(s->problem, bodies[i], u, v, spin));
    }
}
