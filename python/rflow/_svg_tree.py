"""An SVG file's XML, checked against the limits and put in the form that svgelements reads well."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import svgelements

from ._errors import FileError
from ._figures import Block, Blocks, missing_layer

# Children inherit attributes, so this one marks all that is on the chosen layers.
CHOSEN = "data-rflow-chosen"

_SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_KEPT = _SHAPES | {"svg", "g", "a", "switch", "use", "defs", "symbol"}
_LINK = "{http://www.w3.org/1999/xlink}href"
_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"

_LENGTHS = {"x", "y", "width", "height", "r", "rx", "ry", "cx", "cy", "x1", "y1", "x2", "y2"}

# What an attribute may hold beside numbers.
_WORDS = {
    "d": "[MmLlHhVvCcSsQqTtAaZz]",
    "points": ",",
    "transform": r"matrix|(?:translate|scale|skew)[XY]?|rotate|none|deg|px|[()]",
}


def _parse(data: bytes) -> Element:
    """The declared encoding is often not the one that an editor saved in."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    try:
        return ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise FileError(f"it is a damaged or incomplete SVG file ({error})") from error


def _require_numbers(element: Element) -> None:
    """svgelements would read up to a fault in silence."""
    for name, value in element.attrib.items():
        rest, what = "", f"the {name} of a <{element.tag}>"
        if name in _WORDS:
            rest = re.sub(rf"{_NUMBER}|{_WORDS[name]}|[\s,]", "", value)
        elif name in _LENGTHS and element.tag in _SHAPES:
            rest = re.sub(rf"^\s*{_NUMBER}(px|pt|pc|mm|cm|in|%)?\s*$", "", value)
        if rest:
            raise FileError(f"{what} holds {rest[:20]!r}, which is no number")
        if name == "points" and len(re.findall(_NUMBER, value)) % 2:
            raise FileError(f"{what} are incomplete: the last has no y")


def _prune(root: Element) -> None:
    """Leaves what can draw a shape, after the style sheets. A symbol draws only when it is used."""
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    first = [*root.iter("style"), Element("defs")]
    first[-1].extend(root.iter("symbol"))
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag in _KEPT - {"symbol"}]
    root[:0] = first


def _length(element: Element, name: str, whole: float, default: str) -> float:
    return float(svgelements.Length(element.get(name, default)).value(96, whole))


def _viewport(inner: Element, placed: Element, page: Any) -> str:
    """The transform into the box of an inner <svg>, or of the <use> of a symbol."""
    sizes = [
        _length(placed, name, whole, inner.get(name, "100%"))
        for name, whole in (("width", page.width), ("height", page.height))
    ]
    x, y = _length(placed, "x", page.width, "0"), _length(placed, "y", page.height, "0")
    shift = f"translate({x} {y})"
    if not inner.get("viewBox"):
        return shift
    box = svgelements.Viewbox(inner.get("viewBox"))
    fit = svgelements.Viewbox.viewbox_transform(
        0, 0, *sizes, box.x, box.y, box.width, box.height, inner.get("preserveAspectRatio")
    )
    return f"{shift} {fit}"


def _flatten_viewports(root: Element, named: dict[str, Element]) -> None:
    """So that lengths are in the units of the file's own coordinates."""
    size = (_length(root, name, 1000, "100%") for name in ("width", "height"))
    page = svgelements.Viewbox(root.attrib.pop("viewBox", None) or "0 0 {} {}".format(*size))
    moves = {}
    for element in list(root.iter())[1:]:
        if element.tag == "svg":
            moves[element] = _viewport(element, element, page)
        elif element.tag == "use":
            target = named[_target(element)]
            moves[element] = _viewport(
                target if target.tag == "symbol" else Element(""), element, page
            )
    for element in root.iter():
        if element in moves:
            element.set("transform", f"{element.get('transform', '')} {moves[element]}")
        if element.tag in ("svg", "symbol", "use"):
            for name in ("x", "y", "width", "height", "viewBox"):
                element.attrib.pop(name, None)
            element.tag = "g" if element.tag != "use" and element is not root else element.tag
    root.attrib |= {"width": str(page.width), "height": str(page.height)}


def _target(use: Element) -> str:
    return (use.get("href") or use.get(_LINK) or "").removeprefix("#")


def _require_small(root: Element, named: dict[str, Element]) -> None:
    blocks = Blocks()

    def fill(block: Block, element: Element) -> None:
        _require_numbers(element)
        numbers = len(re.findall(_NUMBER, element.get("d", "") + element.get("points", "")))
        # No segment takes over seven numbers, and svgelements copies even an empty group.
        block.grow(max(numbers // 7, 4 if element.tag in _SHAPES else 1))
        for child in [named[_target(element)]] if element.tag == "use" else element:
            block.use(get(child), 1, list)

    def get(element: Element) -> Block:
        name = f"the element {element.get('id')!r}"
        return blocks.get(element, name, lambda block: fill(block, element))

    get(root)


def _groups(element: Element) -> Iterator[Element]:
    for child in element:
        if child.tag in ("g", "a"):
            yield child
            yield from _groups(child)


def _choose(root: Element, layers: Sequence[Any]) -> None:
    for layer in layers:
        chosen = [e for e in root.iter() if str(layer) in (e.get("id"), e.get(_LABEL))]
        if not chosen:
            names = {group.get(_LABEL) or group.get("id") for group in _groups(root)}
            raise missing_layer(layer, filter(None, names))
        for element in chosen:
            element.set(CHOSEN, "yes")
            element.set("style", f"{element.get('style', '')};display:inline")


def prepare(data: bytes, layers: Sequence[Any] | None) -> bytes:
    root = _parse(data)
    everything = {element.get("id") for element in root.iter()}
    _prune(root)
    named = {element.attrib["id"]: element for element in root.iter() if "id" in element.attrib}
    for use in root.iter("use"):
        if _target(use) not in everything:
            raise FileError(f"the element {_target(use)!r} is used in it, but not defined")
        use.tag = "use" if _target(use) in named else "g"  # a copy of text, or of a picture
    _require_small(root, named)
    _choose(root, layers or ())
    _flatten_viewports(root, named)
    return bytes(ElementTree.tostring(root))
