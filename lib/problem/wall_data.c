/* The data of a wall, as methods read them. */
#include "problem/domain.h"

/* psi less the offset, dpsi/dt, and the derivative of psi into the fluid. */
static void profile_data(const rfi_domain *domain, int index, double t, vec2 data[2])
{
    const rfi_trace *trace = domain->walls[index].trace;
    if (trace->kind == RFI_DATA_PROFILE) {
        rfi_series_evaluate(&trace->profile, t, 1, data);
        return;
    }
    const double rate = -4 * trace->peak * vec_length(domain->arcs[index].curve.a);
    data[0] = (vec2){rate * t * t * (0.5 - t / 3), 0};
    data[1] = (vec2){rate * t * (1 - t), 0};
}

double rfi_wall_datum(const rfi_domain *domain, int wall, double t)
{
    const rfi_trace *data = domain->walls[wall].trace;
    vec2 p[2];
    if (data->kind != RFI_DATA_RIGID) {
        profile_data(domain, wall, t, p);
        return data->offset + p[0].x;
    }
    return rfi_rigid_stream(data, rfi_curve_point(&domain->arcs[wall].curve, t));
}

vec2 rfi_wall_velocity(const rfi_domain *domain, int wall, double t)
{
    const rfi_trace *data = domain->walls[wall].trace;
    vec2 p[2], profile[2];
    rfi_curve_evaluate(&domain->arcs[wall].curve, t, 1, p);
    if (data->kind == RFI_DATA_RIGID)
        return rfi_rigid_velocity(data, p[0]);
    profile_data(domain, wall, t, profile);
    return vec_times(vec_unit(p[1]), (vec2){profile[0].y, -profile[1].x / vec_length(p[1])});
}
