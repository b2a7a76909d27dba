"""Where the standard's print is garbled or silent, how gtpost reads it. A signer must know."""

from gtpost.checks.engine.data_needs import tested_curve
from gtpost.checks.engine.kernel_inputs import applied_stress
from gtpost.language import say
from gtpost.report.pages.burst_readings import burst_readings
from gtpost.results.assessment import Assessment


def readings_used(assessment: Assessment) -> list[str]:
    made = {check.id for check in assessment.checks if check.value is not None}
    model, keys = assessment.model, assessment.model.case.keys
    cycles = model.loading.cycles
    tested = {bool(tested_curve(model, material)) for material in model.materials}
    shaped = "crack_cycles_in_range" in assessment.fields
    readings = [
        (
            "lcf_cycles" in made and False in tested,
            say(
                "With no curve from tests in use, the fatigue life is Manson's, "
                "with factors of 20 on life and 2 on strain."
            ),
        ),
        (
            "lcf_cycles" in made and True in tested,
            say("A fatigue curve from tests takes factors of 5 on life and 1.5 on strain."),
        ),
        (
            True,
            say(
                "Properties are linear in temperature between table points; "
                "below a table its first value holds."
            ),
        ),
        (
            "creep_margin" in made,
            say(
                "Creep counts from the low end of the range that §1.2 prints. "
                "lg σ of rupture is linear in temperature and in lg time."
            ),
        ),
        (
            "lcf_cycles" in made,
            say(
                "In a loop that yields both ways each end keeps its sign, the strain range is no "
                "less than the elastic one, and the mean stress is the middle of the yielded loop "
                "(appendix 2, §2.3)."
            ),
        ),
        (
            "lcf_cycles" in made,
            say(
                "The fatigue life takes its properties at the hotter end of the loop, or at the "
                "hottest mode that the loop passes through, whichever gives the shorter life."
            ),
        ),
        (
            "crack_cycles" in made,
            say(
                "Crack growth takes C and m at the peak stress, or at the hottest mode of the "
                "loop, whichever gives the shorter life."
            ),
        ),
        (
            "yield_margin" in made
            and any(applied_stress(model.loading, mode) for mode in model.loading.modes),
            say("The yield margin is the worse of rotation alone and with a steady mode's loads."),
        ),
        (
            "creep_margin" in made and any(cycle.dwell for cycle in cycles),
            say(
                "Each state of a transient or a mission creeps for half of the time to its "
                "neighbours, and the steady modes for the rest of the life (Robinson's rule)."
            ),
        ),
        (
            bool({"lcf_cycles", "crack_cycles"} & made) and len(cycles) > 1,
            say(
                "The cycle types may follow each other in any order, so the highest peak closes a "
                "loop with the lowest valley, as often as both occur."
            ),
        ),
        (
            "creep_margin" in made and keys.method.creep_stress == "relaxed",
            say(
                "Only a peak of creep stress relaxes, each mode for its own hours, and no further "
                "than its section needs to carry the load. Damage is summed as it relaxes."
            ),
        ),
        (
            "lcf_cycles" in made and keys.method.life_rule == "greater",
            say(
                "Of the two fatigue lives the greater is taken, as §4.4.3 says. "
                "Most other codes take the lesser."
            ),
        ),
        (
            shaped,
            say(
                "In place of appendix 4, a flaw ten times as long as it is deep grows in two "
                "directions at every node, by weight functions on the stress after shakedown. It "
                "ends at K_Ic at trip speed, or at breakthrough. The factor of §4.5.3 is kept."
            ),
        ),
        (
            "crack_cycles" in made and not shaped,
            say(
                "The chart of Q is missing from the scan. "
                "Q is Irwin's flaw-shape parameter for a crack ten times as long as it is deep."
            ),
        ),
        (
            "crack_cycles" in made and not shaped,
            say(
                "The critical depth is the least over all modes of all cycles, "
                "each raised to trip speed if it turns more slowly and is not at standstill."
            ),
        ),
        (
            bool(assessment.crack_paths),
            say(
                "A crack grown in steps takes the worse of the stress at its tip and the mean "
                "over its faces."
            ),
        ),
        (
            any(cycle.rainflow for cycle in cycles),
            say("Each rainflow loop is worked as a cycle of its own, and their damage adds."),
        ),
        (
            len(cycles) > 1,
            say("Lives count cycles of the mix of all cycle types, by linear damage."),
        ),
        (
            any(zone.concentration for zone in keys.zones.values()),
            say(
                "A concentration factor gives a uniaxial stress at the notch's edge, and at both "
                "extreme points of a hole. Each point, and the metal beside it, goes through the "
                "whole duty, and the worst counts in each check. "
                "A groove's relief α goes under the root."
            ),
        ),
        (
            "hcf_margin" in made,
            say(
                "The limit amplitude falls with the first principal steady stress, "
                "by the part's own limit over σu (GOST R 59001, formulas 33 and 35)."
            ),
        ),
        (model.loading is not model.solved, scaling_assumption()),
    ]
    return [text for used, text in readings if used] + burst_readings(assessment)


def scaling_assumption() -> str:
    return say(
        "Scaling assumes linear elasticity, with the modulus as it was solved, and contact too "
        "unless other speeds are given. Stress "
        "from rotation and the blade load go as the square of speed; all other stress of a mode "
        "counts as thermal."
    )
