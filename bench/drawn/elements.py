"""A problem solved by NGSolve's curved Taylor-Hood elements.

Loads come from the weak form's residual, which converges twice as fast as the stress does.
"""

from math import ceil
from typing import Any

import ngsolve as ng
import numpy as np

from .boundary_terms import OUTWARD, BoundaryTerms, transposed_traction
from .exact import Fields
from .outline import Outline
from .problem import Outflow, Parabola, Pressure, Profile, Rate, Slip

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0

# In the Jacobian alone, so it changes no answer. It fixes the pressure's level in a closed region.
COMPRESSIBILITY = 1e-12
# Newton's method finds its way at this cheap degree.
STARTING_DEGREE = 4
# The density rises from 0 in at least three steps, none larger than this.
DENSITY_STEP = 17
# A port's pressure is weighted by its flow, which means little if most of that cancels.
LEAST_NET_SHARE = 0.2


class ElementFlow:
    def __init__(self, outline: Outline, mesh: Any, degree: int) -> None:
        self.outline, self.mesh, self.degree = outline, mesh, degree
        self.problem = problem = outline.problem
        self.inflows, self.terms = problem.having(Parabola | Profile), BoundaryTerms(problem, mesh)
        self.stressed = set(mesh.GetBoundaries()) - set(problem.having(Outflow))
        scalar = ng.H1(mesh, order=degree, dirichlet="|".join(self.stressed - self.terms.names))
        pressure = ng.H1(mesh, order=degree - 1)
        self.space = ng.FESpace([scalar, scalar, pressure, *self.terms.spaces(degree)])
        self.state, self.density = ng.GridFunction(self.space), ng.Parameter(0)
        self.u, self.v, self.p, *multipliers = self.state.components
        self.rate_pressures = dict(zip(problem.having(Rate), multipliers[1:], strict=True))
        self.residual = self.state.vec.CreateVector()
        self._define_forms()
        self._solve()

    def _define_forms(self) -> None:
        trials, tests = self.space.TnT()
        (u, v, p, *_), (a, b, q, *_) = trials, tests
        grad, problem, inertia = ng.grad, self.problem, bool(self.problem.density)
        weak = grad(u) * grad(a) + grad(v) * grad(b)
        weak -= p * (grad(a)[0] + grad(b)[1]) + q * (grad(u)[0] + grad(v)[1])
        if problem.drag():
            pores = problem.permeability
            weak += problem.drag(pores.at(ng.x, ng.y, ng) if pores else None) * (u * a + v * b)
        linearised = weak - COMPRESSIBILITY * p * q
        if problem.gravity:
            weak -= problem.gravity.real * a + problem.gravity.imag * b
        if inertia:
            trial, wind = ng.CF((u, v)), ng.CF((self.u, self.v))
            for new, old, test in ((u, self.u, a), (v, self.v, b)):
                weak += self.density * (trial * grad(new)) * test
                linearised += self.density * (wind * grad(new) + trial * grad(old)) * test
        self.symmetric = not inertia and not self.terms.names
        self.interior, self.weak = (ng.BilinearForm(self.space, nonassemble=True) for _ in range(2))
        self.jacobian = ng.BilinearForm(self.space, condense=True, symmetric=self.symmetric)
        self.interior += weak.Compile() * ng.dx
        self.weak += weak.Compile() * ng.dx
        self.jacobian += linearised.Compile() * ng.dx
        for where, operator, data in self.terms.integrands(trials, tests):
            self.weak += (operator + data) * where
            self.jacobian += operator * where

    def _inflow(self, name: str, condition: Parabola | Profile) -> tuple[Any, Any]:
        if isinstance(condition, Profile):
            return condition.velocity(ng.y)
        (curve,) = self.outline.named(name)
        start, across, inward = curve.at(0), 1 / (curve.at(1) - curve.at(0)), curve.inward(0.5)
        share = (ng.x - start.real) * across.real - (ng.y - start.imag) * across.imag
        speed = 4 * condition.peak * share * (1 - share)
        return speed * inward.real, speed * inward.imag

    def _on_boundary(self, name: str, vector: tuple[Any, Any]) -> Any:
        """The coefficients of a velocity that is `vector` on one piece."""
        field = ng.GridFunction(self.space)
        for component, value in zip(field.components, vector, strict=False):
            component.Set(value, definedon=self.mesh.Boundaries(name), bonus_intorder=4)
        return field

    def _iterate(self, tolerance: float) -> None:
        """Newton's method, keeping a Jacobian for as long as the steps shrink quickly."""
        step, last, inverse = self.state.vec.CreateVector(), np.inf, None
        jacobian, residual = self.jacobian, self.residual
        solver = "sparsecholesky" if self.symmetric else "umfpack"
        for _ in range(60):
            if inverse is None:
                inverse = jacobian.Assemble().mat.Inverse(self.space.FreeDofs(True), solver)
            self.weak.Apply(self.state.vec, residual)
            residual.data += jacobian.harmonic_extension_trans * residual
            step.data = inverse * residual
            step.data += jacobian.harmonic_extension * step
            step.data += jacobian.inner_solve * residual
            self.state.vec.data -= step
            at_vertices = slice(self.mesh.nv)
            size = np.abs(step.FV().NumPy()[at_vertices]).max()
            size /= np.abs(self.state.vec.FV().NumPy()[at_vertices]).max()
            if size < tolerance or last / 2 < size < 1e-10:
                return
            inverse, last = None if size > 0.3 * last else inverse, size
        raise RuntimeError("Newton's method did not converge")

    def _solve(self) -> None:
        density = self.problem.density
        steps = max(3, ceil(density / DENSITY_STEP))
        densities = [density * step / steps for step in range(steps + 1)] if density else [0]
        if density and self.degree > STARTING_DEGREE:
            rough, densities = ElementFlow(self.outline, self.mesh, STARTING_DEGREE), [density]
            for mine, theirs in ((self.u, rough.u), (self.v, rough.v), (self.p, rough.p)):
                mine.Set(theirs)
            self.state.vec.FV().NumPy()[~np.array(self.space.FreeDofs(), dtype=bool)] = 0
        for name, condition in self.inflows.items():
            self.state.vec.data += self._on_boundary(name, self._inflow(name, condition)).vec
        for value in densities:
            self.density.Set(value)
            self._iterate(1e-12 if self.degree > STARTING_DEGREE else 1e-4)
        if not self.problem.having(Outflow | Pressure):
            total, area = ng.Integrate(ng.CF((self.p, 1)), self.mesh, order=2 * self.degree)
            self.p.vec.FV().NumPy()[: self.mesh.nv] -= total / area
            for pressure in self.rate_pressures.values():
                pressure.vec[0] -= total / area
        self.interior.Apply(self.state.vec, self.residual)

    def _along(self, names: str, integrand: Any) -> float:
        region = self.mesh.Boundaries(names)
        return float(ng.Integrate(integrand, self.mesh, definedon=region, order=3 * self.degree))

    def _work(self, name: str, vector: tuple[Any, Any]) -> float:
        """The integral over a piece of (du/dn - p n) . vector, with n out of the fluid."""
        test, normal = self._on_boundary(name, vector), OUTWARD
        a, b, *_ = test.components
        du, dv = (ng.BoundaryFromVolumeCF(ng.grad(part)) for part in (self.u, self.v))
        # The test function reaches one cell past the piece's ends.
        spill = (du * normal) * a + (dv * normal) * b - self.p * (normal * ng.CF((a, b)))
        beyond = self._along("|".join(self.stressed - {name}), spill)
        return float(ng.InnerProduct(self.residual, test.vec)) - beyond

    def _true_work(self, name: str, vector: tuple[Any, Any]) -> float:
        """The same for Cauchy's traction, which differs only where the fluid slips."""
        work = self._work(name, vector)
        if name in self.problem.having(Slip):
            work += self._along(name, transposed_traction(self.u, self.v) * ng.CF(vector))
        return work

    def load(self, name: str) -> tuple[complex, float]:
        """The force on a wall, and its torque about the origin."""
        fx, fy, torque = (-self._true_work(name, way) for way in ((1, 0), (0, 1), (-ng.y, ng.x)))
        return complex(fx, fy), torque

    def port(self, name: str) -> tuple[float, float]:
        """The flux out through an opening, and its port pressure."""
        normal = OUTWARD
        leaving = ng.CF((self.u, self.v)) * normal
        flux = self._along(name, leaving)
        if name in self.rate_pressures:
            return flux, self.rate_pressures[name].vec[0]
        if given := self.problem.having(Pressure).get(name):
            if not given.gradient:
                return flux, given.level
            assert abs(flux) > LEAST_NET_SHARE * self._along(name, ng.Norm(leaving)), "no net flow"
            return flux, self._along(name, given.at(ng.x, ng.y) * leaving) / flux
        # Cauchy's normal stress has n . du/dn once more, which is minus the stretching along it.
        stretching = ng.grad(self.u).Trace()[0] + ng.grad(self.v).Trace()[1]
        power = self._along(name, stretching * leaving)
        if name in self.inflows:
            power -= self._work(name, (leaving * normal[0], leaving * normal[1]))
        return flux, power / flux

    def fields(self, z: complex) -> Fields:
        point = self.mesh(z.real, z.imag)
        assert abs(complex(*ng.CF((ng.x, ng.y))(point)) - z) < 1e-10, "the point was not found"
        (ux, uy), (vx, vy) = ng.grad(self.u)(point), ng.grad(self.v)(point)
        velocity = complex(self.u(point), self.v(point))
        return Fields(velocity, self.p(point), complex(ux - vy, uy + vx))
