"""Poisson's equation and finite differences, through what all solutions share."""

import pickle
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import rflow as rf

OUTER, INNER = rf.Circle((0, 0), 2), rf.Circle((0, 0), 1)
SQUARE = rf.Rectangle(0, 0, 1, 1)


def exact(x, y):
    return np.log(np.hypot(x, y)) - x * x - y * y


def four(x, y):
    return 4 + 0 * x


@pytest.fixture(scope="module", params=["spline", "fd"])
def ring(request):
    flow = rf.Flow(OUTER - INNER, "poisson", source=four).set(INNER, rf.Value(exact))
    flow.set(OUTER, rf.Mixed(2, -3.5 + 2 * exact(2, 0)))
    return flow.solve(1e-5, method=request.param)


def test_value_gradient_and_flux_match_the_closed_form(ring):
    assert ring.scalar([1.2, 0, 0], [0.3, 2, 0]) == approx(
        [exact(1.2, 0.3), exact(0, 2), np.nan], rel=1e-5, nan_ok=True
    )
    assert ring.gradient(0, 1.5) == approx((0, 1 / 1.5 - 3), abs=1e-4)
    assert (ring.flux(INNER), ring.flux(OUTER)) == approx((2 * np.pi, -14 * np.pi), rel=1e-5)


def test_constant_source_and_flux_give_a_parabola():
    flow = rf.Flow(SQUARE, "poisson", source=2).set(SQUARE, rf.Flux())
    flow.set(SQUARE.left, rf.Value(1)).set(SQUARE.right, rf.Flux(lambda x, y: x))
    assert flow.solve().scalar(0.5, 0.2) == approx(1 + 1.5 - 0.25)


def test_pickled_solution_gives_the_same_values(ring):
    again = pickle.loads(pickle.dumps(ring))
    assert (again.method, again.scalar(1.3, 0.4)) == (ring.method, ring.scalar(1.3, 0.4))


def test_exports_and_pictures_show_the_scalar(ring, tmp_path):
    ring.write_csv(tmp_path / "a.csv", 1.5, 0)
    row = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    assert row.dtype.names == ("x", "y", "scalar", "gradient_x", "gradient_y")
    assert row["scalar"] == approx(exact(1.5, 0), rel=1e-5)
    ring.write_vtk(tmp_path / "a.vtk", points=400)
    assert b"gradient 3 " in (tmp_path / "a.vtk").read_bytes()
    ring.write_svg(tmp_path / "a.svg")
    assert len(ElementTree.parse(tmp_path / "a.svg").find(".//*[@class='streamlines']")) == 24
    (image,) = ring.plot(resolution=60, vectors=50).images
    assert image.get_clim() == approx((exact(2, 0), -1), abs=0.05)
    plt.close("all")


@pytest.mark.parametrize(
    "ask",
    [
        lambda s: s.velocity(1.5, 0),
        lambda s: s.force(INNER),
        lambda s: s.stream_value(INNER),
        lambda s: s.traction(INNER),
        lambda s: s.trace([(1.5, 0)]),
        lambda s: s.vortices(),
        lambda s: s.bodies,
    ],
)
def test_what_only_a_flow_has_is_refused(ring, ask):
    with pytest.raises(rf.UnsupportedError, match="scalar, not a flow"):
        ask(ring)


def test_relaxation_repeats_a_plain_loop():
    flow = rf.Flow(SQUARE, "poisson").set(SQUARE.left, rf.Value(lambda x, y: y * (1 - y)))
    settings = {"fd_stencil": "five-point", "fd_spacing": 1 / 8, "fd_relaxation": 1}
    with pytest.raises(rf.ToleranceError) as caught:
        flow.solve(method="fd", fd_max_sweeps=5, **settings)
    grid = caught.value.solution.grid
    u = np.where(grid.x < 0.01, grid.y * (1 - grid.y), 0).reshape(9, 9)
    for _, j, i in np.ndindex(5, 7, 7):
        u[j + 1, i + 1] = (u[j, i + 1] + u[j + 2, i + 1] + u[j + 1, i] + u[j + 1, i + 2]) / 4
    assert grid.values == approx(u.ravel(), abs=1e-14)
    assert (caught.value.reason, grid.spacing, grid.residuals.size) == ("iterations", 1 / 8, 5)


def test_particles_cross_a_grid_on_the_streamlines_of_the_closed_form():
    box = rf.Rectangle(-3, -3, 3, 3)
    flow = rf.Flow(box - INNER, "potential").set(INNER, rf.Circulation(-4))
    flow.set(box, rf.Inflow(lambda x, y: rf.disc_flow(x, y, circulation=-4)[1:]))
    solution = flow.solve(1e-5, method="fd")
    (path,) = solution.trace([(-2.9, -0.3)])
    assert path.end == "left"
    assert np.ptp(rf.disc_flow(path.x, path.y, circulation=-4)[0]) < 1e-5
    grid = solution.grid
    assert grid.values == approx(solution.stream(grid.x, grid.y), abs=1e-7)
    assert np.array_equal(rf.fd.grid_of(solution).values, grid.values)
