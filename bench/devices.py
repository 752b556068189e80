"""Times rflow and NGSolve on flows that pressures drive, to the same error in the ports' flows.

Usage: PYTHONPATH=python RFLOW_LIBRARY=build/lib/librflow.so build/venv/bin/python bench/devices.py
"""

import argparse
import os
import time
from functools import partial
from math import nan

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import peers
import rflow as rf
from peers import Run
from peers.cases import CASES, Case
from peers.reference import relative_error
from peers.setting import Result
from peers.worker import quickest
from run import milliseconds, print_table, side_by_side, winner

TARGET = 1e-6
DEVICES = [name for name, case in CASES.items() if case.kind == "device"]
GOALS = {"rflow, tolerance only": None, 'rflow, goal="ports"': "ports"}


def _solve(case: Case, goal: str | None) -> Result:
    started = time.perf_counter()
    outline = rf.Polygon([corner for corner, _ in case.sides])
    edges = {name: outline.edge(index) for index, (_, name) in enumerate(case.sides)}
    fluid: rf.Shape = outline
    for disc in case.discs:
        fluid -= rf.Circle((disc.x, disc.y), disc.radius)
    flow = rf.Flow(fluid, viscosity=case.viscosity, depth=case.depth)
    for name, pressure in case.ports:
        flow.set(edges[name], rf.Pressure(pressure))
    solution = flow.solve(TARGET, goal=goal, threads=1)
    flows = [solution.flux(edges[name]) / (case.depth or 1) for name, _ in case.ports]
    return Result(flows, solution.unknowns, time.perf_counter() - started)


def _by_rflow(name: str, goal: str | None) -> Run:
    solve = partial(_solve, CASES[name], goal)
    best = quickest(solve, solve())
    return Run("", best.unknowns, best.seconds, relative_error(name, best.values), nan)


def _cells(run: Run | None, peer: Run | None) -> list[str]:
    """A run that misses the target has no gain."""
    if run is None:
        return ["–"] * 4
    gain = f"{peer.seconds / run.seconds:.2f}" if peer and run.error <= TARGET else "–"
    return [milliseconds(run), str(run.unknowns), f"{run.error:.0e}", gain]


def _rows(name: str) -> list[list[str]]:
    ladder = peers.ladder("ngsolve", name, TARGET) if peers.available("ngsolve") else []
    rival = winner(ladder, TARGET, partial(peers.rung, "ngsolve", name, TARGET))
    runs = side_by_side(rival, *(partial(_by_rflow, name, goal) for goal in GOALS.values()))
    peer = runs[0]
    labels = [f"NGSolve, {peer.setting}" if peer else "NGSolve", *GOALS]
    return [[name, label, *_cells(run, peer)] for label, run in zip(labels, runs, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", nargs="+", choices=DEVICES, default=DEVICES)
    options = parser.parse_args()
    rows = [row for name in options.case for row in _rows(name)]
    print_table(["case", "solver", "ms", "unknowns", "error", "gain over NGSolve"], rows)


if __name__ == "__main__":
    main()
