#include "assembly/modes.h"

#include "core/jet.h"

void RFI_KERNEL(rfi_mode_moments)(const rfi_element *element, const double *flux,
                                  const double *field, vec2 about, double moments[4])
{
    const size_t count = element->points.count;
    lanes sums[4] = {0};
    for (size_t point = 0; point < count; point += LANES) {
        const jet f = jet_pull(jet_load(flux + point, count), jet_load(field + point, count));
        const lanes x = lanes_load(element->points.x + point) - about.x,
                    y = lanes_load(element->points.y + point) - about.y;
        sums[0] += f.f;
        sums[1] += f.f * y + f.y;
        sums[2] -= f.f * x + f.x;
        sums[3] -= f.f * (x * x + y * y) / 2 + f.x * x + f.y * y + f.xx + f.yy;
    }
    for (int k = 0; k < 4; k++)
        moments[k] = lanes_sum(sums[k]);
}

void RFI_KERNEL(rfi_add_modes)(const rfi_element *element, const double *field, vec2 about,
                               const double *restrict motion, double *restrict sum)
{
    const size_t count = element->points.count;
    for (size_t point = 0; point < count; point += LANES) {
        const lanes x = lanes_load(element->points.x + point) - about.x,
                    y = lanes_load(element->points.y + point) - about.y;
        const jet chi = jet_load(field + point, count);
        const lanes f = motion[0] + motion[1] * y - motion[2] * x - motion[3] / 2 * (x * x + y * y),
                    f_x = -motion[2] - motion[3] * x, f_y = motion[1] - motion[3] * y;
        jet out = jet_add(jet_load(sum + point, count), jet_times(f, chi));
        out.x += f_x * chi.f;
        out.y += f_y * chi.f;
        out.xx = out.xx + 2 * f_x * chi.x - motion[3] * chi.f;
        out.xy = out.xy + f_x * chi.y + f_y * chi.x;
        out.yy = out.yy + 2 * f_y * chi.y - motion[3] * chi.f;
        jet_store(sum + point, count, out);
    }
}
