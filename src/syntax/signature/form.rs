//! A form is a mixfix notation: terminals and holes, with a precedence. The same form reads a term and prints it.

use crate::syntax::lex::scan;
use crate::term::{Path, Term};

oxc_index::define_index_type! { #[derive(Default)] pub struct SortId = usize; }

#[derive(Clone, Default)]
pub struct Form {
    pub parts: Vec<FormPart>,
    /// A judgment has none, and neither have the forms of maps.
    pub level: Option<Precedence>,
    /// In a program that is laid out, its parts go on lines of their own.
    pub has_lines: bool,
}

#[derive(Clone)]
pub struct FormPart {
    pub piece: FormSymbol,
    /// The author left a space before it.
    pub is_spaced: bool,
}

#[derive(Clone)]
pub enum FormSymbol {
    Terminal(String),
    Hole(Hole),
}

#[derive(Clone)]
pub struct Hole {
    pub sort: SortId,
    /// The metavariable that the author wrote there.
    pub name: Term,
    /// Where its term stands in the form's term. In a judgment, the number of its slot.
    pub path: Path,
    pub is_binder: bool,
}

/// How tightly a form holds the operands at its two ends.
#[derive(Clone, Copy, PartialEq)]
pub struct Precedence {
    /// Only the levels of one hierarchy can be compared. Each category has its own.
    pub hierarchy: usize,
    /// Higher is tighter. Ranks lie far apart, so that a new level fits between any two.
    pub rank: u64,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    /// Two forms of the level need parentheses between them.
    None,
    /// Both readings count, so a text that has two is ambiguous.
    #[default]
    Unmarked,
}

impl Precedence {
    /// The level of a substitution, which belongs to every hierarchy.
    pub const TIGHTEST: Precedence =
        Precedence { hierarchy: usize::MAX, rank: u64::MAX, associativity: Associativity::Unmarked };

    pub fn is_comparable(self, other: Precedence) -> bool {
        self.hierarchy == other.hierarchy || self == Precedence::TIGHTEST || other == Precedence::TIGHTEST
    }
}

impl FormPart {
    pub fn terminal(&self) -> Option<&str> {
        match &self.piece {
            FormSymbol::Terminal(text) => Some(text),
            FormSymbol::Hole(_) => None,
        }
    }

    pub fn hole(&self) -> Option<&Hole> {
        match &self.piece {
            FormSymbol::Terminal(_) => None,
            FormSymbol::Hole(hole) => Some(hole),
        }
    }
}

impl Form {
    /// A form that no file declares. Each `$` of the template is the next of the holes, at its path.
    pub fn shared(template: &[&str], holes: &[(SortId, &[usize])]) -> Form {
        let mut holes = holes.iter();
        let parts = template.iter().map(|written| {
            let text = written.trim_start();
            let piece = match if text == "$" { holes.next() } else { None } {
                Some(&(sort, path)) => {
                    FormSymbol::Hole(Hole { sort, name: Term::metavariable(text), path: path.into(), is_binder: false })
                }
                None => FormSymbol::Terminal(text.into()),
            };
            FormPart { piece, is_spaced: text.len() < written.len() }
        });
        Form { parts: parts.collect(), ..Form::default() }
    }

    pub fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.parts.iter().filter_map(FormPart::hole)
    }

    pub fn holes_mut(&mut self) -> impl Iterator<Item = &mut Hole> {
        self.parts
            .iter_mut()
            .filter_map(|part| if let FormSymbol::Hole(hole) = &mut part.piece { Some(hole) } else { None })
    }

    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(FormPart::terminal)
    }

    pub fn first_hole(&self) -> Option<&Hole> {
        self.parts.first()?.hole()
    }

    pub fn last_hole(&self) -> Option<&Hole> {
        self.parts.last()?.hole()
    }

    /// Whether it starts with a terminal and ends with a hole.
    pub fn is_prefix(&self) -> bool {
        self.first_hole().is_none() && self.last_hole().is_some()
    }

    /// Whether it has a terminal at both ends, and so never needs parentheses.
    pub fn is_atom(&self) -> bool {
        self.first_hole().is_none() && self.last_hole().is_none()
    }

    /// Whether it is a word before braces, as `do {b}` is. As an argument it would look like two.
    pub fn is_block(&self) -> bool {
        let terminal = |index: usize| self.parts.get(index).and_then(FormPart::terminal);
        self.is_atom() && terminal(0).is_some_and(scan::is_word) && terminal(1) == Some("{") && self.parts[1].is_spaced
    }

    /// Whether both have the same terminals, and holes in the same places.
    pub fn has_shape_of(&self, other: &Form) -> bool {
        self.parts.iter().map(FormPart::terminal).eq(other.parts.iter().map(FormPart::terminal))
    }

    /// The form of some of its parts.
    pub fn with_parts(&self, parts: &[FormPart]) -> Form {
        Form { parts: parts.into(), ..*self }
    }

    /// The form as it is written, with each hole as `hole` writes it.
    pub fn written_with(&self, mut hole: impl FnMut(&Hole) -> String) -> String {
        let mut text = String::new();
        for part in &self.parts {
            if part.is_spaced && !text.is_empty() {
                text.push(' ');
            }
            match &part.piece {
                FormSymbol::Terminal(terminal) => text += terminal,
                FormSymbol::Hole(found) => text += &hole(found),
            }
        }
        text
    }

    pub fn written(&self) -> String {
        self.written_with(|hole| format!("{:?}", hole.name))
    }
}
