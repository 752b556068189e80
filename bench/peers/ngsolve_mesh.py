"""Graded, curved Netgen meshes."""

from collections.abc import Sequence
from typing import Any

import ngsolve
import numpy as np
from netgen.geom2d import SplineGeometry
from netgen.meshing import Mesh, MeshingParameters

from .cases import Case, Point
from .grids import classify_boundary, has_structured_grid, structured_grid
from .setting import CORNER_RATIO, Setting


def body_names(case: Case) -> list[str]:
    """The boundary name of each body whose force is wanted."""
    return (
        ["body0"] if case.lattice or case.polygon else [f"body{i}" for i in range(len(case.discs))]
    )


def _share(layers: int, setting: Setting) -> float:
    """Netgen takes a number of layers as a share of the most, and rounds it down."""
    return (layers + 0.5) / max(setting.layers, setting.wall_layers) if layers else 0


def _add_loop(
    geometry: Any, case: Case, setting: Setting, sides: Sequence[tuple[Point, str]], size: float
) -> None:
    at_corner, at_wall = _share(setting.layers, setting), _share(setting.wall_layers, setting)
    points = [
        geometry.AppendPoint(*corner, hpref=at_corner * (corner in case.singular_corners))
        for corner, _ in sides
    ]
    for start, end, (_, name) in zip(points, points[1:] + points[:1], sides, strict=True):
        share = 0 if name in dict(case.ports) else at_wall
        geometry.Append(["line", start, end], bc=name, maxh=size, hpref=share)


def _netgen_mesh(case: Case, setting: Setting) -> Any:
    geometry = SplineGeometry()
    _add_loop(geometry, case, setting, case.sides, setting.far)
    if case.polygon:
        sides = [(corner, "body0") for corner in reversed(case.polygon)]
        _add_loop(geometry, case, setting, sides, setting.near)
    for index, disc in enumerate(case.discs):
        geometry.AddCircle(
            (disc.x, disc.y),
            disc.radius,
            leftdomain=0,
            rightdomain=1,
            bc=f"body{index}",
            maxh=setting.near,
            hpref=_share(setting.wall_layers, setting),
        )
    # The default safety factors would override coarse sizes, which high degrees need.
    parameters = MeshingParameters(
        maxh=setting.far, grading=setting.grading, curvaturesafety=0.1, segmentsperedge=0.1
    )
    mesh = ngsolve.Mesh(geometry.GenerateMesh(mp=parameters))
    if layers := max(setting.layers, setting.wall_layers):
        mesh.RefineHP(layers, CORNER_RATIO)
    if case.discs:
        mesh.Curve(setting.degree)
    return mesh


def _structured_mesh(case: Case, setting: Setting) -> Any:
    points, cells = structured_grid(case, setting)
    edges = cells[:, ((0, 1), (1, 2), (2, 3), (3, 0))].reshape(-1, 2)
    boundary = edges[~np.isin(edges @ (len(points), 1), edges @ (1, len(points)))]
    arrays = Mesh(dim=2)
    arrays.AddPoints(np.column_stack([points, np.zeros(len(points))]))
    arrays.AddElements(2, arrays.AddRegion("fluid", dim=2), cells.astype(np.int32))
    for name, mask in classify_boundary(case, points[boundary].mean(axis=1)).items():
        if mask.any():
            arrays.AddElements(1, arrays.AddRegion(name, dim=1), boundary[mask].astype(np.int32))
    mesh = ngsolve.Mesh(arrays)
    if case.discs:
        position = ngsolve.CF((ngsolve.x, ngsolve.y))
        if case.lattice:
            position -= ngsolve.CF((ngsolve.floor(ngsolve.x) + 0.5, ngsolve.floor(ngsolve.y) + 0.5))
        onto_rim = position * (case.discs[0].radius / ngsolve.Norm(position) - 1)
        shift = ngsolve.GridFunction(ngsolve.VectorH1(mesh, order=setting.degree))
        shift.Set(onto_rim, definedon=mesh.Boundaries("body0"))
        mesh.SetDeformation(shift)
    return mesh


def build_mesh(case: Case, setting: Setting) -> Any:
    return (_structured_mesh if has_structured_grid(case) else _netgen_mesh)(case, setting)
