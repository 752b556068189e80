"""The lift of every section in a folder, by rflow and by an independent panel method.

Usage: python bench/airfoils.py FOLDER [--all]
It lists the `.dat` files that fail, raise a warning or differ by over 2%, or with --all every one.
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
PANELS = 400

# In chords. A narrower trailing edge is closed.
LEAST_GAP = 1e-7


def refined(z: Points) -> Points:
    """Along the natural cubic spline, in the length of the chords, from the first to the last."""
    h = np.abs(np.diff(z))
    matrix = np.diag(2 * (h[:-1] + h[1:])) + np.diag(h[1:-1], 1) + np.diag(h[1:-1], -1)
    bend = np.r_[0, np.linalg.solve(matrix, 6 * np.diff(np.diff(z) / h)), 0]
    parts = -(-PANELS // h.size)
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


def by_panels(points: Reals) -> float:
    """Psi is constant on the nodes, and the first and the last have the same speed."""
    z = points @ np.array([1, 1j])
    z = refined(z[np.r_[True, np.abs(np.diff(z)) > LEAST_GAP]]) * np.exp(-1j * ANGLE)
    n = z.size
    matrix, right = np.zeros((n + 1, n + 1)), np.r_[-z.imag, 0]
    matrix[:n, :n], matrix[:n, n] = stream_matrix(z), -1
    matrix[n, [0, n - 1]] = 1
    if abs(z[0] - z[-1]) < LEAST_GAP:  # the last equation repeats the first; extrapolate instead
        matrix[n - 1], right[n - 1] = 0, 0
        matrix[n - 1, [0, 1, n - 2, n - 1]] = 1, -1, 1, -1
    strength = np.linalg.solve(matrix, right)[:n]
    return float(-(strength[1:] + strength[:-1]) @ np.abs(np.diff(z)))


def by_rflow(wing: rf.Outline) -> float:
    flow = rf.Flow(~wing.turn(-ANGLE), equation="potential", far_field=rf.Uniform(1, 0))
    return 2 * flow.set(wing, rf.Circulation.kutta()).solve(TOLERANCE, threads=1).force(wing)[1]


def compare(path: Path, list_all: bool) -> float:
    """The relative difference, or NaN if there is no lift."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            wing = rf.Outline.read(path).unit_chord()
        ours, theirs = by_rflow(wing), by_panels(wing.points)
    except rf.Error as error:
        print(f"{path.stem}: failed: {error}")
        return np.nan
    difference, notices = abs(ours / theirs - 1), "".join(f"; {each.message}" for each in caught)
    if list_all or notices or difference > AGREEMENT:
        print(f"{path.stem}: Cl {ours:.5f}, by panels {theirs:.5f}, {difference:.2%}{notices}")
    return difference


def main() -> None:
    paths = sorted(Path(sys.argv[1]).glob("*.dat")) if sys.argv[1:] else []
    if not paths:
        sys.exit(__doc__)
    differences = np.array([compare(path, "--all" in sys.argv) for path in paths])
    solved = differences[np.isfinite(differences)]
    print(f"{solved.size} of {len(paths)} give a lift.", end=" ")
    print(f"The median difference is {np.median(solved):.3%};", end=" ")
    print(f"{np.sum(solved > 0.01)} differ by over 1%, and {np.sum(solved > AGREEMENT)} by over 2%.")


if __name__ == "__main__":
    main()
