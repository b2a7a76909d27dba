"""The trials must not flatter gtpost."""

from dataclasses import replace
from pathlib import Path

import pytest

from trials import running, solving
from trials.__main__ import main
from trials.loadings import Loading, loadings
from trials.outcome import Outcome, RotorOutcome
from trials.score import Score
from trials.truth import DiskTruth, Truth

BURSTING = Outcome(Path("a"), Loading("failing", 600, 650, "burst", 1.38), verdict="fail")
SOUND = Outcome(Path("b"), Loading("sound", 900, 970, None, 1.67), verdict="pass")
CAUGHT = replace(BURSTING, burst_fails=True, burst_margin=1.38)
TOO_COARSE = replace(SOUND, verdict="incomplete", open_doubts=["coarse_mesh (web)"], is_coarse=True)


def missed(*trials, marks=0):
    return Score.of([RotorOutcome("disk", Path(), list(trials), marks)]).missed_targets()


def test_right_verdicts_meet_every_target():
    refused_slip = replace(BURSTING, verdict="error", is_slip=True)
    withheld_slip = replace(BURSTING, is_slip=True, open_doubts=["balance"], burst_margin=1.9)
    assert not missed(CAUGHT, SOUND, refused_slip, withheld_slip, marks=10)


def test_a_sound_rotor_withheld_for_its_coarse_mesh_is_counted_apart():
    score = Score.of([RotorOutcome("disk", Path(), [SOUND, TOO_COARSE])])
    assert (score.sound, score.clean, score.withheld_as_coarse) == (1, 1, 1)
    assert not score.missed_targets()


@pytest.mark.parametrize(
    ("trial", "target"),
    [
        (replace(BURSTING, verdict="pass"), "false PASS"),
        (BURSTING, "burst miss"),
        (replace(BURSTING, verdict="error"), "refused"),
        (replace(BURSTING, verdict="crash", is_slip=True), "crash"),
        (replace(SOUND, verdict="incomplete"), "sound trials"),
        (replace(SOUND, accepted_doubts=["balance"]), "sound trials"),
        (replace(TOO_COARSE, is_coarse=False), "sound trials"),
        (replace(TOO_COARSE, open_doubts=["coarse_mesh", "balance"]), "sound trials"),
        (replace(TOO_COARSE, verdict="fail"), "sound trials"),
        (replace(CAUGHT, verdict="pass", is_coarse=True), "false PASS"),
        (replace(CAUGHT, burst_margin=1.42), "spread"),
    ],
)
def test_each_fault_misses_its_target(trial, target):
    assert target in missed(CAUGHT, SOUND, trial)[0]


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_loadings_have_their_reserves(seed):
    truth = Truth(
        kind="disk",
        seed=seed,
        part_kind="disk",
        sectors=1,
        rpm=9000,
        trip_rpm=9900,
        disks=[DiskTruth("DISK", 1e6, 300, [-10, 10], [-30, 30], [-30, 30], 300, 280)],
        welds=[],
        shaft=None,
        attached=None,
        attached_kind="blade",
        attached_load=0,
        has_fit=False,
        pressure=0,
        plastic_share=0.9,
        strict_yield_need=600,
        lenient_yield_need=600,
        seconds={},
    )
    failing, sound = (
        {
            "burst": (each.ultimate_strength * 0.9 / 300) ** 0.5 / 1.45,
            "yield": each.yield_strength / 600,
        }
        for each in loadings(truth)
    )
    assert failing[loadings(truth)[0].fails_in] == pytest.approx(0.95)
    assert min(sound.values()) == pytest.approx(1.15)


def test_a_rotor_that_cannot_be_solved_is_reported(tmp_path, monkeypatch, capsys):
    def fail(*_):
        raise RuntimeError("no mesh")

    monkeypatch.setattr(solving, "solved", fail)
    assert "no mesh" in running.try_rotor("disk", 1, tmp_path).unsolved
    assert main(["--kinds", "disk", "--seeds", "1", "--work", str(tmp_path)]) == 1
    assert "Target missed: every rotor is solved." in capsys.readouterr().out
