"""The lift of every section in a folder, by rflow and by an independent panel method.

Usage: python bench/airfoils.py FOLDER [--all]
It lists the `.dat` files that fail, raise a warning or differ by over 2%, or with --all every one.
For those that differ, the panel method runs again with rflow's treatment of the trailing edge.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import rflow as rf

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

ANGLE, TOLERANCE, AGREEMENT = np.radians(4), 1e-4, 0.02

# Each interval between two points is divided evenly, so that there are at least so many panels.
PANELS, FINE_PANELS = 400, 1200

# A panel at a corner is halved so often. The flow is read this share of a panel off the wall.
HALVINGS, OFFSET = 8, 0.01

# In chords. Within the first of the tail, panels on rflow's curve are no longer than the second.
TAIL, TAIL_PANEL = 0.005, 5e-5

# In chords. A narrower trailing edge is closed.
LEAST_GAP = 1e-7


def refined(z: Points, panels: int) -> Points:
    """Along the natural cubic spline, in the length of the chords, from the first to the last."""
    h = np.abs(np.diff(z))
    matrix = np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)
    bend = np.r_[0, np.linalg.solve(matrix, 6 * np.diff(np.diff(z) / h)), 0]
    parts = -(-panels // h.size)
    t = np.tile(np.arange(parts) / parts, (h.size, 1))
    t[0], t[-1] = t[0] ** 2, 1 - (1 - t[-1]) ** 2  # finer towards the trailing edge
    s = 1 - t
    cubic = (s**3 - s) * bend[:-1, None] + (t**3 - t) * bend[1:, None]
    return np.append(s * z[:-1, None] + t * z[1:, None] + h[:, None] ** 2 / 6 * cubic, z[-1])


def log_integrals(w: Points) -> tuple[Points, Points]:
    """The integrals of log w and of w log w."""
    log = np.log(np.where(w == 0, 1, w))
    return w * (log - 1), w * w * (log / 2 - 0.25)


def stream_matrix(z: Points) -> Reals:
    """Psi at each node, from a sheet whose strength is 1 at one node and falls linearly to 0."""
    h = np.abs(np.diff(z))
    w = (z[:, None] - z[:-1]) * h / np.diff(z)
    w = w.real + 1j * np.abs(w.imag)  # the sheet is symmetric, and this keeps off the branch cut
    (a0, a1), (b0, b1) = log_integrals(w), log_integrals(w - h)
    constant, ramp = (a0 - b0).real, (w * (a0 - b0) - (a1 - b1)).real / h
    return (np.pad(constant - ramp, ((0, 0), (0, 1))) + np.pad(ramp, ((0, 0), (1, 0)))) / -2 / np.pi


def wake(z: Points) -> tuple[Reals, float]:
    """Psi at the nodes and the circulation of a panel across an open trailing edge, through which
    fluid leaves at unit speed along the bisector, as in XFOIL."""
    gap, sides = z[0] - z[-1], z[[0, -1]] - z[[1, -2]]
    bisector = np.sum(sides / np.abs(sides))
    velocity = bisector / abs(bisector) * abs(gap) / gap  # in the panel's axes
    w = -1j * (z - z[-1]) * abs(gap) / gap  # turned so that the branch cut runs downstream
    integral = 1j * (log_integrals(w)[0] - log_integrals(w + 1j * abs(gap))[0])
    vortex, source = velocity.real, -velocity.imag
    return (source * integral.imag - vortex * integral.real) / 2 / np.pi, vortex * abs(gap)


def ring_of(points: Reals) -> Points:
    """Counter-clockwise, without repeats."""
    z: Points = points @ np.array([1, 1j])
    z = z[np.r_[True, np.abs(np.diff(z)) > LEAST_GAP]]
    return z[::-1] if np.sum((z.conj() * np.roll(z, -1)).imag) < 0 else z


def lift_of(nodes: Points, weights: Reals | None = None) -> float:
    """Psi is constant on the nodes, and the first and the last have the same speed. With `weights`,
    the wall is smooth there instead, and the weighted strengths sum to zero."""
    z, n = nodes * np.exp(-1j * ANGLE), nodes.size
    matrix, right = np.zeros((n + 1, n + 1)), np.r_[-z.imag, 0]
    matrix[:n, :n], matrix[:n, n] = stream_matrix(z), -1
    matrix[n, [0, n - 1]] = 1
    psi, circulation = np.zeros(n), 0.0
    if abs(z[0] - z[-1]) < LEAST_GAP:  # the last equation repeats the first; extrapolate instead
        matrix[n - 1], right[n - 1] = 0, 0
        matrix[n - 1, [0, 1, n - 2, n - 1]] = 1, -1, 1, -1
    else:
        psi, circulation = wake(z)
    if weights is not None:
        matrix[n - 1, [1, n - 2]], matrix[n, :n] = 0, weights
    matrix[:n, n - 1] += psi  # the last strength is the speed at the trailing edge
    strength = np.linalg.solve(matrix, right)[:n]
    circulation = circulation * strength[-1] + (strength[1:] + strength[:-1]) @ abs(np.diff(z)) / 2
    return float(-2 * circulation)


def graded(z: Points) -> Points:
    """With the first and the last panel halved again and again."""
    shares = 0.5 ** np.arange(HALVINGS, 0, -1)
    first, last = z[0] + (z[1] - z[0]) * shares, z[-1] + (z[-2] - z[-1]) * shares[::-1]
    return np.concatenate([z[:1], first, z[1:-1], last, z[-1:]])


def round_a_base(z: Points) -> float:
    """A wall closes the gap, and the mean speeds agree on the sides within its width of it."""
    z = graded(refined(z, FINE_PANELS))
    half = graded(np.linspace(z[-1], (z[0] + z[-1]) / 2, HALVINGS))
    nodes = np.r_[z[0] + z[-1] - half[:0:-1], z, half[1:]]
    h, weights = np.abs(np.diff(z)), np.zeros(z.size)
    for way in 1, -1:
        lengths, reached = h[::way], np.maximum.accumulate(np.abs(z[::way] - z[::way][0]))
        share = np.clip(
            (abs(z[0] - z[-1]) - reached[:-1]) / np.maximum(np.diff(reached), 1e-30), 0, 1
        )
        weights[::way][:-1] += lengths * (share - share**2 / 2)
        weights[::way][1:] += lengths * share**2 / 2
    return lift_of(nodes, np.pad(weights, half.size - 1))


def on_curve(wing: rf.Outline, z: Points) -> Points:
    """The outline's function is the signed distance, which has no gradient at a corner."""
    distance, dx, dy = wing.derivatives(z.real, z.imag, 1)
    return np.asarray(z - np.nan_to_num(distance * (dx + 1j * dy)))


def along_own_curve(wing: rf.Outline, solution: rf.Solution) -> tuple[str, float]:
    """On rflow's curve, from the corner or the smooth point at which rflow's flow leaves it."""
    z = ring_of(wing.polylines()[0])
    longest = np.where(z[:-1].real > 1 - TAIL, TAIL_PANEL, 2 / FINE_PANELS)
    parts = np.ceil(np.abs(np.diff(z)) / longest).astype(int)
    z = on_curve(wing, np.concatenate([*map(np.linspace, z, z[1:], parts, [False] * z.size)]))
    step = np.roll(z, -1) - z
    outside = (on_curve(wing, z + step / 2) - 1j * step * OFFSET) * np.exp(-1j * ANGLE)
    u, v = solution.velocity(outside.real, outside.imag)
    speed = ((u - 1j * v) * step / np.abs(step) * np.exp(-1j * ANGLE)).real
    meets = np.flatnonzero((np.roll(speed, 1) > 0) & (speed <= 0))
    k = meets[np.argmax(z[meets].real)]
    corners = wing.points[wing.corners] @ np.array([1, 1j])
    if np.any(np.abs(corners - z[k]) < LEAST_GAP):
        return "sharp", lift_of(graded(np.r_[z[k:], z[: k + 1]]))
    z, share = np.r_[z[k:], z[: k + 1]], speed[k - 1] / (speed[k - 1] - speed[k])
    h = np.abs(step[[k - 1, k]])
    beyond = share * h.sum() / 2 - h[0] / 2  # how far along the wall the flow leaves, from node k
    weights, far = np.zeros(z.size), abs(beyond) / h[int(beyond > 0)]
    weights[[0, 1 if beyond > 0 else -2]] = 1 - far, far
    return "rounded", lift_of(z, weights)


def explain(wing: rf.Outline, solution: rf.Solution, warned: bool) -> tuple[str, float]:
    """The kind of trailing edge, and the panels' lift if they treat it as rflow does. A gap that
    rflow warns of is no base."""
    z, corners = ring_of(wing.points), wing.points[wing.corners] @ np.array([1, 1j])
    if not warned and abs(z[0] - z[-1]) > LEAST_GAP and np.isin(z[[0, -1]], corners).all():
        return "base", round_a_base(z)
    return along_own_curve(wing, solution)


def compare(path: Path, list_all: bool) -> tuple[float, str, float]:
    """The relative difference, or NaN if there is no lift; and its cause with what that leaves."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            wing = rf.Outline.read(path).unit_chord()
        flow = rf.Flow(~wing.turn(-ANGLE), equation="potential", far_field=rf.Uniform(1, 0))
        solution = flow.set(wing, rf.Circulation.kutta()).solve(TOLERANCE, threads=1)
    except rf.Error as error:
        print(f"{path.stem}: failed: {error}")
        return np.nan, "", np.nan
    ours, theirs = 2 * solution.force(wing)[1], lift_of(refined(ring_of(wing.points), PANELS))
    difference, notes = abs(ours / theirs - 1), "".join(f"; {each.message}" for each in caught)
    cause, alike = explain(wing, solution, bool(caught)) if difference > AGREEMENT else ("", theirs)
    if cause:
        notes = f"; {cause} edge, treated alike {alike:.5f}, {abs(ours / alike - 1):.2%}{notes}"
    if list_all or notes:
        print(f"{path.stem}: Cl {ours:.5f}, by panels {theirs:.5f}, {difference:.2%}{notes}")
    return difference, cause, abs(ours / alike - 1)


def main() -> None:
    paths = sorted(Path(sys.argv[1]).glob("*.dat")) if sys.argv[1:] else []
    if not paths:
        sys.exit(__doc__)
    results = [compare(path, "--all" in sys.argv) for path in paths]
    solved = np.array([each[0] for each in results if np.isfinite(each[0])])
    print(f"{solved.size} of {len(paths)} give a lift.", end=" ")
    print(f"The median difference is {np.median(solved):.3%};", end=" ")
    print(f"{np.sum(solved > 0.01)} differ by over 1%, {np.sum(solved > AGREEMENT)} by over 2%.")
    for kind in sorted({cause for _, cause, _ in results if cause}):
        left = [rest for _, cause, rest in results if cause == kind]
        print(f"{len(left)} have a {kind} edge; treated alike, the worst is {max(left):.2%}.")


if __name__ == "__main__":
    main()
