"""Families that are driven through ports, in open fluid or against the drag of a gap or of pores.

As in `ducts`, the `variant` picks the style, and speeds and widths are about 1.
"""

import cmath
from dataclasses import replace
from functools import reduce
from math import pi
from operator import or_, sub

from . import ducts
from .dice import Dice
from .obstacles import scattered
from .problem import Condition, Outflow, Permeability, Port, Pressure, Problem, Rate
from .shapes import LEFT, RIGHT, Edge, Ellipse, Piece, Shape, bar, disc, rectangle

# That of a parabola whose peak and width are 1.
TYPICAL_FLOW = 2 / 3
# In channel widths: the length of channel that resists as much as a network, or a tank, does.
NETWORK_PATH = 5
TANK_PATH = 1
# As shares of the width. One for each problem of the family.
DEPTHS = [1, 0.3, 0.1, 0.05, 0.02, 0.01, 0.01]


def with_ports(fluid: Shape, pieces: list[Piece], bodies: list[Shape] | None = None) -> Problem:
    """The ports are idle until `drive` sets them."""
    return Problem(fluid, [(piece, Pressure(0)) for piece in pieces], bodies or [])


def _reopened(problem: Problem) -> Problem:
    return with_ports(problem.fluid, [piece for piece, _ in problem.openings], problem.bodies)


def _set_ports(problem: Problem, conditions: list[Condition]) -> Problem:
    pieces = [piece for piece, _ in problem.openings]
    return replace(problem, openings=list(zip(pieces, conditions, strict=True)))


def _side_flow(dice: Dice, piece: Piece) -> Rate:
    """Either way, and small enough in a narrow branch that its pressure dwarfs no other."""
    width = min(1, abs(piece.end - piece.start)) if isinstance(piece, Edge) else 1
    return Rate(dice.pick([-1, 1]) * dice.between(0.15, 0.5) * TYPICAL_FLOW * width**2)


def drive(dice: Dice, problem: Problem, path: float = NETWORK_PATH) -> Problem:
    """The first port feeds the second, or now and then drains it. The rest are of either kind."""
    flow = dice.pick([1, 1, -1]) * dice.between(0.7, 1.3) * TYPICAL_FLOW
    drop = flow * path * (12 + problem.drag())
    base = dice.pick([0, dice.between(-0.5, 1)]) * drop
    first: Port = Rate(flow) if dice.chance(0.45) else Pressure(base + drop)
    others = [
        _side_flow(dice, piece) if dice.chance(0.4) else Pressure(base + dice.between(0, 1) * drop)
        for piece, _ in problem.openings[2:]
    ]
    return _set_ports(problem, [first, Pressure(base), *others])


def _manifold(dice: Dice) -> Problem:
    """A header with a dead end, and a comb of branches."""
    count, pitch = dice.pick([3, 4]), dice.between(1.1, 1.5)
    header = rectangle(0, 0, 1 + count * pitch, 1)
    roots = [complex(1.5 + k * pitch, 0.5) for k in range(count)]
    teeth = [bar(z, z + 1j * dice.between(1.6, 2.4), dice.between(0.4, 0.7)) for z in roots]
    fluid: Shape = reduce(or_, teeth, header)
    return with_ports(fluid, [header.edge(LEFT), *(tooth.edge(RIGHT) for tooth in teeth)])


def _channels(dice: Dice, variant: int) -> Problem:
    """By variant: the four junctions, a manifold, the first two junctions again, and a hairpin."""
    if variant == 4:
        return _manifold(dice)
    if variant == 7:
        return _reopened(ducts.hairpin(dice, 1))
    return _reopened(ducts.junction(dice, variant % 5))


def network(dice: Dice, variant: int) -> Problem:
    return drive(dice, _channels(dice, variant))


def fast_network(dice: Dice, variant: int) -> Problem:
    """Streams that divide, or for odd variants merge. Every inflow is a rate: under given
    pressures alone, what a junction recovers would outgrow friction, and the flow run away."""
    problem = _channels(dice, [0, 0, 1, 1, 2, 2, 4][variant])
    count = len(problem.openings) - 1
    if variant % 2:
        feeds = [Rate(dice.between(0.7, 1.3) * TYPICAL_FLOW / count) for _ in range(count)]
        return _set_ports(problem, [Pressure(0), *feeds])
    drains = [Pressure(dice.between(0, 10)) for _ in range(count)]
    return _set_ports(problem, [Rate(TYPICAL_FLOW), *drains])


def curved_ports(dice: Dice, variant: int) -> Problem:
    """Ends that bulge, are hollow or lean; or a chamber that opens along an arc."""
    if variant < 5:
        return drive(dice, _reopened(ducts.odd_openings(dice, [3, 1, 3, 2, 3][variant])))
    chamber = bar(0, 3 * cmath.exp(1j * dice.between(-0.3, 0.3)), dice.between(1.6, 2.4))
    rim, feed = disc(0, dice.between(1.8, 2.4)), rectangle(-2, -0.4, 0.5, 0.4)
    return drive(dice, with_ports(feed | (chamber & rim), [feed.edge(LEFT), rim]))


def _spots(dice: Dice, count: int) -> list[complex]:
    """Well apart, and well inside each of the tanks."""
    start = dice.between(0, 2 * pi)
    turns = [start + 2 * pi * (k + dice.between(-0.1, 0.1)) / count for k in range(count)]
    return [cmath.rect(dice.between(1, 1.3), turn) for turn in turns]


def _tank(dice: Dice, holes: int, pillars: int, spouts: int) -> Problem:
    """The ports are round holes, then the ends of channels that leave the tank."""
    tank = dice.pick([disc(0, 2.1), Ellipse(0, 2.6, 2), rectangle(-2.3, -2, 2.3, 2)])
    spots = dice.shuffled(_spots(dice, holes + pillars))
    wells: list[Shape] = [disc(z, dice.magnitude(0.06, 0.4)) for z in spots[:holes]]
    bodies: list[Shape] = [disc(z, dice.between(0.15, 0.3)) for z in spots[holes:]]
    ducts_out = [bar(0, way * 4, dice.between(0.6, 1)) for way in (1, -1)[:spouts]]
    fluid: Shape = reduce(sub, wells + bodies, reduce(or_, ducts_out, tank))
    return with_ports(fluid, [*wells, *(duct.edge(RIGHT) for duct in ducts_out)], bodies)


def _nozzle(dice: Dice) -> Problem:
    """Only part of a hole is a port: the floor of a slot in it. The tank's whole rim is another."""
    centre, way = dice.point(-0.4 - 0.4j, 0.4 + 0.4j), dice.direction()
    rim, slot = disc(0, 2.2), bar(centre - 0.2 * way, centre + 1.2 * way, dice.between(0.5, 0.8))
    return with_ports(rim - (disc(centre, 0.8) - slot), [slot.edge(LEFT), rim])


def reservoir(dice: Dice, variant: int) -> Problem:
    if variant == 7:
        return drive(dice, _nozzle(dice))
    counts = [(2, 0, 0), (3, 0, 0), (2, 3, 0), (1, 2, 1), (3, 1, 2), (3, 2, 0), (2, 1, 1)]
    problem = _tank(dice, *counts[variant])
    if variant == 5:
        # With no pressure given, its mean is zero. The flows are exact in binary, and so balance.
        return _set_ports(problem, [Rate(1), Rate(-0.75), Rate(-0.25)])
    if variant == 6:
        return _set_ports(problem, [Rate(0.5), Outflow(), Pressure(dice.between(10, 30))])
    return drive(dice, problem, TANK_PATH)


def _pillared_channel(dice: Dice) -> Problem:
    corner, grains = scattered(dice, [dice.pick(["disc", "ellipse"]) for _ in range(4)])
    box = rectangle(0, 0, corner.real, corner.imag)
    fluid: Shape = reduce(sub, grains, box)
    return with_ports(fluid, [box.edge(LEFT), box.edge(RIGHT)], grains)


def _chip(dice: Dice, variant: int) -> Problem:
    """In turn: channels, pillars and a tank."""
    if variant % 3 == 0:
        return _channels(dice, [2, 1, 0][variant // 3])
    return _pillared_channel(dice) if variant % 3 == 1 else _tank(dice, 2, 1, variant % 2)


def shallow(dice: Dice, variant: int) -> Problem:
    return drive(dice, replace(_chip(dice, variant), depth=DEPTHS[variant]))


def porous(dice: Dice, variant: int) -> Problem:
    """Uniform in the first two; the last has a depth as well."""
    pores = Permeability(dice.magnitude(1e-3, 0.3))
    if variant >= 2:
        wave = dice.between(1, 2.5) * dice.direction()
        pores = replace(pores, contrast=dice.between(0.7, 2), wave=wave)
    depth = dice.between(0.2, 0.5) if variant == 4 else None
    return drive(dice, replace(_chip(dice, variant), permeability=pores, depth=depth))


def hydrostatic(dice: Dice, variant: int) -> Problem:
    """The outlets stand in still fluid. The first port's stress is uniform, so gravity acts."""
    problem = _chip(dice, variant) if variant < 4 else _reopened(ducts.odd_openings(dice, 3))
    gravity = dice.between(3, 10) * dice.direction()
    problem = replace(problem, gravity=gravity, depth=0.4 if variant == 3 else None)
    first: Port = Rate(TYPICAL_FLOW) if variant % 2 == 0 else Pressure(dice.between(80, 120))
    outlets = [Pressure(dice.between(0, 2), gravity) for _ in problem.openings[1:]]
    return _set_ports(problem, [first, *outlets])
