"""Outlines from points and files."""

import gc
import pickle

import numpy as np
import pytest
from pytest import approx

import rflow as rf

CENTER = -0.1 + 0.08j


def joukowski(count):
    z = CENTER + (1 - CENTER) * np.exp(2j * np.pi * np.linspace(0, 1, count))
    return np.column_stack([(z + 1 / z).real, (z + 1 / z).imag])


def test_joukowski_section_from_a_file_has_the_lift_of_the_conformal_map(tmp_path):
    np.savetxt(tmp_path / "wing.dat", joukowski(200), "%.8f", header="Joukowski", comments="")
    wing, angle = rf.Outline.read(tmp_path / "wing.dat"), np.radians(4)
    flow = rf.Flow(~wing.turn(-angle), equation="potential", far_field=rf.Uniform(1, 0))
    lift = flow.set(wing, rf.Circulation.kutta()).solve(tol=1e-5).force(wing)[1]
    assert lift == approx(4 * np.pi * abs(1 - CENTER) * np.sin(angle - np.angle(1 - CENTER)), 1e-4)


def test_points_and_corners_come_back():
    points = joukowski(60)
    assert np.array_equal(rf.Outline(points).points, points)
    assert rf.Outline(points).corners == [0]
    assert rf.Outline(points, corners=np.array([30, 0])).corners == [0, 30]
    diamond = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    assert rf.Outline(diamond).area == approx(2)
    assert rf.Outline(diamond, corners=[]).area == approx(3.05)  # of the periodic cubic
    assert rf.Outline(diamond).unit_chord().area == approx(0.5)


def test_a_stored_solution_needs_neither_the_file_nor_the_outline(tmp_path, recwarn):
    t = np.linspace(0, np.pi, 20)
    np.savetxt(tmp_path / "half.csv", np.column_stack([np.sin(t), np.cos(t)]), delimiter=",")
    body, box = rf.Outline.read(tmp_path / "half.csv").unit_chord(), rf.Rectangle(-2, -2, 3, 2)
    flow = rf.Flow(box - body, equation="stokes", viscosity=1)
    solution = (
        flow.set(body.edge(1), rf.Wall(velocity=(0, 0))).set(box.top, rf.Wall((1, 0))).solve(0.01)
    )
    stored, expected = pickle.dumps((body, solution)), (solution.force(body), body.corners)
    (tmp_path / "half.csv").unlink()
    token = body._token
    del body, box, flow, solution
    gc.collect()
    assert token not in rf.geometry._living
    body, solution = pickle.loads(stored)
    assert isinstance(body, rf.Outline) and body.corners == expected[1] == [0, 19]
    assert solution.force(body) == approx(expected[0], 1e-12)
    assert not recwarn


def test_mistakes_are_named(tmp_path):
    (tmp_path / "bad.dat").write_text("wing\n1.0 ......\n0.5 0.1\n0 0\n0.5 -0.1\n")
    with pytest.raises(rf.FileError, match="line 2"):
        rf.Outline.read(tmp_path / "bad.dat")
    with pytest.raises(rf.ArgumentError, match=r"\(n, 2\)"):
        rf.Outline(joukowski(20).T)
    for corners in 3, [0.5], [True, False], [-1], [20]:
        with pytest.raises(rf.Error, match="corner"):
            rf.Outline(joukowski(20), corners)
