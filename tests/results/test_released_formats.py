"""What each released format stored must open whole. Never regenerate the files in stored/."""

from pathlib import Path

import numpy as np
import pytest

import gtpost
from support import models
from support.models import BORE_STRESS

FORMATS = sorted((Path(__file__).parents[1] / "stored").iterdir())
pytestmark = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def test_the_case_and_its_material_still_run(folder):
    assessment = gtpost.run(folder / "case.toml")
    assert models.value(assessment, "yield_margin") == pytest.approx(720 / BORE_STRESS)


def test_the_results_open_and_are_explained_and_drawn(folder, tmp_path, gtpost_command):
    stored = gtpost.load(folder)
    assert models.value(stored, "yield_margin") == pytest.approx(720 / BORE_STRESS)
    hoop = models.ring_stress(stored.model.radius)[1]
    np.testing.assert_allclose(stored.state("mechanical")[0][:, 2], hoop)
    assert [zone.name for zone in stored.model.zones] == ["body", "web"]
    assert stored.crack_paths and stored.bursts and stored.hot_spots
    assert f"{BORE_STRESS:.6g}" in gtpost_command("explain", folder, "--node", 1).out
    assert gtpost_command("report", folder / "results.h5", "-o", tmp_path).code == 0


def test_the_sweep_opens_and_is_drawn(folder, tmp_path, gtpost_command):
    stored = gtpost.load_sweep(folder)
    expected = 720 / BORE_STRESS / np.array([0.9, 1.0, 1.3]) ** 2
    np.testing.assert_allclose(stored.values["yield_margin"], expected)
    assert len(stored.limits) == 3 and set(stored.envelope["yield_margin"][1]) == {3}
    assert gtpost_command("report", folder / "sweep.h5", "-o", tmp_path).code == 0


def test_doubts_are_stored_from_format_2_on(folder):
    expected = [] if folder.name == "format_1" else [("material_source", "A made-up steel")]
    for stored in (gtpost.load(folder), gtpost.load_sweep(folder)):
        assert [(each.id, each.accepted) for each in stored.doubts if each.accepted] == expected


def test_loads_are_stored_from_format_3_on(folder):
    own = 2 * np.pi * models.RHO_OMEGA2 * 20 * (models.RIM**3 - models.BORE**3) / 3
    expected = [] if folder.name in ("format_1", "format_2") else [own]
    assert [load.own for load in gtpost.load(folder).model.loads] == pytest.approx(expected)


def test_the_error_of_the_mesh_is_stored_from_format_4_on(folder):
    check = gtpost.load(folder).governing("yield_margin")
    assert (check.stress_error is not None) == (folder.name == "format_4")
