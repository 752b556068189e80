"""Large and deep trees, on a thread with a small stack."""

import functools
import math
import operator
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import rflow as rf

BOX, DISC = rf.Rectangle(-1, -1, 100, 100), rf.Circle((0, 0), 0.25)


def on_a_small_stack(function, *arguments):
    usual = threading.stack_size(1 << 20)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(function, *arguments).result()
    finally:
        threading.stack_size(usual)


def united_one_at_a_time():
    discs = (rf.Circle(divmod(k, 100), 0.25) for k in range(10_000))
    return functools.reduce(operator.or_, discs), 10_000


def moved_again_and_again():
    return functools.reduce(lambda shape, _: shape.move(1e-3, 0), range(20_000), DISC), 1


def shared_at_every_level():
    return functools.reduce(lambda shape, _: shape | shape, range(300), DISC), 1


def pose_store_and_release(build):
    bodies, count = build()
    flow = rf.Flow(BOX - bodies).set(bodies, rf.Wall(spin=1))
    assert rf.Basis.uniform(flow, 2, (20, 20)).constant_count == count
    assert len(repr(flow)) < 2000
    assert pickle.loads(pickle.dumps(bodies)).area == approx(count * math.pi / 16)


@pytest.mark.parametrize(
    "build", [united_one_at_a_time, moved_again_and_again, shared_at_every_level]
)
def test_deep_trees_need_no_deep_stack(build):
    on_a_small_stack(pose_store_and_release, build)


def test_spiral_polygon_needs_no_deep_stack():
    angle = np.linspace(0, 60 * math.pi, 5000)
    outer, inner = ((radius + angle) * np.exp(1j * angle) for radius in (3, 1))
    corners = np.concatenate([outer, inner[::-1]])
    spiral = on_a_small_stack(rf.Polygon, np.column_stack([corners.real, corners.imag]))
    arm, gap = spiral.derivatives([2 + 20 * math.pi, 5 + 20 * math.pi], 0, 0)[0]
    assert arm > 0 > gap


def ring(count):
    return [(math.cos(t), math.sin(t)) for t in (2 * math.pi * k / count for k in range(count))]


def read_a_long_file(folder):
    (folder / "long.dat").write_text("0 0\n1 0\n1 1\n" + "\n" * 5_000_000)
    rf.Outline.read(folder / "long.dat")


def pump_through_many_holes(_):
    holes = [rf.Circle((k + 0.5, 0.5), 0.2) for k in range(101)]
    channel = rf.Rectangle(0, 0, 101, 1)
    flow = rf.Flow(functools.reduce(operator.sub, holes, channel)).set(channel.left, rf.Pressure(0))
    for hole in holes:
        flow.set(hole, rf.Inflow.rate(1))
    flow.solve()


def conduct_between_many_ports(_):
    polygon = rf.Polygon(ring(202))
    rf.Flow(polygon).conductance([polygon.edge(2 * k) for k in range(101)])


@pytest.mark.parametrize(
    "exceed",
    [
        lambda _: rf.Polygon(ring(10_001)),
        lambda _: rf.Outline(ring(10_001)),
        lambda _: rf.Basis.uniform(rf.Flow(BOX), 3, (2001, 2000)),
        lambda _: rf.Basis.graded(rf.Flow(BOX - DISC), 3, finest=1e-3, coarsest=1e-3),
        lambda _: rf.Channel(ring(100_001), 0.1),
        lambda _: rf.Shape.from_segments([np.zeros((1_000_002, 2))]),
        lambda _: rf.Shape.from_segments(r * np.array([*ring(3), (1, 0)]) for r in range(1, 1003)),
        read_a_long_file,
        pump_through_many_holes,
        conduct_between_many_ports,
    ],
    ids=[
        "polygon",
        "outline",
        "uniform grid",
        "graded grid",
        "channel",
        "segments",
        "nest",
        "file",
        "wells",
        "ports",
    ],
)
def test_input_past_a_limit_is_refused(exceed, tmp_path):
    with pytest.raises(rf.LimitError):
        exceed(tmp_path)


@pytest.mark.parametrize(
    "make",
    [
        lambda: rf.Flow(BOX, spikes=[(1, 1, 0.1)] * 10_001),
        lambda: rf.Flow(BOX).solve(goal=[rf.Goal.pressure(1, 1)] * 10_001),
        lambda: rf.Goal.sum("stream", np.zeros(1_000_001), 0),
    ],
    ids=["spikes", "goals", "points"],
)
def test_too_many_spikes_goals_or_points_are_refused(make):
    with pytest.raises(rf.LimitError):
        make()
