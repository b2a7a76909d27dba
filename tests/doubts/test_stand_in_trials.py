"""Where a stand-in is tried, and its break-even value against closed forms."""

import math

import numpy as np
import pytest

import gtpost
from gtpost.checks.engine.kernel_inputs import tables_of
from gtpost.core.break_even import Probe, break_even
from gtpost.materials.lookup import find_material
from gtpost.materials.rescaled_tables import quantity
from gtpost.materials.stand_ins import at_its_worst, stand_ins
from gtpost_kernels.formulas.creep import rupture_strength
from support import models, risk_cases
from support.stand_ins import break_even_of, on_a_ring, stand_in

STEEL = models.STEEL


def marked(table, **mark):
    return table | {"stand_in": {"of": "another steel", **mark}}


def hot_rim(radius):
    return 100 + radius


@pytest.mark.parametrize(("above", "verdict"), [(300, "pass"), (140, "incomplete")])
def test_a_stand_in_is_tried_only_at_the_nodes_where_it_applies(above, verdict):
    """The bore, at 150 °C, sets the life. Beyond 300 °C the stress is under half of the bore's."""
    life = models.value(on_a_ring(STEEL, hot_rim), "crack_cycles")
    steel = STEEL | {"paris": marked(STEEL["paris"], above=f"{above} degC")}
    found = on_a_ring(steel, hot_rim, int(0.9 * life), accepted={"no_thermal_stress": "A test"})
    assert (found.verdict, stand_in(found, "paris").withholds) == (verdict, verdict != "pass")


def test_every_form_is_its_own_up_to_the_temperature_and_worse_by_its_factor_above(tmp_path):
    law = {"law": "walker", "temperature": [300, 900], "temperature_unit": "K", "gamma": [0.5, 0.7]}
    law |= {"c": [1e-12, 5e-12], "m": [3, 3.4], "threshold": [4, 3]}
    more = {
        "crack_growth": STEEL["paris"] | law,
        "stress_life": {"unit": "ksi", "temperature": [20, 600], "stress_ratio": 0}
        | {"a": [9, 8], "b": [0.05, 0.06]},
        "creep_strength": [STEEL["rupture_strength"] | {"strain": s} for s in ("0.2 %", "1 %")],
    }
    base = models.write_toml(tmp_path / "base.toml", STEEL | more)
    mark = {"of": "a steel", "factor": 1.2, "above": "450 degC"}
    steel = find_material({"extends": str(base), "stand_in": mark})
    temperatures = np.r_[450, 450.01, 600, np.random.default_rng(1).uniform(-20, 600, 20)]
    factors = np.where(temperatures > 450, 1.2, 1.0)
    assert len(stand_ins(steel)) == 15
    for each in stand_ins(steel):
        worse, at = at_its_worst(steel, each).given, (temperatures, np.log([2e3]))
        ratios = quantity(worse.tables[each.key][0], *at) / quantity(
            steel.given.tables[each.key][0], *at
        )
        raised = each.key in ("density", "poisson_ratio", "paris", "crack_growth")
        assert ratios[:, 0] == pytest.approx(factors if raised else 1 / factors), each.key
        if each.key == "crack_growth":
            own, tried = steel.given.crack_growth, worse.crack_growth
            thresholds = own.threshold_curve.at(temperatures) / factors
            assert tried.threshold_curve.at(temperatures) == pytest.approx(thresholds)
            assert tried.gamma_curve.at(500) == pytest.approx(own.gamma_curve.at(500))


def test_a_larson_miller_curve_is_worse_only_above_its_temperature():
    curve = {"constant": 20, "parameter": [16000, 21000], "unit": "MPa", "values": [600, 140]}
    curve["highest_temperature"] = "600 degC"
    steel = find_material({"larson_miller": marked(curve, above="500 degC")})
    worse = at_its_worst(steel, *stand_ins(steel))
    assert worse.curves["rupture_strength"].last == 600
    for temperature, factor in ((450, 1), (500, 1), (501, 1.5), (620, 1.5)):
        own, tried = (rupture_strength(tables_of(m), temperature, 1e4) for m in (steel, worse))
        assert own / tried == pytest.approx(factor)


@pytest.mark.parametrize(("temperature", "raised"), [(365, False), (380, True)])
def test_a_creep_onset_is_tried_no_lower_than_where_it_is_known(temperature, raised):
    note = marked({}, above="370 degC")
    steel = models.merged(STEEL, {"rupture_strength": None, "creep_onset": "400 degC"})
    doubt = stand_in(on_a_ring(steel | {"creep_onset_note": note}, temperature), "creep_onset")
    assert (doubt is not None) == raised
    if raised:
        onset = float(doubt.outcome.split("creep starts above ")[1].split()[0])
        assert doubt.withholds and temperature < onset <= temperature + 3


@pytest.mark.parametrize("reserve", [1.3, 7.0])
def test_the_break_even_growth_rate_is_the_reserve_of_life(reserve):
    """Paris's life is inverse in c."""
    life = models.value(on_a_ring(STEEL, 20), "crack_cycles")
    count = int(life / reserve)
    doubt = stand_in(on_a_ring(STEEL | {"paris": marked(STEEL["paris"])}, 20, count), "paris")
    assert doubt.withholds == (reserve < 3) == ("The PASS holds while" in doubt.outcome)
    assert 0.99 * life / count < break_even_of(doubt) <= life / count


def test_the_break_even_strength_follows_from_the_burst_margin():
    """Burst speed goes with √σu, and 1.45 is required."""
    ultimate = {"unit": "MPa", "values": [880 * 1.1 * (1.45 / models.RING_BURST) ** 2]}
    case = models.case(models.disk())
    case["part"]["material"]["ultimate_strength"], case["cycles"] = marked(ultimate), {}
    doubt = stand_in(gtpost.run(case), "ultimate_strength")
    assert break_even_of(doubt) == pytest.approx(1 / 1.1, abs=0.004)


def test_a_part_that_fails_has_no_break_even():
    found = on_a_ring(STEEL | {"paris": marked(STEEL["paris"])}, 20, 10**6)
    assert found.verdict == "fail" and "while" not in stand_in(found, "paris").outcome


@pytest.mark.parametrize(
    ("reserves", "root", "probes"),
    [
        (lambda f: {"life": 1.7 / f, "margin": 1.01}, 1.7, 2),
        (lambda f: {"life": 2.9 / f, "margin": 1.2 / math.sqrt(f)}, 1.44, 2),
        (lambda f: {"life": 40 / f}, 40, 2),
        # Another node governs at first.
        (lambda f: {"life": min(1.05, 5 / f**2)}, math.sqrt(5), 8),
        (lambda f: {"life": 1.5 if f < 1.234 else 0.0}, 1.234, 10),
        (lambda f: {"life": math.inf if f < 2 else 0.5}, 2, 10),
        (lambda f: {"life": 1.5}, 100, 1),
    ],
)
def test_the_search_is_short_and_ends_on_the_safe_side(reserves, root, probes):
    asked = []

    def probe(factor):
        asked.append(factor)
        return reserves(factor)

    found = break_even(probe, reserves(1.0), Probe(3.0, reserves(3.0)))
    assert root / 1.003 < found <= root * (1 + 1e-9) and len(asked) <= probes


def hot_ring(above, **changes):
    """The calibration ring, 20 °C at its bore and 145 °C at its rim."""
    grid = risk_cases.ring()
    grid["temperature"] = grid.points[:, 0] - 280
    paris = marked(risk_cases.TITANIUM["paris"], above=f"{above} degC")
    changes |= {"part": {"material": {"paris": paris}}, "accepted": {"no_thermal_stress": "A test"}}
    return risk_cases.case(grid, **changes)


def test_a_named_crack_is_tried_at_its_own_temperature():
    keys = {"cracks": {"one": {"at": ["303 mm", "50 mm"], "area": "1.29 mm^2"}}}
    keys["cycles"] = {"flight": {"count": 8000}}
    assert stand_in(gtpost.crack(hot_ring(120, **keys)), "paris") is None
    found = gtpost.crack(hot_ring(10, **keys))
    reserve = found.cracks["one"].check.reserve
    assert break_even_of(stand_in(found, "paris")) == pytest.approx(reserve, abs=0.012)


def test_a_risk_is_tried_where_the_stand_in_applies_and_meets_its_target_at_the_break_even():
    keys = {"risk": {"target": 2e-9, "accuracy": "5 %"}}
    assert gtpost.risk(hot_ring(140, **keys)).verdict == "pass"
    factor = break_even_of(stand_in(gtpost.risk(hot_ring(10, **keys)), "paris"))
    paris = risk_cases.TITANIUM["paris"]
    faster = {"material": {"paris": {"c": factor * paris["c"]}}}
    found = gtpost.risk(risk_cases.case(part=faster, risk={"accuracy": "5 %"}))
    assert found.per_cycle == pytest.approx(2e-9, rel=0.08)
