"""`gtpost inspect` and `gtpost init`, against what the sample decks were solved with."""

import json
import tomllib

import pytest

import gtpost
from gtpost import units
from support import models

SAMPLES = models.ROOT / "sample_models"


def test_inspect_finds_the_geometry_the_axis_and_the_sets(gtpost_command):
    found = json.loads(gtpost_command("inspect", SAMPLES / "bolted_sector.frd.gz", "--json").out)
    assert [found["likely"][key] for key in ("geometry", "axis", "sectors")] == ["3d", "y", 24]
    assert "HOLE" in found["node_sets"]
    assert [step["step"] for step in found["steps"]] == [1, 2]
    assert "one of 24 sectors" in gtpost_command("inspect", SAMPLES / "bolted_sector.frd.gz").out


def test_init_finds_the_loads_and_its_case_runs(tmp_path, gtpost_command):
    case, material = tmp_path / "disk.toml", models.ROOT / "configs/illustrative_steel.toml"
    options = "-o", case, "--material", material, "--speed", "7400 rpm"
    assert gtpost_command("init", SAMPLES / "turbine_disk.frd", *options).code == 0
    keys = tomllib.loads(case.read_text(encoding="utf-8"))
    assert keys["model"]["units"] == {"length": "mm", "stress": "MPa", "temperature": "degC"}
    assert units.parse(keys["part"]["blade_load"], units.FORCE) == pytest.approx(6.5e6, rel=0.01)
    speeds = [mode["speed"] for mode in keys["modes"].values()]
    assert speeds == ["7400 rpm", "6660 rpm", "2220 rpm", "7400 rpm"]
    assessment = gtpost.run(case)
    assert models.warned(assessment, "not confirmed")
    assert assessment.balance["mechanical"] == pytest.approx(1, abs=5e-3)


def test_the_balance_tells_metres_and_pascals(tmp_path, gtpost_command):
    grid = models.disk()
    grid.points /= 1000
    grid["stress"] *= 1e6
    grid.save(tmp_path / "ring.vtu")
    gtpost_command("init", tmp_path / "ring.vtu", "-o", tmp_path / "a.toml", "--speed", "9000 rpm")
    found = tomllib.loads((tmp_path / "a.toml").read_text(encoding="utf-8"))["model"]["units"]
    assert (found["length"], found["stress"]) == ("m", "Pa")
    assert gtpost.run(tmp_path / "a.toml").verdict == "incomplete"


def test_init_replaces_no_case_unasked(tmp_path, gtpost_command):
    (tmp_path / "a.toml").write_text("mine")
    outcome = gtpost_command("init", SAMPLES / "ring.frd", "-o", tmp_path / "a.toml")
    assert outcome.code == 2 and "--force" in outcome.err
    assert (tmp_path / "a.toml").read_text() == "mine"
