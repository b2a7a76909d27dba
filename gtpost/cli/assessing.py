"""`gtpost run` and `gtpost demo`."""

import shutil
from pathlib import Path

from gtpost import api
from gtpost.cli.console import printable, progress_bar, warn
from gtpost.results.folder import replacing

EXIT_CODES = {"pass": 0, "fail": 1, "incomplete": 3}

_DEMO = (
    "configs/turbine_disk.toml",
    "configs/illustrative_steel.toml",
    "sample_models/turbine_disk.frd",
)


def run(case: Path, output: Path | None, report: bool) -> int:
    folder = output or case.with_name(f"{case.stem}_results")
    with progress_bar() as progress:
        assessment = api.run(case, progress=progress)
        notices = api.save(assessment, folder, report=report, progress=progress)

    from gtpost.cli.verdict import print_assessment

    print_assessment(assessment)
    print(printable(f"Results are in {folder}"), flush=True)
    warn(assessment.warnings)
    warn(notices, "Note")
    return EXIT_CODES[assessment.verdict]


def demo(output: Path | None, report: bool) -> int:
    folder = output or Path("gtpost_demo")
    # A wheel carries the samples inside the package; a checkout has them beside it.
    package = Path(__file__).parents[1]
    samples = package / "samples" if (package / "samples").is_dir() else package.parent
    with replacing(folder) as scratch:
        for name in _DEMO:
            if not (folder / name).exists():
                (scratch / name).parent.mkdir(exist_ok=True)
                shutil.copyfile(samples / name, scratch / name)
            elif (folder / name).read_bytes() != (samples / name).read_bytes():
                warn([f"{folder / name} has been edited, and is used as it stands."], "Note")
    code = run(folder / _DEMO[0], folder, report)
    print(printable(f"The case to edit and run again is {folder / _DEMO[0]}"))
    return code
