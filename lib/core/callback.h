/* A user's callback, shared by every object that may still call it. */
#ifndef RFI_CALLBACK_H
#define RFI_CALLBACK_H

#include "core/arena.h"

typedef void (*rfi_any_fn)(void);

typedef struct {
    rfi_object object;
    rfi_any_fn function;
    void *user;
    rf_destroy_fn destroy;
} rfi_callback;

/* Owns `user` from here on, even when it fails, as it does for a NULL context. */
rf_status rfi_callback_create(rf_context *context, rfi_any_fn function, void *user,
                              rf_destroy_fn destroy, rfi_callback **callback);

/* The status for what a callback returned; `role` names it in the message. */
rf_status rfi_callback_status(rf_context *context, const char *role, int returned);

/* Fails unless every value that a callback wrote for the points is finite. */
rf_status rfi_callback_values(rf_context *context, const char *role, size_t count, const double *x,
                              const double *y, const double *values);

/* Calls an rf_vector_fn, with both checks. */
rf_status rfi_callback_vectors(const rfi_callback *callback, const char *role, size_t count,
                               const double *x, const double *y, double *value_x, double *value_y);

#endif
