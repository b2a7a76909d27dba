"""`init` marks every guess, and yet leaves few marks to confirm."""

import re
import tomllib

import numpy as np
import pytest

import gtpost
from gtpost.geometry.features import Feature
from gtpost.setup.init.proposed_zones import proposed_zones
from support import models

KNOWN = "--material", models.ROOT / "configs/illustrative_steel.toml"


def written(gtpost_command, tmp_path, *arguments):
    outcome = gtpost_command("init", *arguments, "-o", tmp_path / "a.toml")
    assert outcome.code == 0, outcome.err
    return (tmp_path / "a.toml").read_text(encoding="utf-8")


def test_all_fillets_share_a_zone_and_a_mark(tmp_path, gtpost_command):
    """The web has five round waists, each on both of its faces."""
    waists = np.array([80.0, 115, 150, 185, 220])

    def thickness(r):
        return 20 - 6 * np.exp(-((r[:, None] - waists) ** 2) / [40, 50, 60, 70, 80]).sum(axis=1)

    models.disk("quad8", (200, 2), thickness).save(tmp_path / "a.vtu")
    text = written(gtpost_command, tmp_path, tmp_path / "a.vtu", "--speed", "9000 rpm", *KNOWN)
    zones = tomllib.loads(text)["zones"]
    assert list(zones) == ["fillets"] and text[text.index("[zones.") :].count("CONFIRM") == 1
    places = [float(entry["r"].split()[0]) for entry in zones["fillets"]["near"]]
    assert places == pytest.approx(waists, abs=0.5)
    assert len(re.findall(r"(?m)^    \{ feature.*\},   # a fillet, radius", text)) == 5
    model = gtpost.run(tmp_path / "a.toml").model
    gaps = np.abs(model.radius[model.zones[-1].nodes, None] - waists)
    assert gaps.min(axis=0).max() < 0.01 and gaps.min(axis=1).max() < 10


def test_like_holes_share_a_zone_wherever_they_lie():
    def holes(r, z, diameter):
        spans = (r - diameter / 2, r + diameter / 2), (z - 5, z + 5)
        return Feature("hole", r, z, *spans, np.arange(1), count=12, diameter=diameter)

    found = [holes(100, 0, 10), holes(140, 50, 10.1), holes(140, 90, 20), holes(200, 0, 6)]
    zones = proposed_zones(found, 300.0, "mm")
    assert [zone.name for zone in zones] == ["holes_100", "hole_140", "hole_200"]
    assert [place.near for place in zones[0].places] == [
        {"feature": "hole", "r": "100 mm", "within": "5 mm"},
        {"feature": "hole", "r": "140 mm", "z": "50 mm", "within": "5 mm"},
    ]


@pytest.mark.parametrize("name", ["slotted_sector", "bolted_sector", "turbine_disk", "shrunk_disk"])
def test_each_guess_is_under_a_mark_that_counts_it(name, tmp_path, gtpost_command):
    (file,) = (models.ROOT / "sample_models").glob(f"{name}.frd*")
    text = written(gtpost_command, tmp_path, file)
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    assert sum("# CONFIRM:" in line for line in lines) <= 9
    guesses = re.findall(r"# (CONFIRM: )?(\w+) guess (\d+) of (\d+): \S", "\n".join(lines))
    assert "units" in {topic for _, topic, _, _ in guesses}
    for mark, topic, number, total in guesses:
        assert bool(mark) == (number == "1")
        own = [int(each[2]) for each in guesses if each[1] == topic]
        assert own == list(range(1, int(total) + 1))
