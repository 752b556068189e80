#include "bem/plan.h"

#include "bem/channel.h"
#include "bem/reflection.h"

/* Elements on the walls are mostly refined once more than those of the bodies. */
static const double WALL_EFFORT = 2;

/* The seconds of a level on n unknowns: those that go as n, as n^2
 * for the matrix, and as n^3 for its factors. */
static const double UNKNOWN_SECONDS = 6e-6, ENTRY_SECONDS = 1.2e-8, FACTOR_SECONDS = 2.2e-11;

/* What each band of a reflection adds: to the matrix, as n and as n^2, and to the flow, as n. */
static const double BAND_SECONDS = 1e-6, BAND_ENTRY_SECONDS = 1.3e-8, BAND_FLOW_SECONDS = 1.5e-7;

/* A reflected mesh is given up at this many times the unknowns of the one with panels on the walls.
 */
enum { MOST_REFLECTED_GROWTH = 2 };

double rfi_bem_seconds(const rfi_bem_mesh *mesh)
{
    const double n = (double)rfi_bem_unknowns(mesh);
    double seconds = n * (UNKNOWN_SECONDS + n * (ENTRY_SECONDS + n * FACTOR_SECONDS));
    if (mesh->reflected)
        seconds +=
            n * (BAND_SECONDS + BAND_ENTRY_SECONDS * n) * (double)rfi_bem_count_bands(mesh, false) +
            n * BAND_FLOW_SECONDS * (double)rfi_bem_count_bands(mesh, true);
    return seconds;
}

double rfi_bem_most_unknowns(double seconds)
{
    return cbrt(seconds / FACTOR_SECONDS);
}

bool rfi_bem_can_reflect(const rfi_bem_mesh *mesh)
{
    return rfi_is_plain_channel(mesh->domain) && mesh->panels.count && mesh->wall_gap > 0 &&
           rfi_bem_count_bands(mesh, true) < RFI_BEM_MOST_BANDS;
}

rf_status rfi_bem_plan(const rfi_domain *domain, rfi_bem_request request, rfi_bem_mesh **mesh)
{
    RFI_OWNED rfi_bem_mesh *walled = NULL, *reflected = NULL;
    rf_status status = rfi_bem_mesh_create(domain, request, false, &walled);
    if (rfi_is_plain_channel(domain) && RFI_IS_ONE_OF(status, RF_OK, RF_ERROR_LIMIT)) {
        if (walled && request.limit > MOST_REFLECTED_GROWTH * rfi_bem_unknowns(walled))
            request.limit = MOST_REFLECTED_GROWTH * rfi_bem_unknowns(walled);
        status = rfi_bem_mesh_create(domain, request, true, &reflected);
    }
    if (!RFI_IS_ONE_OF(status, RF_OK, RF_ERROR_LIMIT))
        return status;
    if (reflected && rfi_bem_can_reflect(reflected) &&
        (!walled || rfi_bem_seconds(reflected) < WALL_EFFORT * rfi_bem_seconds(walled)))
        return RFI_HAND_OVER(reflected, mesh);
    return walled ? RFI_HAND_OVER(walled, mesh) : RF_ERROR_LIMIT;
}
