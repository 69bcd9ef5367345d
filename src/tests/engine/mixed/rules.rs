//! Random rule files that mix binders, contexts, dots, fresh names, unknowns, functions and guesses.
//!
//! Their rules are well scoped: what is matched under a binder is only ever built under it. So they mean the same for
//! every choice of bound names.

use fastrand::Rng;

const GRAMMAR: &str = "format 2
language mixed
x, y ::= <name>
t ::= a | b | 0 | succ t | f(t) | g(t, t) | x | tup(t1, …, tn)
    | lam(x, t)    binds x in t
    | fn(x1, …, xn; t)    binds x1, …, xn in t
v ::= a | 0 | f(v) | lam(x, t)
τ ::= N | B | arr(τ, τ) | row(τ1, …, τn) | <unknown>
β ::= N | B
constructors Zero: 0    Succ: succ t
judgment small: t → t'    gives t'
judgment big: t ⇓ t'    gives t'
judgment like: t1 ~ t2
judgment type: t : τ    gives τ
";
const FRAMES: [&str; 7] =
    ["f(E)", "g(E, t)", "g(v, E)", "succ E", "lam(x, E)", "tup(v1, …, E, …, tn)", "fn(x1, …, xn; E)"];
/// Rules that give the random ones something to stand on, and trees to stand in.
const USUAL: [&str; 14] = [
    "t ⇓ t'\n---\nlam(x, t) ⇓ lam(x, t')",
    "t → t'\n---\nlam(x, t) → lam(x, t')",
    "t1 ⇓ t1'\nt2 ⇓ t2'\n---\ng(t1, t2) ⇓ g(t1', t2')",
    "t1 : τ1\nt2 : τ2\n---\ng(t1, t2) : arr(τ1, τ2)",
    "---\nt ⇓ t",
    "---\nx ⇓ f(x)",
    "---\nx → g(x, a)",
    "---\nf(t) → t",
    "fresh x\n---\na ⇓ x",
    "fresh x\n---\na → x",
    "---\nt : τ",
    "---\nx : arr(τ, τ)",
    "---\nt ~ t",
    "---\nt ~ f(t)",
];
const DUAL: &str = "function dual(τ)    gives τ\ndual(N) = B\ndual(arr(τ1, τ2)) = τ2\n";
/// Few, so that they clash. The last is the first that the search takes for a fresh one.
pub const NAMES: [&str; 3] = ["x", "y", "x1"];

/// What a rule has matched and may build again, and the binders that must then be around it.
#[derive(Clone)]
struct Piece {
    text: String,
    under: Vec<String>,
    /// It is one metavariable for a term.
    is_plain: bool,
}

/// The same, with a `$` for a term. What is put there is under it.
type Frame = Piece;

#[derive(Default)]
struct Draft {
    terms: Vec<Piece>,
    frames: Vec<Frame>,
    types: Vec<String>,
    /// The family `t1', …, tn'`.
    family: Option<Piece>,
    has_dots: bool,
    has_parameters: bool,
    count: usize,
    may_call: bool,
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> Option<T> {
    rng.choice(items).cloned()
}

fn constant(rng: &mut Rng) -> String {
    rng.choice(["a", "a", "b", "0"]).unwrap().into()
}

fn inside(under: &[String], frame: &str) -> Vec<String> {
    [under, &[frame.into()]].concat()
}

impl Draft {
    /// A new metavariable. Its number does not end as that of a sequence does.
    fn named(&mut self, stem: &str) -> String {
        self.count += 1;
        format!("{stem}{}2", self.count)
    }

    fn matched(&mut self, text: String, under: &[String], is_plain: bool) -> String {
        self.terms.push(Piece { text: text.clone(), under: under.into(), is_plain });
        text
    }

    /// The terms that stand under just these binders, and so can be compared.
    fn beside(&self, under: &[String]) -> Vec<String> {
        self.terms.iter().filter(|piece| piece.is_plain && piece.under == under).map(|it| it.text.clone()).collect()
    }

    fn framed(&mut self, rng: &mut Rng, frame: String, depth: usize, under: &[String], name: Option<String>) -> String {
        let within = inside(under, &frame);
        self.frames.push(Frame {
            text: frame.clone(),
            under: if name.is_some() { Vec::new() } else { under.into() },
            is_plain: name.is_some(),
        });
        name.map(|name| self.matched(name, &within, true));
        frame.replace('$', &self.pattern(rng, depth - 1, &within))
    }

    fn pattern(&mut self, rng: &mut Rng, depth: usize, under: &[String]) -> String {
        match if depth == 0 { usize::MAX } else { rng.usize(..12) } {
            0 => format!("f({})", self.pattern(rng, depth - 1, under)),
            1..=3 => format!("g({}, {})", self.pattern(rng, depth - 1, under), self.pattern(rng, depth - 1, under)),
            4 => format!("succ ({})", self.pattern(rng, depth - 1, under)),
            5 | 6 => {
                let name = self.named("x");
                self.framed(rng, format!("lam({name}, $)"), depth, under, Some(name))
            }
            7 | 8 => {
                let context = self.named("E");
                self.framed(rng, format!("{context}[$]"), depth + rng.clone().usize(..2), under, None)
            }
            9 if !std::mem::replace(&mut self.has_parameters, true) => {
                self.framed(rng, "fn(y1, …, yk; $)".into(), depth, under, None)
            }
            10 if !std::mem::replace(&mut self.has_dots, true) => self.sequence(rng, under),
            _ => match (rng.usize(..10), pick(rng, &self.beside(under))) {
                (0 | 1, _) => constant(rng),
                (2, Some(known)) => known,
                (kind, _) => {
                    let name = self.named(["v", "x"].get(kind.wrapping_sub(3)).unwrap_or(&"t"));
                    self.matched(name, under, true)
                }
            },
        }
    }

    fn sequence(&mut self, rng: &mut Rng, under: &[String]) -> String {
        if rng.bool() {
            self.frames.push(Frame { text: "tup(v1', …, $, …, tn')".into(), under: under.into(), is_plain: false });
            self.matched("tj'".into(), under, true);
            return "tup(v1', …, tj', …, tn')".into();
        }
        self.family = Some(Piece { text: "'".into(), under: under.into(), is_plain: false });
        self.family_of("'", under)
    }

    fn family_of(&mut self, primes: &str, under: &[String]) -> String {
        self.matched(format!("tj{primes}"), under, false);
        self.matched(format!("tup(f(t1{primes}), …, f(tn{primes}), b)"), under, false);
        self.matched(format!("tup(t1{primes}, …, tn{primes})"), under, false)
    }

    fn built(&self, rng: &mut Rng, depth: usize, scope: &[String]) -> String {
        let is_in_scope = |piece: &&Piece| piece.under.iter().all(|frame| scope.contains(frame));
        let frame = pick(rng, &self.frames.iter().filter(is_in_scope).collect::<Vec<_>>());
        match (if depth == 0 { usize::MAX } else { rng.usize(..10) }, frame) {
            (0, _) => format!("f({})", self.built(rng, depth - 1, scope)),
            (1 | 2, _) => format!("g({}, {})", self.built(rng, depth - 1, scope), self.built(rng, depth - 1, scope)),
            (3, _) if self.may_call => format!("h({})", self.built(rng, depth - 1, scope)),
            (4, Some(frame)) if frame.is_plain => {
                let name = &frame.text["lam(".len()..frame.text.len() - ", $)".len()];
                let body = self.built(rng, depth - 1, &inside(scope, &frame.text));
                format!("({body})[{}/{name}]", self.built(rng, 0, scope))
            }
            (4..=8, Some(frame)) => {
                let depth = depth - rng.usize(..3).min(1);
                frame.text.replace('$', &self.built(rng, depth, &inside(scope, &frame.text)))
            }
            _ => match pick(rng, &self.terms.iter().filter(is_in_scope).collect::<Vec<_>>()) {
                Some(piece) if rng.usize(..6) > 0 => piece.text.clone(),
                _ => constant(rng),
            },
        }
    }

    fn type_pattern(&mut self, rng: &mut Rng, depth: usize) -> String {
        match (rng.usize(..8), pick(rng, &self.types)) {
            (0, _) => rng.choice(["N", "B"]).unwrap().into(),
            (1 | 4, _) if depth > 0 => {
                let root = rng.choice(["arr", "row"]).unwrap();
                format!("{root}({}, {})", self.type_pattern(rng, 0), self.type_pattern(rng, 0))
            }
            (2, Some(known)) => known,
            (kind, _) => {
                let name = self.named(if kind == 3 { "β" } else { "τ" });
                self.types.push(name.clone());
                name
            }
        }
    }

    fn built_type(&mut self, rng: &mut Rng, depth: usize) -> String {
        match (rng.usize(..8), pick(rng, &self.types)) {
            (0 | 1, _) if depth > 0 => format!("arr({}, {})", self.built_type(rng, 0), self.built_type(rng, 0)),
            (2, Some(known)) => format!("dual({known})"),
            (4..=6, Some(known)) => known,
            (0..=3, _) => rng.choice(["N", "B"]).unwrap().into(),
            _ => {
                let name = self.named("τ");
                self.types.push(name.clone());
                name
            }
        }
    }

    /// A premise about a part of the subject.
    fn premise(&mut self, rng: &mut Rng, part: &Piece, may_guess: bool) -> String {
        let Piece { text, under, .. } = part;
        let other = pick(rng, &self.beside(under)).unwrap();
        match (rng.usize(..16), pick(rng, &self.types)) {
            (0, _) => format!("{text} ↛"),
            (1, _) => format!("{text} ≠ {other}"),
            (2, _) => format!("{text} {} v", rng.choice(["∈", "∉"]).unwrap()),
            (3 | 4, _) if may_guess => {
                let guess = self.named(rng.choice(["t", "v"]).unwrap());
                format!("{text} ~ {}", self.matched(guess, under, true))
            }
            (3, _) => format!("{text} ~ {other}"),
            (5 | 6, Some(known)) if rng.bool() => format!("{known} {} β", rng.choice(["∈", "∉"]).unwrap()),
            (5 | 6, Some(known)) => {
                format!("{known} ≠ {}", pick(rng, &self.types).filter(|it| *it != known).unwrap_or("N".into()))
            }
            (5..=8, _) => format!("{text} : {}", self.type_pattern(rng, 1)),
            _ => {
                let depth = rng.usize(..4) / 3;
                format!("{text} {} {}", rng.choice(["→", "⇓"]).unwrap(), self.pattern(rng, depth, under))
            }
        }
    }
}

fn rule(rng: &mut Rng, number: usize, may_guess: bool) -> String {
    let mut draft = Draft { may_call: true, ..Draft::default() };
    let sign = rng.choice(["→", "→", "⇓", "⇓", ":", "~"]).unwrap();
    let depth = rng.choice([0, 1, 1, 1, 2, 2]).unwrap();
    let subject = draft.pattern(rng, depth, &[]);
    let other = (sign == "~").then(|| draft.pattern(rng, 1, &[]));
    let mut premises = Vec::new();
    if let Some(family) = draft.family.clone().filter(|_| rng.bool()) {
        premises.push("t1' ⇓ t1''    …    tn' ⇓ tn''".to_string());
        draft.family_of("''", &family.under);
    }
    for _ in 0..rng.usize(..3) {
        let parts: Vec<_> = draft.terms.iter().filter(|piece| piece.is_plain && piece.text != subject).collect();
        let Some(part) = pick(rng, &parts).cloned() else { break };
        premises.push(draft.premise(rng, &part, may_guess));
    }
    if rng.usize(..5) == 0 {
        let name = draft.named("x");
        premises.push(format!("fresh {name}"));
        draft.frames.push(Frame { text: format!("lam({name}, $)"), under: Vec::new(), is_plain: true });
        draft.matched(name, &[], false);
    }
    let result = other.unwrap_or_else(|| if sign == ":" { draft.built_type(rng, 1) } else { draft.built(rng, 2, &[]) });
    let premises: String = premises.iter().map(|premise| format!("{premise}\n")).collect();
    format!("\n{premises}--- R{number}\n{subject} {sign} {result}\n")
}

fn clause(rng: &mut Rng) -> String {
    let mut draft = Draft::default();
    format!("h({}) = {}\n", draft.pattern(rng, 1, &[]), draft.built(rng, 2, &[]))
}

pub fn file(rng: &mut Rng) -> String {
    let frames: String = FRAMES.iter().filter(|_| rng.bool()).map(|frame| format!(" | {frame}")).collect();
    let clauses: String = (0..3).map(|_| clause(rng)).collect();
    let may_guess = rng.usize(..3) == 0;
    let mut rules: String = (0..rng.usize(5..12)).map(|number| rule(rng, number, may_guess)).collect();
    for (number, usual) in USUAL.iter().enumerate().filter(|_| rng.bool()) {
        rules += &format!("\n{}\n", usual.replace("---", &format!("--- U{number}")));
    }
    if may_guess && rng.bool() {
        rules += &"\nt1 ~ $    $ ~ t2\n--- Trans\nt1 ~ t2\n".replace('$', rng.choice(["t3", "v3", "f(t3)"]).unwrap());
    }
    format!("{GRAMMAR}E ::= <hole>{frames}\n\n{DUAL}\nfunction h(t)    gives t\nh(succ t) = h(t)\n{clauses}{rules}")
}

pub fn term(rng: &mut Rng, depth: usize) -> String {
    let name = |rng: &mut Rng| rng.choice(NAMES).unwrap();
    match if depth == 0 { rng.usize(9..12) } else { rng.usize(..11) } {
        0 => format!("f({})", term(rng, depth - 1)),
        1..=3 => format!("g({}, {})", term(rng, depth - 1), term(rng, depth - 1)),
        4 => format!("succ ({})", term(rng, depth - 1)),
        5 | 6 => format!("lam({}, {})", name(rng), term(rng, depth - 1)),
        7 => format!(
            "fn({}; {})",
            (0..rng.usize(..3)).map(|_| name(rng)).collect::<Vec<_>>().join(", "),
            term(rng, depth - 1)
        ),
        8 => format!("tup({})", (0..rng.usize(..4)).map(|_| term(rng, depth - 1)).collect::<Vec<_>>().join(", ")),
        9 => constant(rng),
        _ => name(rng).into(),
    }
}
