/* Every field that a solution offers, at a list of points. */
#ifndef RFI_TABLE_H
#define RFI_TABLE_H

#include "solution/solution.h"

typedef struct {
    const char *name;
    const char *vector; /* of which this column and the next are the components, or NULL */
    double *values;
} rfi_column;

typedef RFI_LIST(rfi_column) rfi_table;

rf_status rfi_table_sample(rfi_arena *arena, const rf_solution *solution, size_t count,
                           const double *x, const double *y, rfi_table *table);

#endif
