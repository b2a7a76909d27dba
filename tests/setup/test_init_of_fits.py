"""`gtpost init` on a fit. What is expected is the case that the manual gives for that sample."""

import gzip
import re
import tomllib

import gtpost
from support import models

SAMPLES = models.ROOT / "sample_models"
STEEL = models.ROOT / "configs/illustrative_steel.toml"


def written(tmp_path, gtpost_command, *flags):
    """The whole deck lies beside the results, and tells their speeds."""
    script = models.sample_script("shrunk_disk")
    states = [(rpm, False) for rpm in script.SPEEDS] + [(rpm, True) for rpm in script.WARM_SPEEDS]
    (tmp_path / "job.inp").write_text(script.deck(script.mesh(), states), encoding="utf-8")
    results = tmp_path / "job.frd"
    results.write_bytes(gzip.decompress((SAMPLES / "shrunk_disk.frd.gz").read_bytes()))
    outcome = gtpost_command(
        "init", results, *flags, "--material", STEEL, "-o", tmp_path / "a.toml"
    )
    assert outcome.code == 0, outcome.err
    text = (tmp_path / "a.toml").read_text(encoding="utf-8")
    return text, tomllib.loads(text)


def test_a_shrink_fit_gets_its_rest_and_its_other_speeds(tmp_path, gtpost_command):
    text, keys = written(tmp_path, gtpost_command, "--speed", "6000 rpm")
    wanted = tomllib.loads((models.ROOT / "configs/shrunk_disk.toml").read_text(encoding="utf-8"))
    ((name, mode),) = keys["modes"].items()
    pairs = (keys["rest"], wanted["rest"]), (keys["mechanical"], wanted["mechanical"])
    for own, theirs in (*pairs, (mode, wanted["modes"]["base"])):
        assert own | {"file": ""} == theirs | {"file": ""}
    assert keys["cycles"]["start_stop"]["modes"] == ["rest", name]
    assert keys["regions"] == wanted["regions"]
    for key in ("load_step = 1", "other_speeds", "element_set"):
        own = [line for line in text.splitlines() if line.startswith(key)]
        assert all(re.search(r"CONFIRM|# (set|part) guess", line) for line in own)
    (tmp_path / "a.toml").write_text(re.sub("# CONFIRM:.*", "", text), encoding="utf-8")
    lives = [
        gtpost.run(case).governing("lcf_cycles").value
        for case in (tmp_path / "a.toml", models.ROOT / "configs/shrunk_disk.toml")
    ]
    assert lives[0] == lives[1]


def test_with_no_speed_given_the_nominal_one_of_a_fit_is_a_guess(tmp_path, gtpost_command):
    text, _ = written(tmp_path, gtpost_command)
    assert re.search(r"(?m)^nominal_speed = .*CONFIRM", text) and "[rest]" in text
