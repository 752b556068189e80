"""Spaces of splines, for those who choose their own."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, doubles, numbers
from ._library import Pointer, call
from ._problem import Problem, Statement, reading
from ._storage import Recipe


class Basis:
    """Splines inside a structure that meets the velocity conditions exactly.

    Make one with `uniform`, `graded`, `knots`, `local` or `hp`. Its unknowns are the coefficients
    of the splines, followed by the constants of psi.
    """

    def __init__(self, pointer: Pointer, statement: Statement, recipe: Recipe) -> None:
        self._pointer, self._statement, self._recipe = pointer, statement, recipe

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe.__reduce__()

    @classmethod
    def _create(cls, kind: str, flow: Problem, given: tuple[Any, ...], *arguments: Any) -> Basis:
        """`arguments` are the C function's, where they differ from those `given`."""
        with reading(flow) as (problem, statement):
            pointer = call(f"rf_basis_create_{kind}", problem, *(arguments or given))
        return cls(pointer, statement, Recipe(f"Basis.{kind}", statement, *given))

    @classmethod
    def uniform(cls, flow: Problem, degree: int, cells: tuple[int, int]) -> Basis:
        """B-splines on equal cells, counted along and across the longest straight outer edge."""
        along, across = numbers("cells", cells, 2)
        return cls._create("uniform", flow, (degree, (along, across)), degree, along, across)

    @classmethod
    def graded(
        cls, flow: Problem, degree: int, finest: float, coarsest: float, growth: float = 1.5
    ) -> Basis:
        """B-splines on cells that grow from `finest`, at bodies and corners, to `coarsest`."""
        return cls._create("graded", flow, (degree, finest, coarsest, growth))

    @classmethod
    def knots(cls, flow: Problem, degree: int, x: ArrayLike, y: ArrayLike) -> Basis:
        """B-splines on ascending knots that span the fluid."""
        x, y = doubles("x", x), doubles("y", y)
        return cls._create(
            "knots", flow, (degree, x.copy(), y.copy()), degree, x.size, x, y.size, y
        )

    @classmethod
    def local(
        cls, flow: Problem, degree: int, resolution: float = 1, corner_layers: int = 0
    ) -> Basis:
        """C1 splines on cells refined where curvature, gaps and corners suggest."""
        return cls._create("local", flow, (degree, resolution, corner_layers))

    @classmethod
    def hp(
        cls,
        flow: Problem,
        degree: int,
        resolution: float = 1,
        growth: float = 2.5,
        corner_layers: int = 0,
        reach: float = 0,
    ) -> Basis:
        """A local basis whose degree falls into corners, with cells that grow at a chosen rate.

        An unbounded region is cut off `reach` channel widths, or body sizes, from the bodies.
        """
        return cls._create("hp", flow, (degree, resolution, growth, corner_layers, reach))

    @property
    def size(self) -> int:
        return int(call("rf_basis_size", self))

    @property
    def constant_count(self) -> int:
        """How many of the unknowns, the last ones, are constants of psi."""
        return int(call("rf_basis_constant_count", self))

    @property
    def degree(self) -> int:
        """The highest of any cell."""
        return int(call("rf_basis_degree", self))

    @property
    def cells(self) -> Array:
        """The corners of the cells that touch the fluid, with the shape (n, 4, 2)."""
        corners = np.empty((2, call("rf_basis_cell_count", self), 4))
        call("rf_basis_cells", self, *corners)
        return np.moveaxis(corners, 0, -1)

    def __repr__(self) -> str:
        return f"<Basis of degree {self.degree}, {self.size} unknowns>"
