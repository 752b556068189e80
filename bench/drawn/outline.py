"""A problem's boundary as OpenCascade finds it, and a mesh graded towards its corners."""

import cmath
from dataclasses import dataclass
from math import ceil, degrees, inf, log, pi
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters

from .problem import Outflow, Port, Problem
from .shapes import Combined, Ellipse, Polygon, Shape

# Sizes of cells: anywhere, at a singular corner before its layers, and round a point that is read.
LARGEST_CELL = 0.5
CORNER_CELL = 0.2
PROBE_CELL = 0.04
# Each layer of cells round a corner is this much smaller than the last.
LAYER_RATIO = 0.25
# Corners where the stress is bounded get only this share of the layers.
MILD_SHARE = 0.4
# Above this Reynolds number, cells shrink with the width of the shear layers.
FAST = 60
# The cells in a boundary layer are at most this many times as thick as it is.
THINNEST_CELL = 3


def _face(shape: Shape) -> Any:
    if isinstance(shape, Combined):
        first, second = _face(shape.first), _face(shape.second)
        if shape.operator == "|":
            return (first + second).UnifySameDomain()
        return first * second if shape.operator == "&" else first - second
    if isinstance(shape, Ellipse):
        pen = occ.WorkPlane().MoveTo(shape.centre.real, shape.centre.imag)
        if shape.major == shape.minor:
            return pen.Circle(shape.major).Face()
        return pen.Rotate(degrees(shape.angle)).Ellipse(shape.major, shape.minor).Face()
    assert isinstance(shape, Polygon)
    pen = occ.WorkPlane().MoveTo(shape.corners[0].real, shape.corners[0].imag)
    for corner in shape.corners[1:]:
        pen.LineTo(corner.real, corner.imag)
    return pen.Close().Face()


@dataclass
class Curve:
    """A smooth stretch of the boundary. Shares of it run from 0 to 1 with the fluid to the left."""

    edge: Any
    first: float
    last: float
    name: str = "other"

    def at(self, share: float) -> complex:
        point = self.edge.Value(self.first + share * (self.last - self.first))
        return complex(point.x, point.y)

    def slope(self, share: float) -> complex:
        tangent = self.edge.Tangent(self.first + share * (self.last - self.first))
        return complex(tangent.x, tangent.y) * (self.last - self.first)

    def inward(self, share: float) -> complex:
        return 1j * self.slope(share) / abs(self.slope(share))


class Outline:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.face = problem, _face(problem.fluid).UnifySameDomain()
        assert len(self.face.faces) == 1, "the fluid is in several parts"
        self.curves = [self._curve(edge) for edge in self.face.edges]
        self.corners = dict(self._corners())

    def _curve(self, edge: Any) -> Curve:
        curve = Curve(edge, *edge.parameter_interval)
        if self.problem.fluid.depth(curve.at(0.4) + 1e-6 * curve.inward(0.4)) < 0:
            curve.first, curve.last = curve.last, curve.first
        for name, piece in self.problem.pieces.items():
            if all(piece.passes_through(curve.at(share)) for share in (0.1, 0.4, 0.9)):
                curve.name = name
        edge.name = curve.name
        return curve

    def named(self, name: str) -> list[Curve]:
        return [curve for curve in self.curves if curve.name == name]

    def _corners(self) -> list[tuple[complex, bool]]:
        """Where two curves meet, and whether the stress may be unbounded there."""
        outflows, ports = self.problem.having(Outflow), self.problem.having(Port)
        corners = []
        for before in self.curves:
            after = min(self.curves, key=lambda curve: abs(curve.at(0) - before.at(1)))
            if after is not before:
                turn = cmath.phase(after.slope(0) / before.slope(1))
                changes = (before.name in outflows) != (after.name in outflows)
                # The pressure may be logarithmic where an inflow ends, which a wall's load feels.
                loaded = {before.name[:4], after.name[:4]} == {"wall", "open"}
                # A port acts as a mirror, which doubles the angle.
                least_turn = pi / 2 if before.name in ports or after.name in ports else 0
                corners.append((after.at(0), turn < least_turn - 1e-6 or changes or loaded))
        return corners

    def clearance(self, z: complex) -> float:
        """The distance to the nearest corner."""
        return min((abs(z - corner) for corner in self.corners), default=inf)

    def _cell_sizes(self, curve: Curve) -> list[tuple[complex, float]]:
        """No cell is wider than the fluid, nor cuts through a thin, curved wall with its chord."""
        shares, steps = np.linspace(0.03, 0.97, 48), np.geomspace(5e-4, LARGEST_CELL, 40)
        z = np.array([curve.at(share) for share in shares])
        normals = np.array([curve.inward(share) for share in shares])
        rays = normals[:, None] * steps
        ahead, behind = (self.problem.fluid.depth(z[:, None] + way * rays) for way in (1, -1))
        sizes = np.where(ahead < -1e-9, 1.3 * steps, np.inf).min(axis=1)
        bend = np.abs(np.gradient(normals) / np.gradient(z))
        thickness = np.where(behind > 0, steps, np.inf).min(axis=1)
        sizes = np.minimum(sizes, 2 * np.sqrt(thickness / (bend + 1e-12)))
        return [(point, size) for point, size in zip(z, sizes, strict=True) if size < LARGEST_CELL]

    def _layers_along(self, curve: Curve, cell: float) -> int:
        """Drag confines shear to 1 / sqrt(drag) from the boundary. A stream that leaves by a port
        loses its tangential velocity within 1 / density of it."""
        leaving = self.problem.density if curve.name in self.problem.having(Port) else 0
        excess = cell * max(self.problem.drag() ** 0.5, leaving) / THINNEST_CELL
        return ceil(-log(excess, LAYER_RATIO)) if excess > 1 else 0

    def _mark_boundary_layers(self, layers: int, cell: float) -> int:
        """Gives the layers for corners: one with fewer than its curves would have hanging nodes."""
        counts = [self._layers_along(curve, cell) for curve in self.curves]
        if any(counts):
            layers = max(layers, ceil((max(counts) + 1) / MILD_SHARE))
        for curve, count in zip(self.curves, counts, strict=True):
            # Netgen rounds the share of the layers down.
            curve.edge.hpref = (count + 0.5) / layers if count else 0
        return layers

    def mesh(self, degree: int, layers: int, probes: list[complex]) -> Any:
        """Cells are smaller round the `probes`, where point values will be read."""
        largest = LARGEST_CELL * (FAST / max(FAST, self.problem.density)) ** 0.5
        layers = self._mark_boundary_layers(layers, largest)
        sizes = [size for curve in self.curves for size in self._cell_sizes(curve)]
        sizes += [(z + PROBE_CELL * way, PROBE_CELL) for z in probes for way in (0, 1, 1j, -1, -1j)]
        for corner, singular in self.corners.items():
            nearest = min(abs(corner - other) for other in self.corners if other != corner)
            size = min(CORNER_CELL, 0.45 * nearest) if singular else CORNER_CELL
            if singular:
                sizes.append((corner, size))
            # A corner whose cells start small needs fewer layers.
            share = max(MILD_SHARE, 1 - log(size / CORNER_CELL, LAYER_RATIO) / layers)
            for vertex in self.face.vertices:
                if abs(complex(vertex.p.x, vertex.p.y) - corner) < 1e-6:
                    vertex.hpref = share if singular else MILD_SHARE
        parameters = MeshingParameters(maxh=largest, grading=0.5, curvaturesafety=2, closeedgefac=0)
        for z, size in sizes:
            parameters.RestrictH(z.real, z.imag, 0, size)
        mesh = ng.Mesh(occ.OCCGeometry(self.face, dim=2).GenerateMesh(parameters))
        mesh.RefineHP(layers, LAYER_RATIO)
        mesh.Curve(degree)
        return mesh
