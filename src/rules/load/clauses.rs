//! Reading the clauses of functions, such as `max(n1, n2) = n1    if n1 ≥ n2`.

use crate::rules::category::Grammar;
use crate::rules::compile::compile_clause;
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::rules::rule::Functions;
use crate::rules::{Clause, Formula};
use crate::syntax::lex::scan;
use crate::syntax::{FunctionId, Reader, Result, Span, dots, number_of};
use crate::term::{Term, tag};

/// The clauses of each function, compiled, in the order of the files.
pub fn read(files: &[RuleFile], grammar: &Grammar) -> Result<Functions> {
    let mut functions: Functions = grammar.signature.functions.iter().map(|_| Vec::new()).collect();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Function(lines) = statement else { continue };
        if lines.len() == 1 {
            let error = file.error(lines[0].clone(), "this function has no clause");
            return Err(error.help("its clauses follow this line, with no blank line between"));
        }
        let reader = file.reader(&grammar.signature);
        for line in &lines[1..] {
            let reader = Reader { calculates: true, has_dots: dots::has_dots(file.text(line)), ..reader.clone() };
            let clause = clause(file, &reader, line.clone(), grammar)?;
            functions[FunctionId::new(number_of(&clause.call).unwrap_or_default())].push(clause);
        }
    }
    Ok(functions)
}

fn clause(file: &RuleFile, reader: &Reader, line: Span, grammar: &Grammar) -> Result<Clause> {
    let (call, rest) = call(reader, line.clone())?;
    let result = reader.signature.function_of(&call).map(|function| function.result).unwrap_or_default();
    let columns = file.columns(rest.clone());
    let is_guard = |column: &Span| file.text(column).starts_with("if ") || file.text(column) == "otherwise";
    let first_guard = columns.iter().skip(1).position(is_guard).map_or(columns.len(), |index| index + 1);
    let end = columns.get(first_guard).map_or(rest.end, |column| column.start);
    let value = Formula::value_in(reader, scan::trim(reader.text, rest.start..end), result)?;
    let mut conditions = Vec::new();
    for column in columns[first_guard..].iter().filter(|column| file.text(column) != "otherwise") {
        let start = column.start + if file.text(column).starts_with("if ") { "if".len() } else { 0 };
        let span = scan::trim(reader.text, start..column.end);
        let no_condition = || Err(reader.error(span.clone(), "after `if` comes a side condition, such as `n1 ≥ n2`"));
        conditions
            .push(Formula::condition(reader, span.clone(), file.features.computation).unwrap_or_else(no_condition)?);
    }
    let (code, tests) = compile_clause(grammar, &call, &conditions, &value).map_err(|error| {
        let place = error.word.and_then(|word| scan::find_word(reader.text, line.clone(), &word.text()));
        file.error(place.unwrap_or(line.clone()), error.message)
    })?;
    Ok(Clause { call, value, conditions, code, tests })
}

/// The call before an `=`, and what comes after that.
fn call(reader: &Reader, line: Span) -> Result<(Term, Span)> {
    let patterns = Reader { calculates: false, ..reader.clone() };
    let mut error =
        reader.error(line.clone(), "a clause is a call, `=`, and its value").help("a blank line ends a function");
    let signs: Vec<_> =
        scan::outside(reader.text, line.clone(), false).filter(|&at| reader.text[at..].starts_with('=')).collect();
    for (index, &at) in signs.iter().enumerate() {
        match patterns.unsorted(line.start..at) {
            Ok(call) if call.tag() == tag::CALL => return Ok((call, scan::trim(reader.text, at + 1..line.end))),
            Err(first) if index == 0 => error = first,
            _ => {}
        }
    }
    Err(error)
}
