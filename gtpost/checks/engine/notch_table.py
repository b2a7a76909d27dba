"""The concentration factors of zones (appendix 1, §3)."""

import math

import numpy as np

from gtpost.case.part_keys import Concentration
from gtpost.core.hand_sheet import Sheet
from gtpost.core.mesh import Floats, Integers
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.model.model import Model
from gtpost_kernels.formulas import notches
from gtpost_kernels.formulas.notches import AXIAL, HOLES, HOOP, RADIAL

_NOMINAL = {
    "pin_hole": HOOP,
    "groove": AXIAL,
    "fillet": RADIAL,
    "keyway": HOOP,
    "balance_slot": RADIAL,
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


def notch_table(model: Model) -> tuple[Integers, Floats]:
    """Each node's row, or −1; and the rows. Both are empty if no zone has a factor."""
    given = model.case.keys.zones
    zones = [
        (z, keys) for z in model.zones if z.name in given and (keys := given[z.name].concentration)
    ]
    rows = np.full(model.mesh.node_count if zones else 0, -1, dtype=np.int64)
    table = np.empty((0, notches.COLUMNS))
    for zone, keys in zones:
        if (rows[zone.nodes] >= 0).any():
            raise InputError(
                f"{model.case.name}, zones.{zone.name}: it overlaps another zone that has a "
                "concentration. Narrow one, or give the overlap one factor for both notches."
            )
        axes = model.frame.cylindrical_axes(model.mesh.points[zone.nodes]).reshape(-1, 9)
        rows[zone.nodes] = len(table) + np.arange(len(axes))
        own = np.column_stack([np.tile(notch_of(keys, Sheet()), (len(axes), 1)), axes])
        table = np.concatenate([table, own])
    return rows, np.ascontiguousarray(table)


def notch_at(model: Model, node: int) -> tuple[Integers, Floats]:
    """`notch_table`, with no row but this node's."""
    given, count, table = model.case.keys.zones, 0, np.empty((0, notches.COLUMNS))
    for zone in model.zones:
        if zone.name in given and (keys := given[zone.name].concentration):
            count = model.mesh.node_count
            if zone.nodes[node]:
                axes = model.frame.cylindrical_axes(model.mesh.points[[node]])
                table = np.array([[*notch_of(keys, Sheet()), *axes.ravel()]])
    return np.broadcast_to(np.int64(len(table) - 1), count), table
