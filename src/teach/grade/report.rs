//! The grades of a class: a row for each file, as text, JSON or CSV, and a summary.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Grade, MistakeKind, Verdict};
use crate::render::export::Document;
use crate::render::layout::count;
use crate::syntax::{Result, Role, Text, printable};

pub struct GradeRow {
    pub name: String,
    /// The title of the rules that it was graded by.
    pub rules: Option<String>,
    pub graded: Result<Grade>,
}

/// A verdict as every format prints it. Only a file that is not right so far has a `kind`.
#[derive(Default)]
struct VerdictText {
    verdict: &'static str,
    kind: Option<&'static str>,
    line: Option<usize>,
    reason: Option<String>,
}

const VERDICTS: [&str; 5] = ["correct", "unfinished", "wrong", "undecided", "unreadable"];
/// The lines of prose that a row of text names.
const NAMED_LINES: usize = 5;

impl GradeRow {
    fn verdict_text(&self) -> VerdictText {
        match self.graded.as_ref().map(|grade| (grade, &grade.verdict)) {
            Ok((_, Verdict::Correct)) => VerdictText { verdict: "correct", ..VerdictText::default() },
            Ok((_, Verdict::Unfinished(lack))) => {
                let reason = Some(format!("correct so far, but {lack}"));
                VerdictText { verdict: "unfinished", reason, ..VerdictText::default() }
            }
            Ok((grade, Verdict::Wrong(mistake))) => VerdictText {
                verdict: "wrong",
                kind: Some(mistake.kind.name()),
                line: Some(grade.source.line_number(mistake.place.start)),
                reason: Some(format!("{}: {}", mistake.kind.phrase(), mistake.detail)),
            },
            Ok((_, Verdict::Undecided(error))) | Err(error) => VerdictText {
                verdict: if error.is_limit() { "undecided" } else { "unreadable" },
                kind: Some(if error.is_limit() { "limit" } else { "unreadable" }),
                line: error.position().map(|(line, _)| line),
                reason: Some(error.summary()),
            },
        }
    }

    /// The numbers of the lines that were taken for prose, from an offset on.
    fn prose(&self, from: usize) -> Vec<usize> {
        let Ok(grade) = &self.graded else { return Vec::new() };
        let starts: Vec<_> = grade.source.lines().map(|line| line.start).collect();
        let prose = grade.prose.iter().filter(|place| place.start >= from);
        prose.map(|place| starts.partition_point(|&start| start <= place.start)).collect()
    }

    fn text(&self) -> Text {
        let VerdictText { verdict, kind, line, reason } = self.verdict_text();
        let mut details = String::new();
        details.extend(self.rules.as_ref().map(|rules| format!(" ({rules})")));
        details.extend(line.map(|line| format!(" at line {line}")));
        details.extend(reason.map(|reason| format!(": {reason}")));
        if let Ok(grade) = &self.graded {
            if grade.exercises > 1 {
                details += &format!("; {} of {} solved", grade.solved, grade.exercises);
            }
            // A name and a title above the work need no mention.
            let lines: Vec<_> = self.prose(grade.start).iter().map(usize::to_string).collect();
            let more = if lines.len() > NAMED_LINES { ", …" } else { "" };
            match &lines[..lines.len().min(NAMED_LINES)] {
                [] => {}
                [line] => details += &format!("; line {line} is taken for prose, and not graded"),
                lines => details += &format!("; lines {}{more} are taken for prose, and not graded", lines.join(", ")),
            }
        }
        let role = if kind.is_none() { Role::Good } else { Role::Bad };
        Text::plain(format!("{}: ", self.name)).and(verdict, role).and(printable(&details), Role::Plain)
    }
}

pub fn document(document: &mut Document, rows: &[GradeRow], with_summary: bool) -> io::Result<()> {
    rows.iter().try_for_each(|row| document.prose(row.text()))?;
    if with_summary {
        document.blank()?;
        summary(rows).into_iter().try_for_each(|line| document.say(line))?;
    }
    Ok(())
}

pub fn json(row: &GradeRow) -> Value {
    let VerdictText { verdict, kind, line, reason } = row.verdict_text();
    let grade = row.graded.as_ref().ok();
    json!({
        "file": row.name,
        "rules": row.rules,
        "correct": kind.is_none(),
        "complete": verdict == "correct",
        "line": line,
        "kind": kind,
        "reason": reason,
        "exercises": grade.map(|grade| grade.exercises),
        "solved": grade.map(|grade| grade.solved),
        "prose": row.prose(0),
    })
}

/// The fields of JSON, and the verdict. A byte order mark tells a spreadsheet that the text is UTF-8 and not ASCII.
pub fn csv(out: &mut dyn Write, rows: &[GradeRow]) -> io::Result<()> {
    const COLUMNS: &str = "file,verdict,correct,complete,solved,exercises,rules,line,kind,reason,prose";
    let mut text = format!("{COLUMNS}\r\n");
    for row in rows {
        let mut fields = json(row);
        fields["verdict"] = row.verdict_text().verdict.into();
        let cells = COLUMNS.split(',').map(|column| match &fields[column] {
            Value::Null => String::new(),
            Value::String(text) => cell(text),
            Value::Array(lines) => lines.iter().map(Value::to_string).collect::<Vec<_>>().join(" "),
            other => other.to_string(),
        });
        text += &cells.collect::<Vec<_>>().join(",");
        text += "\r\n";
    }
    write!(out, "{}{text}", if text.is_ascii() { "" } else { "\u{feff}" })
}

/// Text as one cell. What a spreadsheet would take for a formula gets a `'` before it.
fn cell(text: &str) -> String {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    // Where `;` divides the columns, a cell may start after one as well.
    let guarded = |part: &str| {
        if part.trim_start_matches([' ', '"']).starts_with(FORMULA) { format!("'{part}") } else { part.into() }
    };
    let text = printable(text).split(';').map(guarded).collect::<Vec<_>>().join(";");
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// How many files have each verdict, and the kinds of mistake with the commonest first.
pub fn summary(rows: &[GradeRow]) -> Vec<String> {
    let verdicts: Vec<_> = rows.iter().map(|row| row.verdict_text().verdict).collect();
    let totals = VERDICTS.map(|verdict| (verdicts.iter().filter(|given| **given == verdict).count(), verdict));
    let totals: Vec<_> =
        totals.iter().filter(|(files, _)| *files > 0).map(|(files, verdict)| format!("{files} {verdict}")).collect();
    let mut lines = vec![format!("{}: {}", count(rows.len(), "file"), totals.join(", "))];

    let mut kinds: BTreeMap<MistakeKind, BTreeMap<&str, usize>> = BTreeMap::new();
    for mistake in rows.iter().flat_map(|row| &row.graded).flat_map(|grade| &grade.mistakes) {
        *kinds.entry(mistake.kind).or_default().entry(&mistake.detail).or_default() += 1;
    }
    let mut kinds: Vec<_> =
        kinds.into_iter().map(|(kind, details)| (details.values().sum::<usize>(), kind, details)).collect();
    kinds.sort_by_key(|(total, ..)| Reverse(*total));
    let columns = kinds.first().map_or(0, |(total, ..)| total.to_string().len());
    if !kinds.is_empty() {
        lines.push("the most common mistakes:".into());
    }
    for (total, kind, details) in kinds {
        let commonest = details.into_iter().min_by_key(|(_, times)| Reverse(*times));
        let example = match commonest.filter(|(_, times)| *times > 1 && kind != MistakeKind::NoWork) {
            Some((detail, times)) if times == total => format!(": {detail}"),
            Some((detail, times)) => format!("; {times} times: {detail}"),
            None => String::new(),
        };
        lines.push(printable(&format!("  {total:>columns$}  {}{example}", kind.phrase())));
    }
    lines
}
