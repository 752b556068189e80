/* Obstacles in the infinite channel 0 < y < 4, with Stokes flow of unit viscosity. */
#ifndef OBSTACLES_H
#define OBSTACLES_H

#include "cases.h"

/* Far away, u = y (4 - y). */
void pose_obstacle(scene *s, rf_geometry *obstacle);

/* A regular polygon in the unit circle round (0, 2.2). */
void pose_regular_polygon(scene *s, int sides);

/* One to three circles, ellipses, superellipses and polygons, fixed, moving or spinning. Every
 * second seed has a polygon, and in every fifth the fluid far away is still. */
void pose_random_obstacles(scene *s, unsigned seed);

#endif
