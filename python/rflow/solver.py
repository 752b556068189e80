"""The settings of a solve."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import _storage
from ._callbacks import Callback
from ._library import Pointer, call, context, required
from .errors import ArgumentTypeError, ToleranceError
from .execution import using_threads
from .flow import Flow, Statement
from .progress import Progress, ProgressBar
from .solution import Origin, Solution

if TYPE_CHECKING:
    from .assembler import Assembler

_PASSED_ON = "goal", "method", "max_unknowns", "max_memory", "max_seconds", "start"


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
    """

    goal: str | None = None
    method: str | None = None
    threads: int | None = None
    max_unknowns: int | None = None
    max_memory: int | None = None
    max_seconds: float | None = None
    start: Solution | None = None
    progress: bool | Callable[[Progress], object] | None = None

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
            if name in _PASSED_ON:
                call(f"rf_solver_set_{name}", solver, value)
        return solver

    def _run(self, function: str, origin: Origin, *arguments: Any) -> Solution:
        bar = ProgressBar(origin.tolerance or 0) if self.progress is True else None
        report = bar or self.progress

        def step(*state: Any) -> None:
            """Even with nothing to report, running Python here is what lets Ctrl-C in."""
            if callable(report):
                report(Progress(*state))

        solver, callback = self._build(), Callback("rf_progress_fn", step)
        call("rf_solver_set_progress", solver, callback, None, None)
        try:
            with using_threads(self.threads):
                solution = Solution(call(function, solver, *arguments), origin)
            if bar:
                bar.finish(solution.unknowns, solution.error_estimate)
            return solution
        except ToleranceError as error:
            if isinstance(error.outputs, Pointer) and error.outputs:
                error.solution = Solution(error.outputs, origin)
            error.outputs = None
            raise
        finally:
            if bar:
                bar.close()

    def _origin(self, statement: Statement, tolerance: float | None = None) -> Origin:
        passing = "threads", "start", "progress", "max_seconds"
        settings = {name: value for name, value in self._given().items() if name not in passing}
        return Origin(statement, tolerance, settings)

    def solve(self, flow: Flow, tol: float = 1e-6) -> Solution:
        """Picks a basis, and refines it until the error estimate is within `tol`."""
        if not isinstance(flow, Flow):
            raise ArgumentTypeError(f"flow is {flow!r}; it must be a Flow")
        with flow._reading() as (problem, statement):
            return self._run("rf_solver_solve", self._origin(statement, tol), problem, tol)

    def solve_assembled(self, assembler: Assembler, tol: float = 0) -> Solution:
        """Solves on the assembler's basis, with no error estimate.

        Newton's method stops at a relative step of `tol`; 0 goes on to rounding.
        """
        origin = self._origin(required("assembler", assembler).basis._statement)
        return self._run("rf_solver_solve_assembled", origin, assembler, tol)

    def superpose(self, assembler: Assembler) -> Solution:
        """Solves a linear flow as psi_0 + sum alpha_i psi_i; `Solution.component` reads them."""
        origin = self._origin(required("assembler", assembler).basis._statement)
        return self._run("rf_solver_superpose", origin, assembler)
