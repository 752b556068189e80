"""How the cost of an outline grows with its points, up to the limit."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import rflow as rf


def milliseconds(job: Callable[[], object]) -> float:
    """Of the processor, and the least of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return 1e3 * min(times)


def costs(path: Path, count: int) -> dict[str, float]:
    z = -0.1 + 1.1 * np.exp(2j * np.pi * np.linspace(0, 1, count))
    np.savetxt(path, np.column_stack([(z + 1 / z).real, (z + 1 / z).imag]))
    wing = rf.Outline.read(path)

    def lift() -> object:
        flow = rf.Flow(~wing, equation="potential", far_field=rf.Uniform(1, 0.1))
        return flow.set(wing, rf.Circulation.kutta()).solve(tol=1e-4, threads=1)

    return {
        "reading": milliseconds(lambda: rf.Outline.read(path)),
        "a union's area": milliseconds(lambda: (wing | wing.turn(0.3)).area),
        "lift": milliseconds(lift),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, many = (costs(Path(folder, "wing.dat"), count) for count in (1000, 10_000))
    for name, cost in many.items():
        print(f"{name}: {cost:.0f} ms for 10,000 points, {cost / few[name]:.1f} times 1,000's")


if __name__ == "__main__":
    main()
