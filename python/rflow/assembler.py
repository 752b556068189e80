"""The discrete equations, for a solver of your own, and integrals over a region."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _callbacks
from ._arrays import Array, ScalarFunction, doubles
from ._errors import ArgumentError
from ._library import call, required
from ._storage import Recipe
from .basis import Basis
from .flow import Solution
from .geometry import Shape

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Assembler:
    """The equations R(c) = 0 on a basis. Matrices need SciPy.

    Splines that barely touch the fluid make the matrices nearly singular: scale them by their
    diagonal, and solve directly. `quadrature_tol` 0 picks an accuracy that suits the degree.
    """

    def __init__(self, basis: Basis, quadrature_tol: float = 0) -> None:
        self._pointer = call("rf_assembler_create", required("basis", basis), quadrature_tol)
        self._basis = basis
        self._recipe = Recipe("Assembler", basis._recipe, quadrature_tol)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe.__reduce__()

    @property
    def basis(self) -> Basis:
        return self._basis

    @property
    def size(self) -> int:
        return int(call("rf_assembler_size", self))

    @property
    def length_unit(self) -> float:
        """A constant of psi is its coefficient times this length."""
        return float(call("rf_assembler_length_unit", self))

    @functools.cached_property
    def _pattern(self) -> tuple[NDArray[np.uintp], NDArray[np.uintp]]:
        columns = np.empty(call("rf_assembler_nonzero_count", self), np.uintp)
        row_starts = np.empty(self.size + 1, np.uintp)
        call("rf_assembler_pattern", self, row_starts, columns)
        return columns, row_starts

    def _sparse(self, values: Array) -> csr_array[np.float64]:
        from scipy.sparse import csr_array

        index = np.int32 if values.size < 2**31 else np.int64
        columns, row_starts = (part.astype(index) for part in self._pattern)
        return csr_array((values, columns, row_starts), shape=(self.size, self.size))

    def _checked(self, coefficients: ArrayLike) -> Array:
        array = doubles("coefficients", coefficients)
        if array.shape != (self.size,):
            raise ArgumentError(
                f"coefficients has the shape {array.shape}; pass {self.size} values"
            )
        return array

    def system(self) -> tuple[csr_array[np.float64], Array]:
        """A and b of the linear part A c = b, which for Navier-Stokes flow is Stokes flow."""
        values, right_side = np.empty(self._pattern[0].size), np.empty(self.size)
        call("rf_assembler_matrix", self, values, right_side)
        return self._sparse(values), right_side

    def matrix(self) -> csr_array[np.float64]:
        """The A of `system`."""
        return self.system()[0]

    def residual(self, coefficients: ArrayLike) -> Array:
        """R(c)."""
        residual = np.empty(self.size)
        call("rf_assembler_residual", self, self._checked(coefficients), residual)
        return residual

    def jacobian(self, coefficients: ArrayLike) -> csr_array[np.float64]:
        """dR/dc."""
        values = np.empty(self._pattern[0].size)
        call("rf_assembler_jacobian", self, self._checked(coefficients), values)
        return self._sparse(values)

    def solution(self, coefficients: ArrayLike) -> Solution:
        """Fields and forces for coefficients from your own solver, with no error estimate."""
        values = self._checked(coefficients).copy()
        recipe = Recipe("Assembler.solution", self._recipe, values)
        return Solution(call("rf_assembler_solution", self, values), self.basis._statement, recipe)

    def quadrature(self) -> tuple[Array, Array, Array]:
        """The x, y and weights of the rule over the fluid."""
        x, y, weights = np.empty((3, call("rf_assembler_point_count", self)))
        call("rf_assembler_points", self, x, y, weights)
        return x, y, weights

    def __repr__(self) -> str:
        return f"Assembler({self.basis!r})"


def integrate(region: Shape, function: ScalarFunction, tol: float = 1e-8) -> tuple[float, float]:
    """The integral of `function(x, y)` over a bounded region, and an estimate of its error."""
    callback = _callbacks.batch("rf_scalar_fn", "the integrand", function)
    integral, error = call("rf_integrate", required("region", region), callback, None, tol)
    return integral, error
