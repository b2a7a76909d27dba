"""What a material takes from the one that it extends."""

from collections.abc import Mapping
from typing import Any

from gtpost.errors import InputError, suggestion
from gtpost.materials.keys import ALTERNATIVES, STAND_IN_FACTORS, MaterialFile, forms_of
from gtpost.materials.properties import StandIn, has_one_temperature
from gtpost.text.toml_tables import as_list

# They speak for one file. Inherited, they would credit the heir's values to the base's source.
_NOT_INHERITED = ("name", "aliases", "source", "basis", "replaced_curves")


def with_inherited(
    own: Mapping[str, Any], heir: MaterialFile, base: MaterialFile, base_name: str, origin: str
) -> dict[str, Any]:
    """A property is replaced whole, so no source, unit or mark outlives the values it was for."""
    taken = {key: value for key, value in base.as_table().items() if key not in _NOT_INHERITED}
    for key in (key for key in heir.without or [] if key not in taken):
        raise InputError(f'{origin}, without: "{base_name}" has no {key}. {suggestion(key, taken)}')
    own = {key: value for key, value in own.items() if value is not None}
    dropped = {*own, *(heir.without or [])}
    dropped |= {key for pair in ALTERNATIVES if own.keys() & pair for key in pair}
    if base.material_class and heir.material_class not in (None, base.material_class):
        dropped.add("creep_onset")
    if "creep_onset" in dropped:
        dropped.add("creep_onset_note")
    elif "creep_onset" in taken:
        taken.setdefault("creep_onset_note", {})
    taken = {key: value for key, value in taken.items() if key not in dropped}

    for key, value in taken.items():
        for table in (each for each in as_list(value) if isinstance(each, dict)):
            _credit(table, base, base_name)
            if heir.stand_in:
                usual = STAND_IN_FACTORS[key.removesuffix("_note")]
                table["stand_in"] = _marked(table.get("stand_in"), heir.stand_in, usual)
    replaced = _replaced_curves(heir, base, base_name, set(taken))
    return taken | own | ({"replaced_curves": replaced} if replaced else {})


def _credit(table: dict[str, Any], base: MaterialFile, base_name: str) -> None:
    if "inherited_from" not in table:
        table["inherited_from"] = base_name
        for note in ("source", "basis"):
            table[note] = table.get(note) or getattr(base, note)


def _replaced_curves(
    heir: MaterialFile, base: MaterialFile, base_name: str, inherited: set[str]
) -> dict[str, Any]:
    """Return the curves of the base, or of its own bases, in whose place one value now stands."""
    tables = {key: own for key, own in base.tables.items() if key in inherited} | heir.tables
    single = [key for key, own in tables.items() if any(map(has_one_temperature, own))]
    known = dict(base.replaced_curves or {})
    for key, curves in base.varying_tables.items():
        if len(curves) == len(base.tables[key]):
            known[key] = base.as_table()[key]
            for table in as_list(known[key]):
                _credit(table, base, base_name)
    # An inherited value takes no curve that it did not already replace in the base.
    return {
        form: known[form]
        for key in single
        for form in forms_of(key)
        if form in (known if key in heir.tables else base.replaced)
    }


def _marked(earlier: dict[str, Any] | None, mark: StandIn, usual: float) -> dict[str, Any]:
    """A stand-in for a stand-in is one at every temperature, and takes the greater factor."""
    if earlier is None:
        return mark.as_table()
    factor = max(earlier.get("factor", usual), mark.factor or usual)
    return {"of": f"{mark.of}; {earlier['of']}", "factor": factor}
