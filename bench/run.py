"""Times rflow and the installed peers in one run; prints Markdown tables and draws a picture."""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import peers
from peers import Run
from picture import draw
from timing import LADDERS, dgemm_rate, ladder, measure

# FreeFEM needs minutes for this one.
TOO_SLOW = {("freefem", "dfg", 1e-8)}


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def milliseconds(run: Run | None) -> str:
    return f"{1e3 * run.seconds:.0f}" if run else "–"


def hand_picked(case: str, target: float) -> Run | None:
    return peers.reached(ladder(case, target), target)


def compare(names: list[str], picture: Path) -> None:
    rows = []
    gains: dict[str, list[float]] = {"hand-picked": [], "tolerance only": []}
    curves: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for case, target in LADDERS:
        theirs = []
        for name in names:
            runs = [] if (name, case, target) in TOO_SLOW else peers.ladder(name, case, target)
            curves[case][name] += runs
            theirs.append(peers.reached(runs, target))
        automatic = measure(case, "auto", target).run
        ours = [hand_picked(case, target), automatic if automatic.error <= target else None]
        curves[case]["rflow, hand-picked"] += ladder(case, target)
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


def ratios() -> None:
    dfg = measure("dfg", "auto", 1e-6).run
    few, many = (measure(f"pillars-{count}", "auto", 1e-4).run for count in (100, 1024))
    disc = measure("disc", "auto", 1e-4).run
    figures = {
        "pillars-1024 over pillars-100 at 1e-4, time": many.seconds / few.seconds,
        "the same, memory": many.peak_megabytes / few.peak_megabytes,
        "pillars-1024, GB": many.peak_megabytes / 1024,
        "disc at 1e-4 over dfg at 1e-6": disc.seconds / dfg.seconds,
        "disc at 1e-4, MB": disc.peak_megabytes,
        "pillars-100, one thread over two": few.seconds
        / measure("pillars-100", "auto", 1e-4, 2).run.seconds,
        "dfg at 1e-6, cold over warm": dfg.seconds / measure("dfg", "warm", 1e-6).run.seconds,
        "a million velocities over dfg at 1e-6": measure("dfg", "points", 1e-6).run.seconds
        / dfg.seconds,
    }
    rungs = [run for target in (1e-6, 1e-8) for run in ladder("dfg", target)]
    if picked := peers.reached(rungs, dfg.error):
        figures["dfg at 1e-6 over a hand-picked basis as accurate"] = dfg.seconds / picked.seconds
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
