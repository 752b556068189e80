#include "forms/form.h"

rfi_form rfi_domain_form(const rfi_domain *domain)
{
    const rf_context *context = domain->object.context;
    return domain->equation == RF_EQUATION_POISSON ? RFI_CALL(context, rfi_poisson_form, domain)
                                                   : RFI_CALL(context, rfi_flow_form, domain);
}

void rfi_describe_wall_law(const rfi_domain *domain, double t, double penalty, rfi_wall_point *at)
{
    const rfi_trace *trace = domain->walls[at->wall].trace;
    const rfi_curve *curve = &domain->arcs[at->wall].curve;
    const double length = trace->slip_length;
    at->slips = rfi_slips(trace);
    at->drag = lesser(penalty, 1 / length);
    at->share = greater(0, 1 - length * penalty);
    at->give = at->share > 0 ? length * at->share : 0;
    at->curvature = rfi_curve_curvature(curve, t);
    at->speed = vec_cross(at->normal, rfi_rigid_velocity(trace, rfi_curve_point(curve, t)));
    at->spin = trace->spin;
    at->datum = at->slips ? 0 : at->datum;
}
