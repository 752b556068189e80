"""Which values to ask of a flow, and how to read them from a reference solution."""

from collections.abc import Callable
from math import inf
from typing import Protocol

import numpy as np

from .dice import Dice
from .exact import Fields
from .outline import Curve, Outline
from .problem import Slip
from .truth import Fact

# A value is asked for only if it is at least this share of the mean size of its kind.
LEAST_SHARE = 0.05
# Tractions are of order 1 or more, so a smaller force is what is left when they cancel.
LEAST_FORCE = 0.1
CORNER_CLEARANCE = 0.15
WALL_CLEARANCE = 0.02
CANDIDATES = 40


class Reference(Protocol):
    def fields(self, z: complex) -> Fields: ...

    def load(self, name: str) -> tuple[complex, float]: ...

    def port(self, name: str) -> tuple[float, float]: ...


class Questions:
    """Chosen by seed, among the values that are not small in a rough solution."""

    def __init__(self, dice: Dice, outline: Outline, rough: Reference) -> None:
        self.dice, self.outline, self.rough = dice, outline, rough
        self.normals: dict[complex, complex] = {}
        pieces, points = outline.problem.pieces, 2 if outline.problem.exact else 1
        openings = [name for name in pieces if name.startswith("opening")]
        self.facts = [Fact(kind, name) for name in openings for kind in ("flux", "port_pressure")]
        self.facts += self._loads([name for name in pieces if name.startswith(("body", "wall"))])
        self._add(lambda: Fact("pressure", points=tuple(self._inside() for _ in range(points))))
        self._add(lambda: Fact("velocity", points=(self._inside(),)))
        slips = outline.problem.having(Slip).items()
        unsheared = [*openings, *(name for name, slip in slips if slip.length == inf)]
        if walls := [curve for curve in outline.curves if curve.name not in unsheared]:
            self._add(lambda: Fact("shear", points=(self._on_wall(walls),)))

    def _inside(self) -> complex:
        fluid = self.outline.problem.fluid
        while True:
            z = self.dice.point(*fluid.bounds())
            if fluid.depth(z) > WALL_CLEARANCE and self.outline.clearance(z) > CORNER_CLEARANCE:
                return z

    def _on_wall(self, walls: list[Curve]) -> complex:
        while True:
            curve, share = self.dice.pick(walls), self.dice.between(0, 1)
            if self.outline.clearance(z := curve.at(share)) > CORNER_CLEARANCE:
                self.normals[z] = curve.inward(share)
                return z

    def _sizeable(self, candidates: list[Fact]) -> Fact:
        sizes = np.abs(self.answers(self.rough, candidates))
        return candidates[int(np.argmax(sizes >= LEAST_SHARE * sizes.mean()))]

    def _add(self, candidate: Callable[[], Fact]) -> None:
        self.facts.append(self._sizeable([candidate() for _ in range(CANDIDATES)]))

    def _loads(self, names: list[str]) -> list[Fact]:
        """Every force and one torque, unless all are slight, as on thin bodies in a closed form."""
        forces = [Fact("force", name) for name in names]
        if not names or max(map(abs, self.answers(self.rough, forces))) < LEAST_FORCE:
            return []
        name = "wall" if "wall" in names else self._sizeable(self.dice.shuffled(forces)).piece
        middle = complex(np.mean([curve.at(0.5) for curve in self.outline.named(name)]))
        pivots = [self.dice.point(middle - 0.3 - 0.3j, middle + 0.3 + 0.3j) for _ in range(10)]
        return [*forces, self._sizeable([Fact("torque", name, (pivot,)) for pivot in pivots])]

    @property
    def probes(self) -> list[complex]:
        return [z for fact in self.facts if not fact.piece for z in fact.points]

    def answers(self, flow: Reference, facts: list[Fact]) -> list[complex]:
        loaded = {fact.piece for fact in facts if fact.kind in ("force", "torque")}
        loads = {name: flow.load(name) for name in loaded}
        ports = {fact.piece: flow.port(fact.piece) for fact in facts if fact.kind == "flux"}

        def answer(fact: Fact) -> complex:
            if fact.piece in ports:
                return ports[fact.piece][fact.kind == "port_pressure"]
            if fact.piece in loads:
                force, torque = loads[fact.piece]
                return torque - (fact.points[0].conjugate() * force).imag if fact.points else force
            first, *others = map(flow.fields, fact.points)
            if fact.kind == "shear":
                return -complex(first.strain / self.normals[fact.points[0]] ** 2).imag
            if fact.kind == "pressure":
                return complex(first.pressure - sum(other.pressure for other in others))
            return complex(first.velocity)

        return [complex(answer(fact)) for fact in facts]
