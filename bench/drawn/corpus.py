"""The problems by name, such as "slits-07". The name is the seed."""

from collections.abc import Callable
from math import pi

import numpy as np

from . import ducts, obstacles
from .dice import Dice
from .exact import Goursat, Kovasznay, Pole
from .problem import Placement, Problem
from .shapes import Shape

# How each family is drawn, and its highest Reynolds number, by the inflow's peak and a length of 1.
# That is lower where a jet forms, so that the steady flow is unique and fits the channel.
FAMILIES: dict[str, tuple[Callable[[Dice, int], Problem], float]] = {
    "hairpins": (ducts.hairpin, 50),
    "serpentines": (ducts.serpentine, 50),
    "baffles": (obstacles.baffles, 30),
    "slits": (obstacles.slits, 10),
    "junctions": (ducts.junction, 50),
    "plates": (obstacles.plates, 50),
    "c-shapes": (obstacles.c_shapes, 50),
    "openings": (ducts.odd_openings, 50),
    "packings": (obstacles.packing, 20),
}
PER_FAMILY = 20
NAMES = [f"{family}-{number:02}" for number in range(PER_FAMILY) for family in FAMILIES]

# Spread so that neither set falls in step with a family's variants.
WITH_INERTIA = {1, 6, 8, 11, 14}
WITH_CLOSED_FORM = {4, 9, 14, 19}


def family_of(name: str) -> str:
    return name.rpartition("-")[0]


def _placement(dice: Dice) -> Placement:
    if dice.chance(0.5):
        return Placement()
    scale, angle = dice.magnitude(1e-3, 100), dice.pick([0, pi / 2, *[dice.between(-pi, pi)] * 4])
    shift = scale * dice.point(-3 - 3j, 3 + 3j)
    return Placement(scale, angle, shift, dice.magnitude(0.01, 10), dice.magnitude(1e-3, 10))


def _pole(dice: Dice, at: complex, distance: float) -> Pole:
    """Its speeds are of order 1 at `distance`."""
    dipole, spin = 0.3 * distance * dice.direction(), distance * dice.between(-0.5, 0.5)
    return Pole(at, 0.3 * dice.direction(), dipole, spin)


def _goursat(dice: Dice, fluid: Shape, bodies: list[Shape]) -> Goursat:
    """Four poles near the fluid, and one in each body that is thick enough."""
    low, high = fluid.bounds()
    poles: list[Pole] = []
    while len(poles) < 4:
        at = dice.point(low - 1 - 1j, high + 1 + 1j)
        if 0.25 < -fluid.depth(at) < 0.8:
            poles.append(_pole(dice, at, 0.5))
    for body in bodies:
        middle = complex(np.mean(body.hull()))
        if body.depth(middle) > 0.07:
            poles.append(_pole(dice, middle, 0.1))
    return Goursat(tuple(poles))


def _impose_closed_form(dice: Dice, problem: Problem) -> None:
    problem.openings, problem.wall = [], None
    if problem.density:
        low, high = problem.fluid.bounds()
        problem.exact = Kovasznay(low, round(0.6 * abs(high - low), 2), dice.between(10, 50))
        problem.density = problem.exact.reynolds / problem.exact.spacing
    else:
        problem.exact = _goursat(dice, problem.fluid, problem.bodies)


def problem_named(name: str) -> Problem:
    dice, number = Dice(name), int(name.rpartition("-")[2])
    draw, highest_reynolds = FAMILIES[family_of(name)]
    problem = draw(dice, number)
    problem.placement = _placement(dice)
    if number in WITH_INERTIA:
        problem.density = dice.between(1, highest_reynolds)
    if number in WITH_CLOSED_FORM:
        _impose_closed_form(dice, problem)
    return problem
