"""Shapes from images, against the shapes that the images were made of."""

import math

import numpy as np
import pytest
from random_shapes import SEEDS

import rflow as rf

Y, X = np.mgrid[63.5:0:-1, 0.5:80]
DEPTH = 20.2 - np.hypot(X - 41.3, Y - 28.8)
FINE = np.mgrid[63.95:0:-0.1, 0.05:80:0.1]
COVER = (np.hypot(FINE[1] - 41.3, FINE[0] - 28.8) < 20.2).reshape(64, 10, 80, 10).mean((1, 3))
NOISY = COVER + np.random.default_rng(0).normal(0, 0.05, X.shape)


@pytest.mark.parametrize(
    ("image", "pixels"),
    [(DEPTH > 0, 0.3), ((255 * COVER).astype(np.uint8), 0.1), (NOISY, 0.15), (DEPTH, 0.03)],
)
def test_a_disc_comes_back_to_a_share_of_a_pixel(image, pixels):
    (loop,) = rf.Shape.from_image(image, pixel=1e-6).polylines()
    assert abs(np.hypot(*(1e6 * loop - (41.3, 28.8)).T) - 20.2).max() < pixels


def test_a_binary_disc_solves_like_a_circle():
    def solve(body):
        box = rf.Rectangle(-100, -30, 200, 100)
        flow = rf.Flow(box - body).set(box.left, rf.Inflow.parabolic(1))
        return flow.set(box.right, rf.Outflow()).solve(1e-4)

    disc, circle = rf.Shape.from_image(DEPTH > 0), rf.Circle((41.3, 28.8), 20.2)
    traced, exact = solve(disc), solve(circle)
    assert traced.force(disc)[0] == pytest.approx(exact.force(circle)[0], rel=5e-3)
    assert traced.unknowns < 2 * exact.unknowns


@pytest.mark.parametrize("tol", [1e-3, 1e-6])
def test_the_tolerance_holds_beside_a_traced_curve(tol):
    lobes = DEPTH + 4 * np.cos(3 * np.arctan2(Y - 28.8, X - 41.3)) > 0
    body = rf.Shape.from_image(lobes & (X < 55))
    flow = rf.Flow(rf.Strip(-20, 90) - body, far_field=rf.Poiseuille(1))
    expected = flow.solve(1e-9, method="bem").force(body)
    found = flow.solve(tol, method="spline").force(body)
    assert math.dist(found, expected) < tol * math.hypot(*expected)


def test_a_channel_that_leaves_the_image_has_ports_there():
    duct = rf.Shape.from_image((Y > 20) & (Y < 30), pixel=0.1)
    flow = rf.Flow(duct).set(duct.left, rf.Pressure(96)).set(duct.right, rf.Pressure(0))
    assert flow.solve(1e-6).flux(duct.right) == pytest.approx(1, rel=1e-6)
    assert duct.centroid == pytest.approx((4, 2.5))


def test_a_slanting_wall_stays_straight_up_to_the_border():
    (loop,) = rf.Shape.from_image(Y < 10 + 0.37 * X).polylines()
    wall = loop[loop[:, 1] > 0]
    assert abs(wall[:, 1] - 10 - 0.37 * wall[:, 0]).max() < 0.3


def test_every_pixel_of_a_random_image_is_on_its_own_side():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        image = rng.random(rng.integers(2, 16, 2)) < 0.6
        image[0, 0] = True
        y, x = np.mgrid[len(image) - 0.5 : 0 : -1, 0.5 : image.shape[1]]
        shape = rf.Shape.from_image(image)
        assert (np.where(image, 1, -1) * shape(x, y)).min() > -0.25, seed
        assert shape.area == pytest.approx(image.sum(), abs=0.25 * image.size), seed


def test_a_level_can_be_given():
    assert rf.Shape.from_image(DEPTH, level=10.2).area == pytest.approx(100 * math.pi, rel=3e-3)
    assert rf.Shape.from_image(np.ones((2, 3))).area == pytest.approx(6)


@pytest.mark.parametrize(
    ("image", "error", "words"),
    [
        (np.zeros((4, 4)), rf.GeometryError, "empty"),
        (np.ones((4, 4, 3)), rf.ArgumentError, "one channel"),
        (np.ones((1, 4)), rf.ArgumentError, "at least 2"),
        ([[0, 1], [math.nan, 1]], rf.ArgumentError, "row 1 and column 0"),
        ("mask.png", rf.ArgumentTypeError, "mask"),
        (np.broadcast_to(True, (10**5, 10**5)), rf.LimitError, "64000000 pixels"),
        (np.indices((800, 800)).sum(0) % 2, rf.LimitError, "remove its noise"),
    ],
)
def test_a_bad_image_is_refused_with_the_cause(image, error, words):
    with pytest.raises(error, match=words):
        rf.Shape.from_image(image)
