/* By Blasius's theorem a body feels the force on its vortex sheet in the velocity that everything
 * else induces. That is linear in the sheet, so it includes the suction at a sharp edge, which no
 * integral of the pressure resolves. */
#include "potential/sheet.h"
#include "solution/harmonic.h"

#include <rflow/potential.h>

void rfi_sheet_loads(rfi_sheet *sheet)
{
    const rfi_domain *domain = sheet->base.domain;
    const rfi_gauss_rule *gauss = &domain->object.context->gauss.rule[sheet->order];
    for (size_t p = 0; p < sheet->panels.count; p++) {
        const int loop = rfi_sheet_wall(sheet, p)->loop;
        for (int j = 0; j < sheet->order && loop; j++) {
            const vec2 z = rfi_bem_point(&sheet->panels.items[p], gauss->node[j]);
            const double vortex =
                -gauss->weight[j] * sheet->base.coefficients[p * sheet->order + j];
            const vec2 force = vec_scale(
                -domain->inertia * vortex,
                vec_left(RFI_CALL(domain->object.context, rfi_sheet_velocity, sheet, z, loop)));
            rfi_add_force(&sheet->base.loads[loop - 1], vec_sub(z, domain->loops[loop].centroid),
                          force);
            sheet->base.circulations[loop - 1] += vortex;
        }
    }
}

rf_status rfi_sheet_partial_load(const rf_solution *solution, rfi_arena *scratch, const bool *marks,
                                 rfi_load *load)
{
    const rfi_sheet *sheet = (const rfi_sheet *)solution;
    const rfi_gauss_rule *gauss = &scratch->context->gauss.rule[sheet->order];
    for (size_t p = 0; p < sheet->panels.count; p++) {
        const rfi_bem_panel *panel = &sheet->panels.items[p];
        for (int j = 0; j < sheet->order && marks[panel->cut.wall]; j++) {
            const vec2 normal = rfi_bem_normal(panel, gauss->node[j]);
            const double speed =
                vec_length(rfi_sheet_at(sheet, p, gauss->node[j]).dw) / vec_length(normal);
            const vec2 force =
                vec_scale(-gauss->weight[j] * rfi_bernoulli(solution->domain, speed), normal);
            rfi_add_force(load, rfi_bem_point(panel, gauss->node[j]), force);
        }
    }
    return RF_OK;
}

rf_status rf_solution_circulation(const rf_solution *solution, const rf_geometry *piece,
                                  double *circulation)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, circulation);
    RFI_CHECK(context, solution->domain->equation == RF_EQUATION_POTENTIAL, RF_ERROR_UNSUPPORTED,
              "only potential flow has a circulation of its own; in a viscous flow it is that of "
              "the wall's velocity");
    size_t body;
    RFI_TRY(rfi_layout_body(solution->domain->layout, piece, &body));
    *circulation = solution->circulations[body] * solution->domain->length;
    return RF_OK;
}
