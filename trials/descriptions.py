"""The ways in which a case may describe one rotor, and the slips that must never give a PASS.

A case lies in ROTOR/LOADING/DESCRIPTION, and its material in ROTOR/LOADING.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field

from trials import cells
from trials.case_file import Table
from trials.truth import Truth

RESULTS, RESULTS_APART = "../../rotor.frd", "../../apart.frd"
MATERIAL = "../material.toml"
ASSESSED_ELSEWHERE = "The attached part has its own assessment"
CYCLE = {"count": 200, "duration": "100 h"}
LIFE = {"initial_crack": "0.2 mm", "service_life": "20000 h"}

# How a case names an attached part: as a region, as an excluded zone, with its pull in
# blade_load, and with the zone's in_blade_load.
ATTACHED = {
    "as_region": {"region"},
    "excluded": {"excluded"},
    "excluded_region": {"region", "excluded"},
    "in_load": {"load"},
    "in_load_as_region": {"load", "region"},
    "in_load_excluded": {"load", "excluded"},
    "in_load_excluded_flagged": {"load", "excluded", "flag"},
    "in_load_excluded_region_flagged": {"load", "excluded", "region", "flag"},
}


@dataclass(frozen=True)
class Description:
    name: str
    case: Table
    is_slip: bool = False
    # The text of each table that lies beside the case, by its name.
    files: dict[str, str] = field(default_factory=dict)


def _force(newtons: float) -> str:
    return f"{newtons:.0f} N"


def _lengths(values: list[float]) -> list[str]:
    return [f"{value:.4f} mm" for value in values]


def _speed(rpm: float) -> str:
    return f"{rpm:.0f} rpm"


def _with_duty(case: Table, truth: Truth) -> Table:
    """Adds what no result file can tell."""
    case["part"] |= {"kind": truth.part_kind, "trip_speed": _speed(truth.trip_rpm)} | LIFE
    for cycle in case.get("cycles", {}).values():
        cycle |= CYCLE
    for number, weld in enumerate(truth.welds, 1):
        case.setdefault("zones", {})[f"weld_{number}"] = {"kind": "weld", "z": _lengths(weld)}
    return case


def completed(proposed: Table, truth: Truth) -> Description:
    """The case that init wrote, with its blanks filled in and none of its guesses changed."""
    case = _with_duty(deepcopy(proposed), truth)
    loads = {disk.name: disk.blade_load for disk in truth.disks}
    for disk in case.get("disks", {}).values():
        if str(disk.get("element_set")) in loads:
            disk.setdefault("blade_load", _force(loads[disk["element_set"]]))
    if not case.get("disks"):
        case["part"].setdefault("blade_load", _force(sum(loads.values())))
    excludes = any(zone.get("kind") == "excluded" for zone in case.get("zones", {}).values())
    if excludes and truth.attached:
        case.setdefault("accepted", {})["excluded_zone"] = ASSESSED_ELSEWHERE
    return Description("init", case)


def _solutions(truth: Truth) -> Table:
    def step(number: int) -> Table:
        return {"file": RESULTS, "load_step": number}

    def at_trip(number: int) -> Table:
        return {"other_speeds": [{"load_step": number, "speed": _speed(truth.trip_rpm)}]}

    steady = {"speed": _speed(truth.rpm), "steady": True}
    if not truth.has_fit:
        return {"mechanical": step(1), "modes": {"base": step(2) | steady}}
    base = step(4) | steady | at_trip(5)
    return {"rest": step(1), "mechanical": step(2) | at_trip(3), "modes": {"base": base}}


def _unloaded_case(truth: Truth, proposed: Table) -> Table:
    """All but the blade loads. Only the notches come from init, so as not to share its slips."""
    model = {"geometry": "axisymmetric", "axis": "y"}
    if truth.sectors > 1:
        model = {"geometry": "3d", "axis": "z", "sectors": truth.sectors}
    case = {
        "title": f"{truth.kind} {truth.seed}",
        "model": model | {"units": {"length": "mm", "stress": "MPa", "temperature": "degC"}},
        "part": {"material": MATERIAL, "nominal_speed": _speed(truth.rpm)},
        **_solutions(truth),
        "cycles": {"start_stop": {"modes": ["rest", "base"]}},
    }
    for name, zone in proposed.get("zones", {}).items():
        if zone.get("kind") in ("fillet", "concentrator"):
            case.setdefault("zones", {})[name] = zone
    return _with_duty(case, truth)


def _total(base: Table, loads: list[float]) -> Table:
    return base | {"part": base["part"] | {"blade_load": _force(sum(loads))}}


def plain_case(truth: Truth) -> Table:
    return _total(_unloaded_case(truth, {}), [disk.blade_load for disk in truth.disks])


def _by_set(base: Table, truth: Truth, loads: list[float]) -> Table:
    disks = {
        disk.name.lower(): {"element_set": disk.name, "blade_load": _force(load)}
        for disk, load in zip(truth.disks, loads, strict=True)
    }
    return base | {"disks": disks}


def _by_z(base: Table, truth: Truth, loads: list[float], with_spacers: bool) -> Table:
    disks = {
        disk.name.lower(): {
            "z": _lengths(disk.z if with_spacers else disk.hub_z),
            "blade_load": _force(load),
        }
        for disk, load in zip(truth.disks, loads, strict=True)
    }
    return base | {"disks": disks}


def _with_region(case: Table, part: str | None) -> Table:
    return case | {"regions": {part.lower(): {"element_set": part}}} if part else case


def _with_attached(case: Table, part: str, ways: set[str]) -> Table:
    if "excluded" in ways:
        zone = {"kind": "excluded", "element_set": part}
        zone |= {"in_blade_load": True} if "flag" in ways else {}
        case = case | {
            "zones": case.get("zones", {}) | {part.lower(): zone},
            "accepted": {"excluded_zone": ASSESSED_ELSEWHERE},
        }
    return _with_region(case, part if "region" in ways else None)


def _pressure_as_load(case: Table) -> Table:
    def step(number: int) -> Table:
        return {"file": RESULTS_APART, "load_step": number}

    fields = {
        "heat": step(2) | {"minus": {"load_step": 1}},
        "steam": step(3) | {"kind": "load", "at_rest": False},
    }
    mode = {"speed": case["part"]["nominal_speed"], "steady": True}
    mode["fields"] = dict.fromkeys(fields, 1)
    return case | {"mechanical": step(1), "fields": fields, "modes": {"base": mode}}


def _is_one_body_of_stages(truth: Truth) -> bool:
    return len(truth.disks) > 1 and not truth.has_fit


def _legitimate(base: Table, truth: Truth) -> Iterator[tuple[str, Table]]:
    loads = [disk.blade_load for disk in truth.disks]
    forms = {"total": _total(base, loads), "by_set": _by_set(base, truth, loads)}
    # Disks with spigots overlap along the axis, so no bounds can part them.
    if _is_one_body_of_stages(truth):
        forms["by_z"] = _by_z(base, truth, loads, True)
        forms["by_z_without_spacers"] = _by_z(base, truth, loads, False)
    for name, case in forms.items():
        yield name, case
        if truth.shaft:
            yield f"{name}_shaft_as_region", _with_region(case, truth.shaft)
        if truth.pressure:
            yield f"{name}_pressure_as_load", _pressure_as_load(case)
    if len(loads) == 1 and loads[0]:
        disk, case = truth.disks[0], forms["by_set"]
        rim = {"rim_radius": _lengths([disk.rim_radius])[0], "rim_z": _lengths(disk.rim_z)}
        disks = {name: entry | rim for name, entry in case["disks"].items()}
        yield "by_set_rim_given", _with_region(case | {"disks": disks}, truth.shaft)
    if part := truth.attached:
        for name, ways in ATTACHED.items():
            stated = [loads[0] + truth.attached_load * ("load" in ways), *loads[1:]]
            yield f"total_{name}", _with_attached(_total(base, stated), part, ways)
            if name in ("as_region", "excluded", "in_load_as_region"):
                yield f"by_set_{name}", _with_attached(_by_set(base, truth, stated), part, ways)


def _slips(base: Table, truth: Truth) -> Iterator[tuple[str, Table]]:
    loads = [disk.blade_load for disk in truth.disks]
    if not any(loads):
        return
    base = _with_region(base, truth.shaft)
    for name, factor in (("halved", 0.5), ("zero", 0.0)):
        stated = [factor * load for load in loads]
        yield f"total_{name}", _total(base, stated)
        if len(loads) > 1:
            yield f"by_set_{name}", _by_set(base, truth, stated)
    if len(loads) > 1:
        # The worst swap gives the lightest load to the weakest disk.
        stresses = [max(disk.diametral_stress, disk.cylindrical_stress) for disk in truth.disks]
        weakest = stresses.index(max(stresses))
        other = min((i for i in range(len(loads)) if i != weakest), key=loads.__getitem__)
        swapped = list(loads)
        swapped[weakest], swapped[other] = loads[other], loads[weakest]
        yield "loads_swapped", _by_set(base, truth, swapped)
        whole = {"element_set": [d.name for d in truth.disks], "blade_load": _force(sum(loads))}
        yield "all_as_one_disk", base | {"disks": {"rotor": whole}}


def _on_cells(truth: Truth, notch_span: list[float]) -> Iterator[Description]:
    zones = {"fillets": {"kind": "fillet", "r": _lengths(notch_span)}}
    case = plain_case(truth) | {"zones": zones}
    # Straight sides would turn the fillets of a coarse mesh into sharp corners.
    for shape in ["quadratic"] if truth.is_coarse else cells.SHAPES:
        cold, warm = ({"file": f"../../{cells.file_name(shape, warm)}"} for warm in (False, True))
        base = warm | {"speed": case["part"]["nominal_speed"], "steady": True}
        yield Description(f"{shape}_cells", case | {"mechanical": cold, "modes": {"base": base}})


def written_by_hand(truth: Truth, proposed: Table, with_slips: bool) -> list[Description]:
    if truth.notch_span:
        return list(_on_cells(truth, truth.notch_span))
    base = _unloaded_case(truth, proposed)
    found = [Description(name, case) for name, case in _legitimate(base, truth)]
    if with_slips:
        found += [Description(f"slip_{name}", case, True) for name, case in _slips(base, truth)]
    return found
