#include "panels/moments.h"

void RFI_KERNEL(rfi_bem_place)(const rfi_bem_panel *panel, double center, size_t count, double *s,
                               double *x, double *y)
{
    for (size_t i = 0; i < count; i += LANES) {
        const lanes step = lanes_load(s + i), at = center + step;
        lanes stretch = lanes_of(1), slope_x = {0}, slope_y = {0};
        double tau = center;
        for (int k = 1; k < panel->cut.power; k++) {
            stretch = stretch * at + tau;
            tau *= center;
        }
        const lanes rise = 2 * step * stretch, place = 2 * tau - 1 + rise;
        vec2 value = {0, 0};
        for (int k = panel->degree; k > 0; k--) {
            value = vec_along(panel->shape[k], 2 * tau - 1, value);
            slope_x = slope_x * place + value.x;
            slope_y = slope_y * place + value.y;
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
