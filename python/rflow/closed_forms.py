"""Functions that the library knows in closed form."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Pair, pair, plain, together
from ._callbacks import derivative_count
from ._library import call, context
from ._types import whole


def disc_flow(
    x: ArrayLike,
    y: ArrayLike,
    center: Pair = (0, 0),
    radius: float = 1,
    speed: float = 1,
    circulation: float = 0,
) -> tuple[Any, Any, Any]:
    """(psi, u, v) of potential flow along x past a disc; NaN inside it."""
    x, y = together(x=x, y=y)
    psi, u, v = (np.empty(x.shape) for _ in range(3))
    disc = *pair("center", center), radius
    call("rf_disc_flow", context, *disc, speed, circulation, x.size, x, y, psi, u, v)
    return plain(psi), plain(u), plain(v)


def biharmonic_basis(family: str, size: int, x: ArrayLike, y: ArrayLike, order: int = 0) -> Array:
    """The first functions of the method "galerkin", from the family "exterior" or "interior".

    Each has the rows of `Shape.derivatives`.
    """
    x, y = together(x=x, y=y)
    rows = derivative_count(whole("order", order, 4))
    blocks = np.empty((whole("size", size, 120), rows, *x.shape))
    call("rf_biharmonic_basis", context, family, size, x.size, x, y, order, blocks)
    return blocks
