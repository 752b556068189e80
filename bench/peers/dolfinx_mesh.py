"""Graded triangles, refined into corners and curved for DOLFINx."""

from collections.abc import Sequence
from typing import Any

import basix
import dolfinx
import gmsh
import numpy as np
import ufl
from mpi4py import MPI

from .cases import Case, Point
from .grids import halve, has_structured_grid, structured_grid
from .setting import CORNER_RATIO, Setting

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
gmsh.option.setNumber("Mesh.MinimumCirclePoints", 4)
# The default spends most of the meshing time on integrating the size field along curves.
gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)

_EDGE_VERTICES = ((1, 2), (0, 2), (0, 1))


def nearest_disc(case: Case, points: Any) -> tuple[Any, Any, Any]:
    """For each point: the index and centre of the nearest disc, and whether it is on its rim."""
    centres = np.array([(disc.x, disc.y) for disc in case.discs])
    radii = np.array([disc.radius for disc in case.discs])
    gaps = np.abs(np.linalg.norm(points[:, None] - centres, axis=2) / radii - 1)
    index = gaps.argmin(axis=1)
    return index, centres[index], gaps.min(axis=1) < 1e-9


def _size_formula(case: Case, setting: Setting) -> str:
    def distance(x: float, y: float) -> str:
        return f"Sqrt((x-({x}))^2+(y-({y}))^2)"

    gaps = [f"{distance(d.x, d.y)}-{d.radius}" for d in case.discs]
    gaps += [distance(*corner) for corner in case.polygon]
    sizes = [f"{setting.near}+{setting.grading}*({gap})" for gap in gaps]
    formula = str(setting.far)
    for size in sizes:
        formula = f"Min({formula},{size})"
    return formula


def _triangulate(case: Case, setting: Setting) -> tuple[Any, Any]:
    gmsh.clear()
    geo = gmsh.model.geo

    def loop(corners: Sequence[Point], centre: int | None = None) -> Any:
        points = [geo.addPoint(x, y, 0) for x, y in corners]
        ends = zip(points, points[1:] + points[:1], strict=True)
        return geo.addCurveLoop(
            [
                geo.addLine(a, b) if centre is None else geo.addCircleArc(a, centre, b)
                for a, b in ends
            ]
        )

    loops = [loop(case.box)]
    if case.polygon:
        loops.append(loop(case.polygon))
    for d in case.discs:
        rim = [
            (d.x + d.radius * i, d.y + d.radius * j) for i, j in ((1, 0), (0, 1), (-1, 0), (0, -1))
        ]
        loops.append(loop(rim, geo.addPoint(d.x, d.y, 0)))
    geo.addPlaneSurface(loops)
    geo.synchronize()
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", _size_formula(case, setting))
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, cells = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return points, cells.reshape(-1, 3)


def _refine_into(corner: Point, points: Any, cells: Any) -> tuple[Any, Any]:
    """Cut the tip off every triangle at the corner, and halve the trapezium that is left."""
    tip = np.linalg.norm(points - corner, axis=1).argmin()
    touching = (cells == tip).any(axis=1)
    fan = cells[touching]
    bases = np.take_along_axis(fan, ((fan == tip).argmax(axis=1)[:, None] + (1, 2)) % 3, axis=1)
    neighbours, index = np.unique(bases, return_inverse=True)
    cuts = points[tip] + CORNER_RATIO * (points[neighbours] - points[tip])
    (a, b), (cut_a, cut_b) = bases.reshape(-1, 2).T, (len(points) + index).reshape(-1, 2).T
    pieces = [(np.full_like(a, tip), cut_a, cut_b), (cut_a, a, b), (cut_a, b, cut_b)]
    return np.vstack([points, cuts]), np.vstack([cells[~touching], *map(np.column_stack, pieces)])


def _curve(case: Case, points: Any, cells: Any, degree: int) -> tuple[Any, Any]:
    """Add the nodes of a Lagrange geometry, blending each arc smoothly into its triangle."""
    reference = basix.create_element(
        basix.ElementFamily.P, basix.CellType.triangle, degree, basix.LagrangeVariant.equispaced
    ).points
    barycentric = np.column_stack([1 - reference.sum(axis=1), reference])
    nodes = barycentric @ points[cells]
    disc, centres, on_rim = nearest_disc(case, points)
    for i, j in _EDGE_VERTICES:
        a, b = cells[:, i], cells[:, j]
        curved = on_rim[a] & on_rim[b] & (disc[a] == disc[b])
        centre = centres[a[curved]]
        start, end = (((points[v[curved]] - centre) @ (1, 1j))[:, None] for v in (a, b))
        s = (1 + barycentric[:, j] - barycentric[:, i]) / 2
        bulge = start * (end / start) ** s - (start + s * (end - start))
        bulge *= barycentric[:, i] * barycentric[:, j] / np.maximum(s * (1 - s), 1e-9)
        nodes[curved] += np.stack([bulge.real, bulge.imag], axis=2)
    edges = cells[:, _EDGE_VERTICES] @ (len(points), 1)
    edge_index = np.unique(edges, return_inverse=True)[1].reshape(-1, 3, 1)
    on_edges = (len(points) + (degree - 1) * edge_index + np.arange(degree - 1)).reshape(
        len(cells), -1
    )
    per_cell = len(reference) - 3 * degree
    inside = on_edges.max() + 1 + np.arange(len(cells) * per_cell).reshape(len(cells), per_cell)
    numbers = np.hstack([cells, on_edges, inside])
    all_points = np.empty((numbers.max() + 1, 2))
    all_points[numbers] = nodes
    return all_points, numbers


def build_mesh(case: Case, setting: Setting) -> Any:
    if has_structured_grid(case):
        points, quadrilaterals = structured_grid(case, setting)
        cells = halve(quadrilaterals)
    else:
        points, cells = _triangulate(case, setting)
    for corner in case.singular_corners * setting.layers:
        points, cells = _refine_into(corner, points, cells)
    # With ascending vertices, neighbours agree on the direction of the edge that they share.
    cells = np.sort(cells, axis=1)
    degree = setting.degree if case.discs else 1
    if case.discs:
        points, cells = _curve(case, points, cells, degree)
    domain = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, degree))
    return dolfinx.mesh.create_mesh(MPI.COMM_SELF, cells.astype(np.int64), points, domain)
