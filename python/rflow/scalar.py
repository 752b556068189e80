"""Conditions for the equation "poisson", -laplacian u = source.

Each datum is a number, or a function of arrays x, y. The normal n points out of the region.
"""

from __future__ import annotations

from ._arrays import ScalarFunction
from ._types import number
from .conditions import Condition, Setting, datum_call


class Value(Condition):
    """u = value. It may jump from one piece to the next; a piece with no condition is at 0."""

    def __init__(self, value: float | ScalarFunction) -> None:
        self._define("Value", {"value": value}, *datum_call("value", value))


class Flux(Condition):
    """du/dn = flux; 0 insulates."""

    def __init__(self, flux: float | ScalarFunction = 0) -> None:
        self._define("Flux", {"flux": flux}, *datum_call("flux", flux))


class Mixed(Condition):
    """du/dn + transfer u = data. For cooling to an ambient value, data = transfer * ambient."""

    def __init__(self, transfer: float, data: float | ScalarFunction = 0) -> None:
        given = {"transfer": transfer, "data": data}
        self._define("Mixed", given, *datum_call("mixed", data, number("transfer", transfer)))


class Source(Setting):
    def __init__(self, source: float | ScalarFunction) -> None:
        self._define("Source", {}, *datum_call("source", source))
