"""The work-precision picture."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from peers import Run

STYLES = {
    "rflow, hand-picked": ("#0072b2", "o"),
    "rflow, tolerance only": ("#56b4e9", "*"),
    "ngsolve": ("#d55e00", "s"),
    "dolfinx": ("#009e73", "^"),
    "freefem": ("#cc79a7", "D"),
}


def draw(curves: Mapping[str, Mapping[str, list[Run]]], path: Path) -> None:
    """A panel for each case, with every setting that was run."""
    figure = Figure(figsize=(12, 6), layout="constrained")
    panels = figure.subplots(2, len(curves) // 2 + 1).ravel()
    every = [1e3 * run.seconds for codes in curves.values() for run in chain(*codes.values())]
    for panel, (case, codes) in zip(panels, curves.items(), strict=False):
        for code, runs in codes.items():
            colour, marker = STYLES[code]
            times, errors = [1e3 * run.seconds for run in runs], [run.error for run in runs]
            panel.loglog(times, errors, marker, color=colour, label=code)
        panel.set(title=case, xlabel="milliseconds", ylabel="relative error")
        panel.set_xlim(min(every) / 1.5, 1.5 * max(every))
        panel.yaxis.set_minor_formatter(NullFormatter())
        panel.grid(alpha=0.3)
    for panel in panels[len(curves) :]:
        panel.axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.savefig(path, dpi=80)
