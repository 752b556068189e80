"""NGSolve: curved Taylor-Hood elements with static condensation."""

import time
from typing import Any, Self

import ngsolve as ng
import numpy as np

from .cases import CAVITY_VORTEX_CENTRE, Case
from .newton import solve_flow
from .ngsolve_mesh import body_names, build_mesh
from .setting import UPWIND_RADIUS, UPWIND_SLOPE, Result, Setting

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0

# A slightly compressible Jacobian needs no pivoting and fixes the pressure level of a cavity.
_COMPRESSIBILITY = 1e-12
# Each port's outward normal.
_NORMALS = {"left": (-1, 0), "right": (1, 0), "branch": (0, 1)}


class _Flow:
    def __init__(self, mesh: Any, case: Case, degree: int) -> None:
        self.mesh, self.case, self.degree = mesh, case, degree
        walls = ".*" if case.kind == "cavity" else "bottom|top|left|body.*"
        if case.kind == "device":
            # Every port lies along an axis, so its tangential velocity is one of the components.
            self.component = ng.H1(mesh, order=degree, dirichlet="bottom|top|body.*|branch")
            upward = ng.H1(mesh, order=degree, dirichlet=f"{walls}|right")
        else:
            self.component = upward = ng.H1(mesh, order=degree, dirichlet=walls)
        self.space = self.component * upward * ng.H1(mesh, order=degree - 1)
        self.state = ng.GridFunction(self.space)
        self._set_first_guess()
        self.residual = self.state.vec.CreateVector()
        self.change = self.state.vec.CreateVector()
        self.newton_weight = ng.Parameter(1)
        self._define_forms()

    def _vertices_on(self, boundaries: str) -> Any:
        on_boundary = self.component.GetDofs(self.mesh.Boundaries(boundaries))
        return np.flatnonzero([on_boundary[vertex] for vertex in range(self.mesh.nv)])

    def _set_first_guess(self) -> None:
        case, u = self.case, self.state.components[0]
        if case.kind == "channel":
            u.Set(case.inflow(ng.y), definedon=self.mesh.Boundaries("left"))
        elif case.kind == "stream":
            at_vertices = u.vec.FV().NumPy()[: self.mesh.nv]
            at_vertices[:] = case.speed
            at_vertices[self._vertices_on("body.*")] = 0
        elif case.kind == "cavity":
            # Zero in the corners, so that nothing leaks, yet with the lid's moments on every edge.
            lid = ng.IfPos((ng.x - case.left) * (case.right - ng.x) - 1e-12, case.speed, 0)
            u.Set(lid, definedon=self.mesh.Boundaries("top"), dual=True)

    def _define_forms(self) -> None:
        (u, v, p), (s, t, q) = self.space.TnT()
        du, dv, ds, dt = ng.grad(u), ng.grad(v), ng.grad(s), ng.grad(t)
        stokes = (
            self.case.viscosity * (du * ds + dv * dt) - p * (ds[0] + dt[1]) - q * (du[0] + dv[1])
        )
        if self.case.kind == "stream":
            beyond, dp = ng.sqrt(ng.x**2 + ng.y**2) - UPWIND_RADIUS, ng.grad(p)
            upwind = UPWIND_SLOPE * ng.IfPos(beyond, beyond, 0)
            stokes += upwind * ((du[0] + dp[0]) * ds[0] + (dv[0] + dp[1]) * dt[0])
        if self.case.depth:
            stokes += 12 * self.case.viscosity / self.case.depth**2 * (u * s + v * t)
        equations, jacobian = stokes, stokes - _COMPRESSIBILITY * p * q
        if self.case.inertia:
            u0, v0, _ = self.state.components
            velocity, wind = ng.CF((u, v)), ng.CF((u0, v0))
            equations += velocity * du * s + velocity * dv * t
            jacobian += (wind * du + self.newton_weight * velocity * ng.grad(u0)) * s
            jacobian += (wind * dv + self.newton_weight * velocity * ng.grad(v0)) * t
        self.equations = ng.BilinearForm(self.space, nonassemble=True)
        self.equations += equations.Compile() * ng.dx
        for name, pressure in self.case.ports:
            self.equations += pressure * (ng.CF((s, t)) * ng.CF(_NORMALS[name])) * ng.ds(name)
        self.jacobian = ng.BilinearForm(self.space, condense=True, symmetric=not self.case.inertia)
        self.jacobian += jacobian.Compile() * ng.dx

    def start_from(self, coarse: Self) -> None:
        boundary_data = self.state.vec.FV().NumPy().copy()
        for fine, rough in zip(self.state.components, coarse.state.components, strict=True):
            fine.Set(rough)
        fixed = ~np.array(self.space.FreeDofs(), dtype=bool)
        self.state.vec.FV().NumPy()[fixed] = boundary_data[fixed]

    def factorise(self, picard: bool) -> None:
        self.newton_weight.Set(0 if picard else 1)
        self.jacobian.Assemble()
        solver = "umfpack" if self.case.inertia else "sparsecholesky"
        self.inverse = self.jacobian.mat.Inverse(self.space.FreeDofs(True), inverse=solver)

    def step(self) -> float:
        self.equations.Apply(self.state.vec, self.residual)
        self.residual.data += self.jacobian.harmonic_extension_trans * self.residual
        self.change.data = self.inverse * self.residual
        self.change.data += self.jacobian.harmonic_extension * self.change
        self.change.data += self.jacobian.inner_solve * self.residual
        self.state.vec.data -= self.change
        # Only the vertex coefficients of the hierarchical basis are velocities.
        components = self.change.FV().NumPy()[: 2 * self.component.ndof].reshape(2, -1)
        return float(np.abs(components[:, : self.mesh.nv]).max())

    def forces(self) -> list[float]:
        self.equations.Apply(self.state.vec, self.residual)
        components = self.residual.FV().NumPy()[: 2 * self.component.ndof].reshape(2, -1)
        forces: list[float] = []
        for name in body_names(self.case):
            forces += (-components[:, self._vertices_on(name)].sum(axis=1)).tolist()
        return forces

    def flows(self) -> list[float]:
        velocity, mesh = ng.CF(self.state.components[:2]), self.mesh
        return [
            ng.Integrate(velocity * ng.CF(_NORMALS[name]), mesh.Boundaries(name), order=self.degree)
            for name, _ in self.case.ports
        ]

    def least_stream_function(self) -> float:
        trial, test = self.component.TnT()
        u, v, _ = self.state.components
        laplacian = ng.BilinearForm(ng.grad(trial) * ng.grad(test) * ng.dx, symmetric=True)
        source = ng.LinearForm(ng.CF((-v, u)) * ng.grad(test) * ng.dx)
        inverse = laplacian.Assemble().mat.Inverse(self.component.FreeDofs(), "sparsecholesky")
        stream = ng.GridFunction(self.component)
        stream.vec.data = inverse * source.Assemble().vec
        return float(stream(self.mesh(*CAVITY_VORTEX_CENTRE)))


def solve(case: Case, setting: Setting, target: float) -> Result:
    started = time.perf_counter()
    mesh = build_mesh(case, setting)
    flow = solve_flow(lambda degree: _Flow(mesh, case, degree), case, setting, target)
    if case.kind == "cavity":
        values = [flow.least_stream_function()]
    else:
        values = flow.flows() if case.ports else flow.forces()
    return Result(values, flow.space.ndof, time.perf_counter() - started)
