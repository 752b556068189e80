"""Solves with settings that can be kept."""

from __future__ import annotations

import dataclasses
from typing import Any

from . import _storage
from ._settings import Settings
from ._storage import Recipe
from .assembler import Assembler
from .errors import ArgumentTypeError, ToleranceError
from .flow import Flow, Solution


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Solver(Settings):
    """Settings that serve any number of solves, on any thread.

    goal: what the tolerance applies to: "forces", "field", "ports", a `Goal`, or a list of those.
        By default it is the forces where there are bodies, else the field; and the ports.
    method: "spline", "bem", "galerkin" or "fd". By default the library chooses.
    threads: by default the number given to `set_threads`.
    max_unknowns, max_memory (bytes), max_seconds: budgets; past one, `ToleranceError` is raised.
        The first, coarsest solve is always made.
    timeout: seconds after which even that is stopped, with `TimedOutError`. If there is a solution
        by then, it comes with a `ToleranceError`.
    start: a nearby solution, on a similar geometry, for Newton's method to start from.
    progress: True for a bar on standard error, or a function that takes a `Progress` at each step
        and about 20 times a second. It stops the solve by raising an exception, which reaches the
        caller.
    galerkin_cutoff, galerkin_terms: M and (m_1, m_2) of the method "galerkin".
    fd_stencil: "nine-point" (the default), "five-point" or "eight-mean", for the method "fd".
    fd_spacing: solves on this one grid, whatever its error.
    fd_relaxation, fd_max_sweeps: sweeps in place of multigrid; a factor of 1 is Gauss-Seidel.
    """

    start: Solution | None = None

    @staticmethod
    def _restore(settings: dict[str, Any]) -> Solver:
        return Solver(**settings)

    @staticmethod
    def _best_of(name: str, *arguments: Any) -> Any:
        try:
            return _storage.construct(name, *arguments)
        except ToleranceError as error:
            return error.solution

    def solve(self, flow: Flow, tol: float = 1e-6) -> Solution:
        """Picks a basis, and refines it until the error estimate is within `tol`."""
        return self._solve(Solution, flow, tol)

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
        return self._run(Solution, f"rf_solver_{verb}", 0, statement, recipe, assembler, *rest)
