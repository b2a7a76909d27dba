"""A stored set that is not what the case takes it for."""

from collections.abc import Iterator

import numpy as np

from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Evidence, Raised
from gtpost.doubts.kinds.unused_steps import in_place_of_a_mode
from gtpost.language import say
from gtpost.model.fields.set_choice import SHAPES
from gtpost.model.provenance import UsedSet
from gtpost.readers.decks.deck_facts import DeckFacts


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    # A transient has each doubt once, for the first step that shows it.
    said: set[tuple[str, str]] = set()
    for used in (*evidence.provenance.sets, *evidence.provenance.subtracted):
        for raised in (*_of_its_kind(evidence, used), *_of_its_spin(evidence, used)):
            doubt = raised if isinstance(raised, Doubt) else raised[0]
            key = used.key, doubt.mend
            if key not in said:
                said.add(key)
                yield raised
    for name in evidence.provenance.joined_by_order:
        yield Doubt(
            "time_mismatch",
            say(
                "cycles.{cycle}.transient: its stresses and its temperatures are stored at "
                "different times, and are joined by their order.",
                cycle=name,
            ),
            say("Check that each stress was solved with the temperatures of the same number."),
            serious=True,
            subject=name,
        )


def _doubt(doubt_id: str, used: UsedSet, found: str, mend: str, serious: bool = True) -> Doubt:
    evidence = say("{key}: {file} {found}", key=used.key, file=used.name, found=found)
    return Doubt(doubt_id, evidence, mend, serious, subject_of(used))


def subject_of(used: UsedSet) -> str:
    return used.key.partition(".")[2].removesuffix(".transient") or used.key


def _of_its_kind(evidence: Evidence, used: UsedSet) -> Iterator[Raised]:
    label, facts = used.label, used.facts
    if label.kind in SHAPES or used.is_complex or (label.frequency and label.kind is None):
        found = say("is a mode shape or a harmonic response, and no state of the part.")
        yield _doubt("not_static", used, found, say("Choose a static step."))
        return
    if label.converged is False:
        found = say("is a solution that did not converge.")
        yield _doubt("unconverged", used, found, say("Solve it again, or choose another step."))
    elif used.cut_short:
        found = say(
            "is the last set of the solver's step {step}, and not its end.", step=label.load_step
        )
        mend = say("The run stopped early, or its end was not exported. Solve or export it again.")
        yield _doubt("unconverged", used, found, mend)
    elif used.mid_step and used.key not in evidence.provenance.knowing:
        yield _increment(evidence, used)
    if facts.axes == "local" and evidence.keys.model.stress_system == "cartesian":
        mend = say(
            "Write it in global axes, or name the deck that defines them as model.mesh. If they "
            'are r, θ and z everywhere, set model.stress_system = "cylindrical".'
        )
        yield _doubt("local_axes", used, say("has its stress in local axes."), mend)
    # With elements, `coarse_mesh` estimates what that costs.
    if facts.extrapolated is False and not evidence.model.mesh.element_count:
        found = say(
            "has the values of its integration points copied to the nodes, so it understates the "
            "stress at surfaces."
        )
        mend = say("Solve again with extrapolation; in ANSYS, ERESX,YES.")
        yield _doubt("not_extrapolated", used, found, mend)
    if facts.behaviour not in (None, "elastic") and used.role != "residual":
        yield from _inelastic(evidence, used)


def _increment(evidence: Evidence, used: UsedSet) -> Raised:
    label = used.label
    found = (
        say(
            "is increment {increment} of the solver's step {step}, and not its end.",
            increment=label.increment,
            step=label.load_step,
        )
        if label.increment
        else say("lies within the solver's step {step}, and is not its end.", step=label.load_step)
    )
    mend = say("For the end of a step, give load_step. If you mean this increment, give its time.")
    spare = evidence.provenance.step_ends.get(used.key.removeprefix("modes."))
    if spare is None or spare.stress is None:
        return _doubt("increment", used, found, mend)
    return _doubt("increment", used, found, mend, False), in_place_of_a_mode(evidence, spare, False)


def _inelastic(evidence: Evidence, used: UsedSet) -> Iterator[Raised]:
    loading = evidence.loading
    # A cycle that is given its strain takes its modes from the same solution.
    with_strain = {
        row
        for cycle in loading.cycles
        if cycle.strain_row is not None
        for index in cycle.modes
        for row, _ in loading.modes[index].stress
    }
    declared = used.role != "mechanical" and used.row in with_strain
    mend = say(
        "The standard's checks take elastic stress: solve it again with no plasticity or creep."
    )
    if used.facts.behaviour != "nonlinear":
        found = say("has plastic or creep strain, which caps its stress.")
        yield _doubt("inelastic", used, found, mend, not declared)
    elif not declared and not (isinstance(used.facts, DeckFacts) and used.facts.below_yield):
        found = say(
            "was solved with a material that can yield or creep, and does not show if it did."
        )
        mend = say("Solve it with an elastic material, or store the plastic and creep strain too.")
        yield _doubt("inelastic", used, found, mend)


def _of_its_spin(evidence: Evidence, used: UsedSet) -> Iterator[Raised]:
    spin = np.array(used.spin or (0.0, 0.0, 0.0))
    solved = float(np.linalg.norm(spin))
    if solved and abs(used.speed - solved) > 5e-3 * solved:
        found = say(
            "was solved at {solved:.6g} rpm, but the case says {speed:.6g} rpm.",
            solved=units.rpm(solved),
            speed=units.rpm(used.speed),
        )
        yield _doubt(
            "solved_speed", used, found, say("Check the speed, the step and thermal_only.")
        )
    if solved and abs(spin @ evidence.model.frame.axes[2]) < 0.999 * solved:
        found = say("was solved spinning about [{axis:.3g}].", axis=tuple((spin / solved).tolist()))
        yield _doubt("solved_speed", used, found, say("Check model.axis."))
