"""Runs a process, and says what it cost."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
WORKLOADS = ROOT / "benches/workloads"
SUM = str(WORKLOADS / "sum.imp")
L1 = str(ROOT / "tests/blackboards/l1.rules")
CONTEXTS = str(ROOT / "tests/blackboards/contexts.rules")
# How much of the end of a process's output is read.
TAIL_BYTES = 20_000
TURN_SECONDS = 0.25


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: int
    code: int
    output: str


class Job(NamedTuple):
    """Arguments for paso, and the text of each file that they name."""

    arguments: list[str]
    files: dict[str, str] = {}


class Bench(NamedTuple):
    paso: str
    folder: Path
    words: str

    def wants(self, row: str) -> bool:
        return self.words in row

    def command(self, job: Job) -> list[str]:
        """Writes the job's files to a folder of their own, and gives the command that runs it."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        for name, text in job.files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return [self.paso, *(str(folder / word) if word in job.files else word for word in job.arguments)]


def run(command: list[str]) -> Run:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(max(0, output.tell() - TAIL_BYTES))
        text = output.read().decode(errors="replace")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, process.returncode, text)


def in_turn(commands: list[list[str]], rounds: int) -> list[list[Run]]:
    """The runs of each command. They take turns, so that all meet the same load.

    A quick command is repeated to fill its turn, or it would always be timed on caches that the others have emptied.
    """
    runs: list[list[Run]] = [[] for _ in commands]
    for _ in range(rounds):
        for done, command in zip(runs, commands):
            spent = 0.0
            while spent < TURN_SECONDS:
                done.append(run(command))
                spent += done[-1].seconds
    return runs


def median_seconds(runs: list[Run]) -> float:
    return statistics.median(done.seconds for done in runs)


def median_cpu_seconds(runs: list[Run]) -> float:
    return statistics.median(done.cpu_seconds for done in runs)


def require(holds: bool, row: str, complaint: str) -> None:
    if not holds:
        sys.exit(f"{row}: {complaint}")


def require_code(done: Run, row: str, codes: tuple[int, ...] = (0,)) -> None:
    require(done.code in codes, row, f"exit code {done.code}\n{done.output[-600:]}")


def report(line: str, is_met: bool) -> None:
    print(line if is_met else f"{line}   MISSED", flush=True)
