"""Families of things that stand in a straight channel."""

import cmath
from functools import reduce
from math import pi
from operator import sub

from .dice import Dice
from .ducts import through
from .problem import Problem
from .shapes import BOTTOM, LEFT, RIGHT, TOP, Ellipse, Shape, bar, disc, polygon, rectangle


def _channel(
    dice: Dice, far_corner: complex, bodies: list[Shape], fixtures: list[Shape]
) -> Problem:
    """Bodies are free; fixtures stand on the walls."""
    box = rectangle(0, 0, far_corner.real, far_corner.imag)
    fluid: Shape = reduce(sub, fixtures + bodies, box)
    openings = through(dice, box.edge(LEFT), box.edge(RIGHT))
    return Problem(fluid, openings, bodies, dice.pick(fixtures) if fixtures else None)


def baffles(dice: Dice, variant: int) -> Problem:
    count, pitch = dice.pick([1, 2, 3, 4]), dice.between(0.9, 1.3)
    thickness, lean = dice.thickness(1e-3, 0.15), dice.between(-0.6, 0.6) if variant % 2 else 0
    plates: list[Shape] = []
    for k in range(count):
        hanging = k % 2 == 1 and variant % 3 != 0
        foot = complex(1.3 + k * pitch, hanging)
        rise = complex(lean, -1 if hanging else 1)
        plates.append(bar(foot - 0.2 * rise, foot + dice.between(0.3, 0.7) * rise, thickness))
    return _channel(dice, complex(count * pitch + dice.between(2.5, 3.5), 1), [], plates)


def slits(dice: Dice, variant: int) -> Problem:
    """A wall across the channel with one slit, or with two and a free body between them."""
    width, x0 = dice.thickness(1e-3, 0.1), dice.between(1, 2)
    x1 = x0 + min(dice.magnitude(0.005, 0.5), 40 * width)
    low = dice.between(0.2, 0.4) if variant % 3 == 2 else dice.between(0.2, 0.7)
    high, bodies = low + width, list[Shape]()
    if variant % 3 == 2:
        second = dice.between(0.6, 0.7)
        bodies, high = [rectangle(x0, high, x1, second)], second + width * dice.between(1, 1.8)
    jaws: list[Shape] = [rectangle(x0, -1, x1, low), rectangle(x0, high, x1, 2)]
    return _channel(dice, complex(x1 + dice.between(1.5, 3), 1), bodies, jaws)


def plates(dice: Dice, variant: int) -> Problem:
    bodies: list[Shape] = []
    for k in range(1 + variant % 3):
        centre = complex(1.2 + 0.9 * k, dice.between(0.42, 0.58))
        angle = dice.pick([0, pi / 2]) if dice.chance(0.25) else dice.between(-pi / 2, pi / 2)
        half = cmath.rect(dice.between(0.12, 0.33), angle)
        bodies.append(bar(centre - half, centre + half, dice.thickness(1e-3, 0.03)))
    return _channel(dice, complex(0.9 * len(bodies) + dice.between(2, 3), 1), bodies, [])


def _c_shaped_duct(dice: Dice) -> Problem:
    """The flow goes round a ring, from one face of its gap to the other."""
    inner = dice.between(0.3, 1.2)
    outside, gap = disc(0, inner + 1), bar(0, inner + 2, dice.thickness(2e-3, 0.4))
    openings = through(dice, gap.edge(TOP), gap.edge(BOTTOM))
    return Problem(outside - disc(0, inner) - gap, openings, wall=outside)


def c_shapes(dice: Dice, variant: int) -> Problem:
    """A thin ring with a gap, free or sunk into the floor; or a duct of that shape."""
    if variant % 4 == 1:
        return _c_shaped_duct(dice)
    sunk, radius = variant % 4 == 3, dice.between(0.22, 0.35)
    centre = complex(dice.between(1.2, 1.8), 0.5 * radius if sunk else dice.between(0.45, 0.55))
    facing = cmath.exp(1j * dice.between(0.8, pi - 0.8)) if sunk else dice.direction()
    gap = bar(centre, centre + 2 * radius * facing, radius * dice.magnitude(0.15, 1))
    ring = disc(centre, radius) - disc(centre, radius - dice.thickness(2e-3, 0.05)) - gap
    far_corner = complex(dice.between(3.5, 4.5), 1)
    return _channel(dice, far_corner, [] if sunk else [ring], [ring] if sunk else [])


def grain(dice: Dice, centre: complex, radius: float, style: str) -> Shape:
    angle = dice.between(0, pi)
    if style == "disc":
        return disc(centre, radius)
    if style == "ellipse":
        return Ellipse(centre, radius, radius * dice.between(0.4, 0.85), angle)
    sides = dice.pick([3, 4, 4, 5])
    turns = [angle + 2 * pi * (k + dice.between(-0.12, 0.12)) / sides for k in range(sides)]
    return polygon([centre + cmath.rect(radius, turn) for turn in turns])


def scattered(dice: Dice, styles: list[str]) -> tuple[complex, list[Shape]]:
    """The far corner of a channel from the origin, and a grain of each style in it."""
    height, gap = round(0.75 * len(styles) ** 0.5, 2), dice.magnitude(0.03, 0.15)
    spread, spots = 1.5 * height, list[tuple[complex, float]]()
    while len(spots) < len(styles):
        radius = dice.between(0.15, 0.38)
        margin = (radius + gap) * (1 + 1j)
        centre = dice.point(0.7 + margin, complex(0.7 + spread, height) - margin)
        if all(abs(centre - other) > radius + size + gap for other, size in spots):
            spots.append((centre, radius))
    grains = [grain(dice, *spot, style) for spot, style in zip(spots, styles, strict=True)]
    return complex(round(spread + 2.2, 2), height), grains


def packing(dice: Dice, variant: int) -> Problem:
    """Discs; discs and ellipses; or those and up to five polygons."""
    count = dice.pick(range(9, 17 if variant % 3 == 2 else 31))
    styles = [dice.pick(["disc", "ellipse"]) if variant % 3 else "disc" for _ in range(count)]
    if variant % 3 == 2:
        polygons = dice.pick([3, 4, 5])
        styles[:polygons] = ["polygon"] * polygons
    return _channel(dice, *scattered(dice, styles), [])
