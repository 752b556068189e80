"""Exceptions, lifetimes, signals and threads."""

import gc
import itertools
import os
import signal
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import rflow as rf


class MineError(Exception):
    pass


def fail(*arguments):
    raise MineError


@pytest.mark.parametrize(
    "use",
    [
        lambda disc: rf.Flow(disc, body_force=fail).solve(),
        lambda disc: rf.Flow(disc).set(disc, rf.Inflow(fail)).solve(),
        lambda disc: rf.Flow(disc).set(disc, rf.Wall(spin=1)).solve(progress=fail),
        lambda disc: rf.Implicit(fail, (0, 0, 1, 1)),
        lambda disc: rf.integrate(disc, lambda x, y: rf.integrate(disc, fail)),
    ],
    ids=["force", "inflow", "progress", "implicit", "nested"],
)
def test_exception_in_a_callback_reaches_the_caller(use):
    disc = rf.Circle((0, 0), 1)
    with pytest.raises(MineError):
        use(disc)
    assert disc(0, 0) > 0


@pytest.mark.parametrize("result", [None, 1, (1, 2, 3), ([1, 2, 3], 0), (1j, 0), (float("nan"), 0)])
def test_unusable_result_of_a_callback_is_named(result):
    with pytest.raises(rf.CallbackError, match="body force"):
        rf.Flow(rf.Circle((0, 0), 1), body_force=lambda x, y: result).solve()


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_solution_outlives_what_made_it(order):
    made = [rf.Circle((0, 0), 1)]
    made.append(rf.Flow(made[0], body_force=lambda x, y: (0, x)))
    made.append(rf.Assembler(rf.Basis.uniform(made[1], 4, (2, 2))))
    solution = rf.Solver().solve_assembled(made[2])
    for index in order:
        made[index] = None
        gc.collect(0)
    assert solution.pressure(0.5, 0.4) == approx(0.1, rel=1e-4)


def test_callback_that_refers_to_its_own_solution_is_collected():
    class Model:
        def force(self, x, y):
            return 0, x

    model = Model()
    model.solution = rf.Flow(rf.Circle((0, 0), 1), body_force=model.force).solve()
    watch = weakref.ref(model)
    del model
    gc.collect()
    assert watch() is None


def test_ctrl_c_stops_a_solve_while_another_thread_runs(cavity):
    flow = cavity.flow.replace(equation="navier-stokes", viscosity=1e-3)
    started, steps = threading.Event(), []

    def interrupt():
        started.wait()
        time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    def report(progress):
        steps.append(progress)
        started.set()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        flow.solve(1e-9, progress=report)
    thread.join()
    assert not steps[-1].estimate < 1e-6
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler


def test_threads_share_a_flow(couette):
    with ThreadPoolExecutor(3) as pool:
        solutions = list(pool.map(lambda n: couette.flow.solve(1e-5, threads=n), [1, 2, 3]))
    assert [s.torque(couette.inner) for s in solutions] == approx([-16.75516] * 3, rel=1e-5)
    assert rf.threads() == 1


def test_changing_a_flow_leaves_a_running_solve_alone(couette):
    flow = couette.flow.replace()
    solution = flow.solve(progress=lambda _: flow.set(couette.inner, rf.Wall(spin=2)))
    assert flow.solve().torque(couette.inner) == approx(2 * solution.torque(couette.inner))


def test_progress_bar_fills(couette, capsys):
    couette.flow.solve(progress=True)
    assert "#" * 24 in capsys.readouterr().err.split("\r")[-1]


def test_portable_instructions_give_the_same_flow(couette):
    widest = rf.instructions()
    rf.set_instructions("portable")
    try:
        assert couette.solution.speed(1.5, 0) == approx((4 / 1.5 - 1.5) / 3)
    finally:
        rf.set_instructions(widest)
