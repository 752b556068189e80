"""What each further method adds to the package. Their accuracy is for the C tests."""

import math
import pickle

import numpy as np
from pytest import approx

import rflow as rf

DISC = rf.Circle((0, 0), 1)


def test_circulation_gives_the_magnus_force():
    flow = rf.Flow(~DISC, "potential", far_field=rf.Uniform(1)).set(DISC, rf.Circulation(3.0))
    solution = pickle.loads(pickle.dumps(flow.solve(1e-9)))
    assert solution.force(DISC) == approx((0, -3), abs=1e-8)
    top_speed = 2 - 3 / (2 * math.pi)
    assert solution.pressure_coefficient(0, 1) == approx(1 - top_speed**2)
    assert rf.disc_flow(0, 1, circulation=3) == approx((0, top_speed, 0))


def test_kutta_condition_moves_the_stagnation_point():
    flow = rf.Flow(~DISC, "potential", far_field=rf.Uniform(1))
    flow.set(DISC, rf.Circulation.kutta(at=(math.cos(0.2), -math.sin(0.2))))
    assert flow.solve().circulation(DISC) == approx(-4 * math.pi * math.sin(0.2))


def test_galerkin_settings_reach_the_method():
    flow = rf.Flow(~DISC, "oseen", far_field=rf.Uniform(1))
    solution = flow.solve(1e-3, method="galerkin", galerkin_cutoff=3, galerkin_terms=(6, 4))
    assert (solution.method, solution.unknowns) == ("galerkin", 10)
    assert pickle.loads(pickle.dumps(solution)).coefficients == approx(solution.coefficients)


def test_first_exterior_functions_are_dipoles():
    values = rf.biharmonic_basis("exterior", 2, [3], [4])
    assert values == approx(np.array([[[3 / 25]], [[4 / 25]]]))
