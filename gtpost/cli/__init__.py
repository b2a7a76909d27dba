"""The `gtpost` command."""

import io
import sys
from collections.abc import Sequence

from gtpost.errors import GtpostError

BAD_INPUT, INTERNAL_FAULT, INTERRUPTED = 2, 70, 130


def main(arguments: Sequence[str] | None = None) -> int:
    from gtpost.cli.parser import parse

    for stream in (sys.stdout, sys.stderr):
        # A Windows code page has no "≥"; that must not lose the verdict.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return parse(arguments)()
    except GtpostError as error:
        from gtpost.cli.console import printable

        print(f"gtpost: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("gtpost: interrupted. Earlier results are unchanged.", file=sys.stderr)
        return INTERRUPTED
    except Exception:
        import traceback

        # Python's own exit code for this is 1, which here means that the part fails.
        traceback.print_exc()
        print("gtpost: this is a fault in gtpost, not a verdict on the part.", file=sys.stderr)
        return INTERNAL_FAULT
