//! Which rule files a choice of language loads, and in what order.

use std::cell::Cell;

use super::Setup;
use super::catalog::{self, Addition, Builtin};
use crate::rules::{FileStack, RuleFile, Variant, same_name, unknown_name};
use crate::syntax::{Error, Result, Signature, Source, Span};

/// The strategies and the extensions that a language has.
struct Additions<'a> {
    language: &'a str,
    strategies: &'static [Addition],
    extensions: &'static [Addition],
}

impl Setup {
    /// The built-in language whose strategies and extensions it may choose from.
    pub fn builtin(&self) -> Option<&'static Builtin> {
        let chain = self.chain(&mut self.user_files().ok()?).ok()?;
        chain.iter().rev().find_map(|file| catalog::language(file.text(file.language.as_ref()?)))
    }

    /// The language's own file after those that it extends. A user's file stands in for a built-in of its name.
    fn chain(&self, users: &mut Vec<RuleFile>) -> Result<Vec<RuleFile>> {
        let mut chain: Vec<RuleFile> = Vec::new();
        let mut wanted = Some(self.language.clone());
        while let Some(name) = wanted {
            let defines = |file: &RuleFile| {
                file.language.as_ref().is_some_and(|named| file.text(named).eq_ignore_ascii_case(&name))
            };
            let file = match (users.iter().position(defines), catalog::language(&name)) {
                (Some(index), _) => users.remove(index),
                (None, Some(builtin)) => builtin_file(builtin.name, builtin.text)?,
                (None, None) => {
                    let known = catalog::languages().map(|language| language.name);
                    let error = unknown_name("there is no language", &name, known);
                    let mut bases = chain.iter().chain(&*users).filter_map(|file| Some((file, file.extends.as_ref()?)));
                    return Err(match bases.find(|(file, span)| file.text(span) == name) {
                        Some((file, span)) => placed(file, span)(error),
                        None => error,
                    });
                }
            };
            wanted = file.extends.as_ref().map(|span| file.text(span).into());
            chain.insert(0, file);
        }
        Ok(chain)
    }

    /// Every file to load, given the user's own. Defaults are filled in, and so is what those files ask for.
    pub(super) fn stack(&self, mut users: Vec<RuleFile>) -> Result<FileStack> {
        let mut files = self.chain(&mut users)?;
        let names: Vec<_> =
            files.iter().filter_map(|file| Some(file.text(file.language.as_ref()?).to_string())).collect();
        let builtin = names.iter().rev().find_map(|name| catalog::language(name));
        let additions = Additions {
            language: &self.language,
            strategies: builtin.map_or(&[], |builtin| builtin.strategies),
            extensions: builtin.map_or(&[], |builtin| builtin.extensions),
        };
        let mut setup = Setup { language: names.last().cloned().unwrap_or_default(), ..self.clone() };
        for file in users.iter().chain(&files) {
            setup.add_needs(file, &names, &additions)?;
        }
        // Under a name of its own, a language is offered no strategy anyway.
        let has_strategy = builtin.is_some() && setup.take_included_strategy(&files, &additions)?;
        let strategy = match &setup.strategy {
            Some(word) => Some(additions.strategy(word)?),
            None => additions.strategies.first(),
        };
        let extensions = additions.with_needs(&setup.with, strategy)?;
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
        let asks_for_strategy = setup.choose_sections(&mut files, &additions)?;
        // A default strategy on which no rule depends is not worth naming.
        if self.strategy.is_none() && !asks_for_strategy && strategy.is_some_and(Addition::is_empty) {
            setup.strategy = None;
        }
        let variant =
            Variant { strategy: setup.strategy, with: setup.with, without: setup.without, files: setup.files };
        Ok(FileStack { language: setup.language, variant, files, builtin_notation })
    }

    /// The notation of this choice, with no rule read.
    pub fn signature(&self) -> Result<Signature> {
        self.stack(self.user_files()?)?.signature()
    }

    /// Takes what a file's `extends` line asks for. `languages` has the language and those that it extends.
    fn add_needs(&mut self, file: &RuleFile, languages: &[String], additions: &Additions) -> Result<()> {
        if let Some(base) = &file.extends
            && !languages.iter().any(|name| name.eq_ignore_ascii_case(file.text(base)))
        {
            let message = format!("this file extends {}, but the language is {}", file.text(base), self.language);
            return Err(file.error(base.clone(), message));
        }
        for span in &file.with {
            if let Ok(strategy) = additions.strategy(file.text(span)) {
                self.strategy.get_or_insert(strategy.name.into());
            } else {
                self.with.push(additions.extension(file.text(span)).map_err(placed(file, span))?.name.into());
            }
        }
        Ok(())
    }

    /// Takes the strategy whose rules a file has among its own, and says whether one has.
    fn take_included_strategy(&mut self, files: &[RuleFile], additions: &Additions) -> Result<bool> {
        let Some((file, span)) = files.iter().find_map(|file| Some((file, file.includes.as_ref()?))) else {
            return Ok(false);
        };
        let included = additions.strategy(file.text(span)).map_err(placed(file, span))?;
        if !same_name(self.strategy.get_or_insert(included.name.into()), included.name) {
            return Err(file.error(span.clone(), "this file has the rules of its strategy, so it takes no other"));
        }
        Ok(true)
    }

    /// Drops the sections that are not for this choice, and says whether any section asks about a strategy.
    fn choose_sections(&self, files: &mut [RuleFile], additions: &Additions) -> Result<bool> {
        let asks_for_strategy = Cell::new(false);
        let is_on = |word: &Span, file: &RuleFile| {
            let addition = match additions.strategy(file.text(word)) {
                Ok(strategy) => {
                    asks_for_strategy.set(true);
                    strategy
                }
                Err(_) => additions.extension(file.text(word)).map_err(placed(file, word))?,
            };
            Ok(self.with.iter().chain(&self.strategy).any(|chosen| chosen == addition.name))
        };
        for file in files {
            file.choose_sections(is_on)?;
        }
        Ok(asks_for_strategy.get())
    }
}

impl Additions<'_> {
    fn strategy(&self, word: &str) -> Result<&'static Addition> {
        self.find(self.strategies, "strategy", word)
    }

    fn extension(&self, word: &str) -> Result<&'static Addition> {
        self.find(self.extensions, "extension", word)
    }

    fn find(&self, list: &'static [Addition], what: &str, word: &str) -> Result<&'static Addition> {
        list.iter().find(|addition| same_name(addition.name, word)).ok_or_else(|| {
            unknown_name(&format!("{} has no {what}", self.language), word, list.iter().map(|addition| addition.name))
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

/// The notation of a built-in language, with the extensions whose forms a file of format 1 may use.
fn builtin_notation(language: &str) -> Result<Signature> {
    let with = catalog::first_format_extensions(language).iter().map(|name| name.to_string()).collect();
    Setup { with, ..Setup::of(language) }.signature()
}

fn placed(file: &RuleFile, span: &Span) -> impl Fn(Error) -> Error {
    move |error| error.placed(&file.source, span.clone())
}

fn builtin_file(name: &str, text: &str) -> Result<RuleFile> {
    RuleFile::parse(&Source::new(&format!("built-in {name}.rules"), text))
}
