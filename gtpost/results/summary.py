"""summary.json: the verdict and its reasons, for scripts."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gtpost.core.verdicts import Check, doubt_as_json
from gtpost.results.assessment import Assessment
from gtpost.results.clauses import CLAUSES, standings
from gtpost.text.strict_json import strict_json

FORMAT_VERSION = 1
UNITS = {"length": "mm", "stress": "MPa", "temperature": "degC", "time": "h"}


def summary_of(assessment: Assessment) -> dict[str, Any]:
    life = asdict(assessment.life)
    summary = {
        "format_version": FORMAT_VERSION,
        "gtpost_version": assessment.version,
        "title": assessment.title,
        "verdict": assessment.verdict,
        "doubts": [doubt_as_json(doubt) for doubt in assessment.doubts],
        "credits": [
            {
                "keys": credit.keys,
                "instead": credit.instead,
                "check": credit.check and check_as_json(credit.check),
                "reason": credit.reason or None,
            }
            for credit in assessment.credits
        ],
        "clauses": [
            {"id": key, "clause": CLAUSES[key], "status": standing}
            for key, standing in standings(assessment.checks, assessment.exemptions).items()
        ],
        "units": UNITS,
        "life": life | {"unlimited": [key for key, value in life.items() if value == math.inf]},
        "warnings": assessment.warnings,
        "balance": assessment.balance,
        "checks": [check_as_json(check) for check in assessment.checks],
        "hot_spots": [check_as_json(check) for check in assessment.hot_spots],
        "not_applicable": [asdict(exemption) for exemption in assessment.exemptions],
        "burst": [
            {
                "disk": burst.disk,
                "diametral": burst.diametral,
                "cylindrical": float(burst.cylindrical.min()),
                "cut_radius": float(burst.radii[burst.weakest]),
                "outer_diameter": burst.outer_diameter,
            }
            for burst in assessment.bursts
        ],
        "limit_speeds": [asdict(limit) for limit in assessment.limit_speeds],
        "parts": [
            {"name": part.name, "kind": part.kind, "disks": part.disks}
            for part in assessment.model.parts
        ],
        "loads": [asdict(load) for load in assessment.model.loads],
        "joints": [asdict(joint) for joint in assessment.joints],
        "unused_steps": [{"file": file, "step": step} for file, step in assessment.unused_steps],
        "peaks": [asdict(peak) for peak in assessment.peaks],
        "inputs": assessment.model.inputs,
    }
    strict: dict[str, Any] = strict_json(summary)
    return strict


def write_summary(assessment: Assessment, path: Path) -> None:
    text = json.dumps(summary_of(assessment), indent=2, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", errors="replace")


def check_as_json(check: Check) -> dict[str, Any]:
    entry = asdict(check)
    del entry["index"]
    place = {key: entry.pop(key) for key in ("r", "z", "xyz")}
    return entry | {"place": place, "unlimited": check.value == math.inf}
