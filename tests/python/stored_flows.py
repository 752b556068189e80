"""Usage: python -m stored_flows [NAME...]

Solves the named flows, or all, and pickles each with what was read from it, in the current folder.
Pickles of past releases name this module and its three functions of x and y, so those may never
change.
"""

import importlib
import pickle
import sys

import numpy as np

import rflow as rf

POINTS = 24


def egg(x, y):
    return 0.5 - x * x - y * y * (1.5 + 0.5 * x)


def waves(x, y):
    return 1 + 0.5 * np.sin(y), 0.3 * np.cos(x)


def weight_and_swirl(x, y):
    return 0, x - 10


def in_drum(body, moving=None, **arguments):
    flow = rf.Flow(rf.Circle((0, 0), 2) - body, viscosity=0.7, **arguments)
    return flow.set(moving or body, rf.Wall((0.3, -0.2), spin=1))


def nine_bodies():
    middle = bodies = rf.Circle((0.05, 0), 0.3)
    for angle in 0.78 * np.arange(8):
        bodies |= rf.Circle((1.2 * np.cos(angle), 1.2 * np.sin(angle)), 0.25)
    return in_drum(bodies, middle)


def slot():
    """Releases up to 0.2.0 bent its long sides."""
    end = 0.5 + 0.25 * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 7))
    z = np.r_[end, -end]
    return rf.Outline(np.c_[z.real, z.imag], corners=[]).turn(0.3)


def flows():
    """Each flow with its goal, its tolerance and the methods to store it by."""
    both, splines = ("spline", "bem"), ("spline",)
    drum, disc, box = rf.Circle((0, 0), 2), rf.Circle((0.4, 0.2), 0.6), rf.Rectangle(-1, -1, 3, 1.5)
    triangle = rf.Polygon([(-0.5, -0.4), (0.7, 0.1), (-0.3, 0.6)])
    wing = [(0.9, 0), (0.2, 0.4), (-0.5, 0.45), (-0.8, 0.05), (-0.5, -0.35), (0.2, -0.3)]
    channel = rf.Flow(box - disc, "navier-stokes", viscosity=0.1, density=2)
    channel.set(box.left, rf.Inflow.parabolic(1)).set(box.right, rf.Outflow())
    strip = rf.Flow(rf.Strip(-1, 2) - disc, far_field=rf.Poiseuille(1))
    return {
        "polygon": (in_drum(triangle), "forces", 1e-2, both),
        "arcs": (in_drum(disc & rf.Circle((0, 0), 0.7)), "forces", 1e-2, both),
        "ellipse": (in_drum(rf.Ellipse((0.3, 0.1), (0.7, 0.35), 0.5)), "field", 1e-3, both),
        "superellipse": (in_drum(rf.Superellipse((0.2, 0), (0.8, 0.6), 4)), "forces", 1e-3, both),
        "outline": (in_drum(rf.Outline(wing, corners=[0])), "forces", 1e-2, both),
        "slot": (in_drum(slot()), "forces", 1e-2, both),
        "implicit": (in_drum(rf.Implicit(egg, (-1, -1, 1, 1))), "field", 1e-2, both),
        "nine_bodies": (nine_bodies(), "forces", 1e-2, both),
        "inflow": (rf.Flow(drum - disc).set(drum, rf.Inflow(waves)), "field", 1e-3, both),
        "strip": (strip, "forces", 1e-3, both),
        "forced": (in_drum(disc, body_force=weight_and_swirl), "forces", 1e-4, splines),
        "outflow": (channel, "forces", 1e-3, splines),
        "plane": (rf.Flow(~disc, "oseen", far_field=rf.Uniform(1, 0.5)), "forces", 1e-2, splines),
    }


def readings(solution):
    """In plain lists, which any release of anything can unpickle."""
    x0, y0, x1, y1 = solution.extent
    x, y = np.random.default_rng(1).uniform((x0, y0), (x1, y1), (10 * POINTS, 2)).T
    inside = np.flatnonzero(np.isfinite(solution.speed(x, y)))[:POINTS]
    x, y = x[inside], y[inside]
    return {
        "estimate": solution.error_estimate,
        "bodies": [[*body.force, body.torque, body.stream_value] for body in solution.bodies],
        "points": [x.tolist(), y.tolist()],
        "velocity": np.array(solution.velocity(x, y)).tolist(),
        "stream": solution.stream(x, y).tolist(),
        "pressure": solution.pressure(x, y).tolist(),
    }


def store(names):
    for shape, (flow, goal, tolerance, methods) in flows().items():
        for method in methods:
            name = f"{shape}_{'splines' if method == 'spline' else 'elements'}"
            if name in names or not names:
                solution = flow.solve(tolerance, goal=goal, method=method)
                with open(f"{name}.pickle", "xb") as file:
                    pickle.dump((solution, goal, readings(solution)), file, protocol=4)


if __name__ == "__main__":
    # Under its own name, or the pickles would look for their functions in __main__.
    importlib.import_module("stored_flows").store(sys.argv[1:])
