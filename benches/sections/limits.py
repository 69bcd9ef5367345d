"""Hostile inputs. Each must end, with an answer or at a named limit, within 10 s and 1 GiB."""

from collections.abc import Iterator

from .measure import CONTEXTS, ROOT, WORKLOADS, Bench, Job, report, require, require_code, run

SECONDS, MEGABYTES = 10, 1024
# A run that has missed its target this badly is stopped.
PATIENCE = ["timeout", "15"]
STOPPED = 124
ENDINGS = {0: "an answer", 1: "the answer no", 2: "refused", 3: "a limit", STOPPED: "stopped"}

Rows = Iterator[tuple[str, Job]]


def programs() -> Rows:
    doubling = "".join(f"d{n + 1} = d{n} d{n}\n" for n in range(80))
    growing = r"(\x. x x x) (\x. x x x)"
    for name, text, flags in [
        ("nesting.arith", "(" * 10**6 + "0" + ")" * 10**6, []),
        ("long-sum.imp", "x := 1" + " + 1" * 300_000, []),
        ("squaring.imp", "x := 2; while true do x := x * x", []),
        ("counting.imp", "while true do x := x + 1", []),
        ("counting-big.imp", "while true do x := x + 1", ["--mode", "big"]),
        ("growing.lam", growing, []),
        ("growing-multi.lam", growing, ["--mode", "multi"]),
        ("growing.contexts", growing, ["--rules", CONTEXTS]),
        ("widening.lam", r"(\x. \y. x x (y y)) (\x. \y. x x (y y)) z", []),
        ("doubling.lam", f"d0 = \\x. x\n{doubling}d80", []),
        ("numeral.lam", "99999999999", []),
        ("binary.imp", "".join(map(chr, range(256))) * 100, []),
    ]:
        for command in ("eval", "trace"):
            yield f"{command} {name}", Job([command, name, *flags], {name: text})
    for flags in (["--layout", "steps"], ["--format", "json"], ["--format", "html"]):
        arguments = ["trace", "growing.lam", "--max-steps", "100000", *flags]
        yield f"trace growing.lam, 100,000 steps, {flags[1]}", Job(arguments, {"growing.lam": growing})
    yield "graph growing.lam", Job(["graph", "--strategy", "full", "growing.lam"], {"growing.lam": growing})


def deep_terms() -> Rows:
    """Each is about 20,000 levels deep for thousands of steps."""
    endless = r"(\x. \y. x x (y + 1)) (\x. \y. x x (y + 1)) 0"
    for name, text, flags in [
        ("deep.arith", "pred (" * 19_990 + "1000000" + ")" * 19_990, []),
        ("deep.imp", "(" * 19_990 + "while true do x := x + 1" + "; skip)" * 19_990, []),
        ("deep.contexts", "1 + (" * 19_990 + endless + ")" * 19_990, ["--rules", CONTEXTS]),
    ]:
        for command in ("eval", "trace"):
            yield f"{command} {name}", Job([command, name, *flags], {name: text})


def grammars() -> Rows:
    chain = "".join(f"<n{n}> -> <n{n + 1}> | <n{n + 1}> <n{n + 1}> | ε\n" for n in range(300))
    for name, grammar, word in [
        ("ambiguous", "S -> S S | S S S | a", "a" * 300),
        ("ambiguous, long", "S -> S S | S S S | a", "a" * 100_000),
        ("ambiguous, no member", "E -> E + E | a", "a+" * 400),
        ("left-recursive", "S -> S a | a", "a" * 100_000),
        ("right-recursive", "S -> a S | a", "a" * 100_000),
        ("palindromes", "S -> a S a | b S b | ε", "a" * 100_000),
        ("nullable cycle", "S -> A | S S | a\nA -> B | ε\nB -> S | A A", "a" * 200),
        ("nullable chain", f"{chain}<n300> -> a | <n0>", "a" * 50),
    ]:
        yield f"grammar, {name}", Job(["grammar", "hostile.bnf", word], {"hostile.bnf": grammar})


def rule_file(body: str, term: str, command: str = "eval") -> Job:
    files = {"hostile.rules": f"format 2\nlanguage hostile\n{body}\n", "term.txt": term}
    return Job([command, "--rules", "hostile.rules", "term.txt"], files)


def grammars_of_rule_files() -> Rows:
    for name, grammar, term in [
        ("ambiguous", "e ::= e e | e e e | a", "a " * 300),
        ("ambiguous, long", "e ::= e + e | a", "a + " * 100_000 + "a"),
        ("dangling else", "e ::= if e then e | if e then e else e | a", "if a then " * 4000 + "a" + " else a" * 2000),
        ("left-recursive", "e ::= e a | b", "b" + " a" * 45_000),
        ("right-recursive", "e ::= a e | b", "a " * 45_000 + "b"),
        ("palindromes", "e ::= a e a | b e b | a", "a " * 40_001),
        ("nullable", "e ::= L L L b\nL ::= <empty> | L a", "a " * 2000 + "b"),
        ("nullable cycle", "e ::= f | e e | a\nf ::= <empty> | e | f f", "a " * 200),
    ]:
        yield f"rule file's grammar, {name}", rule_file(f"{grammar}\njudgment ok: ⊢ e\n\n--- Any\n⊢ e", term)


NUMBERS = "n, m ::= <integer>\n"
# No goal comes twice, so remembering answers does not help. Every sum is even.
SUBSETS = """L ::= n :: L    right
    | nil
judgment sum: L makes n

--- Nil
nil makes 0

m' = m - n    L makes m'
--- Take
n :: L makes m

L makes m
--- Leave
n :: L makes m"""
ENDLESS = """judgment above: n up m    gives m
judgment never: never n

--- Here
n up n

n' = n + 1    n' up m
--- Next
n up m

n up m    m < 0
--- Never
never n"""
# The same answers from two judgments that need each other.
CIRCULAR = "judgment past: n past m    gives m\n" + ENDLESS.replace(
    "n' = n + 1    n' up m", "n up m'    m = m' + 1\n--- Past\nn past m\n\nn past m"
)
TRANSITIVE = """S, T, U ::= T → T    right
    | A | B | C | Top
judgment sub: S <: T

--- Refl
T <: T

S <: U    U <: T
--- Trans
S <: T

--- AB
A <: B

--- Top
S <: Top

T1 <: S1    S2 <: T2
--- Arrow
S1 → S2 <: T1 → T2"""


def searches() -> Rows:
    evens = "".join(f"{2**power} :: " for power in range(1, 51))
    columns = "".join(f"{column} :: " for column in range(1, 41))
    queens, deduction = str(WORKLOADS / "queens.rules"), str(ROOT / "examples/rules/deduction.rules")
    for command in ("eval", "trace"):
        for name, job in [
            ("subset sum", rule_file(NUMBERS + SUBSETS, f"{evens}nil makes 1", command)),
            ("40 queens", Job([command, "--rules", queens, "-e", f"{columns}nil after nil places ?"])),
            ("endless answers", rule_file(NUMBERS + ENDLESS, "never 0", command)),
            ("endless answers, in a circle", rule_file(NUMBERS + CIRCULAR, "never 0", command)),
            ("transitivity", rule_file(TRANSITIVE, "A → B → A <: B → A → C", command)),
            ("Peirce's law", Job([command, "--rules", deduction, "-e", "|- ((p -> q) -> p) -> p"])),
        ]:
            yield f"search, {command}, {name}", job


def section(bench: Bench) -> None:
    # Only a program or a term of an ambiguous grammar may be refused.
    for rows, codes in [
        (programs, (2, 3)),
        (deep_terms, (0, 3)),
        (grammars, (0, 1, 3)),
        (grammars_of_rule_files, (0, 2, 3)),
        (searches, (0, 3)),
    ]:
        for name, job in rows():
            if not bench.wants(name):
                continue
            done = run([*PATIENCE, *bench.command(job)])
            require_code(done, name, (*codes, STOPPED))
            require("hostile.rules:" not in done.output, name, f"the rule file does not load\n{done.output}")
            report(
                f"{name:48}{done.seconds:6.2f} s ({done.cpu_seconds:5.2f} s of CPU){done.megabytes:6} MB"
                f"   {ENDINGS[done.code]}",
                done.seconds <= SECONDS and done.megabytes <= MEGABYTES,
            )
