//! The clauses of functions, such as `max(n1, n2) = n1    if n1 ≥ n2`.

use oxc_index::IndexVec;

use crate::rules::Categories;
use crate::rules::Formula;
use crate::rules::code::Code;
use crate::rules::compile::compile_clause;
use crate::rules::file::{File, FileFormat, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{FunctionId, Reader, ReadingMode, Result, Signature, Span, dots, number_of};
use crate::term::{Term, tag};

pub struct Clause {
    pub call: Term,
    pub value: Formula,
    pub conditions: Vec<Formula>,
    pub code: Code,
    /// How many of its operations decide whether it fits. The others work out its value.
    pub tests: usize,
}

/// The clauses of each function, in the order of the files.
pub fn gather(
    files: &[File],
    signature: &Signature,
    categories: &Categories,
) -> Result<IndexVec<FunctionId, Vec<Clause>>> {
    let mut functions: IndexVec<FunctionId, Vec<Clause>> = signature.functions.iter().map(|_| Vec::new()).collect();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Function(lines) = statement else { continue };
        if lines.len() == 1 {
            let error = file.error(lines[0].clone(), "this function has no clause");
            return Err(error.help("its clauses follow this line, with no blank line between"));
        }
        let reader = Reader::new(signature, &file.source, &file.source.text, ReadingMode::Schema);
        for line in &lines[1..] {
            let clause = read(
                file,
                &Reader { calculates: true, has_dots: dots::has_dots(file.text(line)), ..reader.clone() },
                line.clone(),
                categories,
            )?;
            functions[FunctionId::new(number_of(&clause.call).unwrap_or_default())].push(clause);
        }
    }
    Ok(functions)
}

fn read(file: &File, reader: &Reader, line: Span, categories: &Categories) -> Result<Clause> {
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
        conditions.push(Formula::condition(reader, span.clone(), FileFormat::Second).unwrap_or_else(no_condition)?);
    }
    let (code, tests) = compile_clause(reader.signature, categories, &call, &conditions, &value).map_err(|fault| {
        let place = fault.word.and_then(|word| scan::find_word(reader.text, line.clone(), &word.text()));
        file.error(place.unwrap_or(line.clone()), fault.message)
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
