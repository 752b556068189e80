import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.quiver import Quiver
from pytest import approx

import rflow as rf
from rflow.plotting import plot_shape


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def color_at(ax, x, y):
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())
    column, row = ax.transData.transform((x, y))
    return tuple(pixels[len(pixels) - 1 - int(row), int(column), :3])


def test_streamlines_show_an_eddy_fifty_thousand_times_weaker(cavity, ax):
    assert cavity.solution.plot(ax=ax, resolution=200) is ax
    (lines,) = ax.findobj(ContourSet)
    points = np.vstack([path.vertices for path in lines.get_paths()])
    assert (np.hypot(*(points - 0.038).T) < 0.025).sum() > 10


def test_colors_stop_at_the_edge_of_a_body(couette, ax):
    couette.solution.plot(ax=ax, streamlines=0, resolution=30, cmap="autumn")
    assert color_at(ax, 0.66, 0.66) == color_at(ax, 0, 0)
    assert color_at(ax, 0.75, 0.75)[::2] == (255, 0)


def test_image_and_arrows_hold_the_fields(poiseuille, ax):
    poiseuille.solution.plot("pressure", ax, vectors=50, resolution=40, extent=(1, 0, 3, 1))
    assert np.asarray(ax.images[0].get_array()[3, [0, -1]]) == approx([24, 8])
    (arrows,) = ax.findobj(Quiver)
    assert approx(4 * arrows.Y * (1 - arrows.Y)) == arrows.U


def test_still_fluid_can_be_drawn(ax):
    rf.Flow(rf.Circle((0, 0), 1)).solve().plot(ax=ax, resolution=30, vectors=True)
    assert not ax.findobj(ContourSet)


def test_window_without_fluid_is_refused(couette, ax):
    with pytest.raises(rf.ArgumentError, match="no fluid"):
        couette.solution.plot(ax=ax, extent=(5, 5, 6, 6))


@pytest.mark.parametrize("draw", [rf.Shape.plot, plot_shape])
def test_shape_is_drawn_with_its_hole(couette, ax, draw):
    draw(couette.flow.fluid, ax, facecolor="red")
    assert color_at(ax, 1.5, 0) == (255, 0, 0)
    assert color_at(ax, 0, 0) == (255, 255, 255)


def test_traction_is_drawn_along_the_wall(couette, ax):
    couette.solution.plot_traction(couette.inner, ax)
    (distance, tx), (_, ty), (_, shear) = (line.get_data() for line in ax.lines[-3:])
    assert distance[0] + distance[-1] == approx(2 * np.pi)
    assert np.abs(shear) == approx(8 / 3, rel=1e-4)
    assert np.hypot(tx, ty) == approx(8 / 3, rel=1e-4)
