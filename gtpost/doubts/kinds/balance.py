"""Hoop stress that does not carry the load: a wrong unit, axis, step, speed, density or blades."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case_keys import MECHANICAL
from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    Evidence,
    Raised,
    Reading,
    mode_name,
    with_more_rotation,
)
from gtpost.doubts.hoop_balance import (
    Balance,
    Forces,
    ModeBalance,
    balances,
    lacks_for_balance,
)
from gtpost.language import say
from gtpost.model.loading import summed
from gtpost.model.model import Model
from gtpost.model.rotor.loads import TOLERANCE

# From a factor of two on, the figures are wrong whether or not the part would pass.
_PLAINLY = 2 / (1 + TOLERANCE)
# But not where a slow mode's whole error is under this share of the nominal load.
_SLIGHT = 0.1
_STRESS_UNITS = ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "kgf/mm^2", "kgf/cm^2")
_LENGTH_UNITS = ("mm", "cm", "m", "in")


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    model, balance = evidence.model, evidence.balance
    if missing := lacks_for_balance(model):
        yield Doubt(
            "balance_not_made",
            say(
                "The balance check, which would show a wrong unit, speed or step, was not made: it "
                "needs {keys}.",
                keys=missing,
            ),
        )
    if balance is None:
        return
    ratio = balance.forces.ratio()
    # Blades that the case does not give can only add to the load.
    if not balance.holds and (ratio < 1 or not balance.missing):
        yield _of_the_mechanical_field(model, balance)
    for each in balance.furthest():
        if each.excess > 0:
            yield _of_a_mode(model, balance, each)


def _of_the_mechanical_field(model: Model, balance: Balance) -> Raised:
    forces, ratio = balance.forces, balance.forces.ratio()
    slip = _slip(model, forces)
    doubt = Doubt(
        "balance",
        say(
            "balance: the hoop stress of the mechanical field carries {ratio:.4g} times the "
            "centrifugal load that the case declares.",
            ratio=ratio,
        ),
        slip or _other_causes(model, forces),
        serious=slip is not None or not 1 / _PLAINLY < ratio < _PLAINLY,
        subject=MECHANICAL,
    )
    if doubt.serious:
        return doubt
    if ratio > 1:
        return replace(doubt, outcome=say("The burst check has the surplus as blade load."))
    return doubt, Reading(say("With the stress scaled to balance"), partial(_scaled, balance))


def _of_a_mode(model: Model, balance: Balance, found: ModeBalance) -> Raised:
    mode, force, load = found.mode, found.force, found.load
    nominal = balance.forces.hoop if balance.missing else balance.forces.load
    fitting = model.solved.nominal_speed * np.sqrt(max(force / nominal, 0.0)) if nominal else 0.0
    # At standstill a fit or a contact leaves some force; half the nominal load is rotation.
    far = not load / _PLAINLY < force < load * _PLAINLY if load else abs(force) > nominal / 2
    if not load and force < 0 < nominal:
        found_so = say(
            "balance: the hoop stress of {mode} leaves a force of {share:.1%} of the nominal load, "
            "which no speed explains.",
            mode=mode_name(mode),
            share=force / nominal,
        )
        mend = say(
            "Check its step. A coarse mesh at a contact or a preload leaves such an error too."
        )
    else:
        found_so = say(
            "balance: the hoop stress of {mode} {carried}, as it would at {fitting:,.0f} rpm and "
            "not {speed:,.0f}.",
            mode=mode_name(mode),
            carried=say("carries {ratio:.4g} times its load", ratio=force / load)
            if load
            else say("does not cancel"),
            fitting=units.rpm(fitting),
            speed=units.rpm(mode.speed),
        )
        mend = say("Check the mode's speed, step and thermal_only.")
    doubt = Doubt(
        "balance",
        found_so,
        mend,
        serious=(far and abs(force - load) > _SLIGHT * nominal)
        or not balance.forces.hoop > 0
        # Other modes are built on these.
        or mode in model.provenance.at_other_speeds,
        subject=mode.key.split(".")[1] if mode.key.startswith("cycles.") else mode.name,
    )
    if doubt.serious:
        return doubt
    shares = {
        each.mode.name: (each.load - each.force) / balance.forces.hoop
        for each in balance.modes
        if each.mode.key == mode.key and each.excess > 0
    }
    return doubt, Reading(
        say("With the stress scaled to balance"), partial(with_more_rotation, shares=shares)
    )


def _scaled(balance: Balance, model: Model) -> Model:
    """The mechanical field, and as much of each mode's rotation as falls short with it."""
    forces, loading = balance.forces, model.solved
    gain = 1 / forces.ratio() - 1
    shares = {MECHANICAL: gain}
    for each in balance.modes:
        spin = (each.mode.speed / loading.nominal_speed) ** 2
        lack = (spin * forces.load - each.force) / forces.hoop
        # A mode that is out by more than that has its own doubt.
        shares[each.mode.name] = 0.0 if each.excess > 0 else max(lack, 0.0)
    model = with_more_rotation(model, shares)
    mechanical = summed((1 + gain, loading.mechanical))
    return replace(model, solved=replace(model.solved, mechanical=mechanical))


def _fitting_units(forces: Forces, length: str, stress: str) -> list[tuple[str, str]]:
    """The pairs of length and stress units in which forces, read in the given ones, balance."""

    def factor(unit: str, given: str, dimension: units.Dimension) -> float:
        return units.conversion(unit, dimension).scale / units.conversion(given, dimension).scale

    return [
        (other_length, other_stress)
        for other_length in _LENGTH_UNITS
        for other_stress in _STRESS_UNITS
        if balances(
            forces.ratio(
                stress=factor(other_stress, stress, units.STRESS),
                length=factor(other_length, length, units.LENGTH),
            )
        )
    ]


def _slip(model: Model, forces: Forces) -> str | None:
    """The mend, where the ratio is that of a known slip."""
    declared = model.case.keys.model.units
    # Some odd pair of units fits almost any ratio, and no real slip of units is a small one.
    far = not 1 / _PLAINLY < forces.ratio() < _PLAINLY
    if far and (pairs := _fitting_units(forces, declared.length, declared.stress)):
        fitting = tuple(say("{length} and {stress}", length=a, stress=b) for a, b in pairs)
        return say(
            "It would balance if the files were in {units}: check model.units.", units=fitting
        )
    for factor, one, other in (
        (2 * np.pi, "rad/s", "Hz"),
        (30 / np.pi, "rad/s", "rpm"),
        (60, "Hz", "rpm"),
    ):
        if balances(forces.ratio(speed=factor)) or balances(forces.ratio(speed=1 / factor)):
            return say(
                "That is the slip between {one} and {other}: check part.nominal_speed, "
                "and the deck.",
                one=one,
                other=other,
            )

    def fits(share: float) -> bool:
        """Closely, as with light blades one share is hardly told from another."""
        blades = forces.hoop - forces.inertia
        return abs(blades - share * forces.blades) < min(0.1 * forces.blades, 0.01 * forces.load)

    halved = model.case.keys.model.symmetry_plane is not None
    if fits(0.5) and not halved:
        return say("Half the blade load would fit: for a half model, set model.symmetry_plane.")
    if fits(2) and halved:
        return say("Twice the blade load would fit: blade_load is that of the whole disk.")
    if fits(0):
        return say("The stress has no blade load in it. Solve again with the blades' pull.")
    return None


def _other_causes(model: Model, forces: Forces) -> str:
    if forces.hoop <= 0.02 * forces.load:
        return say(
            "Check model.units and model.axis, the order of the stress components, and that the "
            "step holds the centrifugal load."
        )
    halves = max((disk.halves for disk in model.disks), default=1)
    blade_load = 2 * np.pi * (forces.hoop - forces.inertia) * halves
    return say(
        "It would balance at {speed:,.0f} rpm{or_load}. Check those, the density, model.axis and "
        "the step. A shrink fit, bolts or a neighbouring disk carry load too.",
        speed=units.rpm(model.case.keys.part.nominal_speed) * np.sqrt(forces.ratio()),
        or_load=say(", or with a blade load of {load:.4g} MN", load=blade_load / 1e6)
        if blade_load > 0
        else "",
    )
