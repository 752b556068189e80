"""A problem as drawn, with a viscosity of 1 and speeds of about 1, and its placement."""

import cmath
from dataclasses import dataclass, field
from math import inf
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


@dataclass(frozen=True)
class Pressure:
    """A port whose normal stress is minus this pressure. `level` is its value at the origin."""

    level: float
    gradient: complex = 0

    def at(self, x: Any, y: Any) -> Any:
        return self.level + self.gradient.real * x + self.gradient.imag * y


@dataclass(frozen=True)
class Rate:
    """A port with a uniform normal stress and a given flow into the fluid, per unit depth."""

    flow: float


@dataclass(frozen=True)
class Slip:
    """A wall with a slip length. Only an ellipse may spin, which it does about its centre."""

    length: float = inf
    velocity: complex = 0
    spin: float = 0


Port = Pressure | Rate
Condition = Parabola | Profile | Outflow | Port


@dataclass(frozen=True)
class Permeability:
    """Its logarithm is a plane wave of amplitude `contrast`."""

    typical: float
    contrast: float = 0
    wave: complex = 0

    def at(self, x: Any, y: Any, maths: Any) -> Any:
        """`maths` is the module whose functions take x and y."""
        phase = self.wave.real * x + self.wave.imag * y
        return self.typical * maths.exp(self.contrast * maths.sin(phase))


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
            "body_force": force * self.turn / self.scale**2,
        }
        return unlike_stress.get(kind, force / self.scale)


@dataclass
class Problem:
    """`wall` is a piece of the outer boundary whose load is wanted. A density of 0 means Stokes
    flow. With `exact`, that flow's velocity is imposed on the whole boundary. Flows and loads
    are per unit depth, even with a `depth`. `gravity` is a force per volume."""

    fluid: Shape
    openings: list[tuple[Piece, Condition]]
    bodies: list[Shape] = field(default_factory=list)
    wall: Piece | None = None
    density: float = 0
    exact: ExactFlow | None = None
    placement: Placement = field(default_factory=Placement)
    # These defaults hold no digits, which keeps them out of the fingerprints.
    slips: list[tuple[Piece, Slip]] = field(default_factory=list)
    depth: float | None = None
    permeability: Permeability | None = None
    gravity: complex | None = None

    @property
    def pieces(self) -> dict[str, Piece]:
        named = {f"opening{k}": piece for k, (piece, _) in enumerate(self.openings)}
        named |= {f"body{k}": body for k, body in enumerate(self.bodies)}
        named |= {"wall": self.wall} if self.wall else {}
        unnamed = [piece for piece, _ in self.slips if piece not in named.values()]
        return named | {f"slip{k}": piece for k, piece in enumerate(unnamed)}

    def having(self, kind: Any) -> dict[str, Any]:
        """The conditions of a class, or of a union of classes, by the names of their pieces."""
        given = {piece: c for piece, c in [*self.openings, *self.slips] if isinstance(c, kind)}
        return {name: given[piece] for name, piece in self.pieces.items() if piece in given}

    def drag(self, permeability: Any = None) -> Any:
        """The resistance per unit velocity, for a local permeability or else the typical one."""
        plates = 12 / self.depth**2 if self.depth else 0
        if not self.permeability:
            return plates
        return plates + 1 / (self.permeability.typical if permeability is None else permeability)

    def factor(self, kind: str) -> complex:
        """The placement's factor, and the depth where rflow's value is a total."""
        if self.depth and kind in ("flux", "force", "torque"):
            return self.placement.factor(kind) * self.depth * self.placement.scale
        return self.placement.factor(kind)
