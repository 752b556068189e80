"""The error of the Galerkin method's drag, against the method that converges."""

import rflow as rf

DISC, SQUIRCLE = rf.Circle((0, 0), 1), rf.Superellipse((0, 0), (1, 1), 8)
TERMS = [(24, 18), (48, 35), (80, 70)]


def flow_past(body: rf.Shape, equation: str, reynolds: float) -> rf.Flow:
    return rf.Flow(~body, equation=equation, viscosity=1 / reynolds, far_field=rf.Uniform(1, 0))


def drag(flow: rf.Flow, tol: float, solver: rf.Solver) -> float:
    return solver.solve(flow, tol).bodies[0].force[0]


def drag_errors(flow: rf.Flow, settings: list[tuple[float, tuple[int, int]]]) -> str:
    true = drag(flow, 1e-4, rf.Solver())
    solvers = (
        rf.Solver(method="galerkin", galerkin_cutoff=cutoff, galerkin_terms=terms)
        for cutoff, terms in settings
    )
    return "  ".join(f"{drag(flow, 1e-3, solver) / true - 1:+.1%}" for solver in solvers)


def main() -> None:
    for equation in "oseen", "navier-stokes":
        for reynolds in 0.5, 2.5, 5, 10, 20:
            errors = drag_errors(flow_past(DISC, equation, reynolds), [(10, (48, 35))])
            print(f"disc, {equation}, Re {reynolds}: {errors}", flush=True)
    for cutoff in 5, 10, 20:
        flow = flow_past(SQUIRCLE, "navier-stokes", 10)
        errors = drag_errors(flow, [(cutoff, terms) for terms in TERMS])
        print(f"x^8 + y^8 = 1, Re 10, M {cutoff}, terms {TERMS}: {errors}", flush=True)


if __name__ == "__main__":
    main()
