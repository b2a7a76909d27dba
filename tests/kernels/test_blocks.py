"""Many unlike nodes in one run of the nodal kernel, against plain NumPy."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from gtpost.api import checked_case
from gtpost.checks.engine import nodal_results
from gtpost.checks.engine.data_needs import Needs
from gtpost.checks.engine.kernel_inputs import inputs_of
from gtpost.core.progress import silent
from gtpost.model.from_case import build_model
from gtpost_kernels.formulas.material_tables import LogTable
from gtpost_kernels.nodal import all_nodes
from gtpost_kernels.nodal.inputs import Loads, Sums

MODES, NODES, ONSET, LIFE = 7, 701, 450.0, 1e5
# σ = 2000 · exp(−T/400) · t^−0.1, which is linear in the table's logarithms.
HEATS, HOURS = np.array([400.0, 500.0, 600.0]), np.array([1e2, 1e4, 1e6])
RUPTURE = LogTable(HEATS, np.log(HOURS), np.log(2000 * np.exp(-HEATS[:, None] / 400) * HOURS**-0.1))


@pytest.fixture(scope="module")
def demo():
    return build_model(checked_case(Path(__file__).parents[2] / "configs/turbine_disk.toml"))


@pytest.fixture(scope="module", params=[1, 3], ids=["every node", "every third"])
def worked(demo, request):
    """The stress matrices and temperatures by mode and node, and what the kernel makes of them."""
    rng, modes, nodes = (
        np.random.default_rng(0),
        np.arange(MODES),
        np.arange(0, NODES, request.param),
    )
    stress, heat = rng.normal(0, 100, (MODES, 6, NODES)), rng.uniform(300, 600, (MODES, NODES))
    loads = Loads(
        fields=np.vstack([*stress, heat]),
        stress=Sums(np.arange(MODES + 2), 6 * np.append(modes, 0), np.ones(MODES + 1)),
        temperature=Sums(np.arange(MODES + 1), 6 * MODES + modes, np.ones(MODES)),
        temperature_offsets=np.zeros(MODES),
        steady=modes < 3,
        held=modes < 3,
        to_trip=np.zeros(MODES),
        required_creep_margin=np.full(NODES, 1.5),
    )
    own = inputs_of(demo)[0]
    duty = own.duty._replace(
        starts=np.array([0, MODES]), modes=modes, shares=np.ones(1), service_life=LIFE
    )
    material = own.material._replace(creep_onset=ONSET, rupture=RUPTURE)
    out, governing = all_nodes.room_for_results(NODES, ())
    sum(all_nodes.assess_nodes(loads, duty, material, None, nodes, out, governing))
    matrices = stress.transpose(0, 2, 1)[:, nodes][..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    return matrices, heat[:, nodes], nodes, out, governing


def test_each_node_has_its_own_widest_pair(worked):
    matrices, _, nodes, out, _ = worked
    roots = np.linalg.eigvalsh([one - other for one, other in combinations(matrices, 2)])
    von_mises = np.sqrt(((roots - np.roll(roots, 1, axis=-1)) ** 2).sum(axis=-1) / 2)
    np.testing.assert_allclose(out.tensor_range[nodes], von_mises.max(axis=0), rtol=1e-12)


def test_each_node_creeps_in_those_steady_modes_that_are_hot_there(worked):
    matrices, heat, nodes, out, governing = worked
    roots, heat = np.linalg.eigvalsh(matrices[:3]), heat[:3]
    stress = np.where(heat >= ONSET, roots[..., 2] - np.minimum(roots[..., 0], 0), np.nan)
    in_an_hour = 2000 * np.exp(-heat / 400) / stress
    margins, hours = in_an_hour * LIFE**-0.1, (in_an_hour / 1.5) ** 10
    np.testing.assert_allclose(out.creep_margin[nodes], np.fmin.reduce(margins), rtol=1e-12)
    np.testing.assert_allclose(out.rupture_hours[nodes], np.fmin.reduce(hours), rtol=1e-11)
    hot = (heat >= ONSET).any(axis=0)
    assert 0 < hot.sum() < len(hot)
    assert (governing.creep_margin[nodes[hot]] == np.nanargmin(margins[:, hot], axis=0)).all()


def test_a_stray_nan_in_any_chunk_stops_the_run_and_names_its_node(demo, monkeypatch):
    node, assess = int(np.flatnonzero(demo.assessed_nodes[0])[-1]), nodal_results.assess_sites

    def spoiled(inputs, nodes, out, governing):
        yield from assess(inputs, nodes, out, governing)
        out.lcf_cycles[node] = np.nan

    monkeypatch.setattr(nodal_results, "assess_sites", spoiled)
    monkeypatch.setattr(nodal_results, "_CHUNK", 100)
    with pytest.raises(FloatingPointError, match=f"lcf_cycles .* {demo.mesh.node_name(node)}$"):
        nodal_results.evaluate_nodes(demo, Needs(demo), silent)
