//! The rest of Haskell, which is refused by name.

use crate::syntax::{Error, Reader, Span};

/// A construct, by the words or symbols that give it away.
struct Construct {
    signs: &'static [&'static str],
    /// With `{}` for the sign that was written.
    name: &'static str,
    help: &'static str,
}

const BUILT_IN: &str = "the type `Parser` and its instances are built in, and values are lists and tuples";
const WRITE_DO: &str = "write a `do` block, as in `do {x <- p; return (f x)}`";

/// Those that start with a word that is never a name in Haskell.
#[rustfmt::skip]
const RESERVED: &[Construct] = &[
    Construct { signs: &["case", "of"], name: "`case … of`", help: "use `if`, or equations with patterns" },
    Construct { signs: &["let", "in"], name: "`let`", help: "define the name at the top level, or write `x <- return e`" },
    Construct { signs: &["where"], name: "`where`", help: "define the name at the top level" },
    Construct { signs: &["data", "newtype", "class", "instance", "deriving"], name: "{} declarations", help: BUILT_IN },
    Construct { signs: &["infix", "infixl", "infixr"], name: "{} declarations", help: "the operators are built in" },
];

#[rustfmt::skip]
const OTHERS: &[Construct] = &[
    Construct { signs: &["|"], name: "guards or list comprehensions ({})", help: "use `if … then … else …`, or recursion" },
    Construct { signs: &[".."], name: "ranges ({})", help: "list the elements, or compare with `<=`" },
    Construct { signs: &["<*>", "<$>", "<*", "*>", "<$", "$>", "fmap"], name: "applicative style ({})", help: WRITE_DO },
    Construct { signs: &[">>", "=<<"], name: "operator {}", help: WRITE_DO },
    Construct { signs: &["$"], name: "operator {}", help: "put the argument in parentheses" },
    Construct { signs: &["."], name: "composition, qualified names or fractions ({})", help: "write `\\x -> f (g x)`; numbers are integers" },
    Construct { signs: &["++"], name: "operator {}", help: "define `append` by equations, with `:`" },
    Construct { signs: &["/"], name: "operator {}", help: "numbers are integers: write a `div` b" },
    Construct { signs: &["::"], name: "type annotations inside an expression ({})", help: "leave it out; `read` gives an integer" },
    Construct { signs: &["@", "~"], name: "patterns with {}", help: "a pattern is a name, `_`, a literal, a list or a tuple" },
    Construct { signs: &["print", "putStr", "putStrLn", "getLine"], name: "input and output ({})", help: "write `parse p \"text\"` on a line of its own" },
];

pub fn is_reserved(word: &str) -> bool {
    RESERVED.iter().any(|construct| construct.signs.contains(&word))
}

/// The error for a word or a symbol of the rest of Haskell.
pub fn refusal(reader: &Reader, span: Span) -> Option<Error> {
    let sign = &reader.text[span.clone()];
    let construct = RESERVED.iter().chain(OTHERS).find(|construct| construct.signs.contains(&sign))?;
    Some(lacking(reader, span, &construct.name.replace("{}", &format!("`{sign}`"))).help(construct.help))
}

pub fn lacking(reader: &Reader, span: Span, what: &str) -> Error {
    reader.error(span, format!("this subset of Haskell has no {what}"))
}
