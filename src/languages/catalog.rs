//! The built-in rule files, embedded in the binary.

/// Some languages that are taught together.
pub struct Course {
    pub title: &'static str,
    pub languages: &'static [Builtin],
}

/// A built-in language.
pub struct Builtin {
    pub name: &'static str,
    pub text: &'static str,
    pub file_extensions: &'static [&'static str],
    /// The first is the default.
    pub strategies: &'static [Addition],
    /// In the order in which they load.
    pub extensions: &'static [Addition],
}

/// A strategy or an extension.
pub struct Addition {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! additions {
    ($($folder:literal / $name:literal),*) => {
        &[$(Addition { name: $name, text: include_str!(concat!("../../rules/", $folder, "/", $name, ".rules")) }),*]
    };
}

macro_rules! builtin {
    ($name:literal, $files:expr, $strategies:expr, $extensions:expr) => {
        Builtin {
            name: $name,
            text: include_str!(concat!("../../rules/", $name, ".rules")),
            file_extensions: &$files,
            strategies: $strategies,
            extensions: $extensions,
        }
    };
}

/// A system's own file, and after it any parts that it shares with systems that it does not extend.
macro_rules! system {
    ($name:literal $(and $part:literal)*) => {
        Builtin {
            name: concat!("copl-", $name),
            text: concat!(
                include_str!(concat!("../../rules/copl/", $name, ".rules")),
                $("\n", include_str!(concat!("../../rules/copl/", $part, ".rules")),)*
            ),
            file_extensions: &[],
            strategies: &[],
            extensions: &[],
        }
    };
}

pub const COURSES: &[Course] = &[TYPES, PROGRAMS, PARSING, COPL];

/// The languages of Pierce's *Types and Programming Languages*.
#[rustfmt::skip]
const TYPES: Course = Course { title: "Types and the λ-calculus", languages: &[
    builtin!("bool", ["bool"], &[], additions!("bool" / "funny1", "bool" / "funny2")),
    builtin!("arith", ["arith"], &[], additions!("arith" / "wrong", "bool" / "funny1", "bool" / "funny2")),
    builtin!("lambda", ["lam"],
        additions!("lambda" / "normal", "lambda" / "applicative", "lambda" / "cbn", "lambda" / "cbv", "lambda" / "full"),
        additions!("lambda" / "eta", "lambda" / "church")),
    builtin!("stlc", ["stlc"], &[],
        additions!("stlc" / "pred0", "stlc" / "cbn", "stlc" / "zeta-naive", "stlc" / "zeta",
                   "stlc" / "pairs", "stlc" / "sums", "stlc" / "let", "stlc" / "fix",
                   "stlc" / "ascription", "stlc" / "unit", "stlc" / "strings", "stlc" / "records", "stlc" / "variants",
                   "stlc" / "lists", "stlc" / "systemf", "stlc" / "refs", "stlc" / "exceptions", "stlc" / "poly",
                   "stlc" / "sub", "stlc" / "tight-as")),
]};

/// A small Lisp and a small imperative language.
#[rustfmt::skip]
const PROGRAMS: Course = Course { title: "Functional and imperative programs", languages: &[
    builtin!("minilisp", ["lisp", "minilisp"],
        additions!("minilisp" / "eager", "minilisp" / "lazy", "minilisp" / "static", "minilisp" / "dynamic"),
        additions!("minilisp" / "let", "minilisp" / "lambda", "minilisp" / "if0", "minilisp" / "letrec")),
    builtin!("imp", ["imp", "while", "lis"], &[], additions!("imp" / "strict", "imp" / "lis")),
]};

/// The monadic parsers of a Haskell course.
#[rustfmt::skip]
const PARSING: Course = Course { title: "Monadic parsers in Haskell", languages: &[
    builtin!("parsers", ["hs"], &[], &[]),
]};

/// The derivation systems of Atsushi Igarashi's *Concepts of Programming Languages*.
#[rustfmt::skip]
const COPL: Course = Course { title: "Concepts of Programming Languages", languages: &[
    system!("nat"),
    system!("comparenat1"),
    system!("comparenat2"),
    system!("comparenat3"),
    system!("evalnatexp"),
    system!("reducenatexp"),
    system!("evalml1" and "arithmetic"),
    system!("evalml1err"),
    system!("evalml2" and "arithmetic"),
    system!("evalml3"),
    system!("namelessml3"),
    system!("evalnamelessml3" and "arithmetic"),
    system!("evalml4"),
    system!("evalml5"),
    system!("typingml4"),
    system!("polytypingml4"),
    system!("evalcontml1" and "arithmetic"),
    system!("evalcontml4" and "arithmetic"),
    system!("evalrefml3" and "arithmetic"),
    system!("while"),
]};

/// Each language comes after the one that it extends.
pub fn languages() -> impl Iterator<Item = &'static Builtin> + Clone {
    COURSES.iter().flat_map(|course| course.languages)
}

pub fn language(name: &str) -> Option<&'static Builtin> {
    languages().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// The extensions whose forms belong to a notation of format 1. A later one would change what such files mean.
pub(super) fn first_format_extensions(language: &str) -> &'static [&'static str] {
    match language {
        "arith" => &["wrong"],
        "stlc" => &["pred0", "cbn", "zeta-naive", "zeta", "pairs", "sums", "let", "fix"],
        "lambda" => &["eta", "church"],
        _ => &[],
    }
}

impl Builtin {
    pub fn about(&self) -> &'static str {
        about(self.text)
    }

    /// The language that it extends.
    pub fn base(&self) -> Option<&'static str> {
        self.text.lines().find_map(|line| line.strip_prefix("extends "))
    }

    /// One rule file that needs no other: those of the languages that it extends, its own, and its default strategy's.
    pub fn source(&self) -> String {
        let header =
            self.text.split("\n\n").next().unwrap_or_default().lines().filter(|line| !line.starts_with("extends "));
        let strategy = self.strategies.first().filter(|strategy| !strategy.is_empty());
        let includes = strategy.map(|strategy| format!("includes {}", strategy.name));
        let header: Vec<_> = header.map(String::from).chain(includes).collect();
        let chain = std::iter::successors(Some(self), |builtin| language(builtin.base()?));
        let mut bodies: Vec<_> = chain.map(|builtin| body(builtin.text)).collect();
        bodies.reverse();
        bodies.extend(strategy.map(|builtin| body(builtin.text)));
        format!("{}\n\n{}", header.join("\n"), bodies.join("\n"))
    }
}

/// The sentence with which a built-in file describes itself.
fn about(text: &str) -> &str {
    text.split('"').nth(1).unwrap_or_default()
}

/// A built-in file after its header, which ends at the first blank line.
pub fn body(text: &str) -> &str {
    text.split_once("\n\n").map_or("", |(_, body)| body)
}

impl Addition {
    /// Its body for a file that also holds other additions. A `section` line cannot ask about those by name there, so
    /// its condition is decided as far as they go.
    pub fn body_among(&self, is_included: impl Fn(&str) -> bool) -> String {
        let mut kept = String::new();
        let mut applies = true;
        let mut is_conditional = false;
        for line in body(self.text).lines() {
            let Some(condition) = line.strip_prefix("section ") else {
                kept.extend([line, "\n"].into_iter().filter(|_| applies));
                continue;
            };
            let (with, without) = condition.split_once("without").unwrap_or((condition, ""));
            let is_name = |word: &&str| !matches!(*word, "" | "with" | "always");
            let with: Vec<_> = with.split([' ', ',']).filter(is_name).filter(|name| !is_included(name)).collect();
            let without: Vec<_> = without.split([' ', ',']).filter(is_name).collect();
            applies = !without.iter().any(|name| is_included(name));
            if !applies {
                continue;
            }
            let lists = [("with", with), ("without", without)].into_iter().filter(|(_, names)| !names.is_empty());
            let left: Vec<_> = lists.map(|(word, names)| format!("{word} {}", names.join(", "))).collect();
            is_conditional = !left.is_empty();
            kept += &format!("section {}\n", if is_conditional { left.join(" ") } else { "always".into() });
        }
        if is_conditional { kept + "\nsection always\n" } else { kept }
    }

    /// The extensions that it builds on, as its line `extends stlc with pairs` names them.
    pub fn needs(&self) -> impl Iterator<Item = &'static str> {
        let line = self.text.lines().find(|line| line.starts_with("extends ")).unwrap_or_default();
        line.split([' ', ',']).filter(|word| !word.is_empty()).skip(3)
    }

    /// Whether it is only a name, for the sections of other files to ask about.
    pub fn is_empty(&self) -> bool {
        body(self.text).is_empty()
    }

    pub fn about(&self) -> &'static str {
        about(self.text)
    }
}
