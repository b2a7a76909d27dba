"""The verdict on a batch of blades, by GOST R 58999-2020 (§6.3 to 6.6, §7)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from gtpost.core import units
from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Doubt, Verdict
from gtpost.errors import InputError
from gtpost.hand_calcs.blade_tests import CONTROL_CYCLES
from gtpost.hand_calcs.regression import cycles_in
from gtpost.hand_calcs.remarks import remarks_in, unused_notes
from gtpost.language import say
from gtpost.text.small_tables import Columns, read_columns

# A rig holds its stress to about this share.
_STRESS_TOLERANCE = 0.005

# The first of these that a table has tells its blades apart.
_LABELS = {"blade": ("лопатка",), "id": (), "no": (), "number": ("номер",)}
_COLUMNS = {
    "cycles": ("n", "циклы", "циклов", "число циклов"),
    "result": ("status", "outcome", "результат"),
    "stress": ("sigma", "σ", "напряжение"),
    "round": ("stage", "этап"),
    **_LABELS,
}
_RESULTS = {
    **dict.fromkeys(("survived", "runout", "run-out", "run out", "unbroken"), "survived"),
    **dict.fromkeys(("pass", "не разрушена"), "survived"),
    **dict.fromkeys(("failed", "broken", "fail", "разрушена"), "failed"),
    **dict.fromkeys(("cracked", "crack", "трещина"), "cracked"),
    **dict.fromkeys(("clamp", "root", "хвостовик"), "clamp"),
}


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    reason: str
    # How many more blades must be tested.
    needed: int
    notes: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()


class _Test(NamedTuple):
    line: int
    label: str
    cycles: float
    # One of the values of _RESULTS, or "void".
    result: str
    stress: float | None
    round: float | None


@dataclass(frozen=True)
class _Batch:
    tests: list[_Test]
    blades: int
    base: float
    control: float | None


def judge_batch(path: Path, blades: int, cycles: float, control_stress: float | None) -> Judgement:
    if blades < 1 or not cycles >= 1:
        raise InputError("the sample size and the cycles must each be 1 or more.")
    table = read_columns(path, _COLUMNS, ("cycles", "result"))
    batch = _Batch(_tests(table), blades, cycles, control_stress)
    found, notes = _judged(batch), unused_notes(table)
    if not (control_stress and "stress" in table.cells):
        notes.append(
            say(
                "The stress of the tests was not checked: "
                "that needs a column stress and --control-stress."
            )
        )
    doubts, cautious = [], batch
    # Each reading adds to those before it, so that two doubts cannot hide behind each other.
    for reading in (_by_remarks, _by_inspection, _on_the_base, _at_one_stress):
        for doubt, cautious in list(reading(cautious, table)):  # noqa: B020
            other = _judged(cautious)
            if other.verdict == "pass":
                outcome = say("The batch passes that way too.")
                doubts.append(replace(doubt, mend="", outcome=outcome))
            else:
                outcome = say("That way, {reason}", reason=other.reason)
                doubts.append(replace(doubt, serious=True, outcome=outcome))
    if found.verdict == "pass" and any(doubt.withholds for doubt in doubts):
        reason = say("the table does not support a pass.")
        found = Judgement("incomplete", reason, _judged(cautious).needed, found.notes)
    return replace(found, notes=(*notes, *found.notes), doubts=tuple(doubts))


def _tests(table: Columns) -> list[_Test]:
    absent = [None] * len(table.lines)
    stresses = table.quantities("stress", units.STRESS, "MPa") if "stress" in table.cells else None
    rounds = table.numbers("round") if "round" in table.cells else None
    labels = next((table.cells[name] for name in _LABELS if name in table.cells), None)
    tests = []
    for row, cycles in enumerate(cycles_in(table)[0]):
        result = _RESULTS.get(table.cells["result"][row].lower().rstrip("."))
        if result is None or cycles <= 0:
            table.fail(
                row, "each row needs cycles above zero, and survived, failed, cracked or clamp."
            )
        if rounds and rounds[row] not in (1, 2):
            table.fail(row, "the round must be 1 or 2. Correct it.")
        label, stress = labels[row] if labels else "", (stresses or absent)[row]
        tests.append(
            _Test(table.lines[row], label, cycles, result, stress, (rounds or absent)[row])
        )
    return tests


def _judged(batch: _Batch) -> Judgement:
    notes, blades = list[str](), batch.blades
    first, second = _rounds(batch, notes)

    def judged(verdict: Verdict, reason: str, needed: int = 0) -> Judgement:
        return Judgement(verdict, reason, needed, tuple(notes))

    if not all(first) and not all(second):
        return judged(
            "fail",
            say(
                "a blade of the repeat test failed too. Reject the batch, "
                "and find the cause (§7.2)."
            ),
        )
    if all(first) and all(second) and len(first) >= blades:
        return judged("pass", say("no blade of the sample failed (§7.1)."))
    if all(first) and all(second):
        return judged("incomplete", say("the sample is not complete."), blades - len(first))
    # A failure among extra blades, after a sound first sample, opens the repeat test as any does.
    repeated = len(second) if all(second) else 0
    if repeated >= 2 * blades:
        return judged("pass", say("a blade failed, but none of the doubled sample did (§7.1)."))
    reason = say("a blade failed, so twice the sample must be tested (§7.1).")
    return judged("incomplete", reason, 2 * blades - repeated)


def _rounds(batch: _Batch, notes: list[str]) -> tuple[list[bool], list[bool]]:
    """For each blade that counts, in the first test and in the repeat, whether it stood."""
    rounds, seen = (list[bool](), list[bool]()), set()
    for test in batch.tests:
        repeat = test.round == 2 if test.round else len(rounds[0]) >= batch.blades
        broke = test.result == "failed" and test.cycles <= batch.base
        line, name = test.line, (repeat, test.label.casefold())
        if test.result == "void":
            continue
        if broke or test.result == "cracked":
            rounds[repeat].append(False)
            if not broke and test.cycles >= batch.base:
                notes.append(
                    say(
                        "Line {line} is a failure: cracks are sought after the test, so one may "
                        "have formed at any time in it (§6.5).",
                        line=line,
                    )
                )
        elif test.cycles < batch.base:
            notes.append(
                say(
                    "Line {line} does not count: the test ended early, "
                    "with the aerofoil whole (§6.6).",
                    line=line,
                )
            )
        elif _too_low(test.stress, batch.control):
            notes.append(
                say(
                    "Line {line} does not count: it was tested below the control stress.", line=line
                )
            )
        elif test.label and name in seen:
            notes.append(
                say(
                    'Line {line} does not count: the blade "{name}" is counted already.',
                    line=line,
                    name=test.label,
                )
            )
        else:
            rounds[repeat].append(True)
            seen.add(name)
    return rounds


def _too_low(stress: float | None, control: float | None) -> bool:
    return stress is not None and control is not None and stress < (1 - _STRESS_TOLERANCE) * control


_Reading = Iterator[tuple[Doubt, _Batch]]


def _by_remarks(batch: _Batch, table: Columns) -> _Reading:
    tests = list(batch.tests)
    for row, column, text, ending in remarks_in(table, tuple(_LABELS)):
        test = tests[row]
        damaged = ending == "damaged" and test.result == "survived"
        # Under "clamp" a remark may well speak of the break there, but not of the aerofoil.
        damaged |= ending == "damaged" and test.result == "clamp" and _names_aerofoil(text)
        stood = test.result in ("survived", "clamp") and test.cycles >= batch.base
        if damaged or (ending == "void" and stood):
            tests[row] = test._replace(result="cracked" if damaged else "void")
            evidence = say(
                'Line {line} has "{text}" under "{column}", and so may not be a blade that stood '
                "the test.",
                line=test.line,
                text=text,
                column=column,
            )
            doubt = Doubt(
                "remark_contradicts_row", evidence, say("Correct the result or the remark.")
            )
            yield doubt, replace(batch, tests=list(tests))


def _names_aerofoil(text: str) -> bool:
    return any(
        word in text.casefold() for word in ("foil", "edge", "shank", "пер", "кромк", "ножк")
    )


def _by_inspection(batch: _Batch, _: Columns) -> _Reading:
    late = [test for test in batch.tests if test.result == "failed" and test.cycles > batch.base]
    if late:
        evidence = say(
            "The blades of lines {lines} failed after the base, where §6.4 and §6.5 stop the test "
            "to seek cracks. They may have been cracked by then.",
            lines=tuple(test.line for test in late),
        )
        mend = say("Enter a blade as survived if it was inspected at the base and found whole.")
        tests = [t._replace(result="cracked") if t in late else t for t in batch.tests]
        doubt = Doubt(OUTSIDE_SCOPE, evidence, mend, subject=scope_subject("late_failure"))
        yield doubt, replace(batch, tests=tests)


def _on_the_base(batch: _Batch, _: Columns) -> _Reading:
    if batch.base < CONTROL_CYCLES:
        evidence = say("--cycles is {cycles:g}, but §6.3 asks for 2·10⁶.", cycles=batch.base)
        mend = say("Test the blades to 2·10⁶ cycles.")
        doubt = Doubt(OUTSIDE_SCOPE, evidence, mend, subject=scope_subject("short_base"))
        yield doubt, replace(batch, base=CONTROL_CYCLES)


def _at_one_stress(batch: _Batch, _: Columns) -> _Reading:
    stresses = [test.stress for test in batch.tests if test.stress is not None]
    # Each may miss one control stress by the tolerance, on either side.
    control = max(stresses, default=0.0) / (1 + _STRESS_TOLERANCE)
    if batch.control is None and stresses and _too_low(min(stresses), control):
        evidence = say(
            "The blades ran at {low:g} to {high:g} MPa, but §6.4 asks for one control stress. It "
            "may be the highest.",
            low=min(stresses),
            high=max(stresses),
        )
        mend = say("Give --control-stress.")
        doubt = Doubt(OUTSIDE_SCOPE, evidence, mend, subject=scope_subject("mixed_stresses"))
        yield doubt, replace(batch, control=control)
