//! The invariants of `docs/internals/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::sources::{File, Sources, Token};
use super::*;
use crate::languages::catalog;
use crate::syntax::Error;
use crate::term::tag;

#[track_caller]
fn assert_none(offences: Vec<String>) {
    assert!(offences.is_empty(), "\n{}", offences.join("\n"));
}

/// The folders of the code map, from the top down.
fn code_map() -> Vec<String> {
    let page = std::fs::read_to_string("docs/internals/architecture.md").unwrap();
    let paths = page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('`').next());
    paths.map(|path| path.trim_end_matches(".rs").into()).collect()
}

/// Each string that passes a test, in a file whose path starts with none of these.
fn strings_outside(allowed: &[&str], is_it: impl Fn(&str) -> bool) -> Vec<String> {
    let mut offences = Vec::new();
    let mut inside = 0;
    for file in Sources::read().files.values() {
        for (text, line) in file.strings().filter(|(text, _)| is_it(text)) {
            if allowed.iter().any(|start| file.path.starts_with(&format!("src/{start}"))) {
                inside += 1;
            } else {
                offences.push(format!("{}:{line} has \"{text}\"", file.path));
            }
        }
    }
    assert!(inside > 0, "no such string is seen even where it is allowed");
    offences
}

#[test]
fn each_module_uses_only_those_below_it_in_the_code_map() {
    let map = code_map();
    let row = |module: &str| map.iter().position(|listed| listed == module);
    let mut offences = Vec::new();
    for file in Sources::read().files.values() {
        let level = row(&file.module[0]).unwrap_or_else(|| panic!("{} is not in the code map", file.path));
        for mention in file.mentions.iter().filter(|mention| row(&mention.names[0]).is_some_and(|used| used < level)) {
            offences.push(format!("{}:{} uses {}", file.path, mention.line, mention.names.join("::")));
        }
    }
    assert_none(offences);
}

#[test]
fn no_two_types_have_one_name() {
    let sources = Sources::read();
    let mut homes = BTreeMap::new();
    let mut offences = Vec::new();
    for file in sources.files.values() {
        let is_declaration = |pair: &&[Token]| ["struct", "enum", "trait", "type"].contains(&&*pair[0].text);
        // These are the associated types of traits.
        let is_own = |name: &&String| !["Output", "Target", "Err"].contains(&name.as_str());
        for name in file.tokens.windows(2).filter(is_declaration).map(|pair| &pair[1].text).filter(is_own) {
            offences
                .extend(homes.insert(name, &file.path).map(|home| format!("{name} is in {home} and {}", file.path)));
        }
    }
    assert!(homes.contains_key(&"Term".to_string()));
    assert_none(offences);
}

#[test]
fn nothing_below_the_terminal_touches_a_stream_a_file_a_clock_or_a_thread() {
    let map = code_map();
    let below = &map[map.iter().position(|module| module == "terminal").unwrap() + 1..];
    let uses_the_system = |file: &File| {
        let modules = ["fs", "env", "net", "process", "time", "thread", "os"];
        let paths =
            file.mentions.iter().filter(|mention| mention.names[0] == "std" && modules.contains(&&*mention.names[1]));
        let macros = ["print", "println", "eprint", "eprintln", "dbg"];
        let prints = file.tokens.windows(2).filter(|pair| match &*pair[1].text {
            "!" => macros.contains(&&*pair[0].text),
            "(" => ["stdin", "stdout", "stderr"].contains(&&*pair[0].text),
            _ => false,
        });
        let crates = file.tokens.iter().filter(|token| ["crossterm", "ratatui", "signal_hook"].contains(&&*token.text));
        let lines =
            paths.map(|mention| mention.line).chain(prints.map(|pair| &pair[0]).chain(crates).map(|it| it.line));
        lines.map(|line| format!("{}:{line} uses the system", file.path)).collect::<Vec<_>>()
    };
    let sources = Sources::read();
    let (lower, upper): (Vec<_>, Vec<_>) = sources.files.values().partition(|file| below.contains(&file.module[0]));
    assert!(upper.into_iter().any(|file| !uses_the_system(file).is_empty()));
    assert_none(lower.into_iter().flat_map(uses_the_system).collect());
}

#[test]
fn only_languages_and_dialects_name_a_language() {
    let allowed = ["languages/", "dialects/"];
    assert_none(strings_outside(&allowed, |text| catalog::languages().any(|language| language.name == text)));
}

#[test]
fn only_dialects_and_inhabit_name_a_constructor_of_a_built_in_language() {
    let mut names = BTreeSet::new();
    for builtin in catalog::languages() {
        let additions = builtin.extensions.iter().chain(builtin.strategies).map(|addition| addition.text);
        let lines = additions.chain([builtin.text]).flat_map(str::lines);
        let words = lines.filter_map(|line| line.strip_prefix("constructors ")).flat_map(str::split_whitespace);
        names.extend(
            words
                .filter_map(|word| word.strip_suffix(':'))
                .filter(|name| !name.is_empty())
                .map(|name| format!("${name}")),
        );
    }
    let allowed = ["dialects/", "teach/generate/inhabit.rs", "term/symbol.rs"];
    assert_none(strings_outside(&allowed, |text| names.contains(text)));
}

#[test]
fn a_judgment_is_known_by_its_purpose_and_not_by_its_name() {
    // `\big` is a command of LaTeX.
    let allowed = ["syntax/signature/judgment.rs", "syntax/source/latex/commands.rs"];
    assert_none(strings_outside(&allowed, |text| ["small", "big", "multi"].contains(&text)));
}

#[test]
fn a_message_takes_its_limit_from_the_one_list() {
    let mut offences = Vec::new();
    let mut messages = 0;
    for file in Sources::read().files.values() {
        let is_limit = |name: &String| name.chars().all(|c| c.is_ascii_uppercase() || c == '_');
        let has_a_limit = file
            .mentions
            .iter()
            .any(|mention| matches!(&mention.names[..], [module, name] if module == "limits" && is_limit(name)));
        for (text, line) in file.strings() {
            let Some((_, amount)) = text.split_once("limit of ") else { continue };
            messages += 1;
            // A limit of one has a sentence of its own, without a plural.
            let has_digits = amount.starts_with(|c: char| c.is_ascii_digit()) && !amount.starts_with("1 ");
            if has_digits || !has_a_limit {
                offences.push(format!("{}:{line} has \"{text}\"", file.path));
            }
        }
    }
    assert!(messages > 20);
    assert_none(offences);
}

#[test]
fn equality_and_hash_ignore_the_names_of_bound_variables_and_of_no_others() {
    for (words, text, renamed, captured) in [
        ("lambda", "λx. λy. x y z", "λy. λx. y x z", "λz. λy. z y z"),
        ("stlc let", "let x = y in λz:Bool. x", "let z = y in λx:Bool. z", "let x = y in λx:Bool. x"),
        ("stlc systemf", "λX. λx:X. λy:Y. x", "λZ. λy:Z. λx:Y. y", "λY. λx:Y. λy:Y. x"),
    ] {
        let language = language(words);
        let [term, renamed, captured] = [text, renamed, captured].map(|text| read(&language, text));
        assert_eq!(term, renamed);
        assert_eq!(FxBuildHasher.hash_one(&term), FxBuildHasher.hash_one(&renamed), "{text}");
        assert_ne!(term, captured);
    }
}

#[test]
fn every_binder_is_the_variable_of_a_scope() {
    let mut binders = 0;
    for words in catalog::languages()
        .map(|builtin| builtin.name)
        .chain(["stlc sums let fix systemf", "minilisp let lambda letrec"])
    {
        for constructor in &language(words).signature.constructors {
            for hole in constructor.form.holes().filter(|hole| hole.is_binder) {
                let scope = constructor.schema.at(&hole.path[..hole.path.len() - 1]).unwrap();
                let (variable, _) = scope.as_scope().unwrap_or_else(|| panic!("{}", constructor.form.written()));
                assert!(variable.same_root(&hole.name), "{}", constructor.form.written());
                binders += 1;
            }
        }
    }
    assert!(binders > 10);
}

#[test]
fn a_numeral_is_one_node_however_it_is_made() {
    let arith = language("arith");
    let built = Term::of(tag::SUCC, [read(&arith, "2")]);
    let evaluated = ending(&arith, "small", &read(&arith, "succ (pred 3)")).result.unwrap();
    for numeral in [read(&arith, "3"), read(&arith, "succ (succ (succ 0))"), built, evaluated] {
        assert_eq!((numeral.as_numeral(), numeral.subterms().count()), (Some(3), 1));
    }
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    const LEVELS: usize = 10_000;
    let work = || {
        let arith = language("arith");
        let text = format!("{}0{}", "pred (".repeat(LEVELS), ")".repeat(LEVELS));
        let term = read(&arith, &text);
        assert!(read(&arith, &printer(&arith).string(&term)) == term);
        let task = Task { limits: Limits::default(), ..task(&arith, "big", &term) };
        // Each `pred` has one premise, and the `0` is an axiom.
        assert_eq!(solve(&task, true).derivation.unwrap().size(), LEVELS + 1);
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn no_control_character_gets_past_a_source() {
    let overrides = ('\u{202a}'..='\u{202e}').chain('\u{2066}'..='\u{2069}');
    for control in ('\0'..='\u{9f}').filter(|c| c.is_control() && !"\n\t".contains(*c)).chain(overrides) {
        let name = format!("a{control}b");
        let plain = Source::new(&name, &format!("x{control}y"));
        let latex = Source::new(&name, &format!("$\\lambda x{control}. x$"));
        for source in [Source::joined(vec![plain.clone(), latex.clone()]), latex.verbatim(), latex, plain] {
            let error = Error::at(&source, 0..1, &name).to_string();
            for text in [&source.name, &source.text, &*source.written(0..source.text.len()), &error] {
                assert!(!text.contains(control), "{text:?}");
            }
        }
    }
}

#[test]
fn an_error_points_where_the_text_was_written() {
    let files = vec![Source::new("first", "λx. x\n"), Source::new("second", "\n$\\lambda x.\\, x ]$")];
    let error = language("lambda").read(&Source::joined(files), false).err().unwrap();
    assert_eq!(error.position(), Some((2, "$\\lambda x.\\, x ]".len())));
    assert!(error.placed_summary().starts_with("second:2: "), "{error}");
}

#[test]
fn composing_a_screen_again_gives_the_same_screen() {
    for mode in ["small", "big"] {
        let mut stepper = Stepper::open("imp", mode, "while i < 3 do i := i + 1");
        for keys in ["<Right>", "<Up>", "<End>", "<Left>", "?"] {
            assert_eq!(stepper.press(keys), stepper.press(""), "after {keys} in {mode} mode");
        }
    }
}

#[test]
fn the_kernel_uses_nothing_that_is_compiled_or_worked_out_from_the_rules() {
    let derived = ["code", "plans", "shapes", "memo", "is_trusted", "descent", "verdict"];
    let sources = Sources::read();
    let uses = |folder: &str| -> Vec<String> {
        let files = sources.files.values().filter(|file| file.module[0] == folder);
        let fields = files.flat_map(|file| file.tokens.windows(2).map(move |pair| (file, pair)));
        let used = fields.filter(|(_, pair)| pair[0].text == "." && derived.contains(&&*pair[1].text));
        used.map(|(file, pair)| format!("{}:{} uses {}", file.path, pair[1].line, pair[1].text)).collect()
    };
    assert!(!uses("engine").is_empty());
    assert_none(uses("kernel"));
}
