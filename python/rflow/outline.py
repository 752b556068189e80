"""Closed curves through points, such as wing sections."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from . import _types
from ._arrays import Array, point_rows
from ._errors import ArgumentTypeError, GeometryWarning, require_file
from ._library import Pointer, call, context
from .geometry import Shape


def _indices(corners: Iterable[int]) -> list[int]:
    if not np.iterable(corners):
        raise ArgumentTypeError(f"corners is {corners!r}; it must be a list of indices, or None")
    listed = list(corners)
    if any(isinstance(corner, bool | np.bool_) for corner in listed):
        raise ArgumentTypeError("corners must be indices, not flags; use numpy.flatnonzero")
    return list(map(_types.converter("size_t", "a corner"), listed))


def _through(points: ArrayLike, corners: Iterable[int] | None) -> Pointer:
    rows = point_rows("points", points)
    marks = None if corners is None else np.array(_indices(corners), np.uintp)
    count = 0 if marks is None else marks.size
    pointer: Pointer = call("rf_geometry_outline", context, rows.shape[1], *rows, count, marks)
    return pointer


class Outline(Shape):
    """A closed spline through (n, 2) points, either way round, smooth except at its corners.

    A long interval among short ones is straight. `corners` lists the indices of the points that are
    corners; with None, they are detected. `edge(i)` runs from corner i to the next. A curve that
    cannot keep close to its points raises a `GeometryWarning`.
    """

    def __init__(self, points: ArrayLike, corners: Iterable[int] | None = None) -> None:
        self._take(_through(points, corners))._warn()

    def _take(self, pointer: Pointer, maker: str = "Outline._restore") -> Outline:
        """It is stored by its points and corners, so it needs neither its file nor detection."""
        self._pointer = pointer
        return self._adopt(pointer, maker, (), self.points, self.corners)

    @classmethod
    def _restore(cls, points: Array, corners: list[int]) -> Outline:
        return cls.__new__(cls)._take(_through(points, corners))

    @classmethod
    def _restore_former(cls, points: Array, corners: list[int]) -> Outline:
        """With the curve that it had, on which all that was stored with it was found."""
        present = cls._restore(points, corners)
        pointer = call("rf_geometry_outline_former", present)
        if pointer.value == present._pointer.value:
            return present
        warnings.warn(
            "this outline was stored by a release that bent straight sides, and keeps that curve; "
            "to mend it, make a new Outline from its points and solve again",
            GeometryWarning,
            stacklevel=2,
        )
        return cls.__new__(cls)._take(pointer, "Outline._restore_former")

    def _describe(self, depth: int) -> str:
        return "Outline" + super()._describe(depth).removeprefix(self._recipe.maker)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Outline:
        """From a Selig or Lednicer airfoil file, or a table in text or CSV, as written."""
        require_file(path)
        outline = cls.__new__(cls)._take(call("rf_geometry_read_outline", context, path))
        outline._warn()
        return outline

    def unit_chord(self) -> Outline:
        """A copy scaled, and shifted along x, so that its points span 0 <= x <= 1."""
        return Outline.__new__(Outline)._take(call("rf_geometry_outline_unit_chord", self))

    @property
    def points(self) -> Array:
        """As given or read, with any repeats. A Lednicer file's are in Selig's order."""
        rows = np.empty((2, call("rf_geometry_outline_points", self, 0, None, None)))
        call("rf_geometry_outline_points", self, rows.shape[1], *rows)
        return rows.T

    @property
    def corners(self) -> list[int]:
        """The indices of the corners among `points`, ascending."""
        indices = np.empty(call("rf_geometry_outline_corners", self, 0, None), np.uintp)
        call("rf_geometry_outline_corners", self, indices.size, indices)
        return [int(index) for index in indices]
