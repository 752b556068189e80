"""Fluids that fall into separate regions, and edges that are named by a point."""

import pickle
import re
from math import pi

import numpy as np
import pytest
from pytest import approx

import rflow as rf

BOX = rf.Rectangle(0, 0, 6, 4)
GRAINS = [rf.Circle((3 + 0.56 * np.cos(a), 2 + 0.56 * np.sin(a)), 0.5) for a in (0, 2.1, 4.2)]
PACK = BOX - GRAINS[0] - GRAINS[1] - GRAINS[2]
BLOCKED = BOX - rf.Rectangle(2, -1, 3, 5)


def driven(fluid, inlet=None):
    flow = rf.Flow(fluid).set(BOX.left, inlet or rf.Inflow.parabolic(1))
    return flow.set(BOX.right, rf.Outflow())


def test_a_dead_pore_is_as_if_filled():
    solution, filled = driven(PACK).solve(), driven(PACK - rf.Circle((3, 2), 0.3)).solve()
    assert [body.force for body in solution.bodies] == [approx(filled.bodies[0].force)]
    assert np.isnan(solution.speed(3, 2))
    assert pickle.loads(pickle.dumps(solution)).speed(1, 1) == solution.speed(1, 1)


@pytest.mark.parametrize("pocket", [(0, 0), (3, 0), (6, 4)])
def test_a_pocket_at_a_wall_or_on_one_port_is_dead(pocket):
    solid, inlet = rf.Circle(pocket, 1), rf.Pressure(3)
    solution = driven(BOX - (solid - rf.Circle(pocket, 0.5)), inlet).solve(1e-5)
    filled = driven(BOX - solid, inlet).solve(1e-5)
    assert solution.flux(BOX.right) == approx(filled.flux(BOX.right), rel=2e-5)


def test_the_conditions_choose_the_region_whatever_its_size():
    pipe = rf.Rectangle(0, 5, 4, 6)
    flow = rf.Flow(BOX | pipe).set(pipe.left, rf.Pressure(48)).set(pipe.right, rf.Pressure(0))
    assert flow.solve().flux(pipe.right) == approx(1)


def test_ambiguous_regions_are_each_named_by_a_point():
    with pytest.raises(rf.GeometryError, match="2 separate regions") as caught:
        driven(BLOCKED, rf.Pressure(1)).solve()
    points = re.findall(r"\(([-\d.e]+), ([-\d.e]+)\)", str(caught.value))
    assert sorted(BLOCKED.connected_to(*map(float, p)).area for p in points) == approx([8, 12])


def test_an_inflow_into_a_closed_pocket_is_not_dropped():
    pipe = rf.Rectangle(0, 5, 4, 6)
    with pytest.raises(rf.ProblemError, match="no way out"):
        driven(BOX | pipe).set(pipe.left, rf.Inflow.rate(1)).solve()
    with pytest.raises(rf.GeometryError, match="separate regions"):
        driven(BOX | pipe).set(pipe.left, rf.Inflow.uniform(1)).solve()


def test_connected_to_gives_a_shape_like_any_other():
    rings = (rf.Circle((0, 0), 3) - rf.Circle((0, 0), 2)) | rf.Circle((0, 0), 1)
    outer, inner = rings.connected_to(0, 2.5), rings.connected_to(0, 0)
    assert (outer.area, inner.area) == approx((5 * pi, pi))
    moved = pickle.loads(pickle.dumps(outer)).scale(2).move(10, 0)
    assert (moved & rf.HalfPlane((10, 0), (0, 1))).area == approx(10 * pi)
    assert np.sign(moved([10, 13, 15], 0)).tolist() == [-1, -1, 1]
    assert moved.bounds(9.9, -0.1, 10.1, 0.1)[0] <= moved(10, 0)
    with pytest.raises(rf.ArgumentError, match="outside the shape"):
        rings.connected_to(0, 1.5)


def test_connected_to_keeps_an_unbounded_region():
    ring = rf.Circle((0, 0), 2) - rf.Circle((0, 0), 1)
    assert (~(~ring).connected_to(100, 0)).area == approx(4 * pi)
    assert (~ring).connected_to(0, 0).area == approx(pi)


def length_of(fluid, piece):
    traction = rf.Flow(fluid).solve(0.1, method="spline").traction(piece, 1)
    return 2 * traction.distance[0]


def test_edge_at_names_one_unbroken_stretch():
    bar, branch = rf.Rectangle(0, 0, 6, 1), rf.Rectangle(2, 0.5, 3, 4)
    tee = bar | branch | rf.Rectangle(5, 0, 8, 1)
    points = {(1, 1.1): 2, (4, 0.9): 5, (3, -7): 8, (2.5, 9): 1, (1.9, 3): 3}
    assert [length_of(tee, tee.edge_at(*point)) for point in points] == approx([*points.values()])


def test_an_edge_keeps_its_name_in_a_larger_or_moved_shape():
    edge = pickle.loads(pickle.dumps(BOX.edge_at(-1, 2)))
    assert length_of((BOX - rf.Circle((0, 2), 0.5)).scale(2).turn(1), edge) == approx(6)
    cut = BOX - rf.Circle((0, 1), 0.5)
    assert length_of(cut.turn(1), cut.edge_at(0, 3)) == approx(2.5)
    assert length_of(cut, cut.edge_at(0.6, 1)) == approx(pi / 2)
