"""Contour maps of the margins and lives."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from textwrap import shorten
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke

from gtpost.mesh import Floats
from gtpost.progress import Progress
from gtpost.report import opengl, wording
from gtpost.report.painters import Painter, paint_with_matplotlib, pyvista_painter
from gtpost.report.scales import BLANK_COLOUR, COLOURS, EXCLUDED_COLOUR, LIMIT_EDGE, Scale, scale_of
from gtpost.report.scenes import Scenes, Sheet
from gtpost.results.assessment import NODAL_CHECKS, Assessment, Check

_WIDTH, _HEIGHT = 11.0, 6.8
# The part of the figure that the views share: left, bottom, right and top, in inches.
_VIEWS = (0.75, 0.9, 8.75, 5.7)
_GAP = 0.75
# A "$" in a user's title is not mathematics.
STYLE: Any = {"font.size": 10, "text.parse_math": False, "axes.unicode_minus": True}
_STATUS_COLOURS = {"pass": "#1f4e99", "fail": "#b3121f", "not assessed": "#7a5c00"}


def draw_maps(assessment: Assessment, folder: Path, progress: Progress) -> list[str]:
    """Writes a PNG for each check that has values. Returns what the user should be told."""
    checks = [check for name in NODAL_CHECKS if (check := assessment.governing(name))]
    progress("Drawing maps", 0, len(checks))
    chosen = opengl.matplotlib_chosen()
    with_pyvista = not chosen and bool(checks) and opengl.opengl_works()
    folder.mkdir(exist_ok=True)
    scenes = Scenes(assessment)
    painting = pyvista_painter() if with_pyvista else nullcontext(paint_with_matplotlib)
    with painting as painter, matplotlib.rc_context(STYLE):
        for done, check in enumerate(checks, start=1):
            figure = _map(assessment, check, scenes, painter)
            renderer = "pyvista" if with_pyvista else "matplotlib"
            figure.savefig(folder / f"{check.id}.png", metadata={"Software": f"gtpost, {renderer}"})
            progress("Drawing maps", done, len(checks))
    return [] if with_pyvista or chosen or not checks else [opengl.NO_OPENGL]


def _map(assessment: Assessment, check: Check, scenes: Scenes, painter: Painter) -> Figure:
    assert check.index is not None
    scale = scale_of(assessment, check.id)
    figure = Figure(figsize=(_WIDTH, _HEIGHT), dpi=130)
    label = f"node {wording.node_text(check)}: {wording.value_text(check.id, check.value)}"
    sheet = draw_views(figure, scenes, scale.levels, check.index, label, COLOURS, painter)
    _colour_bar(figure, scale, "cycles" if wording.is_life(check.id) else "")
    _legend(figure, sheet)
    heading = f"{wording.NAMES[check.id]}, §{check.clause}"
    finding = (
        f"{check.status.upper()}: {wording.value_text(check.id, check.value)}, required "
        f"{wording.required_text(check)}. Node {wording.node_text(check)} ({check.zone}), "
        f"r = {check.r:.1f} mm, z = {check.z:.1f} mm, {check.temperature:.0f} °C in {check.mode}."
    )
    figure.text(0.02, 0.955, heading, size=15, weight="bold")
    figure.text(0.98, 0.955, shorten(assessment.title, 70, placeholder="…"), ha="right")
    figure.text(0.02, 0.912, finding, size=11, color=_STATUS_COLOURS[check.status])
    return figure


def draw_views(
    figure: Figure,
    scenes: Scenes,
    levels: Floats,
    node: int,
    label: str,
    colours: Sequence[str],
    painter: Painter,
) -> Sheet:
    """The section through a node, a close-up of it and, in 3D, the surface. Returns the first."""
    section = scenes.section(levels, node)
    solid = not scenes.assessment.axisymmetric and len(section.triangles) > 0
    whole_box, close_box, surface_box = _boxes(section, solid)
    whole = _view(figure, whole_box, section, section.bounds, colours, painter)
    whole.set_title("Meridional section" + (" through the node" if solid else ""), size=10)
    reach = 0.1 * np.ptp(section.bounds, axis=0).max()
    # Drawn towards the metal, so that a node on the surface does not leave half the view empty.
    offsets = section.points[:, :2] - section.mark[:2]
    metal = offsets[np.abs(offsets).max(axis=1) <= reach]
    lean = 0.4 * (metal.min(axis=0, initial=0.0) + metal.max(axis=0, initial=0.0))
    near = section.mark[:2] + lean + np.array([[-reach], [reach]])
    close = _view(figure, close_box, section, near, colours, painter)
    close.set_title("Close-up", size=10)
    (left, right), (bottom, top) = close.get_xlim(), close.get_ylim()
    whole.add_patch(
        Rectangle((left, bottom), right - left, top - bottom, fill=False, ls=":", lw=0.9, zorder=4)
    )
    _mark(whole, section, None)
    _mark(close, section, label)
    if solid:
        skin = scenes.surface(levels, node)
        outside = _view(figure, surface_box, skin, skin.bounds, colours, painter)
        outside.set_title("Surface", size=10)
        outside.set_axis_off()
        _mark(outside, skin, None)
    return section


def _boxes(section: Sheet, solid: bool) -> tuple[Floats, Floats, Floats]:
    """Side by side for a tall disk, and one above the others for a long rotor."""
    left, bottom, right, top = _VIEWS
    length, height = np.ptp(section.bounds, axis=0)
    if length > 1.4 * height:
        split = top - np.clip((right - left) * height / length * 1.1, 1.3, 2.3)
        middle = (left + right) / 2 if solid else right + _GAP / 2
        boxes = [
            (left, split, right, top),
            (left, bottom, middle - _GAP / 2, split - _GAP),
            (middle, bottom - 0.3, right, split - _GAP),
        ]
    else:
        width = np.clip((top - bottom) * length / height * 1.15, 1.7, 2.6 if solid else 4.2)
        last = right - 2.6 if solid else right
        low = (top + bottom) / 2 - 1.4 if solid else bottom
        boxes = [
            (left, bottom, left + width, top),
            (left + width + _GAP, low, last, top + bottom - low),
            (last + 0.1, bottom, right + 0.1, top),
        ]
    whole, close, surface = np.array(boxes)
    return whole, close, surface


def _view(
    figure: Figure,
    box: Floats,
    sheet: Sheet,
    bounds: Floats,
    colours: Sequence[str],
    paint: Painter,
) -> Any:
    size = box[2:] - box[:2]
    left, bottom, width, height = np.concatenate([box[:2], size]) / [
        _WIDTH,
        _HEIGHT,
        _WIDTH,
        _HEIGHT,
    ]
    axes = figure.add_axes((left, bottom, width, height), xlabel="z, mm", ylabel="r, mm")
    # Both axes at one scale, filling the box.
    half = 0.53 * size * max((np.ptp(bounds, axis=0) / size).max(), 1e-6)
    low, high = bounds.mean(axis=0) - half, bounds.mean(axis=0) + half
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), autoscale_on=False)
    axes.tick_params(labelsize=9)
    paint(axes, sheet, colours)
    if sheet.flat and len(sheet.triangles):
        axes.add_collection(LineCollection(list(sheet.outline), colors="#222", lw=0.7, zorder=3))
    return axes


def _mark(axes: Any, sheet: Sheet, label: str | None) -> None:
    x, y = sheet.mark[:2]
    halo = [withStroke(linewidth=4, foreground="white")]
    axes.plot(x, y, "o", ms=10, mfc="none", mec="black", mew=1.6, path_effects=halo, zorder=5)
    if label:
        axes.annotate(
            label,
            (x, y),
            xytext=(0.5, 0.9),
            textcoords="axes fraction",
            ha="center",
            weight="bold",
            bbox={"boxstyle": "round,pad=0.3", "fc": "white", "ec": "black"},
            arrowprops={"arrowstyle": "-", "shrinkB": 6, "lw": 1.2},
            zorder=6,
        )


def _colour_bar(figure: Figure, scale: Scale, unit: str) -> None:
    bar = figure.add_axes((0.825, 0.132, 0.022, 0.68), xlim=(0, 1), ylim=(0, len(COLOURS)))
    bar.set(xticks=[], yticks=[])
    for band, colour in enumerate(COLOURS):
        bar.add_patch(Rectangle((0, band), 1, 1, color=colour, lw=0))
    for column, (heading, labels) in enumerate(scale.columns):
        x = 1.4 + 2.1 * column
        bar.text(x, len(COLOURS) - 0.45, heading or unit, size=8, va="bottom")
        for edge, text in enumerate(labels, start=1):
            bold = scale.has_limit and edge == LIMIT_EDGE
            bar.text(x, edge, text, va="center", weight="bold" if bold else "normal")
    if scale.has_limit:
        bar.plot([-0.35, 1.25], [LIMIT_EDGE] * 2, color="black", lw=2.5, clip_on=False)
        bar.text(1.4, LIMIT_EDGE - 0.36, "limit", va="center", weight="bold")
        for level, word in ((LIMIT_EDGE / 2, "fails"), (LIMIT_EDGE + 3, "passes")):
            bar.text(-0.2, level, word, rotation=90, ha="right", va="center")


def _legend(figure: Figure, sheet: Sheet) -> None:
    blank = (sheet.blank & ~sheet.excluded).any() or np.isnan(sheet.levels).all()
    entries = [
        Patch(facecolor=colour, edgecolor="#222", lw=0.5, label=label)
        for shown, colour, label in (
            (blank, BLANK_COLOUR, "does not apply, or not assessed"),
            (sheet.excluded.any(), EXCLUDED_COLOUR, "excluded"),
        )
        if shown
    ]
    if entries:
        figure.legend(handles=entries, loc="lower right", ncols=2, frameon=False, fontsize=9)
