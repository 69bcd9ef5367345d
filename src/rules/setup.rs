//! The user's choice of language, extensions and rule files, and loading it.

use std::rc::Rc;
use std::sync::Arc;

use super::catalog::{self, Addition, Builtin};
use super::file::{File, Statement};
use super::{Language, Rule, generated, grammar, rule, same_name};
use crate::syntax::{
    Constructor, Definitions, Error, Notation, Reader, Reading, Result, Signature, SortId, Source, scan,
};
use crate::term::{Symbol, Term};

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
        let rank =
            |name: &&str| catalog::LANGUAGES.iter().position(|language| language.name.eq_ignore_ascii_case(name));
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
                        unknown("there is no language", &name, catalog::LANGUAGES.iter().map(|language| language.name));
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
    fn stack(&self) -> Result<(Setup, Vec<File>)> {
        let (mut setup, mut users) = (self.clone(), self.user_files()?);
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
        let strategy =
            setup.strategy.as_ref().map(|word| find(strategies, "strategy", word)).transpose()?.or(strategies.first());
        let chosen =
            setup.with.iter().map(|word| Ok(find(extensions, "extension", word)?.name)).collect::<Result<Vec<_>>>()?;
        let chosen: Vec<_> = extensions.iter().filter(|extension| chosen.contains(&extension.name)).collect();
        setup.strategy = strategy.map(|strategy| strategy.name.into());
        setup.with = chosen.iter().map(|extension| extension.name.into()).collect();
        for addition in strategy.into_iter().chain(chosen) {
            files.push(builtin_file(addition.name, addition.text)?);
        }
        // A language of the user's own builds on the additions of the built-in one, so it loads after them.
        files.sort_by_key(|file| {
            file.language.as_ref().is_some_and(|name| catalog::language(file.text(name)).is_none())
        });
        files.extend(users);
        Ok((setup, files))
    }

    pub fn load(&self) -> Result<Rc<Language>> {
        let (setup, files) = self.stack()?;
        let mut signature = setup.empty_signature(&files)?;
        let categories = grammar::declare(&files, &mut signature)?;
        if signature.judgments.is_empty() {
            return Err(Error::new(format!("{} declares no judgment", setup.language))
                .help("add `judgment small: t → t' gives t'`"));
        }
        let (values, errors) = outcomes(&files, &signature)?;
        let definitions = definitions(&files, &signature)?;
        let mut rules = rule::gather(&files, &signature)?;
        check_values(&files, &signature, values, &rules)?;
        for word in &setup.without {
            let names: Vec<_> = rules.iter().map(|rule| rule.name.clone()).collect();
            if !names.iter().any(|name| same_name(name, word)) {
                let error = Error::new(format!("{} has no rule `{word}`", setup.language));
                return Err(error.suggest(word, names.iter().map(String::as_str)).help("`paso rules` lists them"));
            }
            rules.iter_mut().filter(|rule| same_name(&rule.name, word)).for_each(|rule| rule.enabled = false);
        }
        rules.extend(generated::rules(&mut signature));
        rules.iter_mut().try_for_each(|rule| rule.prepare(&signature, &categories, errors))?;
        let about = files
            .iter()
            .rev()
            .filter(|file| file.language.is_some())
            .find_map(|file| file.about.clone())
            .unwrap_or_default();
        let (small, (epoch, plans, offers)) = (signature.judgment_named("small"), Default::default());
        #[rustfmt::skip]
        let language = Language { setup, about, signature, categories, rules, values, errors, definitions, small, epoch, plans, offers };
        Ok(Rc::new(language.planned()))
    }

    fn empty_signature(&self, files: &[File]) -> Result<Signature> {
        let named = files.iter().rev().find_map(|file| Some((file, file.notation.clone()?)));
        let notation = match named {
            Some((file, span)) => Notation::named(file.text(&span)).ok_or_else(|| {
                unknown("there is no notation", file.text(&span), Notation::ALL.iter().map(|notation| notation.name))
                    .placed(&file.source, span.clone())
            })?,
            None => Notation::ALL[0],
        };
        let (setup, language) = (self.clone(), self.language.clone());
        let provider = Box::new(move |constructor| setup.provider(constructor));
        Ok(Signature {
            language,
            notation,
            sorts: Vec::new(),
            constructors: Vec::new(),
            judgments: Vec::new(),
            provider,
        })
    }

    /// The flag that brings in a constructor: a built-in extension, or a language that extends this one.
    fn provider(&self, constructor: Symbol) -> Option<String> {
        let builtin = self.builtin()?;
        let extensions = builtin
            .extensions
            .iter()
            .map(|extension| (format!("--with {}", extension.name), Setup::of(builtin.name).and(extension.name)));
        let larger =
            catalog::LANGUAGES.iter().filter(|other| other.text.contains(&format!("\nextends {}\n", builtin.name)));
        let mut offers =
            extensions.chain(larger.map(|other| (format!("--lang {}", other.name), Setup::of(other.name))));
        offers
            .find(|(_, setup)| setup.load().is_ok_and(|language| language.signature.constructor(constructor).is_some()))
            .map(|offer| offer.0)
    }
}

/// The categories of values and of errors.
fn outcomes(files: &[File], signature: &Signature) -> Result<(Option<SortId>, Option<SortId>)> {
    let (mut values, mut errors) = (None, None);
    for (file, statement) in
        files.iter().flat_map(|file| file.statements.iter().map(move |statement| (file, statement)))
    {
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
    let gives_values =
        signature.judgments.iter().any(|form| form.slots[form.inputs..].iter().any(|&sort| Some(sort) == values));
    // A value that is no term, such as a closure, is meant so if a judgment gives values and some rule mentions it.
    let is_used = |own: &Constructor| {
        gives_values
            && rules
                .iter()
                .flat_map(|rule| &rule.conclusion.terms)
                .flat_map(Term::subterms)
                .any(|part| part.tag() == own.tag)
    };
    let is_stray = |own: &&Constructor| Some(own.sort) == values && !main.admits(own.tag) && !is_used(own);
    if let Some(stray) = signature.constructors.iter().find(is_stray) {
        let (word, words) = (stray.tag.to_string(), signature.words());
        let error = Error::new(format!("unknown constructor `{word}`: it is a value, but not {}", main.one()));
        let error = error.suggest(&word, words.iter().map(String::as_str));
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
        let mut parts = Vec::new();
        for statement in &file.statements {
            let Statement::Define(span) = statement else { continue };
            let split = scan::split_once(&file.source.text, span.clone(), &["="])
                .filter(|(name, _)| scan::is_word(file.text(name)));
            parts.push(split.ok_or_else(|| file.error(span.clone(), "write `define name = term`"))?);
        }
        let mut names = definitions.names.clone();
        names.extend(parts.iter().map(|(name, _)| file.text(name).to_string()));
        let reader = Reader::new(signature, &file.source, &file.source.text, Reading::Input(&names));
        let written = parts.into_iter().map(|(name, body)| Ok((name, reader.subject(body)?))).collect::<Result<_>>()?;
        definitions.define(&reader, written)?;
    }
    Ok(definitions)
}
