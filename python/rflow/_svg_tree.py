"""An SVG file's XML, checked against the limits and put in the form that svgelements reads well."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import svgelements

from . import _svg_style
from ._errors import FileError
from ._figures import Block, Blocks, missing_layer
from ._svg_style import LENGTHS, SHAPES

# Children inherit attributes, so this one marks all that is on the chosen layers.
CHOSEN = "data-rflow-chosen"

_KEPT = SHAPES | {"svg", "g", "a", "switch", "use", "defs", "symbol"}
_LINK = "{http://www.w3.org/1999/xlink}href"
_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"

_ZERO_BY_DEFAULT = {
    "rect": ("x", "y", "width", "height"),
    "circle": ("cx", "cy", "r"),
    "ellipse": ("cx", "cy"),
}
_SIZES = {"width", "height", "r", "rx", "ry"}

# A smooth curve mirrors the control point before it only after a curve of its own degree.
# svgelements does so after either, so a line of no length is put between them.
_BEFORE_OTHER_DEGREE = r"[QqTt][-+.,\deE\s]*(?=[Ss])|[CcSs][-+.,\deE\s]*(?=[Tt])"

# A child of a <switch> with one of these is meant for some programs or readers only.
_CONDITIONS = {"requiredExtensions", "systemLanguage"}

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
        elif name in LENGTHS and element.tag in SHAPES:
            rest = re.sub(rf"^\s*{_NUMBER}(px|pt|pc|mm|cm|in|%)?\s*$", "", value)
        if rest:
            raise FileError(f"{what} holds {rest[:20]!r}, which is no number")
        if name in _SIZES and element.tag in SHAPES and svgelements.Length(value).amount < 0:
            raise FileError(f"{what} is {value}; it may not be negative")
        if name == "points" and len(re.findall(_NUMBER, value)) % 2:
            raise FileError(f"{what} are incomplete: the last has no y")


def _prune(root: Element) -> None:
    """Leaves what can draw a shape. A symbol draws only when it is used."""
    symbols = Element("defs")
    symbols.extend(root.iter("symbol"))
    for element in list(root.iter()):
        element[:] = [child for child in element if child.tag in _KEPT - {"symbol"}]
        if element.tag == "switch":
            element[:] = [child for child in element if not _CONDITIONS & child.attrib.keys()][:1]
        if svgelements.Length(element.get("opacity", "1")).amount == 0:
            element.set("display", "none")
    root.insert(0, symbols)


def _complete(shape: Element) -> None:
    """For what is missing, svgelements would take the page's size, a group's attribute or 1."""
    own = shape.attrib
    for name in ("rx", "ry"):
        if own.get(name) == "auto":
            del own[name]
    if shape.tag == "ellipse":
        own.setdefault("ry", own.setdefault("rx", own.get("ry", "0")))
    for name in _ZERO_BY_DEFAULT.get(shape.tag, ()):
        own.setdefault(name, "0")
    if shape.tag == "path":
        own["d"] = re.sub(_BEFORE_OTHER_DEGREE, r"\g<0>h0", own.get("d", ""))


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
        block.grow(max(numbers // 7, 4 if element.tag in SHAPES else 1))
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
    """The mark goes round a layer and not on it, since a copy of it may lie on another layer."""
    parents = {child: parent for parent in root.iter() for child in parent}
    marked: set[Element] = set()
    for layer in layers:
        chosen = [e for e in root.iter() if str(layer) in (e.get("id"), e.get(_LABEL))]
        if not chosen:
            names = {group.get(_LABEL) or group.get("id") for group in _groups(root)}
            raise missing_layer(layer, filter(None, names))
        marked.update(chosen)
    for parent in {parents[element] for element in marked - {root}}:
        for place, child in enumerate(parent):
            if child in marked:
                parent[place] = Element("g", {CHOSEN: "yes"})
                parent[place].append(child)
    if root in marked:
        root.set(CHOSEN, "yes")
    while marked:
        for element in marked:
            element.set("display", "inline")
        marked = {parents[element] for element in marked - {root}}


def prepare(data: bytes, layers: Sequence[Any] | None) -> tuple[bytes, list[str]]:
    """The plain file, and the selectors of its style sheets that were not followed."""
    root = _parse(data)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    unread = _svg_style.resolve(root)
    everything = {element.get("id") for element in root.iter()}
    _prune(root)
    named = {element.attrib["id"]: element for element in root.iter() if "id" in element.attrib}
    for use in root.iter("use"):
        if _target(use) not in everything:
            raise FileError(f"the element {_target(use)!r} is used in it, but not defined")
        use.tag = "use" if _target(use) in named else "g"  # a copy of text, or of a picture
    for element in root.iter():
        _complete(element)
    _require_small(root, named)
    if layers:
        _choose(root, layers)
    _flatten_viewports(root, named)
    return bytes(ElementTree.tostring(root)), unread
