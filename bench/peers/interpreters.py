"""Where each peer is installed."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

_VENV = Path(__file__).resolve().parents[2] / "build" / "peers-venv"

INTERPRETERS = {
    "freefem": sys.executable,
    "ngsolve": str(Path(os.environ.get("RFLOW_PEERS_VENV", _VENV)) / "bin" / "python"),
    "dolfinx": "/usr/bin/python3",  # Debian's packages serve only Debian's interpreter.
}
PEERS = tuple(INTERPRETERS)

_IMPORTS = {"ngsolve": "import ngsolve", "dolfinx": "import dolfinx, gmsh"}


@functools.cache
def available(peer: str) -> bool:
    if peer not in PEERS:
        raise ValueError(f"unknown peer {peer!r}; the peers are {', '.join(PEERS)}")
    if peer == "freefem":
        return shutil.which("FreeFem++-nw") is not None
    command = [INTERPRETERS[peer], "-c", _IMPORTS[peer]]
    if shutil.which(command[0]) is None:
        return False
    return subprocess.run(command, capture_output=True, check=False).returncode == 0
