//! What `fuzz/` calls. It is no part of a normal build.

use std::rc::Rc;

use crate::languages::Setup;
use crate::rules::Language;
use crate::syntax::{Error, Printer, Source};
use crate::term::tag;

const BUILT_IN: [&str; 6] = ["arith wrong", "minilisp", "imp", "lambda church", "stlc", "stlc pairs sums let fix"];

/// `fuzz/run` seeds the corpus by the positions of these, after the built-in ones.
const WRITTEN: [&str; 10] = [
    include_str!("../examples/rules/cek.rules"),
    include_str!("../examples/rules/compiler.rules"),
    include_str!("../examples/rules/modal.rules"),
    include_str!("../tests/notations/ambients.rules"),
    include_str!("../tests/notations/binding-trees.rules"),
    include_str!("../tests/notations/regex.rules"),
    include_str!("../tests/notations/system-f.rules"),
    include_str!("../tests/notations/while.rules"),
    include_str!("../tests/notations/calls.rules"),
    include_str!("../examples/rules/schemes.rules"),
];

thread_local! {
    static LANGUAGES: Vec<Rc<Language>> = {
        let built_in = BUILT_IN.map(|words| {
            let mut words = words.split(' ');
            let language = Setup::of(words.next().unwrap_or_default());
            words.fold(language, |setup, extension| setup.and(extension)).load()
        });
        let all = built_in.into_iter().chain(WRITTEN.map(load));
        all.map(|language| language.unwrap_or_else(|error| panic!("{error}"))).collect()
    };
}

fn load(text: &str) -> Result<Rc<Language>, Error> {
    let setup = Setup { files: vec![Source::new("rules", text)], ..Setup::default() };
    Setup { language: setup.language_of_files()?.unwrap_or("bool".into()), ..setup }.load()
}

fn show(error: &Error) {
    assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n'));
}

/// Reads a file of terms in the language of some number. Each term must print as a text that reads back as it.
pub fn terms(number: u8, text: &str) {
    let language = LANGUAGES.with(|all| all[usize::from(number) % all.len()].clone());
    let program = match language.read(&Source::new("terms", text), false) {
        Ok(program) => program,
        Err(error) => return show(&error),
    };
    for item in program.items.iter().filter(|item| item.is_bare && item.term.size() < 500) {
        let printed = Printer::new(&language.signature).string(&item.term);
        // How a free name reads depends on the rest of its file, and a substitution inside another is carried out.
        if !item.term.free_variables().is_empty() || item.term.tag() == tag::SUBST {
            continue;
        }
        match language.read(&Source::new("printed", &printed), false) {
            Ok(again) => assert!(again.items.len() == 1 && again.items[0].term == item.term, "{printed}"),
            Err(error) => panic!("{printed}\n{error}"),
        }
    }
}

/// Loads a rule file, and prints its rules.
pub fn rules(text: &str) {
    let check = || match load(text) {
        Ok(language) => {
            let printer = Printer::new(&language.signature);
            for rule in &language.rules {
                printer.claim(language.judgment(rule.conclusion.judgment), &rule.conclusion.terms);
            }
        }
        Err(error) => show(&error),
    };
    // A thread of its own forgets the names of this file, which would slow down the next.
    std::thread::scope(|scope| drop(scope.spawn(check)));
}

#[test]
fn the_seeds_pass() {
    for text in WRITTEN {
        rules(text);
    }
    for number in 0..(BUILT_IN.len() + WRITTEN.len()) as u8 {
        terms(number, "λx. x 1");
    }
}
