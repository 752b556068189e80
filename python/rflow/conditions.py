"""Conditions on pieces of the boundary, and the flow far away."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from . import _callbacks, _storage
from ._arrays import Array, Pair, ScalarFunction, VectorFunction, pair
from ._types import number

_S = TypeVar("_S", bound="Setting")


def datum_call(kind: str, datum: float | ScalarFunction, *before: float) -> tuple[Any, ...]:
    """The setter for a constant or for a function, and its arguments."""
    if not callable(datum):
        return f"rf_problem_set_{kind}", *before, number(kind, datum)
    callback = _callbacks.batch("rf_scalar_fn", f"the {kind} function", datum)
    return f"rf_problem_set_{kind}_function", *before, callback, None, None


class Setting:
    """An immutable call of one of a problem's setters."""

    def _define(self: _S, maker: str, given: dict[str, Any], setter: str, *arguments: Any) -> _S:
        self._maker, self._given = maker, given
        self._setter, self._arguments = setter, arguments
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.stored(self._maker, *self._given.values())

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in self._given.items() if value is not None)
        return f"{self._maker}({', '.join(given)})"


class Condition(Setting):
    """What `Flow.set` puts on a piece."""


class FarField(Setting):
    """The flow at infinity."""


def _motion(
    velocity: Pair, spin: float, about: Pair | None
) -> tuple[dict[str, Any], tuple[float, ...]]:
    """As it was given, and as a setter takes it."""
    velocity, spin = pair("velocity", velocity), number("spin", spin)
    pivot = () if about is None else pair("about", about)
    return {"velocity": velocity, "spin": spin, "about": pivot or None}, (*velocity, spin, *pivot)


class Wall(Condition):
    """A wall in rigid motion; a lid is a wall whose velocity lies along it.

    It spins counter-clockwise about the point `about`: by default the centroid of its body.
    """

    def __init__(self, velocity: Pair = (0, 0), spin: float = 0, about: Pair | None = None) -> None:
        given, arguments = _motion(velocity, spin, about)
        setter = "rf_problem_set_wall" if about is None else "rf_problem_set_wall_about"
        self._define("Wall", given, setter, *arguments)

    @classmethod
    def sliding(cls, speed: float) -> Wall:
        """A belt, running counter-clockwise round its body or round the outer boundary."""
        given = {"speed": number("speed", speed)}
        return cls.__new__(cls)._define("Wall.sliding", given, "rf_problem_set_sliding_wall", speed)


class Slip(Condition):
    """A wall along which the fluid slips, at `length` times the shear rate.

    By default it slips freely, as on a plane of symmetry. It may move as a `Wall` does.
    """

    def __init__(
        self,
        length: float = math.inf,
        velocity: Pair = (0, 0),
        spin: float = 0,
        about: Pair | None = None,
    ) -> None:
        length = number("length", length)
        given, arguments = _motion(velocity, spin, about)
        setter = "rf_problem_set_slip" if about is None else "rf_problem_set_slip_about"
        self._define("Slip", {"length": length} | given, setter, length, *arguments)


class Inflow(Condition):
    """Any velocity, as a function of arrays x, y on the piece that returns (u, v)."""

    def __init__(self, velocity: VectorFunction) -> None:
        callback = _callbacks.batch("rf_vector_fn", "the inflow", velocity)
        given = {"velocity": velocity}
        self._define("Inflow", given, "rf_problem_set_inflow", callback, None, None)

    @classmethod
    def parabolic(cls, peak: float) -> Inflow:
        """A parabola across each straight stretch of the piece. A negative peak flows out."""
        given, setter = {"peak": number("peak", peak)}, "rf_problem_set_parabolic_inflow"
        return cls.__new__(cls)._define("Inflow.parabolic", given, setter, peak)

    @classmethod
    def uniform(cls, u: float, v: float = 0) -> Inflow:
        """The same velocity all along the piece."""
        given, setter = {"u": number("u", u), "v": number("v", v)}, "rf_problem_set_uniform_inflow"
        return cls.__new__(cls)._define("Inflow.uniform", given, setter, u, v)

    @classmethod
    def rate(cls, rate: float) -> Inflow:
        """A pump: a port with this flow into the fluid, whose profile develops by itself.

        The flow is per unit depth, unless the `Flow` has a depth. A negative one draws.
        """
        given, setter = {"rate": number("rate", rate)}, "rf_problem_set_flow_rate"
        return cls.__new__(cls)._define("Inflow.rate", given, setter, rate)


class Pressure(Condition):
    """A port, which the flow crosses at right angles, either way.

    `pressure` is minus the normal stress: a number, or a function of arrays x, y.
    """

    def __init__(self, pressure: float | ScalarFunction) -> None:
        self._define("Pressure", {"pressure": pressure}, *datum_call("pressure", pressure))


class Outflow(Condition):
    """viscosity du/dn - p n = 0, which also fixes the level of the pressure."""

    def __init__(self) -> None:
        self._define("Outflow", {}, "rf_problem_set_outflow")


class StreamData(Condition):
    """`data(x, y, normal_x, normal_y)` returns psi and its derivative out of the fluid."""

    def __init__(
        self, data: Callable[[Array, Array, Array, Array], tuple[ArrayLike, ArrayLike]]
    ) -> None:
        callback = _callbacks.batch("rf_stream_data_fn", "the stream data", data)
        setter = "rf_problem_set_stream_data"
        self._define("StreamData", {"data": data}, setter, callback, None, None)


class Circulation(Condition):
    """The counter-clockwise circulation round a body in potential flow."""

    def __init__(self, circulation: float) -> None:
        given = {"circulation": number("circulation", circulation)}
        self._define("Circulation", given, "rf_problem_set_circulation", circulation)

    @classmethod
    def kutta(cls, at: Pair | None = None) -> Circulation:
        """That with which the flow leaves smoothly at the trailing edge, or at the point `at`."""
        point = () if at is None else pair("at", at)
        setter = "rf_problem_set_kutta_at" if point else "rf_problem_set_kutta"
        return cls.__new__(cls)._define("Circulation.kutta", {"at": point or None}, setter, *point)


class Uniform(FarField):
    """The velocity at infinity, and the one that convects Oseen flow."""

    def __init__(self, u: float, v: float = 0) -> None:
        given = {"u": number("u", u), "v": number("v", v)}
        self._define("Uniform", given, "rf_problem_set_uniform_stream", u, v)


class Poiseuille(FarField):
    """The flow far along a `Strip`, by its velocity on the centre line."""

    def __init__(self, peak: float) -> None:
        given = {"peak": number("peak", peak)}
        self._define("Poiseuille", given, "rf_problem_set_poiseuille_stream", peak)


class BodyForce(Setting):
    def __init__(self, force: Pair | VectorFunction) -> None:
        if callable(force):
            callback = _callbacks.batch("rf_vector_fn", "the body force", force)
            self._define("BodyForce", {}, "rf_problem_set_body_force", callback, None, None)
        else:
            setter = "rf_problem_set_uniform_body_force"
            self._define("BodyForce", {}, setter, *pair("body_force", force))


class Depth(Setting):
    def __init__(self, depth: float) -> None:
        self._define("Depth", {}, "rf_problem_set_depth", number("depth", depth))


class Permeability(Setting):
    def __init__(self, permeability: float | ScalarFunction) -> None:
        self._define("Permeability", {}, *datum_call("permeability", permeability))
