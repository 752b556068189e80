"""A named part of a boundary, with the recipe from which a pickle makes it again."""

from __future__ import annotations

import os
import reprlib
import weakref
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _storage
from ._library import Pointer

_P = TypeVar("_P", bound="Piece")
_OPERATORS = {"Shape.__or__": "|", "Shape.__and__": "&", "Shape.__sub__": "-"}

# A piece names a boundary by identity. So that it still does when a solution comes back from
# another process, unpickling gives the living object that has the same token, if there is one.
_living: weakref.WeakValueDictionary[bytes, Piece] = weakref.WeakValueDictionary()


class _Recipe(NamedTuple):
    """`rflow.<maker>(*operands, *arguments)` makes the piece again."""

    maker: str
    operands: tuple[Piece, ...]
    arguments: tuple[Any, ...]


class Piece:
    """Names a part of a boundary: a whole shape's, or one edge such as `box.left`."""

    _pointer: Pointer

    def _adopt(
        self: _P, pointer: Pointer, maker: str, operands: tuple[Piece, ...], *arguments: Any
    ) -> _P:
        self._pointer = pointer
        self._recipe = _Recipe(maker, operands, arguments)
        self._token = os.urandom(16)
        _living[self._token] = self
        return self

    def _ancestry(self) -> Iterator[Piece]:
        """Each operand before its uses. Trees can be deeper than Python may recurse."""
        seen: set[Piece] = set()
        stack: list[tuple[Piece, bool]] = [(self, False)]
        while stack:
            piece, expanded = stack.pop()
            if expanded:
                yield piece
            elif piece not in seen:
                seen.add(piece)
                stack.append((piece, True))
                stack.extend((operand, False) for operand in reversed(piece._recipe.operands))

    def __reduce__(self) -> tuple[Any, ...]:
        steps = []
        for piece in self._ancestry():
            maker, operands, arguments = piece._recipe
            steps.append((piece._token, maker, [shape._token for shape in operands], arguments))
        return _storage.stored("Piece._from_steps", steps)

    @staticmethod
    def _from_steps(steps: list[tuple[bytes, str, list[bytes], tuple[Any, ...]]]) -> Piece:
        made: dict[bytes, Piece] = {}
        for token, maker, operands, arguments in steps:
            piece = _living.get(token)
            if piece is None:
                piece = _storage.construct(maker, *(made[key] for key in operands), *arguments)
                piece._token = token
            made[token] = _living.setdefault(token, piece)
        return made[steps[-1][0]]

    def _describe(self, depth: int) -> str:
        maker, operands, arguments = self._recipe
        if maker in ("Shape._drawn", "Shape._pictured"):
            return str(arguments[0])
        listed = [
            f"<{len(value)} points>" if isinstance(value, np.ndarray) else reprlib.repr(value)
            for value in arguments
        ]
        if not operands:
            return f"{maker}({', '.join(listed)})"
        if depth == 0:
            return "..."
        first, *others = (operand._describe(depth - 1) for operand in operands)
        if maker in _OPERATORS:
            return f"({first} {_OPERATORS[maker]} {others[0]})"
        if maker == "Shape.__invert__":
            return f"(~{first})"
        if maker == "Shape._filleted":
            return f"{first}.fillet({listed[0]})"
        return f"{first}.{maker.removeprefix('Shape.')}({', '.join(others + listed)})"

    def __repr__(self) -> str:
        text = self._describe(depth=4)
        bracketed = self._recipe.maker in (*_OPERATORS, "Shape.__invert__")
        return text[1:-1] if bracketed else text
