"""The figures of a GDSII file's top cell, through gdstk."""

from __future__ import annotations

import cmath
import functools
import os
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import gdstk
import numpy as np

from . import _gds_records
from ._errors import ArgumentError, ArgumentTypeError, FileError
from ._figures import Affine, Band, Block, Blocks, Figure, Layout, Lines, Stroke, missing_layer

# In grid steps. Rounding puts a vertex up to 0.71 of one from the edge that it was meant to be on.
_GAP = 0.75

_CAPS = {"flush": "flat", "round": "round", "extended": "square"}


def _open(data: bytes) -> Any:
    """gdstk reads only from a path, and the user's may have been a pipe."""
    _gds_records.require_whole(data)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with open(path := os.path.join(folder, "layout.gds"), "wb") as copy:
            copy.write(data)
        return gdstk.read_gds(path)


def _layer(given: Any) -> tuple[int, ...]:
    """A number, a pair of a layer and a datatype, or text such as "4/0"."""
    parts = given.split("/") if isinstance(given, str) else np.ravel(given).tolist()
    if len(parts) not in (1, 2) or not all(str(part).strip().isdecimal() for part in parts):
        return (-1,)
    return tuple(map(int, parts))


def _complex(points: Any) -> Any:
    return points[:, 0] + 1j * points[:, 1]


def _copies(reference: Any) -> Iterator[Affine]:
    x = cmath.rect(reference.magnification, reference.rotation)
    repetition, origin = reference.repetition, complex(*reference.origin)
    for offset in _complex(repetition.get_offsets()).tolist() if repetition.size else [0]:
        yield Affine(x, x * (-1j if reference.x_reflection else 1j), origin + offset)


def _band(path: Any) -> Figure | None:
    points, width, ends = _complex(path.spine()), float(path.widths()[0, 0]), path.ends[0]
    points = points[np.append(True, np.diff(points) != 0)]
    if points.size < 2 or width == 0:
        return None
    if not isinstance(ends, str):
        steps = points[[0, -1]] - points[[1, -2]]
        points[[0, -1]] += steps / abs(steps) * ends
    return Figure([Stroke([Lines(points)])], band=Band(abs(width), _CAPS.get(ends, "flat")))


class _Reader:
    def __init__(self, layers: Sequence[Any] | None) -> None:
        self.wanted = layers and set(map(_layer, layers))
        self.blocks = Blocks()
        self.layers: set[tuple[int, int]] = set()
        self.degenerate = 0

    def takes(self, layer: tuple[int, int]) -> bool:
        self.layers.add(layer)
        return not self.wanted or layer in self.wanted or layer[:1] in self.wanted

    def block(self, cell: Any) -> Block:
        if isinstance(cell, str):
            raise FileError(f"the cell {cell!r} is used in it, but not defined")
        return self.blocks.get(cell.name, f"the cell {cell.name!r}", lambda b: self.fill(b, cell))

    def fill(self, block: Block, cell: Any) -> None:
        for polygon in cell.polygons:
            if self.takes((polygon.layer, polygon.datatype)) and polygon.size:
                block.add(Figure([Stroke([Lines(_complex(polygon.points))], True)], "nonzero"))
        for path in cell.paths:
            figure = _band(path) if path.size else None
            layer = path.layers[0], path.datatypes[0]
            if figure and self.takes(layer):
                block.add(figure)
            elif not figure and (not self.wanted or self.wanted & {layer, layer[:1]}):
                self.degenerate += 1
        for reference in cell.references:
            count = max(reference.repetition.size, 1)
            block.use(self.block(reference.cell), count, functools.partial(_copies, reference))


def _top_cell(library: Any, name: str | None) -> Any:
    cells = {cell.name: cell for cell in library.cells}
    if name in cells:
        return cells[name]
    # KLayout keeps its own notes in a cell that refers to the others.
    cells.pop("$$$CONTEXT_INFO$$$", None)
    used = {reference.cell_name for cell in cells.values() for reference in cell.references}
    tops = [
        cell
        for key, cell in cells.items()
        if key not in used and (cell.polygons or cell.paths or cell.references)
    ]
    if name is None and len(tops) > 1:
        listed = ", ".join(sorted(repr(cell.name) for cell in tops))
        raise ArgumentError(f"it has the top cells {listed}; choose one with cell=")
    if name is not None:
        raise ArgumentError(f"it has no cell {name!r}; its cells are {', '.join(map(repr, cells))}")
    if not cells:
        raise FileError("it has no cells")
    return (tops or list(cells.values()))[0]


def load(data: bytes, layers: Sequence[Any] | None, cell: str | None) -> Layout:
    if not isinstance(cell, str | None):
        raise ArgumentTypeError(f"cell is {cell!r}; it must be a name")
    library, reader = _open(data), _Reader(layers)
    top = reader.block(_top_cell(library, cell))
    for layer in layers or ():
        if not any(_layer(layer) in (own, own[:1]) for own in reader.layers):
            raise missing_layer(layer, reader.layers)
    notes = []
    if not layers and len(reader.layers) > 1:
        listed = ", ".join(map(str, sorted(reader.layers)))
        notes.append(f"the layers {listed} were united; choose with layer=")
    if reader.degenerate:
        notes.append(f"paths of no length or no width were left out, {reader.degenerate} in all")
    return Layout(top, notes, _GAP * library.precision / library.unit)
