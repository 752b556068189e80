"""Pictures by matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, doubles, numbers
from ._drawing import (
    INK,
    SOLID,
    Axes,
    LinearSegmentedColormap,
    PathPatch,
    fill_loops,
    outline_of,
    plt,
)
from ._errors import ArgumentError
from ._result import Result, Traction
from .geometry import Shape
from .primitives import Rectangle

_SPEED_COLORS = LinearSegmentedColormap.from_list(
    "rflow", ["#ffffff", "#d3e8f0", "#93c9dc", "#5b9fcb", "#7a7fc0"]
)
_SIGNED_COLORS = LinearSegmentedColormap.from_list(
    "rflow-signed", ["#3f7fbf", "#a3cbe3", "#ffffff", "#f6bfa0", "#d6604d"]
)
_FIGURE_INCHES = 8.0
_LINE_WIDTH = 0.55


def _new_axes(aspect: float) -> Axes:
    width = _FIGURE_INCHES * min(1, 0.7 / aspect)
    return plt.subplots(figsize=(width + 1.5, width * aspect + 0.7), layout="compressed")[1]


def plot_shape(shape: Shape, ax: Axes | None = None, **style: Any) -> Axes:
    """Fills a shape. An unbounded one is cut off round its features."""
    return fill_loops(shape.polylines(), ax, **style)


def _is_scalar(solution: Result) -> bool:
    return bool(solution._statement.arguments["equation"] == "poisson")


def _grid(box: Sequence[float], points: float) -> tuple[Array, Array]:
    """About `points` points, evenly spaced, edges included."""
    x0, y0, x1, y1 = box
    spacing = np.sqrt((x1 - x0) * (y1 - y0) / points)
    x, y = (np.linspace(a, b, max(3, round((b - a) / spacing))) for a, b in ((x0, x1), (y0, y1)))
    return x, y


def _bleed(values: Array) -> Array:
    """Spreads values a little into the solid, so that clipping leaves no stairs at its edge."""
    for _ in range(2):
        padded = np.pad(values, 1, mode="edge")
        for beside in padded[1:-1, 2:], padded[1:-1, :-2], padded[2:, 1:-1], padded[:-2, 1:-1]:
            values = np.where(np.isfinite(values), values, beside)
    return values


def _color_scale(field: str, values: Array) -> dict[str, Any]:
    """Fields that are infinite at corners are scaled by their bulk."""
    finite = values[np.isfinite(values)]
    if field == "speed":
        return {"cmap": _SPEED_COLORS, "vmin": 0, "vmax": finite.max() or 1}
    low, high = np.percentile(finite, [0.5, 99.5])
    # White is zero, unless that would leave half of the colours nearly unused.
    if field in ("pressure", "stream", "scalar") and min(-low, high) <= 0.2 * max(-low, high):
        return {"cmap": _SIGNED_COLORS, "vmin": low, "vmax": high}
    reach = max(-low, high) or 1
    return {"cmap": _SIGNED_COLORS, "vmin": -reach, "vmax": reach}


def _draw_field(
    ax: Axes, field: str, x: Array, y: Array, values: Array, colorbar: bool, style: dict[str, Any]
) -> Any:
    dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    style = {"interpolation": "bilinear"} | style
    scale = {} if "norm" in style else _color_scale(field, values)
    image = ax.imshow(
        _bleed(values),
        extent=(x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy),
        origin="lower",
        **(scale | style),
    )
    if colorbar:
        low, high = image.get_clim()
        below, above = np.nanmin(values) < low, np.nanmax(values) > high
        extend = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
        width = 0.02 * max(1, 1.7 * np.ptp(y) / np.ptp(x))
        bar = ax.inset_axes((1 + width, 0, width, 1))
        ax.figure.colorbar(image, cax=bar, label=field.replace("-", " "), extend=extend)
    return image


def _wall_levels(solution: Result) -> Array:
    """The values that psi keeps along stretches of the boundary, and 0."""
    corners = np.asarray(outline_of(solution.fluid.polylines()).vertices)
    psi = solution.stream(*corners.T)
    noise = 1e-9 * np.nanmax(abs(psi), initial=0)
    steady = (abs(np.diff(psi)) <= noise) & np.diff(corners, axis=0).any(axis=1)
    levels: Array = np.sort([0.0, *psi[1:][steady]])
    return np.compress(np.diff(levels, prepend=-np.inf) > noise, levels)


def _eddy_levels(solution: Result, spacing: float) -> tuple[list[float], list[float]]:
    """For eddies that even spacing would miss: the levels that bound them, and rings inside."""
    walls = _wall_levels(solution)
    bounds: list[float] = []
    rings: list[float] = []
    for x, y, centre in solution.vortices():
        beyond = walls[(centre - walls) * solution.vorticity(x, y) > 0]
        if beyond.size:
            wall = beyond[np.argmin(abs(beyond - centre))]
            depth = centre - wall
            if abs(depth) < 2 * spacing and not any(0.3 < (r - wall) / depth < 1 for r in rings):
                bounds.append(wall)
                rings += [wall + 0.4 * depth, wall + 0.8 * depth]
    return bounds, rings


def _stream_levels(solution: Result, psi: Array, wanted: int | ArrayLike) -> Array:
    if not isinstance(wanted, int | np.integer):
        return np.unique(doubles("streamlines", wanted))
    low, high = np.nanmin(psi), np.nanmax(psi)
    if wanted <= 0 or low == high:
        return np.empty(0)
    spacing = (high - low) / wanted
    bounds, rings = ([], []) if _is_scalar(solution) else _eddy_levels(solution, spacing)
    even = low + spacing * (np.arange(int(wanted)) + 0.5)
    clear = [level for level in even if all(abs(level - wall) > spacing / 4 for wall in bounds)]
    return np.unique(clear + bounds + rings)


def _draw_streamlines(
    ax: Axes, solution: Result, x: Array, y: Array, psi: Array, wanted: int | ArrayLike
) -> list[Any]:
    """psi jumps behind a well, so there the lines are particles' paths, or are left open."""
    wells = solution.wells()
    if wells and isinstance(wanted, int | np.integer):
        paths = solution.streamlines(int(wanted)) if wanted > 0 else []
        return [ax.plot(path.x, path.y, color=INK, linewidth=_LINE_WIDTH)[0] for path in paths]
    for well in wells:
        psi = np.where((x < well.x) & (abs(y - well.y) < y[1] - y[0])[:, None], np.nan, psi)
    if not (levels := _stream_levels(solution, psi, wanted)).size:
        return []
    return [ax.contour(x, y, psi, levels, colors=INK, linewidths=_LINE_WIDTH, linestyles="solid")]


def _draw_vectors(ax: Axes, solution: Result, box: Sequence[float], count: int) -> Any:
    x, y = np.meshgrid(*((edges[1:] + edges[:-1]) / 2 for edges in _grid(box, count)))
    u, v = solution.gradient(x, y) if _is_scalar(solution) else solution.velocity(x, y)
    scale = np.nanmax(np.hypot(u, v), initial=0) / (x[0, 1] - x[0, 0]) or 1
    arrows: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": scale,
        "pivot": "middle",
    }
    return ax.quiver(x, y, u, v, color=INK, width=0.002, zorder=2, **arrows)


def plot_solution(
    solution: Result,
    field: str | None = "auto",
    ax: Axes | None = None,
    *,
    streamlines: int | ArrayLike = 24,
    vectors: bool | int = False,
    extent: Sequence[float] | None = None,
    resolution: int = 500,
    colorbar: bool = True,
    **style: Any,
) -> Axes:
    """Draws streamlines, or a scalar's level lines, over a field.

    field: one that `Solution.evaluate` takes, "auto" for the speed or the scalar, or None.
    streamlines: a number of evenly spaced ones, to which those that show weak eddies are added;
        or the values of psi to draw.
    vectors: True, or about how many arrows to draw, of the velocity or of a scalar's gradient.
    extent: the window (x0, y0, x1, y1).
    resolution: the fields are sampled at about the square of this many points.
    style: goes to `imshow`; for instance `cmap`, `vmin` and `vmax`.
    """
    x0, y0, x1, y1 = box = numbers("extent", solution.extent if extent is None else extent, 4)
    margin = 0.05 * max(x1 - x0, y1 - y0)
    if not (x0 < x1 and y0 < y1 and resolution > 0):
        raise ArgumentError("extent must be (x0, y0, x1, y1), ascending, and resolution positive")
    x, y = _grid(box, resolution**2)
    if field == "auto":
        field = "scalar" if _is_scalar(solution) else "speed"
    psi = solution.evaluate("scalar" if _is_scalar(solution) else "stream", x, y[:, None])
    if np.isnan(psi).all():
        raise ArgumentError(f"there is no fluid in the extent {box}; choose another")
    values = None if field is None else solution.evaluate(field, x, y[:, None])
    window = Rectangle(x0 - margin, y0 - margin, x1 + margin, y1 + margin)
    outline = outline_of((solution.fluid & window).polylines())

    ax = ax or _new_axes((y1 - y0) / (x1 - x0))
    ax.add_patch(PathPatch(outline, facecolor="white", edgecolor="none", zorder=-1))
    layers = []
    if field is not None and values is not None:
        layers.append(_draw_field(ax, field, x, y, values, colorbar, style))
    layers += _draw_streamlines(ax, solution, x, y, psi, streamlines)
    if vectors:
        layers.append(_draw_vectors(ax, solution, box, 500 if vectors is True else vectors))
    edge = ax.add_patch(PathPatch(outline, fill=False, edgecolor=INK, linewidth=1, zorder=3))
    for layer in layers:
        layer.set_clip_path(outline, edge.get_transform())
    ax.set(xlim=(x0, x1), ylim=(y0, y1), xlabel="$x$", ylabel="$y$", aspect=1, facecolor=SOLID)
    return ax


def plot_traction(traction: Traction, ax: Axes | None = None) -> Axes:
    """Draws both components, and the shear, against the distance along the wall."""
    ax = ax or plt.subplots(figsize=(6, 3.5), layout="constrained")[1]
    ax.axhline(0, color=SOLID, linewidth=0.8)
    ax.plot(traction.distance, traction.tx, label="$t_x$")
    ax.plot(traction.distance, traction.ty, label="$t_y$", linestyle="--")
    if hasattr(traction, "shear"):  # one that 0.2.0 stored has none
        ax.plot(traction.distance, traction.shear, label="shear", linestyle=":")
    ax.set(xlabel="distance along the wall", ylabel="traction", xmargin=0)
    ax.legend(frameon=False)
    return ax
