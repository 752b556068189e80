"""The lift of a NACA 0012 at 5 degrees by rflow and by inviscid XFOIL, from the same file.

Usage, after `bench/peers/install.sh xfoil`: xvfb-run -a python bench/xfoil.py
XFOIL needs a display: Debian's build stops on a floating-point trap if its graphics are off.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import rflow as rf

DEGREES, AGREEMENT = 5, 3e-3


def write_section(path: Path) -> None:
    x = (1 + np.cos(np.linspace(0, np.pi, 81))) / 2
    y = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
    points = np.vstack([np.column_stack([x, y]), np.column_stack([x, -y])[-2::-1]])
    np.savetxt(path, points, "%.7f", header="NACA 0012", comments="")


def by_rflow(path: Path) -> float:
    wing = rf.Outline.read(path).turn(-np.radians(DEGREES))
    flow = rf.Flow(~wing, equation="potential", far_field=rf.Uniform(1, 0))
    return 2 * flow.set(wing, rf.Circulation.kutta()).solve(tol=1e-4, threads=1).force(wing)[1]


def run_xfoil(path: Path, commands: str) -> None:
    script = f"{commands}quit\n"
    subprocess.run(
        ["xfoil"], input=script, cwd=path.parent, text=True, capture_output=True, check=True
    )


def by_xfoil(path: Path) -> float:
    """Its panels are the file's points."""
    polar = path.with_name("polar")
    polar.unlink(missing_ok=True)
    run_xfoil(path, f"load {path.name}\noper\npacc\npolar\n\nalfa {DEGREES}\n\n")
    return float(polar.read_text().splitlines()[-1].split()[1])


def processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def milliseconds(job: Callable[[], object]) -> float:
    """The least of many runs."""
    times = []
    for _ in range(30):
        start = processor_seconds()
        job()
        times.append(processor_seconds() - start)
    return 1e3 * min(times)


def main() -> None:
    if not (shutil.which("xfoil") and os.environ.get("DISPLAY")):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wing.dat")
        write_section(path)
        ours, theirs = by_rflow(path), by_xfoil(path)
        idle = milliseconds(partial(run_xfoil, path, ""))
        print(f"rflow: Cl {ours:.4f} in {milliseconds(partial(by_rflow, path)):.1f} ms")
        print(f"XFOIL: Cl {theirs:.4f} in {milliseconds(partial(by_xfoil, path)):.1f} ms,", end=" ")
        print(f"of which {idle:.1f} ms start the program")
    print(f"They differ by {abs(ours / theirs - 1):.2%}.")
    sys.exit(abs(ours / theirs - 1) > AGREEMENT)


if __name__ == "__main__":
    main()
