"""Creep beyond the default form, against roots found here."""

from math import log10

import numpy as np
import pytest
from scipy.optimize import brentq

import gtpost
from support import models
from support.cases import LARSON_MILLER
from support.models import bar


def hours_at_500(stress):
    """The sample steel's last two segments at 500 °C."""
    early, late, start = (480, 410, 1e3) if stress > 410 else (410, 340, 1e4)
    return start * 10 ** (np.log(stress / early) / np.log(late / early))


def test_steady_modes_with_their_own_hours_add_time_fractions():
    hours = {"high": 4e3, "low": 96e3}
    modes = {name: {"steady": True, "hours": f"{h} h"} for name, h in hours.items()}
    assessment = gtpost.run(
        bar({"high": 260.0, "low": 200.0}, 500.0, modes=modes, part={"service_life": None})
    )

    def used(factor):
        return 4e3 / hours_at_500(260 * factor) + 96e3 / hours_at_500(200 * factor)

    assert models.value(assessment, "creep_margin") == pytest.approx(
        brentq(lambda k: used(k) - 1, 1, 3)
    )
    assert assessment.life.hours == pytest.approx(1e5 / used(1.5))


def test_hours_must_agree_with_the_service_life():
    with pytest.raises(gtpost.InputError, match="the steady modes last 5 h"):
        gtpost.run(bar({"base": 1.0}, modes={"base": {"hours": "5 h"}}))


def test_a_larson_miller_curve_stands_in_for_the_table():
    material = {"rupture_strength": None, "larson_miller": LARSON_MILLER}
    assessment = gtpost.run(bar({"base": 200.0}, 500.0, part={"material": material}))
    strength = 10 ** np.interp(773.15 * 25, [19000, 22000], [log10(350), log10(90)])
    assert models.value(assessment, "creep_margin") == pytest.approx(strength / 200)
    parameter = np.interp(log10(300), [log10(90), log10(350)], [22000, 19000])
    assert assessment.life.hours == pytest.approx(10 ** (parameter / 773.15 - 20))


def test_a_parameter_in_thousands_is_refused():
    material = {
        "rupture_strength": None,
        "larson_miller": LARSON_MILLER | {"parameter": [16, 19, 21]},
    }
    with pytest.raises(gtpost.InputError, match="written in full"):
        gtpost.run(bar({"base": 200.0}, 500.0, part={"material": material}))


def test_rupture_strength_that_rises_with_time_is_warned_of_and_not_used():
    rising = {"rupture_strength": {"values": [[540, 590, 640], [340, 410, 480], [100, 160, 240]]}}
    assessment = gtpost.run(bar({"base": 100.0}, 500.0, part={"material": rising}))
    assert models.warned(assessment, "rises with time")
    assert models.checks(assessment, "creep_margin")["body"].status == "not assessed"
