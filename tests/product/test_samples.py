"""The shipped samples do what their comments say."""

import json

import pytest

import gtpost
from support import models
from support.models import value

CONFIGS = models.ROOT / "configs"


def test_the_demo_passes_with_creep_at_the_rim(tmp_path, gtpost_command):
    outcome = gtpost_command("demo", "-o", tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert (outcome.code, summary["verdict"], summary["warnings"]) == (0, "pass", [])
    assert summary["balance"] == pytest.approx(dict.fromkeys(summary["balance"], 1.0), abs=2e-3)
    assert all(c["place"]["r"] > 300 for c in summary["checks"] if c["id"] == "creep_margin")
    drawn = {path.stem for path in (tmp_path / "maps").iterdir()}
    assert (
        drawn >= {check["id"] for check in summary["checks"]} - {"burst_margin"} > {"creep_margin"}
    )


def test_the_demo_keeps_a_case_that_was_edited(tmp_path, gtpost_command):
    gtpost_command("demo", "-o", tmp_path, "--no-report")
    case = tmp_path / "configs/turbine_disk.toml"
    case.write_bytes(case.read_bytes().replace(b"count = 1500", b"count = 9500"))
    outcome = gtpost_command("demo", "-o", tmp_path, "--no-report")
    assert outcome.code == 1 and "has been edited" in outcome.err


def test_the_fast_start_fails_at_the_bore_alone():
    gentle, fast = (gtpost.run(CONFIGS / f"turbine_disk{end}.toml") for end in ("", "_fast_start"))
    failed = [check for check in fast.checks if check.status == "fail"]
    assert {check.id for check in failed} == {
        "total_stress_ratio",
        "crack_cycles",
        "allowed_cycles",
    }
    assert {(check.r, check.mode) for check in failed} == {(70.0, "fast_start")}
    for same in ("yield_margin", "creep_margin", "burst_margin"):
        assert value(fast, same) == value(gentle, same)


def test_the_calculix_ring_gives_the_closed_form():
    assessment = gtpost.run(CONFIGS / "ring.toml")
    assert value(assessment, "yield_margin") == pytest.approx(720 / models.BORE_STRESS, rel=2e-3)
    assert value(assessment, "burst_margin") == pytest.approx(models.RING_BURST, rel=1e-6)
    assert assessment.verdict == "pass"


def test_the_welded_rotor_sample():
    assessment = gtpost.run(models.ROOT / "configs/welded_rotor.toml")
    assert (assessment.verdict, len(assessment.bursts)) == ("pass", 3)
    assert models.checks(assessment, "yield_margin")["welds"].required == 1.8
    assert assessment.balance["mechanical"] == pytest.approx(1, abs=3e-3)


def test_the_drum_sample_finds_the_blade_loads_of_its_deck():
    assessment = gtpost.run(CONFIGS / "drum.toml")
    applied = [load for _, load in models.sample_script("drum").STAGES]
    assert [load.blades for load in assessment.model.loads] == pytest.approx(applied, rel=0.01)
    assert [(part.kind, part.disks) for part in assessment.model.parts] == [
        ("attached", ("stage 1",))
    ]
    assert (assessment.verdict, assessment.doubts) == ("pass", ())
