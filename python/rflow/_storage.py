"""The pickle format: a version, the public name of a constructor, and its arguments.

Stored pickles name this module and `restore`, so neither may be renamed.
"""

from __future__ import annotations

import operator
import types
from typing import Any

from ._errors import UnsupportedError

FORMAT = 1

# What a stored name may start with. The package enters its public names when it is imported.
constructors = types.SimpleNamespace()

# Names that releases up to 0.2.0 stored, and that have since come to make something else.
_FORMER = {"Outline": "Outline._restore_former"}


def construct(name: str, *arguments: Any) -> Any:
    return operator.attrgetter(_FORMER.get(name, name))(constructors)(*arguments)


def restore(version: int, name: str, *arguments: Any) -> Any:
    if version > FORMAT:
        raise UnsupportedError(
            f"this was stored in format {version}, and this rflow reads up to {FORMAT}; upgrade it"
        )
    return construct(name, *arguments)


def stored(name: str, *arguments: Any) -> tuple[Any, ...]:
    """What `__reduce__` returns for an object that `rflow.<name>(*arguments)` makes again."""
    return restore, (FORMAT, name, *arguments)


class Recipe:
    """A call to be stored, which holds none of the memory of its result. It unpickles as that."""

    def __init__(self, name: str, *arguments: Any) -> None:
        self.name, self.arguments = name, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return stored(self.name, *self.arguments)
