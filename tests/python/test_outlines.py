"""Outlines from points and files."""

import gc
import gzip
import json
import pickle
import zipfile

import numpy as np
import pytest
from matplotlib.figure import Figure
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
    with pytest.warns(rf.GeometryWarning, match="strays"):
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


def rounded_box(radius):
    """4 by 1, with no points along its sides."""
    arc = radius * np.exp(0.5j * np.pi * np.linspace(0, 1, 9))
    a, b = 2 - radius, 0.5 - radius
    z = np.r_[a + 1j * b + arc, -a + 1j * b + 1j * arc]
    return np.column_stack([np.r_[z, -z].real, np.r_[z, -z].imag])


@pytest.mark.filterwarnings("error")
def test_rounded_box_has_the_drag_of_one_made_from_discs():
    exact = rf.Rectangle(-2, -0.4, 2, 0.4) | rf.Rectangle(-1.9, -0.5, 1.9, 0.5)
    for centre in (1.9, 0.4), (-1.9, 0.4), (1.9, -0.4), (-1.9, -0.4):
        exact |= rf.Circle(centre, 0.1)
    outline = pickle.loads(pickle.dumps(rf.Outline(rounded_box(0.1))))
    drags = [
        rf.Flow(rf.Rectangle(-4, -0.75, 4, 0.75) - body)
        .set(body, rf.Wall((1, 0)))
        .solve(1e-4, goal="forces")
        .force(body)[0]
        for body in (exact, outline)
    ]
    assert drags[1] == approx(drags[0], 2e-4)


def test_a_file_that_is_cut_short_warns_at_the_callers_line(tmp_path):
    np.savetxt(tmp_path / "short.dat", joukowski(100)[:-14])
    with pytest.warns(rf.GeometryWarning, match="short of the first") as caught:
        rf.Outline.read(tmp_path / "short.dat")
    assert caught[0].filename == __file__


def test_a_missing_file_is_not_found(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        rf.Outline.read(tmp_path / "none.dat")
    assert isinstance(caught.value, rf.FileError)
    assert caught.value.filename == str(tmp_path / "none.dat")


def test_a_wide_table_from_numpy_gives_its_named_columns(tmp_path):
    points = joukowski(30)
    table = np.column_stack([np.hypot(*points.T), points[:, ::-1], np.arange(30) ** 2])
    np.savetxt(tmp_path / "wide.csv", table, delimiter=",", header="r,Y (mm),X (mm),id")
    assert np.array_equal(rf.Outline.read(tmp_path / "wide.csv").points, points)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("png", "PNG image.*Shape.from_image"),
        ("jpg", "JPEG image.*Shape.from_image"),
        ("tiff", "TIFF image"),
        ("svg", "SVG drawing.*rflow.read_layout"),
        ("pdf", "PDF document"),
        ("eps", "PostScript"),
    ],
)
def test_a_picture_is_named_whatever_its_suffix(tmp_path, kind, words):
    Figure((1, 1)).savefig(tmp_path / "wing.dat", format=kind)
    with pytest.raises(rf.FileError, match=words):
        rf.Outline.read(tmp_path / "wing.dat")


def test_packed_points_are_named(tmp_path):
    points = joukowski(20)
    (tmp_path / "JSON").write_text(json.dumps(points.tolist(), indent=1))
    (tmp_path / "gzip").write_bytes(gzip.compress(b"0 0\n1 0\n0 1\n"))
    with (tmp_path / "NumPy").open("wb") as file:
        np.save(file, points)
    for name, member in ("Excel", "xl/workbook.xml"), ("zip", "wing.dat"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr(member, "0 0\n1 0\n0 1\n")
    for path in tmp_path.iterdir():
        with pytest.raises(rf.FileError, match=f" is (an? )?{path.name}"):
            rf.Outline.read(path)
