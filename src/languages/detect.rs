//! Choosing a language by a file's extension, or by evidence in its text, and reading the file in it.
//!
//! Only this module, `evidence` and `tapl` tell the built-in languages apart by their names.

use std::sync::Arc;

use super::evidence::{NO_EVIDENCE, weigh};
use super::{Setup, catalog, tapl};
use crate::dialects;
use crate::rules::{Language, same_name};
use crate::syntax::{Definitions, Error, Program, Result, Source, TermTest, TypeNames};

fn extension(file: &Source) -> String {
    file.name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}

/// Whether one of the files of a source has this extension.
fn has_extension(source: &Arc<Source>, wanted: &str) -> bool {
    source.parts().iter().any(|part| extension(&part.file) == wanted)
}

/// The language that the extensions of the files name. Files that run together must agree on it.
fn language_by_name(source: &Arc<Source>) -> Result<Option<&'static str>> {
    let mut chosen: Option<(&str, Arc<Source>)> = None;
    for file in source.parts().into_iter().map(|part| part.file) {
        let extension = extension(&file);
        let Some(builtin) = catalog::languages().find(|builtin| builtin.file_extensions.contains(&extension.as_str()))
        else {
            continue;
        };
        match &chosen {
            None => chosen = Some((builtin.name, file)),
            Some((earlier, other)) => match (*earlier, builtin.name) {
                ("bool", "arith") | ("lambda", "stlc") => chosen = Some((builtin.name, file)),
                ("arith", "bool") | ("stlc", "lambda") => {}
                (earlier, later) if earlier == later => {}
                (earlier, later) => {
                    let message = format!("{} is in {earlier}, but {} is in {later}", other.name, file.name);
                    return Err(Error::new(message).help("files that run together are in one language; run each alone"));
                }
            },
        }
    }
    Ok(chosen.map(|(language, _)| language))
}

impl Setup {
    /// This choice with its language filled in, and with the extensions that the kind of file turns on.
    pub fn for_source(&self, source: &Arc<Source>) -> Result<Setup> {
        let mut setup = self.clone();
        let is_tapl = has_extension(source, "f");
        if setup.language.is_empty() {
            let likely = || weigh(source, |evidence| evidence.languages());
            let guess = match language_by_name(source)? {
                Some("lambda") if weigh(source, |evidence| evidence.is_annotated()) => "stlc",
                Some(name) => name,
                None if is_tapl => self.by_flags(tapl::languages(source, likely())),
                None => self.by_flags(likely()),
            };
            // A file that only adds to `bool` adds to `arith` as well.
            let only_adds = self.user_files()?.iter().all(|file| file.language.is_none());
            setup.language = self
                .language_of_files()?
                .filter(|name| !(only_adds && name == "bool" && guess == "arith"))
                .unwrap_or(guess.into());
        }
        if is_tapl && setup.language == "stlc" {
            // The user's own rule files may give the same words another meaning.
            let used = tapl::extensions(source).into_iter().filter(|name| self.files.is_empty() || *name == "tight-as");
            setup.with.extend(used.map(String::from));
        }
        let is_lis = has_extension(source, "lis");
        Ok(match setup.language.as_str() {
            "stlc" if is_tapl => setup.and("pred0"),
            "imp" if is_lis && dialects::uses_lis(source) => setup.and("strict").and("lis"),
            "imp" if is_lis => setup.and("strict"),
            _ => setup,
        })
    }

    /// This choice with a language for work that has no input: that of its files or its flags, or else `arith`.
    pub fn or_default(&self) -> Result<Setup> {
        let language = Some(self.language.clone()).filter(|name| !name.is_empty()).or(self.language_of_files()?);
        Ok(Setup { language: language.unwrap_or_else(|| self.by_flags(NO_EVIDENCE).into()), ..self.clone() })
    }

    /// This choice with a language for terms that may be nothing but names, which are no evidence of one.
    pub fn for_terms(&self, texts: [&str; 2]) -> Result<Setup> {
        let source = Source::joined(texts.map(|text| Source::new("<terms>", text)).into());
        let setup = self.for_source(&source)?;
        let is_unread =
            |text: &&str| setup.load().is_ok_and(|language| language.read(&Source::new("", text), false).is_err());
        let has_names = self.language.is_empty()
            && self.files.is_empty()
            && match setup.language.as_str() {
                "arith" => texts.iter().any(is_unread),
                "stlc" => self.with.is_empty() && weigh(&source, |evidence| evidence.has_only_names()),
                _ => false,
            };
        Ok(if has_names { Setup { language: "lambda".into(), ..setup } } else { setup })
    }

    /// This choice with a language for a type.
    pub fn for_types(&self) -> Result<Setup> {
        if self.language.is_empty() && self.files.is_empty() {
            Ok(Setup { language: "stlc".into(), ..self.clone() })
        } else {
            self.or_default()
        }
    }

    /// This choice with each other language to try, when a text does not read in the one that it seemed to be in.
    pub fn for_misleading(&self, text: &str) -> Vec<Setup> {
        let mut languages = vec!["arith", "imp", "minilisp"];
        // With variables and applications, any words at all can be read.
        if ["λ", "\\", "⊢", "|-", "lambda "].iter().any(|sign| text.contains(sign)) {
            languages.extend(["lambda", "stlc"]);
        }
        languages.into_iter().map(|name| Setup { language: name.into(), ..self.clone() }).collect()
    }

    /// The first of the likely languages in which the flags make sense, or else the likeliest.
    fn by_flags(&self, likely: &[&'static str]) -> &'static str {
        let has =
            |list: &[catalog::Addition], name: &String| list.iter().any(|addition| same_name(addition.name, name));
        let suits = |language: &&catalog::Builtin| {
            let is_offered = self.with.iter().all(|name| has(language.extensions, name))
                && self.strategy.iter().all(|name| has(language.strategies, name));
            is_offered && (!self.has_state || language.name == "imp") && (!self.has_types || language.name != "lambda")
        };
        likely.iter().filter_map(|name| catalog::language(name)).find(suits).map_or(likely[0], |language| language.name)
    }
}

impl Language {
    /// Reads a file of terms in which there may be no mistake; with `letters`, each letter is a variable.
    pub fn read(&self, source: &Arc<Source>, letters: bool) -> Result<Program> {
        self.read_with(source, letters, &self.definitions)?.whole()
    }

    /// Reads a file in which these definitions hold, and leaves out the items that have a mistake.
    pub fn read_with(&self, source: &Arc<Source>, letters: bool, definitions: &Definitions) -> Result<Program> {
        self.read_minding_cells(source, letters, definitions, None)
    }

    /// The same, given a way to tell the terms whose values point to cells. A `.f` file may not define a name as one.
    pub fn read_minding_cells(
        &self,
        source: &Arc<Source>,
        letters: bool,
        definitions: &Definitions,
        points_to_cell: Option<TermTest>,
    ) -> Result<Program> {
        let is_tapl = has_extension(source, "f");
        let type_names = match is_tapl {
            true if self.variant.with.iter().any(|name| name == "poly") => TypeNames::CapitalsAreUnknown,
            true => TypeNames::CapitalsAreBase,
            false => TypeNames::ByLength,
        };
        Program::read(source, &self.signature, definitions, |reader| {
            reader.letters = letters;
            reader.type_names = type_names;
            reader.redefines = is_tapl;
            reader.points_to_cell = points_to_cell.clone().filter(|_| is_tapl);
        })
    }
}
