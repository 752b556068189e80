"""The exceptions, for the modules that raise them. `errors` completes and publishes them."""

from __future__ import annotations

import errno
import os


class Error(Exception):
    """The base of every exception of this package."""


class ArgumentError(Error, ValueError):
    """An argument is out of range or not finite."""


class ArgumentTypeError(Error, TypeError):
    """An argument is of the wrong kind."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class GeometryError(Error, ValueError):
    """The shapes do not bound a usable region."""


class ProblemError(Error, ValueError):
    """The equation and conditions have no solution, or many."""


class UnsupportedError(Error):
    """This method or this build cannot do it."""


class CallbackError(Error):
    """A function of yours returned something unusable."""


class CancelledError(Error):
    """A callback asked to stop."""


class DivergenceError(Error):
    """An iteration did not converge."""


class LimitError(Error):
    """The input is past a stated limit."""


class FileError(Error, OSError):
    """A file could not be read, understood or written."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class GeometryWarning(UserWarning):
    """A shape may not be quite the one that was meant."""


class InfiniteError(Error):
    """The quantity asked for is truly infinite."""


class TimedOutError(Error, TimeoutError):
    """The timeout passed before there was any solution."""


class UnmetError(Error):
    """`ToleranceError` as the modules below `Solution` know it."""

    reason: str
    solution: object
    outputs: object


def require_file(path: str | os.PathLike[str]) -> None:
    if not isinstance(path, str | bytes | os.PathLike):
        raise ArgumentTypeError(f"path is {path!r}; it must be a string or a path")
    if b"\0" in os.fsencode(path):
        raise ArgumentError("path holds a null character; remove it")
    try:
        os.stat(path)
    except FileNotFoundError as error:
        reason = f"cannot read it: {error.strerror}; check the path"
        raise MissingFileError(errno.ENOENT, reason, os.fspath(path)) from None
    except OSError:
        pass  # opening it gives the reason


BY_STATUS: dict[str, type[Error]] = {
    "RF_ERROR_ARGUMENT": ArgumentError,
    "RF_ERROR_MEMORY": OutOfMemoryError,
    "RF_ERROR_GEOMETRY": GeometryError,
    "RF_ERROR_PROBLEM": ProblemError,
    "RF_ERROR_UNSUPPORTED": UnsupportedError,
    "RF_ERROR_CALLBACK": CallbackError,
    "RF_ERROR_CANCELLED": CancelledError,
    "RF_ERROR_DIVERGED": DivergenceError,
    "RF_ERROR_LIMIT": LimitError,
    "RF_ERROR_FILE": FileError,
    "RF_ERROR_INFINITE": InfiniteError,
    "RF_ERROR_TIMEOUT": TimedOutError,
}
