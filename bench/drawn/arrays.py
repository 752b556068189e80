"""Irregular arrays in a closed channel: forces by splines against those by boundary elements."""

from collections.abc import Sequence
from functools import reduce
from math import dist, hypot, inf, nan
from operator import sub
from typing import Any

from .dice import Dice
from .obstacles import scattered
from .placed import Placed
from .problem import Parabola, Problem
from .shapes import LEFT, RIGHT, Shape, rectangle
from .trials import Verdict, attempt
from .truth import Fact

NAMES = [f"arrays-{number:02}" for number in range(18)]
TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6]
REFERENCE_TOLERANCE = 2e-8
MIXTURES = [["disc"], ["disc", "ellipse"], ["disc", "disc", "ellipse", "polygon"]]


def array_named(name: str) -> Problem:
    dice, mixture = Dice(name), MIXTURES[int(name.rpartition("-")[2]) % len(MIXTURES)]
    corner, bodies = scattered(dice, [dice.pick(mixture) for _ in range(dice.pick(range(9, 22)))])
    box = rectangle(0, 0, corner.real, corner.imag)
    fluid: Shape = reduce(sub, bodies, box)
    return Problem(fluid, [(box.edge(LEFT), Parabola()), (box.edge(RIGHT), Parabola(-1))], bodies)


def judge(name: str, tolerances: Sequence[float], **settings: Any) -> list[Verdict]:
    """A verdict on each body at each tolerance, relative to the largest force."""
    placed = Placed(array_named(name))
    bodies = [f"body{k}" for k in range(len(placed.problem.bodies))]
    goals = [placed.goal(Fact("force", body)) for body in bodies]
    reference = attempt(placed.flow.solve, REFERENCE_TOLERANCE, goal="forces", method="bem")
    if reference.failure:
        missing = REFERENCE_TOLERANCE, inf, nan, nan
        return [Verdict(name, "reference", "every body", *missing, *reference.cost)]
    forces = [reference.solution.value(goal) for goal in goals]
    largest, verdicts = max(hypot(*force) for force in forces), []
    for tolerance in tolerances:
        outcome = attempt(placed.flow.solve, tolerance, goal="forces", **settings)
        found, allowed = outcome.solution, tolerance * largest
        for body, goal, force in zip(bodies, goals, forces, strict=True):
            error = dist(found.value(goal), force) / allowed if found else inf
            estimate = found.error(goal) / allowed if found else nan
            sizes = error, estimate, REFERENCE_TOLERANCE / tolerance
            kind = f"force at {tolerance:.0e}"
            verdicts.append(Verdict(name, kind, body, tolerance, *sizes, *outcome.cost))
    return verdicts
