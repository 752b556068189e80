#include "bem/plan.h"

#include "bem/channel.h"
#include "bem/reflection.h"

/* Of a reflection; see modes.h. More would make every later evaluation of the flow slow. */
enum { MOST_BANDS = 200 };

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
        seconds += n * (BAND_SECONDS + BAND_ENTRY_SECONDS * n) *
                       (double)rfi_bem_count_bands(mesh, false, MOST_BANDS) +
                   n * BAND_FLOW_SECONDS * (double)rfi_bem_count_bands(mesh, true, MOST_BANDS);
    return seconds;
}

double rfi_bem_most_unknowns(double seconds)
{
    return cbrt(seconds / FACTOR_SECONDS);
}

bool rfi_bem_can_reflect(const rfi_bem_mesh *mesh)
{
    return rfi_is_plain_channel(mesh->domain) && mesh->panels.count && mesh->wall_gap > 0 &&
           rfi_bem_count_bands(mesh, true, MOST_BANDS) < MOST_BANDS;
}

rf_status rfi_bem_plan(const rfi_domain *domain, rfi_bem_request request, rfi_bem_mesh **mesh)
{
    rfi_bem_mesh *options[2] = {NULL, NULL};
    rf_status status = rfi_bem_mesh_create(domain, request, false, &options[0]);
    if (rfi_is_plain_channel(domain) && (status == RF_OK || status == RF_ERROR_LIMIT)) {
        if (options[0] && request.limit > MOST_REFLECTED_GROWTH * rfi_bem_unknowns(options[0]))
            request.limit = MOST_REFLECTED_GROWTH * rfi_bem_unknowns(options[0]);
        status = rfi_bem_mesh_create(domain, request, true, &options[1]);
    }
    const bool reflect =
        options[1] && rfi_bem_can_reflect(options[1]) &&
        (!options[0] || rfi_bem_seconds(options[1]) < WALL_EFFORT * rfi_bem_seconds(options[0]));
    rfi_release(options[!reflect]);
    if (status == RF_OK || status == RF_ERROR_LIMIT)
        status = options[reflect] ? RF_OK : RF_ERROR_LIMIT;
    RFI_RETURN_BUILT(options[reflect], mesh, status);
}
