"""Boundary elements through Python, and their solutions in everything written for any solution."""

import pickle
import subprocess
import sys
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import rflow as rf

STRIP, DISC, BLOCK = rf.Strip(0, 4), rf.Circle((0, 2.5), 1), rf.Rectangle(0, 1, 1, 2.5)
DRAG, TORQUE = 255.37990464, 37.92955375


def past(body, **arguments):
    return rf.Flow(STRIP - body, far_field=rf.Poiseuille(peak=4), **arguments)


@pytest.fixture(scope="module")
def offset():
    return past(DISC, density=0.8).solve(1e-10)


@pytest.fixture(scope="module", params=["high order", "constant"])
def either(request, offset):
    """A solution of each formulation, and its relative accuracy."""
    if request.param == "high order":
        return offset, 1e-7
    return rf.bem.solve_constant_elements(past(DISC), 80), 3e-2


def test_default_method_gives_every_digit_of_the_offset_disc(offset):
    assert offset.method == "bem"
    assert offset.force(DISC) == approx((DRAG, 0), abs=2e-8)
    assert rf.bem.drag_coefficient(offset, DISC, radius=1) == approx(DRAG / (0.4 * 256))


def test_traction_sums_to_the_loads(either):
    solution, accuracy = either
    _, x, y, tx, ty = solution.traction(DISC, 80)
    assert 2 * np.pi * tx.mean() == approx(DRAG, rel=accuracy)
    assert 2 * np.pi * (x * ty - (y - 2.5) * tx).mean() == approx(TORQUE, rel=accuracy)


def test_pressure_drop_and_wall_shear_balance_the_drag(offset):
    x = np.linspace(-20, 20, 801)
    shear = offset.vorticity(x, 4) - offset.vorticity(x, 0)
    drop = offset.pressure(-20, 2) - offset.pressure(20, 2)
    assert 4 * drop - 0.05 * (shear[1:] + shear[:-1]).sum() / 2 == approx(DRAG, rel=1e-8)


def test_loads_on_sides_sum_to_the_whole():
    sides = BLOCK.left, BLOCK.right, BLOCK.bottom, BLOCK.top
    fine, rough = past(BLOCK).solve(1e-8), rf.bem.solve_constant_elements(past(BLOCK), 120)
    for solution, accuracy in (fine, 1e-4), (rough, 3e-2):
        total = np.sum([solution.force(side) for side in sides], axis=0)
        assert total == approx(solution.force(BLOCK), abs=accuracy * total[0])


def test_particles_keep_to_their_streamlines(either):
    solution, _ = either
    (path,) = solution.trace([(-3, 1)], tol=1e-7)
    assert path.end == "left"
    assert solution.stream(path.x, path.y) == approx(solution.stream(-3, 1), rel=1e-5)


def test_eddies_between_two_discs_are_those_of_the_splines():
    pair = rf.Circle((-1.2, 2), 1) | rf.Circle((1.2, 2), 1)
    _, spline, bem = rf.bem.compare(past(pair), 1e-7, goal="field")
    for found in rf.Solution.vortices, rf.Solution.separation_points:
        places = [sorted((round(p.x, 2), round(p.y, 2)) for p in found(s)) for s in (spline, bem)]
        assert places[1] and np.array(places[1]) == approx(np.array(places[0]), abs=0.011)


def test_pictures_and_exports_hold_the_flow(either, tmp_path):
    solution, _ = either
    solution.write_csv(tmp_path / "flow.csv", [2, 0], [1, 2.5])
    solution.write_vtk(tmp_path / "flow.vtk", points=200)
    table = np.genfromtxt(tmp_path / "flow.csv", delimiter=",", names=True)
    assert table["pressure"] == approx([solution.pressure(2, 1), np.nan], nan_ok=True)
    assert b"pressure" in (tmp_path / "flow.vtk").read_bytes()
    assert solution.plot(resolution=30).collections
    plt.close("all")


def test_pickled_solutions_are_the_same(either):
    solution, _ = either
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        again = pickle.loads(pickle.dumps(solution))
    assert again.bodies == solution.bodies
    assert again.pressure(2, 1) == solution.pressure(2, 1)


def test_stored_elements_are_not_solved_again(offset):
    assert pickle.loads(pickle.dumps(offset)).statistics["factorizations"] == 0


def test_own_solver_gives_the_same_flow(either):
    solution, _ = either
    own = rf.bem.with_coefficients(solution, np.linalg.solve(*rf.bem.dense_system(solution)))
    assert own.force(DISC) == approx(solution.force(DISC), abs=1e-8)
    assert pickle.loads(pickle.dumps(own)).bodies == own.bodies
    with pytest.raises(rf.ArgumentError, match="shape"):
        rf.bem.with_coefficients(solution, [1, 2])


def test_splines_have_no_dense_system(dfg):
    with pytest.raises(rf.UnsupportedError, match="bem"):
        rf.bem.dense_system(dfg.solution)


def test_elements_start_newtons_method_in_an_infinite_channel(offset):
    slow = past(DISC, equation="navier-stokes", density=1e-4).solve(1e-5, start=offset)
    assert slow.force(DISC)[0] == approx(DRAG, rel=1e-5)


def test_comparison_reports_the_difference_even_past_a_budget():
    difference, spline, bem = rf.bem.compare(past(DISC), 1e-4)
    assert (spline.method, bem.method) == ("spline", "bem")
    assert abs(spline.force(DISC)[0] / DRAG - 1) <= difference + 1e-8 <= 1e-4
    with pytest.raises(rf.ToleranceError) as caught:
        rf.bem.compare(past(DISC), 1e-9, max_unknowns=300)
    assert caught.value.outputs.difference > 1e-9
    assert caught.value.solution.force(DISC)[0] == approx(DRAG, rel=1e-9)


def test_green_functions_are_the_printed_formulas():
    x, y = np.array([[0.3], [-2.0]]), np.array([0.5, 3.0])
    along = np.cosh(np.pi * x / 4)
    ratio = (along - np.cos(np.pi * (y - 1) / 4)) / (along - np.cos(np.pi * (y + 1) / 4))
    laplace, biharmonic = rf.bem.strip_green(x, y, source=(0, 1), width=4)
    assert laplace == approx(np.log(ratio) / (4 * np.pi), rel=1e-12)
    assert biharmonic == approx((x**2 + (y - 1) ** 2) * np.log(ratio) / (16 * np.pi), rel=1e-12)


@pytest.mark.slow
def test_example_prints_the_references(root, tmp_path):
    command = [sys.executable, root / "examples" / "kohr.py", tmp_path / "kohr.png", "20"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "352.95320256" in output
    assert "255.37990464" in output
    assert (tmp_path / "kohr.png").stat().st_size > 10_000
