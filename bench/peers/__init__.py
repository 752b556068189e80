"""Tuned finite-element codes against which rflow is timed; install.sh installs them."""

from .interpreters import PEERS, available
from .runner import Run, ladder, reached, rung

__all__ = ["PEERS", "Run", "available", "ladder", "reached", "rung"]
