//! The words with which a student says how some work ends, such as "it is stuck". Practice and grading share them.
//!
//! A phrase at the prompt of practice is surely an answer. In a file it could also be prose or a variable, so each
//! phrase says where it counts.

use crate::syntax::lex::scan;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StatedEnding {
    Value,
    Stuck,
    Error,
    /// It has no step, whichever of those three it is.
    NormalForm,
    /// Some run from here never ends.
    Loop,
    /// No run from here ends.
    NoNormalForm,
    NoType,
    NoDerivation,
    /// The result that was written in the goal is not what the rules give.
    FalseClaim,
    /// The run met a limit, or waits for input.
    Interrupted,
    // These introduce a term, a type, a judgment, and the numbers that a program prints.
    Result,
    Typed,
    Holds,
    Output,
}

/// Where a phrase is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Prompt,
    File,
    /// The end of a line of a file that is no prose, and has no other reading.
    UnreadableLine,
}

const ANYWHERE: &[Medium] = &[Medium::Prompt, Medium::File, Medium::UnreadableLine];
const INFORMAL: &[Medium] = &[Medium::Prompt, Medium::UnreadableLine];
const PROMPT: &[Medium] = &[Medium::Prompt];
const FILE: &[Medium] = &[Medium::File, Medium::UnreadableLine];

/// The phrases without their fillers, in small letters, with one space between any two words or signs.
#[rustfmt::skip]
pub const PHRASES: &[(StatedEnding, &[Medium], &[&str])] = {
    use StatedEnding::*;
    &[
        (Value, ANYWHERE, &["value", "valor", "final value"]),
        (Value, PROMPT, &["done", "finished", "final", "terminal"]),
        (Stuck, ANYWHERE, &["stuck", "atascado", "atascada", "trabado", "trabada", "bloqueado", "bloqueada"]),
        (Stuck, INFORMAL, &["blocked", "atorado"]),
        (Error, ANYWHERE, &["error", "runtime error"]),
        (Error, INFORMAL, &["run time error"]),
        (NormalForm, ANYWHERE, &["normal form", "↛", "forma normal", "irreducible", "no reduce"]),
        (NormalForm, INFORMAL, &["normal", "no step", "no redex", "not step", "β normal form"]),
        (NormalForm, FILE, &["nf", "done", "- / - >", "- / >", "β - normal form"]),
        (Loop, ANYWHERE, &["loop", "loops", "loops forever", "diverges", "diverge", "no termina"]),
        (Loop, INFORMAL, &["never ends", "not terminate"]),
        (NoNormalForm, FILE, &["no normal form", "no forma normal"]),
        (NoType, ANYWHERE, &["no type", "ill typed", "not typable", "untypable"]),
        (NoType, ANYWHERE, &["no tipo", "no tipa", "no tipable", "mal tipado"]),
        (NoType, INFORMAL, &["not type", "illtyped", "untyped", "untypeable", "not typeable", "not well typed"]),
        (NoType, INFORMAL, &["type error", "sin tipo"]),
        (NoType, FILE, &["ill - typed"]),
        (NoDerivation, ANYWHERE, &["no derivation", "fails"]),
        (NoDerivation, PROMPT, &["no rule", "no rule applies", "no result", "none", "underivable", "not derivable"]),
        (NoDerivation, PROMPT, &["no derivación", "ninguna"]),
        (FalseClaim, PROMPT, &["false claim", "claim false", "not hold", "claim not hold"]),
        (Interrupted, FILE, &["limit", "waiting"]),
        (Result, FILE, &["result", "answer", "final", "final result", "final answer", "final state", "well formed"]),
        (Result, FILE, &["resultado", "respuesta", "rta", "estado final"]),
        (Typed, FILE, &["typed", "type", "tipo", "well - typed", "well typed", "bien tipado"]),
        (Holds, FILE, &["holds"]),
        (Output, FILE, &["output", "salida"]),
    ]
};

/// The words and signs that add nothing to a phrase.
const FILLERS: &[(&[Medium], &[&str])] = &[
    (ANYWHERE, &["it", "is", "has", "gets", "which", "a", "an", "the", "this", "so", "in", "term", "."]),
    (ANYWHERE, &["es", "está", "que", "tiene", "un", "una", "el", "la", "en", "ya", "término"]),
    (INFORMAL, &["it's", "its", "have", "does", "takes", "there", "goal", "already", "esta", "hay"]),
    (FILE, &["and", "(", ")", "[", "]", ","]),
];

/// The words and signs of a line that are looked at.
const MOST_TOKENS: usize = 16;

pub fn is_filler(word: &str, medium: Medium) -> bool {
    FILLERS.iter().any(|(media, fillers)| media.contains(&medium) && fillers.contains(&word))
}

impl StatedEnding {
    pub fn read(text: &str, medium: Medium) -> Option<StatedEnding> {
        let mut text = text.to_lowercase();
        if INFORMAL.contains(&medium) {
            text = text.replace('’', "'").replace("n't", " not").replace(['-', '_', '!', '"'], " ");
        }
        let tokens = scan::tokens(&text).take(if medium == Medium::Prompt { usize::MAX } else { MOST_TOKENS });
        let words: Vec<_> = tokens.map(|(_, word)| word).filter(|word| !is_filler(word, medium)).collect();
        let phrase = words.join(" ");
        let row = PHRASES.iter().find(|(_, media, phrases)| media.contains(&medium) && phrases.contains(&&*phrase));
        row.map(|&(ending, ..)| ending)
    }

    pub fn is_about_type(self) -> bool {
        matches!(self, StatedEnding::Typed | StatedEnding::NoType)
    }
}
