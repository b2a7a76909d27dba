"""The one way from a model to its verdict, for a run, a sweep and a search for limits alike."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from importlib import import_module
from pkgutil import iter_modules

from gtpost.case.accepted_keys import DOUBT_IDS, with_reason
from gtpost.checks.burst import limit_speeds
from gtpost.checks.checklist import make_checks
from gtpost.checks.engine.hot_spots import hot_spots
from gtpost.checks.life import life_of
from gtpost.core.progress import Progress, silent
from gtpost.core.verdicts import Doubt, verdict_of
from gtpost.core.version import __version__
from gtpost.doubts import kinds
from gtpost.doubts.credits import credits_of
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.joint_loads import joints_of
from gtpost.doubts.kinds import disks, materials
from gtpost.doubts.peak_kinds import peaks_of
from gtpost.doubts.trials import settled, tried
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.results.assessment import Assessment


@cache
def _kinds(function: str) -> list[Callable[..., Iterable[Raised]]]:
    """That function of each module in `kinds` that has it."""
    modules = (
        import_module(f"{kinds.__name__}.{each.name}") for each in iter_modules(kinds.__path__)
    )
    return [getattr(module, function) for module in modules if hasattr(module, function)]


class Judge:
    """For one model and its variations."""

    def __init__(self, model: Model) -> None:
        self.evidence = Evidence(model)

    @cached_property
    def of_the_inputs(self) -> list[Raised]:
        return [raised for kind in _kinds("of_inputs") for raised in kind(self.evidence)]

    @property
    def withholding_everywhere(self) -> tuple[Doubt, ...]:
        """The doubts that no variation of the model can settle."""
        return tuple(
            doubt for doubt, _ in self._with_reasons(self.of_the_inputs) if doubt.withholds
        )

    def _with_reasons(self, raised: list[Raised]) -> list[tuple[Doubt, Reading | None]]:
        pairs = ((each, None) if isinstance(each, Doubt) else each for each in raised)
        ordered = sorted(pairs, key=lambda pair: DOUBT_IDS.index(pair[0].id))
        return [
            (with_reason(doubt, self.evidence.keys.accepted), other) for doubt, other in ordered
        ]

    def judged(
        self, model: Model, fully: bool, progress: Progress = silent
    ) -> tuple[Checked, tuple[Doubt, ...]]:
        """Unless `fully`, no work goes into a doubt that cannot change the verdict."""
        evidence = self.evidence
        results, bursts, findings = make_checks(model, evidence.cutter, progress)
        checked, raised = Checked(model, results, bursts, findings), [*self.of_the_inputs]
        decided = not fully and any(check.status == "fail" for check in findings.checks)
        # These two say why a point fails, and cost nothing.
        cheap = [materials.of_results, disks.of_results]
        for kind in cheap if decided else _kinds("of_results"):
            raised += kind(evidence, checked)
        pairs = self._with_reasons(raised)
        if decided:
            pairs = [
                (doubt, None) for doubt, reading in pairs if not reading or reading.negligible < 0
            ]
        if any(reading for _, reading in pairs):
            progress("Trying other readings", 0, 1)
        if not fully:
            pairs = [(d, None if d.serious or d.accepted else reading) for d, reading in pairs]
        doubts = settled(pairs, lambda reading, _: tried(reading, checked, evidence))
        return checked, tuple(dict.fromkeys(doubts))


def assess(model: Model, progress: Progress = silent) -> Assessment:
    judge = Judge(model)
    checked, doubts = judge.judged(model, True, progress)
    results, findings, balance = checked.results, checked.findings, judge.evidence.balance
    idle = [
        say("accepted.{id}: no such doubt arose. Remove it, or it will cover a later one.", id=key)
        for key in model.case.keys.accepted
        if not any(doubt.id == key and doubt.accepted for doubt in doubts)
    ]
    notes = [*model.warnings, *idle]
    passes = verdict_of(findings.checks, doubts) == "pass"
    return Assessment(
        model=model,
        checks=tuple(findings.checks),
        exemptions=tuple(findings.exemptions),
        hot_spots=tuple(hot_spots(results, findings.checks)),
        life=life_of(results, findings.checks),
        balance=balance.ratios if balance else {},
        warnings=tuple(dict.fromkeys([*(doubt.text for doubt in doubts), *notes])),
        fields=results.fields,
        bursts=tuple(checked.bursts),
        crack_paths=tuple(results.crack_paths),
        version=__version__,
        doubts=doubts,
        joints=tuple(joints_of(judge.evidence, checked)),
        unused_steps=model.provenance.unused,
        peaks=tuple(peaks_of(judge.evidence, checked)),
        limit_speeds=tuple(limit_speeds(model, judge.evidence.cutter, findings.checks)),
        credits=tuple(credits_of(judge.evidence, progress)) if passes else (),
    )
