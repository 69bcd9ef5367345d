//! What a text shows of its language, when no flag and no extension says.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::syntax::lex::scan;
use crate::syntax::{DEFINING_SIGNS, Signature, Source, spells_lambda, without_comments};

pub const NO_EVIDENCE: &[&str] = &["arith", "imp", "lambda", "stlc", "minilisp"];

/// The words and symbols of a text, outside its comments.
pub struct Evidence<'t> {
    text: &'t str,
    tokens: Vec<&'t str>,
}

/// Looks at the evidence of a source.
pub fn weigh<T>(source: &Arc<Source>, look: impl FnOnce(&Evidence) -> T) -> T {
    let text = uncommented(source);
    // A line that starts with `;` is a comment of MiniLisp, and means nothing in any other language.
    let mut text = text.lines().filter(|line| !line.trim_start().starts_with(';')).collect::<Vec<_>>().join("\n");
    // The sign of a judgment is no operator, a connective has no λ, and `μx` is two words.
    text = text.replace("|->", "↦").replace("/\\", "∧").replace("\\/", "∨").replace('μ', "μ ");
    for sign in ["->*", "→*", "-->", "==>", "->", "~>", "=>"] {
        text = text.replace(sign, " → ");
    }
    let tokens = scan::tokens(&text).map(|(_, token)| token).collect();
    look(&Evidence { text: &text, tokens })
}

/// The text without the comments that most languages have.
pub fn uncommented(source: &Arc<Source>) -> String {
    without_comments(source, &Signature::default()).unwrap_or_else(|_| source.text.clone())
}

impl Evidence<'_> {
    /// The languages that the text could be in, the likeliest first.
    pub fn languages(&self) -> &'static [&'static str] {
        let counts = self.uses(&["succ", "pred", "iszero", "isZero"]);
        let has_lambda = self.has_lambda();
        if self.is_annotated() {
            &["stlc"]
        } else if self.has_lisp_form() {
            &["minilisp"]
        } else if self.uses_cells() || (has_lambda && (counts || self.uses(&["then"]))) {
            &["stlc", "lambda"]
        } else if has_lambda || self.has_substitution() {
            &["lambda", "stlc"]
        } else if self.has_command() || self.has_state() {
            &["imp"]
        } else if self.has_prefix_operator() || self.has_abstract_syntax() {
            &["minilisp"]
        } else if self.uses(&["zero", "fst", "snd", "case", "μ"]) || self.text.contains('⟨') {
            &["stlc", "lambda"]
        } else if (self.has_operator() && !counts) || self.only_assigns() {
            &["imp", "stlc"]
        } else if self.has_variable() {
            &["stlc", "lambda", "imp", "minilisp", "arith"]
        } else {
            NO_EVIDENCE
        }
    }

    pub fn is_annotated(&self) -> bool {
        let mut in_binder = false;
        let annotated = self.tokens.iter().any(|&token| {
            in_binder = spells_lambda(token)
                || matches!(token, "μ" | "mu")
                || (in_binder && (scan::is_word(token) || "(,:".contains(token)));
            in_binder && token == ":"
        });
        annotated || self.text.contains('⊢') || self.text.contains("|-")
    }

    /// Whether it has nothing but names and parentheses, as `f (g x)` has.
    pub fn has_only_names(&self) -> bool {
        let words = ["if", "succ", "pred", "iszero", "isZero", "zero", "true", "false"];
        self.tokens.iter().all(|token| matches!(*token, "(" | ")") || scan::is_word(token)) && !self.uses(&words)
    }

    /// Whether it has one of these words, in any case.
    fn has(&self, words: &[&str]) -> bool {
        self.tokens.iter().any(|token| words.iter().any(|word| word.eq_ignore_ascii_case(token)))
    }

    /// Whether it has one of these words, and neither defines nor binds it.
    fn uses(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.tokens.contains(word) && !self.names(word))
    }

    fn names(&self, word: &str) -> bool {
        self.tokens.windows(2).any(|pair| {
            (pair[0] == word && (is_defining(pair[1]) || pair[1] == ".")) || (spells_lambda(pair[0]) && pair[1] == word)
        }) || self.tokens.windows(3).any(|three| three == [word, ":", "="])
    }

    fn has_lambda(&self) -> bool {
        self.text.contains(['λ', '\\'])
            || self.has(&["lambda"])
            || (self.uses(&["let"]) && self.uses(&["in"]))
            || self.tokens.windows(2).any(|pair| pair == ["/", ";"])
    }

    /// `ref 0` beside `!r` or `r := 1`.
    fn uses_cells(&self) -> bool {
        self.uses(&["ref"]) && (self.text.contains(":=") || self.tokens.contains(&"!")) && self.has_lambda()
    }

    /// `M[N/x]` or `M{x := N}`.
    fn has_substitution(&self) -> bool {
        let is_braced =
            |five: &[&str]| matches!(five, [before, "{", _, ":", "="] if *before == ")" || scan::is_word(before));
        self.tokens.windows(3).any(|three| matches!(three, ["/", _, "]"]))
            || (self.tokens.windows(5).any(is_braced) && !self.has(&["while", "if", "repeat"]))
    }

    fn has_command(&self) -> bool {
        self.text.contains(":=")
            || (self.tokens.windows(2).any(|pair| pair == ["case", "{"]) && !self.has(&["of"]))
            || self.has(&["while", "skip", "repeat", "until", "print", "input"])
    }

    /// `{x ↦ 0}`, or the end of a configuration such as `⟨x < 1, {x = 0}⟩` or `⟨1 + 2, ∅⟩`.
    fn has_state(&self) -> bool {
        let ends_configuration = |place: usize| match &self.tokens[place..] {
            [",", "∅", ..] | [",", "{", "}", ..] => true,
            [",", "{" | "[", _, "=" | ":" | "→", ..] => {
                self.text.contains(['⇓', '⇒', '⇝', '→']) || self.has_operator_before(place)
            }
            _ => false,
        };
        self.text.contains('↦') || (0..self.tokens.len()).any(ends_configuration)
    }

    fn has_operator_before(&self, place: usize) -> bool {
        place >= 2 && self.tokens[place - 2].starts_with(OPERATORS)
    }

    /// `(+ 1 2)`, but not `(-1)`.
    fn has_prefix_operator(&self) -> bool {
        self.text.match_indices('(').any(|(at, _)| {
            let rest = self.text[at + 1..].trim_start();
            let is_negative =
                rest.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric()));
            let first = scan::tokens(rest).next().map_or("", |(_, token)| token);
            !is_negative && matches!(first, "+" | "-" | "*" | "×" | "/" | "not" | "add1" | "sub1" | "sqrt")
        })
    }

    fn has_abstract_syntax(&self) -> bool {
        let is_it =
            |pair: &[&str]| matches!(pair, ["Num" | "Bool" | "Add" | "Sub" | "Mul" | "Div", "("] | ["#", "t" | "f"]);
        self.tokens.windows(2).any(is_it)
    }

    fn has_operator(&self) -> bool {
        self.text.contains(OPERATORS) || self.text.contains('{')
    }

    /// `x = 1; y = x`: as definitions these would leave the file with no term.
    fn only_assigns(&self) -> bool {
        let is_arith = |token: &&str| matches!(*token, "succ" | "pred" | "iszero" | "true" | "false" | "def");
        let mut items = self.text.split([';', '\n']).filter(|item| !item.trim().is_empty()).peekable();
        !self.tokens.iter().any(is_arith) && items.peek().is_some() && items.all(|item| item.contains('='))
    }

    /// A name of one small letter that nothing defines.
    fn has_variable(&self) -> bool {
        let definitions = self.tokens.windows(2).filter(|pair| is_defining(pair[1]));
        let defined: FxHashSet<_> = definitions.map(|pair| pair[0]).collect();
        let is_letter = |name: &str| {
            let rest = name.strip_prefix(|c: char| c.is_ascii_lowercase());
            rest.is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || c == '\''))
        };
        self.tokens.iter().any(|token| is_letter(token) && !defined.contains(token))
    }

    /// `(let (`, `(lambda (`, `(if0` or `(<=`, in a text with none of the signs of a binder or a command.
    fn has_lisp_form(&self) -> bool {
        let is_imperative = self.tokens.contains(&"=") || self.tokens.contains(&"skip");
        let is_form = |three: &[&str]| {
            matches!(three, ["(", "let" | "letrec" | "lambda" | "λ", "("] | ["(", "if0", _] | ["(", "<", "="])
                || matches!(three, ["(", "if", "true" | "false"] if !is_imperative)
        };
        self.tokens.windows(3).any(is_form)
            && !self.tokens.iter().any(|token| matches!(*token, "." | ":" | "then" | "else" | "in"))
    }
}

const OPERATORS: [char; 14] = ['+', '*', '×', '<', '>', '≤', '≥', '≠', '∧', '∨', '¬', '-', '/', '%'];

fn is_defining(token: &str) -> bool {
    token == "=" || token.starts_with(DEFINING_SIGNS)
}
