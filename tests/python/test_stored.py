"""Pickles that past releases and a build with other weights wrote, with stored_flows.py."""

import gc
import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from stored_flows import slot

import rflow as rf

STORED = Path(__file__).parents[1] / "stored"
FILES = sorted(STORED.glob("*/*.pickle"))

# Instruction sets differ in the last few digits.
UNCHANGED = 1e-9


def load_bent(data):
    gc.collect()  # a shape that still lives is not made again
    with pytest.warns(rf.GeometryWarning, match="bent straight sides"):
        return pickle.loads(data)


def load(path):
    if not path.stem.startswith("slot"):
        return pickle.loads(path.read_bytes())
    return load_bent(path.read_bytes())


def relative_error(got, want):
    return np.linalg.norm(np.subtract(got, want)) / np.linalg.norm(want)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_pickle_opens_with_its_loads_and_fields(path):
    """Exact, unless it took a solve. Then splines' loads are still exact, the goal is within the
    estimate, and what converges half as fast is within the estimate's root."""
    solution, goal, stored = load(path)
    estimate, (x, y), bodies = stored["estimate"], stored["points"], np.array(stored["bodies"])
    full, half = (estimate, estimate**0.5) if solution.statistics["levels"] else (UNCHANGED,) * 2
    loads = [[*body.force, body.torque] for body in solution.bodies]
    assert solution.error_estimate == estimate
    assert solution.statistics["levels"] or path.parent.name != "other_weights"
    assert relative_error(loads, bodies[:, :3]) <= (
        UNCHANGED if solution.method == "spline" else full
    )
    psi = [body.stream_value for body in solution.bodies]
    assert psi == approx(bodies[:, 3], abs=full * max(0.5, abs(bodies[:, 3]).max()))
    for field in "velocity", "stream":
        error = relative_error(getattr(solution, field)(x, y), stored[field])
        assert error <= (full if goal == "field" else half)
    # The pressure is not stored, but recovered by the release in use.
    assert relative_error(solution.pressure(x, y), stored["pressure"]) <= max(half, estimate)


@pytest.mark.parametrize("method", ["splines", "elements"])
def test_outline_that_was_stored_bent_stays_so_when_stored_again(method):
    data = pickle.dumps(load(STORED / "0.2.0" / f"slot_{method}.pickle"))
    again, _, stored = load_bent(data)
    assert not again.statistics["levels"]
    assert relative_error(again.velocity(*stored["points"]), stored["velocity"]) <= UNCHANGED
    assert slot().area == approx(0.5 + np.pi / 16, 1e-12)
    assert 4 * np.pi - again.flow.fluid.area > 1.02 * slot().area
