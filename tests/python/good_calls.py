"""Valid arguments for every function of the binding table, by each parameter's type and name.

A new function needs an entry here only if its parameters have names or ranges not met before.
"""

import ctypes
import functools
import itertools
import re

import numpy as np

import rflow as rf
from rflow import _abi, _types
from rflow._library import call, context
from rflow._pen import Pen

BOX, DISC = rf.Rectangle(-2, -2, 3, 2), rf.Circle((0, 0), 0.5)
LEFT = BOX.left
REGIONS = {"box": BOX - DISC, "strip": rf.Strip(-2, 2) - DISC, "plane": ~DISC}
EQUATIONS = list(_types.choices("rf_equation"))
X, Y = np.array([1.0, 2, 2, 1]), np.array([-1.0, -1, 1, 1])

BY_TYPE = {"double": 1.0, "int": 3, "size_t": 4} | dict.fromkeys(_abi.ENUMS, 0)
BY_NAME = {
    "double x0": -1.0,
    "double y0": -1.0,
    "double exponent": 4.0,
    "double tolerance": 0.1,
    "double quadrature_tolerance": 1e-4,
    "size_t index": 0,
    "size_t corner_count": 2,
    "const size_t *corners": np.array([0, 2], np.uintp),
    "const char *name": b"left",
    "const char *title": b"title",
    "const char *path": b"file",
    "const double *x": X,
    "const double *y": Y,
    "const double *x0": X,
    "const double *y0": Y,
    "const double *x1": X + 1,
    "const double *y1": Y + 1,
    "const double *weights": Y,
    "const double *box": np.array([1.0, -1, 2, 1]),
    "const double *knots_x": np.array([-2.0, -1, 1, 3]),
    "const double *knots_y": np.array([-2.0, -1, 1, 2]),
    "const double *coefficients": np.zeros(10_000),
    "const rf_geometry *const *ports": (ctypes.c_void_p * 1)(DISC._pointer),
    "const rf_geometry *const *kept": (ctypes.c_void_p * 1)(LEFT._pointer),
    "size_t kept_count": 1,
    "const double *values": np.pad(np.ones((2, 2)), 1).ravel(),
    "double level": 0.5,
    "double gap": 1e-3,
    "double bend_radius": 0.3,
    "void *user": None,
}
BY_FUNCTION = {
    "rf_context_set_instructions": {"instructions": 0},
    "rf_drawing_arc_to": {"center_x": 0.0},
    "rf_drawing_ellipse_to": {"center_x": 0.0},
    "rf_drawing_curve_to": {"weights": X},
    "rf_drawing_sweep": {"center_x": 0.0, "u_x": 0.0, "v_y": 0.0, "from": 0.0},
    "rf_drawing_begin": {"erases": 0},
    "rf_geometry_channel": {"width": 0.2},
    "rf_geometry_fillet": {"radius": 0.1},
    "rf_solver_conductance": {"count": 1},
    "rf_solution_trace": {"tolerance": 1e-3},
}


def parameters(name):
    """The type, with its const, and the name of each."""
    listed = (_abi.FUNCTIONS | _abi.CALLBACKS)[name][1]
    return [(t.strip(), n) for t, n in re.findall(r"([\w *]+?)(\w+)(?:, |$)", listed)]


def attempt(name, *arguments):
    """The result, which may have missed its tolerance, or None."""
    try:
        return call(name, *arguments)
    except rf.ToleranceError as error:
        return error.outputs
    except rf.Error:
        return None


def problem(equation, region="box"):
    """With whichever of these conditions the equation takes."""
    made = call("rf_problem_create", REGIONS[region], equation)
    if region == "box":
        attempt("rf_problem_set_parabolic_inflow", made, BOX.left, 1)
        attempt("rf_problem_set_outflow", made, BOX.right)
        attempt("rf_problem_set_value", made, BOX.left, 1)
    if region == "strip" and equation != "potential":
        attempt("rf_problem_set_poiseuille_stream", made, 1)
    if region == "plane" or equation in ("oseen", "potential"):
        attempt("rf_problem_set_uniform_stream", made, 1, 0)
    return made


def solver(method="automatic"):
    made = call("rf_solver_create", context)
    attempt("rf_solver_set_method", made, method)
    call("rf_solver_set_max_unknowns", made, 2000)
    call("rf_solver_set_galerkin_terms", made, 4, 4)
    return made


@functools.cache
def basis():
    return call("rf_basis_create_uniform", problem("stokes"), 3, 4, 4)


@functools.cache
def assembler():
    return call("rf_assembler_create", basis(), 0)


@functools.cache
def solutions():
    """One for each method and kind of equation that go together, and one in each kind of region."""
    found = {"superposed": call("rf_solver_superpose", solver(), assembler())}
    strip = problem("stokes", "strip")
    found["constant"] = call("rf_solver_solve_constant_elements", solver(), strip, 4, "no-slip")
    for region, equation, method in itertools.product(
        REGIONS, EQUATIONS, list(_types.choices("rf_method"))[1:]
    ):
        kind = "viscous" if equation in ("stokes", "oseen", "navier-stokes") else equation
        key = f"{kind} by {method}" + (f" in a {region}" if method == "spline" else "")
        if key not in found:
            made = attempt("rf_solver_solve", solver(method), problem(equation, region), 0.1)
            found |= {key: made} if made else {}
    return found


@functools.cache
def shapes():
    found = {"box": BOX, "disc": DISC, "edge": BOX.left, "strip": REGIONS["strip"]}
    found["outline"] = rf.Outline(np.column_stack([X, Y]))
    found["channel"] = rf.Channel(np.column_stack([X, Y]), 0.2, 0.3)
    return {name: shape._pointer for name, shape in found.items()}


def drawing(fill="none"):
    """Two sides of a triangle, with the pen at (0, 2)."""
    return Pen(
        [("begin", fill, 0), ("move_to", 0, 0), ("line_to", 3, 0), ("line_to", 0, 2)]
    ).pointer


def handles(kind, name):
    """Makers of each sort of handle that a parameter may be given, by label."""
    if kind == "rf_problem":
        pairs = [(e, "box") for e in EQUATIONS] + [("stokes", "strip"), ("oseen", "plane")]
        return {" in a ".join(pair): functools.partial(problem, *pair) for pair in pairs}
    if kind == "rf_geometry":
        wanted = {"piece": ("disc", "edge", "strip"), "b": ("disc", "edge")}.get(name, shapes())
        return {key: functools.partial(shapes().get, key) for key in wanted}
    if kind == "rf_solution":
        return {key: functools.partial(solutions().get, key) for key in solutions()}
    if kind == "rf_functional":
        return {
            "pair": lambda: call("rf_functional_force", DISC),
            "number": lambda: call("rf_functional_pressure", context, 1, 1),
            "port": lambda: call("rf_functional_port_pressure", BOX.left),
        }
    if kind == "rf_drawing":
        return {"open": drawing, "filled": functools.partial(drawing, "nonzero")}
    makers = {
        "rf_context": lambda: call("rf_context_create"),
        "rf_solver": solver,
        "rf_basis": basis,
        "rf_assembler": assembler,
        "rf_paths": lambda: call("rf_solution_trace", solutions()["superposed"], 4, X, Y, 1, 1e-3),
    }
    return {kind: makers[kind]}


@functools.cache
def callback(c_type):
    """Writes zeros, or for an implicit shape the function x with its derivatives."""
    listed = parameters(c_type)

    def function(*values):
        given = dict(zip((name for _, name in listed), values, strict=True))
        rows = (given.get("order", 0) + 1) * (given.get("order", 0) + 2) // 2
        for name in (name for t, name in listed if t == "double *"):
            ctypes.memset(given[name], 0, 8 * rows * given["count"])
        if "derivatives" in given:
            ctypes.memmove(given["derivatives"], given["x"], 8 * given["count"])
        return 0

    return ctypes.CFUNCTYPE(ctypes.c_int, *(_types.ctype(t) for t, _ in listed))(function)


def value(function, c_type, name):
    """For an input that is no handle."""
    if name in BY_FUNCTION.get(function, {}):
        return BY_FUNCTION[function][name]
    if function == "rf_solution_deserialize" and name in ("size", "bytes"):
        solution = solutions()["viscous by spline in a box"]
        stored = np.empty(call("rf_solution_serialize", solution, 0, None), np.uint8)
        call("rf_solution_serialize", solution, stored.size, stored)
        return stored if name == "bytes" else stored.size
    if c_type in _abi.CALLBACKS:
        return None if c_type == "rf_destroy_fn" else callback(c_type)
    declaration = f"{c_type} {name}".replace("* ", "*")
    return BY_NAME[declaration] if declaration in BY_NAME else BY_TYPE[c_type]
