"""Which files each command writes. A set of them is written whole or not at all."""

from collections.abc import Callable
from contextvars import copy_context
from pathlib import Path
from typing import TYPE_CHECKING

from gtpost.case.sweep_keys import SWEPT
from gtpost.core.page_blocks import Page
from gtpost.core.progress import Progress
from gtpost.results.assessment import NODAL_CHECKS, Assessment
from gtpost.results.folder import replacing
from gtpost.results.hdf5 import write_hdf5
from gtpost.results.summary import write_summary
from gtpost.results.tables import write_tables
from gtpost.results.vtu import write_vtu
from gtpost_kernels.threads import on_threads

if TYPE_CHECKING:
    from gtpost.sweeps.tally import Sweep

_PLOTS = (
    "fatigue",
    "crack",
    "burst",
    "radius",
    "safe_region",
    *SWEPT,
    *(f"{kind}_{n}" for kind in ("material", "history", "cycles") for n in range(1, 33)),
)
_FIELDS = (
    "zones",
    "parts",
    "stress_mechanical",
    *(f"{kind}_{n}" for kind in ("stress", "temperature") for n in range(1, 33)),
)
# What earlier outputs may have left, and must not stand beside a new verdict.
_PICTURES = (
    "report.html",
    *(f"maps/{name}{end}.png" for name in (*NODAL_CHECKS, "mechanism") for end in ("", "_point")),
    *(f"maps/{name}.png" for name in _FIELDS),
    *(f"plots/{name}.png" for name in _PLOTS),
)


def save_assessment(
    assessment: Assessment, folder: Path, data: bool, report: bool, progress: Progress
) -> list[str]:
    """Returns notices about how the pictures were made."""
    notices: list[str] = []
    writers = (
        {"results.h5": write_hdf5, "results.vtu": write_vtu, "summary.json": write_summary}
        if data
        else {}
    )
    # The tables are in the reader's language, which another thread would not know.
    context = copy_context()
    writers["tables"] = lambda assessment, path: context.run(write_tables, assessment, path)
    with replacing(folder, _PICTURES, map(Path, assessment.model.inputs)) as scratch:
        progress("Writing results", 0, 1)
        for _ in on_threads(lambda name: writers[name](assessment, scratch / name), writers):
            pass
        if report:
            from gtpost.report.html import write_html
            from gtpost.report.pages.assessment import assessment_page

            write_html(
                assessment_page(assessment, scratch, notices, progress), scratch / "report.html"
            )
    return notices


def save_sweep(
    sweep: "Sweep", folder: Path, data: bool, report: bool, progress: Progress
) -> list[str]:
    from gtpost.sweeps.files import write_sweep

    notices: list[str] = []
    with replacing(
        folder, (*_PICTURES, *["envelope.vtu"] * data), map(Path, sweep.model.inputs)
    ) as scratch:
        progress("Writing results", 0, 1)
        if data:
            write_sweep(sweep, scratch)
        if report:
            from gtpost.report.html import write_html
            from gtpost.report.pages.sweep import sweep_page

            write_html(sweep_page(sweep, scratch, notices), scratch / "report.html")
    return notices


def save_page(
    folder: Path,
    inputs: list[Path],
    page: Callable[[Path], Page],
    texts: dict[str, str],
    name: str = "report.html",
) -> None:
    """`page` draws its pictures into the folder that it is given."""
    from gtpost.report.html import write_html

    with replacing(folder, inputs=inputs) as scratch:
        write_html(page(scratch), scratch / name)
        for file, text in texts.items():
            (scratch / file).write_text(text, encoding="utf-8")
