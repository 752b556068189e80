"""The exact curves of each kind of DXF entity."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from ezdxf.math import BSpline, fit_points_to_cad_cv

from ._errors import UnsupportedError
from ._figures import Affine, Arc, Band, Curve, Figure, Lines, Part, Stroke, backwards, circular

# An entity's normal may lean from the z axis by this angle, as rounding makes it.
_UPRIGHT = 1e-6

# Angles of an arc that differ by less than this, in degrees, are equal.
_SAME_ANGLE = 1e-9

# The flag of a polyline's vertex that only steers a fitted spline.
_FRAME_VERTEX = 16


def _z(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _own_axes(entity: Any) -> Affine:
    """Mirroring an entity turns its normal downward, and with it its x axis."""
    axes = entity.ocs()
    if abs(_z(axes.uz)) > _UPRIGHT:
        raise UnsupportedError(
            f"the {entity.dxftype()} with the handle {entity.dxf.handle} is not in the x-y plane; "
            "flatten the drawing onto it"
        )
    return Affine(_z(axes.ux), _z(axes.uy))


def _range(first: float, last: float) -> tuple[float, float]:
    """Counter-clockwise from one angle in degrees to another, in radians."""
    turn = (last - first) % 360
    if min(turn, 360 - turn) < _SAME_ANGLE:
        turn = 360 * (abs(last - first) > _SAME_ANGLE)
    return math.radians(first), math.radians(first + turn)


def _bulging(vertices: Sequence[tuple[complex, float]], closed: bool) -> Stroke:
    """A bulge is the tangent of a quarter of the turn to the next vertex."""
    parts: list[Part] = []
    run: list[complex] = []
    for (start, bulge), (end, _) in itertools.pairwise([*vertices, *vertices[:closed]]):
        if bulge:
            parts.append(circular(start, end, 4 * math.atan(bulge)))
            run = []
        elif run:
            run.append(end)
        else:
            parts.append(Lines(run := [start, end]))
    return Stroke(parts, closed)


def _spans(spline: BSpline) -> list[Part]:
    """The control points of a span's Bezier curve are values of the spline's blossom."""
    degree, knots = spline.degree, spline.knots()
    weights = spline.weights() or [1.0] * spline.count
    weighted = [(_z(p) * w, w) for p, w in zip(spline.control_points, weights, strict=True)]

    def blossom(span: int, arguments: list[float]) -> tuple[complex, float]:
        row = weighted[span - degree : span + 1]
        for level, t in enumerate(arguments):
            lows, highs = (
                knots[span - degree + level + 1 : span + 1],
                knots[span + 1 : span + 1 + degree],
            )
            shares = [(t - low) / (high - low) for low, high in zip(lows, highs, strict=False)]
            row = [
                (a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1]))
                for (a, b), s in zip(itertools.pairwise(row), shares, strict=True)
            ]
        return row[0]

    parts: list[Part] = []
    for span in range(degree, spline.count):
        low, high = knots[span : span + 2]
        if high > low:
            row = [blossom(span, [low] * (degree - k) + [high] * k) for k in range(degree + 1)]
            parts.append(Curve([z / w for z, w in row], [w for _, w in row]))
    return parts


def _wall(entity: Any, *parts: Part, closed: bool = False) -> list[Figure]:
    return [Figure([Stroke(parts, closed)], place=_own_axes(entity))]


def _line(entity: Any) -> list[Figure]:
    return [Figure([Stroke([Lines((_z(entity.dxf.start), _z(entity.dxf.end)))])])]


def _circle(entity: Any) -> list[Figure]:
    radius = abs(entity.dxf.radius)
    return _wall(entity, Arc(_z(entity.dxf.center), radius, radius * 1j), closed=True)


def _arc(entity: Any) -> list[Figure]:
    radius, angles = abs(entity.dxf.radius), _range(entity.dxf.start_angle, entity.dxf.end_angle)
    return _wall(entity, Arc(_z(entity.dxf.center), radius, radius * 1j, *angles))


def _ellipse(entity: Any) -> list[Figure]:
    own = entity.dxf
    first, last = map(math.degrees, (own.start_param, own.end_param))
    # A whole turn is written with as few as seven digits.
    whole = abs(abs(last - first) - 360) < 1e-4
    center, u, v = map(_z, (own.center, own.major_axis, entity.minor_axis))
    return [Figure([Stroke([Arc(center, u, v, *_range(first, first + 360 if whole else last))])])]


def _tapered(stroke: Stroke, widths: Sequence[Sequence[float]], entity: Any) -> list[Stroke]:
    """A trapezium along each segment, and one across each joint."""
    if not all(isinstance(part, Lines) for part in stroke.parts):
        raise UnsupportedError(
            f"the polyline with the handle {entity.dxf.handle} has both arcs and a width that "
            "varies; draw its walls"
        )
    sections: list[tuple[complex, complex]] = []
    segments = itertools.pairwise(stroke.parts[0].points)
    for ends, own in zip(segments, widths, strict=False):
        if ends[0] != ends[1]:
            left = cmath.rect(0.5, cmath.phase(ends[1] - ends[0])) * 1j
            sections += [(z - w * left, z + w * left) for z, w in zip(ends, own, strict=True)]
    pairs = itertools.pairwise(sections + sections[: stroke.closed])
    return [Stroke([Lines((*a, *b[::-1]))], True) for a, b in pairs]


def _polyline_of(entity: Any, rows: Sequence[Sequence[float]], closed: bool) -> list[Figure]:
    """Each row holds x, y, the widths at both ends of the segment that follows, and its bulge."""
    stroke = _bulging([(_z(row), row[4]) for row in rows], closed)
    widths, place = [row[2:4] for row in rows[: len(rows) - (not closed)]], _own_axes(entity)
    distinct = {abs(width) for own in widths for width in own}
    if len(distinct) > 1:
        return [Figure([s], "nonzero", place=place) for s in _tapered(stroke, widths, entity)]
    width = max(distinct, default=0)
    return [Figure([stroke], band=Band(width) if width else None, place=place)]


def _light_polyline(entity: Any) -> list[Figure]:
    rows = [list(map(float, row)) for row in entity.get_points("xyseb")]
    if not any(row[2] or row[3] for row in rows):
        rows = [[*row[:2], *[entity.dxf.const_width] * 2, row[4]] for row in rows]
    return _polyline_of(entity, rows, entity.closed)


def _polyline(entity: Any) -> list[Figure] | None:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return None
    rows = [
        (
            *own.location.vec2,
            own.get("start_width", entity.dxf.default_start_width),
            own.get("end_width", entity.dxf.default_end_width),
            own.bulge,
        )
        for own in (vertex.dxf for vertex in entity.vertices)
        if not own.flags & _FRAME_VERTEX
    ]
    return _polyline_of(entity, rows, entity.is_closed)


def _spline(entity: Any) -> list[Figure]:
    if len({*map(_z, entity.control_points), *map(_z, entity.fit_points)}) < 2:
        return []
    if entity.closed and not entity.control_point_count():
        return [Figure([Stroke(_through(list(map(_z, entity.fit_points))), True)])]
    return [Figure([Stroke(_spans(entity.construction_tool()), entity.closed)])]


def _through(points: list[complex]) -> list[Part]:
    """A closed spline is the middle of an open one that runs on for some points each way."""
    overlap = 30  # an end's influence falls by 0.27 a point
    count = len(points) - (points[0] == points[-1])
    around = [points[i % count] for i in range(-overlap, count + overlap + 1)]
    return _spans(fit_points_to_cad_cv([(z.real, z.imag) for z in around]))[overlap:-overlap]


def _edge(edge: Any) -> list[Part]:
    """Of a hatch. ezdxf gives an arc's angles counter-clockwise, whichever way it runs."""
    kind = edge.type.name
    if kind == "LINE":
        return [Lines((_z(edge.start), _z(edge.end)))]
    if kind == "SPLINE":
        return _spans(edge.construction_tool())
    center, first, last = _z(edge.center), edge.start_angle, edge.end_angle
    if kind == "ARC":
        arc = Arc(center, edge.radius, edge.radius * 1j, *_range(first, last))
    else:
        axis, whole = _z(edge.major_axis), abs(abs(last - first) - 360) < _SAME_ANGLE
        ends = (0, 360) if whole else map(math.degrees, (edge.start_param, edge.end_param))
        arc = Arc(center, axis, axis * edge.ratio * 1j, *_range(*ends))
    return [arc if edge.ccw else backwards(arc)]


def _edge_path(edges: Sequence[Any]) -> Stroke:
    """Some programs write an edge against the direction of its path."""
    runs = [run for run in map(_edge, edges) if run]
    parts: list[Part] = []
    for run in runs:
        start, end = run[0].points[0], run[-1].points[-1]
        if parts:
            wrong = abs(end - parts[-1].points[-1]) < abs(start - parts[-1].points[-1])
        else:
            following = runs[1 % len(runs)]
            ends = following[0].points[0], following[-1].points[-1]
            wrong = len(runs) > 2 and min(abs(start - z) for z in ends) < min(
                abs(end - z) for z in ends
            )
        parts += map(backwards, run[::-1]) if wrong else run
    return Stroke(parts, True)


def _hatch(entity: Any) -> list[Figure]:
    style = entity.dxf.hatch_style if entity.dxf.is_supported("hatch_style") else 0
    # Text in a hatch is spared by a box, which is no obstacle.
    paths = [path for path in entity.paths if not path.path_type_flags & 8]
    kept = paths if style == 0 else [p for p in entity.paths.rendering_paths(style) if p in paths]
    strokes = [
        _edge_path(path.edges)
        if hasattr(path, "edges")
        else _bulging([(_z(vertex), vertex[2]) for vertex in path.vertices], True)
        for path in kept or paths
    ]
    return [Figure(strokes, "even-odd", place=_own_axes(entity))]


def _solid(entity: Any) -> list[Figure]:
    return [Figure([Stroke([Lines(list(map(_z, entity.wcs_vertices())))], True)], "nonzero")]


_READERS: dict[str, Callable[[Any], list[Figure] | None]] = {
    "3DFACE": _solid,
    "ARC": _arc,
    "CIRCLE": _circle,
    "ELLIPSE": _ellipse,
    "HATCH": _hatch,
    "LINE": _line,
    "LWPOLYLINE": _light_polyline,
    "MPOLYGON": _hatch,
    "POLYLINE": _polyline,
    "SOLID": _solid,
    "SPLINE": _spline,
    "TRACE": _solid,
}


def figures(entity: Any) -> list[Figure] | None:
    """None for a kind that cannot be read."""
    reader = _READERS.get(entity.dxftype())
    return reader(entity) if reader else None
