"""The ways in which a case may describe one load history. All of them have the same life."""

from collections.abc import Iterator
from itertools import compress

from trials.case_file import Table
from trials.descriptions import Description, plain_case
from trials.histories.history import COUNT, History, Timeline
from trials.histories.mission import FIELDS
from trials.histories.transient import uniform_speeds
from trials.truth import Truth

TRANSIENT, UNIFORM, SOLVED_FIELDS = "../../transient.frd", "../../uniform.frd", "../../fields.frd"


def _hours(hours: float) -> str:
    return f"{hours:.6f} h"


def _speeds(timeline: Timeline) -> list[str]:
    return [f"{rpm:.0f} rpm" for rpm in timeline.rpm]


def _with_life(case: Table, hours: float) -> Table:
    life = {"service_life": _hours(hours), "initial_crack": "0.1 mm"}
    return case | {"part": case["part"] | life}


def _spans(timeline: Timeline) -> dict[str, dict[str, range]]:
    """Return the states of each cycle type, for the whole history and for the split one."""
    end, split = len(timeline.hours), timeline.split
    return {
        "whole": {"run": range(end)},
        "split": {"first": range(split + 1), "second": range(split, end)},
    }


def _as_modes(case: Table, history: History, sources: list[Table]) -> Table:
    """Return the case with a mode for each state. Those that creep are steady, and have hours."""
    timeline = history.timeline
    modes = {}
    for index, (source, speed) in enumerate(zip(sources, _speeds(timeline), strict=True)):
        mode = source | {"speed": speed, "steady": history.creeps[index]}
        if history.creeps[index]:
            mode["hours"] = _hours(timeline.life_hours[index])
        modes[f"state_{index + 1}"] = mode
    life = timeline.life_hours[history.creeps].sum()
    cycle = {"modes": ["rest", *modes], "count": COUNT, "duration": _hours(life / COUNT)}
    cycles = {"run": cycle | {"counting": "rainflow"}}
    return _with_life(case, life) | {"modes": modes, "cycles": cycles}


def _of_transient(case: Table, history: History) -> Iterator[Description]:
    timeline, speeds = history.timeline, _speeds(history.timeline)
    sets = [{"file": TRANSIENT, "load_step": index + 1} for index in range(len(speeds))]
    base = sets[timeline.steady] | {"speed": speeds[timeline.steady], "steady": True}
    case = case | {"mechanical": {"file": UNIFORM, "load_step": 1}, "modes": {"base": base}}

    def cycle(states: range, types: int) -> Table:
        first, last = states[0], states[-1]
        hours = timeline.hours[last] - timeline.hours[first] + timeline.more_hours / types
        transient = {"file": TRANSIENT, "steps": [first + 1, last + 1]}
        return {
            "modes": ["rest"],
            "transient": transient,
            "count": COUNT,
            "duration": _hours(hours),
        }

    for name, spans in _spans(timeline).items():
        cycles = {key: cycle(states, len(spans)) for key, states in spans.items()}
        yield Description(name, case | {"cycles": cycles})
    table = {"time": [f"{3600 * hours:.0f} s" for hours in timeline.hours], "speed": speeds}
    run = cycle(range(len(sets)), 1) | {"transient": {"file": TRANSIENT, "speed_table": table}}
    yield Description("speed_table", case | {"cycles": {"run": run}})
    yield Description("modes", _as_modes(case, history, sets))

    fields, sources = {}, list(sets)
    for index in compress(range(len(sets)), history.creeps):
        step = uniform_speeds(timeline.rpm).index(timeline.rpm[index]) + 1
        fields[f"heat_{index + 1}"] = sets[index] | {"minus": {"file": UNIFORM, "load_step": step}}
        sources[index] = {"fields": {f"heat_{index + 1}": 1}}
    yield Description("modes_by_minus", _as_modes(case | {"fields": fields}, history, sources))


def _of_mission(case: Table, history: History, multiples: Table) -> Iterator[Description]:
    timeline = history.timeline
    solved = {name: {"file": SOLVED_FIELDS, "load_step": i + 1} for i, name in enumerate(FIELDS)}
    base = solved["base"] | {"speed": case["part"]["nominal_speed"], "steady": True}
    fields = {name: solved[name] for name in FIELDS[1:]}
    case = case | {"fields": fields, "modes": {"base": base}}

    def table(states: range) -> str:
        times = [round(hours - timeline.hours[states[0]], 6) for hours in timeline.hours]
        columns = {"time (h)": times, "speed (rpm)": timeline.rpm, **multiples}
        rows = [columns, *([column[row] for column in columns.values()] for row in states)]
        return "".join(",".join(map(str, row)) + "\n" for row in rows)

    for name, spans in _spans(timeline).items():
        cycles = {key: {"mission": f"{key}.csv", "count": COUNT} for key in spans}
        files = {f"{key}.csv": table(states) for key, states in spans.items()}
        yield Description(name, case | {"cycles": cycles}, files=files)

    fields = fields | {"base": solved["base"] | {"minus": {"load_step": len(FIELDS) + 1}}}
    rows = [dict(zip(multiples, row, strict=True)) for row in zip(*multiples.values(), strict=True)]
    sources = [{"fields": row} for row in rows]
    yield Description("modes", _as_modes(case | {"fields": fields}, history, sources))


def of_history(truth: Truth, history: History) -> list[Description]:
    case = _with_life(plain_case(truth), history.timeline.life_hours.sum())
    if multiples := history.timeline.multiples:
        return list(_of_mission(case, history, multiples))
    return list(_of_transient(case, history))
