//! How a parse is shown: its literals, what it consumed, which parts are detail, and why it does not end.

use super::literals::{as_character, as_string, escaped};
use super::terms::{LIBRARY, is_constant, parts, spine};
use crate::syntax::{Mark, Quote, Role, Text};
use crate::term::{Symbol, Term};

/// The predefined parsers that run another parser.
const COMBINATORS: [&str; 4] = ["many", "many1", "some", "token"];

/// The name of a defined name, and whether it is predefined.
fn defined(term: &Term) -> Option<(Symbol, bool)> {
    let [name, definitions] = parts("Defined", term)? else { return None };
    let name = name.children().first().filter(|name| name.is_variable())?.name()?;
    let binder = parts("Rec", definitions).and_then(|children| children.first()?.as_scope()).map(|(binder, _)| binder);
    Some((name, binder.is_some_and(|binder| binder.name() == Some(Symbol::new(LIBRARY)))))
}

pub fn literal(term: &Term) -> Option<Text> {
    if let Some((name, _)) = defined(term) {
        return Some(Text::new(name.text(), Role::Abbreviation));
    } else if is_constant("div", term) {
        return Some(Text::plain("`div`"));
    } else if let Some(c) = as_character(term) {
        return Some(Text::plain(format!("'{}'", escaped(&[c], '\''))));
    }
    Some(Text::plain(format!("\"{}\"", escaped(&as_string(term)?, '"'))))
}

/// The input of `parse p s ⇓ [(v, s')]`, with a mark on what `s'` lacks of it.
pub fn consumed(terms: &[Term], slot: usize) -> Option<Text> {
    let ([_, input, result], 1) = (terms, slot) else { return None };
    let pair = parts("Tuple2", parts("List", result)?.first()?)?;
    let input = as_string(input)?;
    let rest = as_string(pair.get(1)?)?;
    let taken = input.strip_suffix(&rest[..]).filter(|taken| !taken.is_empty())?;
    let mut text = Text::plain("\"");
    text.push(&escaped(taken, '"'), Role::Plain, Mark::Redex);
    Some(text.and(escaped(&rest, '"'), Role::Plain).and("\"", Role::Plain))
}

/// The defined name that a term applies, and whether that is predefined.
fn called(term: &Term) -> Option<(Symbol, bool)> {
    let (function, _) = spine(term);
    defined(function)
}

/// Whether the judgment is about a predefined parser that runs none of the student's.
pub fn is_detail(terms: &[Term]) -> bool {
    let name = terms.first().and_then(called);
    name.is_some_and(|(name, is_predefined)| is_predefined && !COMBINATORS.contains(&&*name.text()))
}

/// `cycle` holds the inputs of each goal from the first that comes back, up to where it does.
pub fn why_endless(printer: &dyn Quote, cycle: &[&[Term]]) -> Option<Vec<String>> {
    // Every cycle holds a call, and that is where a student looks for it.
    called(cycle.first()?.first()?)?;
    let parsers = cycle.iter().filter_map(|inputs| inputs.first());
    let calls: Vec<_> = parsers.filter_map(|parser| called(parser).map(|(name, _)| (parser, name))).collect();
    let (first, _) = calls.first()?;
    let input = printer.quote(cycle.first()?.get(1)?);
    let is_repetition = calls.iter().all(|(_, name)| matches!(&*name.text(), "many" | "many1" | "some"));
    if is_repetition {
        let (_, arguments) = spine(first);
        let repeated = printer.quote(arguments.first()?);
        let repetition = printer.quote(first);
        return Some(vec![
            format!("{repeated} succeeds on {input} and consumes nothing, so {repetition} repeats it for ever"),
            "a parser that is repeated must consume some input each time that it succeeds".into(),
        ]);
    }
    let others: Vec<_> = calls[1..].iter().map(|(call, _)| printer.quote(call)).collect();
    let way = if others.is_empty() { String::new() } else { format!(", through {},", others.join(", ")) };
    Some(vec![
        format!("{} is left-recursive: it calls itself{way} on the same input {input}", printer.quote(first)),
        "no character is consumed before that call, so it never ends, and `<|>` never gets to fall back".into(),
        "let the parser consume something first, and then repeat the rest with `many` or on the right".into(),
    ])
}
