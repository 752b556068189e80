"""A sample of bench/drawn: shapes that people draw, against NGSolve's values and closed forms."""

import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "bench"))

from drawn import corpus, report, trials, truth

TRUTHS = truth.read()
NUMBERS = {
    "hairpins": (0, 1, 4),
    "serpentines": (3, 9),
    "baffles": (1, 10),
    "slits": (0, 3),
    "junctions": (0, 3, 14),
    "plates": (0, 6),
    "c-shapes": (0, 5),
    "openings": (2, 3),
    "packings": (7, 15),
    "networks": (1, 5),
    "curved-ports": (0,),
    "reservoirs": (2, 3),
    "shallows": (2,),
    "porous": (2,),
    "hydrostatic": (4,),
    "slips": (3, 7),
    "halves": (0,),
}
SAMPLE = [f"{family}-{number:02}" for family, numbers in NUMBERS.items() for number in numbers]


@pytest.mark.parametrize("name", SAMPLE)
def test_goals_are_met_on_a_drawn_problem(name):
    solves = trials.trials_of(name, TRUTHS[name], tolerances=[1e-3, 1e-4])
    verdicts = trials.judge(name, TRUTHS[name], solves, timeout=60, threads=1)
    assert verdicts
    assert [report.line(verdict) for verdict in verdicts if not verdict.met] == []


def test_every_problem_has_a_truth_that_is_up_to_date():
    drawn = {name: truth.fingerprint(corpus.problem_named(name)) for name in corpus.NAMES}
    assert drawn == {name: known.fingerprint for name, known in TRUTHS.items()}
