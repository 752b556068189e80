"""DOLFINx: curved Taylor-Hood elements and sparse direct solvers."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

import dolfinx
import numpy as np
import ufl
from dolfinx import fem, geometry
from dolfinx.fem import petsc
from petsc4py import PETSc

from .cases import CAVITY_VORTEX_CENTRE, Case
from .dolfinx_mesh import build_mesh, nearest_disc
from .grids import classify_boundary
from .newton import solve_flow
from .setting import UPWIND_RADIUS, UPWIND_SLOPE, Result, Setting

_COMPILER = {
    "cffi_extra_compile_args": [
        "-O3",
        "-march=native",
        "-fno-math-errno",
        "-fassociative-math",
        "-fno-signed-zeros",
        "-fno-trapping-math",
    ]
}


class _RunClock:
    """A clock that stands still while code is generated, compiled or fetched from the cache."""

    def __init__(self) -> None:
        self.stopped_for = 0.0

    def now(self) -> float:
        return time.perf_counter() - self.stopped_for

    @contextmanager
    def stopped(self) -> Iterator[None]:
        before = self.now()
        yield
        self.stopped_for = time.perf_counter() - before


_clock = _RunClock()
# Function spaces call the compiler from inside their constructor.
dolfinx.jit.ffcx_jit = _clock.stopped()(dolfinx.jit.ffcx_jit)


def _compile(form: Any) -> Any:
    with _clock.stopped():
        return fem.form(form, jit_params=_COMPILER)


def _direct_solver(matrix: Any, symmetric: bool) -> Any:
    solver = PETSc.PC().create(matrix.comm)
    solver.setOperators(matrix)
    if symmetric:
        solver.setType("cholesky")
        solver.setFactorSolverType("mumps")
        solver.setFactorSetUpSolverType()
        factor = solver.getFactorMatrix()
        factor.setMumpsIcntl(6, 0)  # No matching: it costs more than it saves.
        factor.setMumpsIcntl(7, 0)  # Minimum degree is the quickest ordering at these sizes.
        factor.setMumpsIcntl(14, 100)  # Room for the delayed pivots of the pressure.
        factor.setMumpsCntl(1, 1e-6)
    else:
        # PETSc's own LU beats MUMPS and UMFPACK here, and Newton's steps mend its lack of pivoting.
        solver.setType("lu")
        solver.setFactorOrdering("amd")
        solver.setFactorShift(PETSc.Mat.FactorShiftType.NONZERO)
    return solver


class _Flow:
    def __init__(self, mesh: Any, case: Case, degree: int) -> None:
        self.mesh, self.case, self.degree = mesh, case, degree
        component = ufl.FiniteElement("Lagrange", ufl.triangle, degree)
        pressure = ufl.FiniteElement("Lagrange", ufl.triangle, degree - 1)
        self.space = fem.FunctionSpace(mesh, ufl.MixedElement([component, component, pressure]))
        self.state, self.change = fem.Function(self.space), fem.Function(self.space)
        nodes = (degree + 1) * (degree + 2) // 2
        cell_dofs = self.space.dofmap.list.array.reshape(-1, self.space.element.space_dimension)
        self.velocity_dofs = np.unique(cell_dofs[:, : 2 * nodes])
        self._classify_boundary()
        self._set_boundary_conditions(pressure_dof=cell_dofs[0, 2 * nodes])
        self.newton_weight = fem.Constant(mesh, 1.0)
        self._define_forms()
        self.matrix = petsc.create_matrix(self.jacobian)
        self.solver = _direct_solver(self.matrix, symmetric=not case.inertia)

    def _classify_boundary(self) -> None:
        case, topology = self.case, self.mesh.topology
        topology.create_connectivity(1, 2)
        facets = dolfinx.mesh.exterior_facet_indices(topology)
        ends = dolfinx.cpp.mesh.entities_to_geometry(self.mesh._mesh, 1, facets, False)
        points = self.mesh.geometry.x[ends[:, :2], :2]
        masks = classify_boundary(case, points.mean(axis=1))
        on_body = masks.pop("body0")
        self.sides = {name: facets[mask] for name, mask in masks.items()}
        self.bodies = [facets[on_body]] if on_body.any() else []
        if len(case.discs) > 1 and not case.lattice:
            owner = nearest_disc(case, points[:, 0])[0]
            self.bodies = [facets[on_body & (owner == i)] for i in range(len(case.discs))]

    def _dofs_on(self, component: int, *facets: Any) -> Any:
        return fem.locate_dofs_topological(self.space.sub(component), 1, np.concatenate(facets))

    def _set_boundary_conditions(self, pressure_dof: int) -> None:
        case, values = self.case, self.state.x.array
        closed = case.kind == "cavity"
        walls = self.bodies + [
            side for name, side in self.sides.items() if closed or name != "right"
        ]
        if case.kind == "channel":
            self.state.sub(0).interpolate(lambda x: case.inflow(x[1]))
            values[self._dofs_on(0, *self.bodies)] = 0
        elif case.kind == "stream":
            self.state.sub(0).interpolate(lambda x: np.full_like(x[0], case.speed))
            values[self._dofs_on(0, *self.bodies)] = 0
        else:
            values[self._dofs_on(0, self.sides["top"])] = case.speed
            values[self._dofs_on(0, self.sides["left"], self.sides["right"])] = 0
        fixed = [self._dofs_on(0, *walls), self._dofs_on(1, *walls)]
        if closed:
            fixed.append([pressure_dof])
        self.fixed = np.sort(np.concatenate(fixed)).astype(np.int32)
        self.condition = fem.dirichletbc(self.change, self.fixed)

    def _define_forms(self) -> None:
        viscosity = fem.Constant(self.mesh, float(self.case.viscosity))
        *test, q = ufl.TestFunctions(self.space)

        def stokes(u: Any, v: Any, p: Any) -> Any:
            velocity, weight = ufl.as_vector((u, v)), ufl.as_vector(test)
            viscous = viscosity * ufl.inner(ufl.grad(velocity), ufl.grad(weight))
            terms = viscous - p * ufl.div(weight) - q * ufl.div(velocity)
            if self.case.kind == "stream":
                x = ufl.SpatialCoordinate(self.mesh)
                upwind = UPWIND_SLOPE * ufl.max_value(ufl.sqrt(ufl.dot(x, x)) - UPWIND_RADIUS, 0)
                terms += upwind * ufl.dot(velocity.dx(0) + ufl.grad(p), weight.dx(0))
            return terms

        def convection(wind: Any, carried: Any) -> Any:
            return sum(wind[j] * carried[i].dx(j) * test[i] for i in range(2) for j in range(2))

        state, trial = ufl.split(self.state), ufl.TrialFunctions(self.space)
        equations, jacobian = stokes(*state), stokes(*trial)
        if self.case.inertia:
            equations += convection(state, state)
            jacobian += convection(state, trial) + self.newton_weight * convection(trial, state)
        self.dx = ufl.dx(degree=2 * self.degree)
        self.equations, self.jacobian = _compile(equations * self.dx), _compile(jacobian * self.dx)

    def start_from(self, coarse: Self) -> None:
        boundary_data = self.state.x.array[self.fixed]
        for field in range(3):
            self.state.sub(field).interpolate(coarse.state.sub(field))
        self.state.x.array[self.fixed] = boundary_data

    def factorise(self, picard: bool) -> None:
        self.newton_weight.value = 0 if picard else 1
        self.matrix.zeroEntries()
        petsc.assemble_matrix(self.matrix, self.jacobian, bcs=[self.condition])
        self.matrix.assemble()
        self.solver.setUp()

    def step(self) -> float:
        residual = petsc.assemble_vector(self.equations)
        residual.array[self.fixed] = 0
        self.solver.apply(residual, self.change.vector)
        self.state.x.array[:] -= self.change.x.array
        return float(np.abs(self.change.x.array[self.velocity_dofs]).max())

    def forces(self) -> list[float]:
        residual = petsc.assemble_vector(self.equations).array.copy()
        return [-residual[self._dofs_on(i, body)].sum() for body in self.bodies for i in range(2)]

    def least_stream_function(self) -> float:
        space = fem.FunctionSpace(self.mesh, ("Lagrange", self.degree))
        trial, test, stream = ufl.TrialFunction(space), ufl.TestFunction(space), fem.Function(space)
        u, v, _ = ufl.split(self.state)
        walls = fem.locate_dofs_topological(
            space, 1, dolfinx.mesh.exterior_facet_indices(self.mesh.topology)
        )
        laplacian = _compile(ufl.inner(ufl.grad(trial), ufl.grad(test)) * ufl.dx)
        matrix = petsc.assemble_matrix(laplacian, bcs=[fem.dirichletbc(stream, walls)])
        matrix.assemble()
        source = petsc.assemble_vector(_compile((u * test.dx(1) - v * test.dx(0)) * self.dx))
        source.array[walls] = 0
        _direct_solver(matrix, symmetric=True).apply(source, stream.vector)
        point = np.array([[*CAVITY_VORTEX_CENTRE, 0]])
        candidates = geometry.compute_collisions(geometry.BoundingBoxTree(self.mesh, 2), point)
        cell = geometry.compute_colliding_cells(self.mesh, candidates, point).links(0)[:1]
        return float(stream.eval(point, cell)[0])


def solve(case: Case, setting: Setting, target: float) -> Result:
    started = _clock.now()
    mesh = build_mesh(case, setting)
    flow = solve_flow(lambda degree: _Flow(mesh, case, degree), case, setting, target)
    values = [flow.least_stream_function()] if case.kind == "cavity" else flow.forces()
    return Result(values, flow.state.x.array.size, _clock.now() - started)
