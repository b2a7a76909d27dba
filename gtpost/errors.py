"""The errors that gtpost raises, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


class GtpostError(Exception):
    """The base of every error that gtpost raises on purpose."""


class InputError(GtpostError):
    """A case, material or result file cannot be used. The text says where, why and what to do."""


class OutOfRangeError(InputError):
    """A temperature lies beyond the material's data. A sweep records it, and goes on."""


class OutputError(GtpostError):
    """The results could not be written. Earlier results are as they were."""


class ClusterError(GtpostError):
    """A Dask cluster cannot be reached or used. The points that it finished are kept."""


def listed(names: Iterable[object]) -> str:
    """Names for a message, cut short where there are many."""
    words = [str(name) for name in names]
    if len(words) > _MOST_LISTED:
        return f"{', '.join(words[:_MOST_LISTED])} and {len(words) - _MOST_LISTED} more"
    return ", ".join(words) or "none"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    if close:
        return f'Did you mean "{by_folded[close[0]]}"?'
    return f"Known: {listed(by_folded.values())}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
