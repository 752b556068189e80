"""Single numbers that a solve can refine for."""

from __future__ import annotations

import functools
import numbers
import operator
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ._arrays import Pair, pair, together
from ._errors import ArgumentError, ArgumentTypeError
from ._library import Pointer, call, context, required
from ._storage import Recipe
from .geometry import Piece


def _pieces(given: Piece | Sequence[Piece]) -> list[Piece]:
    pieces = list(given) if isinstance(given, Sequence) else [given]
    if not pieces:
        raise ArgumentError("the list of pieces is empty; name at least one")
    return [required("piece", piece) for piece in pieces]


class Goal:
    """A number, or a pair, that is read off a solution.

    Pass goals to `Flow.solve` as `goal=`; then `Solution.value` and `Solution.error` give each
    one's value and error. Goals can be added, subtracted and scaled, and `.x` and `.y` are the
    components of a pair. The tolerance is relative to a goal's own size, so a small difference of
    two pressures is best named as one goal.
    """

    __array_ufunc__ = None  # so that a NumPy number times a goal comes here

    def __init__(self, pointer: Pointer, recipe: Recipe) -> None:
        self._pointer, self._recipe = pointer, recipe

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe.__reduce__()

    def __repr__(self) -> str:
        arguments = self._recipe.arguments
        if self._recipe.name == "Goal._combine":
            return f"<Goal: a combination, of size {self.size}>"
        return f"{self._recipe.name}({', '.join(map(repr, arguments))})"

    @staticmethod
    def _on_pieces(name: str, piece: Piece | Sequence[Piece], *about: float) -> Goal:
        pointers = (call(f"rf_functional_{name}", each, *about) for each in _pieces(piece))
        total = functools.reduce(lambda a, b: call("rf_functional_combine", a, 1, b, 1), pointers)
        return Goal(total, Recipe(f"Goal.{name}", piece, *([about] if about else [])))

    @staticmethod
    def _at_point(name: str, x: float, y: float) -> Goal:
        return Goal(call(f"rf_functional_{name}", context, x, y), Recipe(f"Goal.{name}", x, y))

    @staticmethod
    def force(piece: Piece | Sequence[Piece]) -> Goal:
        """(fx, fy) on any part of the boundary, or the total on a list of them."""
        return Goal._on_pieces("force", piece)

    @staticmethod
    def torque(piece: Piece | Sequence[Piece], about: Pair | None = None) -> Goal:
        """Counter-clockwise about a point: by default the centroid of `piece`."""
        if about is None:
            first, *others = _pieces(piece)
            if others:
                raise ArgumentError("several pieces have no one centroid; pass `about`")
            about = call("rf_geometry_centroid", first)
        return Goal._on_pieces("torque", piece, *pair("about", about))

    @staticmethod
    def flux(piece: Piece | Sequence[Piece]) -> Goal:
        """What `Solution.flux` gives: of a flow, the volume that leaves through the piece."""
        return Goal._on_pieces("flux", piece)

    @staticmethod
    def port_pressure(piece: Piece) -> Goal:
        """Minus the normal stress on an opening, averaged with the flow as the weight."""
        pointer = call("rf_functional_port_pressure", required("piece", piece))
        return Goal(pointer, Recipe("Goal.port_pressure", piece))

    @staticmethod
    def pressure(x: float, y: float) -> Goal:
        """At a point of the fluid or of a wall."""
        return Goal._at_point("pressure", x, y)

    @staticmethod
    def velocity(x: float, y: float) -> Goal:
        """(u, v) at a point."""
        return Goal._at_point("velocity", x, y)

    @staticmethod
    def shear(x: float, y: float) -> Goal:
        """The traction along the wall at a point of it, with the fluid to the left."""
        return Goal._at_point("shear", x, y)

    @staticmethod
    def sum(field: str, x: ArrayLike, y: ArrayLike, weights: ArrayLike = 1) -> Goal:
        """A linear functional of your own: the sum of `weights` times a field at points.

        With a quadrature rule's points and weights it is an integral. The field is "stream",
        "velocity-x", "velocity-y", "vorticity", "pressure", "scalar", "gradient-x" or "gradient-y".
        """
        rows = [row.copy() for row in together(x=x, y=y, weights=weights)]
        pointer = call("rf_functional_sum", context, field, rows[0].size, *rows)
        return Goal(pointer, Recipe("Goal.sum", field, *rows))

    @property
    def size(self) -> int:
        """1 for a number, and 2 for a pair."""
        return int(call("rf_functional_size", self))

    def _component(self, index: int) -> Goal:
        pointer = call("rf_functional_component", self, index)
        return Goal(pointer, Recipe("Goal._component", self._recipe, index))

    @property
    def x(self) -> Goal:
        """The first component of a pair."""
        return self._component(0)

    @property
    def y(self) -> Goal:
        """The second component of a pair."""
        return self._component(1)

    def _terms(self, factor: float) -> list[tuple[float, Recipe]]:
        """A flat list, as a sum of many goals would be too deep to pickle."""
        if self._recipe.name != "Goal._combine":
            return [(factor, self._recipe)]
        return [(factor * weight, term) for weight, term in self._recipe.arguments[0]]

    @staticmethod
    def _combine(terms: list[tuple[float, Goal]]) -> Goal:
        return functools.reduce(operator.add, (weight * goal for weight, goal in terms))

    def _plus(self, own: float, other: Goal | None, weight: float) -> Goal:
        pointer = call("rf_functional_combine", self, own, other, weight)
        terms = self._terms(own) + (other._terms(weight) if other else [])
        return Goal(pointer, Recipe("Goal._combine", terms))

    def __add__(self, other: Goal) -> Goal:
        return self._plus(1, other, 1) if isinstance(other, Goal) else NotImplemented

    def __radd__(self, other: int) -> Goal:
        """The built-in `sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __sub__(self, other: Goal) -> Goal:
        return self._plus(1, other, -1) if isinstance(other, Goal) else NotImplemented

    def __mul__(self, factor: float) -> Goal:
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        return self._plus(float(factor), None, 0)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Goal:
        return self * (1 / divisor)

    def __neg__(self) -> Goal:
        return self * -1


def listed(goal: object) -> tuple[str | Goal, ...]:
    """The names and the goals in a solver's setting."""
    goals = tuple(goal) if isinstance(goal, list | tuple) else (goal,)
    if not goals:
        raise ArgumentError("the list of goals is empty; name one, or leave `goal` out")
    for each in goals:
        if not isinstance(each, str | Goal):
            raise ArgumentTypeError(
                f"goal is {each!r}; pass 'forces', 'field', 'ports', a Goal, or a list of those"
            )
    return goals
