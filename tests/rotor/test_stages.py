"""Drums and wheels on a shaft, against appendix 3 summed by hand for each stage."""

import tomllib

import numpy as np
import pytest

import gtpost
from support import models, rotors
from support.rotors import assessed, margins, mm, withholding
from support.sections import margin, margin_at, meshed
from support.solver import needs_ccx

pytestmark = needs_ccx
PITCH, LOADS = 80, (1.0e6, 5.0e6, 0.6e6)


def stage(middle, rim=220):
    """Its disk hangs inward from the spacers, which reach half way to the next."""
    boxes = [(100, 130, -14, 14), (130, 200, -6, 6), (200, rim, -12, 12)]
    boxes += [(200, 204, -40, -12), (200, 204, 12, 40)]
    return [(a, b, middle + c, middle + d) for a, b, c, d in boxes]


BY_HAND = [margin(stage(0), [], load) for load in LOADS]


@pytest.fixture(scope="module")
def drum(tmp_path_factory):
    grid = meshed([box for k in range(3) for box in stage(k * PITCH)], "quad8", 7.0)
    pulls = (
        rotors.pulled(grid, 220, (k * PITCH - 12, k * PITCH + 12), load)
        for k, load in enumerate(LOADS)
    )
    return rotors.solved(tmp_path_factory.mktemp("drum"), grid, [x for each in pulls for x in each])


def named(loads):
    return {
        f"s{k}": {"z": mm(k * PITCH - 40, k * PITCH + 40), "blade_load": f"{load} N"}
        for k, load in enumerate(loads)
    }


def diametral(assessment):
    return [burst.diametral for burst in assessment.bursts]


@pytest.mark.parametrize("kind", ["disk", "eb_welded_rotor"])
def test_the_stages_of_a_drum_are_found_and_share_the_blades_as_their_stress_shows(drum, kind):
    found = assessed(drum, sum(LOADS), part={"kind": kind})
    assert list(margins(found)) == ["stage 1", "stage 2", "stage 3"]
    assert [load.blades for load in found.model.loads] == pytest.approx(LOADS, abs=4e4)
    assert diametral(found) == pytest.approx(BY_HAND, rel=3e-3)
    assert diametral(assessed(drum, disks=named(LOADS))) == pytest.approx(BY_HAND, rel=1e-6)


@pytest.mark.parametrize("loads", [(0, 0, 0), (5e6, 1e6, 0.6e6), (2.2e6,) * 3])
def test_no_declaration_takes_load_off_the_heavy_stage(drum, loads):
    found = assessed(drum, disks=named(loads))
    assert diametral(found)[1] == pytest.approx(BY_HAND[1], rel=5e-3)
    assert found.model.loads[1].surplus == pytest.approx(LOADS[1] - loads[1], rel=0.03)


def test_a_drum_that_is_named_as_one_disk_is_tried_stage_by_stage(drum):
    whole = {"drum": {"z": mm(-40, 200), "blade_load": f"{sum(LOADS)} N"}}
    least = min(margins(assessed(drum, sum(LOADS))).values())
    for share, withheld in ((1.03, True), (0.9, False)):
        found = assessed(drum, disks=whole, scaling={"speed_factor": share * least / 1.45})
        assert margins(found)["drum"] > 1.45
        assert bool(withholding(found, "disks")) == withheld


def test_a_stage_that_the_case_leaves_out_or_calls_a_region_is_not_passed(drum):
    disks = named(LOADS)
    region = {"z": disks.pop("s2")["z"]}
    checks = models.checks(assessed(drum, disks=disks), "burst_margin")
    assert [check.status == "not assessed" for check in checks.values()] == [False, False, True]
    found = assessed(drum, disks=disks, regions={"last": region})
    assert withholding(found, "disks") == [("disks", "last")]


def test_spacers_that_the_named_disks_leave_over_go_with_them(drum):
    disks = {
        name: keys | {"z": mm(k * PITCH - 26, k * PITCH + 26)}
        for k, (name, keys) in enumerate(named(LOADS).items())
    }
    found = assessed(drum, disks=disks)
    assert list(margins(found)) == ["s0", "s1", "s2"]
    assert diametral(found) == pytest.approx(BY_HAND, rel=1e-3)


def test_the_holes_of_the_part_pierce_each_stage(drum):
    holes = {"count": 12, "diameter": "10 mm", "radius": "160 mm"}
    found = assessed(drum, sum(LOADS), part={"holes": holes})
    area = sum((b - a) * (d - c) for a, b, c, d in stage(0))
    expected = np.array(BY_HAND) * np.sqrt(1 - 10 * 12 / area)
    assert diametral(found) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("seed", range(2))
def test_the_order_of_the_elements_and_the_unit_of_length_change_nothing(drum, seed):
    order = np.random.default_rng(seed).permutation(drum.n_cells)
    other = rotors.bodies(drum)
    other = type(other)({23: rotors.elements_of(other)[order]}, other.points / 1000)
    other.point_data.update(drum.point_data)
    found, expected = (
        assessed(other, 6.6e6, model={"units": {"length": "m"}}),
        assessed(drum, 6.6e6),
    )
    assert margins(found) == pytest.approx(margins(expected), rel=1e-6)
    assert found.limit_speeds[0].speed == pytest.approx(expected.limit_speeds[0].speed, rel=1e-4)


def test_wheels_that_stand_out_from_a_long_shaft_are_stages(tmp_path):
    wheels = [(120, 240, middle - 10, middle + 10) for middle in (0, 60)]
    grid = meshed([(0, 120, -30, 90), (0, 80, -400, -30), *wheels], "quad8", 15.0)
    pulls = rotors.pulled(grid, 240, (-10, 10), 1e6) + rotors.pulled(grid, 240, (50, 70), 4e6)
    found = assessed(rotors.solved(tmp_path, grid, pulls), 5e6)
    assert [load.blades for load in found.model.loads] == pytest.approx([1e6, 4e6], abs=1e5)
    expected = margin([wheels[1]], [(120, 20)], 4e6)
    assert margins(found)["stage 2"] == pytest.approx(expected, rel=3e-3)


def test_a_hub_and_a_rim_that_are_tied_are_one_disk(tmp_path):
    boxes = [(50, 170, -15, 15), (170, 250, -15, 15)]
    grid = meshed(boxes, "quad8", 15.0)
    grid = rotors.solved(tmp_path, grid, rotors.pulled(grid, 250, (-15, 15), 1e5))
    found = assessed(rotors.apart(grid, lambda r, z: r > 170), 1e5)
    assert list(margins(found).values()) == pytest.approx([margin(boxes, [], 1e5)])


def test_init_proposes_each_stage_under_one_mark(drum, tmp_path, gtpost_command):
    drum.save(tmp_path / "drum.vtu")
    steel, case = models.ROOT / "configs/illustrative_steel.toml", tmp_path / "drum.toml"
    flags = "--material", steel, "--speed", f"{models.RPM} rpm", "-o", case
    assert gtpost_command("init", tmp_path / "drum.vtu", *flags).code == 0
    text = case.read_text(encoding="utf-8")
    loads = [float(d["blade_load"].split()[0]) for d in tomllib.loads(text)["disks"].values()]
    assert loads == pytest.approx(np.array(LOADS) / 1e6, abs=0.05)
    assert text.count("# CONFIRM: part") == 1 and text.count("# CONFIRM:") <= 10
    case.write_text(text.replace('# kind = "…"', 'kind = "eb_welded_rotor"'), encoding="utf-8")
    assert diametral(gtpost.run(case)) == pytest.approx(BY_HAND, rel=5e-3)


def test_the_parts_and_loads_are_stored_and_shown(drum, tmp_path, gtpost_command):
    found = assessed(drum, sum(LOADS))
    gtpost.save(found, tmp_path)
    stored = gtpost.load(tmp_path)
    assert (stored.model.loads, stored.limit_speeds) == (found.model.loads, found.limit_speeds)
    own = (
        2 * np.pi * models.RHO_OMEGA2 * sum((b**3 - a**3) / 3 * (d - c) for a, b, c, d in stage(0))
    )
    assert f"{own / 1e6:.3f}" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "maps/parts.png").is_file()


def test_a_conical_drum_has_its_blades_where_its_stress_shows_them(tmp_path):
    """The first stage is a fifth of the second, and its spacer rises beyond its rim."""
    small = [(120, 200, -5, 5), (200, 216, -10, 10), (200, 204, 10, 40)]
    large = [(200, 204, 40, 70), (60, 200, 65, 95), (200, 216, 70, 90)]
    grid = meshed(small + large, "quad8", 6.0)
    pulls = rotors.pulled(grid, 216, (-10, 10), 4e5) + rotors.pulled(grid, 216, (70, 90), 2e6)
    r, z, _ = grid.points.T
    rise = 45 * np.clip((z - 10) / 55, 0, 1) * np.clip((r - 60) / 140, 0, 1)
    grid.points[:, 0] += rise
    solved, total = rotors.solved(tmp_path, grid, pulls), 4e5 + 2e6 * 261 / 216
    disks = {
        "small": {"z": mm(-10, 10), "blade_load": "0.4 MN"},
        "large": {"z": mm(65, 95), "blade_load": f"{total - 4e5} N"},
    }
    unnamed, by_name = assessed(solved, total), assessed(solved, disks=disks)
    assert unnamed.model.loads[0].blades == pytest.approx(4e5, rel=0.1)
    assert unnamed.model.loads[0].rim.radius == pytest.approx(216)
    least = min(margins(unnamed).values())
    assert min(margins(by_name).values()) == pytest.approx(least, rel=0.02)
    assert least == pytest.approx(margin(small, [], 4e5), rel=0.08)


SPACED = [
    *((50, 250, middle - 20, middle + 20) for middle in (-150, 150)),
    (244, 250, -130, 130),
]


@pytest.fixture(scope="module")
def spaced(tmp_path_factory):
    return rotors.solved(tmp_path_factory.mktemp("spaced"), meshed(SPACED, "quad8", 10.0), [])


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("name", ["nothing", "disks", "spacer"])
def test_a_long_spacer_that_gives_way_first_withholds_however_it_is_named(spaced, tied, name):
    """Far from the disks it is a free ring, whose limit speed is √(σu/ρω²r²) = 1.44."""
    grid = rotors.apart(spaced, lambda r, z: abs(z) < 130) if tied else spaced
    disks = {
        n: {"z": mm(z - 20, z + 20), "blade_load": "0 N"} for n, z in (("a", -150), ("b", 150))
    }
    keys = {"disks": {"disks": disks}, "spacer": {"regions": {"s": {"z": mm(-130, 130)}}}}
    load = None if name == "disks" else 0
    found = assessed(grid, load, scaling={"speed_factor": 1.1}, **keys.get(name, {}))
    free_ring = np.sqrt(880 / models.RHO_OMEGA2) / 247 / 1.1
    assert min(each.speed for each in found.limit_speeds) == pytest.approx(free_ring, rel=0.05)
    assert withholding(found, "outside_scope")


def test_the_teeth_of_a_seal_are_no_stages():
    teeth = [(204, 224, z, z + 4) for z in (0, 20, 40)]
    assert len(assessed(meshed([(200, 204, 0, 44), *teeth]), 0).bursts) == 1


@pytest.mark.parametrize("inner", [0.8e6, 4e6])
def test_each_of_two_rows_of_blades_loads_the_cuts_inside_it(inner, tmp_path):
    web, rim = (190, 240, -3, 3), (240, 260, -12, 12)
    grid = meshed([(50, 190, -40, 40), web, rim], "quad8", 7.0)
    pulls = rotors.pulled(grid, 260, (-12, 12), 1.5e6)
    for span in ((-40, -3), (3, 40)):
        pulls += rotors.pulled(grid, 190, span, inner / 2)
    found = assessed(rotors.solved(tmp_path, grid, pulls), inner + 1.5e6)
    expected = margin([(215, 240, -3, 3), rim], [(215, 6)], 1.5e6)
    assert 0.9 < margin_at(found.bursts[0], 215) / expected < 1.03
