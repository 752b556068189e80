"""Reference answers, and the error of a result against them."""

from collections.abc import Sequence

from .cases import CASES

# Forces are listed as Fx, Fy for each body in turn; a lone force is the drag.
# A device has the flow out of each port instead, per unit depth.
REFERENCE: dict[str, tuple[float, ...]] = {
    # Schäfer and Turek's 2D-1, with Nabh's digits for Cd = 500 Fx.
    "dfg": (5.57953523384 / 500,),
    # The least stream function at Re 1000, from Botella and Peyret.
    "cavity": (-0.1189366,),
    # The rest come from curved Taylor-Hood elements, refined until these digits settled.
    "two-discs": (49.968710825, -16.612372418, 69.393020952, -17.678941464),
    "centred": (352.95320256, 0.0),
    "wedge": (2.58173204, 0.24728972),
    "disc": (1.497235 / 2,),
    "tee": (-1.7076746529, 1.1847307922, 0.5229438607),
    "shallow-0.5": (-0.72476047884, 0.72476047884),
    "shallow-0.05": (-0.009448172733, 0.009448172733),
    # Degrees 8 and 10 in NGSolve, with 338,000 and 533,000 unknowns, differ by 4e-8 relatively.
    "pillars-100": (3521.540,),
}


def relative_error(case: str, values: Sequence[float]) -> float:
    """The worst error in the leading values, relative to the largest reference value.

    A port's flow is relative to itself.
    """
    reference = REFERENCE[case]
    pairs = zip(values[: len(reference)], reference, strict=True)
    if CASES[case].ports:
        return max(abs(value / exact - 1) for value, exact in pairs)
    return max(abs(value - exact) for value, exact in pairs) / max(map(abs, reference))
