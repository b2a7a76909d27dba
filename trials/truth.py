"""What is kept of a solved rotor: all that its trials need, beside the result files."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from trials.histories.history import History, Timeline

# Raise this when a change to the rotors or their solutions makes kept ones stale.
REVISION = 2
FILE = "truth.json"


@dataclass(frozen=True)
class DiskTruth:
    name: str
    blade_load: float
    rim_radius: float
    rim_z: list[float]
    z: list[float]
    hub_z: list[float]
    diametral_stress: float
    cylindrical_stress: float


@dataclass(frozen=True)
class Truth:
    kind: str
    seed: int
    part_kind: str
    sectors: int
    rpm: float
    trip_rpm: float
    disks: list[DiskTruth]
    welds: list[list[float]]
    shaft: str | None
    attached: str | None
    attached_kind: str
    attached_load: float
    has_fit: bool
    pressure: float
    # The plastic limit load over the burst load by hand; 1 stands for 1 or more.
    plastic_share: float
    # The yield strengths at which the local checks are just met: see local_strength.
    strict_yield_need: float
    lenient_yield_need: float
    seconds: dict[str, float]
    notch_span: list[float] | None = None
    is_coarse: bool = False
    history: History | None = None

    @property
    def burst_stress(self) -> float:
        """The ultimate strength at which the rotor bursts at its nominal speed."""
        by_hand = max(max(disk.diametral_stress, disk.cylindrical_stress) for disk in self.disks)
        return by_hand / self.plastic_share

    @property
    def required_burst_margin(self) -> float | None:
        if self.part_kind == "forged_rotor":
            return None
        diameter = 2 * max(disk.rim_radius for disk in self.disks)
        return 1.45 if diameter <= 1000 else 1.55 if diameter <= 1500 else 1.6


def save(folder: Path, truth: Truth) -> None:
    (folder / FILE).write_text(json.dumps({"revision": REVISION} | asdict(truth), indent=1))


def load(folder: Path) -> Truth | None:
    try:
        kept = json.loads((folder / FILE).read_text())
    except (FileNotFoundError, json.JSONDecodeError):
        return None
    if kept.pop("revision") != REVISION:
        return None
    if history := kept.get("history"):
        kept["history"] = History(**history | {"timeline": Timeline(**history["timeline"])})
    return Truth(**kept | {"disks": [DiskTruth(**disk) for disk in kept["disks"]]})
