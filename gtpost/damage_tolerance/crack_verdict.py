"""The named cracks with their doubts. A doubt's other reading is tried on their lives."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from gtpost.case.accepted_keys import DOUBT_IDS, with_reason
from gtpost.checks.engine.crack_inputs import whole_part
from gtpost.checks.shaped_cracks import credited
from gtpost.core import phrases
from gtpost.core.break_even import UNKNOWN, Reserves
from gtpost.core.mesh import Floats, Mask
from gtpost.core.progress import Progress, silent
from gtpost.core.tensors import as_matrices
from gtpost.core.verdicts import Doubt
from gtpost.damage_tolerance.excluded_zones import of_excluded_zones
from gtpost.damage_tolerance.inputs import input_doubts
from gtpost.damage_tolerance.named_cracks import (
    beyond_tables,
    cracks_of,
    hidden_notches,
    required_cycles,
    safe_flaws,
)
from gtpost.doubts import crack_limits
from gtpost.doubts.evidence import Raised, Reading, Search
from gtpost.doubts.kinds.coarse_mesh import (
    SETTLED,
    at_governing_node,
    errors_in_cycles,
    with_error_added,
)
from gtpost.doubts.trials import Trial, condition_of
from gtpost.errors import InputError
from gtpost.geometry.crack_fronts import axes_of
from gtpost.geometry.probes import Probe
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.results.crack_history import CrackHistory
from gtpost.results.named_cracks import CrackAssessment, NamedCrack
from gtpost_kernels.cracks import inputs as at

Cracks = dict[str, NamedCrack]
_RISE = 1.1


def assess_cracks(
    model: Model, flaw_map: bool, safe_for: float | None, aspect: float, progress: Progress = silent
) -> CrackAssessment:
    """The map is for `safe_for` cycles, or else for those that the case requires."""
    extended = [Doubt("extended_data", t, subject="temperature") for t in beyond_tables(model)]
    cracks = _with_stress_errors(model, cracks_of(model, progress))
    raised = [*input_doubts(model), *extended]
    for crack in cracks.values():
        raised += [*_out_of_range(model, crack), *_coarse_mesh(model, crack)]
    raised += _hot_dwell(model, cracks)
    cycles = safe_for or (required_cycles(model) if flaw_map else None)
    flaws = safe_flaws(model, cycles, aspect, progress) if cycles else None
    if flaws and not any(isinstance(each, Doubt) and each.id == "hot_dwell" for each in raised):
        raised += crack_limits.hot_dwell(model, ~np.isnan(flaws.depths), serious=False)
    if cycles and (hidden := int(hidden_notches(model).sum())):
        text = say(
            "The map of safe flaws leaves out {count:,} nodes of plane-stress elements, which hide "
            "the holes or slots.",
            count=hidden,
        )
        mend = say("Give the zone a concentration, or use a 3D model.")
        raised.append(Doubt("crack_range", text, mend, subject="safe_flaw"))
    raised += of_excluded_zones(model, cracks, flaws, safe_for is not None)
    return CrackAssessment(model, cracks, flaws, _settled(model, cracks, raised))


def _settled(model: Model, cracks: Cracks, raised: list[Raised]) -> tuple[Doubt, ...]:
    doubts, slight = list[Doubt](), dict[int, Reading]()
    for each in raised:
        doubt, reading = (each, None) if isinstance(each, Doubt) else each
        doubt = with_reason(doubt, model.case.keys.accepted)
        if reading is not None:
            decides, loss, outcome = _tried(model, cracks, reading.words, reading.of)
            if not (doubt.serious or decides) and loss <= reading.negligible:
                continue
            if decides and reading.search and all(c.status == "pass" for c in cracks.values()):
                outcome = _with_break_even(model, cracks, reading.search, outcome)
            doubt = replace(doubt, serious=doubt.serious or decides, outcome=outcome)
            if loss > 0 and not (doubt.serious or doubt.accepted):
                slight[len(doubts)] = reading
        doubts.append(doubt)
    if len(slight) > 1 and not any(doubt.withholds for doubt in doubts):
        # Each may use up most of the reserve.
        ids = tuple(dict.fromkeys(doubts[index].id for index in slight))
        words = say("With the other readings of {doubts} together", doubts=ids)
        together = partial(reduce, lambda so_far, each: each.of(so_far), list(slight.values()))
        decides, _, outcome = _tried(model, cracks, words, together)
        for index in slight if decides else ():
            doubts[index] = replace(doubts[index], serious=True, outcome=outcome)
    return tuple(dict.fromkeys(sorted(doubts, key=lambda doubt: DOUBT_IDS.index(doubt.id))))


def _with_break_even(model: Model, cracks: Cracks, search: Search, outcome: str) -> str:
    def reserves(found: Cracks) -> Reserves:
        return {name: crack.check.reserve for name, crack in found.items()}

    def reserves_at(factor: float) -> Reserves:
        try:
            return reserves(cracks_of(search.worse_by(factor, model)))
        except InputError:
            return UNKNOWN

    condition = condition_of(search, reserves_at, reserves(cracks), None)
    return Trial(False, outcome).holding_while(condition).outcome


def _tried(
    model: Model, cracks: Cracks, words: str, reading: Callable[[Model], Model]
) -> tuple[bool, float, str]:
    """Whether a crack is worse and fails, the greatest share of a life that is lost, and words."""
    try:
        other = reading(model)
        beyond_tables(other)
        found = cracks_of(other)
    except InputError as error:
        why = str(error).removeprefix(model.case.name).lstrip(",: ")
        return True, 1.0, say("{reading}, it cannot be assessed: {why}", reading=words, why=why)
    worse = [each for name, each in found.items() if each.cycles < cracks[name].cycles * (1 - 1e-9)]
    if not worse:
        return False, 0.0, say("{reading}, no check is worse.", reading=words)
    worst = min(worse, key=lambda crack: crack.cycles)
    outcome = say(
        "{reading}, the crack {name} lasts {cycles} cycles.",
        reading=words,
        name=worst.name,
        cycles=phrases.count(worst.cycles),
    )
    loss = max(1 - each.cycles / cracks[each.name].cycles for each in worse)
    return worst.status == "fail", loss, outcome


def _out_of_range(model: Model, crack: NamedCrack) -> Iterator[Doubt]:
    history = crack.history
    if not 0 < history.life < np.inf:
        return
    rising = np.diff(history.cycles)[_rises_along(model, history)[1:]].sum()
    outside = min(history.life - history.sure_life + rising, history.life)
    bits = history.ranges | crack_limits.RISES_ALONG * bool(rising)
    left = float(credited(np.array(history.life), np.array(outside), np.array(bits)))
    serious = crack.status == "pass" and left < (crack.check.required or 0.0)
    if serious or outside > crack_limits.NOTABLE * history.life:
        outcome = say(
            "With little credit for those cycles, it lasts {cycles}.", cycles=phrases.count(left)
        )
        where, share = f"cracks.{crack.name}", outside / history.life
        yield crack_limits.out_of_range(where, crack.name, share, bits, outcome, serious)


def _rises_along(model: Model, history: CrackHistory) -> Mask:
    """The steps at which an end of c is in notably higher stress than the line that K rests on."""
    site, steps, loading = history.site, history.steps, model.loading
    if site[at.NOTCH_SITE]:
        return np.zeros(len(steps), dtype=bool)
    points, inset = [], 20 * whole_part(model).tolerance
    for step in steps:
        kind = int(step[at.KIND])
        centre, along_a, along_c = axes_of(site, history.lines, kind)
        line = history.lines[kind, at.START : at.START + 3]
        ends = [centre + share * step[at.C] * along_c for share in (0.9, -0.9 * (kind < at.CORNER))]
        points += [point + inset * along_a for point in (line, *ends)]
    frame, normal = model.frame, site[at.NORMAL : at.NORMAL + 3] @ model.frame.axes
    local: Floats = np.array(points) * [1, not frame.axisymmetric, 1]
    probe = Probe(model.mesh, frame, model.sectors, model.case.keys.model.symmetry_plane)
    values, turns = probe.values(frame.origin + local @ frame.axes, loading.store.rows)
    normals, across = turns @ normal, []
    for mode in (loading.modes[k] for k in np.flatnonzero(loading.cycled)):
        stress = sum(
            (w * values[row : row + 6] for row, w in mode.stress), np.zeros((6, len(local)))
        )
        across.append(np.einsum("ni,nij,nj->n", normals, as_matrices(stress.T), normals))
    peaks = np.max(across, axis=0).reshape(-1, 3)
    rises: Mask = np.fmax(peaks[:, 1], peaks[:, 2]) > _RISE * np.maximum(peaks[:, 0], 1e-6)
    return rises


def _with_stress_errors(model: Model, cracks: Cracks) -> Cracks:
    nodes = np.array([crack.check.index or 0 for crack in cracks.values()], dtype=np.int64)
    errors = errors_in_cycles(model, nodes).tolist()
    return {
        name: replace(crack, check=replace(crack.check, stress_error=error))
        if np.isfinite(error)
        else crack
        for (name, crack), error in zip(cracks.items(), errors, strict=True)
    }


def _coarse_mesh(model: Model, crack: NamedCrack) -> Iterator[Raised]:
    if (error := crack.check.stress_error or 0.0) > SETTLED:
        found = at_governing_node(model, (f"cracks.{crack.name}",), crack.check.index or 0, error)
        yield with_error_added(model, found, crack.name, error)


def _hot_dwell(model: Model, cracks: Cracks) -> list[Doubt]:
    at_all, short = np.zeros((2, model.mesh.node_count), dtype=bool)
    for check in (crack.check for crack in cracks.values()):
        at_all[check.index] = True
        short[check.index] |= not check.reserve >= crack_limits.DWELL_FACTOR
    return crack_limits.hot_dwell(model, short) or crack_limits.hot_dwell(model, at_all, False)
