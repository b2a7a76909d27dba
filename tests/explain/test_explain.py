"""The hand calculation: each printed formula gives its printed result, which is the stored one."""

import numpy as np
import pytest

import gtpost
from gtpost.core.page_blocks import Text
from gtpost.explain.burst import explain_burst
from gtpost.explain.node_sheet import explain_node
from gtpost.explain.subject import Subject
from support import models
from support.cases import LARSON_MILLER
from support.printed import assert_printed_formulas_hold, blocks_in, steps_in

COUNT = 40
CREEP = [
    {
        "strain": f"{strain} %",
        "unit": "MPa",
        "temperature": [400, 600],
        "hours": [1e4, 1e6],
        "values": [[s * 500, s * 400], [s * 150, s * 80]],
    }
    for strain, s in ((0.5, 1.0), (1.0, 1.1))
]
STRESS_LIFE = {"a": 9, "b": 0.007, "unit": "MPa", "stress_ratio": 0}
STRAIN_LIFE = {"unit": "%", "cycles": [1e2, 1e4, 1e6], "values": [[2, 0.6, 0.3]]}
HOURS = {"a": {"hours": "30000 h"}, "b": {"steady": True, "hours": "70000 h"}}
HOT_PARIS = {"temperature": [20, 600], "c": [6e-12, 6e-10], "m": [3.1, 2.5]}
MIX = {
    "spin": {"modes": ["rest", "a", "b", "a", "c", "b"]},
    "other": {"modes": ["b", "c"], "count": 50, "duration": "2 h"},
}


def zone(**concentration):
    return {
        "zones": {"notch": {"kind": "fillet", "r": ["0 mm", "1 m"], "concentration": concentration}}
    }


VARIANTS = {
    "default": {},
    "m is 2": {"part": {"material": {"paris": {"m": 2}}}},
    "hardening": {"method": {"neuber": "hardening", "strain": "intensity", "life_rule": "lesser"}},
    "masing": {
        "method": {"neuber": "masing", "stress_range": "tensor"},
        "part": {"material": {"strain_life": STRAIN_LIFE}},
    },
    "relaxed": {
        "method": {"creep_stress": "relaxed"},
        "part": {"material": {"creep_strength": CREEP, "stress_life": STRESS_LIFE}},
    },
    "hours": {
        "modes": HOURS,
        "part": {"material": {"rupture_strength": None, "larson_miller": LARSON_MILLER}},
    },
    "duty": {"cycles": MIX, "service": {"hours": "900 h", "cycles": {"spin": 30, "other": 4}}},
    "holes": zone(feature="holes", diameter="10 mm", pitch="30 mm"),
    "holes with a record": zone(feature="holes", diameter="5 mm", pitch="30 mm")
    | {"cycles": MIX, "service": {"hours": "900 h", "cycles": {"spin": 3, "other": 4}}},
    "hot growth": {"part": {"material": {"paris": HOT_PARIS}}},
    "relaxed for its hours": zone(feature="holes", diameter="10 mm", pitch="30 mm")
    | {
        "modes": HOURS,
        "method": {"creep_stress": "relaxed"},
        "part": {"material": {"creep_strength": CREEP}},
    },
    "other loads": zone(feature="fillet", factor=1.4) | {"fields": {"gas": {"kind": "load"}}},
    "groove": zone(feature="groove", depth="1 mm", root_radius="9 mm")
    | {"vibration": {"stress": "20 MPa", "size": {"diameter": "9 mm"}}},
    "no data": {"part": {"material": {"paris": None, "modulus": None}, "service_life": None}},
}


def random_assessment(changes):
    rng = np.random.default_rng(5)
    points = np.column_stack([np.linspace(50, 250, COUNT), np.zeros(COUNT)])

    def data():
        stress = rng.normal(0, 1, (COUNT, 6)) * rng.choice(
            [0.0, 40, 120, 300], (COUNT, 1), p=[0.1, 0.3, 0.3, 0.3]
        )
        return gtpost.from_arrays(points, None, stress, rng.uniform(20, 600, COUNT))

    modes = {
        name: {"data": data(), "speed": f"{speed} rpm", "steady": name == "a"}
        for name, speed in zip("abc", (9000, 7000, 0), strict=True)
    }
    case = models.case(data(), modes=modes, cycles={"spin": {"modes": ["rest", *modes]}})
    if "fields" in changes:
        case["fields"] = {"gas": {"data": data()}}
        case["modes"]["d"] = {"speed": "8000 rpm", "steady": True, "fields": {"gas": 0.7, "a": 1}}
    return gtpost.run(models.merged(case, changes))


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_line_holds_at_random_nodes(variant):
    assessment, formulas = random_assessment(VARIANTS[variant]), set()
    for index in range(COUNT):
        blocks = explain_node(Subject(assessment, index))
        formulas |= assert_printed_formulas_hold(steps_in(blocks))
        assert not [
            b.text for b in blocks_in(blocks) if isinstance(b, Text) and "stored value" in b.text
        ]
    assert len(formulas) > 10


def test_a_stored_value_that_the_formulas_no_longer_give_is_flagged():
    assessment = gtpost.run(models.case(models.disk()))
    assessment.fields["lcf_cycles"][0] *= 1.01
    assert any(
        "stored value" in getattr(b, "text", "")
        for b in blocks_in(explain_node(Subject(assessment, 0)))
    )
    assert len(assert_printed_formulas_hold(steps_in(explain_burst(assessment.bursts[0])))) == 2


def test_the_command_takes_the_solvers_id(tmp_path, gtpost_command):
    grid = models.disk()
    grid["node_id"] = 5000 - np.arange(grid.n_points)
    gtpost.save(gtpost.run(models.case(grid)), tmp_path, report=False)
    hoop = grid["stress"][7, 2]
    shown = gtpost_command("explain", tmp_path, "--node", 4993).out
    assert f"ny = σy/σT = 720/{hoop:.6g} = {720 / hoop:.6g}" in shown
    assert "Neither end of the loop yields" in shown and "§4.4.3" in shown
    assert (
        "nт = σ0,2/σэкв" in gtpost_command("explain", tmp_path / "results.h5", "--lang", "ru").out
    )
    outcome = gtpost_command("explain", tmp_path, "--node", 7)
    assert outcome.code == 2 and "there is no node 7" in outcome.err
