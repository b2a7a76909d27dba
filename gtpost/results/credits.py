"""A choice in the case that a PASS depends on."""

from dataclasses import dataclass

from gtpost.core.verdicts import Check


@dataclass(frozen=True)
class Credit:
    """It improves on the default or cautious treatment, and without it the part does not pass."""

    # The keys of the case that make the choice. There are several if each alone is enough.
    keys: tuple[str, ...]
    # What was checked in its place.
    instead: str
    # The failing check with the least reserve. None if the part then cannot be assessed.
    check: Check | None
    # Why it cannot.
    reason: str = ""
