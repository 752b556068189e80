/* A cheap solve that passes through every stage of the splines. */
#ifndef COARSE_H
#define COARSE_H

#include "check.h"

static inline rf_status solve_coarsely(scene *s)
{
    rf_basis *basis = NULL;
    rf_assembler *assembler = NULL;
    rf_solution *solution = NULL;
    double pressure;
    rf_status status = rf_basis_create_uniform(s->problem, 2, 3, 3, &basis);
    if (status == RF_OK)
        status = rf_assembler_create(basis, 0, &assembler);
    if (status == RF_OK)
        status = rf_solver_solve_assembled(default_solver(s), assembler, 0, &solution);
    if (status == RF_OK)
        status = rf_solution_evaluate(solution, RF_FIELD_PRESSURE, 1, &(double){0.9},
                                      &(double){0.1}, &pressure);
    rf_solution_release(solution);
    rf_assembler_release(assembler);
    rf_basis_release(basis);
    return status;
}

#endif
