"""paso beside the same rules in PLT Redex and in SWI-Prolog. Both sides must give the same answer in as many steps."""

import re
import shutil
import subprocess
import sys
from typing import NamedTuple

from .measure import CONTEXTS, L1, ROOT, SUM, WORKLOADS, Bench, Run
from .measure import in_turn, median_cpu_seconds, median_seconds, report, require, require_code, run

MODELS = ROOT / "benches/peers"
EVAL = ["eval", "--stats"]
# No command keeps the judgment at every node without printing. This one prints least: a line for each step.
TRACE = ["trace", "--stats", "--layout", "steps", "--max-steps", "100000"]
QUEENS = "".join(f"{column} :: " for column in range(1, 19)) + "nil after nil places ?"
# The choices that are undone count towards the usual limit on memory.
PLACE = ["--rules", str(WORKLOADS / "queens.rules"), "--max-rules", "50000000", "-e", QUEENS]


class Side(NamedTuple):
    name: str
    arguments: list[str]
    target: int | None


class Workload(NamedTuple):
    ours: list[Side]
    theirs: list[str]
    # Finds the answer in what paso prints.
    answer: str
    rounds: int
    # One derivation, whose rules are counted in place of steps. The peer counts them in a run that is not timed.
    is_one_tree: bool = False


SUMMED = r"s ↦ (\d+)\}"
BESIDE_REDEX = [
    Workload(
        ours=[
            Side("sum.imp, small-step", [*EVAL, SUM, "--state", "n=10000"], 350),
            Side("sum.imp, judgments kept and printed", [*TRACE, SUM, "--state", "n=10000"], None),
        ],
        theirs=["imp.rkt", "10000"],
        answer=SUMMED,
        rounds=5,
    ),
    Workload(
        ours=[Side("sum.l1", [*EVAL, "--rules", L1, str(WORKLOADS / "sum.l1"), "--state", "n=2000,s=0"], None)],
        theirs=["l1.rkt", "2000"],
        answer=SUMMED,
        rounds=3,
    ),
    Workload(
        ours=[Side("count.contexts", [*EVAL, "--rules", CONTEXTS, str(WORKLOADS / "count.contexts")], None)],
        theirs=["contexts.rkt"],
        answer=r"(?m)^(\d+)$",
        rounds=3,
    ),
]
BESIDE_PROLOG = [
    Workload(
        ours=[Side("sum.imp, small-step", [*EVAL, SUM, "--state", "n=190000"], 4)],
        theirs=["imp-small", "190000"],
        answer=SUMMED,
        rounds=21,
    ),
    Workload(
        ours=[Side("sum.imp, big-step", [*EVAL, SUM, "--state", "n=100000", "--mode", "big"], 3)],
        theirs=["imp-big", "100000"],
        answer=SUMMED,
        rounds=21,
        is_one_tree=True,
    ),
    Workload(
        ours=[Side("fact6.lam", [*EVAL, str(WORKLOADS / "fact6.lam")], 20)],
        theirs=["fact", "6"],
        answer=r"# (\d+)\n",
        rounds=3,
    ),
    Workload(
        ours=[Side("18 queens", [*EVAL, *PLACE], None)],
        theirs=["queens", "18"],
        answer=r"((?:\d+ :: )+nil)",
        rounds=5,
        is_one_tree=True,
    ),
]


class Outcome(NamedTuple):
    answer: str
    steps: int


def our_outcome(done: Run, workload: Workload) -> Outcome:
    answers = re.findall(workload.answer, done.output)
    counted = r"(?m)^ *([\d,]+)  \S+$" if workload.is_one_tree else r"(?m)^(?:# )?([\d,]+) steps$"
    counts = [int(count.replace(",", "")) for count in re.findall(counted, done.output)]
    return Outcome(answers[-1] if answers else done.output, sum(counts))


def their_outcome(done: Run) -> Outcome:
    answer, count = done.output.splitlines()
    return Outcome(answer, int(count))


def compare(bench: Bench, peer: list[str], workload: Workload) -> None:
    sides = [side for side in workload.ours if bench.wants(side.name)]
    if not sides:
        return
    command = [*peer, *workload.theirs]
    theirs, *ours = in_turn([command, *([bench.paso, *side.arguments] for side in sides)], workload.rounds)
    counted = run([*command, "count"]) if workload.is_one_tree else theirs[0]
    for done in [counted, *theirs]:
        require_code(done, " ".join(command))
    expected = their_outcome(counted)
    for side, runs in zip(sides, ours):
        for done in runs:
            require_code(done, side.name)
            found = our_outcome(done, workload)
            require(found == expected, side.name, f"paso gives {found}, and the peer {expected}")
        own, other = median_seconds(runs), median_seconds(theirs)
        by_cpu = median_cpu_seconds(theirs) / median_cpu_seconds(runs)
        unit = "rules" if workload.is_one_tree else "steps"
        target = "no target" if side.target is None else f"target {side.target}×"
        report(
            f"{side.name:36}{expected.steps:10,} {unit}   paso {own:6.3f} s   peer {other:6.3f} s"
            f"{other / own:8.1f}× ({by_cpu:.1f}× by CPU time)   {target}",
            side.target is None or other / own >= side.target,
        )


def redex(bench: Bench) -> None:
    if not shutil.which("racket"):
        sys.exit("Redex is missing. On Debian: apt-get install racket")
    models = shutil.copytree(MODELS, bench.folder / "peers")
    for workload in BESIDE_REDEX:
        if any(bench.wants(side.name) for side in workload.ours):
            # Each model is a module of its own, compiled beforehand, so that Redex loads only what it runs.
            name, *arguments = workload.theirs
            subprocess.run(["raco", "make", str(models / name)], check=True)
            compare(bench, ["racket", str(models / name)], workload._replace(theirs=arguments))


def prolog(bench: Bench) -> None:
    if not shutil.which("swipl"):
        sys.exit("SWI-Prolog is missing. On Debian: apt-get install swi-prolog-nox")
    for workload in BESIDE_PROLOG:
        compare(bench, ["swipl", "-O", str(MODELS / "rules.pl"), "--"], workload)
