"""Shapes, the operations on them, and the pieces of their boundaries."""

from __future__ import annotations

import os
import reprlib
import warnings
import weakref
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _storage
from ._arrays import Array, Pair, pair, plain, together
from ._callbacks import derivative_count
from ._errors import ArgumentTypeError, GeometryWarning
from ._library import Pointer, call, required
from ._types import whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_P = TypeVar("_P", bound="Piece")
_OPERATORS = {"Shape.__or__": "|", "Shape.__and__": "&", "Shape.__sub__": "-"}

# A piece names a boundary by identity. So that it still does when a solution comes back from
# another process, unpickling gives the living object that has the same token, if there is one.
_living: weakref.WeakValueDictionary[bytes, Piece] = weakref.WeakValueDictionary()


class _Recipe(NamedTuple):
    """`rflow.<maker>(*operands, *arguments)` makes the piece again."""

    maker: str
    operands: tuple[Shape, ...]
    arguments: tuple[Any, ...]


class Piece:
    """Names a part of a boundary: a whole shape's, or one edge such as `box.left`."""

    _pointer: Pointer

    def _adopt(
        self: _P, pointer: Pointer, maker: str, operands: tuple[Shape, ...], *arguments: Any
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

    def _derive(self, pointer: Pointer, method: str, *arguments: Any) -> Shape:
        return Shape.__new__(Shape)._adopt(pointer, f"Shape.{method}", (self,), *arguments)

    def _warn(self, stacklevel: int = 3) -> None:
        """Passes the library's notices on to the caller of the method that calls this."""
        for line in call("rf_geometry_notice", self).splitlines():
            warnings.warn(line, GeometryWarning, stacklevel=stacklevel)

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

    def side(self, name: str) -> Piece:
        """The named edge of the strips or rectangles in this shape."""
        return Piece()._adopt(call("rf_geometry_side", self, name), "Shape.side", (self,), name)

    def edge(self, index: int) -> Piece:
        """The edge of a polygon from vertex `index` to the next."""
        return Piece()._adopt(call("rf_geometry_edge", self, index), "Shape.edge", (self,), index)

    def edge_at(self, x: float, y: float) -> Piece:
        """The edge of this shape's boundary that is nearest to a point."""
        return Piece()._adopt(
            call("rf_geometry_edge_at", self, x, y), "Shape.edge_at", (self,), x, y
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

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the shape, cut off round its features. `style` goes to matplotlib's PathPatch."""
        from ._drawing import fill_loops

        return fill_loops(self.polylines(), ax, **style)
