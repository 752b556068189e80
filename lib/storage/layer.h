/* The words of a stored solution on high-order boundary elements. */
#ifndef RFI_STORAGE_LAYER_H
#define RFI_STORAGE_LAYER_H

#include "solution/solution.h"

enum { RFI_LAYER_FORMAT = 101 };

/* 0 for a solution of another kind. */
size_t rfi_layer_word_count(const rf_solution *solution);
void rfi_layer_store(const rf_solution *solution, double *words);
rf_status rfi_layer_restore(rfi_arena *scratch, const rf_problem *problem, size_t count,
                            const double *words, rf_solution **solution);

#endif
