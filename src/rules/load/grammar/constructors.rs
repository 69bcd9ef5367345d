//! The constructors that the alternatives declare, and the pattern of each alternative.

use oxc_index::{IndexVec, index_vec};

use super::productions::{AlternativeId, Embedding, Productions, RawAlternative, SpreadBinding};
use super::{forms, grouping};
use crate::rules::category::Alternative;
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Argument, Constructor, Form, Result, Signature, SortId, Spread};
use crate::term::{Symbol, Term, tag};

/// The words that a side condition's truth values may have.
const TRUTHS: [[&str; 2]; 3] = [["true", "false"], ["tt", "ff"], ["True", "False"]];

/// The term that each alternative stands for.
pub type AlternativePatterns = IndexVec<AlternativeId, Term>;

/// Declares the constructors, and admits to each sort the roots that do not depend on levels.
pub fn declare(files: &[RuleFile], productions: &mut Productions, signature: &mut Signature) -> Result<()> {
    pass_on_bindings(productions);
    let declares = |&id: &AlternativeId| productions[id].is_form() && productions[id].embedding.is_none();
    let mut declaring: Vec<_> = productions.alternatives.indices().filter(declares).collect();
    let named = names(files, productions, &declaring, signature)?;
    let position = |id: AlternativeId| named.iter().position(|(other, _)| *other == id);
    declaring.sort_by_key(|&id| (productions[id].sort, position(id).unwrap_or(usize::MAX)));
    productions.field_sorts = field_sorts(productions, signature);
    for id in declaring {
        let constructor = constructor(productions, &productions[id], position(id).map(|at| named[at].1), signature)?;
        productions.alternatives[id].tag = Some(constructor.tag);
        signature.add_constructor(constructor);
    }
    admit(productions, |id| grouping::is_settled(productions, id), signature);
    Ok(())
}

/// Admits the remaining roots, once the levels have settled each embedding.
pub fn patterns(productions: &Productions, signature: &mut Signature) -> AlternativePatterns {
    admit(productions, |_| true, signature);
    productions.alternatives.iter().map(|raw| pattern(productions, raw, &metavariables(raw))).collect()
}

/// The alternatives of each sort.
pub fn alternatives(
    productions: &Productions,
    patterns: &AlternativePatterns,
    signature: &Signature,
) -> IndexVec<SortId, Vec<Alternative>> {
    let mut alternatives = index_vec![Vec::new(); signature.sorts.len()];
    for (raw, pattern) in
        productions.alternatives.iter().zip(patterns).filter(|(raw, _)| raw.included() != Some(raw.sort))
    {
        alternatives[raw.sort].push(Alternative { pattern: pattern.clone(), normal: raw.normal.clone() });
    }
    alternatives
}

/// Admits the roots of some alternatives to their sorts, and to the sorts that include those.
fn admit(productions: &Productions, is_ready: impl Fn(AlternativeId) -> bool, signature: &mut Signature) {
    for id in productions.alternatives.indices().filter(|&id| is_ready(id)) {
        let declaring = productions.declaring(id);
        if let Some(root) = declaring.tag.or(declaring.literal.as_ref().map(Term::tag)) {
            signature.sorts[productions[id].sort].admit(root);
        }
    }
    let declared = signature.sorts.clone();
    for (sort, target) in signature.sorts.iter_mut_enumerated() {
        for other in productions.included(sort) {
            target.include(&declared[other]);
        }
    }
}

/// The sort of the form that is called `Succ`.
pub fn numerals(files: &[RuleFile], productions: &Productions, signature: &Signature) -> Result<Option<SortId>> {
    let named = names(files, productions, &productions.alternatives.indices().collect::<Vec<_>>(), signature)?;
    let declared = named.iter().find(|(_, name)| *name == "Succ").map(|&(id, _)| &productions[id]);
    let borrows_it = |raw: &&RawAlternative| raw.borrowed.as_ref().is_some_and(|(name, _)| name == "Succ");
    Ok(declared.or(productions.alternatives.iter().find(borrows_it)).map(|raw| raw.sort))
}

/// `binds` may be said where a form is written again. This moves it to the alternative that declares the form.
fn pass_on_bindings(productions: &mut Productions) {
    let all = &mut productions.alternatives;
    for id in all.indices() {
        let mut original = id;
        while let Some(Embedding::Form(other, _)) = all[original].embedding
            && all[other].form.has_shape_of(&all[id].form)
        {
            original = other;
        }
        if all[original].bindings.is_empty() && all[original].spread.is_none() {
            all[original].spread = all[id].spread.clone();
            all[original].bindings = all[id].bindings.clone();
        }
    }
}

/// Reads lines such as `constructors Abs: λx:σ. M    App: M M`. A form that a later file has dropped is skipped.
fn names<'f>(
    files: &'f [RuleFile],
    productions: &Productions,
    among: &[AlternativeId],
    signature: &Signature,
) -> Result<Vec<(AlternativeId, &'f str)>> {
    let usage = "write `constructors Name: form`, with three spaces before the next";
    let mut named = Vec::new();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Constructors(line) = statement else { continue };
        for column in file.columns(line.clone()) {
            let parts = scan::split_once(&file.source.text, column.clone(), &[":"]);
            let parts = parts.map(|(name, form)| (file.text(&name), form)).filter(|(name, _)| scan::is_word(name));
            let (name, span) = parts.ok_or_else(|| file.error(column.clone(), usage))?;
            let form = forms::form(file, span.clone(), signature)?;
            match among.iter().find(|&&id| forms::is_same(&productions[id].form, &form)) {
                Some(&id) if named.iter().all(|&(other, taken)| other != id && taken != name) => named.push((id, name)),
                Some(_) => return Err(file.error(column, "a form has one name, and a name one form")),
                None if file.is_last_of(files) => return Err(file.error(span, "no production declares this form")),
                None => {}
            }
        }
    }
    Ok(named)
}

/// The sorts of *fields*: names that, in a hole of just that sort, are no variables, as the labels of a record.
///
/// Names that are bound but never stand as terms, as the channels of the π-calculus, are variables everywhere.
fn field_sorts(productions: &Productions, signature: &Signature) -> IndexVec<SortId, bool> {
    let mut bound = Vec::new();
    for raw in &productions.alternatives {
        bound.extend(raw.bindings.iter().filter_map(|binding| Some(raw.form.holes().nth(binding.binder)?.sort)));
        bound.extend(raw.spread.as_ref().map(|spread| spread.names));
    }
    let is_field = |sort: SortId| {
        let is_beside =
            |raw: &RawAlternative| raw.included().is_none() && raw.sort != sort && productions.includes(raw.sort, sort);
        let stands_as_term = productions.alternatives.iter().any(is_beside);
        let is_names = signature.sorts[sort].is_names() && productions.of_sort(sort).next().is_none();
        !bound.is_empty() && is_names && (stands_as_term || !bound.contains(&sort))
    };
    signature.sorts.indices().map(is_field).collect()
}

/// A hole that binds is no argument: its name is in a scope around each argument in which it binds.
fn constructor(
    productions: &Productions,
    raw: &RawAlternative,
    name: Option<&str>,
    signature: &Signature,
) -> Result<Constructor> {
    let mut form = raw.form.clone();
    let mut arguments = Vec::new();
    let mut paths = vec![Vec::new(); form.holes().count()];
    for (number, hole) in raw.form.holes().enumerate().filter(|(number, _)| !binds(raw, *number)) {
        let binders = binders_of(raw, number);
        let space = binders.first().and_then(|&binder| signature.sorts[raw.form.holes().nth(binder)?.sort].names());
        let is_field = holds_field(productions, raw, number);
        let argument =
            Argument { binders: binders.len(), space: space.unwrap_or(tag::NAME), sort: hole.sort, is_field };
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
        hole.is_binder = binds(raw, number);
        if hole.is_binder && productions.included(hole.sort).all(|sort| signature.sorts[sort].names().is_none()) {
            let error = raw.error(format!("`{:?}` cannot bind: only a name can", hole.name));
            return Err(error.help("declare it as in `x ::= <name>`"));
        }
    }
    form.has_lines |= productions.lines[raw.line].marks.has_lines;
    let name = name.or(raw.borrowed.as_ref().map(|(name, _)| name.as_str()));
    let tag = tag_of(productions, raw, name, signature);
    let is_numeral =
        matches!((tag, &arguments[..]), (tag::ZERO, []) | (tag::SUCC, [Argument { binders: 0, is_field: false, .. }]));
    if matches!(tag, tag::ZERO | tag::SUCC) && !is_numeral {
        return Err(raw.error("`Zero` names a constant, and `Succ` a form with one hole"));
    }
    let schema = assemble(productions, raw, tag, &metavariables(raw));
    let name = name.map_or_else(|| usual_name(&form), String::from);
    let spread = spread(productions, raw, signature)?;
    Ok(Constructor { tag, name, sort: raw.sort, arguments, schema, form, operators: None, spread })
}

fn spread(productions: &Productions, raw: &RawAlternative, signature: &Signature) -> Result<Option<Spread>> {
    let Some(SpreadBinding { sequence, names, scopes }) = raw.spread.clone() else { return Ok(None) };
    if !signature.sorts[names].is_names() {
        return Err(raw.error("only names can bind").help("declare them as in `x ::= <name>`"));
    }
    let link = raw.form.holes().nth(sequence).and_then(|hole| signature.sorts[hole.sort].sequence.as_ref());
    let position = link.and_then(|link| link.holes().position(|hole| hole.sort == names));
    let name = position.map(|index| if productions.field_sorts[names] { vec![index, 0] } else { vec![index] });
    Ok(name.map(|name| Spread { sequence, name, scopes }))
}

fn metavariables(raw: &RawAlternative) -> Vec<Term> {
    raw.form.holes().map(|hole| hole.name.clone()).collect()
}

fn binds(raw: &RawAlternative, hole: usize) -> bool {
    raw.bindings.iter().any(|binding| binding.binder == hole)
}

/// The holes that bind in a hole, the outermost first.
fn binders_of(raw: &RawAlternative, hole: usize) -> Vec<usize> {
    let mut binders: Vec<_> =
        raw.bindings.iter().filter(|binding| binding.scope == hole).map(|binding| binding.binder).collect();
    binders.sort_unstable();
    binders
}

fn holds_field(productions: &Productions, raw: &RawAlternative, hole: usize) -> bool {
    raw.file.features.name_spaces
        && binders_of(raw, hole).is_empty()
        && raw.form.holes().nth(hole).is_some_and(|found| productions.field_sorts[found.sort])
}

/// The term of an alternative with these terms in its holes.
fn pattern(productions: &Productions, raw: &RawAlternative, holes: &[Term]) -> Term {
    match (&raw.embedding, raw.tag) {
        (Some(embedding), _) => embedded(productions, embedding, holes),
        (None, Some(tag)) => assemble(productions, raw, tag, holes),
        (None, None) => raw.literal.clone().unwrap_or_else(|| holes[0].clone()),
    }
}

fn embedded(productions: &Productions, embedding: &Embedding, holes: &[Term]) -> Term {
    match embedding {
        Embedding::Hole(number) => holes[*number].clone(),
        Embedding::Literal(term) => term.clone(),
        Embedding::Group(inner) => embedded(productions, inner, holes),
        Embedding::Form(other, parts) => {
            let parts: Vec<_> = parts.iter().map(|part| embedded(productions, part, holes)).collect();
            pattern(productions, &productions[*other], &parts)
        }
    }
}

/// The same for an alternative that declares a constructor.
fn assemble(productions: &Productions, raw: &RawAlternative, tag: Symbol, holes: &[Term]) -> Term {
    let argument = |hole: usize| {
        let body =
            if holds_field(productions, raw, hole) { Term::field(holes[hole].clone()) } else { holes[hole].clone() };
        binders_of(raw, hole).into_iter().rev().fold(body, |body, binder| Term::scope(holes[binder].clone(), body))
    };
    Term::new(tag, (0..holes.len()).filter(|&hole| !binds(raw, hole)).map(argument).collect())
}

/// The root of a constructor's terms. It depends on the form alone, so a term means the same under other rules.
fn tag_of(productions: &Productions, raw: &RawAlternative, name: Option<&str>, signature: &Signature) -> Symbol {
    let words = || productions.alternatives.iter().filter_map(only_terminal);
    let word = only_terminal(raw).filter(|word| scan::is_word(word));
    let truths = || TRUTHS.iter().find(|truths| words().any(|word| truths.contains(&word)));
    let truth = word.and_then(|word| truths()?.iter().position(|truth| *truth == word));
    match (name, word, truth) {
        _ if raw.form.parts.is_empty() => tag::EMPTY,
        (Some("Zero"), ..) => tag::ZERO,
        (Some("Succ"), ..) => tag::SUCC,
        (.., Some(truth)) => [tag::TRUE, tag::FALSE][truth],
        (_, Some(word), _) => Symbol::new(word),
        (Some(name), ..) if Symbol::new(&format!("${name}")) > tag::SUCC => Symbol::new(&format!("${name}")),
        _ => Symbol::new(&format!("$ {}", raw.form.written_with(|hole| signature.sorts[hole.sort].stems[0].clone()))),
    }
}

fn only_terminal<'r>(raw: &'r RawAlternative) -> Option<&'r str> {
    raw.form.terminals().next().filter(|_| raw.form.parts.len() == 1)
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
