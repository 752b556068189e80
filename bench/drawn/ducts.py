"""Families whose interest lies in the outer boundary. The main channel is about 1 wide.

Each takes a `variant`, the problem's number, so that a few problems show every style.
"""

import cmath
from functools import reduce
from operator import or_

from .dice import Dice
from .problem import Condition, Outflow, Parabola, Problem, Profile
from .shapes import BOTTOM, LEFT, RIGHT, Piece, Shape, bar, disc, polygon, rectangle


def through(
    dice: Dice, inlet: Piece, outlet: Piece, narrowing: float = 1
) -> list[tuple[Piece, Condition]]:
    """In by a parabola, and out freely or now and then by the parabola of the same flux."""
    leaving = Parabola(-narrowing) if dice.chance(0.12) else Outflow()
    return [(inlet, Parabola()), (outlet, leaving)]


def _round_bend(centre: complex, outer: Shape, hole: float, side: int) -> Shape:
    """The half of `outer` on one side of the centre, without a disc of radius `hole`."""
    half = outer & bar(centre, centre + 3 * side, 6)
    return half - disc(centre, hole) if hole else half


def hairpin(dice: Dice, variant: int) -> Problem:
    length, wall = dice.between(1.5, 4), dice.thickness(1e-3, 0.1)
    if variant % 3 == 0:
        top, end = 1 + wall + dice.between(0.5, 1.4), length + dice.between(0.4, 1.3)
        back, tip, above = dice.pick([0, 0, dice.between(-1, 0.8)]), length + 1j, 1j * wall
        outer = [0, end, end + top * 1j, back + top * 1j]
        duct = polygon([*outer, back + 1j + above, tip + above, tip, 1j])
        openings = through(dice, duct.edge(7), duct.edge(3), 1 / (top - 1 - wall))
        return Problem(duct, openings, wall=duct.edge(dice.pick([0, 1])))
    lower, upper = rectangle(0, 0, length, 1), rectangle(0, 1 + wall, length, 2 + wall)
    centre = complex(length, 1 + wall / 2)
    outside = disc(centre, 1 + wall / 2)
    bend = _round_bend(centre, outside, wall / 2 if variant % 3 == 1 else 0, 1)
    openings = through(dice, lower.edge(LEFT), upper.edge(LEFT))
    return Problem(lower | bend | upper, openings, wall=outside)


def serpentine(dice: Dice, variant: int) -> Problem:
    count, length = dice.pick([3, 4, 5]), dice.between(1.2, 3)
    wall = dice.thickness(2e-3, 0.05) if variant // 2 % 2 else dice.between(0.2, 1)
    legs, bends, pitch = [], [], 1 + wall
    for k in range(count):
        free_left, free_right = k == 0 or (k == count - 1 and k % 2), k == count - 1 and not k % 2
        x0, x1 = -1.8 if free_left else 0, length + 1.8 if free_right else length
        legs.append(rectangle(x0, k * pitch, x1, k * pitch + 1))
    outsides: list[Piece] = []
    for k in range(count - 1):
        side = -1 if k % 2 else 1
        centre = complex(0 if k % 2 else length, k * pitch + 1 + wall / 2)
        if variant % 2:
            outside = disc(centre, 1 + wall / 2)
            bends.append(_round_bend(centre, outside, wall / 2, side))
            outsides.append(outside)
        else:
            block = bar(centre, centre + side * dice.between(0.6, 1.2), 2 + wall)
            bends.append(block)
            outsides.append(block.edge(RIGHT))
    openings = through(dice, legs[0].edge(LEFT), legs[-1].edge(RIGHT if count % 2 else LEFT))
    parts = [part for pair in zip(legs, bends, strict=False) for part in pair]
    return Problem(reduce(or_, [*parts, legs[-1]]), openings, wall=dice.pick(outsides))


def _fork(dice: Dice) -> Problem:
    stem, crotch = dice.between(1.5, 3), complex(dice.between(0.7, 1.1), dice.between(-0.15, 0.15))

    def arm_end(side: int) -> list[complex]:
        along, root = cmath.exp(1j * side * dice.between(0.35, 0.9)), 0.5j * side
        reach = dice.between(2.2, 3.2)
        return [root + reach * along, crotch + (reach - ((crotch - root) / along).real) * along]

    lower, upper = arm_end(-1), arm_end(1)[::-1]
    duct = polygon([-stem - 0.5j, -0.5j, *lower, crotch, *upper, 0.5j, -stem + 0.5j])
    merging = dice.chance(0.4)
    conditions: list[Condition] = [Parabola(), Outflow(), Outflow()]
    if merging:
        conditions = [Outflow(), Parabola(), Parabola(dice.between(0.2, 1))]
    openings = zip(map(duct.edge, (8, 2, 5)), conditions, strict=True)
    return Problem(duct, list(openings), wall=duct.edge(0))


def junction(dice: Dice, variant: int) -> Problem:
    """By variant: a T, a Y, a cross, and a channel with narrow side branches."""
    if variant % 4 == 1:
        return _fork(dice)
    length = dice.between(4.5, 6)
    main, middle = rectangle(0, 0, length, 1), dice.between(1.8, 2.6) + 0.5j
    if variant % 4 == 3:
        places = [1.2 + 1.2 * k + dice.between(-0.2, 0.2) + 0.5j for k in range(dice.pick([2, 3]))]
        ways = [dice.pick([-1, 1]) * 1j * cmath.exp(1j * dice.between(-0.3, 0.3)) for _ in places]
        branches = [
            bar(place, place + dice.between(0.9, 1.4) * way, dice.magnitude(0.02, 0.25))
            for place, way in zip(places, ways, strict=True)
        ]
    else:
        width, ways = dice.between(0.4, 1.2), [1j] if variant % 4 == 0 else [1j, -1j]
        branches = [bar(middle, middle + dice.between(2, 3) * way, width) for way in ways]
    ends = [main.edge(LEFT), main.edge(RIGHT), *(branch.edge(RIGHT) for branch in branches)]
    conditions: list[Condition] = [Parabola(), *(Outflow() for _ in ends[1:])]
    if dice.chance(0.4):
        conditions[-1] = Parabola(dice.between(0.3, 1.5))
    elif variant % 4 == 0 and dice.chance(0.5):
        conditions.reverse()
    openings: list[tuple[Piece, Condition]] = list(zip(ends, conditions, strict=True))
    fluid: Shape = reduce(or_, branches, main)
    return Problem(fluid, openings, wall=main.edge(BOTTOM))


def _curved_end(dice: Dice, fluid: Shape, x: float, side: int) -> tuple[Shape, Shape]:
    """Cuts the channel near `x` along an arc that bulges or is hollow; also gives its disc."""
    radius, y = dice.between(0.65, 1.3), dice.between(0.42, 0.58)
    if dice.chance(0.5):
        arc = disc(complex(x + side * (radius - 0.6), y), radius)
        return fluid - arc, arc
    arc = disc(complex(x - side * (radius + 0.05), y), radius)
    return fluid - (bar(arc.centre, arc.centre + 3 * side, 4) - arc), arc


def odd_openings(dice: Dice, variant: int) -> Problem:
    """Slanted or curved ends; some channels hold a disc."""
    length, curved_in, curved_out = dice.between(3.5, 5), variant % 4 >= 2, variant % 2 == 1
    lean_in = 0 if curved_in else dice.between(-0.9, 0.9)
    lean_out = 0 if curved_out else dice.between(-1, 1)
    duct = polygon([0, length, length + lean_out + 1j, lean_in + 1j])
    fluid: Shape = duct
    inlet: Piece = duct.edge(LEFT)
    outlet: Piece = duct.edge(RIGHT)
    if curved_in:
        fluid, inlet = _curved_end(dice, fluid, 0, -1)
    if curved_out:
        fluid, outlet = _curved_end(dice, fluid, length, 1)
    entering: Condition = Profile(dice.between(-0.8, 0.8), dice.between(-0.3, 0.3))
    if not curved_in and dice.chance(0.3):
        entering = Parabola()
    problem = Problem(fluid, [(inlet, entering), (outlet, Outflow())], wall=duct.edge(BOTTOM))
    if dice.chance(0.5):
        body = disc(complex(length / 2, dice.between(0.35, 0.65)), dice.between(0.08, 0.2))
        problem.fluid, problem.bodies = fluid - body, [body]
    return problem
