//! Where a notation has its own use for what would be taken for LaTeX.

use std::sync::Arc;

use crate::syntax::source::{folded, symbol_of_command};
use crate::syntax::symbols::by_name;
use crate::syntax::{Signature, Source};

impl Source {
    /// This text for a notation to read: verbatim, if that has its own use for `$` or for a backslash.
    pub fn for_notation(self: &Arc<Source>, signature: &Signature) -> Arc<Source> {
        if clashes_with_latex(signature) { self.verbatim() } else { self.clone() }
    }
}

/// Whether a notation gives `$` or a backslash a meaning that reading LaTeX would change.
fn clashes_with_latex(signature: &Signature) -> bool {
    // `\square` names two symbols, and `\cdot` reads as `*`, which the notation may have as well.
    let is_mistaken = |terminal: &str| match symbol_of_command(&by_name(terminal)) {
        Some(symbol) if symbol != terminal => {
            let plain = folded(symbol);
            !signature.has_terminal(&plain) || signature.terminals().any(|other| other == plain)
        }
        _ => false,
    };
    let has_sign = |text: &str| text.contains(['$', '\\']) && !matches!(text, "/\\" | "\\/");
    let mut spellings = signature.spellings.iter().filter(|spelling| spelling.spelling != "\\");
    signature.terminals().any(|terminal| has_sign(terminal) || is_mistaken(terminal))
        || spellings.any(|spelling| has_sign(&spelling.spelling))
        || signature.name_spaces.iter().any(|space| has_sign(&space.sign))
}
