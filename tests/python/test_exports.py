import math
import resource

import meshio
import numpy as np
import pytest
from pytest import approx

import rflow as rf


def test_vtk_covers_the_fluid_and_holds_the_fields(couette, tmp_path):
    couette.solution.write_vtk(tmp_path / "flow.vtk", points=10_000)
    mesh = meshio.read(tmp_path / "flow.vtk")
    a, b, c = mesh.points[mesh.cells_dict["triangle"].T]
    areas = np.cross(b - a, c - a)[:, 2] / 2
    assert areas.min() > -1e-15
    assert areas.sum() == approx(3 * math.pi, rel=2e-4)
    x, y, _ = mesh.points.T
    spin = (4 / (x * x + y * y) - 1) / 3
    expected = np.column_stack([-spin * y, spin * x, 0 * x])
    np.testing.assert_allclose(mesh.point_data["velocity"], expected, atol=1e-5)
    assert set(mesh.point_data) == {"stream", "velocity", "vorticity", "pressure"}


def test_vtk_keeps_to_its_window(poiseuille, tmp_path):
    poiseuille.solution.write_vtk(tmp_path / "flow.vtk", extent=(1, 0.5, 2, 3), points=200)
    mesh = meshio.read(tmp_path / "flow.vtk")
    assert [*mesh.points.min(0), *mesh.points.max(0)] == approx([1, 0.5, 0, 2, 1, 0])
    assert mesh.point_data["pressure"].ravel() == approx(8 * (4 - mesh.points[:, 0]))


def test_csv_reads_back_to_the_last_bit(poiseuille, tmp_path):
    y = np.array([1 / 3, 0.5, 2])
    poiseuille.solution.write_csv(tmp_path / "flow.csv", 1, y)
    table = np.genfromtxt(tmp_path / "flow.csv", delimiter=",", names=True)
    assert table.dtype.names == ("x", "y", "stream", "u", "v", "vorticity", "pressure")
    np.testing.assert_array_equal(table["u"], poiseuille.solution.velocity(1, y)[0])
    assert table["pressure"] == approx([24, 24, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    "write",
    [
        lambda solution, path: solution.write_vtk(path, points=1000),
        lambda solution, path: solution.write_csv(path, 1, np.linspace(0, 1, 1000)),
        lambda solution, path: solution.write_svg(path),
    ],
    ids=["vtk", "csv", "svg"],
)
def test_write_that_runs_out_of_room_leaves_the_old_file_whole(couette, tmp_path, write):
    path = tmp_path / "flow"
    path.write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(rf.FileError, match="cannot write"):
            write(couette.solution, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("flow.vtu", {}, "XML"),
        ("flow.vtk", {"extent": (9, 9, 10, 10)}, "no point"),
        ("flow.vtk", {"extent": (1, 0, 0, 1)}, "x0 < x1"),
        ("flow.vtk", {"points": 10**9}, "up to"),
    ],
)
def test_impossible_vtk_is_refused(poiseuille, tmp_path, name, options, message):
    with pytest.raises(rf.Error, match=message):
        poiseuille.solution.write_vtk(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
