"""A problem as rflow is given it."""

from functools import cache
from math import inf
from typing import Any

import numpy as np

import rflow as rf

from .problem import Condition, Outflow, Parabola, Pressure, Problem, Rate, Slip
from .shapes import Combined, Edge, Ellipse, Piece, Polygon
from .truth import Fact


def _pair(z: complex) -> tuple[float, float]:
    return z.real, z.imag


class Placed:
    """The shape is built as drawn, then scaled, turned and moved as a whole."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.placement = problem, problem.placement
        # rflow knows a piece by its identity, so each is built once.
        self.piece = cache(self._build)
        self.flow = self._flow_without_conditions()
        for piece, condition in problem.openings:
            self.flow.set(self.piece(piece), self._condition(condition))
        for piece, slip in problem.slips:
            self.flow.set(self.piece(piece), self._slip(slip))
        if exact := problem.exact:
            wall = self._inflow(lambda z: exact.fields(z).velocity)
            self.flow.set(self.piece(problem.fluid), wall)

    def _build(self, piece: Piece) -> Any:
        if isinstance(piece, Edge):
            return self.piece(piece.polygon).edge(piece.index)
        if isinstance(piece, Combined):
            first, second = self.piece(piece.first), self.piece(piece.second)
            if piece.operator == "|":
                return first | second
            return first & second if piece.operator == "&" else first - second
        if isinstance(piece, Polygon):
            return rf.Polygon([_pair(corner) for corner in piece.corners])
        assert isinstance(piece, Ellipse)
        if piece.major == piece.minor:
            return rf.Circle(_pair(piece.centre), piece.major)
        return rf.Ellipse(_pair(piece.centre), (piece.major, piece.minor), piece.angle)

    def _flow_without_conditions(self) -> rf.Flow:
        place, fluid = self.placement, self.piece(self.problem.fluid)
        if (place.scale, place.angle, place.shift) != (1, 0, 0):
            fluid = fluid.scale(place.scale).turn(place.angle).move(*_pair(place.shift))
        medium = self._medium()
        if not self.problem.density:
            return rf.Flow(fluid, viscosity=place.viscosity, **medium)
        density = self.problem.density * place.viscosity / (place.speed * place.scale)
        return rf.Flow(fluid, "navier-stokes", viscosity=place.viscosity, density=density, **medium)

    def _medium(self) -> dict[str, Any]:
        problem, place = self.problem, self.placement
        medium: dict[str, Any] = {}
        if problem.depth:
            medium["depth"] = problem.depth * place.scale
        if pores := problem.permeability:
            varying = self._scalar(place.scale**2, lambda x, y: pores.at(x, y, np))
            medium["permeability"] = varying if pores.contrast else pores.typical * place.scale**2
        if problem.gravity:
            medium["body_force"] = _pair(problem.gravity * place.factor("body_force"))
        return medium

    def _scalar(self, factor: float, drawn: Any) -> Any:
        return lambda x, y: factor * drawn(*_pair(self.placement.as_drawn(x + 1j * y)))

    def _inflow(self, drawn_velocity: Any) -> rf.Inflow:
        place, factor = self.placement, self.placement.factor("velocity")
        return rf.Inflow(lambda x, y: _pair(factor * drawn_velocity(place.as_drawn(x + 1j * y))))

    def _condition(self, condition: Condition) -> Any:
        if isinstance(condition, Pressure):
            factor = self.placement.factor("pressure").real
            varying = self._scalar(factor, condition.at)
            return rf.Pressure(varying if condition.gradient else factor * condition.level)
        if isinstance(condition, Rate):
            return rf.Inflow.rate(condition.flow * self.problem.factor("flux").real)
        if isinstance(condition, Outflow):
            return rf.Outflow()
        if isinstance(condition, Parabola):
            return rf.Inflow.parabolic(condition.peak * self.placement.speed)

        def velocity(z: Any) -> Any:
            u, v = condition.velocity(z.imag)
            return u + 1j * v

        return self._inflow(velocity)

    def _slip(self, slip: Slip) -> Any:
        place = self.placement
        settings: dict[str, Any] = (
            {} if slip.length == inf else {"length": slip.length * place.scale}
        )
        if slip.velocity:
            settings["velocity"] = _pair(slip.velocity * place.factor("velocity"))
        if slip.spin:
            settings["spin"] = slip.spin * place.speed / place.scale
        return rf.Slip(**settings)

    def goal(self, fact: Fact) -> Any:
        make = getattr(rf.Goal, fact.kind)
        points = [_pair(self.placement.placed(z)) for z in fact.points]
        if fact.piece:
            piece = self.piece(self.problem.pieces[fact.piece])
            return make(piece, about=points[0]) if points else make(piece)
        return make(*points[0]) - make(*points[1]) if len(points) == 2 else make(*points[0])
