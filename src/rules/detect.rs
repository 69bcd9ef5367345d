//! Choosing a language by a file's extension, or by evidence in its text, and reading the file in it.
//!
//! This is the one place that knows the built-in languages apart, because telling them apart is its job.

use std::sync::Arc;

use super::{Language, Setup, catalog, same_name, tapl};
use crate::syntax::{Definitions, Program, Result, Signature, Source, scan, uses_lis, without_comments};

const NO_EVIDENCE: &[&str] = &["arith", "imp", "lambda", "stlc", "minilisp"];

fn extension(source: &Source) -> String {
    source.name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}

impl Setup {
    /// This choice with its language filled in, and with the extensions that the kind of file turns on.
    pub fn for_source(&self, source: &Arc<Source>) -> Result<Setup> {
        let (mut setup, extension) = (self.clone(), extension(source));
        if setup.language.is_empty() {
            let by_name = catalog::languages().find(|language| language.file_extensions.contains(&extension.as_str()));
            let guess = match by_name.map(|language| language.name) {
                Some("lambda") if Evidence::of(source).is_annotated() => "stlc",
                Some(name) => name,
                None if extension == "f" => self.by_flags(tapl::languages(source, Evidence::of(source).languages())),
                None => self.by_flags(Evidence::of(source).languages()),
            };
            // A file that only adds to `bool` adds to `arith` as well.
            let only_adds = self.user_files()?.iter().all(|file| file.language.is_none());
            setup.language = self
                .language_of_files()?
                .filter(|name| !(only_adds && name == "bool" && guess == "arith"))
                .unwrap_or(guess.into());
        }
        if extension == "f" && setup.language == "stlc" {
            // The user's own rule files may give the same words another meaning.
            let used = tapl::extensions(source).into_iter().filter(|_| self.files.is_empty());
            setup.with.extend(used.map(String::from));
        }
        Ok(match (extension.as_str(), setup.language.as_str()) {
            ("f", "stlc") => setup.and("pred0"),
            ("lis", "imp") if uses_lis(source) => setup.and("strict").and("lis"),
            ("lis", "imp") => setup.and("strict"),
            _ => setup,
        })
    }

    /// This choice with a language for work that has no input: that of its files or its flags, or else `arith`.
    pub fn or_default(&self) -> Result<Setup> {
        let language = Some(self.language.clone()).filter(|name| !name.is_empty()).or(self.language_of_files()?);
        Ok(Setup { language: language.unwrap_or_else(|| self.by_flags(NO_EVIDENCE).into()), ..self.clone() })
    }

    /// This choice with a language for terms that may be nothing but names, which are no evidence of one.
    pub fn for_terms(&self, texts: [&str; 2]) -> Result<Setup> {
        let setup = self.for_source(&Source::new("<terms>", &texts.join("\n")))?;
        let is_unread =
            |text: &&str| setup.load().is_ok_and(|language| language.read(&Source::new("", text), false).is_err());
        let has_names = self.language.is_empty()
            && self.files.is_empty()
            && setup.language == "arith"
            && texts.iter().any(is_unread);
        Ok(if has_names { Setup { language: "lambda".into(), ..setup } } else { setup })
    }

    /// This choice with a language for a type.
    pub fn for_types(&self) -> Result<Setup> {
        if self.language.is_empty() && self.files.is_empty() {
            Ok(Setup { language: "stlc".into(), ..self.clone() })
        } else {
            self.or_default()
        }
    }

    /// The first of the likely languages in which the flags make sense, or else the likeliest.
    fn by_flags(&self, likely: &[&'static str]) -> &'static str {
        let has =
            |list: &[catalog::Addition], name: &String| list.iter().any(|addition| same_name(addition.name, name));
        let suits = |language: &&catalog::Builtin| {
            let is_offered = self.with.iter().all(|name| has(language.extensions, name))
                && self.strategy.iter().all(|name| has(language.strategies, name));
            is_offered && (!self.has_state || language.name == "imp") && (!self.has_types || language.name != "lambda")
        };
        likely.iter().filter_map(|name| catalog::language(name)).find(suits).map_or(likely[0], |language| language.name)
    }
}

impl Language {
    /// Reads a file of terms; with `letters`, each letter is a variable.
    pub fn read(&self, source: &Arc<Source>, letters: bool) -> Result<Program> {
        self.read_with(source, letters, &self.definitions)
    }

    /// Reads a file in which these definitions hold.
    pub fn read_with(&self, source: &Arc<Source>, letters: bool, definitions: &Definitions) -> Result<Program> {
        let is_tapl = extension(source) == "f";
        Program::read(source, &self.signature, definitions, |reader| {
            reader.letters = letters;
            reader.base_types = is_tapl && !self.setup.with.iter().any(|name| name == "poly");
            reader.redefines = is_tapl;
        })
    }
}

/// The words and symbols of a text, outside its comments.
struct Evidence {
    text: String,
}

impl Evidence {
    fn of(source: &Arc<Source>) -> Evidence {
        let text = without_comments(source, &Signature::default()).unwrap_or_else(|_| source.text.clone());
        // A line that starts with `;` is a comment of MiniLisp, and means nothing in any other language.
        let text = text.lines().filter(|line| !line.trim_start().starts_with(';')).collect::<Vec<_>>().join("\n");
        // The sign of a judgment is no operator.
        let text = ["->*", "→*", "-->", "==>", "->", "~>", "=>"]
            .iter()
            .fold(text.replace("|->", "↦"), |text, sign| text.replace(sign, " → "));
        Evidence { text }
    }

    fn tokens(&self) -> Vec<&str> {
        scan::tokens(&self.text).map(|(_, token)| token).collect()
    }

    fn is_annotated(&self) -> bool {
        let mut in_binder = false;
        let annotated = self.tokens().into_iter().any(|token| {
            in_binder = is_lambda(token)
                || matches!(token, "μ" | "mu")
                || (in_binder && (scan::is_word(token) || "(,:".contains(token)));
            in_binder && token == ":"
        });
        annotated || self.text.contains('⊢') || self.text.contains("|-")
    }

    /// The languages that the text could be in, the likeliest first.
    fn languages(&self) -> &'static [&'static str] {
        let (tokens, text) = (self.tokens(), self.text.replace("/\\", "").replace("\\/", ""));
        let has = |words: &[&str]| tokens.iter().any(|token| words.iter().any(|word| word.eq_ignore_ascii_case(token)));
        let is_named = |word: &str| {
            tokens
                .windows(2)
                .any(|pair| pair == [word, "="] || (is_lambda(pair[0]) && pair[1] == word) || pair == [word, "."])
        };
        let uses = |words: &[&str]| words.iter().any(|word| tokens.contains(word) && !is_named(word));
        let has_lambda = text.contains(['λ', '\\'])
            || has(&["lambda"])
            || (uses(&["let"]) && uses(&["in"]))
            || tokens.windows(2).any(|pair| pair == ["/", ";"]);
        let counts = uses(&["succ", "pred", "iszero", "isZero"]);
        let is_lisp = self.text.match_indices('(').any(|(at, _)| {
            let rest = self.text[at + 1..].trim_start();
            let is_negative =
                rest.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric()));
            let first = scan::tokens(rest).next().map_or("", |token| token.1);
            !is_negative && matches!(first, "+" | "-" | "*" | "×" | "/" | "not" | "add1" | "sub1" | "sqrt")
        });
        let is_substitution = tokens.windows(3).any(|three| matches!(three, ["/", _, "]"]))
            || tokens.windows(5).any(|five| {
                matches!(five, [before, "{", _, ":", "="] if *before == ")" || scan::is_word(before))
                    && !has(&["while", "if", "repeat"])
            });
        let is_abstract = tokens
            .windows(2)
            .any(|pair| matches!(pair, ["Num" | "Bool" | "Add" | "Sub" | "Mul" | "Div", "("] | ["#", "t" | "f"]));
        let has_operator = text.contains(['+', '*', '×', '<', '>', '≤', '≥', '≠', '∧', '∨', '¬', '{', '-', '/', '%']);
        if self.is_annotated() {
            &["stlc"]
        } else if has_lisp_form(&tokens) {
            &["minilisp"]
        } else if has_lambda && (counts || uses(&["then"])) {
            &["stlc", "lambda"]
        } else if has_lambda || is_substitution {
            &["lambda", "stlc"]
        } else if text.contains(":=")
            || text.contains('↦')
            || (tokens.windows(2).any(|pair| pair == ["case", "{"]) && !has(&["of"]))
            || has(&["while", "skip", "repeat", "until", "print", "input"])
        {
            &["imp"]
        } else if is_lisp || is_abstract {
            &["minilisp"]
        } else if uses(&["zero", "fst", "snd", "case"]) || text.contains('⟨') {
            &["stlc", "lambda"]
        } else if (has_operator && !counts) || self.only_assigns(&tokens) {
            &["imp", "stlc"]
        } else {
            NO_EVIDENCE
        }
    }

    /// `x = 1; y = x`: as definitions these would leave the file with no term.
    fn only_assigns(&self, tokens: &[&str]) -> bool {
        let is_arith =
            tokens.iter().any(|token| matches!(*token, "succ" | "pred" | "iszero" | "true" | "false" | "def"));
        let mut items = self.text.split([';', '\n']).filter(|item| !item.trim().is_empty()).peekable();
        !is_arith && items.peek().is_some() && items.all(|item| item.contains('='))
    }
}

/// `(let (`, `(lambda (`, `(if0` or `(<=`, in a text with none of the signs of a binder or a command.
fn has_lisp_form(tokens: &[&str]) -> bool {
    let is_form = |three: &[&str]| {
        matches!(three, ["(", "let" | "letrec" | "lambda" | "λ", "("] | ["(", "if0", _] | ["(", "<", "="])
            || matches!(three, ["(", "if", "true" | "false"] if !tokens.contains(&"=") && !tokens.contains(&"skip"))
    };
    tokens.windows(3).any(is_form) && !tokens.iter().any(|token| matches!(*token, "." | ":" | "then" | "else" | "in"))
}

fn is_lambda(token: &str) -> bool {
    matches!(token, "λ" | "\\" | "lambda")
}
