"""How each C type in the headers crosses to and from Python."""

from __future__ import annotations

import ctypes
import functools
import operator
import os
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _abi
from ._errors import ArgumentError, ArgumentTypeError

SCALARS: dict[str, Any] = {
    "void": None,
    "int": ctypes.c_int,
    "size_t": ctypes.c_size_t,
    "double": ctypes.c_double,
    "unsigned char": ctypes.c_ubyte,
    "char *": ctypes.c_char_p,
} | dict.fromkeys(_abi.ENUMS, ctypes.c_int)

_SHORT_NAMES = {
    "boundary-elements": "bem",
    "boundary-element": "bem",
    "finite-differences": "fd",
    "finite-difference": "fd",
}


def ctype(c_type: str) -> Any:
    return SCALARS.get(c_type.removeprefix("const "), ctypes.c_void_p)


def parameters(listed: str) -> list[tuple[str, str]]:
    """The type, without const, and the name of each parameter."""
    found = re.findall(r"(?:const )?([\w *]+?)(\w+)(?:, |$)", listed)
    return [(c_type.replace("const ", "").strip(), name) for c_type, name in found]


@functools.cache
def choices(enumeration: str) -> dict[str, int]:
    """The values of an enumeration by their Python names, such as "navier-stokes"."""
    members = _abi.ENUMS[enumeration]
    prefix = os.path.commonprefix(list(members)).rpartition("_")[0] + "_"
    names = (key.removeprefix(prefix).lower().replace("_", "-") for key in members)
    return dict(zip((_SHORT_NAMES.get(n, n) for n in names), members.values(), strict=True))


def choice_name(enumeration: str, value: int) -> str:
    return next(name for name, number in choices(enumeration).items() if number == value)


def _choice(enumeration: str, name: str, value: Any) -> int:
    known = choices(enumeration)
    if not isinstance(value, str) or value not in known:
        raise ArgumentError(f"{name} is {value!r}; choose from {', '.join(map(repr, known))}")
    return known[value]


def whole(name: str, value: Any, limit: int = 2**40) -> int:
    """A count that Python itself allocates for."""
    return _integer(range(limit + 1), name, value)


def number(name: str, value: Any) -> float:
    try:
        return ctypes.c_double(value).value
    except (TypeError, OverflowError):
        raise ArgumentTypeError(f"{name} is {value!r}; it must be a real number") from None


def _integer(allowed: range, name: str, value: Any) -> int:
    """ctypes would wrap a value that does not fit."""
    try:
        integer = int(value) if isinstance(value, float) and value.is_integer() else value
        integer = operator.index(integer)
    except TypeError:
        raise ArgumentTypeError(f"{name} is {value!r}; it must be a whole number") from None
    if integer not in allowed:
        raise ArgumentError(f"{name} is {integer}; it must be from {allowed[0]} to {allowed[-1]}")
    return integer


def _text(name: str, value: Any) -> bytes | None:
    if value is None:
        return None
    if not isinstance(value, str | bytes | os.PathLike):
        raise ArgumentTypeError(f"{name} is {value!r}; it must be a string or a path")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ArgumentError(f"{name} holds a null character; remove it")
    return encoded


def _array(dtype: np.dtype[Any], name: str, value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype != dtype or not (value.flags.c_contiguous and value.flags.aligned):
        raise ArgumentTypeError(f"{name} must be a contiguous array of {dtype}")
    return value.ctypes.data


def _handle(kind: str, name: str, value: Any) -> Any:
    pointer = getattr(value, "_pointer", value)
    if pointer is not None and getattr(pointer, "kind", None) != kind:
        wanted = {
            "rf_geometry": "shape or an edge of one",
            "rf_problem": "Flow",
            "rf_functional": "Goal",
        }
        raise ArgumentTypeError(
            f"{name} is {value!r}; it must be a {wanted.get(kind, kind[3:].capitalize())}"
        )
    return pointer


def _handles(kind: str, name: str, values: Any) -> Any:
    """The caller keeps the objects alive."""
    if values is None:
        return None
    pointers = [_handle(kind, f"one of the {name}", value) for value in values]
    return (ctypes.c_void_p * len(pointers))(*pointers)


def converter(c_type: str, name: str) -> Callable[[Any], Any]:
    """Checks a Python value, and makes it fit for a parameter."""
    target = c_type.removesuffix(" *")
    if c_type in _abi.ENUMS:
        return functools.partial(_choice, c_type, name)
    if c_type in ("int", "size_t"):
        limits = np.iinfo(np.dtype(ctype(c_type)))
        return functools.partial(_integer, range(limits.min, limits.max + 1), name)
    if c_type in ("double", "char *"):
        return functools.partial(number if c_type == "double" else _text, name)
    if SCALARS.get(target):
        return functools.partial(_array, np.dtype(ctype(target)), name)
    if c_type == "rf_geometry **":
        return functools.partial(_handles, "rf_geometry", name)
    if f"{target}_release" in _abi.FUNCTIONS:
        return functools.partial(_handle, target, name)
    return lambda value: getattr(value, "thunk", value)
