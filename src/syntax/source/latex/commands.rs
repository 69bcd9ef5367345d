//! The commands of LaTeX that notes use in terms and judgments.

use crate::syntax::symbols::symbol_named;

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    /// It prints this.
    Symbol(&'static str),
    /// It prints white space, or nothing.
    Space(&'static str),
    /// It sets its argument in some style.
    Font,
    /// It makes the bracket after it larger.
    Size,
    /// `\begin` and `\end`.
    Environment,
    /// `\overset{def}{=}`
    Definition,
}

/// The second names of symbols, and those that paso writes in ASCII.
#[rustfmt::skip]
const SYNONYMS: &[(&str, &str)] = &[
    ("rightarrow", "→"), ("gets", "←"), ("implies", "⇒"), ("le", "≤"), ("ge", "≥"), ("ne", "≠"), ("lt", "<"), ("gt", ">"),
    ("wedge", "∧"), ("vee", "∨"), ("lnot", "¬"), ("varnothing", "∅"), ("dots", "…"), ("colon", ":"), ("ldotp", "."),
    ("coloneqq", ":="), ("coloneq", ":="), ("Coloneqq", "::="), ("vert", "|"), ("prime", "'"), ("epsilon", "ε"),
    ("llbracket", "⟦"), ("rrbracket", "⟧"), ("lbrace", "{"), ("rbrace", "}"), ("lbrack", "["), ("rbrack", "]"),
    ("{", "{"), ("}", "}"), ("_", "_"), ("#", "#"), ("&", "&"), ("%", "%"), ("|", "‖"),
];

/// What a token does, if it is a command that paso knows.
pub fn command(token: &str) -> Option<Command> {
    let name = token.strip_prefix('\\')?;
    Some(match name {
        "," | ";" | ":" | ">" | " " | "quad" | "qquad" | "enspace" | "thinspace" => Command::Space(" "),
        "!" | "(" | ")" | "[" | "]" | "displaystyle" | "textstyle" | "nonumber" | "notag" => Command::Space(""),
        "\\" => Command::Space("\n"),
        "text" | "textrm" | "textsf" | "texttt" | "textit" | "textbf" | "textsc" | "textnormal" | "emph" | "mbox" => {
            Command::Font
        }
        "mathrm" | "mathsf" | "mathtt" | "mathit" | "mathbf" | "boldsymbol" | "operatorname" | "underline" => {
            Command::Font
        }
        "mathbin" | "mathrel" | "mathop" | "mathord" | "ensuremath" => Command::Font,
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "bigg" | "Bigg" => Command::Size,
        "begin" | "end" => Command::Environment,
        "overset" | "stackrel" => Command::Definition,
        _ => {
            let synonym = SYNONYMS.iter().find(|(other, _)| *other == name).map(|(_, symbol)| *symbol);
            Command::Symbol(synonym.or_else(|| symbol_named(name))?)
        }
    })
}

/// The symbol that a command prints, if it prints one.
pub fn symbol_of_command(token: &str) -> Option<&'static str> {
    match command(token)? {
        Command::Symbol(symbol) => Some(symbol),
        _ => None,
    }
}
