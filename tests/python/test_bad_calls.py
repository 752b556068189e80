"""Calls every C function with each argument in turn made bad, and on every sort of handle."""

import ctypes
import functools
import itertools
import math
import os
from pathlib import Path

import good_calls as good
import numpy as np
import pytest

from rflow import _abi, _types
from rflow._library import Pointer, _bind, call, context

STATUSES = _abi.ENUMS["rf_status"]
SIZE_MAX = 2**64 - 1

MAY_BE_NULL = {"start", "title", "box", "corners", "force", "progress", "by_splines", "by_elements"}
MAY_BE_NULL |= {"interrupt", "second"}
MAY_BE_INFINITE = {"seconds", "duration", "depth", "permeability"}
MAY_BE_HUGE = {"capacity", "unknowns", "bytes", "sweeps"}
EXCEPTIONS = {("rf_solution_separation_points", "piece"), ("rf_geometry_implicit", "order")}
EXCEPTIONS |= {("rf_problem_set_slip", "length"), ("rf_problem_set_slip_about", "length")}
EXCEPTIONS |= {("rf_drawing_curve_to", "weights"), ("rf_geometry_from_image", "level")}
FLAGS = {"clockwise", "erases"}


def handle_kind(c_type):
    kind = c_type.removeprefix("const ").removesuffix(" *")
    return kind if f"{kind}_release" in _abi.FUNCTIONS else None


def is_output(c_type):
    return c_type.endswith("**") or (
        c_type.endswith("*")
        and not (c_type.startswith("const") or handle_kind(c_type) or c_type == "void *")
    )


def bad_values(c_type, name, valid):
    """Pairs of a value and whether it must be refused."""
    if c_type == "double":
        yield math.nan, True
        yield from ((v, name not in MAY_BE_INFINITE) for v in (math.inf, -math.inf))
        yield from ((v, False) for v in (0.0, -1.0, 1e-320, 1e308))
    elif c_type == "size_t":
        yield from ((v, name not in MAY_BE_HUGE) for v in (2**41, SIZE_MAX))
        yield from ((v, False) for v in (0, 1))
    elif c_type == "int":
        yield from ((v, name not in FLAGS) for v in (-1, 2**31 - 1, -(2**31)))
        yield 0, False
    elif c_type in _abi.ENUMS:
        yield from ((v, True) for v in (-1, max(_abi.ENUMS[c_type].values()) + 1, 2**31 - 1))
        yield from ((v, False) for v in _abi.ENUMS[c_type].values())
    elif valid is not None:
        optional = is_output(c_type) and not c_type.endswith("**")
        yield None, not (optional or name in MAY_BE_NULL)
    if c_type == "const char *":
        yield from ((v, False) for v in (b"", b"%n%s\xff" * 2000))
    if c_type == "const double *":
        for poison in math.nan, math.inf, 1e308:
            yield np.concatenate([[poison], valid[1:]]), False


@functools.cache
def room(name):
    """Large enough for any output, and apart from those of other names."""
    return np.empty(1 << 20)


class Call:
    """One call, on new handles where the function may change them."""

    def __init__(self, function, makers):
        self.function, self.types = function, {n: t for t, n in good.parameters(function)}
        self.arguments = {
            name: makers[name]() if name in makers else self.first_value(c_type, name)
            for name, c_type in self.types.items()
        }

    def first_value(self, c_type, name):
        if not is_output(c_type):
            return good.value(self.function, c_type, name)
        if handle_kind(c_type[:-1]):
            return Pointer(handle_kind(c_type[:-1]))
        return np.zeros(1) if "_fn" in c_type or c_type == "void **" else room(name)

    def passed(self, name):
        given = self.arguments[name]
        if isinstance(given, np.ndarray):
            return given.ctypes.data
        return ctypes.byref(given) if given is not None and "**" in self.types[name] else given

    def made(self):
        return [
            v for n, v in self.arguments.items() if "**" in self.types[n] and type(v) is Pointer
        ]

    def run(self):
        own = self.arguments.get("context") if self.function != "rf_context_create" else None
        own = own or context
        _bind("rf_context_set_threads").raw(own, -77)
        status = _bind(self.function).raw(*map(self.passed, self.types))
        self.message = call("rf_context_message", own)
        hook = self.types.get("destroy") == "rf_destroy_fn *"
        if hook and status == 0:
            destroy, user = (int(self.arguments[n].view(np.uintp)[0]) for n in ("destroy", "user"))
            ctypes.CFUNCTYPE(None, ctypes.c_void_p)(destroy)(user)
        return status


def wrong_numbers(handle):
    """Uses what a call accepted. It may be refused later, but may not give NaN in silence."""
    if handle.kind == "rf_geometry":
        area = good.attempt("rf_geometry_area", handle)
        good.attempt("rf_problem_create", handle, "stokes")
        return area is not None and not area >= 0
    if handle.kind == "rf_problem":
        solution = good.attempt("rf_solver_solve", good.solver(), handle, 0.5)
        return solution is not None and wrong_numbers(solution)
    if handle.kind == "rf_solution":
        values = np.zeros(4)
        for field in "stream", "scalar":
            good.attempt("rf_solution_evaluate", handle, field, 4, good.X, good.Y, values)
        loads = good.attempt("rf_solution_body", handle, 0) or ()
        ported = good.attempt("rf_solution_wells", handle, 0, None, None, None)  # so it has no psi
        return not np.isfinite([*values, *loads[: 3 if ported else 4]]).all()
    return False


def faults_of(attempt, must_fail, use):
    status = attempt.run()
    if _abi.FUNCTIONS[attempt.function][0] != "rf_status":
        return
    if status not in STATUSES.values():
        yield f"status {status}"
    elif status == 0 or call("rf_status_is_unmet", _types.choice_name("rf_status", status)):
        changed = [attempt.arguments["problem"]] if "_problem_set_" in attempt.function else []
        if must_fail:
            yield "accepted"
        elif use and any(map(wrong_numbers, attempt.made() + changed)):
            yield "a wrong number in silence"
    else:
        if any(attempt.made()):
            yield "a handle came with the error"
        if "-77" in attempt.message and next(iter(attempt.arguments.values())) is not None:
            yield "no message"


def sorts_of_handles(function):
    sorts = {
        name: good.handles(handle_kind(c_type), name)
        for c_type, name in good.parameters(function)
        if handle_kind(c_type)
    }
    # A picture takes up to seconds.
    most = 1 if function == "rf_solution_write_svg" else None
    for labels in itertools.islice(itertools.product(*sorts.values()), most):
        yield labels, {name: sorts[name][k] for name, k in zip(sorts, labels, strict=True)}


@pytest.fixture
def silence(request):
    """Nothing may be printed. Under a sanitizer, capturing would hide its report."""
    output = None if "ASAN_OPTIONS" in os.environ else request.getfixturevalue("capfd")
    yield
    ctypes.CDLL(None).fflush(None)
    assert not output or output.readouterr() == ("", "")


@pytest.mark.parametrize("function", [f for f in _abi.FUNCTIONS if not f.endswith("_release")])
def test_bad_arguments_are_refused_or_harmless(function, tmp_path, monkeypatch, silence):
    monkeypatch.chdir(tmp_path)
    Path("file").write_text("0 0\n1 0\n1 1\n0 1\n")
    faults, tried = [], set()
    for labels, makers in sorts_of_handles(function):
        first = Call(function, makers)
        if first.run() and _abi.FUNCTIONS[function][0] == "rf_status":
            faults += [(labels, fault) for fault in faults_of(Call(function, makers), False, False)]
            continue
        if labels[:1] in tried or (tried and "_write_" in function):
            continue
        for name, c_type in first.types.items():
            for bad, must_fail in bad_values(c_type, name, first.arguments[name]):
                attempt = Call(function, makers)
                attempt.arguments[name] = bad
                must_fail &= (function, name) not in EXCEPTIONS
                use = not tried and c_type.removeprefix("const ").startswith("double")
                faults += [(labels, name, bad, f) for f in faults_of(attempt, must_fail, use)]
        tried.add(labels[:1])
    assert tried, f"good_calls.py has no valid arguments for it: {first.message}"
    assert not faults, "\n".join(map(str, faults))


@pytest.mark.parametrize("function", [f for f in _abi.FUNCTIONS if f.endswith("_release")])
def test_release_accepts_null(function):
    assert _bind(function).raw(None) is None
