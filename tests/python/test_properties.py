"""What must hold of any shape and any flow, on seeded random geometry. RFLOW_SEEDS, such as
"0:500", runs other seeds than the quick sample."""

import os

import numpy as np
import pytest
from random_shapes import Dice, box, disc, oval, rounded_box, strip, xy
from scipy import ndimage

import rflow as rf

SWEEP = os.environ.get("RFLOW_SEEDS")
POINTS = np.random.default_rng(0).uniform((0, -0.5), (4, 2.5), (1500, 2)) @ [1, 1j]
TOL = 1e-2


def seeds(count):
    return pytest.mark.parametrize("seed", range(*map(int, (SWEEP or f"0:{count}").split(":"))))


def draw(seed, make):
    """The first that `make` draws and does not turn down. Odd seeds have near misses."""
    dice = Dice(seed, nudged=0.3 * (seed % 2))
    while True:
        try:
            if made := make(dice):
                return made
        except rf.GeometryError as error:
            if "separate regions" not in str(error):
                raise


def connected_fluid(dice):
    fluid = dice.channel()[0] - dice.obstacles(3)
    rf.Flow(fluid.shape, "poisson")  # which takes no dead pockets
    return fluid


def free_body(dice):
    """A fluid, and a tree that is one whole body of it."""
    region, body = dice.channel()[0], dice.tree(2 + 1j, dice.randint(1, 3))
    alone = rf.Flow((box(-9 - 9j, 9 + 9j) - body).shape, "poisson").body_count == 1
    fluid = region - body
    return (
        alone and rf.Flow(fluid.shape, "poisson").body_count == 1 and (fluid, body, dice.placing())
    )


def solve(flow, tol=TOL, **settings):
    try:
        return flow.solve(tol, max_seconds=20, **settings)
    except (rf.ToleranceError, rf.GeometryError) as error:
        if not SWEEP:
            raise
        pytest.skip(str(error))


def relative_error(got, want):
    return np.linalg.norm(got - want) / np.linalg.norm(want)


def velocity(solution, z):
    u, v = solution.velocity(*xy(z))
    return u + 1j * v


def winding(shape, z):
    loops = [line @ [1, 1j] for line in shape.polylines()]
    turn = sum(np.angle((p[1:, None] - z) / (p[:-1, None] - z)).sum(axis=0) for p in loops)
    return np.round(turn / (2 * np.pi))


@seeds(40)
def test_areas_add_up_and_the_boundary_encloses_the_right_points(seed):
    dice = Dice(seed, nudged=0.3 * (seed % 2))
    region, solid = dice.channel()[0], dice.obstacles(4)
    fluid, (factor, shift) = region - solid, dice.placing()
    area = pytest.approx(fluid.shape.area, abs=1e-7)
    assert region.shape.area - (region & solid).shape.area == area, fluid.text
    assert (region | solid).shape.area - solid.shape.area == area, fluid.text
    assert fluid.placed(factor, shift).shape.area / abs(factor) ** 2 == area, fluid.text
    z = POINTS[:100]
    clear = np.ptp([1 * fluid.holds(z + 1e-3 * 1j**k) for k in range(4)], axis=0) == 0
    assert (winding(fluid.shape, z) == fluid.holds(z))[clear].all(), fluid.text


@seeds(10)
def test_bodies_are_counted_as_a_picture_shows_them(seed):
    """Pixels cannot tell a touch from a narrow gap, so they give a least and a greatest count."""
    fluid = draw(2 * seed, connected_fluid)
    y, x = np.ogrid[-0.7013:2.9:0.008, -0.1007:4.1:0.008]
    solid = ~fluid.holds(x + 1j * y)
    least = ndimage.label(ndimage.binary_dilation(solid, iterations=8), np.ones((3, 3)))[1] - 1
    count = rf.Flow(fluid.shape).body_count
    assert least <= count <= ndimage.label(solid)[1] - 1, fluid.text
    assert rf.Flow(fluid.placed(*Dice(seed).placing()).shape).body_count == count, fluid.text


def stokes_flow(z):
    """Goursat's form f - z conj(f') + conj(g) is a Stokes flow for any analytic f and g."""
    return np.sin(z / 2) - z * np.conj(np.cos(z / 2)) / 2 + np.conj(z * z) / 10


@seeds(4)
@pytest.mark.parametrize("method", ["spline", "bem"])
def test_a_known_flow_is_found_in_any_region(seed, method):
    fluid = draw(seed, connected_fluid)
    data = rf.Inflow(lambda x, y: xy(stokes_flow(x + 1j * y)))
    solution = solve(rf.Flow(fluid.shape).set(fluid.shape, data), method=method, goal="field")
    z = POINTS[fluid.holds(POINTS)]
    assert relative_error(velocity(solution, z), stokes_flow(z)) < TOL, fluid.text
    assert np.isnan(velocity(solution, POINTS[~fluid.holds(POINTS)])).all(), fluid.text


@seeds(4)
def test_a_known_scalar_is_found_in_any_region(seed):
    def wave(x, y):
        return np.sin(x) * np.exp(y / 2)

    fluid = draw(seed, connected_fluid)
    flow = rf.Flow(fluid.shape, "poisson", source=lambda x, y: 0.75 * wave(x, y))
    solution = solve(flow.set(fluid.shape, rf.Value(wave)))
    x, y = xy(POINTS[fluid.holds(POINTS)])
    assert relative_error(solution.scalar(x, y), wave(x, y)) < TOL, fluid.text


@seeds(3)
@pytest.mark.parametrize("equation", ["navier-stokes", "potential"])
def test_what_enters_passes_every_section(seed, equation):
    """So the integral of u over the fluid is the flux times the length."""

    def channel(dice):
        region, first, last = dice.channel()
        fluid = region - dice.obstacles(2)
        rf.Flow(fluid.shape, "poisson")
        return fluid, rf.Flow(fluid.shape, equation), first.shape.left, last.shape.right

    fluid, flow, inlet, outlet = draw(seed, channel)
    flow.set(inlet, rf.Inflow.parabolic(0.75)).set(outlet, rf.Outflow())
    solution = solve(flow, goal="field")
    carried, _ = rf.integrate(fluid.shape, lambda x, y: solution.velocity(x, y)[0], tol=TOL)
    assert carried == pytest.approx(4, rel=2 * TOL), fluid.text


def moved(fluid, body, method, velocity=0j, spin=0, tol=TOL):
    """The solution, and the force and torque on the body."""
    flow = rf.Flow(fluid.shape).set(body.shape, rf.Wall(xy(velocity), spin))
    solution = solve(flow, tol, method=method)
    return solution, np.array([*solution.bodies[0].force, solution.bodies[0].torque])


@seeds(3)
@pytest.mark.parametrize("method", ["spline", "bem"])
def test_resistance_is_reciprocal_reversible_and_the_same_anywhere(seed, method):
    fluid, body, (factor, shift) = draw(seed, free_body)
    motions = (1 + 0j, 0), (1j, 0), (0j, 1)
    resistance = -np.array([moved(fluid, body, method, *motion)[1] for motion in motions])
    allowed = 2 * TOL * abs(resistance).max()
    assert resistance == pytest.approx(resistance.T, abs=allowed), fluid.text
    assert (resistance.diagonal() > 0).all(), fluid.text

    # Backwards, in a turned and scaled copy: in the plane, Stokes drag does not depend on size.
    way = factor / abs(factor)
    fx, fy, torque = moved(fluid.placed(factor, shift), body, method, -way)[1]
    load = [*xy(complex(fx, fy) / way), torque / abs(factor)]
    assert load == pytest.approx(resistance[0], abs=allowed), (fluid.text, factor, shift)


@seeds(3)
def test_the_work_of_a_body_is_dissipated(seed):
    """With walls that do not turn, the dissipation is the integral of the squared vorticity."""
    fluid, body, _ = draw(seed, free_body)
    solution, load = moved(fluid, body, "spline", 1 + 0j)
    heat, _ = rf.integrate(fluid.shape, lambda x, y: solution.vorticity(x, y) ** 2, tol=TOL)
    assert heat == pytest.approx(-load[0], rel=2 * TOL), fluid.text


@pytest.mark.parametrize("miss", 10.0 ** np.arange(-13, -7, 0.25))
def test_shapes_that_miss_by_about_the_rounding_have_a_boundary(miss):
    solid = disc(2 + 1.25j, 0.5) | disc(2.25 + 0.5j, 0.25) | disc(2.5 + (0.5 + miss) * 1j, 0.5)
    solid |= box(0.5 + 0.5j, 1 + 1j) | box((1 + 1j) * (1 + miss), 1.25 + 1.25j)
    exact = disc(2 + 1.25j, 0.5) | disc(2.5 + 0.5j, 0.5)
    assert solid.shape.area == pytest.approx(exact.shape.area + 0.25 + 0.0625, abs=1e-7)


@pytest.mark.parametrize("angle", [0.26, 1.04, 1.3, 2.08])
def test_a_grid_line_may_pass_within_rounding_of_where_discs_touch(angle):
    pair, way = disc(2 + 0.75j, 0.25) | disc(2 + 1.25j, 0.25), complex(np.exp(1j * angle))
    fluid = (box(0j, 4 + 2j) - pair).placed(way)
    want = moved(fluid, pair, "bem", way)[1]
    assert relative_error(moved(fluid, pair, "spline", way)[1], want) < TOL


@pytest.mark.parametrize("gap", [1e-7, 1e-10])
def test_splines_refuse_bodies_that_rounding_would_lock_together(gap):
    for pair in (
        disc(0.7j, 0.25) | disc((1.2 + gap) * 1j, 0.25),
        box(0.5j, 0.5 + 1j) | box((1 + gap) * 1j, 0.5 + 1.4j),
    ):
        flow = rf.Flow((strip(0, 2) - pair).shape, far_field=rf.Poiseuille(1))
        with pytest.raises(rf.GeometryError, match=f"only {gap:g} apart"):
            flow.solve(method="spline")


@pytest.mark.parametrize("excess", [1e-3, 1e-4])
def test_a_corner_may_barely_stick_out_of_an_ellipse(excess):
    corner = complex(2 + 0.5 * np.cos(1) + excess, 1 - 0.25 * np.sin(1) - excess)
    body = oval(2 + 1j, 0.5 + 0.25j, 2, 0) | box(1.25 + 1j * corner.imag, corner.real + 1.75j)
    flow = rf.Flow((strip(0, 2) - body).shape, far_field=rf.Poiseuille(1))
    got, want = (flow.solve(1e-3, method=method).bodies[0].force for method in ("spline", "bem"))
    assert relative_error(np.array(got), want) < 1e-3


@pytest.mark.parametrize("angle", [2.5, 5, 5.5])
def test_a_moving_body_with_a_cusp_may_lie_far_from_the_origin(angle):
    body, way = disc(1.8 + 1.4j, 0.4) | box(2.2 + 1.2j, 2.6 + 1.6j), complex(np.exp(1j * angle))
    fluid = box(0j, 4 + 2j) - body
    want = moved(fluid.placed(way), body, "bem", 1 + 0j, tol=1e-4)[1]
    got = moved(fluid.placed(way, 1e4 * way), body, "spline", 1 + 0j, tol=1e-3)[1]
    assert relative_error(got, want) < 1e-3


def test_a_bump_may_have_parts_buried_in_the_wall_of_a_strip():
    bump = rounded_box(0j, 0.5 + 0.5j, 0.1)
    exposed = (bump & box(-1 - 0.1j, 1 + 1j)).shape
    flow = rf.Flow((strip(0, 2) - bump).shape, far_field=rf.Poiseuille(1))
    closed = rf.Flow(rf.Rectangle(-9, 0, 9, 2) - exposed)
    closed.set(closed.fluid.primitives[0].left, rf.Inflow.parabolic(1))
    closed.set(closed.fluid.primitives[0].right, rf.Outflow())
    assert solve(flow).speed(0, 1.2) == pytest.approx(solve(closed).speed(0, 1.2), rel=TOL)


def test_a_hairline_step_costs_the_elements_little_and_changes_nothing():
    def past(step):
        body = box(0.75j, 0.5 + 1.5j) | box(0.25 + 0.75j, 0.75 + (1.5 + step) * 1j)
        flow = rf.Flow((strip(0, 2) - body).shape, far_field=rf.Poiseuille(1))
        return flow.solve(1e-4, method="bem")

    plain, stepped = past(0), past(1e-9)
    assert stepped.bodies[0].force[0] == pytest.approx(plain.bodies[0].force[0], rel=2e-4)
    assert stepped.unknowns < 3 * plain.unknowns
