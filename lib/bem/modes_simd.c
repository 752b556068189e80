#include "bem/modes.h"
#include "core/elementary.h"

/* Under this wavenumber the differences of exponentials cancel, so their series are taken. */
static const double SERIES_REACH = 2;

typedef struct {
    lanes value[RFI_BEM_PROFILES], slope[RFI_BEM_PROFILES];
} profiles;

RFI_INLINE profiles profiles_at(lanes k, double y)
{
    const double h = y - 0.5;
    const lanes below = decay(k * y), above = decay(k * (1 - y)), c = above + below;
    lanes s = above - below, cubic = h * c - s / k;
    if (k[0] < SERIES_REACH) {
        const lanes t = k * h, scale = 2 * decay(k / 2), third = alternate_terms(t * t, 3, 19);
        s = lanes_select(k < SERIES_REACH, scale * t * (1 + t * t * third), s);
        cubic = lanes_select(k < SERIES_REACH,
                             scale * h * t * t * (alternate_terms(t * t, 2, 20) - third), cubic);
    }
    return (profiles){{c, h * s, s, cubic}, {k * s, s + k * h * c, k * c, k * h * s}};
}

/* The biharmonic equation's free Green function has the transform (1 + k |Y|) e^(-k |Y|) / 4 k^3.
 * As functions of the source's y, its value and slope on a wall are sums of the profiles. The
 * response is the sum of profiles that cancels both. */
void RFI_KERNEL(rfi_bem_tune)(rfi_bem_band *band)
{
    for (size_t i = 0; i < RFI_BEM_WAVES; i += LANES) {
        const lanes k = lanes_load(band->k + i), r = 1 / k;
        const lanes value[RFI_BEM_PROFILES] = {r * (r + 0.5), -r, r / 2, -r},
                    slope[RFI_BEM_PROFILES] = {lanes_of(-0.5), lanes_of(1), r - 0.5, lanes_of(1)};
        const profiles wall = profiles_at(k, 1);
        for (int a = 0; a < RFI_BEM_PROFILES; a++) {
            const lanes *v = wall.value + (a - a % 2), *d = wall.slope + (a - a % 2);
            const lanes scale =
                -lanes_load(band->weight + i) * r / (8 * M_PI * (v[0] * d[1] - v[1] * d[0]));
            lanes_store(band->response[a / 2][0][a % 2] + i,
                        scale * (value[a] * d[1] - slope[a] * v[1]));
            lanes_store(band->response[a / 2][1][a % 2] + i,
                        scale * (slope[a] * v[0] - value[a] * d[0]));
        }
    }
}

RFI_INLINE void add_to(double *sums, lanes value)
{
    lanes_store(sums, lanes_load(sums) + value);
}

void RFI_KERNEL(rfi_bem_gather)(const rfi_bem_band *band, vec2 point, double charge, vec2 force,
                                rfi_bem_waves *waves)
{
    for (size_t i = 0; i < RFI_BEM_WAVES; i += LANES) {
        const lanes k = lanes_load(band->k + i);
        const profiles at = profiles_at(k, point.y);
        lanes cosine, sine;
        turn(k * point.x, &cosine, &sine);
        RFI_UNROLL
        for (int a = 0; a < RFI_BEM_PROFILES; a++) {
            const lanes along = charge * at.value[a] + force.x * at.slope[a],
                        across = force.y * k * at.value[a];
            add_to(waves->of[a][0] + i, along * cosine + across * sine);
            add_to(waves->of[a][1] + i, along * sine - across * cosine);
        }
    }
}

void RFI_KERNEL(rfi_bem_respond)(const rfi_bem_band *band, rfi_bem_waves *waves)
{
    for (int a = 0; a < RFI_BEM_PROFILES; a += 2)
        for (int phase = 0; phase < 2; phase++)
            for (size_t i = 0; i < RFI_BEM_WAVES; i += LANES) {
                const lanes first = lanes_load(waves->of[a][phase] + i),
                            second = lanes_load(waves->of[a + 1][phase] + i);
                for (int row = 0; row < 2; row++)
                    lanes_store(waves->of[a + row][phase] + i,
                                lanes_load(band->response[a / 2][row][0] + i) * first +
                                    lanes_load(band->response[a / 2][row][1] + i) * second);
            }
}

void RFI_KERNEL(rfi_bem_add_waves)(const rfi_bem_band *band, const rfi_bem_waves *amplitudes,
                                   vec2 point, bool stress, rfi_bem_sums *sums)
{
    for (size_t i = 0; i < RFI_BEM_WAVES; i += LANES) {
        const lanes k = lanes_load(band->k + i);
        const profiles at = profiles_at(k, point.y);
        lanes cosine, sine, wave[RFI_BEM_PROFILES], ahead[RFI_BEM_PROFILES];
        lanes psi = {0}, psi_x = {0}, psi_y = {0}, psi_xy = {0};
        turn(k * point.x, &cosine, &sine);
        RFI_UNROLL
        for (int a = 0; a < RFI_BEM_PROFILES; a++) {
            const lanes even = lanes_load(amplitudes->of[a][0] + i),
                        odd = lanes_load(amplitudes->of[a][1] + i);
            wave[a] = even * cosine + odd * sine;
            ahead[a] = k * (odd * cosine - even * sine);
            psi += at.value[a] * wave[a];
            psi_x += at.value[a] * ahead[a];
            psi_y += at.slope[a] * wave[a];
            psi_xy += at.slope[a] * ahead[a];
        }
        add_to(sums->of[RFI_PSI], psi);
        add_to(sums->of[RFI_PSI_X], psi_x);
        add_to(sums->of[RFI_PSI_Y], psi_y);
        if (!stress)
            continue;
        const lanes c = at.value[0], s = at.value[2];
        add_to(sums->of[RFI_PSI_XX], -k * k * psi);
        add_to(sums->of[RFI_PSI_XY], psi_xy);
        add_to(sums->of[RFI_PSI_YY], k * (k * psi + 2 * (c * wave[1] + s * wave[3])));
        add_to(sums->of[RFI_PRESSURE], -2 * (s * ahead[1] + c * ahead[3]));
    }
}
