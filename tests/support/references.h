/* The reference cases that have an answer, each with its error in the goal that suits it. */
#ifndef REFERENCES_H
#define REFERENCES_H

#include "cases.h"

typedef struct {
    const char *name;
    void (*pose)(scene *s);
    rf_goal goal;
    double (*error)(const scene *s, const rf_solution *solution);
    double resolution; /* of the known answer */
} reference_case;

extern const reference_case reference_cases[];
extern const size_t reference_case_count;

/* By splines, with the tolerance and the goal alone. The caller releases the solution. */
rf_status solve_to(const scene *s, rf_goal goal, double tolerance, rf_solution **solution);

#endif
