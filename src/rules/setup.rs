//! The user's choice of language, extensions and rule files, and loading it.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::catalog::{self, Addition, Builtin};
use super::file::{ADD_FORMAT, File, Format, Statement, statements};
use super::grammar::{Donor, Grammar};
use super::{Language, Rule, clause, generated, grammar, offers, prepare, same_name};
use crate::syntax::{
    Constructor, Courtesies, Definitions, Error, Purpose, Result, Signature, SortId, Source, Span, scan,
};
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

fn builtin_file(name: &str, text: &str) -> Result<File> {
    File::parse(&Source::new(&format!("built-in {name}.rules"), text))
}

fn unknown<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
    let list = known.clone().collect::<Vec<_>>().join(", ");
    let error = Error::new(format!("{what} `{word}`")).suggest(word, known);
    if list.is_empty() { error } else { error.help(format!("choose from {list}")) }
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

    pub(super) fn user_files(&self) -> Result<Vec<File>> {
        self.files.iter().map(File::parse).collect()
    }

    /// The built-in language whose strategies and extensions are on offer.
    pub fn builtin(&self) -> Option<&'static Builtin> {
        let chain = self.chain(&mut self.user_files().ok()?).ok()?;
        chain.iter().rev().find_map(|file| catalog::language(file.text(file.language.as_ref()?)))
    }

    /// The flags that make this choice, given the names of its rule files.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = vec!["--lang".into(), self.language.clone()];
        let mut add = |flag: &str, value: String| flags.extend([flag.into(), value]);
        self.strategy.iter().for_each(|strategy| add("--strategy", strategy.clone()));
        (!self.with.is_empty()).then(|| add("--with", self.with.join(",")));
        self.files.iter().for_each(|file| add("--rules", file.name.clone()));
        self.without.iter().for_each(|rule| add("--without", rule.clone()));
        flags
    }

    /// The same choice with one more extension.
    pub fn and(&self, extension: &str) -> Setup {
        Setup { with: self.with.iter().cloned().chain([extension.into()]).collect(), ..self.clone() }
    }

    /// The language's own file after those that it extends. A user's file stands in for a built-in of its name.
    fn chain(&self, users: &mut Vec<File>) -> Result<Vec<File>> {
        let (mut chain, mut wanted): (Vec<File>, _) = (Vec::new(), Some(self.language.clone()));
        while let Some(name) = wanted {
            let defines =
                |file: &File| file.language.as_ref().is_some_and(|own| file.text(own).eq_ignore_ascii_case(&name));
            let file = match (users.iter().position(defines), catalog::language(&name)) {
                (Some(index), _) => users.remove(index),
                (None, Some(builtin)) => builtin_file(builtin.name, builtin.text)?,
                (None, None) => {
                    let error =
                        unknown("there is no language", &name, catalog::languages().map(|language| language.name));
                    let asks = |file: &&File| file.extends.as_ref().is_some_and(|span| file.text(span) == name);
                    let place = chain
                        .iter()
                        .chain(&*users)
                        .find(asks)
                        .and_then(|file| Some((&file.source, file.extends.clone()?)));
                    return Err(place.map_or(error.clone(), |(source, span)| error.placed(source, span)));
                }
            };
            wanted = file.extends.as_ref().map(|span| file.text(span).into());
            chain.insert(0, file);
        }
        Ok(chain)
    }

    /// Every file to load, and this choice with its defaults and the needs of the user's files filled in.
    fn stack(&self, mut users: Vec<File>) -> Result<(Setup, Vec<File>)> {
        let mut setup = self.clone();
        let mut files = self.chain(&mut users)?;
        let names: Vec<_> =
            files.iter().filter_map(|file| Some(file.text(file.language.as_ref()?).to_string())).collect();
        setup.language = names.last().cloned().unwrap_or_default();
        let builtin = names.iter().rev().find_map(|name| catalog::language(name));
        let (strategies, extensions) =
            builtin.map_or((&[][..], &[][..]), |builtin| (builtin.strategies, builtin.extensions));
        let find = |list: &'static [Addition], what: &str, word: &str| {
            let found = list.iter().find(|addition| same_name(addition.name, word));
            found.ok_or_else(|| {
                unknown(&format!("{} has no {what}", self.language), word, list.iter().map(|addition| addition.name))
            })
        };
        for file in users.iter().chain(&files) {
            if let Some(base) =
                file.extends.clone().filter(|base| !names.iter().any(|name| name.eq_ignore_ascii_case(file.text(base))))
            {
                let message = format!("this file extends {}, but the language is {}", file.text(&base), setup.language);
                return Err(file.error(base, message));
            }
            for span in &file.with {
                match (find(strategies, "strategy", file.text(span)), find(extensions, "extension", file.text(span))) {
                    (Ok(strategy), _) => setup.strategy = setup.strategy.or(Some(strategy.name.into())),
                    (_, extension) => setup
                        .with
                        .push(extension.map_err(|error| error.placed(&file.source, span.clone()))?.name.into()),
                }
            }
        }
        // Under a name of its own, a language is offered no strategy anyway.
        let included = files.iter().find_map(|file| Some((file, file.includes.clone()?))).filter(|_| builtin.is_some());
        if let Some((file, span)) = &included {
            let own = find(strategies, "strategy", file.text(span))
                .map_err(|error| error.placed(&file.source, span.clone()))?;
            if !same_name(setup.strategy.get_or_insert(own.name.into()), own.name) {
                return Err(file.error(span.clone(), "this file has the rules of its strategy, so it takes no other"));
            }
        }
        let has_strategy = included.is_some();
        let strategy =
            setup.strategy.as_ref().map(|word| find(strategies, "strategy", word)).transpose()?.or(strategies.first());
        let mut chosen =
            setup.with.iter().map(|word| Ok(find(extensions, "extension", word)?.name)).collect::<Result<Vec<_>>>()?;
        // An extension comes after those that it needs, so one pass backwards finds them all.
        chosen.extend(strategy.into_iter().flat_map(Addition::needs));
        for extension in extensions.iter().rev() {
            if chosen.contains(&extension.name) {
                chosen.extend(extension.needs());
            }
        }
        let chosen: Vec<_> = extensions.iter().filter(|extension| chosen.contains(&extension.name)).collect();
        setup.strategy = strategy.map(|strategy| strategy.name.into());
        setup.with = chosen.iter().map(|extension| extension.name.into()).collect();
        for addition in strategy.filter(|_| !has_strategy).into_iter().chain(chosen) {
            files.push(builtin_file(addition.name, addition.text)?);
        }
        // A language of the user's own builds on the additions of the built-in one, so it loads after them.
        files.sort_by_key(|file| {
            file.language.as_ref().is_some_and(|name| catalog::language(file.text(name)).is_none())
        });
        files.extend(users);
        let asks_for_strategy = Cell::new(false);
        let is_on = |word: &Span, file: &File| {
            let name = file.text(word);
            let known = find(strategies, "strategy", name).or_else(|_| find(extensions, "extension", name));
            let name = known.map_err(|error| error.placed(&file.source, word.clone()))?.name;
            asks_for_strategy.set(asks_for_strategy.get() || strategies.iter().any(|own| own.name == name));
            Ok(setup.with.iter().chain(&setup.strategy).any(|own| own == name))
        };
        for file in &mut files {
            file.choose_sections(is_on)?;
        }
        // A default strategy on which no rule depends is not worth naming.
        if self.strategy.is_none() && !asks_for_strategy.get() && strategy.is_some_and(Addition::is_empty) {
            setup.strategy = None;
        }
        Ok((setup, files))
    }

    pub fn load(&self) -> Result<Rc<Language>> {
        let users = self.user_files();
        users.clone().and_then(|users| self.load_with(users)).map_err(|error| {
            let is_old = users.is_err() || users.iter().flatten().any(|file| file.format == Format::First);
            let as_second =
                || self.files.iter().map(|source| File::parse_as(source, Format::Second)).collect::<Result<_>>();
            let would_load = is_old && !error.is_limit() && as_second().and_then(|users| self.load_with(users)).is_ok();
            if would_load { error.help(ADD_FORMAT) } else { error }
        })
    }

    fn load_with(&self, users: Vec<File>) -> Result<Rc<Language>> {
        let (setup, files) = self.stack(users)?;
        let Grammar { mut signature, categories, mut warnings } = setup.grammar(&files)?;
        if signature.judgments.is_empty() {
            return Err(Error::new(format!("{} declares no judgment", setup.language))
                .help("add `judgment small: t → t' gives t'`"));
        }
        signature.offers = Some(offers::of(&setup));
        let (values, errors) = outcomes(&files, &signature)?;
        let definitions = definitions(&files, &signature)?;
        let mut rules = super::gather::rules(&files, &signature)?;
        check_values(&files, &signature, values, &rules)?;
        for word in &setup.without {
            if !rules.iter().any(|rule| rule.is_named(word)) {
                let error = Error::new(format!("{} has no rule `{word}`", setup.language));
                return Err(error
                    .suggest(word, rules.iter().map(|rule| rule.name.as_str()))
                    .help("`paso rules` lists them"));
            }
            rules.iter_mut().filter(|rule| rule.is_named(word)).for_each(|rule| rule.enabled = false);
        }
        rules.extend(generated::claimed_runs(&signature, &rules));
        rules.extend(generated::rules(&signature));
        prepare::all(&mut rules, &mut signature, &categories, errors)?;
        warnings.extend(rules.iter().filter_map(|rule| rule.forgotten_binder(&signature)));
        let about = files.iter().rev().filter(|file| file.language.is_some()).find_map(|file| file.about.clone());
        let functions = clause::gather(&files, &signature, &categories)?;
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
            tests_results: files.iter().all(|file| file.format == Format::Second),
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
            Some((file, span)) => {
                Courtesies::ALL.into_iter().find(|own| own.name == file.text(&span)).ok_or_else(|| {
                    unknown("there is no notation", file.text(&span), Courtesies::ALL.iter().map(|own| own.name))
                        .placed(&file.source, span.clone())
                })?
            }
            None => Courtesies::default(),
        };
        let has_old_forms = statements(files)
            .any(|(file, own)| file.format == Format::First && matches!(own, Statement::Production { .. }));
        let is_foreign = files.first().is_some_and(|file| file.format == Format::First);
        let lender = if courtesies.name.is_empty() { Courtesies::ALL[0].name } else { courtesies.name };
        let donor =
            has_old_forms.then(|| Setup::whole(lender)).transpose()?.map(|signature| Donor { signature, is_foreign });
        let mut signature = Signature::default();
        (signature.language, signature.courtesies) = (self.language.clone(), courtesies);
        grammar::declare(files, signature, donor.as_ref())
    }

    /// The notation of this choice, with no rule read.
    pub(super) fn signature(&self) -> Result<Signature> {
        let (setup, files) = self.stack(self.user_files()?)?;
        Ok(setup.grammar(&files)?.signature)
    }

    /// The notation of a built-in language, with the extensions whose forms a file of format 1 may use.
    fn whole(language: &str) -> Result<Signature> {
        let with = catalog::first_format_extensions(language).iter().map(|name| name.to_string()).collect();
        Setup { with, ..Setup::of(language) }.signature()
    }
}

/// The categories of values and of errors.
fn outcomes(files: &[File], signature: &Signature) -> Result<(Option<SortId>, Option<SortId>)> {
    let (mut values, mut errors) = (None, None);
    for (file, statement) in statements(files) {
        let (slot, span) = match statement {
            Statement::Values(span) => (&mut values, span),
            Statement::Errors(span) => (&mut errors, span),
            _ => continue,
        };
        let unknown = || file.error(span.clone(), format!("there is no category `{}`", file.text(span)));
        *slot = Some(signature.sort_named(file.text(span)).ok_or_else(unknown)?);
    }
    Ok((values, errors))
}

/// A slip in `v ::= …` would otherwise declare a value that no term can be.
fn check_values(files: &[File], signature: &Signature, values: Option<SortId>, rules: &[Rule]) -> Result<()> {
    let main = &signature.sorts[signature.judgments[0].slots[signature.judgments[0].subject]];
    let gives = |sort: SortId| values.is_some_and(|values| signature.sorts[sort].covers(&signature.sorts[values]));
    let gives_values = signature.judgments.iter().any(|form| form.slots[form.inputs..].iter().copied().any(gives));
    // A value that is no term, such as a closure, is meant so if a judgment gives values and some rule mentions it.
    let is_used = |own: &Constructor| {
        gives_values
            && rules
                .iter()
                .flat_map(|rule| rule.claims().chain([&rule.conclusion]))
                .flat_map(|claim| &claim.terms)
                .flat_map(Term::subterms)
                .any(|part| part.tag() == own.tag)
    };
    let is_stray = |own: &&Constructor| {
        let is_subject = signature.judgments.iter().any(|judgment| {
            judgment.slots[..judgment.inputs].iter().any(|&sort| signature.sorts[sort].admits(own.tag))
        });
        Some(own.sort) == values && !is_subject && !is_used(own)
    };
    if let Some(stray) = signature.constructors.iter().find(is_stray) {
        let word = stray.form.terminals().next().unwrap_or_default().to_string();
        let name = if stray.arguments.is_empty() { word.clone() } else { stray.form.written() };
        let error = Error::new(format!("unknown constructor `{name}`: it is a value, but not {}", main.one()));
        let error = error.suggest(&word, signature.words());
        let place = files
            .iter()
            .rev()
            .find_map(|file| Some((file, scan::tokens(&file.source.text).find(|token| token.1 == word)?.0)));
        return Err(place.map_or(error.clone(), |(file, at)| error.placed(&file.source, at..at + word.len())));
    }
    Ok(())
}

fn definitions(files: &[File], signature: &Signature) -> Result<Definitions> {
    let mut definitions = Definitions::default();
    for file in files {
        let lines = file.statements.iter().filter_map(|own| match own {
            Statement::Define(span) => Some(span),
            _ => None,
        });
        definitions.predefine(signature, &file.source, &lines.cloned().collect::<Vec<_>>())?;
    }
    Ok(definitions)
}
