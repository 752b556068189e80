"""DXF files with the quirks of real ones, against closed forms and ezdxf's own flattening."""

import math

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
from ezdxf.math import Matrix44

import rflow as rf

pytestmark = pytest.mark.filterwarnings("error::rflow.GeometryWarning")
SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


class Sheet:
    def __init__(self, path, version="R2010"):
        self.path, self.document = path, ezdxf.new(version)
        self.space = self.document.modelspace()

    def read(self, *arguments, **options):
        self.document.saveas(self.path)
        return rf.read_layout(self.path, *arguments, **options)


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path / "chip.dxf")


def flattened(entity):
    points = ezdxf.path.make_path(entity, segments=16).flattening(1e-5)
    return shapely.Polygon([point.vec2 for point in points])


def assert_same(shape, polygon):
    difference = shapely.geometry.shape(shape).symmetric_difference(polygon)
    assert difference.area < 1e-3 * polygon.area


def closed_entities(space):
    yield space.add_circle((1, 2), 3)
    yield space.add_ellipse((1, 2), (3, 1), 0.4)
    bulging = [(0, 0, 0.3), (4, 0, -0.2), (4, 3, 1.5), (2, 3, 1e-3), (0, 3, 1e-9)]
    yield space.add_lwpolyline(bulging, "xyb", close=True)
    yield space.add_polyline2d(bulging, "xyb", close=True)
    yield space.add_polyline3d([(0, 0, 0), (3, 1, 0), (1, 2, 0)], close=True)
    controls = [(0, 0, 0), (3, -1, 0), (5, 2, 0), (3, 4, 0), (-1, 3, 0)]
    yield space.add_open_spline([*controls, controls[0]], degree=4)
    yield space.add_rational_spline([*controls, controls[0]], [1, 2, 0.5, 1, 3, 1])
    yield space.add_spline([*controls, controls[0]])


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("index", range(8))
def test_each_kind_of_curve_lies_where_ezdxf_draws_it(sheet, index, mirror):
    entities = list(closed_entities(sheet.space))
    for other in entities[:index] + entities[index + 1 :]:
        sheet.space.delete_entity(other)
    entities[index].transform(Matrix44.z_rotate(0.3) @ Matrix44.scale(mirror, 1, 1))
    assert_same(sheet.read(), flattened(entities[index]))


def test_loose_lines_and_mirrored_arcs_are_chained_and_stay_arcs(sheet):
    sheet.space.add_line((0, 1), (5, 1))
    sheet.space.add_lwpolyline([(0, -1), (5, -1)])
    sheet.space.add_arc((0, 0), 1, 90, 270)
    sheet.space.add_arc((-5, 0), 1, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})
    sheet.space.add_ellipse((2, 0), (1, 0), 0.5, 0, math.pi)
    sheet.space.add_line((1, 0), (3, 0))
    sheet.space.add_text("inlet")
    sheet.space.add_point((9, 9))
    sheet.space.add_linear_dim((0, 3), (0, 1), (5, 1)).render()
    assert sheet.read(scale=1e-6).area == pytest.approx(1e-12 * (10 + 0.75 * math.pi), abs=1e-24)


def test_splines_that_are_circles_or_periodic_are_exact(sheet):
    circle = sheet.space.add_circle((0, 0), 2)
    sheet.space.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc(radius=2))
    sheet.space.delete_entity(circle)
    sheet.space.add_spline().set_closed([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], degree=2)
    assert sheet.read().area == pytest.approx(4 * math.pi - (2 + 4 / 3), rel=1e-12)


def test_entities_that_are_only_a_point_are_dropped(sheet):
    sheet.space.add_lwpolyline(SQUARE, close=True)
    sheet.space.add_spline()
    sheet.space.add_spline([(1, 1)] * 3)
    sheet.space.add_circle((2, 2), 0)
    sheet.space.add_line((3, 3, 0), (3, 3, 1))
    assert sheet.read().area == pytest.approx(16, rel=1e-12)


def test_a_closed_spline_through_points_is_smooth_all_round(sheet):
    angles = np.arange(12) * math.pi / 6
    sheet.space.add_spline(np.c_[np.cos(angles), np.sin(angles), 0 * angles]).closed = True
    assert abs(np.hypot(*sheet.read().polylines()[0].T) - 1).max() < 3e-4


def test_blocks_nest_with_their_base_points_mirrors_and_arrays(sheet):
    post = sheet.document.blocks.new("post", base_point=(1, 1))
    post.add_lwpolyline([(1, 1, 0), (2, 1, 0.5), (1, 2, 0)], "xyb", close=True)
    pair = sheet.document.blocks.new("pair")
    pair.add_blockref("post", (0, 0))
    pair.add_blockref("post", (3, 0), {"xscale": -1, "yscale": 2, "rotation": 20})
    sheet.space.add_blockref("pair", (5, 5), {"rotation": 30}).grid((2, 3), (5, 6))
    sheet.space.add_blockref("pair", (9, 0), {"extrusion": (0, 0, -1), "xscale": 0.5})
    shape = sheet.read()
    pieces = []
    for copy in (copy for insert in sheet.space for copy in insert.multi_insert()):
        for inner in pair:
            path = ezdxf.path.make_path(post[0]).transform(inner.matrix44() @ copy.matrix44())
            pieces.append(shapely.Polygon([point.vec2 for point in path.flattening(1e-5)]))
    assert len(shape.polylines()) == len(pieces) == 14
    assert_same(shape, shapely.union_all(pieces))


def test_hatches_are_filled_with_their_islands_whether_or_not_they_are_outlined(sheet):
    hatch = sheet.space.add_hatch()
    edges = hatch.paths.add_edge_path()
    edges.add_line((0, 0), (4, 0))
    edges.add_arc((4, 2), 2, -90, 90)
    edges.add_line((0, 4), (4, 4))
    edges.add_ellipse((0, 2), (0, 2), 0.25, 180, 360, ccw=False)
    hatch.paths.add_polyline_path([(2, 2, 1), (3, 2, 1)], flags=0)
    area = 16 + 2 * math.pi - math.pi / 2 - math.pi / 4
    assert sheet.read().area == pytest.approx(area, rel=1e-12)
    sheet.space.add_circle((2.5, 2), 0.5)
    assert sheet.read().area == pytest.approx(area, rel=1e-12)


def test_polylines_with_a_width_are_channels(sheet):
    bend = [(0, 0, 0), (5, 0, math.tan(math.pi / 8)), (7, 2, 0), (7, 6, 0)]
    sheet.space.add_lwpolyline(bend, "xyb", dxfattribs={"const_width": 0.5})
    sheet.space.add_lwpolyline([(0, 9, 1, 3), (4, 9, 3, 3), (5, 9, 0, 0)], "xyse")
    sheet.space.add_solid([(10, 0), (12, 0), (10, 1), (12, 1)])
    assert sheet.read().area == pytest.approx(0.5 * (9 + math.pi) + 11 + 2, rel=1e-12)


def test_layers_are_chosen_by_name_and_hidden_ones_are_passed_over(sheet):
    sheet.document.layers.add("Notes").off()
    sheet.space.add_line((0, 0), (9, 9), dxfattribs={"layer": "Notes"})
    sheet.space.add_lwpolyline(SQUARE, close=True, dxfattribs={"layer": "Kanäle"})
    sheet.document.blocks.new("post").add_circle((0, 0), 1)
    sheet.space.add_blockref("post", (2, 2), {"layer": "posts"})
    assert sheet.read().area == pytest.approx(16 - math.pi)
    assert sheet.read("KANÄLE").area == pytest.approx(16)
    assert sheet.read("posts").area == pytest.approx(math.pi)
    assert sheet.read(["posts", "Kanäle"]).area == pytest.approx(16 - math.pi)
    with pytest.raises(rf.ArgumentError, match="'flow'; its layers are 'Kanäle', 'Notes', 'posts'"):
        sheet.read("flow")


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, version):
    sheet = Sheet(tmp_path / "chip.dxf", version)
    sheet.space.add_polyline2d(SQUARE, close=True, dxfattribs={"layer": "Kanäle"})
    assert sheet.read("Kanäle").area == pytest.approx(16)
    text = sheet.path.read_text(sheet.document.output_encoding)
    sheet.document.saveas(sheet.path, fmt="bin")
    for data in (
        sheet.path.read_bytes(),
        text.encode("utf-8-sig"),
        text.encode("utf-16"),
        text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
        text.replace("\n", " \t\n").encode(),
        f"\n{text}\n\n".encode(),
    ):
        sheet.path.write_bytes(data)
        assert rf.read_layout(sheet.path, "Kanäle").area == pytest.approx(16)
    sheet.path.write_text(text[: len(text) // 2])
    with pytest.raises(rf.FileError, match="chip.dxf: it is a damaged or incomplete DXF"):
        rf.read_layout(sheet.path)


def test_what_cannot_be_read_is_named(sheet):
    sheet.space.add_lwpolyline(SQUARE, close=True)
    sheet.space.add_polymesh((2, 2))
    with pytest.warns(rf.GeometryWarning, match="POLYLINE entities"):
        sheet.read()
    stray = sheet.space.add_line((1, 1), (2, 1.5), dxfattribs={"layer": "axis"})
    with pytest.raises(rf.GeometryError, match=r"end at \((1, 1|2, 1.5)\).*layers '0', 'axis'"):
        sheet.read()
    sheet.space.delete_entity(stray)
    sheet.space.add_circle((0, 0), 1, dxfattribs={"extrusion": (0, 1, 0)})
    with pytest.raises(rf.UnsupportedError, match="CIRCLE .* not in the x-y plane"):
        sheet.read()


@pytest.mark.parametrize(
    ("depth", "copies", "innermost", "error", "words"),
    [
        (12, 10, "post", rf.LimitError, "1,000,000 segments"),
        (101, 1, "post", rf.LimitError, "nested over 100"),
        (3, 1, "level 2", rf.FileError, "copy of itself"),
        (1, 1, "absent", rf.FileError, "'absent' is not in it"),
    ],
)
def test_blocks_without_end_are_refused(sheet, depth, copies, innermost, error, words):
    sheet.document.blocks.new("post").add_circle((0, 0), 1)
    for level in range(depth):
        block = sheet.document.blocks.new(f"level {level}")
        for k in range(copies):
            block.add_blockref(f"level {level - 1}" if level else innermost, (k, 0))
    sheet.space.add_blockref(f"level {depth - 1}", (0, 0))
    with pytest.raises(error, match=words):
        sheet.read()
