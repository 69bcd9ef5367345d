//! The user's choice of language, extensions and rule files, and loading it.

use std::rc::Rc;
use std::sync::Arc;

use oxc_index::IndexVec;

use super::stack::unknown;
use super::{catalog, offers};
use crate::rules::compile::prepare;
use crate::rules::file::{ADD_FORMAT, File, FileFormat, RuleFileStatement, statements};
use crate::rules::load::clauses as clause;
use crate::rules::load::grammar::{Donor, Grammar};
use crate::rules::load::{generated, grammar};
use crate::rules::{Language, Rules};
use crate::syntax::lex::scan;
use crate::syntax::{Constructor, Definitions, DialectHooks, Error, Purpose, Result, Signature, SortId, Source};
use crate::term::Term;

/// Files load in this order: the language and those it extends, the strategy, the extensions, the user's files.
#[derive(Clone, Default)]
pub struct Setup {
    pub language: String,
    pub strategy: Option<String>,
    pub with: Vec<String>,
    pub without: Vec<String>,
    pub files: Vec<Arc<Source>>,
    /// A state was given, or types were asked for, which is evidence of the language.
    pub has_state: bool,
    pub has_types: bool,
}

impl Setup {
    pub fn of(language: &str) -> Setup {
        Setup { language: language.into(), ..Setup::default() }
    }

    /// The language that the user's files ask for: one that they define, or else the most derived one they extend.
    pub fn language_of_files(&self) -> Result<Option<String>> {
        let files = self.user_files()?;
        let defined = files.iter().rev().find_map(|file| Some(file.text(file.language.as_ref()?)));
        let extended = files.iter().filter_map(|file| Some(file.text(file.extends.as_ref()?)));
        let rank = |name: &&str| catalog::languages().position(|language| language.name.eq_ignore_ascii_case(name));
        Ok(defined.or(extended.max_by_key(rank)).map(String::from))
    }

    pub fn user_files(&self) -> Result<Vec<File>> {
        self.files.iter().map(File::parse).collect()
    }

    /// The flags that make this choice, given the names of its rule files.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = vec!["--lang".into(), self.language.clone()];
        let mut add = |flag: &str, value: String| flags.extend([flag.into(), value]);
        if let Some(strategy) = &self.strategy {
            add("--strategy", strategy.clone());
        }
        if !self.with.is_empty() {
            add("--with", self.with.join(","));
        }
        for file in &self.files {
            add("--rules", file.name.clone());
        }
        for rule in &self.without {
            add("--without", rule.clone());
        }
        flags
    }

    /// The same choice with one more extension.
    pub fn and(&self, extension: &str) -> Setup {
        Setup { with: self.with.iter().cloned().chain([extension.into()]).collect(), ..self.clone() }
    }

    pub fn load(&self) -> Result<Rc<Language>> {
        let users = self.user_files();
        users.clone().and_then(|users| self.load_with(users)).map_err(|error| {
            let is_old = users.is_err() || users.iter().flatten().any(|file| file.format == FileFormat::First);
            let as_second =
                || self.files.iter().map(|source| File::parse_as(source, FileFormat::Second)).collect::<Result<_>>();
            let would_load = is_old && !error.is_limit() && as_second().and_then(|users| self.load_with(users)).is_ok();
            if would_load { error.help(ADD_FORMAT) } else { error }
        })
    }

    fn load_with(&self, users: Vec<File>) -> Result<Rc<Language>> {
        let (setup, files) = self.stack(users)?;
        let Grammar { mut signature, mut categories, mut warnings } = setup.grammar(&files)?;
        if signature.judgments.is_empty() {
            return Err(Error::new(format!("{} declares no judgment", setup.language))
                .help("add `judgment small: t → t' gives t'`"));
        }
        signature.offers = Some(offers::of(&setup));
        let Outcomes { values, errors } = outcomes(&files, &signature)?;
        let definitions = definitions(&files, &signature)?;
        let mut rules = crate::rules::load::rules::rules(&files, &signature)?;
        check_values(&files, &signature, values, &rules)?;
        for word in &setup.without {
            if !rules.iter().any(|rule| rule.is_named(word)) {
                let error = Error::new(format!("{} has no rule `{word}`", setup.language));
                return Err(error
                    .suggest(word, rules.iter().map(|rule| rule.name.as_str()))
                    .help("`paso rules` lists them"));
            }
            for rule in rules.iter_mut().filter(|rule| rule.is_named(word)) {
                rule.enabled = false;
            }
        }
        let clauses = clause::gather(&files, &signature, &categories);
        let none = IndexVec::new();
        let read = clauses.as_ref().unwrap_or(&none);
        crate::rules::optimize::trust::withdraw(&signature, &mut categories, &rules, read);
        rules.extend(generated::claimed_runs(
            &signature,
            &rules,
            crate::rules::compile::escaping::has_fresh_names(&rules, read),
        ));
        rules.extend(generated::rules(&signature));
        prepare::all(&mut rules, &mut signature, &categories, errors)?;
        warnings.extend(rules.iter().filter_map(|rule| rule.forgotten_binder(&signature)));
        let about = files.iter().rev().filter(|file| file.language.is_some()).find_map(|file| file.about.clone());
        // What the rules have shown of the categories may change the code of the clauses.
        let are_current = signature.guessed.is_empty() && categories.iter().all(|category| category.is_trusted);
        let functions = if are_current { clauses } else { clause::gather(&files, &signature, &categories) }?;
        let language = Language {
            functions,
            setup,
            about: about.unwrap_or_default(),
            small: signature.judgment_for(Purpose::Step),
            signature: Rc::new(signature),
            categories,
            rules,
            values,
            errors,
            tests_results: files.iter().all(|file| file.format == FileFormat::Second),
            definitions,
            warnings,
            epoch: 0,
            plans: Default::default(),
            names: Default::default(),
            offers: Default::default(),
        };
        Ok(Rc::new(language.planned()))
    }

    fn grammar(&self, files: &[File]) -> Result<Grammar> {
        let courtesies = match files.iter().rev().find_map(|file| Some((file, file.notation.clone()?))) {
            Some((file, span)) => DialectHooks::ALL
                .into_iter()
                .find(|courtesies| courtesies.name == file.text(&span))
                .ok_or_else(|| {
                    unknown(
                        "there is no notation",
                        file.text(&span),
                        DialectHooks::ALL.iter().map(|courtesies| courtesies.name),
                    )
                    .placed(&file.source, span.clone())
                })?,
            None => DialectHooks::default(),
        };
        let has_old_forms = statements(files).any(|(file, statement)| {
            file.format == FileFormat::First && matches!(statement, RuleFileStatement::Production { .. })
        });
        let is_foreign = files.first().is_some_and(|file| file.format == FileFormat::First);
        let lender = if courtesies.name.is_empty() { DialectHooks::ALL[0].name } else { courtesies.name };
        let donor =
            has_old_forms.then(|| Setup::whole(lender)).transpose()?.map(|signature| Donor { signature, is_foreign });
        let mut signature = Signature::default();
        signature.language = self.language.clone();
        signature.hooks = courtesies;
        grammar::declare(files, signature, donor.as_ref())
    }

    /// The notation of this choice, with no rule read.
    pub fn signature(&self) -> Result<Signature> {
        let (setup, files) = self.stack(self.user_files()?)?;
        Ok(setup.grammar(&files)?.signature)
    }

    /// The notation of a built-in language, with the extensions whose forms a file of format 1 may use.
    fn whole(language: &str) -> Result<Signature> {
        let with = catalog::first_format_extensions(language).iter().map(|name| name.to_string()).collect();
        Setup { with, ..Setup::of(language) }.signature()
    }
}

/// The categories that the lines `values` and `errors` name.
struct Outcomes {
    values: Option<SortId>,
    errors: Option<SortId>,
}

fn outcomes(files: &[File], signature: &Signature) -> Result<Outcomes> {
    let mut values = None;
    let mut errors = None;
    for (file, statement) in statements(files) {
        let (slot, span) = match statement {
            RuleFileStatement::Values(span) => (&mut values, span),
            RuleFileStatement::Errors(span) => (&mut errors, span),
            _ => continue,
        };
        let unknown = || {
            let error = file.error(span.clone(), format!("there is no category `{}`", file.text(span)));
            error.help("this line takes the name of a production, such as the `v` of `v ::= true | false`")
        };
        *slot = Some(signature.sort_named(file.text(span)).ok_or_else(unknown)?);
    }
    Ok(Outcomes { values, errors })
}

/// A slip in `v ::= …` would otherwise declare a value that no term can be.
fn check_values(files: &[File], signature: &Signature, values: Option<SortId>, rules: &Rules) -> Result<()> {
    let main = &signature.sorts[signature.judgments.raw[0].slots[signature.judgments.raw[0].subject]];
    let gives = |sort: SortId| values.is_some_and(|values| signature.sorts[sort].covers(&signature.sorts[values]));
    let gives_values = signature.judgments.iter().any(|form| form.slots[form.inputs..].iter().copied().any(gives));
    // A value that is no term, such as a closure, is meant so if a judgment gives values and some rule mentions it.
    let is_used = |constructor: &Constructor| {
        gives_values
            && rules
                .iter()
                .flat_map(|rule| rule.claims().chain([&rule.conclusion]))
                .flat_map(|claim| &claim.terms)
                .flat_map(Term::subterms)
                .any(|part| part.tag() == constructor.tag)
    };
    let is_stray = |constructor: &&Constructor| {
        let is_subject = signature.judgments.iter().any(|judgment| {
            judgment.slots[..judgment.inputs].iter().any(|&sort| signature.sorts[sort].admits(constructor.tag))
        });
        Some(constructor.sort) == values && !is_subject && !is_used(constructor)
    };
    if let Some(stray) = signature.constructors.iter().find(is_stray) {
        let word = stray.form.terminals().next().unwrap_or_default().to_string();
        let name = if stray.arguments.is_empty() { word.clone() } else { stray.form.written() };
        let error = Error::new(format!("unknown constructor `{name}`: it is a value, but not {}", main.one()));
        let error = error.suggest(&word, signature.words());
        for file in files.iter().rev() {
            if let Some(span) = scan::find_word(&file.source.text, 0..file.source.text.len(), &word) {
                return Err(error.placed(&file.source, span));
            }
        }
        return Err(error);
    }
    Ok(())
}

fn definitions(files: &[File], signature: &Signature) -> Result<Definitions> {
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
