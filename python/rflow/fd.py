"""What a solution by finite differences tells besides its fields."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._arrays import Array
from ._library import Pointer, call


class Grid(NamedTuple):
    """The nodes in the region, row by row from below, with the scalar or psi at each.

    `residuals` has the relative residual after each sweep or multigrid cycle.
    """

    spacing: float
    x: Array
    y: Array
    values: Array
    residuals: Array


def grid_of(solution: Pointer, values: Array) -> Grid:
    spacing = call("rf_solution_fd_spacing", solution)
    x, y = np.empty((2, values.size))
    call("rf_solution_fd_nodes", solution, x, y)
    residuals = np.empty(call("rf_solution_fd_residuals", solution, 0, None))
    call("rf_solution_fd_residuals", solution, residuals.size, residuals)
    return Grid(spacing, x, y, values, residuals)
