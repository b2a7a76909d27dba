"""A node's stress in each mode, and what a notch makes of it."""

from itertools import islice

import numpy as np

from gtpost.checks.engine.kernel_inputs import applied_stress
from gtpost.checks.engine.notch_directions import angles_across, surface_angles
from gtpost.checks.engine.notch_table import notch_of, notched_zones
from gtpost.core import phrases, units
from gtpost.core.hand_sheet import symbol
from gtpost.core.mesh import Floats
from gtpost.core.page_blocks import Block, Table
from gtpost.explain.subject import Pad, Subject, appendix
from gtpost.language import say
from gtpost.model.loading import Terms
from gtpost.model.model import Zone
from gtpost_kernels.formulas import notches
from gtpost_kernels.nodal.block import FIRST, SECOND, SIGNED, TEMPERATURE, THIRD

_MOST_MODES = 24


def shown_modes(subject: Subject) -> list[int]:
    """All of a few; of a long mission, those that the checks pick."""
    if len(subject.modes) <= _MOST_MODES:
        return list(range(len(subject.modes)))
    picked = set(np.flatnonzero(subject.model.loading.steady).tolist())
    for node in subject.sites.values():
        picked.add(node.strength.highest_mode)
        picked |= set(islice(node.creep_rates(node.required_creep_margin), 4))
        for cycle in range(len(node.duty.shares)):
            loop, peak = node.fatigue(cycle).major, node.cracking(cycle).major.mode
            picked |= {loop.top, loop.bottom, loop.hottest, peak, node.critical_crack[0]}
    return sorted(picked)


def _tensor(subject: Subject, terms: Terms) -> list[float]:
    rows = subject.model.loading.store.rows
    return [
        sum((w * rows[row + k, subject.index] for row, w in terms), np.float64(0)) for k in range(6)
    ]


def _cells(values: list[float]) -> list[str]:
    return [f"{round(value, 3) + 0.0:.3f}" for value in values]


def explain_stresses(subject: Subject) -> list[Block]:
    loading, modes, pad = subject.model.loading, shown_modes(subject), Pad()
    loaded = list(subject.node.applied)
    names = [
        phrases.word("mechanical") + "*",
        *(say("with the loads of {mode}", mode=subject.mode_name(m)) + "*" for m in loaded),
        *map(subject.mode_name, modes),
    ]
    nominal = [loading.mechanical, *(applied_stress(loading, subject.modes[m]) for m in loaded)]
    tensors = [
        _tensor(subject, terms) for terms in (*nominal, *(subject.modes[m].stress for m in modes))
    ]
    speeds = [*[loading.nominal_speed] * len(nominal), *(subject.modes[m].speed for m in modes)]
    heats = [*["–"] * len(nominal), *(f"{subject.value(m, TEMPERATURE):.2f}" for m in modes)]
    rows = [
        [n, f"{units.rpm(s):.6g}", t, *_cells(x)]
        for n, s, t, x in zip(names, speeds, heats, tensors, strict=True)
    ]
    components = [f"σ{each}" for each in ("xx", "yy", "zz", "xy", "yz", "xz")]
    pad.write(
        say("In MPa, in the axes of the mesh. * At nominal speed, with no thermal strain."),
        Table([say("Mode"), say("rpm"), "°C", *components], rows, "l" + "r" * 8),
    )
    plain, rows = subject.sites[notches.PLAIN], []
    states = [plain.block[-1], *plain.applied.values(), *plain.block[modes]]
    for name, here in zip(names, states, strict=True):
        first, second, third, signed = here[[FIRST, SECOND, THIRD, SIGNED], 0]
        rows.append([name, *_cells([first, second, third, first - third, signed])])
    headings = [say("Mode"), "σ1", "σ2", "σ3", f"{symbol('σT')} = σ1 − σ3", symbol("σi")]
    note = say(
        "σi is the von Mises stress, with the sign of the principal stress of largest magnitude."
    )
    pad.write(Table(headings, rows, "l" + "r" * 5), note)
    _notch(subject, pad, names, tensors)
    return pad.finished()


def _notch(subject: Subject, pad: Pad, names: list[str], tensors: list[list[float]]) -> None:
    options = subject.node.options
    notched = [pair for pair in notched_zones(subject.model) if pair[0].nodes[subject.index]]
    if not notched or options is None:
        return
    zone, keys = notched[0]
    pad.write(
        say(
            "The mesh leaves out a notch here. The stress along its edge is uniaxial. The edge and "
            "the metal beside it each go through the whole duty, and the worse counts in each "
            "check."
        )
    )
    if notch_of(keys, pad)[0] == notches.MERIDIONAL:
        pad.write(_direction_across(subject, zone))
    notch = options.notches[options.notch_rows[subject.index]]
    for site in (site for site in subject.sites if site != notches.PLAIN):
        pad.write(say("At {site}:", site=subject.at_site(site).site_name))
        for name, values in zip(names, tensors, strict=True):
            if any(values):
                _add_edge_stress(pad, name, notch, values, site)


def _direction_across(subject: Subject, zone: Zone) -> str:
    where = subject.model, zone.nodes, np.array([subject.index])
    angle = round(float(np.degrees(angles_across(*where)[0])), 1) + 0.0
    if np.isnan(surface_angles(*where)[0]):
        return say(
            "σs is the stress across the notch, at {angle:g}° from r towards z. The zone's surface "
            "has no one slope here, so that is the direction of the largest stress in the "
            "meridional plane.",
            angle=angle,
        )
    return say(
        "σs is the stress across the notch, at {angle:g}° from r towards z: along the nearest "
        "surface of the zone.",
        angle=angle,
    )


def _add_edge_stress(pad: Pad, name: str, notch: Floats, values: list[float], site: int) -> None:
    xx, yy, zz, xy, yz, xz = values
    tensor = xx, yy, zz, xy, yz, xz
    symbols = "σs" if notch[notches.KIND] == notches.MERIDIONAL else "σr", "σθ"
    pad.known |= {s: notches.nominal_stress(notch, tensor, k) for k, s in enumerate(symbols)}
    peak, direction = notches.notch_stress(notch, tensor, site)
    formula = "{Kt}·{" + symbols[direction] + "}"
    if site == notches.RADIAL_EDGE:
        formula = "(3·{σr} − {σθ})/(1 − {p})"
    elif notch[notches.KIND] == notches.HOLES:
        close = notches.are_close(notch[notches.SIZE])
        formula = "(3 − {p}/(1 − {p}))·{σθ} − {σr}" if close else "3·{σθ} − {σr}"
    what = say("At the notch, in {mode}", mode=name)
    pad.add(what, "σ", peak, "MPa", formula, appendix("1, §3.1"))
