"""The settings that a search found quickest for each peer, case and accuracy."""

from dataclasses import replace

from .setting import Setting

# The plane's rings have no largest size, a lattice's tiles no grading, and the tee no body.
_UNUSED = 0.0

_TUNED: dict[tuple[str, str], dict[float, Setting]] = {
    ("freefem", "dfg"): {
        1e-4: Setting(2, 0.012, 0.15, 0.25),
        1e-6: Setting(2, 0.0035, 0.1125, 0.0825),
        1e-8: Setting(2, 0.0007, 0.03, 0.03),
    },
    ("ngsolve", "dfg"): {
        1e-4: Setting(4, 0.026, 0.26, 0.54),
        1e-6: Setting(6, 0.031, 0.19, 0.42, start_degree=3),
        1e-8: Setting(8, 0.032, 0.43, 0.36, start_degree=4),
    },
    ("ngsolve", "two-discs"): {1e-8: Setting(7, 0.16, 0.52, 0.46, layers=1)},
    ("ngsolve", "centred"): {1e-8: Setting(7, 0.46, 2.5, 0.49)},
    ("ngsolve", "wedge"): {1e-5: Setting(6, 0.3, 1.2, 0.33, layers=4, start_degree=3)},
    ("ngsolve", "cavity"): {1e-5: Setting(7, 0.02, 0.25, 2, start_degree=3)},
    ("ngsolve", "disc"): {1e-4: Setting(5, 0.32, _UNUSED, 0.7, wake=1.5)},
    ("ngsolve", "pillars-100"): {1e-4: Setting(4, 0.2, 0.25, _UNUSED)},
    ("ngsolve", "tee"): {1e-6: Setting(5, _UNUSED, 0.64, 0.47, layers=4)},
    ("ngsolve", "shallow-0.5"): {1e-6: Setting(5, 0.34, 1, 1, wall_layers=1)},
    ("ngsolve", "shallow-0.05"): {1e-6: Setting(4, 0.31, 2.5, 0.48, wall_layers=2)},
    ("dolfinx", "dfg"): {
        1e-4: Setting(4, 0.075, 0.43, 0.35),
        1e-6: Setting(6, 0.04, 0.31, 0.46, start_degree=3),
        1e-8: Setting(6, 0.03, 0.21, 0.39, start_degree=3),
    },
    ("dolfinx", "two-discs"): {1e-8: Setting(7, 0.22, 0.59, 0.51, layers=1)},
    ("dolfinx", "centred"): {1e-8: Setting(6, 0.41, 2.9, 0.53)},
    ("dolfinx", "wedge"): {1e-5: Setting(7, 0.18, 1.1, 0.43, layers=5, start_degree=3)},
    ("dolfinx", "cavity"): {1e-5: Setting(7, 0.04, 0.28, 0.48, layers=1, start_degree=3)},
    ("dolfinx", "disc"): {1e-4: Setting(5, 0.26, _UNUSED, 0.56, wake=1.5)},
    ("dolfinx", "pillars-100"): {1e-4: Setting(7, 0.2, 0.25, _UNUSED)},
}

# One rung lies below the tuned setting, to show the slope of error against time.
_RUNGS = range(-1, 4)
_SHRINK = 0.62


def _rung(peer: str, tuned: Setting, step: int) -> Setting:
    if peer != "freefem":
        return replace(tuned, degree=tuned.degree + step)
    # Straight cells gain nothing from a higher degree.
    scale = _SHRINK**step
    return replace(
        tuned, near=tuned.near * scale, far=tuned.far * scale, grading=tuned.grading * scale
    )


def settings(peer: str, case: str, target: float) -> list[Setting]:
    """Ever finer settings around the cheapest one tuned for `target`, or else the finest."""
    tuned = _TUNED.get((peer, case))
    if tuned is None:
        return []
    accuracy = max((accuracy for accuracy in tuned if accuracy <= target), default=min(tuned))
    return [_rung(peer, tuned[accuracy], step) for step in _RUNGS]
