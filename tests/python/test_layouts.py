"""SVG and GDSII files with the quirks of real ones, and what all layouts share."""

import math
import pickle
import subprocess
import sys
import warnings

import gdstk
import pytest
import shapely

import rflow as rf

pytestmark = pytest.mark.filterwarnings("error::rflow.GeometryWarning")
NAMES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
LINE = 'fill="none" stroke="red"'


@pytest.fixture
def svg(tmp_path):
    def read(body, *arguments, page="", **options):
        (tmp_path / "a.svg").write_text(f"<svg {NAMES} {page}>{body}</svg>")
        return rf.read_layout(tmp_path / "a.svg", *arguments, **options)

    return read


@pytest.mark.parametrize(
    ("body", "area", "centroid"),
    [
        ('<rect width="4" height="2" rx="1" ry=".5"/>', 6 + math.pi / 2, (2, -1)),
        ('<circle cx="1" cy="2" r="3" transform="scale(-2 1)"/>', 18 * math.pi, (-2, -2)),
        ('<ellipse cx="2" rx="2" ry="1" transform="rotate(90)"/>', 2 * math.pi, (0, -2)),
        ('<circle cy="1" r="1" transform="skewX(45)"/>', math.pi, (1, -1)),
        ('<polygon points="0,0 3,0 0,3"/><line x2="9" y2="9"/>', 4.5, (1, -1)),
        (f'<polyline points="0,0 3,0 0,3" {LINE}/><line y2="3" stroke="red"/>', 4.5, (1, -1)),
        ('<path d="m-1 0q1 2 2 0"/>', 4 / 3, (0, -0.4)),
        ('<path d="M-1 0A1 1 0 0 1 1 0"/>', math.pi / 2, (0, 4 / (3 * math.pi))),
        ('<path d="M-1 0a.1.1 0 001.7.0z" transform="translate(.15)"/>', 0.36125 * math.pi, None),
        ('<path d="M0 0H1A1 1 0 1 0 0 1z"/>', 0.75 * math.pi, None),
        ('<path d="M0 0V2A2 1 90 0 1 -1 0z"/>', math.pi / 2, None),
        ('<path d="M0 0H4V4H0zM1 1h1v1H1z"/>', 16, (2, -2)),
        ('<path d="M0 0H4V4H0zM1 1v2h2V1z"/>', 12, (2, -2)),
        ('<path d="M0 0H4V4H0zM1 1h2v2H1z" style="fill-rule:evenodd"/>', 12, (2, -2)),
        ('<path d="M0 0L2 2V0L0 2"/>', 2, (1, -1)),
        ('<path d="M0 0Q.5 0 1 0S2 1 1 2H0z"/>', 2.6, None),
        ('<path d="M0 0c1 0 2 0 3 0t0 2H0z"/>', 6, (1.5, -1)),
        (
            '<rect width="4" height="4"/><circle cx="2" cy="2" r="1" fill="#fff"/>',
            16 - math.pi,
            None,
        ),
        ('<rect width="99" height="99" fill="white"/><rect width="2" height="2"/>', 4, (1, -1)),
        ('<rect width="2" height="2" fill="white" stroke="black"/>', 4, (1, -1)),
        (
            f'<rect width="9" height="9" fill="white"/><rect width="2" height="2" {LINE}/>',
            4,
            (1, -1),
        ),
        (
            '<circle r="1" class="a"/><circle r="2" class="a"/>'
            "<style>.a{fill:none;stroke:#000}</style>",
            3 * math.pi,
            (0, 0),
        ),
        (
            '<circle r="1"/><text>inlet</text><circle r="2" display="none"/><circle r="3" '
            'opacity="0"/><marker><circle r="4"/></marker><defs><circle r="5"/></defs>',
            math.pi,
            (0, 0),
        ),
        (
            '<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1"/></symbol>'
            '<g transform="translate(0 1)"><use xlink:href="#s" x="4" width="2" height="2"/></g>',
            4,
            (5, -2),
        ),
        (
            '<defs><rect id="r" width="1" height="1"/></defs><use href="#r" x="1" '
            'transform="scale(2)"/><svg x="4"><rect width="2" height="2"/></svg>',
            8,
            (4, -1),
        ),
    ],
)
def test_svg_shapes_have_their_area_and_place(svg, body, area, centroid):
    shape = svg(body, page='x="5" width="30mm" height="10mm" viewBox="-10 0 60 10"')
    assert shape.area == pytest.approx(area, rel=1e-12)
    assert centroid is None or shape.centroid == pytest.approx(centroid, abs=1e-12)


@pytest.mark.parametrize(
    "hidden",
    [
        '<circle r="9" fill="rgba(0, 0, 0, 0)"/><circle r="8" fill="#00000000" fill-opacity="1"/>',
        '<g opacity="0"><circle r="9" opacity="1"/></g>',
        '<g fill="none"><circle r="9" fill="inherit"/><circle r="8" style="fill:inherit"/></g>',
        '<switch><foreignObject/><circle r="9" systemLanguage="x"/><g/><circle r="8"/></switch>',
        '<rect/><rect width="9"/><circle cx="5"/><ellipse cx="5"/><path/><polygon/>',
        '<circle r="9" style="FILL : none !important; fill: red"/>',
        '<style>.a{fill:none!important}</style><circle r="9" class="a" style="fill:red"/>',
        '<style>#a{fill:none} .b{fill:red}</style><circle r="9" id="a" class="b"/>',
        '<style>.b{fill:red} .a{fill:none}</style><circle r="9" class="a  b"/>',
        '<style>.a.b{fill:none} .a{fill:red}</style><circle r="9" class="a b"/>',
        '<style>*{stroke-linejoin:round} circle{fill:none}</style><circle r="9" fill="red"/>',
        "<style>@import url(a); /* rect{} */ .a, .b {display:none} @font-face{src:url(b)}"
        'rect:hover{fill:red}</style><circle r="9" class="a"/>',
    ],
)
def test_what_a_browser_would_not_paint_is_not_read(svg, hidden):
    assert svg(f'<rect width="2" height="3"/>{hidden}').area == pytest.approx(6, rel=1e-12)


def test_an_ellipse_with_one_radius_is_a_circle(svg):
    shape = svg('<ellipse rx="2"/><ellipse cx="9" rx="auto" ry="3"/>')
    assert shape.area == pytest.approx(13 * math.pi, rel=1e-12)


def test_svg_outlines_that_abut_and_loose_bends_form_one_network(svg):
    boxes = "0,0 4,0 4,1 0,1", "-3,0 0,0 0,1 -3,1", "5,2 6,2 6,5 5,5", "1,1 2,1 2,1 1,1"
    body = "".join(f'<polygon points="{points}" {LINE}/>' for points in boxes)
    body += f'<path d="M4,0 A2,2 0 0,1 6,2" {LINE}/><path d="M5,2 A-1,-1 0 0,0 4,1" {LINE}/>'
    network = svg(body)
    assert network.area == pytest.approx(10 + 0.75 * math.pi, rel=1e-12)
    assert len(network.polylines()) == 1


def test_svg_lines_beside_filled_shapes_are_what_the_user_says(svg):
    body = f'<circle cx="5" cy="5" r="1"/><rect width="10" height="10" {LINE} stroke-width=".5"/>'
    with pytest.warns(rf.GeometryWarning, match="unfilled"):
        assert svg(body).area == pytest.approx(math.pi)
    assert svg(body, strokes="ignore").area == pytest.approx(math.pi)
    assert svg(body, strokes="channels").area == pytest.approx(20 + math.pi)
    with pytest.warns(rf.GeometryWarning, match="taken as holes"):
        assert svg(body, strokes="walls").area == pytest.approx(100 - math.pi)
    line = f'<path d="M0 0H5" {LINE} stroke-width="2" stroke-linecap="round" transform="scale(2)"/>'
    assert svg(line, strokes="channels").area == pytest.approx(40 + 4 * math.pi)
    with pytest.raises(rf.GeometryError, match='strokes="channels"'):
        svg(line)


def test_svg_groups_are_layers(svg):
    page = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    body = '<g id="g1" inkscape:label="flow" transform="scale(2)"><g><circle r="1"/></g></g>'
    body += '<g id="valves" style="display:none"><circle r="3"/></g>'
    assert svg(body, page=page).area == svg(body, "flow", page=page).area
    assert svg(body, "valves", 2, page=page).area == pytest.approx(36 * math.pi)
    with pytest.raises(rf.ArgumentError, match="its layers are 'flow', 'valves'"):
        svg(body, "control", page=page)


def test_a_named_layer_is_read_from_a_hidden_one_and_without_its_copies(svg):
    body = '<g display="none"><g id="a"><circle r="1"/></g></g><use id="b" href="#a" x="6"/>'
    assert svg(body, "a").centroid == pytest.approx((0, 0))
    assert svg(body, "b").centroid == pytest.approx((6, 0))
    assert svg(body, ["a", "b"]).centroid == pytest.approx((3, 0))


BOMB = '<defs><circle id="a0" r="1"/>{}</defs><use href="#a9"/>'.format(
    "".join(f'<g id="a{k + 1}">' + f'<use href="#a{k}"/>' * 10 + "</g>" for k in range(9))
)


@pytest.mark.parametrize(
    ("body", "error", "words"),
    [
        (BOMB, rf.LimitError, "1,000,000 segments"),
        ("<g>" * 3000 + "</g>" * 3000, rf.LimitError, "nested over 100"),
        ('<g id="a"><use href="#a"/></g>', rf.FileError, "copy of itself"),
        ('<use href="#gone"/>', rf.FileError, "'gone' is used in it"),
        ('<path d="M0 0H1V1 NaN 3"/>', rf.FileError, "no number"),
        ('<path d="M0 0H1V1L3"/>', rf.FileError, "incomplete"),
        ('<polygon points="0 0 1 0 1 1 3"/>', rf.FileError, "incomplete"),
        ('<circle r="1,5"/>', rf.FileError, "no number"),
        ('<rect width="-1" height="2"/>', rf.FileError, "width of a <rect> is -1"),
        ('<circle r="1"', rf.FileError, "damaged or incomplete"),
        ("<text>only</text>", rf.GeometryError, "no area"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_svg_file_is_refused_with_the_cause(svg, body, error, words):
    with pytest.raises(error, match=words):
        svg(body)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<clipPath id="c"><circle r="1"/></clipPath><circle r="2" clip-path="url(#c)"/>', "clip"),
        ('<circle r="2" style="transform:scale(2);transform-origin:center"/>', "origins"),
        ('<style>g > circle{fill:none}</style><circle r="2"/>', "'g > circle'"),
        ('<style>@media print{circle{fill:none}}</style><circle r="2"/>', "'@media print'"),
        ('<circle r="2" fill="blue"/><circle r="1" fill="#eee"/>', "#0000ff, #eeeeee"),
    ],
)
def test_what_may_change_the_picture_is_not_passed_over_in_silence(svg, body, words):
    with pytest.warns(rf.GeometryWarning, match=words):
        svg(body)


@pytest.fixture
def gds(tmp_path):
    def read(cells, *arguments, **options):
        gdstk.Library().add(*cells).write_gds(tmp_path / "a.gds")
        return rf.read_layout(tmp_path / "a.gds", *arguments, **options)

    return read


def test_gds_references_and_arrays_lie_where_gdstk_puts_them(gds):
    post = gdstk.Cell("post").add(gdstk.Polygon([(0, 0), (2, 0), (0, 1)]))
    pair = gdstk.Cell("pair").add(
        gdstk.Reference(post), gdstk.Reference(post, (3, 1), 0.5, 2, True)
    )
    array = gdstk.Reference(pair, (1e6, 5), math.pi / 2, columns=3, rows=2, spacing=(9, 7))
    top = gdstk.Cell("top").add(array)
    shape = gds([post, pair, top])
    expected = shapely.union_all([shapely.Polygon(each.points) for each in top.get_polygons()])
    assert shapely.geometry.shape(shape).symmetric_difference(expected).area < 1e-6
    assert gds([post, pair, top], cell="post", scale=2).area == pytest.approx(4)


@pytest.mark.parametrize(
    ("ends", "extra"), [("flush", 0), ("extended", 4), ("round", math.pi), ((3, 0.5), 7)]
)
def test_gds_paths_have_their_width_and_ends(gds, ends, extra):
    path = gdstk.FlexPath([(0, 0), (10, 0), (10, 5)], 2, ends=ends, simple_path=True)
    assert gds([gdstk.Cell("top").add(path)]).area == pytest.approx(30 + extra, rel=1e-12)


def test_gds_keyholes_and_fractures_close_up(gds):
    ring = gdstk.boolean(gdstk.ellipse((0, 0), 9), gdstk.ellipse((1, 2), 3), "not")
    pieces = [piece for polygon in ring for piece in polygon.fracture(6)]
    for polygons in ring, pieces:
        shape = gds([gdstk.Cell("top").add(*polygons)])
        assert len(shape.polylines()) == 2
        assert shape.area == pytest.approx(ring[0].area(), rel=1e-4)


def test_gds_layers_and_cells_are_listed_when_a_choice_is_needed(gds):
    flow, valves = gdstk.rectangle((0, 0), (4, 1), 1), gdstk.rectangle((1, 0), (2, 3), 2, 5)
    top, other = gdstk.Cell("top").add(flow, valves), gdstk.Cell("mark").add(flow)
    top.add(gdstk.Label("inlet", (0, 0), layer=7))
    assert gds([top], 1).area == pytest.approx(4)
    assert gds([top], (2, 5)).area == gds([top], "2/5").area == pytest.approx(3)
    assert gds([top], [1, 2]).area == pytest.approx(6)
    with pytest.warns(rf.GeometryWarning, match="were united"):
        gds([top])
    with pytest.raises(rf.ArgumentError, match=r"its layers are \(1, 0\), \(2, 5\)"):
        gds([top], 7)
    with pytest.raises(rf.ArgumentError, match="top cells 'mark', 'top'"):
        gds([top, other])


def test_a_huge_gds_array_is_refused_unless_it_is_on_another_layer(gds, tmp_path):
    dot = gdstk.Cell("dot").add(gdstk.rectangle((0, 0), (1, 1), 2))
    array = gdstk.Reference(dot, columns=30000, rows=30000, spacing=(2, 2))
    top = gdstk.Cell("top").add(array, gdstk.rectangle((0, 0), (4, 1), 1))
    with pytest.raises(rf.LimitError, match="1,000,000 segments"):
        gds([dot, top])
    assert gds([dot, top], 1).area == pytest.approx(4)
    (tmp_path / "a.gds").write_bytes((tmp_path / "a.gds").read_bytes()[:-10])
    with pytest.raises(rf.FileError, match="incomplete"):
        rf.read_layout(tmp_path / "a.gds", 1)


def test_a_gds_file_with_any_record_damaged_is_refused_or_read(gds, tmp_path):
    path = gdstk.FlexPath([(0, 0), (3, 0), (3, 3)], 0.5, ends=(1, 2), simple_path=True)
    post = gdstk.Cell("post").add(path, gdstk.rectangle((0, 0), (1, 1)), gdstk.Label("a", (0, 0)))
    gds([post, gdstk.Cell("top").add(gdstk.Reference(post, (1, 1), 0.3, 2, True, 2, 2, (9, 9)))])
    data, at, refused = (tmp_path / "a.gds").read_bytes(), 6, 0
    while at < len(data):
        length = int.from_bytes(data[at : at + 2], "big")
        for record in b"", b"\0\4\x11\0", b"\0\4" + data[at + 2 : at + 4]:
            (tmp_path / "a.gds").write_bytes(data[:at] + record + data[at + length :])
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    assert rf.read_layout(tmp_path / "a.gds").area > 0
            except rf.FileError:
                refused += 1
        at += length
    assert refused > 50


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"AC1027\0\0", "DWG"),
        (b"%SEMI-OASIS\r\n", "OASIS"),
        (b"\x89PNG\r\n", "from_image"),
        (b"0 0\n1 0\n1 1\n", "Outline.read"),
        (b"", "empty"),
    ],
)
def test_a_file_of_another_format_is_named(tmp_path, data, words):
    (tmp_path / "a.dxf").write_bytes(data)
    with pytest.raises(rf.FileError, match=words):
        rf.read_layout(tmp_path / "a.dxf")


def test_a_file_that_is_missing_or_too_large_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match="a.gds"):
        rf.read_layout(tmp_path / "a.gds")
    with open(tmp_path / "a.gds", "wb") as file:
        file.truncate(10**10)
    with pytest.raises(rf.LimitError, match="64,000,000 bytes"):
        rf.read_layout(tmp_path / "a.gds")


def test_a_stored_layout_needs_neither_its_file_nor_the_readers(svg, tmp_path):
    (tmp_path / "shape").write_bytes(pickle.dumps(svg('<circle r="2"/>')))
    script = (
        "import pickle, sys; sys.modules['svgelements'] = None; import rflow\n"
        "print(round(pickle.load(open('shape', 'rb')).area, 6)); rflow.read_layout('a.svg')"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert float(run.stdout) == pytest.approx(4 * math.pi)
    assert "pip install 'rflow[layout]'" in run.stderr
