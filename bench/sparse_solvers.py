"""rflow's factorisation against MUMPS and UMFPACK on its own Jacobians, in seconds.

Run it with Debian's python3, whose petsc4py has both; bench/peers/install.sh installs that.
"""

import time

from petsc4py import PETSc

import rflow as rf


def library_seconds(assembler: rf.Assembler, solution: rf.Solution, library: str) -> float:
    """Ordering, analysis and factorisation, without the assembly that a library also needs."""
    rows = assembler.jacobian(solution.coefficients).tocsr()
    matrix = PETSc.Mat().createAIJ(
        rows.shape, csr=(rows.indptr.astype("i"), rows.indices.astype("i"), rows.data)
    )
    factor = PETSc.PC().create()
    factor.setOperators(matrix)
    factor.setType("lu")
    factor.setFactorSolverType(library)
    started = time.perf_counter()
    factor.setUp()
    return time.perf_counter() - started


def main() -> None:
    box, disc = rf.Rectangle(0, 0, 2.2, 0.41), rf.Circle((0.2, 0.2), 0.05)
    flow = rf.Flow(box - disc, equation="navier-stokes", viscosity=1e-3)
    flow.set(box.left, rf.Inflow.parabolic(peak=0.3))
    flow.set(box.right, rf.Outflow())
    print("| unknowns | rflow | MUMPS | UMFPACK |\n| --- | --- | --- | --- |")
    for resolution in (2, 6, 16):
        assembler = rf.Assembler(rf.Basis.local(flow, 7, resolution))
        solution = rf.Solver().solve_assembled(assembler, 1e-6)
        own = solution.statistics["factor_seconds"] / solution.statistics["factorizations"]
        others = (library_seconds(assembler, solution, name) for name in ("mumps", "umfpack"))
        print(
            f"| {solution.unknowns} | {own:.3f} | " + " | ".join(f"{t:.3f}" for t in others) + " |"
        )


if __name__ == "__main__":
    main()
