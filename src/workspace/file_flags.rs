//! The flags that a file gives itself, in a comment such as `# paso: --mode big --with wrong` before its first item.

use std::sync::Arc;

use super::settings::Settings;
use super::values::{list_items, read_input, read_state};
use crate::syntax::{Error, Purpose, Result, Source, Span, closest};

const FLAGS: [&str; 7] = ["--lang", "--mode", "--strategy", "--with", "--without", "--state", "--input"];

/// A flag with the words that follow it.
struct Flag {
    name: Span,
    value: Span,
}

/// The flags in the comments that open a file. A flag must follow `paso:` at once, since `paso` is a Spanish word too.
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

/// Fills what the given settings leave open from the file's flags. Each flag that is passed over gets a warning.
pub fn apply(given: &Settings, source: &Arc<Source>) -> Result<(Settings, Vec<Error>)> {
    let mut of_file = Settings::default();
    let mut warnings = Vec::new();
    for flag in flags(source) {
        let name = &source.text[flag.name.clone()];
        if FLAGS.contains(&name) {
            let value = source.text[flag.value.clone()].trim().trim_matches(['\'', '"']);
            set(&mut of_file, name, value).map_err(|error| error.placed(source, flag.name.start..flag.value.end))?;
            continue;
        }
        let error = Error::at(source, flag.name.clone(), format!("a file cannot give the flag `{name}`"));
        match closest(name, FLAGS) {
            Some(_) => return Err(error.suggest(name, FLAGS)),
            None => {
                warnings.push(error.help(format!("it is passed over; a file may give {}", FLAGS.join(", "))).warning())
            }
        }
    }
    Ok((merged(given.clone(), of_file), warnings))
}

fn set(settings: &mut Settings, flag: &str, value: &str) -> Result<()> {
    let list = list_items(value.split(','));
    match flag {
        _ if list.is_empty() => return Err(Error::new(format!("`{flag}` needs a value"))),
        "--lang" => settings.setup.language = value.into(),
        "--strategy" => settings.setup.strategy = Some(value.into()),
        "--with" => settings.setup.with.extend(list),
        "--without" => settings.setup.without.extend(list),
        "--state" => settings.state = read_state(&list)?,
        "--input" => settings.input = read_input(&list)?,
        _ => settings.mode = Some(value.into()),
    }
    Ok(())
}

/// The settings, with the file's for each flag that they do not give.
fn merged(mut settings: Settings, file: Settings) -> Settings {
    fn fill<T>(given: &mut Vec<T>, file: Vec<T>) {
        if given.is_empty() {
            *given = file;
        }
    }
    if settings.setup.language.is_empty() {
        settings.setup.language = file.setup.language;
    }
    if !settings.setup.has_state {
        settings.setup.has_state = !file.state.entries().is_empty();
        settings.state = if settings.setup.has_state { file.state } else { settings.state };
    }
    settings.mode = settings.mode.or(file.mode);
    settings.setup.has_types |= settings.mode.as_deref().map(Purpose::of_name) == Some(Purpose::Typing);
    settings.setup.strategy = settings.setup.strategy.or(file.setup.strategy);
    fill(&mut settings.setup.with, file.setup.with);
    fill(&mut settings.setup.without, file.setup.without);
    fill(&mut settings.input, file.input);
    settings
}
