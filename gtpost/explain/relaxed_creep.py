"""The lines of a hand calculation that relax a creep stress."""

import numpy as np

from gtpost.checks.engine import relaxation
from gtpost.checks.engine.relaxation import Peaks
from gtpost.core.mesh import Floats
from gtpost.explain.subject import Pad, Subject
from gtpost.language import say
from gtpost_kernels.formulas import creep
from gtpost_kernels.formulas.material_tables import LogTable
from gtpost_kernels.nodal import relaxed_creep as kernel

# Shorter times than this share of the mode's hours are given as one line.
_SHORTEST_SHOWN = 0.01


def add_relaxation(subject: Subject, pad: Pad, mode: int, stress: float) -> None:
    """Add the working from the elastic creep stress to `stress`, that of equal damage."""
    model, material = subject.model, subject.material
    hours = relaxation.relaxing_hours(model, material).get(mode)
    if hours is None:
        pad.write(say("Only a steady mode or a long hold relaxes, so the elastic stress stands."))
        return
    for peaks in relaxation.peaks_of(model, material, mode):
        if peaks.site == subject.node.site and subject.index in peaks.nodes:
            row = int(np.searchsorted(peaks.nodes, subject.index))
            _add_reference(pad, peaks, row)
            if pad.known["σref"] < peaks.values[row, kernel.ELASTIC]:
                _add_history(subject, pad, hours, peaks.values[row], stress)
            else:
                pad.write(say("The section needs all of this stress, so it does not relax."))
            return
    pad.write(
        say(
            "The stress does not relax here. That needs creep_strength at the node's temperature, "
            "elements round the node, and a place among its zone's {count:,} worst nodes.",
            count=relaxation.MOST_NODES,
        )
    )


def _add_reference(pad: Pad, peaks: Peaks, row: int) -> None:
    reference = peaks.values[row, kernel.REFERENCE]
    if peaks.lengths is None:
        pad.add(say("Nominal stress of the declared notch"), "σref", reference, "MPa")
        return
    total, loads = peaks.linearised
    by_loads = loads.reference[row] > total.reference[row] * (1 + 1e-9)
    membrane, bending, along = (part[row] for part in (loads if by_loads else total))
    if by_loads:
        pad.write(say("The loads alone need more of the section than the total stress does."))
    pad.add(say("Length of the ligament through the node"), "L", peaks.lengths[row], "mm")
    pad.add(say("Membrane stress of the ligament"), "Pm", membrane, "MPa")
    pad.add(say("Bending stress of the ligament"), "Pb", bending, "MPa")
    pad.add(say("The node's stress along the ligament"), "Pl", along, "MPa")
    what = say("Reference stress, which the section needs to carry its load")
    pad.add(what, "σref", reference, "MPa", "max({Pb}/3 + √(({Pb}/3)^2 + {Pm}^2), {Pl})")


def _add_history(subject: Subject, pad: Pad, hours: float, peak: Floats, stress: float) -> None:
    times, heat = relaxation.times_of(subject.material, hours), peak[kernel.TEMPERATURE]
    history = np.array([kernel.stress_after(times, k, peak) for k in range(len(times.hours))])
    _add_neuber(pad, times, peak, history[-1])
    pad.write(
        say(
            "The same rule gives the stress σ at each earlier time. Each stands for a share w of "
            "the {hours:,.0f} h, and has a time to rupture τ at n times its stress.",
            hours=hours,
        )
    )
    tables, life = subject.node.material, subject.node.duty.service_life
    margin = creep.rupture_strength(tables, heat, life) / stress
    pad.add(say("Margin of this mode over the whole service life"), "n", margin)
    lives = np.array([creep.time_to_rupture(tables, heat, margin * each) for each in history])
    damage, early = life * times.shares / lives, times.hours < _SHORTEST_SHOWN * hours
    what = say("Time fractions before {hours:,.4g} h", hours=times.hours[~early][0])
    pad.add(what, "d0", damage[early].sum())
    for number, k in enumerate(np.flatnonzero(~early), 1):
        what = say("At {hours:,.0f} h, {stress:.1f} MPa", hours=times.hours[k], stress=history[k])
        values = {"w": times.shares[k], "t": life, "τ": lives[k]}
        pad.add(what, f"d{number}", damage[k], "", "{w}·{t}/{τ}", "", **values)
    formula = " + ".join(f"{{d{number}}}" for number in range((~early).sum() + 1))
    pad.add(say("The fractions add up to 1 at the margin"), "Σd", damage.sum(), "", formula)
    what, strength = say("Constant stress of equal damage"), margin * stress
    pad.add(what, "σc", stress, "MPa", "{σR}/{n}", σR=strength)


def _add_neuber(pad: Pad, times: kernel.Times, peak: Floats, last: float) -> None:
    """Add the rule at the last time, in von Mises stress."""
    elastic = pad.add(say("Elastic von Mises stress"), "σe", peak[kernel.VON_MISES], "MPa")
    ratio, curve = elastic / peak[kernel.ELASTIC], times.axes._replace(values=times.values[-1])
    nominal = ratio * peak[kernel.REFERENCE]
    pad.add(say("Reference stress as von Mises stress"), "σn", nominal, "MPa", "{σref}·{σe}/{σc}")
    pad.known["E"], hours = peak[kernel.MODULUS], times.hours[-1]
    if nominal > 0:
        heat = peak[kernel.SECTION_TEMPERATURE]
        strain = _strain(curve, times, heat, nominal)
        what = say("Its creep strain after {hours:,.0f} h at {heat:.5g} °C", hours=hours, heat=heat)
        pad.add(what, "εn", strain, source=say("material"))
        work = elastic**2 * (1 / pad.known["E"] + strain / nominal)
        what = say("Stress times strain at the peak, by Neuber's rule")
        pad.add(what, "σε", work, "MPa", "{σe}^2·(1/{E} + {εn}/{σn})", "§3.5")
    what = say("Stress with that product on the isochronous curve, at most σe")
    pad.add(what, "σv", ratio * last, "MPa")
    what = say("Creep stress after {hours:,.0f} h", hours=hours)
    pad.add(what, "σ", last, "MPa", "{σv}·{σc}/{σe}")


def _strain(curve: LogTable, times: kernel.Times, temperature: float, stress: float) -> float:
    return float(times.strain_factors[-1] * kernel.creep_strain(curve, temperature, stress))
