//! The constructors that the alternatives declare, and the pattern of each alternative.

use oxc_index::{IndexVec, index_vec};

use super::productions::{Draft, Drafts, SpreadBinding};
use super::subgrammar::{Restatement, original};
use super::{forms as shape, grouping};
use crate::rules::category::Alternative;
use crate::rules::file::{File, FileFormat, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Argument, Constructor, Form, Result, Signature, SortId, Spread};
use crate::term::{Symbol, Term, tag};

/// The words that a side condition's truth values may have.
const TRUTHS: [[&str; 2]; 3] = [["true", "false"], ["tt", "ff"], ["True", "False"]];

/// A name that a `constructors` line gives to a draft.
struct NamedDraft {
    draft: usize,
    name: String,
}

/// Declares the constructors, and admits to each sort the roots that do not depend on levels.
pub fn declare(
    files: &[File],
    drafts: &mut Drafts,
    restated: &[Option<Restatement>],
    signature: &mut Signature,
) -> Result<()> {
    pass_on_bindings(drafts, restated);
    let mut declaring: Vec<_> =
        (0..drafts.forms.len()).filter(|&draft| drafts.forms[draft].is_form() && restated[draft].is_none()).collect();
    let named = names(files, drafts, &declaring, signature)?;
    let position = |draft: usize| named.iter().position(|naming| naming.draft == draft);
    declaring.sort_by_key(|&draft| (drafts.forms[draft].sort, position(draft).unwrap_or(usize::MAX)));
    let is_field = field_sorts(drafts, signature);
    for index in declaring {
        let name = position(index).map(|at| named[at].name.as_str());
        let constructor = constructor(drafts, index, name, &is_field, signature)?;
        drafts.forms[index].tag = Some(constructor.tag);
        signature.add_constructor(constructor);
    }
    drafts.field_sorts = is_field;
    let is_settled = |draft: usize| restated[draft].as_ref().is_none_or(|derived| !grouping::is_open(drafts, derived));
    admit(drafts, restated, (0..drafts.forms.len()).filter(|&draft| is_settled(draft)), signature);
    Ok(())
}

/// The term of each draft. Their roots are all admitted now.
pub fn patterns(drafts: &Drafts, restated: &[Option<Restatement>], signature: &mut Signature) -> Vec<Term> {
    admit(drafts, restated, 0..drafts.forms.len(), signature);
    let patterns = Patterns { drafts, restated, is_field: &drafts.field_sorts };
    let holes = |draft: &Draft| draft.form.holes().map(|hole| hole.name.clone()).collect::<Vec<_>>();
    drafts.forms.iter().enumerate().map(|(index, draft)| patterns.of(index, &holes(draft))).collect()
}

/// The alternatives of each sort.
pub fn alternatives(drafts: &Drafts, patterns: &[Term], signature: &Signature) -> IndexVec<SortId, Vec<Alternative>> {
    let mut alternatives = index_vec![Vec::new(); signature.sorts.len()];
    for (draft, pattern) in drafts.forms.iter().zip(patterns).filter(|(draft, _)| draft.included() != Some(draft.sort))
    {
        alternatives[draft.sort].push(Alternative { pattern: pattern.clone(), normal: draft.normal.clone() });
    }
    alternatives
}

/// Admits the roots of some drafts to their sorts, and to those that include them.
fn admit(
    drafts: &Drafts,
    restated: &[Option<Restatement>],
    which: impl Iterator<Item = usize>,
    signature: &mut Signature,
) {
    for index in which {
        let declaring = &drafts.forms[original(restated, index)];
        if let Some(root) = declaring.tag.or(declaring.literal.as_ref().map(Term::tag)) {
            signature.sorts[drafts.forms[index].sort].admit(root);
        }
    }
    let declared = signature.sorts.clone();
    for (sort, target) in signature.sorts.iter_mut_enumerated() {
        for other in declared.indices().filter(|&other| drafts.includes(sort, other)) {
            target.include(&declared[other]);
        }
    }
}

/// The sort of the form that is called `Succ`.
pub fn numerals(files: &[File], drafts: &Drafts, signature: &Signature) -> Result<Option<SortId>> {
    let named = names(files, drafts, &(0..drafts.forms.len()).collect::<Vec<_>>(), signature)?;
    let declared = named.iter().find(|naming| naming.name == "Succ").map(|naming| &drafts.forms[naming.draft]);
    let borrowed =
        drafts.forms.iter().find(|draft| draft.borrowed.as_ref().is_some_and(|borrowed| borrowed.name == "Succ"));
    Ok(declared.or(borrowed).map(|draft| draft.sort))
}

/// `binds` may be said where a form is written again.
fn pass_on_bindings(drafts: &mut Drafts, restated: &[Option<Restatement>]) {
    for index in 0..restated.len() {
        let mut original = index;
        while let Some(Restatement::Form(other, _)) = restated[original]
            && drafts.forms[other].form.has_shape_of(&drafts.forms[index].form)
        {
            original = other;
        }
        if drafts.forms[original].bindings.is_empty() && drafts.forms[original].spread.is_none() {
            drafts.forms[original].spread = drafts.forms[index].spread.clone();
            drafts.forms[original].bindings = drafts.forms[index].bindings.clone();
        }
    }
}

/// Reads the lines such as `constructors Abs: λx:σ. M    App: M M`. A form that a later file has dropped is passed over.
fn names(files: &[File], drafts: &Drafts, declaring: &[usize], signature: &Signature) -> Result<Vec<NamedDraft>> {
    let mut named: Vec<NamedDraft> = Vec::new();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Constructors(line) = statement else { continue };
        for column in file.columns(line.clone()) {
            let parts = scan::split_once(&file.source.text, column.clone(), &[":"])
                .filter(|(name, _)| scan::is_word(file.text(name)));
            let (name, span) = parts.ok_or_else(|| {
                file.error(column.clone(), "write `constructors Name: form`, with three spaces before the next")
            })?;
            let form = shape::form(file, span.clone(), signature)?;
            let Some(draft) =
                declaring.iter().copied().find(|&candidate| is_same(&drafts.forms[candidate].form, &form))
            else {
                if files.last().is_some_and(|last| std::ptr::eq(last, file)) {
                    return Err(file.error(span, "no production declares this form"));
                }
                continue;
            };
            if named.iter().any(|naming| naming.draft == draft || naming.name == file.text(&name)) {
                return Err(file.error(column, "a form has one name, and a name one form"));
            }
            named.push(NamedDraft { draft, name: file.text(&name).into() });
        }
    }
    Ok(named)
}

/// Whether two forms are written alike, with holes of the same sorts.
pub fn is_same(form: &Form, other: &Form) -> bool {
    form.has_shape_of(other) && form.holes().map(|hole| hole.sort).eq(other.holes().map(|hole| hole.sort))
}

/// The sorts whose names, in a hole of just that sort, are never free and never replaced, as a record's labels are.
///
/// Names that are bound but never stand as terms, as the channels of the π-calculus, are variables everywhere.
fn field_sorts(drafts: &Drafts, signature: &Signature) -> IndexVec<SortId, bool> {
    let binder_sorts = |draft: &Draft| {
        draft
            .bindings
            .iter()
            .filter_map(|binding| Some(draft.form.holes().nth(binding.binder)?.sort))
            .collect::<Vec<_>>()
    };
    let bound: Vec<_> = drafts
        .forms
        .iter()
        .flat_map(binder_sorts)
        .chain(drafts.forms.iter().filter_map(|draft| Some(draft.spread.as_ref()?.names)))
        .collect();
    let is_field = |sort: SortId| {
        let stands_as_term = drafts
            .forms
            .iter()
            .any(|draft| draft.included().is_none() && draft.sort != sort && drafts.includes(draft.sort, sort));
        let is_names = signature.sorts[sort].is_names() && drafts.forms.iter().all(|draft| draft.sort != sort);
        !bound.is_empty() && is_names && (stands_as_term || !bound.contains(&sort))
    };
    signature.sorts.indices().map(is_field).collect()
}

fn constructor(
    drafts: &Drafts,
    index: usize,
    name: Option<&str>,
    is_field: &IndexVec<SortId, bool>,
    signature: &Signature,
) -> Result<Constructor> {
    let draft = &drafts.forms[index];
    let mut form = draft.form.clone();
    let mut arguments = Vec::new();
    let mut paths = vec![Vec::new(); form.holes().count()];
    for (number, hole) in draft.form.holes().enumerate().filter(|(number, _)| !binds(draft, *number)) {
        let binders = binders_of(draft, number);
        let space = binders
            .first()
            .and_then(|&binder| signature.sorts[draft.form.holes().nth(binder)?.sort].names())
            .unwrap_or(tag::NAME);
        let argument =
            Argument { binders: binders.len(), space, sort: hole.sort, is_field: holds_field(draft, number, is_field) };
        for (depth, binder) in
            binders.into_iter().enumerate().filter(|(_, binder)| paths[*binder].is_empty()).collect::<Vec<_>>()
        {
            paths[binder] = [vec![arguments.len()], vec![1; depth], vec![0]].concat();
        }
        paths[number] = [vec![arguments.len()], argument.inside()].concat();
        arguments.push(argument);
    }
    for ((number, hole), path) in form.holes_mut().enumerate().zip(paths) {
        hole.path = path;
        hole.is_binder = binds(draft, number);
        let holds_names = signature
            .sorts
            .indices()
            .any(|sort| drafts.includes(hole.sort, sort) && signature.sorts[sort].names().is_some());
        if hole.is_binder && !holds_names {
            return Err(draft
                .error(format!("`{:?}` cannot bind: only a name can", hole.name))
                .help("declare it as in `x ::= <name>`"));
        }
    }
    form.has_lines =
        drafts.lines[draft.line].marks.has_lines || draft.borrowed.as_ref().is_some_and(|borrowed| borrowed.has_lines);
    let name = name.or(draft.borrowed.as_ref().map(|borrowed| borrowed.name.as_str()));
    let tag = tag_of(drafts, draft, name, signature);
    let is_numeral =
        matches!((tag, &arguments[..]), (tag::ZERO, []) | (tag::SUCC, [Argument { binders: 0, is_field: false, .. }]));
    if matches!(tag, tag::ZERO | tag::SUCC) && !is_numeral {
        return Err(draft.error("`Zero` names a constant, and `Succ` a form with one hole"));
    }
    let names: Vec<_> = draft.form.holes().map(|hole| hole.name.clone()).collect();
    let schema = assemble(draft, tag, &names, is_field);
    let name = name.map_or_else(|| usual_name(&form), String::from);
    Ok(Constructor {
        tag,
        name,
        sort: draft.sort,
        arguments,
        schema,
        form,
        operators: None,
        spread: spread(draft, is_field, signature)?,
    })
}

fn spread(draft: &Draft, is_field: &IndexVec<SortId, bool>, signature: &Signature) -> Result<Option<Spread>> {
    let Some(SpreadBinding { sequence, names, scopes }) = draft.spread.clone() else { return Ok(None) };
    if !signature.sorts[names].is_names() {
        return Err(draft.error("only names can bind").help("declare them as in `x ::= <name>`"));
    }
    let link = draft.form.holes().nth(sequence).and_then(|hole| signature.sorts[hole.sort].sequence.as_ref());
    let position = link.and_then(|link| link.holes().position(|hole| hole.sort == names));
    Ok(position.map(|index| Spread {
        sequence,
        name: if is_field[names] { vec![index, 0] } else { vec![index] },
        scopes,
    }))
}

fn binds(draft: &Draft, hole: usize) -> bool {
    draft.bindings.iter().any(|binding| binding.binder == hole)
}

/// The holes that bind in a hole, the outermost first.
fn binders_of(draft: &Draft, hole: usize) -> Vec<usize> {
    let mut binders: Vec<_> =
        draft.bindings.iter().filter(|binding| binding.scope == hole).map(|binding| binding.binder).collect();
    binders.sort_unstable();
    binders
}

fn holds_field(draft: &Draft, hole: usize, is_field: &IndexVec<SortId, bool>) -> bool {
    draft.file.format == FileFormat::Second
        && binders_of(draft, hole).is_empty()
        && draft.form.holes().nth(hole).is_some_and(|found| is_field[found.sort])
}

/// The term of a draft that declares a constructor, with these terms in its holes.
fn assemble(draft: &Draft, tag: Symbol, holes: &[Term], is_field: &IndexVec<SortId, bool>) -> Term {
    let argument = |hole: usize| {
        let body =
            if holds_field(draft, hole, is_field) { Term::field(holes[hole].clone()) } else { holes[hole].clone() };
        binders_of(draft, hole).into_iter().rev().fold(body, |body, binder| Term::scope(holes[binder].clone(), body))
    };
    Term::new(tag, (0..holes.len()).filter(|&hole| !binds(draft, hole)).map(argument).collect())
}

/// The root of a constructor's terms. It depends on the form alone, so a term means the same under other rules.
fn tag_of(drafts: &Drafts, draft: &Draft, name: Option<&str>, signature: &Signature) -> Symbol {
    let is_declared =
        |word: &str| drafts.forms.iter().any(|draft| draft.form.parts.len() == 1 && draft.form.terminals().eq([word]));
    let word = draft.form.terminals().next().filter(|word| draft.form.parts.len() == 1 && scan::is_word(word));
    let truth = word.and_then(|word| {
        TRUTHS
            .iter()
            .find(|words| words.iter().any(|spelling| is_declared(spelling)))?
            .iter()
            .position(|spelling| *spelling == word)
    });
    match (name, word, truth) {
        _ if draft.form.parts.is_empty() => tag::EMPTY,
        (Some("Zero"), ..) => tag::ZERO,
        (Some("Succ"), ..) => tag::SUCC,
        (.., Some(truth)) => [tag::TRUE, tag::FALSE][truth],
        (_, Some(word), _) => Symbol::new(word),
        (Some(name), ..) if Symbol::new(&format!("${name}")) > tag::SUCC => Symbol::new(&format!("${name}")),
        _ => Symbol::new(&format!("$ {}", draft.form.written_with(|hole| signature.sorts[hole.sort].stems[0].clone()))),
    }
}

/// Its first word with a capital, or else its symbols.
fn usual_name(form: &Form) -> String {
    let word = form.terminals().find(|terminal| scan::is_word(terminal) && terminal.is_ascii());
    let symbols: String = form.terminals().collect();
    match word {
        Some(word) => Symbol::new(word).title(),
        None if form.parts.is_empty() => "Empty".into(),
        None if symbols.is_empty() => "App".into(),
        None => symbols,
    }
}

struct Patterns<'a> {
    drafts: &'a Drafts<'a>,
    restated: &'a [Option<Restatement>],
    is_field: &'a IndexVec<SortId, bool>,
}

impl Patterns<'_> {
    /// The term of a draft with these terms in its holes.
    fn of(&self, index: usize, holes: &[Term]) -> Term {
        let draft = &self.drafts.forms[index];
        match (&self.restated[index], draft.tag) {
            (Some(derived), _) => self.derived(derived, holes),
            (None, Some(tag)) => assemble(draft, tag, holes, self.is_field),
            (None, None) => draft.literal.clone().unwrap_or_else(|| holes[0].clone()),
        }
    }

    fn derived(&self, derived: &Restatement, holes: &[Term]) -> Term {
        match derived {
            Restatement::Hole(number) => holes[*number].clone(),
            Restatement::Literal(term) => term.clone(),
            Restatement::Group(inner) => self.derived(inner, holes),
            Restatement::Form(other, inner) => {
                self.of(*other, &inner.iter().map(|part| self.derived(part, holes)).collect::<Vec<_>>())
            }
        }
    }
}
