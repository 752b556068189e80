"""The two cases of Kohr's paper: Stokes flow past a disc in an infinite channel, on its axis and
off it. High-order elements give the true flow, and the constant elements are measured against it.

Usage: python kohr.py [picture [number of elements ...]]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import rflow as rf

CHANNEL = rf.Strip(0, 4)
DISCS = {"centred": rf.Circle((0, 2), 1), "offset": rf.Circle((0, 2.5), 1)}
ELEMENTS = [30, 60, 120, 240]


def wall_slip(solution: rf.Solution) -> float:
    """The largest speed on either wall."""
    return float(solution.speed(np.linspace(-6, 6, 121), [[0], [4]]).max())


def report(flow: rf.Flow, true: rf.Solution, counts: list[int]) -> None:
    (drag, _), torque, psi = true.bodies[0]
    torque = round(torque, 8) + 0  # no minus zero
    print(f"  drag {drag:.8f}, torque {torque:.8f}, psi {psi:.9f}, {true.unknowns} unknowns")
    for closure in "no-slip", "published":
        for count in counts:
            rough = rf.bem.solve_constant_elements(flow, count, closure)
            body = rough.bodies[0]
            print(
                f"  {closure:9} N = {count:3}: drag error {body.force[0] / drag - 1:+8.3%},",
                f"psi {body.stream_value:7.4f}, wall slip {wall_slip(rough):.4f}",
            )


def main() -> None:
    counts = [int(word) for word in sys.argv[2:]] or ELEMENTS
    figure, axes = plt.subplots(2, 1, figsize=(9, 6.4), layout="compressed")
    for ax, (name, disc) in zip(axes, DISCS.items(), strict=True):
        flow = rf.Flow(CHANNEL - disc, far_field=rf.Poiseuille(peak=4))
        true = flow.solve(tol=1e-11)
        print(name)
        report(flow, true, counts)
        true.plot("speed", ax, extent=(-6, 0, 6, 4), resolution=300)
        ax.set_title(f"{name}: drag {true.force(disc)[0]:.6f}")
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "kohr.png", dpi=120)


if __name__ == "__main__":
    main()
