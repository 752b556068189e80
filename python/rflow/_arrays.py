"""Arrays of any shape, type and stride, laid out for the library."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError, ArgumentTypeError
from ._types import number

Array: TypeAlias = NDArray[np.float64]
Pair: TypeAlias = Sequence[float] | Array
Box: TypeAlias = tuple[float, float, float, float]
ScalarFunction: TypeAlias = Callable[[Array, Array], ArrayLike]
VectorFunction: TypeAlias = Callable[[Array, Array], tuple[ArrayLike, ArrayLike]]


def doubles(name: str, values: ArrayLike) -> Array:
    """Copies only if the layout demands it."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            return np.require(array, np.float64, ["C", "A"])
    except ValueError:
        pass
    raise ArgumentTypeError(f"{name} must be a real number or a regular array of them")


def together(**named: ArrayLike) -> list[Array]:
    """The arguments, broadcast to one shape."""
    arrays = [doubles(name, values) for name, values in named.items()]
    try:
        shape = np.broadcast(*arrays).shape
    except ValueError:
        shapes = ", ".join(f"{n} {a.shape}" for n, a in zip(named, arrays, strict=True))
        raise ArgumentError(f"the shapes of {shapes} do not broadcast together") from None
    return [a if a.shape == shape else np.broadcast_to(a, shape).copy() for a in arrays]


def plain(array: Array) -> Any:
    """A float in place of an array without dimensions."""
    return array if array.ndim else float(array)


def numbers(name: str, values: Any, count: int) -> tuple[float, ...]:
    if not hasattr(values, "__len__") or len(values) != count:
        raise ArgumentTypeError(f"{name} is {values!r}; it must be {count} numbers")
    return tuple(number(name, value) for value in values)


def pair(name: str, values: Pair) -> tuple[float, float]:
    first, second = numbers(name, values, 2)
    return first, second


def point_rows(name: str, points: ArrayLike) -> Array:
    """A new array whose two rows are the x and the y of n points."""
    array = doubles(name, points)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ArgumentError(f"{name} has the shape {array.shape}; it must be (n, 2)")
    return array.T.copy()
