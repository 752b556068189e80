"""Goals of single numbers, against published values and closed forms."""

import pickle

import numpy as np
import pytest

import rflow as rf
from rflow import Goal

BOX, DISC = rf.Rectangle(0, 0, 2.2, 0.41), rf.Circle((0.2, 0.2), 0.05)
DFG = rf.Flow(BOX - DISC, "navier-stokes", viscosity=1e-3)
DFG.set(BOX.left, rf.Inflow.parabolic(0.3)).set(BOX.right, rf.Outflow())
DROP = Goal.pressure(0.15, 0.2) - Goal.pressure(0.25, 0.2)

PIPE = rf.Rectangle(0, 0, 3, 1)
POISEUILLE = rf.Flow(PIPE, viscosity=2).set(PIPE.left, rf.Inflow.parabolic(1))
POISEUILLE.set(PIPE.right, rf.Outflow())

DRUM, ROTOR = rf.Circle((0, 0), 2), rf.Circle((0, 0), 1)
COUETTE = rf.Flow(DRUM - ROTOR).set(ROTOR, rf.Wall(spin=3))


def assert_met(solution, goal, truth, tol, known_to=0):
    size = np.linalg.norm(truth)
    assert np.linalg.norm(np.subtract(solution.value(goal), truth)) <= tol * size + known_to
    assert 0 <= solution.error(goal) <= 1.001 * tol * size


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-7])
def test_pressure_difference_of_dfg(tol):
    assert_met(DFG.solve(tol, goal=DROP), DROP, 0.11752016697, tol)


@pytest.mark.parametrize("tol", [1e-4, 1e-7])
def test_wall_shears_of_dfg(tol):
    floor, ceiling = Goal.shear(0.3, 0), Goal.shear(0.3, 0.41)
    solution = DFG.solve(tol, goal=[floor, ceiling])
    assert_met(solution, floor, 0.008419709, tol, known_to=5e-10)
    assert_met(solution, ceiling, -0.008162868, tol, known_to=5e-10)


def test_every_kind_in_poiseuille_flow():
    nodes, weights = np.polynomial.legendre.leggauss(3)
    truths = {
        Goal.flux(PIPE.right): 2 / 3,
        Goal.flux(PIPE.left): -2 / 3,
        Goal.port_pressure(PIPE.left): 48,
        Goal.pressure(1, 0.3): 32,
        Goal.velocity(1, 0.25): (0.75, 0),
        Goal.shear(2, 0): 8,
        Goal.force(PIPE.bottom): (24, -72),
        Goal.force([PIPE.bottom, PIPE.top]): (48, 0),
        Goal.torque(PIPE.bottom, about=(0, 0)): -72,
        Goal.sum("velocity-x", 1.5, (nodes + 1) / 2, weights / 2): 2 / 3,
        (2 * Goal.force(PIPE.top).y - Goal.shear(1, 1)) / 4: 38,
    }
    solution = POISEUILLE.solve(1e-7, goal=list(truths))
    for goal, truth in truths.items():
        assert_met(solution, goal, truth, 1e-7)


@pytest.mark.parametrize("method", ["spline", "bem"])
def test_both_engines_in_couette_flow(method):
    """The speed is 4 / r - r."""
    truths = {
        Goal.velocity(1.5, 0): (0, 4 / 1.5 - 1.5),
        Goal.torque(ROTOR): -16 * np.pi,
        Goal.torque(DRUM): 16 * np.pi,
        Goal.shear(0, 2): 2,
        Goal.sum("vorticity", 0.3, 1.2): -2,
    }
    solution = COUETTE.solve(1e-6, goal=list(truths), method=method)
    for goal, truth in truths.items():
        assert_met(solution, goal, truth, 1e-6)


def test_a_goal_of_potential_flow():
    goal = Goal.velocity(0, 2)
    flow = rf.Flow(~ROTOR, "potential", far_field=rf.Uniform(1, 0))
    assert_met(flow.solve(1e-8, goal=goal), goal, (1.25, 0), 1e-8)


@pytest.mark.parametrize("method", ["spline", "fd"])
def test_a_goal_of_a_scalar(method):
    goal = Goal.sum("scalar", 0.5, 0)
    solution = rf.Flow(ROTOR, "poisson", source=4).solve(1e-5, goal=goal, method=method)
    assert_met(solution, goal, 0.75, 1e-5)


def test_the_default_covers_the_openings():
    solution = DFG.solve(1e-5)
    for goal in Goal.port_pressure(BOX.left), Goal.flux(BOX.right), Goal.force(DISC):
        assert solution.error(goal) <= 1e-5 * np.linalg.norm(solution.value(goal))


def test_a_goal_that_vanishes_is_met():
    solution = POISEUILLE.solve(1e-6, goal=Goal.velocity(1, 0.5).y)
    assert solution.velocity(1, 0.5)[1] == pytest.approx(0, abs=1e-8)


def test_an_unnamed_goal_has_a_value_but_no_error():
    solution = DFG.solve(1e-3, goal="forces")
    assert solution.value(DROP) == pytest.approx(0.1175, rel=0.01)
    with pytest.raises(rf.UnsupportedError, match="goal"):
        solution.error(DROP)


@pytest.mark.parametrize(
    ("flow", "method"), [(DFG, "spline"), (COUETTE, "bem")], ids=["splines", "elements"]
)
def test_a_pickle_keeps_values_and_errors(flow, method):
    goal = DROP if flow is DFG else 2 * Goal.velocity(1.5, 0).y
    solution = flow.solve(1e-5, goal=[goal, "forces"], method=method)
    copy, copied_goal = pickle.loads(pickle.dumps((solution, goal)))
    assert copy.statistics["levels"] == 0
    assert copy.value(copied_goal) == pytest.approx(solution.value(goal), rel=1e-9)
    assert copy.error(copied_goal) == solution.error(goal)


@pytest.mark.parametrize(
    "goal",
    [Goal.pressure(0.2, 0.2), Goal.shear(1, 0.2), Goal.force(ROTOR), Goal.sum("scalar", 1, 0.2)],
    ids=["in a body", "off the walls", "another shape", "another equation"],
)
def test_a_goal_that_does_not_fit_the_flow_is_refused(goal):
    with pytest.raises(rf.Error) as refusal:
        DFG.solve(1e-3, goal=goal)
    assert not isinstance(refusal.value, rf.ToleranceError)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Goal.pressure(np.nan, 0),
        lambda: Goal.sum("speed", 1, 1),
        lambda: Goal.force([]),
        lambda: Goal.force(DISC) + DROP,
        lambda: DROP.x,
        lambda: np.inf * DROP,
        lambda: DFG.solve(goal=[]),
    ],
)
def test_a_goal_that_means_nothing_is_refused(make):
    with pytest.raises(rf.ArgumentError):
        make()


def test_traction_has_its_parts():
    traction = POISEUILLE.solve(1e-10).traction(PIPE.bottom)
    assert traction.shear == pytest.approx(8, rel=1e-7)
    assert traction.normal == pytest.approx(-16 * (3 - traction.x), abs=1e-6)


@pytest.mark.parametrize(("reynolds", "angle"), [(15, 38.5), (10, 29.1), (7, 14.0)])
def test_all_four_points_of_separation_on_a_disc(reynolds, angle):
    flow = rf.Flow(~ROTOR, "navier-stokes", viscosity=2 / reynolds, far_field=rf.Uniform(1, 0))
    points = flow.solve(1e-6).separation_points(ROTOR)
    angles = sorted(abs(np.degrees(np.arctan2(p.y, p.x))) for p in points)
    assert angles == pytest.approx([0, angle, angle, 180], abs=0.1)
