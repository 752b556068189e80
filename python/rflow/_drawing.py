"""Matplotlib, which is loaded only for a picture, and the drawing of closed curves."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arrays import Array

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path
except ImportError as error:
    raise ImportError("pictures need matplotlib; run `pip install matplotlib`") from error

INK, SOLID = "#1b2733", "#d5d5d2"

__all__ = [
    "INK",
    "SOLID",
    "Axes",
    "LinearSegmentedColormap",
    "PathPatch",
    "fill_loops",
    "outline_of",
    "plt",
]


def outline_of(loops: list[Array]) -> Path:
    paths = [Path(np.vstack([loop, loop[:1]]), closed=True) for loop in loops]
    return Path.make_compound_path(*paths)


def fill_loops(loops: list[Array], /, ax: Axes | None = None, **style: Any) -> Axes:
    ax = ax or plt.subplots(layout="compressed")[1]
    patch = PathPatch(outline_of(loops), facecolor="#d3e8f0", edgecolor=INK)
    patch.set(**style)
    ax.add_patch(patch)
    ax.set_aspect("equal")
    ax.autoscale_view()
    return ax
