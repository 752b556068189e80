"""Usage: python bench/stopping.py

How soon a solve can be stopped: the longest wait between two calls of its progress callback, on
problems whose levels each take seconds. A timeout and Ctrl-C are heeded at the same moments.
"""

import contextlib
import time
from typing import Any

import numpy as np

import rflow as rf

SECONDS = 5
BOX = rf.Rectangle(-3, -1.5, 5, 1.5)


def longest_wait(flow: rf.Flow, tol: float, **settings: Any) -> float:
    moments = [time.monotonic()]
    with contextlib.suppress(rf.TimedOutError, rf.ToleranceError):
        flow.solve(
            tol, progress=lambda _: moments.append(time.monotonic()), timeout=SECONDS, **settings
        )
    return float(np.diff([*moments, time.monotonic()]).max())


def channel(fluid: rf.Shape, equation: str, outlet: Any) -> rf.Flow:
    flow = rf.Flow(fluid, equation, viscosity=0.05)
    return flow.set(BOX.left, rf.Inflow.parabolic(1)).set(BOX.right, outlet)


def petals(count: int, depth: float) -> Any:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = (0.6 + depth * np.cos(7 * angles)) * np.exp(1j * angles)
    return np.column_stack([points.real, points.imag])


def main() -> None:
    pillars: rf.Shape = BOX
    for k in range(4000):
        pillars -= rf.Circle((-2.5 + 0.07 * (k // 40), -1.365 + 0.07 * (k % 40)), 0.02)
    drawn_off, disc = rf.Inflow.parabolic(-1), rf.Circle((0, 0), 0.5)
    polygon, outline = BOX - rf.Polygon(petals(800, 0)), BOX - rf.Outline(petals(210, 0.2))
    cases = {
        "a polygon of 800 vertices": (channel(polygon, "navier-stokes", rf.Outflow()), "spline"),
        "a wavy outline": (channel(outline, "navier-stokes", rf.Outflow()), "spline"),
        "4,000 pillars": (channel(pillars, "stokes", rf.Outflow()), "spline"),
        "boundary elements": (
            channel(BOX - rf.Polygon(petals(60, 0.2)), "stokes", drawn_off),
            "bem",
        ),
        "finite differences": (rf.Flow(BOX - disc, "poisson", source=1), "fd"),
    }
    print("| problem | longest wait, s |\n| --- | --- |")
    for name, (flow, method) in cases.items():
        print(f"| {name} | {longest_wait(flow, 1e-9, method=method):.2f} |", flush=True)


if __name__ == "__main__":
    main()
