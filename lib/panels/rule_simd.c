#include "panels/moments.h"

void RFI_KERNEL(rfi_bem_place)(const rfi_bem_panel *panel, double center, size_t count, double *s,
                               double *x, double *y)
{
    double powers[RFI_BEM_CORNER_POWER] = {center};
    vec2 partial[RFI_SERIES_NODES], value = {0, 0}; /* the stages of Horner's rule at the centre */
    for (int k = 1; k < panel->cut.power; k++)
        powers[k] = powers[k - 1] * center;
    const double middle = 2 * powers[panel->cut.power - 1] - 1;
    for (int k = panel->degree; k > 0; k--)
        partial[k] = value = vec_along(panel->shape[k], middle, value);
    for (size_t i = 0; i < count; i += LANES) {
        const lanes step = lanes_load(s + i), at = center + step;
        lanes stretch = lanes_of(1), slope_x = {0}, slope_y = {0};
        for (int k = 1; k < panel->cut.power; k++)
            stretch = stretch * at + powers[k - 1];
        const lanes rise = 2 * step * stretch, place = middle + rise;
        for (int k = panel->degree; k > 0; k--) {
            slope_x = slope_x * place + partial[k].x;
            slope_y = slope_y * place + partial[k].y;
        }
        lanes_store(s + i, at);
        lanes_store(x + i, rise * slope_x);
        lanes_store(y + i, rise * slope_y);
    }
}

void RFI_KERNEL(rfi_bem_lump)(const rfi_bem_rule *rule, int order, const double *terms,
                              double *lumps_x, double *lumps_y)
{
    for (size_t i = 0; i < rule->count; i += LANES) {
        const lanes place = 2 * lanes_load(rule->s + i) - 1;
        lanes current = lanes_load(rule->weight + i), before = {0}, x = {0}, y = {0};
        for (size_t k = 0; k < (size_t)order; k++) {
            x += terms[2 * k] * current;
            y += terms[2 * k + 1] * current;
            advance_legendre((int)k, place, &current, &before);
        }
        lanes_store(lumps_x + i, x);
        lanes_store(lumps_y + i, y);
    }
}
