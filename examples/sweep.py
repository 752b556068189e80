"""Moves a disc across a channel, with the solves spread over a Dask cluster.

Usage: python sweep.py [picture]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from distributed import Client

import rflow as rf


def channel_with(disc: rf.Shape) -> rf.Flow:
    box = rf.Rectangle(0, 0, 2.2, 0.41)
    flow = rf.Flow(box - disc, equation="navier-stokes", viscosity=1e-3)
    flow.set(box.left, rf.Inflow.parabolic(peak=0.3))
    return flow.set(box.right, rf.Outflow())


def main() -> None:
    heights = np.linspace(0.08, 0.33, 11)
    discs = [rf.Circle((0.2, height), 0.05) for height in heights]

    # For a real cluster, pass its scheduler's address instead.
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        futures = client.map(rf.Flow.solve, [channel_with(disc) for disc in discs], tol=1e-5)
        solutions = client.gather(futures)

    # The discs made here still name the bodies of the solutions that came back.
    drag, lift = 500 * np.array([s.force(d) for s, d in zip(solutions, discs, strict=True)]).T
    for row in zip(heights, drag, lift, strict=True):
        print("y = {:.3f}  Cd = {:.4f}  Cl = {:+.4f}".format(*row))

    figure, axes = plt.subplots(1, 2, figsize=(8, 3), layout="constrained")
    for ax, values, name in zip(axes, (drag, lift), ("$C_D$", "$C_L$"), strict=True):
        ax.plot(heights, values, "o-")
        ax.set(xlabel="height of the disc's centre", ylabel=name)
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "sweep.png", dpi=110)


if __name__ == "__main__":
    main()
