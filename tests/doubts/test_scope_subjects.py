"""Each meaning of `outside_scope` is accepted on its own, and older acceptances still hold."""

from typing import get_args

import pytest

import gtpost
from gtpost.case.accepted_keys import with_reason
from gtpost.core.scope_subjects import Meaning, scope_subject
from gtpost.core.verdicts import Doubt
from support import models, risk_cases

DOUBTS = [
    Doubt("outside_scope", "", serious=True, subject=subject)
    for subject in (
        scope_subject("bending", "stage-1"),
        scope_subject("bending", "body"),
        scope_subject("unmeshed_notch", "stage-1"),
        scope_subject("starts"),
    )
]


@pytest.mark.parametrize(
    ("entry", "covered"),
    [
        ("Why", [0, 1, 2, 3]),
        ({"bending": "Why"}, [0, 1]),
        ({"bending-stage-1": "Why"}, [0]),
        ({"stage-1": "Why"}, [0, 2]),
        ({"body": "Why", "starts": "Why"}, [1, 3]),
        ({"1": "Why", "stage": "Why", "creep_stress": "Why"}, []),
    ],
)
def test_an_acceptance_covers_what_it_names(entry, covered):
    found = [with_reason(doubt, {"outside_scope": entry}) for doubt in DOUBTS]
    assert [index for index, doubt in enumerate(found) if not doubt.withholds] == covered


def test_the_subject_of_another_doubt_is_not_split():
    doubt = Doubt("excluded_zone", "", serious=True, subject="bending-lip")
    assert with_reason(doubt, {"excluded_zone": {"lip": "Why", "bending": "Why"}}).withholds


def test_a_part_accepts_one_meaning_and_is_still_withheld_by_another():
    part = {
        **{"family": "titanium_alloy", "temperature": "20 degC", "ultimate_strength": "1000 MPa"},
        **{"required_margin": 2.0, "base_cycles": 1e8, "welded": True},
        "specimen": {"endurance_limit": "450 MPa"},
        "mean_stress": {"rule": "root"},
        "modes": {"run": {"mean": "600 MPa", "amplitude": "130 MPa"}},
    }
    accepted = {"outside_scope": {"mean_stress": "Report 114", "weld": "Report 115"}}
    found = gtpost.endurance(part | {"accepted": accepted})
    assert {d.subject: d.withholds for d in found.doubts} == {"welded": True, "mean_stress": False}
    assert models.warned(found, "accepted.outside_scope.weld:", "no such doubt")
    with pytest.raises(gtpost.InputError, match="needs a reason"):
        gtpost.endurance(part | {"accepted": {"outside_scope": {"welded": True}}})


def test_holes_that_a_risk_leaves_out_are_accepted_by_their_older_subject():
    case = risk_cases.case(
        part={"holes": {"count": 12, "diameter": "10 mm", "radius": "380 mm"}},
        risk={"target": 2e-9, "accuracy": "5 %"},
        accepted={"outside_scope": {"part": "Report 114"}},
    )
    (doubt,) = (each for each in gtpost.risk(case).doubts if each.id == "outside_scope")
    assert (doubt.subject, doubt.accepted) == ("unmeshed_notch-part", "Report 114")


def test_the_manual_has_every_meaning():
    pages = " ".join(p.read_text(encoding="utf-8") for p in models.ROOT.glob("docs/*.md"))
    missing = [m for m in get_args(Meaning) if f"`{m}" not in pages and f"_scope.{m}" not in pages]
    assert not missing
