//! The commands of LaTeX that notes use in terms and judgments.

use crate::syntax::symbols::symbol_named;

#[derive(Clone, Copy, PartialEq)]
pub enum LatexCommand {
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
pub fn command(token: &str) -> Option<LatexCommand> {
    let name = token.strip_prefix('\\')?;
    Some(match name {
        "," | ";" | ":" | ">" | " " | "quad" | "qquad" | "enspace" | "thinspace" => LatexCommand::Space(" "),
        "!" | "(" | ")" | "[" | "]" | "displaystyle" | "textstyle" | "nonumber" | "notag" => LatexCommand::Space(""),
        "\\" => LatexCommand::Space("\n"),
        "text" | "textrm" | "textsf" | "texttt" | "textit" | "textbf" | "textsc" | "textnormal" | "emph" | "mbox" => {
            LatexCommand::Font
        }
        "mathrm" | "mathsf" | "mathtt" | "mathit" | "mathbf" | "boldsymbol" | "operatorname" | "underline" => {
            LatexCommand::Font
        }
        "mathbin" | "mathrel" | "mathop" | "mathord" | "ensuremath" => LatexCommand::Font,
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "bigg" | "Bigg" => LatexCommand::Size,
        "begin" | "end" => LatexCommand::Environment,
        "overset" | "stackrel" => LatexCommand::Definition,
        _ => {
            let synonym = SYNONYMS.iter().find(|(other, _)| *other == name).map(|(_, symbol)| *symbol);
            LatexCommand::Symbol(synonym.or_else(|| symbol_named(name))?)
        }
    })
}

/// The symbol that a command prints, if it prints one.
pub fn symbol_of_command(token: &str) -> Option<&'static str> {
    match command(token)? {
        LatexCommand::Symbol(symbol) => Some(symbol),
        _ => None,
    }
}
