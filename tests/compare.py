#!/usr/bin/env python3
"""Runs two builds of paso on the same inputs, and prints each answer in which they differ.

Usage: compare.py OLD NEW [TERMS]

The inputs are the examples, the acceptance cases, problem sheets, and TERMS random terms (300) for each language,
strategy and mode. The exit code is 1 if any answer differs.
"""
import difflib
import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).parent.parent
Grammar = dict[str, list[str]]
Case = tuple[list[str], str]

# A capital letter in braces stands for a term of that sort. The first alternatives are the leaves.
BOOL: Grammar = {"T": ["true", "false", "(if {T} then {T} else {T})"]}
ARITH: Grammar = {"T": [*BOOL["T"], "0", "2", "(succ {T})", "(pred {T})", "(iszero {T})"]}
MINILISP: Grammar = {
    "T": ["0", "2", "-3", "#t", *(f"({op} {{T}} {{T}})" for op in "+-*/"), "(not {T})", "(add1 {T})", "(sqrt {T})"]
}
IMP: Grammar = {
    "T": ["skip", "x := {I}", "y := {I}", "({T}; {T})", "(if {B} then {T} else {T})", "(while {B} do {T})",
          "(repeat {T} until {B})"],
    "I": ["0", "1", "3", "x", "y", *(f"({{I}} {op} {{I}})" for op in "+-*/")],
    "B": ["true", "false", "({I} < {I})", "({I} = {I})", "({B} ∧ {B})", "¬{B}"],
}
LAMBDA: Grammar = {"T": ["x", "y", "z", "(λx. {T})", "(λy. {T})", "({T} {T})", "((λx. {T}) {T})"]}
STLC: Grammar = {
    "T": ["x", "y", "true", "zero", "(λx:{S}. {T})", "(λy. {T})", "({T} {T})", "((λx. {T}) {T})", "succ({T})",
          "pred({T})", "isZero({T})", "(if {T} then {T} else {T})", "⟨{T}, {T}⟩", "π₁({T})", "(let y = {T} in {T})",
          "(fix {T})", "left_Nat({T})", "(case {T} of left(x) ⇝ {T} [] right(y) ⇝ {T})"],
    "S": ["Bool", "Nat", "({S} → {S})"],
}
DATA = "--with pairs,sums,let,fix"
SETUPS: list[tuple[str, Grammar, str]] = [
    ("bool", BOOL, "small big multi type syntax"),
    ("arith", ARITH, "small big multi type syntax"),
    ("arith --with funny1,funny2,wrong", ARITH, "small multi"),
    ("minilisp", MINILISP, "small big syntax"),
    ("imp", IMP, "small big syntax"),
    ("imp --with strict", IMP, "small big"),
    *((f"lambda --strategy {name}", LAMBDA, "small multi") for name in ("normal", "applicative", "cbv", "cbn", "full")),
    ("lambda --with eta", LAMBDA, "small multi syntax"),
    (f"stlc {DATA}", STLC, "small multi type syntax"),
    (f"stlc {DATA},zeta", STLC, "small multi"),
    (f"stlc {DATA},cbn", STLC, "small"),
]


def term(grammar: Grammar, sort: str, depth: int, dice: random.Random) -> str:
    simple = [form for form in grammar[sort] if f"{{{sort}}}" not in form]
    form = dice.choice(simple if depth <= 0 else grammar[sort])
    first, *parts = form.split("{")
    return first + "".join(term(grammar, part[0], depth - 1, dice) + part[2:] for part in parts)


def cases(count: int) -> Iterator[Case]:
    for path in sorted(ROOT.glob("examples/*/*")):
        if path.parent.name == "answers":
            yield ["grade", str(path)], ""
        elif path.parent.name not in ("rules", "grammars"):
            for mode in ("small", "big", "multi", "type"):
                yield ["trace", str(path), "--mode", mode, "--format", "json"], ""
    for path in sorted(ROOT.glob("tests/acceptance/*.jsonl")):
        for case in map(json.loads, path.read_text().splitlines()):
            if "input" in case and "files" not in case and path.stem != "search":
                yield [*case["args"], "--format", "json", "-"], case["input"]
    dice = random.Random(1)
    for setup, grammar, modes in SETUPS:
        for mode in modes.split():
            flags = ["--lang", *setup.split(), "--mode", mode]
            yield ["exercise", *flags, "--seed", str(dice.randrange(1000)), "--count", "3"], ""
            terms = [term(grammar, "T", dice.randrange(1, 5), dice) for _ in range(count)]
            # A file of imp is one program.
            for text in terms if grammar is IMP else ["\n".join(terms)]:
                yield ["trace", *flags, "--max-steps", "60", "--max-rules", "300", "--format", "json", "-"], text


def answer(paso: str, arguments: list[str], text: str) -> list[str]:
    done = subprocess.run([paso, *arguments], input=text, capture_output=True, text=True, check=False)
    return [*done.stdout.splitlines(), f"exit {done.returncode}"]


def main(old: str, new: str, count: str = "300") -> int:
    lines = differences = 0
    for arguments, text in cases(int(count)):
        before, after = answer(old, arguments, text), answer(new, arguments, text)
        lines += len(before) - 1
        changed = [line for line in difflib.unified_diff(before, after, n=0) if line[:2] not in ("--", "++", "@@")]
        if changed:
            differences += sum(line.startswith("-") for line in changed)
            print("paso", *arguments)
            print(*changed, sep="\n")
    print(f"{differences} of {lines} lines differ")
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (3, 4) else __doc__)
