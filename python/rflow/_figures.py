"""What the readers of layouts find in a file, and how it is drawn. Points are complex numbers."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._errors import ArgumentError, FileError, LimitError, UnsupportedError
from ._pen import Pen

MOST_SEGMENTS, MOST_DEPTH = 1_000_000, 100

# The library takes a quarter as many closed figures as segments.
_LEAST_IN_A_LOOP = 4

# An arc that turns by less than this goes as a rational curve, since its centre is far away.
_FLAT_TURN = 0.02

# In radii. The library bends an arc to start at the pen if it misses by ten times this.
_AT_THE_PEN = 1e-6


class Affine(NamedTuple):
    """The images of the unit vectors, and of the origin."""

    x: complex = 1
    y: complex = 1j
    origin: complex = 0

    def vector(self, z: Any) -> Any:
        return self.x * z.real + self.y * z.imag

    def point(self, z: Any) -> Any:
        return self.x * z.real + self.y * z.imag + self.origin

    def after(self, inner: Affine) -> Affine:
        return Affine(self.vector(inner.x), self.vector(inner.y), self.point(inner.origin))


class Lines(NamedTuple):
    points: Sequence[complex] | np.ndarray[Any, Any]


class Curve(NamedTuple):
    """A Bezier curve with all its control points."""

    points: Sequence[complex]
    weights: Sequence[float] | None = None


class Arc(NamedTuple):
    """center + u cos t + v sin t, for t from `first` to `last`."""

    center: complex
    u: complex
    v: complex
    first: float = 0
    last: float = math.tau

    def at(self, t: float) -> complex:
        return self.center + self.u * math.cos(t) + self.v * math.sin(t)

    @property
    def points(self) -> tuple[complex, complex]:
        return self.at(self.first), self.at(self.last)


Part: TypeAlias = Lines | Curve | Arc


def backwards(part: Part) -> Part:
    if isinstance(part, Arc):
        return part._replace(first=part.last, last=part.first)
    if isinstance(part, Curve):
        return Curve(part.points[::-1], part.weights and part.weights[::-1])
    return Lines(part.points[::-1])


def circular(start: complex, end: complex, turn: float) -> Part:
    """The arc that turns to the left by this angle."""
    if not turn or start == end:
        return Lines((start, end))
    middle, left = (start + end) / 2, (end - start) * 0.5j
    if abs(turn) < _FLAT_TURN:
        return Curve((start, middle - left * math.tan(turn / 2), end), (1, math.cos(turn / 2), 1))
    center = middle + left / math.tan(turn / 2)
    return Arc(center, start - center, (start - center) * 1j, 0, turn)


class Stroke(NamedTuple):
    """Where one part misses the next, a line joins them."""

    parts: Sequence[Part]
    closed: bool = False


class Band(NamedTuple):
    width: float
    cap: str = "flat"
    join: str = "mitre"


class Figure(NamedTuple):
    strokes: Sequence[Stroke]
    fill: str = "none"
    erases: bool = False
    band: Band | None = None
    place: Affine = Affine()

    @property
    def size(self) -> int:
        count = sum(
            len(part.points) - 1 if isinstance(part, Lines) else 1
            for stroke in self.strokes
            for part in stroke.parts
        )
        loose = self.fill == "none" and not self.band and not any(s.closed for s in self.strokes)
        return max(count, 1 if loose else _LEAST_IN_A_LOOP)


@dataclass
class Block:
    """Figures and copies of other blocks. Its size is known before any copy is made."""

    figures: list[Figure] = field(default_factory=list)
    uses: list[tuple[Block, Callable[[], Iterable[Affine]]]] = field(default_factory=list)
    size: int = 0
    depth: int = 0

    def grow(self, segments: int) -> None:
        self.size += segments
        if self.size > MOST_SEGMENTS:
            raise LimitError(
                f"with its blocks copied out it has over {MOST_SEGMENTS:,} segments, which is the "
                "limit; read one layer, or save a part of it"
            )

    def add(self, figure: Figure) -> None:
        self.grow(figure.size)
        self.figures.append(figure)

    def use(self, block: Block, count: int, places: Callable[[], Iterable[Affine]]) -> None:
        self.depth = max(self.depth, block.depth + 1)
        self.grow(count * block.size)
        if block.size:
            self.uses.append((block, places))


class Blocks:
    """Makes each block once, and refuses circles and deep nests of them."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Block] = {}
        self._open: list[Hashable] = []

    def get(self, key: Hashable, name: str, fill: Callable[[Block], None]) -> Block:
        if key in self._open:
            raise FileError(f"{name} holds a copy of itself, so it has no end")
        block = self._made.get(key)
        if len(self._open) + (block.depth if block else 0) > MOST_DEPTH:
            raise LimitError(f"its blocks are nested over {MOST_DEPTH} deep, which is the limit")
        if block is None:
            self._open.append(key)
            fill(block := Block())
            self._made[self._open.pop()] = block
        return block


@dataclass
class Layout:
    top: Block
    notes: list[str] = field(default_factory=list)
    gap: float = 0  # if the format rounds its coordinates to a grid
    advice: str = ""  # for walls that are not closed


def missing_layer(wanted: Any, layers: Iterable[Any]) -> ArgumentError:
    listed = ", ".join(map(repr, sorted(layers)))
    there = f"its layers are {listed}" if listed else "it has no layers"
    return ArgumentError(f"it has nothing on the layer {wanted!r}; {there}")


def _draw_arc(pen: Pen, arc: Arc, at: complex) -> complex:
    start, end = arc.points
    size = max(abs(arc.u), abs(arc.v))
    if abs(start - at) > _AT_THE_PEN * size:
        pen.do("line_to", start.real, start.imag)
    if arc.first != arc.last and abs((arc.u.conjugate() * arc.v).imag) > 1e-9 * size**2 > 0:
        vectors = (part for z in arc[:3] for part in (z.real, z.imag))
        pen.do("sweep", *vectors, arc.first, arc.last)
    else:
        pen.do("line_to", end.real, end.imag)
    return end


def _draw_part(pen: Pen, part: Part, place: Affine, at: complex) -> complex:
    if isinstance(part, Arc):
        vectors = place.point(part.center), place.vector(part.u), place.vector(part.v)
        return _draw_arc(pen, Arc(*vectors, part.first, part.last), at)
    points = place.point(np.asarray(part.points, complex))
    if isinstance(part, Lines):
        points = points[int(cmath.isclose(points[0], at, rel_tol=1e-13)) :]
        pen.do("lines_to", points.size, points.real.copy(), points.imag.copy())
        return complex(points[-1]) if points.size else at
    if abs(points[0] - at) > _AT_THE_PEN * abs(points - points[0]).max():
        pen.do("line_to", float(points[0].real), float(points[0].imag))
    weights = np.divide(part.weights[1:], part.weights[0]) if part.weights else None
    pen.do("curve_to", points.size - 1, points.real[1:].copy(), points.imag[1:].copy(), weights)
    return complex(points[-1])


def _draw_figure(pen: Pen, figure: Figure, place: Affine) -> None:
    pen.do("begin", figure.fill, figure.erases)
    for parts, closed in figure.strokes:
        if not parts:
            continue
        at = complex(place.point(parts[0].points[0]))
        pen.do("move_to", at.real, at.imag)
        for part in parts:
            at = _draw_part(pen, part, place, at)
        if closed:
            pen.do("close")
    if figure.band:
        if min(abs(place.y - turn * place.x) for turn in (1j, -1j)) > 1e-3 * abs(place.x):
            raise UnsupportedError(
                "a line with a width is stretched more one way than another; turn it into an "
                "outline first"
            )
        pen.do("widen", figure.band.width * abs(place.x), *figure.band[1:])


def draw(pen: Pen, block: Block, place: Affine) -> None:
    for figure in block.figures:
        _draw_figure(pen, figure, place.after(figure.place))
    for inner, places in block.uses:
        for own in places():
            draw(pen, inner, place.after(own))
