"""A problem solved by NGSolve's curved Taylor-Hood elements.

Loads come from the weak form's residual, which converges twice as fast as the stress does.
"""

from typing import Any

import ngsolve as ng
import numpy as np

from .exact import Fields
from .outline import Outline
from .problem import Outflow, Parabola, Profile

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0

# In the Jacobian alone, so it changes no answer. It fixes the pressure's level in a closed region.
COMPRESSIBILITY = 1e-12
# Newton's method finds its way at this cheap degree.
STARTING_DEGREE = 4
# The cell's own normal: that of a boundary segment points inward on some subtracted shapes.
OUTWARD = ng.BoundaryFromVolumeCF(ng.specialcf.normal(2))


class ElementFlow:
    def __init__(self, outline: Outline, mesh: Any, degree: int) -> None:
        self.outline, self.mesh, self.degree = outline, mesh, degree
        conditions = {f"opening{k}": kind for k, (_, kind) in enumerate(outline.problem.openings)}
        self.inflows = {n: kind for n, kind in conditions.items() if not isinstance(kind, Outflow)}
        self.outflows = set(conditions) - set(self.inflows)
        self.fixed = set(mesh.GetBoundaries()) - self.outflows
        scalar = ng.H1(mesh, order=degree, dirichlet="|".join(self.fixed))
        self.space = scalar * scalar * ng.H1(mesh, order=degree - 1)
        self.state, self.density = ng.GridFunction(self.space), ng.Parameter(0)
        self.u, self.v, self.p = self.state.components
        self.residual = self.state.vec.CreateVector()
        self._define_forms()
        self._solve()

    def _define_forms(self) -> None:
        (u, v, p), (a, b, q) = self.space.TnT()
        grad, inertia = ng.grad, bool(self.outline.problem.density)
        weak = grad(u) * grad(a) + grad(v) * grad(b)
        weak -= p * (grad(a)[0] + grad(b)[1]) + q * (grad(u)[0] + grad(v)[1])
        linearised = weak - COMPRESSIBILITY * p * q
        if inertia:
            trial, wind = ng.CF((u, v)), ng.CF((self.u, self.v))
            for new, old, test in ((u, self.u, a), (v, self.v, b)):
                weak += self.density * (trial * grad(new)) * test
                linearised += self.density * (wind * grad(new) + trial * grad(old)) * test
        self.weak = ng.BilinearForm(self.space, nonassemble=True)
        self.weak += weak.Compile() * ng.dx
        self.jacobian = ng.BilinearForm(self.space, condense=True, symmetric=not inertia)
        self.jacobian += linearised.Compile() * ng.dx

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
        solver = "umfpack" if self.outline.problem.density else "sparsecholesky"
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
        density = self.outline.problem.density
        densities = [density * step / 3 for step in range(4)] if density else [0]
        if density and self.degree > STARTING_DEGREE:
            rough, densities = ElementFlow(self.outline, self.mesh, STARTING_DEGREE), [density]
            for mine, theirs in zip(self.state.components, rough.state.components, strict=True):
                mine.Set(theirs)
            self.state.vec.FV().NumPy()[~np.array(self.space.FreeDofs(), dtype=bool)] = 0
        for name, condition in self.inflows.items():
            self.state.vec.data += self._on_boundary(name, self._inflow(name, condition)).vec
        for value in densities:
            self.density.Set(value)
            self._iterate(1e-12 if self.degree > STARTING_DEGREE else 1e-4)
        if not self.outflows:
            total, area = ng.Integrate(ng.CF((self.p, 1)), self.mesh, order=2 * self.degree)
            self.p.vec.FV().NumPy()[: self.mesh.nv] -= total / area
        self.weak.Apply(self.state.vec, self.residual)

    def _along(self, names: str, integrand: Any) -> float:
        region = self.mesh.Boundaries(names)
        return float(ng.Integrate(integrand, self.mesh, definedon=region, order=3 * self.degree))

    def _work(self, name: str, vector: tuple[Any, Any]) -> float:
        """The integral over a piece of (du/dn - p n) . vector, with n out of the fluid."""
        test, normal = self._on_boundary(name, vector), OUTWARD
        a, b, _ = test.components
        du, dv = (ng.BoundaryFromVolumeCF(ng.grad(part)) for part in (self.u, self.v))
        # The test function reaches one cell past the piece's ends.
        spill = (du * normal) * a + (dv * normal) * b - self.p * (normal * ng.CF((a, b)))
        beyond = self._along("|".join(self.fixed - {name}), spill)
        return float(ng.InnerProduct(self.residual, test.vec)) - beyond

    def load(self, name: str) -> tuple[complex, float]:
        """The force on a wall at rest, where du/dn - p n is Cauchy's traction, and its torque
        about the origin."""
        fx, fy, torque = (-self._work(name, way) for way in ((1, 0), (0, 1), (-ng.y, ng.x)))
        return complex(fx, fy), torque

    def port(self, name: str) -> tuple[float, float]:
        """The flux out through an opening, and its port pressure."""
        normal = OUTWARD
        leaving = ng.CF((self.u, self.v)) * normal
        flux = self._along(name, leaving)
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
