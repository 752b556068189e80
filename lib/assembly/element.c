/* An element: a cell with its rule, its points on walls, and the structure evaluated there. */
#include "assembly/cell_rule.h"

#include <string.h>

enum { LEAST_MEAN_LINE = 5 }; /* shorter lines leave too many lanes idle */

/* Nitsche's penalty over the bound that keeps a whole cell's matrix definite. A cell that a wall
 * cuts aslant has twice the degree across it, and needs twice that bound. */
static const double PENALTY = 4;

/* The measure, x and y, then W, G and each chi as jets. */
static size_t block_size(const rfi_element *element)
{
    return element->points.count * (3 + 6 * (2 + (size_t)element->cell->constant_count));
}

/* Points the element's rows into one block. */
static rf_status allocate_rows(rfi_arena *arena, rfi_element *element)
{
    const size_t count = element->points.count;
    double *x;
    RFI_NEW_RAW(arena, x, block_size(element));
    element->measure = x;
    element->points.x = x + count;
    element->points.y = x + 2 * count;
    element->weight = x + 3 * count;
    element->lift = x + 9 * count;
    element->chi = x + 15 * count;
    return RF_OK;
}

static rf_status keep_lines(rfi_arena *arena, const rfi_line *lines, rfi_element *element)
{
    bool vertical = !element->walls && element->real_count >= LEAST_MEAN_LINE * element->line_count;
    RFI_NEW(arena, element->lines, element->line_count + 1);
    for (size_t i = 0; i < element->line_count; i++) {
        element->lines[i] = lines[i];
        vertical &= lines[i].axis == 0;
    }
    element->points.verticals = vertical ? element->lines : NULL;
    return RF_OK;
}

rf_status rfi_element_copy(rfi_arena *arena, const rfi_domain *domain, const rfi_element *from,
                           const rfi_cell *cell, rfi_element *element)
{
    *element = *from;
    element->cell = cell;
    element->patch_count = 0;
    for (rfi_coefficient which = 0; which < RFI_COEFFICIENTS; which++)
        if (from->coefficients[which])
            RFI_COPY(arena, element->coefficients[which], from->coefficients[which],
                     rfi_coefficient_rows(domain, which) * from->points.count);
    if (from->walls)
        RFI_COPY(arena, element->walls, from->walls, from->points.count - from->inside);
    RFI_TRY(allocate_rows(arena, element));
    memcpy(element->measure, from->measure, block_size(element) * sizeof(double));
    return keep_lines(arena, from->lines, element);
}

/* The last point again, with no weight. */
static rf_status pad(rfi_cell_rule *rule)
{
    while (rule->x.count % RFI_WIDEST) {
        RFI_PUSH(rule->scratch, rule->x, rule->x.items[rule->x.count - 1]);
        RFI_PUSH(rule->scratch, rule->y, rule->y.items[rule->y.count - 1]);
        RFI_PUSH(rule->scratch, rule->measure, 0);
    }
    return RF_OK;
}

/* A polynomial of degree p squared is at most about p^2 / h times as large on a side as inside. The
 * thickness h of the fluid behind the walls is taken both from its area and from its box. */
static void impose_wall_laws(const rfi_cell_rule *rule, const rfi_wall_nodes *nodes)
{
    const rfi_domain *domain = rule->basis->domain;
    const vec2 size = box_size(rule->cell->support);
    double length = 0;
    RFI_FOR_EACH (node, *nodes)
        length += node->length;
    RFI_FOR_EACH (node, *nodes) {
        const vec2 n = node->data.normal;
        const double thinness =
            greater(length / rule->area, fabs(n.x) / size.x + fabs(n.y) / size.y);
        if (domain->walls[node->data.wall].trace->role != RFI_NO_ROLE)
            rfi_describe_wall_law(domain, node->t,
                                  PENALTY * square(rule->cell->degree + 1) * thinness, &node->data);
    }
}

static rf_status add_wall_points(rfi_arena *arena, rfi_cell_rule *rule, rfi_element *element)
{
    rfi_wall_nodes nodes = {0};
    const rfi_domain *domain = rule->basis->domain;
    RFI_TRY(
        rfi_find_wall_nodes(rule->scratch, rule->basis, rule->cell, rule->tolerance, NULL, &nodes));
    impose_wall_laws(rule, &nodes);
    if (domain->level_floats && rfi_basis_locate(rule->basis, domain->stream_origin) == rule->cell)
        RFI_PUSH(rule->scratch, nodes, (rfi_wall_node){domain->stream_origin, 1, {.transfer = 1}});
    if (nodes.count)
        RFI_NEW(arena, element->walls, rfi_padded(nodes.count));
    for (size_t k = 0; k < nodes.count; k++) {
        element->walls[k] = nodes.items[k].data;
        RFI_PUSH(rule->scratch, rule->lines, (rfi_line){(int)rule->x.count, 1, 0});
        RFI_PUSH(rule->scratch, rule->x, nodes.items[k].point.x);
        RFI_PUSH(rule->scratch, rule->y, nodes.items[k].point.y);
        RFI_PUSH(rule->scratch, rule->measure, nodes.items[k].length);
    }
    return pad(rule);
}

rf_status rfi_element_build(rfi_arena *arena, rfi_arena *scratch, const rf_basis *basis,
                            const rfi_cell *cell, double tolerance, const bool *marks,
                            rfi_element *element)
{
    rfi_cell_rule rule = {scratch, basis, cell, .tolerance = tolerance};
    RFI_TRY(rfi_cell_rule_build(&rule, marks));
    *element = (rfi_element){.cell = cell,
                             .real_count = rule.x.count,
                             .inside = rfi_padded(rule.x.count),
                             .tolerance = tolerance,
                             .rule_error = rule.error,
                             .rule_gave_up = rule.gave_up && rule.error > tolerance,
                             .origin = -1};
    element->patch_count = rule.patches.count;
    if (rule.patches.count)
        RFI_COPY(arena, element->patches, rule.patches.items, rule.patches.count);
    RFI_TRY(pad(&rule));
    if (basis->domain->has_open_wall || rfi_has_wall_laws(basis->domain))
        RFI_TRY(add_wall_points(arena, &rule, element));
    const size_t count = rule.x.count;
    const double *const rows[] = {rule.measure.items, rule.x.items, rule.y.items};
    element->points = (rfi_tensor_points){cell->degree + 1, cell->support, count};
    element->line_count = rule.lines.count;
    RFI_TRY(allocate_rows(arena, element));
    for (size_t k = 0; k < 3 && count; k++)
        memcpy(element->measure + k * count, rows[k], count * sizeof(double));
    RFI_TRY(keep_lines(arena, rule.lines.items, element));
    rfi_structure_fields fields = {count,        element->weight,      element->lift,
                                   element->chi, cell->constant_count, .with_wells = true};
    RFI_NEW_RAW(scratch, fields.scratch, rfi_structure_scratch(&cell->pieces));
    rfi_structure_at(basis->structure, &cell->pieces, count, element->points.x, element->points.y,
                     &fields);
    return RF_OK;
}
