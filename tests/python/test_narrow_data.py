"""Spikes, steps and kinks in the caller's functions."""

import pickle

import numpy as np
import pytest

import rflow as rf

BOX, DISC = rf.Rectangle(0, 0, 4, 2), rf.Circle((1.5, 0.9), 0.3)


def gaussian(x, y, width):
    return np.exp(-(x * x + y * y) / width**2) / (np.pi * width**2)


def needle(x, y):
    return gaussian(x - 0.3, y, 1e-5)


def pushed(width, **arguments):
    def push(x, y):
        return 10 * gaussian(x - 2, y - 1.3, width), 0 * x

    flow = rf.Flow(BOX - DISC, body_force=push, **arguments)
    return flow.set(BOX.left, rf.Inflow.parabolic(1)).set(BOX.right, rf.Outflow())


@pytest.mark.parametrize(
    ("width", "tol", "drag"),
    [(0.005, 1e-3, 26.398914), (0.005, 1e-6, 26.398914), (0.003, 1e-4, 26.39878)],
)
def test_a_narrow_body_force_is_resolved(width, tol, drag):
    """The drags are extrapolated from wider spikes, in the width squared."""
    assert pushed(width).solve(tol).force(DISC)[0] == pytest.approx(drag, rel=tol)


@pytest.mark.parametrize(("width", "spikes"), [(0.02, ()), (1e-5, [(0.3, 0, 1e-5)])])
def test_a_narrow_source_gives_greens_function(width, spikes):
    disc = rf.Circle((0, 0), 1)
    flow = rf.Flow(disc, "poisson", source=lambda x, y: gaussian(x - 0.3, y, width), spikes=spikes)
    solution = flow.solve(1e-4, goal=[rf.Goal.sum("scalar", 0, 0), rf.Goal.flux(disc)])
    assert solution.scalar(0, 0) == pytest.approx(-np.log(0.3) / (2 * np.pi), rel=1e-4)
    assert abs(solution.flux(disc)) == pytest.approx(1, rel=1e-4)


def test_spikes_survive_a_copy_and_a_pickle():
    flow = rf.Flow(rf.Circle((0, 0), 1), "poisson", source=needle, spikes=[(0.3, 0, 1e-5)])
    copy = pickle.loads(pickle.dumps(flow.replace(viscosity=1)))
    assert abs(copy.solve(1e-3).flux(copy.fluid)) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("spike", [(1, 1, 0), (1, np.nan, 1), (1, 1)])
def test_a_bad_spike_is_refused(spike):
    with pytest.raises(rf.ArgumentError):
        rf.Flow(BOX, spikes=[spike])


def test_a_narrow_jet_brings_all_its_flow():
    def jet(x, y):
        return y * (2 - y) + 10 * np.exp(-(((y - 1.23) / 0.02) ** 2)), 0 * x

    flow = rf.Flow(BOX - DISC).set(BOX.left, rf.Inflow(jet)).set(BOX.right, rf.Outflow())
    exact = 4 / 3 + 0.2 * np.sqrt(np.pi)
    assert flow.solve(1e-3).flux(BOX.right) == pytest.approx(exact, rel=1e-9)


def test_a_step_in_a_function_is_like_two_pieces():
    def top_hat(x, y):
        return 1.0 * (abs(y - 1.1) < 0.2), 0 * x

    whole = rf.Flow(BOX - DISC).set(BOX.left, rf.Inflow(top_hat)).set(BOX.right, rf.Outflow())
    nozzle = rf.Rectangle(0, 0.9, 1, 1.3)
    parts = rf.Flow((BOX | nozzle) - DISC).set(nozzle.left, rf.Inflow.uniform(1, 0))
    drag = parts.set(BOX.right, rf.Outflow()).solve(1e-6).force(DISC)[0]
    for tol in 1e-3, 1e-5:
        assert whole.solve(tol).force(DISC)[0] == pytest.approx(drag, rel=tol)
