"""Families with slip. Slip walls are smooth, and meet each other and ports at right angles."""

from dataclasses import replace
from math import inf

from .devices import drive, with_ports
from .dice import Dice
from .ducts import through
from .obstacles import grain
from .problem import Permeability, Problem, Slip
from .shapes import BOTTOM, LEFT, RIGHT, TOP, Ellipse, Shape, disc, rectangle


def _length(dice: Dice) -> float:
    return dice.magnitude(0.005, 0.5)


def _past_grains(dice: Dice, variant: int) -> Problem:
    """With a given inflow: a disc that slips freely or not, an ellipse, and both in motion."""
    box = rectangle(0, 0, dice.between(4, 5), 1.5)
    styles = [["disc"], ["disc"], ["ellipse"], ["disc", "ellipse"]][variant]
    grains = [
        grain(dice, complex(1.3 + 1.2 * k, dice.between(0.6, 0.9)), dice.between(0.2, 0.4), style)
        for k, style in enumerate(styles)
    ]
    fluid: Shape = box
    problem = Problem(box, through(dice, box.edge(LEFT), box.edge(RIGHT)), grains)
    for body in grains:
        fluid, slip = fluid - body, Slip(inf if variant in (0, 2) else _length(dice))
        if variant == 3:
            slip = replace(slip, velocity=0.5 * dice.direction(), spin=dice.between(-3, 3))
        problem.slips.append((body, slip))
    return replace(problem, fluid=fluid)


def _between_slip_walls(dice: Dice, variant: int) -> Problem:
    """Past a body: the floor slips; then the roof too, and slides; then the body, in a gap."""
    box = rectangle(0, 0, dice.between(3.5, 4.5), 1)
    body = grain(dice, dice.point(1.3 + 0.4j, 2 + 0.6j), dice.between(0.12, 0.25), "ellipse")
    problem = with_ports(box - body, [box.edge(LEFT), box.edge(RIGHT)], [body])
    problem.slips = [(box.edge(BOTTOM), Slip(_length(dice)))]
    if variant == 5:
        problem.slips.append((box.edge(TOP), Slip(_length(dice), dice.between(0.3, 1))))
    if variant == 6:
        problem.slips += [(box.edge(TOP), Slip()), (body, Slip(_length(dice)))]
        problem.depth = dice.between(0.1, 0.3)
    return drive(dice, problem)


def _bend(dice: Dice) -> Problem:
    """A quarter of a ring, whose walls are curved opposite ways."""
    radius, quadrant = dice.between(0.6, 1.5), rectangle(0, 0, 3, 3)
    inner, outer = disc(0, radius), disc(0, radius + 1)
    problem = with_ports((outer - inner) & quadrant, [quadrant.edge(BOTTOM), quadrant.edge(LEFT)])
    problem.slips = [(inner, Slip()), (outer, Slip(_length(dice)))]
    return drive(dice, problem)


def _rotor(dice: Dice) -> Problem:
    """A disc that spins off centre in a drum, with a well on either side."""
    drum, rotor = disc(0, 2), disc(1j * dice.between(0.3, 0.7), dice.between(0.4, 0.6))
    wells = [disc(side * dice.between(1.1, 1.4) - 0.3j, 0.2) for side in (-1, 1)]
    problem = with_ports(drum - rotor - wells[0] - wells[1], [*wells], [rotor])
    problem.slips = [(drum, Slip(_length(dice))), (rotor, Slip(_length(dice), spin=2))]
    return drive(dice, problem)


def slips(dice: Dice, variant: int) -> Problem:
    if variant < 4:
        return _past_grains(dice, variant)
    if variant < 7:
        return _between_slip_walls(dice, variant)
    return _bend(dice) if variant == 7 else _rotor(dice)


def half_model(dice: Dice, variant: int) -> Problem:
    """The floor is a plane of symmetry. By variant, it halves: a disc, a cross, a slipping
    ellipse, a contraction, and a well in a porous bed."""
    box = rectangle(0, 0, dice.between(4.5, 5.5), 1 if variant % 2 == 0 else 0.6)
    ends, x = [box.edge(LEFT), box.edge(RIGHT)], dice.between(1.7, 2.4)
    halved = Ellipse(x, 0.7, dice.between(0.3, 0.5)) if variant == 2 else disc(x, 0.4)
    if variant == 1:
        branch = rectangle(x, 0.3, x + dice.between(0.6, 1), 3)
        problem = with_ports(box | branch, [*ends, branch.edge(TOP)])
    elif variant == 3:
        step = rectangle(x, dice.between(0.25, 0.4), x + 1, 1)
        problem = replace(with_ports(box - step, [*ends]), wall=step)
    elif variant == 4:
        pores = Permeability(dice.magnitude(0.003, 0.03))
        problem = replace(with_ports(box - halved, [halved, *ends]), permeability=pores)
    else:
        problem = replace(with_ports(box - halved, [*ends]), wall=halved)
    problem.slips = [(box.edge(BOTTOM), Slip())]
    if variant == 2:
        problem.slips.append((halved, Slip(_length(dice))))
    return drive(dice, problem)
