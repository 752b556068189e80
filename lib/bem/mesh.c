#include "bem/mesh.h"

/* A smooth force gains a digit in about two orders. At a corner the error falls only as a power of
 * the order, and at least as fast as the graded panel's length. */
static const double ORDERS_PER_DIGIT = 2, CORNER_RATE = 6;

/* The parts of a split panel take this share of the order that the whole would have needed, and no
 * less than SPLIT_ORDER. */
static const double SPLIT_SHARE = 0.7;
enum { SPLIT_ORDER = 14 };

/* A level splits a graded panel several times, but only once where it is so short that the parts
 * might pass the least length. */
enum { MOST_CORNER_CUTS = 4 };
static const double SHORT_CORNER = 1e-8;

/* A panel is not split under this many times the domain's slack, or this share of its coordinates.
 */
static const double LEAST_SLACKS = 10, LEAST_SHARE = 1e-12;

/* Where a loop comes back to a point, the walls since then enclose a solid of their own. */
static rf_status find_solids(rfi_bem_mesh *mesh)
{
    const rfi_domain *domain = mesh->domain;
    RFI_NEW(&mesh->object.arena, mesh->solid_of_wall, (size_t)domain->wall_count);
    int *solids = mesh->solid_of_wall;
    mesh->solid_count = domain->body_count + 1;
    for (int wall = 0; wall < domain->wall_count; wall++) {
        const int loop = solids[wall] = domain->walls[wall].loop;
        int since = domain->loops[loop].first;
        while (since < wall &&
               (solids[since] != loop ||
                vec_distance(domain->arcs[since].start, domain->arcs[wall].start) > domain->slack))
            since++;
        for (int k = since; k < wall; k++)
            solids[k] = solids[k] == loop ? mesh->solid_count : solids[k];
        mesh->solid_count += since < wall;
    }
    return RF_OK;
}

rf_status rfi_bem_mesh_start(const rfi_domain *domain, double remnant, bool reflected,
                             rfi_bem_mesh **mesh)
{
    RFI_OWNED rfi_bem_mesh *made = NULL;
    RFI_ASSIGN(made, rfi_object_create(domain->object.context, sizeof *made, NULL));
    RFI_HOLD(made, made->domain, domain);
    made->remnant = remnant;
    made->reflected = reflected;
    RFI_TRY(find_solids(made));
    return RFI_HAND_OVER(made, mesh);
}

double rfi_bem_wall_gap(const rfi_bem_panel *panel)
{
    double gap = 0.5 - greater(fabs(panel->ends[0].y - 0.5), fabs(panel->ends[1].y - 0.5));
    for (int i = 0; i < RFI_BEM_FAR_POINTS; i++)
        gap = lesser(gap, 0.5 - fabs(panel->ends[0].y + panel->y[i] - 0.5));
    return gap;
}

void rfi_bem_mesh_number(rfi_bem_mesh *mesh)
{
    mesh->nodes = 0;
    mesh->wall_gap = 0.5;
    RFI_FOR_EACH (panel, mesh->panels) {
        panel->first = mesh->nodes;
        mesh->nodes += (size_t)panel->cut.order;
        mesh->misfit = greater(mesh->misfit, panel->misfit);
        mesh->wall_gap = lesser(mesh->wall_gap, rfi_bem_wall_gap(panel));
    }
}

bool rfi_bem_can_cut(const rfi_domain *domain, const rfi_bem_panel *panel)
{
    return panel->length >
           greater(LEAST_SLACKS * domain->slack, LEAST_SHARE * (1 + vec_length(panel->middle)));
}

rf_status rfi_bem_mesh_add(rfi_bem_mesh *mesh, rfi_bem_cut cut)
{
    return rfi_bem_cover(&mesh->object.arena, mesh->domain, cut, NULL, NULL, &mesh->panels);
}

static rf_status add_refined(rfi_bem_mesh *mesh, const rfi_bem_panel *panel, double excess)
{
    rfi_bem_cut parts[2] = {panel->cut};
    if (!(excess > 1))
        return rfi_bem_mesh_add(mesh, panel->cut);
    const bool graded = panel->cut.power > 1;
    const double order = panel->cut.order,
                 needed = ceil(graded ? order * pow(excess, 1 / CORNER_RATE) + 1
                                      : order + ORDERS_PER_DIGIT * log10(excess) + 1);
    parts[0].order = (int)lesser(needed, RFI_BEM_MAX_ORDER);
    if (needed <= RFI_BEM_MAX_ORDER || !rfi_bem_can_cut(mesh->domain, panel))
        return rfi_bem_mesh_add(mesh, parts[0]);
    parts[0].order = (int)(graded ? greater(order, SPLIT_ORDER)
                                  : clamp(SPLIT_SHARE * needed, SPLIT_ORDER, RFI_BEM_MAX_ORDER));
    const double wanted_cuts =
        ceil(log(excess * pow(order / parts[0].order, CORNER_RATE)) / -log(RFI_BEM_CORNER_SHARE));
    const int cuts =
        graded && panel->length > SHORT_CORNER ? (int)clamp(wanted_cuts, 1, MOST_CORNER_CUTS) : 1;
    for (int i = 0; i < cuts; i++) {
        rfi_bem_split(parts[0], rfi_bem_along(parts[0], graded ? RFI_BEM_CORNER_SHARE : 0.5),
                      parts);
        RFI_TRY(rfi_bem_mesh_add(mesh, parts[1]));
    }
    return rfi_bem_mesh_add(mesh, parts[0]);
}

rf_status rfi_bem_mesh_refine(const rfi_bem_mesh *mesh, const double *excess, rfi_bem_mesh **finer)
{
    RFI_OWNED rfi_bem_mesh *made = NULL;
    RFI_TRY(rfi_bem_mesh_start(mesh->domain, mesh->remnant, mesh->reflected, &made));
    for (size_t i = 0; i < mesh->panels.count; i++)
        RFI_TRY(add_refined(made, &mesh->panels.items[i], excess[i]));
    rfi_bem_mesh_number(made);
    return RFI_HAND_OVER(made, finer);
}

rfi_bem_target rfi_bem_gauge(const rfi_bem_mesh *mesh, int loop)
{
    const rfi_bem_panel *best = mesh->panels.items;
    double longest = 0;
    RFI_FOR_EACH (panel, mesh->panels)
        if (rfi_bem_loop_of(mesh, panel) == loop && !mesh->domain->walls[panel->cut.wall].far &&
            panel->length > longest) {
            best = panel;
            longest = panel->length;
        }
    return rfi_bem_target_on(best, 0.5, 0);
}
