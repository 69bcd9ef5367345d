//! Translates the declarations of format 1 into what those of format 2 give.
//!
//! A file of format 1 declares no notation. Its productions are written in that of a built-in language, the *base*,
//! from which each form borrows its terminals, binders and level. Any other alternative is a call, `name(a, b)`.

use oxc_index::IndexVec;

use super::productions::{BindingHole, DeclarationSyntax, Leaves, ProductionLine, Productions, RawAlternative};
use super::second_format::SecondFormat;
use super::{forms, primitives};
use crate::rules::category::Alternative;
use crate::rules::file::{ADD_FORMAT, FileFormat, RuleFile, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{
    Constructor, Form, FormPart, FormSymbol, Hole, Judgment, Precedence, Purpose, Reader, ReadingMode, Result,
    Signature, SortId, Span, Spelled, Sugar,
};
use crate::term::{Symbol, Term, tag};

pub struct FirstFormat {
    /// The notation that forms are borrowed from. It is empty if no file needs it.
    base: Signature,
    /// The language extends no built-in one, and may have one category where the base has several.
    stands_alone: bool,
}

/// The distance between two hierarchies of the base, when they are put end to end.
const HIERARCHY: u64 = 1 << 48;

/// These symbols of a judgment print in Unicode, however they were written.
const SYMBOLS: [(&str, &str); 5] = [("==>", "⇓"), ("=>", "⇒"), ("->", "→"), ("~>", "⇝"), ("|-", "⊢")];

/// Each of these may also be written in the ways that follow it.
const SPELLINGS: [&[&str]; 5] = [&["⇓", "=>", "⇒"], &["⇒", "⇓"], &["⇝", "-->", "->", "→"], &["(", "⟨"], &[")", "⟩"]];

impl DeclarationSyntax for FirstFormat {
    fn line<'f>(&self, file: &'f RuleFile, span: Span, sort: SortId) -> Result<ProductionLine<'f>> {
        let pieces = scan::split(&file.source.text, span, '|', false);
        Ok(ProductionLine::new(file, sort, pieces.into_iter().filter(|piece| !piece.is_empty()).collect()))
    }

    fn primitive(&self, raw: &RawAlternative, _: bool, signature: &Signature) -> Result<Option<Leaves>> {
        if let Some((entry, default)) = primitives::in_braces(raw) {
            let last_word = raw.file.text(&entry).strip_suffix('}').and_then(|inside| scan::tokens(inside).last());
            let values = last_word.and_then(|(_, word)| signature.sort_named(word));
            let values = values.ok_or_else(|| raw.error("a map is declared as `{x ↦ n}` or `{x ↦ n} default 0`"))?;
            let sign = if signature.hooks.maps_are_contexts { ":" } else { " ↦ " };
            return Ok(Some(Leaves::Map { keys: None, values, sign: sign.into(), default }));
        }
        match primitives::in_angles(raw) {
            Some(("string" | "character" | "empty" | "hole", rest)) if rest.trim().is_empty() => {
                Err(raw.error(format!("`{}` belongs to format 2", raw.text())).help(ADD_FORMAT))
            }
            _ => primitives::read(raw, |_| false),
        }
    }

    /// An alternative that no term could ever match is left out, with a warning.
    fn add<'f>(
        &self,
        mut raw: RawAlternative<'f>,
        productions: &mut Productions<'f>,
        signature: &Signature,
    ) -> Result<()> {
        let file = raw.file;
        let (span, condition) = forms::before_optional(file, &raw.span, "where");
        let written = forms::form(file, span.clone(), signature);
        let is_metavariable = |word: &str| signature.sort_named(word).is_some();
        let reader = Reader::new(&self.base, &file.source, &file.source.text, ReadingMode::Declaration);
        let sorts = self.base.subjects().into_iter().chain(self.base.sorts.indices());
        let term = reader.borrowed(span.clone(), sorts.collect(), is_metavariable);
        if let Ok(term) = &term
            && term.tag() != tag::META
            && let Some(parts) = self.flatten(term, signature)
        {
            self.borrow(&mut raw, term, parts);
        } else if let Ok(form) = written
            && let Some(bindings) = call(&form)
        {
            raw.literal = (self.stands_alone && is_tuple(&form)).then(|| Term::constant(tag::TUPLE));
            raw.form = respaced(form);
            raw.bindings = bindings;
        } else if let Some((name, _)) =
            file.text(&span).split_once('(').filter(|(name, _)| term.is_err() && is_metavariable(name))
        {
            let error = raw.error(format!("`{name}` stands for a category, so it cannot be a constructor too"));
            return Err(error.help("give the constructor another name"));
        } else {
            let reason =
                format!("format 1 has only the forms of {} and calls such as `name(a, b)`", self.base.language);
            if !term.is_ok_and(|term| term.tag() != tag::SUBST) {
                return Err(raw.error(format!("this cannot be an alternative: {reason}")).help(ADD_FORMAT));
            }
            productions.warnings.push(raw.error(format!("this declares nothing: {reason}")).help(ADD_FORMAT).warning());
            return Ok(());
        }
        condition.map(|condition| raw.require_normal(condition)).transpose()?;
        productions.alternatives.push(raw);
        Ok(())
    }

    /// A judgment's name alone gives its purpose, its subject is its first term, and a step's outputs are in order.
    fn judgment(&self, judgment: &mut Judgment, signature: &mut Signature) {
        if judgment.purpose == Purpose::Other {
            let named = Purpose::NAMED.into_iter().find(|named| named.name() == judgment.name);
            judgment.purpose = named.unwrap_or(Purpose::Other);
        }
        let sort = |slot: usize| &signature.sorts[judgment.slots[slot]];
        let mut terms = (0..judgment.inputs).filter(|&slot| sort(slot).map.is_none());
        judgment.subject = terms.clone().find(|&slot| sort(slot).empty().is_none()).or(terms.next()).unwrap_or(0);
        if matches!(judgment.purpose, Purpose::Step | Purpose::Run) {
            let outputs: Vec<_> = judgment.outputs().filter(|&slot| Some(slot) != judgment.exchange).collect();
            let is_map = |slot: usize| sort(slot).map.is_some();
            let is_in_order = outputs.iter().copied().map(is_map).eq((0..judgment.inputs).map(is_map));
            judgment.next = if is_in_order { outputs } else { Vec::new() };
        }
        for part in &mut judgment.form.parts {
            let FormSymbol::Terminal(terminal) = &mut part.piece else { continue };
            *terminal = SYMBOLS.iter().fold(terminal.clone(), |text, (from, to)| text.replace(from, to));
            for spellings in SPELLINGS.iter().filter(|spellings| terminal.starts_with(spellings[0])) {
                let others = spellings[1..].iter().map(|other| terminal.replacen(spellings[0], other, 1));
                signature.spellings.extend(others.map(|spelling| Spelled { terminal: terminal.clone(), spelling }));
            }
            let mut words = signature.constructors.iter().flat_map(|constructor| constructor.form.terminals());
            if scan::is_word(terminal) && !words.any(|word| word == terminal) {
                signature.unreserved.push(terminal.clone());
            }
        }
    }
}

impl FirstFormat {
    pub fn new(files: &[RuleFile], base: impl FnOnce() -> Result<Signature>) -> Result<FirstFormat> {
        let needs_base =
            statements(files).any(|(file, it)| is_first(file) && matches!(it, RuleFileStatement::Production(_)));
        let base = if needs_base { base()? } else { Signature::default() };
        Ok(FirstFormat { base, stands_alone: files.first().is_some_and(is_first) })
    }

    pub fn syntax_of(&self, file: &RuleFile) -> &dyn DeclarationSyntax {
        if is_first(file) { self } else { &SecondFormat }
    }

    /// Gives an alternative the form of a term of the base, with the name, level and binders of its constructor.
    fn borrow(&self, raw: &mut RawAlternative, term: &Term, parts: Vec<FormPart>) {
        raw.form = Form { parts, ..Form::default() };
        let is_literal = term.as_numeral().is_some_and(|number| number > 0);
        let Some(Constructor { name, form, .. }) = self.base.constructor(term.tag()).filter(|_| !is_literal) else {
            raw.literal = Some(term.clone());
            return;
        };
        if !form.has_shape_of(&raw.form) {
            return;
        }
        raw.borrowed = form.level.map(|level| (name.clone(), self.level(level)));
        raw.form.has_lines = raw.borrowed.is_some() && form.has_lines;
        let holes: Vec<_> = form.holes().collect();
        for (binder, hole) in holes.iter().enumerate().filter(|(_, hole)| hole.is_binder) {
            let scope = holes.iter().position(|other| !other.is_binder && other.path[0] == hole.path[0]);
            raw.bindings.extend(scope.map(|scope| BindingHole { binder, scope }));
        }
    }

    /// A term of the base as the parts of a form. `None` means that it has a word that the base lacks.
    fn flatten(&self, term: &Term, signature: &Signature) -> Option<Vec<FormPart>> {
        if let Some(sort) = signature.sort_of_metavariable(term) {
            let hole = Hole { sort, name: term.clone(), path: Vec::new(), is_binder: false };
            return Some(vec![FormPart { piece: FormSymbol::Hole(hole), is_spaced: false }]);
        } else if term.tag() == tag::INT || term.as_numeral().is_some_and(|number| number > 0) {
            return Some(vec![terminal(&format!("{term:?}"), false)]);
        }
        let mut parts = Vec::new();
        // A tuple is the same whatever its terms are, so it is borrowed from no constructor.
        let form = Some(&self.base.constructor(term.tag())?.form).filter(|form| !is_tuple(form))?;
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

    /// A language that stands alone has all the levels of the base in one hierarchy.
    fn level(&self, level: Precedence) -> Precedence {
        if !self.stands_alone {
            return level;
        }
        // The built-in languages declare their innermost categories first.
        let above = self.base.sorts.len().saturating_sub(level.hierarchy) as u64;
        Precedence { hierarchy: 0, rank: level.rank + above * HIERARCHY, ..level }
    }

    /// Adds what a file of format 2 would have declared: the order of the modes, the tuples, the base's spellings, and
    /// its sugars for the forms that were borrowed.
    pub fn complete(&self, files: &[RuleFile], productions: &Productions, signature: &mut Signature) {
        if self.stands_alone {
            let rank =
                |purpose: Purpose| Purpose::NAMED.iter().position(|&named| named == purpose).unwrap_or(usize::MAX);
            signature.modes.sort_by_key(|&id| rank(signature.judgments[id].purpose));
        }
        for raw in tuples(productions) {
            let inside = raw.span.start + 1..raw.span.end - 1;
            signature.tuples.push(scan::split(&raw.file.source.text, inside, ',', false).len());
        }
        signature.tuples.sort_unstable();
        signature.tuples.dedup();
        signature.spellings.extend(self.base.spellings.iter().cloned());
        let is_written = |sugar: &Sugar| {
            let written = format!(" {} ", sugar.form.written());
            files.iter().any(|file| !is_first(file) && file.source.text.contains(&written))
        };
        let unwritten = self.base.sugars.iter().filter(|sugar| !is_written(sugar));
        let mut lent: Vec<_> = unwritten.filter_map(|sugar| self.adapted(sugar, signature)).collect();
        let calls = signature.constructors.iter().filter(|_| self.base.hooks.calls_are_lists);
        lent.extend(calls.filter_map(|constructor| prefixed(&constructor.form, constructor.tag)));
        signature.sugars.extend(lent);
    }

    /// A sugar of the base with the sorts of this language, if that has all that the sugar means.
    fn adapted(&self, sugar: &Sugar, signature: &Signature) -> Option<Sugar> {
        let is_known =
            |part: &Term| self.base.constructor(part.tag()).is_none() || signature.constructor(part.tag()).is_some();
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

    /// The sort that holds here what a sort of the base holds.
    fn counterpart(&self, sort: SortId, signature: &Signature) -> Option<SortId> {
        let mut of_sort = self.base.constructors.iter().filter(|constructor| constructor.sort == sort);
        let by_form = of_sort.find_map(|constructor| Some(signature.constructor(constructor.tag)?.sort));
        let primitive = [tag::NAME, tag::INT].into_iter().find(|&root| self.base.sorts[sort].admits(root));
        by_form.or_else(|| signature.sort_admitting(primitive?))
    }
}

fn is_first(file: &RuleFile) -> bool {
    file.format == FileFormat::First
}

fn terminal(text: &str, is_spaced: bool) -> FormPart {
    FormPart { piece: FormSymbol::Terminal(text.into()), is_spaced }
}

fn tuples<'d>(productions: &'d Productions) -> impl Iterator<Item = &'d RawAlternative<'d>> {
    productions.alternatives.iter().filter(|raw| raw.literal.as_ref().is_some_and(|term| term.tag() == tag::TUPLE))
}

/// A tuple of format 1 belongs to no constructor, and may hold any terms. Its pattern is read once those can be.
pub fn read_tuples(
    productions: &Productions,
    signature: &Signature,
    alternatives: &mut IndexVec<SortId, Vec<Alternative>>,
) -> Result<()> {
    for raw in tuples(productions) {
        let is_unread = |alternative: &&mut Alternative| {
            alternative.pattern.tag() == tag::TUPLE && alternative.pattern.children().is_empty()
        };
        if let Some(alternative) = alternatives[raw.sort].iter_mut().find(is_unread) {
            alternative.pattern = raw.file.reader(signature).term(raw.span.clone(), raw.sort)?;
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
fn prefixed(form: &Form, root: Symbol) -> Option<Sugar> {
    let name = form.parts.first()?.terminal().filter(|name| scan::is_word(name) && form.parts.len() > 1)?;
    let mut parts = vec![terminal("(", false), terminal(name, false)];
    let mut names = Vec::new();
    for (index, hole) in form.holes().enumerate() {
        if hole.path != [index] {
            return None;
        }
        names.push(Term::metavariable(&format!("[{index}]")));
        let hole = Hole { name: names[index].clone(), ..hole.clone() };
        parts.push(FormPart { piece: FormSymbol::Hole(hole), is_spaced: true });
    }
    parts.push(terminal(")", false));
    let meaning = Term::new(root, names.into());
    Some(Sugar { form: form.with_parts(&parts), meaning, judgment: None, is_abstract: false })
}
