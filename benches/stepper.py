#!/usr/bin/env python3
"""Times the stepper in an 80x24 pseudo-terminal on Linux: its first frame, its keys, and its memory.

Usage: stepper.py PASO, or stepper.py --opens-an-example PASO to check only that it runs.
"""
import fcntl
import os
import pty
import re
import select
import statistics
import struct
import sys
import termios
import time
from pathlib import Path
from typing import NamedTuple

SUM = str(Path(__file__).parent / "workloads/sum.imp")
LEFT, RIGHT, UP, DOWN, HOME, END = "\x1b[D", "\x1b[C", "\x1b[A", "\x1b[B", "\x1b[H", "\x1b[F"
# Each frame ends by hiding the cursor.
FRAME = rb"\x1b\[\?25l"
KEY_MILLISECONDS = 16


class Sizes(NamedTuple):
    # Of the loop of sum.imp in the big-step tree. The run of small steps has twice as many.
    turns: int
    # Of each key.
    presses: int
    # The terms along one side of the graph.
    side: int


USUAL = Sizes(turns=100_000, presses=300, side=10)


class Stepper:
    def __init__(self, paso: str, *arguments: str) -> None:
        start = time.perf_counter()
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
            os.execv(paso, [paso, *arguments])
        self.until(FRAME)
        self.first_frame = (time.perf_counter() - start) * 1000

    def until(self, pattern: bytes) -> None:
        self.seen = b""
        while not re.search(pattern, self.seen, re.DOTALL):
            assert select.select([self.terminal], [], [], 60)[0], f"no {pattern!r} in {self.seen!r}"
            self.seen += os.read(self.terminal, 1 << 16)

    def text(self) -> bytes:
        """What the last key wrote, with a space for each run of spaces and control sequences."""
        return re.sub(rb"(\x1b\[[\d;?]*[A-Za-z]| )+", b" ", self.seen)

    def press(self, key: str, until: bytes = FRAME) -> float:
        """The milliseconds until the answer is on screen."""
        start = time.perf_counter()
        os.write(self.terminal, key.encode())
        self.until(until)
        return (time.perf_counter() - start) * 1000

    def settle(self, keys: str) -> None:
        """Types, and waits until no counter is drawn any more."""
        self.press(keys)
        while select.select([self.terminal], [], [], 1)[0]:
            os.read(self.terminal, 1 << 16)

    def repeat(self, name: str, keys: dict[str, str], presses: int) -> None:
        for word, key in keys.items():
            report(name, word, [self.press(key) for _ in range(presses)])

    def close(self) -> int:
        """Quits, and gives the most megabytes that were held."""
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())[0]
        self.press("q", rb"\x1b\[\?1049l")
        assert os.waitpid(self.pid, 0)[1] == 0
        return int(peak) // 1024


def report(name: str, word: str, times: list[float]) -> None:
    slowest = max(times)
    verdict = "" if slowest <= KEY_MILLISECONDS else "   MISSED"
    print(f"{name}, {word:8} median {statistics.median(times):5.2f} ms   slowest {slowest:5.2f} ms{verdict}")


def first_frames(paso: str, sizes: Sizes) -> None:
    long_run = [SUM, "--state", f"n={2 * sizes.turns}"]
    for name, arguments in [("arith", ["-e", "pred (succ (pred 0))"]), ("sum.imp", long_run)]:
        steppers = [Stepper(paso, *arguments) for _ in range(9)]
        median = statistics.median(stepper.first_frame for stepper in steppers)
        print(f"first frame, {name}: median {median:.1f} ms")
        for stepper in steppers:
            stepper.close()


def small_steps(paso: str, sizes: Sizes) -> None:
    """A turn of the loop is five steps."""
    step = 9 * sizes.turns
    stepper = Stepper(paso, SUM, "--state", f"n={2 * sizes.turns}")
    stepper.settle(f"g{step}\r")
    stepper.repeat(f"step {step:,}", {"forward": RIGHT, "back": LEFT}, sizes.presses)
    stepper.settle(END)
    print(f"{10 * sizes.turns:,} steps: {stepper.close()} MB")


def big_step(paso: str, sizes: Sizes) -> None:
    """A turn of the loop is 13 rules."""
    half = 13 * sizes.turns // 2
    stepper = Stepper(paso, SUM, "--state", f"n={sizes.turns}", "--mode", "big")
    stepper.settle(f"g{half}\r")
    stepper.repeat("big-step tree, half built", {"forward": RIGHT, "back": LEFT}, sizes.presses)
    stepper.settle(f"{END}g{half}\r")
    stepper.repeat("big-step tree, whole", {"up": UP, "down": DOWN, "back": LEFT}, sizes.presses)
    print(f"big-step tree: {stepper.close()} MB")


def graph(paso: str, sizes: Sizes) -> None:
    """Two chains of redexes step independently, so the graph is a grid. Each term also holds about 1,000 idle nodes."""
    chain = "((λx. x) " * (sizes.side - 1) + "a" + ")" * (sizes.side - 1)
    idle = "v"
    for _ in range(8):
        idle = f"(f {idle} {idle})"
    stepper = Stepper(paso, "--strategy", "full", "-e", f"g {chain} {chain} {idle}")
    # The way down selects an edge and a node for each step.
    depth = 4 * (sizes.side - 1)
    times: dict[str, list[float]] = {"open": [], "down": [], "up": [], "across": [], "go there": []}
    for _ in range(max(1, sizes.presses // depth)):
        times["open"].append(stepper.press("G", rb"Graph.*" + FRAME))
        assert f"{sizes.side**2} terms".encode() in stepper.text(), f"the graph is not whole: {stepper.text()!r}"
        times["down"] += [stepper.press(DOWN) for _ in range(depth)]
        times["up"] += [stepper.press(UP) for _ in range(depth // 2)]
        times["across"] += [stepper.press(key) for key in [RIGHT] * sizes.side + [LEFT] * sizes.side]
        times["go there"].append(stepper.press("\r"))
        stepper.press(HOME)
    for word, taken in times.items():
        report(f"graph of {sizes.side**2} large terms", word, taken)
    stepper.close()


def measure(paso: str, sizes: Sizes) -> None:
    for section in (first_frames, small_steps, big_step, graph):
        section(paso, sizes)


if __name__ == "__main__":
    if len(sys.argv) == 3 and sys.argv[1] == "--opens-an-example":
        picker = Stepper(sys.argv[2])
        picker.press("\r", b"E-IfTrue")
        picker.close()
    elif len(sys.argv) == 2:
        measure(sys.argv[1], USUAL)
    else:
        sys.exit(__doc__)
