#!/usr/bin/env python3
"""Times whole processes: paso beside PLT Redex and SWI-Prolog, how it scales, and how it ends at its limits.

Usage: processes.py PASO [peers] [scale] [limits]
"""
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
SUM, FACT = str(HERE / "workloads/sum.imp"), str(HERE / "workloads/fact6.lam")


class Run(NamedTuple):
    seconds: float
    megabytes: int
    code: int
    output: str


def run(command: list[str]) -> Run:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(max(0, output.tell() - 4000))
        text = output.read().decode(errors="replace")
    return Run(seconds, usage.ru_maxrss // 1024, os.waitstatus_to_exitcode(status), text)


def medians(commands: list[list[str]], rounds: int, answer: str) -> list[float]:
    """Runs the commands in turn, so that both meet the same load. Each must print the answer."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    for done in (done for turn in runs for done in turn):
        assert done.code == 0 and answer in done.output.replace(",", ""), done
    return [statistics.median(done.seconds for done in side) for side in zip(*runs)]


def peers(paso: str, folder: Path) -> None:
    if not (shutil.which("swipl") and shutil.which("racket")):
        sys.exit("The peers are missing. On Debian: apt-get install racket swi-prolog-nox")
    model = shutil.copy(HERE / "peers/rules.rkt", folder)
    subprocess.run(["raco", "make", model], check=True)
    redex, prolog = ["racket", model], ["swipl", "-O", str(HERE / "peers/rules.pl"), "--"]
    for name, ours, theirs, rounds, answer, target in [
        ("small-step n=10000, Redex", [SUM, "--state", "n=10000"], [*redex, "imp-small", "10000"], 3, "50001 steps", 200),
        ("small-step n=190000, Prolog", [SUM, "--state", "n=190000"], [*prolog, "imp-small", "190000"], 9, "950001 steps", 2),
        ("big-step n=100000, Prolog", [SUM, "--state", "n=100000", "--mode", "big"], [*prolog, "imp-big", "100000"], 9, "5000050000", 2),
        ("fact6.lam, Prolog", [FACT], [*prolog, "fact", "6"], 3, "213007 steps", 5),
    ]:
        own, other = medians([[paso, "eval", "--stats", *ours], theirs], rounds, answer)
        print(f"{name:30} paso {own:6.3f} s   peer {other:6.3f} s   {other / own:6.1f}x   target {target}x")


def scale(paso: str, folder: Path) -> None:
    for count in (10_000, 100_000):
        (folder / f"{count}.arith").write_text("if iszero (pred 1) then succ 0 else 0\n" * count)
    for count in (2_000, 20_000):
        chain = "".join(f"d{n + 1} = \\x. d{n} x\n" for n in range(count))
        (folder / f"{count}.lam").write_text(f"d0 = \\x. x\n{chain}d1 y")
    for name, less, more in [
        ("small steps", [SUM, "--state", "n=30000"], [SUM, "--state", "n=300000"]),
        ("big-step rules", [SUM, "--mode", "big", "--state", "n=30000"], [SUM, "--mode", "big", "--state", "n=300000"]),
        ("terms in a file", [str(folder / "10000.arith")], [str(folder / "100000.arith")]),
        ("definitions", [str(folder / "2000.lam")], [str(folder / "20000.lam")]),
    ]:
        one, ten = medians([[paso, "eval", *less], [paso, "eval", *more]], 5, "")
        print(f"ten times the {name:16} {ten / one:4.1f}x the time")


def limits(paso: str, folder: Path) -> None:
    doubling = "".join(f"d{n + 1} = d{n} d{n}\n" for n in range(80))
    for name, text, flags in [
        ("nesting.arith", "(" * 10**6 + "0" + ")" * 10**6, []),
        ("long-sum.imp", "x := 1" + " + 1" * 300_000, []),
        ("squaring.imp", "x := 2; while true do x := x * x", []),
        ("counting.imp", "while true do x := x + 1", []),
        ("counting-big.imp", "while true do x := x + 1", ["--mode", "big"]),
        ("growing.lam", r"(\x. x x x) (\x. x x x)", []),
        ("growing-multi.lam", r"(\x. x x x) (\x. x x x)", ["--mode", "multi"]),
        ("widening.lam", r"(\x. \y. x x (y y)) (\x. \y. x x (y y)) z", []),
        ("doubling.lam", f"d0 = \\x. x\n{doubling}d80", []),
        ("numeral.lam", "99999999999", []),
        ("binary.imp", "".join(map(chr, range(256))) * 100, []),
    ]:
        (folder / name).write_text(text)
        for command in ("eval", "trace"):
            done = run([paso, command, str(folder / name), *flags])
            assert done.code in (2, 3), done
            print(f"{command:6}{name:20} {done.seconds:5.2f} s {done.megabytes:5} MB")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    parts = {"peers": peers, "scale": scale, "limits": limits}
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[2:] or parts:
            parts[part](sys.argv[1], Path(scratch))
