"""The experiment of Lamtyugova and Sidorov (2014): flow past x^8 + y^8 = 1 in the unbounded plane,
by their Galerkin method and by the default method, which converges to the true flow.

Usage: python galerkin.py [picture [Reynolds number ...]]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import rflow as rf

BODY = rf.Superellipse((0, 0), (1, 1), 8)
PAPER = rf.Solver(method="galerkin", galerkin_cutoff=10, galerkin_terms=(48, 35))
REYNOLDS_NUMBERS = [0.01, 5, 10, 15, 20]  # on the half-width, as in the paper
WINDOW = (-3, -2.5, 8, 2.5)


def velocity_error(solution: rf.Solution, true: rf.Solution, radius: float) -> float:
    """The largest, round a circle about the body, as a share of the stream's speed."""
    angles = np.linspace(0, 2 * np.pi, 721)
    x, y = radius * np.cos(angles), radius * np.sin(angles)
    return float(np.hypot(*np.subtract(solution.velocity(x, y), true.velocity(x, y))).max())


def report(reynolds: float, paper: rf.Solution, true: rf.Solution) -> None:
    print(
        f"Re {reynolds:5.2f}: drag {paper.force(BODY)[0]:.4f} (true {true.force(BODY)[0]:.4f}),",
        f"bubble {paper.bubble_length(BODY):.3f} (true {true.bubble_length(BODY):.3f}),",
        "velocity error",
        *(f"{velocity_error(paper, true, radius):.3f} at r = {radius}" for radius in (2, 5, 20)),
    )


def main() -> None:
    numbers = [float(word) for word in sys.argv[2:]] or REYNOLDS_NUMBERS
    size = 11, 2.5 * len(numbers) + 0.3
    figure, rows = plt.subplots(len(numbers), 2, figsize=size, layout="compressed", squeeze=False)
    stream = rf.Uniform(1, 0)
    for reynolds, row in zip(numbers, rows, strict=True):
        flow = rf.Flow(~BODY, equation="navier-stokes", viscosity=1 / reynolds, far_field=stream)
        paper, true = PAPER.solve(flow, tol=1e-3), flow.solve(tol=1e-5)
        report(reynolds, paper, true)
        for ax, solution, name in zip(row, (paper, true), ("Galerkin", "converged"), strict=True):
            solution.plot(None, ax, extent=WINDOW, streamlines=20, vectors=300, resolution=250)
            ax.set(title=f"Re = {reynolds:g}, {name}", xlabel="", ylabel="")
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "galerkin.png", dpi=90)


if __name__ == "__main__":
    main()
