"""Speed, temperature and stress over the course of a cycle."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gtpost.core import phrases, units
from gtpost.core.mesh import Floats
from gtpost.core.tensors import as_matrices
from gtpost.language import say
from gtpost.model.loading import Cycle, Loading
from gtpost.model.time_shares import is_a_clock
from gtpost.report.figures import style
from gtpost_kernels.formulas.stress import equivalent_stress

_MOST_MARKED, _MOST_NAMED = 60, 8
_DASHES = ("-", "--", "-.", ":")


def states_of(loading: Loading, cycle: Cycle) -> list[int]:
    """Those of its transient or mission, in order."""
    return [index for index in cycle.modes if loading.modes[index].key.startswith("cycles.")]


def history_at(loading: Loading, states: list[int], node: int) -> tuple[Floats, Floats]:
    """The signed von Mises stress and the temperature in each state."""
    once, places = np.unique(states, return_inverse=True)
    column, modes = np.array(loading.store.rows[:, node]), [loading.modes[k] for k in once]
    tensors = [sum((w * column[k : k + 6] for k, w in m.stress), np.zeros(6)) for m in modes]
    heat = np.array([loading.temperature_at(mode, node) for mode in modes])
    return _signed(np.array(tensors))[places], heat[places]


def _signed(tensors: Floats) -> Floats:
    principal = np.linalg.eigvalsh(as_matrices(tensors))
    size = equivalent_stress(np.ascontiguousarray(tensors.T))[1]
    return np.where(principal[:, 2] >= -principal[:, 0], size, -size)


def against_time(loading: Loading, cycle: Cycle, nodes: Mapping[int, str]) -> Figure:
    """`nodes` has the label of each."""
    states = states_of(loading, cycle)
    clock, label = _clock(cycle, len(states))
    marker = "o" if len(states) <= _MOST_MARKED else None
    figure, (stress, heat, speed) = style.panels(3, height=2.4, columns=1)
    for number, (node, name) in enumerate(nodes.items()):
        look = {"marker": marker, "ms": 3, "ls": _DASHES[number % len(_DASHES)]}
        signed, temperature = history_at(loading, states, node)
        stress.plot(clock, signed, label=style.plain(name), **look)
        heat.plot(clock, temperature, **look)
    rpm = [units.rpm(loading.modes[index].speed) for index in states]
    speed.plot(clock, rpm, marker=marker, ms=3, color=style.CATEGORIES[-1])
    stress.set(title=say("Signed von Mises stress, MPa"))
    heat.set(title=say("Temperature, °C"))
    speed.set(title=say("Speed, rpm"), xlabel=label, ylim=(0, 1.08 * max(*rpm, 1.0)))
    for axes in (stress, heat, speed):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    figure.legend(loc="outside lower center")
    return figure


def _clock(cycle: Cycle, count: int) -> tuple[Floats, str]:
    hours = np.array(cycle.times)
    if len(hours) != count or not (cycle.dwell or is_a_clock(cycle.times)):
        return np.arange(1.0, count + 1), say("States, in their order")
    if hours[-1] > 5:
        return hours, say("Time, h")
    return (60 * hours, say("Time, min")) if hours[-1] > 0.2 else (3600 * hours, say("Time, s"))


def of_cycles(loading: Loading, cycles: Sequence[Cycle]) -> Figure:
    """Draw a row for each cycle: its speed, and the span of its temperatures."""
    figure, axes = style.panels(2 * len(cycles), height=2.3, columns=2)
    spans = _temperature_spans(loading)
    rpm = np.array([units.rpm(mode.speed) for mode in loading.modes])
    nominal, hottest_steady = units.rpm(loading.nominal_speed), spans[loading.steady, 1].max()
    guide = {"color": style.CATEGORIES[-1], "ls": ":", "lw": 1}
    for cycle, speed, heat in zip(cycles, axes[::2], axes[1::2], strict=True):
        states, places = list(cycle.modes), _lay_out(loading, cycle, (speed, heat))
        look = {"marker": "o" if len(states) <= _MOST_MARKED else None, "ms": 3}
        speed.plot(places, rpm[states], **look)
        speed.axhline(nominal, label=say("nominal"), **guide)
        heat.fill_between(places, *spans[states].T, color=style.CATEGORIES[5], alpha=0.2, lw=0)
        heat.plot(places, spans[states], color=style.CATEGORIES[5], **look)
        heat.axhline(hottest_steady, label=say("hottest in a steady mode"), **guide)
        name, top = style.plain(cycle.name), max(rpm.max(), nominal)
        speed.set(title=say("{cycle}: speed, rpm", cycle=name), ylim=(-0.04 * top, 1.3 * top))
        heat.set(title=say("{cycle}: temperature, °C", cycle=name))
        heat.set_ylim(min(spans.min(), 0.0), 1.3 * max(spans.max(), 50.0))
        for each in (speed, heat):
            each.legend(loc="upper right", frameon=False, borderpad=0)
    return figure


def _temperature_spans(loading: Loading) -> Floats:
    """By mode: the least and the greatest, among the nodes where a stored field has its own."""
    rows = loading.store.rows
    used = {row for mode in loading.modes for row, _ in mode.temperature}
    nodes = sorted({0, *(int(f(rows[row])) for row in used for f in (np.argmin, np.argmax))})
    values = {row: rows[row, nodes] for row in used}
    heats = np.array(
        [
            sum((w * values[row] for row, w in mode.temperature), np.zeros(len(nodes)))
            + mode.temperature_offset
            for mode in loading.modes
        ]
    )
    return np.column_stack([heats.min(axis=1), heats.max(axis=1)])


def _lay_out(loading: Loading, cycle: Cycle, panels: Sequence[Any]) -> Floats:
    """Label the panels' axis, and return each state's place on it. Named modes come first."""
    timed = len(states_of(loading, cycle))
    named = [phrases.named(loading.modes[k].name) for k in cycle.modes[: len(cycle.modes) - timed]]
    clock, label = _clock(cycle, timed) if timed else (np.empty(0), "")
    ticks = np.empty(0)
    if timed:
        ticks = np.array(MaxNLocator(5, integer=True).tick_values(clock[0], clock[-1] + 1e-9))
        ticks = ticks[(ticks >= clock[0]) & (ticks <= clock[-1])]
    step = (np.ptp(clock) or 5.0) / 5 if timed else 1.0
    before = (clock[0] if timed else 0.0) - step * np.arange(len(named), 0, -1)
    shown = slice(None, None, 1 + len(named) // _MOST_NAMED)
    names = [style.plain(name)[: 60 // min(len(named) + len(ticks), 8)] for name in named[shown]]
    if cycle.dwell and (left := (cycle.hours or 0.0) - np.ptp(cycle.times)) > 1e-3:
        label = say("{time}; the other {hours:.4g} h are steady running", time=label, hours=left)
    for axes in panels:
        if timed and named:
            axes.axvspan(before[0] - step / 4, clock[0], color="#eeeeee", lw=0, zorder=0)
        axes.set_xticks([*before[shown], *ticks], [*names, *(f"{tick:g}" for tick in ticks)])
        axes.set_xlabel(label)
    return np.concatenate([before, clock])
