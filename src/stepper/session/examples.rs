//! The examples of the menu, embedded in the binary.

use crate::engine::Limits;
use crate::languages::catalog::{COURSES, Course};
use crate::syntax::{Result, Source};
use crate::workspace::{Settings, Workspace};

/// A file whose first comment is its title.
pub struct Example {
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($path:literal)*) => {
        &[$(Example { path: $path, text: include_str!(concat!("../../../examples/", $path)) }),*]
    };
}

/// Within each language, from easy to hard.
pub const EXAMPLES: &[Example] = examples! {
    "bool/conditionals.bool" "bool/funny.bool"
    "arith/first-steps.arith" "arith/stuck.arith" "arith/big-step.arith" "arith/typing.arith" "arith/wrong.arith"
    "minilisp/homework.lisp" "minilisp/natural.lisp" "minilisp/errors.lisp"
    "minilisp/lazy.lisp" "minilisp/closures.lisp" "minilisp/recursion.lisp"
    "imp/factorial.imp" "imp/gcd.imp" "imp/division-by-zero.imp" "imp/dialogue.imp" "imp/forever.imp"
    "imp/effects.lis"
    "lambda/capture.lam" "lambda/substitution.lam" "lambda/strategies.lam" "lambda/church.lam" "lambda/y.lam"
    "stlc/typing.stlc" "stlc/unknowns.stlc" "stlc/preservation.stlc" "stlc/zeta.stlc" "stlc/data.stlc"
    "stlc/records.stlc" "stlc/references.stlc" "stlc/exceptions.stlc" "stlc/subtyping.stlc" "stlc/polymorphism.stlc"
    "stlc/systemf.stlc"
    "parsers/fallback.hs" "parsers/numbers.hs" "parsers/arithmetic.hs" "parsers/left-recursion.hs"
    "copl-evalml3/closures.copl" "copl-polytypingml4/schemes.copl" "copl-evalcontml4/escape.copl"
};

/// The examples that have each word of a search in their path, title, flags or course.
pub fn matching(search: &str) -> Vec<&'static Example> {
    let search = search.to_lowercase();
    let is_match = |example: &&Example| {
        let flags = example.text.lines().find(|line| line.contains("paso:")).unwrap_or_default();
        let described = [example.path, example.title(), flags, example.course()].join(" ").to_lowercase();
        search.split_whitespace().all(|word| described.contains(word))
    };
    EXAMPLES.iter().filter(is_match).collect()
}

impl Example {
    pub fn language(&self) -> &'static str {
        self.path.split('/').next().unwrap_or_default()
    }

    /// The language, or what it shares with its relatives: `copl` for `copl-evalml3`.
    pub fn family(&self) -> &'static str {
        self.language().split('-').next().unwrap_or_default()
    }

    fn course(&self) -> &'static str {
        let teaches = |course: &&Course| course.languages.iter().any(|language| language.name == self.language());
        COURSES.iter().find(teaches).map_or("", |course| course.title)
    }

    pub fn title(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ';', '-', '/', ' '])
    }

    /// Opens it as its path does with no flag given.
    pub fn open(&self, given: &Settings) -> Result<Workspace> {
        let limits = Limits { watch: given.limits.watch.clone(), ..Limits::default() };
        let source = Source::new(&format!("example {}", self.path), self.text);
        Workspace::of_file(&Settings { limits, ..Settings::default() }, &source)
    }
}
