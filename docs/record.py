#!/usr/bin/env python3
"""Records the stepper as an animated SVG. It needs tmux.

Usage: docs/record.py PASO > docs/recording.svg
"""
import html
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

# Two steps of a run, and then its typing tree built a rule at a time. Each key comes with the seconds that its screen stays.
ARGUMENTS = ["-e", "(λx:Nat. isZero(x)) (pred(1))"]
KEYS = [("Right", 2.5), ("Right", 2.5), ("m m", 1.5), *[("Right", 1.0)] * 10, ("End", 4.0)]
FIRST_SECONDS = 2.5

COLUMNS, ROWS = 80, 24
CELL_WIDTH, CELL_HEIGHT, FONT_SIZE, MARGIN = 9, 18, 15, 10


@dataclass(frozen=True)
class Theme:
    background: str
    foreground: str
    # The terminal's colours 0 to 7.
    palette: list[str]


DARK = Theme("#1c1c1c", "#d8d8d8", "#000000 #f07070 #7cc87c #d0c060 #7ca8f0 #d88cd8 #60c8c8 #d8d8d8".split())
LIGHT = Theme("#ffffff", "#202020", "#000000 #c01818 #187818 #806000 #1848c0 #981898 #087078 #c0c0c0".split())


@dataclass(frozen=True)
class Look:
    color: int | None = None
    bold: bool = False
    dim: bool = False
    italic: bool = False
    underline: bool = False
    reverse: bool = False

    def after(self, codes: list[int]) -> "Look":
        """The look after an escape sequence with these numbers."""
        if not codes:
            return self
        if codes[:2] == [38, 5]:
            return replace(self, color=codes[2] % 8).after(codes[3:])
        switches = {1: "bold", 2: "dim", 3: "italic", 4: "underline", 7: "reverse"}
        code, look = codes[0], self
        if code == 0:
            look = Look()
        elif code in switches:
            look = replace(self, **{switches[code]: True})
        elif 30 <= code <= 39:
            look = replace(self, color=code - 30 if code < 38 else None)
        return look.after(codes[1:])


def capture(paso: str, arguments: list[str], keys: list[str]) -> list[str]:
    """The screen, with its escape sequences, at the start and after each key."""
    with tempfile.TemporaryDirectory() as folder:
        tmux = ["tmux", "-u", "-S", str(Path(folder, "socket"))]
        command = shlex.join([paso, "--color", "always", *arguments])
        session = ["new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), command]
        subprocess.run([*tmux, *session], env={**os.environ, "LANG": "C.UTF-8"}, check=True)
        screens = []
        for pressed in ["", *keys]:
            if pressed:
                subprocess.run([*tmux, "send-keys", *pressed.split()], check=True)
            time.sleep(0.4)
            shown = subprocess.run([*tmux, "capture-pane", "-p", "-e"], capture_output=True, encoding="utf-8", check=True)
            screens.append(shown.stdout)
        subprocess.run([*tmux, "kill-server"], check=True)
    return screens


def run(text: str, row: int, column: int, look: Look, theme: Theme) -> str:
    """Some characters that look alike, each in its own cell."""
    x, y, width = MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT, len(text) * CELL_WIDTH
    color, shapes = theme.foreground if look.color is None else theme.palette[look.color], ""
    if look.reverse:
        shapes += f'<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{color}"/>'
        color = theme.background
    if look.underline:
        shapes += f'<rect x="{x}" y="{y + CELL_HEIGHT - 2}" width="{width}" height="1" fill="{color}"/>'
    style = f'fill="{color}"' + ' font-weight="bold"' * look.bold + ' font-style="italic"' * look.italic + ' opacity=".6"' * look.dim
    # Each word is placed by itself, so that a font of another width does not shift the columns.
    for word in re.finditer(r"─+|[!-~]+|\S", text):
        left, length = x + word.start() * CELL_WIDTH, len(word[0]) * CELL_WIDTH
        if word[0].startswith("─"):
            shapes += f'<rect x="{left}" y="{y + CELL_HEIGHT // 2 - 1}" width="{length}" height="1" {style}/>'
        else:
            shapes += f'<text x="{left}" y="{y + FONT_SIZE - 2}" {style}>{html.escape(word[0])}</text>'
    return shapes


def drawn(screen: str, theme: Theme) -> str:
    shapes, look = [], Look()
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            if text:
                shapes.append(run(text, row, column, look, theme))
                column += len(text)
            else:
                look = look.after([int(code or 0) for code in codes.split(";")])
    return "".join(shapes)


def picture(screens: list[str], seconds: list[float], theme: Theme) -> str:
    """The screens one after the other, again and again. A viewer that does not animate shows the first."""
    width, height, total = COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN, sum(seconds)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}"'
        f' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="{FONT_SIZE}">',
        f'<rect width="{width}" height="{height}" rx="6" fill="{theme.background}"/>',
    ]
    for index, screen in enumerate(screens):
        start, end = sum(seconds[:index]) / total, sum(seconds[: index + 1]) / total
        times = f'values="hidden;visible;hidden" keyTimes="0;{start:.4f};{end:.4f}" dur="{total}s"'
        animation = f'<animate attributeName="visibility" {times} calcMode="discrete" repeatCount="indefinite"/>'
        lines.append(f'<g visibility="{"hidden" if index else "visible"}">{animation}{drawn(screen, theme)}</g>')
    return "\n".join([*lines, "</svg>"])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    recorded = capture(str(Path(sys.argv[1]).resolve()), ARGUMENTS, [key for key, _ in KEYS])
    print(picture(recorded, [FIRST_SECONDS, *(seconds for _, seconds in KEYS)], DARK))
