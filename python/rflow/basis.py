"""Spaces of splines, for those who choose their own."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, doubles
from ._library import Pointer, call
from .errors import ArgumentTypeError
from .flow import Flow, Statement


class Basis:
    """Splines inside a structure that meets the velocity conditions exactly.

    Make one with `uniform`, `graded`, `knots` or `local`. Its unknowns are the coefficients of the
    splines, followed by the constants of psi.
    """

    def __init__(self, pointer: Pointer, statement: Statement) -> None:
        self._pointer, self._statement = pointer, statement

    @classmethod
    def _create(cls, function: str, flow: Flow, *arguments: Any) -> Basis:
        if not isinstance(flow, Flow):
            raise ArgumentTypeError(f"flow is {flow!r}; it must be a Flow")
        with flow._reading() as (problem, statement):
            return cls(call(function, problem, *arguments), statement)

    @classmethod
    def uniform(cls, flow: Flow, degree: int, cells: tuple[int, int]) -> Basis:
        """B-splines on equal cells, counted along and across the longest straight outer edge."""
        along, across = cells
        return cls._create("rf_basis_create_uniform", flow, degree, along, across)

    @classmethod
    def graded(
        cls, flow: Flow, degree: int, finest: float, coarsest: float, growth: float = 1.5
    ) -> Basis:
        """B-splines on cells that grow from `finest`, at bodies and corners, to `coarsest`."""
        return cls._create("rf_basis_create_graded", flow, degree, finest, coarsest, growth)

    @classmethod
    def knots(cls, flow: Flow, degree: int, x: ArrayLike, y: ArrayLike) -> Basis:
        """B-splines on ascending knots that span the fluid."""
        x, y = doubles("x", x), doubles("y", y)
        return cls._create("rf_basis_create_knots", flow, degree, x.size, x, y.size, y)

    @classmethod
    def local(cls, flow: Flow, degree: int, resolution: float = 1, corner_layers: int = 0) -> Basis:
        """C1 splines on cells refined where curvature, gaps and corners suggest."""
        return cls._create("rf_basis_create_local", flow, degree, resolution, corner_layers)

    @property
    def size(self) -> int:
        return int(call("rf_basis_size", self))

    @property
    def constant_count(self) -> int:
        """How many of the unknowns, the last ones, are constants of psi."""
        return int(call("rf_basis_constant_count", self))

    @property
    def degree(self) -> int:
        return int(call("rf_basis_degree", self))

    @property
    def cells(self) -> Array:
        """The corners of the cells that touch the fluid, with the shape (n, 4, 2)."""
        corners = np.empty((2, call("rf_basis_cell_count", self), 4))
        call("rf_basis_cells", self, *corners)
        return np.moveaxis(corners, 0, -1)

    def __repr__(self) -> str:
        return f"<Basis of degree {self.degree}, {self.size} unknowns>"
