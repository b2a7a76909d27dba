"""One disk in every format. The expected values are those that were written."""

import gzip
import re
from functools import cache

import meshio
import numpy as np
import pytest
import pyvista as pv

import gtpost
from support import models, writers
from support.reading import nodal_stress, opened


def marked(grid):
    """Every component and temperature differs, so that no swap can hide."""
    grid["stress"] += np.array([1.0, -20.0, 3.0, -40.0, 50.0, -60.0])[: grid["stress"].shape[1]]
    if not grid.points[:, 2].any():
        grid["stress"][:, 4:] = 0.0
    grid["temperature"] = 50.0 + np.hypot(grid.points[:, 0], grid.points[:, 2])
    return grid


GRIDS = {
    "quad4": lambda: marked(models.disk("quad4", (12, 2))),
    "quad8": lambda: marked(models.disk("quad8", (6, 2))),
    "hex8": lambda: marked(models.sector("hex8", 24, (12, 1, 3))),
    "hex20": lambda: marked(models.sector("hex20", 24, (4, 1, 2))),
    "tet10": lambda: marked(models.sector("tet10", 24, (4, 1, 2))),
}


def workbench_files(grid):
    files = {
        f"stress_{name}.txt": writers.workbench(
            grid, f"{'Normal' if name[0] == name[1] else 'Shear'} Stress (MPa)", column
        )
        for name, column in zip(("xx", "yy", "zz", "xy", "yz", "xz"), grid["stress"].T, strict=True)
    }
    return files | {"t.txt": writers.workbench(grid, "Temperature (°C)", grid["temperature"])}


def with_deck(write):
    return lambda grid: ({"job.txt": write(grid)}, {"mesh.inp": writers.abaqus_deck(grid)})


def prnsol_files(grid):
    temperature = writers.workbench(grid, "Temperature (°C)", grid["temperature"])
    return {"s.lis": writers.ansys_prnsol(grid), "t.txt": temperature}


# Each gives the files of results and the files of the mesh.
EXPORTS = {
    "abaqus report": with_deck(writers.abaqus_report),
    "abaqus element-nodal": with_deck(lambda grid: writers.abaqus_report(grid, by_element=True)),
    "abaqus csv": with_deck(writers.abaqus_csv),
    "abaqus dat": with_deck(writers.abaqus_dat),
    "abaqus ascii fil": lambda grid: ({"job.fil": writers.abaqus_fil(grid, False)}, {}),
    "abaqus binary fil": lambda grid: ({"job.fil": writers.abaqus_fil(grid, True)}, {}),
    "prnsol and cdb": lambda grid: (prnsol_files(grid), {"m.cdb": writers.ansys_archive(grid)}),
    "prnsol and lists": lambda grid: (
        prnsol_files(grid),
        {"n.lis": writers.ansys_nlist(grid), "e.lis": writers.ansys_elist(grid)},
    ),
    "workbench": lambda grid: (workbench_files(grid), {"m.cdb": writers.ansys_archive(grid)}),
    "table and deck": with_deck(writers.plain_table),
}


def written(folder, files, zipped=False):
    paths = []
    for name, content in files.items():
        data = content if isinstance(content, bytes) else content.encode()
        paths.append(folder / (name + ".gz" * zipped))
        paths[-1].write_bytes(gzip.compress(data) if zipped else data)
    return [str(path) for path in paths]


def case_of(grid, results, mesh=None, **changes):
    sectors = 24 if grid.points[:, 2].any() else None
    case = models.case(None, sectors, model={"mesh": mesh or None}, **changes)
    return case | {"mechanical": {"file": results}}


def assert_holds(assessment, grid, ids=None):
    ids = writers.node_ids(grid) if ids is None else ids
    rows, own = np.argsort(assessment.mesh.node_ids), np.argsort(ids)
    np.testing.assert_equal(assessment.mesh.node_ids[rows], ids[own])
    np.testing.assert_allclose(assessment.mesh.points[rows], grid.points[own], atol=1e-4)
    stress, temperature = assessment.state("mechanical")
    np.testing.assert_allclose(stress[rows], grid["stress"][own], atol=2e-3)
    np.testing.assert_allclose(temperature[rows], grid["temperature"][own], atol=2e-3)


def burst_of_the_mesh(assessment):
    """Under its own mass alone: the marked stress is in no balance, and so sets a floor."""
    strength, _, inertia, _ = assessment.bursts[0].terms[:, 0]
    return np.sqrt(strength / inertia)


@cache
def burst_with_no_file(kind):
    """Held to the ring's closed form at its mean of 200 °C, within the facets of a solid."""
    found = burst_of_the_mesh(
        gtpost.run(models.case(GRIDS[kind](), None if "quad" in kind else 24))
    )
    expected = models.RING_BURST * np.sqrt(np.interp(200, [20, 400], [880, 780]) / 880)
    assert found == pytest.approx(expected, rel=1e-6 if "quad" in kind else 1e-3)
    return found


def assert_same_burst(assessment, kind):
    expected = burst_with_no_file(kind)
    assert burst_of_the_mesh(assessment) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("export", EXPORTS)
def test_a_solver_export_gives_the_fields_and_the_mesh(export, kind, tmp_path):
    grid = GRIDS[kind]()
    results, mesh = (written(tmp_path, f, kind == "quad4") for f in EXPORTS[export](grid))
    assessment = gtpost.run(case_of(grid, results, mesh))
    assert_holds(assessment, grid)
    assert_same_burst(assessment, kind)


def as_scalars(grid):
    for name, column in zip(("XX", "YY", "ZZ", "XY", "YZ", "ZX"), grid["stress"].T, strict=True):
        grid[f"S_{name}"] = column
    del grid.point_data["stress"]


def as_nine(grid):
    grid["stress"] = grid["stress"][:, [0, 3, 5, 3, 1, 4, 5, 4, 2]]


def as_single(grid):
    grid["stress"] = grid["stress"].astype(np.float32)


@pytest.mark.parametrize("change", [as_scalars, as_nine, as_single])
@pytest.mark.parametrize("suffix", ["vtu", "vtk", "vtkhdf", "vtm"])
def test_vtk_tensors_in_each_shape(suffix, change, tmp_path):
    grid = GRIDS["hex20"]()
    saved = grid.copy()
    saved["node_id"] = writers.node_ids(grid)
    change(saved)
    (saved.cast_to_multiblock() if suffix == "vtm" else saved).save(tmp_path / f"disk.{suffix}")
    assert_holds(gtpost.run(case_of(grid, [str(tmp_path / f"disk.{suffix}")])), grid)


@pytest.mark.parametrize("blank", [np.nan, 0.0])
def test_midside_nodes_with_no_stress_take_the_mean_of_their_corners(blank):
    grid = models.disk("quad8", (4, 1))
    grid["stress"][:] = np.outer(grid.points[:, 0], [1, 0, 2, 0, 0, 0])
    expected = grid["stress"].copy()
    grid["stress"][grid.cell_connectivity.reshape(-1, 8)[:, 4:].ravel()] = blank
    np.testing.assert_allclose(gtpost.run(models.case(grid)).state("mechanical")[0], expected)


def test_each_step_of_a_series_is_its_own(tmp_path):
    grid = GRIDS["quad4"]()
    cells = [("quad", grid.cell_connectivity.reshape(-1, 4))]
    steps = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        with meshio.xdmf.TimeSeriesWriter("series.xdmf") as series:
            series.write_points_cells(grid.points, cells)
            for step in (1, 2, 3):
                scaled = grid.copy()
                scaled["stress"] *= step
                series.write_data(step, dict(scaled.point_data))
                steps.append(scaled)
    writers.vtk_series(tmp_path, "series", steps, (1, 2, 3))
    for name in ("series.xdmf", "series.pvd"):
        np.testing.assert_allclose(nodal_stress(tmp_path / name, 3)[1], 3 * grid["stress"])


def test_a_meshio_format_with_named_components(tmp_path):
    grid = GRIDS["hex8"]()
    saved = grid.copy()
    as_scalars(saved)
    cells = [("hexahedron", grid.cell_connectivity.reshape(-1, 8))]
    mesh = meshio.Mesh(grid.points, cells, {k: np.array(v) for k, v in saved.point_data.items()})
    mesh.write(tmp_path / "disk.msh", "gmsh22")
    assessment = gtpost.run(case_of(grid, [str(tmp_path / "disk.msh")]))
    assert_holds(assessment, grid, np.arange(grid.n_points) + 1)


def test_arrays_from_a_program():
    grid = GRIDS["quad8"]()
    cells = {"quad8": grid.cell_connectivity.reshape(-1, 8)}
    ids = writers.node_ids(grid)
    data = gtpost.from_arrays(grid.points, cells, grid["stress"], grid["temperature"], ids)
    assessment = gtpost.run(models.case(data))
    assert_holds(assessment, grid)
    assert_same_burst(assessment, "quad8")
    with pytest.raises(gtpost.InputError, match=r"stress has the shape \(3, 6\)"):
        gtpost.from_arrays(grid.points, cells, grid["stress"][:3])


def test_a_workbook_with_no_mesh_leaves_burst_unassessed(tmp_path):
    grid = GRIDS["quad8"]()
    writers.workbook(grid, tmp_path / "диск.xlsx", above=[["Диск 1"], []])
    assessment = gtpost.run(case_of(grid, [str(tmp_path / "диск.xlsx")]))
    assert_holds(assessment, grid)
    (burst,) = models.checks(assessment, "burst_margin").values()
    assert (burst.status, burst.missing) == ("not assessed", ("model.mesh",))


def russian(text):
    heading = "Узел;X, мм;Y, мм;Z, мм;SX, МПа;SY, МПа;SZ, МПа;SXY, МПа;SYZ, МПа;SXZ, МПа;"
    body = text.partition("\n")[2].replace(",", ";").replace(".", ",")
    return f"Диск турбины;;\n\n{heading}Температура, °C\n{body}".encode("cp1251")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", "\t").replace(".", ",").encode(),
        lambda text: text.upper().replace("E+", "D+").replace("E-", "D-").encode(),
        lambda text: ("Run 12, at 7400 rpm\n\n" + text.replace("\n", "\n\n")).encode(),
        lambda text: text.replace(",", "   ").encode(),
        russian,
    ],
)
def test_a_table_as_people_save_it(save, tmp_path):
    grid = GRIDS["quad8"]()
    paths = written(tmp_path, {"поле.csv": save(writers.plain_table(grid))})
    assert_holds(gtpost.run(case_of(grid, paths)), grid)


@pytest.mark.parametrize("whole_row", [False, True])
@pytest.mark.parametrize("delimiter", ",;\t ")
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#ЗНАЧ!", "#ИМЯ?", "Err:502"])
def test_a_row_that_opens_with_a_spreadsheet_error_is_no_comment(
    error, delimiter, whole_row, tmp_path
):
    lives = "stress,cycles\n600,9000\n650,5000\n700,2000\n750,900\n"
    for text, read in ((writers.plain_table(GRIDS["quad4"]()), opened), (lives, gtpost.lcf_fit)):
        rows = [line.split(",") for line in text.splitlines()]
        rows[2] = [error] * len(rows[2]) if whole_row else [error, *rows[2][1:]]
        path = tmp_path / "table.csv"
        path.write_text("".join(delimiter.join(row) + "\n" for row in rows), encoding="utf-8")
        with pytest.raises(gtpost.InputError, match=f"line 3: .*{re.escape(error)}"):
            read(path)


def test_a_row_of_words_among_the_nodes_is_not_passed_over(tmp_path):
    lines = writers.plain_table(GRIDS["quad4"]()).splitlines()
    lines[2] = re.sub("[^,]+", "nan", lines[2])
    (tmp_path / "table.csv").write_text("\n".join(lines))
    with pytest.raises(gtpost.InputError, match="line 3: this row does not begin with a number"):
        opened(tmp_path / "table.csv")


def test_a_unit_in_a_heading_must_be_the_declared_one(tmp_path):
    grid = GRIDS["quad8"]()
    data = russian(writers.plain_table(grid)).replace(*(u.encode("cp1251") for u in ("МПа", "Па")))
    with pytest.raises(gtpost.InputError, match=r"gives stress in Па.*model.units.stress"):
        gtpost.run(case_of(grid, written(tmp_path, {"a.csv": data})))


def test_instances_includes_and_sets(tmp_path):
    grid = GRIDS["quad8"]()
    bore = writers.node_ids(grid)[grid.points[:, 0] == models.BORE]
    deck = writers.joined(
        *("*Part, name=Disk", "*Node, input=nodes.inp", "*Include, input=sub/elements.inp"),
        *("*Nset, nset=Bore", ", ".join(map(str, bore)), "*End Part", "*Assembly, name=Rotor"),
        *("*Instance, name=FIRST, part=Disk", "*End Instance"),
        *("*Instance, name=SECOND, part=Disk", "0., 100., 0.", "*End Instance", "*End Assembly"),
    )
    second = grid.copy()
    second["stress"] *= 1.5
    report = writers.abaqus_report(grid, "FIRST") + writers.abaqus_report(
        second, "SECOND", False, False
    )
    (tmp_path / "sub").mkdir()
    files = {"job.rpt": report, "job.inp": deck, "nodes.inp": writers.abaqus_nodes(grid)}
    paths = written(tmp_path, files | {"sub/elements.inp": writers.abaqus_elements(grid)})
    zones = {"bore": {"kind": "fillet", "node_set": "first.bore"}}
    assessment = gtpost.run(case_of(grid, paths[:1], zones=zones))
    found = models.checks(assessment, "yield_margin")
    assert (found["body"].instance, found["bore"].instance) == ("SECOND", "FIRST")
    assert found["body"].node in bore and found["body"].z >= 90
    assert found["bore"].value == pytest.approx(1.5 * found["body"].value, rel=1e-5)
    assert len(assessment.bursts) == 2


def test_an_ansys_component_makes_a_zone(tmp_path):
    grid = GRIDS["hex8"]()
    chosen = writers.node_ids(grid)[:9].tolist()
    mesh = written(tmp_path, {"m.cdb": writers.ansys_archive(grid, {"RIM": chosen})})
    zones = {"rim": {"kind": "fillet", "node_set": "RIM"}}
    assessment = gtpost.run(case_of(grid, written(tmp_path, prnsol_files(grid)), mesh, zones=zones))
    assert sorted(assessment.mesh.node_ids[assessment.model.zones[1].nodes]) == sorted(chosen)


def test_a_listing_in_another_system_must_be_declared(tmp_path):
    grid = GRIDS["hex8"]()
    files = {"s.lis": writers.ansys_prnsol(grid, "COORDINATE SYSTEM    1")}
    mesh = written(tmp_path, {"m.cdb": writers.ansys_archive(grid)})
    with pytest.raises(gtpost.InputError, match="stress_system"):
        gtpost.run(case_of(grid, written(tmp_path, files), mesh))


def test_an_odb_gets_the_steps_to_export(tmp_path, gtpost_command):
    (tmp_path / "job.odb").write_bytes(b"\0")
    outcome = gtpost_command("inspect", tmp_path / "job.odb")
    assert outcome.code == 2 and "Report > Field Output" in outcome.err


def test_shells_beside_the_solids_are_left_out_with_a_count():
    grid = models.sector("hex8")
    shells = pv.UnstructuredGrid([4, 0, 1, 2, 3, 2, 0, 1], [9, 3], grid.points)
    cells, types = (np.append(getattr(grid, k), getattr(shells, k)) for k in ("cells", "celltypes"))
    mixed = models.with_ring_stress(pv.UnstructuredGrid(cells, types, grid.points))
    assert models.warned(gtpost.run(models.case(mixed, 12)), "left out", "not solid", "2")
