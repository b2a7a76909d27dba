"""The credits that a PASS depends on. The part is checked again without each."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from gtpost.case.duty_keys import Method, Scaling
from gtpost.checks import requirements
from gtpost.checks.checklist import make_checks
from gtpost.core import phrases
from gtpost.core.progress import Progress
from gtpost.core.verdicts import governing_of
from gtpost.doubts.evidence import Evidence, with_cycle, with_keys, with_modes
from gtpost.doubts.kinds.credit_bounds import with_onset
from gtpost.doubts.kinds.long_holds import without_timed_hours
from gtpost.doubts.kinds.notch_zones import with_concentration
from gtpost.doubts.kinds.unapplied_loads import without_loads
from gtpost.doubts.kinds.zones import OF_CRACKS, as_body
from gtpost.errors import InputError
from gtpost.language import joined, say
from gtpost.model.loading import summed
from gtpost.model.model import Model
from gtpost.results.credits import Credit


class Claim(NamedTuple):
    """A credit that the case takes, and how to do without it."""

    key: str
    instead: str
    without: Callable[[Model], Model]


def _methods(evidence: Evidence) -> Iterator[Claim]:
    for key, field in Method.model_fields.items():
        # The lesser of two lives is never above the default.
        if key != "life_rule" and getattr(evidence.keys.method, key) != field.default:
            without = partial(with_keys, table="method", **{key: field.default})
            yield Claim(f"method.{key}", f'"{field.default}"', without)


def _scaling(evidence: Evidence) -> Iterator[Claim]:
    for key, field in Scaling.model_fields.items():
        if getattr(evidence.keys.scaling, key) < field.default:
            without = partial(with_keys, table="scaling", **{key: field.default})
            yield Claim(f"scaling.{key}", say("the duty as it was solved"), without)


def _residual(evidence: Evidence) -> Iterator[Claim]:
    def without(model: Model) -> Model:
        own = model.solved
        modes = (replace(m, stress=summed((1, m.stress), (-1, own.residual))) for m in own.modes)
        return replace(model, solved=replace(own, residual=(), modes=tuple(modes)))

    if evidence.loading.residual:
        yield Claim("residual", say("no residual stress"), without)


def _loads(evidence: Evidence) -> Iterator[Claim]:
    if keys := [f"fields.{name}" for name, f in evidence.keys.fields.items() if f.kind == "load"]:
        yield Claim(", ".join(keys), say("no such loads"), without_loads)


def _cycles(evidence: Evidence) -> Iterator[Claim]:
    for cycle in evidence.loading.cycles:
        key, keys = f"cycles.{cycle.name}", evidence.keys.cycles.get(cycle.name)
        if cycle.strain_row is not None:
            without = partial(with_cycle, cycle.name, strain_row=None, strain_is_intensity=False)
            yield Claim(f"{key}.strain", say("Neuber's rule"), without)
        elif keys and keys.counting == "extremes" and len(cycle.modes) > 3:
            without = partial(with_cycle, cycle.name, rainflow=True)
            yield Claim(f"{key}.counting", '"rainflow"', without)


def _hours(evidence: Evidence) -> Iterator[Claim]:
    def without(model: Model) -> Model:
        model = with_keys(model, "part", service_life=model.service_life)
        return with_modes(model, (replace(mode, hours=None) for mode in model.solved.modes))

    if sum(bool(mode.hours) for mode in evidence.keys.modes.values()) > 1:
        yield Claim("modes.*.hours", say("the worst steady mode for the whole life"), without)


def _timed_hours(evidence: Evidence) -> Iterator[Claim]:
    if keys := [f"cycles.{cycle.name}" for cycle in evidence.loading.cycles if cycle.dwell]:
        instead = say("the steady modes for the whole life")
        yield Claim(", ".join(keys), instead, without_timed_hours)


def _brief_modes(evidence: Evidence) -> Iterator[Claim]:
    def as_steady(name: str, model: Model) -> Model:
        model = with_keys(model, "part", service_life=model.service_life)
        modes = model.solved.modes
        return with_modes(
            model, (replace(m, steady=m.steady or m.name == name, hours=None) for m in modes)
        )

    modes, given = evidence.loading.modes, evidence.keys.modes
    steady = max(evidence.warmth(mode) for mode in modes if mode.steady)
    for mode in (mode for mode in modes if mode.name in given and not mode.steady):
        if "steady" in given[mode.name].model_fields_set and evidence.warmth(mode) > steady:
            instead = say("that mode as a steady one")
            yield Claim(f"{mode.key}.steady", instead, partial(as_steady, mode.name))


def _material_data(evidence: Evidence) -> Iterator[Claim]:
    for index, material in enumerate(evidence.model.materials):
        own = material.given.creep_onset
        usual = requirements.CREEP_ONSET.get(material.given.material_class or "")
        if own is not None and usual is not None and own > usual:
            instead = say("that of its class, {onset:g} °C", onset=usual)
            yield Claim(f"{material.name}: creep_onset", instead, partial(with_onset, index, None))
    if evidence.keys.part.extrapolate:
        without = partial(with_keys, table="part", extrapolate=False)
        yield Claim("part.extrapolate", say("the tables as they are"), without)


def _reliefs(evidence: Evidence) -> Iterator[Claim]:
    for name, zone in evidence.keys.zones.items():
        if zone.concentration and (zone.concentration.relief or 1.0) < 1:
            lone = zone.concentration.model_copy(update={"relief": None})
            without = partial(with_concentration, name, lone)
            yield Claim(f"zones.{name}.concentration.relief", say("a lone groove"), without)


def _hardening(evidence: Evidence) -> Iterator[Claim]:
    surface = evidence.keys.vibration.surface if evidence.keys.vibration else None
    for key in ("roughness", "hardening"):
        if surface and (getattr(surface, key) or 1.0) > 1:
            plain = surface.model_copy(update={key: None})
            without = partial(with_keys, table="vibration", surface=plain)
            yield Claim(f"vibration.surface.{key}", say("a factor of 1"), without)


# Each yields the credits of one kind that a case takes. Add a kind here, and in docs/credits.md.
CLAIMS: tuple[Callable[[Evidence], Iterable[Claim]], ...] = (
    _methods,
    _scaling,
    _residual,
    _loads,
    _cycles,
    _hours,
    _timed_hours,
    _brief_modes,
    _material_data,
    _reliefs,
    _hardening,
)


def credits_of(evidence: Evidence, progress: Progress) -> list[Credit]:
    """Return the credits without which a part that passes would not."""
    claims = [claim for kind in CLAIMS for claim in kind(evidence)]
    needed, spare = list[Credit](), list[Claim]()
    for done, claim in enumerate(claims):
        progress("Trying without credits", done, len(claims))
        if credit := _tried(evidence, [claim]):
            needed.append(credit)
        else:
            spare.append(claim)
    # Two credits may each be enough, so that neither alone decides.
    if len(spare) > 1 and (credit := _tried(evidence, spare)):
        needed.append(credit)
    return [*needed, *_of_zones(evidence.model)]


def _tried(evidence: Evidence, claims: list[Claim]) -> Credit | None:
    keys = tuple(claim.key for claim in claims)
    instead = joined([claim.instead for claim in claims], "; ")
    try:
        model = reduce(lambda so_far, claim: claim.without(so_far), claims, evidence.model)
        checks = make_checks(model, evidence.cutter)[2].checks
    except InputError as error:
        why = str(error).removeprefix(evidence.model.case.name).lstrip(",: ")
        return Credit(keys, instead, None, why)
    if worst := governing_of(check for check in checks if check.status == "fail"):
        return Credit(keys, instead, worst)
    if unmade := [check for check in checks if check.status == "not assessed"]:
        missing = phrases.missing_text(dict.fromkeys(key for c in unmade for key in c.missing))
        return Credit(keys, instead, None, say("It needs {keys}.", keys=missing))
    return None


def _of_zones(model: Model) -> Iterator[Credit]:
    """Yield the zones that would not pass as part of the body. Only their own nodes are worked."""
    uniform = model.case.keys.method.crack_growth == "uniform"
    for zone in (zone for zone in model.zones if zone.kind not in ("body", "weld")):
        keys, instead = (f"zones.{zone.name}",), say("the limits of the body")
        nodes, failing = as_body(model, zone)
        # A zone alone has no elements, so only the uniform method can be judged on it.
        if worst := governing_of(c for c in failing if uniform or c.id not in OF_CRACKS):
            index = None if worst.index is None else int(nodes.nonzero()[0][worst.index])
            yield Credit(keys, instead, replace(worst, index=index))
        elif (zone.nodes & ~nodes).any() and zone.kind == "excluded":
            yield Credit(keys, instead, None, say("It is hotter than the material's tables."))
