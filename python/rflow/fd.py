"""What a solution by finite differences tells besides its fields."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ._arrays import Array
from ._library import call


class Grid(NamedTuple):
    """The nodes in the region, row by row from below, with the scalar or psi at each.

    `residuals` has the relative residual after each sweep or multigrid cycle.
    """

    spacing: float
    x: Array
    y: Array
    values: Array
    residuals: Array


class _Solved(Protocol):
    @property
    def coefficients(self) -> Array: ...


def grid_of(solution: _Solved) -> Grid:
    spacing = call("rf_solution_fd_spacing", solution)
    values = solution.coefficients
    x, y = np.empty((2, values.size))
    call("rf_solution_fd_nodes", solution, x, y)
    residuals = np.empty(call("rf_solution_fd_residuals", solution, 0, None))
    call("rf_solution_fd_residuals", solution, residuals.size, residuals)
    return Grid(spacing, x, y, values, residuals)
