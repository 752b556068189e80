"""What a flow states, and the library's handle of it."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import _storage
from ._errors import ArgumentTypeError
from ._library import Pointer, call
from .conditions import Condition, Setting
from .geometry import Piece


class Statement(NamedTuple):
    """A flow at one moment. What is made from a flow keeps this, and so its callbacks, alive."""

    arguments: dict[str, Any]
    settings: tuple[Setting, ...]
    conditions: tuple[tuple[Piece, Condition], ...] = ()

    def build(self) -> Pointer:
        given = self.arguments
        problem: Pointer = call("rf_problem_create", given["fluid"], given["equation"])
        call("rf_problem_set_viscosity", problem, given["viscosity"])
        call("rf_problem_set_density", problem, given["density"])
        for spike in given.get("spikes", ()):
            call("rf_problem_add_spike", problem, *spike)
        for setting in self.settings:
            call(setting._setter, problem, *setting._arguments)
        for piece, condition in self.conditions:
            call(condition._setter, problem, piece, *condition._arguments)
        return problem

    def __reduce__(self) -> tuple[Any, ...]:
        """It is unpickled as a Flow."""
        return _storage.stored("Flow._restore", self.arguments, self.conditions)


class Problem:
    """The part of a `Flow` that bases and solves read."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        self._problem = statement.build()
        self._lock = threading.Lock()
        self._readers: list[None] = []

    def _set(self, piece: Piece, condition: Condition) -> None:
        with self._lock:
            if self._readers:  # the library must not see a problem change under a solve
                self._problem = self._statement.build()
            call(condition._setter, self._problem, piece, *condition._arguments)
            conditions = (*self._statement.conditions, (piece, condition))
            self._statement = self._statement._replace(conditions=conditions)


@contextlib.contextmanager
def reading(flow: Problem) -> Iterator[tuple[Pointer, Statement]]:
    """The flow's problem, which no `set` will touch until the block ends."""
    if not isinstance(flow, Problem):
        raise ArgumentTypeError(f"flow is {flow!r}; it must be a Flow")
    with flow._lock:
        flow._readers.append(None)
        snapshot = flow._problem, flow._statement
    try:
        yield snapshot
    finally:
        flow._readers.pop()
