//! What is printed reads back as the same term, in every built-in language and in every rule file of the project.

use super::*;
use crate::syntax::lex::scan;
use crate::syntax::{PrintOptions, Reader, ReadingMode, SortId, Style};

fn every_language() -> Vec<Rc<Language>> {
    let folders = ["examples/rules", "tests/notations"].map(|folder| std::fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rules"));
    paths.sort();
    let written = paths.iter().map(|path| {
        let setup = Setup { files: vec![crate::terminal::files::read_file(path).unwrap()], ..Setup::default() };
        Setup { language: setup.language_of_files().unwrap().unwrap(), ..setup }.load().unwrap()
    });
    LANGUAGES.map(language).into_iter().chain(written).collect()
}

/// Random terms of every category, made from the constructors alone.
fn terms_of_every_sort(language: &Language, count: usize) -> Vec<(SortId, Term)> {
    let mut rng = Rng::with_seed(14);
    let sorts = language.signature.sorts.indices().filter(|&sort| {
        let own = &language.signature.sorts[sort];
        !own.stems.is_empty() && !own.is_contexts() && own.sequence.is_none()
    });
    let sizes = sorts.flat_map(|sort| (0..count).map(move |index| (sort, index % 5)));
    sizes.filter_map(|(sort, depth)| Some((sort, any_term(language, sort, depth, &mut rng)?))).collect()
}

fn any_term(language: &Language, sort: SortId, depth: usize, rng: &mut Rng) -> Option<Term> {
    use crate::term::tag;
    let (signature, own) = (&language.signature, &language.signature.sorts[sort]);
    let mut leaves: Vec<_> = signature.constructors_of(sort).map(|own| own.schema.clone()).collect();
    let compounds: Vec<_> = leaves.extract_if(.., |schema| !schema.children().is_empty()).collect();
    let spaces = signature.name_spaces.iter().filter(|space| own.admits(space.tag));
    leaves.extend(spaces.map(|space| signature.name_in(space.tag, ["p", "q"][rng.usize(0..2)])));
    let least = if signature.negates_literals() { 0 } else { -2 };
    leaves.extend(own.admits(tag::INT).then(|| Term::integer(rng.i64(least..3))));
    leaves.extend(own.admits(tag::STRING).then(|| Term::named(tag::STRING, Symbol::new("\"a (b\""))));
    leaves.extend(own.admits(tag::CHARACTER).then(|| Term::named(tag::CHARACTER, Symbol::new("')'"))));
    leaves.extend(own.admits(tag::MAP).then(Term::empty_map));
    if compounds.is_empty() || (!leaves.is_empty() && (depth == 0 || rng.usize(0..5) == 0)) {
        let leaf = rng.choice(leaves)?;
        let Some(map) = own.map.as_ref().filter(|_| depth > 0) else { return Some(leaf) };
        let key = signature.name_in(map.keys, "p").name()?;
        return Some(leaf.with(key, any_term(language, map.values, depth - 1, rng)?));
    }
    let is_recursive =
        |schema: &&Term| schema.subterms().any(|part| signature.sort_of_metavariable(part) == Some(sort));
    let simple = compounds.iter().find(|schema| depth == 0 && !is_recursive(schema));
    let schema = simple.or(rng.choice(&compounds))?;
    let mut is_whole = true;
    let term = schema.rewrite(&mut |part| {
        let inner = any_term(language, signature.sort_of_metavariable(part)?, depth.saturating_sub(1), rng);
        is_whole &= inner.is_some();
        inner
    });
    is_whole.then(|| signature.constructor(term.tag()).map_or(term.clone(), |own| own.bound(&term)))
}

fn read_as(language: &Language, sort: SortId, text: &str) -> Result<Term, String> {
    let (source, defined) = (Source::new("test", text), Default::default());
    let plain = crate::syntax::without_comments(&source, &language.signature).map_err(|error| error.to_string())?;
    let reader = Reader::new(&language.signature, &source, &plain, ReadingMode::Input(&defined));
    reader.term(0..plain.len(), sort).map_err(|error| error.to_string())
}

#[test]
fn printing_then_reading_gives_the_same_term() {
    for language in every_language() {
        let terms = terms_of_every_sort(&language, 300);
        assert!(terms.len() >= 300, "{}", language.name());
        for (index, (sort, term)) in terms.into_iter().enumerate() {
            let (digits, abstract_syntax, ascii) = (index % 2 == 0, index % 3 == 0, index % 7 < 2);
            let style = Style { digits, abstract_syntax, ascii, ..Style::default() };
            let request = PrintOptions { indented: index % 11 < 3, ..PrintOptions::default() };
            let text = Printer { style, ..printer(&language) }.print(&term, request).spelled(ascii);
            assert!(!ascii || text.as_str().is_ascii(), "{}", text.as_str());
            assert_eq!(read_as(&language, sort, text.as_str()), Ok(term), "{}: {}", language.name(), text.as_str());
        }
    }
}

#[test]
fn a_printed_term_is_one_item_of_a_file() {
    for language in LANGUAGES.map(language) {
        for term in random_terms(&language, 400, 30) {
            assert_eq!(read(&language, &printer(&language).string(&term)), term);
        }
    }
}

/// Whether textbooks have these parentheses, needed or not: `pred (succ 0)`, `¬(x = 1)`, `f (λx. x)`,
/// and those around a body of several commands.
fn is_customary(language: &Language, before: &str, inside: &str) -> bool {
    let forms = || language.signature.constructors.iter().map(|own| &own.form).filter(|form| form.is_prefix());
    let sign = |form: &crate::syntax::Form| form.terminals().next().unwrap().to_string();
    let follows_operator = forms().any(|form| form.parts.len() == 2 && before.trim_end().ends_with(&sign(form)));
    let last = scan::tokens(before).last().map_or("", |(_, token)| token);
    let ends_operand = last == ")"
        || !language.signature.has_terminal(last)
        || language
            .signature
            .constructors
            .iter()
            .any(|own| own.form.parts.last().and_then(|part| part.terminal()) == Some(last));
    let is_argument = !matches!(last, "" | "(") && ends_operand && forms().any(|form| inside.starts_with(&sign(form)));
    let is_body = inside.contains(';') && forms().any(|form| form.has_lines && form.terminals().any(|own| own == last));
    follows_operator || is_argument || is_body
}

#[test]
fn no_pair_of_parentheses_is_needless() {
    for language in every_language() {
        for (sort, term) in terms_of_every_sort(&language, 150) {
            let (text, mut open) = (printer(&language).string(&term), Vec::new());
            for (at, c) in text.replace("a (b", "a  b").replace("')'", "' '").char_indices() {
                open.extend((c == '(').then_some(at));
                let Some(start) = open.pop_if(|_| c == ')') else { continue };
                let (before, inside, after) = (&text[..start], &text[start + 1..at], &text[at + 1..]);
                // Those of `succ(0)` and `left_(a → b)` belong to the form.
                if !before.ends_with(|c| scan::is_word_char(c) || c == ')') && !is_customary(&language, before, inside)
                {
                    let without = read_as(&language, sort, &[before, inside, after].concat());
                    assert_ne!(without, Ok(term.clone()), "{}: ({inside}) in {text}", language.name());
                }
            }
        }
    }
}
