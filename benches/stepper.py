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

SUM = str(Path(__file__).parent / "workloads/sum.imp")
LEFT, RIGHT, UP, DOWN, END = "\x1b[D", "\x1b[C", "\x1b[A", "\x1b[B", "\x1b[F"
# Each frame ends by hiding the cursor.
FRAME = b"\x1b[?25l"


class Stepper:
    def __init__(self, paso: str, *arguments: str) -> None:
        start = time.perf_counter()
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
            os.execv(paso, [paso, *arguments])
        self.until(FRAME)
        self.first_frame = (time.perf_counter() - start) * 1000

    def until(self, text: bytes) -> None:
        seen = b""
        while text not in seen:
            assert select.select([self.terminal], [], [], 60)[0], f"no {text!r} in {seen!r}"
            seen += os.read(self.terminal, 1 << 16)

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

    def report(self, name: str, keys: dict[str, str]) -> None:
        for word, key in keys.items():
            times = [self.press(key) for _ in range(300)]
            print(f"{name}, {word:8} median {statistics.median(times):5.2f} ms   slowest {max(times):5.2f} ms")

    def close(self) -> int:
        """Quits, and gives the most megabytes that were held."""
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())[0]
        self.press("q", b"\x1b[?1049l")
        assert os.waitpid(self.pid, 0)[1] == 0
        return int(peak) // 1024


def measure(paso: str) -> None:
    for name, arguments in [("arith", ["-e", "pred (succ (pred 0))"]), ("sum.imp", [SUM, "--state", "n=200000"])]:
        steppers = [Stepper(paso, *arguments) for _ in range(9)]
        print(f"first frame, {name}: median {statistics.median(own.first_frame for own in steppers):.1f} ms")
        for stepper in steppers:
            stepper.close()
    small = Stepper(paso, SUM, "--state", "n=200000")
    small.settle("g900000\r")
    small.report("step 900,000", {"forward": RIGHT, "back": LEFT})
    small.settle(END)
    print(f"a million steps: {small.close()} MB")
    big = Stepper(paso, SUM, "--state", "n=100000", "--mode", "big")
    big.settle("g650000\r")
    big.report("big-step tree, half built", {"forward": RIGHT, "back": LEFT})
    big.settle(END + "g650000\r")
    big.report("big-step tree, whole", {"up": UP, "down": DOWN, "back": LEFT})
    print(f"big-step tree: {big.close()} MB")


if __name__ == "__main__":
    if len(sys.argv) == 3 and sys.argv[1] == "--opens-an-example":
        picker = Stepper(sys.argv[2])
        picker.press("\r", b"E-IfTrue")
        picker.close()
    elif len(sys.argv) == 2:
        measure(sys.argv[1])
    else:
        sys.exit(__doc__)
