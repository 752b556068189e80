"""The order of each stencil, and the cost of a 2048 x 2048 grid over that of 512 x 512."""

import multiprocessing
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import rflow as rf

SQUARE, HOLE = rf.Rectangle(0, 0, 1, 1), rf.Circle((0.47, 0.52), 0.25)
STENCILS = "five-point", "eight-mean", "nine-point"
Exact = Callable[[Any, Any], Any]


def harmonic(x: Any, y: Any) -> Any:
    return np.exp(4 * x) * np.sin(4 * y)


def harmonic_into_hole(x: Any, y: Any) -> Any:
    return -16 * np.exp(4 * x) * ((x - 0.47) * np.sin(4 * y) + (y - 0.52) * np.cos(4 * y))


def wave(x: Any, y: Any) -> Any:
    return np.sin(4 * x) * np.cos(3 * y)


def cases() -> dict[str, tuple[rf.Flow, Exact]]:
    def with_values(region: rf.Shape, exact: Exact, source: Exact | None = None) -> rf.Flow:
        return rf.Flow(region, "poisson", source=source).set(region, rf.Value(exact))

    holed = SQUARE - HOLE
    insulated = with_values(holed, harmonic).set(HOLE, rf.Flux(harmonic_into_hole))
    return {
        "square": (with_values(SQUARE, harmonic), harmonic),
        "hole with a value": (with_values(holed, harmonic), harmonic),
        "hole with a flux": (insulated, harmonic),
        "hole with a value, source": (with_values(holed, wave, lambda x, y: 25 * wave(x, y)), wave),
    }


def print_orders() -> None:
    x, y = np.random.default_rng(0).random((2, 20_000))
    print("| case |", " | ".join(STENCILS), "|\n| --- | --- | --- | --- |")
    for name, (flow, exact) in cases().items():
        cells = []
        for stencil in STENCILS:
            grids = (
                flow.solve(method="fd", fd_stencil=stencil, fd_spacing=1 / n) for n in (64, 128)
            )
            values = [solution.scalar(x, y) for solution in grids]
            coarse, fine = (
                np.sqrt(np.nansum((u - exact(x, y)) ** 2) / np.nansum(u**2)) for u in values
            )
            cells.append(f"{np.log2(coarse / fine):.1f} ({fine:.0e})")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def megabytes(entry: str) -> float:
    """Not by getrusage, whose peak a process inherits from its parent."""
    return int(re.findall(rf"{entry}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def cost(name: str, cells: int) -> tuple[float, float, int]:
    """CPU seconds, the growth of the process's peak memory in MB, and cycles."""
    flow = cases()[name][0]
    before, started = megabytes("VmRSS"), time.process_time()
    solution = flow.solve(method="fd", fd_spacing=1 / cells, threads=1)
    return time.process_time() - started, megabytes("VmHWM") - before, solution.grid.residuals.size


def print_costs() -> None:
    print("\n| case | 512² | 2048² | time ratio | memory ratio |\n| --- | --- | --- | --- | --- |")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in "square", "hole with a flux":
            small, large = (min(pool.apply(cost, (name, n)) for _ in range(2)) for n in (512, 2048))
            runs = (f"{s:.2f} s, {mb:.0f} MB, {cycles} cycles" for s, mb, cycles in (small, large))
            ratios = (f"{large[k] / small[k]:.1f}" for k in (0, 1))
            print(f"| {name} |", " | ".join([*runs, *ratios]), "|", flush=True)


if __name__ == "__main__":
    print_orders()
    print_costs()
