import math

import numpy as np
import pytest
from pytest import approx

import rflow as rf

SQUARE, DISC = rf.Rectangle(0, 0, 2, 2), rf.Circle((0, 0), 1)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (rf.Ellipse((1, 2), (3, 0.5), angle=1), 1.5 * math.pi),
        (rf.Superellipse((0, 0), (1, 2), 4), 8 * math.gamma(1.25) ** 2 / math.gamma(1.5)),
        (rf.Polygon([(0, 0), (3, 0), (0, 2)]), 3),
        (SQUARE | DISC, 4 + 0.75 * math.pi),
        (SQUARE & DISC, math.pi / 4),
        (SQUARE - DISC, 4 - math.pi / 4),
        (SQUARE.combine(DISC, "difference", "p", 4), 4 - math.pi / 4),
        (DISC & rf.HalfPlane((0, 0), (1, 1)), math.pi / 2),
        (SQUARE & rf.Strip(0.5, 1), 1),
        (DISC.scale(3).normalize(1), 9 * math.pi),
        (rf.Implicit(lambda x, y: 1 - x * x - 4 * y * y, (-2, -2, 2, 2)), math.pi / 2),
        (~DISC, math.inf),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_area_matches_closed_form(shape, area):
    assert shape.area == approx(area, rel=1e-10)


def test_centroid_follows_moves_and_turns():
    assert SQUARE.move(1, 0).turn(math.pi / 2, about=(1, 0)).centroid == approx((0, 1))


def test_implicit_derivatives_come_from_the_function():
    shape = rf.Implicit(lambda x, y: (1 - x * x - y * y, -2 * x, -2 * y), (-2, -2, 2, 2), order=1)
    assert shape.derivatives([0.5], 0.25, 1) == approx(np.array([[0.6875], [-1], [-0.5]]))


def test_bounds_hold_the_function():
    lower, upper = DISC.bounds(0.1, 0.1, [0.2, 2], 0.2)
    assert lower[0] > 0 > lower[1]
    assert lower[0] <= DISC(0.15, 0.15) <= upper[0]


def test_polylines_lie_on_the_boundary():
    loops = (rf.Circle((0, 0), 2) - DISC).polylines()
    for loop, radius in zip(sorted(loops, key=np.max), (1, 2), strict=True):
        assert np.hypot(*loop.T) == approx(radius)
