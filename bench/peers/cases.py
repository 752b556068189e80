"""The benchmark problems, described without reference to any peer."""

from dataclasses import dataclass, replace
from typing import Any, Literal

Point = tuple[float, float]

# The stream function is stationary here, so four digits of position give eight of its value.
CAVITY_VORTEX_CENTRE: Point = (0.5308, 0.5652)


@dataclass(frozen=True)
class Disc:
    x: float
    y: float
    radius: float


@dataclass(frozen=True)
class Case:
    """Flow of unit density in a box, around bodies at rest.

    A "channel" has parabolic inflow on the left and outflow on the right. A "stream" is cut off
    by a circle outside the box, with uniform flow on its left half and outflow on its right.
    A "cavity" is closed and its top slides. A "device" is driven by the pressures at its ports.
    """

    kind: Literal["channel", "stream", "cavity", "device"]
    left: float
    right: float
    bottom: float
    top: float
    speed: float
    viscosity: float
    inertia: bool
    discs: tuple[Disc, ...] = ()
    polygon: tuple[Point, ...] = ()
    singular_corners: tuple[Point, ...] = ()
    # Equal discs at the centres of unit squares, which count as one body.
    lattice: bool = False
    # Fixed-point steps that bring the flow within reach of Newton's method.
    picard_steps: int = 2
    # The corners of a rectangle that stands on the top, counter-clockwise from its right foot.
    branch: tuple[Point, ...] = ()
    # A device's ports, by the names in `sides`, and their pressures.
    ports: tuple[tuple[str, float], ...] = ()
    depth: float | None = None

    @property
    def box(self) -> tuple[Point, ...]:
        """The corners, counter-clockwise: the sides that follow are bottom, right, top, left."""
        return (
            (self.left, self.bottom),
            (self.right, self.bottom),
            (self.right, self.top),
            (self.left, self.top),
        )

    @property
    def sides(self) -> list[tuple[Point, str]]:
        """The outer boundary, counter-clockwise: where each side starts, and its name."""
        box = list(zip(self.box, ["bottom", "right", "top", "left"], strict=True))
        branch = zip(self.branch, ["top", "branch", "top", "top"], strict=False)
        return [*box[:3], *branch, box[3]]

    def inflow(self, y: Any) -> Any:
        """A channel's inflow speed; `y` may be an array or a peer's symbolic coordinate."""
        return 4 * self.speed / (self.top - self.bottom) ** 2 * (y - self.bottom) * (self.top - y)


_WEDGE = ((1.5, 0.6), (2.2, 0.9), (1.5, 1.2))
_TWO_DISCS = (Disc(1.2, 0.8, 0.3), Disc(2.4, 1.3, 0.4))
_PILLARS = tuple(Disc(i + 1.5, j + 0.5, 0.25) for i in range(10) for j in range(10))
_BRANCH = ((3.5, 1), (3.5, 4), (2.5, 4), (2.5, 1))
_ENDS = (("left", 100), ("right", 0))
_CHAMBER = Case("device", 0, 4, 0, 2, 1, 1, False, discs=(Disc(1.5, 0.8, 0.3),), ports=_ENDS)
# Unbounded domains are cut off where the force changes by a fraction of the accuracy asked for.
_STRIP_END = 6.0
_PLANE_END = 1e4

CASES = {
    "dfg": Case("channel", 0, 2.2, 0, 0.41, 0.3, 1e-3, True, discs=(Disc(0.2, 0.2, 0.05),)),
    "two-discs": Case(
        "channel", 0, 4, 0, 2, 1.5, 1, False, discs=_TWO_DISCS, singular_corners=((4, 0), (4, 2))
    ),
    "centred": Case("channel", -_STRIP_END, _STRIP_END, 0, 4, 4, 1, False, discs=(Disc(0, 2, 1),)),
    "wedge": Case("channel", 0, 6, 0, 2, 1.5, 0.05, True, polygon=_WEDGE, singular_corners=_WEDGE),
    "cavity": Case(
        "cavity", 0, 1, 0, 1, 1, 1e-3, True, singular_corners=((0, 1), (1, 1)), picard_steps=5
    ),
    "disc": Case(
        "stream",
        -_PLANE_END,
        _PLANE_END,
        -_PLANE_END,
        _PLANE_END,
        1,
        1 / 40,
        True,
        discs=(Disc(0, 0, 0.5),),
    ),
    "pillars-100": Case("channel", 0, 12, 0, 10, 1, 1, False, discs=_PILLARS, lattice=True),
    "tee": Case(
        "device",
        0,
        6,
        0,
        1,
        1,
        1,
        False,
        singular_corners=(_BRANCH[0], _BRANCH[3]),
        branch=_BRANCH,
        ports=(*_ENDS, ("branch", 20)),
    ),
    "shallow-0.5": replace(_CHAMBER, depth=0.5),
    "shallow-0.05": replace(_CHAMBER, depth=0.05),
}
