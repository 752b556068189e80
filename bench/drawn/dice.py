"""Random choices that are the same on every platform and in every version of Python."""

import cmath
import random
from collections.abc import Sequence
from math import pi
from typing import TypeVar

_T = TypeVar("_T")


class Dice:
    """Uses only `random.random`, the one function whose sequence Python promises to keep."""

    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        return self._next() < probability

    def between(self, low: float, high: float) -> float:
        """To four digits, as a person would type it."""
        return float(f"{low + (high - low) * self._next():.4g}")

    def magnitude(self, low: float, high: float) -> float:
        """With a uniform logarithm, to two digits."""
        return float(f"{low * (high / low) ** self._next():.2g}")

    def thickness(self, low: float, high: float) -> float:
        """A magnitude that is often the very lowest."""
        return low if self.chance(0.2) else self.magnitude(low, high)

    def pick(self, options: Sequence[_T]) -> _T:
        return options[int(len(options) * self._next())]

    def shuffled(self, items: Sequence[_T]) -> list[_T]:
        return sorted(items, key=lambda _: self._next())

    def direction(self) -> complex:
        return cmath.exp(1j * self.between(-pi, pi))

    def point(self, low: complex, high: complex) -> complex:
        return complex(self.between(low.real, high.real), self.between(low.imag, high.imag))
