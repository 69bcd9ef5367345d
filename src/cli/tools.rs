//! The tools of the first weeks: `inspect`, `terms`, `alpha`, `inhabit` and `grammar`.

use std::io;
use std::path::Path;

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::arguments::InputArguments;
use super::exit::Exit;
use super::invocation::Invocation;
use crate::engine::{Goal, Outcome, Task, solve};
use crate::render::export::{self, Document, Format, Unfolding, json};
use crate::rules::Language;
use crate::stepper::grammar::GrammarStepper;
use crate::syntax::{
    Error, Mark, PrintOptions, Printer, Program, Purpose, Reader, ReadingMode, Role, Source, Style, Text,
};
use crate::teach::generate::inhabit;
use crate::teach::generate::sets::TermSets;
use crate::term::Term;
use crate::terminal;
use crate::tools::bnf::{self, ContextFreeGrammar, Parse};
use crate::tools::inspect::alpha::{Comparison, compare};
use crate::tools::inspect::{Inspection, first_redex, syntax_tree};

pub fn inspect(invocation: &mut Invocation, input: &InputArguments) -> Result<Exit> {
    let workspace = invocation.workspace(input, Unfolding::Result)?;
    let options = invocation.options();
    let language = &workspace.language;
    let mut exit = Exit::Answer;
    invocation.write(|document| {
        for (index, item) in workspace.program.items.iter().enumerate() {
            let term = &item.term.substituted();
            let printer = workspace.printer(index).unfolded();
            let facts = Inspection::of(language, term, &workspace.settings.limits, &printer);
            if facts.status.is_err() {
                exit = Exit::GaveUp;
            }
            if options.format == Format::Json {
                json::line(document.raw(), inspection_fields(language, printer.string(term), &facts), options.ascii)?;
                continue;
            }
            let redex = first_redex(language, term, &workspace.settings.state);
            document.heading(&export::title(language, ""))?;
            document.formula(printer.text(term))?;
            document.blank()?;
            let drawing = syntax_tree(language, term, redex.as_ref(), &printer);
            let mut lines = facts.lines();
            if let Some(redex) = redex.and_then(|path| term.at(&path)) {
                lines.push(format!("its redex is {}", printer.quote(&redex)));
            }
            document.summed_up(
                |document| document.drawing(&drawing, &options.page(&printer)).and_then(|()| document.blank()),
                |document| lines.into_iter().try_for_each(|line| document.say(line)),
            )?;
        }
        Ok(())
    })?;
    Ok(exit.despite(&workspace.program.refused))
}

fn inspection_fields(language: &Language, term: String, facts: &Inspection) -> Value {
    // A count beyond 64 bits is no JSON number.
    let number = |count: u128| u64::try_from(count).map_or_else(|_| Value::from(count.to_string()), Value::from);
    let status = facts.status.as_ref().ok();
    json!({
        "language": language.name(),
        "term": term,
        "size": number(facts.size),
        "depth": number(facts.depth),
        "consts": facts.constants,
        "free": facts.free,
        "bound": facts.bound,
        "closed": facts.free.is_empty(),
        "value": status.map(|status| status.is_value),
        "normal_form": status.map(|status| status.normal.is_some()),
        "stuck": status.map(|status| status.normal == Some(Outcome::Stuck)),
        "reason": facts.status.as_ref().err(),
    })
}

pub fn terms(invocation: &mut Invocation, level: u64, only_count: bool) -> Result<Exit> {
    let (settings, language) = invocation.language()?;
    let sets = TermSets::of(&language)?;
    let printer = settings.plain_printer(&language);
    match (only_count, invocation.flags.format) {
        (true, Format::Json) => invocation
            .json(json!({"language": language.name(), "set": level, "count": sets.count(level)?.to_string()}))?,
        (true, _) => writeln!(invocation.streams.out, "{}", sets.count(level)?)?,
        (false, Format::Json) => {
            sets.members(level)?.try_for_each(|term| invocation.json(json!({"term": printer.string(&term)})))?
        }
        (false, Format::Text) => {
            sets.members(level)?.try_for_each(|term| writeln!(invocation.streams.out, "{}", printer.string(&term)))?
        }
        (false, _) => {
            let mut members = sets.members(level)?;
            invocation.write(|document| members.try_for_each(|term| document.formula(printer.text(&term))))?;
        }
    }
    Ok(Exit::Answer)
}

pub fn alpha(invocation: &mut Invocation, left: &str, right: &str) -> Result<Exit> {
    let settings = invocation.settings(Unfolding::Result)?;
    let language = settings.setup.for_terms([left, right])?.load()?;
    let sources = [Source::new("<A>", left), Source::new("<B>", right)];
    let mut has_letters = settings.letters;
    for source in &sources {
        let program = language.read(source, settings.letters)?;
        has_letters |= program.has_letters;
        invocation.tell_all(&program.notes);
    }
    // One reading holds for both terms.
    let read = |source| only_term(&language.read(source, has_letters)?.with_terms()?);
    let terms = [read(&sources[0])?, read(&sources[1])?];
    let printer = Printer::new(&language.signature);
    let comparison = compare(&terms[0], &terms[1], &printer);
    if invocation.is_json() {
        invocation.json(comparison_fields(&language, &comparison))?;
    } else {
        invocation.write(|document| write_comparison(document, &terms, &comparison, &printer))?;
    }
    Ok(Exit::of(matches!(comparison, Comparison::Equivalent(_))))
}

fn reason(comparison: &Comparison) -> String {
    match comparison {
        Comparison::Equivalent(pairs) if pairs.is_empty() => "they are the same term".into(),
        Comparison::Equivalent(pairs) => {
            let renamings: Vec<_> = pairs.iter().map(|(old, new)| format!("{old} to {new}")).collect();
            format!("rename the binders {}", renamings.join(", "))
        }
        Comparison::Different(_, reason) => reason.clone(),
    }
}

fn comparison_fields(language: &Language, comparison: &Comparison) -> Value {
    let renaming: Option<Value> = match comparison {
        Comparison::Equivalent(pairs) => {
            Some(pairs.iter().map(|(old, new)| json!([*old.text(), *new.text()])).collect())
        }
        Comparison::Different(..) => None,
    };
    json!({
        "language": language.name(),
        "equivalent": renaming.is_some(),
        "renaming": renaming,
        "reason": reason(comparison),
    })
}

/// The two terms, marked where they differ, and the verdict.
fn write_comparison(
    document: &mut Document,
    terms: &[Term],
    comparison: &Comparison,
    printer: &Printer,
) -> io::Result<()> {
    let mut marks = Vec::new();
    let verdict = match comparison {
        Comparison::Equivalent(_) => Text::new("α-equivalent", Role::Good),
        Comparison::Different(path, _) => {
            marks.push((path.clone(), Mark::Fault));
            Text::new("not α-equivalent", Role::Bad)
        }
    };
    let marked = |term: &Term| printer.print(term, PrintOptions { marks: &marks, ..PrintOptions::default() });
    document.summed_up(
        |document| terms.iter().try_for_each(|term| document.formula(marked(term))),
        |document| document.prose(verdict.and(format!(": {}", reason(comparison)), Role::Plain)),
    )
}

fn only_term(program: &Program) -> Result<Term> {
    if let Some(second) = program.items.get(1) {
        return Err(
            Error::at(&program.source, second.span.clone(), "this is a second term, where one is wanted").into()
        );
    }
    Ok(program.items[0].term.substituted())
}

pub fn inhabit(invocation: &mut Invocation, text: &str) -> Result<Exit> {
    let settings = invocation.settings(Unfolding::Result)?;
    let source = Source::new("<type>", text);
    let language = settings.setup.for_types()?.load()?;
    let signature = &language.signature;
    let names = FxHashSet::default();
    let typing = signature.judgment_for(Purpose::Typing).filter(|_| inhabit::has_functions(&language));
    let typing = typing
        .ok_or_else(|| Error::new(format!("{} has no function types", language.name())).help("use `--lang stlc`"))?;
    let wanted = Reader::new(signature, &source, &source.text, ReadingMode::Input(&names))
        .term_in(0..source.text.len(), signature.types().into_iter().collect())?;
    let printer = settings.printer(&language, Style::default(), None);
    let found = inhabit::inhabit(&language, &wanted)?;
    let tree = found.as_ref().and_then(|term| {
        let goal = Goal { expected: vec![wanted.clone()], ..Goal::about(&language, typing, term, &Term::empty_map())? };
        solve(&Task::of(&language, goal), true).derivation
    });
    if invocation.is_json() {
        let term = found.as_ref().map(|term| printer.string(term));
        let tree = tree.map(|tree| json::derivation(&language, &tree, &printer));
        invocation.json(json!({
            "language": language.name(),
            "type": printer.string(&wanted),
            "inhabited": found.is_some(),
            "term": term,
            "result": term,
            "derivation": tree,
        }))?;
    } else {
        invocation.write(|document| {
            let Some(term) = &found else {
                return document.say(format!("no closed term has the type `{}`", printer.string(&wanted)));
            };
            if document.options.is_outline() {
                document.prose(printer.text(term))?
            } else {
                document.formula(printer.text(term))?
            }
            document.blank()?;
            match &tree {
                Some(tree) => document.derivation(&language, tree, &printer),
                None => Ok(()),
            }
        })?;
    }
    Ok(Exit::of(found.is_some()))
}

pub fn grammar(invocation: &mut Invocation, file: &Path, word: &str) -> Result<Exit> {
    let grammar = ContextFreeGrammar::read(&invocation.read(file)?)?;
    let word = &ContextFreeGrammar::word(word);
    let parse = grammar.parse(word)?;
    let options = invocation.options();
    for note in grammar.notes(word, &parse) {
        invocation.tell(note);
    }
    match &parse {
        _ if invocation.is_json() => invocation.json(bnf::export::parse_fields(&grammar, word, &parse))?,
        Parse::Member { trees, .. }
            if invocation.is_interactive() && invocation.streams.terminals.input && !trees.is_empty() =>
        {
            terminal::run(options.color, Vec::new(), |_| GrammarStepper::new(&grammar, trees, options.ascii))?;
            invocation.write(|document| document.say(parse.summary(word)))?;
        }
        _ => invocation.write(|document| bnf::export::parse(document, &grammar, word, &parse))?,
    }
    Ok(Exit::of(matches!(parse, Parse::Member { .. })))
}
