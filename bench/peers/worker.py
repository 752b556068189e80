"""Time one setting in the peer's own interpreter: JSON request as argument, JSON answer printed."""

import importlib
import json
import re
import resource
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path

from .cases import CASES
from .setting import Result, Setting

_MOST_REPEATS = 7
_ENOUGH_SECONDS = 4.0


def _peak_megabytes(peer: str) -> float:
    if peer == "freefem":
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    # getrusage on this process would inherit the peak of the driver that started it.
    own = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return int(own) / 1024


def quickest(solve: Callable[[], Result], first: Result) -> Result:
    """The best of a first result and a few repeats."""
    results = [first]
    while len(results) < _MOST_REPEATS and sum(r.seconds for r in results) < _ENOUGH_SECONDS:
        results.append(solve())
    return min(results, key=lambda result: result.seconds)


def main() -> None:
    request = json.loads(sys.argv[1])
    peer = importlib.import_module(f".{request['peer']}_peer", __package__)
    case, setting = CASES[request["case"]], Setting(**request["setting"])
    solve = partial(peer.solve, case, setting, request["target"])
    first = solve()
    # Read now, or the peak would count what earlier repeats leave behind.
    peak = _peak_megabytes(request["peer"])
    print(json.dumps(asdict(quickest(solve, first)) | {"peak_megabytes": peak}))


if __name__ == "__main__":
    main()
