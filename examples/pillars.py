"""Water in a microfluidic channel with staggered pillars: its pressure drop and transit times.

Usage: python pillars.py [picture]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import rflow as rf

PITCH, RADIUS = 50e-6, 12e-6  # metres
COLUMNS, ROWS = 5, 3
LENGTH, WIDTH = (COLUMNS + 2) * PITCH, ROWS * PITCH

channel = rf.Rectangle(0, 0, LENGTH, WIDTH)
fluid: rf.Shape = channel
for column in range(COLUMNS):
    shift = column % 2 / 2
    for row in range(ROWS - column % 2):
        fluid -= rf.Circle(((column + 1.5) * PITCH, (row + 0.5 + shift) * PITCH), RADIUS)

flow = rf.Flow(fluid, equation="stokes", viscosity=1e-3, density=1000)
flow.set(channel.left, rf.Inflow.parabolic(peak=1.5e-3))
flow.set(channel.right, rf.Outflow())
solution = flow.solve(tol=1e-4, goal="field")

heights = np.linspace(0.05, 0.95, 30) * WIDTH
paths = solution.trace(np.column_stack([np.zeros_like(heights), heights]), tol=1e-6)
times = [path.time[-1] for path in paths]
print(f"pressure drop {solution.pressure(0, WIDTH / 2):.3f} Pa")
print(f"transit times from {min(times):.3f} s to {max(times):.3f} s")

ax = solution.plot(streamlines=0)
for path in paths:
    ax.plot(path.x, path.y, color="#1b2733", linewidth=0.5)
for axis, name in (ax.xaxis, "x"), (ax.yaxis, "y"):
    axis.set_major_formatter(lambda metres, _: f"{metres * 1e6:.0f}")
    axis.set_label_text(f"${name}$ (µm)")
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "pillars.png", dpi=110)
