"""One mark for all the guesses on one topic, so that a case has few marks however large it is."""

import re
from collections import defaultdict

from gtpost.case.case import GUESS_MARK

_MARK = f"   # {GUESS_MARK}: "
# Each topic, and the pattern of its lines, which are spelt "table.key = value". The first topic
# that fits counts. A line that none fits keeps a mark of its own.
_TOPICS = {
    "units": r"model\.units\.|model\.stress_system ",
    "geometry": r"model\.",
    "speed": r"part\.nominal_speed |(modes|cycles)\.[^=]*\.speed ",
    "set": r"(rest|mechanical|modes)\.|cycles\.[^=]*\.transient\.",
    "part": r"(disks|regions)\.|part\.blade_load ",
    "concentrator": r'zones\.[^=]*\.kind = "concentrator"',
}


def with_shared_marks(lines: list[str]) -> list[str]:
    """Return a case's lines with a mark on only the first guess of each topic.

    Each guess keeps its reason and gets a number, so that the mark says how many it stands for.
    """
    rows: dict[str, list[int]] = defaultdict(list)
    table = ""
    for row, line in enumerate(lines):
        if heading := re.match(r"\[([^]]+)]", line):
            table = heading[1]
        elif _MARK in line and not line.startswith("#"):
            topics = (name for name, keys in _TOPICS.items() if re.match(keys, f"{table}.{line}"))
            if topic := next(topics, None):
                rows[topic].append(row)
    shared = list(lines)
    for topic, own in rows.items():
        if len(own) == 1:
            continue
        for number, row in enumerate(own, 1):
            start = _MARK if number == 1 else "   # "
            label = f"{start}{topic} guess {number} of {len(own)}: "
            shared[row] = lines[row].replace(_MARK, label, 1)
    return shared
