import math
import multiprocessing
import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rflow as rf


def copied(value):
    return pickle.loads(pickle.dumps(value))


def stir(x, y):
    return 0, x


def test_solution_comes_back_bit_for_bit_without_a_solve(dfg):
    solution = copied(dfg.solution)
    assert solution.statistics["factorizations"] == 0
    assert solution.force(dfg.disc) == dfg.solution.force(dfg.disc)
    assert solution.error_estimate == dfg.solution.error_estimate
    for field in "speed", "pressure":
        assert solution.evaluate(field, 0.3, 0.2) == dfg.solution.evaluate(field, 0.3, 0.2)


@pytest.mark.parametrize(
    "flow",
    [
        rf.Flow(~rf.Circle((1, 2), 0.3), "oseen", far_field=rf.Uniform(1, 1)),
        rf.Flow(rf.Strip(0, 4) - rf.Circle((1, 2), 0.3), far_field=rf.Poiseuille(1)),
        rf.Flow(rf.Circle((0, 0), 1), body_force=stir),
    ],
    ids=["plane", "channel", "callback"],
)
def test_other_regions_come_back_without_a_solve(flow):
    original = flow.solve(1e-3, method="spline")
    solution = copied(original)
    assert solution.statistics["factorizations"] == 0
    assert solution.velocity(0.5, 0.5) == original.velocity(0.5, 0.5)


@pytest.mark.filterwarnings("error:the stored coefficients")
def test_solution_stored_in_format_1_still_opens():
    """The file must never be written anew: users hold files like it."""
    solution = pickle.loads(Path(__file__).with_name("two_discs_format_1.pickle").read_bytes())
    _, first, _ = solution.fluid.primitives
    assert solution.force(first) == approx((49.968710825, -16.612372418), abs=0.1)


@pytest.mark.filterwarnings("error:the stored coefficients")
@pytest.mark.parametrize("version", [1, 2])
def test_coefficients_stored_for_each_kind_of_basis_keep_their_meaning(version):
    """Format 1 has a local and a graded basis; 2 an adaptive and an hp one. Never rewrite them."""
    stored = Path(__file__).with_name(f"wedge_format_{version}.pickle").read_bytes()
    for solution in pickle.loads(stored):
        assert solution.bodies[0].force == approx((2.58173204, 0.24728972), abs=0.06)
        assert solution.bodies[0].stream_value == approx(0.80186492, abs=0.01)


def test_coefficients_that_no_longer_fit_are_solved_for_again(couette, poiseuille):
    restore, (version, name, _, data, *_) = poiseuille.solution.__reduce__()
    faster = poiseuille.flow.replace().set(poiseuille.box.left, rf.Inflow.parabolic(2))
    for flow, speed in (faster, 2), (couette.flow, 7 / 18):
        with pytest.warns(UserWarning, match="solving it again"):
            solution = restore(version, name, flow, data, "Flow.solve", flow)
        assert solution.speed(math.sqrt(2), 0.5) == approx(speed, rel=1e-5)


def test_own_coefficients_that_give_another_flow_are_refused(couette):
    assembler = rf.Assembler(rf.Basis.uniform(couette.flow, 4, (6, 6)))
    coefficients = rf.Solver().solve_assembled(assembler).coefficients
    restore, (version, name, _, samples) = assembler.solution(coefficients).__reduce__()
    with pytest.raises(rf.ProblemError, match="another flow"):
        restore(version, name, assembler.solution(1.001 * coefficients), samples)


def test_damaged_or_future_data_are_refused(poiseuille):
    restore, (version, name, _, data, *rest) = poiseuille.solution.__reduce__()
    for damaged in b"", data[:-8], data[:200] + bytes([data[200] ^ 1]) + data[201:]:
        with pytest.raises(rf.FileError, match="damaged"):
            restore(version, name, poiseuille.flow, damaged, *rest)
    with pytest.raises(rf.UnsupportedError, match="upgrade"):
        restore(version + 1, name, poiseuille.flow, data, *rest)


def test_composable_objects_come_back(couette):
    assembler = copied(rf.Assembler(rf.Basis.uniform(couette.flow, 4, (6, 6))))
    whole = copied(rf.Solver(goal="field")).superpose(assembler)
    for solution in whole, whole.component(1)[1], assembler.solution(2 * whole.coefficients):
        assert copied(solution).stream(1.5, 0) == approx(solution.stream(1.5, 0))
    assert copied(whole.basis).cells == approx(assembler.basis.cells)


def test_tolerance_error_crosses_with_its_solution(dfg):
    with pytest.raises(rf.ToleranceError) as caught:
        dfg.flow.solve(1e-10, max_unknowns=10)
    error = copied(caught.value)
    assert (error.reason, error.solution.bodies) == ("unknowns", caught.value.solution.bodies)


def test_shapes_are_built_again_once_the_originals_are_gone():
    def build():
        shape = rf.Polygon([(0, 0), (2, 0), (0, 1)]).turn(1).scale(2) | rf.Ellipse((9, 0), (1, 2))
        for _ in range(300):
            shape = ~~shape.move(1, 0)
        return pickle.dumps(shape)

    assert pickle.loads(build()).area == approx(4 + 2 * np.pi)


def test_parents_shapes_name_bodies_in_a_solution_from_another_process(dfg):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        solution = pool.apply(rf.Flow.solve, (dfg.flow, 1e-4))
    assert 500 * solution.force(dfg.disc)[0] == approx(5.57953523384, rel=1e-4)
