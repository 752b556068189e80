"""Meshes as arrays of points and cells, for what the peers' own meshers do poorly.

Wall layers and a long wake want stretched cells, which those meshers do not make, and a lattice of
pillars is meshed fastest by repeating one tile.
"""

import math
from typing import Any

import numpy as np

from .cases import Case
from .setting import Setting


def _quadrilaterals(grid: Any, rising: Any) -> Any:
    """The cells of a grid, each starting on the diagonal along which it is best halved."""
    cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return np.where(np.asarray(rising)[..., None], cells, np.roll(cells, -1, axis=2)).reshape(-1, 4)


def halve(quadrilaterals: Any) -> Any:
    return np.vstack([quadrilaterals[:, (0, 1, 2)], quadrilaterals[:, (0, 2, 3)]])


def _cavity_grid(setting: Setting) -> tuple[Any, Any]:
    half, size = [0.0], setting.near
    while half[-1] + size / 2 < 0.5:
        half.append(half[-1] + size)
        size = min(setting.far, size * (1 + setting.grading))
    lines = np.array(half) / (2 * half[-1])
    lines = np.concatenate([lines, 1 - lines[-2::-1]])
    points = np.stack(np.meshgrid(lines, lines, indexing="ij"), axis=2).reshape(-1, 2)
    # Diagonals point at the corners: Taylor-Hood is unstable on a triangle with two wall edges.
    low = lines[:-1] < 0.5
    numbers = np.arange(len(points)).reshape(len(lines), -1)
    return points, _quadrilaterals(numbers, low[:, None] == low)


def _ray_angles(rays: int, wake_angle: float) -> Any:
    """Half of the rays are spread evenly, and half gather geometrically into the wake."""
    gathered = np.linspace(-1, 1, 201)
    angles = wake_angle * np.sinh(gathered * math.asinh(math.pi / wake_angle))
    return np.interp(np.linspace(-1, 1, rays + 1)[:-1], (gathered + angles / math.pi) / 2, angles)


def _polar_grid(case: Case, setting: Setting) -> tuple[Any, Any]:
    """Rings that widen ever faster, with rays that gather into the parabolic wake."""
    (disc,) = case.discs
    rings = [disc.radius]
    while rings[-1] < case.right:
        growth = setting.grading * (1 + 0.6 * math.log(rings[-1] / disc.radius))
        rings.append(rings[-1] * (1 + growth))
    radii = np.array(rings)[:, None]
    rays = 2 * round(math.pi * disc.radius / setting.near)
    wake_angles = setting.wake * np.sqrt(case.viscosity / case.speed / radii)
    angles = np.array([_ray_angles(rays, angle) for angle in wake_angles[:, 0]])
    points = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=2).reshape(-1, 2)
    numbers = np.arange(len(points)).reshape(-1, rays)
    return points, _quadrilaterals(
        np.hstack([numbers, numbers[:, :1]]), np.arange(rays) < rays // 2
    )


def _pillar_tile(radius: float, divisions: int, rings: int) -> Any:
    """Cells, as complex corners, between a disc and the unit square about the origin."""
    side = 0.5 + 1j * np.linspace(-0.5, 0.5, divisions + 1)
    outer = np.concatenate([side[:-1] * 1j**turn for turn in range(4)] + [side[:1]])
    grid = outer * (radius / np.abs(outer)) ** np.linspace(1, 0, rings + 1)[:, None]
    # Diagonals lean towards the square's corners, so that the arcs do not cross them.
    return _quadrilaterals(grid, np.arange(4 * divisions) % divisions >= divisions // 2)


def _lattice_grid(case: Case, setting: Setting) -> tuple[Any, Any]:
    radius = case.discs[0].radius
    divisions = round(math.pi * radius / 2 / setting.near)
    pillar = _pillar_tile(radius, divisions, round((0.5 - radius) / setting.far))
    lines = np.linspace(-0.5, 0.5, divisions + 1)
    square = lines[:, None] + 1j * lines
    lower, upper = _quadrilaterals(square, True), _quadrilaterals(square, False)
    occupied = {complex(disc.x, disc.y) for disc in case.discs}
    middle = (case.bottom + case.top) / 2
    tiles = [
        x + 1j * y + (pillar if x + 1j * y in occupied else lower if y < middle else upper)
        for x in np.arange(case.left + 0.5, case.right)
        for y in np.arange(case.bottom + 0.5, case.top)
    ]
    corners = np.concatenate(tiles).ravel()
    _, first, cells = np.unique(corners.round(9), return_index=True, return_inverse=True)
    return np.column_stack([corners[first].real, corners[first].imag]), cells.reshape(-1, 4)


def structured_grid(case: Case, setting: Setting) -> tuple[Any, Any]:
    """The points and counter-clockwise quadrilaterals of a case that `has_structured_grid`."""
    if case.lattice:
        return _lattice_grid(case, setting)
    return _cavity_grid(setting) if case.kind == "cavity" else _polar_grid(case, setting)


def has_structured_grid(case: Case) -> bool:
    return case.lattice or case.kind in ("stream", "cavity")


def classify_boundary(case: Case, midpoints: Any) -> dict[str, Any]:
    """Masks of the boundary edges on each side, and on any body."""
    x, y = midpoints.T
    if case.kind == "stream":
        outer = np.hypot(x, y) > 2 * case.discs[0].radius
        sides = {"left": outer & (x <= 0), "right": outer & (x > 0)}
    else:
        lines = {
            "left": x - case.left,
            "right": x - case.right,
            "bottom": y - case.bottom,
            "top": y - case.top,
        }
        sides = {name: np.abs(gap) < 1e-12 for name, gap in lines.items()}
    return sides | {"body0": ~np.any(list(sides.values()), axis=0)}
