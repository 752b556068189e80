"""What the Python package costs over the C library, in time and in memory.

Usage, after `make test`: build/venv/bin/python bench/python_overhead.py
"""

import os
import pickle
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
os.environ.setdefault("RFLOW_LIBRARY", str(ROOT / "build/lib/librflow.so"))
os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.insert(0, str(ROOT / "python"))

import numpy as np  # noqa: E402

import rflow as rf  # noqa: E402

ROUNDS, SOLVES = 21, 10_000
TIME_LIMIT, GROWTH_LIMIT = 1.1, 1.02


def time_ratios() -> dict[str, float]:
    """Medians over rounds in which C and Python take turns, so that both meet the same load."""
    box = rf.Rectangle(0, 0, 2.2, 0.41)
    flow = rf.Flow(box - rf.Circle((0.2, 0.2), 0.05), "navier-stokes", viscosity=1e-3)
    flow.set(box.left, rf.Inflow.parabolic(0.3)).set(box.right, rf.Outflow())
    x, y = np.meshgrid(np.linspace(0, 2.2, 1000), np.linspace(0, 0.41, 1000))
    rounds = []
    pipe = subprocess.PIPE
    with subprocess.Popen(ROOT / "build/bench/from_c", stdin=pipe, stdout=pipe, bufsize=0) as c:
        assert c.stdin and c.stdout
        for _ in range(ROUNDS):
            c.stdin.write(b"\n")
            c_solve, c_evaluate = map(float, c.stdout.readline().split())
            marks = [time.process_time()]
            solution = flow.solve(1e-6)
            marks.append(time.process_time())
            solution.velocity(x, y)
            marks.append(time.process_time())
            pickle.loads(pickle.dumps(solution))
            marks.append(time.process_time())
            rounds.append(np.diff(marks) / [c_solve, c_evaluate, c_solve])
    names = "solve, Python / C", "a million velocities, Python / C", "pickle and unpickle / solve"
    return dict(zip(names, map(statistics.median, np.transpose(rounds)), strict=True))


def resident_pages() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1])


def memory_growth() -> float:
    """Each solve has new shapes and a new callback."""
    for index in range(SOLVES):
        disc = rf.Circle((index, 0), 1)
        flow = rf.Flow(disc, body_force=lambda x, y: (y, 0))
        rf.Solver().solve_assembled(rf.Assembler(rf.Basis.uniform(flow, 2, (1, 1))))
        rf.Flow(rf.Rectangle(0, 0, 1, 1)).solve(0.1, method="spline").velocity(0.5, 0.5)
        if index == SOLVES // 10:
            early = resident_pages()
    return resident_pages() / early


def main() -> int:
    growth = memory_growth()
    ratios = time_ratios()
    for name, ratio in ratios.items():
        print(f"{name:48} {ratio:.3f}")
    print(f"{f'resident memory after {SOLVES:,} rounds / {SOLVES // 10:,}':48} {growth:.3f}")
    return int(max(ratios.values()) > TIME_LIMIT or growth > GROWTH_LIMIT)


if __name__ == "__main__":
    sys.exit(main())
