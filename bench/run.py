"""Times rflow and the installed peers in one run; prints Markdown tables and draws a picture."""

import argparse
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import peers
from peers import Run
from picture import draw
from timing import LADDERS, dgemm_rate, ladder, measure, rung

# FreeFEM needs minutes for this one.
TOO_SLOW = {("freefem", "dfg", 1e-8)}

ROUNDS = 3

Contender = Callable[[], Run | None]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def milliseconds(run: Run | None) -> str:
    return f"{1e3 * run.seconds:.{1 if run.seconds < 0.01 else 0}f}" if run else "–"


def side_by_side(*contenders: Contender) -> list[Run | None]:
    """The best of each. They take turns, so that a slow spell of the machine favours none."""
    rounds = [[contender() for contender in contenders] for _ in range(ROUNDS)]
    return [
        min(filter(None, runs), key=lambda run: run.seconds, default=None)
        for runs in zip(*rounds, strict=True)
    ]


def winner(runs: list[Run], target: float, again: Callable[[int], Run | None]) -> Contender:
    run = peers.reached(runs, target)
    return partial(again, runs.index(run)) if run else lambda: None


def solving(case: str, mode: str, *numbers: float) -> Callable[[], Run]:
    return lambda: measure(case, mode, *numbers).run


def time_ratio(first: Contender, second: Contender) -> float:
    above, below = side_by_side(first, second)
    return above.seconds / below.seconds if above and below else float("nan")


def compare(names: list[str], picture: Path) -> None:
    rows = []
    gains: dict[str, list[float]] = {"hand-picked": [], "tolerance only": []}
    curves: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for case, target in LADDERS:
        runs = ladder(case, target)
        curves[case]["rflow, hand-picked"] += runs
        contenders = [winner(runs, target, partial(rung, case, target))]
        for name in names:
            runs = [] if (name, case, target) in TOO_SLOW else peers.ladder(name, case, target)
            curves[case][name] += runs
            contenders.append(winner(runs, target, partial(peers.rung, name, case, target)))
        automatic, picked, *theirs = side_by_side(solving(case, "auto", target), *contenders)
        assert automatic
        ours = [picked, automatic if automatic.error <= target else None]
        curves[case]["rflow, tolerance only"].append(automatic)
        rivals = [run for run in theirs if run]
        row = [case, f"{target:.0e}", *map(milliseconds, ours + theirs)]
        for kind, run in zip(gains, ours, strict=True):
            if run and rivals:
                gains[kind].append(min(rival.seconds for rival in rivals) / run.seconds)
            row.append(f"{gains[kind][-1]:.1f}" if run and rivals else "–")
        leanest = f"{min(rival.peak_megabytes for rival in rivals):.0f}" if rivals else "–"
        rows.append([*row, f"{automatic.peak_megabytes:.0f} / {leanest}"])
    means = [f"{geometric_mean(values):.1f}" if values else "–" for values in gains.values()]
    rows.append(["geometric mean", *[""] * (3 + len(names)), *means, ""])
    header = ["case", "error", *gains, *names, *(f"gain, {kind}" for kind in gains)]
    print_table([*header, "MB, rflow / leanest peer"], rows)
    draw(curves, picture)


def as_accurate(error: float) -> Contender:
    """The first hand-picked basis for `dfg` within the error, or else the finest."""
    runs = ladder("dfg", 1e-8)
    index = next((k for k, run in enumerate(runs) if run.error <= error), len(runs) - 1)
    return partial(rung, "dfg", 1e-8, index)


def ratios() -> None:
    dfg, disc = solving("dfg", "auto", 1e-6), solving("disc", "auto", 1e-4)
    pillars = solving("pillars-100", "auto", 1e-4)
    few, many = side_by_side(pillars, solving("pillars-1024", "auto", 1e-4))
    assert few
    assert many
    figures = {
        "pillars-1024 over pillars-100 at 1e-4, time": many.seconds / few.seconds,
        "the same, memory": many.peak_megabytes / few.peak_megabytes,
        "pillars-1024, GB": many.peak_megabytes / 1024,
        "disc at 1e-4 over dfg at 1e-6": time_ratio(disc, dfg),
        "pillars-100, one thread over two": time_ratio(
            pillars, solving("pillars-100", "auto", 1e-4, 2)
        ),
        "dfg at 1e-6, cold over warm": time_ratio(dfg, solving("dfg", "warm", 1e-6)),
        "a million velocities over dfg at 1e-6": time_ratio(solving("dfg", "points", 1e-6), dfg),
        "dfg at 1e-6 over a hand-picked basis as accurate": time_ratio(
            dfg, as_accurate(dfg().error)
        ),
        "dfg at 1e-6, portable kernels over the widest": time_ratio(
            solving("dfg", "portable", 1e-6), dfg
        ),
        "the same, AVX2 over the widest": time_ratio(solving("dfg", "avx2", 1e-6), dfg),
    }
    print_table(["ratio", "measured"], [[name, f"{value:.3g}"] for name, value in figures.items()])


def phases() -> None:
    peak = dgemm_rate()
    rows = []
    for case, target in [("dfg", 1e-6), ("wedge", 1e-5), ("pillars-100", 1e-4)]:
        statistics = measure(case, "auto", target).statistics
        seconds, flops = statistics[3:8], statistics[8:10]
        shares = [f"{part / sum(seconds):.0%}" for part in seconds]
        rates = [
            f"{work / time / peak:.0%}" for work, time in zip(flops, seconds[1:3], strict=True)
        ]
        rows.append([case, *shares, *rates])
    header = ["case", "set-up", "matrices", "factorisation", "iteration", "estimate"]
    print_table([*header, "matrix rate", "factorisation rate"], rows)
    print(f"Rates are shares of DGEMM's {peak / 1e9:.0f} Gflop/s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", nargs="*", choices=peers.PEERS, help="default: those installed")
    parser.add_argument("--only", choices=["peers", "ratios", "phases"], help="print one table")
    parser.add_argument("--picture", type=Path, default=Path("build/work-precision.png"))
    arguments = parser.parse_args()
    installed = [name for name in peers.PEERS if peers.available(name)]
    if arguments.only in (None, "peers"):
        compare(installed if arguments.peers is None else arguments.peers, arguments.picture)
    if arguments.only in (None, "ratios"):
        ratios()
    if arguments.only in (None, "phases"):
        phases()


if __name__ == "__main__":
    main()
