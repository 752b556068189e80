"""Pickles that past releases and a build with other weights wrote, with stored_flows.py."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

FILES = sorted((Path(__file__).parents[1] / "stored").glob("*/*.pickle"))

# Instruction sets differ in the last few digits.
UNCHANGED = 1e-9


def relative_error(got, want):
    return np.linalg.norm(np.subtract(got, want)) / np.linalg.norm(want)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_pickle_opens_with_its_loads_and_fields(path):
    """Exact, unless it took a solve. Then splines' loads are still exact, the goal is within the
    estimate, and what converges half as fast is within the estimate's root."""
    solution, goal, stored = pickle.loads(path.read_bytes())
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
