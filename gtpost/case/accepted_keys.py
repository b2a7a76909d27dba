"""The doubts that there are, and the table by which an engineer accepts them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import PlainValidator

from gtpost.core.scope_subjects import reason_for
from gtpost.core.verdicts import Doubt
from gtpost.errors import suggestion
from gtpost.text.toml_tables import KeyedError

# Cases name these, so none may be renamed or dropped. They are shown in this order: causes first.
DOUBT_IDS = (
    *("not_static", "unconverged", "increment", "inelastic", "local_axes", "not_extrapolated"),
    *("solved_speed", "time_mismatch", "plane_stress", "balance", "balance_not_made", "units"),
    *("components", "temperature_unit", "no_temperature", "unconfirmed_guess", "never_stops"),
    *("never_at_speed", "unused_step", "mode_in_no_cycle", "steady_mode", "no_thermal_stress"),
    *("thermal_in_mechanical", "load_at_rest", "scaled_fit", "strain_below_elastic", "no_weld"),
    *("loose_joint", "bonded_seat", "over_speed", "field_kind", "holes", "broad_zone"),
    *("material_data", "stand_in", "material_source", "swept_density", "disks", "rim"),
    *("excluded_zone", "cycle_hours", "outside_scope", "notch_vibration", "stress_range"),
    *(
        "second_loop",
        "cold_peak",
        "singularity",
        "coarse_mesh",
        "crack_depth",
        "crack_range",
        "hot_dwell",
    ),
    *("notch_zone", "excess_credit", "anomaly_curve", "risk_accuracy", "extended_data"),
)


def _accepted(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise ValueError('must be a table of doubts and reasons, as in balance = "…".')
    for key, entry in given.items():
        if key not in DOUBT_IDS:
            raise KeyedError(str(key), f"there is no such doubt. {suggestion(str(key), DOUBT_IDS)}")
        reasons = list(entry.values()) if isinstance(entry, Mapping) else [entry]
        if not all(isinstance(reason, str) and reason.strip() for reason in reasons):
            raise KeyedError(key, "needs your reason, in quotes. It is printed with the verdict.")
    return dict(given)


# By a doubt's id: the reason, or a reason for each mode, cycle or zone that it is accepted of.
Accepted = Annotated[dict[str, Any], PlainValidator(_accepted)]


def with_reason(doubt: Doubt, accepted: Mapping[str, Any]) -> Doubt:
    reason = reason_for(doubt, accepted)
    return doubt if reason is None else replace(doubt, accepted=reason)
