"""Seeded geometry trees. Sizes and places come from a coarse lattice, so that shapes often touch,
share edges and corners, or coincide. Each has a test of membership that owes nothing to rflow."""

import cmath
import math
import os
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import rflow as rf

SEEDS = range(*map(int, os.environ.get("RFLOW_SEEDS", "0:25").split(":")))


class Figure(NamedTuple):
    """`holds` takes complex points. `text` is Python that makes the shape, to repeat a failure."""

    shape: rf.Shape
    holds: Callable
    text: str

    def __or__(self, other):
        text = f"({self.text} | {other.text})"
        return Figure(self.shape | other.shape, lambda z: self.holds(z) | other.holds(z), text)

    def __and__(self, other):
        text = f"({self.text} & {other.text})"
        return Figure(self.shape & other.shape, lambda z: self.holds(z) & other.holds(z), text)

    def __sub__(self, other):
        text = f"({self.text} - {other.text})"
        return Figure(self.shape - other.shape, lambda z: self.holds(z) & ~other.holds(z), text)

    def __invert__(self):
        return Figure(~self.shape, lambda z: ~self.holds(z), f"(~{self.text})")

    def placed(self, factor, shift=0j):
        """The image under z -> factor z + shift."""
        angle, size = cmath.phase(factor), abs(factor)
        shape = self.shape.turn(angle).scale(size).move(shift.real, shift.imag)
        text = f"{self.text}.turn({angle}).scale({size}).move({shift.real}, {shift.imag})"
        return Figure(shape, lambda z: self.holds((z - shift) / factor), text)


def primitive(name, holds, *arguments):
    return Figure(getattr(rf, name)(*arguments), holds, f"{name}{arguments}")


def xy(z):
    return z.real, z.imag


def disc(center, radius):
    return primitive("Circle", lambda z: abs(z - center) < radius, xy(center), radius)


def box(low, high):
    def holds(z):
        return (
            (low.real < z.real) & (z.real < high.real) & (low.imag < z.imag) & (z.imag < high.imag)
        )

    return primitive("Rectangle", holds, *xy(low), *xy(high))


def strip(low, high):
    return primitive("Strip", lambda z: (low < z.imag) & (z.imag < high), low, high)


def half_plane(point, normal):
    return primitive("HalfPlane", lambda z: ((z - point) / normal).real > 0, xy(point), xy(normal))


def oval(center, half, exponent, angle):
    def holds(z):
        x, y = xy((z - center) * cmath.exp(-1j * angle))
        return np.maximum(abs(x / half.real), 1e-9) ** exponent + abs(y / half.imag) ** exponent < 1

    if exponent == 2:
        return primitive("Ellipse", holds, xy(center), xy(half), angle)
    return primitive("Superellipse", holds, xy(center), xy(half), exponent, angle)


def polygon(corners):
    def holds(z):
        sides = zip(corners, corners[1:] + corners[:1], strict=True)
        return abs(sum(np.angle((b - z) * np.conj(a - z)) for a, b in sides)) > math.pi

    return primitive("Polygon", holds, [xy(corner) for corner in corners])


def rounded_box(center, half, radius):
    """Two rectangles and four discs; a capsule or a disc if the radius is that large."""
    core = half - radius * (1 + 1j)
    corners = [center + way for way in (core, core.conjugate(), -core, -core.conjugate())]
    made = disc(corners[0], radius)
    for corner in corners[1:]:
        made |= disc(corner, radius)
    for arm in (core + radius, core + 1j * radius):
        if min(xy(arm)) > 1e-9:
            made |= box(center - arm, center + arm)
    return made


class Dice(random.Random):
    """Draws shapes in and about the box from 0 to 4 + 2j. A share `nudged` of them are shifted off
    the lattice by 1e-16 to 1e-2, or are that small."""

    def __init__(self, seed, nudged=0.0):
        super().__init__(seed)
        self.step, self.nudged = self.choice([0.1, 0.2, 0.25, 0.25]), nudged

    def length(self, low, high):
        return self.step * self.randint(math.ceil(low / self.step), math.floor(high / self.step))

    def direction(self):
        return self.choice([1, 1j, -1, -1j, 1 + 1j, 1 - 1j, cmath.rect(1, self.uniform(0, 7))])

    def leaf(self, center):
        half = complex(self.length(0.1, 0.6), self.length(0.1, 0.6))
        if self.random() < self.nudged:
            if self.random() < 0.2:
                half *= 10 ** self.uniform(-6, -1)
            else:
                center += self.direction() * 10 ** self.uniform(-16, -2)
        kind = self.randrange(10)
        if kind < 3:
            return disc(center, half.real)
        if kind < 6:
            return box(center - half, center + half)
        if kind == 6:
            return rounded_box(center, half, min(xy(half)) / self.choice([1, 2]))
        if kind == 7:
            return oval(center, half, self.choice([2, 2, 2, 3, 4]), cmath.phase(self.direction()))
        ring = [1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j]
        kept = [ring[i] for i in range(8) if i % 3 == 0 or self.random() < 0.4]
        way = self.choice([1, 1j, -1, -1j])
        return polygon(
            [center + way * complex(z.real * half.real, z.imag * half.imag) for z in kept]
        )

    def tree(self, center, leaves):
        if leaves == 1:
            return self.leaf(center + complex(self.length(-0.4, 0.4), self.length(-0.4, 0.4)))
        share = self.randint(1, leaves - 1)
        first, kind = self.tree(center, share), self.randrange(12)
        if kind == 0:
            return first & half_plane(center, self.direction())
        if kind == 1:
            way = self.choice([1j, -1, cmath.rect(1, math.pi / 3)])
            return first | first.placed(way, center - way * center)
        second = self.tree(center, leaves - share)
        return first & second if kind == 2 else first - second if kind < 5 else first | second

    def obstacles(self, most_leaves):
        """One to three trees, which may meet each other and the lines y = 0 and y = 2."""
        made = None
        for _ in range(self.randint(1, 3)):
            center = complex(self.length(1.4, 2.6), self.length(0.2, 1.8))
            tree = self.tree(center, self.randint(1, most_leaves))
            made = made | tree if made else tree
        return made

    def channel(self):
        """The region, and the rectangles that hold its left and right ends."""
        kind, joint = self.randrange(4), self.length(1, 3)
        if kind == 0:
            whole = box(0j, 4 + 2j)
            return whole, whole, whole
        first = box(0j, joint + self.choice([0, self.step]) + 2j)
        last = box(complex(joint, self.length(-0.5, 0.5) if kind == 1 else 0), 4 + 2j)
        region = first | last
        return region | self.leaf(complex(joint, 2)) if kind == 2 else region, first, last

    def placing(self):
        """A factor and a shift: any angle, a millionth to a million times the size, and far off."""
        factor = cmath.rect(10 ** self.uniform(-6, 6), self.uniform(0, 7))
        return factor, factor * self.direction() * self.choice([0, 1, 1000])
