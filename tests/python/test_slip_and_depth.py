"""Slip, a depth and a permeability, against closed forms and finite elements."""

from math import cosh, inf, pi, sqrt, tanh

import numpy as np
import pytest
from pytest import approx

import rflow as rf
from rflow import Goal, Pressure, Slip

PIPE = rf.Rectangle(0, 0, 4, 1)
BOX, DISC = rf.Rectangle(0, 0, 4, 2), rf.Circle((1.5, 0.8), 0.3)
DRUM, ROTOR = rf.Circle((0, 0), 2), rf.Circle((0, 0), 1)


def pressed(fluid, box, drop, **arguments):
    return rf.Flow(fluid, **arguments).set(box.left, Pressure(drop)).set(box.right, Pressure(0))


@pytest.mark.parametrize(("depth", "truth"), [(0.5, 0.72476047884), (0.05, 0.009448172733)])
def test_shallow_box_matches_finite_elements(depth, truth):
    solution = pressed(BOX - DISC, BOX, 100, depth=depth).solve(1e-8)
    assert solution.flux(BOX.right) == approx(depth * truth, rel=1e-8)


@pytest.mark.parametrize(
    ("arguments", "friction"),
    [
        ({"depth": 0.01}, 12e4),
        ({"permeability": 0.01}, 100),
        ({"depth": 0.5, "permeability": lambda x, y: 0.01 + 0 * x}, 148),
    ],
)
def test_layers_along_a_straight_channel(arguments, friction):
    solution = pressed(PIPE, PIPE, 8, viscosity=2, **arguments).solve(1e-7)
    k, depth = sqrt(friction), arguments.get("depth", 1)
    mean = (1 - 2 / k * tanh(k / 2)) / friction
    assert solution.flux(PIPE.right) == approx(depth * mean, rel=1e-7)
    in_layer = (1 - cosh(k / 2 - 1) / cosh(k / 2)) / friction
    assert solution.velocity(2, 1 / k)[0] == approx(in_layer, rel=1e-5)
    assert solution.force(PIPE.top)[0] == approx(depth * 8 * tanh(k / 2) / k, rel=1e-4)


def test_a_porous_plug_obeys_darcys_law():
    plug = {"permeability": lambda x, y: np.where(abs(x - 1.7) < 0.4, 0.01, inf)}
    flow = pressed(PIPE, PIPE, 80, **plug).set(PIPE.top, Slip()).set(PIPE.bottom, Slip())
    assert flow.solve(1e-6).flux(PIPE.right) == approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("length", "truth"),
    [(0.1, (29.026914960, 0.320445345)), (inf, (21.829115733, 0.197885076))],
)
def test_slipping_disc_matches_finite_elements(length, truth):
    flow = rf.Flow(BOX - DISC).set(BOX.left, rf.Inflow.parabolic(1.5)).set(BOX.right, rf.Outflow())
    force = flow.set(DISC, Slip(length=length)).solve(1e-8).force(DISC)
    assert force == approx(truth, abs=1e-8 * truth[0])


@pytest.mark.parametrize("length", [0, 1e-9, 1e-4, 0.1, 100])
def test_slip_along_a_straight_channel(length):
    flow = pressed(PIPE, PIPE, 48).set(PIPE.top, Slip(length)).set(PIPE.bottom, Slip(length))
    solution = flow.solve(1e-8)
    assert solution.flux(PIPE.right) == approx(1 + 6 * length, rel=1e-8)
    assert solution.velocity(2, 0) == approx((6 * length, 0), abs=1e-7 * (1 + 6 * length))
    assert solution.force(PIPE.top)[0] == approx(24, rel=1e-6)
    assert solution.traction(PIPE.bottom, 3).shear == approx([6] * 3, rel=1e-4)


@pytest.mark.parametrize("length", [1e-7, 1e-3, 0.3])
@pytest.mark.parametrize("slipping", [ROTOR, DRUM], ids=["rotor", "drum"])
def test_couette_flow_slips_by_the_true_shear(slipping, length):
    """u = a r + b / r has the shear -2 b / r^2."""
    b = 1 / (0.75 + length * (2 if slipping is ROTOR else 0.25))
    flow = rf.Flow(DRUM - ROTOR, "navier-stokes").set(ROTOR, rf.Wall(spin=1))
    flow.set(slipping, Slip(length, spin=float(slipping is ROTOR)))
    assert flow.solve(1e-8).torque(ROTOR) == approx(-4 * pi * b, rel=1e-8)


def test_a_moving_slip_wall_drags_the_fluid():
    flow = pressed(PIPE, PIPE, 0).set(PIPE.top, Slip(0.5, velocity=(3, 0)))
    assert flow.solve(1e-8).velocity(1, [0.5, 1])[0] == approx([1, 2], rel=1e-7)


def test_a_slip_wall_spins_about_a_point():
    """The whole fluid turns rigidly, so nothing slips."""
    body = rf.Ellipse((0.6, 0.2), (0.5, 0.3), 0.4)
    flow = (
        rf.Flow(DRUM - body).set(DRUM, rf.Wall(spin=2)).set(body, Slip(0.2, spin=2, about=(0, 0)))
    )
    assert flow.solve(goal="field").velocity(-0.5, 1) == approx((-2, -1), abs=1e-5)


@pytest.mark.parametrize(
    ("body", "inflow", "arguments"),
    [
        (rf.Circle((1.5, 0), 0.4), Pressure(10), {}),
        (rf.Circle((1.5, 0), 0.4), rf.Inflow(lambda x, y: (1 - y * y, 0 * y)), {"depth": 0.5}),
        (
            rf.Polygon([(1, 0), (2, -0.3), (2, 0.3)]),
            Pressure(1),
            {"equation": "navier-stokes", "viscosity": 0.05},
        ),
    ],
    ids=["ports", "inflow", "wedge"],
)
def test_half_a_model_gives_half_of_the_whole(body, inflow, arguments):
    def solve(box, *plane):
        flow = rf.Flow(box - body, **arguments).set(box.left, inflow).set(box.right, Pressure(0))
        for piece in plane:
            flow.set(piece, Slip())
        s = flow.solve(1e-7)
        return np.array([s.flux(box.right), s.force(body)[0], s.port_pressure(box.left)])

    whole = solve(rf.Rectangle(0, -1, 4, 1))
    assert solve(PIPE, PIPE.bottom) == approx(whole * [0.5, 0.5, 1], rel=2e-7)


def test_the_pressure_on_half_a_body_is_a_goal():
    """Hydrostatics: half a disc under still fluid carries the weight above it."""
    disc = rf.Circle((2, 0), 0.4)
    flow = rf.Flow(PIPE - disc, body_force=(0, -10)).set(PIPE.bottom, Slip())
    solution = flow.set(PIPE.top, Pressure(0)).solve(1e-7, goal=Goal.force(disc))
    assert solution.force(disc) == approx((0, -10 * (0.8 - pi * 0.08)), abs=1e-6)


@pytest.mark.parametrize(
    "flow",
    [
        pressed(PIPE, PIPE, 1).set(PIPE.top, Slip()).set(PIPE.bottom, Slip()),
        pressed(PIPE, PIPE, 1, permeability=lambda x, y: inf + 0 * x)
        .set(PIPE.top, Slip())
        .set(PIPE.bottom, Slip()),
        rf.Flow(DRUM - ROTOR, body_force=lambda x, y: (-y, x)).set(DRUM | ROTOR, Slip()),
    ],
)
def test_a_flow_that_nothing_resists_is_refused(flow):
    with pytest.raises(rf.ProblemError, match="nothing resists"):
        flow.solve()
    assert flow.replace(depth=1).solve(1e-3).error_estimate < 1e-3


def test_a_pump_needs_no_resistance():
    flow = rf.Flow(PIPE).set(PIPE, Slip()).set(PIPE.left, rf.Inflow.rate(2))
    solution = flow.set(PIPE.right, Pressure(1)).solve()
    assert (solution.speed(2, 0), solution.port_pressure(PIPE.left)) == approx((2, 1))


FACETS = rf.Polygon([(np.cos(t), np.sin(t)) for t in np.arange(32) * pi / 16])


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: rf.Flow(PIPE, depth=-1), rf.ArgumentError, "depth is -1"),
        (lambda: rf.Flow(PIPE, depth=0), rf.ArgumentError, "depth is 0"),
        (lambda: rf.Flow(PIPE, permeability=-1), rf.ArgumentError, "permeability is -1"),
        (lambda: rf.Flow(PIPE).set(PIPE.top, Slip(-0.1)), rf.ArgumentError, "slip length is -0.1"),
        (lambda: pressed(PIPE, PIPE, 1, depth=1e-6).solve(), rf.LimitError, "units of the depth"),
        (
            lambda: pressed(PIPE, PIPE, 1, permeability=lambda x, y: x - 1).solve(),
            rf.CallbackError,
            "permeability .* must be positive",
        ),
        (lambda: rf.Flow(rf.Strip(0, 1), depth=1), rf.UnsupportedError, "bounded"),
        (lambda: rf.Flow(PIPE, "poisson", depth=1), rf.UnsupportedError, "viscous"),
        (lambda: rf.Flow(PIPE, "potential").set(PIPE, Slip()), rf.UnsupportedError, "slips"),
        (lambda: rf.Flow(PIPE, depth=1).solve(method="bem"), rf.UnsupportedError, "depth"),
        (lambda: rf.Flow(DRUM - FACETS).set(FACETS, Slip()).solve(), rf.UnsupportedError, "191.25"),
    ],
)
def test_bad_slip_and_friction_are_refused_with_the_reason(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()


@pytest.mark.parametrize("angle", [0, 0.1, 1, pi / 2])
def test_a_slipping_serpentine_carries_one_flow_however_it_is_turned(angle):
    """Cuts of the grid pass through the ends of its bends. The straight legs alone, 11 long, pass
    (w^3 / 12 + l w^2 / 2) / length, and the bends, 2 pi long, within 2% of that."""
    channel = rf.Channel([(0, 0), (5, 0), (5, 2), (0, 2), (0, 4), (5, 4)], 0.5, 1)

    def flux(shape, tol):
        flow = rf.Flow(shape).set(channel, rf.Slip(0.11)).set(channel.start, rf.Pressure(1))
        return flow.set(channel.end, rf.Pressure(0)).solve(tol).flux(channel.end)

    found = flux(channel.turn(angle), 1e-3)
    assert found == pytest.approx((0.5**3 / 12 + 0.11 / 8) / (11 + 2 * pi), rel=2e-2)
    assert found == pytest.approx(flux(channel.turn(2), 1e-4), rel=1e-3)
