//! From a stack of rule files to a [`Language`]. [`FileStack::load`] runs the passes in their order.

mod clauses;
mod generated;
mod grammar;
mod outcomes;
mod rules;
mod widen;

use std::cell::Cell;
use std::rc::Rc;

use super::category::Grammar;
use super::compile::{compile_all, has_fresh_names};
use super::file::{RuleFile, RuleFileStatement};
use super::optimize::trust;
use super::rule::Functions;
use super::{Language, Plans, Variant, unknown_name};
use crate::dialects;
use crate::syntax::{Definitions, Error, Offers, Purpose, Result, Signature};
use outcomes::Outcomes;

/// The rule files of a language, each after those that it builds on.
pub struct FileStack {
    pub language: String,
    pub variant: Variant,
    pub files: Vec<RuleFile>,
    /// Gives the signature of a built-in language, for the files that are written in its notation.
    pub builtin_notation: fn(&str) -> Result<Signature>,
}

thread_local! {
    /// That of the language that was loaded last.
    static EPOCH: Cell<u16> = const { Cell::new(0) };
}

impl FileStack {
    /// `offers` are the larger notations to which an error may point.
    pub fn load(self, offers: Offers) -> Result<Language> {
        let files = &self.files;
        let (mut grammar, mut warnings) = self.grammar()?;
        if grammar.signature.judgments.is_empty() {
            let error = Error::new(format!("{} declares no judgment", self.language));
            return Err(error.help("add `judgment small: t → t' gives t'`"));
        }
        grammar.signature.offers = Some(offers);
        let Outcomes { values, errors } = outcomes::read(files, &grammar.signature)?;
        let definitions = definitions(files, &grammar.signature)?;
        let mut rules = rules::read(files, &grammar.signature)?;
        outcomes::check_values(files, &grammar.signature, values, &rules)?;
        rules::switch_off(&mut rules, &self.variant.without, &self.language)?;

        // A mistake in a clause is reported after those in the rules.
        let clauses = clauses::read(files, &grammar);
        let no_functions = Functions::new();
        let functions = clauses.as_ref().unwrap_or(&no_functions);
        trust::withdraw(&grammar.signature, &mut grammar.categories, &rules, functions);
        rules.extend(generated::claimed_runs(&grammar.signature, &rules, has_fresh_names(&rules, functions)));
        rules.extend(generated::rules(&grammar.signature));
        compile_all(&mut rules, &mut grammar, errors)?;
        warnings.extend(rules.iter().filter_map(|rule| rules::forgotten_binder(rule, &grammar.signature)));
        // What the rules have shown of the categories may change the code of the clauses.
        let are_current =
            grammar.signature.guessed.is_empty() && grammar.categories.iter().all(|category| category.is_trusted);
        let functions = if are_current { clauses } else { clauses::read(files, &grammar) }?;

        let about = files.iter().rev().filter(|file| file.language.is_some()).find_map(|file| file.about.clone());
        EPOCH.set(EPOCH.get().checked_add(1).unwrap_or(1));
        let mut language = Language {
            variant: self.variant,
            about: about.unwrap_or_default(),
            small: grammar.signature.judgment_for(Purpose::Step),
            signature: Rc::new(grammar.signature),
            categories: grammar.categories,
            rules,
            functions,
            values,
            errors,
            tests_results: files.iter().all(|file| file.features.tested_results),
            definitions,
            warnings,
            epoch: EPOCH.get(),
            plans: Plans::default(),
            names: Default::default(),
            extended: Default::default(),
        };
        language.plans = Plans::of(&language);
        Ok(language)
    }

    /// The notation alone, with no rule read.
    pub fn signature(&self) -> Result<Signature> {
        Ok(self.grammar()?.0.signature)
    }

    /// The grammar and its warnings. The last file that names a dialect decides it.
    fn grammar(&self) -> Result<(Grammar, Vec<Error>)> {
        let mut signature = Signature::default();
        signature.language = self.language.clone();
        let names = dialects::ALL.iter().map(|dialect| dialect.name);
        let mut notation = dialects::ALL[0].name;
        if let Some((file, span)) = self.files.iter().rev().find_map(|file| Some((file, file.notation.clone()?))) {
            let name = file.text(&span);
            let unknown = || unknown_name("there is no notation", name, names).placed(&file.source, span);
            signature.hooks = dialects::ALL.into_iter().find(|dialect| dialect.name == name).ok_or_else(unknown)?;
            notation = signature.hooks.name;
        }
        grammar::declare(&self.files, signature, || (self.builtin_notation)(notation))
    }
}

fn definitions(files: &[RuleFile], signature: &Signature) -> Result<Definitions> {
    let mut definitions = Definitions::default();
    for file in files {
        let lines = file.statements.iter().filter_map(|statement| match statement {
            RuleFileStatement::Define(span) => Some(span),
            _ => None,
        });
        definitions.predefine(signature, &file.source, &lines.cloned().collect::<Vec<_>>())?;
    }
    Ok(definitions)
}
