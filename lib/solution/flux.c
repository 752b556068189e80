/* The flux of a scalar through pieces of the boundary. */
#include <rflow/scalar.h>

#include "solution/solution.h"

rf_status rf_solution_flux(const rf_solution *solution, const rf_geometry *piece, double *flux)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, flux);
    *flux = NAN;
    RFI_CHECK(context, solution->domain->equation == RF_EQUATION_POISSON, RF_ERROR_UNSUPPORTED,
              "only a scalar has this flux; that of a flow is the difference in psi between the "
              "piece's ends");
    RFI_SCRATCH(scratch, context);
    const rfi_domain *domain = solution->domain;
    bool *marks;
    double sum = 0;
    RFI_TRY(rfi_domain_select(domain, scratch, piece, &marks));
    for (int i = 0; i < domain->wall_count; i++) {
        const vec2 at = rfi_to_user(domain, domain->arcs[i].start);
        RFI_CHECK(context,
                  !domain->walls[i].trace->jumps || marks[i] == marks[domain->walls[i].previous],
                  RF_ERROR_INFINITE,
                  "the flux through this piece is infinite, as the value jumps at (%g, %g); make "
                  "the value continuous, or put an insulated gap there",
                  at.x, at.y);
        sum += marks[i] ? solution->fluxes[i] : 0;
    }
    *flux = sum;
    return RF_OK;
}
