"""Stokes flow round islands, by the superposition of Semerich and Sidorov.

psi = psi_0 + sum alpha_i psi_i, where psi_i is 1 on island i and 0 on all other walls, and the
alpha_i are those that make the pressure single-valued.

Usage: python islands.py [picture]
"""

import sys

import matplotlib.pyplot as plt

import rflow as rf

channel = rf.Rectangle(0, 0, 4, 2)
islands = [rf.Circle((1.2, 0.8), 0.3), rf.Circle((2.4, 1.3), 0.4)]
flow = rf.Flow(channel - islands[0] - islands[1], equation="stokes")
flow.set(channel.left, rf.Inflow.parabolic(peak=1.5))
flow.set(channel.right, rf.Outflow())

basis = rf.Basis.graded(flow, degree=6, finest=0.1, coarsest=0.3)
solution = rf.Solver().superpose(rf.Assembler(basis))

figure, axes = plt.subplots(2, 2, figsize=(9, 5), layout="compressed", sharex=True, sharey=True)
for index, ax in enumerate(axes.flat[:3]):
    alpha, part = solution.component(index)
    print(f"alpha_{index} = {alpha:.6f}")
    part.plot(ax=ax, streamlines=14, colorbar=False)
    ax.set_title(rf"$\psi_{index}$, times {alpha:.4f}")
solution.plot(ax=axes[1, 1], streamlines=14, colorbar=False).set_title("their sum")
for ax in axes.flat:
    ax.label_outer()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "islands.png", dpi=110)
