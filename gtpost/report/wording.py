"""Names and numbers as an engineer reads them."""

import math

from gtpost.results.assessment import UPPER_LIMITS, Assessment, Check

NAMES = {
    "yield_margin": "Yield margin",
    "total_stress_ratio": "Total stress / yield",
    "creep_margin": "Creep margin",
    "lcf_cycles": "Low-cycle fatigue",
    "crack_cycles": "Crack growth",
    "allowed_cycles": "Allowed cycles",
    "burst_margin": "Burst margin",
}


def is_life(check_id: str) -> bool:
    return check_id.endswith("_cycles")


def count(value: float) -> str:
    """Cycles or hours, never rounded up."""
    if value == math.inf:
        return "unlimited"
    if value < 1e6:
        return f"{math.floor(value * (1 + 1e-12)):,}"
    power = math.floor(math.log10(value) + 1e-12)
    return f"{math.floor(value / 10.0**power * 10 + 1e-9) / 10:g}e{power}"


def value_text(check_id: str, value: float | None) -> str:
    """Rounded towards failure, so that a value never seems to meet a limit that it misses."""
    if value is None:
        return "–"
    if is_life(check_id) or value >= 1000:
        return count(value)
    if check_id in UPPER_LIMITS:
        return f"{math.ceil(value * 1000 - 1e-9) / 1000:.3f}"
    return f"{math.floor(value * 1000 + 1e-9) / 1000:.3f}"


def required_text(check: Check) -> str:
    if check.required is None:
        return "–"
    number = count(check.required) if is_life(check.id) else f"{check.required:g}"
    return f"{'≤' if check.id in UPPER_LIMITS else '≥'} {number}"


def node_text(check: Check) -> str:
    if check.node is None:
        return "–"
    return f"{check.instance}.{check.node}" if check.instance else str(check.node)


def place_text(check: Check) -> str:
    """Radius and axial position, in mm."""
    if check.node is None:
        kind = (check.note or "–").split()[0]
        return kind if check.r is None else f"{check.r:.1f}, cut"
    return f"{check.r:.1f}, {round(check.z or 0.0, 1) + 0.0:.1f}"


def verdict_text(assessment: Assessment) -> str:
    def named(status: str) -> str:
        names = [NAMES[check.id].lower() for check in assessment.checks if check.status == status]
        return ", ".join(dict.fromkeys(names))

    if assessment.verdict == "pass":
        return f"all {len(assessment.checks)} checks are met."
    unmade = f"not assessed: {named('not assessed')}." if named("not assessed") else ""
    if assessment.verdict == "incomplete":
        return f"no check fails, but these were {unmade}"
    return f"not met: {named('fail')}." + (f" Also {unmade}" if unmade else "")


def life_lines(assessment: Assessment) -> list[str]:
    life = assessment.life
    cycles, hours = "not assessed.", "not assessed."
    if life.cycles == math.inf:
        cycles = "unlimited, as no cycle does damage."
    elif life.cycles is not None and life.cycles_limited_by:
        cause = NAMES[life.cycles_limited_by].lower()
        if life.creep_share and life.creep_share >= 0.005:
            cause += f" with creep ({life.creep_share:.0%} of the damage)"
        cycles = (
            f"{count(life.cycles)}, limited by {cause} at node {life.cycles_node} "
            f"({life.cycles_zone})."
        )
    if life.hours == math.inf:
        hours = "not limited by creep."
    elif life.hours is not None and life.hours > (life.hours_table_end or math.inf):
        hours = f"more than {count(life.hours_table_end or 0.0)}, where the rupture table ends."
    elif life.hours is not None:
        hours = f"{count(life.hours)}, limited by creep at node {life.hours_node}"
        hours += " (extrapolated below the rupture table)." if life.hours_table_end else "."
    lines = [f"Allowed cycles: {cycles}", f"Allowed hours: {hours}"]
    if life.lcf_cycles_lesser is not None and (lcf := assessment.governing("lcf_cycles")):
        lines.append(
            f"Fatigue alone allows {count(lcf.value or 0.0)} cycles by §4.4.3, and "
            f"{count(life.lcf_cycles_lesser)} by the lesser of its two rules."
        )
    return lines
