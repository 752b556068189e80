"""Runs of rflow, through the `measure` program."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from peers import Run, reached
from peers.reference import REFERENCE, relative_error

MEASURE = Path(__file__).resolve().parents[1] / "build" / "bench" / "measure"

# A mode of `measure` and its numbers.
Setting = tuple[str, tuple[float, ...]]

_HIGHEST_DEGREE = 9


def _degrees(
    kind: str,
    degree: int,
    resolution: float,
    *,
    newton: float,
    quadrature: float,
    layers: int = 0,
    growth: float = 2.5,
    reach: float = 0,
    start: tuple[int, float] = (0, 0),
) -> list[Setting]:
    """A kind of basis at rising degrees, from one below `degree`, as for the peers."""
    return [
        (kind, (newton, quadrature, rung, resolution, layers, growth, reach, *start))
        for rung in range(degree - 1, _HIGHEST_DEGREE + 1)
    ]


# What a search found quickest. Boundary elements have no setting but the tolerance.
LADDERS: dict[tuple[str, float], list[Setting]] = {
    ("dfg", 1e-4): _degrees("local", 4, 2, newton=1e-4, quadrature=1e-4, start=(3, 1)),
    ("dfg", 1e-6): _degrees("hp", 8, 1.5, newton=3e-5, quadrature=1e-5, growth=5, start=(3, 0.8)),
    ("dfg", 1e-8): _degrees("hp", 8, 2.8, newton=3e-7, quadrature=1e-6, growth=2.8, start=(4, 1)),
    ("two-discs", 1e-8): _degrees("hp", 8, 2.1, newton=1e-5, quadrature=1e-6, layers=2, growth=1.9),
    ("centred", 1e-8): [("auto", (10.0**-digits,)) for digits in range(5, 10)],
    ("wedge", 1e-5): _degrees(
        "hp", 6, 1.4, newton=1e-4, quadrature=1e-4, layers=8, growth=0.75, start=(4, 1.4)
    ),
    ("cavity", 1e-5): _degrees(
        "local", 6, 3, newton=1e-4, quadrature=1e-5, layers=1, start=(3, 3.8)
    ),
    ("disc", 1e-4): _degrees("hp", 6, 1.4, newton=1e-3, quadrature=1e-4, growth=4.2, reach=3e4),
    ("pillars-100", 1e-4): _degrees("local", 6, 1, newton=1e-2, quadrature=1e-2),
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


def measure(case: str, mode: str, tolerance: float, *settings: float) -> Timing:
    result = json.loads(_output(case, mode, tolerance, *settings))
    error = relative_error(case, result["values"]) if case in REFERENCE else float("nan")
    setting = " ".join(map(str, (mode, tolerance, *settings)))
    run = Run(setting, result["unknowns"], result["seconds"], error, result["peak_megabytes"])
    return Timing(run, result["statistics"])


def rung(case: str, target: float, index: int) -> Run:
    mode, numbers = LADDERS[case, target][index]
    return measure(case, mode, *numbers).run


def ladder(case: str, target: float) -> list[Run]:
    """Ever finer settings, until two in a row are within the target."""
    runs: list[Run] = []
    for index in range(len(LADDERS[case, target])):
        runs.append(rung(case, target, index))
        if reached(runs, target):
            break
    return runs


def dgemm_rate() -> float:
    return float(_output("dgemm"))
