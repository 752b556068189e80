/* The flow that the plain walls of an infinite channel send back to a layer of forces. With it a
 * Stokeslet becomes the channel's own Green function, and the walls need no elements.
 *
 * It is a Fourier integral along the channel, whose terms fall as e^(-k (d + d')) for a source and
 * a target at d and d' from a wall. Each term is a product of a function of the source and one of
 * the target, so the reflection adds a matrix product to the system. The integral is split into
 * bands of wavenumbers, which together are the spectrum. */
#ifndef RFI_BEM_REFLECTION_H
#define RFI_BEM_REFLECTION_H

#include "bem/modes.h"
#include "bem/system.h"

/* More would make every later evaluation of the flow slow. */
enum { RFI_BEM_MOST_BANDS = 200 };

typedef struct {
    RFI_LIST(rfi_bem_band) bands;
    /* The integral diverges as log k at 0, which the rule turns into a uniform flow. The drift,
     * times a force's components, is the velocity that takes it away again. */
    vec2 drift;
} rfi_bem_spectrum;

typedef struct {
    rfi_bem_spectrum spectrum;
    rfi_bem_waves *amplitudes; /* for each band */
    vec2 velocity;
    double stream_level;
} rfi_bem_reflection;

/* How many bands it takes: for targets on the bodies, or else anywhere between the far walls. The
 * count stops at RFI_BEM_MOST_BANDS. */
size_t rfi_bem_count_bands(const rfi_bem_mesh *mesh, bool anywhere);

/* Adds to the rows of the nodes, and to that of each body's constant. */
rf_status rfi_bem_reflect_rows(const rfi_bem_system *system);

rf_status rfi_bem_reflect(rfi_arena *arena, const rfi_bem_mesh *mesh, const rfi_bem_lumps *lumps,
                          rfi_bem_reflection *reflection);

void rfi_bem_add_reflection(const rfi_bem_mesh *mesh, const rfi_bem_reflection *reflection,
                            vec2 point, bool stress, rfi_bem_sums *sums);

#endif
