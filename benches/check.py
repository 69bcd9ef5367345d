#!/usr/bin/env python3
"""Checks that the benchmarks still run, on small sizes and without Redex or Prolog. No time decides anything.

Usage: check.py PASO
"""

import contextlib
import io
import re
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import processes
import stepper
from sections import limits, measure, peers, scale
from sections.measure import Bench, Job, require, require_code, run

# Every row of `limits` that has a rule file of its own, and some of each other kind.
HOSTILE_ROWS = ["search", "rule file's grammar", "eval growing", "eval deep.arith", "grammar, left-recursive"]
FOUR_QUEENS = "1 :: 2 :: 3 :: 4 :: nil after nil places ?"
# By the start of a row's name. The sums go to 3. Four queens take the columns 2, 4, 1 and 3, and the last stands first.
ANSWERS = {"sum.": "6", "fact6.lam": "720", "count.contexts": "1000", "18 queens": "3 :: 1 :: 4 :: 2 :: nil"}


class Impatient(Bench):
    """Its commands meet a limit early."""

    def command(self, job: Job) -> list[str]:
        return [*super().command(job), "--max-work", "2000"]


def check_scale(paso: str) -> None:
    pairs = [pair._replace(size=3) for pair in scale.PAIRS]
    with patch.multiple(scale, PAIRS=pairs, ROUNDS=1), patch.object(measure, "TURN_SECONDS", 1e-9):
        processes.main([paso, "scale"])


def check_limits(paso: str) -> None:
    for words in HOSTILE_ROWS:
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as rows:
            limits.section(Impatient(paso, Path(folder), words))
        require(rows.getvalue() != "", words, "`limits` has no such row")


def shrunk(argument: str) -> str:
    return FOUR_QUEENS if argument == peers.QUEENS else re.sub(r"^n=\d+", "n=3", argument)


def check_our_sides(paso: str) -> None:
    """The answer and the count can still be found in what paso prints."""
    for workload in [*peers.BESIDE_REDEX, *peers.BESIDE_PROLOG]:
        for side in workload.ours:
            done = run([paso, *map(shrunk, side.arguments)])
            require_code(done, side.name)
            found = peers.our_outcome(done, workload)
            expected = [answer for start, answer in ANSWERS.items() if side.name.startswith(start)]
            require([found.answer] == expected, side.name, f"paso gives {found.answer!r}, not {expected}")
            require(found.steps > 0, side.name, f"no count is found in\n{done.output}")


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit(__doc__)
    paso = str(Path(arguments[0]).resolve())
    # The figures of such sizes mean nothing.
    with contextlib.redirect_stdout(io.StringIO()):
        check_our_sides(paso)
        check_scale(paso)
        check_limits(paso)
        stepper.measure(paso, stepper.Sizes(turns=10, presses=2, side=3))
    print("the benchmarks run")


if __name__ == "__main__":
    main(sys.argv[1:])
