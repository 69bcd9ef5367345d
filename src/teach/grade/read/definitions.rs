//! Finding the definitions of a file of answers, and where each holds.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::citation::is_part_name;
use super::legend::WrittenLegend;
use super::lines::{AnswerLine, AnswerText, LineKind};
use super::phrases::{AnswerContext, PhraseReader};
use super::{legend, remark};
use crate::limits::{ENTRY_LINES, SPLITS};
use crate::rules::Language;
use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Result, Source, Span};
use crate::teach::grade::work::Boundary;

pub struct FileDefinitions {
    pub definitions: Definitions,
    pub legend: WrittenLegend,
    /// The definitions of names that the language or the problems define already. They must agree.
    pub repeated: Vec<WrittenDefinition>,
    /// The bodies of the ordinary definitions.
    pub bodies: Vec<Span>,
}

#[derive(Clone)]
pub struct WrittenDefinition {
    pub name: Span,
    pub body: Span,
    /// It starts with `def`.
    is_forced: bool,
    lines: Range<usize>,
    /// A sequence starts from it, as in `M = (λx. x) y → y`.
    starts_sequence: bool,
}

const LEADS: [&str; 8] = ["def", "where", "let", "with", "and", "donde", "sea", "con"];
const SIGNS: [&str; 5] = [":=", "=", "≝", "≜", "≡"];

/// Takes the definitions out of the lines.
pub fn take(
    answer: &mut AnswerText,
    source: &Arc<Source>,
    language: &Language,
    given: &Definitions,
    letters: bool,
) -> Result<FileDefinitions> {
    let file = AnswerContext::new(language, source, &answer.text, given.clone(), WrittenLegend::default());
    let phrases = file.phrases(letters).quietly();
    answer.lines = DefinitionFinder { phrases, lines: &answer.lines }.with_judgments_joined();
    let finder = DefinitionFinder { phrases, lines: &answer.lines };
    let found = finder.definitions();
    let scopes = scopes(&answer.text, &answer.lines, &found);
    let mut legend = WrittenLegend::default();
    let mut repeated = Vec::new();
    let mut abbreviations = Vec::new();
    let in_legend = finder.names_of_legend(&found, &scopes);
    let mut seen = FxHashSet::default();
    for (definition, scope) in found.iter().zip(scopes) {
        let name = &answer.text[definition.name.clone()];
        if finder.phrases.is_known(name) {
            repeated.push(definition.clone());
        } else if in_legend.contains(name) {
            legend.add(name, definition.body.clone(), scope.span);
        } else if seen.insert(name) {
            abbreviations.push(definition);
        }
    }
    let mut definitions = given.clone();
    if !abbreviations.is_empty() {
        let program = Source::new(&source.name, &as_program(&abbreviations, &answer.text));
        definitions = Definitions::clone(&language.read_with(&program, letters, given)?.whole()?.definitions);
    }
    let bodies = abbreviations.iter().map(|definition| definition.body.clone()).collect();
    remove(&mut answer.lines, &found);
    Ok(FileDefinitions { definitions, legend, repeated, bodies })
}

/// The definitions as the text of a program. Each keeps its line, so that an error points there.
fn as_program(found: &[&WrittenDefinition], text: &str) -> String {
    let mut program = String::new();
    let mut end = 0;
    for WrittenDefinition { name, body, is_forced, .. } in found {
        let lines = text[end..body.start].matches('\n').count().max(usize::from(end > 0));
        let lead = if *is_forced { "def " } else { "" };
        program += &format!("{}{lead}{} = {}", "\n".repeat(lines), &text[name.clone()], &text[body.clone()]);
        end = body.end;
    }
    program
}

/// Drops the lines of the definitions. The line after them keeps the widest boundary among them.
fn remove(lines: &mut Vec<AnswerLine>, found: &[WrittenDefinition]) {
    let whole = found.iter().filter(|definition| !definition.starts_sequence);
    let taken: FxHashSet<_> = whole.flat_map(|definition| definition.lines.clone()).collect();
    for index in (1..lines.len()).filter(|index| taken.contains(&(index - 1))) {
        lines[index].boundary = lines[index].boundary.max(lines[index - 1].boundary);
        lines[index].follows_gap = true;
    }
    let mut indexes = 0..;
    lines.retain(|_| indexes.next().is_some_and(|index| !taken.contains(&index)));
}

struct Scope {
    span: Span,
    /// The definition comes after the work that uses it.
    is_below: bool,
}

/// A definition holds from its place on. But a run of them under a use, as in `where Γ = …`, holds for the work above.
fn scopes(text: &str, lines: &[AnswerLine], found: &[WrittenDefinition]) -> Vec<Scope> {
    let is_trace = lines.iter().any(|line| matches!(line.kind, LineKind::Heading | LineKind::Step { .. }));
    let mut scopes = Vec::new();
    // The names that hold already, and the first line after the run before.
    let mut holding = FxHashSet::default();
    let mut defined = FxHashSet::default();
    let mut first = 0;
    let are_adjacent = |before: &WrittenDefinition, next: &WrittenDefinition| {
        next.lines.start <= before.lines.end && lines[next.lines.start].boundary != Boundary::Title
    };
    for run in found.chunk_by(are_adjacent) {
        let first_line = run[0].lines.start;
        let end = run[run.len() - 1].body.end;
        let section = (first..=first_line).rfind(|&index| lines[index].starts_section()).unwrap_or(first);
        let above = if section < first_line { lines[section].span.start..lines[first_line - 1].span.end } else { 0..0 };
        let used: FxHashSet<_> = legend::words(&text[above]).collect();
        let names: Vec<_> = run.iter().map(|definition| &text[definition.name.clone()]).collect();
        let is_below = names.iter().any(|name| used.contains(name) && !holding.contains(name));
        let start = if is_below { lines[section].span.start } else { run[0].name.start };
        let last = if is_below && is_trace { end } else { text.len() };
        for name in names {
            // Elsewhere than in a trace, the first definition of a name holds above it as well.
            let start = if defined.insert(name) && !is_trace { 0 } else { start };
            scopes.push(Scope { span: start..last + 1, is_below });
            holding.extend((!is_below).then_some(name));
        }
        first = run[run.len() - 1].lines.end;
    }
    scopes
}

struct DefinitionFinder<'a> {
    phrases: PhraseReader<'a>,
    lines: &'a [AnswerLine],
}

impl<'a> DefinitionFinder<'a> {
    fn text(&self, span: &Span) -> &'a str {
        &self.phrases.text[span.clone()]
    }

    fn definitions(&self) -> Vec<WrittenDefinition> {
        let mut found: Vec<WrittenDefinition> = Vec::new();
        let mut index = 0;
        while index < self.lines.len() {
            let follows_definition = found.last().is_some_and(|last| last.lines.end == index);
            match self.definition(index, follows_definition) {
                Some(definition) => {
                    index = definition.lines.end;
                    found.extend(self.side_by_side(definition));
                }
                None => index += 1,
            }
        }
        found
    }

    /// Joins the lines of a judgment whose first line looks like a definition, such as `x = 3` above a `⊢`.
    fn with_judgments_joined(&self) -> Vec<AnswerLine> {
        let mut joined = Vec::with_capacity(self.lines.len());
        let mut index = 0;
        while let Some(line) = self.lines.get(index) {
            let may_define = line.is_text() && self.head(&line.span, index..index + 1).is_some();
            index += may_define.then(|| self.lines_of_judgment(index)).flatten().unwrap_or(1);
            joined.push(AnswerLine { span: line.span.start..self.lines[index - 1].span.end, ..line.clone() });
        }
        joined
    }

    /// How many lines a judgment takes that starts at this one, if it takes several.
    fn lines_of_judgment(&self, index: usize) -> Option<usize> {
        let lines = &self.lines[index..];
        let by = |line: &AnswerLine| scan::find_word(self.phrases.text, line.span.clone(), "by");
        let is_judgment_up_to = |line: &AnswerLine| {
            let end = by(line).map_or(line.span.end, |by| by.start);
            let span = scan::trim(self.phrases.text, lines[0].span.start..end);
            self.phrases.cited_claim(self.phrases.without_end(span, &[';', '?'])).is_some()
        };
        if is_judgment_up_to(&lines[0]) {
            return None;
        }
        for (count, pair) in (2..ENTRY_LINES).zip(lines.windows(2)) {
            let [above, line] = pair else { break };
            // If the first line is deeper than the next, it may be the last side condition of a premise.
            let ends_premise = line.margin < lines[0].margin && !lines[0].follows_gap;
            let is_apart = !line.is_text() || line.follows_gap || line.has_title || ends_premise;
            let is_whole = |text: &str| !text.ends_with(',') && scan::is_balanced(text);
            let defines = |line: &AnswerLine| self.head(&line.span, 0..0).is_some();
            if is_apart || by(above).is_some() || (defines(above) && defines(line) && is_whole(self.text(&above.span)))
            {
                break;
            } else if is_judgment_up_to(line) {
                return Some(count);
            }
        }
        None
    }

    /// Whether a bracket is open at the start of a line, since the start of its paragraph.
    fn is_in_brackets(&self, index: usize) -> bool {
        let paragraph = (1..=index).rev().take(ENTRY_LINES).take_while(|&below| !self.lines[below].follows_gap);
        let mut closed = 0;
        paragraph.flat_map(|below| self.text(&self.lines[below - 1].span).chars().rev()).any(|c| {
            closed += i32::from(scan::is_closer(c)) - i32::from(scan::closer_of(c).is_some());
            closed < 0
        })
    }

    /// `name =` with any word before it. The body is the rest of the text.
    fn head(&self, span: &Span, lines: Range<usize>) -> Option<WrittenDefinition> {
        let text = self.text(span);
        let mut tokens = scan::tokens(text).peekable();
        // A `let` of the language has an `in`, which may be on the next line.
        let near = span.start..self.lines.get(lines.end).map_or(span.end, |next| next.span.end).max(span.end);
        let is_free =
            |word: &str| !self.phrases.is_known(word) || (word == "let" && self.is_let_without_in(near.clone()));
        let is_lead = |word: &str| LEADS.contains(&word.to_lowercase().as_str()) && is_free(word);
        let has_name_next = scan::tokens(text).nth(1).is_some_and(|(_, word)| scan::is_word(word));
        let lead = tokens.next_if(|(_, word)| has_name_next && is_lead(word)).map(|(_, word)| word);
        let (start, name) = tokens.next().filter(|(_, name)| scan::is_word(name))?;
        let rest = text[start + name.len()..].trim_start();
        let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign))?;
        let is_assignment = sign == ":=" && lead.is_none() && self.phrases.is_known(sign);
        let is_arrow = rest[sign.len()..].starts_with(['>', '=', 'α', 'β', '_']);
        (!is_assignment && !is_arrow).then(|| WrittenDefinition {
            name: span.start + start..span.start + start + name.len(),
            body: scan::trim(self.phrases.text, span.end - rest.len() + sign.len()..span.end),
            is_forced: lead == Some("def"),
            lines,
            starts_sequence: false,
        })
    }

    fn definition(&self, index: usize, follows_definition: bool) -> Option<WrittenDefinition> {
        let line = self.lines.get(index).filter(|line| line.is_text())?;
        let mut definition = self.head(&line.span, index..index + 1)?;
        let name = self.text(&definition.name);
        let has_lead = definition.name.start > line.span.start;
        let is_symbol = name.starts_with(|c: char| c.is_uppercase() || !c.is_ascii()) || name.starts_with("sigma");
        // A line that is deeper than the one above is the rest of that, or its side condition.
        if let Some(above) = self.lines[..index].last().filter(|_| !line.follows_gap && !follows_definition) {
            let is_closed = self.phrases.after_by(above.span.clone()).is_some();
            let is_deeper = line.margin > above.margin || (line.margin > 0 && !is_closed);
            let is_led = has_lead && !self.text(&line.span).starts_with("let ");
            if above.is_text() && is_deeper && !is_led && !(is_symbol && is_closed) {
                return None;
            }
        }
        if !has_lead && !is_symbol && self.is_in_brackets(index) {
            return None;
        }
        let column = line.indent + self.text(&(line.span.start..definition.name.start)).len();
        let is_aligned = |next: &AnswerLine| next.margin == column && self.head(&next.span, 0..0).is_some();
        let continues =
            |next: &&AnswerLine| next.is_text() && !next.follows_gap && next.margin > line.margin && !is_aligned(next);
        definition.lines.end += self.lines[index + 1..].iter().take_while(continues).count();
        let whole = line.span.start..self.lines[definition.lines.end - 1].span.end;
        definition.body = scan::trim(self.phrases.text, definition.body.start..whole.end);
        definition.body = self.phrases.without_end(definition.body, &[';', ',']);
        let next = self.lines.get(definition.lines.end).map_or("", |next| self.text(&next.span));
        if has_lead && (next.starts_with("in ") || next == "in") {
            return None;
        }
        let is_context = (next.starts_with('⊢') || next.starts_with("|-")) && self.is_map(whole.clone());
        if is_context || (!definition.is_forced && self.is_something_else(&definition, whole, is_symbol)) {
            return None;
        }
        self.find_sequence(&mut definition);
        Some(definition)
    }

    fn is_let_without_in(&self, span: Span) -> bool {
        self.phrases.is_known("in") && scan::find_word(self.phrases.text, span, "in").is_none()
    }

    fn is_map(&self, span: Span) -> bool {
        self.phrases.term_in(span, self.phrases.language().signature.map_sorts()).is_ok()
    }

    /// Whether a line of the shape `name = …` is a named tree, an equation, a step, a remark, a judgment or a term.
    fn is_something_else(&self, definition: &WrittenDefinition, whole: Span, is_likely: bool) -> bool {
        let body = self.text(&definition.body);
        let is_tree = is_part_name(self.text(&definition.name)) && body.is_empty();
        let is_cited = self.phrases.splits(whole.clone())[0].reason.is_some();
        // `I = K` says something of a name that is in use, and defines nothing.
        let name = self.text(&definition.name);
        let is_equation = scan::is_word(body)
            && definition.name.start == whole.start
            && scan::find_word(self.phrases.text, 0..whole.start, name).is_some();
        let is_used_below = || scan::find_word(self.phrases.text, whole.end..self.phrases.text.len(), name).is_some();
        is_tree
            || (is_equation && !is_used_below())
            || is_cited
            || scan::split_once(self.phrases.text, definition.body.clone(), &["⊢", "|- "]).is_some()
            || (remark::opening(&self.phrases, whole.clone()).is_some() && !is_used_below())
            || self.phrases.claim(whole.clone()).is_ok()
            || (!is_likely && self.phrases.configuration(whole).is_ok())
    }

    /// Ends the body where a sequence goes on from it.
    fn find_sequence(&self, definition: &mut WrittenDefinition) {
        let next = self.lines.get(definition.lines.end).filter(|next| next.is_text());
        definition.starts_sequence = next.is_some_and(|next| self.phrases.arrow_at(next.span.clone()).is_some());
        let arrows = self.phrases.arrows(definition.body.clone());
        let language = self.phrases.language();
        if arrows.is_empty() || language.small.is_none() || self.phrases.term(definition.body.clone(), &[]).is_ok() {
            return;
        }
        let is_link = |span: &Span| {
            self.phrases.arrow_at(span.clone()).is_some_and(|arrow| arrow.is_step()) || language.signature.has_binders()
        };
        let before = |start: usize| scan::trim(self.phrases.text, definition.body.start..start);
        let starts = arrows.iter().filter(|arrow| is_link(&arrow.span)).map(|arrow| before(arrow.span.start));
        let is_term =
            |body: &Span| self.text(body).contains([' ', '(']) && self.phrases.configuration(body.clone()).is_ok();
        if let Some(body) = starts.into_iter().take(SPLITS).find(is_term) {
            definition.body = body;
            definition.starts_sequence = true;
        }
    }

    /// Divides a line of several definitions. The stepper puts wide gaps between them, and students put commas.
    fn side_by_side(&self, mut definition: WrittenDefinition) -> Vec<WrittenDefinition> {
        let mut all = Vec::new();
        loop {
            let body = definition.body.clone();
            let gaps = scan::outside(self.phrases.text, body.clone(), false)
                .filter(|&at| self.phrases.text[at..].starts_with("    ") || self.phrases.text[..at].ends_with("},"));
            let mut gaps = gaps.filter(|_| definition.lines.len() == 1);
            let head = |at| Some((at, self.head(&(at..body.end), definition.lines.clone())?));
            let Some((at, next)) = gaps.find_map(head) else { break };
            all.push(WrittenDefinition { body: self.phrases.without_end(body.start..at, &[',']), ..definition });
            definition = next;
        }
        all.push(definition);
        all
    }

    /// The names of the legend: those of maps, of parts of a tree or with several meanings, and all that use them.
    fn names_of_legend(&self, found: &[WrittenDefinition], scopes: &[Scope]) -> FxHashSet<&'a str> {
        let signature = &self.phrases.language().signature;
        let mut bodies: FxHashMap<&str, &str> = FxHashMap::default();
        let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        let mut pending = Vec::new();
        for (definition, scope) in found.iter().zip(scopes) {
            let name = self.text(&definition.name);
            let body = self.text(&definition.body);
            let is_changed = *bodies.entry(name).or_insert(body) != body;
            let is_letter = name.trim_end_matches(|c: char| c.is_ascii_digit()).chars().count() == 1;
            let is_under_tree = scope.is_below && is_letter && !definition.is_forced;
            let is_program = signature.hooks.whole_file;
            if !self.phrases.is_known(name)
                && (is_changed || is_under_tree || is_program || self.is_map(definition.body.clone()))
            {
                pending.push(name);
            }
            for word in legend::words(body) {
                users.entry(word).or_default().push(name);
            }
        }
        let mut names = FxHashSet::default();
        while let Some(name) = pending.pop() {
            if names.insert(name) {
                pending.extend(users.remove(name).unwrap_or_default());
            }
        }
        names
    }
}
