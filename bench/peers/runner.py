"""Climb a peer's ladder of settings, each in a process of its own."""

import json
import os
import signal
import subprocess
import time
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path

from .cases import CASES
from .interpreters import INTERPRETERS, available
from .ladders import settings
from .reference import relative_error
from .setting import Setting

_TIME_CAP = 300.0
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Run:
    setting: str
    unknowns: int
    seconds: float  # geometry to answer, the best of a few repeats
    error: float  # relative; see reference.py
    peak_megabytes: float  # resident, with the peer's interpreter and libraries


def _measure(peer: str, case: str, setting: Setting, target: float, timeout: float) -> Run | None:
    request = {"peer": peer, "case": case, "setting": asdict(setting), "target": target}
    package = Path(__file__).resolve().parent
    with subprocess.Popen(
        [INTERPRETERS[peer], "-m", f"{package.name}.worker", json.dumps(request)],
        cwd=package.parent,
        env=os.environ | _ONE_THREAD,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
    ) as worker:
        try:
            output, complaints = worker.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if worker.returncode is None:
                # The whole group, or FreeFEM would outlive its worker and slow later runs.
                os.killpg(worker.pid, signal.SIGKILL)
    if worker.returncode != 0:
        raise RuntimeError(f"{peer} failed on {case} at {setting}:\n{complaints[-2000:]}")
    answer = json.loads(output.splitlines()[-1])
    error = relative_error(case, answer["values"])
    return Run(str(setting), answer["unknowns"], answer["seconds"], error, answer["peak_megabytes"])


def reached(runs: list[Run], target: float) -> Run | None:
    """The first run within `target` whose successor is too, since one alone may be luck."""
    for run, finer in pairwise(runs):
        if run.error <= target and finer.error <= target:
            return run
    return None


def rung(peer: str, case: str, target: float, index: int) -> Run | None:
    """One setting of the ladder again."""
    return _measure(peer, case, settings(peer, case, target)[index], target, _TIME_CAP)


def ladder(peer: str, case: str, target: float, time_cap: float = _TIME_CAP) -> list[Run]:
    """Run ever finer settings until `target` is reached, or `time_cap` seconds have passed.

    The list is empty if the peer is not set up for the case.
    """
    if case not in CASES:
        raise ValueError(f"unknown case {case!r}; the cases are {', '.join(CASES)}")
    if not available(peer):
        raise RuntimeError(f"{peer} is not installed; bench/peers/install.sh installs it")
    deadline = time.monotonic() + time_cap
    runs: list[Run] = []
    for setting in settings(peer, case, target):
        run = _measure(peer, case, setting, target, deadline - time.monotonic())
        if run is None:
            break
        runs.append(run)
        if reached(runs, target):
            break
    return runs
