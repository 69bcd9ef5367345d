//! Definitions by equations, which may have patterns and may be mutually recursive.
//!
//! The definitions of one file are one term `rec x. f = …; g = …; done`, and the name `f` stands for `⟨f in that term⟩`.
//! So every term is closed, and a judgment needs no environment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::as_character;
use super::refusals::{lacking, refusal};
use super::terms::{LIBRARY, build, cons, parts, spine, uncons};
use super::words::{PRIMITIVES, is_symbol, operator_end};
use crate::limits::deep;
use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Error, Mistakes, Reader, ReadingMode, Result, Span, WordClass};
use crate::term::{Symbol, Term, tag};

/// The two sides of an equation's `=`.
pub struct EquationSides {
    left: Span,
    right: Span,
    /// Why it is not to be read, if it uses what paso lacks.
    pub refusal: Option<Error>,
}

impl EquationSides {
    /// The name that it defines, if it is well formed.
    fn first_word<'t>(&self, reader: &Reader<'t>) -> &'t str {
        scan::tokens(&reader.text[self.left.clone()]).next().map_or("", |(_, word)| word)
    }
}

struct Equation {
    name: Symbol,
    left: Span,
    /// With a slot in the place of each variable.
    patterns: Vec<Term>,
    /// A function of those variables.
    body: Term,
}

/// The sides of a declaration, if it is an equation.
pub fn sides(reader: &Reader, span: &Span) -> Result<Option<EquationSides>> {
    let words = reader.plain_words(span.clone())?;
    let mut place = 0;
    let mut depth = 0;
    while let Some(word) = words.get(place) {
        depth += i32::from(matches!(word.text, "(" | "[" | "{")) - i32::from(matches!(word.text, ")" | "]" | "}"));
        let end = if is_symbol(word) { operator_end(&words, place) } else { place + 1 };
        if word.text == "=" && end == place + 1 && depth == 0 {
            let left = scan::trim(reader.text, span.start..word.span.start);
            let right = scan::trim(reader.text, word.span.end..span.end);
            return Ok(Some(EquationSides { left, right, refusal: None }));
        }
        place = end;
    }
    Ok(None)
}

/// Adds the `define` lines of a rule file.
pub fn predefine(reader: &Reader, definitions: &mut Definitions, lines: &[Span]) -> Result<()> {
    let mut equations = Vec::new();
    for line in lines {
        equations.push(sides(reader, line)?.ok_or_else(|| reader.error(line.clone(), "write `define name = term`"))?);
    }
    let mut mistakes = Mistakes::default();
    define(reader, definitions, &equations, LIBRARY, &mut mistakes)?;
    mistakes.into_result()
}

/// Adds equations. They take the place of earlier definitions of their names, which other earlier ones go on using.
pub fn define(
    reader: &Reader,
    definitions: &mut Definitions,
    written: &[EquationSides],
    group: &str,
    mistakes: &mut Mistakes,
) -> Result<()> {
    let first_words = written.iter().map(|clause| clause.first_word(reader));
    let mut names = definitions.names.clone();
    names.extend(first_words.filter(|word| scan::is_word(word) && !PRIMITIVES.contains(word)).map(String::from));
    let reader = &Reader { reading: ReadingMode::Input(&names), ..reader.clone() };

    let mut functions = Vec::new();
    let mut seen = FxHashSet::default();
    let mut left_out = Vec::new();
    for clauses in written.chunk_by(|one, next| one.first_word(reader) == next.first_word(reader)) {
        let name = Symbol::new(clauses[0].first_word(reader));
        match mistakes.record(read_function(reader, clauses, !seen.insert(name))) {
            Some(function) => functions.push(function),
            // A primitive keeps its meaning.
            None => left_out.extend((!PRIMITIVES.contains(&&*name.text())).then_some(name)),
        }
    }
    let left_out = with_users(left_out, &functions);
    functions.retain(|(first, _)| !left_out.contains(&first.name));
    for name in left_out.iter().map(|name| name.text()).filter(|name| scan::is_word(name)) {
        definitions.names.insert(name.to_string());
        definitions.leave_out(&name);
    }
    let own_names: FxHashSet<_> = functions.iter().map(|(first, _)| first.name).collect();

    let itself = Term::variable(group);
    let mut table = Term::constant(Symbol::new("done"));
    for (first, function) in functions.iter().rev() {
        let mut body = function.clone();
        for name in function.free_variables().into_iter().filter(|name| own_names.contains(name)) {
            body = body.substitute(&Term::variable_named(name), &defined(name, &itself), &mut Vec::new());
        }
        let body = definitions.unfold(reader, &body, &first.left)?;
        table = build("Equation", [Term::field(Term::variable_named(first.name)), body, table]);
    }
    let all = build("Rec", [Term::scope(itself, table)]).sealed();
    let name_span = |first: &Equation| first.left.start..first.left.start + first.name.text().len();
    definitions
        .define(reader, functions.iter().map(|(first, _)| (name_span(first), defined(first.name, &all))).collect())
}

/// The first of the equations of one name, and the function that they define.
fn read_function(reader: &Reader, clauses: &[EquationSides], is_defined: bool) -> Result<(Equation, Term)> {
    let mut equations = clauses.iter().map(|clause| equation(reader, clause)).collect::<Result<Vec<_>>>()?;
    if is_defined {
        return Err(defined_twice(reader, &equations[0]));
    }
    let function = function(reader, &equations)?;
    Ok((equations.swap_remove(0), function))
}

/// These names, and those of the functions that need one of them.
fn with_users(mut pending: Vec<Symbol>, functions: &[(Equation, Term)]) -> FxHashSet<Symbol> {
    let mut users: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
    for (first, function) in functions {
        for used in function.free_variables() {
            users.entry(used).or_default().push(first.name);
        }
    }
    let mut found = FxHashSet::default();
    while let Some(name) = pending.pop() {
        found.insert(name);
        pending.extend(users.remove(&name).unwrap_or_default());
    }
    found
}

fn defined(name: Symbol, definitions: &Term) -> Term {
    build("Defined", [Term::field(Term::variable_named(name)), definitions.clone()])
}

fn defined_twice(reader: &Reader, equation: &Equation) -> Error {
    let error = reader.error(equation.left.clone(), format!("`{}` is defined twice", equation.name));
    error.help("the equations of one function stand together")
}

fn equation(reader: &Reader, written: &EquationSides) -> Result<Equation> {
    let span = written.left.clone();
    let first = written.first_word(reader);
    if let Some(refusal) = &written.refusal {
        return Err(refusal.clone());
    } else if PRIMITIVES.contains(&first) {
        let error = reader.error(span, format!("`{first}` is primitive, and cannot be defined"));
        return Err(error.help("leave this definition out: `paso rules --lang parsers` shows the rules for it"));
    } else if written.right.is_empty() {
        return Err(reader.error(span, "this equation has nothing after its `=`"));
    }
    let left = reader.subject(span.clone())?;
    let (head, parameters) = spine(&left);
    let Some(name) = head.name().filter(|name| head.is_variable() && *name.text() == *first) else {
        return Err(lacking(reader, span, "definitions of operators or of patterns").help("write `name x y = …`"));
    };
    let mut variables = Vec::new();
    let patterns: Option<_> = parameters.into_iter().map(|parameter| pattern(parameter, &mut variables)).collect();
    let Some(patterns) = patterns else {
        let error = reader.error(span, format!("a parameter of `{name}` is no pattern"));
        return Err(error.help("a pattern is a name, `_`, a literal, a list or a tuple"));
    };
    for (index, variable) in variables.iter().enumerate() {
        if *variable != Term::variable("_") && variables[..index].contains(variable) {
            return Err(reader.error(span, format!("`{variable:?}` is named twice in this equation's parameters")));
        }
    }
    let right = reader.subject(written.right.clone())?;
    check_names(reader, &right, &variables, &written.right)?;
    Ok(Equation { name, left: span, patterns, body: variables.into_iter().rev().fold(right, lambda) })
}

fn lambda(body: Term, variable: Term) -> Term {
    build("Lambda", [Term::scope(variable, body)])
}

/// The term with a slot for each of its variables, which are listed from left to right, if it is a pattern.
fn pattern(term: &Term, variables: &mut Vec<Term>) -> Option<Term> {
    let is_literal = matches!(term.tag(), tag::INT | tag::STRING)
        || as_character(term).is_some()
        || ["Nil", "Unit", "Cons"].iter().any(|constant| parts(constant, term).is_some())
        || [tag::TRUE, tag::FALSE].contains(&term.tag());
    let is_compound =
        uncons(term).is_some() || ["List", "Tuple2", "Elements"].iter().any(|name| parts(name, term).is_some());
    if term.is_variable() {
        variables.push(term.clone());
        Some(build("Slot", []))
    } else if is_compound {
        let children = term.children().iter().map(|child| deep(|| pattern(child, variables)));
        Some(Term::new(term.tag(), children.collect::<Option<_>>()?))
    } else {
        is_literal.then(|| term.clone())
    }
}

/// The function that these equations of one name define.
fn function(reader: &Reader, clauses: &[Equation]) -> Result<Term> {
    let first = &clauses[0];
    let arity = first.patterns.len();
    if let Some(other) = clauses.iter().find(|other| other.patterns.len() != arity) {
        let message = format!("the equations of `{}` have different numbers of parameters", first.name);
        return Err(reader.error(other.left.clone(), message));
    } else if arity == 0 && clauses.len() > 1 {
        return Err(defined_twice(reader, &clauses[1]));
    } else if first.patterns.iter().all(|pattern| parts("Slot", pattern).is_some()) {
        return Ok(first.body.clone());
    }
    let list =
        |elements: &[Term]| elements.iter().rev().fold(build("Nil", []), |rest, element| cons(element.clone(), rest));
    let parameter = |number| unused(Term::variable(&format!("arg{number}")), clauses);
    let parameters: Vec<_> = (1..=arity).map(parameter).collect();
    let call = parameters
        .iter()
        .fold(Term::variable_named(first.name), |call, parameter| build("App", [call, parameter.clone()]));
    let mut cases = build("Undefined", [call]);
    for clause in clauses.iter().rev() {
        cases = build("Case", [list(&parameters), list(&clause.patterns), clause.body.clone(), cases]);
    }
    Ok(parameters.into_iter().rev().fold(cases, lambda))
}

/// The variable, with primes if the equations use its name.
fn unused(variable: Term, clauses: &[Equation]) -> Term {
    let name = Term::variable_named(clauses[0].name);
    let terms: Vec<_> = clauses.iter().map(|clause| &clause.body).chain([&name]).collect();
    if terms.iter().any(|term| term.has_free(&variable)) { variable.primed(&terms) } else { variable }
}

/// Each name of a term must be bound in it, be a parameter, or be defined.
pub fn check_names(reader: &Reader, term: &Term, parameters: &[Term], span: &Span) -> Result<()> {
    let is_known = |name: &Symbol| {
        reader.is_defined(&name.text())
            || (*name.text() != *"_" && parameters.iter().any(|parameter| parameter.name() == Some(*name)))
    };
    let Some(name) = term.free_variables().into_iter().find(|name| !is_known(name)) else { return Ok(()) };
    let words = reader.plain_words(span.clone())?;
    let word = words.iter().find(|word| word.class == WordClass::Word && *word.text == *name.text());
    let place = word.map_or(span.clone(), |word| word.span.clone());
    if let Some(error) = refusal(reader, place.clone()) {
        return Err(error);
    }
    let mut known: Vec<&str> = PRIMITIVES.into();
    if let ReadingMode::Input(defined) = reader.reading {
        known.extend(defined.iter().map(String::as_str));
    }
    known.sort_unstable();
    let error = reader.error(place, format!("`{name}` is not defined")).suggest(&name.text(), known);
    Err(error.help("only a little of Haskell's library is here, and a file may define the rest by equations"))
}
