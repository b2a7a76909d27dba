"""What the files said of themselves while they were read. Doubts hold the case against it."""

from dataclasses import dataclass, field
from typing import Literal

from gtpost.core.mesh import Floats
from gtpost.model.fits import Joints
from gtpost.model.loading import Mode, Series, Terms
from gtpost.model.rotor.parts import Description
from gtpost.model.rotor.pressure import Pressure
from gtpost.readers.result import SetFacts, SetLabel

Role = Literal["mechanical", "rest", "residual", "field", "mode", "transient"]


@dataclass(frozen=True, eq=False)
class UsedSet:
    """A stored set whose stress the case takes."""

    # Of the case.
    key: str
    role: Role
    # The file, and the step where it has several.
    name: str
    row: int
    # In rad/s: what the case says that it was solved at, and what the file records, if anything.
    speed: float
    spin: tuple[float, float, float] | None
    label: SetLabel
    facts: SetFacts
    is_complex: bool
    # True where a count names a set before its step's end.
    mid_step: bool
    # True where the file ends with this set, and the solver's step does not.
    cut_short: bool


@dataclass(frozen=True, eq=False)
class SpareSet:
    """A stored set that the case passes over, read so that it can be tried in a mode's place."""

    name: str
    mode: str
    # With nothing added. None where the set has only temperatures.
    stress: Terms | None
    temperature: Terms


@dataclass(eq=False)
class Provenance:
    sets: list[UsedSet] = field(default_factory=list)
    # The sets that are taken from others, each with the row of the difference.
    subtracted: list[UsedSet] = field(default_factory=list)
    # What is taken from the mechanical field, and whether uneven heat is in that.
    taken_off: Terms = ()
    taken_off_heat: bool = False
    joints: Joints = field(default_factory=Joints)
    # By key: the solutions at several speeds, with none made up between them; and each as a mode.
    series: dict[str, Series] = field(default_factory=dict)
    at_other_speeds: list[Mode] = field(default_factory=list)
    # The file and the count of each end of a step that nothing takes.
    unused: tuple[tuple[str, int], ...] = ()
    # The hottest set that no mode takes.
    hotter: SpareSet | None = None
    # With a hotter one and no warm mode, all the other sets that no mode takes.
    passed_over: list[SpareSet] = field(default_factory=list)
    # Each superposed state that is given one temperature, as its fields would have it.
    with_own_temperatures: list[Mode] = field(default_factory=list)
    # By cycle: the sets that `steps` cuts off its solver's steps, and that nothing else takes.
    cut_off: dict[str, list[Mode]] = field(default_factory=dict)
    # By mode: the end of the step that it stops short of.
    step_ends: dict[str, SpareSet] = field(default_factory=dict)
    # The keys that name an increment knowingly, since the case takes that end too.
    knowing: set[str] = field(default_factory=set)
    # By key: the least and greatest of each temperature that a file gave in the model's unit.
    temperature_spans: dict[str, tuple[float, float]] = field(default_factory=dict)
    # That of the mechanical field's own set, where it is uneven.
    mechanical_temperature: Terms = ()
    # The stress of each field of kind "load", by its name; and all the stress of `rest`.
    loads: dict[str, Terms] = field(default_factory=dict)
    at_rest: Terms = ()
    # The stress of each thermal field that is at room temperature throughout.
    unheated_rows: set[int] = field(default_factory=set)
    # Transients whose temperatures were joined by order, as the two files' times differ.
    joined_by_order: list[str] = field(default_factory=list)
    # By cycle: the hours and the speeds of its table of speed.
    speed_tables: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    # The surface, on which pressure can be read.
    pressure: Pressure | None = None
    # The parts that are no disks by the case, though they bear blades.
    bladed_rings: tuple[str, ...] = ()
    # Where a disk that the case names has several stages: the rotor with those divided.
    by_stages: Description | None = None
    # The name of the set that is the vibration's shape, if it says that it is static.
    static_shape: str | None = None
    guessed_lines: tuple[int, ...] = ()
