"""The settings of a solve."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

from . import _storage
from ._arrays import numbers
from ._callbacks import Callback
from ._library import Pointer, call, context
from ._storage import Recipe
from ._types import number
from .assembler import Assembler
from .errors import ArgumentTypeError, ToleranceError
from .execution import using_threads
from .flow import Flow, Statement, reading
from .progress import Progress, ProgressBar
from .solution import Solution


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Solver:
    """Settings that serve any number of solves, on any thread.

    goal: what the tolerance applies to, "forces" or "field". By default it is the forces where
        there are bodies.
    method: "spline", "bem", "galerkin" or "fd". By default the library chooses.
    threads: by default the number given to `set_threads`.
    max_unknowns, max_memory (bytes), max_seconds: budgets; past one, `ToleranceError` is raised.
    start: a nearby solution, on a similar geometry, for Newton's method to start from.
    progress: True for a bar on standard error, or a function that takes a `Progress` at each step.
        It stops the solve by raising an exception, which reaches the caller.
    galerkin_cutoff, galerkin_terms: M and (m_1, m_2) of the method "galerkin".
    fd_stencil: "nine-point" (the default), "five-point" or "eight-mean", for the method "fd".
    fd_spacing: solves on this one grid, whatever its error.
    fd_relaxation, fd_max_sweeps: sweeps in place of multigrid; a factor of 1 is Gauss-Seidel.
    """

    goal: str | None = None
    method: str | None = None
    threads: int | None = None
    max_unknowns: int | None = None
    max_memory: int | None = None
    max_seconds: float | None = None
    start: Solution | None = None
    progress: bool | Callable[[Progress], object] | None = None
    galerkin_cutoff: float | None = None
    galerkin_terms: tuple[int, int] | None = None
    fd_stencil: str | None = None
    fd_spacing: float | None = None
    fd_relaxation: float | None = None
    fd_max_sweeps: int | None = None

    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @staticmethod
    def _restore(settings: dict[str, Any]) -> Solver:
        return Solver(**settings)

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.stored("Solver._restore", self._given())

    def __repr__(self) -> str:
        return f"Solver({', '.join(f'{k}={v!r}' for k, v in self._given().items())})"

    def _build(self) -> Pointer:
        solver: Pointer = call("rf_solver_create", context)
        for name, value in self._given().items():
            if name == "galerkin_terms":
                call("rf_solver_set_galerkin_terms", solver, *numbers(name, value, 2))
            elif name not in ("threads", "progress"):
                call(f"rf_solver_set_{name}", solver, value)
        return solver

    def _call(self, function: str, tol: float, *arguments: Any) -> Any:
        bar = ProgressBar(number("tol", tol)) if self.progress is True else None
        report = bar or self.progress

        def step(*state: Any) -> None:
            """Even with nothing to report, running Python here is what lets Ctrl-C in."""
            if callable(report):
                report(Progress(*state))

        solver, callback = self._build(), Callback("rf_progress_fn", step)
        call("rf_solver_set_progress", solver, callback, None, None)
        try:
            with using_threads(self.threads):
                result = call(function, solver, *arguments)
            if bar and isinstance(result, Pointer):
                bar.finish(
                    call("rf_solution_unknowns", result), call("rf_solution_error_estimate", result)
                )
            return result
        finally:
            if bar:
                bar.close()

    def _repeatable(self) -> Solver:
        """Without the settings that belong to one occasion."""
        return dataclasses.replace(self, threads=None, start=None, progress=None)

    def _run(
        self, function: str, tol: float, statement: Statement, recipe: Recipe, *arguments: Any
    ) -> Solution:
        try:
            return Solution(self._call(function, tol, *arguments), statement, recipe)
        except ToleranceError as error:
            pointer, error.outputs = error.outputs, None
            if isinstance(pointer, Pointer) and pointer:
                again = Recipe("Solver._best_of", recipe.name, *recipe.arguments)
                error.solution = Solution(pointer, statement, again)
            raise

    @staticmethod
    def _best_of(name: str, *arguments: Any) -> Any:
        try:
            return _storage.construct(name, *arguments)
        except ToleranceError as error:
            return error.solution

    def solve(self, flow: Flow, tol: float = 1e-6) -> Solution:
        """Picks a basis, and refines it until the error estimate is within `tol`."""
        with reading(flow) as (problem, statement):
            recipe = Recipe("Solver.solve", self._repeatable(), statement, tol)
            return self._run("rf_solver_solve", tol, statement, recipe, problem, tol)

    def solve_assembled(self, assembler: Assembler, tol: float = 0) -> Solution:
        """Solves on the assembler's basis, with no error estimate.

        Newton's method stops at a relative step of `tol`; 0 goes on to rounding.
        """
        return self._run_assembled("solve_assembled", assembler, tol)

    def superpose(self, assembler: Assembler) -> Solution:
        """Solves a linear flow as psi_0 + sum alpha_i psi_i; `Solution.component` reads them."""
        return self._run_assembled("superpose", assembler)

    def _run_assembled(self, verb: str, assembler: Assembler, *rest: float) -> Solution:
        if not isinstance(assembler, Assembler):
            raise ArgumentTypeError(f"assembler is {assembler!r}; it must be an Assembler")
        recipe = Recipe(f"Solver.{verb}", self._repeatable(), assembler._recipe, *rest)
        statement = assembler.basis._statement
        return self._run(f"rf_solver_{verb}", 0, statement, recipe, assembler, *rest)
