"""What a group of checks has to report."""

from dataclasses import dataclass, field

from gtpost.core.verdicts import Check, Exemption
from gtpost.model.rotor.parts import Disk


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    exemptions: list[Exemption] = field(default_factory=list)
    # Where the model's temperatures leave a material's tables, in words.
    beyond_tables: list[str] = field(default_factory=list)
    # The disks whose weakest cut is a thin outer edge, and its thickness.
    narrow_rims: dict[Disk, float] = field(default_factory=dict)
