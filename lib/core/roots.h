/* Roots of functions of one variable. */
#ifndef RFI_ROOTS_H
#define RFI_ROOTS_H

typedef double (*rfi_function)(const void *job, double t);

/* A root between a and b, where the function has the values fa and fb of opposite signs. */
double rfi_find_root(rfi_function function, const void *job, double a, double fa, double b,
                     double fb);

#endif
