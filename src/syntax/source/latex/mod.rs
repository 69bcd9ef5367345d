//! Pasted LaTeX, as the symbols that it would print.
//!
//! A backslash is a λ too, so `\succ. \zero. zero` is no LaTeX. A command that could start an abstraction is left alone,
//! unless its line or the `$` around it show otherwise.

mod commands;
mod tokens;

pub use commands::symbol_of_command;

use crate::syntax::Span;
use crate::syntax::lex::scan;
use commands::{LatexCommand, command};
use tokens::{LatexMode, LatexToken, tokens};

pub struct Replacement {
    pub span: Span,
    pub text: &'static str,
}

/// How many tokens after a backslash are searched for the dot of a λ.
const LOOKED_AT: usize = 200;

/// What to change in a text, from left to right.
pub fn replacements(text: &str) -> Vec<Replacement> {
    if !text.contains(['\\', '$']) {
        return Vec::new();
    }
    let tokens = tokens(text);
    let mut cleaner = LatexCleaner { text, tokens: &tokens, ..LatexCleaner::default() };
    while let Some(token) = tokens.get(cleaner.place) {
        cleaner.take(token);
    }
    cleaner.replacements
}

#[derive(Default)]
struct LatexCleaner<'t> {
    text: &'t str,
    tokens: &'t [LatexToken<'t>],
    /// The next token.
    place: usize,
    /// A colon has come on this line and no dot yet, so no λ can start here.
    is_in_type: bool,
    /// The brackets that have opened since that colon. One more that closes ends the type, as in `λ(x : τ) e`.
    depth: usize,
    /// For each brace that is open, what its partner becomes. With `None`, it stays.
    closers: Vec<Option<&'static str>>,
    replacements: Vec<Replacement>,
}

impl<'t> LatexCleaner<'t> {
    /// Goes past one token or more.
    fn take(&mut self, token: &LatexToken) {
        let starts_line = self.previous().is_none_or(|previous| previous.line < token.line);
        match token.text {
            ":" | "\\colon" => (self.is_in_type, self.depth) = (true, 0),
            "(" | "[" => {
                self.is_in_type &= !starts_line;
                self.depth += 1;
            }
            ")" | "]" => {
                self.is_in_type &= !starts_line && self.depth > 0;
                self.depth = self.depth.saturating_sub(1);
            }
            ">" if self.previous().is_some_and(|previous| previous.text == "-") => {}
            "." | "=" | "," | ";" | "}" | ">" | "⊢" | "|" | "\\vdash" => self.is_in_type = false,
            _ => self.is_in_type &= !starts_line,
        }
        let is_latex = token.mode > LatexMode::Plain;
        match (token.text, command(token.text)) {
            (_, Some(command)) if is_latex || self.is_command(token, command) => self.command(command),
            ("$" | "$$", _) if token.mode == LatexMode::Formula => self.replace(1, ""),
            ("~", _) if is_latex => self.replace(1, " "),
            ("&", _) if is_latex => self.replace(1, if starts_line { "" } else { " " }),
            ("^", _) => self.superscript(),
            ("_", _) => self.subscript(token),
            ("{", _) if self.only_groups(token) => self.open(1, "", ""),
            ("{", _) => {
                self.closers.push(None);
                self.place += 1;
            }
            ("}", _) => match self.closers.pop().flatten() {
                Some(closer) => self.replace(1, closer),
                None => self.place += 1,
            },
            _ => self.place += 1,
        }
    }

    fn previous(&self) -> Option<&'t LatexToken<'t>> {
        self.tokens[..self.place].last()
    }

    /// The texts of the tokens from the next one on.
    fn ahead(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        self.tokens[self.place..].iter().take(LOOKED_AT).map(|token| token.text)
    }

    fn peek(&self, distance: usize) -> &'t str {
        self.tokens.get(self.place + distance).map_or("", |token| token.text)
    }

    /// Puts a text in the place of the next tokens.
    fn replace(&mut self, count: usize, text: &'static str) {
        let span = self.tokens[self.place].span.start..self.tokens[self.place + count - 1].span.end;
        self.replacements.push(Replacement { span, text });
        self.place += count;
    }

    /// Replaces tokens of which the last is `{`, and later its partner.
    fn open(&mut self, count: usize, opener: &'static str, closer: &'static str) {
        self.replace(count, opener);
        self.closers.push(Some(closer));
    }

    /// How many tokens the braces at some distance take, with what is in them.
    fn group(&self, distance: usize) -> Option<usize> {
        let mut depth = 0;
        let closes = |text: &str| {
            depth += i32::from(text == "{") - i32::from(text == "}");
            depth == 0
        };
        (self.peek(distance) == "{").then(|| Some(self.ahead().skip(distance).position(closes)? + 1))?
    }

    /// Whether a command is one, on a line that shows no other sign of LaTeX.
    fn is_command(&self, token: &LatexToken, command: LatexCommand) -> bool {
        let before = &self.text[..token.span.start];
        match command {
            // `\#0` is an abstraction, where variables are numbers.
            LatexCommand::Symbol(_) if !token.text.ends_with(char::is_alphabetic) => false,
            LatexCommand::Symbol(_) | LatexCommand::Space(_) if self.is_in_type => true,
            LatexCommand::Symbol(_) => !self.could_bind(),
            // `succ\ 0`. With a space before it, it is more likely a λ that lacks its dot.
            LatexCommand::Space(" ") => before.ends_with(|c| scan::is_word_char(c) || c == ')') && !self.could_bind(),
            _ => false,
        }
    }

    /// Whether binders and their dot follow the backslash of the next token.
    fn could_bind(&self) -> bool {
        if self.peek(0) == "\\mu" && self.peek(2) == ":" {
            return false;
        }
        let mut is_annotated = false;
        let mut previous = "";
        for text in self.ahead() {
            let is_name = text.trim_start_matches('\\').chars().all(scan::is_word_char);
            match text {
                "." | "→" => return true,
                ">" if previous == "-" => return true,
                "\\lambda" | "\\vdash" | "⊢" | "=" | "\\{" | "\\}" => return false,
                ":" => is_annotated = true,
                "," | "(" | "-" | "\\ " => {}
                _ if is_name || is_annotated => {}
                _ => return false,
            }
            previous = text;
        }
        self.place + LOOKED_AT < self.tokens.len()
    }

    fn command(&mut self, command: LatexCommand) {
        let ends_line = self.tokens.get(self.place + 1).is_none_or(|next| next.line > self.tokens[self.place].line);
        match command {
            LatexCommand::Space("\n") if ends_line => self.replace(1, ""),
            LatexCommand::Symbol(text) | LatexCommand::Space(text) => self.replace(1, text),
            LatexCommand::Font if self.peek(1) == "{" => self.open(2, "", ""),
            LatexCommand::Size => self.replace(1, ""),
            LatexCommand::Environment => {
                let name = self.group(1).unwrap_or(0);
                let columns = self.group(1 + name).filter(|_| self.peek(0) == "\\begin" && self.peek(2) == "array");
                self.replace(1 + name + columns.unwrap_or(0), "");
            }
            LatexCommand::Definition => match self.group(1) {
                Some(above) if self.ahead().skip(1 + above).take(3).eq(["{", "=", "}"]) => self.replace(above + 4, "≝"),
                _ => self.place += 1,
            },
            LatexCommand::Font => self.place += 1,
        }
    }

    /// Whether the next token follows a command that has been replaced.
    fn follows_command(&self) -> bool {
        self.replacements.last().is_some_and(|last| last.span.end == self.tokens[self.place].span.start)
    }

    /// `\to^*` is `→*`, and `t^{\prime}` is `t'`.
    fn superscript(&mut self) {
        let is_raised = |text: &str| matches!(text, "*" | "\\ast" | "\\star" | "\\prime");
        if self.tokens[self.place].mode == LatexMode::Plain && !self.follows_command() {
            self.place += 1;
        } else if self.peek(1) == "{" && is_raised(self.peek(2)) {
            self.open(2, "", "");
        } else if is_raised(self.peek(1)) {
            self.replace(1, "");
        } else {
            self.place += 1;
        }
    }

    /// `\sigma_1` and `$x_{1}$` lose their `_`, as `σ₁` has none. `left_{\tau}` keeps it.
    fn subscript(&mut self, token: &LatexToken) {
        let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let is_lowered = token.mode == LatexMode::Formula || self.follows_command();
        let is_latex = is_lowered || token.mode == LatexMode::Pasted;
        match self.group(1).filter(|_| is_latex) {
            Some(3) if is_lowered && is_number(self.peek(2)) => self.open(2, "", ""),
            Some(3) => self.open(2, "_", ""),
            Some(6) if command(self.peek(2)) == Some(LatexCommand::Font) => self.open(2, "_", ""),
            Some(_) => self.open(2, "_(", ")"),
            None if is_lowered && is_number(self.peek(1)) => self.replace(1, ""),
            None => self.place += 1,
        }
    }

    /// Whether braces print nothing, as in `x{:}\sigma`. Those of a state, a record or a block stay.
    fn only_groups(&self, token: &LatexToken) -> bool {
        let Some(length) = self.group(0) else { return false };
        let shows_use = |text: &str| matches!(text, ":" | "=" | "," | ";" | "/" | "↦" | "\\mapsto" | ">");
        // `\vdash{}` only ends a command, but `(skip,{})` has an empty state.
        let ends_command = self.text[..token.span.start].ends_with(|c: char| c.is_alphabetic() || "-}".contains(c));
        match length {
            2 => token.mode > LatexMode::Plain && (ends_command || self.peek(2) == "'"),
            3 if !self.peek(1).starts_with(scan::is_word_char) => token.mode > LatexMode::Plain,
            _ => token.mode == LatexMode::Formula && !self.ahead().take(length).any(shows_use),
        }
    }
}
