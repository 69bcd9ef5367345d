//! The examples of the picker, embedded in the binary.

use crate::engine::{Limits, Mode};
use crate::rules::Setup;
use crate::syntax::{Result, Source};
use crate::workspace::{Settings, Workspace};

/// A file whose first comment is its title. A comment `Flags: --mode big --with wrong` says how to run it.
pub struct Example {
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($path:literal)*) => {
        &[$(Example { path: $path, text: include_str!(concat!("../../examples/", $path)) }),*]
    };
}

/// Within each language, from easy to hard.
pub const EXAMPLES: &[Example] = examples! {
    "bool/conditionals.bool" "bool/funny.bool"
    "arith/first-steps.arith" "arith/stuck.arith" "arith/big-step.arith" "arith/typing.arith" "arith/wrong.arith"
    "minilisp/homework.lisp" "minilisp/natural.lisp" "minilisp/errors.lisp"
    "imp/factorial.imp" "imp/gcd.imp" "imp/division-by-zero.imp" "imp/dialogue.imp" "imp/forever.imp"
    "lambda/capture.lam" "lambda/substitution.lam" "lambda/strategies.lam" "lambda/church.lam" "lambda/y.lam"
    "stlc/typing.stlc" "stlc/unknowns.stlc" "stlc/preservation.stlc" "stlc/zeta.stlc" "stlc/data.stlc"
};

impl Example {
    pub fn language(&self) -> &'static str {
        self.path.split('/').next().unwrap_or_default()
    }

    pub fn title(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ';', ' '])
    }

    pub fn flags(&self) -> Vec<&'static str> {
        self.text
            .lines()
            .find_map(|line| line.split_once("Flags: "))
            .map(|(_, flags)| flags.split(' ').collect())
            .unwrap_or_default()
    }

    pub fn open(&self, given: &Settings) -> Result<Workspace> {
        let flags = self.flags();
        let value = |flag: &str| flags.windows(2).find(|pair| pair[0] == flag).map(|pair| pair[1]);
        let with = value("--with").into_iter().flat_map(|list| list.split(',')).map(String::from).collect();
        let mode = Mode::ALL.into_iter().find(|mode| Some(mode.name()) == value("--mode"));
        let limits = Limits { watch: given.limits.watch.clone(), ..Limits::default() };
        let settings =
            Settings { setup: Setup { with, ..Setup::of(self.language()) }, mode, limits, ..Settings::default() };
        Workspace::open(&settings, &[], &Source::new(&format!("example {}", self.path), self.text))
    }
}
