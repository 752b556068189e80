"""Shapes that are drawn: with a pen, or along a centre line."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _storage
from ._arrays import Pair, doubles, pair, point_rows
from ._errors import ArgumentError
from ._library import call, context
from ._pen import EXACT, Move, Pen
from ._types import number
from .geometry import Shape


class Contour:
    """A pen that draws exact lines, arcs and curves from `start`. `close` gives the shape.

    Each move extends this contour and returns it. Moves that join with the same tangent make no
    corner.
    """

    def __init__(self, start: Pair) -> None:
        self._pen = Pen([("move_to", *pair("start", start))])

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.stored("Contour._restore", list(self._pen.moves))

    @staticmethod
    def _restore(moves: list[Move]) -> Contour:
        contour = Contour.__new__(Contour)
        contour._pen = Pen(moves)
        return contour

    def __repr__(self) -> str:
        return f"Contour(<{len(self._pen.moves) - 1} moves>)"

    def line_to(self, x: float, y: float) -> Contour:
        """A straight line."""
        self._pen.do("line_to", *pair("the end", (x, y)))
        return self

    def arc_to(
        self,
        x: float,
        y: float,
        center: Pair,
        clockwise: bool = False,
        axes: Pair | None = None,
        angle: float = 0,
    ) -> Contour:
        """Along a circle, or an ellipse with the semi-axes `axes`, the first turned by `angle`.

        To the point where the pen is, it goes all the way round.
        """
        places = *pair("the end", (x, y)), *pair("center", center)
        if axes is not None:
            shape = *pair("axes", axes), number("angle", angle)
            self._pen.do("ellipse_to", *places, *shape, bool(clockwise))
        elif angle:
            raise ArgumentError("angle turns an ellipse; give its axes too")
        else:
            self._pen.do("arc_to", *places, bool(clockwise))
        return self

    def curve_to(self, *points: Pair, weights: ArrayLike | None = None) -> Contour:
        """A Bezier curve through its control points to the last: two for a quadratic, three for a
        cubic. A rational one has a weight for each, where the pen's point has 1."""
        rows = (
            np.array([pair("a control point", point) for point in points]).reshape(-1, 2).T.copy()
        )
        given = None if weights is None else doubles("weights", weights).copy()
        if given is not None and given.shape != (len(points),):
            raise ArgumentError(f"weights has the shape {given.shape}; give one for each point")
        self._pen.do("curve_to", len(points), *rows, given)
        return self

    def close(self) -> Shape:
        """The inside, after a last line to the start if need be. `edge(i)` is what move i drew."""
        return Shape._from_pen(f"{self!r}.close()", self._pen, None)

    def widen(self, width: float, cap: str = "flat", join: str = "mitre") -> Shape:
        """The band of this width along the contour.

        Its ends are "flat", "round" or "square", and its corners "mitre", "round" or "bevel".
        """
        pen = Pen([*self._pen.moves, ("widen", number("width", width), cap, join)])
        return Shape._from_pen(f"{self!r}.widen({width})", pen, EXACT)


class Channel(Shape):
    """A channel along a centre line of (n, 2) points, with the edges `start` and `end`.

    The line bends along arcs of `bend_radius`; without one, the walls have sharp corners.
    """

    def __init__(self, points: ArrayLike, width: float, bend_radius: float | None = None) -> None:
        rows = point_rows("points", points)
        radius = 0 if bend_radius is None else bend_radius
        pointer = call(
            "rf_geometry_channel", context, rows.shape[1], *rows, width, radius, long=True
        )
        self._adopt(pointer, "Channel", (), rows.T, float(width), float(radius) or None)
