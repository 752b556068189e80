/* Forces, torques and psi on pieces of the boundary. */
#include "solution/solution.h"

#include <string.h>

rf_status rfi_check_load(const rfi_domain *domain, const bool *marks)
{
    RFI_TRY(rfi_domain_require_flow(domain));
    for (int i = 0; i < domain->wall_count; i++) {
        const rfi_wall *wall = &domain->walls[i];
        const vec2 at = rfi_to_user(domain, domain->arcs[i].start);
        RFI_CHECK(domain->object.context, !wall->trace->jumps || marks[i] == marks[wall->previous],
                  RF_ERROR_INFINITE,
                  "the force on this piece is infinite, as the velocity jumps at (%g, %g) and the "
                  "stress grows as 1/r there; make the velocity continuous to get a finite force",
                  at.x, at.y);
        RFI_CHECK(domain->object.context,
                  !marks[i] ||
                      !(domain->walls[wall->previous].far || domain->walls[wall->next].far),
                  RF_ERROR_INFINITE,
                  "the piece is infinitely long, and so is the force on it; ask for the traction");
    }
    return RF_OK;
}

bool rfi_body_is_marked(const rfi_domain *domain, const bool *marks, int body)
{
    const rfi_loop *loop = &domain->loops[body + 1];
    bool all = rfi_solid_constant(domain, body) >= 0;
    for (int i = 0; i < loop->count; i++)
        all &= marks[loop->first + i];
    return all;
}

bool rfi_unmark_bodies(const rfi_domain *domain, bool *marks)
{
    bool left = false;
    for (int body = 0; body < domain->body_count; body++)
        if (rfi_body_is_marked(domain, marks, body))
            memset(marks + domain->loops[body + 1].first, 0,
                   domain->loops[body + 1].count * sizeof *marks);
    for (int wall = 0; wall < domain->wall_count; wall++)
        left |= marks[wall];
    return left;
}

/* Whole bodies have loads from the solve, which are more accurate than any others. */
rf_status rfi_load_on(const rf_solution *solution, bool *marks, vec2 user_point, rfi_load *total)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    const vec2 about = rfi_to_local(domain, user_point);
    RFI_TRY(rfi_check_load(domain, marks));
    rfi_load sum = {{0, 0}, 0};
    for (int body = 0; body < domain->body_count; body++) {
        const rfi_load *load = &solution->loads[body];
        if (!rfi_body_is_marked(domain, marks, body))
            continue;
        sum.force = vec_add(sum.force, load->force);
        sum.torque +=
            load->torque + vec_cross(vec_sub(domain->loops[body + 1].centroid, about), load->force);
    }
    rfi_load rest = {{0, 0}, 0};
    if (rfi_unmark_bodies(domain, marks))
        RFI_TRY(solution->methods->partial_load(solution, scratch, marks, &rest));
    total->force = vec_scale(rfi_force_unit(domain),
                             rfi_vector_to_user(domain, vec_add(sum.force, rest.force)));
    total->torque = (sum.torque + rest.torque - vec_cross(about, rest.force)) *
                    rfi_force_unit(domain) * domain->length;
    return RF_OK;
}

static rf_status find_load(const rf_solution *solution, const rf_geometry *piece, vec2 about,
                           rfi_load *total)
{
    RFI_SCRATCH(scratch, solution->object.context);
    bool *marks;
    *total = (rfi_load){{NAN, NAN}, NAN};
    RFI_TRY(rfi_require_flow(solution));
    RFI_TRY(rfi_domain_select(solution->domain, scratch, piece, &marks));
    const rf_status status = rfi_load_on(solution, marks, about, total);
    if (status == RF_ERROR_INFINITE)
        *total = (rfi_load){{INFINITY, INFINITY}, INFINITY};
    return status;
}

rf_status rf_solution_force(const rf_solution *solution, const rf_geometry *piece, double *force_x,
                            double *force_y)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, force_x);
    RFI_REQUIRE_POINTER(context, force_y);
    rfi_load load;
    const rf_status status = find_load(solution, piece, (vec2){0, 0}, &load);
    *force_x = load.force.x;
    *force_y = load.force.y;
    return status;
}

rf_status rf_solution_torque(const rf_solution *solution, const rf_geometry *piece, double about_x,
                             double about_y, double *torque)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, torque);
    RFI_REQUIRE_COORDINATE(context, about_x);
    RFI_REQUIRE_COORDINATE(context, about_y);
    rfi_load load;
    const rf_status status = find_load(solution, piece, (vec2){about_x, about_y}, &load);
    *torque = load.torque;
    return status;
}

/* Over the walls from `first` to `last` that are marked, or all of them. */
static rf_status mean_stream(const rf_solution *solution, int first, int last, const bool *marks,
                             double *psi)
{
    RFI_SCRATCH(scratch, solution->object.context);
    const rfi_domain *domain = solution->domain;
    double sum = 0, length = 0;
    for (int i = first; i < last; i++) {
        const rfi_wall *wall = &domain->walls[i];
        rfi_curve_nodes nodes = {0};
        if (marks && !marks[i])
            continue;
        RFI_REQUIRE(scratch->context, wall->trace->order > 0,
                    "the piece is an outflow or a port, where psi is not given; ask for the flux "
                    "through it");
        RFI_REQUIRE(scratch->context,
                    !marks || wall->loop == domain->walls[first].loop || length == 0,
                    "the piece lies on several bodies, each with its own psi; name one of them");
        first = i;
        RFI_TRY(rfi_curve_quadrature(scratch, &domain->arcs[i].curve, &nodes));
        RFI_FOR_EACH (node, nodes) {
            length += vec_length(node->step);
            sum += vec_length(node->step) *
                   (rfi_wall_value(solution, i, node->t) + solution->stream_shift);
        }
    }
    *psi = sum / length * domain->length;
    return RF_OK;
}

rf_status rf_solution_stream_value(const rf_solution *solution, const rf_geometry *piece,
                                   double *psi)
{
    RFI_CONTEXT_OF(solution, context);
    RFI_REQUIRE_POINTER(context, psi);
    RFI_SCRATCH(scratch, context);
    bool *marks;
    RFI_TRY(rfi_require_flow(solution));
    RFI_TRY(rfi_domain_select(solution->domain, scratch, piece, &marks));
    return mean_stream(solution, 0, solution->domain->wall_count, marks, psi);
}

/* About its centroid, in the user's units. */
static rf_status body_load(const rf_solution *solution, int body, rfi_load *load)
{
    const rfi_domain *domain = solution->domain;
    const rfi_loop *loop = &domain->loops[body + 1];
    if (rfi_solid_constant(domain, body) >= 0) {
        *load = (rfi_load){vec_scale(rfi_force_unit(domain),
                                     rfi_vector_to_user(domain, solution->loads[body].force)),
                           solution->loads[body].torque * rfi_force_unit(domain) * domain->length};
        return RF_OK;
    }
    RFI_SCRATCH(scratch, solution->object.context);
    bool *marks;
    RFI_NEW(scratch, marks, (size_t)domain->wall_count);
    memset(marks + loop->first, true, loop->count * sizeof *marks);
    return rfi_load_on(solution, marks, rfi_to_user(domain, loop->centroid), load);
}

rf_status rf_solution_body(const rf_solution *solution, size_t index, double *force_x,
                           double *force_y, double *torque, double *psi)
{
    RFI_CONTEXT_OF(solution, context);
    const rfi_domain *domain = solution->domain;
    RFI_TRY(rfi_require_flow(solution));
    RFI_REQUIRE(context, index < (size_t)domain->body_count, "index is %zu; there are %d bodies",
                index, domain->body_count);
    const rfi_loop *loop = &domain->loops[index + 1];
    rfi_load load;
    RFI_TRY(body_load(solution, (int)index, &load));
    if (force_x)
        *force_x = load.force.x;
    if (force_y)
        *force_y = load.force.y;
    if (torque)
        *torque = load.torque;
    if (psi)
        *psi = NAN;
    return psi && rfi_solid_constant(domain, (int)index) >= 0
               ? mean_stream(solution, loop->first, loop->first + loop->count, NULL, psi)
               : RF_OK;
}
