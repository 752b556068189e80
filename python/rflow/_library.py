"""Loads the C library and calls it, turning statuses into exceptions."""

from __future__ import annotations

import ctypes
import ctypes.util
import functools
import importlib.resources
import os
import re
from collections.abc import Callable
from typing import Any

from . import _abi, _types
from ._errors import BY_STATUS, ArgumentTypeError, Error, UnmetError
from ._pending import call_holding_exceptions, held, on_main_thread

_STATUS_NAMES = {value: name for name, value in _abi.ENUMS["rf_status"].items()}

# Calls that can take long outside a solve, which has a progress callback of its own.
_MAY_TAKE_LONG = re.compile(
    r"rf_(problem_create|basis_create|assembler_create|assembler_jacobian|solution_(force|torque"
    r"|traction|port_pressure|value|deserialize|trace|vortices|separation|write))"
)


def _load() -> ctypes.CDLL:
    bundled = importlib.resources.files("rflow") / "librflow.so"
    path = os.environ.get("RFLOW_LIBRARY") or (
        str(bundled) if bundled.is_file() else ctypes.util.find_library("rflow")
    )
    if not path:
        raise ImportError("librflow was not found; run `pip install .`, or set RFLOW_LIBRARY")
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"librflow could not be loaded: {error}") from error


library = _load()


class Pointer(ctypes.c_void_p):
    """Owns a handle of the library, from the moment that the library writes it."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.kind = kind
        self._release = _bind(f"{kind}_release").raw

    def __del__(self) -> None:
        self._release(self)


class _Function:
    def __init__(self, name: str) -> None:
        self.result, listed = _abi.FUNCTIONS[name]
        self.parameters = _types.parameters(listed)
        self.converters = [_types.converter(*parameter) for parameter in self.parameters]
        self.may_take_long = bool(_MAY_TAKE_LONG.match(name))
        self.raw = library[name]
        self.raw.restype = _types.ctype(self.result)
        self.raw.argtypes = [_types.ctype(c_type) for c_type, _ in self.parameters]


_bind: Callable[[str], _Function] = functools.cache(_Function)


def _output(c_type: str) -> Any:
    if c_type.endswith("**"):
        return Pointer(c_type.removesuffix(" **"))
    return _types.ctype(c_type.removesuffix(" *"))()


def _failure(status: int, outputs: object) -> Error:
    name = _STATUS_NAMES.get(status, "")
    message = call("rf_context_message", context) or name
    error = BY_STATUS.get(name, Error)(message)
    if isinstance(error, UnmetError):
        error.reason = name.removeprefix("RF_UNMET_").lower()
        error.outputs = outputs
    return error


# Running any Python is what lets Ctrl-C in.
_INTERRUPT = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(lambda _: held.exception is not None)


def _interruptibly(function: Callable[..., Any], *arguments: Any) -> Any:
    if held.interruptible or not on_main_thread():
        return call_holding_exceptions(function, *arguments)
    set_interrupt = _bind("rf_context_set_interrupt").raw

    def watched() -> Any:
        set_interrupt(context, _INTERRUPT, None)
        try:
            return function(*arguments)
        finally:
            set_interrupt(context, None, None)

    try:
        held.interruptible = True
        return call_holding_exceptions(watched)
    finally:
        held.interruptible = False


def call(name: str, *arguments: Any, long: bool = False) -> Any:
    """Calls any function of the headers, with the interpreter's lock released.

    Parameters left off the end are outputs, and are returned. Enumerations go by name. Ctrl-C can
    stop a call that is `long`.
    """
    function = _bind(name)
    inputs = [convert(a) for convert, a in zip(function.converters, arguments, strict=False)]
    outputs = [_output(c_type) for c_type, _ in function.parameters[len(arguments) :]]
    run = _interruptibly if long or function.may_take_long else call_holding_exceptions
    result = run(function.raw, *inputs, *map(ctypes.byref, outputs))
    if function.result != "rf_status":
        if function.result in _abi.ENUMS:
            return _types.choice_name(function.result, result)
        return result.decode(errors="replace") if isinstance(result, bytes) else result
    values = tuple(output if isinstance(output, Pointer) else output.value for output in outputs)
    returned = values[0] if len(values) == 1 else values or None
    if result:
        raise _failure(result, returned)
    return returned


def required(name: str, handle: Any) -> Any:
    """The library has nowhere to leave a message about a null handle."""
    if handle is None:
        raise ArgumentTypeError(f"{name} is None; pass an object")
    return handle


context: Pointer = call("rf_context_create")
