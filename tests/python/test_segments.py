"""Loose segments and overlapping pieces, on seeded drawings whose regions are known otherwise."""

import cmath
import itertools
import math
import re
import warnings

import numpy as np
import pytest
import shapely
from random_shapes import SEEDS

import rflow as rf


def xy(z):
    return z.real, z.imag


def random_loop(rng, center, radius):
    """Lines, arcs and cubics, as (start, end, kind, bow), between 0.6 and 1.2 radii out."""
    count = rng.integers(6, 12)
    angles = (np.arange(count) + rng.uniform(-0.2, 0.2, count)) * math.tau / count
    points = center + radius * rng.uniform(0.9, 1, count) * np.exp(1j * angles)
    kinds, bows = rng.choice(["line", "arc", "cubic"], count), rng.uniform(0.03, 0.1, count)
    bows *= rng.choice([-1, 1], count)
    return list(zip(points, np.roll(points, -1), kinds, bows, strict=True))


def area_of(loop):
    """The polygon, with a circular or parabolic segment `bow` chords high on each side."""
    area = 0
    for start, end, kind, bow in loop:
        chord, turn = abs(end - start), 4 * math.atan(2 * bow)
        area += ((start - loop[0][0]).conjugate() * (end - start)).imag / 2
        area += (kind == "cubic") * 2 / 3 * bow * chord**2
        area += (kind == "arc") * (turn - math.sin(turn)) * (chord / math.sin(turn / 2)) ** 2 / 8
    return area


def segment(start, end, kind, bow):
    pen, left = rf.Contour(xy(start)), (end - start) * 1j
    if kind == "arc":
        center = (start + end) / 2 + left / 2 / math.tan(2 * math.atan(2 * bow))
        return pen.arc_to(*xy(end), center=xy(center), clockwise=bow < 0)
    if kind == "cubic":
        handles = (start + (end - start) * k / 3 - left * bow * 4 / 3 for k in (1, 2))
        return pen.curve_to(*map(xy, handles), xy(end))
    return [xy(start), xy(end)]


def nested_loops(rng, center, radius, depth):
    yield random_loop(rng, center, radius), 1
    for k in range(rng.integers(4) if depth else 0):
        inner = center + 0.35 * radius * cmath.rect(1, k * math.tau / 3)
        yield from ((a, -sign) for a, sign in nested_loops(rng, inner, 0.22 * radius, depth - 1))


def scattered(rng, parts, gap):
    """In any order and direction, with gaps, duplicates and segments of no length."""
    parts = parts + [parts[i] for i in rng.integers(len(parts), size=2)]
    parts += [(part[0], part[0], "line", 0) for part in parts[::5]]
    for i in rng.permutation(len(parts)):
        start, end, kind, bow = parts[i]
        start, end = (z + gap * complex(*rng.uniform(-1, 1, 2)) for z in (start, end))
        yield segment(*((start, end, kind, bow) if rng.integers(2) else (end, start, kind, -bow)))


@pytest.mark.parametrize("gap", [0, 1e-8, 5e-7, 2e-5])
def test_scattered_segments_give_back_their_loops_with_holes_and_islands(gap):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        size = 10.0 ** rng.integers(-6, 6)
        loops = list(nested_loops(rng, size * rng.choice([0, 1e4 + 1e3j]), size, 2))
        parts = [part for loop, _ in loops for part in loop]
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            shape = rf.Shape.from_segments(scattered(rng, parts, gap * size))
        area = sum(sign * area_of(loop) for loop, sign in loops)
        assert shape.area == pytest.approx(area, rel=1e-10 + 10 * gap, abs=0), seed
        assert len(shape.polylines()) == len(loops), seed
        assert all("gaps" in str(warning.message) for warning in told)
        assert len(told) == (gap > 1e-5) or gap == 5e-7, seed


def test_a_missing_segment_is_reported_at_one_of_its_ends():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        parts = [part for loop, _ in nested_loops(rng, 0, 1, 1) for part in loop]
        missing = parts.pop(rng.integers(len(parts)))
        with pytest.raises(rf.GeometryError, match="meets no other end") as caught:
            rf.Shape.from_segments(segment(*part) for part in parts)
        place = complex(*map(float, re.search(r"\((.*?), (.*?)\)", str(caught.value)).groups()))
        assert min(abs(place - end) for end in missing[:2]) < 1e-8


def test_a_gap_that_is_given_decides_what_is_joined():
    sides = [[(0, 0), (1, 0), (1, 1)], [(1, 1.01), (0, 1), (0, 0)]]
    assert rf.Shape.from_segments(sides, gap=0.02).area == pytest.approx(1, abs=0.006)
    for gap in None, 0, 0.005:
        with pytest.raises(rf.GeometryError, match="nearest is 0.01 away"):
            rf.Shape.from_segments(sides, gap=gap)


def test_walls_that_branch_are_refused_with_the_place():
    square, divider = [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0)], [(1, 0), (1, 1)]
    with pytest.raises(rf.GeometryError, match=r"\(1, [01]\)"):
        rf.Shape.from_segments([*itertools.pairwise(square), divider])


def test_lines_that_overlap_along_a_wall_are_one_wall():
    bottom = [[(0, 0), (2, 0)], [(1, 0), (3, 0)]]
    shape = rf.Shape.from_segments([*bottom, [(3, 0), (3, 1), (0, 1), (0, 0)]])
    assert shape.area == pytest.approx(3, rel=1e-14)
    assert len(shape.polylines()[0]) == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("over", [0, 1e-12, 1e-9, 1e-6])
def test_a_pillar_that_rounding_pushes_over_a_wall_stays_a_hole(over):
    box, y = [(0, 0), (10, 0), (10, 4), (0, 4), (0, 0)], 1 - over
    shape = rf.Shape.from_segments([box, rf.Contour((6, y)).arc_to(6, y, center=(5, y))])
    assert shape.area == pytest.approx(40 - math.pi, abs=1e-8)


def random_pieces(rng, offset):
    """On a coarse grid, so that many edges and vertices coincide."""
    for _ in range(rng.integers(2, 40)):
        corner = rng.integers(0, 12, 2)
        if rng.integers(2):
            piece = shapely.box(*corner, *corner + rng.integers(1, 5, 2))
        else:
            piece = shapely.MultiPoint(corner + rng.integers(0, 5, (4, 2))).convex_hull
        if piece.area:
            yield shapely.transform(piece, lambda points: 0.1 * points + offset), piece


@pytest.mark.parametrize("offset", [0, 1e5])
def test_unions_agree_with_shapely(offset):
    for seed in SEEDS:
        placed, pieces = zip(*random_pieces(np.random.default_rng(seed), offset), strict=True)
        expected = shapely.union_all(pieces).area / 100
        tree = rf.Polygon(placed[0].exterior.coords[1:])
        for piece in placed[1:]:
            tree |= rf.Polygon(piece.exterior.coords[1:])
        for shape in tree, rf.Shape.from_shapely(placed):
            assert shape.area == pytest.approx(expected, rel=1e-8), seed


def test_shapes_go_out_to_shapely_as_valid_polygons_and_come_back():
    for seed in SEEDS:
        pieces = [piece for _, piece in random_pieces(np.random.default_rng(seed), 0)]
        expected = shapely.union_all(pieces)
        found = shapely.geometry.shape(rf.Shape.from_shapely(expected))
        assert found.is_valid, seed
        assert found.symmetric_difference(expected).area < 1e-10, seed
        assert shapely.get_num_geometries(found) == shapely.get_num_geometries(expected), seed


def test_thousands_of_abutting_pieces_far_away_merge_into_four_edges():
    cuts = 1e6 + np.linspace(0, 30, 3001)
    strips = [shapely.box(a, -2e5, b, -2e5 + 0.1) for a, b in itertools.pairwise(cuts)]
    shape = rf.Shape.from_shapely(strips)
    assert [len(loop) for loop in shape.polylines()] == [5]
    left, right = shape.edge_at(1e6, -2e5 + 0.05), shape.edge_at(1e6 + 30, -2e5 + 0.05)
    flow = rf.Flow(shape).set(left, rf.Pressure(1)).set(right, rf.Pressure(0)).solve(1e-6)
    assert flow.flux(right) == pytest.approx(0.1**3 / (12 * 30), rel=1e-6)


def test_an_edge_of_a_union_runs_on_through_the_pieces_that_it_is_made_of():
    steps = [rf.Rectangle(0, y, 2, y + 0.25) for y in (0, 0.25, 0.5, 0.75)]
    duct = steps[0] | steps[1] | steps[2] | steps[3]
    inlet, outlet = duct.edge_at(0, 0.1), duct.edge_at(2, 0.9)
    flow = rf.Flow(duct).set(inlet, rf.Pressure(24)).set(outlet, rf.Pressure(0)).solve(1e-8)
    assert flow.flux(outlet) == pytest.approx(1, rel=1e-8)


def test_shapely_holes_stay_and_what_has_no_area_is_named():
    ring = shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 2, 3)
    assert rf.Shape.from_shapely(ring).area == pytest.approx(14)
    feature = {"type": "Feature", "geometry": shapely.force_3d(ring).__geo_interface__}
    assert rf.Shape.from_shapely(feature)(1.5, 2) == pytest.approx(-0.5)
    line = shapely.LineString([(0, 0), (9, 9)])
    with pytest.warns(rf.GeometryWarning, match="LineString"):
        assert rf.Shape.from_shapely(shapely.GeometryCollection([ring, line])).area > 0
    for geometry, error, words in [
        (line, rf.GeometryError, "buffer"),
        (shapely.Polygon(), rf.GeometryError, "empty"),
        (shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), rf.GeometryError, "Self-inter.*0.5"),
        ("POLYGON", rf.ArgumentTypeError, "no geometry"),
    ]:
        with pytest.raises(error, match=words):
            rf.Shape.from_shapely(geometry)


def test_a_pillar_that_touches_a_wall_is_a_hole_to_shapely():
    found = shapely.geometry.shape(rf.Rectangle(0, 0, 4, 4) - rf.Circle((2, 1), 1))
    assert found.is_valid
    assert len(found.interiors) == 1
    assert found.area == pytest.approx(16 - math.pi, rel=1e-4)
    with pytest.raises(rf.GeometryError, match="unbounded"):
        shapely.geometry.shape(~rf.Circle((0, 0), 1))
