"""The figures of an SVG file, through svgelements."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import svgelements as svg

from . import _svg_tree
from ._errors import FileError
from ._figures import Affine, Arc, Band, Block, Curve, Figure, Layout, Lines, Part, Stroke, circular

# In radii. The centre of a half circle is a square root of rounding away from its chord.
_ON_THE_CHORD = 1e-6

_COLORS_LISTED = 5

# For each property: a pattern of its values with no effect, and what a warning calls the others.
_NOT_APPLIED = {
    "clip-path": ("none", "clipping paths"),
    "mask": ("none", "masks"),
    "transform-origin": (r"(0(px|%)?\s*){2,3}", "origins of transforms"),
}

_CAPS = {"round": "round", "square": "square"}
_JOINS = {"round": "round", "bevel": "bevel"}


def _z(point: Any) -> complex:
    return complex(point.x, point.y)


def _arc(arc: Any) -> Part:
    start, end, center = _z(arc.start), _z(arc.end), _z(arc.center)
    u, v = _z(arc.prx) - center, _z(arc.pry) - center
    if not arc.sweep or not u or not v:
        return Lines((start, end))
    v = u * 1j * abs(v) / abs(u)
    # The turn is found from the chord, where the ellipse is a unit circle.
    stretch = Affine(u, v)
    ends = [((z - center) / u) for z in (start, end)]
    ends = [complex(z.real, z.imag * abs(u) / abs(v)) for z in ends]
    depth = abs(ends[0] + ends[1]) / 2
    turn = math.pi if depth < _ON_THE_CHORD else 2 * math.atan2(abs(ends[1] - ends[0]) / 2, depth)
    turn = math.copysign(math.tau - turn if abs(arc.sweep) > math.pi else turn, arc.sweep)
    part = circular(ends[0], ends[1], turn)
    if isinstance(part, Arc):
        offset, u, v = map(stretch.vector, part[:3])
        return Arc(center + offset, u, v, part.first, part.last)
    return part._replace(
        points=(start, *(center + stretch.vector(z) for z in part.points[1:-1]), end)
    )


def _strokes(shape: Any) -> list[Stroke]:
    if isinstance(shape, svg.Circle | svg.Ellipse):
        return [Stroke([Arc(complex(shape.cx, shape.cy), shape.rx, shape.ry * 1j)], True)]
    strokes: list[Stroke] = []
    parts: list[Part] = []
    run: list[complex] = []
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svg.Move | svg.Close):
            strokes.append(Stroke(parts, isinstance(segment, svg.Close)))
            parts, run = [], []
        elif isinstance(segment, svg.Line) and run:
            run.append(_z(segment.end))
        elif isinstance(segment, svg.Line):
            parts.append(Lines(run := [_z(segment.start), _z(segment.end)]))
        else:
            curved = not isinstance(segment, svg.Arc)
            parts.append(Curve([_z(point) for point in segment]) if curved else _arc(segment))
            run = []
    return [stroke for stroke in (*strokes, Stroke(parts)) if stroke.parts]


def _shows(shape: Any, paint: str) -> bool:
    values = shape.values
    color = str(values.get(paint, "none")).lower()
    return (
        color not in ("none", "transparent")
        and svg.Color(color).alpha != 0
        and values.get("visibility") not in ("hidden", "collapse")
        and svg.Length(values.get(f"{paint}-opacity", 1)).amount != 0
    )


def _is_white(color: Any) -> bool:
    return color is not None and color.value is not None and color.hexrgb == "#ffffff"


def _is_straight(strokes: list[Stroke]) -> bool:
    """A line has the fill that it inherits, though it shows none."""
    return all(
        len(parts) == 1 and isinstance(parts[0], Lines) and len(parts[0].points) < 3
        for parts, _ in strokes
    )


def _figures(shape: Any, strokes: str | None) -> list[Figure]:
    matrix = shape.transform
    vectors = (matrix.a, matrix.b), (matrix.c, matrix.d), (matrix.e, matrix.f)
    place = Affine(*(complex(x, -y) for x, y in vectors))
    own, values, figures = _strokes(shape), shape.values, []
    if _shows(shape, "fill") and not _is_straight(own):
        rule = "even-odd" if values.get("fill-rule") == "evenodd" else "nonzero"
        figures.append(Figure(own, rule, _is_white(shape.fill), place=place))
    if not own or not _shows(shape, "stroke"):
        return figures
    if strokes != "channels":
        return figures or [Figure(own, place=place)]
    cap, join = values.get("stroke-linecap"), values.get("stroke-linejoin")
    band = Band(shape.stroke_width, _CAPS.get(cap, "flat"), _JOINS.get(join, "mitre"))
    return figures + [Figure(own, "nonzero", _is_white(shape.stroke), band, place)] * (
        band.width > 0
    )


def _as_outlines(shapes: list[Any]) -> list[Figure]:
    """White only shows that a shape has an inside. With no line round it, it is the page."""
    if len(shapes) > 1 and _is_white(shapes[0].fill) and not _shows(shapes[0], "stroke"):
        shapes = shapes[1:]
    return [
        figure._replace(fill="none", erases=False) if figure.erases else figure
        for shape in shapes
        for figure in _figures(shape, "walls")
    ]


def _color_notes(shapes: list[Any], figures: list[list[Figure]]) -> list[str]:
    """A colour may mark a port as well as a pillar or the page, and the file does not say which."""
    colors = {
        shape.fill.hexrgb
        for shape, own in zip(shapes, figures, strict=True)
        for figure in own
        if figure.fill != "none" and not figure.erases and not figure.band
    }
    if len(colors) < 2:
        return []
    listed = ", ".join(sorted(colors)[:_COLORS_LISTED]) + ", ..." * (len(colors) > _COLORS_LISTED)
    return [
        f"shapes of several colours ({listed}) were united; if some are obstacles or a background, "
        "make them white, or choose with layer="
    ]


def _style_notes(elements: list[Any], unread: list[str]) -> list[str]:
    notes = [
        f"its {what} were not applied"
        for key, (neutral, what) in _NOT_APPLIED.items()
        if any(key in e.values and not re.fullmatch(neutral, e.values[key]) for e in elements)
    ]
    if unread:
        notes.append(
            f"style rules such as {unread[0]!r} were not applied, {len(unread)} in all; select by "
            "tag, class or id alone"
        )
    return notes


def load(data: bytes, layers: Sequence[Any] | None, strokes: str | None) -> Layout:
    plain, unread = _svg_tree.prepare(data, layers)
    try:
        document = svg.SVG.parse(io.BytesIO(plain), reify=False, on_error="raise")
    except ValueError as error:
        raise FileError("the data of a <path> in it are incomplete") from error
    chosen = [e for e in document.elements() if not layers or _svg_tree.CHOSEN in e.values]
    shapes = [element for element in chosen if isinstance(element, svg.Shape)]
    by_shape = [_figures(shape, strokes) for shape in shapes]
    figures = [figure for own in by_shape for figure in own]
    filled = [figure for figure in figures if figure.fill != "none"]
    layout = Layout(Block(), advice='; if its lines are centre lines, pass strokes="channels"')
    if strokes == "walls" or (strokes is None and all(figure.erases for figure in filled)):
        filled = _as_outlines(shapes)
    elif strokes is None and len(filled) < len(figures):
        layout.notes.append(
            f"unfilled shapes beside the filled ones were left out, {len(figures) - len(filled)} "
            'in all; pass strokes= as "walls" or "channels" to take them in, or as "ignore"'
        )
    layout.notes += _color_notes(shapes, by_shape) + _style_notes(chosen, unread)
    for figure in filled:
        layout.top.add(figure)
    return layout
