"""The library's drawing, with a record of its moves from which a pickle draws it again."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from ._arrays import Array
from ._errors import UnsupportedError
from ._library import Pointer, call, context

# The end of the name of an `rf_drawing_` function, and its arguments.
Move: TypeAlias = tuple[Any, ...]

_MOVES = {"begin", "close", "widen", "sweep"} | {
    f"{name}_to" for name in ("move", "line", "lines", "arc", "ellipse", "curve")
}

# As a gap, it joins only the points that rounding parts.
EXACT = 1e-300


class Pen:
    def __init__(self, moves: Iterable[Move] = ()) -> None:
        self.pointer: Pointer = call("rf_drawing_create", context)
        self.moves: list[Move] = []
        for move in moves:
            self.do(*move)

    def do(self, name: str, *arguments: Any) -> None:
        if name not in _MOVES:
            raise UnsupportedError(f"this rflow cannot draw a {name!r}; upgrade it")
        call(f"rf_drawing_{name}", self.pointer, *arguments)
        self.moves.append((name, *arguments))

    def polyline(self, rows: Array) -> None:
        """Starts a stroke through the points whose x and y are the two rows."""
        self.do("move_to", float(rows[0, 0]), float(rows[1, 0]))
        self.do("lines_to", rows.shape[1] - 1, rows[0, 1:], rows[1, 1:])

    def finish(self, gap: float | None) -> Pointer:
        """The shape of the whole drawing, or without a gap, the inside of its only stroke."""
        pointer: Pointer = (
            call("rf_geometry_contour", self.pointer, long=True)
            if gap is None
            else call("rf_geometry_from_drawing", self.pointer, gap, long=True)
        )
        return pointer
