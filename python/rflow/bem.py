"""Boundary elements beyond `solve(method="bem")`: Kohr's method, the dense system, a comparison."""

from __future__ import annotations

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Pair, doubles, pair, plain, together
from ._library import Pointer, call, context
from ._problem import reading
from ._storage import Recipe
from .errors import ArgumentError, ArgumentTypeError, ToleranceError, UnsupportedError
from .flow import Flow, Solution
from .geometry import Piece
from .solver import Solver

__all__ = [
    "Comparison",
    "compare",
    "dense_system",
    "drag_coefficient",
    "solve_constant_elements",
    "strip_green",
    "with_coefficients",
]


class Comparison(NamedTuple):
    """One flow by both engines. `difference` is measured as the goal measures errors."""

    difference: float
    spline: Solution
    bem: Solution


def compare(flow: Flow, tol: float = 1e-6, **settings: Any) -> Comparison:
    """Solves a Stokes flow by splines and by boundary elements, with the settings of `Solver`.

    If either misses `tol`, the `ToleranceError` has the `Comparison` as its `outputs`.
    """
    solver = Solver(**settings)

    def wrap(difference: float, *pointers: Pointer) -> Comparison:
        solutions = []
        for method, pointer in zip(("spline", "bem"), pointers, strict=True):
            again = dataclasses.replace(solver._repeatable(), method=method)
            recipe = Recipe("Solver._best_of", "Solver.solve", again, statement, tol)
            solutions.append(Solution(pointer, statement, recipe))
        return Comparison(difference, *solutions)

    with reading(flow) as (problem, statement):
        try:
            return wrap(*solver._call("rf_solver_compare", tol, problem, tol))
        except ToleranceError as error:
            outputs: Any = error.outputs
            error.outputs = both = wrap(*outputs)
            error.solution = min(both.spline, both.bem, key=lambda one: one.error_estimate)
            raise


def solve_constant_elements(
    flow: Flow, elements: int = 60, closure: str = "no-slip", **settings: Any
) -> Solution:
    """Kohr's formulation in an infinite channel, on so many constant elements for each obstacle.

    There is no error estimate. `closure="published"` sets the walls' vorticity as the paper does,
    which lets the fluid slip and gives another flow. The settings are those of `Solver`.
    """
    solver = Solver(**settings)
    with reading(flow) as (problem, statement):
        recipe = Recipe("bem._constant", statement, elements, closure, solver._repeatable())
        function = "rf_solver_solve_constant_elements"
        return solver._run(Solution, function, 0, statement, recipe, problem, elements, closure)


def _constant(flow: Flow, elements: int, closure: str, solver: Solver) -> Solution:
    return solve_constant_elements(flow, elements, closure, **solver._given())


def _require_elements(solution: Solution) -> None:
    if not isinstance(solution, Solution):
        raise ArgumentTypeError(f"solution is {solution!r}; it must be a Solution")
    if solution.method != "bem":
        raise UnsupportedError(f'the solution is by {solution.method}; solve with method="bem"')


def dense_system(solution: Solution) -> tuple[Array, Array]:
    """The matrix and right side that the coefficients of a solution on elements satisfy."""
    _require_elements(solution)
    matrix, right_side = np.empty((solution.unknowns,) * 2), np.empty(solution.unknowns)
    call("rf_solution_bem_system", solution, matrix, right_side)
    return matrix, right_side


def with_coefficients(solution: Solution, coefficients: ArrayLike) -> Solution:
    """The flow that other coefficients give on the same elements. It has no error estimate."""
    _require_elements(solution)
    values = doubles("coefficients", coefficients).copy()
    if values.shape != (solution.unknowns,):
        raise ArgumentError(
            f"coefficients has the shape {values.shape}; it must be ({solution.unknowns},)"
        )
    recipe = Recipe("bem.with_coefficients", solution, values)
    pointer = call("rf_solution_bem_with_coefficients", solution, values)
    return Solution(pointer, solution._statement, recipe)


def strip_green(x: ArrayLike, y: ArrayLike, source: Pair, width: float = 1) -> tuple[Any, Any]:
    """Kohr's F (harmonic) and G (biharmonic) in the strip 0 <= y <= width; NaN outside."""
    x, y = together(x=x, y=y)
    laplace, biharmonic = np.empty(x.shape), np.empty(x.shape)
    xi, eta = pair("source", source)
    call("rf_strip_green", context, width, xi, eta, x.size, x, y, laplace, biharmonic)
    return plain(laplace), plain(biharmonic)


def drag_coefficient(solution: Solution, piece: Piece, radius: float) -> float:
    """Kohr's: the drag over density radius^2 U^2 l^4 / 2, in the Poiseuille flow U y (l - y)."""
    if not isinstance(solution, Solution):
        raise ArgumentTypeError(f"solution is {solution!r}; it must be a Solution")
    return float(call("rf_solution_strip_drag_coefficient", solution, piece, radius))
