"""Relaxed creep stress, against closed forms and sums made here."""

import shutil

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import gtpost
from gtpost.checks.engine import relaxation
from gtpost.explain.creep import explain_creep
from gtpost.explain.subject import Subject
from support import models
from support.cases import solved_case
from support.creeping_disks import norton_tables
from support.models import BORE, RIM
from support.printed import assert_printed_formulas_hold, steps_in

MODULUS, EXPONENT, STRENGTH = 200e3, 5, 200.0
RELAXED = {
    "part": {
        "material": {
            "modulus": f"{MODULUS} MPa",
            "creep_strength": norton_tables(EXPONENT, STRENGTH),
        }
    },
    "method": {"creep_stress": "relaxed"},
}
# The sample steel at 500 °C.
RUPTURE = np.log([[1e3, 1e4, 1e5], [480, 410, 340]])


def hours_to_rupture(stress):
    hours, strengths = RUPTURE[:, 1:] if stress < 410 else RUPTURE[:, :2]
    return np.exp(hours[0] + (np.log(stress) - strengths[0]) * np.diff(hours) / np.diff(strengths))[
        0
    ]


def margin_by_hand(elastic, reference, hours=1e5):
    """Seeger and Heuler's rule for a uniaxial peak at 500 °C, and time fractions by quadrature."""

    def stress(time):
        def work(s):
            return s * (s / MODULUS + 0.01 * time / 1e5 * (s / STRENGTH) ** EXPONENT)

        return brentq(lambda s: work(s) - (elastic / reference) ** 2 * work(reference), 1, 1e4)

    def used(factor):
        def rate(log_time):
            return np.exp(log_time) / hours_to_rupture(factor * stress(np.exp(log_time)))

        return quad(rate, -15, np.log(hours), epsrel=1e-5, limit=200)[0]

    return brentq(lambda factor: used(factor) - 1, 0.5, 3, xtol=1e-5)


def relaxed(case, **changes):
    return gtpost.run(models.merged(models.merged(case, RELAXED), changes))


def stresses(assessment):
    """The creep stress that stands behind each node's margin at 500 °C."""
    return 340 / assessment.fields["creep_margin"]


def declared(**concentration):
    return {"notch": {"kind": "fillet", "r": ["0 mm", "1 m"], "concentration": concentration}}


def hot(grid, temperature=500.0):
    grid["temperature"] = np.full(grid.n_points, temperature)
    return grid


def web(radial, kind="quad8", sectors=None):
    """A flat web 20 mm thick, whose radial stress is a function of z/10."""
    grid = models.sector(kind, sectors, (4, 8, 2)) if sectors else models.disk(kind, (4, 8))
    way = grid.points * [1, 0, 1] / np.hypot(grid.points[:, 0], grid.points[:, 2])[:, None]
    dyads = way[:, [0, 1, 2, 0, 1, 0]] * way[:, [0, 1, 2, 1, 2, 2]]
    grid["stress"] = radial(grid.points[:, 1] / 10)[:, None] * dyads
    return hot(grid)


def peaked(x):
    """450 at one face. The membrane stress is 250, and the bending stress 100."""
    return 250 + 100 * x + 50 * (3 * x**2 - 1)


PEAKED_REFERENCE = 100 / 3 + np.hypot(100 / 3, 250)


def test_a_declared_notch_takes_the_stress_of_equal_damage_above_its_nominal_stress():
    found = relaxed(
        models.bar({"base": 180.0}, 500.0), zones=declared(feature="keyway", factor=2.5)
    )
    assert found.fields["creep_margin"][0] == pytest.approx(margin_by_hand(450, 180), rel=1e-3)


def test_the_nominal_stress_between_declared_holes_is_that_of_the_net_section():
    zones = declared(feature="holes", diameter="10 mm", pitch="40 mm")
    found = relaxed(models.bar({"base": 120.0}, 500.0, component=0), zones=zones)
    assert found.fields["creep_margin"][0] == pytest.approx(margin_by_hand(480, 160), rel=1e-3)


def test_a_mode_relaxes_for_its_own_hours_only():
    case = models.bar({"base": 180.0}, 500.0, zones=declared(feature="keyway", factor=2.5))
    cold = {"speed": "9000 rpm", "fields": {}, "temperature": "20 degC", "steady": True}
    modes = {"cold": cold | {"hours": "99500 h"}, "base": {"hours": "500 h"}}
    found = relaxed(case, modes=modes).fields["creep_margin"][0]
    assert found == pytest.approx(margin_by_hand(450, 180, 500), rel=5e-3)


def test_a_node_with_no_elements_does_not_relax():
    assert stresses(relaxed(models.bar({"base": 450.0}, 500.0))) == pytest.approx([450])


@pytest.mark.parametrize("kind", ["body", "fillet", "concentrator"])
def test_stress_that_is_even_across_a_neck_does_not_relax_in_any_zone(kind):
    zones = {} if kind == "body" else {"neck": {"kind": kind, "r": ["140 mm", "160 mm"]}}
    found = relaxed(models.case(web(lambda x: 340 + 0 * x), zones=zones))
    assert stresses(found) == pytest.approx(340)
    assert found.verdict == "fail"


@pytest.mark.parametrize(
    ("kind", "sectors"), [("quad8", None), ("tri6", None), ("hex20", 24), ("tet10", 24)]
)
def test_a_peak_relaxes_towards_the_membrane_and_bending_stress_of_its_section(kind, sectors):
    grid = web(peaked, kind, sectors)
    found, face = stresses(relaxed(models.case(grid, sectors))), grid.points[:, 1] > 9.99
    assert found[face] == pytest.approx(340 / margin_by_hand(450, PEAKED_REFERENCE), rel=5e-3)
    elastic = peaked(grid.points[:, 1] / 10)
    assert (found <= elastic * (1 + 1e-9)).all()
    assert (found >= np.minimum(elastic, 0.999 * PEAKED_REFERENCE) * (1 - 1e-9)).all()


def test_the_ligament_goes_on_beyond_a_plane_of_symmetry():
    half = models.disk("quad8", (4, 8), thickness=lambda r: 10.0, shift=5.0)
    half["stress"] = np.outer(200 + 2.5 * half.points[:, 1] ** 2, np.eye(6)[0])
    found = relaxed(models.case(hot(half), model={"symmetry_plane": "0 mm"}))
    assert stresses(found).max() == pytest.approx(340 / margin_by_hand(450, 850 / 3), rel=2e-3)


def test_the_hoop_stress_of_a_bore_spreads_over_the_whole_ring():
    def hoop(r):
        return models.ring_stress(r)[1]

    width, middle = RIM - BORE, (RIM + BORE) / 2
    third = 2 * abs(quad(lambda r: hoop(r) * (r - middle), BORE, RIM)[0]) / width**2
    reference = third + np.hypot(third, quad(hoop, BORE, RIM)[0] / width)
    grid = hot(models.disk(counts=(40, 1)))
    at_bore = relaxed(models.case(grid)).fields["creep_margin"][grid.points[:, 0] == BORE]
    assert at_bore == pytest.approx(margin_by_hand(hoop(BORE), reference), rel=3e-3)


def test_thermal_stress_that_offsets_the_loads_does_not_lower_the_floor():
    base = {"data": web(peaked), "speed": "9000 rpm", "steady": True}
    case = models.case(web(lambda x: 330 + 0 * x), modes={"base": base})
    found = relaxed(case, cycles={"spin": {"modes": ["rest", "base"]}})
    assert stresses(found).max() == pytest.approx(340 / margin_by_hand(450, 330), rel=2e-3)


def test_a_cool_peak_on_a_hot_section_is_given_less_relaxation():
    even, uneven = web(peaked), web(peaked)
    uneven["temperature"] = 500 + 3 * (10 - uneven.points[:, 1])
    face = even.points[:, 1] > 9.99
    one, other = (stresses(relaxed(models.case(each)))[face] for each in (even, uneven))
    assert (other > 1.05 * one).all()


def test_there_is_no_relaxation_below_the_temperatures_of_the_creep_data():
    tables = [table | {"temperature": [520, 600]} for table in norton_tables(5, 50.0)]
    found = relaxed(models.case(web(peaked)), part={"material": {"creep_strength": tables}})
    assert stresses(found).max() == pytest.approx(450)


def test_the_floor_follows_the_scaling_of_speed():
    found = relaxed(models.case(web(peaked)), scaling={"speed_factor": 0.9})
    expected = margin_by_hand(0.81 * 450, 0.81 * PEAKED_REFERENCE)
    assert found.fields["creep_margin"].min() == pytest.approx(expected, rel=2e-3)


def test_only_the_worst_nodes_of_a_large_zone_relax(monkeypatch):
    grid = web(peaked)
    monkeypatch.setattr(relaxation, "MOST_NODES", int((grid.points[:, 1] > 9.99).sum()))
    assert stresses(relaxed(models.case(grid))).max() == pytest.approx(peaked(0.875))


def test_turning_the_frame_changes_nothing():
    grid, turn = web(peaked, "hex20", 24), Rotation.random(random_state=3).as_matrix()
    turned = grid.copy()
    turned.points = grid.points @ turn.T
    tensors = turn @ grid["stress"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.T
    turned["stress"] = tensors[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    found = relaxed(models.case(turned, 24, model={"axis": turn[:, 1].tolist()}))
    assert stresses(found) == pytest.approx(stresses(relaxed(models.case(grid, 24))), rel=1e-3)


@np.errstate(all="ignore")
def test_the_working_is_shown_and_holds_as_printed():
    grid = web(peaked)
    found, node = relaxed(models.case(grid)), int(grid.points[:, 1].argmax())
    subject = Subject(found, node)
    steps = steps_in(explain_creep(subject))
    assert_printed_formulas_hold(steps)
    last = {step.symbol: step.result for step in steps}
    expected = {"L": 20, "Pm": 250, "Pb": 100, "σref": PEAKED_REFERENCE, "Σd": 1}
    assert {key: last[key] for key in expected} == pytest.approx(expected, rel=3e-3)
    assert last["nc"] == pytest.approx(found.fields["creep_margin"][node])
    assert subject.node.fields["creep_margin"] == pytest.approx(last["nc"])


def test_an_acceptance_of_the_former_doubt_is_still_valid_input():
    accepted = {"outside_scope": {"creep_stress": "The peak is local"}}
    found = relaxed(models.case(web(peaked)), accepted=accepted)
    assert found.fields["creep_margin"].min() > 340 / 450


def test_a_neck_that_calculix_finds_at_its_rupture_strength_fails(tmp_path):
    """The creep solution's stress of equal damage is 352 MPa, and the rupture strength 350."""
    folder = shutil.copytree(solved_case("relaxed_creep_in_a_neck"), tmp_path / "neck")
    found = gtpost.run(folder / "case.toml")
    assert found.verdict == "fail"
    assert 0.97 < 350 / models.checks(found, "creep_margin")["neck"].value / 352 < 1.2


def test_a_long_hold_of_a_mission_relaxes_as_a_steady_mode_does(tmp_path):
    (path := tmp_path / "run.csv").write_text(
        "time (h),speed (%),state\n0,100,base\n100,100,base\n"
    )
    case = models.bar({"base": 180.0}, 500.0, zones=declared(feature="keyway", factor=2.5))
    found = relaxed(case, cycles={"spin": {"mission": str(path), "duration": None}})
    assert found.fields["creep_margin"][0] == pytest.approx(margin_by_hand(450, 180), rel=1e-3)


@pytest.mark.parametrize(("margin", "withholds"), [(1.4, True), (1.5, False)])
def test_a_notch_must_keep_a_tenth_in_reserve(margin, withholds):
    zones = {"hole": {"kind": "concentrator", "r": ["0 mm", "1 m"]}}
    found = relaxed(models.case(web(lambda x: 340 / margin + 0 * x), zones=zones))
    assert any(d.withholds for d in found.doubts if d.subject == "creep_stress") == withholds
