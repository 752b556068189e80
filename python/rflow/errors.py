"""One exception for each way in which the library can fail."""

from __future__ import annotations

from ._abi import ENUMS
from ._errors import (
    BY_STATUS,
    ArgumentError,
    ArgumentTypeError,
    CallbackError,
    CancelledError,
    DivergenceError,
    Error,
    FileError,
    GeometryError,
    GeometryWarning,
    InfiniteError,
    LimitError,
    MissingFileError,
    OutOfMemoryError,
    ProblemError,
    TimedOutError,
    UnmetError,
    UnsupportedError,
)
from .flow import Solution

__all__ = [
    "ArgumentError",
    "ArgumentTypeError",
    "CallbackError",
    "CancelledError",
    "DivergenceError",
    "Error",
    "FileError",
    "GeometryError",
    "GeometryWarning",
    "InfiniteError",
    "LimitError",
    "MissingFileError",
    "OutOfMemoryError",
    "ProblemError",
    "TimedOutError",
    "ToleranceError",
    "UnsupportedError",
]


class ToleranceError(UnmetError):
    """A tolerance was not met.

    `reason` is "unknowns", "memory", "time", "iterations" or "rounding". After a solve, `solution`
    is the best one found; after an integral, `outputs` holds the best value and its error.
    """

    solution: Solution


BY_STATUS.update({name: ToleranceError for name in ENUMS["rf_status"] if "_UNMET_" in name})

# Tracebacks and pickles name this module.
for _name in __all__:
    globals()[_name].__module__ = __name__
