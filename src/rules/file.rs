//! A rule file divided into its statements, each still a span of text.

use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;

use crate::syntax::{Error, Result, Source, Span, scan};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/rules.pest"]
struct Grammar;

/// The newest version of the format.
const FORMAT: &str = "1";

const KEYWORDS: [&str; 11] = [
    "format", "language", "extends", "notation", "judgment", "values", "errors", "define", "remove", "rename",
    "require",
];

#[derive(Clone)]
pub struct File {
    pub source: Arc<Source>,
    pub language: Option<Span>,
    pub extends: Option<Span>,
    /// The built-in extensions and the strategy that the file builds on.
    pub with: Vec<Span>,
    pub notation: Option<Span>,
    pub about: Option<String>,
    pub statements: Vec<Statement>,
}

#[derive(Clone)]
pub enum Statement {
    Production { stems: Vec<Span>, alternatives: Vec<Span>, description: Option<String> },
    Judgment(Span),
    Values(Span),
    Errors(Span),
    Define(Span),
    Remove(Span),
    Rename(Span),
    Require(Span),
    Rule(Written),
}

#[derive(Clone)]
pub struct Written {
    pub name: Span,
    pub replaces: bool,
    pub before: Option<Span>,
    pub premises: Vec<Span>,
    pub conclusion: Span,
    pub explanation: String,
}

impl File {
    pub fn parse(source: &Arc<Source>) -> Result<File> {
        let (language, extends, notation, about) = (None, None, None, None);
        let (with, statements) = (Vec::new(), Vec::new());
        let mut file = File { source: source.clone(), language, extends, with, notation, about, statements };
        let pairs = Grammar::parse(Rule::file, &source.text).map_err(|_| file.error(0..0, "this is no rule file"))?;
        for pair in pairs {
            match pair.as_rule() {
                Rule::directive => file.directive(pair)?,
                Rule::production => file.statements.push(file.production(pair)?),
                Rule::rule => file.statements.push(Statement::Rule(file.rule(pair)?)),
                Rule::string => file.about = file.about.take().or_else(|| Some(pair.into_inner().as_str().into())),
                Rule::stray => return Err(file.stray(pair.as_span().start())),
                _ => {}
            }
        }
        if file.statements.is_empty() && file.language.is_none() && file.extends.is_none() {
            return Err(Error::new(format!("{} holds no rule", source.name)));
        }
        Ok(file)
    }

    pub fn text(&self, span: &Span) -> &str {
        &self.source.text[span.clone()]
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(&self.source, span, message)
    }

    /// The parts of a span between spaces and commas.
    pub fn words(&self, span: &Span) -> Vec<Span> {
        let mut start = span.start;
        let parts = self.text(span).split([' ', '\t', ',']).map(|word| {
            start += word.len() + 1;
            start - word.len() - 1..start - 1
        });
        parts.filter(|word| !word.is_empty()).collect()
    }

    fn span(&self, pair: &Pair<Rule>) -> Span {
        scan::trim(&self.source.text, pair.as_span().start()..pair.as_span().end())
    }

    fn spans(&self, pair: &Pair<Rule>, kind: Rule) -> Vec<Span> {
        pair.clone().into_inner().filter(|part| part.as_rule() == kind).map(|part| self.span(&part)).collect()
    }

    fn string(&self, pair: &Pair<Rule>) -> Option<String> {
        let string = pair.clone().into_inner().find(|part| part.as_rule() == Rule::string)?;
        Some(string.into_inner().as_str().into())
    }

    fn stray(&self, start: usize) -> Error {
        let line = self.source.text[start..].lines().next().unwrap_or_default();
        let span = start..start + line.len();
        if line.contains('"') {
            return self.error(span, "a description stands in double quotes, and ends its line");
        }
        let error = self.error(span, "this line is no declaration, and no bar follows it");
        let help =
            "a rule is its premises, a bar such as `------ Name`, and its conclusion, with no blank line between";
        error.suggest(line.split(' ').next().unwrap_or_default(), KEYWORDS).help(help)
    }

    fn directive(&mut self, pair: Pair<Rule>) -> Result<()> {
        let keyword = self.spans(&pair, Rule::keyword).remove(0);
        let word = self.text(&keyword).to_lowercase();
        let rest = self.spans(&pair, Rule::line).pop().filter(|rest| !rest.is_empty());
        let rest = rest.ok_or_else(|| self.error(keyword.clone(), format!("`{word}` needs something after it")))?;
        let mut words = self.words(&rest);
        let header = match word.as_str() {
            "format" if self.text(&rest) == FORMAT => return Ok(()),
            "format" => return Err(self.error(rest, format!("this paso reads format {FORMAT}; install a newer one"))),
            "language" => &mut self.language,
            "notation" => &mut self.notation,
            "extends" => {
                if words.len() > 2 && self.text(&words[1]) == "with" {
                    self.with = words.drain(1..).skip(1).collect();
                }
                &mut self.extends
            }
            _ => {
                self.statements.push(match word.as_str() {
                    "values" => Statement::Values(rest),
                    "errors" => Statement::Errors(rest),
                    "define" => Statement::Define(rest),
                    "remove" => Statement::Remove(rest),
                    "rename" => Statement::Rename(rest),
                    "require" => Statement::Require(rest),
                    _ => Statement::Judgment(rest),
                });
                return Ok(());
            }
        };
        match &words[..] {
            [name] if header.replace(name.clone()).is_none() => Ok(()),
            [_] => Err(self.error(keyword, format!("a file has one `{word}` line"))),
            _ => Err(self.error(rest, format!("`{word}` takes one name"))),
        }
    }

    fn production(&self, pair: Pair<Rule>) -> Result<Statement> {
        let text = &self.source.text;
        let lines = self.spans(&pair, Rule::line).into_iter();
        let alternatives = lines.flat_map(|line| scan::split(text, line, '|', false)).filter(|span| !span.is_empty());
        let (stems, alternatives) = (self.spans(&pair, Rule::stem), alternatives.collect::<Vec<_>>());
        if alternatives.is_empty() {
            return Err(self.error(self.span(&pair), "this production has no alternative"));
        }
        Ok(Statement::Production { stems, alternatives, description: self.string(&pair) })
    }

    fn rule(&self, pair: Pair<Rule>) -> Result<Written> {
        let bar = self.spans(&pair, Rule::bar).remove(0);
        let label = bar.end - self.text(&bar).trim_start_matches(['-', '─', '—', '_']).len()..bar.end;
        let mut words = self.words(&label);
        let replaces = words.len() > 1 && self.text(&words[0]).eq_ignore_ascii_case("replace");
        words.drain(..usize::from(replaces));
        let (name, before) = match &words[..] {
            [] => return Err(self.error(bar, "this rule has no name").help("write it after the bar: `------ E-Name`")),
            [name] => (name.clone(), None),
            [name, word, other] if self.text(word) == "before" => (name.clone(), Some(other.clone())),
            [_, extra, ..] => {
                let help = "after the bar comes `Name`, `replace Name` or `Name before Other`";
                return Err(self.error(extra.clone(), "the name of a rule is one word").help(help));
            }
        };
        let name =
            ['(', '['].into_iter().find_map(|c| scan::inside(&self.source.text, name.clone(), c)).unwrap_or(name);
        let conclusion = self.spans(&pair, Rule::conclusion).pop();
        let conclusion = conclusion.ok_or_else(|| self.error(bar, "this rule has no conclusion under its bar"))?;
        let premises = self.spans(&pair, Rule::line).into_iter().flat_map(|line| self.premises(line)).collect();
        Ok(Written {
            name,
            replaces,
            before,
            premises,
            conclusion,
            explanation: self.string(&pair).unwrap_or_default(),
        })
    }

    /// The parts of a line that stand a tab or three spaces apart.
    fn premises(&self, line: Span) -> Vec<Span> {
        let text = &self.source.text;
        let gaps = self.text(&line).char_indices().map(|(at, _)| line.start + at);
        let gaps = gaps.filter(|&at| text[at..].starts_with('\t') || text[at..].starts_with("   "));
        let cuts: Vec<_> = [line.start].into_iter().chain(gaps).chain([line.end]).collect();
        cuts.windows(2).map(|cut| scan::trim(text, cut[0]..cut[1])).filter(|span| !span.is_empty()).collect()
    }
}
