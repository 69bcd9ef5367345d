//! The alternatives of the productions, each read on its own. Which of them are the same form is found later.

use oxc_index::IndexVec;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::first_format::{Borrowed, Donor};
use super::marks::Binds;
use super::primitives::DeclaredPrimitive;
use super::sorts::ProductionLine;
use super::{forms as shape, primitives};
use crate::rules::file::{File, FileFormat};
use crate::rules::formula::without_no_step;
use crate::syntax::{Error, Form, FormPart, FormSymbol, Hole, Result, Signature, SortId, Span, dots};
use crate::term::{Symbol, Term, tag};

pub struct Drafts<'f> {
    pub lines: &'f [ProductionLine<'f>],
    pub forms: Vec<Draft<'f>>,
    pub primitives: Vec<DeclaredPrimitive<'f>>,
    pub warnings: Vec<Error>,
    /// The sort of the form called `Succ`, whose terms may be written in digits.
    pub numerals: Option<SortId>,
    /// For each sort, whether its names are fields. This is known once the constructors are.
    pub field_sorts: IndexVec<SortId, bool>,
    /// The drafts that put an element before the rest of a sequence.
    links: Vec<usize>,
    /// For each sort, whether it names each other one as an alternative, directly or not. It includes itself.
    inclusions: IndexVec<SortId, IndexVec<SortId, bool>>,
}

pub struct Draft<'f> {
    pub file: &'f File,
    pub span: Span,
    pub sort: SortId,
    pub line: usize,
    pub form: Form,
    pub bindings: Vec<BindingHole>,
    /// The mark `binds x1, …, xn in M`.
    pub spread: Option<SpreadBinding>,
    /// The metavariable of `where M ↛`.
    pub normal: Option<Term>,
    /// It is one number, which no constructor makes.
    pub literal: Option<Term>,
    pub borrowed: Option<Borrowed>,
    /// The constructor that it declares, once that is known.
    pub tag: Option<Symbol>,
}

/// A hole that binds in another. Both are counted among the holes of their form.
#[derive(Clone, Copy, PartialEq)]
pub struct BindingHole {
    pub binder: usize,
    pub scope: usize,
}

/// A sequence whose names of some sort bind in other holes.
#[derive(Clone)]
pub struct SpreadBinding {
    pub sequence: usize,
    pub names: SortId,
    pub scopes: Vec<usize>,
}

impl<'f> Draft<'f> {
    fn new(lines: &'f [ProductionLine<'f>], line: usize, span: Span) -> Draft<'f> {
        let ProductionLine { file, sort, .. } = lines[line];
        Draft {
            file,
            span,
            sort,
            line,
            form: Form::default(),
            bindings: Vec::new(),
            spread: None,
            normal: None,
            literal: None,
            borrowed: None,
            tag: None,
        }
    }

    /// The category that it names, if it is nothing else.
    pub fn included(&self) -> Option<SortId> {
        self.form.first_hole().filter(|_| self.form.parts.len() == 1).map(|hole| hole.sort)
    }

    /// Whether it could declare a constructor. `<empty>` does.
    pub fn is_form(&self) -> bool {
        self.included().is_none() && self.literal.is_none()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.file.error(self.span.clone(), message)
    }

    /// Takes a mark of its line, and says whether it has the holes that the mark names.
    fn bind(&mut self, binds: &Binds, signature: &Signature) -> Result<bool> {
        if binds.names.iter().any(|name| dots::has_dots(self.file.text(name))) {
            let names = signature.sort_named(self.file.text(&binds.names[0]));
            let has_names = |hole: &Hole| {
                signature.sorts[hole.sort].sequence.iter().flat_map(Form::holes).any(|inner| Some(inner.sort) == names)
            };
            let sequence = self.form.holes().position(has_names);
            let (Some((sequence, names)), Some(scopes)) = (sequence.zip(names), self.holes_named(&binds.scopes)?)
            else {
                return Ok(false);
            };
            if self.spread.is_some() || !self.bindings.is_empty() {
                return Err(self
                    .file
                    .error(binds.span.clone(), "a form that binds a sequence of names has no other `binds`"));
            }
            self.spread = Some(SpreadBinding { sequence, names, scopes });
            return Ok(true);
        } else if self.spread.is_some() {
            return Err(self
                .file
                .error(binds.span.clone(), "a form that binds a sequence of names has no other `binds`"));
        }
        let (Some(binders), Some(scopes)) = (self.holes_named(&binds.names)?, self.holes_named(&binds.scopes)?) else {
            return Ok(false);
        };
        for (&binder, span) in binders.iter().zip(&binds.names) {
            let is_scope = scopes.contains(&binder) || self.bindings.iter().any(|binding| binding.scope == binder);
            if is_scope || scopes.iter().any(|&scope| self.bindings.iter().any(|binding| binding.binder == scope)) {
                return Err(self.file.error(span.clone(), "a hole cannot both bind and be bound in"));
            }
            let new: Vec<_> = scopes
                .iter()
                .map(|&scope| BindingHole { binder, scope })
                .filter(|binding| !self.bindings.contains(binding))
                .collect();
            self.bindings.extend(new);
        }
        Ok(true)
    }

    fn holes_named(&self, names: &[Span]) -> Result<Option<Vec<usize>>> {
        let mut found = Vec::new();
        for span in names {
            let name = self.file.source.word(span.clone());
            let is_named = |(_, hole): &(usize, &Hole)| hole.name.name().is_some_and(|symbol| *symbol.text() == *name);
            match self.form.holes().enumerate().filter(is_named).map(|(index, _)| index).collect::<Vec<_>>()[..] {
                [] => return Ok(None),
                [only] => found.push(only),
                _ => {
                    let error =
                        self.file.error(span.clone(), format!("`{name}` stands twice in `{}`", self.form.written()));
                    return Err(error.help(format!("tell them apart as `{name}1` and `{name}2`")));
                }
            }
        }
        Ok(Some(found))
    }
}

impl<'f> Drafts<'f> {
    pub fn read(lines: &'f [ProductionLine<'f>], signature: &Signature, donor: Option<&Donor>) -> Result<Drafts<'f>> {
        let mut drafts = Drafts {
            lines,
            forms: Vec::new(),
            primitives: Vec::new(),
            warnings: Vec::new(),
            numerals: None,
            field_sorts: IndexVec::new(),
            links: Vec::new(),
            inclusions: IndexVec::new(),
        };
        for (index, line) in lines.iter().enumerate() {
            let first = drafts.forms.len();
            if let Some(link) = &signature.sorts[line.sort].sequence {
                let empty = || Draft::new(lines, index, line.alternatives[0].clone());
                let end = signature.sorts[line.sort].middle.clone();
                drafts.links.extend(end.as_ref().map(|_| first));
                drafts.forms.extend([end.unwrap_or_default(), link.clone()].map(|form| Draft { form, ..empty() }));
                drafts.links.push(first + 1);
                continue;
            }
            for span in &line.alternatives {
                let is_alone = lines
                    .iter()
                    .filter(|other| other.sort == line.sort)
                    .map(|other| other.alternatives.len())
                    .sum::<usize>()
                    == 1;
                match primitives::read(line.file, span.clone(), signature, is_alone)? {
                    Some(kind) => drafts.primitives.push(DeclaredPrimitive {
                        file: line.file,
                        span: span.clone(),
                        sort: line.sort,
                        kind,
                    }),
                    None => drafts.add(Draft::new(lines, index, span.clone()), signature, donor)?,
                }
            }
            for binds in &line.marks.binds {
                let taken = drafts.forms[first..]
                    .iter_mut()
                    .map(|draft| draft.bind(binds, signature))
                    .collect::<Result<Vec<_>>>()?;
                if !taken.contains(&true) {
                    return Err(line.file.error(binds.span.clone(), "no form of this line has these metavariables"));
                }
            }
        }
        drafts.find_inclusions(signature.sorts.len());
        Ok(drafts)
    }

    pub fn is_link(&self, draft: usize) -> bool {
        self.links.contains(&draft)
    }

    pub fn includes(&self, sort: SortId, other: SortId) -> bool {
        self.inclusions[sort][other]
    }

    fn add(&mut self, mut draft: Draft<'f>, signature: &Signature, donor: Option<&Donor>) -> Result<()> {
        let file = draft.file;
        let text = &draft.file.source.text;
        let condition = shape::around(text, draft.span.clone(), "where");
        let condition = condition.filter(|(_, condition)| {
            file.format == FileFormat::First || without_no_step(text, condition.clone()).is_some()
        });
        let span = condition.clone().map_or(draft.span.clone(), |(form, _)| form);
        match donor.filter(|_| file.format == FileFormat::First) {
            Some(donor) => {
                if let Some(warning) = donor.read(&mut draft, span, signature)? {
                    self.warnings.push(warning);
                    return Ok(());
                }
            }
            None if file.text(&span) == "<empty>" => {}
            None => draft.form = own_form(file, span, signature)?,
        }
        if let Some((_, condition)) = condition {
            let name = without_no_step(text, condition.clone()).map(|name| Term::metavariable(file.text(&name)));
            let name = name.filter(|name| draft.form.holes().any(|hole| hole.name == *name));
            let malformed = || file.error(condition, "after `where` comes a metavariable of this alternative, and `↛`");
            draft.normal = Some(name.ok_or_else(malformed)?);
        }
        for terminal in draft.form.terminals().filter(|text| !text.is_ascii() && file.format == FileFormat::Second) {
            let plain: String = terminal.nfd().filter(|&c| !is_combining_mark(c)).collect();
            if plain != terminal && signature.sort_named(&plain).is_some() {
                let warning = draft.error(format!(
                    "`{terminal}` is a terminal, and has nothing to do with the metavariable `{plain}`"
                ));
                self.warnings.push(
                    warning
                        .help(format!("for a mark on any `{plain}`, write a sign beside it, as in `~{plain}`"))
                        .warning(),
                );
            }
        }
        self.forms.push(draft);
        Ok(())
    }

    fn find_inclusions(&mut self, sorts: usize) {
        self.inclusions = (0..sorts).map(|sort| (0..sorts).map(|other| other == sort).collect()).collect();
        for draft in &self.forms {
            if let Some(other) = draft.included() {
                self.inclusions[draft.sort][other] = true;
            }
        }
        for middle in self.inclusions.indices() {
            let through = self.inclusions[middle].clone();
            for row in self.inclusions.iter_mut().filter(|row| row[middle]) {
                for (included, more) in row.iter_mut().zip(&through) {
                    *included |= more;
                }
            }
        }
    }

    /// In a language with numbers, `bit ::= 0 | 1` picks some of them, and declares nothing new.
    pub fn find_literals(&mut self) {
        let has_integers = self.primitives.iter().any(|primitive| primitive.kind.roots().contains(&tag::INT));
        let digits = |draft: &Draft| match &draft.form.parts[..] {
            [only] if draft.borrowed.is_none() && draft.literal.is_none() => only.terminal()?.parse::<i64>().ok(),
            _ => None,
        };
        let has_only_numbers = |sort| self.forms.iter().all(|draft| draft.sort != sort || digits(draft).is_some());
        let only_numbers: IndexVec<SortId, _> = self.inclusions.indices().map(has_only_numbers).collect();
        for draft in &mut self.forms {
            match digits(draft) {
                Some(number) if has_integers && only_numbers[draft.sort] => draft.literal = Some(Term::integer(number)),
                Some(number @ 1..) if self.numerals.is_some() => {
                    draft.literal = Some(Term::numeral(number.unsigned_abs()))
                }
                _ => {}
            }
        }
    }
}

/// A form of format 2. Parentheses group in every category, so `(e)` says no more than `e`.
fn own_form(file: &File, span: Span, signature: &Signature) -> Result<Form> {
    let form = shape::form(file, span.clone(), signature)?;
    match &form.parts[..] {
        [open, FormPart { piece: FormSymbol::Hole(inner), .. }, close]
            if (open.terminal(), close.terminal()) == (Some("("), Some(")"))
                && signature.sorts[inner.sort].sequence.is_none() =>
        {
            Ok(form.with_parts(&form.parts[1..2]))
        }
        [.., FormPart { piece: FormSymbol::Hole(_), .. }, last]
            if matches!(last.terminal(), Some("left" | "right" | "none"))
                && form.parts.len() > 2
                && !file.text(&span).ends_with('`') =>
        {
            let word = last.terminal().unwrap_or_default();
            let error = file.error(
                span.end - word.len().min(span.len())..span.end,
                "a mark stands three spaces after the last form of its line",
            );
            Err(error.help(format!("if `{word}` is a terminal, put it in backticks")))
        }
        _ => Ok(form),
    }
}
