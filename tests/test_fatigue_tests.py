"""Fits to fatigue tests: GOST R 58999's example, and samples drawn from known curves."""

import json
import tomllib

import numpy as np
import pytest
from scipy import stats

import gtpost
from support import models
from support.printed import assert_printed_formulas_hold

BLADES = models.ROOT / "configs/blade_lives.csv"


def table(path, **columns):
    rows = zip(*columns.values(), strict=True)
    path.write_text("\n".join(",".join(map(str, row)) for row in (columns, *rows)) + "\n")
    return path


def drawn(seed, count, a=9.0, b=0.007, scatter=0.15):
    rng = np.random.default_rng(seed)
    stress = rng.choice([600, 680, 760, 820], count)
    return stress, 10 ** (a - b * stress + rng.normal(0, scatter, count))


def test_the_blade_example_of_annex_b(gtpost_command):
    """Printed: 10.6, −0.93, 0.32, 489 and 468 MPa, from logarithms rounded to two places."""
    found = json.loads(gtpost_command("blade-test", "fit", BLADES, "--json").out)
    keys = ("slope", "correlation", "scatter", "control_stress", "endurance_limit")
    assert [found[key] for key in keys] == pytest.approx(
        [10.622, -0.9263, 0.3163, 492.2, 472.9], rel=2e-4
    )
    assert [found[key] for key in keys] == pytest.approx([10.6, -0.93, 0.32, 489, 468], rel=0.012)
    assert len(assert_printed_formulas_hold(gtpost.blade_fit(BLADES).steps)) == 2


def test_a_shift_of_the_limit_calls_for_a_new_control_stress():
    assert models.warned(gtpost.blade_fit(BLADES, earlier_limit=600), "-21%", "new control stress")
    assert not gtpost.blade_fit(BLADES, earlier_limit=580).warnings


def test_a_known_curve_gives_the_control_stress_of_the_nomogram(gtpost_command):
    """The example's printed constants, for which it reads 491 MPa off the nomogram."""
    flags = "--limit", "468 MPa", "--slope", 10.6, "--scatter", 0.32
    found = json.loads(gtpost_command("blade-test", "plan", *flags, "--json").out)
    expected = 468 * 10 ** ((1 - 2.5758 * 0.32) / 10.6)
    assert found["control_stress"] == pytest.approx(expected, rel=1e-5)
    assert found["control_stress"] == pytest.approx(491, rel=0.011)
    assert gtpost_command("blade-test", "plan", *flags[:4]).code == 2


def test_step_tests_give_the_levels_of_the_example(gtpost_command):
    flags = "--short", "760 MPa", "760 MPa", "--long", "480 MPa", "560 MPa", "--step", "40 MPa"
    found = json.loads(
        gtpost_command(
            "blade-test", "plan", *flags, "--limit", "400 MPa", "--limit-factor", "0.9", "--json"
        ).out
    )
    assert (found["levels"], found["control_stress"]) == ([500, 620, 740], 360)
    assert (
        gtpost_command("blade-test", "plan", "--limit", "400 MPa", "--limit-factor", "1.1").code
        == 2
    )


@pytest.mark.parametrize(
    ("blades", "risk", "tolerable"), [(2, 0.010, 0.68), (3, 0.015, 0.54), (6, 0.030, 0.32)]
)
def test_risks_agree_with_table_v1(blades, risk, tolerable):
    """The row for six blades is from the binomial law; the print's 0.003 is a slip."""
    plan = gtpost.blade_plan(blades=blades)
    assert (round(plan.maker_risk, 3), round(plan.tolerable, 2)) == (risk, tolerable)
    assert gtpost.blade_plan(tolerable=tolerable + 0.01).blades == blades


@pytest.mark.parametrize(
    ("batch", "verdict", "needed"),
    [
        ("sss", "pass", 0),
        ("ss", "incomplete", 1),
        ("sfs", "incomplete", 6),
        ("sfs" + "s" * 5, "incomplete", 1),
        ("sfs" + "s" * 6, "pass", 0),
        ("sfs" + "ssf", "fail", 0),
        ("scs", "incomplete", 1),
        ("sCs", "pass", 0),
        ("ses", "incomplete", 1),
        ("sls", "incomplete", 1),
        ("sssf", "incomplete", 6),
    ],
)
def test_the_verdict_on_a_batch(batch, verdict, needed, tmp_path, gtpost_command):
    """s survived, f failed, c and C broke at the clamp early and late, e stopped, l ran low."""
    rows = {"s": (2e6, "survived", 490), "f": (1e6, "failed", 490), "c": (1e6, "clamp", 490)}
    rows |= {"C": (2.1e6, "clamp", 490), "e": (1e6, "survived", 490), "l": (2e6, "survived", 400)}
    cycles, result, stress = zip(*map(rows.get, batch), strict=True)
    path = table(tmp_path / "a.csv", cycles=cycles, result=result, stress=stress)
    outcome = gtpost_command(
        "blade-test", "judge", path, "--blades", 3, "--control-stress", "490 MPa", "--json"
    )
    assert [json.loads(outcome.out)[key] for key in ("verdict", "needed")] == [verdict, needed]
    assert outcome.code == {"pass": 0, "fail": 1, "incomplete": 3}[verdict]


def test_an_lcf_fit_is_the_least_squares_line(tmp_path, gtpost_command):
    stress, cycles = drawn(0, 400)
    found = json.loads(
        gtpost_command(
            "lcf-fit", table(tmp_path / "a.csv", stress=stress, cycles=cycles), "--json"
        ).out
    )
    line = stats.linregress(stress, np.log10(cycles))
    scatter = line.stderr * np.sqrt(((stress - stress.mean()) ** 2).sum())
    assert [found[key] for key in ("a", "b", "scatter")] == pytest.approx(
        [line.intercept, -line.slope, scatter]
    )
    assert [found[key] for key in ("a", "b", "scatter")] == pytest.approx(
        [9, 0.007, 0.15], rel=0.05
    )


def test_run_outs_are_censored_and_the_curve_is_still_found(tmp_path):
    stress, cycles = drawn(1, 2000)
    runout, stopped = cycles > 5e4, np.minimum(cycles, 5e4)
    fit = gtpost.lcf_fit(table(tmp_path / "a.csv", stress=stress, cycles=stopped, runout=runout))
    assert (fit.curves[0].a, fit.curves[0].b, fit.curves[0].scatter) == pytest.approx(
        (9, 0.007, 0.15), rel=0.02
    )
    assert models.warned(fit, "Run-outs", str(runout.sum()))
    assert -stats.linregress(stress, np.log10(stopped)).slope < 0.0066


def test_the_three_design_curves_and_their_tolerance_factors(tmp_path):
    stress, cycles = drawn(2, 12)
    path = table(tmp_path / "a.csv", stress=stress, cycles=cycles)
    (curve,) = gtpost.lcf_fit(path, ultimate_scatter=20, yield_scatter=30).curves
    expected = [curve.a - 3 * shift for shift in (curve.scatter, 20 * curve.b, 30 * curve.b)]
    assert [each.a for each in curve.design.values()] == pytest.approx(expected)
    # Natrella's table A-7 of one-sided factors: 3.981 for 10 tests, 99 % and 95 %.
    options = {"probability": 0.99, "confidence": 0.95, "ultimate_scatter": 20}
    assert gtpost.lcf_fit(path, tensile_tests=10, **options).curves[0].design[
        "ultimate"
    ].factor == pytest.approx(3.981, abs=1e-3)
    with pytest.raises(gtpost.InputError, match="--tensile-tests"):
        gtpost.lcf_fit(path, **options)


def test_the_written_block_is_what_a_run_uses(tmp_path, gtpost_command):
    stress = np.array([500, 600, 700] * 2)
    temperature, cycles = [20] * 3 + [300] * 3, 10 ** (np.repeat([8.0, 7.0], 3) - 0.005 * stress)
    path = table(tmp_path / "a.csv", temperature=temperature, stress=stress, cycles=cycles)
    outcome = gtpost_command("lcf-fit", path, "--stress-ratio", 0, "-o", tmp_path / "out")
    assert (
        "outside 10³ to 10⁵ cycles" in outcome.err
        and (tmp_path / "out/plots/lcf_curves.png").exists()
    )
    block = tomllib.loads((tmp_path / "out/stress_life.toml").read_text(encoding="utf-8"))
    fields = gtpost.run(models.bar({"base": 600.0}, 160.0, part={"material": block})).fields
    assert fields["lcf_cycles"][0] == pytest.approx(10 ** (7.5 - 3) / 5)


@pytest.mark.parametrize("command", [("lcf-fit",), ("blade-test", "fit")])
@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("stress,cycles\n500,1e4\n600,1e3\n", "at least 3"),
        ("stress,cycles\n500,1e4\n500,2e4\n500,3e4\n", "one stress level"),
        ("stress,cycles\n500,1e4\n600,-5\n700,1e3\n", "line 3: the life is -5"),
        ("stress,cycles\n500,1e3\n600,1e4\n700,1e5\n", "does not fall"),
        ("stress,cycles\n500,>1e5\n600,1e4\n700,1e3\n", "2 specimens failed"),
        ("stress,cycles,broke\n500,1e5,no\n600,1e4,yes\n700,1e3,yes\n", '"broke" is unknown'),
        ("stress;cycles\n500;14,470\n600;2,100\n700;1,000\n", "decimals or thousands"),
        ("stress,cycles\n500,1e4\n600,nan\n700,1e3\n", "line 3"),
        ("500,1e4\n600,1e3\n", "no line names the columns"),
    ],
)
def test_results_that_give_no_curve_are_refused(command, text, complaint, tmp_path, gtpost_command):
    (tmp_path / "a.csv").write_text(text)
    outcome = gtpost_command(*command, tmp_path / "a.csv")
    assert outcome.code == 2 and complaint in outcome.err and "a.csv" in outcome.err


def test_a_table_saved_by_a_russian_spreadsheet(tmp_path):
    rows = [line.split(",") for line in BLADES.read_text(encoding="utf-8").splitlines()[2:]]
    lines = [
        f"{float(s) / 9.80665:.8f};{int(n):_}".replace(".", ",").replace("_", "\u00a0")
        for s, n in rows
    ]
    text = "\r\n".join(["Лопатки;", ";", "Напряжение, кгс/мм2;Число циклов", *lines])
    (tmp_path / "а.csv").write_bytes(text.encode("cp1251"))
    assert gtpost.blade_fit(tmp_path / "а.csv").control_stress == pytest.approx(492.2, abs=0.05)
