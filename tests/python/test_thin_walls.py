"""Thin walls, slits and narrow branches. The values are NGSolve's, on graded meshes of order 4 or
more, or closed forms, or those of boundary elements."""

import numpy as np
import pytest

import rflow as rf
from rflow import Goal

CHANNEL = rf.Rectangle(0, 0, 6, 1)


def through(fluid, inlet, outlet, peak=1.0):
    return rf.Flow(fluid).set(inlet, rf.Inflow.parabolic(peak)).set(outlet, rf.Outflow())


@pytest.mark.parametrize("tol", [1e-3, 1e-5])
@pytest.mark.parametrize(("wall", "inlet"), [(0.1, 157.619), (0.01, 157.389), (0.001, 157.399)])
def test_no_pressure_leaks_through_a_hairpin(wall, inlet, tol):
    there = rf.Rectangle(0, -1 - wall / 2, 10, -wall / 2)
    back = rf.Rectangle(0, wall / 2, 10, 1 + wall / 2)
    solution = through(there | back | rf.Rectangle(9, -1, 10, 1), there.left, back.left).solve(tol)
    assert solution.pressure(0, -0.5) == pytest.approx(inlet, rel=tol)
    assert solution.port_pressure(there.left) == pytest.approx(inlet, rel=tol)
    assert solution.pressure(1, -0.5) - solution.pressure(4, -0.5) == pytest.approx(24, rel=tol)


@pytest.mark.parametrize("tol", [1e-3, 1e-4, 1e-6])
def test_pressure_upstream_of_a_thin_plate(tol):
    fluid = CHANNEL - rf.Rectangle(2.9995, 0.25, 3.0005, 0.7)
    solution = through(fluid, CHANNEL.left, CHANNEL.right, 1.5).solve(tol)
    assert solution.pressure(0, 0.5) == pytest.approx(157.5913, rel=tol)


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-7])
def test_force_on_a_thin_baffle(tol):
    baffle = rf.Rectangle(2.9995, -1, 3.0005, 0.5)
    flow = through(CHANNEL - baffle, CHANNEL.left, CHANNEL.right, 1.5)
    solution = flow.solve(tol, goal=[Goal.force(baffle).x, Goal.pressure(0, 0.5)])
    assert solution.force(baffle)[0] == pytest.approx(38.273742, rel=tol)
    assert solution.pressure(0, 0.5) == pytest.approx(114.17812, rel=tol)


@pytest.mark.parametrize("width", [1e-3, 1e-4])
def test_a_slit_has_poiseuilles_gradient(width):
    first, second = rf.Rectangle(-2, -0.5, 0, 0.5), rf.Rectangle(1, -0.5, 3, 0.5)
    slit = rf.Rectangle(-1, -width / 2, 2, width / 2)
    solution = through(first | second | slit, first.left, second.right).solve(1e-5)
    gradient = 12 * (2 / 3) / width**3
    drop = solution.pressure(0.4, 0) - solution.pressure(0.6, 0)
    assert drop == pytest.approx(0.2 * gradient, rel=1e-5)
    # The two mouths add the resistance of less than a width of slit.
    assert 0 < solution.port_pressure(first.left) / gradient - 1 < width


@pytest.mark.parametrize("tol", [1e-3, 1e-4])
def test_a_body_does_not_take_the_goal_from_a_small_branch(tol):
    main, side = rf.Rectangle(-4, -0.5, 4, 0.5), rf.Rectangle(0, -0.025, 3, 0.025).turn(1.2)
    flow = through((main | side) - rf.Circle((-3.5, 0), 0.05), main.left, main.right)
    solution = flow.set(side.right, rf.Outflow()).solve(tol)
    assert solution.flux(side.right) == pytest.approx(1.3100e-4, rel=tol)
    total = sum(solution.flux(port) for port in (main.left, main.right, side.right))
    assert total == pytest.approx(0, abs=1e-13)


def kovasznay(x, y):
    rate = 10 - np.hypot(10, 2 * np.pi)
    wake = np.exp(rate * x)
    return 1 - wake * np.cos(2 * np.pi * y), rate / (2 * np.pi) * wake * np.sin(2 * np.pi * y)


@pytest.mark.parametrize("tol", [1e-3, 1e-5])
def test_a_nearly_closed_arc_keeps_its_velocity(tol):
    tank = rf.Circle((0.6, 0), 0.8) - rf.Rectangle(-1, -0.01, 0.2, 0.01)
    flow = rf.Flow(tank, "navier-stokes", viscosity=1 / 20).set(tank, rf.Inflow(kovasznay))
    solution = flow.solve(tol, goal="field")
    x, y = np.random.default_rng(3).uniform((-0.2, -0.8), (1.4, 0.8), (4000, 2)).T
    x, y = x[tank(x, y) > 0], y[tank(x, y) > 0]
    error = np.subtract(solution.velocity(x, y), kovasznay(x, y))
    assert np.linalg.norm(error) < tol * np.linalg.norm(kovasznay(x, y))
    rim = 0.6 + (0.8 - 1e-9) * np.exp(1j * np.linspace(-3.1, 3.1, 500))
    slip = np.subtract(solution.velocity(rim.real, rim.imag), kovasznay(rim.real, rim.imag))
    assert np.abs(slip).max() < 1e-6


@pytest.mark.parametrize(("method", "tol"), [("spline", 1e-3), ("spline", 1e-7), ("bem", 1e-4)])
def test_load_on_a_floor_that_a_disc_touches(method, tol):
    box = rf.Rectangle(-3, -1.5, 5, 1.5)
    flow = rf.Flow(box - rf.Circle((0, -1), 0.5)).set(box.left, rf.Inflow.parabolic(1))
    flow.set(box.right, rf.Inflow.parabolic(-1))
    solution = flow.solve(tol, goal=Goal.force(box.bottom), method=method)
    both_engines = (6.53899348, -0.52988337)
    assert solution.force(box.bottom) == pytest.approx(both_engines, abs=6.5 * tol)
