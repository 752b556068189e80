"""The settings of a solve."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from . import _storage
from ._arrays import Array, numbers
from ._callbacks import Callback
from ._errors import ArgumentTypeError, UnmetError
from ._library import Pointer, call, context
from ._problem import Problem, Statement, reading
from ._result import Result
from ._storage import Recipe
from ._types import number
from .execution import using_threads
from .geometry import Piece
from .goals import Goal, listed
from .progress import Progress, ProgressBar

_R = TypeVar("_R", bound=Result)
_S = TypeVar("_S", bound="Settings")


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """The part of a `Solver` that `Flow.solve` needs too. `Solver` describes the members."""

    goal: str | Goal | Sequence[str | Goal] | None = None
    method: str | None = None
    threads: int | None = None
    max_unknowns: int | None = None
    max_memory: int | None = None
    max_seconds: float | None = None
    timeout: float | None = None
    start: Result | None = None
    progress: bool | Callable[[Progress], object] | None = None
    galerkin_cutoff: float | None = None
    galerkin_terms: tuple[int, int] | None = None
    fd_stencil: str | None = None
    fd_spacing: float | None = None
    fd_relaxation: float | None = None
    fd_max_sweeps: int | None = None

    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.stored("Solver._restore", self._given())

    def __repr__(self) -> str:
        return f"Solver({', '.join(f'{k}={v!r}' for k, v in self._given().items())})"

    def _build(self) -> Pointer:
        solver: Pointer = call("rf_solver_create", context)
        for name, value in self._given().items():
            if name == "galerkin_terms":
                call("rf_solver_set_galerkin_terms", solver, *numbers(name, value, 2))
            elif name == "goal":
                for goal in listed(value):
                    single = isinstance(goal, Goal)
                    call(
                        "rf_solver_add_functional" if single else "rf_solver_add_goal", solver, goal
                    )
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

    def _repeatable(self: _S) -> _S:
        """Without the settings that belong to one occasion."""
        goal = tuple(self.goal) if isinstance(self.goal, list) else self.goal
        return dataclasses.replace(
            self, goal=goal, threads=None, timeout=None, start=None, progress=None
        )

    def _run(
        self,
        kind: type[_R],
        function: str,
        tol: float,
        statement: Statement,
        recipe: Recipe,
        *arguments: Any,
    ) -> _R:
        try:
            return kind(self._call(function, tol, *arguments), statement, recipe)
        except UnmetError as error:
            pointer, error.outputs = error.outputs, None
            if isinstance(pointer, Pointer) and pointer:
                again = Recipe("Solver._best_of", recipe.name, *recipe.arguments)
                error.solution = kind(pointer, statement, again)
            raise

    def _solve(self, kind: type[_R], flow: Problem, tol: float) -> _R:
        with reading(flow) as (problem, statement):
            recipe = Recipe("Solver.solve", self._repeatable(), statement, tol)
            return self._run(kind, "rf_solver_solve", tol, statement, recipe, problem, tol)

    def _conductance(self, flow: Problem, ports: Iterable[Piece], tol: float) -> Array:
        if not isinstance(ports, Iterable):
            raise ArgumentTypeError(f"ports is {ports!r}; pass a list of pieces")
        pieces = list(ports)
        matrix = np.empty((len(pieces), len(pieces)))
        with reading(flow) as (problem, _):
            self._call("rf_solver_conductance", tol, problem, len(pieces), pieces, tol, matrix)
        return matrix
