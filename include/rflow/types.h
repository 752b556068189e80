/* Handles, statuses and callbacks that every part of the library shares.
 *
 * A call takes a handle first, then its inputs, then its outputs; a count stands before its arrays.
 * An output may be NULL only where that is stated. Arrays passed in are copied.
 *
 * A call that makes a handle returns it through its last argument, and sets that to NULL on any
 * RF_ERROR status. Each handle is given back with its own release function, which accepts NULL.
 * Handles keep alive what they need, so they may be released in any order. A getter that returns no
 * status gives 0, NaN or "" for a NULL handle.
 *
 * A later release may add values to any enumeration. */
#ifndef RFLOW_TYPES_H
#define RFLOW_TYPES_H

#include <stddef.h>

#if defined(__GNUC__)
#define RF_API __attribute__((visibility("default")))
#else
#define RF_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rf_context rf_context;
typedef struct rf_geometry rf_geometry;
typedef struct rf_problem rf_problem;
typedef struct rf_basis rf_basis;
typedef struct rf_assembler rf_assembler;
typedef struct rf_solver rf_solver;
typedef struct rf_solution rf_solution;

/* After any status but RF_OK, rf_context_message names the cause and the remedy, unless the first
 * handle was NULL. The RF_UNMET statuses say why a tolerance was not met; the best solution is
 * returned with them, and must be released. */
typedef enum rf_status {
    RF_OK = 0,
    RF_ERROR_ARGUMENT = 1,    /* an argument is NULL, out of range or not finite */
    RF_ERROR_MEMORY = 2,      /* an allocation failed */
    RF_ERROR_GEOMETRY = 3,    /* the shapes do not bound a usable region */
    RF_ERROR_PROBLEM = 4,     /* the equation and conditions have no solution, or many */
    RF_ERROR_UNSUPPORTED = 5, /* this method or this build cannot do it */
    RF_ERROR_CALLBACK = 6,    /* a callback failed or returned a value that is not finite */
    RF_ERROR_CANCELLED = 7,   /* a callback asked to stop */
    RF_ERROR_DIVERGED = 8,    /* an iteration did not converge */
    RF_ERROR_LIMIT = 9,       /* the input is past a stated limit */
    RF_ERROR_FILE = 10,       /* a file could not be read, understood or written */
    RF_ERROR_INFINITE = 11,   /* the quantity asked for is truly infinite */
    RF_ERROR_TIMEOUT = 12,    /* the timeout passed before there was any solution */
    RF_UNMET_UNKNOWNS = 32,   /* the budget of unknowns ran out */
    RF_UNMET_MEMORY = 33,     /* the budget of memory ran out */
    RF_UNMET_TIME = 34,       /* the budget of time ran out */
    RF_UNMET_ROUNDING = 35,   /* rounding, or the roughness of the data, sets the limit */
    RF_UNMET_ITERATIONS = 36  /* the budget of iterations ran out */
} rf_status;

/* Callbacks work on batches of points, and run on the thread that called the library. They return
 * 0 to go on, RF_ERROR_CANCELLED to cancel, and anything else to fail. What is made from a geometry
 * or a problem may call its callbacks for as long as it lives. */
typedef int (*rf_scalar_fn)(void *user, size_t count, const double *x, const double *y,
                            double *value);
typedef int (*rf_vector_fn)(void *user, size_t count, const double *x, const double *y,
                            double *value_x, double *value_y);

/* Frees a callback's user pointer. A call that takes this hook runs it exactly once, when the
 * pointer is no longer needed, even if the call fails. It may be NULL. */
typedef void (*rf_destroy_fn)(void *user);

/* The library's version, such as "1.2.3". */
RF_API const char *rf_version(void);

/* A short description of a status, in static storage. */
RF_API const char *rf_status_string(rf_status status);

/* 1 for the RF_UNMET statuses, which come with a result; otherwise 0. */
RF_API int rf_status_is_unmet(rf_status status);

#ifdef __cplusplus
}
#endif
#endif
