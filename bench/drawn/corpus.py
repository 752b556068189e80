"""The problems by name, such as "slits-07". The name is the seed."""

from collections.abc import Callable, Collection
from math import pi
from typing import NamedTuple

import numpy as np

from . import devices, ducts, obstacles, slipping
from .dice import Dice
from .exact import Goursat, Kovasznay, Pole
from .problem import Placement, Problem
from .shapes import Shape


class Family(NamedTuple):
    """`reynolds` is the range for the problems with inertia, by a speed and a length of 1. It is
    lower where a jet forms, so that the steady flow is unique and fits the channel."""

    draw: Callable[[Dice, int], Problem]
    reynolds: tuple[float, float]
    size: int = 20
    # Spread so that neither set falls in step with a family's variants.
    with_inertia: Collection[int] = (1, 6, 8, 11, 14)
    with_closed_form: Collection[int] = (4, 9, 14, 19)


# A closed form would replace the very conditions that these are for.
DEVICES = {
    "networks": Family(devices.network, (10, 40), 8, (5, 6), ()),
    "fast-networks": Family(devices.fast_network, (100, 300), 7, range(7), ()),
    "curved-ports": Family(devices.curved_ports, (5, 30), 6, (2, 4), ()),
    # The jet from a hole at a given pressure has no steady continuation beyond about 24.
    "reservoirs": Family(devices.reservoir, (5, 15), 8, (1, 3), ()),
    "shallows": Family(devices.shallow, (20, 60), 7, (1, 3), ()),
    "porous": Family(devices.porous, (5, 30), 5, (3,), ()),
    "hydrostatic": Family(devices.hydrostatic, (5, 20), 5, (2,), ()),
    "slips": Family(slipping.slips, (5, 30), 9, (1, 5), ()),
    "halves": Family(slipping.half_model, (10, 40), 5, (1, 3), ()),
}
FAMILIES = {
    "hairpins": Family(ducts.hairpin, (1, 50)),
    "serpentines": Family(ducts.serpentine, (1, 50)),
    "baffles": Family(obstacles.baffles, (1, 30)),
    "slits": Family(obstacles.slits, (1, 10)),
    "junctions": Family(ducts.junction, (1, 50)),
    "plates": Family(obstacles.plates, (1, 50)),
    "c-shapes": Family(obstacles.c_shapes, (1, 50)),
    "openings": Family(ducts.odd_openings, (1, 50)),
    "packings": Family(obstacles.packing, (1, 20)),
    **DEVICES,
}
NAMES = [
    f"{name}-{number:02}"
    for number in range(max(family.size for family in FAMILIES.values()))
    for name, family in FAMILIES.items()
    if number < family.size
]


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
    family = FAMILIES[family_of(name)]
    problem = family.draw(dice, number)
    problem.placement = _placement(dice)
    if number in family.with_inertia:
        problem.density = dice.between(*family.reynolds)
    if number in family.with_closed_form:
        _impose_closed_form(dice, problem)
    return problem
