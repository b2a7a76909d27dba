"""Puts the trials of one rotor to gtpost, through its command line."""

import contextlib
import io
import json
import shutil
import tomllib
import traceback
from pathlib import Path

from gtpost.cli import main
from trials import case_file, descriptions, solving
from trials.descriptions import Description
from trials.histories.cases import of_history
from trials.loadings import TRUE_RESERVES, Loading, loadings
from trials.outcome import Outcome, RotorOutcome
from trials.truth import Truth

BAD_INPUT = 2


def _gtpost(log: Path, *arguments: object) -> tuple[str, str] | None:
    """Runs a command. If it is refused or crashes, returns which, and the message."""
    out, err = io.StringIO(), io.StringIO()
    trouble = None
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            if main([str(argument) for argument in arguments]) == BAD_INPUT:
                trouble = "error", " ".join(err.getvalue().split())[-300:] or "refused"
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            trouble = "crash", repr(error)
    log.write_text(out.getvalue() + err.getvalue(), encoding="utf-8")
    return trouble


def _named(entry: dict, qualifier: str) -> str:
    return f"{entry['id']} ({entry[qualifier]})" if entry.get(qualifier) else entry["id"]


def _life_over_true(checks: list[dict], loading: Loading) -> float | None:
    if loading.fails_in not in TRUE_RESERVES:
        return None
    name, true = TRUE_RESERVES[loading.fails_in]
    found = [c["value"] / c["required"] for c in checks if c["id"] == name and c["value"]]
    return min(found) / true if found else None


def _trial(parent: Path, truth: Truth, loading: Loading, description: Description) -> Outcome:
    folder = parent / description.name
    case, results = folder / "case.toml", folder / "results"
    case_file.write(case, description.case)
    for name, text in description.files.items():
        (folder / name).write_text(text, encoding="utf-8")
    if trouble := _gtpost(folder / "run.log", "run", case, "--no-report", "-o", results):
        return Outcome(folder, loading, description.is_slip, *trouble)
    summary = json.loads((results / "summary.json").read_text(encoding="utf-8"))
    # The nodal fields of hundreds of trials would fill the disk, and a rerun gives them back.
    for bulky in ("results.h5", "results.vtu"):
        (results / bulky).unlink(missing_ok=True)
    checks = [check for check in summary["checks"] if check["status"] != "pass"]
    bursts = [check for check in summary["checks"] if check["id"] == "burst_margin"]
    # Blades are outside the standard, so to exclude them is no concession.
    free = "excluded_zone" if truth.attached and truth.attached_kind == "blade" else None
    accepted = [doubt for doubt in summary["doubts"] if doubt["accepted"] and doubt["id"] != free]
    return Outcome(
        folder,
        loading,
        description.is_slip,
        summary["verdict"],
        failing_checks=[f"{_named(check, 'zone')} {check['status']}" for check in checks],
        open_doubts=[_named(doubt, "subject") for doubt in summary["doubts"] if doubt["withholds"]],
        accepted_doubts=[_named(doubt, "subject") for doubt in accepted],
        burst_fails=any(check["status"] == "fail" for check in bursts),
        burst_margin=min((c["value"] for c in bursts if c["value"] is not None), default=None),
        life_over_true=_life_over_true(summary["checks"], loading),
        is_coarse=truth.is_coarse,
    )


def _trials_of(rotor: Path, truth: Truth, loading: Loading) -> tuple[list[Outcome], int]:
    """The outcome of each description, and the count of init's CONFIRM marks."""
    folder = rotor / loading.name
    shutil.rmtree(folder, ignore_errors=True)
    material, proposal = folder / "material.toml", folder / "init" / "as_written.toml"
    case_file.write(material, loading.material)
    if truth.history:
        cases = of_history(truth, truth.history)
        return [_trial(folder, truth, loading, each) for each in cases], 0
    proposal.parent.mkdir()
    options = "--material", material, "--speed", f"{truth.rpm:.0f} rpm", "-o", proposal
    trouble = _gtpost(proposal.with_name("init.log"), "init", rotor / "rotor.frd", *options)
    text = "" if trouble else proposal.read_text(encoding="utf-8")
    proposed = tomllib.loads(text)
    if trouble:
        first = Outcome(proposal.parent, loading, False, *trouble)
    else:
        first = _trial(folder, truth, loading, descriptions.completed(proposed, truth))
    others = descriptions.written_by_hand(truth, proposed, loading.fails_in is not None)
    outcomes = [first, *(_trial(folder, truth, loading, each) for each in others)]
    return outcomes, text.count("# CONFIRM:")


def try_rotor(kind: str, seed: int, work: Path, solve_only: bool = False) -> RotorOutcome:
    folder = work / f"{kind}_{seed}"
    try:
        truth = solving.solved(kind, seed, folder)
    except Exception as error:  # gmsh raises the bare class.
        return RotorOutcome(kind, folder, unsolved=repr(error))
    found = [] if solve_only else [_trials_of(folder, truth, each) for each in loadings(truth)]
    return RotorOutcome(
        kind,
        folder,
        trials=[outcome for outcomes, _ in found for outcome in outcomes],
        confirm_marks=max((marks for _, marks in found), default=0),
        solver_seconds=sum(truth.seconds.values()),
    )
