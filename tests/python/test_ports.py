"""Pressure ports, pumps, ports in holes and the conductance, against closed forms and finite
elements."""

import pickle
from math import log, pi
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import meshio
import numpy as np
import pytest
from pytest import approx

import rflow as rf
from rflow import Goal, Pressure
from rflow._library import call

rate = rf.Inflow.rate
PIPE = rf.Rectangle(0, 0, 4, 1)
TEE = rf.Rectangle(0, 0, 6, 1) | rf.Rectangle(2.5, 1, 3.5, 4)
TEE_PORTS = [TEE.edge_at(0, 0.5), TEE.edge_at(6, 0.5), TEE.edge_at(3, 4)]
TEE_FLOWS = [-1.7076746529, 1.1847307922, 0.5229438607]
RIM, HOLE = rf.Circle((0, 0), 2), rf.Circle((0, 0), 1)


def with_ports(flow, ports, conditions):
    for port, condition in zip(ports, conditions, strict=True):
        flow.set(port, condition if isinstance(condition, rf.Condition) else Pressure(condition))
    return flow


def pipe(inlet, outlet, **arguments):
    return with_ports(rf.Flow(PIPE, **arguments), [PIPE.left, PIPE.right], [inlet, outlet])


def flows(solution, ports):
    return np.array([solution.flux(port) for port in ports])


@pytest.mark.parametrize(
    ("arguments", "pressures", "truth"),
    [
        ({}, (100, 0, 20), TEE_FLOWS),
        (
            {"equation": "navier-stokes", "viscosity": 0.2},
            (20, 0, 4),
            [-1.8468912186, 1.2865330860, 0.5603581326],
        ),
    ],
)
def test_tee_matches_finite_elements(arguments, pressures, truth):
    solution = with_ports(rf.Flow(TEE, **arguments), TEE_PORTS, pressures).solve(1e-8)
    assert flows(solution, TEE_PORTS) == approx(truth, rel=1e-8)
    assert abs(flows(solution, TEE_PORTS).sum()) < 1e-15
    assert [solution.port_pressure(port) for port in TEE_PORTS] == approx(pressures, abs=1e-13)


def test_pumps_with_the_tees_flows_build_its_pressures():
    conditions = rate(-TEE_FLOWS[0]), 0, rate(-TEE_FLOWS[2])
    solution = with_ports(rf.Flow(TEE), TEE_PORTS, conditions).solve(1e-8, goal="ports")
    assert [solution.port_pressure(port) for port in TEE_PORTS] == approx([100, 0, 20], abs=1e-6)


@pytest.mark.parametrize("flow_rate", [1, -1])
def test_a_pumps_profile_develops_at_a_reynolds_number_of_300(flow_rate):
    arguments = {"equation": "navier-stokes", "viscosity": 1 / 300}
    solution = pipe(rate(flow_rate), 101325, **arguments).solve(1e-8)
    assert solution.port_pressure(PIPE.left) - 101325 == approx(flow_rate * 48 / 300, rel=1e-8)
    assert solution.velocity(0, 0.25) == approx((1.125 * flow_rate, 0), abs=1e-7)
    assert solution.pressure(2, 0.5) - 101325 == approx(flow_rate * 24 / 300, rel=1e-6)


def test_balanced_pumps_leave_a_pressure_of_zero_mean():
    solution = pipe(rate(1), rate(-1)).solve(1e-8)
    assert [solution.port_pressure(end) for end in (PIPE.left, PIPE.right)] == approx([24, -24])


def test_a_port_with_no_rate_is_a_pressure_tap():
    tap = with_ports(rf.Flow(TEE), TEE_PORTS, (100, 0, rate(0))).solve(1e-7, goal="ports")
    same = (100, 0, tap.port_pressure(TEE_PORTS[2]))
    solution = with_ports(rf.Flow(TEE), TEE_PORTS, same).solve(1e-7, goal=Goal.flux(TEE.left))
    assert tap.flux(TEE_PORTS[2]) == 0
    assert abs(solution.flux(TEE_PORTS[2])) < 1e-6


def test_a_divided_pump_has_one_pressure():
    box = rf.Rectangle(0, 0, 4, 2)
    fluid = box - rf.Circle((0, 0.7), 0.3)
    parts = [fluid.edge_at(0, 0.1), fluid.edge_at(0, 1.9)]
    pressed = with_ports(rf.Flow(fluid), [box.left, box.right], (10, 0)).solve(1e-7)
    pump = rate(pressed.flux(box.right))
    pumped = with_ports(rf.Flow(fluid), [box.left, box.right], (pump, 0)).solve(1e-7)
    assert flows(pumped, parts) == approx(flows(pressed, parts), rel=1e-6)
    assert [pumped.port_pressure(part) for part in (*parts, box.left)] == approx([10] * 3)


def test_a_hydrostatic_outlet_leaves_poiseuille_flow():
    flow = pipe(rf.Inflow.parabolic(1), Pressure(lambda x, y: -100 * y), body_force=(0, -100))
    solution = flow.solve(1e-8)
    assert np.hstack(solution.velocity(4, [0.25, 0.5])) == approx([0.75, 1, 0, 0], abs=1e-7)
    assert solution.port_pressure(PIPE.left) == approx(32 - 50, rel=1e-8)
    assert solution.port_pressure(PIPE.right) == approx(-50, rel=1e-8)
    assert solution.pressure(1, 0.2) == approx(24 - 20, rel=1e-6)


@pytest.mark.parametrize("pressures", [(5, 5), [Pressure(lambda x, y: -9 * y)] * 2])
def test_fluid_between_equal_pressures_is_at_rest(pressures):
    solution = pipe(*pressures, body_force=None if pressures[0] == 5 else (0, -9)).solve()
    assert abs(solution.flux(PIPE.left)) < 1e-10


@pytest.mark.parametrize("equation", ["stokes", "navier-stokes"])
def test_a_curved_port_holds_the_true_normal_stress(equation):
    """u = 1 / r, so the stress is p + 2 / r^2; and with inertia p falls by 1 / (2 r^2)."""
    drop = (2 - 0.5 * (equation != "stokes")) * (1 - 1 / 4)
    solution = with_ports(rf.Flow(RIM - HOLE, equation), [HOLE, RIM], (drop, 0)).solve(1e-7)
    assert flows(solution, [HOLE, RIM]) == approx([-2 * pi, 2 * pi], rel=1e-7)


def test_well_between_plates():
    flow = with_ports(rf.Flow(RIM - HOLE, depth=0.1), [HOLE, RIM], (rate(3), 0))
    fall, source = 6 * 3 * log(2) / (pi * 0.1**3), 3 / (2 * pi * 0.1)
    solution = flow.solve(1e-8)
    assert solution.port_pressure(HOLE) == approx(fall + 2 * source * (1 - 1 / 4), rel=1e-8)
    assert solution.velocity(0, -1.5) == approx((0, -source / 1.5), abs=1e-8 * source)
    assert solution.wells() == [approx((0, 0, 3))]
    drop = Goal.pressure(1, 0) - Goal.pressure(0, 2)
    assert flow.solve(1e-8, goal=drop).value(drop) == approx(fall, rel=1e-8)


def source_and_sink(x, y):
    w = 1 / (x + 1j * y - (1.02 + 1j)) - 1 / (x + 1j * y - (3 + 0.7j))
    return w.real, -w.imag


@pytest.mark.parametrize(
    "outer",
    [
        rf.Rectangle(0, 0, 4, 2).turn(0.1),
        rf.Ellipse((2, 1), (2.2, 1.2)),
        rf.Circle((1, 1), 1) | rf.Circle((3, 0.8), 1.2),
    ],
    ids=["box", "ellipse", "peanut"],
)
def test_given_velocities_may_carry_a_net_flow_through_holes(outer):
    holes = [rf.Circle((1, 1), 0.3), rf.Rectangle(2.7, 0.5, 3.2, 1)]
    fluid = outer - holes[0] - holes[1]
    solution = rf.Flow(fluid).set(fluid, rf.Inflow(source_and_sink)).solve(1e-5, goal="field")
    x, y = np.array([0.5, 2, 2.5, 3.5]), np.array([1, 1, 0.7, 1.2])
    np.testing.assert_allclose(solution.velocity(x, y), source_and_sink(x, y), atol=3e-4)
    assert flows(solution, holes) == approx([-2 * pi, 2 * pi], rel=1e-11)
    turns = sum(w.flow * np.arctan2(y + 0.01 - w.y, x - w.x) for w in solution.wells()) / (2 * pi)
    above = solution.stream(x, y + 0.01) - turns
    turns = sum(w.flow * np.arctan2(y - 0.01 - w.y, x - w.x) for w in solution.wells()) / (2 * pi)
    assert solution.stream(x, y - 0.01) - turns == approx(above, abs=0.05)


def test_an_outflow_may_drain_through_a_hole():
    inward = rf.Inflow(lambda x, y: (-x / 4, -y / 4))
    solution = with_ports(rf.Flow(RIM - HOLE), [RIM, HOLE], (inward, rf.Outflow())).solve()
    assert solution.velocity(1.25, 0) == approx((-0.8, 0), abs=1e-5)
    assert solution.pressure(0, 1.5) == approx(1, rel=1e-4)


def test_a_port_may_turn_corners():
    """The flow is NGSolve's, at degree 7 with 12 layers at each corner; its last digit is open."""
    box, hole = rf.Rectangle(0, 0, 4, 2), rf.Rectangle(1, 0.8, 1.5, 1.2)
    flow = with_ports(rf.Flow(box - hole), [hole, box.right], (1, 0))
    assert flow.solve(1e-4, goal="ports").flux(box.right) == approx(0.097566, rel=1e-4)


INLET, OUTLET = rf.Circle((0, 0), 0.3), rf.Circle((4, 0), 0.3)
PILLAR = rf.Circle((2, 0.05), 0.1)
CHIP = (rf.Circle((0, 0), 1) | rf.Circle((4, 0), 1) | rf.Rectangle(0, -0.3, 4, 0.3)) - PILLAR
CHIP = CHIP - INLET - OUTLET


@pytest.fixture(scope="module")
def chip():
    return with_ports(rf.Flow(CHIP, depth=0.5), [INLET, OUTLET], (rate(2), 7)).solve(1e-4)


def test_streamlines_run_from_hole_to_hole(chip):
    lines = [path for path in chip.streamlines(10) if path.end != "closed"]
    assert [np.hypot(path.x[-1] - 4, path.y[-1]) for path in lines] == approx([0.3] * 10, abs=1e-5)
    crossing = np.sort([np.interp(1.5, path.x[path.x > 1], path.y[path.x > 1]) for path in lines])
    assert np.diff(chip.stream(1.5, crossing)) % 4 == approx([2 / 0.5 / 10] * 9, rel=1e-2)


def drawn_lines(ax):
    paths = [path for layer in ax.collections for path in layer.get_paths()]
    return [line for path in paths for line in path.to_polygons(closed_only=False)]


def test_pictures_draw_no_line_along_a_jump_in_psi(chip, tmp_path):
    by_count = [line.get_xydata() for line in chip.plot(streamlines=10).lines]
    by_levels = drawn_lines(chip.plot(None, streamlines=np.linspace(-4, 4, 20)))
    for lines in by_count, by_levels:
        x, y = np.concatenate(lines).T
        assert len(lines) >= 10
        assert not np.any((x < -0.35) & (abs(y) < 0.02))
    plt.close("all")
    chip.write_svg(tmp_path / "chip.svg")
    assert len(ElementTree.parse(tmp_path / "chip.svg").findall(".//{*}path")) > 1


def test_no_exported_triangle_spans_a_jump_in_psi(chip, tmp_path):
    chip.write_vtk(tmp_path / "chip.vtk", points=20_000)
    mesh = meshio.read(tmp_path / "chip.vtk")
    psi = mesh.point_data["stream"].ravel()
    assert np.ptp(psi[mesh.cells[0].data], axis=1).max() < 0.2 * 2 / 0.5
    np.testing.assert_array_equal(psi, chip.stream(*mesh.points[:, :2].T))


def test_a_hole_with_a_port_is_listed_with_its_load(chip):
    forces = sorted(body.force[0] for body in chip.bodies)
    assert forces == approx(sorted(chip.force(piece)[0] for piece in (INLET, OUTLET, PILLAR)))


def hydrostatic(x, y):
    return -3 * y


def layered(x, y):
    return np.where(x > 2.3, 0.01, np.inf)


DEVICE = {"inlet": rate(1), "outlet": Pressure(hydrostatic), "floor": rf.Slip(0.1), "depth": 0.5}
DEVICE |= {"permeability": layered, "body_force": (0, -3)}


def device(inlet, outlet, floor, **arguments):
    return pipe(inlet, outlet, equation="navier-stokes", **arguments).set(PIPE.bottom, floor)


@pytest.mark.filterwarnings("error")
def test_devices_unpickle_without_a_solve(chip):
    for solution in chip, device(**DEVICE).solve(1e-3):
        copy = pickle.loads(pickle.dumps(solution))
        np.testing.assert_array_equal(copy.coefficients, solution.coefficients)
        assert copy.pressure(1.5, 0.2) == approx(solution.pressure(1.5, 0.2), rel=1e-5)
        assert repr(copy.flow) == repr(solution.flow)


@pytest.mark.parametrize(
    "change",
    [
        {"inlet": rate(1 + 1e-8)},
        {"outlet": Pressure(lambda x, y: 1e-8 - 3 * y)},
        {"outlet": rf.Outflow()},
        {"floor": rf.Slip(0.1 + 1e-8)},
        {"floor": rf.Slip(0.1, velocity=(1e-8, 0))},
        {"depth": 0.5 + 1e-8},
        {"permeability": lambda x, y: layered(x, y) * (1 + 1e-8)},
        {"body_force": (1e-8, -3)},
    ],
)
def test_stored_bytes_do_not_open_as_another_device(change):
    same, other = device(**DEVICE), device(**DEVICE | change)
    data = np.frombuffer(same.solve(1e-2).__reduce__()[1][3], np.ubyte)
    call("rf_solution_deserialize", same._problem, data.size, data)
    with pytest.raises(rf.ProblemError, match="another problem"):
        call("rf_solution_deserialize", other._problem, data.size, data)


def test_a_warm_start_spares_steps_and_changes_nothing():
    def tee(pressure):
        flow = rf.Flow(TEE, "navier-stokes", viscosity=0.02)
        return with_ports(flow, TEE_PORTS, (pressure, 0, 0.4))

    cold = tee(2.1).solve(1e-6, goal="ports")
    warm = tee(2.1).solve(1e-6, goal="ports", start=tee(2).solve(1e-6, goal="ports"))
    assert flows(warm, TEE_PORTS) == approx(flows(cold, TEE_PORTS), rel=2e-6)
    assert warm.statistics["factorizations"] < cold.statistics["factorizations"]


def test_a_callers_basis_takes_ports():
    assembler = rf.Assembler(rf.Basis.uniform(pipe(48, 0), 4, (4, 2)))
    assert rf.Solver().solve_assembled(assembler).flux(PIPE.right) == approx(1, rel=1e-8)


def test_conductance_of_the_tee():
    matrix = rf.Flow(TEE).conductance(TEE_PORTS, 1e-8)
    assert matrix @ [100, 0, 20] == approx(np.negative(TEE_FLOWS), rel=3e-8)
    np.testing.assert_array_equal(matrix, matrix.T)
    assert abs(matrix.sum(axis=0)).max() < 1e-14


def test_conductance_is_in_the_users_units_and_ignores_what_drives_the_flow():
    flow = rf.Flow(RIM - HOLE, viscosity=3, depth=0.1, body_force=(5, 1)).set(HOLE, rate(4))
    resistance = 3 * (6 * log(2) / 0.1**3 + 0.75 / 0.1) / pi
    matrix = flow.conductance([HOLE, RIM], 1e-9)
    np.testing.assert_allclose(matrix * resistance, [[1, -1], [-1, 1]], rtol=1e-9)
    assert flow.set(RIM, Pressure(9)).conductance([HOLE])[0, 0] == approx(1 / resistance)


FACETS = rf.Polygon([(np.cos(t), np.sin(t)) for t in np.arange(64) * pi / 32])


@pytest.mark.parametrize(
    ("attempt", "error", "words"),
    [
        (lambda: pipe(rate(1), rate(-0.5)).solve(), rf.ProblemError, "balance.* 0.5 enters"),
        (lambda: rf.Flow(RIM - HOLE).set(HOLE, rate(2)).solve(), rf.ProblemError, "balance"),
        (lambda: pipe(rate(1), 0).set(PIPE.top, Pressure(0)).solve(), rf.UnsupportedError, "wall"),
        (lambda: pipe(1, 0, equation="potential"), rf.UnsupportedError, "viscous"),
        (lambda: pipe(1, 0).solve(method="bem"), rf.UnsupportedError, "ports"),
        (lambda: pipe(float("nan"), 0), rf.ArgumentError, "pressure is nan"),
        (lambda: pipe(1, 0, body_force=(1, 2, 3)), rf.Error, "body_force"),
        (lambda: rf.Flow(rf.Strip(-2, 2) - HOLE).set(HOLE, rate(1)), rf.Error, "bounded"),
        (
            lambda: with_ports(rf.Flow(RIM - FACETS), [RIM, FACETS], (0, 1)).solve(),
            rf.UnsupportedError,
            "two ports meet at 185.625 degrees",
        ),
        (
            lambda: rf.Flow(CHIP).set(INLET | OUTLET, rate(0)).solve(),
            rf.UnsupportedError,
            "its own rate",
        ),
        (lambda: rf.Flow(TEE, "navier-stokes").conductance(TEE_PORTS), rf.Error, "Stokes"),
        (lambda: rf.Flow(TEE).conductance(TEE_PORTS[:2] * 2), rf.ArgumentError, "overlap"),
        (lambda: rf.Flow(TEE).conductance([]), rf.ArgumentError, "no ports"),
        (lambda: rf.Flow(TEE).conductance(["left"]), rf.ArgumentTypeError, "ports"),
    ],
)
def test_bad_ports_are_refused_with_the_reason(attempt, error, words):
    with pytest.raises(error, match=words):
        attempt()


@pytest.mark.parametrize("lean", [1e-9, 1e-7, 1e-5])
@pytest.mark.parametrize("side", [1, -1])
def test_a_port_just_beside_a_cut_of_the_grid_keeps_its_pressure(lean, side):
    """The duct's end is at the middle of the region's box, and a dead branch makes up the rest."""
    duct = rf.Polygon([(side * lean, 0), (4, 0), (4, 1), (side * lean / 2, 1)])
    fluid = duct | rf.Rectangle(3, 1, 3.01, 2) | rf.Rectangle(-4, 1.9, 3.01, 2)
    flow = rf.Flow(fluid).set(duct.edge(3), rf.Pressure(48)).set(duct.edge(1), rf.Pressure(0))
    assert flow.solve(1e-3).flux(duct.edge(1)) == pytest.approx(1, rel=1e-3)
