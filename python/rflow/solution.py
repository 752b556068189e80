"""A solution, and the tuples in which it answers."""

from ._result import Body, Path, SeparationPoint, Traction, Vortex, Well
from .flow import Solution

__all__ = ["Body", "Path", "SeparationPoint", "Solution", "Traction", "Vortex", "Well"]

# Pickles name this module.
for _name in __all__:
    globals()[_name].__module__ = __name__
