#!/usr/bin/env python3
"""Times whole processes: paso beside PLT Redex and SWI-Prolog, how it scales, and how it ends on hostile input.

Usage: processes.py PASO [SECTION[:WORDS]]...

The sections are redex, prolog, scale and limits, and all run if none is named. With WORDS, as in `limits:grammar`, only
the rows whose names contain them run. A row that misses its target says MISSED. A wrong answer ends the script.
"""

import sys
import tempfile
from pathlib import Path

from sections import limits, peers, scale
from sections.measure import Bench

SECTIONS = {"redex": peers.redex, "prolog": peers.prolog, "scale": scale.section, "limits": limits.section}


def main(arguments: list[str]) -> None:
    requests = [request.partition(":") for request in arguments[1:] or SECTIONS]
    if not arguments or any(name not in SECTIONS for name, _, _ in requests):
        sys.exit(__doc__)
    paso = str(Path(arguments[0]).resolve())
    for name, _, words in requests:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            SECTIONS[name](Bench(paso, Path(folder), words))


if __name__ == "__main__":
    main(sys.argv[1:])
