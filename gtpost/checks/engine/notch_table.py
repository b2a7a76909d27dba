"""The concentration factors of zones (appendix 1, §3)."""

import math

import numpy as np

from gtpost.case.part_keys import Concentration
from gtpost.checks.engine.notch_directions import angles_across
from gtpost.core.hand_sheet import Sheet
from gtpost.core.mesh import Floats, Integers
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.model.model import Model, Zone
from gtpost_kernels.formulas import notches
from gtpost_kernels.formulas.notches import HOLES, HOOP, MERIDIONAL

_NOMINAL = {
    "pin_hole": HOOP,
    "groove": MERIDIONAL,
    "fillet": MERIDIONAL,
    "keyway": HOOP,
    "balance_slot": MERIDIONAL,
}


def notch_of(keys: Concentration, sheet: Sheet) -> tuple[int, float]:
    """The kind and size, as the kernel has them."""
    what, source = say("Concentration factor"), say("appendix {number}", number="1, §3.1")
    if keys.diameter and keys.pitch:
        sizes = {"d": keys.diameter, "s": keys.pitch}
        return HOLES, sheet.add(
            say("Diameter over pitch"), "p", keys.diameter / keys.pitch, "", "{d}/{s}", "", **sizes
        )
    if keys.diameter and keys.edge_distance:
        sizes = {"d": keys.diameter, "c": keys.edge_distance}
        factor = sheet.add(
            what, "Kt", 3 + keys.diameter / keys.edge_distance, "", "3 + {d}/{c}", source, **sizes
        )
    elif keys.depth and keys.root_radius:
        sizes = {"α": keys.relief or 1.0, "t": keys.depth, "r": keys.root_radius}
        factor = 1 + 2 * math.sqrt(sizes["α"] * keys.depth / keys.root_radius)
        sheet.add(what, "Kt", factor, "", "1 + 2·√({α}·{t}/{r})", source, **sizes)
    else:
        factor = sheet.add(what, "Kt", keys.factor or 1.0, source=say("given"))
    return _NOMINAL[keys.feature], factor


def notched_zones(model: Model) -> list[tuple[Zone, Concentration]]:
    """Return each zone that has a concentration, with its keys."""
    given = model.case.keys.zones
    return [
        (z, keys) for z in model.zones if z.name in given and (keys := given[z.name].concentration)
    ]


def notch_rows(model: Model, zone: Zone, keys: Concentration, nodes: Integers) -> Floats:
    """Return the kernel's row for each of these nodes of a zone."""
    kind, size = notch_of(keys, Sheet())
    axes = model.frame.cylindrical_axes(model.mesh.points[nodes])
    if kind == MERIDIONAL:
        angles = angles_across(model, zone.nodes, nodes)[:, None]
        cos, sin, (radial, hoop, axial) = np.cos(angles), np.sin(angles), axes.transpose(1, 0, 2)
        axes = np.stack([cos * radial + sin * axial, hoop, cos * axial - sin * radial], axis=1)
    return np.column_stack([np.tile((kind, size), (len(nodes), 1)), axes.reshape(-1, 9)])


def notch_table(model: Model) -> tuple[Integers, Floats]:
    """Each node's row, or −1; and the rows. Both are empty if no zone has a factor."""
    zones = notched_zones(model)
    rows = np.full(model.mesh.node_count if zones else 0, -1, dtype=np.int64)
    table = np.empty((0, notches.COLUMNS))
    for zone, keys in zones:
        if (rows[zone.nodes] >= 0).any():
            raise InputError(
                f"{model.case.name}, zones.{zone.name}: it overlaps another zone that has a "
                "concentration. Narrow one, or give the overlap one factor for both notches."
            )
        own = notch_rows(model, zone, keys, np.flatnonzero(zone.nodes))
        rows[zone.nodes] = len(table) + np.arange(len(own))
        table = np.concatenate([table, own])
    return rows, np.ascontiguousarray(table)


def notch_at(model: Model, node: int) -> tuple[Integers, Floats]:
    """`notch_table`, with no row but this node's."""
    count, table = 0, np.empty((0, notches.COLUMNS))
    for zone, keys in notched_zones(model):
        count = model.mesh.node_count
        if zone.nodes[node]:
            table = notch_rows(model, zone, keys, np.array([node]))
    return np.broadcast_to(np.int64(len(table) - 1), count), table
