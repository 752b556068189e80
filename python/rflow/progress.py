"""Reports from a running solve."""

from __future__ import annotations

import math
import sys
import time
from typing import NamedTuple


class Progress(NamedTuple):
    """`reynolds` is the number being worked on; `estimate` is the best so far, or NaN."""

    step: int
    unknowns: int
    reynolds: float
    estimate: float


class ProgressBar:
    """A line on standard error that fills as the estimate gains the digits asked for."""

    WIDTH = 24

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._started = time.monotonic()

    def __call__(self, progress: Progress) -> None:
        share = 0.0
        if 0 < self._tolerance < 1 and progress.estimate < 1:
            share = math.log(max(progress.estimate, self._tolerance)) / math.log(self._tolerance)
        bar = "#" * int(share * self.WIDTH)
        error = "-" if math.isnan(progress.estimate) else f"{progress.estimate:.1e}"
        sys.stderr.write(
            f"\r[{bar:{self.WIDTH}}] error {error:7} {progress.unknowns:9,} unknowns"
            f"  Re {progress.reynolds:<8.4g} {time.monotonic() - self._started:.1f} s"
        )
        sys.stderr.flush()
        self.last = progress

    def finish(self, unknowns: int, estimate: float) -> None:
        if hasattr(self, "last"):
            self(self.last._replace(unknowns=unknowns, estimate=estimate))

    def close(self) -> None:
        sys.stderr.write("\n")
