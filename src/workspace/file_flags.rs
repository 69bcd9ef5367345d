//! The flags that a file gives itself, in a comment such as `# paso: --mode big --with wrong` before its first item.

use std::sync::Arc;

use super::{Settings, read_input, read_state};
use crate::syntax::{Error, Purpose, Result, Source, Span, closest};

const FLAGS: [&str; 7] = ["--lang", "--mode", "--strategy", "--with", "--without", "--state", "--input"];

/// A flag with the words that follow it.
struct Flag {
    name: Span,
    value: Span,
}

/// The flags in the comments that open a file. A comment is read only if a flag follows its `paso:`, since `paso` is a word too.
fn flags(source: &Arc<Source>) -> Vec<Flag> {
    let mut flags: Vec<Flag> = Vec::new();
    let comments = source.parts().into_iter().flat_map(|part| {
        let start = part.span.start;
        opening_comments(&part.file).into_iter().map(move |span| start + span.start..start + span.end)
    });
    for comment in comments {
        let Some(rest) = source.text[comment.clone()].strip_prefix("paso:") else { continue };
        if !rest.trim_start().starts_with('-') {
            continue;
        }
        let mut start = comment.end - rest.len();
        for word in rest.split([' ', '\t']) {
            let end = start + word.len();
            if word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic) {
                let name_end = word.find('=').map_or(end, |sign| start + sign);
                flags.push(Flag { name: start..name_end, value: end.min(name_end + 1)..end });
            } else if let Some(flag) = flags.last_mut().filter(|flag| flag.name.start > comment.start) {
                flag.value.end = end;
            }
            start = end + 1;
        }
    }
    flags
}

/// What each line of comment before the first item says, in the comment signs of any language.
fn opening_comments(source: &Source) -> Vec<Span> {
    let mut comments = Vec::new();
    let mut open_blocks = 0usize;
    for span in source.lines() {
        let line = source.text[span.clone()].trim();
        let is_in_block = open_blocks > 0 || line.starts_with("/*");
        let is_boolean = line.starts_with("#t") || line.starts_with("#f");
        let is_comment = ["#", ";", "--", "//"].iter().any(|sign| line.starts_with(sign));
        if is_in_block {
            open_blocks = (open_blocks + line.matches("/*").count()).saturating_sub(line.matches("*/").count());
        } else if !line.is_empty() && (!is_comment || (is_boolean && !line.contains(char::is_whitespace))) {
            break;
        }
        let said = source.text[span.clone()].trim_start_matches(['#', ';', '-', '/', '*', ' ', '\t']);
        let start = span.end - said.len();
        comments.push(start..start + said.split("*/").next().unwrap_or_default().trim_end().len());
    }
    comments
}

/// Where the flags stand, from the first to the last.
pub fn place(source: &Arc<Source>) -> Option<Span> {
    let flags = flags(source);
    Some(flags.first()?.name.start..flags.last()?.value.end)
}

/// The flags that a file gives itself, as they are written.
pub fn written_flags(source: &Arc<Source>) -> Option<String> {
    let written: Vec<_> = flags(source).into_iter().map(|flag| &source.text[flag.name.start..flag.value.end]).collect();
    (!written.is_empty()).then(|| written.join(" "))
}

impl Settings {
    /// These settings with what they leave open taken from the file's flags, and a warning for each flag that is passed over.
    pub fn with_flags_of(&self, source: &Arc<Source>) -> Result<(Settings, Vec<Error>)> {
        let mut of_file = Settings::default();
        let mut warnings = Vec::new();
        for flag in flags(source) {
            let name = &source.text[flag.name.clone()];
            if FLAGS.contains(&name) {
                let value = source.text[flag.value.clone()].trim().trim_matches(['\'', '"']);
                of_file.take(name, value).map_err(|error| error.placed(source, flag.name.start..flag.value.end))?;
                continue;
            }
            let error = Error::at(source, flag.name.clone(), format!("a file cannot give the flag `{name}`"));
            match closest(name, FLAGS) {
                Some(_) => return Err(error.suggest(name, FLAGS)),
                None => warnings
                    .push(error.help(format!("it is passed over; a file may give {}", FLAGS.join(", "))).warning()),
            }
        }
        Ok((self.clone().over(of_file), warnings))
    }

    fn take(&mut self, flag: &str, value: &str) -> Result<()> {
        let list: Vec<_> =
            value.split(',').map(|word| word.trim().to_string()).filter(|word| !word.is_empty()).collect();
        match flag {
            _ if list.is_empty() => return Err(Error::new(format!("`{flag}` needs a value"))),
            "--lang" => self.setup.language = value.into(),
            "--strategy" => self.setup.strategy = Some(value.into()),
            "--with" => self.setup.with.extend(list),
            "--without" => self.setup.without.extend(list),
            "--state" => self.state = read_state(&list)?,
            "--input" => self.input = read_input(&list)?,
            _ => self.mode = Some(value.into()),
        }
        Ok(())
    }

    /// These settings, with the file's for each flag that they do not give.
    fn over(mut self, file: Settings) -> Settings {
        fn fill<T>(given: &mut Vec<T>, file: Vec<T>) {
            if given.is_empty() {
                *given = file;
            }
        }
        if self.setup.language.is_empty() {
            self.setup.language = file.setup.language;
        }
        if !self.setup.has_state {
            self.setup.has_state = !file.state.entries().is_empty();
            self.state = if self.setup.has_state { file.state } else { self.state };
        }
        self.mode = self.mode.or(file.mode);
        self.setup.has_types |= self.mode.as_deref().map(Purpose::of_name) == Some(Purpose::Typing);
        self.setup.strategy = self.setup.strategy.or(file.setup.strategy);
        fill(&mut self.setup.with, file.setup.with);
        fill(&mut self.setup.without, file.setup.without);
        fill(&mut self.input, file.input);
        self
    }
}
