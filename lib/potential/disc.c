/* The closed form for a disc with circulation in a uniform stream. */
#include <rflow/potential.h>

#include "core/context.h"
#include "core/plane.h"

rf_status rf_disc_flow(rf_context *context, double center_x, double center_y, double radius,
                       double speed, double circulation, size_t count, const double *x,
                       const double *y, double *psi, double *u, double *v)
{
    RFI_REQUIRE_HANDLE(context);
    RFI_REQUIRE_FINITE(context, center_x);
    RFI_REQUIRE_FINITE(context, center_y);
    RFI_REQUIRE_POSITIVE(context, radius);
    RFI_REQUIRE_FINITE(context, speed);
    RFI_REQUIRE_FINITE(context, circulation);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    const double swirl = circulation / (2 * M_PI * radius),
                 slack = 1e-14 * (1 + hypot(center_x, center_y) / radius);
    for (size_t i = 0; i < count; i++) {
        const vec2 z = {(x[i] - center_x) / radius, (y[i] - center_y) / radius};
        const double norm = vec_dot(z, z) >= 1 - slack ? vec_dot(z, z) : NAN;
        const vec2 image = vec_scale(1 / norm, z);
        const vec2 velocity =
            vec_along(vec_scale(speed, vec_sub((vec2){1, 0}, vec_times(image, image))), swirl,
                      vec_left(image));
        if (psi)
            psi[i] = radius * (speed * (z.y - image.y) - swirl * log(norm) / 2);
        if (u)
            u[i] = velocity.x;
        if (v)
            v[i] = velocity.y;
    }
    return RF_OK;
}
