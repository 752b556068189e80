import math

import numpy as np
import pytest
from pytest import approx

import rflow as rf


def test_travel_time_down_a_channel_is_length_over_speed(poiseuille):
    heights = np.array([0.01, 0.3, 0.5])
    paths = poiseuille.solution.trace(np.column_stack([0 * heights, heights]))
    assert [path.end for path in paths] == ["left"] * 3
    assert [path.x[-1] for path in paths] == approx([4] * 3, abs=1e-9)
    assert [path.time[-1] for path in paths] == approx(1 / (heights * (1 - heights)))


@pytest.mark.parametrize("sign", [1, -1])
def test_closed_path_ends_after_its_period(couette, sign):
    (path,) = couette.solution.trace([(0.9, 1.2)], sign * math.inf)
    assert path.end == "closed"
    assert np.hypot(path.x, path.y) == approx(1.5)
    assert path.time[-1] == approx(sign * 2 * math.pi * 3 / (4 / 1.5**2 - 1))


def test_finite_duration_goes_round_more_than_once(couette):
    (path,) = couette.solution.trace([(1.2, 0)], 25)
    angle = 25 * (4 / 1.2**2 - 1) / 3
    assert (path.end, path.time[-1]) == ("time", 25)
    assert (path.x[-1], path.y[-1]) == approx(1.2 * np.array([np.cos(angle), np.sin(angle)]), 1e-5)


def test_paths_keep_their_stream_value_round_a_body_and_in_eddies(dfg, cavity):
    for solution, seed, end in [
        (dfg.solution, (0, 0.2), "left"),
        (dfg.solution, (0.28, 0.21), "closed"),
        (cavity.solution, (0.03, 0.03), "closed"),
    ]:
        (path,) = solution.trace([seed])
        assert path.end == end
        assert solution.stream(path.x, path.y) == approx(solution.stream(*seed), rel=1e-6)


def test_path_in_an_infinite_channel_ends_at_the_extent():
    flow = rf.Flow(rf.Strip(0, 4) - rf.Circle((0, 2), 1), far_field=rf.Poiseuille(4))
    solution = flow.solve(1e-5)
    (path,) = solution.trace([(-20, 1)])
    assert (path.end, path.x[-1]) == ("left", approx(solution.extent[2]))


def test_seeds_on_a_wall_and_outside_are_told_apart(poiseuille):
    wall, outside, undefined = poiseuille.solution.trace([(1, 0), (1, 2), (math.nan, 0)])
    assert (wall.end, wall.x.size) == ("stalled", 1)
    assert (outside.end, outside.x.size) == (undefined.end, 0) == ("outside", 0)
    assert poiseuille.solution.trace(np.empty((0, 2))) == []


@pytest.mark.parametrize("settings", [{"duration": math.nan}, {"tol": 0}])
def test_bad_settings_are_refused(poiseuille, settings):
    with pytest.raises(rf.ArgumentError, match=next(iter(settings))):
        poiseuille.solution.trace([(1, 0.5)], **settings)
