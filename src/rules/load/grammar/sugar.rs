//! The other ways to write things: `spell`, `sugar`, `abstract` and `start`. After them the parser's table is whole.

use super::levels::PrecedenceTable;
use super::{forms, marks};
use crate::limits::FORMS;
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::syntax::{Form, Hole, Precedence, Reader, Result, Signature, Sort, Span, Spelled, StartGoal, Sugar, dots};
use crate::term::{Term, tag};

pub fn declare(files: &[RuleFile], table: &mut PrecedenceTable, signature: &mut Signature) -> Result<()> {
    let mut spelled = Vec::new();
    for (file, statement) in statements(files) {
        if let RuleFileStatement::Spell(span) = statement {
            spelled.push((file, spell(file, span.clone(), signature)?));
        }
    }
    signature.build_table();
    let mut is_tabulated = true;
    for (file, statement) in statements(files) {
        let (RuleFileStatement::Sugar(span) | RuleFileStatement::Abstract(span)) = statement else { continue };
        if signature.constructors.len() + signature.sugars.len() >= FORMS {
            return Err(file.too_many_forms(span));
        }
        let mut sugar = read(file, span.clone(), table, signature, !is_tabulated);
        if sugar.is_err() && !is_tabulated {
            // Its meaning may be written with an earlier sugar.
            signature.build_table();
            sugar = read(file, span.clone(), table, signature, false);
        }
        signature.sugars.push(Sugar { is_abstract: matches!(statement, RuleFileStatement::Abstract(_)), ..sugar? });
        is_tabulated = false;
    }
    if !is_tabulated {
        signature.build_table();
    }
    for (file, terminal) in spelled {
        if file.is_last_of(files) && !signature.has_terminal(file.text(&terminal).trim_matches('`')) {
            return Err(file.error(terminal, "no form has this terminal"));
        }
    }
    for (file, statement) in statements(files) {
        let RuleFileStatement::Start(span) = statement else { continue };
        let start = start(file, span.clone(), signature)?;
        // A later file's comes before those of the files that it builds on.
        let is_rival = |earlier: &StartGoal| earlier.goal.judgment == start.goal.judgment && earlier.sort == start.sort;
        let at = signature.starts.iter().position(is_rival).unwrap_or(signature.starts.len());
        signature.starts.insert(at, start);
    }
    Ok(())
}

/// `spell ∧ as and &`. It gives the place of the terminal.
fn spell(file: &RuleFile, span: Span, signature: &mut Signature) -> Result<Span> {
    let words = file.split(&span, &[' ', '\t']);
    let (terminal, spellings) = match &words[..] {
        [terminal, word, spellings @ ..] if file.text(word) == "as" && !spellings.is_empty() => (terminal, spellings),
        _ => return Err(file.error(span, "write `spell ∧ as and`")),
    };
    let text = |span: &Span| file.source.written(span.clone()).trim_matches('`').to_string();
    let spellings = spellings.iter().map(|spelling| Spelled { terminal: text(terminal), spelling: text(spelling) });
    signature.spellings.extend(spellings.filter(|spelling| !spelling.spelling.is_empty()));
    Ok(terminal.clone())
}

/// `A means B`, with any marks.
fn read(
    file: &RuleFile,
    span: Span,
    table: &mut PrecedenceTable,
    signature: &Signature,
    is_quiet: bool,
) -> Result<Sugar> {
    let malformed = || file.error(span.clone(), "write `sugar A means B`");
    let (written, rest) = forms::around(file, span.clone(), "means").ok_or_else(malformed)?;
    let (meant, marks) = marks::split(file, rest)?;
    let mut form = forms::form(file, written.clone(), signature)?;
    let reader = Reader { is_quiet, has_dots: dots::has_dots(file.text(&span)), ..file.reader(signature) };
    let claim = reader.looks_like_claim(meant.clone()).then(|| reader.quietly().claim(meant.clone()).ok()).flatten();
    let judgment = claim.as_ref().map(|claim| claim.judgment);
    let meaning = match claim {
        Some(claim) => Term::new(tag::TUPLE, claim.terms.into()),
        None => reader.unsorted(meant.clone())?,
    };
    // A sequence is passed on whole.
    let meaning = meaning.rewrite(&mut |part| {
        let holds_it = |hole: &&Hole| {
            signature.sorts[hole.sort].sequence.is_some() && signature.sorts[hole.sort].admits(part.tag())
        };
        let is_whole = dots::is_dotted(part) && dots::segments(part).is_some_and(|segments| segments.len() == 1);
        form.holes().find(holds_it).filter(|_| is_whole).map(|hole| hole.name.clone())
    });
    check_metavariables(&form, &meaning, signature).map_err(|message| file.error(span.clone(), message))?;
    for hole in form.holes_mut() {
        let place = meaning.subterms().find(|part| part.same_root(&hole.name));
        hole.path = place.and_then(|place| meaning.path_to(place)).unwrap_or(vec![usize::MAX]);
    }
    if judgment.is_none() {
        let root = signature.constructor(meaning.tag());
        let sort =
            root.map(|constructor| constructor.sort).or(signature.sort_of_metavariable(&meaning)).unwrap_or_default();
        let is_alike = |other: &&Form| {
            (other.is_prefix(), other.is_atom()) == (form.is_prefix(), form.is_atom())
                && other.terminals().next().is_some()
        };
        let inherited = root.map(|declared| &declared.form).filter(is_alike).and_then(|declared| declared.level);
        let placed = table.placed(file, &marks, sort, signature)?;
        let level = placed.or(inherited).unwrap_or_else(|| table.unplaced(&form, sort, signature));
        let level = Precedence { associativity: marks.associativity.unwrap_or(level.associativity), ..level };
        table.add(level);
        form.level = Some(level);
    }
    Ok(Sugar { form, meaning, judgment, is_abstract: false })
}

/// Each metavariable of the meaning must stand in the form, with two exceptions: a name, which is then a fresh one, and
/// a map in a judgment.
fn check_metavariables(form: &Form, meaning: &Term, signature: &Signature) -> std::result::Result<(), String> {
    let count = |name: &Term| form.holes().filter(|hole| hole.name.same_root(name)).count();
    if let Some(hole) = form.holes().find(|hole| count(&hole.name) > 1) {
        return Err(format!("`{:?}` stands twice before `means`; tell the two apart with digits", hole.name));
    }
    let may_be_new = |sort: &Sort| sort.is_names() || (sort.map.is_some() && meaning.tag() == tag::TUPLE);
    let is_stray = |part: &&Term| {
        signature.sort_of_metavariable(part).is_some_and(|sort| count(part) == 0 && !may_be_new(&signature.sorts[sort]))
    };
    if let Some(stray) = meaning.subterms().find(is_stray) {
        return Err(format!("`{stray:?}` does not stand before `means`, so nothing says what it is"));
    } else if meaning.subterms().any(|part| {
        matches!(part.tag(), tag::UPDATE | tag::EXTEND) || (part.tag().is_computed() && part.tag() != tag::SUBST)
    }) {
        return Err("the meaning of a sugar cannot change a map, or call a function".into());
    }
    Ok(())
}

/// `S as ⟨S, {}⟩ ⇒ ?`.
fn start(file: &RuleFile, span: Span, signature: &Signature) -> Result<StartGoal> {
    let malformed =
        || file.error(span.clone(), "write `start e as ⟨e, {}⟩ → ?`, with the name of a category before `as`");
    let (name, goal) = forms::around(file, span.clone(), "as").ok_or_else(malformed)?;
    let metavariable = Term::metavariable(&file.source.word(name));
    let sort = signature.sort_of_metavariable(&metavariable).ok_or_else(malformed)?;
    let reader = Reader { has_blanks: true, ..file.reader(signature) };
    let claim = reader.claim(goal.clone())?;
    let inputs = &claim.terms[..signature.judgments[claim.judgment].inputs];
    let is_open = |part: &Term| part.tag() == tag::BLANK || (part.tag() == tag::META && !part.same_root(&metavariable));
    if inputs.iter().flat_map(Term::subterms).any(is_open) {
        let message = format!("the inputs of this goal are written out, with no metavariable but `{metavariable:?}`");
        return Err(file.error(goal, message));
    }
    Ok(StartGoal { sort, goal: claim })
}
