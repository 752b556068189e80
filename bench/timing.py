"""Runs of rflow, through the `measure` program."""

import json
import os
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from peers import Run, reached
from peers.reference import REFERENCE, relative_error

MEASURE = Path(__file__).resolve().parents[1] / "build" / "bench" / "measure"

# A mode of `measure` and its numbers.
Setting = tuple[str, tuple[float, ...]]


def _bases(tolerance: float, *bases: tuple[int, float, int]) -> list[Setting]:
    """Degree, resolution and corner layers of rf_basis_create_local."""
    return [("basis", (tolerance, *basis)) for basis in bases]


def _tolerances(*tolerances: float) -> list[Setting]:
    return [("auto", (tolerance,)) for tolerance in tolerances]


# What a search found quickest, ever finer. An unbounded region takes no basis of the caller's, so
# there the hand picks a looser tolerance.
LADDERS: dict[tuple[str, float], list[Setting]] = {
    ("dfg", 1e-4): _bases(1e-4, (4, 1.5, 0), (4, 2, 0), (5, 2, 0), (6, 2, 0)),
    ("dfg", 1e-6): _bases(1e-6, (7, 1.5, 0), (8, 1.5, 0), (9, 1.5, 0), (8, 3, 0)),
    ("dfg", 1e-8): _bases(1e-8, (7, 3, 0), (8, 3, 0), (9, 3, 0), (9, 4, 0)),
    ("two-discs", 1e-8): _bases(1e-7, (7, 2, 4), (8, 2, 4), (9, 2, 4), (9, 3, 4)),
    ("centred", 1e-8): _tolerances(1e-5, 1e-6, 1e-7, 1e-8, 1e-9),
    ("wedge", 1e-5): _bases(1e-4, (6, 1.5, 5), (6, 1.5, 6), (6, 1.5, 7), (7, 1.5, 7)),
    ("cavity", 1e-5): _bases(1e-5, (5, 3, 1), (6, 3, 1), (7, 3, 1), (8, 3, 1)),
    ("disc", 1e-4): _tolerances(3e-3, 1e-3, 3e-4, 1e-4, 3e-5),
    ("pillars-100", 1e-4): _bases(1e-2, (5, 1, 0), (6, 1, 0), (7, 1, 0), (8, 1, 0)),
}


@dataclass(frozen=True)
class Timing:
    run: Run
    statistics: list[float]  # by rf_statistic


def _output(*arguments: object) -> str:
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    command = [str(MEASURE), *map(str, arguments)]
    return subprocess.run(
        command, env=environment, check=True, capture_output=True, text=True
    ).stdout


@cache
def measure(case: str, mode: str, tolerance: float, *settings: float) -> Timing:
    result = json.loads(_output(case, mode, tolerance, *settings))
    error = relative_error(case, result["values"]) if case in REFERENCE else float("nan")
    setting = " ".join(map(str, (mode, tolerance, *settings)))
    run = Run(setting, result["unknowns"], result["seconds"], error, result["peak_megabytes"])
    return Timing(run, result["statistics"])


def ladder(case: str, target: float) -> list[Run]:
    """Ever finer settings, until two in a row are within the target."""
    runs: list[Run] = []
    for mode, numbers in LADDERS[case, target]:
        runs.append(measure(case, mode, *numbers).run)
        if reached(runs, target):
            break
    return runs


def dgemm_rate() -> float:
    return float(_output("dgemm"))
