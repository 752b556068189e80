"""A problem: a region of fluid, an equation, and conditions."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _storage
from ._arrays import ScalarFunction, VectorFunction
from ._library import Pointer, call, required
from .conditions import BodyForce, Condition, FarField, Setting
from .errors import ArgumentTypeError
from .geometry import Piece, Shape
from .scalar import Source

if TYPE_CHECKING:
    from .solution import Solution


class Statement(NamedTuple):
    """A flow at one moment. What is made from a flow keeps this, and so its callbacks, alive."""

    arguments: dict[str, Any]
    settings: tuple[Setting, ...]
    conditions: tuple[tuple[Piece, Condition], ...] = ()

    def build(self) -> Pointer:
        given = self.arguments
        problem: Pointer = call("rf_problem_create", given["fluid"], given["equation"])
        call("rf_problem_set_viscosity", problem, given["viscosity"])
        call("rf_problem_set_density", problem, given["density"])
        for setting in self.settings:
            call(setting._setter, problem, *setting._arguments)
        for piece, condition in self.conditions:
            call(condition._setter, problem, piece, *condition._arguments)
        return problem

    def flow(self) -> Flow:
        return Flow._restore(self.arguments, self.conditions)

    def __reduce__(self) -> tuple[Any, ...]:
        """It is unpickled as a Flow."""
        return _storage.stored("Flow._restore", self.arguments, self.conditions)


class Flow:
    """A steady flow to be solved for. A piece with no condition is a wall at rest.

    `equation` is "stokes", "oseen", "navier-stokes" or "potential". `viscosity` is dynamic.
    `far_field` is `Uniform` or `Poiseuille`. `body_force(x, y)` returns a force per unit volume.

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
        body_force: VectorFunction | None = None,
        source: float | ScalarFunction | None = None,
    ) -> None:
        if not isinstance(far_field, FarField | None):
            raise ArgumentTypeError(f"far_field is {far_field!r}; pass Uniform or Poiseuille")
        arguments = {
            "fluid": required("fluid", fluid),
            "equation": equation,
            "viscosity": viscosity,
            "density": density,
            "far_field": far_field,
            "body_force": body_force,
            "source": source,
        }
        settings = (
            far_field,
            None if body_force is None else BodyForce(body_force),
            None if source is None else Source(source),
        )
        self._statement = Statement(arguments, tuple(filter(None, settings)))
        self._problem = self._statement.build()
        self._lock = threading.Lock()
        self._readers: list[None] = []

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
        with self._lock:
            if self._readers:  # the library must not see a problem change under a solve
                self._problem = self._statement.build()
            call(condition._setter, self._problem, piece, *condition._arguments)
            conditions = (*self._statement.conditions, (piece, condition))
            self._statement = self._statement._replace(conditions=conditions)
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
        from .solver import Solver

        return Solver(**settings).solve(self, tol)

    def __repr__(self) -> str:
        arguments, _, conditions = self._statement
        given = [f"{k}={v!r}" for k, v in arguments.items() if k != "fluid" and v is not None]
        calls = [f".set({piece!r}, {condition!r})" for piece, condition in conditions]
        more = f" and {len(calls) - 4} more conditions" if len(calls) > 4 else ""
        return f"Flow({self.fluid!r}, {', '.join(given)}){''.join(calls[:4])}{more}"


@contextlib.contextmanager
def reading(flow: Flow) -> Iterator[tuple[Pointer, Statement]]:
    """The flow's problem, which no `set` will touch until the block ends."""
    if not isinstance(flow, Flow):
        raise ArgumentTypeError(f"flow is {flow!r}; it must be a Flow")
    with flow._lock:
        flow._readers.append(None)
        snapshot = flow._problem, flow._statement
    try:
        yield snapshot
    finally:
        flow._readers.pop()
