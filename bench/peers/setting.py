"""What a peer is asked for, and what it answers."""

from dataclasses import dataclass

# Each layer of refinement into a corner shrinks the cells there by this factor.
CORNER_RATIO = 0.2
# The huge outer cells of an unbounded stream send wiggles back to the body. Streamline upwinding
# damps them: it starts at this radius and its length grows at this slope.
UPWIND_RADIUS = 100.0
UPWIND_SLOPE = 0.1


@dataclass(frozen=True)
class Setting:
    """One Taylor-Hood discretisation."""

    degree: int  # of the velocity
    near: float  # cell size on the bodies, or on the walls of a cavity
    far: float  # largest cell size
    grading: float  # growth of the cell size with distance
    layers: int = 0  # of geometric refinement into singular corners
    start_degree: int = 2  # of the solution from which Newton's method starts
    wake: float = 0.0  # width of the band of fine cells in an unbounded wake, in viscous lengths
    wall_layers: int = 0  # of geometric refinement towards the walls

    def __str__(self) -> str:
        shown = ("degree", "near", "far", "grading", "layers", "wake", "wall_layers")
        values = {name: getattr(self, name) for name in shown}
        return " ".join(f"{name}={value:.3g}" for name, value in values.items() if value)


@dataclass(frozen=True)
class Result:
    values: list[float]  # laid out as in reference.py
    unknowns: int  # velocity and pressure coefficients, before any condensation
    seconds: float
