"""Fields and forces, whichever method found them."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _types
from ._arrays import Array, Box, Pair, numbers, pair, plain, point_rows, together
from ._errors import ProblemError, UnsupportedError
from ._library import Pointer, call
from ._problem import Problem, Statement, reading
from ._storage import Recipe, construct, stored
from .basis import Basis
from .fd import Grid, grid_of
from .geometry import Piece, Shape
from .goals import Goal

_R = TypeVar("_R", bound="Result")

# Fewer are evaluated too quickly for Ctrl-C to matter.
_MANY_POINTS = 100


class Body(NamedTuple):
    """The load on a body, with the torque about its centroid, and psi on it."""

    force: tuple[float, float]
    torque: float
    stream_value: float


class _Tractions(NamedTuple):
    distance: Array
    x: Array
    y: Array
    tx: Array
    ty: Array


class Traction(_Tractions):
    """The force per unit length (tx, ty) at points (x, y), `distance` along a piece.

    It unpacks into those five. `shear` is its part along the piece, with the fluid to the left, and
    `normal` its part into the fluid, which on a wall at rest is minus the pressure.
    """

    shear: Array
    normal: Array


class Vortex(NamedTuple):
    """An extremum of psi."""

    x: float
    y: float
    stream_value: float


class Well(NamedTuple):
    """A point in a hole that has an opening, and the net flow from it into the fluid."""

    x: float
    y: float
    flow: float


class SeparationPoint(NamedTuple):
    """`separates` is True where the flow leaves the wall, and False where it attaches."""

    x: float
    y: float
    separates: bool


class Path(NamedTuple):
    """A particle's points, and the times at which it passes them.

    `end` is "time", "left" (the fluid, or an unbounded flow's extent), "closed", "stalled",
    "outside" (there are no points) or "unfinished" (after 100,000 steps).
    """

    x: Array
    y: Array
    time: Array
    end: str


def _listed(paths: Pointer) -> list[Path]:
    listed = []
    for index in range(call("rf_paths_count", paths)):
        count, end = call("rf_paths_describe", paths, index)
        x, y, time = np.empty((3, count))
        call("rf_paths_points", paths, index, x, y, time)
        listed.append(Path(x, y, time, _types.choice_name("rf_path_end", end)))
    return listed


class Result:
    """The part of a `Solution` that needs neither `Flow` nor pictures."""

    def __init__(self, pointer: Pointer, statement: Statement, recipe: Recipe) -> None:
        self._pointer, self._statement, self._recipe = pointer, statement, recipe

    def __reduce__(self) -> tuple[Any, ...]:
        """The call that made it, and if the library can store it, bytes that spare that call."""
        try:
            data = np.empty(call("rf_solution_serialize", self, 0, None), np.ubyte)
        except UnsupportedError:
            if self._recipe.name == "Assembler.solution":
                return stored("Solution._unchanged", self._recipe, self._samples())
            return self._recipe.__reduce__()
        call("rf_solution_serialize", self, data.size, data)
        made_by = self._recipe.name, *self._recipe.arguments
        return stored("Solution._restore", self._statement, data.tobytes(), *made_by)

    @classmethod
    def _restore(cls, flow: Problem, data: bytes, maker: str, *arguments: Any) -> Any:
        buffer = np.frombuffer(data, np.ubyte)
        try:
            with reading(flow) as (problem, statement):
                pointer = call("rf_solution_deserialize", problem, buffer.size, buffer)
        except ProblemError:  # a function that the pickle names has changed
            warnings.warn(
                "the stored coefficients belong to another flow than this; solving it again",
                stacklevel=3,
            )
            return construct(maker, *arguments)
        return cls(pointer, statement, Recipe(maker, *arguments))

    def _samples(self) -> list[float]:
        x0, y0, x1, y1 = self.extent
        x, y = np.meshgrid(np.linspace(x0, x1, 18)[1:-1], np.linspace(y0, y1, 18)[1:-1])
        return [float(speed) for speed in np.nan_to_num(self.speed(x, y)).flat]

    @staticmethod
    def _unchanged(solution: _R, samples: list[float]) -> _R:
        """A caller's own coefficients solve no known problem, so they cannot migrate."""
        if not np.allclose(solution._samples(), samples, rtol=0, atol=1e-8 * max(samples)):
            raise ProblemError(
                "these coefficients gave another flow when they were stored; find them again"
            )
        return solution

    def _part(self: _R, index: int) -> _R:
        return self.component(index)[1]

    def _basis(self) -> Basis:
        return self.basis

    @property
    def fluid(self) -> Shape:
        fluid: Shape = self._statement.arguments["fluid"]
        return fluid

    @property
    def error_estimate(self) -> float:
        """Relative to the goal; NaN where the method claims none."""
        return float(call("rf_solution_error_estimate", self))

    @property
    def method(self) -> str:
        return str(call("rf_solution_method", self))

    @property
    def unknowns(self) -> int:
        return int(call("rf_solution_unknowns", self))

    @property
    def coefficients(self) -> Array:
        coefficients = np.empty(self.unknowns)
        call("rf_solution_coefficients", self, coefficients)
        return coefficients

    @property
    def statistics(self) -> dict[str, float]:
        """Counts and times of the solve, such as "iterations" and "factor_seconds"."""
        names = _types.choices("rf_statistic")
        return {n.replace("-", "_"): call("rf_solution_statistic", self, n) for n in names}

    @property
    def basis(self) -> Basis:
        """The basis that a solve by splines ended on."""
        return Basis(
            call("rf_solution_basis", self), self._statement, Recipe("Solution._basis", self)
        )

    @property
    def grid(self) -> Grid:
        """The nodes, values and residual history of a solve by finite differences."""
        return grid_of(self)

    @property
    def extent(self) -> Box:
        """(x0, y0, x1, y1) round the fluid, or round what is worth seeing of an unbounded flow."""
        box: Box = call("rf_solution_extent", self)
        return box

    def component(self: _R, index: int) -> tuple[float, _R]:
        """alpha_i and psi_i of `Solver.superpose`; alpha_0 is 1."""
        alpha, pointer = call("rf_solution_component", self, index)
        return alpha, type(self)(
            pointer, self._statement, Recipe("Solution._part", self._recipe, index)
        )

    def evaluate(self, field: str, x: ArrayLike, y: ArrayLike) -> Any:
        """A field by name, such as "speed", "velocity-x" or "pressure-coefficient"."""
        x, y = together(x=x, y=y)
        values = np.empty(x.shape)
        long = x.size > _MANY_POINTS or field == "pressure"
        call("rf_solution_evaluate", self, field, x.size, x, y, values, long=long)
        return plain(values)

    def velocity(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """(u, v)."""
        x, y = together(x=x, y=y)
        u, v = np.empty(x.shape), np.empty(x.shape)
        call("rf_solution_velocity", self, x.size, x, y, u, v, long=x.size > _MANY_POINTS)
        return plain(u), plain(v)

    def stream(self, x: ArrayLike, y: ArrayLike) -> Any:
        """psi, with u = dpsi/dy and v = -dpsi/dx. It jumps behind each of the `wells`."""
        return self.evaluate("stream", x, y)

    def speed(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The length of the velocity."""
        return self.evaluate("speed", x, y)

    def vorticity(self, x: ArrayLike, y: ArrayLike) -> Any:
        """dv/dx - du/dy."""
        return self.evaluate("vorticity", x, y)

    def pressure(self, x: ArrayLike, y: ArrayLike) -> Any:
        """An outflow or a `Pressure` fixes its level; otherwise it has zero mean."""
        return self.evaluate("pressure", x, y)

    def pressure_coefficient(self, x: ArrayLike, y: ArrayLike) -> Any:
        """Of potential flow: 1 - (speed / reference speed)^2."""
        return self.evaluate("pressure-coefficient", x, y)

    def circulation(self, piece: Piece) -> float:
        """Counter-clockwise round a body in potential flow."""
        return float(call("rf_solution_circulation", self, piece))

    def scalar(self, x: ArrayLike, y: ArrayLike) -> Any:
        """u of the equation "poisson"."""
        return self.evaluate("scalar", x, y)

    def gradient(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """(du/dx, du/dy) of a scalar."""
        return self.evaluate("gradient-x", x, y), self.evaluate("gradient-y", x, y)

    def flux(self, piece: Piece) -> float:
        """The volume that leaves through a piece; of a scalar, the integral of du/dn outwards."""
        return float(call("rf_solution_flux", self, piece))

    def port_pressure(self, piece: Piece) -> float:
        """Minus the normal stress on an opening, averaged with the flow as the weight."""
        return float(call("rf_solution_port_pressure", self, piece))

    def value(self, goal: Goal) -> Any:
        """A number or a pair. Any goal can be read, also one that the solve did not name."""
        values = np.empty(2)
        call("rf_solution_value", self, goal, values)
        return float(values[0]) if goal.size == 1 else pair("value", values.tolist())

    def error(self, goal: Goal) -> float:
        """The estimated absolute error of a goal that the solve covered; of a pair, a length."""
        return float(call("rf_solution_error", self, goal))

    def force(self, piece: Piece) -> tuple[float, float]:
        """(fx, fy) on any part of the boundary. The goal "forces" covers whole bodies."""
        return pair("force", call("rf_solution_force", self, piece))

    def torque(self, piece: Piece, about: Pair | None = None) -> float:
        """Counter-clockwise about a point: by default the centroid of `piece`."""
        about = call("rf_geometry_centroid", piece) if about is None else pair("about", about)
        return float(call("rf_solution_torque", self, piece, *about))

    def stream_value(self, piece: Piece) -> float:
        """psi on a piece; its mean, if it varies there."""
        return float(call("rf_solution_stream_value", self, piece))

    @property
    def bodies(self) -> list[Body]:
        """Every body that the fluid surrounds, in the order of `Flow.body_index`."""
        count = call("rf_solution_body_count", self)
        loads = (call("rf_solution_body", self, index) for index in range(count))
        return [Body((fx, fy), torque, psi) for fx, fy, torque, psi in loads]

    def traction(self, piece: Piece, count: int = 200) -> Traction:
        """At the middles of `count` equal stretches of a piece, with the fluid to the left."""
        rows = np.empty((7, _types.whole("count", count, 10**8)))
        call("rf_solution_traction", self, piece, count, *rows[:5])
        call("rf_solution_wall_stress", self, piece, count, *rows[5:])
        traction = Traction(*rows[:5])
        traction.shear, traction.normal = rows[5:]
        return traction

    def _search(self, function: str, last_type: type, *arguments: Any) -> list[tuple[Any, ...]]:
        capacity = 64
        while True:
            columns: list[Any] = [np.empty(capacity, kind) for kind in (float, float, last_type)]
            count = call(function, self, *arguments, capacity, *columns)
            if count <= capacity:
                return list(zip(*(column[:count].tolist() for column in columns), strict=True))
            capacity = count

    def vortices(self) -> list[Vortex]:
        """The extrema of psi, strongest first, but for eddies too weak to be resolved."""
        return [Vortex(*found) for found in self._search("rf_solution_vortices", np.float64)]

    def wells(self) -> list[Well]:
        """psi jumps by each one's flow per unit depth, across the ray from it towards -x."""
        return [Well(*found) for found in self._search("rf_solution_wells", np.float64)]

    def separation_points(self, piece: Piece | None = None) -> list[SeparationPoint]:
        """Where the shear changes sign on a piece: by default on every wall at rest."""
        found = self._search("rf_solution_separation_points", np.intc, piece)
        return [SeparationPoint(x, y, bool(separates)) for x, y, separates in found]

    def bubble_length(self, piece: Piece) -> float:
        """From the rear of a body to the end of the reversed flow behind it; 0 if attached."""
        return float(call("rf_solution_bubble_length", self, piece))

    def trace(self, seeds: ArrayLike, duration: float = math.inf, tol: float = 1e-8) -> list[Path]:
        """Follows particles from (n, 2) seeds; backwards for a negative duration.

        With an infinite duration each goes on until it leaves, stalls or is back at its seed.
        """
        x, y = point_rows("seeds", seeds)
        return _listed(call("rf_solution_trace", self, x.size, x, y, duration, tol))

    def streamlines(self, count: int = 24) -> list[Path]:
        """`count` paths from where fluid enters, with equal flows between; then rings in eddies."""
        return _listed(call("rf_solution_streamlines", self, count, long=True))

    def write_vtk(
        self, path: str | os.PathLike[str], extent: Sequence[float] | None = None, points: int = 0
    ) -> None:
        """Writes every field for ParaView, on triangles from a grid of about `points` points."""
        box = None if extent is None else np.array(numbers("extent", extent, 4))
        call("rf_solution_write_vtk", self, path, box, points)

    def write_csv(self, path: str | os.PathLike[str], x: ArrayLike, y: ArrayLike) -> None:
        """Writes every field, a line for each of the points."""
        x, y = together(x=x, y=y)
        call("rf_solution_write_csv", self, path, x.size, x, y)

    def write_svg(self, path: str | os.PathLike[str], title: str | None = None) -> None:
        """Draws streamlines without matplotlib."""
        call("rf_solution_write_svg", self, path, title)

    def __repr__(self) -> str:
        return (
            f"<Solution of {self._statement.arguments['equation']} by {self.method}: "
            f"{self.unknowns} unknowns, error estimate {self.error_estimate:.1e}>"
        )
