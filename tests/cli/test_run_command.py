"""What `gtpost run` prints and writes, and its exit code."""

import hashlib

import h5py
import meshio
import numpy as np
import pytest

import gtpost
from support import models
from support.models import BORE_STRESS
from support.reading import summary_in

ARRAYS = (
    *("node_id", "tresca", "von_mises", "yield_margin", "total_stress_ratio", "creep_margin"),
    *("strain_range", "lcf_cycles", "critical_crack", "crack_cycles", "allowed_cycles"),
)


@pytest.fixture
def case_file(tmp_path):
    def write(grid=None, **changes):
        (grid or models.disk()).save(tmp_path / "ring.vtu")
        return models.write_toml(tmp_path / "ring.toml", models.case("ring.vtu", **changes))

    return write


@pytest.mark.parametrize(
    ("changes", "code", "verdict", "said"),
    [
        ({}, 0, "pass", "limited by crack growth"),
        ({"cycles": {"spin": {"count": 10**6}}}, 1, "fail", "not met: low-cycle fatigue"),
        ({"part": {"blade_load": None}}, 3, "incomplete", "Supply part.blade_load"),
    ],
)
def test_exit_code_summary_and_terminal_agree(
    changes, code, verdict, said, case_file, gtpost_command
):
    case = case_file(**changes)
    outcome = gtpost_command("run", case, "--no-report")
    assert outcome.code == code
    assert summary_in(case.parent / "ring_results")["verdict"] == verdict
    assert f"Verdict: {verdict.upper()}" in outcome.out and said in outcome.out
    assert "Warning:" not in outcome.out


def test_the_files_hold_the_results(case_file, tmp_path, gtpost_command):
    grid = models.disk()
    grid["node_id"] = 1000 - np.arange(grid.n_points)
    gtpost_command("run", case_file(grid), "--no-report", "-o", tmp_path / "out")
    assert sorted(p.name for p in (tmp_path / "out").iterdir()) == [
        "results.h5",
        "results.vtu",
        "summary.json",
        "tables",
    ]

    summary = summary_in(tmp_path / "out")
    check = summary["checks"][0]
    assert (check["id"], check["zone"], check["clause"]) == ("yield_margin", "body", "4.2.3")
    assert (check["value"], check["required"]) == (pytest.approx(720 / BORE_STRESS), 1.3)
    assert grid.points[1000 - check["node"]].tolist() == check["place"]["xyz"]
    assert (check["place"]["r"], check["temperature"]) == (50.0, 20.0)
    digest = hashlib.sha256((tmp_path / "ring.vtu").read_bytes()).hexdigest()
    assert summary["inputs"][str(tmp_path / "ring.vtu")] == digest

    arrays = meshio.read(tmp_path / "out/results.vtu").point_data
    assert set(ARRAYS) <= set(arrays)
    assert (arrays["node_id"] == grid["node_id"]).all()
    np.testing.assert_allclose(arrays["tresca"], models.ring_stress(grid.points[:, 0])[1])
    with h5py.File(tmp_path / "out/results.h5") as file:
        assert (file.attrs["format_version"], summary["format_version"]) == (4, 1)
        np.testing.assert_equal(file["fields/lcf_cycles"][()], arrays["lcf_cycles"])


def test_users_text_cannot_steer_the_terminal(case_file, gtpost_command):
    outcome = gtpost_command("run", case_file(title="[red]Disk[/x] \x1b[2J"), "--no-report")
    assert outcome.out.startswith("[red]Disk[/x] ?[2J")


def test_a_failing_value_is_never_shown_at_its_limit(case_file, gtpost_command):
    grid = models.disk()
    grid["stress"] *= 720 / 1.29996 / BORE_STRESS
    assert " 1.299 " in gtpost_command("run", case_file(grid), "--no-report").out


def test_the_library_prints_nothing(capfd):
    gtpost.run(models.case(models.disk(), part={"nominal_speed": "5000 rpm"}))
    assert capfd.readouterr() == ("", "")


def test_a_fault_in_gtpost_is_not_taken_for_a_failing_part(monkeypatch, tmp_path, gtpost_command):
    monkeypatch.setattr("gtpost.doubts.judge.make_checks", lambda *_: 1 / 0)
    outcome = gtpost_command("run", models.ROOT / "configs/ring.toml", "-o", tmp_path / "out")
    assert (outcome.code, outcome.out) == (70, "") and "not a verdict" in outcome.err
    assert not (tmp_path / "out").exists()
