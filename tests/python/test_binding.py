import re
import subprocess
import sys

import numpy as np
import pytest

import rflow as rf
from rflow import _abi, _library, errors


def test_table_and_c_reference_match_the_headers(root):
    script = root / "scripts" / "generate_from_headers.py"
    run = subprocess.run([sys.executable, script, "--check"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_table_holds_exactly_what_the_library_exports():
    command = ["nm", "-D", "--defined-only", _library.library._name]
    symbols = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert {s.partition("@")[0] for s in symbols if s.startswith("rf_")} == set(_abi.FUNCTIONS)


def test_package_reaches_every_function(root):
    """By its name, or by a name put together from one of Python's."""
    files = [file for file in (root / "python" / "rflow").glob("*.py") if file.name != "_abi.py"]
    source = "".join(file.read_text() for file in files)
    reached = set(re.findall(r"rf_\w+", source))
    for prefix, owner in [
        ("rf_solver_", rf.Solver),
        ("rf_solver_set_", rf.Solver),
        ("rf_basis_create_", rf.Basis),
        ("rf_functional_", rf.Goal),
    ]:
        reached |= {prefix + name for name in dir(owner)}
    reached |= {f"rf_drawing_{move}" for move in re.findall(r'do\("(\w+)"', source)}
    for kind in re.findall(r'_call\("(\w+)"', source):
        reached |= {f"rf_problem_set_{kind}", f"rf_problem_set_{kind}_function"}
    # Python has exceptions, bound methods and `Flow.solve` in their place.
    needless = r"_release$|^rf_status_|_callback$|^rf_solve$"
    assert [f for f in _abi.FUNCTIONS if f not in reached and not re.search(needless, f)] == []


def test_every_parameter_has_a_known_type():
    known = {*_abi.ENUMS, *_abi.CALLBACKS, "int", "size_t", "double"}
    for name in _abi.FUNCTIONS:
        for c_type, _ in _library._bind(name).parameters:
            assert c_type in known or c_type.endswith("*"), name


def test_every_error_status_has_its_own_exception():
    assert set(errors.BY_STATUS) == set(_abi.ENUMS["rf_status"]) - {"RF_OK"}
    for status, kind in errors.BY_STATUS.items():
        assert (kind is rf.ToleranceError) == ("_UNMET_" in status)


def test_exceptions_and_tuples_stay_in_the_modules_that_stored_pickles_name():
    assert {getattr(rf, name).__module__ for name in errors.__all__} == {"rflow.errors"}
    tuples = rf.Body, rf.Path, rf.SeparationPoint, rf.Traction, rf.Vortex
    assert {kind.__module__ for kind in tuples} == {"rflow.solution"}


DISC = rf.Circle((0, 0), 1)
BAD_INPUT = {
    "radius is -1": lambda s: rf.Circle((0, 0), -1),
    "radius is 'one'": lambda s: rf.Circle((0, 0), "one"),
    "center is 0": lambda s: rf.Circle(0, 1),
    r"must be \(n, 2\)": lambda s: rf.Polygon([1, 2, 3]),
    "regular array": lambda s: rf.Polygon([(0, 0), (1,)]),
    "not a shape": lambda s: DISC - 3,
    "index is -1": lambda s: rf.Rectangle(0, 0, 1, 1).edge(-1),
    "null character": lambda s: rf.Rectangle(0, 0, 1, 1).side("left\0"),
    "choose from 'stokes'": lambda s: rf.Flow(DISC, "euler"),
    "viscosity is 0": lambda s: rf.Flow(DISC, viscosity=0),
    "fluid is None": lambda s: rf.Flow(None),
    "far_field is": lambda s: rf.Flow(~DISC, far_field=(1, 0)),
    "must be a function": lambda s: rf.Inflow(0.3),
    "condition is": lambda s: s.flow.set(DISC, rf.Outflow),
    "must be a shape": lambda s: s.force(s),
    "piece is NULL": lambda s: s.force(None),
    "tolerance is 0": lambda s: s.flow.solve(0),
    "threads is 0": lambda s: s.flow.solve(threads=0),
    "threads is 4294967297": lambda s: s.flow.solve(threads=2**32 + 1),
    "whole number": lambda s: s.flow.solve(max_unknowns=1.5),
    "broadcast": lambda s: s.stream(np.zeros(2), np.zeros(3)),
    "real number": lambda s: s.stream(1j, 0),
}


@pytest.mark.parametrize("message", BAD_INPUT)
def test_bad_input_is_refused_with_its_cause(poiseuille, message):
    with pytest.raises(rf.Error, match=message):
        BAD_INPUT[message](poiseuille.solution)


def test_reprs_say_what_an_object_is(dfg):
    assert repr(~dfg.disc) == "~Circle((0.2, 0.2), 0.05)"
    assert "Inflow.parabolic(peak=0.3)" in repr(dfg.flow)
    assert f"{dfg.solution.unknowns} unknowns" in repr(dfg.solution)
    assert repr(rf.Solver(goal="field")) == "Solver(goal='field')"
