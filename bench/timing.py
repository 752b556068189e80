"""Runs of rflow, through the `measure` program."""

import json
import os
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from peers import Run
from peers.reference import REFERENCE, relative_error

MEASURE = Path(__file__).resolve().parents[1] / "build" / "bench" / "measure"

# Degree, resolution and corner layers of rf_basis_create_local, ever finer.
Basis = tuple[int, float, int]
BASES: dict[str, list[Basis]] = {
    "dfg": [(5, 2, 0), (6, 2, 0), (7, 2, 0), (8, 2, 0), (9, 2, 0), (8, 3, 0), (9, 3, 0), (9, 4, 0)],
    "two-discs": [(9, 2, 0), (8, 3, 0), (9, 3, 0), (9, 4, 0), (9, 5, 0)],
    "wedge": [(5, 1, 5), (6, 1, 6), (6, 1.5, 7), (7, 1.5, 8), (7, 2, 9), (8, 2, 10)],
    "cavity": [(6, 4, 1), (7, 4, 1), (7, 6, 2), (8, 6, 2), (9, 6, 3), (9, 8, 3)],
    "pillars-100": [(6, 0.7, 0), (7, 0.7, 0), (7, 1, 0), (8, 1, 0), (7, 2, 0)],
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


def basis_ladder(case: str, target: float) -> list[Run]:
    """Ever finer bases, until two in a row are within the target."""
    runs: list[Run] = []
    for basis in BASES.get(case, []):
        runs.append(measure(case, "basis", target, *basis).run)
        if len(runs) > 1 and max(run.error for run in runs[-2:]) <= target:
            break
    return runs


def dgemm_rate() -> float:
    return float(_output("dgemm"))
