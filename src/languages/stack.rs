//! Which rule files a choice of language loads, and in what order.

use std::cell::Cell;

use super::catalog::{self, Addition, Builtin};
use crate::rules::file::File;
use crate::rules::{Setup, same_name};
use crate::syntax::{Error, Result, Source, Span};

/// The strategies and the extensions that a language has.
struct OnOffer<'a> {
    language: &'a str,
    strategies: &'static [Addition],
    extensions: &'static [Addition],
}

impl Setup {
    /// The built-in language whose strategies and extensions are on offer.
    pub fn builtin(&self) -> Option<&'static Builtin> {
        let chain = self.chain(&mut self.user_files().ok()?).ok()?;
        chain.iter().rev().find_map(|file| catalog::language(file.text(file.language.as_ref()?)))
    }

    /// The language's own file after those that it extends. A user's file stands in for a built-in of its name.
    fn chain(&self, users: &mut Vec<File>) -> Result<Vec<File>> {
        let mut chain: Vec<File> = Vec::new();
        let mut wanted = Some(self.language.clone());
        while let Some(name) = wanted {
            let defines =
                |file: &File| file.language.as_ref().is_some_and(|named| file.text(named).eq_ignore_ascii_case(&name));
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
    pub fn stack(&self, mut users: Vec<File>) -> Result<(Setup, Vec<File>)> {
        let mut files = self.chain(&mut users)?;
        let names: Vec<_> =
            files.iter().filter_map(|file| Some(file.text(file.language.as_ref()?).to_string())).collect();
        let builtin = names.iter().rev().find_map(|name| catalog::language(name));
        let on_offer = OnOffer {
            language: &self.language,
            strategies: builtin.map_or(&[], |builtin| builtin.strategies),
            extensions: builtin.map_or(&[], |builtin| builtin.extensions),
        };
        let mut setup = Setup { language: names.last().cloned().unwrap_or_default(), ..self.clone() };
        for file in users.iter().chain(&files) {
            setup.add_needs(file, &names, &on_offer)?;
        }
        // Under a name of its own, a language is offered no strategy anyway.
        let has_strategy = builtin.is_some() && setup.take_included_strategy(&files, &on_offer)?;
        let strategy = match &setup.strategy {
            Some(word) => Some(on_offer.strategy(word)?),
            None => on_offer.strategies.first(),
        };
        let extensions = on_offer.with_needs(&setup.with, strategy)?;
        setup.strategy = strategy.map(|strategy| strategy.name.into());
        setup.with = extensions.iter().map(|extension| extension.name.into()).collect();
        for addition in strategy.filter(|_| !has_strategy).into_iter().chain(extensions) {
            files.push(builtin_file(addition.name, addition.text)?);
        }
        // A language of the user's own builds on the additions of the built-in one, so it loads after them.
        files.sort_by_key(|file| {
            file.language.as_ref().is_some_and(|name| catalog::language(file.text(name)).is_none())
        });
        files.extend(users);
        let asks_for_strategy = setup.choose_sections(&mut files, &on_offer)?;
        // A default strategy on which no rule depends is not worth naming.
        if self.strategy.is_none() && !asks_for_strategy && strategy.is_some_and(Addition::is_empty) {
            setup.strategy = None;
        }
        Ok((setup, files))
    }

    /// Takes what a file's `extends` line asks for. `languages` has the language and those that it extends.
    fn add_needs(&mut self, file: &File, languages: &[String], on_offer: &OnOffer) -> Result<()> {
        if let Some(base) = &file.extends
            && !languages.iter().any(|name| name.eq_ignore_ascii_case(file.text(base)))
        {
            let message = format!("this file extends {}, but the language is {}", file.text(base), self.language);
            return Err(file.error(base.clone(), message));
        }
        for span in &file.with {
            if let Ok(strategy) = on_offer.strategy(file.text(span)) {
                self.strategy.get_or_insert(strategy.name.into());
            } else {
                self.with.push(on_offer.extension(file.text(span)).map_err(placed(file, span))?.name.into());
            }
        }
        Ok(())
    }

    /// Takes the strategy whose rules a file has among its own, and says whether one has.
    fn take_included_strategy(&mut self, files: &[File], on_offer: &OnOffer) -> Result<bool> {
        let Some((file, span)) = files.iter().find_map(|file| Some((file, file.includes.as_ref()?))) else {
            return Ok(false);
        };
        let included = on_offer.strategy(file.text(span)).map_err(placed(file, span))?;
        if !same_name(self.strategy.get_or_insert(included.name.into()), included.name) {
            return Err(file.error(span.clone(), "this file has the rules of its strategy, so it takes no other"));
        }
        Ok(true)
    }

    /// Drops the sections that are not for this choice, and says whether any section asks about a strategy.
    fn choose_sections(&self, files: &mut [File], on_offer: &OnOffer) -> Result<bool> {
        let asks_for_strategy = Cell::new(false);
        let is_on = |word: &Span, file: &File| {
            let addition = match on_offer.strategy(file.text(word)) {
                Ok(strategy) => {
                    asks_for_strategy.set(true);
                    strategy
                }
                Err(_) => on_offer.extension(file.text(word)).map_err(placed(file, word))?,
            };
            Ok(self.with.iter().chain(&self.strategy).any(|chosen| chosen == addition.name))
        };
        for file in files {
            file.choose_sections(is_on)?;
        }
        Ok(asks_for_strategy.get())
    }
}

impl OnOffer<'_> {
    fn strategy(&self, word: &str) -> Result<&'static Addition> {
        self.find(self.strategies, "strategy", word)
    }

    fn extension(&self, word: &str) -> Result<&'static Addition> {
        self.find(self.extensions, "extension", word)
    }

    fn find(&self, list: &'static [Addition], what: &str, word: &str) -> Result<&'static Addition> {
        list.iter().find(|addition| same_name(addition.name, word)).ok_or_else(|| {
            unknown(&format!("{} has no {what}", self.language), word, list.iter().map(|addition| addition.name))
        })
    }

    /// These extensions with all that they and the strategy need, in the order in which they load.
    fn with_needs(&self, words: &[String], strategy: Option<&Addition>) -> Result<Vec<&'static Addition>> {
        let mut chosen = words.iter().map(|word| Ok(self.extension(word)?.name)).collect::<Result<Vec<_>>>()?;
        chosen.extend(strategy.into_iter().flat_map(Addition::needs));
        // An extension comes after those that it needs, so one pass backwards finds them all.
        for extension in self.extensions.iter().rev() {
            if chosen.contains(&extension.name) {
                chosen.extend(extension.needs());
            }
        }
        Ok(self.extensions.iter().filter(|extension| chosen.contains(&extension.name)).collect())
    }
}

fn placed(file: &File, span: &Span) -> impl Fn(Error) -> Error {
    move |error| error.placed(&file.source, span.clone())
}

fn builtin_file(name: &str, text: &str) -> Result<File> {
    File::parse(&Source::new(&format!("built-in {name}.rules"), text))
}

pub fn unknown<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
    let list = known.clone().collect::<Vec<_>>().join(", ");
    let error = Error::new(format!("{what} `{word}`")).suggest(word, known);
    if list.is_empty() { error } else { error.help(format!("choose from {list}")) }
}
