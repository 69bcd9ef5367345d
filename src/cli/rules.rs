//! `rules`.

use anyhow::Result;

use super::exit::Exit;
use super::invocation::Invocation;
use crate::languages::Setup;
use crate::render::export::{self, json};
use crate::rules::same_name;
use crate::syntax::Error;

pub fn rules(invocation: &mut Invocation) -> Result<Exit> {
    let (settings, language) = invocation.language()?;
    let rules = match settings.judgment(&language)? {
        Some(mode) => language.rules_of(mode),
        None => language.written_rules().filter(|(_, rule)| rule.enabled).map(|(id, _)| id).collect(),
    };
    let printer = settings.plain_printer(&language);
    if invocation.is_json() {
        invocation.json(json::rules(&language, &rules, &printer))?;
    } else {
        let Setup { language: name, with, strategy, files, .. } = &settings.setup;
        let has_chosen = !(name.is_empty() && with.is_empty() && strategy.is_none() && files.is_empty());
        invocation.write(|document| {
            export::rules(document, &language, &rules, &printer)?;
            if has_chosen || document.is_typeset() { Ok(()) } else { export::courses(document) }
        })?;
    }
    Ok(Exit::Answer)
}

pub fn rule_source(invocation: &mut Invocation) -> Result<Exit> {
    let (settings, language) = invocation.language()?;
    let builtin = language
        .setup()
        .builtin()
        .ok_or_else(|| Error::new(format!("{} has no built-in rule file", language.name())))?;
    let is_asked =
        |name: &str| settings.setup.with.iter().chain(&settings.setup.strategy).any(|word| same_name(word, name));
    let asked: Vec<_> =
        builtin.strategies.iter().chain(builtin.extensions).filter(|addition| is_asked(addition.name)).collect();
    let text = match &asked[..] {
        [] => builtin.source(),
        [first, ..] => {
            let bodies: Vec<_> = asked.iter().map(|addition| addition.body_among(is_asked)).collect();
            let others: Vec<_> =
                language.variant.with.iter().map(String::as_str).filter(|name| !is_asked(name)).collect();
            let needs = if others.is_empty() { String::new() } else { format!(" with {}", others.join(", ")) };
            format!("format 2\nextends {}{needs}\n\"{}\"\n\n{}", builtin.name, first.about(), bodies.join("\n"))
        }
    };
    invocation.streams.out.write_all(text.as_bytes())?;
    Ok(Exit::Answer)
}
