"""Verdicts as Markdown tables and as lines of text."""

from collections.abc import Callable
from statistics import median

from .trials import Verdict

# An estimate is compared only with an error that the truth resolves, by this factor.
RESOLVED = 3
COLUMNS = [
    "values",
    "within tolerance",
    "raised",
    "worst error/tolerance",
    "least estimate/error",
    "median estimate/error",
]


def _cells(verdicts: list[Verdict]) -> list[str]:
    returned = [v for v in verdicts if not v.failure]
    ratios = [v.estimate / v.error for v in returned if v.error > RESOLVED * v.uncertainty]
    counts = len(verdicts), sum(v.met for v in verdicts), len(verdicts) - len(returned)
    worst = f"{max(v.error for v in returned):.3g}" if returned else "–"
    spread = [f"{summary(ratios):.3g}" if ratios else "–" for summary in (min, median)]
    return [*map(str, counts), worst, *spread]


def table(title: str, verdicts: list[Verdict], row_of: Callable[[Verdict], str]) -> str:
    """The last three columns leave out the solves that raised."""
    rows = [[title, *COLUMNS], ["---"] * (1 + len(COLUMNS))]
    for label in sorted(set(map(row_of, verdicts))):
        rows.append([label, *_cells([v for v in verdicts if row_of(v) == label])])
    rows.append(["all", *_cells(verdicts)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def line(verdict: Verdict) -> str:
    return (
        f"{verdict.problem}, {verdict.kind} of {verdict.where} at {verdict.tolerance:.0e}: "
        f"error {verdict.error:.3g} and estimate {verdict.estimate:.3g} tolerances, "
        f"{verdict.seconds:.2f} s, {verdict.unknowns} unknowns"
        + (f"; {verdict.failure}" if verdict.failure else "")
    )
