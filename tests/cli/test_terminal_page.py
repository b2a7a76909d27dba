"""What the terminal says of a run, and in which order."""

import re

import gtpost
from gtpost.core.verdicts import Check, Doubt
from gtpost.report.pages.check_tables import leading_checks
from gtpost.report.pages.verdict import doubt_lines
from support import models


def test_a_reason_is_said_once_and_the_verdict_ends_the_page(tmp_path, gtpost_command):
    models.disk().save(tmp_path / "ring.vtu")
    zones = {
        name: {"kind": kind, "r": [f"{r} mm", f"{r + 10} mm"]}
        for name, kind, r in (
            ("a1", "fillet", 100),
            ("a2", "fillet", 130),
            ("a3", "concentrator", 160),
        )
    }
    case = models.write_toml(tmp_path / "ring.toml", models.case("ring.vtu", zones=zones))
    out = gtpost_command("run", case, "--no-report").out
    assert out.count("Not checked in") == out.count("§4.2.5 does not cover") == 1
    assert "- Total stress / yield in a1, a2, a3: " in out
    assert out.count("below the temperature at which creep sets in") == 1
    ending = [line.split(":")[0] for line in out.splitlines()[-6:-1]]
    assert ending == ["", "Verdict", "Met", "Does not apply", "Not checked"]


def test_a_mend_that_several_doubts_share_is_said_once():
    doubts = [Doubt("units", f"{mode} is faint.", "Check the unit.", True) for mode in "ab"]
    assert [line.text for line in doubt_lines(doubts)] == [
        "Doubt units, still open: a is faint. Check the unit.",
        "Doubt units, still open: b is faint.",
    ]


def ring_with_zones(count, tmp_path, gtpost_command):
    """Return the printed lines and the stored checks. Stress falls from z0 outwards."""
    models.disk().save(tmp_path / "ring.vtu")
    zones = {
        f"z{k}": {"kind": "fillet", "r": [f"{50 + 20 * k} mm", f"{65 + 20 * k} mm"]}
        for k in range(count)
    }
    case = models.write_toml(tmp_path / "a.toml", models.case("ring.vtu", zones=zones))
    out = gtpost_command("run", case, "--no-report").out
    return out, gtpost.load(tmp_path / "a_results").checks


def zones_in_table(out):
    rows = (line for line in out.splitlines() if re.search(r" (pass|FAIL|fail) ", line))
    return [zone for row in rows for zone in re.findall(r" (z\d) ", row)]


def test_with_many_zones_the_table_has_the_worst_of_each_check(tmp_path, gtpost_command):
    out, checks = ring_with_zones(9, tmp_path, gtpost_command)
    passed = [each for each in checks if each.status == "pass" and each.id != "burst_margin"]
    assert {each.zone for each in passed} >= {f"z{k}" for k in range(9)}
    assert set(zones_in_table(out)) == {"z0"} and "Burst margin" in out
    left_out = len(passed) - len({each.id for each in passed})
    assert f"Rows that pass and are left out: {left_out}." in out


def test_with_few_zones_the_table_has_them_all(tmp_path, gtpost_command):
    out, _ = ring_with_zones(4, tmp_path, gtpost_command)
    assert set(zones_in_table(out)) == {"z0", "z1", "z2", "z3"} and "left out" not in out


def test_no_row_that_fails_or_is_unmade_and_no_burst_row_is_left_out():
    def row(check_id, zone, value):
        status = "not assessed" if value is None else "pass" if value >= 1.5 else "fail"
        return Check(check_id, zone, "", status, value, 1.5)

    zones = [f"z{k}" for k in range(8)]
    burst = [row("burst_margin", zone, 2.0) for zone in zones]
    mixed = list(map(row, ["yield_margin"] * 8, zones, [2, 1.2, None, 1.4, 3, 2, 2, 2]))
    partly = list(map(row, ["creep_margin"] * 8, zones, [None, 3, 2, 3, 3, 3, 3, 3]))
    shown = leading_checks([*mixed, *partly, *burst], zones)
    assert shown == [*mixed[1:4], partly[0], partly[2], *burst]
