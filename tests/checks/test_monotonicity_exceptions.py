"""Where a method's own formula rewards harm. Each is a row of the table in docs/methods.md."""

import numpy as np
import pytest

from support import models
from support.cases import node_fields, node_modes


def fields(*states, **changes):
    """One node in a cycle of these pairs of stress and temperature. Trip speed adds nothing."""
    modes = node_modes(states)
    changes = models.merged({"part": {"trip_speed": "9000 rpm"}}, changes)
    case = models.bar({"m0": 1.0}, cycles={"spin": {"modes": [*modes]}}, **changes)
    return node_fields(case | {"modes": modes})


def test_a_cold_peak_brings_its_own_modulus_and_flaw_shape():
    hot, both = fields((0, 20), (300, 600)), fields((0, 20), (309, 20), (300, 600))
    assert hot["strain_range"] == pytest.approx(300 / 170e3 / (1 - 150 / 560))
    assert both["strain_range"] == pytest.approx(309 / 210e3 / (1 - 154.5 / 560))
    assert both["lcf_cycles"] > hot["lcf_cycles"]
    assert fields((0, 20), (301, 20), (300, 600))["crack_cycles"] > hot["crack_cycles"]


def test_a_new_peak_turns_the_crack_to_a_plane_with_less_range():
    low, high, across = [290, 0, 0, 0, 0, 0], [290, 0, 300, 0, 0, 0], [310, 0, 0, 0, 0, 0]
    before, after = fields((low, 20), (high, 20)), fields((low, 20), (high, 20), (across, 20))
    # Δσ falls from 300 to 20 MPa, and the life goes nearly as its power −3.1.
    assert after["crack_cycles"] / before["crack_cycles"] == pytest.approx(15**3.1, rel=0.05)


def test_a_wider_pair_of_tensors_may_have_a_lower_mean():
    method, across = {"stress_range": "tensor"}, ([-400, -400, -90, 0, 0, 0], 20)
    before = fields((0, 20), (300, 20), method=method)
    after = fields((0, 20), (300, 20), across, method=method)
    assert after["tensor_range"] == pytest.approx(310)
    assert after["lcf_cycles"] > before["lcf_cycles"]


def test_heat_at_the_low_end_narrows_the_strain_range():
    cold, hot = (fields((300, heat), (400, 600)) for heat in (20, 600))
    assert hot["strain_range"] / cold["strain_range"] == pytest.approx(
        (100 / 170) / (400 / 170 - 300 / 210)
    )


def test_a_lower_yield_strength_caps_the_range_of_a_crack_and_the_mean_stress():
    weaker = {"material": {"yield_strength": {"values": [720, 400, 300]}, "modulus": "210 GPa"}}
    cold, hot = (fields((0, 20), (600, heat), part=weaker) for heat in (20, 400))
    assert hot["strain_range"] == pytest.approx(600 / 210e3 / (1 - (400 - 300) / 780))
    assert hot["lcf_cycles"] > cold["lcf_cycles"] and hot["crack_cycles"] > cold["crack_cycles"]


def test_stress_may_relax_faster_than_the_rupture_strength_falls():
    tables = [
        {"strain": strain, "unit": "MPa", "temperature": [400, 600], "hours": [1e3, 1e5]}
        | {"values": (k * np.array([[450, 200], [50, 15]])).tolist()}
        for strain, k in (("0.2 %", 1.0), ("1 %", 1.25))
    ]

    def margin(heat, hours):
        part = {"material": {"creep_strength": tables}, "service_life": f"{hours} h"}
        notch = {"kind": "fillet", "r": ["0 mm", "1 m"]}
        zones = {"notch": notch | {"concentration": {"feature": "keyway", "factor": 3}}}
        found = fields(
            (130, heat), (0, 20), part=part, zones=zones, method={"creep_stress": "relaxed"}
        )
        return found["creep_margin"]

    # More hours cannot help, since the damage of the first ones stays in the sum.
    assert margin(450, 1e5) < margin(450, 1e4) < margin(500, 1e4)
