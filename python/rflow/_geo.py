"""Polygons in and out by the GeoJSON-like protocol that shapely and its relatives share."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._arrays import Array, doubles
from ._errors import ArgumentError, ArgumentTypeError, GeometryError
from ._pen import Pen


def _require_valid(geometry: Any) -> None:
    if type(geometry).__module__.startswith("shapely") and not geometry.is_valid:
        from shapely.validation import explain_validity

        raise GeometryError(
            f"the geometry is not valid ({explain_validity(geometry)}); mend it with "
            "shapely.make_valid"
        )


def _polygons(geometry: Any, others: set[str]) -> Iterator[Any]:
    """Each is a list of rings. `others` gets the types that have no area."""
    _require_valid(geometry)
    mapping = getattr(geometry, "__geo_interface__", geometry)
    if isinstance(mapping, list | tuple | np.ndarray):
        mapping = {"type": "GeometryCollection", "geometries": mapping}
    if not isinstance(mapping, Mapping) or "type" not in mapping:
        raise ArgumentTypeError(
            f"{reprlib.repr(mapping)} is no geometry; pass a shapely polygon, or anything else "
            "that has __geo_interface__"
        )
    kind = mapping["type"]
    if kind == "Polygon":
        yield mapping.get("coordinates", ())
    elif kind == "MultiPolygon":
        yield from mapping.get("coordinates", ())
    elif kind == "Feature":
        yield from _polygons(mapping.get("geometry") or (), others)
    elif kind in ("GeometryCollection", "FeatureCollection"):
        for part in mapping.get("geometries", mapping.get("features", ())):
            yield from _polygons(part, others)
    else:
        others.add(str(kind))


def draw(geometry: Any) -> tuple[Pen, set[str]]:
    """The polygons, and the types of what was left out beside them."""
    pen, others = Pen(), set[str]()
    for rings in _polygons(geometry, others):
        pen.do("begin", "even-odd", 0)
        for ring in rings:
            points = doubles("a ring", ring)
            if points.size and (points.ndim != 2 or points.shape[1] < 2):
                raise ArgumentError(f"a ring has the shape {points.shape}; it must be (n, 2)")
            if points.size:
                pen.polyline(points.T[:2].copy())
    if all(move[0] == "begin" for move in pen.moves):
        found = f"a {' and a '.join(sorted(others))}" if others else "empty"
        raise GeometryError(f"the geometry is {found}; pass a polygon, such as its buffer")
    return pen, others


def _simple_rings(loop: Array) -> Iterator[list[tuple[float, float]]]:
    """A hole that touches the outline is part of one loop here, and a ring of its own there."""
    path: list[tuple[float, float]] = []
    places: dict[tuple[float, float], int] = {}
    for x, y in loop.tolist():
        start = places.setdefault((x, y), len(path))
        if start == len(path):
            path.append((x, y))
            continue
        if len(path) - start > 2:
            yield [*path[start:], (x, y)]
        for point in path[start + 1 :]:
            del places[point]
        del path[start + 1 :]


def _area(ring: list[tuple[float, float]]) -> float:
    x, y = (np.array(ring) - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def describe(loops: list[Array], regions: list[int]) -> dict[str, Any]:
    """Of a bounded shape's loops, and the number of the region that each bounds."""
    rings: dict[int, list[Any]] = {}
    for loop, region in zip(loops, regions, strict=True):
        rings.setdefault(region, []).extend(map(tuple, _simple_rings(loop)))
    polygons = [tuple(sorted(own, key=_area, reverse=True)) for own in rings.values()]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}
