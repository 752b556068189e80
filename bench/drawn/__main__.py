"""Solves the drawn problems, or the arrays, and prints how the errors compare with the tolerances
and with the estimates. The exit status is 1 if any value misses."""

import argparse
import sys

from . import arrays, corpus, report, trials, truth


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m drawn", description=__doc__)
    add = parser.add_argument
    add("mode", nargs="?", choices=["corpus", "arrays"], default="corpus")
    add("--family", nargs="+", choices=corpus.FAMILIES)
    add("--devices", action="store_true", help="only the families with ports, drag or slip")
    add("--problem", nargs="+", choices=corpus.NAMES + arrays.NAMES, metavar="NAME")
    add("--first", type=int, metavar="N", help="only the first N problems of each family")
    add("--tolerance", nargs="+", type=float, help="pick among these")
    add("--all-tolerances", action="store_true", help="solve at each, not at one picked by seed")
    add("--method", help='such as "spline", which is the default for arrays')
    add("--timeout", type=float, default=60, help="seconds for each solve")
    add("--threads", type=int, default=1)
    add("--misses", action="store_true", help="list each miss as it is found")
    add("--verbose", action="store_true", help="list every value")
    return parser.parse_args()


def _chosen(options: argparse.Namespace) -> list[str]:
    return [
        name
        for name in (arrays.NAMES if options.mode == "arrays" else corpus.NAMES)
        if (not options.problem or name in options.problem)
        and (not options.family or corpus.family_of(name) in options.family)
        and (not options.devices or corpus.family_of(name) in corpus.DEVICES)
        and (not options.first or int(name.rpartition("-")[2]) < options.first)
    ]


def _judge(
    name: str, truths: dict[str, truth.Truth], options: argparse.Namespace
) -> list[trials.Verdict]:
    settings = {"method": options.method, "timeout": options.timeout, "threads": options.threads}
    if options.mode == "arrays":
        settings["method"] = options.method or "spline"
        return arrays.judge(name, options.tolerance or arrays.TOLERANCES, **settings)
    if name not in truths:
        print(f"{name} has no truth; run drawn.make_truth", file=sys.stderr)
        return []
    tolerances = options.tolerance or trials.TOLERANCES
    solves = trials.trials_of(name, truths[name], tolerances, options.all_tolerances)
    return trials.judge(name, truths[name], solves, **settings)


def main() -> int:
    options, truths, verdicts = _options(), truth.read(), []
    for name in _chosen(options):
        for verdict in _judge(name, truths, options):
            verdicts.append(verdict)
            if options.verbose or (options.misses and not verdict.met):
                print("-", report.line(verdict), flush=True)
    print()
    if options.mode == "corpus":
        print(report.table("family", verdicts, lambda v: corpus.family_of(v.problem)))
    print(report.table("goal", verdicts, lambda v: v.kind))
    missed = sorted({verdict.problem for verdict in verdicts if not verdict.met})
    print("Missed in:", ", ".join(missed) or "none")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
