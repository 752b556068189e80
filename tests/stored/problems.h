/* The problems whose solutions are kept in this folder. Files of past releases belong to them, so
 * none may ever change; add new ones instead. */
#ifndef STORED_PROBLEMS_H
#define STORED_PROBLEMS_H

#include "cases.h"

typedef struct {
    const char *name;
    void (*pose)(scene *s);
    rf_method method;
    rf_goal goal;
    double tolerance;
} stored_problem;

/* The list ends with a NULL name. */
extern const stored_problem STORED_PROBLEMS[];

/* NAME.bin holds a solution's bytes. NAME.txt holds what its writer read from it: the estimate;
 * a line for each body, with its force, torque and psi; and a line for each point, with x, y, u, v,
 * psi and the pressure. */
enum { STORED_POINTS = 24 };

#endif
