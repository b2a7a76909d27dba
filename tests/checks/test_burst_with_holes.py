"""Burst of a ring with declared or modelled holes, against appendix 3, eq. 3."""

import numpy as np
import pytest

import gtpost
from support import models
from support.models import BORE, RHO_OMEGA2, RIM


def cylindrical_by_formula(radius, blade_load, count, diameter):
    """Appendix 3, eq. 3, for the flat ring of 20 mm."""
    ligament = 20 * radius * (1 - count * diameter / (2 * np.pi * radius))
    load = blade_load / (2 * np.pi) + RHO_OMEGA2 * 20 * (RIM**3 - radius**3) / 3
    return np.sqrt(880 * (20 * (RIM - radius) + ligament) / load)


def test_declared_holes_follow_the_formula():
    holes = {"count": 48, "diameter": "20 mm", "radius": "200 mm"}
    case = models.case(models.disk(), part={"blade_load": "5 MN", "holes": holes})
    check = gtpost.run(case).governing("burst_margin")
    assert check.value == pytest.approx(cylindrical_by_formula(200, 5e6, 48, 20), rel=5e-3)
    assert check.r == pytest.approx(200, abs=2)


def test_modelled_holes_weaken_both_sections():
    """Slots take three quarters of the circle between r = 195 and 205 mm."""

    def keep(u, v, w):
        return ~((abs(BORE + u * (RIM - BORE) - 200) < 5) & (abs(w - 0.5) < 0.375))

    grid = models.sector("hex8", 48, (40, 1, 8), keep=keep)
    (found,) = gtpost.run(models.case(grid, 48, part={"blade_load": "5 MN"})).bursts
    width = 0.75 * 2 * np.pi * 205 / 48
    at_edge = np.interp(204.5, found.radii, found.cylindrical)
    assert at_edge == pytest.approx(cylindrical_by_formula(204.5, 5e6, 48, width), rel=5e-3)
    inertia = RHO_OMEGA2 * 20 * (RIM**3 - BORE**3 - 0.75 * (205**3 - 195**3)) / 3
    through_a_slot = np.sqrt(880 * 20 * (RIM - BORE - 10) / (5e6 / (2 * np.pi) + inertia))
    assert found.diametral == pytest.approx(through_a_slot, rel=1e-3)


def test_the_calculix_sector_with_a_bolt_hole_matches_the_formula():
    sample = models.sample_script("bolted_sector")
    assessment = gtpost.run(models.ROOT / "configs/bolted_sector.toml")
    assert assessment.verdict == "pass"
    assert assessment.balance["mechanical"] == pytest.approx(1, abs=3e-3)
    (found,) = assessment.bursts
    plain = models.disk(thickness=lambda r: 2 * sample.HALF_THICKNESS, a=sample.BORE, b=sample.RIM)
    # The stress is that of a faster ring, and would set a floor under the load.
    plain["stress"] *= 0.4
    order = np.argsort(assessment.model.radius)
    temperature = assessment.state("base")[1][order]
    plain["temperature"] = np.interp(
        plain.points[:, 0], assessment.model.radius[order], temperature
    )
    holes = {
        "count": 24,
        "diameter": f"{sample.HOLE_DIAMETER} mm",
        "radius": f"{sample.HOLE_RADIUS} mm",
    }
    part = {"nominal_speed": "7000 rpm", "blade_load": "3 MN", "holes": holes}
    (declared,) = gtpost.run(models.case(plain, part=part)).bursts
    on_circle = [np.interp(sample.HOLE_RADIUS, b.radii, b.cylindrical) for b in (found, declared)]
    assert on_circle[0] == pytest.approx(on_circle[1], rel=5e-3)
    # The formula keeps the holes' mass in the load, and the real mesh has lost it.
    volume = 24 * np.pi / 4 * sample.HOLE_DIAMETER**2 * 2 * sample.HALF_THICKNESS
    lost = 7.85e-9 * (7000 * np.pi / 30) ** 2 * sample.HOLE_RADIUS * volume / (2 * np.pi)
    load = declared.blade_term + declared.terms[2, 0]
    assert found.diametral == pytest.approx(declared.diametral / np.sqrt(1 - lost / load), rel=5e-3)
