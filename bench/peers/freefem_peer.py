"""FreeFEM on a channel with one disc."""

import os
import re
import subprocess
from pathlib import Path

from .cases import Case
from .setting import Result, Setting

_SCRIPT = Path(__file__).with_name("freefem_channel.edp")
# Debian's build does not find its own plugins.
_PLUGIN_PATH = {"FF_LOADPATH": "/usr/lib/freefem++"}


def solve(case: Case, setting: Setting, target: float) -> Result:
    (disc,) = case.discs
    problem = (case.right, case.top, disc.x, disc.y, disc.radius, case.speed, case.viscosity)
    resolution = (target, setting.near, setting.far, setting.grading)
    output = subprocess.run(
        ["FreeFem++-nw", "-v", "0", str(_SCRIPT)],
        input=" ".join(map(repr, problem + resolution)) + "\n",
        env=_PLUGIN_PATH | os.environ,
        capture_output=True,
        text=True,
        check=False,
    ).stdout
    answer = re.search(r"^result (\S+) (\S+) (\d+) (\S+)$", output, re.MULTILINE)
    if answer is None:
        raise RuntimeError(f"FreeFEM gave no result:\n{output[-1000:]}")
    drag, lift, unknowns, seconds = answer.groups()
    return Result([float(drag), float(lift)], int(unknowns), float(seconds))
