//! The document of `paso rules`.

use std::io;

use super::document::Document;
use super::formats::Format;
use super::report::title;
use crate::languages::catalog;
use crate::render::layout::{Block, clauses, productions};
use crate::rules::{Language, RuleId};
use crate::syntax::{Printer, Role, Text};

/// The grammar, and then these rules under the forms of their judgments.
pub fn rules(document: &mut Document, language: &Language, rules: &[RuleId], printer: &Printer) -> io::Result<()> {
    let page = document.options.page(printer);
    document.heading(&title(language, ""))?;
    document.say(&language.about)?;
    document.blank()?;
    productions(language, &page).into_iter().try_for_each(|line| document.formula(line))?;
    if !language.functions.is_empty() {
        document.heading("functions")?;
        clauses(language, &page).into_iter().try_for_each(|line| document.formula(line))?;
    }
    for (id, form) in language.signature.judgments.iter_enumerated() {
        let of_judgment = rules.iter().map(|&rule| &language.rules[rule]).filter(|rule| rule.conclusion.judgment == id);
        for (index, rule) in of_judgment.enumerate() {
            if index == 0 {
                document.heading(&format!("{}: {}", form.name, form.template(&language.signature)))?;
            }
            document.blank()?;
            document.blocks(&[Block::schema(language, rule, true, &page)], &page)?;
            if rule.guesses {
                let remark = "It cannot be run from left to right, so a search has to guess.";
                document.prose(Text::new(remark, Role::Faint))?;
            }
            if matches!(document.options.format, Format::Text | Format::Html) && !rule.explanation.is_empty() {
                document.prose(Text::new(&rule.explanation, Role::Faint))?;
            }
        }
    }
    Ok(())
}

/// The built-in languages by course, each with its strategies and its extensions.
pub fn courses(document: &mut Document) -> io::Result<()> {
    let width = catalog::languages().map(|language| language.name.len()).max().unwrap_or(0);
    document.heading("Choose another language with --lang")?;
    for course in catalog::COURSES {
        document.blank()?;
        document.prose(Text::new(course.title, Role::Heading))?;
        for language in course.languages {
            let name = Text::new(format!("  {:width$}  ", language.name), Role::Rule);
            document.prose(name.and(language.about(), Role::Plain))?;
            for (flag, additions) in [("--strategy", language.strategies), ("--with", language.extensions)] {
                let names: Vec<_> = additions.iter().map(|addition| addition.name).collect();
                if !names.is_empty() {
                    document.prose(Text::new(format!("    {flag} {}", names.join(", ")), Role::Faint))?;
                }
            }
        }
    }
    Ok(())
}
