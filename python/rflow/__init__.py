"""Steady two-dimensional flow past bodies of any shape, without a mesh.

Build a region from shapes, state a `Flow` on it, and `solve` it to a tolerance. Any consistent
units work. Angles are radians; angles, spins and torques count counter-clockwise.
"""

from . import _storage, bem
from ._library import call as _call
from .assembler import Assembler, integrate
from .basis import Basis
from .closed_forms import biharmonic_basis, disc_flow
from .conditions import (
    Circulation,
    Condition,
    FarField,
    Inflow,
    Outflow,
    Poiseuille,
    Pressure,
    Slip,
    StreamData,
    Uniform,
    Wall,
)
from .contour import Channel, Contour
from .errors import (
    ArgumentError,
    ArgumentTypeError,
    CallbackError,
    CancelledError,
    DivergenceError,
    Error,
    FileError,
    GeometryError,
    GeometryWarning,
    InfiniteError,
    LimitError,
    MissingFileError,
    OutOfMemoryError,
    ProblemError,
    TimedOutError,
    ToleranceError,
    UnsupportedError,
)
from .execution import instructions, set_instructions, set_threads, threads
from .fd import Grid
from .flow import Flow
from .geometry import Piece, Shape
from .goals import Goal
from .layout import read_layout
from .outline import Outline
from .primitives import (
    Circle,
    Ellipse,
    HalfPlane,
    Implicit,
    Polygon,
    Rectangle,
    Strip,
    Superellipse,
)
from .progress import Progress
from .scalar import Flux, Mixed, Value
from .solution import Body, Path, SeparationPoint, Solution, Traction, Vortex, Well
from .solver import Solver

__version__: str = _call("rf_version")

__all__ = [
    "ArgumentError",
    "ArgumentTypeError",
    "Assembler",
    "Basis",
    "Body",
    "CallbackError",
    "CancelledError",
    "Channel",
    "Circle",
    "Circulation",
    "Condition",
    "Contour",
    "DivergenceError",
    "Ellipse",
    "Error",
    "FarField",
    "FileError",
    "Flow",
    "Flux",
    "GeometryError",
    "GeometryWarning",
    "Goal",
    "Grid",
    "HalfPlane",
    "Implicit",
    "InfiniteError",
    "Inflow",
    "LimitError",
    "MissingFileError",
    "Mixed",
    "OutOfMemoryError",
    "Outflow",
    "Outline",
    "Path",
    "Piece",
    "Poiseuille",
    "Polygon",
    "Pressure",
    "ProblemError",
    "Progress",
    "Rectangle",
    "SeparationPoint",
    "Shape",
    "Slip",
    "Solution",
    "Solver",
    "StreamData",
    "Strip",
    "Superellipse",
    "TimedOutError",
    "ToleranceError",
    "Traction",
    "Uniform",
    "UnsupportedError",
    "Value",
    "Vortex",
    "Wall",
    "Well",
    "bem",
    "biharmonic_basis",
    "disc_flow",
    "instructions",
    "integrate",
    "read_layout",
    "set_instructions",
    "set_threads",
    "threads",
]

vars(_storage.constructors).update({name: globals()[name] for name in __all__})
