"""Shapes in a form that belongs to no solver. Points are complex numbers.

A shape's `depth` is positive inside it, and its size is at most the distance to the boundary.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

# A point this close to a curve is on it. The narrowest feature is a million times as wide.
ON_CURVE = 1e-9


class Shape:
    def __or__(self, other: Shape) -> Shape:
        return Combined("|", self, other)

    def __and__(self, other: Shape) -> Shape:
        return Combined("&", self, other)

    def __sub__(self, other: Shape) -> Shape:
        return Combined("-", self, other)

    def depth(self, z: Any) -> Any:
        raise NotImplementedError

    def hull(self) -> list[complex]:
        """Points whose bounding box holds the shape."""
        raise NotImplementedError

    def passes_through(self, z: complex) -> bool:
        return bool(abs(self.depth(z)) < ON_CURVE)

    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of a box round the shape."""
        z = np.array(self.hull())
        return complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())


@dataclass(frozen=True)
class Combined(Shape):
    operator: str
    first: Shape
    second: Shape

    def depth(self, z: Any) -> Any:
        first, second = self.first.depth(z), self.second.depth(z)
        if self.operator == "|":
            return np.maximum(first, second)
        return np.minimum(first, second if self.operator == "&" else -second)

    def hull(self) -> list[complex]:
        return self.first.hull() + (self.second.hull() if self.operator == "|" else [])


@dataclass(frozen=True)
class Ellipse(Shape):
    centre: complex
    major: float
    minor: float
    angle: float = 0

    def depth(self, z: Any) -> Any:
        local = (z - self.centre) * np.exp(-1j * self.angle)
        return self.minor * (1 - np.hypot(local.real / self.major, local.imag / self.minor))

    def hull(self) -> list[complex]:
        return [self.centre + sign * self.major * (1 + 1j) for sign in (-1, 1)]


@dataclass(frozen=True)
class Polygon(Shape):
    """The corners run counter-clockwise."""

    corners: tuple[complex, ...]

    def edge(self, index: int) -> Edge:
        return Edge(self, index)

    def depth(self, z: Any) -> Any:
        edges = [self.edge(index) for index in range(len(self.corners))]
        turning = sum(np.angle((edge.end - z) * np.conj(edge.start - z)) for edge in edges)
        distance = np.min([edge.distance(z) for edge in edges], axis=0)
        return np.where(turning > np.pi, distance, -distance)

    def hull(self) -> list[complex]:
        return list(self.corners)


@dataclass(frozen=True)
class Edge:
    polygon: Polygon
    index: int

    @property
    def start(self) -> complex:
        return self.polygon.corners[self.index]

    @property
    def end(self) -> complex:
        return self.polygon.corners[(self.index + 1) % len(self.polygon.corners)]

    def distance(self, z: Any) -> Any:
        along = self.end - self.start
        return np.abs(z - self.start - along * np.clip(((z - self.start) / along).real, 0, 1))

    def passes_through(self, z: complex) -> bool:
        return bool(self.distance(z) < ON_CURVE)


Piece = Shape | Edge

# The edges of a rectangle, and of a bar that points to the right.
BOTTOM, RIGHT, TOP, LEFT = range(4)


def polygon(corners: Sequence[complex]) -> Polygon:
    return Polygon(tuple(complex(corner) for corner in corners))


def disc(centre: complex, radius: float) -> Ellipse:
    return Ellipse(centre, radius, radius)


def rectangle(x0: float, y0: float, x1: float, y1: float) -> Polygon:
    return polygon([complex(x0, y0), complex(x1, y0), complex(x1, y1), complex(x0, y1)])


def bar(start: complex, end: complex, width: float) -> Polygon:
    """The rectangle whose centre line joins two points."""
    left = 0.5j * width * (end - start) / abs(end - start)
    return polygon([start - left, end - left, end + left, start + left])
