"""Ports and slip walls in NGSolve's weak form.

Each fixes one component of the velocity, through a multiplier, and gives Cauchy's traction in the
other. The form in the cells leaves only du/dn - p n on the boundary, so the rest is added here.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import ngsolve as ng

from .problem import Port, Pressure, Problem, Rate, Slip
from .shapes import Ellipse

# The cell's own normal: that of a boundary segment points inward on some subtracted shapes.
OUTWARD = ng.BoundaryFromVolumeCF(ng.specialcf.normal(2))
ALONG = ng.CF((-OUTWARD[1], OUTWARD[0]))
# Normals and lengths are not polynomials on a curved edge.
EXTRA_ORDER = 6
LENGTH_ORDER = 30


def transposed_traction(u: Any, v: Any) -> Any:
    """(grad u)^T n. Without divergence, it needs only derivatives along the boundary."""
    du, dv = ng.grad(u).Trace(), ng.grad(v).Trace()
    return OUTWARD[0] * du + OUTWARD[1] * dv - (du[0] + dv[1]) * OUTWARD


class BoundaryTerms:
    def __init__(self, problem: Problem, mesh: Any) -> None:
        self.problem, self.mesh = problem, mesh
        self.names = set(problem.having(Port | Slip))

    def spaces(self, degree: int) -> list[Any]:
        """The traction that holds the fixed component, then the pressure of each `Rate`.

        An edge has as many constraints as it has velocities of its own, so none is redundant.
        """
        if not self.names:
            return []
        region = self.mesh.Boundaries
        edges = ng.FacetFESpace(self.mesh, order=degree - 2)
        held = ng.Compress(edges, edges.GetDofs(region("|".join(self.names))))
        rates = self.problem.having(Rate)
        return [held, *(ng.NumberSpace(self.mesh, definedon=region(name)) for name in rates)]

    def _wall_velocity(self, name: str, slip: Slip) -> Any:
        velocity, piece = ng.CF((slip.velocity.real, slip.velocity.imag)), self.problem.pieces[name]
        if not slip.spin:
            return velocity
        assert isinstance(piece, Ellipse)
        return velocity + slip.spin * ng.CF((piece.centre.imag - ng.y, ng.x - piece.centre.real))

    def integrands(self, trials: Sequence[Any], tests: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
        """For each piece: its measure, the bilinear part of the residual, and the rest."""
        rates = self.problem.having(Rate)
        pressures = dict(zip(rates, zip(trials[4:], tests[4:], strict=True), strict=True))
        velocity, test = ng.CF(tuple(trials[:2])), ng.CF(tuple(tests[:2]))
        for name, condition in self.problem.having(Port | Slip).items():
            where = ng.ds(name, bonus_intorder=EXTRA_ORDER)
            traction, constraint = trials[3].Trace(), tests[3].Trace()
            fixed = OUTWARD if isinstance(condition, Slip) else ALONG
            operator = transposed_traction(*trials[:2]) * test
            operator += traction * (test * fixed) + constraint * (velocity * fixed)
            if isinstance(condition, Pressure):
                data = condition.at(ng.x, ng.y) * (test * OUTWARD)
            elif isinstance(condition, Rate):
                pressure, balance = pressures[name]
                operator += pressure * (test * OUTWARD) + balance * (velocity * OUTWARD)
                length = ng.Integrate(
                    1, self.mesh, definedon=self.mesh.Boundaries(name), order=LENGTH_ORDER
                )
                data = balance * condition.flow / length
            else:
                wall, friction = self._wall_velocity(name, condition), 1 / condition.length
                operator += friction * (velocity * ALONG) * (test * ALONG)
                data = -constraint * (wall * OUTWARD) - friction * (wall * ALONG) * (test * ALONG)
            yield where, operator, data
