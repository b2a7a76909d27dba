"""Burst margins against closed forms and against quadrature of appendix 3's formulas."""

import numpy as np
import pytest
import pyvista as pv
from scipy.integrate import cumulative_trapezoid

import gtpost
from support import models
from support.models import BORE, RHO_OMEGA2, RIM, RING_BURST, STEEL, checks, value, warned


def by_quadrature(thickness, strength, a, b, rho_omega2, blade_load):
    """The diametral margin, the least cylindrical one, and the radius of that."""
    r = np.linspace(a, b, 40_001)
    h, ultimate = thickness(r), strength(r)

    def outside(integrand):
        running = cumulative_trapezoid(integrand, r, initial=0)
        return running[-1] - running

    load = blade_load / (2 * np.pi) + rho_omega2 * outside(r**2 * h) + 1e-9
    cylindrical = np.sqrt((outside(ultimate * h) + ultimate * h * r) / load)
    return np.sqrt(outside(ultimate * h)[0] / load[0]), cylindrical.min(), r[cylindrical.argmin()]


def necked(r):
    return np.interp(r, [BORE, 170, 200, 220, RIM], [80, 60, 5, 30, 30])


@pytest.mark.parametrize("kind", models.PLANE)
def test_a_ring_of_any_element_gives_the_closed_form(kind):
    assessment = gtpost.run(models.case(models.disk(kind, (60, 2))))
    assert value(assessment, "burst_margin") == pytest.approx(RING_BURST, rel=1e-9)
    assert assessment.balance["mechanical"] == pytest.approx(1.0, abs=3e-4)
    assert assessment.warnings == ()


def test_a_solid_disk_gives_the_closed_form():
    assessment = gtpost.run(models.case(models.disk(a=0.0)))
    assert value(assessment, "burst_margin") == pytest.approx(
        np.sqrt(880 / (RHO_OMEGA2 * RIM**2 / 3))
    )


def test_the_profiled_sample_agrees_with_quadrature():
    turbine_disk = models.sample_script("turbine_disk")
    assessment = gtpost.run(models.ROOT / "configs/turbine_disk.toml")
    # The solver's temperatures, as a mean through the thickness at each column of corner nodes.
    radii, column, counts = np.unique(
        assessment.model.radius, return_inverse=True, return_counts=True
    )
    mean = np.bincount(column, assessment.state("base")[1]) / counts
    diametral, cylindrical, radius = by_quadrature(
        lambda r: 2 * turbine_disk.half_thickness(r),
        lambda r: np.interp(np.interp(r, radii, mean), [20, 400, 600], [880, 780, 560]),
        turbine_disk.BORE,
        turbine_disk.RIM,
        7.85e-9 * (7400 * np.pi / 30) ** 2,
        turbine_disk.BLADE_LOAD,
    )
    (burst,) = assessment.bursts
    assert burst.diametral == pytest.approx(diametral, rel=2e-4)
    assert burst.cylindrical.min() == pytest.approx(cylindrical, rel=5e-4)
    assert burst.radii[burst.cylindrical.argmin()] == pytest.approx(radius, abs=3)


def test_the_cylindrical_mode_governs_a_necked_web():
    grid = models.disk("quad4", (20, 2), necked)
    # The plain ring's stress would carry more than this section's load, and so set a floor.
    grid["stress"] *= 0.4
    grid["temperature"] = 20 + 1.5 * (grid.points[:, 0] - BORE)
    assessment = gtpost.run(models.case(grid, part={"blade_load": "3 MN"}))
    diametral, cylindrical, radius = by_quadrature(
        necked, lambda r: 880 - 1.5 * (r - BORE) * 100 / 380, BORE, RIM, RHO_OMEGA2, 3e6
    )
    check = assessment.governing("burst_margin")
    assert cylindrical < 0.8 * diametral
    assert check.value == pytest.approx(cylindrical, rel=1e-5)
    assert (check.r, check.note) == (pytest.approx(radius, abs=0.01), "cylindrical section")


@pytest.mark.parametrize(("rim", "required"), [(500, 1.45), (501, 1.55), (750, 1.55), (751, 1.60)])
def test_the_required_margin_follows_the_diameter(rim, required):
    assessment = gtpost.run(models.case(models.disk(b=rim)))
    assert assessment.governing("burst_margin").required == required


def test_each_body_has_its_own_margin():
    grid = models.disk(b=150).merge(models.disk(shift=50))
    assessment = gtpost.run(models.case(grid))
    inner = np.sqrt(880 / (RHO_OMEGA2 * (BORE**2 + BORE * 150 + 150**2) / 3))
    found = {zone: check.value for zone, check in checks(assessment, "burst_margin").items()}
    assert found == pytest.approx({"body 1": inner, "body 2": RING_BURST})
    # The stress shows no blades, so either body may have them.
    loads = gtpost.run(models.case(grid, part={"blade_load": "1 kN"})).model.loads
    assert [load.blades for load in loads] == [1e3, 1e3]


def test_a_forged_rotor_has_no_burst_check():
    assessment = gtpost.run(models.case(models.disk(), part={"kind": "forged_rotor"}))
    assert not checks(assessment, "burst_margin")
    assert "burst_margin" in [exemption.id for exemption in assessment.exemptions]


@pytest.mark.parametrize("in_blade_load", [False, True])
def test_an_excluded_rim_loads_once_and_bears_nothing(in_blade_load):
    own_load = 2 * np.pi * RHO_OMEGA2 * 20 * (RIM**3 - 220**3) / 3
    zone = {"kind": "excluded", "r": ["220 mm", "250 mm"], "in_blade_load": in_blade_load}
    grid = models.disk()
    grid["temperature"] = np.where(grid.points[:, 0] > 230, 900.0, 20.0)
    part = {"blade_load": f"{own_load * in_blade_load} N"}
    assessment = gtpost.run(models.case(grid, zones={"slots": zone}, part=part))
    expected = np.sqrt(880 * (220 - BORE) / (RHO_OMEGA2 * (RIM**3 - BORE**3) / 3))
    assert value(assessment, "burst_margin") == pytest.approx(expected)
    assert assessment.balance["mechanical"] == pytest.approx(1.0, abs=1e-3)


def test_a_half_model_gives_the_margin_of_the_whole():
    whole = gtpost.run(models.case(models.disk(), part={"blade_load": "1 MN"}))
    half = models.case(
        models.disk(thickness=lambda r: 10.0, shift=5.0),
        part={"blade_load": "1 MN"},
        model={"symmetry_plane": "0 mm"},
    )
    expected = by_quadrature(lambda r: 20 + 0 * r, lambda r: 880, BORE, RIM, RHO_OMEGA2, 1e6)[0]
    assert value(gtpost.run(half), "burst_margin") == pytest.approx(expected)
    assert gtpost.run(half).balance == pytest.approx(whole.balance)


def test_a_rim_that_tapers_to_an_edge_asks_for_its_radius():
    def tapered(r):
        return np.interp(r, [BORE, 230, RIM], [20, 20, 0.01])

    case = models.case(models.disk("quad4", thickness=tapered), part={"blade_load": "1 MN"})
    assert warned(gtpost.run(case), "narrows", "part.rim_radius")
    case["part"]["rim_radius"] = "230 mm"
    expected = by_quadrature(tapered, lambda r: 880, BORE, RIM, RHO_OMEGA2, 1e6)[0]
    assert value(gtpost.run(case), "burst_margin") == pytest.approx(expected)


def test_each_disk_has_its_own_load_and_material():
    grid = pv.merge([models.disk(), models.disk(shift=20.0)])
    weak = STEEL | {"ultimate_strength": "440 MPa", "yield_strength": "360 MPa"}
    disks = {
        "first": {"z": ["-10 mm", "10 mm"], "blade_load": "1 MN"},
        "second": {"z": ["10 mm", "30 mm"], "blade_load": "0 MN", "material": weak},
    }
    assessment = gtpost.run(models.case(grid, part={"blade_load": None}, disks=disks))
    found = models.checks(assessment, "burst_margin")
    inertia = RHO_OMEGA2 * 20 * (RIM**3 - BORE**3) / 3
    assert found["first"].value == pytest.approx(
        RING_BURST / np.sqrt(1 + 1e6 / 2 / np.pi / inertia)
    )
    assert found["second"].value == pytest.approx(RING_BURST / np.sqrt(2))
    assert models.value(assessment, "yield_margin") == pytest.approx(360 / models.BORE_STRESS)
