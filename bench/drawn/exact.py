"""Closed-form flows with a viscosity of 1.

A velocity is u + iv, and a strain is (u_x - v_y) + i (u_y + v_x). The traction on a surface of
normal n is then strain conj(n) - p n.
"""

from dataclasses import dataclass
from math import hypot, pi
from typing import Any, NamedTuple

import numpy as np


class Fields(NamedTuple):
    velocity: Any
    pressure: Any
    strain: Any


@dataclass(frozen=True)
class Pole:
    """With z measured from `at`, the Goursat functions f = a log z + b / z and
    g' = -conj(a) log z + i c / z, where u - iv = conj(z) f' - conj(f) + g' and p = 4 Re f'."""

    at: complex
    a: complex
    b: complex
    c: float

    def fields(self, points: Any) -> Fields:
        z, a, b, c = points - self.at, self.a, self.b, self.c
        df, ddf = a / z - b / z**2, -a / z**2 + 2 * b / z**3
        mirrored = np.conj(z) * df - np.conj(2 * a * np.log(np.abs(z)) + b / z) + 1j * c / z
        slope = np.conj(z) * ddf - np.conj(a) / z - 1j * c / z**2
        return Fields(np.conj(mirrored), 4 * df.real, 2 * np.conj(slope))


@dataclass(frozen=True)
class Goursat:
    """Stokes flow from poles outside the fluid."""

    poles: tuple[Pole, ...]

    def fields(self, points: Any) -> Fields:
        return Fields(*map(sum, zip(*(pole.fields(points) for pole in self.poles), strict=True)))


@dataclass(frozen=True)
class Kovasznay:
    """Navier-Stokes flow behind a grid through `origin`, at a density of reynolds / spacing."""

    origin: complex
    spacing: float
    reynolds: float

    def fields(self, points: Any) -> Fields:
        z, wave = (points - self.origin) / self.spacing, 2 * pi
        rate = self.reynolds / 2 - hypot(self.reynolds / 2, wave)
        decay = np.exp(rate * z.real)
        even, odd = decay * np.cos(wave * z.imag), decay * np.sin(wave * z.imag)
        velocity = 1 - even + 1j * rate / wave * odd
        strain = -2 * rate * even + 1j * (wave + rate**2 / wave) * odd
        return Fields(velocity, -self.reynolds / self.spacing * decay**2 / 2, strain / self.spacing)


ExactFlow = Goursat | Kovasznay
