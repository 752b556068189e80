"""A timeout, a cancelling callback and Ctrl-C stop a first level that would take many seconds.
bench/stopping.py measures how soon."""

import os
import signal
import threading

import numpy as np
import pytest

import rflow as rf


@pytest.fixture(scope="module")
def long_solve():
    box, angles = rf.Rectangle(-3, -1.5, 5, 1.5), np.linspace(0, 2 * np.pi, 800, endpoint=False)
    body = rf.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) / 2)
    flow = rf.Flow(box - body, "navier-stokes", viscosity=0.05)
    return flow.set(box.left, rf.Inflow.parabolic(1)).set(box.right, rf.Outflow())


def test_a_timeout_stops_the_first_level(long_solve):
    with pytest.raises(rf.TimedOutError, match="timeout"):
        long_solve.solve(1e-3, timeout=0.05)


def test_ctrl_c_stops_the_first_level(long_solve):
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        long_solve.solve(1e-3, timeout=5)
    timer.join()


def test_the_other_budgets_still_give_a_first_solution():
    drum, rotor = rf.Circle((0, 0), 2), rf.Circle((0.5, 0), 1)
    with pytest.raises(rf.ToleranceError) as unmet:
        rf.Flow(drum - rotor).set(rotor, rf.Wall(spin=1)).solve(
            1e-12, max_seconds=1e-9, method="spline"
        )
    assert unmet.value.solution.torque(rotor) < 0


@pytest.mark.parametrize(
    ("equation", "method"),
    [("stokes", "bem"), ("potential", "bem"), ("poisson", "fd"), ("poisson", "spline")],
)
def test_every_engine_heeds_a_timeout(equation, method):
    box = rf.Rectangle(-3, -1.5, 5, 1.5)
    source = {"source": 1} if equation == "poisson" else {}
    flow = rf.Flow(box - rf.Circle((0, 0), 0.5), equation, **source)
    if equation != "poisson":
        flow.set(box.left, rf.Inflow.parabolic(1)).set(box.right, rf.Inflow.parabolic(-1))
    with pytest.raises(rf.TimedOutError):
        flow.solve(1e-9, method=method, timeout=1e-6)
