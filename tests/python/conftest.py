import os
from pathlib import Path
from types import SimpleNamespace

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import rflow as rf


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def couette():
    """Between radii 1 and 2, the inner spinning at 1: the speed is (4/r - r)/3."""
    outer, inner = rf.Circle((0, 0), 2), rf.Circle((0, 0), 1)
    flow = rf.Flow(outer - inner).set(inner, rf.Wall(spin=1))
    return SimpleNamespace(inner=inner, flow=flow, solution=flow.solve(1e-7, goal="field"))


@pytest.fixture(scope="session")
def poiseuille():
    """u = 4 y (1 - y) and p = 8 (4 - x)."""
    box = rf.Rectangle(0, 0, 4, 1)
    flow = rf.Flow(box).set(box.left, rf.Inflow.parabolic(1)).set(box.right, rf.Outflow())
    return SimpleNamespace(box=box, flow=flow, solution=flow.solve(1e-8))


@pytest.fixture(scope="session")
def dfg():
    box, disc = rf.Rectangle(0, 0, 2.2, 0.41), rf.Circle((0.2, 0.2), 0.05)
    flow = rf.Flow(box - disc, equation="navier-stokes", viscosity=1e-3)
    flow.set(box.left, rf.Inflow.parabolic(peak=0.3))
    flow.set(box.right, rf.Outflow())
    return SimpleNamespace(box=box, disc=disc, flow=flow, solution=flow.solve(tol=1e-7))


@pytest.fixture(scope="session")
def cavity():
    box = rf.Rectangle(0, 0, 1, 1)
    flow = rf.Flow(box).set(box.top, rf.Wall(velocity=(1, 0)))
    return SimpleNamespace(box=box, flow=flow, solution=flow.solve(1e-6))
