"""Contours, channels and fillets, against closed forms and against shapely."""

import math
import pickle

import numpy as np
import pytest
import shapely
from random_shapes import SEEDS

import rflow as rf

BOX = rf.Rectangle(-4, -2, 5, 2.2)


def past(body):
    return rf.Flow(BOX - body).set(BOX.left, rf.Inflow.parabolic(1)).set(BOX.right, rf.Outflow())


def stadium():
    pen = rf.Contour((-1, -0.5)).line_to(1, -0.5).arc_to(1, 0.5, center=(1, 0))
    return pen.line_to(-1, 0.5).arc_to(-1, -0.5, center=(-1, 0)).close()


def test_a_stadium_has_one_force_however_it_is_drawn(tmp_path):
    import ezdxf

    document = ezdxf.new()
    corners = [(-1, -0.5, 0), (1, -0.5, 1), (1, 0.5, 0), (-1, 0.5, 1)]
    document.modelspace().add_lwpolyline(corners, "xyb", close=True)
    document.saveas(tmp_path / "a.dxf")
    path = "M-1 -.5H1A.5 .5 0 0 1 1 .5H-1A.5 .5 0 0 1 -1 -.5z"
    (tmp_path / "a.svg").write_text(f'<svg><path d="{path}"/></svg>')
    union = rf.Rectangle(-1, -0.5, 1, 0.5) | rf.Circle((1, 0), 0.5) | rf.Circle((-1, 0), 0.5)
    strip = rf.Flow(rf.Strip(-2, 2.2) - union.move(0, 0.3), far_field=rf.Poiseuille(1))
    by_splines = past(union).solve(1e-9).force(union)
    by_elements = strip.solve(1e-10, method="bem").force(union)
    for body in (
        stadium(),
        rf.Rectangle(-1.5, -0.5, 1.5, 0.5).fillet(0.5),
        rf.Contour((-1, 0)).line_to(1, 0).widen(1, cap="round"),
        rf.read_layout(tmp_path / "a.dxf"),
        rf.read_layout(tmp_path / "a.svg"),
    ):
        assert body.area == pytest.approx(2 + math.pi / 4, rel=1e-13)
        assert past(body).solve(1e-9).force(body) == pytest.approx(by_splines, abs=1e-8 * 40)
        strip = rf.Flow(rf.Strip(-2, 2.2) - body.move(0, 0.3), far_field=rf.Poiseuille(1))
        found = strip.solve(1e-10, method="bem").force(body)
        assert found == pytest.approx(by_elements, abs=1e-8 * 40)


def ring_of_arcs(radius):
    pen = rf.Contour((radius, 0))
    for angle in 1, 2.5, 4, 0:
        pen.arc_to(radius * math.cos(angle), radius * math.sin(angle), center=(0, 0))
    return pen.close()


@pytest.mark.parametrize("method", ["spline", "bem"])
def test_arcs_of_one_circle_make_no_corners(method):
    def solve(outer, inner):
        return rf.Flow(outer - inner).set(inner, rf.Wall(spin=1)).solve(1e-8, method=method)

    inner = ring_of_arcs(1)
    drawn, plain = solve(ring_of_arcs(2), inner), solve(rf.Circle((0, 0), 2), rf.Circle((0, 0), 1))
    assert drawn.torque(inner) == pytest.approx(-16 * math.pi / 3, rel=1e-8)
    assert drawn.unknowns <= 1.2 * plain.unknowns


def test_elliptic_arcs_give_the_potential_flow_past_an_ellipse():
    pen = rf.Contour((2, 0)).arc_to(0, -1, (0, 0), clockwise=True, axes=(2, 1))
    body = pen.arc_to(2, 0, (0, 0), clockwise=True, axes=(1, 2), angle=math.pi / 2).close()
    flow = rf.Flow(~body, equation="potential", far_field=rf.Uniform(1, 0)).solve(1e-9)
    assert flow.velocity(0, 1) == pytest.approx((1.5, 0), abs=1e-8)


@pytest.mark.parametrize("method", ["spline", "fd"])
def test_a_cubic_bounds_the_region_of_a_known_solution(method):
    """u = y (1 - x^2 - y) vanishes on the parabola and its chord."""
    arch = rf.Contour((1, 0)).curve_to((1 / 3, 4 / 3), (-1 / 3, 4 / 3), (-1, 0)).close()
    assert arch.area == pytest.approx(4 / 3, rel=1e-13)
    heat = rf.Flow(arch, equation="poisson", source=lambda x, y: 2 * y + 2)
    found = heat.solve(1e-5, method=method).scalar(0.3, 0.4)
    assert found == pytest.approx(0.4 * (1 - 0.09 - 0.4), abs=1e-5 * 0.25)


@pytest.mark.parametrize("handle", [0, 1e-6, 1e-4])
def test_the_engines_agree_on_a_curve_with_a_handle_at_its_end(handle):
    body = rf.Contour((-1, 0)).curve_to((handle - 1, 0), (0, 1.5), (1, 0)).close()
    flow = rf.Flow(rf.Strip(-2, 2.2) - body, far_field=rf.Poiseuille(1))
    expected = flow.solve(1e-7, method="bem").force(body)
    assert flow.solve(1e-3, method="spline").force(body) == pytest.approx(expected, abs=0.02)


def test_a_rational_curve_is_a_circle():
    quarter = rf.Contour((1, 0)).curve_to((1, 1), (0, 1), weights=(0.5**0.5, 1)).line_to(0, 0)
    assert quarter.close().area == pytest.approx(math.pi / 4, rel=1e-14)


def test_a_contours_edges_are_its_moves_either_way_round():
    duct = rf.Contour((0, 0)).line_to(0, 1).line_to(4, 1).line_to(4, 0).close()
    flow = rf.Flow(duct).set(duct.edge(0), rf.Pressure(48)).set(duct.edge(2), rf.Pressure(0))
    assert flow.solve(1e-8).flux(duct.edge(2)) == pytest.approx(1, rel=1e-8)


def test_a_bend_of_a_channel_has_the_resistance_of_dean_flow():
    """Between radii a and b, a radian takes the drop 8 Q / (b^2 - a^2 - 4 a^2 b^2 ln^2(b / a) /
    (b^2 - a^2)). A quarter turn more adds just that."""

    def drop(points):
        channel = rf.Channel(points, width=1, bend_radius=5)
        flow = rf.Flow(channel).set(channel.start, rf.Inflow.rate(1))
        return flow.set(channel.end, rf.Pressure(0)).solve(1e-8).port_pressure(channel.start)

    quarter, half = drop([(0, 0), (10, 0), (10, 10)]), drop([(0, 0), (10, 0), (10, 10), (0, 10)])
    a, b = 4.5, 5.5
    radian = 8 / (b * b - a * a - 4 * (a * b * math.log(b / a)) ** 2 / (b * b - a * a))
    assert half - quarter == pytest.approx(radian * math.pi / 2, rel=1e-7)


def test_channels_agree_with_shapelys_buffers():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        turns = rng.uniform(-2, 2, rng.integers(2, 12))
        steps = rng.uniform(2, 4, turns.size) * np.exp(1j * np.cumsum(turns))
        points = np.cumsum(steps).view(float).reshape(-1, 2)
        line, width = shapely.LineString(points), rng.uniform(0.1, 1)
        pen = rf.Contour(points[0])
        for point in points[1:]:
            pen.line_to(*point)
        expected = line.buffer(width / 2, cap_style="flat", join_style="mitre", mitre_limit=10)
        assert rf.Channel(points, width).area == pytest.approx(expected.area, rel=1e-9), seed
        expected = line.buffer(width / 2, quad_segs=256)
        assert pen.widen(width, "round", "round").area == pytest.approx(expected.area, rel=1e-5)
        if line.is_simple and line.minimum_clearance > 1:
            turns, radius = abs(turns[2:]), 0.6
            length = line.length - radius * sum(2 * np.tan(turns / 2) - turns)
            assert rf.Channel(points, width, radius).area == pytest.approx(width * length), seed


def test_a_centre_line_that_closes_makes_a_ring():
    ring = rf.Channel([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)], width=1, bend_radius=2)
    assert ring.area == pytest.approx(4 * math.pi, rel=1e-13)
    assert len(ring.polylines()) == 2


def test_fillets_agree_with_shapelys_opening_and_closing():
    """A circle that rolls along both sides of the boundary, among lines, circles and ellipses."""
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        shape = rf.Rectangle(0, 0, 4, 3) | rf.Circle((4, rng.uniform(1.2, 1.8)), 0.7)
        shape -= rf.Ellipse(rng.uniform(-0.2, 0.2, 2), (1.2, 0.8), rng.uniform(0, 3))
        shape -= rf.Contour((2, 1)).line_to(3, 1).curve_to(rng.uniform(2.5, 3, 2), (2, 2)).close()
        radius, expected = rng.uniform(0.03, 0.12), shapely.geometry.shape(shape)
        for distance in -radius, 2 * radius, -radius:
            expected = expected.buffer(distance, quad_segs=64)
        found = shapely.geometry.shape(shape.fillet(radius))
        assert shapely.hausdorff_distance(found.boundary, expected.boundary) < 0.02 * radius, seed


def test_fillets_can_be_chosen_and_keep_the_names_of_edges():
    bar, stem = rf.Rectangle(-3, 0, 3, 1), rf.Rectangle(-0.5, -3, 0.5, 0)
    tee, notch = bar | stem, 0.25**2 * (1 - math.pi / 4)
    ports = bar.left, bar.right, stem.bottom
    assert tee.fillet(0.25).area == pytest.approx(9 - 4 * notch, rel=1e-13)
    assert tee.fillet(0.25, at=(0.4, 0.1)).area == pytest.approx(9 + notch, rel=1e-13)
    smooth = tee.fillet(0.25, keep=ports)
    assert smooth.area == pytest.approx(9 + 2 * notch, rel=1e-13)
    flow = rf.Flow(smooth).set(stem.bottom, rf.Inflow.rate(1))
    solution = flow.set(bar.left, rf.Pressure(0)).set(bar.right, rf.Pressure(0)).solve(1e-6)
    assert solution.flux(bar.left) == pytest.approx(0.5, abs=1e-6)


def test_unbounded_shapes_take_fillets():
    step = (rf.Strip(0, 2) - rf.Rectangle(0, -1, 2, 1)).fillet(0.2)
    window = rf.Rectangle(-50, -5, 50, 5)
    assert (step & window).area == pytest.approx(198, rel=1e-12)
    assert step(0.02, 0.98) > 0 > step(-0.02, 0.02)
    assert (~(~rf.Rectangle(0, 0, 2, 2)).fillet(1)).area == pytest.approx(math.pi)


def test_one_loop_of_a_drawing_is_a_piece():
    circles = [rf.Contour((r, 0)).arc_to(r, 0, center=(0, 0)) for r in (1, 2)]
    gap = rf.Shape.from_segments(circles)
    inner = gap.loop_at(1, 0)
    torque = rf.Flow(gap).set(inner, rf.Wall(spin=1)).solve(1e-8).torque(inner)
    assert torque == pytest.approx(-16 * math.pi / 3, rel=1e-8)


def drawn_shapes():
    yield stadium()
    yield rf.Channel([(-1, 0), (0, 0), (0, 1)], 0.3, 0.4)
    yield (square := rf.Rectangle(0, 0, 1, 1)).fillet(0.2, at=[(0, 0), (1, 1)], keep=square.left)
    yield rf.Shape.from_shapely(shapely.box(0, 0, 1, 1))
    yield rf.Shape.from_image(np.pad(np.ones((9, 9), bool), 2), pixel=0.1)
    yield rf.Contour((0, 0)).curve_to((0.5, 0.5), (1, 0)).widen(0.2, "round")


def test_solutions_on_drawn_shapes_are_stored_whole():
    stored, expected = [], []
    for body in drawn_shapes():
        solution = past(body).solve(1e-2)
        stored.append(pickle.dumps((body, solution)))
        expected.append((repr(body), solution.force(body)))
    del body, solution
    for data, (text, force) in zip(stored, expected, strict=True):
        body, solution = pickle.loads(data)
        assert (repr(body), solution.force(body)) == (text, pytest.approx(force))
    open_pen = pickle.loads(pickle.dumps(rf.Contour((0, 0)).line_to(2, 0)))
    assert open_pen.line_to(0, 1).close().area == pytest.approx(1)


def pen():
    return rf.Contour((0, 0)).line_to(2, 0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: pen().arc_to(2, 1, center=(2, 0.4)), r"\(2, 1\) is 0.6 from its centre"),
        (lambda: pen().line_to(0, 1).line_to(2, 1).close(), r"crosses .* \(1, 0.5\)"),
        (lambda: pen().close(), "encloses nothing"),
        (lambda: rf.Contour((0, 0)).close(), "encloses nothing"),
        (lambda: pen().line_to(math.nan, 0), "nan"),
        (lambda: pen().curve_to(), "from 1 to 15"),
        (lambda: pen().curve_to((3, 1), (2, 1), (3, 0)), "cusp"),
        (lambda: pen().curve_to((3, 1), (2, 1), weights=[1]), "one for each"),
        (lambda: pen().curve_to((2.5, 2), (3, 0)).widen(1), "more tightly"),
        (lambda: pen().widen(1, cap="pointed"), "'round'"),
        (lambda: rf.Channel([(0, 0), (1, 0), (1, 1)], 0.2, 2), "at most 1"),
        (lambda: rf.Channel([(0, 0), (1, 0), (0.5, 0)], 0.2), "turns back"),
        (lambda: rf.Channel([(0, 0), (0, 0)], 0.2), "no length"),
        (lambda: rf.Channel([(0, 0), (1, 0)], -1), "width is -1"),
        (lambda: rf.Rectangle(0, 0, 4, 1).fillet(0.6), "0.6"),
        (lambda: (BOX - rf.Circle((4.8, 2), 0.1)).fillet(2), "another wall"),
        (lambda: BOX.fillet(0.1, keep=rf.Circle((0, 0), 1)), "not on the shape"),
        (lambda: rf.Shape.from_segments([]), "no area"),
    ],
)
def test_bad_drawings_are_refused_with_the_cause(make, words):
    with pytest.raises((rf.GeometryError, rf.ArgumentError), match=words):
        make()


def test_a_move_that_is_refused_leaves_the_contour_as_it_was():
    triangle = pen()
    with pytest.raises(rf.GeometryError):
        triangle.arc_to(5, 5, center=(0, 0))
    assert triangle.line_to(0, 1).close().area == pytest.approx(1)
