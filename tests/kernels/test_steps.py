"""A step of the nodal kernel is compiled without the options only where none bears on it."""

from pathlib import Path

import numpy as np
import pytest

from gtpost.api import checked_case
from gtpost.checks.engine.kernel_inputs import inputs_of
from gtpost.model.from_case import build_model
from gtpost_kernels.nodal import all_nodes
from gtpost_kernels.nodal.inputs import Sums, options_in_use
from gtpost_kernels.nodal.scratch import scratch_for

ROOT = Path(__file__).parents[2]
TURNED_ON = {
    **dict.fromkeys(["tensor_range", "strain_intensity", "lesser_rule", "relaxed"], True),
    **dict.fromkeys(["neuber", "life_curve", "site"], 1),
    **dict.fromkeys(["cycles_run", "amplitude"], np.ones(1)),
    **dict.fromkeys(["crack_spans", "crack_steps", "time_shares"], np.ones((2, 1))),
    "applied": Sums(np.array([0, 1]), np.array([0]), np.ones(1)),
    "rainflow": np.array([True]),
    "strain_rows": np.array([0]),
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """With options, of which none is on."""
    text = (ROOT / "configs/turbine_disk.toml").read_text(encoding="utf-8")
    text = text.replace('"../', f'"{ROOT.as_posix()}/')
    text = text.replace('"illustrative_steel', f'"{ROOT.as_posix()}/configs/illustrative_steel')
    case = tmp_path_factory.mktemp("steps") / "case.toml"
    case.write_text(text + '\n[method]\nlife_rule = "lesser"\n', encoding="utf-8")
    inputs = inputs_of(build_model(checked_case(case)))[0]
    inputs = inputs.with_options(lesser_rule=False, rainflow=inputs.options.rainflow & False)
    assert not options_in_use(inputs.options)
    return inputs


def test_every_option_that_a_step_looks_at_gives_it_the_options(demo):
    class Watched:
        def __getattr__(self, name):
            read.add(name)
            return getattr(demo.options, name)

    results = all_nodes.room_for_results(demo.loads.fields.shape[1], ())
    scratch, seen = scratch_for(demo.loads, demo.duty, 2), set()
    for step, options, cycle in all_nodes.plan_for(demo.duty, demo.options):
        read = set()
        assert options is None
        with np.errstate(all="ignore"):
            step.py_func(*demo[:3], Watched(), np.array([8, 884]), cycle, scratch, *results)
        for name in read:
            changed = demo.options._replace(**{name: TURNED_ON[name]})
            given = {each: own for each, own, _ in all_nodes.plan_for(demo.duty, changed)}
            assert given[step] is changed, (step, name)
        seen |= read
    assert TURNED_ON.keys() - seen == {"applied", "amplitude"}


def test_a_node_s_results_do_not_depend_on_the_nodes_beside_it(demo):
    """It may fall in a vector or in the odd end of a loop, and anywhere in a queue."""
    count = demo.loads.fields.shape[1]
    whole, parts = (all_nodes.room_for_results(count, ()) for _ in range(2))
    sum(all_nodes.assess_nodes(*demo, np.arange(count), *whole))
    for nodes in np.array_split(np.random.default_rng(0).permutation(count), 190):
        sum(all_nodes.assess_nodes(*demo, np.sort(nodes), *parts))
    for one, other in zip((*whole[0], *whole[1]), (*parts[0], *parts[1]), strict=True):
        np.testing.assert_array_equal(one, other)
