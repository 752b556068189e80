"""How the cost of a drawing grows with its size, and the time to read the layouts that are named.

Usage: python bench/drawings.py [LAYOUT...]
"""

import functools
import math
import operator
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import rflow as rf
from outline_cost import milliseconds

FAR = 1e6


def places(count: int) -> list[tuple[float, float]]:
    side = math.isqrt(count)
    return [(FAR + i, j) for i in range(side) for j in range(side)]


def tiles(count: int) -> rf.Shape:
    return functools.reduce(
        operator.or_, (rf.Rectangle(x, y, x + 1, y + 1) for x, y in places(count))
    )


def discs(count: int) -> rf.Shape:
    return functools.reduce(operator.or_, (rf.Circle(place, 0.6) for place in places(count)))


def loose_lines(count: int) -> rf.Shape:
    rng = np.random.default_rng(0)
    angles = 2 * np.pi / count * (rng.permutation(count)[:, None] + [0, 1])
    return rf.Shape.from_segments(np.stack([np.cos(angles), np.sin(angles)], axis=-1))


def serpentine(count: int) -> rf.Shape:
    return rf.Channel([((k + 1) // 2 % 2 * 10, k // 2) for k in range(count)], 0.4, 0.5)


def image(count: int) -> rf.Shape:
    wave = np.sin(np.arange(10 * math.isqrt(count)) / 3)
    return rf.Shape.from_image(np.add.outer(wave, wave) > 0.7)


CASES: dict[str, Callable[[int], rf.Shape]] = {
    "abutting rectangles": tiles,
    "overlapping discs": discs,
    "loose lines": loose_lines,
    "points of a serpentine": serpentine,
    "hundreds of pixels": image,
}


def cost(make: Callable[..., rf.Shape], argument: object) -> float:
    return milliseconds(lambda: make(argument).area)


def main() -> None:
    warnings.simplefilter("ignore", rf.GeometryWarning)
    for name, make in CASES.items():
        few, many = cost(make, 1024), cost(make, 10_000)
        print(f"10,000 {name}: {many:.0f} ms, {many / few * 1.024:.1f} times 1,000's")
    for path in map(Path, sys.argv[1:]):
        try:
            area = rf.read_layout(path).area
            print(f"{path.name}: {cost(rf.read_layout, path):.0f} ms, area {area:.9g}")
        except rf.Error as error:
            print(error)


if __name__ == "__main__":
    main()
