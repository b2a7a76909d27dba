"""What a group of checks has to report."""

from dataclasses import dataclass, field

from gtpost.verdicts import Check, Exemption


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    exemptions: list[Exemption] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
