"""What the laws and formulas of cracks with a shape do not cover, in words."""

import numpy as np

from gtpost.checks.engine.data_needs import creep_onset
from gtpost.core.mesh import Floats, Mask
from gtpost.core.verdicts import Doubt
from gtpost.language import joined, say
from gtpost.model.loading import Cycle, Loading
from gtpost.model.model import Model
from gtpost_kernels.cracks import inputs as at

# A hot dwell can make a crack grow this many times as fast.
DWELL_FACTOR = 100.0
# The share of a life outside the formulas' ranges that is worth a warning.
NOTABLE = 0.1
# The bit after the kernel's own.
RISES_ALONG = 2 * at.PLANE_STRESS
# °C: with no onset of creep known, a hold above this may be a hot one.
_WARM = 200.0
_RANGES = {
    at.TOO_DEEP: say("it is deeper than 0.8 of the section"),
    at.TOO_WIDE: say("it spans over half the width"),
    at.TOO_NARROW: say("its shape is outside the fitted ones"),
    at.LIGAMENT_YIELDS: say("the rest of the section yields"),
    at.YIELDS_BOTH_WAYS: say("the metal at its tip yields both ways in each cycle"),
    at.PLANE_STRESS: say("it lies in plane-stress elements, which hide the holes or slots"),
    RISES_ALONG: say("the stress rises along its length"),
}


def ranges_text(bits: int) -> str:
    return joined((text for bit, text in _RANGES.items() if bits & bit), "; ")


def out_of_range(
    where: str, subject: str, share: float, bits: int, outcome: str, serious: bool
) -> Doubt:
    evidence = say(
        "{where}: {share:.0%} of the crack's life is outside the range of the formulas for K: "
        "{ranges}.",
        where=where,
        share=share,
        ranges=ranges_text(bits),
    )
    return Doubt("crack_range", evidence, range_mend(bits), serious, subject, outcome)


def range_mend(bits: int) -> str:
    if bits & at.PLANE_STRESS:
        return say("Give the zone a concentration, or use a 3D model.")
    return say("Check it with a model that has the crack in its mesh.")


def dwelling(model: Model) -> Mask:
    """The nodes that a cycle holds hot for longer than the tests of their growth law did."""
    loading, found = model.loading, np.zeros(model.mesh.node_count, dtype=bool)
    for material, nodes in zip(model.materials, model.assessed_nodes, strict=True):
        onset, law = creep_onset(material), material.given.crack_growth
        tested = law.dwell if law and law.dwell else 0.0
        warm = _WARM if onset is None else onset
        modes = {k for c in loading.cycles if (c.hours or np.inf) > tested for k in c.modes}
        for mode in (loading.modes[k] for k in modes if loading.modes[k].steady):
            found |= nodes & (loading.temperature(mode) >= warm)
        for cycle in loading.cycles:
            found |= nodes & (_hot_hours(loading, cycle, warm) > tested)
    return found


def _hot_hours(loading: Loading, cycle: Cycle, warm: float) -> Floats:
    """The hours of a transient or a mission for which each node is hot while the rotor turns."""
    hours = np.zeros(loading.store.node_count)
    for index, own in cycle.dwell:
        if loading.modes[index].speed:
            hours += own * (loading.temperature(loading.modes[index]) >= warm)
    return hours


def hot_dwell(model: Model, nodes: Mask, serious: bool = True) -> list[Doubt]:
    """Of the hottest of these nodes, if any of them has a dwell that its law does not cover."""
    if not (hot := nodes & dwelling(model)).any():
        return []
    temperatures = model.loading.hottest(model.loading.steady | model.held)
    node = int(np.argmax(np.where(hot, temperatures, -np.inf)))
    evidence = say(
        "A crack at {node} is held under load at {temperature:.0f} °C, where the metal may creep. "
        "It may then grow with time, which a law of cycles leaves out.",
        node=model.mesh.node_name(node),
        temperature=temperatures[node],
    )
    mend = say("Give crack_growth from tests with a hold as long as the cycle, and its dwell.")
    return [Doubt("hot_dwell", evidence, mend, serious)]
