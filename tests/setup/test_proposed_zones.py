"""The features that `inspect` lists, the zones that `init` proposes, and the newcomer's walk."""

import json
import re
import shlex
import shutil
import tomllib

import numpy as np
import pytest

import gtpost
from gtpost.core import units
from support import models, singular_models
from support.solver import needs_ccx

SAMPLES = models.ROOT / "sample_models"
PAGE = (models.ROOT / "docs/getting-started.md").read_text(encoding="utf-8")


def written(gtpost_command, tmp_path, *arguments):
    outcome = gtpost_command("init", *arguments, "-o", tmp_path / "a.toml")
    assert outcome.code == 0, outcome.err
    return tomllib.loads((tmp_path / "a.toml").read_text(encoding="utf-8"))


def test_inspect_lists_the_hole_and_not_the_bore(gtpost_command):
    file = SAMPLES / "bolted_sector.frd.gz"
    (hole,) = json.loads(gtpost_command("inspect", file, "--json").out)["features"]
    assert (hole["kind"], hole["count"]) == ("hole", 24)
    assert (hole["r"], hole["diameter"]) == pytest.approx((200, 22), rel=1e-4)
    assert "24 holes, diameter 22, at r = 200" in gtpost_command("inspect", file).out
    assert (
        json.loads(gtpost_command("inspect", SAMPLES / "ring.frd", "--json").out)["features"] == []
    )


def test_zones_are_in_the_files_unit_and_withhold_the_pass_until_confirmed(
    tmp_path, gtpost_command
):
    grid = models.disk("quad8", (80, 2), lambda r: 20 - 6 * np.exp(-((r - 150) ** 2) / 100))
    grid.points /= 1000
    grid["stress"] *= 1e6
    grid.save(tmp_path / "grooved.vtu")
    known = "--speed", "9000 rpm", "--material", models.ROOT / "configs/illustrative_steel.toml"
    (zone,) = written(gtpost_command, tmp_path, tmp_path / "grooved.vtu", *known)["zones"].values()
    assert (zone["kind"], zone["near"]["r"]) == ("fillet", "0.15 m")
    case = tmp_path / "a.toml"
    text = re.sub(r"# CONFIRM:(?! a fillet).*", "", case.read_text(encoding="utf-8"))
    case.write_text(text, encoding="utf-8")
    found = gtpost.run(case)
    assert "unconfirmed_guess" in [doubt.id for doubt in found.doubts if doubt.withholds]
    model = found.model
    nodes = model.zones[-1].nodes
    assert np.abs(model.radius[nodes] - 150).max() < 10 and np.ptp(np.sign(model.axial[nodes])) == 2


@needs_ccx
def test_linear_bricks_get_the_blade_load_that_was_applied(tmp_path, gtpost_command):
    """Their radial stress at the rim is that of half an element further in, and far too high."""

    def place(u, v, w):
        r, angle = 60 + 240 * u, w * np.pi / 12
        return r * np.cos(angle), 40 * (v - 0.5), r * np.sin(angle)

    deck = singular_models.Deck("hex8", models.lattice("hex8", (13, 2, 3), place))
    angle = np.arctan2(deck.points[:, 2], deck.points[:, 0])
    sides = np.flatnonzero(np.isclose(angle, 0) | np.isclose(angle, np.pi / 12)) + 1
    (inner, *_) = np.flatnonzero(np.isclose(angle, np.pi / 36) & (deck.z == 0)) + 1
    model = [
        "*NSET, NSET=SIDES",
        *map(str, sides),
        f"*TRANSFORM, NSET=SIDES, TYPE=C\n0, 0, 0, 0, 1, 0\n*BOUNDARY\nSIDES, 2, 2\n{inner}, 2, 2",
    ]
    rim = np.flatnonzero(deck.r[deck.rows].max(axis=1) > 299.9) + 1
    spin = f"*DLOAD\nEALL, CENTRIF, {(7000 * np.pi / 30) ** 2:.8g}, 0, 0, 0, 0, 1, 0"
    loads = "\n".join([spin, *(f"{element}, P4, -40" for element in rim)])
    keys = written(gtpost_command, tmp_path, deck.solved(tmp_path, "\n".join(model), loads))
    load = units.parse(keys["part"]["blade_load"], units.FORCE)
    assert load == pytest.approx(40 * 2 * np.pi * 300 * 40, rel=0.06)


def test_blades_that_pull_on_slots_are_seen_with_no_material(tmp_path, gtpost_command):
    """The flanks also push the posts apart, which adds a few percent along the radius."""
    keys = written(gtpost_command, tmp_path, SAMPLES / "slotted_sector.frd.gz")
    assert 1.8e6 <= units.parse(keys["part"]["blade_load"], units.FORCE) < 1.07 * 1.8e6
    assert float(keys["part"]["nominal_speed"].split()[0]) == pytest.approx(7000, rel=0.01)


def test_the_walk_of_getting_started(tmp_path, monkeypatch, gtpost_command):
    """From `init` to a PASS, with nothing edited but the marks and what the page shows."""
    for folder in ("configs", "sample_models"):
        shutil.copytree(models.ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    inspect, init = (
        gtpost_command(*shlex.split(re.search(rf"\$ gtpost ({name} .*)", PAGE)[1]))
        for name in ("inspect", "init")
    )
    case = tmp_path / "my_disk.toml"
    text = first = case.read_text(encoding="utf-8")
    assert init.code == 0 and gtpost_command("run", case, "--no-report").code == 3
    for line in re.search(r"(?s)```toml blanks\n(.*?)```", PAGE)[1].splitlines():
        key = line.split()[0]
        text, count = re.subn(rf"(?m)^(# {key} = .*….*|{key} = .*# CONFIRM:.*)", line, text)
        assert count == 1
    accepted = re.search(r"(?s)```toml accepted\n(.*?)```", PAGE)[1]
    case.write_text(re.sub(r" *# CONFIRM:.*", "", text) + accepted, encoding="utf-8")
    run = gtpost_command("run", case, "--no-report")
    assert run.code == 0 and all("the mesh may" in line for line in run.err.splitlines())

    printed = " ".join((inspect.out + first + run.out).split())
    for block in re.findall(r"(?s)```(?:text|toml shown)\n(.*?)```", PAGE):
        for line in set(block.splitlines()) - {"…"}:
            assert " ".join(line.split()) in printed
    finished = tomllib.loads((tmp_path / "configs/slotted_sector.toml").read_text("utf-8"))
    assert finished["zones"] == tomllib.loads(text)["zones"]

    # Against the drawing in sample_models/slotted_sector.py.
    found = gtpost.load(tmp_path / "my_disk_results")
    (x, y, z), r = found.mesh.points.T, found.model.radius
    zones = {zone.name: zone for zone in found.model.zones}
    kinds = [zone.kind for zone in zones.values()]
    assert kinds == ["body", "concentrator", "fillet", "concentrator"]
    from_hole, hole = np.hypot(x - 172, z), zones["hole_172"].nodes
    assert hole[from_hole < 9].all() and not hole[from_hole > 10.01].any()
    slot = zones["slot_240"].nodes
    assert slot[(x > 230.9) & (np.abs(z) < 8)].all() and not slot[r < 225].any()
    for middle in (125, 144):
        arc = (
            (np.abs(np.hypot(r - middle, y - 15) - 6) < 0.01) & (y < 15) & (np.abs(r - 134.5) < 9.5)
        )
        assert arc.any() and zones["fillets"].nodes[arc].all()
    assert zones["body"].nodes[(r < 90) | (y > 20)].all()
    assert found.governing("allowed_cycles").zone != "body" and all(
        each.accepted for each in found.doubts
    )
    assert not any(peak.singular for peak in found.peaks)
