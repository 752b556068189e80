"""The true values, as truth.json holds them: in the frame and units in which a problem is drawn."""

import json
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from .problem import Problem

FILE = Path(__file__).with_name("truth.json")


class Fact(NamedTuple):
    """`kind` is the name of a goal. A pair is a complex number. A pressure at two points is the
    first's less the second's, and a torque's point is its pivot."""

    kind: str
    piece: str = ""
    points: tuple[complex, ...] = ()
    value: complex = 0
    uncertainty: float = 0


class Truth(NamedTuple):
    fingerprint: str
    source: str
    facts: list[Fact]


def fingerprint(problem: Problem) -> str:
    """Changes with the problem, but not with the last digits of a sine."""
    numbers = re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", repr(problem))
    return f"{zlib.crc32(repr([round(float(n), 7) + 0.0 for n in numbers]).encode()):08x}"


def _row(fact: Fact) -> list[Any]:
    value = [float(f"{part:.14g}") for part in (fact.value.real, fact.value.imag)]
    points = [[z.real, z.imag] for z in fact.points]
    uncertainty = float(f"{fact.uncertainty:.1e}")
    return [fact.kind, fact.piece, points, value if value[1] else value[:1], uncertainty]


def _fact(row: list[Any]) -> Fact:
    kind, piece, points, value, uncertainty = row
    return Fact(kind, piece, tuple(complex(*z) for z in points), complex(*value), uncertainty)


def read() -> dict[str, Truth]:
    entries = json.loads(FILE.read_text()).items()
    return {
        name: Truth(mark, source, [*map(_fact, rows)]) for name, (mark, source, rows) in entries
    }


def write(truths: dict[str, Truth]) -> None:
    """A line for each problem. A reader never sees half a file."""
    lines = [
        f'"{name}":' + json.dumps([mark, source, [*map(_row, facts)]], separators=(",", ":"))
        for name, (mark, source, facts) in sorted(truths.items())
    ]
    draft = FILE.with_suffix(".draft")
    draft.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    draft.replace(FILE)
