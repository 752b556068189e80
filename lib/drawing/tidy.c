/* A traced boundary as a figure of its own, with as few edges as it needs. */
#include "drawing/drawing.h"
#include "geometry/point_set.h"

#include <string.h>

typedef struct {
    rfi_arc arc;
    rfi_side side;
    bool at_contact; /* another part of the boundary touches its start, so the vertex must stay */
} stretch;

typedef struct {
    rfi_arena *scratch;
    double gap, slack;
    rfi_arcs arcs;
    RFI_LIST(rfi_edge) labels;
} tidying;

static rf_status list_stretches(rfi_arena *scratch, const rfi_boundary *boundary, stretch **result)
{
    const size_t count = boundary->arcs.count;
    rfi_point_set vertices;
    stretch *all, **first_at;
    RFI_NEW(scratch, all, count);
    RFI_NEW(scratch, first_at, count);
    RFI_TRY(rfi_point_set_create(scratch, count, boundary->tolerance, &vertices));
    for (size_t i = 0; i < count; i++) {
        all[i].arc = boundary->arcs.items[i];
        for (int s = all[i].arc.source; s >= 0 && !all[i].side; s = boundary->sources.items[s].next)
            all[i].side = boundary->sources.items[s].edge->side;
        stretch **first = &first_at[rfi_point_set_enter(&vertices, all[i].arc.start, 0)];
        if (*first)
            all[i].at_contact = (*first)->at_contact = true;
        *first = &all[i];
    }
    *result = all;
    return RF_OK;
}

/* Where two edges no longer meet, a curve keeps its end rather than a line. */
static size_t drop_short(const tidying *work, size_t count, stretch *loop)
{
    size_t kept = 0;
    bool contact = false;
    for (size_t i = 0; i < count; i++) {
        contact |= loop[i].at_contact;
        const rfi_arc *arc = &loop[i].arc;
        /* A line starts where the last edge that was kept ends, so short ones add up. */
        if ((arc->curve.kind == RFI_CURVE_LINE
                 ? vec_distance(kept ? loop[kept - 1].arc.end : arc->start, arc->end)
                 : rfi_curve_rough_length(&arc->curve)) <= work->gap)
            continue;
        loop[kept] = loop[i];
        loop[kept++].at_contact = contact;
        contact = false;
    }
    while (kept > 1 && loop->arc.curve.kind == RFI_CURVE_LINE &&
           vec_distance(loop[kept - 1].arc.end, loop->arc.end) <= work->gap) {
        contact |= loop->at_contact;
        memmove(loop, loop + 1, --kept * sizeof *loop);
    }
    loop->at_contact |= contact;
    for (size_t i = 0; i < kept; i++) {
        rfi_arc *before = &loop[i ? i - 1 : kept - 1].arc, *arc = &loop[i].arc;
        if (arc->curve.kind == RFI_CURVE_LINE)
            arc->start = before->end;
        else
            before->end = arc->start;
    }
    return kept;
}

/* Each line that is taken in uses up some of the `leeway`, or the facets of a curve would all go.
 */
static bool absorb(const tidying *work, stretch *into, const stretch *next, double *leeway)
{
    const vec2 joint = into->arc.end;
    if (next->at_contact || next->side != into->side ||
        !rfi_arc_absorb(&into->arc, &next->arc, work->slack + *leeway))
        return false;
    if (into->arc.curve.kind == RFI_CURVE_LINE)
        *leeway = greater(0, *leeway - rfi_curve_distance(&into->arc.curve, joint));
    return true;
}

static bool continues(const tidying *work, stretch before, const stretch *next)
{
    return absorb(work, &before, next, &(double){work->gap});
}

static rf_status add_edge(tidying *work, const stretch *edge, bool whole)
{
    rfi_arc arc = edge->arc;
    rfi_curve *curve = &arc.curve;
    if (whole && !edge->at_contact && curve->kind == RFI_CURVE_ELLIPSE) {
        curve->t1 = curve->t0 + 2 * M_PI;
        curve->closed = true;
    }
    curve->closed |= whole && !edge->at_contact && curve->series && curve->series->periodic &&
                     fabs(curve->t1 - curve->t0 - 1) < RFI_TIE;
    arc = curve->closed ? rfi_arc_of_curve(*curve)
                        : rfi_arc_pinned(arc, arc.start, arc.end, work->slack / RFI_VERTEX_REACH);
    arc.source = (int)work->labels.count;
    RFI_PUSH(work->scratch, work->arcs, arc);
    RFI_PUSH(work->scratch, work->labels,
             (rfi_edge){.number = (size_t)arc.source, .side = edge->side});
    return RF_OK;
}

static rf_status add_loop(tidying *work, size_t count, stretch *loop, double area)
{
    double length = 0;
    for (size_t i = 0; i < count; i++)
        length += rfi_curve_rough_length(&loop[i].arc.curve);
    count = drop_short(work, count, loop);
    if (fabs(area) <= work->gap * length / 4 ||
        (count < 3 && loop->arc.curve.kind == RFI_CURVE_LINE &&
         (count < 2 || loop[1].arc.curve.kind == RFI_CURVE_LINE)))
        return RF_OK;
    size_t start = 0;
    while (start < count && continues(work, loop[start ? start - 1 : count - 1], &loop[start]))
        start++;
    for (size_t i = 0; i < count;) {
        const size_t first = i;
        stretch merged = loop[(start + i) % count];
        double leeway = work->gap;
        for (i++; i < count && absorb(work, &merged, &loop[(start + i) % count], &leeway);)
            i++;
        RFI_TRY(add_edge(work, &merged, i - first == count));
    }
    return RF_OK;
}

static rf_status tidy(const rf_geometry *shape, const rfi_boundary *boundary, double gap,
                      rf_geometry **result)
{
    RFI_SCRATCH(scratch, shape->object.context);
    RFI_OWNED rf_geometry *figure = NULL;
    const box2 box = rfi_arcs_bounds(boundary->arcs.count, boundary->arcs.items);
    tidying work = {scratch, greater(gap, rfi_least_gap(box)),
                    RFI_VERTEX_REACH * boundary->tolerance};
    stretch *all;
    rfi_boundary again;
    RFI_TRY(list_stretches(scratch, boundary, &all));
    RFI_FOR_EACH (loop, boundary->loops)
        RFI_TRY(add_loop(&work, (size_t)loop->count, all + loop->first, loop->area));
    *result = NULL;
    if (!work.arcs.count)
        return RF_OK;
    RFI_TRY(rfi_figure_create(scratch->context, work.arcs.count, work.arcs.items, work.labels.items,
                              RFI_ON_THE_LEFT, &figure));
    RFI_TRY(rfi_boundary_find(scratch, figure, NULL, &again));
    return RFI_HAND_OVER(figure, result);
}

/* Beside detail of about the gap's size, tidying can push one edge over another, and the figure
 * cannot be traced. Another gap then keeps that detail, or removes it all. */
rf_status rfi_trace_figure(const rf_geometry *shape, double gap, rf_geometry **figure)
{
    static const double factors[] = {1, 0, 4, 16};
    RFI_SCRATCH(scratch, shape->object.context);
    rfi_boundary boundary;
    RFI_TRY(rfi_boundary_find(scratch, shape, NULL, &boundary));
    rf_status status = RF_ERROR_GEOMETRY;
    for (size_t k = 0; k < sizeof factors / sizeof *factors && status == RF_ERROR_GEOMETRY; k++)
        status = tidy(shape, &boundary, factors[k] * gap, figure);
    RFI_CHECK(scratch->context, status || *figure, RF_ERROR_GEOMETRY, RFI_NO_AREA);
    return status;
}
