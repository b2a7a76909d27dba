"""The rule by which values reach nodes: midside nodes, dead elements, regions, complex stress."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import gtpost
from gtpost.core.mesh import Formulation
from gtpost.core.tensors import COMPONENTS, von_mises_amplitude
from gtpost.geometry.frame import Frame
from gtpost.model.fields.node_layout import Layout
from gtpost.model.fields.sources import Step
from gtpost.model.fields.stress import StressLoader, stress_field
from gtpost.readers.common.mesh_assembly import Block, assemble
from gtpost.readers.result import Field, ResultFile, SetFacts
from support import models
from support.ansys_files import NODES, QUADS, Set, hoop, write_rst
from support.reading import nodal_stress, opened, von_mises

SOURCE = SimpleNamespace(stress=None, components=None)
RING, PLANE = Formulation.AXISYMMETRIC, Formulation.PLANE_STRESS


def quads(nodes=NODES, rows=None, cell_type=9):
    rows = np.array(rows or list(QUADS.values()))
    points = np.array(list(nodes.values()), dtype=float)
    return assemble(
        "ring", np.array(list(nodes)), points, [Block(cell_type, np.array([1, 2]), rows)]
    )


def step_of(result, index=0):
    return Step(result, index, result.read_step(index))


def loader_of(step, system="cartesian"):
    layout = Layout.of_solids(step.result.mesh, 2, stress_field(step, SOURCE))
    keys = SimpleNamespace(
        units=SimpleNamespace(stress="MPa"), stress_system=system, nodal_stress="averaged"
    )
    frame = Frame.about(layout.mesh, np.zeros(3), np.array([0.0, 1.0, 0.0]), True)
    return StressLoader(keys, layout, frame, layout.mesh.points)


def test_a_midside_node_lies_between_its_averaged_corners():
    """The corners average to 300, 300 and 100. The first element alone would give 350."""
    more = {7: (80, 0), 8: (120, 0), 9: (80, 20), 10: (120, 20), 11: (60, 10), 12: (100, 10)}
    rows = [(1, 2, 5, 4, 7, 12, 9, 11), (2, 3, 6, 5, 8, 13, 10, 12)]
    mesh = quads(NODES | more | {13: (140, 10)}, rows, 23)
    values = np.full((2, 8), np.nan)
    values[:, :4] = [[300, 400, 400, 300], [200, 100, 100, 200]]
    field = Field(values.reshape(-1, 1), "element_node")
    found = Layout.of_solids(mesh, 2, field).at_nodes(field, "stress")[:, 0]
    assert found[6:].tolist() == [300, 200, 300, 200, 300, 300, 100]
    # A midside value that the file does give is kept.
    values[0, 4] = 350
    assert Layout.of_solids(mesh, 2, field).at_nodes(field, "stress")[6, 0] == 350


@pytest.mark.parametrize(
    ("formulations", "thickness", "hoops"),
    [
        ((RING, PLANE), (np.nan, 5), [0, 300]),
        ((PLANE, PLANE), (9, 5), [0, 300]),
        ((PLANE, PLANE), (5, 5), [150]),
    ],
)
def test_nothing_is_averaged_into_a_plane_stress_region(formulations, thickness, hoops):
    mesh = replace(quads(), formulations=np.array(formulations), thickness=np.array(thickness))
    field = Field(np.array([[300.0], [0.0]]), "element")
    layout = Layout.of_solids(mesh, 2, field)
    layout = layout.split(layout.mesh.element_groups)
    assert sorted(layout.at_nodes(field, "stress")[layout.mesh.node_ids == 2, 0]) == hoops


def test_an_element_dead_in_every_set_is_left_out(tmp_path):
    for keys, dead in (({}, (2,)), ({"attributes": {2: {6: 1}}}, ())):
        path = write_rst(tmp_path / "job.rst", [Set(hoop(300, 0), dead=dead)], **keys)
        ids, stress = nodal_stress(path)
        assert ids.tolist() == [1, 2, 4, 5] and (stress[:, 2] == 300).all()


def test_an_element_that_comes_alive_is_kept(tmp_path):
    for dead in ((2,), ()):
        sets = [Set(hoop(300, 0), dead=dead), Set(hoop(300, 500))]
        path = write_rst(tmp_path / "job.rst", sets, attributes={2: {6: 1}})
        assert nodal_stress(path, 1)[1][:, 2].tolist() == [300] * 4
        assert nodal_stress(path, 2)[1][:3, 2].tolist() == [300, 400, 500]
        assert [opened(path).read_facts(step).dead.sum() for step in (0, 1)] == [1, 0]


def test_sets_of_one_case_may_have_fewer_live_elements_but_not_more(tmp_path):
    sets = [Set(hoop(300, 100)), Set(hoop(200, 0), dead=(2,))]
    result = opened(write_rst(tmp_path / "job.rst", sets))
    whole, cut = step_of(result, 0), step_of(result, 1)
    loader = loader_of(whole)
    assert loader.load(cut, SOURCE)[2, :3].tolist() == [200, 200, 0]
    with pytest.raises(gtpost.InputError, match="1 live element, from element 2"):
        loader_of(cut).load(whole, SOURCE)


def test_the_amplitude_is_the_peak_of_a_sweep_through_the_phase():
    real, imaginary = np.random.default_rng(1).normal(size=(2, 200, 6))
    phases = np.linspace(0, np.pi, 1000)
    swept = np.max([von_mises(real * np.cos(p) - imaginary * np.sin(p)) for p in phases], axis=0)
    np.testing.assert_allclose(von_mises_amplitude(real, imaginary), swept, rtol=1e-5)
    np.testing.assert_allclose(von_mises_amplitude(real, 0 * real), von_mises(real))


@pytest.mark.parametrize("system", ["cartesian", "cylindrical"])
def test_both_parts_reach_the_nodes_from_columns_in_another_order(system):
    real, imaginary = np.random.default_rng(2).normal(size=(2, 6, 6))
    mesh, backwards = quads(), quads(dict(reversed(NODES.items())))
    columns = {
        f"S{name}": Field(real[::-1, [at]], imaginary=imaginary[::-1, [at]])
        for at, name in reversed(list(enumerate(COMPONENTS)))
    }
    plain = step_of(ResultFile("a", mesh, 1, lambda _: {"S": Field(real, "node", COMPONENTS)}))
    loader = loader_of(plain, system)
    found = loader.amplitude(step_of(ResultFile("b", backwards, 1, lambda _: columns)), SOURCE)
    np.testing.assert_allclose(found, von_mises_amplitude(real, imaginary))
    np.testing.assert_allclose(loader.amplitude(plain, SOURCE), von_mises(real))


def test_a_harmonic_response_has_the_amplitude_of_both_sets(tmp_path):
    sets = [Set(hoop(30, 30), {5: 1}), Set(hoop(40, 40), {5: 1, 19: 1}), Set(hoop(1, 1), {19: 1})]
    result = opened(write_rst(tmp_path / "job.rst", sets, header={8: 3, 33: 1}))
    loader = loader_of(step_of(result))
    assert loader.amplitude(step_of(result, 1), SOURCE) == pytest.approx([50] * 6)
    with pytest.raises(gtpost.InputError, match="complex"):
        loader.amplitude(step_of(result, 2), SOURCE)


def test_dead_elements_of_any_format_are_left_out_though_they_have_no_values():
    values = np.array([[0, 0, 300.0, 0, 0, 0], [np.nan] * 6])
    silent = ResultFile("a", quads(), 1, lambda _: {"S": Field(values, "element", COMPONENTS)})
    step = step_of(replace(silent, read_facts=lambda _: SetFacts(dead=np.array([False, True]))))
    loader = loader_of(step)
    assert loader.load(step, SOURCE)[2].tolist() == [300] * 4
    assert loader.load(step_of(silent), SOURCE)[2].tolist() == [300] * 4
    values[1] = 50.0
    with pytest.raises(gtpost.InputError, match="1 live element"):
        loader.load(step_of(silent), SOURCE)


def by_element(values, groups=None):
    grid = models.disk("quad4", (len(values), 1))
    del grid.point_data["stress"]
    grid.cell_data["stress"] = np.outer(values, [0, 0, 1.0, 0, 0, 0])
    if groups:
        grid.cell_data["material_id"] = np.array(groups)
    return grid


@pytest.mark.parametrize(
    ("groups", "rule", "peak"),
    # The parabola through 100, 300 and 100 has 250 half-way between the cells' centres.
    [(None, "averaged", 250), (None, "worst", 300), ([1, 2, 1], "averaged", 300)],
)
def test_element_values_are_recovered_within_a_material_or_kept(groups, rule, peak):
    case = models.case(by_element([100, 300, 100], groups), model={"nodal_stress": rule})
    check = models.checks(gtpost.run(case), "yield_margin")["body"]
    assert check.value == pytest.approx(720 / peak)
    assert peak * (1 + check.stress_error) >= 300
