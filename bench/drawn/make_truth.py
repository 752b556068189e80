"""Adds to truth.json the problems that it lacks or that have changed, or redoes those named."""

import argparse
import time

import numpy as np

from . import truth
from .corpus import NAMES, problem_named
from .dice import Dice
from .elements import STARTING_DEGREE, ElementFlow
from .exact import ExactFlow, Fields
from .outline import Outline
from .questions import Questions

# Degrees, and layers of cells round a corner. A value's uncertainty is its change in the last step.
LADDER = [(9, 12), (11, 14), (13, 16)]
GOOD_ENOUGH = 2e-8
# No uncertainty is claimed below this share of the value.
ROUNDING = 1e-12


class ClosedForm:
    """Loads are Gauss sums of the exact traction."""

    def __init__(self, outline: Outline, flow: ExactFlow, nodes: int) -> None:
        self.outline, self.flow = outline, flow
        points, weights = np.polynomial.legendre.leggauss(nodes)
        self.shares, self.weights = (points + 1) / 2, weights / 2

    def fields(self, z: complex) -> Fields:
        return self.flow.fields(z)

    def load(self, name: str) -> tuple[complex, float]:
        force, torque = 0j, 0.0
        for curve in self.outline.named(name):
            z = np.array([curve.at(share) for share in self.shares])
            normals = 1j * self.weights * np.array([curve.slope(share) for share in self.shares])
            _, pressure, strain = self.flow.fields(z)
            traction = strain * normals.conj() - pressure * normals
            force, torque = force + traction.sum(), torque + (z.conj() * traction).imag.sum()
        return force, torque

    def port(self, name: str) -> tuple[float, float]:
        raise ValueError("a closed form is imposed on the whole boundary, so it has no openings")


def _with_uncertainties(
    facts: list[truth.Fact], coarse: list[complex], fine: list[complex]
) -> list[truth.Fact]:
    return [
        fact._replace(value=value, uncertainty=abs(value - before) + ROUNDING * abs(value))
        for fact, before, value in zip(facts, coarse, fine, strict=True)
    ]


def worst_uncertainty(facts: list[truth.Fact]) -> float:
    """Relative to the largest value of the same kind."""
    return max(
        fact.uncertainty / max(abs(other.value) for other in facts if other.kind == fact.kind)
        for fact in facts
    )


def _by_closed_form(dice: Dice, outline: Outline, flow: ExactFlow) -> tuple[str, list[truth.Fact]]:
    rough, fine = ClosedForm(outline, flow, 200), ClosedForm(outline, flow, 300)
    questions = Questions(dice, outline, rough)
    answers = (questions.answers(reference, questions.facts) for reference in (rough, fine))
    return type(flow).__name__, _with_uncertainties(questions.facts, *answers)


def _by_elements(dice: Dice, outline: Outline, seconds: float) -> tuple[str, list[truth.Fact]]:
    rough = ElementFlow(outline, outline.mesh(10, 2, []), STARTING_DEGREE)
    questions, started = Questions(dice, outline, rough), time.process_time()
    answers: list[list[complex]] = []
    for degree, layers in LADDER:
        flow = ElementFlow(outline, outline.mesh(degree, layers, questions.probes), degree)
        answers.append(questions.answers(flow, questions.facts))
        if len(answers) > 1:
            facts = _with_uncertainties(questions.facts, *answers[-2:])
            if worst_uncertainty(facts) < GOOD_ENOUGH or time.process_time() - started > seconds:
                break
    return f"NGSolve, degree {degree}", facts


def find_truth(name: str, seconds: float) -> truth.Truth:
    problem, dice = problem_named(name), Dice(f"questions of {name}")
    outline, mark = Outline(problem), truth.fingerprint(problem)
    if problem.exact:
        return truth.Truth(mark, *_by_closed_form(dice, outline, problem.exact))
    return truth.Truth(mark, *_by_elements(dice, outline, seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROBLEM")
    parser.add_argument("--seconds", type=float, default=5, help="start no finer solve after this")
    options = parser.parse_args()
    truths = truth.read() if truth.FILE.exists() else {}
    current = {n for n in truths if truths[n].fingerprint == truth.fingerprint(problem_named(n))}
    for name in options.names or [name for name in NAMES if name not in current]:
        started = time.process_time()
        truths[name] = found = find_truth(name, options.seconds)
        truth.write(truths)
        worst, seconds = worst_uncertainty(found.facts), time.process_time() - started
        print(f"{name}: {found.source}, uncertainty {worst:.0e}, {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main()
