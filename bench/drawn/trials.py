"""The solves that each problem is put to, and how their answers are judged."""

import time
from collections.abc import Callable, Sequence
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

import rflow as rf

from .corpus import problem_named
from .dice import Dice
from .placed import Placed
from .truth import Fact, Truth, fingerprint

TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
# A value is judged only if its truth is this much surer than the error that is allowed.
TRUTH_MARGIN = 5
# A flux need not be found more closely than if it were this share of the largest.
LEAST_FLUX = 1e-4


class Trial(NamedTuple):
    """One solve. `scales` are what the facts' errors are relative to."""

    named: bool
    facts: list[Fact]
    scales: list[float]
    tolerance: float

    def judges(self, index: int) -> bool:
        return TRUTH_MARGIN * self.facts[index].uncertainty < self.tolerance * self.scales[index]

    @property
    def judged(self) -> list[int]:
        return [index for index in range(len(self.facts)) if self.judges(index)]


class Verdict(NamedTuple):
    """On one value. `error`, `estimate` and `uncertainty` are in units of the error allowed."""

    problem: str
    kind: str
    where: str
    tolerance: float
    error: float
    estimate: float
    uncertainty: float
    seconds: float
    unknowns: int
    failure: str

    @property
    def met(self) -> bool:
        return self.error <= 1 and not self.failure


class Attempt(NamedTuple):
    """An unmet tolerance leaves both a failure and a solution."""

    solution: Any
    seconds: float
    failure: str

    @property
    def cost(self) -> tuple[float, int, str]:
        return self.seconds, self.solution.unknowns if self.solution else 0, self.failure


def attempt(solve: Callable[..., Any], tolerance: float, **settings: Any) -> Attempt:
    started = time.perf_counter()
    try:
        solution, failure = solve(tolerance, **settings), ""
    except rf.Error as error:
        solution, failure = getattr(error, "solution", None), f"{type(error).__name__}: {error}"
    return Attempt(solution, time.perf_counter() - started, failure)


def _default_scale(fact: Fact, covered: list[Fact]) -> float:
    largest = max(abs(other.value) for other in covered if other.kind == fact.kind)
    return max(abs(fact.value), LEAST_FLUX * largest) if fact.kind == "flux" else largest


def _named_groups(dice: Dice, facts: list[Fact], covered: list[Fact]) -> list[list[Fact]]:
    """What the default leaves out, and the force on the body whose torque is known."""
    turned = {fact.piece for fact in facts if fact.kind == "torque"}
    left = dice.shuffled([fact for fact in facts if fact not in covered or fact.piece in turned])
    groups = []
    while left:
        size = dice.pick([1, 1, 1, 2, 3])
        groups.append(left[:size])
        left = left[size:]
    return groups


def trials_of(
    name: str, truth: Truth, tolerances: Sequence[float] = TOLERANCES, every: bool = False
) -> list[Trial]:
    """The default solve and the named ones, at `every` tolerance or at one that the truth can
    judge in full, picked by seed."""
    dice = Dice(f"trials of {name}")
    covered = [f for f in truth.facts if f.piece not in ("", "wall") and f.kind != "torque"]
    solves = [(False, covered, [_default_scale(fact, covered) for fact in covered])]
    for group in _named_groups(dice, truth.facts, covered):
        solves.append((True, group, [abs(fact.value) for fact in group]))
    trials = []
    for solve in solves:
        useful = [trial for tol in tolerances if (trial := Trial(*solve, tol)).judged]
        whole = [trial for trial in useful if len(trial.judged) == len(trial.facts)]
        trials += useful if every or not useful else [dice.pick(whole or useful)]
    return trials


def _verdicts(name: str, placed: Placed, trial: Trial, settings: dict[str, Any]) -> list[Verdict]:
    goals = [placed.goal(fact) for fact in trial.facts]
    settings = settings | ({"goal": goals} if trial.named else {})
    outcome, verdicts = attempt(placed.flow.solve, trial.tolerance, **settings), []
    for index in trial.judged:
        fact, allowed = trial.facts[index], trial.tolerance * trial.scales[index]
        factor, error, estimate, ended = placed.problem.factor(fact.kind), inf, nan, outcome
        try:
            if outcome.solution:
                value = complex(*np.atleast_1d(outcome.solution.value(goals[index])))
                error = abs(value / factor - fact.value)
                estimate = outcome.solution.error(goals[index]) / abs(factor)
        except rf.Error as refusal:
            ended = outcome._replace(failure=outcome.failure or f"on reading: {refusal}")
        kind = fact.kind if trial.named else f"{fact.kind} (default)"
        where = fact.piece or ", ".join(f"({z.real:.4g}, {z.imag:.4g})" for z in fact.points)
        sizes = error / allowed, estimate / allowed, fact.uncertainty / allowed
        verdicts.append(Verdict(name, kind, where, trial.tolerance, *sizes, *ended.cost))
    return verdicts


def judge(name: str, truth: Truth, trials: list[Trial], **settings: Any) -> list[Verdict]:
    """`settings` go to each solve."""
    problem = problem_named(name)
    if fingerprint(problem) != truth.fingerprint:
        raise ValueError(f"{name} has changed since its truth was found; run drawn.make_truth")
    placed = Placed(problem)
    return [verdict for trial in trials for verdict in _verdicts(name, placed, trial, settings)]
