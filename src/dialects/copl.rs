//! The CoPL systems: the comments and type variables of ML, and that a pattern names each variable once.

use rustc_hash::FxHashSet;

use crate::syntax::{DialectHooks, Reader, ReadingHooks, Result, Word, WordClass, usual_comment_opener};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "copl",
    reading: &ReadingHooks { rewrite: check_patterns, ..ReadingHooks::NONE },
    comment_opener,
    signs_unknowns: true,
    ..DialectHooks::NONE
};

fn comment_opener(text: &str, _starts_line: bool) -> Option<&'static str> {
    usual_comment_opener(text).filter(|&opener| matches!(opener, "#" | "//")).or(text.starts_with("(*").then_some("(*"))
}

/// The rules give no meaning to `x :: x`, so it is refused as it is read.
fn check_patterns<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    if !reader.is_input() {
        return Ok(words);
    }
    let is_variable = |word: &&Word| word.class == WordClass::Word && !reader.signature.has_terminal(word.text);
    let is_of_pattern = |word: &&Word| is_variable(word) || matches!(word.text, ":" | "_" | "[" | "]" | "(" | ")");
    for start in (0..words.len()).filter(|&start| start == 0 || matches!(words[start - 1].text, "with" | "|")) {
        let pattern: Vec<_> = words[start..].iter().take_while(is_of_pattern).collect();
        let next = words.get(start + pattern.len()).map(|word| word.text);
        let is_pattern =
            if start == 0 { matches!(next, Some("matches" | "doesn't")) } else { matches!(next, Some("-" | "→")) };
        if !is_pattern {
            continue;
        }
        let mut names = FxHashSet::default();
        if let Some(repeated) = pattern.into_iter().filter(is_variable).find(|word| !names.insert(word.text)) {
            let error = reader.error(repeated.span.clone(), format!("this pattern names `{}` twice", repeated.text));
            return Err(error.help("give each part a name of its own"));
        }
    }
    Ok(words)
}
