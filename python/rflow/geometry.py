"""Shapes, the operations on them, and the pieces of their boundaries."""

from __future__ import annotations

import math
import os
import reprlib
import warnings
import weakref
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _geo, _storage
from ._arrays import Array, Pair, doubles, pair, plain, point_rows, together
from ._callbacks import derivative_count
from ._errors import ArgumentError, ArgumentTypeError, GeometryError, GeometryWarning
from ._library import Pointer, call, context, required
from ._pen import EXACT, Move, Pen
from ._types import number, whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PIXELS = 64_000_000
_P = TypeVar("_P", bound="Piece")
_OPERATORS = {"Shape.__or__": "|", "Shape.__and__": "&", "Shape.__sub__": "-"}

# A piece names a boundary by identity. So that it still does when a solution comes back from
# another process, unpickling gives the living object that has the same token, if there is one.
_living: weakref.WeakValueDictionary[bytes, Piece] = weakref.WeakValueDictionary()


class _Recipe(NamedTuple):
    """`rflow.<maker>(*operands, *arguments)` makes the piece again."""

    maker: str
    operands: tuple[Piece, ...]
    arguments: tuple[Any, ...]


class Piece:
    """Names a part of a boundary: a whole shape's, or one edge such as `box.left`."""

    _pointer: Pointer

    def _adopt(
        self: _P, pointer: Pointer, maker: str, operands: tuple[Piece, ...], *arguments: Any
    ) -> _P:
        self._pointer = pointer
        self._recipe = _Recipe(maker, operands, arguments)
        self._token = os.urandom(16)
        _living[self._token] = self
        return self

    def _ancestry(self) -> Iterator[Piece]:
        """Each operand before its uses. Trees can be deeper than Python may recurse."""
        seen: set[Piece] = set()
        stack: list[tuple[Piece, bool]] = [(self, False)]
        while stack:
            piece, expanded = stack.pop()
            if expanded:
                yield piece
            elif piece not in seen:
                seen.add(piece)
                stack.append((piece, True))
                stack.extend((operand, False) for operand in reversed(piece._recipe.operands))

    def __reduce__(self) -> tuple[Any, ...]:
        steps = []
        for piece in self._ancestry():
            maker, operands, arguments = piece._recipe
            steps.append((piece._token, maker, [shape._token for shape in operands], arguments))
        return _storage.stored("Piece._from_steps", steps)

    @staticmethod
    def _from_steps(steps: list[tuple[bytes, str, list[bytes], tuple[Any, ...]]]) -> Piece:
        made: dict[bytes, Piece] = {}
        for token, maker, operands, arguments in steps:
            piece = _living.get(token)
            if piece is None:
                piece = _storage.construct(maker, *(made[key] for key in operands), *arguments)
                piece._token = token
            made[token] = _living.setdefault(token, piece)
        return made[steps[-1][0]]

    def _describe(self, depth: int) -> str:
        maker, operands, arguments = self._recipe
        if maker in ("Shape._drawn", "Shape._pictured"):
            return str(arguments[0])
        listed = [
            f"<{len(value)} points>" if isinstance(value, np.ndarray) else reprlib.repr(value)
            for value in arguments
        ]
        if not operands:
            return f"{maker}({', '.join(listed)})"
        if depth == 0:
            return "..."
        first, *others = (operand._describe(depth - 1) for operand in operands)
        if maker in _OPERATORS:
            return f"({first} {_OPERATORS[maker]} {others[0]})"
        if maker == "Shape.__invert__":
            return f"(~{first})"
        if maker == "Shape._filleted":
            return f"{first}.fillet({listed[0]})"
        return f"{first}.{maker.removeprefix('Shape.')}({', '.join(others + listed)})"

    def __repr__(self) -> str:
        text = self._describe(depth=4)
        bracketed = self._recipe.maker in (*_OPERATORS, "Shape.__invert__")
        return text[1:-1] if bracketed else text


class Shape(Piece):
    """An immutable region, given by a function that is positive inside it.

    Combine shapes with `a | b`, `a & b`, `a - b` and `~a`. As a piece, a shape stands for whatever
    part of its boundary borders the fluid, in every moved, turned or scaled copy of it.
    """

    def __init__(self) -> None:
        raise ArgumentTypeError("start from a primitive, such as Circle, Rectangle or Polygon")

    @staticmethod
    def _from_pen(label: str, pen: Pen, gap: float | None) -> Shape:
        shape = Shape.__new__(Shape)
        return shape._adopt(pen.finish(gap), "Shape._drawn", (), label, list(pen.moves), gap)

    @staticmethod
    def _drawn(label: str, moves: list[Move], gap: float | None) -> Shape:
        return Shape._from_pen(label, Pen(moves), gap)

    @staticmethod
    def from_segments(segments: Iterable[Any], gap: float | None = None) -> Shape:
        """What loose walls enclose, in any order and direction. Loops inside others are holes.

        Each is a `Contour` that was not closed, or the (n, 2) points of a polyline. Points within
        `gap` are one; by default, small gaps between free ends are closed with a warning.
        """
        if not np.iterable(segments):
            raise ArgumentTypeError(f"segments is {segments!r}; it must be a list")
        pen, count = Pen(), 0
        for count, segment in enumerate(segments, 1):
            if isinstance(own := getattr(segment, "_pen", None), Pen):
                for move in own.moves:
                    pen.do(*move)
            elif (rows := point_rows(f"segment {count - 1}", segment)).size:
                pen.polyline(rows)
        width = 0 if gap is None else number("gap", gap) or EXACT
        return Shape._from_pen(f"Shape.from_segments(<{count} segments>)", pen, width)._warn()

    @staticmethod
    def from_shapely(geometry: Any) -> Shape:
        """From polygons with their holes: shapely's, or any object with `__geo_interface__`."""
        pen, others = _geo.draw(geometry)
        shape = Shape._from_pen("Shape.from_shapely(...)", pen, EXACT)
        return shape._warn(*(f"a {kind} has no area, and was left out" for kind in sorted(others)))

    @staticmethod
    def from_image(mask: ArrayLike, pixel: float = 1, level: float | None = None) -> Shape:
        """Where a binary or grey image is above `level`, with a smooth boundary.

        Row 0 is on top, and the lower left corner is at the origin. The image's border gives the
        edges `left`, `right`, `bottom` and `top`. The level is by default the middle of the values'
        range, or 0 for a level-set function.
        """
        image = np.asarray(mask) if hasattr(mask, "__array_interface__") else doubles("mask", mask)
        if image.ndim != 2:
            raise ArgumentError(
                f"mask has the shape {image.shape}; it must be (rows, columns), so of a colour "
                "image take one channel, such as mask[..., 0]"
            )
        if level is not None and math.isnan(number("level", level)):
            raise ArgumentError("level is nan; it must be a number, or None")
        label = f"Shape.from_image(<{image.shape[0]} by {image.shape[1]} pixels>)"
        return Shape._pictured(label, image, pixel, math.nan if level is None else level)

    @staticmethod
    def _pictured(label: str, image: Array, pixel: float, level: float) -> Shape:
        # The library refuses an image over its limit before it looks at the values.
        values = doubles("mask", image) if image.size <= _MOST_PIXELS else None
        pointer = call(
            "rf_geometry_from_image", context, *image.shape, values, level, pixel, long=True
        )
        arguments = label, image.copy(), float(pixel), float(level)
        return Shape.__new__(Shape)._adopt(pointer, "Shape._pictured", (), *arguments)

    def _derive(self, pointer: Pointer, method: str, *arguments: Any) -> Shape:
        return Shape.__new__(Shape)._adopt(pointer, f"Shape.{method}", (self,), *arguments)

    def _warn(self, *notes: str) -> Shape:
        """Passes the library's notices on to the caller of the method that calls this."""
        for line in (*notes, *call("rf_geometry_notice", self).splitlines()):
            warnings.warn(line, GeometryWarning, stacklevel=3)
        return self

    def _join(self, function: str, method: str, other: Shape) -> Shape:
        if not isinstance(other, Shape):
            raise ArgumentTypeError(f"{other!r} is not a shape, so it cannot be combined with one")
        pointer = call(function, self, other)
        return Shape.__new__(Shape)._adopt(pointer, f"Shape.{method}", (self, other))

    def __or__(self, other: Shape) -> Shape:
        return self._join("rf_geometry_union", "__or__", other)

    def __and__(self, other: Shape) -> Shape:
        return self._join("rf_geometry_intersection", "__and__", other)

    def __sub__(self, other: Shape) -> Shape:
        return self._join("rf_geometry_difference", "__sub__", other)

    def __invert__(self) -> Shape:
        return self._derive(call("rf_geometry_complement", self), "__invert__")

    def combine(
        self, other: Shape, operation: str, system: str = "alpha", parameter: float = 0
    ) -> Shape:
        """A "union", "intersection" or "difference" in the system "alpha", "zero-m" or "p".

        `parameter` is alpha, m or p. The system changes the function, never the shape or a flow.
        """
        settings = operation, system, parameter
        pointer = call("rf_geometry_combine", self, required("other", other), *settings)
        return Shape.__new__(Shape)._adopt(pointer, "Shape.combine", (self, other), *settings)

    def move(self, dx: float, dy: float) -> Shape:
        """A shifted copy."""
        return self._derive(call("rf_geometry_move", self, dx, dy), "move", dx, dy)

    def turn(self, angle: float, about: Pair = (0, 0)) -> Shape:
        """A copy turned counter-clockwise by an angle in radians."""
        about = pair("about", about)
        return self._derive(call("rf_geometry_turn", self, angle, *about), "turn", angle, about)

    def scale(self, factor: float, about: Pair = (0, 0)) -> Shape:
        """An enlarged or shrunken copy."""
        about = pair("about", about)
        return self._derive(call("rf_geometry_scale", self, factor, *about), "scale", factor, about)

    def normalize(self, length: float) -> Shape:
        """The same shape, by a function of slope 1 on the boundary that stays under `length`."""
        return self._derive(call("rf_geometry_normalize", self, length), "normalize", length)

    def fillet(
        self, radius: float, at: ArrayLike | None = None, keep: Piece | Iterable[Piece] = ()
    ) -> Shape:
        """A copy with its corners rounded: all, or those nearest to the point or points `at`.

        The corners of the pieces in `keep`, such as ports, stay sharp. Pieces of this shape name
        what is left of them in the copy.
        """
        kept = list(keep) if np.iterable(keep) else [keep]
        points = None if at is None else doubles("at", at)
        if points is not None:
            points = point_rows("at", points.reshape(1, 2) if points.shape == (2,) else points).T
        return self._filleted(*kept, radius, points)

    def _filleted(self, *arguments: Any) -> Shape:
        *kept, radius, points = arguments
        rows = np.empty((2, 0)) if points is None else points.T.copy()
        if points is not None and not points.size:
            raise ArgumentError("at holds no point; give one, or None for every corner")
        pointer = call(
            "rf_geometry_fillet", self, radius, rows.shape[1], *rows, len(kept), kept, long=True
        )
        operands = (self, *kept)
        return Shape.__new__(Shape)._adopt(pointer, "Shape._filleted", operands, radius, points)

    def side(self, name: str) -> Piece:
        """The named edge of the strips, rectangles, channels or images in this shape."""
        return Piece()._adopt(call("rf_geometry_side", self, name), "Shape.side", (self,), name)

    def edge(self, index: int) -> Piece:
        """The edge of a polygon from vertex `index` to the next, or that move of a contour."""
        return Piece()._adopt(call("rf_geometry_edge", self, index), "Shape.edge", (self,), index)

    def edge_at(self, x: float, y: float) -> Piece:
        """The edge of this shape's boundary that is nearest to a point."""
        return Piece()._adopt(
            call("rf_geometry_edge_at", self, x, y), "Shape.edge_at", (self,), x, y
        )

    def loop_at(self, x: float, y: float) -> Piece:
        """The whole closed curve of this shape's boundary that is nearest to a point."""
        return Piece()._adopt(
            call("rf_geometry_loop_at", self, x, y), "Shape.loop_at", (self,), x, y
        )

    def connected_to(self, x: float, y: float) -> Shape:
        """The connected region that holds a point, without the others."""
        return self._derive(call("rf_geometry_connected_to", self, x, y), "connected_to", x, y)

    @property
    def left(self) -> Piece:
        return self.side("left")

    @property
    def right(self) -> Piece:
        return self.side("right")

    @property
    def bottom(self) -> Piece:
        return self.side("bottom")

    @property
    def top(self) -> Piece:
        return self.side("top")

    @property
    def start(self) -> Piece:
        return self.side("start")

    @property
    def end(self) -> Piece:
        return self.side("end")

    @property
    def primitives(self) -> list[Shape]:
        """The shapes that this one was built from, left to right."""
        leaves = (piece for piece in self._ancestry() if not piece._recipe.operands)
        return [leaf for leaf in leaves if isinstance(leaf, Shape)]

    @property
    def area(self) -> float:
        """Infinite for an unbounded shape."""
        return float(call("rf_geometry_area", self))

    @property
    def centroid(self) -> tuple[float, float]:
        """Of the shape, or of its complement if only that is bounded."""
        return pair("centroid", call("rf_geometry_centroid", self))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The shape's function: positive inside, zero on the boundary, negative outside."""
        return plain(self.derivatives(x, y, 0)[0])

    def derivatives(self, x: ArrayLike, y: ArrayLike, order: int) -> Array:
        """Rows f; f_x, f_y; f_xx, f_xy, f_yy; and so on up to `order`, which is at most 4."""
        x, y = together(x=x, y=y)
        rows = np.empty((derivative_count(whole("order", order, 4)), *x.shape))
        call("rf_geometry_evaluate", self, x.size, x, y, order, rows)
        return rows

    def bounds(self, x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> tuple[Any, Any]:
        """A lower and an upper bound of the function over each box."""
        corners = together(x0=x0, y0=y0, x1=x1, y1=y1)
        lower, upper = np.empty_like(corners[0]), np.empty_like(corners[0])
        call("rf_geometry_bounds", self, lower.size, *corners, lower, upper)
        return plain(lower), plain(upper)

    def polylines(self) -> list[Array]:
        """The closed curves of the boundary as (n, 2) arrays, with the shape to their left."""
        count = call("rf_geometry_polyline", self, 0, None, None)
        rows = np.empty((2, count))
        call("rf_geometry_polyline", self, count, *rows)
        ends = np.flatnonzero(np.isnan(rows[0])) + 1
        return [loop[:-1] for loop in np.split(rows.T, ends)[:-1]]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The `polylines` as polygons with holes, for `shapely.geometry.shape` and its like."""
        if math.isinf(self.area):
            raise GeometryError("an unbounded shape is no polygon; intersect it with a rectangle")
        loops = self.polylines()
        regions = np.empty(len(loops), np.uintp)
        call("rf_geometry_polyline_regions", self, regions.size, regions)
        return _geo.describe(loops, regions.tolist())

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the shape, cut off round its features. `style` goes to matplotlib's PathPatch."""
        from ._drawing import fill_loops

        return fill_loops(self.polylines(), ax, **style)
