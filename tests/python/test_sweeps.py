"""Warm starts and arrays, against cold solves to far tighter tolerances."""

import random

import numpy as np
import pytest

import rflow as rf


def channel(length, width, bodies, **physics):
    box = fluid = rf.Rectangle(0, 0, length, width)
    for body in bodies:
        fluid -= body
    flow = rf.Flow(fluid, **physics)
    return flow.set(box.left, rf.Inflow.parabolic(0.3)).set(box.right, rf.Outflow())


def load_error(solution, reference, radius):
    got, want = (np.array([(*b.force, b.torque) for b in s.bodies]) for s in (solution, reference))
    force = np.hypot(*want.T[:2]).max()
    torque = max(abs(want.T[2]).max(), 0.05 * force * radius)
    return max(np.hypot(*(got - want).T[:2]).max() / force, abs(got - want).T[2].max() / torque)


@pytest.mark.parametrize("seed", range(8))
def test_warm_start_keeps_the_tolerance_at_every_step_of_a_sweep(seed):
    dice = random.Random(seed)
    x, y, radius = dice.uniform(0.2, 0.4), dice.uniform(0.12, 0.28), dice.uniform(0.03, 0.07)
    tolerance, solution = 10 ** -dice.uniform(4, 6.5), None
    for _ in range(4):
        y += 10 ** dice.uniform(-3.5, -2.5)
        oval = rf.Ellipse((x, y), (radius, radius * (0.6 if seed % 2 else 1)), 0.5)
        flow = channel(2.2, 0.41, [oval], equation="navier-stokes", viscosity=1e-3)
        solution = flow.solve(tolerance, start=solution)
        assert load_error(solution, flow.solve(tolerance / 50), radius) < tolerance


@pytest.mark.parametrize("seed", range(3))
def test_estimate_covers_every_body_of_an_array(seed):
    dice = random.Random(seed)
    discs = [
        rf.Circle((i + dice.uniform(1.4, 1.6), j + dice.uniform(0.4, 0.6)), dice.uniform(0.15, 0.3))
        for i in range(4)
        for j in range(3)
    ]
    flow = channel(6, 3, discs)
    reference = flow.solve(1e-7)
    for tolerance in 1e-3, 1e-4, 1e-5:
        solution = flow.solve(tolerance)
        assert load_error(solution, reference, 0.3) < solution.error_estimate <= tolerance


def test_threads_leave_a_large_solve_the_same_to_the_bit():
    discs = [rf.Circle((i + 1.5, j + 0.5), 0.25) for i in range(7) for j in range(7)]
    flow = channel(9, 7, discs)
    one, three = (flow.solve(1e-3, threads=threads) for threads in (1, 3))
    assert one.unknowns > 10000
    assert np.array_equal(one.coefficients, three.coefficients)
