"""The temperature of a mode that is built on the difference of two sets."""

import numpy as np
import pytest

import gtpost
from support import models
from support.models import RPM
from support.stored_sets import heated_ring


def solved(rim, start=400.0, expands=True):
    """The ring at speed, with its bore at `start` and its rim so much hotter."""
    grid = heated_ring(1.0, rim)
    grid["temperature"] += start - 20
    grid["stress"] = grid["stress"] if expands else heated_ring(1.0, 0.0)["stress"]
    return grid


def temperature(tmp_path, sets, fields, weights, speed=RPM):
    """`fields` has the names of each field's two sets."""
    for name, grid in sets.items():
        grid.save(tmp_path / f"{name}.vtu")
    files = {name: models.source(tmp_path / f"{name}.vtu") for name in sets}
    given = {name: files[a] | ({"minus": files[b]} if b else {}) for name, (a, b) in fields.items()}
    base = {"speed": f"{speed} rpm", "steady": True, "fields": weights}
    cycles = {"spin": {"modes": ["rest", "base"]}}
    case = models.case(files["spin"]["file"], fields=given, modes={"base": base}, cycles=cycles)
    return gtpost.run(case).state("base")[1]


@pytest.mark.parametrize(
    "first", [solved(0.0), solved(90.0, expands=False), solved(40.0, 300.0, expands=False)]
)
@pytest.mark.parametrize("is_mechanical", [True, False])
def test_rotation_that_was_solved_hot_takes_no_heat_off(tmp_path, first, is_mechanical):
    sets = {"spin": first if is_mechanical else solved(0, 20.0), "a": first, "b": solved(90.0)}
    found = temperature(tmp_path, sets, {"soak": ("b", "a")}, {"soak": 1})
    assert found == pytest.approx(sets["b"]["temperature"])


@pytest.mark.parametrize(
    ("weights", "rim"),
    [
        ({"soak": 0.5}, 45.0),
        ({"soak": 0}, 0.0),
        ({"soak": 1, "more": 1}, 120.0),
        ({"more": 1}, 30.0),
        ({"soak": 1, "again": 0.5}, 135.0),
        ({"soak": 1, "unheated": 1}, 90.0),
        ({"whole": 1, "more": 1}, 120.0),
    ],
)
def test_the_heat_that_the_fields_start_from_counts_once(tmp_path, weights, rim):
    sets = {"spin": solved(0.0), "b": solved(90.0), "c": solved(120.0), "d": solved(0.0, 20.0)}
    fields = {"soak": ("b", "spin"), "again": ("b", "spin"), "more": ("c", "b")}
    fields |= {"unheated": ("d", None), "whole": ("b", None)}
    found = temperature(tmp_path, sets, fields, weights)
    assert found == pytest.approx(solved(rim)["temperature"])


def test_a_rotor_at_rest_with_none_of_the_field_is_cold(tmp_path):
    sets = {"spin": solved(0.0), "b": solved(90.0)}
    found = temperature(tmp_path, sets, {"soak": ("b", "spin")}, {"soak": 0}, speed=0)
    assert np.allclose(found, 20.0)
