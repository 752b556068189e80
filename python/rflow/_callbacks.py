"""Python functions as callbacks of the library.

Whatever is made from a callback keeps a Python reference to it. The library's destroy hooks are not
used, so the collector sees every reference, and frees a callback that refers to its own flow.
"""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _abi, _types
from ._arrays import Array
from ._errors import ArgumentTypeError, CallbackError
from ._pending import held, live_callbacks

_CANCELLED = _abi.ENUMS["rf_status"]["RF_ERROR_CANCELLED"]


@functools.cache
def _prototype(name: str) -> Any:
    result, listed = _abi.CALLBACKS[name]
    types = (_types.ctype(c_type) for c_type, _ in _types.parameters(listed))
    return ctypes.CFUNCTYPE(_types.ctype(result), *types)


class Callback:
    """`body` takes the C arguments that follow the user pointer, and returns True to cancel."""

    def __init__(self, prototype: str, body: Callable[..., object]) -> None:
        def guarded(_user: object, *arguments: object) -> int:
            try:
                return _CANCELLED if held.exception is not None or body(*arguments) else 0
            except BaseException as exception:
                held.exception = exception
                return _CANCELLED

        self.thunk = _prototype(prototype)(guarded)
        live_callbacks.add(self)


def _view(address: int, count: int) -> Array:
    return np.frombuffer(memoryview((ctypes.c_double * count).from_address(address)))


def _store(role: str, rows: Any, addresses: Sequence[int], count: int) -> None:
    try:
        for row, address in zip(rows, addresses, strict=True):
            np.copyto(_view(address, count), row)
    except (TypeError, ValueError) as error:
        raise CallbackError(
            f"{role} must return {len(addresses)} real value(s), each a number or an array like x"
        ) from error


def _require_callable(role: str, function: object) -> None:
    if not callable(function):
        raise ArgumentTypeError(f"{role} is {function!r}; it must be a function of arrays x, y")


def batch(prototype: str, role: str, function: Callable[..., Any]) -> Callback:
    """For a prototype that takes a count, constant arrays, and then arrays to fill."""
    _require_callable(role, function)
    inputs = _abi.CALLBACKS[prototype][1].count("const double *")

    def body(count: int, *addresses: int) -> None:
        if count:
            result = function(*(_view(address, count).copy() for address in addresses[:inputs]))
            outputs = addresses[inputs:]
            _store(role, [result] if len(outputs) == 1 else result, outputs, count)

    return Callback(prototype, body)


def derivative_count(order: int) -> int:
    return (order + 1) * (order + 2) // 2


def implicit(function: Callable[..., Any], highest_order: int) -> Callback:
    role = "the implicit function"
    _require_callable(role, function)

    def body(count: int, x: int, y: int, order: int, derivatives: int) -> None:
        if count:
            result = function(_view(x, count).copy(), _view(y, count).copy())
            rows, stride = derivative_count(order), count * ctypes.sizeof(ctypes.c_double)
            addresses = range(derivatives, derivatives + rows * stride, stride)
            _store(role, result[:rows] if highest_order else [result], addresses, count)

    return Callback("rf_implicit_fn", body)
