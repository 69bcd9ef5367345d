//! Format 1, whose productions are written in a built-in notation. Its forms are borrowed from that language.

use oxc_index::IndexVec;

use super::forms as shape;
use super::productions::{BindingHole, Draft, Drafts};
use crate::rules::category::Alternative;
use crate::rules::file::{ADD_FORMAT, File, FileFormat};
use crate::syntax::lex::scan;
use crate::syntax::{
    Error, Form, FormPart, FormSymbol, Hole, Precedence, Reader, ReadingMode, Result, Signature, SortId, Span, Sugar,
};
use crate::term::{Term, tag};

/// The built-in language that a notation is named after, with every extension.
pub struct Donor {
    pub signature: Signature,
    /// The language builds on no built-in one, and may have one category where the donor has several.
    pub is_foreign: bool,
}

/// What a form keeps of the donor's constructor.
pub struct Borrowed {
    pub name: String,
    pub level: Precedence,
    pub has_lines: bool,
}

/// The distance between two of the donor's ladders, when they are put end to end.
const LADDER: u64 = 1 << 48;

fn terminal(text: &str, is_spaced: bool) -> FormPart {
    FormPart { piece: FormSymbol::Terminal(text.into()), is_spaced }
}

impl Donor {
    /// Fills in a draft from its text. One that no term could ever match is passed over, with the warning that is given.
    pub(super) fn read(&self, draft: &mut Draft, span: Span, signature: &Signature) -> Result<Option<Error>> {
        let file = draft.file;
        let written = shape::form(file, span.clone(), signature);
        let is_metavariable = |word: &str| signature.sort_named(word).is_some();
        let reader = Reader::new(&self.signature, &file.source, &file.source.text, ReadingMode::Declaration);
        let sorts = self.signature.subjects().into_iter().chain(self.signature.sorts.indices());
        let term = reader.borrowed(span.clone(), sorts.collect(), is_metavariable);
        if let Ok(term) = &term
            && term.tag() != tag::META
            && let Some(parts) = self.flatten(term, signature)
        {
            self.borrow(draft, term, parts);
            return Ok(None);
        }
        if let Ok(form) = written
            && let Some(bindings) = call(&form)
        {
            draft.literal = (self.is_foreign && is_tuple(&form)).then(|| Term::constant(tag::TUPLE));
            draft.form = respaced(form);
            draft.bindings = bindings;
            return Ok(None);
        }
        let message =
            format!("format 1 has only the forms of {} and calls such as `name(a, b)`", self.signature.language);
        let called = file.text(&span).split_once('(').map(|(name, _)| name);
        if let Some(name) = called.filter(|name| term.is_err() && is_metavariable(name)) {
            let error = draft.error(format!("`{name}` stands for a category, so it cannot be a constructor too"));
            return Err(error.help("give the constructor another name"));
        }
        match term {
            Ok(term) if term.tag() != tag::SUBST => {
                Ok(Some(draft.error(format!("this declares nothing: {message}")).help(ADD_FORMAT).warning()))
            }
            _ => Err(draft.error(format!("this cannot be an alternative: {message}")).help(ADD_FORMAT)),
        }
    }

    fn borrow(&self, draft: &mut Draft, term: &Term, parts: Vec<FormPart>) {
        draft.form = Form { parts, ..Form::default() };
        let Some(alternative) =
            self.signature.constructor(term.tag()).filter(|_| term.as_numeral().is_none_or(|number| number == 0))
        else {
            draft.literal = Some(term.clone());
            return;
        };
        if !alternative.form.has_shape_of(&draft.form) {
            return;
        }
        draft.borrowed = alternative.form.level.map(|level| Borrowed {
            name: alternative.name.clone(),
            level: self.level(level),
            has_lines: alternative.form.has_lines,
        });
        let holes: Vec<_> = alternative.form.holes().collect();
        for (binder, hole) in holes.iter().enumerate().filter(|(_, hole)| hole.is_binder) {
            let scope = holes.iter().position(|other| !other.is_binder && other.path[0] == hole.path[0]);
            draft.bindings.extend(scope.map(|scope| BindingHole { binder, scope }));
        }
    }

    /// A term of the donor as the parts of a form. `None` means that it has a word that the donor lacks.
    fn flatten(&self, term: &Term, signature: &Signature) -> Option<Vec<FormPart>> {
        if let Some(sort) = signature.sort_of_metavariable(term) {
            let hole = Hole { sort, name: term.clone(), path: Vec::new(), is_binder: false };
            return Some(vec![FormPart { piece: FormSymbol::Hole(hole), is_spaced: false }]);
        } else if term.tag() == tag::INT || term.as_numeral().is_some_and(|number| number > 0) {
            return Some(vec![terminal(&format!("{term:?}"), false)]);
        }
        let mut parts = Vec::new();
        // A tuple is the same whatever its terms are, so it is borrowed from no constructor.
        let form = Some(&self.signature.constructor(term.tag())?.form).filter(|form| !is_tuple(form))?;
        for part in &form.parts {
            let Some(hole) = part.hole() else {
                parts.push(part.clone());
                continue;
            };
            let mut inner = self.flatten(&term.at(&hole.path)?, signature)?;
            if inner.len() > 1 {
                inner = [vec![terminal("(", false)], inner, vec![terminal(")", false)]].concat();
            }
            inner[0].is_spaced = part.is_spaced;
            parts.extend(inner);
        }
        Some(parts)
    }

    fn level(&self, level: Precedence) -> Precedence {
        if !self.is_foreign {
            return level;
        }
        // The donors declare their innermost categories first.
        let above = self.signature.sorts.len().saturating_sub(level.ladder) as u64;
        Precedence { ladder: 0, rank: level.rank + above * LADDER, ..level }
    }

    /// Adds the tuples, the donor's spellings, and its sugars for the forms that were borrowed.
    pub(super) fn lend(&self, files: &[File], drafts: &Drafts, signature: &mut Signature) {
        for draft in tuples(drafts) {
            let inside = draft.span.start + 1..draft.span.end - 1;
            signature.tuples.push(scan::split(&draft.file.source.text, inside, ',', false).len());
        }
        signature.tuples.sort_unstable();
        signature.tuples.dedup();
        signature.spellings.extend(self.signature.spellings.iter().cloned());
        let is_written = |sugar: &Sugar| {
            let is_second = |file: &&File| file.format == FileFormat::Second;
            files.iter().filter(is_second).any(|file| file.source.text.contains(&format!(" {} ", sugar.form.written())))
        };
        let mut lent: Vec<_> = self
            .signature
            .sugars
            .iter()
            .filter(|sugar| !is_written(sugar))
            .filter_map(|sugar| self.adapted(sugar, signature))
            .collect();
        if self.signature.hooks.calls_are_lists {
            lent.extend(
                signature.constructors.iter().filter_map(|constructor| prefixed(&constructor.form, constructor.tag)),
            );
        }
        signature.sugars.extend(lent);
    }

    fn adapted(&self, sugar: &Sugar, signature: &Signature) -> Option<Sugar> {
        let is_known = |part: &Term| {
            self.signature.constructor(part.tag()).is_none() || signature.constructor(part.tag()).is_some()
        };
        let lacks_holes = sugar.meaning.subterms().any(|part| part.tag() == tag::HOLE)
            && signature.sort_admitting(tag::HOLE).is_none();
        if !sugar.meaning.subterms().all(is_known) || lacks_holes || sugar.judgment.is_some() {
            return None;
        }
        let mut sugar = sugar.clone();
        for hole in sugar.form.holes_mut() {
            hole.sort = self.counterpart(hole.sort, signature)?;
        }
        sugar.form.level = sugar.form.level.map(|level| self.level(level));
        Some(sugar)
    }

    /// The sort that holds here what a sort of the donor holds.
    fn counterpart(&self, sort: SortId, signature: &Signature) -> Option<SortId> {
        let mut of_sort = self.signature.constructors.iter().filter(|constructor| constructor.sort == sort);
        let by_form = of_sort.find_map(|constructor| Some(signature.constructor(constructor.tag)?.sort));
        let primitive = [tag::NAME, tag::INT].into_iter().find(|&root| self.signature.sorts[sort].admits(root));
        by_form.or_else(|| signature.sort_admitting(primitive?))
    }
}

fn tuples<'d>(drafts: &'d Drafts) -> impl Iterator<Item = &'d Draft<'d>> {
    drafts.forms.iter().filter(|draft| draft.literal.as_ref().is_some_and(|term| term.tag() == tag::TUPLE))
}

/// A tuple of format 1 belongs to no constructor, and may hold any terms. Its pattern is read once those can be.
pub fn read_tuples(
    drafts: &Drafts,
    signature: &Signature,
    alternatives: &mut IndexVec<SortId, Vec<Alternative>>,
) -> Result<()> {
    for draft in tuples(drafts) {
        let reader = Reader::new(signature, &draft.file.source, &draft.file.source.text, ReadingMode::Schema);
        let is_unread = |alternative: &&mut Alternative| {
            alternative.pattern.tag() == tag::TUPLE && alternative.pattern.children().is_empty()
        };
        if let Some(alternative) = alternatives[draft.sort].iter_mut().find(is_unread) {
            alternative.pattern = reader.term(draft.span.clone(), draft.sort)?;
        }
    }
    Ok(())
}

fn is_tuple(form: &Form) -> bool {
    form.parts.first().and_then(FormPart::terminal) == Some("(") && form.terminals().any(|text| text == ",")
}

/// The binders of a word, a call such as `match(M, x. y. M)`, or a tuple. `None` means that the form is none of them.
fn call(form: &Form) -> Option<Vec<BindingHole>> {
    let inside = match &form.parts[..] {
        [only] => return only.terminal().is_none_or(scan::is_word).then(Vec::new),
        [name, open, inside @ .., close]
            if name.terminal().is_some_and(scan::is_word)
                && (open.terminal(), close.terminal()) == (Some("("), Some(")")) =>
        {
            inside
        }
        [_, inside @ .., close] if is_tuple(form) && close.terminal() == Some(")") => inside,
        _ => return None,
    };
    let mut bindings = Vec::new();
    let mut binders = Vec::new();
    let holes = inside.iter().enumerate().filter(|(_, part)| part.hole().is_some());
    for (number, (index, _)) in holes.enumerate() {
        if inside.get(index + 1).and_then(FormPart::terminal) == Some(".") {
            binders.push(number);
        } else {
            bindings.extend(binders.drain(..).map(|binder| BindingHole { binder, scope: number }));
        }
    }
    Some(bindings)
}

/// A call prints with a space after each comma and dot, and nowhere else.
fn respaced(mut form: Form) -> Form {
    for index in 1..form.parts.len() {
        form.parts[index].is_spaced = matches!(form.parts[index - 1].terminal(), Some("," | "."));
    }
    form
}

/// In a notation of lists, `name(a, b)` may be written `(name a b)`.
fn prefixed(form: &Form, root: crate::term::Symbol) -> Option<Sugar> {
    let name = form.parts.first()?.terminal().filter(|name| scan::is_word(name) && form.parts.len() > 1)?;
    let mut parts = vec![terminal("(", false), terminal(name, false)];
    let mut names = Vec::new();
    for (index, hole) in form.holes().enumerate() {
        if hole.path != [index] {
            return None;
        }
        names.push(Term::metavariable(&format!("[{index}]")));
        parts.push(FormPart {
            piece: FormSymbol::Hole(Hole { name: names[index].clone(), ..hole.clone() }),
            is_spaced: true,
        });
    }
    parts.push(terminal(")", false));
    Some(Sugar {
        form: form.with_parts(&parts),
        meaning: Term::new(root, names.into()),
        judgment: None,
        is_abstract: false,
    })
}
