"""The figures of a DXF file's model space, through ezdxf."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info, read
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader

from . import _dxf_entities
from ._errors import ArgumentTypeError, FileError
from ._figures import Affine, Block, Blocks, Layout, missing_layer

BINARY = b"AutoCAD Binary DXF"

_ANNOTATIONS = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE", "TOLERANCE"}
_ANNOTATIONS |= {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"}
_ANNOTATIONS |= {"LEADER", "MLEADER", "MULTILEADER", "POINT", "RAY", "XLINE"}
_ANNOTATIONS |= {"VIEWPORT", "IMAGE", "WIPEOUT", "OLE2FRAME"}


def _open(data: bytes) -> Drawing:
    if data.startswith(BINARY):
        return Drawing.load(binary_tags_loader(data))
    try:
        text = data.decode()
    except UnicodeDecodeError:
        declared = dxf_stream_info(io.StringIO(data.decode("latin-1"), None)).encoding
        text = data.decode("cp1252" if declared == "utf-8" else declared, "replace")
    lines = io.StringIO(text.strip(), None)
    return read(io.StringIO("".join(f"{line.rstrip()}\n" for line in lines)))


def _copies(insert: Any) -> Iterator[Affine]:
    for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
        x, y, _, origin = (complex(*row[:2]) for row in copy.matrix44().rows())
        yield Affine(x, y, origin)


class _Reader:
    def __init__(self, document: Drawing, layers: Sequence[str] | None) -> None:
        self.document = document
        self.wanted = layers and {layer.casefold() for layer in layers}
        self.hidden = {"defpoints"} | {
            decode_dxf_unicode(layer.dxf.name).casefold()
            for layer in document.layers
            if layer.is_off() or layer.is_frozen()
        }
        self.blocks = Blocks()
        self.layers: set[str] = set()
        self.unknown: Counter[str] = Counter()

    def takes(self, layer: str) -> bool:
        name = layer.casefold()
        return name in self.wanted if self.wanted else name not in self.hidden

    def fill(self, block: Block, entities: Any, inherited: str) -> None:
        """What lies on layer 0 in a block takes the layer of the block's copy."""
        for entity in entities:
            kind = entity.dxftype()
            if kind in _ANNOTATIONS:
                continue
            known = entity.dxf.is_supported("layer")
            layer = decode_dxf_unicode(entity.dxf.layer) if known else "0"
            layer = inherited if layer == "0" else layer
            if known and entity.dxf.invisible:
                continue
            if kind == "INSERT":
                self.insert(block, entity, layer)
                continue
            self.layers.add(layer)
            if not self.takes(layer):
                continue
            figures = _dxf_entities.figures(entity)
            self.unknown[kind] += figures is None
            for figure in figures or ():
                block.add(figure)

    def insert(self, block: Block, entity: Any, layer: str) -> None:
        name = entity.dxf.name
        definition = self.document.blocks.get(name)
        if definition is None or definition.block is None or definition.block.is_xref:
            raise FileError(f"the block {name!r} is not in it; bind its references, and save it")
        frozen = layer in self.document.layers and self.document.layers.get(layer).is_frozen()
        if frozen and not self.wanted:
            return
        inner = self.blocks.get(
            (name.casefold(), layer),
            f"the block {name!r}",
            lambda made: self.fill(made, definition, layer),
        )
        block.use(inner, entity.mcount, lambda: _copies(entity))


def load(data: bytes, layers: Sequence[Any] | None) -> Layout:
    if layers and not all(isinstance(layer, str | int) for layer in layers):
        raise ArgumentTypeError(f"layer is {layers!r}; a DXF file's layers have names")
    names = layers and [str(layer) for layer in layers]
    try:
        document = _open(data)
    except (DXFError, StopIteration) as error:
        raise FileError(f"it is a damaged or incomplete DXF file ({error})") from error
    reader = _Reader(document, names)
    top = reader.blocks.get("", "", lambda made: reader.fill(made, document.modelspace(), "0"))
    for name in names or ():
        if name.casefold() not in {layer.casefold() for layer in reader.layers}:
            raise missing_layer(name, reader.layers)
    notes = [
        f"its {kind} entities were left out, {count} in all; explode them into curves"
        for kind, count in reader.unknown.items()
        if count
    ]
    shown = sorted(filter(reader.takes, reader.layers))
    advice = f"; or choose among the layers {', '.join(map(repr, shown))}" * (len(shown) > 1)
    return Layout(top, notes, advice=advice)
