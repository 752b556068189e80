#include "papers/galerkin/families.h"

#include "geometry/taylor.h"

rfi_monomial rfi_family_member(rf_biharmonic_family family, size_t index)
{
    const vec2 factor = index % 2 ? (vec2){0, -1} : (vec2){1, 0};
    const int pair = (int)(index / 2);
    if (family == RF_BIHARMONIC_EXTERIOR)
        return (rfi_monomial){factor, pair % 2, -(pair / 2 + 1) - pair % 2};
    if (pair == 0)
        return (rfi_monomial){factor, 1, -1};
    return (rfi_monomial){factor, pair / 2 + 1, 1 - pair % 2};
}

void rfi_powers_tabulate(vec2 z, size_t size, rfi_powers *powers)
{
    const double length = hypot(z.x, z.y);
    const vec2 inverse = {z.x / length / length, -z.y / length / length};
    vec2 *power = powers->of + RFI_MAX_POWER;
    power[0] = (vec2){1, 0};
    for (int k = 1; k <= (int)(size + 3) / 4 + 5; k++) {
        power[k] = vec_times(power[k - 1], z);
        power[-k] = vec_times(power[1 - k], inverse);
    }
}

/* d/dx is d/dz + d/dconj(z), and d/dy is i times their difference. */
static vec2 cartesian(rfi_monomial term, const rfi_powers *z, int along_x, int along_y, int a,
                      int b)
{
    if (along_x)
        return vec_add(cartesian(term, z, along_x - 1, along_y, a + 1, b),
                       cartesian(term, z, along_x - 1, along_y, a, b + 1));
    if (along_y)
        return vec_left(vec_sub(cartesian(term, z, 0, along_y - 1, a + 1, b),
                                cartesian(term, z, 0, along_y - 1, a, b + 1)));
    return rfi_monomial_derivative(term, z, a, b);
}

rf_status rf_biharmonic_basis(rf_context *context, rf_biharmonic_family family, size_t size,
                              size_t count, const double *x, const double *y, int order,
                              double *derivatives)
{
    RFI_REQUIRE_HANDLE(context);
    RFI_REQUIRE(context, RFI_IS_ONE_OF(family, RF_BIHARMONIC_EXTERIOR, RF_BIHARMONIC_INTERIOR),
                "family is %d, which is no rf_biharmonic_family value", (int)family);
    RFI_REQUIRE(context, size >= 1 && size <= RFI_MAX_FAMILY,
                "size is %zu; it must be from 1 to %d", size, RFI_MAX_FAMILY);
    RFI_REQUIRE(context, order >= 0 && order <= RFI_MAX_ORDER,
                "order is %d; it must be from 0 to %d", order, RFI_MAX_ORDER);
    RFI_REQUIRE_ARRAY(context, x, count);
    RFI_REQUIRE_ARRAY(context, y, count);
    RFI_REQUIRE_ARRAY(context, derivatives, count);
    for (size_t point = 0; point < count; point++) {
        rfi_powers z;
        size_t row = 0;
        rfi_powers_tabulate((vec2){x[point], y[point]}, size, &z);
        for (size_t k = 0; k < size; k++)
            for (int degree = 0; degree <= order; degree++)
                for (int j = 0; j <= degree; j++)
                    derivatives[row++ * count + point] =
                        cartesian(rfi_family_member(family, k), &z, degree - j, j, 0, 0).x;
    }
    return RF_OK;
}
