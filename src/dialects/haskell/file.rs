//! A Haskell file: its declarations, of which some are skipped, and the inputs that it runs.

use super::equations::{self, check_names};
use super::layout::column;
use super::literals::as_string;
use super::refusals::{is_reserved, refusal};
use super::terms::{PROGRAM, is_constant, parts, spine};
use crate::syntax::{
    Claim, Definitions, Item, JudgmentId, Mistakes, Reader, ReadingMode, Result, Span, Style, Word, WordClass,
};
use crate::term::{Term, tag};

/// The rule file's judgments, in its order.
const PARSE: JudgmentId = JudgmentId::from_raw_unchecked(0);
const VALUE: JudgmentId = JudgmentId::from_raw_unchecked(1);

pub fn read(reader: &Reader, definitions: &mut Definitions, mistakes: &mut Mistakes) -> Result<Vec<Item>> {
    let mut written = Vec::new();
    let mut inputs = Vec::new();
    let files = reader.source.parts().into_iter().map(|part| declarations(reader, part.span));
    for words in files.collect::<Result<Vec<_>>>()?.concat() {
        let span = words[0].span.start..words[words.len() - 1].span.end;
        if is_skipped(&words) {
            continue;
        }
        let mut reserved = words.iter().filter(|word| is_reserved(word.text));
        let refused = reserved.find_map(|word| refusal(reader, word.span.clone()));
        if let Some(mut equation) = equations::sides(reader, &span)?.filter(|_| !is_reserved(words[0].text)) {
            equation.refusal = refused;
            written.push(equation);
        } else if let Some(error) = refused {
            mistakes.add(error);
        } else {
            inputs.push(span);
        }
    }
    equations::define(reader, definitions, &written, PROGRAM, mistakes)?;
    let names = definitions.names.clone();
    let reader = Reader { reading: ReadingMode::Input(&names), ..reader.clone() };
    Ok(inputs.into_iter().filter_map(|span| mistakes.record(input(&reader, definitions, span))).collect())
}

/// The words of each declaration. By the offside rule, a line that is indented no further than one starts the next.
fn declarations<'a>(reader: &Reader<'a>, file: Span) -> Result<Vec<Vec<Word<'a>>>> {
    let mut found: Vec<Vec<Word>> = Vec::new();
    let mut indent = 0;
    for line in reader.source.lines().filter(|line| file.contains(&line.start)) {
        let words = reader.plain_words(line)?;
        let Some(first) = words.first() else { continue };
        let start = column(reader, first.span.start);
        let cannot_start = matches!(first.text, "then" | "else" | "where")
            || (first.class == WordClass::Symbol && !matches!(first.text, "(" | "["));
        match found.last_mut() {
            Some(last) if start > indent || cannot_start || is_in_braces(last) => last.extend(words),
            _ => {
                indent = start;
                found.push(words);
            }
        }
    }
    Ok(found)
}

/// Between written braces, indentation means nothing.
fn is_in_braces(words: &[Word]) -> bool {
    let count = |brace: &str| words.iter().filter(|word| word.text == brace).count();
    count("{") > count("}")
}

/// The header of a module, an import, a type synonym or a type signature.
fn is_skipped(words: &[Word]) -> bool {
    let names = words.iter().take_while(|word| word.class == WordClass::Word || word.text == ",").count();
    let is_signature = matches!(&words[names..], [one, other, ..] if names > 0 && one.text == ":" && other.text == ":");
    is_signature || matches!(words[0].text, "module" | "import" | "type")
}

/// `parse p "text"`, `p "text"`, a claim, or an expression that uses a parser.
fn input(reader: &Reader, definitions: &mut Definitions, span: Span) -> Result<Item> {
    let is_claim = reader.words(span.clone())?.iter().any(|word| matches!(word.text, "⇓" | "⇒" | "=>" | "==>"));
    let mut linked = |term: &Term| {
        check_names(reader, term, &[], &span)?;
        definitions.unfold(reader, term, &span)
    };
    let goal = if is_claim {
        let claim = Reader { has_blanks: true, ..reader.clone() }.claim(span.clone())?;
        Claim { judgment: claim.judgment, terms: claim.terms.iter().map(linked).collect::<Result<_>>()? }
    } else {
        goal(&linked(&reader.subject(span.clone())?)?).ok_or_else(|| {
            reader.error(span.clone(), "this gives no parser a text to read").help("write `parse p \"text\"`")
        })?
    };
    let style = Style { folded: true, ..Style::default() };
    Ok(Item { term: goal.terms[0].clone(), is_bare: false, goals: vec![goal], span, style })
}

fn goal(term: &Term) -> Option<Claim> {
    let claim = |judgment: JudgmentId, inputs: &[&Term]| {
        let terms = inputs.iter().copied().cloned().chain([Term::constant(tag::BLANK)]);
        Some(Claim { judgment, terms: terms.collect() })
    };
    let is_string = |term: &Term| as_string(term).is_some();
    let (head, arguments) = spine(term);
    match (&arguments[..], parts("App", term)?) {
        ([parser, text], _) if is_constant("parse", head) && is_string(text) => claim(PARSE, &[parser, text]),
        _ if runs_parser(term) => claim(VALUE, &[term]),
        // In `string "abc"` the text is the function's own.
        (_, [parser, text]) if is_string(text) && !is_function(parser) => claim(PARSE, &[parser, text]),
        _ => None,
    }
}

/// The body of a defined name.
fn body(name: &Term) -> Option<&Term> {
    let [name_defined, definitions] = parts("Defined", name)? else { return None };
    let (_, mut rest) = parts("Rec", definitions)?.first()?.as_scope()?;
    while let [other, body, next] = parts("Equation", rest)? {
        if other == name_defined {
            return Some(body);
        }
        rest = next;
    }
    None
}

/// Whether `parse` stands in the term, or in the definition of its function.
fn runs_parser(term: &Term) -> bool {
    let (function, _) = spine(term);
    let mut pending: Vec<&Term> = body(function).into_iter().chain([term]).collect();
    while let Some(part) = pending.pop() {
        if is_constant("parse", part) {
            return true;
        } else if parts("Defined", part).is_none() {
            pending.extend(part.children());
        }
    }
    false
}

fn is_function(term: &Term) -> bool {
    is_constant("return", term) || parts("Lambda", body(term).unwrap_or(term)).is_some()
}
