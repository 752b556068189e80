"""The pictures of Nigam's poster: a square with one side at 1, and potential flow past a cylinder
at rest and rotating. Finite differences stand beside the closed forms.

Usage: python poster.py [picture]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

import rflow as rf

Array = NDArray[np.float64]

SQUARE, BOX, CYLINDER = rf.Rectangle(0, 0, 1, 1), rf.Rectangle(-4, -3, 4, 3), rf.Circle((0, 0), 1)


def fourier_series(x: Array, y: Array) -> Array:
    """Its slow part is summed in closed form."""
    k = np.pi * np.arange(1, 20, 2)[:, None, None]
    rest = 4 / k * np.sin(k * y) * (np.sinh(k * x) / np.sinh(k) - np.exp(k * (x - 1)))
    slow = 2 / np.pi * np.arctan2(np.sin(np.pi * y), np.sinh(np.pi * (1 - x)))
    return np.asarray(slow + rest.sum(axis=0))


def draw_square(axes: list[Axes]) -> rf.Flow:
    plate = rf.Flow(SQUARE, "poisson").set(SQUARE.right, rf.Value(1))
    solution = plate.solve(method="fd", fd_spacing=1 / 40)
    x, y = np.meshgrid(*[np.linspace(0.002, 0.998, 200)] * 2)
    found, exact = solution.scalar(x, y), fourier_series(x, y)
    for ax, values in zip(axes, (found, exact), strict=True):
        colours = ax.contourf(x, y, values, np.linspace(0, 1, 11), cmap="YlOrRd")
        ax.set(aspect=1, xlim=(0, 1), ylim=(0, 1))
    plt.colorbar(colours, ax=axes, label="temperature")
    print(f"square: largest error {abs(found - exact).max():.1e}")
    return plate


def draw_cylinder(axes: list[Axes], circulation: float) -> None:
    flow = rf.Flow(BOX - CYLINDER, "potential").set(CYLINDER, rf.Circulation(circulation))
    flow.set(BOX, rf.Inflow(lambda x, y: rf.disc_flow(x, y, circulation=circulation)[1:]))
    solution = flow.solve(method="fd", fd_spacing=0.1)
    x, y = np.meshgrid(np.linspace(-4, 4, 321), np.linspace(-3, 3, 241))
    found = solution.stream(x, y) - solution.stream_value(CYLINDER), *solution.velocity(x, y)
    exact = rf.disc_flow(x, y, circulation=circulation)
    for ax, (psi, u, v) in zip(axes, (found, exact), strict=True):
        colours = ax.contourf(x, y, np.hypot(u, v), np.linspace(0, 3.25, 14), cmap="Blues")
        ax.contour(
            x, y, psi, np.arange(-4.875, 5, 0.25), colors="k", linewidths=0.5, linestyles="-"
        )
        CYLINDER.plot(ax, facecolor="0.8", zorder=3)
    plt.colorbar(colours, ax=axes, label="speed")
    error = np.nanmax(np.hypot(found[1] - exact[1], found[2] - exact[2]))
    lift = solution.force(CYLINDER)[1]
    print(f"circulation {circulation:g}: largest error in velocity {error:.1e}, lift {lift:.6f}")


def draw_residuals(ax: Axes, plate: rf.Flow) -> None:
    for label, stencil, factor in [
        ("four neighbours", "five-point", 1),
        ("eight neighbours", "eight-mean", 1),
        ("four, over-relaxed by 1.85", "five-point", 1.85),
        ("multigrid", "five-point", 0),
    ]:
        solver = rf.Solver(method="fd", fd_spacing=1 / 40, fd_stencil=stencil, fd_relaxation=factor)
        ax.semilogy(solver.solve(plate, 1e-3).grid.residuals, label=label)
    ax.set(xlabel="sweeps or cycles on the square", ylabel="residual", ylim=(1e-7, 1), xmargin=0.01)
    ax.legend(frameon=False, ncols=2)


def main() -> None:
    figure, axes = plt.subplot_mosaic(
        "ab;cd;ef;gg", figsize=(9, 12), height_ratios=(1, 1, 1, 0.6), layout="constrained"
    )
    plate = draw_square([axes["a"], axes["b"]])
    draw_cylinder([axes["c"], axes["d"]], 0)
    draw_cylinder([axes["e"], axes["f"]], -7)
    draw_residuals(axes["g"], plate)
    axes["a"].set_title("finite differences")
    axes["b"].set_title("closed form")
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "poster.png", dpi=80)


if __name__ == "__main__":
    main()
