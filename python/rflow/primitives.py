"""The shapes that all others are built from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _callbacks
from ._arrays import Array, Pair, numbers, pair, point_rows
from ._library import call, context
from .geometry import Shape


class Circle(Shape):
    """A disc."""

    def __init__(self, center: Pair, radius: float) -> None:
        center = pair("center", center)
        pointer = call("rf_geometry_circle", context, *center, radius)
        self._adopt(pointer, "Circle", (), center, float(radius))


class Ellipse(Shape):
    """With semi-axes (a, b), the first turned from the x axis by `angle`."""

    def __init__(self, center: Pair, axes: Pair, angle: float = 0) -> None:
        center, axes = pair("center", center), pair("axes", axes)
        pointer = call("rf_geometry_ellipse", context, *center, *axes, angle)
        self._adopt(pointer, "Ellipse", (), center, axes, float(angle))


class Superellipse(Shape):
    """|x/a|^exponent + |y/b|^exponent < 1, with an exponent from 2 to 100."""

    def __init__(self, center: Pair, axes: Pair, exponent: float, angle: float = 0) -> None:
        center, axes = pair("center", center), pair("axes", axes)
        pointer = call("rf_geometry_superellipse", context, *center, *axes, exponent, angle)
        self._adopt(pointer, "Superellipse", (), center, axes, float(exponent), float(angle))


class Rectangle(Shape):
    """With the edges `left`, `right`, `bottom` and `top`."""

    def __init__(self, x0: float, y0: float, x1: float, y1: float) -> None:
        pointer = call("rf_geometry_rectangle", context, x0, y0, x1, y1)
        self._adopt(pointer, "Rectangle", (), *map(float, (x0, y0, x1, y1)))


class Strip(Shape):
    """The infinite channel y0 < y < y1, with the edges `bottom` and `top`."""

    def __init__(self, y0: float, y1: float) -> None:
        self._adopt(call("rf_geometry_strip", context, y0, y1), "Strip", (), float(y0), float(y1))


class HalfPlane(Shape):
    """The side of the line through `point` that `normal` points to."""

    def __init__(self, point: Pair, normal: Pair) -> None:
        point, normal = pair("point", point), pair("normal", normal)
        pointer = call("rf_geometry_half_plane", context, *point, *normal)
        self._adopt(pointer, "HalfPlane", (), point, normal)


class Polygon(Shape):
    """A simple polygon through (n, 2) points, either way round. Every vertex is a corner."""

    def __init__(self, points: ArrayLike) -> None:
        rows = point_rows("points", points)
        pointer = call("rf_geometry_polygon", context, rows.shape[1], *rows)
        self._adopt(pointer, "Polygon", (), rows.T)


class Implicit(Shape):
    """The part of `box`, (x0, y0, x1, y1), where `function(x, y)` is positive.

    Its zero curves must be smooth, and a feature under 1/200 of the box can be missed. With
    `order` above 0, the function returns the rows of `Shape.derivatives` up to that order; solving
    needs none. `slope` bounds the length of its gradient, for `bounds`.
    """

    def __init__(
        self,
        function: Callable[[Array, Array], Any],
        box: Sequence[float],
        order: int = 0,
        slope: float = 0,
    ) -> None:
        box = numbers("box", box, 4)
        self._callback = _callbacks.implicit(function, order)
        pointer = call(
            "rf_geometry_implicit", context, *box, order, slope, self._callback, None, None
        )
        self._adopt(pointer, "Implicit", (), function, box, order, slope)
