"""`gtpost init`, against closed forms and what the sample decks were solved with."""

import json
import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import gtpost
from gtpost.core import units
from gtpost.setup.init import forces, survey
from support import models, writers
from support.cases import solved_case
from support.stored_sets import heated_ring, result_of, stored

SAMPLES = models.ROOT / "sample_models"
STEEL = models.ROOT / "configs/illustrative_steel.toml"
KNOWN = "--material", STEEL, "--speed", "9000 rpm"
COLD, HOT = heated_ring(), heated_ring(rim=60, base=300)


@pytest.fixture
def init(tmp_path, gtpost_command):
    """The keys of the case, which is `a.toml`."""

    def run(*arguments):
        outcome = gtpost_command("init", *arguments, "-o", tmp_path / "a.toml", "--force")
        assert outcome.code == 0, outcome.err
        return tomllib.loads((tmp_path / "a.toml").read_text(encoding="utf-8"))

    return run


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Paths that stand for results in memory. Each can be opened once."""

    def paths(*results):
        unopened = {f"{result.name}.rst": result for result in results}
        monkeypatch.setattr(survey, "open_results", lambda paths, _: unopened.pop(paths[0].name))
        return [tmp_path / name for name in unopened]

    return paths


def saved(path, grid):
    grid.save(path)
    return path


def confirmed(case, **blanks):
    """As its user would finish it."""
    text = re.sub(r"# CONFIRM:.*", "", case.read_text(encoding="utf-8"))
    for key, value in blanks.items():
        text = re.sub(rf"(?m)^# {key} = .*", f"{key} = {json.dumps(value)}", text)
    case.write_text(text, encoding="utf-8")
    return gtpost.run(case)


def test_init_finds_the_loads_and_its_case_runs(tmp_path, gtpost_command):
    case, material = tmp_path / "disk.toml", models.ROOT / "configs/illustrative_steel.toml"
    options = "-o", case, "--material", material, "--speed", "7400 rpm"
    assert gtpost_command("init", SAMPLES / "turbine_disk.frd", *options).code == 0
    keys = tomllib.loads(case.read_text(encoding="utf-8"))
    assert keys["model"]["units"] == {"length": "mm", "stress": "MPa", "temperature": "degC"}
    assert units.parse(keys["part"]["blade_load"], units.FORCE) == pytest.approx(6.5e6, rel=0.01)
    speeds = [mode["speed"] for mode in keys["modes"].values()]
    assert speeds == ["7400 rpm", "6660 rpm", "2220 rpm", "7400 rpm"]
    assert [mode["load_step"] for mode in keys["modes"].values()] == [2, 3, 4, 5]
    assert [name for name, mode in keys["modes"].items() if mode.get("steady")] == ["load_step_2"]
    assert "symmetry_plane" not in keys["model"]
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


@pytest.mark.parametrize(
    ("cold", "hot", "unit"),
    [
        (460, 540, "degC"),
        (300, 700, "degC"),
        (70, 900, "degC"),
        (293.15, 750, "K"),
        (70, 1200, None),
    ],
)
def test_temperatures_take_their_hottest_reading(cold, hot, unit, files, init):
    sets = stored(heated_ring(base=cold), 1), stored(heated_ring(rim=40, base=hot - 40), 2)
    assert init(*files(result_of(*sets)))["model"]["units"].get("temperature") == unit


def test_inches_and_psi_do_not_make_it_fahrenheit(tmp_path, init):
    grid = heated_ring(base=500)
    grid.points /= 25.4
    grid["stress"] *= 145.0377
    found = init(saved(tmp_path / "ring.vtu", grid), *KNOWN)["model"]["units"]
    assert found == {"length": "in", "stress": "psi", "temperature": "degC"}


def test_units_that_nothing_fits_are_left_blank(tmp_path, init):
    grid = heated_ring()
    grid.points *= 1e4
    assert init(saved(tmp_path / "ring.vtu", grid))["model"]["units"] == {"temperature": "degC"}


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"kind": "modal"}, "a mode shape"),
        ({"kind": "harmonic"}, "a harmonic response"),
        ({"converged": False}, "not converged"),
        ({"facts": {"behaviour": "plastic"}}, "plastic or creep strain"),
        ({"ends_step": False, "time": 0.5}, "not the end of a load step"),
    ],
)
def test_only_a_sound_set_is_the_mechanical_field(
    other, reason, files, init, tmp_path, gtpost_command
):
    unfit = stored(heated_ring(spin=1.2), 2, **other)
    assert init(*files(result_of(stored(COLD, 1), unfit)))["mechanical"]["load_step"] == 1
    assert re.search(f"{reason}|is not stored", (tmp_path / "a.toml").read_text(encoding="utf-8"))
    outcome = gtpost_command("init", *files(result_of(unfit)), "-o", tmp_path / "b.toml")
    assert outcome.code == 2 and reason in outcome.err


def test_a_cold_set_at_part_speed_is_not_the_mechanical_field(files, init):
    keys = init(*files(result_of(stored(heated_ring(spin=0.7), 1), stored(HOT, 2))))
    assert keys["mechanical"]["load_step"] == 2
    assert float(keys["part"]["nominal_speed"].split()[0]) == pytest.approx(9000, rel=2e-3)


@pytest.mark.parametrize("rim", [60, -60])
def test_of_two_hot_sets_the_mechanical_field_has_no_thermal_stress(rim, files, init):
    total, rotation = heated_ring(rim=rim, base=400), heated_ring()
    rotation["temperature"] = total["temperature"]
    keys = init(*files(result_of(stored(total, 1), stored(rotation, 2))))
    assert keys["mechanical"]["load_step"] == 2 and list(keys["modes"]) == ["load_step_1"]


def test_the_steady_mode_is_the_hottest_at_speed(files, init):
    grids = COLD, HOT, heated_ring(1.1, 20, 100), heated_ring(0.3, 20, 450), heated_ring(1, 90, 100)
    keys = init(*files(result_of(*(stored(grid, k) for k, grid in enumerate(grids, 1)))), *KNOWN)
    assert [(m["load_step"], m["speed"], m.get("steady")) for m in keys["modes"].values()] == [
        (2, "9000 rpm", True),
        (3, "9900 rpm", None),
        (4, "2700 rpm", None),
        (5, "9000 rpm", None),
    ]
    assert keys["cycles"]["start_stop"]["modes"] == ["rest", *keys["modes"]]


def test_a_mechanical_field_that_is_hotter_than_the_modes_is_the_steady_one(files, init):
    sets = stored(heated_ring(base=500), 1), stored(HOT, 2)
    modes = init(*files(result_of(*sets)))["modes"]
    assert [mode["load_step"] for mode in modes.values() if mode.get("steady")] == [1]


def test_increments_are_one_transient_and_the_mesh_is_weighed_once(files, init, monkeypatch):
    calls = []
    for name in ("weigh", "cut"):
        real = getattr(forces, name)
        monkeypatch.setattr(forces, name, lambda *a, f=real: calls.append(f.__name__) or f(*a))
    ramp = [stored(heated_ring(spin=k / 3), 1, k, k / 3) for k in (1, 2, 3)]
    heating = [stored(heated_ring(1, 2 * k, 20 + 9 * k), 2, k, 1.0 + k) for k in range(1, 31)]
    keys = init(*files(result_of(*ramp, *heating)), *KNOWN)
    assert keys["mechanical"]["load_step"] == 1
    assert [mode["load_step"] for mode in keys["modes"].values()] == [2]
    transient = keys["cycles"]["start_stop"]["transient"]
    assert transient == {"file": "job.rst", "load_step": 2, "speed": "9000 rpm"}
    assert calls == ["weigh", "cut"]


@pytest.mark.parametrize("cools", [False, True])
def test_a_file_with_no_rotation_is_a_thermal_only_transient(cools, tmp_path, init):
    history = [(30, 40), (80, 100), (120, 180), (90, 250), (60, 290), (45, 305), (40, 310)]
    history += [(40, 310.5), (39, 311.2)] + [(-20, 200), (-5, 60)] * cools
    grids = [heated_ring(0, rim, base) for rim, base in history]
    heat = writers.vtk_series(tmp_path, "heat", grids, 600 * np.arange(1, len(grids) + 1))
    keys = init(saved(tmp_path / "spin.vtu", COLD), heat, *KNOWN)
    added = {"file": "heat.pvd", "speed": "9000 rpm", "thermal_only": True}
    assert keys["modes"] == {"steady": {**added, "time": "4800 s", "steady": True}}
    assert keys["cycles"]["start_stop"]["transient"] == added
    found = confirmed(tmp_path / "a.toml", count=100)
    # The bore at 1800 s and 180 °C, by the closed forms, with Goodman's allowance at 311 °C.
    peak = models.BORE_STRESS + grids[2]["stress"][:, 2].max()
    strain = peak / 199e3 / (1 - peak / 2 / 804)
    assert found.fields["strain_range"].max() == pytest.approx(strain, rel=0.01)
    assert not found.doubts


def test_thermal_stress_alone_leaves_the_mechanical_field_blank(files, init):
    keys = init(*files(result_of(stored(heated_ring(0, 80, 200)))), *KNOWN)
    assert keys["mechanical"] == {} and keys["modes"]["job"]["thermal_only"]


def test_a_thermal_file_gives_its_hottest_set_and_not_its_last(files, init):
    def thermal(base, time):
        fields, *rest = stored(heated_ring(base=base), time=time, kind="thermal")
        return {"temperature": fields["temperature"]}, *rest

    heat = result_of(thermal(200, 60.0), thermal(480, 600.0), thermal(90, 900.0), name="heat")
    keys = init(*files(result_of(stored(COLD)), heat))
    assert keys["mechanical"]["temperature"] == {"file": "heat.rst", "time": "600 s"}


def test_what_a_file_states_is_not_marked_as_a_guess(files, init, tmp_path):
    result = result_of(stored(COLD, facts={"thermal_strain": False}))
    spin = ((0.0, -models.RPM * np.pi / 30, 0.0),)
    init(*files(replace(result, hints=replace(result.hints, axisymmetric=True, spin=spin))))
    marked = re.findall(
        r"(?m)^(\w+) = .*# (?:CONFIRM:|\w+ guess)", (tmp_path / "a.toml").read_text("utf-8")
    )
    assert marked == ["length", "stress", "kind", "blade_load"]


@pytest.mark.parametrize(("half", "plane", "load"), [(True, "0 mm", 2), (False, None, 1)])
def test_a_half_model_gets_the_blade_load_of_the_whole(half, plane, load, tmp_path, init):
    """In a disk of uniform strength σr = σθ throughout, so the rim pulls with 2πR·h·σ."""

    def thickness(r):
        return 30 * np.exp(-models.RHO_OMEGA2 * r**2 / 600)

    def place(u, v, _):
        return 250 * u, (v if half else v - 0.5) * thickness(250 * u), 0.0

    grid = models.with_ring_stress(models.lattice("quad8", (20, 2), place), a=0.0)
    grid["stress"][:] = [300, 0, 300, 0, 0, 0]
    keys = init(saved(tmp_path / "disk.vtu", grid), *KNOWN)
    assert keys["model"].get("symmetry_plane") == plane
    pull = load * 2 * np.pi * 250 * thickness(250) * 300
    assert units.parse(keys["part"]["blade_load"], units.FORCE) == pytest.approx(pull, rel=0.01)


def test_the_samples_that_are_a_half_and_a_rotor_are_seen_to_be(init):
    keys = init(SAMPLES / "bolted_sector.frd.gz")
    assert (keys["model"]["symmetry_plane"], keys["model"]["sectors"]) == ("0 mm", 24)
    assert units.parse(keys["part"]["blade_load"], units.FORCE) == pytest.approx(3e6, rel=0.01)
    assert "kind" not in init(SAMPLES / "welded_rotor.frd.gz")["part"]


def test_a_solved_thermal_transient_has_the_life_of_its_written_case(tmp_path, init):
    folder = solved_case("init_thermal_transient")
    options = "--material", folder / "steel.toml", "--speed", "8000 rpm"
    init(folder / "mech.frd.gz", folder / "thermal.frd.gz", *options)
    rest = {"trip_speed": "8800 rpm", "initial_crack": "0.4 mm", "service_life": "100000 h"}
    found = confirmed(tmp_path / "a.toml", count=6000, duration="10 h", **rest)
    assert found.verdict == "fail"
    written = models.value(gtpost.run(folder / "right.toml"), "allowed_cycles")
    assert models.value(found, "allowed_cycles") == pytest.approx(written, rel=0.01)


def test_a_hot_disk_keeps_its_creep(tmp_path, init):
    """Read as kelvin, 500 is too cold to creep. The steel bears 340 MPa for 100,000 h at 500 °C."""
    init(saved(tmp_path / "ring.vtu", heated_ring(base=500)), *KNOWN)
    found = confirmed(tmp_path / "a.toml", service_life="100000 h")
    assert models.value(found, "creep_margin") == pytest.approx(340 / models.BORE_STRESS)


@pytest.mark.parametrize(("name", "sectors"), [("frd_mode_shapes", 4), ("ngraph_init", 12)])
def test_a_solved_sector_gets_a_case_that_balances(name, sectors, tmp_path, init):
    assert init(solved_case(name) / "ring.frd", "--material", STEEL)["model"]["sectors"] == sectors
    found = confirmed(tmp_path / "a.toml", temperature="20 degC")
    assert found.balance["mechanical"] == pytest.approx(1, abs=0.02)
    assert len(models.checks(found, "burst_margin")) == 1


def test_listings_are_joined_with_the_mesh_that_two_others_give(tmp_path, init):
    grid = models.disk("quad4", (20, 1))
    tables = {
        "nlist": writers.ansys_nlist,
        "elist": writers.ansys_elist,
        "prnsol": writers.ansys_prnsol,
    }
    for name, write in tables.items():
        (tmp_path / f"{name}.lis").write_text(write(grid))
    keys = init(*(tmp_path / f"{name}.lis" for name in reversed(tables)), "--material", STEEL)
    assert keys["model"]["mesh"] == ["elist.lis", "nlist.lis"]
    assert float(keys["part"]["nominal_speed"].split()[0]) == pytest.approx(9000, rel=0.01)


def test_a_transient_with_no_temperatures_joins_its_thermal_file_by_time(tmp_path, init):
    def without(name, grid):
        grid.point_data.remove(name)
        return grid

    times = 60 * np.arange(1, 11)
    stress = [without("temperature", heated_ring(1, time / 10)) for time in times]
    heat = [without("stress", heated_ring(1, time / 10, time / 2)) for time in times]
    given = (
        writers.vtk_series(tmp_path, "start", stress, times),
        writers.vtk_series(tmp_path, "heat", heat, times),
    )
    keys = init(saved(tmp_path / "spin.vtu", COLD), *given, *KNOWN)
    assert keys["mechanical"] == {"file": "spin.vtu"}
    assert keys["cycles"]["start_stop"]["transient"]["temperature"] == {"file": "heat.pvd"}
    steady = keys["modes"]["steady"]
    assert steady["time"] == steady["temperature"]["time"] == "600 s"
    assert not confirmed(tmp_path / "a.toml", count=100).doubts


def test_a_transient_is_offered_a_table_of_speed(init, files, tmp_path):
    heats = [stored(heated_ring(0.0, 10.0 * k), 1, k, 60.0 * k) for k in range(1, 11)]
    init(*files(result_of(stored(COLD), name="spin"), result_of(*heats, name="heat")), *KNOWN)
    assert "\n# speed_table = {" in (tmp_path / "a.toml").read_text(encoding="utf-8")


def test_of_two_sets_as_hot_the_steady_one_is_at_the_nominal_speed(init, files):
    sets = (COLD, HOT, heated_ring(1.2, 60, 300))
    result = result_of(*(stored(each, k) for k, each in enumerate(sets, 1)))
    spin = tuple((0.0, share * models.RPM * np.pi / 30, 0.0) for share in (1, 1, 1.2))
    keys = init(*files(replace(result, hints=replace(result.hints, spin=spin))), *KNOWN)
    assert [mode.get("steady") for mode in keys["modes"].values()] == [True, None]
    assert "rest" not in keys
