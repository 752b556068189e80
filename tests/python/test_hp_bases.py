import math
import pickle

import pytest
from pytest import approx

import rflow as rf


def solved(basis, quadrature=1e-6):
    return rf.Solver().solve_assembled(rf.Assembler(basis, quadrature), 1e-7)


def wedge():
    box, body = rf.Rectangle(0, 0, 6, 2), rf.Polygon([(1.5, 0.6), (2.2, 0.9), (1.5, 1.2)])
    flow = rf.Flow(box - body, "navier-stokes", viscosity=0.05)
    return flow.set(box.left, rf.Inflow.parabolic(1.5)).set(box.right, rf.Outflow()), body


def test_corners_need_fewer_unknowns_than_at_one_degree():
    flow, body = wedge()
    basis = rf.Basis.hp(flow, 7, 1.5, corner_layers=9)
    assert solved(basis).force(body) == approx((2.58173204, 0.24728972), abs=2e-5)
    assert basis.degree == 7
    assert basis.size < 0.7 * rf.Basis.local(flow, 7, 1.5, 9).size


@pytest.mark.parametrize("degree", range(4, 10))
def test_velocity_is_continuous_between_cells_of_different_degrees(degree):
    basis = rf.Basis.hp(wedge()[0], degree, corner_layers=3)
    assembler = rf.Assembler(basis, 1e-2)
    anything = assembler.solution([math.sin(k * k) for k in range(basis.size)])
    corners = basis.cells
    along = corners[:, [1, 2, 3, 0]] - corners
    points, step = corners + 0.37 * along, 1e-9 * along[..., ::-1] * (1, -1)
    inside, outside = (anything.speed(*(points + side * step).T) for side in (-1, 1))
    both = (inside >= 0) & (outside >= 0)
    assert both.sum() > 2 * len(corners)
    assert inside[both] == approx(outside[both], rel=1e-4, abs=1e-6)


def test_infinite_channel():
    disc = rf.Circle((0, 2), 1)
    flow = rf.Flow(rf.Strip(0, 4) - disc, far_field=rf.Poiseuille(4))
    solution = solved(rf.Basis.hp(flow, 8, 3, reach=4))
    assert solution.force(disc)[0] == approx(352.95320256, rel=1e-7)
    assert solution.velocity(1e3, 1) == approx((3, 0))


@pytest.mark.parametrize("reach", [1e3, 1e5])
def test_plane_errs_as_the_reach_says(reach):
    disc = rf.Circle((0, 0), 0.5)
    flow = rf.Flow(~disc, "navier-stokes", viscosity=1 / 20, far_field=rf.Uniform(1, 0))
    solution = solved(rf.Basis.hp(flow, 7, 2.5, reach=reach))
    assert 2 * solution.force(disc)[0] == approx(1.998884, rel=1.05 / reach)
    assert pickle.loads(pickle.dumps(solution)).force(disc) == approx(solution.force(disc))


def test_bad_settings_are_named(couette):
    disc = rf.Circle((0, 0), 1)
    plane = rf.Flow(~disc, "oseen", far_field=rf.Uniform(1, 0))
    for flow, settings in [
        (couette.flow, {"reach": 5}),
        (couette.flow, {"growth": 0}),
        (couette.flow, {"growth": math.nan}),
        (couette.flow, {"resolution": 0}),
        (couette.flow, {"corner_layers": 21}),
        (plane, {"reach": 0}),
        (plane, {"reach": 1e10}),
    ]:
        with pytest.raises(rf.ArgumentError, match=next(iter(settings))):
            rf.Basis.hp(flow, 5, **settings)
    with pytest.raises(rf.UnsupportedError, match="hp basis"):
        rf.Basis.local(plane, 5)
    with pytest.raises(rf.Error, match="paradox"):
        rf.Basis.hp(rf.Flow(~disc, far_field=rf.Uniform(1, 0)), 5, reach=10)
