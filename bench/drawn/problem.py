"""A problem as drawn, with a viscosity of 1 and speeds of about 1, and its placement."""

import cmath
from dataclasses import dataclass, field
from typing import Any

from .exact import ExactFlow
from .shapes import Piece, Shape


@dataclass(frozen=True)
class Parabola:
    """Across a straight opening and normal to it. A negative peak flows out."""

    peak: float = 1


@dataclass(frozen=True)
class Profile:
    """A lopsided, tilted inflow across 0 < y < 1, on an opening of any shape."""

    skew: float
    tilt: float

    def velocity(self, y: Any) -> tuple[Any, Any]:
        u = 4 * y * (1 - y) * (1 + self.skew * (2 * y - 1))
        return u, self.tilt * u


@dataclass(frozen=True)
class Outflow:
    pass


Condition = Parabola | Profile | Outflow


@dataclass(frozen=True)
class Placement:
    """The similar flow that rflow is given: scaled, turned, shifted, and in other units."""

    scale: float = 1
    angle: float = 0
    shift: complex = 0
    speed: float = 1
    viscosity: float = 1

    @property
    def turn(self) -> complex:
        return cmath.exp(1j * self.angle)

    def placed(self, z: complex) -> complex:
        return self.shift + self.scale * self.turn * z

    def as_drawn(self, z: Any) -> Any:
        return (z - self.shift) / (self.scale * self.turn)

    def factor(self, kind: str) -> complex:
        """What turns a value in the drawn flow into that in the placed one."""
        force = self.viscosity * self.speed
        unlike_stress = {
            "velocity": self.speed * self.turn,
            "flux": self.speed * self.scale,
            "force": force * self.turn,
            "torque": force * self.scale,
        }
        return unlike_stress.get(kind, force / self.scale)


@dataclass
class Problem:
    """`wall` is a piece of the outer boundary whose load is wanted. A density of 0 means Stokes
    flow. With `exact`, that flow's velocity is imposed on the whole boundary."""

    fluid: Shape
    openings: list[tuple[Piece, Condition]]
    bodies: list[Shape] = field(default_factory=list)
    wall: Piece | None = None
    density: float = 0
    exact: ExactFlow | None = None
    placement: Placement = field(default_factory=Placement)

    @property
    def pieces(self) -> dict[str, Piece]:
        named = {f"opening{k}": piece for k, (piece, _) in enumerate(self.openings)}
        named |= {f"body{k}": body for k, body in enumerate(self.bodies)}
        return named | ({"wall": self.wall} if self.wall else {})
