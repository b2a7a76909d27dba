"""`gtpost sweep` and `gtpost limits`."""

from pathlib import Path

from gtpost import api
from gtpost.cli.console import print_json, progress_bar, tell, warn
from gtpost.document import Page, Text
from gtpost.language import say, spoken


def sweep(
    case: Path, output: Path | None, report: bool, scheduler: str | None, restart: bool
) -> int:
    folder = output or case.with_name(f"{case.stem}_sweep")
    with progress_bar() as progress:
        found = api.sweep(
            case,
            folder,
            scheduler=scheduler,
            restart=restart,
            report=report,
            language=spoken(),
            progress=progress,
        )

    from gtpost.cli.printing import print_page
    from gtpost.report.readings import scaling_assumption
    from gtpost.report.sweep_page import sweep_summary

    print_page(
        Page(found.title, "", [*sweep_summary(found, most_rows=25), Text(scaling_assumption())])
    )
    tell(say("Results are in {folder}", folder=str(folder)))
    warn(found.warnings)
    return 0


def limits(case: Path, as_json: bool) -> int:
    checked = api.checked_case(case)

    from gtpost.cli.printing import print_page
    from gtpost.model.building import build_model
    from gtpost.report.readings import scaling_assumption
    from gtpost.report.sweep_page import limit_blocks
    from gtpost.sweeps.evaluating import Evaluator
    from gtpost.sweeps.files import limit_as_json
    from gtpost.sweeps.limits import find_limits
    from gtpost.sweeps.running import doubts_of

    with progress_bar() as progress:
        evaluator = Evaluator(build_model(checked, progress), {}, False)
        found = find_limits(evaluator, progress)
    if as_json:
        print_json({limit.key: limit_as_json(limit) for limit in found})
    else:
        blocks = limit_blocks(found, checked.keys.part.nominal_speed)
        print_page(Page(checked.title, "", [*blocks, Text(scaling_assumption())]))
    warn(doubts_of(evaluator))
    return 0
