import math

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve

import rflow as rf


def test_dfg_matches_the_published_values(dfg):
    solution = dfg.solution
    assert solution.error_estimate <= 1e-7
    assert 500 * np.array(solution.force(dfg.disc)) == approx(
        [5.57953523384, 0.010618948146], abs=6e-7
    )
    assert solution.bodies[dfg.flow.body_index(dfg.disc)].force == solution.force(dfg.disc)
    assert solution.coefficients.shape == (solution.unknowns,) == (solution.basis.size,)


def test_couette_matches_closed_form(couette):
    solution, inner = couette.solution, couette.inner
    assert solution.torque(inner) == approx(-16 * math.pi / 3)
    assert solution.stream_value(inner) == approx((4 * math.log(2) - 1.5) / 3)
    assert solution.vorticity(1.5, 0) == approx(-2 / 3, rel=1e-4)
    traction = solution.traction(inner, 8)
    assert traction.x * traction.ty - traction.y * traction.tx == approx(-8 / 3, rel=1e-4)


def test_sliding_wall_is_a_spinning_disc(couette):
    flow = couette.flow.replace(viscosity=2).set(couette.inner, rf.Wall.sliding(3))
    assert flow.solve().torque(couette.inner, about=(0, 0)) == approx(-32 * math.pi)


def test_body_force_stirs_a_disc():
    solution = rf.Flow(rf.Circle((0, 0), 1), body_force=lambda x, y: (0, x)).solve(1e-8)
    assert solution.stream(0, 0) == approx(1 / 64)
    assert solution.pressure(0.5, 0.4) == approx(0.1)


def test_stream_data_gives_a_stagnation_flow():
    disc = rf.Circle((0, 0), 1)
    data = rf.StreamData(lambda x, y, nx, ny: (x * y, y * nx + x * ny))
    assert rf.Flow(disc).set(disc, data).solve(1e-8).velocity(0.3, 0.4) == approx((0.3, -0.4))


def test_disc_in_an_infinite_channel_matches_finite_elements():
    disc = rf.Circle((0, 2), 1)
    flow = rf.Flow(rf.Strip(0, 4) - disc, far_field=rf.Poiseuille(peak=4))
    assert flow.solve().force(disc)[0] == approx(352.95320256)


def test_oseen_drag_matches_the_bessel_series():
    disc = rf.Circle((0, 0), 0.5)
    flow = rf.Flow(~disc, equation="oseen", far_field=rf.Uniform(1, 0))
    assert 2 * flow.solve(1e-4).force(disc)[0] == approx(11.8569266, rel=1e-4)


def test_cavity_has_the_published_vortices(cavity):
    main, *eddies = cavity.solution.vortices()
    assert main.stream_value == approx(-0.10007627)
    assert eddies[0].stream_value == approx(2.2276e-6, rel=1e-2)


def test_bubble_lies_between_separation_points(dfg):
    assert dfg.solution.bubble_length(dfg.disc) == approx(0.0847, abs=5e-4)  # Schaefer and Turek
    assert sum(point.separates for point in dfg.solution.separation_points(dfg.disc)) == 2


GRID = np.linspace(0, 1, 24).reshape(2, 3, 4)


@pytest.mark.parametrize(
    "y",
    [GRID, GRID.T, GRID[::-1, :, ::2], GRID.astype(">f4"), [[0], [1]], np.empty((0, 3)), 0.25],
    ids=["c", "fortran", "strided", "big-endian", "integers", "empty", "scalar"],
)
def test_arrays_of_any_layout_keep_their_shape(poiseuille, y):
    u, v = poiseuille.solution.velocity(2, y)
    y = np.asarray(y, float)
    assert np.shape(u) == np.shape(v) == y.shape
    np.testing.assert_allclose(u, 4 * y * (1 - y), atol=1e-9)


def test_fields_are_nan_outside_the_fluid(couette):
    assert np.isnan(couette.solution.speed([0, 1.5, 3], 0)).tolist() == [True, False, True]


def test_unmet_tolerance_carries_the_best_solution(dfg):
    with pytest.raises(rf.ToleranceError, match="unknowns") as caught:
        dfg.flow.solve(1e-10, max_unknowns=10)
    assert caught.value.reason == "unknowns"
    assert 500 * caught.value.solution.force(dfg.disc)[0] == approx(5.58, rel=0.3)


@pytest.mark.parametrize(
    "make",
    [
        lambda flow: rf.Basis.uniform(flow, 6, (8, 8)),
        lambda flow: rf.Basis.graded(flow, 6, 0.4, 0.6),
        lambda flow: rf.Basis.knots(flow, 6, np.linspace(-2, 2, 9), np.linspace(-2, 2, 10)),
        lambda flow: rf.Basis.local(flow, 6),
    ],
    ids=["uniform", "graded", "knots", "local"],
)
def test_scipy_solves_the_assembled_matrix(couette, make):
    assembler = rf.Assembler(make(couette.flow))
    matrix, right_side = assembler.system()
    scale = diags_array(matrix.diagonal() ** -0.5)
    coefficients = scale @ spsolve((scale @ matrix @ scale).tocsc(), scale @ right_side)
    assert assembler.solution(coefficients).torque(couette.inner) == approx(-16 * math.pi / 3, 1e-5)
    assert assembler.quadrature()[2].sum() == approx(3 * math.pi)


def test_jacobian_is_the_derivative_of_the_residual(dfg):
    assembler = rf.Assembler(rf.Basis.uniform(dfg.flow, 3, (12, 4)))
    state, change = np.random.default_rng(1).normal(size=(2, assembler.size))
    difference = (assembler.residual(state + change) - assembler.residual(state - change)) / 2
    product = assembler.jacobian(state) @ change
    np.testing.assert_allclose(product, difference, atol=1e-10 * abs(difference).max())
    with pytest.raises(rf.ArgumentError, match="coefficients"):
        assembler.residual(state[1:])


def test_components_add_up_to_the_flow(couette):
    assembler = rf.Assembler(rf.Basis.uniform(couette.flow, 5, (8, 8)))
    whole = rf.Solver().superpose(assembler)
    parts = [whole.component(index) for index in range(1 + assembler.basis.constant_count)]
    total = sum(alpha * part.stream(1.5, 0) for alpha, part in parts)
    assert total == approx(rf.Solver().solve_assembled(assembler).stream(1.5, 0))


def test_integral_of_a_field_matches_closed_form(poiseuille):
    assert rf.integrate(poiseuille.box, poiseuille.solution.speed)[0] == approx(8 / 3)


@pytest.mark.parametrize(
    ("obstacle", "x", "y"),
    [
        (rf.Rectangle(-1, -1, 2, 1), 2, 1.25),
        (rf.Rectangle(3, -1, 5, 1), 5.25, 1),
        (rf.Polygon([(3, 0), (5, 0), (4, 1)]), 4.25, 1.25),
    ],
)
def test_velocity_is_continuous_across_the_normal_through_a_corner(obstacle, x, y):
    box = rf.Rectangle(0, 0, 8, 2)
    flow = (
        rf.Flow(box - obstacle).set(box.left, rf.Inflow.parabolic(1)).set(box.right, rf.Outflow())
    )
    solution = flow.solve(1e-4)
    assert solution.velocity(x, y) == approx(solution.velocity(x + 1e-9, y + 2e-9), abs=1e-7)
