"""A chip drawn from centre lines, whose meander takes a set share of the flow.

Usage: python splitter.py [picture]
"""

import sys

import matplotlib.pyplot as plt

import rflow as rf

main = rf.Channel([(0, 0), (12, 0)], width=1)
turns = [(3, 0), (3, 4), (5, 4), (5, 1.5), (7, 1.5), (7, 4), (12, 4)]
branch = rf.Channel(turns, width=0.8, bend_radius=1)
vane = rf.Contour((7, 0)).curve_to((7, 0.25), (8, 0.15), (9, 0))
vane.curve_to((8, -0.15), (7, -0.25), (7, 0))
ports = main.start, main.end, branch.end
chip = (main | branch).fillet(0.4, keep=ports) - vane.close()

flow = rf.Flow(chip).set(main.start, rf.Inflow.rate(1))
solution = flow.set(main.end, rf.Pressure(0)).set(branch.end, rf.Pressure(0)).solve(tol=1e-4)
print(f"the meander takes {solution.flux(branch.end):.4f} of the flow")

solution.plot(streamlines=12)
plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "splitter.png", dpi=150)
