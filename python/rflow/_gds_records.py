"""Checks the records of a GDSII stream, since gdstk crashes on some that are out of place."""

from __future__ import annotations

import re
import struct

from ._errors import FileError

# For each kind of record that matters: a letter for the grammar, its type of data, and its bytes of
# data, or if they are negative, what those must be a multiple of.
_RECORDS = {
    0x03: ("U", 5, 16),  # UNITS
    0x04: ("Z", 0, 0),  # ENDLIB
    0x05: ("(", 2, -2),  # BGNSTR
    0x06: ("N", 6, -2),  # STRNAME
    0x07: (")", 0, 0),  # ENDSTR
    0x08: ("B", 0, 0),  # BOUNDARY
    0x09: ("P", 0, 0),  # PATH
    0x0A: ("S", 0, 0),  # SREF
    0x0B: ("A", 0, 0),  # AREF
    0x0C: ("T", 0, 0),  # TEXT
    0x0D: ("l", 2, 2),  # LAYER
    0x0E: ("l", 2, 2),  # DATATYPE
    0x0F: ("w", 3, 4),  # WIDTH
    0x10: ("x", 3, -8),  # XY
    0x11: (";", 0, 0),  # ENDEL
    0x12: ("n", 6, -2),  # SNAME
    0x13: ("c", 2, 4),  # COLROW
    0x15: ("T", 0, 0),  # NODE
    0x16: ("l", 2, 2),  # TEXTTYPE
    0x17: ("w", 1, 2),  # PRESENTATION
    0x19: ("t", 6, 0),  # STRING
    0x1A: ("m", 1, 2),  # STRANS
    0x1B: ("m", 5, 8),  # MAG
    0x1C: ("m", 5, 8),  # ANGLE
    0x21: ("w", 2, 2),  # PATHTYPE
    0x2B: ("k", 2, 2),  # PROPATTR
    0x2C: ("v", 6, 0),  # PROPVALUE
    0x2D: ("B", 0, 0),  # BOX
    0x2E: ("l", 2, 2),  # BOXTYPE
    0x30: ("w", 3, 4),  # BGNEXTN
    0x31: ("w", 3, 4),  # ENDEXTN
}
_LAST_KIND, _TEXT, _ONE_POINT, _THREE_POINTS = 0x3B, 6, 8, 24

# An XY record is 1 or 3 for so many points, and otherwise x.
_ELEMENT = r"(?:Bll?[13x]+|Pll?w*[13x]+|Snm*1|Anm*cm*3|T[lwm]*[13x]m*t?)(?:kv)*;"


def _letters(data: bytes) -> str:
    letters, at = [], 0
    while at + 4 <= len(data):
        length, kind, held = struct.unpack_from(">HBB", data, at)
        size = length - 4
        letter, expected, fixed = _RECORDS.get(kind, ("", held, size))
        fits = size == fixed or (
            size > 0 and (fixed < 0 or held == _TEXT) and size % (fixed or 2) == 0
        )
        if size < 0 or size % 2 or kind > _LAST_KIND or held != expected or not fits:
            raise FileError(f"it is a damaged GDSII file: byte {at} starts no record")
        letters.append(
            {_ONE_POINT: "1", _THREE_POINTS: "3"}.get(size, "x") if letter == "x" else letter
        )
        if letter == "Z":
            return "".join(letters)
        at += length
    raise FileError("it is an incomplete GDSII file, which ends before its last record")


def require_whole(data: bytes) -> None:
    if not re.fullmatch(r"U(?:\(Ne*\))*Z", re.sub(_ELEMENT, "e", _letters(data))):
        raise FileError("it is a damaged GDSII file: a record is missing or out of place")
