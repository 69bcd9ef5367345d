//! The tools that make terms, trees and exercises, each beside another way to the same answer.

use std::collections::BTreeMap;

use super::*;
use crate::engine::fits;
use crate::languages::catalog;
use crate::syntax::ascii;
use crate::teach::generate::exercise::{ExerciseRequest, exercises};
use crate::teach::generate::inhabit::inhabit;
use crate::term::{Symbol, tag};
use crate::tools::bnf::{ContextFreeGrammar, Parse};

fn random_type(rng: &mut Rng, arrows: usize) -> Term {
    let left = rng.usize(0..arrows.max(1));
    match rng.choice(["a", "a", "b", "b", "c", "Nat"]).unwrap() {
        _ if arrows > 0 => Term::of(root("Arrow"), [random_type(rng, left), random_type(rng, arrows - 1 - left)]),
        "Nat" => Term::constant(Symbol::new("Nat")),
        name => Term::named(tag::UNKNOWN, Symbol::new(name)),
    }
}

/// Dyckhoff's contraction-free calculus, which decides the same question another way.
fn provable(context: &[Term], goal: &Term) -> bool {
    let holds = |atom: &Term| atom.tag() != tag::UNKNOWN || context.contains(atom);
    if let [from, to] = goal.children() {
        return provable(&[context, std::slice::from_ref(from)].concat(), to);
    }
    holds(goal)
        || (0..context.len()).any(|index| {
            let with = |new: Term| [&context[..index], &context[index + 1..], &[new]].concat();
            match context[index].children() {
                [from, to] if from.children().is_empty() => holds(from) && provable(&with(to.clone()), goal),
                [from, to] => {
                    provable(&with(Term::of(root("Arrow"), [from.children()[1].clone(), to.clone()])), from)
                        && provable(&with(to.clone()), goal)
                }
                _ => false,
            }
        })
}

#[test]
fn a_type_is_inhabited_exactly_when_it_is_provable_and_each_inhabitant_type_checks() {
    let stlc = language("stlc");
    let mut rng = Rng::with_seed(4);
    let mut found = 0;
    for index in 0..2_000 {
        let wanted = random_type(&mut rng, index % 10);
        let term = inhabit(&stlc, &wanted).unwrap();
        assert_eq!(term.is_some(), provable(&[], &wanted), "{wanted:?}");
        if let Some(term) = term {
            let checked = type_of(&stlc, &read(&stlc, &printer(&stlc).string(&term))).unwrap().result.unwrap();
            assert!(checked == wanted && fits(&checked, &wanted), "{term:?} for {wanted:?}");
            found += 1;
        }
    }
    assert!((300..1_700).contains(&found));
}

/// For each nonterminal and each word of at most four letters, its parse trees, counted up to 2.
fn brute_force(productions: &[(char, String)]) -> BTreeMap<(char, String), u8> {
    let mut counts = BTreeMap::new();
    loop {
        let mut next = BTreeMap::new();
        for (head, body) in productions {
            let words = body.chars().fold(vec![(String::new(), 1u8)], |words, symbol| {
                let derived = counts
                    .iter()
                    .filter(|((name, _), _): &(&(char, String), _)| *name == symbol)
                    .map(|((_, word), count)| (word.clone(), *count));
                let derived: Vec<(String, u8)> =
                    if symbol.is_lowercase() { vec![(symbol.into(), 1)] } else { derived.collect() };
                let joined = words.iter().flat_map(|(left, ways)| {
                    derived.iter().map(move |(right, more)| (format!("{left}{right}"), (ways * more).min(2)))
                });
                joined.filter(|(word, _)| word.len() <= 4).collect()
            });
            for (word, ways) in words {
                let count = next.entry((*head, word)).or_insert(0);
                *count = (*count + ways).min(2);
            }
        }
        if std::mem::replace(&mut counts, next) == counts {
            return counts;
        }
    }
}

#[test]
fn the_grammar_tool_agrees_with_brute_force() {
    let (mut rng, mut seen) = (Rng::with_seed(6), [0; 3]);
    for _ in 0..300 {
        let heads = "SABSSAB".chars().take(rng.usize(3..=7));
        let mut productions: Vec<(char, String)> = heads
            .map(|head| {
                (
                    head,
                    (0..rng.usize(0..=3)).map(|_| rng.choice("SABaabb".chars().collect::<Vec<_>>()).unwrap()).collect(),
                )
            })
            .collect();
        let text: String = productions
            .iter()
            .map(|(head, body)| format!("{head} -> {}\n", if body.is_empty() { "ε" } else { body }))
            .collect();
        productions.sort();
        productions.dedup();
        let grammar = ContextFreeGrammar::read(&Source::new("test", &text)).unwrap();
        let counts = brute_force(&productions);
        for word in (1..32usize).map(|bits| format!("{bits:b}")[1..].replace('0', "a").replace('1', "b")) {
            let trees = if let Parse::Member { trees, is_ambiguous } = grammar.parse(&word).unwrap() {
                Some((trees, is_ambiguous))
            } else {
                None
            };
            let count = counts.get(&('S', word.clone())).copied().unwrap_or(0);
            assert_eq!(trees.as_ref().map_or(0, |found| 1 + u8::from(found.1)), count, "`{word}` in\n{text}");
            let forms = |tree: &crate::tools::bnf::ParseTree| {
                (0..=tree.steps())
                    .map(|steps| tree.form(&grammar, steps).as_str().replace(['ε', ' '], ""))
                    .collect::<Vec<_>>()
            };
            let derivations: Vec<_> = trees.iter().flat_map(|found| &found.0).map(forms).collect();
            assert!(derivations.len() == usize::from(count) && derivations.windows(2).all(|pair| pair[0] != pair[1]));
            for forms in derivations {
                let follows = |pair: &[String]| {
                    let at = pair[0].find(char::is_uppercase).unwrap();
                    productions.iter().any(|(head, body)| {
                        pair[0][at..].starts_with(*head)
                            && pair[1] == [&pair[0][..at], body, &pair[0][at + 1..]].concat()
                    })
                };
                assert!(forms.last() == Some(&word) && forms.windows(2).all(follows), "{forms:?} in\n{text}");
            }
            seen[usize::from(count)] += 1;
        }
    }
    assert!(seen.iter().all(|&words| words > 100), "{seen:?}");
}

/// Reads each problem of a sheet as a student would hand it in, and sets it again.
fn assert_sheet_reads_back(name: &str, mode: Option<&str>, count: usize) {
    let language = language(name);
    let printer = printer(&language);
    let request = ExerciseRequest {
        mode: mode.map_or(language.signature.modes[0], |mode| language.mode(mode).unwrap()),
        state: Term::empty_map(),
        input: Vec::new(),
        uses: Vec::new(),
        seed: 1,
        count,
        steps: None,
        is_for_practice: false,
    };
    let tasks = exercises(&language, &request).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(tasks.len(), count, "{name}");
    for task in tasks {
        let text = task.problem(&printer);
        let source = Source::new("exercise", text.as_str());
        let program = language.read(&source, false).unwrap_or_else(|error| panic!("{name}: {error}"));
        let again = Task::for_item(&language, Some(request.mode), &program.items[0], &request.state).unwrap();
        assert_eq!(again.problem(&printer).as_str(), text.as_str(), "{name}");
    }
}

#[test]
fn the_exercises_of_every_language_read_back() {
    for builtin in catalog::languages() {
        assert_sheet_reads_back(builtin.name, None, 1);
    }
    // A random pattern may bind a name twice, which this language refuses to read.
    assert_sheet_reads_back("copl-evalml5", Some("matches"), 10);
}

#[test]
fn the_index_of_names_finds_the_rules_that_a_scan_finds() {
    for (words, typed, name) in
        [("lambda eta", "\\eta", "η"), ("stlc", "e_predsucc", "E-PredSucc"), ("imp", "(If-T)", "If-T")]
    {
        let language = language(words);
        assert!(language.rules_named(typed).iter().any(|&rule| language.rules[rule].is_named(name)), "{typed}");
        let names = language.rules.iter().flat_map(|rule| rule.aliases.iter().chain([&rule.name]));
        for word in names.flat_map(|name| [name.clone(), ascii(name), name.to_uppercase(), format!("{name}-")]) {
            let scanned: Vec<_> =
                language.rules.indices().filter(|&rule| language.rules[rule].is_named(&word)).collect();
            assert_eq!(language.rules_named(&word), scanned, "{word}");
        }
    }
}
