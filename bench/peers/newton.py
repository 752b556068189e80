"""Newton's method with reused factorisations, started from a low-order solution."""

import math
from collections.abc import Callable
from typing import Protocol, Self, TypeVar

from .cases import Case
from .setting import Setting

_MAX_STEPS = 20
# A stale factorisation is kept for as long as it shrinks each step by this factor.
_SLOWEST_CONTRACTION = 0.35
_START_TOLERANCE = 2e-2


class Flow(Protocol):
    """A discrete flow of one degree, which satisfies its boundary conditions from the start."""

    def start_from(self, coarse: Self) -> None: ...

    def factorise(self, picard: bool) -> None:
        """Assemble and factorise the Jacobian, or for `picard` the operator with frozen wind."""

    def step(self) -> float:
        """Correct the state by the last factorisation; return the largest change of velocity."""


FlowT = TypeVar("FlowT", bound=Flow)


def _fresh_step(flow: Flow, picard: bool = False) -> float:
    flow.factorise(picard)
    return flow.step()


def _iterate(flow: Flow, tolerance: float) -> None:
    previous = _fresh_step(flow)
    for _ in range(_MAX_STEPS):
        change = flow.step()
        contraction = change / previous
        if change * min(1.0, contraction) < tolerance:
            return
        if not math.isfinite(change):
            break
        if contraction > _SLOWEST_CONTRACTION:
            change = _fresh_step(flow)
        previous = change
    raise RuntimeError("Newton's method did not converge")


def solve_flow(
    make_flow: Callable[[int], FlowT], case: Case, setting: Setting, target: float
) -> FlowT:
    """Solve until the iteration's error in a force is safely below `target`."""
    flow = make_flow(setting.degree)
    if not case.inertia:
        _fresh_step(flow)
        return flow
    start = make_flow(setting.start_degree)
    for _ in range(case.picard_steps):
        _fresh_step(start, picard=True)
    _iterate(start, _START_TOLERANCE * case.speed)
    flow.start_from(start)
    _iterate(flow, target * case.speed)
    return flow
