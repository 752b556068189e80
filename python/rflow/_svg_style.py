"""An SVG file's style sheets and styles, turned into attributes.

svgelements ranks rules by their kind alone, and takes `inherit` or `!important` for a black paint.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TypeAlias
from xml.etree.ElementTree import Element

LENGTHS = {"x", "y", "width", "height", "r", "rx", "ry", "cx", "cy", "x1", "y1", "x2", "y2"}
SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}

# The properties that decide which region a file shows.
_PROPERTIES = {"fill", "fill-rule", "fill-opacity", "color", "opacity", "display", "visibility"}
_PROPERTIES |= {"stroke", "stroke-width", "stroke-opacity", "stroke-linecap", "stroke-linejoin"}
_PROPERTIES |= {"transform", "transform-origin", "clip-path", "mask"}
_FOR_SHAPES = _PROPERTIES | LENGTHS

# A tag, an id or a class, and a selector that names one element by them alone.
_NAME = r"[.#]?[\w-]+"
_COMPOUND = r"(?:\*|[\w-]+)?(?:[.#][\w-]+)*"

# Whether it is important, whether it is the element's own, its numbers of ids, classes and tags,
# and its place in the file. The greatest wins.
_Rank: TypeAlias = tuple[int, ...]
_Winners: TypeAlias = dict[str, tuple[_Rank, str]]


def _without_comments(text: str) -> str:
    return re.sub(r"/\*.*?(?:\*/|\Z)", "", text, flags=re.DOTALL)


def _declare(winners: _Winners, name: str, ranked: tuple[_Rank, str]) -> None:
    if name not in winners or ranked[0] >= winners[name][0]:
        winners[name] = ranked


def _declarations(text: str, rank: _Rank) -> _Winners:
    winners: _Winners = {}
    for declaration in text.split(";"):
        name, _, rest = declaration.partition(":")
        value, important, _ = rest.partition("!")
        if (name := name.strip().lower()) in _FOR_SHAPES and value.strip():
            _declare(winners, name, ((bool(important), *rank), value.strip()))
    return winners


def _rules(root: Element) -> Iterator[tuple[str, str]]:
    """Each selector and its declarations. An at-rule comes whole, as its heading and its body."""
    for sheet in root.iter("style"):
        text, depth, start, opened = _without_comments(sheet.text or ""), 0, 0, 0
        for brace in re.finditer("[{}]", text):
            if brace[0] == "{":
                opened, depth = opened if depth else brace.end(), depth + 1
            elif depth and not (depth := depth - 1):
                heading = text[start : opened - 1].rpartition(";")[2]
                for selector in heading.split(","):
                    yield selector.strip(), text[opened : brace.start()]
                start = brace.end()


class _Sheet:
    """Rules are filed under their last name, so that an element meets only those that may fit."""

    def __init__(self, root: Element) -> None:
        self.filed: dict[str, dict[frozenset[str], _Winners]] = {}
        self.unread: list[str] = []
        for place, (selector, text) in enumerate(_rules(root)):
            names = re.findall(_NAME, selector)
            ids, classes = selector.count("#"), selector.count(".")
            if re.fullmatch(_COMPOUND, selector):
                rank = False, ids, classes, len(names) - ids - classes, place
                rules = self.filed.setdefault(names[-1] if names else "*", {})
                for name, ranked in _declarations(text, rank).items():
                    _declare(rules.setdefault(frozenset(names), {}), name, ranked)
            elif _declarations(re.sub("[{}]", ";", text), ()) and ":hover" not in selector:
                self.unread.append(selector)

    def apply(self, element: Element) -> None:
        own = element.attrib
        names = {element.tag, f"#{own.get('id', '')}", "*"}
        names.update(f".{name}" for name in own.pop("class", "").split())
        winners = _declarations(_without_comments(own.pop("style", "")), (True,))
        for key in names:
            for needed, declared in self.filed.get(key, {}).items():
                for name, ranked in declared.items() if needed <= names else ():
                    _declare(winners, name, ranked)
        allowed = _FOR_SHAPES if element.tag in SHAPES else _PROPERTIES
        own.update((name, value) for name, (_, value) in winners.items() if name in allowed)
        for name in _PROPERTIES & own.keys():
            own[name] = own[name].strip()
            if own[name].lower() in ("inherit", "unset", ""):
                del own[name]


def resolve(root: Element) -> list[str]:
    """Gives every element its properties as attributes, and returns the selectors not followed."""
    sheet = _Sheet(root)
    for element in root.iter():
        sheet.apply(element)
    return sheet.unread
