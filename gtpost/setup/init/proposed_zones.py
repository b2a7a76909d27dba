"""Zones for the holes, fillets and slots. A zone lowers a limit, so each is narrow and a guess."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from gtpost.core import units
from gtpost.geometry.features import Feature
from gtpost.setup.feature_list import as_record, size_in_words

_EFFECTS = {
    "fillet": "it may have lower margins, and has no limit on total stress",
    "concentrator": "it may yield, and is checked only for creep and life",
}
# The share by which the sizes of like features may differ.
_SAME_SIZE = 0.05


@dataclass(frozen=True)
class Place:
    """One entry of a zone's `near`."""

    feature: Feature
    near: dict[str, str]
    description: str


@dataclass(frozen=True)
class ProposedZone:
    name: str
    kind: str
    places: list[Place]
    why: str


def proposed_zones(features: list[Feature], outer: float, unit: str) -> list[ProposedZone]:
    """Return one zone for all fillets, and one for each set of like holes or slots.

    `outer` is the mesh's outer radius, in `unit` as the features are.
    """
    groups: list[list[Place]] = []
    for place in _places(features, outer, unit):
        like = (group for group in groups if _share_a_zone(group[0].feature, place.feature))
        if group := next(like, None):
            group.append(place)
        else:
            groups.append([place])
    zones: list[ProposedZone] = []
    to_mm = units.conversion(unit, units.LENGTH).scale
    for group in groups:
        first, several = group[0].feature, len(group) > 1
        kind = "fillet" if first.kind == "fillet" else "concentrator"
        stem = f"{first.kind}{'s' if several else ''}_{first.r * to_mm:.0f}"
        name = stem = "fillets" if kind == "fillet" else stem
        if twins := sum(stem in (zone.name, zone.name.rpartition("_")[0]) for zone in zones):
            name = f"{stem}_{twins + 1}"
        found = f"each {first.kind} listed below" if several else group[0].description
        zones.append(ProposedZone(name, kind, group, f"{found}: {_EFFECTS[kind]}"))
    return zones


def _share_a_zone(one: Feature, other: Feature) -> bool:
    if one.kind != other.kind or (one.count is None) != (other.count is None):
        return False
    return one.kind == "fillet" or math.isclose(one.size, other.size, rel_tol=_SAME_SIZE)


def _places(features: list[Feature], outer: float, unit: str) -> Iterator[Place]:
    """Yield an entry for each feature. Like ones at one radius, as on a web's faces, share one."""
    left = list(features)
    while left:
        feature, record = left[0], as_record(left[0])
        r, z = (float(f"{record[key]:.4g}") for key in "rz")
        group = [each for each in features if each.kind == feature.kind and each.reaches(r, None)]
        alike = all(
            each in left
            and math.isclose(each.size, feature.size, rel_tol=_SAME_SIZE)
            and abs(each.r - r) < 0.2 * each.size
            for each in group
        )
        near = {"feature": feature.kind, "r": f"{r:g} {unit}"}
        if not alike:
            group, near["z"] = [feature], f"{z:g} {unit}"
        near["within"] = f"{float(f'{_reach(feature, outer):.2g}'):g} {unit}"
        left = [each for each in left[1:] if each not in group]
        repeats = f", in {len(group)} places" if len(group) > 1 else ""
        yield Place(feature, near, size_in_words(record) + repeats)


def _reach(feature: Feature, outer: float) -> float:
    """The depth of the raised stress. Half of the metal between two holes stays in the body."""
    if feature.count is None:
        return min((feature.radius or feature.size) / 4, outer / 100)
    between = 2 * math.pi * feature.r / feature.count - feature.size
    own = feature.size / (2 if feature.kind == "hole" else 4)
    return max(min(own, between / 4), feature.size / 20)
