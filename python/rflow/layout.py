"""Shapes from the files of drawing programs."""

from __future__ import annotations

import codecs
import math
import os
import re
from collections.abc import Sequence
from numbers import Integral
from typing import Any, TypeAlias

from . import _figures
from ._errors import (
    ArgumentError,
    Error,
    FileError,
    GeometryError,
    LimitError,
    require_file,
)
from ._pen import EXACT, Pen
from ._types import number
from .geometry import Shape

Layer: TypeAlias = str | int | tuple[int, int]

MOST_BYTES = 64_000_000

# A format shows within so many bytes, after any comments.
_HEAD = 65536

_EXPORT = "export it as DXF, SVG or GDSII"
_OTHER_FORMATS = {
    rb"AC10\d\d": f"a DWG file; {_EXPORT}",
    rb"%SEMI-OASIS": f"an OASIS file; {_EXPORT}",
    rb"%PDF|%!PS": f"a PDF or PostScript file; {_EXPORT}",
    rb"ISO-10303|solid\b": f"a STEP or STL model; take a section of it, and {_EXPORT}",
    rb"PK\x03\x04|\x1f\x8b": "compressed; unpack it first",
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8": "an image; see Shape.from_image",
    rb"\s*\Z": "empty",
}


def _contents(path: str | os.PathLike[str]) -> bytes:
    """Text with a byte-order mark comes as UTF-8 without one."""
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read it: {error.strerror}") from error
    if len(data) > MOST_BYTES:
        raise LimitError(f"it has over {MOST_BYTES:,} bytes, which is the limit; save a part of it")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _format(head: bytes) -> str:
    if head.startswith(b"\0\x06\0\x02"):
        return "GDSII"
    for pattern, what in _OTHER_FORMATS.items():
        if re.match(pattern, head):
            raise FileError(f"it is {what}")
    if head.lstrip().startswith(b"<") and re.search(rb"<(\w+:)?svg\b", head):
        return "SVG"
    if head.startswith(b"AutoCAD Binary DXF") or re.search(rb"0[ \t]*[\r\n]+SECTION\s", head):
        return "DXF"
    raise FileError("it is not a DXF, SVG or GDSII file; for a table of points, see Outline.read")


def _load(
    data: bytes, layers: Sequence[Any] | None, cell: str | None, strokes: str | None
) -> _figures.Layout:
    kind = _format(data[:_HEAD])
    for name, value, owner in (("cell", cell, "GDSII"), ("strokes", strokes, "SVG")):
        if value is not None and kind != owner:
            raise ArgumentError(f"it is a {kind} file, and {name}= is for {owner}")
    try:
        if kind == "GDSII":
            from . import _gds

            return _gds.load(data, layers, cell)
        if kind == "SVG":
            from . import _svg

            return _svg.load(data, layers, strokes)
        from . import _dxf

        return _dxf.load(data, layers)
    except ImportError as error:
        raise ImportError(
            f"{kind} files need {error.name}; run `pip install 'rflow[layout]'`"
        ) from error
    except (Error, MemoryError):
        raise
    except Exception as error:  # the parsers raise all kinds on damaged files
        raise FileError(f"it is a damaged {kind} file ({error!r})") from error


def _shape(label: str, layout: _figures.Layout, scale: float, gap: float | None) -> Shape:
    pen = Pen()
    try:
        _figures.draw(pen, layout.top, _figures.Affine(scale, scale * 1j))
    except ArgumentError as error:
        raise FileError(f"it holds a number that cannot be drawn: {error}") from error
    try:
        return Shape._from_pen(label, pen, layout.gap * scale if gap is None else gap or EXACT)
    except GeometryError as error:
        unclosed = "not closed" in str(error) or "branch" in str(error)
        error.args = ("; ".join([f"{error}{layout.advice * unclosed}", *layout.notes]),)
        raise


def _listed(layer: Any) -> list[Any] | None:
    pair = isinstance(layer, tuple) and [isinstance(n, Integral) for n in layer] == [True, True]
    if pair or not isinstance(layer, list | set | tuple):
        return None if layer is None else [layer]
    if not layer:
        raise ArgumentError("layer is an empty list; name a layer, or pass None for all")
    return list(layer)


def read_layout(
    path: str | os.PathLike[str],
    layer: Layer | list[Layer] | None = None,
    scale: float = 1,
    *,
    gap: float | None = None,
    cell: str | None = None,
    strokes: str | None = None,
) -> Shape:
    """The region that a DXF, SVG or GDSII file shows, in its own coordinates times `scale`.

    Loose walls are chained, a loop inside another is a hole, and shapes that abut or overlap are
    united. Arcs stay arcs. An SVG file's y changes sign, so that the picture stays upright.

    `layer` is a name, a GDSII number or (layer, datatype), or a list; by default, all that is
    visible is read. Points within `gap`, after scaling, are one. `cell` chooses a GDSII cell.
    `strokes` says what an SVG file's unfilled lines are: "walls", "channels" of their own width, or
    to "ignore"; by default they are walls, unless there are filled shapes.
    """
    require_file(path)
    scale = number("scale", scale)
    if not 0 < scale < math.inf:
        raise ArgumentError(f"scale is {scale}; it must be positive and finite")
    if gap is not None and not 0 <= number("gap", gap) < math.inf:
        raise ArgumentError(f"gap is {gap}; it must be finite, and positive or 0")
    if strokes not in (None, "walls", "channels", "ignore"):
        raise ArgumentError(f"strokes is {strokes!r}; choose from 'walls', 'channels', 'ignore'")
    layers = _listed(layer)
    name = os.fsdecode(path)
    try:
        layout = _load(_contents(path), layers, cell, strokes)
        shape = _shape(f"read_layout({os.path.basename(name)!r})", layout, scale, gap)
    except Error as error:
        error.args = (f"{name}: {error}",)
        raise
    return shape._warn(*(f"{name}: {note}" for note in layout.notes))
