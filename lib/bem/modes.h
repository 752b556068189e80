/* Stokes flows in the strip 0 < y < 1 that are waves along it. With h = y - 1/2,
 * c = 2 e^(-k/2) cosh k h and s = 2 e^(-k/2) sinh k h, psi is cos k x or sin k x times one of the
 * profiles c, h s, s and h c - s / k. These neither overflow nor become alike as k falls to 0. */
#ifndef RFI_BEM_MODES_H
#define RFI_BEM_MODES_H

#include "bem/kernels.h"

enum { RFI_BEM_WAVES = RFI_MAX_GAUSS, RFI_BEM_PROFILES = 4 };

/* A band is a Gauss rule on a range of wavenumbers. */
typedef struct {
    double k[RFI_BEM_WAVES], weight[RFI_BEM_WAVES];
    /* For the even and the odd pair of profiles, the matrix that gives the walls' response. */
    double response[2][2][2][RFI_BEM_WAVES];
} rfi_bem_band;

/* One number for each flow of a band: by profile, and then cosine or sine. */
typedef struct {
    double of[RFI_BEM_PROFILES][2][RFI_BEM_WAVES];
} rfi_bem_waves;

/* Fills the response in. */
RFI_DECLARE_KERNEL(void, rfi_bem_tune, (rfi_bem_band * band));

/* Adds charge psi + force . velocity at the point, for each flow. */
RFI_DECLARE_KERNEL(void, rfi_bem_gather,
                   (const rfi_bem_band *band, vec2 point, double charge, vec2 force,
                    rfi_bem_waves *waves));

/* Turns what was gathered from some forces into the amplitudes of their reflection. */
RFI_DECLARE_KERNEL(void, rfi_bem_respond, (const rfi_bem_band *band, rfi_bem_waves *waves));

/* Adds psi and its gradient, and with `stress` the other quantities. */
RFI_DECLARE_KERNEL(void, rfi_bem_add_waves,
                   (const rfi_bem_band *band, const rfi_bem_waves *amplitudes, vec2 point,
                    bool stress, rfi_bem_sums *sums));

#endif
