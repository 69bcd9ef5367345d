"""Ten times the work must take about ten times as long, in reading as in running."""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

from .measure import CONTEXTS, L1, SUM, WORKLOADS, Bench, Job, in_turn, median_cpu_seconds, report, require_code

MOST = 15
ROUNDS = 5
# Seconds below which a difference is noise.
RESOLUTION = 0.003


class Pair(NamedTuple):
    name: str
    # The smaller size. The larger is ten times that, and stays within paso's limits.
    size: int
    job: Callable[[int], Job]


def evaluate(name: str, text: str, *flags: str) -> Job:
    return Job(["eval", name, *flags], {name: text})


def grade(text: str) -> Job:
    return Job(["grade", "answer.txt"], {"answer.txt": text})


def derive(grammar: str, word: str) -> Job:
    return Job(["grammar", "scale.bnf", word], {"scale.bnf": grammar})


def definitions(count: int) -> Job:
    chain = "".join(f"d{n + 1} = \\x. d{n // 2} x\n" for n in range(count))
    return evaluate("chain.lam", f"d0 = \\x. x\n{chain}d1 y")


def many_rules(count: int) -> Job:
    rules = "".join(f"--- R{n}\nat {n} → at {n + 1}\n\n" for n in range(count))
    header = "format 2\nlanguage many\nn ::= <integer>\ne ::= at n\njudgment small: e → e'    gives e'\n\n"
    return Job(["eval", "--rules", "many.rules", "-e", f"at {count - 1}"], {"many.rules": header + rules})


def many_forms(count: int) -> Job:
    forms = "".join(f"    | op{n}x(e, e)\n" for n in range(count))
    rules = "".join(f"e1 → e1'\n--- R{n}\nop{n}x(e1, e2) → op{n}x(e1', e2)\n\n" for n in range(count))
    text = f"format 2\nlanguage many\ne ::= z\n{forms}judgment small: e → e'    gives e'\n\n{rules}"
    return Job(["eval", "--rules", "many.rules", "-e", "z"], {"many.rules": text})


def long_sequence(count: int) -> Job:
    loop = "while true do x := x + 1"
    turns = (
        f"~> (x := x + 1; {loop}, {{x = {n}}})\n~> (skip; {loop}, {{x = {n + 1}}})\n~> ({loop}, {{x = {n + 1}}})\n"
        for n in range(count // 3)
    )
    return Job(["grade", "--lang", "imp", "answer.txt"], {"answer.txt": f"({loop}, {{x = 0}})\n" + "".join(turns)})


def many_productions(count: int) -> Job:
    return derive("".join(f"<n{n}> -> a <n{n + 1}> | b\n" for n in range(count)) + f"<n{count}> -> b", "aab")


def derivation_of_bytes(count: int) -> Job:
    """The derivation of n words has n forms of up to n words, which is 2.5 n² bytes. Its tree is drawn up to n = 2,499."""
    return derive("S -> word S | ε", "word" * isqrt(count * 2 // 5))


TERM = "if iszero (pred 1) then succ 0 else 0"
TREE = "|- \\x:Nat. succ(x) : Nat -> Nat   by T-Abs\n  x:Nat |- succ(x) : Nat   by T-Succ\n    x:Nat |- x : Nat   by T-Var\n\n"
LAYERED = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | a"
PAIRS = [
    Pair("run: small steps", 30_000, lambda n: Job(["eval", SUM, "--state", f"n={n}"])),
    Pair("run: big-step rules", 30_000, lambda n: Job(["eval", SUM, "--mode", "big", "--state", f"n={n}"])),
    Pair(
        "run: steps of l1",
        10_000,
        lambda n: Job(["eval", "--rules", L1, str(WORKLOADS / "sum.l1"), "--state", f"n={n},s=0"]),
    ),
    Pair(
        "run: a traced step",
        300,
        lambda n: Job(["trace", SUM, "--layout", "steps", "--max-steps", "100000", "--state", f"n={n}"]),
    ),
    Pair("run: statements", 4_000, lambda n: evaluate("long.imp", "x := x + 1;\n" * n)),
    Pair("run: variables", 3_000, lambda n: evaluate("wide.imp", "".join(f"x{k} := {k};\n" for k in range(n)))),
    Pair("run: depth of the redex", 400, lambda n: evaluate("deep.arith", "pred (" * n + "100000" + ")" * n)),
    Pair(
        "run: depth of the context",
        1_000,
        lambda n: evaluate("deep.txt", "1 + (" * n + "0" + ")" * n, "--rules", CONTEXTS),
    ),
    Pair("read: terms in a file", 5_000, lambda n: evaluate("terms.arith", f"{TERM}\n" * n)),
    Pair(
        "read: statements",
        4_000,
        lambda n: evaluate("long.imp", "if false then (" + "x := x + y * 2 - 1;\n" * n + "skip) else skip"),
    ),
    Pair(
        "read: nested brackets", 1_900, lambda n: evaluate("nested.arith", ("succ (" * n + "0" + ")" * n + "\n") * 10)
    ),
    Pair(
        "read: nested binders", 2_400, lambda n: evaluate("nested.lam", "".join(f"\\x{k}. " for k in range(n)) + "x0")
    ),
    Pair("read: definitions", 5_000, definitions),
    Pair("read: rules of a rule file", 500, many_rules),
    Pair("read: forms of a rule file", 90, many_forms),
    Pair("grade: lines of a sequence", 80, long_sequence),
    Pair("grade: sequences", 300, lambda n: grade("pred (succ (pred 0))\n-> pred (succ 0)\n-> 0\n\n" * n)),
    Pair("grade: trees", 100, lambda n: grade(TREE * n)),
    # The trees of these three pass the drawing limit, so only the verdict is printed.
    Pair("grammar: a word, left-recursive", 3_000, lambda n: derive(LAYERED, "a*a+" * n + "a")),
    Pair("grammar: a word, nested", 6_000, lambda n: derive("S -> a S b | ε", "a" * n + "b" * n)),
    Pair("grammar: a word, right-recursive", 12_000, lambda n: derive("S -> a S | ε", "a" * n)),
    Pair("grammar: bytes of a derivation", 1_500_000, derivation_of_bytes),
    Pair("grammar: productions", 4_000, many_productions),
]


def section(bench: Bench) -> None:
    """Each job also runs at size 3, and that time is taken off both others, so that starting up hides no growth."""
    for pair in PAIRS:
        if not bench.wants(pair.name):
            continue
        runs = in_turn([bench.command(pair.job(size)) for size in (3, pair.size, 10 * pair.size)], ROUNDS)
        for own in runs:
            for done in own:
                require_code(done, pair.name)
        start, one, ten = map(median_cpu_seconds, runs)
        growth = (ten - start) / max(one - start, RESOLUTION)
        report(
            f"{pair.name:34} n = {pair.size:<7,}{one:7.3f} s   10n{ten:7.3f} s of CPU{growth:7.1f}×   at most {MOST}×",
            growth <= MOST,
        )
