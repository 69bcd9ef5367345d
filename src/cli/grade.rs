//! `grade`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::context::Context;
use crate::export::{self, Unfolding};
use crate::study::grade::{Grade, Grader, setup_for};
use crate::syntax::{self, Role, Source, Text, printable};
use crate::workspace::Settings;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of answers, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

fn grade_file(context: &mut Context, settings: &Settings, path: &Path) -> syntax::Result<(Arc<Source>, String, Grade)> {
    let source = context.read(path)?;
    let language = setup_for(&settings.setup, &source)?.load()?;
    let title = export::title(&language, "");
    let grader = Grader {
        language,
        state: settings.state.clone(),
        input: settings.input.clone(),
        letters: settings.letters,
        limits: settings.limits.clone(),
    };
    Ok((source.clone(), title, grader.grade(&source)?))
}

pub fn grade(context: &mut Context, arguments: &Arguments) -> Result<Exit> {
    let files = &arguments.files[..];
    let (settings, mut exit, mut rows) = (context.settings(Unfolding::Result)?, Exit::Answer, Vec::new());
    for path in files {
        let name = printable(&path.to_string_lossy());
        let graded = grade_file(context, &settings, path);
        let (verdict, line, reason, kind) = match &graded {
            Ok((.., Grade::Correct(true))) => ("correct", None, None, None),
            Ok((.., Grade::Correct(false))) => {
                ("unfinished", None, Some("correct so far, but it stops before a normal form".into()), None)
            }
            Ok((source, _, Grade::Postponed(place))) => {
                let line = source.position(place.start).0;
                ("unfinished", None, Some(format!("correct so far, but line {line} leaves a judgment as `?`")), None)
            }
            Ok((source, _, Grade::Wrong(mistake))) => (
                "wrong",
                Some(source.position(mistake.place.start).0),
                Some(mistake.reason()),
                Some(mistake.kind.words().0),
            ),
            Err(error) => {
                let (verdict, kind) =
                    if error.is_limit() { ("undecided", "limit") } else { ("unreadable", "unreadable") };
                (verdict, error.position().map(|position| position.0), Some(error.summary()), Some(kind))
            }
        };
        let (is_correct, rules) = (kind.is_none(), graded.as_ref().ok().map(|graded| graded.1.clone()));
        exit = exit.max(graded.as_ref().map_or_else(Exit::of_error, |_| Exit::of(is_correct)));
        if context.is_json() {
            context.json(json!({"file": name, "rules": rules, "correct": is_correct, "complete": verdict == "correct", "line": line, "kind": kind, "reason": reason}))?;
        }
        let details = [
            rules.map(|rules| format!(" ({rules})")),
            line.map(|line| format!(" at line {line}")),
            reason.map(|reason| format!(": {reason}")),
        ];
        let row = Text::plain(format!("{name}: ")).and(verdict, if is_correct { Role::Good } else { Role::Bad });
        rows.push(row.and(details.into_iter().flatten().collect::<String>(), Role::Plain));
        if let (Err(error), [_]) = (&graded, files) {
            context.tell(error);
        }
    }
    if !context.is_json() {
        context.write(|document| rows.into_iter().try_for_each(|row| document.prose(row)))?;
    }
    Ok(exit)
}
