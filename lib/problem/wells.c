/* A *well* is a hole through which a net flow q may enter the fluid. Then psi is q times the angle
 * round a point of the hole, in turns, plus a function with one value. The data of a loop's walls
 * hold psi as it runs on from the loop's seam; fields take the angle from -1/2 to 1/2. */
#include "problem/domain.h"

/* Each is felt in every cell. */
enum { MAX_WELLS = 100 };

/* The centroid is the centre if it has this share of the deepest point's room. */
static const double ROOMY = 0.7;

static vec2 find_center(const rfi_domain *domain, int index)
{
    const rfi_loop *loop = &domain->loops[index];
    const rfi_disc deepest = rfi_deepest_disc(&domain->region, domain->arcs, loop,
                                              -box_extent(domain->loop_boxes[index]));
    const rfi_nearest nearest = rfi_region_nearest(&domain->region, loop->centroid);
    return domain->walls[nearest.arc].loop == index && nearest.distance > ROOMY * deepest.radius &&
                   !rfi_region_contains(&domain->region, loop->centroid)
               ? loop->centroid
               : deepest.center;
}

rf_status rfi_add_well(rfi_domain *domain, int loop, double flow)
{
    RFI_CHECK(domain->object.context, domain->layout->extent == RFI_BOUNDED, RF_ERROR_UNSUPPORTED,
              "a net flow through a hole needs a bounded region; intersect the fluid with a "
              "rectangle, and give it an outflow");
    RFI_CHECK(domain->object.context, domain->wells.count < MAX_WELLS, RF_ERROR_LIMIT,
              "over %d holes have a net flow; close some, or model a part of the device",
              MAX_WELLS);
    RFI_PUSH(&domain->object.arena, domain->wells,
             (rfi_well){loop, find_center(domain, loop), flow});
    return RF_OK;
}

double rfi_well_flow(const rfi_domain *domain, const double *constants, size_t well)
{
    double flow = domain->wells.items[well].flow;
    for (int k = 0; constants && k < domain->free_wells; k++)
        flow += rfi_well_share(domain, well, k) * constants[rfi_well_constant(domain, k)];
    return flow;
}

double rfi_turn_of(const rfi_domain *domain, vec2 center, vec2 point)
{
    const vec2 arm = rfi_vector_to_user(domain, vec_sub(point, center));
    return atan2(arm.y, arm.x) / (2 * M_PI);
}

double rfi_turn_near(const rfi_domain *domain, vec2 center, vec2 point, double turn)
{
    const double angle = rfi_turn_of(domain, center, point);
    return angle + round(turn - angle);
}

/* A step of a curve is too short to pass round the centre. */
double rfi_turn_along(const rfi_domain *domain, int wall, size_t well, double t)
{
    const rfi_curve part = rfi_curve_part(domain->arcs[wall].curve, domain->arcs[wall].curve.t0, t);
    const vec2 center = domain->wells.items[well].center;
    const int steps = rfi_curve_chords(&domain->arcs[wall].curve, 1);
    double turn = domain->turns[wall * domain->wells.count + well];
    for (int k = 1; k <= steps; k++)
        turn = rfi_turn_near(domain, center, rfi_curve_point_at(&part, (double)k / steps), turn);
    return turn;
}

rf_status rfi_find_turns(rfi_domain *domain)
{
    const size_t count = domain->wells.count;
    RFI_NEW(&domain->object.arena, domain->turns, domain->wall_count * count);
    for (int loop = 0; loop <= domain->body_count; loop++)
        for (size_t well = 0; well < count; well++) {
            double turn = 0;
            int wall = domain->seams[loop];
            RFI_TRY(rfi_poll(domain->object.context));
            do {
                domain->turns[wall * count + well] = rfi_turn_near(
                    domain, domain->wells.items[well].center, domain->arcs[wall].start, turn);
                turn = rfi_turn_along(domain, wall, well, domain->arcs[wall].curve.t1);
                wall = domain->walls[wall].next;
            } while (wall != domain->seams[loop]);
        }
    return RF_OK;
}

double rfi_turns_skipped(const rfi_domain *domain, int wall, size_t well, double t, vec2 point)
{
    return round(rfi_turn_of(domain, domain->wells.items[well].center, point) -
                 rfi_turn_along(domain, wall, well, t));
}
