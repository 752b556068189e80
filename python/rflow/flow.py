"""A flow and its solution. Each leads to the other, so they share a module."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._arrays import Array, Pair, ScalarFunction, VectorFunction, doubles, pair
from ._errors import ArgumentError, ArgumentTypeError
from ._library import call, required
from ._problem import Problem, Statement, reading
from ._result import Result
from ._settings import Settings
from .conditions import BodyForce, Condition, Depth, FarField, Permeability
from .geometry import Piece, Shape
from .scalar import Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _spike_rows(spikes: ArrayLike) -> list[list[float]]:
    rows = doubles("spikes", spikes)
    if rows.size and (rows.ndim > 2 or rows.shape[-1:] != (3,)):
        raise ArgumentError(f"spikes has the shape {rows.shape}; give rows of (x, y, width)")
    return [[float(value) for value in row] for row in rows.reshape(-1, 3)]


class Flow(Problem):
    """A steady flow to be solved for. A piece with no condition is a wall at rest.

    `equation` is "stokes", "oseen", "navier-stokes" or "potential". `viscosity` is dynamic.
    `far_field` is `Uniform` or `Poiseuille`. `body_force` is a force per unit volume: a pair, or a
    function of x, y that returns one.

    With a `depth` the fluid lies between plates, which hold it back by 12 viscosity u / depth^2.
    The velocity is then the mean across the depth, and rates, flows and forces are totals. A
    `permeability`, a number or a function of x, y, holds it back by viscosity u / permeability.

    `spikes` are rows (x, y, width): places where a function of yours changes too narrowly to be
    found by sampling, which is under 1/100 of the root of the fluid's area, or 1/80 of an edge.

    The equation "poisson" is -laplacian u = `source` for a scalar. Its conditions are `Value`,
    `Flux` and `Mixed`, and a piece without one is at 0.
    """

    def __init__(
        self,
        fluid: Shape,
        equation: str = "stokes",
        *,
        viscosity: float = 1,
        density: float = 1,
        far_field: FarField | None = None,
        body_force: Pair | VectorFunction | None = None,
        depth: float | None = None,
        permeability: float | ScalarFunction | None = None,
        source: float | ScalarFunction | None = None,
        spikes: ArrayLike | None = None,
    ) -> None:
        if not isinstance(far_field, FarField | None):
            raise ArgumentTypeError(f"far_field is {far_field!r}; pass Uniform or Poiseuille")
        arguments: dict[str, Any] = {
            "fluid": required("fluid", fluid),
            "equation": equation,
            "viscosity": viscosity,
            "density": density,
            "far_field": far_field,
            "body_force": body_force,
            "source": source,
        }
        if body_force is not None and not callable(body_force):
            arguments["body_force"] = pair("body_force", body_force)
        rows = None if spikes is None else _spike_rows(spikes)
        optional = {"depth": depth, "permeability": permeability, "spikes": rows}
        arguments |= {name: value for name, value in optional.items() if value is not None}
        settings = (
            far_field,
            None if body_force is None else BodyForce(body_force),
            None if depth is None else Depth(depth),
            None if permeability is None else Permeability(permeability),
            None if source is None else Source(source),
        )
        super().__init__(Statement(arguments, tuple(filter(None, settings))))

    @staticmethod
    def _restore(
        arguments: dict[str, Any], conditions: tuple[tuple[Piece, Condition], ...]
    ) -> Flow:
        flow = Flow(**arguments)
        for piece, condition in conditions:
            flow.set(piece, condition)
        return flow

    def __reduce__(self) -> tuple[Any, ...]:
        return self._statement.__reduce__()

    def set(self, piece: Piece, condition: Condition) -> Flow:
        """Puts a condition on a shape or an edge, over any earlier one. Returns this flow."""
        if not isinstance(condition, Condition):
            raise ArgumentTypeError(
                f"condition is {condition!r}; pass one such as Wall(...), Inflow(...) or Outflow()"
            )
        self._set(piece, condition)
        return self

    def replace(self, **changes: Any) -> Flow:
        """A copy with the same conditions and other arguments, such as `viscosity=`."""
        return Flow._restore(self._statement.arguments | changes, self._statement.conditions)

    @property
    def fluid(self) -> Shape:
        fluid: Shape = self._statement.arguments["fluid"]
        return fluid

    @property
    def equation(self) -> str:
        return str(self._statement.arguments["equation"])

    @property
    def viscosity(self) -> float:
        return float(self._statement.arguments["viscosity"])

    @property
    def density(self) -> float:
        return float(self._statement.arguments["density"])

    @property
    def depth(self) -> float | None:
        depth = self._statement.arguments.get("depth")
        return None if depth is None else float(depth)

    @property
    def body_count(self) -> int:
        """The number of separate bodies that the fluid surrounds."""
        with reading(self) as (problem, _):
            return int(call("rf_problem_body_count", problem))

    def body_index(self, piece: Piece) -> int:
        """The place in `Solution.bodies` of the body that a piece lies on."""
        with reading(self) as (problem, _):
            return int(call("rf_problem_body_index", problem, piece))

    def solve(self, tol: float = 1e-6, **settings: Any) -> Solution:
        """Refines until the error estimate is within `tol`, or raises `ToleranceError`.

        The settings are those of `Solver`: `goal`, `method`, `threads`, `progress` and so on.
        """
        return Settings(**settings)._solve(Solution, self, tol)

    def conductance(self, ports: Iterable[Piece], tol: float = 1e-6, **settings: Any) -> Array:
        """The symmetric matrix with `flows in = matrix @ pressures`, for Stokes flow.

        The pieces become ports, whatever was set on them. Nothing else drives the flow: any other
        pressure or rate is zero, and every wall is at rest. An entry's error is within `tol` times
        the root of the two diagonal entries in its row and column. The settings are a `Solver`'s.
        """
        return Settings(**settings)._conductance(self, ports, tol)

    def __repr__(self) -> str:
        arguments, _, conditions = self._statement
        given = [f"{k}={v!r}" for k, v in arguments.items() if k != "fluid" and v is not None]
        calls = [f".set({piece!r}, {condition!r})" for piece, condition in conditions]
        more = f" and {len(calls) - 4} more conditions" if len(calls) > 4 else ""
        return f"Flow({self.fluid!r}, {', '.join(given)}){''.join(calls[:4])}{more}"


class Solution(Result):
    """A solved flow. Several threads may read it at once.

    Fields take numbers or arrays that broadcast together, and give NaN outside the fluid. A force
    is that of the fluid on the body; it is per unit depth, unless the flow has a depth.
    """

    @property
    def flow(self) -> Flow:
        """A copy of the flow as it was when solved."""
        return Flow._restore(self._statement.arguments, self._statement.conditions)

    def plot(self, field: str | None = "auto", ax: Axes | None = None, **options: Any) -> Axes:
        """Draws streamlines over a field, and returns the axes.

        `rflow.plotting.plot_solution` lists the options.
        """
        from .plotting import plot_solution

        return plot_solution(self, field, ax, **options)

    def plot_traction(self, piece: Piece, ax: Axes | None = None, count: int = 400) -> Axes:
        """Draws the traction against the distance along a piece."""
        from .plotting import plot_traction

        return plot_traction(self.traction(piece, count), ax)
