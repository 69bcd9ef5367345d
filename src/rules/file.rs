//! A rule file divided into its statements, each still a span of text.
//!
//! The two formats of rule files meet in two places. This module divides either into the same statements, and says in
//! [`Features`] how their meanings differ. `load::grammar::first_format` translates the declarations of format 1.

use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;

use crate::limits::{FORMS, SORTS};
use crate::syntax::lex::scan;
use crate::syntax::{Error, Reader, ReadingMode, Result, Signature, Source, Span};
use crate::term::NAME_SPACES;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/rules.pest"]
struct RuleFileLexer;

const FIRST_KEYWORDS: &str = "format language extends notation judgment values errors define remove rename require";
const NEWER_KEYWORDS: &str = "sugar abstract alias start spell constructors courtesies includes section widen function";

/// What to tell the author of a file that needs format 2.
pub const ADD_FORMAT: &str = "add the line `format 2` at the top of the file";
const NAME_AFTER_BAR: &str = "write it after the bar: `------ E-Name`";
const DESCRIPTIONS: &str =
    "a description follows the last form of a line, or the conclusion of a rule; terminals take no quotes";

#[derive(Clone, Copy, PartialEq)]
pub enum FileFormat {
    /// Terms are written in a built-in notation.
    First,
    /// The productions are the notation.
    Second,
}

/// What a file may mean, where the formats differ in a way that no translation hides. Format 1 has none of these.
#[derive(Clone, Copy, Default)]
pub struct Features {
    /// `e1, …, en` is a sequence.
    pub dots: bool,
    /// Judgments may hold arithmetic, and side conditions may build terms and pick fresh names.
    pub computation: bool,
    /// A premise may have a metavariable that nothing binds, as those of transitivity do.
    pub guessing: bool,
    /// The result of an evaluation must be a value.
    pub tested_results: bool,
    /// Each category of names is a name space of its own, and one that nothing binds may be the labels of records.
    pub name_spaces: bool,
    /// The author says what each form is: the categories of its holes, how it groups and what it binds. So forms that
    /// are written alike may be different constructors, and an unsaid grouping or binder is reported.
    pub exact_forms: bool,
}

impl FileFormat {
    fn features(self) -> Features {
        let on = self == FileFormat::Second;
        Features { dots: on, computation: on, guessing: on, tested_results: on, name_spaces: on, exact_forms: on }
    }
}

pub struct RuleFile {
    pub source: Arc<Source>,
    pub(super) format: FileFormat,
    pub(super) features: Features,
    pub language: Option<Span>,
    pub extends: Option<Span>,
    /// The built-in extensions and the strategy that the file builds on.
    pub with: Vec<Span>,
    /// The built-in strategy whose rules it has among its own.
    pub includes: Option<Span>,
    /// The built-in language whose dialect it is read in. A file of format 1 borrows its forms too.
    pub(super) notation: Option<Span>,
    pub(super) about: Option<String>,
    pub(super) statements: Vec<RuleFileStatement>,
}

pub enum RuleFileStatement {
    Production(ProductionText),
    Judgment(Span),
    Widen(Span),
    Values(Span),
    Errors(Span),
    Define(Span),
    Remove(Span),
    Rename(Span),
    Require(Span),
    Sugar(Span),
    Abstract(Span),
    Alias(Span),
    Start(Span),
    Spell(Span),
    Constructors(Span),
    Section(Span),
    /// The line that declares it, and then its clauses.
    Function(Vec<Span>),
    Rule(RuleText),
}

pub struct ProductionText {
    /// The names of its metavariables.
    pub stems: Vec<Span>,
    pub lines: Vec<Span>,
    pub description: Option<String>,
}

pub struct RuleText {
    pub name: Span,
    pub replaces: bool,
    pub before: Option<Span>,
    pub premises: Vec<Span>,
    pub conclusion: Span,
    pub explanation: String,
}

impl RuleFile {
    pub fn parse(source: &Arc<Source>) -> Result<RuleFile> {
        let first = source.text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '/']));
        let words: Vec<_> = first.unwrap_or_default().split_whitespace().take(2).collect();
        let is_second = matches!(words[..], [keyword, "2"] if keyword.eq_ignore_ascii_case("format"));
        RuleFile::parse_as(source, if is_second { FileFormat::Second } else { FileFormat::First })
    }

    /// Parses some files for `load`. If that fails only because they lack the line `format 2`, the error says so.
    pub fn parse_and_load<T>(sources: &[Arc<Source>], load: impl Fn(Vec<RuleFile>) -> Result<T>) -> Result<T> {
        let files: Result<Vec<_>> = sources.iter().map(RuleFile::parse).collect();
        let are_second = files.as_ref().is_ok_and(|files| files.iter().all(|file| file.format == FileFormat::Second));
        files.and_then(&load).map_err(|error| {
            let as_second = sources.iter().map(|source| RuleFile::parse_as(source, FileFormat::Second));
            let would_load =
                !are_second && !error.is_limit() && as_second.collect::<Result<_>>().and_then(load).is_ok();
            if would_load { error.help(ADD_FORMAT) } else { error }
        })
    }

    fn parse_as(source: &Arc<Source>, format: FileFormat) -> Result<RuleFile> {
        // A rule file declares its own notation, in which `$` and `\` may be anything.
        let source = &source.verbatim();
        let mut file = RuleFile {
            source: source.clone(),
            format,
            features: format.features(),
            language: None,
            extends: None,
            with: Vec::new(),
            includes: None,
            notation: None,
            about: None,
            statements: Vec::new(),
        };
        let entry = if format == FileFormat::Second { Rule::second_format } else { Rule::first_format };
        let pairs = RuleFileLexer::parse(entry, &source.text).map_err(|_| file.error(0..0, "this is no rule file"))?;
        for pair in pairs {
            match pair.as_rule() {
                Rule::directive => file.directive(pair)?,
                Rule::production => file.statements.push(RuleFileStatement::Production(file.production(pair)?)),
                Rule::function => file.statements.push(RuleFileStatement::Function(file.spans(&pair, Rule::line))),
                Rule::rule => file.statements.push(RuleFileStatement::Rule(file.rule(pair)?)),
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

    /// Drops the sections that are not for this choice of extensions and strategy.
    pub fn choose_sections(&mut self, is_on: impl Fn(&Span, &RuleFile) -> Result<bool>) -> Result<()> {
        let mut is_kept = true;
        for statement in std::mem::take(&mut self.statements) {
            match &statement {
                RuleFileStatement::Section(span) => is_kept = self.section_applies(span, &is_on)?,
                _ if is_kept => self.statements.push(statement),
                _ => {}
            }
        }
        Ok(())
    }

    /// `always`, or `with a, b without c`.
    fn section_applies(&self, span: &Span, is_on: impl Fn(&Span, &RuleFile) -> Result<bool>) -> Result<bool> {
        let usage = "write `section with pairs`, `section without sub` or `section always`";
        let mut wanted = None;
        let mut applies = true;
        for word in self.words(span).into_iter().filter(|_| self.text(span) != "always") {
            match (self.text(&word), wanted) {
                ("with", _) => wanted = Some(true),
                ("without", _) => wanted = Some(false),
                (_, Some(wanted)) => applies &= is_on(&word, self)? == wanted,
                (_, None) => return Err(self.error(word, usage)),
            }
        }
        Ok(applies)
    }

    pub fn text(&self, span: &Span) -> &str {
        &self.source.text[span.clone()]
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(&self.source, span, message)
    }

    pub fn is_last_of(&self, files: &[RuleFile]) -> bool {
        files.last().is_some_and(|last| std::ptr::eq(last, self))
    }

    pub fn too_many_forms(&self, span: &Span) -> Error {
        self.error(span.clone(), format!("the rule files pass the limit of {FORMS} forms")).limit()
    }

    pub fn too_many_categories(&self, span: &Span) -> Error {
        self.error(span.clone(), format!("the rule files pass the limit of {SORTS} categories")).limit()
    }

    pub fn too_many_names(&self, span: &Span) -> Error {
        self.error(span.clone(), format!("this passes the limit of {} categories of names", NAME_SPACES.len())).limit()
    }

    /// A reader of the patterns in it.
    pub fn reader<'a>(&'a self, signature: &'a Signature) -> Reader<'a> {
        Reader::new(signature, &self.source, &self.source.text, ReadingMode::Schema)
    }

    /// The parts of a span between spaces and commas.
    pub fn words(&self, span: &Span) -> Vec<Span> {
        self.split(span, &[' ', '\t', ','])
    }

    /// The parts of a span between separators of one byte.
    pub fn split(&self, span: &Span, separators: &[char]) -> Vec<Span> {
        let mut start = span.start;
        let parts = self.text(span).split(separators).map(|word| {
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
        if line.starts_with('"') {
            return self.stray_quote(span);
        }
        if line.starts_with(['#', '/']) {
            return self.error(span, "in format 2 a comment starts with `# ` or `// `, with the space");
        }
        let mut block = self.source.text[start..].lines().take_while(|line| !line.trim().is_empty());
        if block.any(|line| line.trim_end().ends_with("---") && !line.trim_start().starts_with('-')) {
            return self.error(span, "this rule has its name before its bar").help(NAME_AFTER_BAR);
        }
        let error = self.error(span, "this line is no declaration, and no bar follows it");
        let help =
            "a rule is its premises, a bar such as `------ Name`, and its conclusion, with no blank line between";
        let keywords = FIRST_KEYWORDS.split(' ').chain(NEWER_KEYWORDS.split(' '));
        error.suggest(line.split(' ').next().unwrap_or_default(), keywords).help(help)
    }

    /// The error for the rest of a line, from a double quote that can start nothing there.
    fn stray_quote(&self, rest: Span) -> Error {
        if self.text(&rest).matches('"').count() == 1 {
            let help = "it would start a description or a string, so a name cannot hold one";
            return self.error(rest.start..rest.start + 1, "this double quote has no partner").help(help);
        }
        self.error(rest, "text in double quotes is a description, and none can stand here").help(DESCRIPTIONS)
    }

    fn directive(&mut self, pair: Pair<Rule>) -> Result<()> {
        let keyword = self.spans(&pair, Rule::keyword).remove(0);
        let word = self.text(&keyword).to_lowercase();
        let rest = self.spans(&pair, Rule::line).pop().filter(|rest| !rest.is_empty());
        let rest = rest.ok_or_else(|| self.error(keyword.clone(), format!("`{word}` needs something after it")))?;
        if self.format == FileFormat::First && NEWER_KEYWORDS.split(' ').any(|newer| newer == word) {
            return Err(self.error(keyword, format!("`{word}` belongs to format 2")).help(ADD_FORMAT));
        }
        let mut words = self.words(&rest);
        let header = match word.as_str() {
            "format" => return self.check_format(rest),
            "includes" => &mut self.includes,
            "language" => &mut self.language,
            "notation" | "courtesies" => &mut self.notation,
            "extends" => {
                if words.len() > 2 && self.text(&words[1]) == "with" {
                    self.with = words.drain(1..).skip(1).collect();
                }
                &mut self.extends
            }
            _ => {
                self.statements.push(match word.as_str() {
                    "values" => RuleFileStatement::Values(rest),
                    "errors" => RuleFileStatement::Errors(rest),
                    "define" => RuleFileStatement::Define(rest),
                    "remove" => RuleFileStatement::Remove(rest),
                    "rename" => RuleFileStatement::Rename(rest),
                    "require" => RuleFileStatement::Require(rest),
                    "sugar" => RuleFileStatement::Sugar(rest),
                    "abstract" => RuleFileStatement::Abstract(rest),
                    "alias" => RuleFileStatement::Alias(rest),
                    "start" => RuleFileStatement::Start(rest),
                    "spell" => RuleFileStatement::Spell(rest),
                    "widen" => RuleFileStatement::Widen(rest),
                    "section" => RuleFileStatement::Section(rest),
                    "constructors" => RuleFileStatement::Constructors(rest),
                    _ => RuleFileStatement::Judgment(rest),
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

    fn check_format(&self, version: Span) -> Result<()> {
        match (self.text(&version), self.format) {
            ("1", FileFormat::First) | ("2", FileFormat::Second) => Ok(()),
            ("1" | "2", _) => Err(self.error(version, "a file says its format once, on its first line")),
            _ => Err(self.error(version, "this paso reads formats 1 and 2; install a newer one")),
        }
    }

    fn production(&self, pair: Pair<Rule>) -> Result<ProductionText> {
        let lines = self.spans(&pair, Rule::forms);
        if lines.iter().all(|line| self.text(line).trim_matches(['|', ' ', '\t']).is_empty()) {
            let error = self.error(self.span(&pair), "this production has no alternative");
            return Err(if self.string(&pair).is_some() { error.help(DESCRIPTIONS) } else { error });
        }
        Ok(ProductionText { stems: self.spans(&pair, Rule::stem), lines, description: self.string(&pair) })
    }

    fn rule(&self, pair: Pair<Rule>) -> Result<RuleText> {
        if let Some(quote) = self.spans(&pair, Rule::quote).first() {
            return Err(self.stray_quote(quote.clone()));
        }
        let bar = self.spans(&pair, Rule::bar).remove(0);
        let label = bar.end - self.text(&bar).trim_start_matches(['-', '─', '—', '_']).len()..bar.end;
        let mut words = self.words(&label);
        let replaces = words.len() > 1 && self.text(&words[0]).eq_ignore_ascii_case("replace");
        words.drain(..usize::from(replaces));
        let (name, before) = match &words[..] {
            [] => return Err(self.error(bar, "this rule has no name").help(NAME_AFTER_BAR)),
            [name] => (name.clone(), None),
            [name, word, other] if self.text(word) == "before" => (name.clone(), Some(other.clone())),
            [_, extra, ..] if self.text(extra).starts_with('"') => return Err(self.stray_quote(extra.start..bar.end)),
            [_, extra, ..] => {
                let help = match self.text(extra) {
                    "if" | "where" | "when" => "a side condition stands above the bar, like a premise",
                    _ => "after the bar comes `Name`, `replace Name` or `Name before Other`",
                };
                return Err(self.error(extra.clone(), "the name of a rule is one word").help(help));
            }
        };
        let name =
            ['(', '['].into_iter().find_map(|c| scan::inside(&self.source.text, name.clone(), c)).unwrap_or(name);
        let conclusion = self.spans(&pair, Rule::conclusion).pop();
        let conclusion = conclusion.ok_or_else(|| self.error(bar, "this rule has no conclusion under its bar"))?;
        let premises = self.spans(&pair, Rule::line).into_iter().flat_map(|line| self.columns(line)).collect();
        let explanation = self.string(&pair).unwrap_or_default();
        Ok(RuleText { name, replaces, before, premises, conclusion, explanation })
    }

    /// The parts of a line that stand a tab or three spaces apart.
    pub fn columns(&self, line: Span) -> Vec<Span> {
        let text = &self.source.text;
        let gaps = self.text(&line).char_indices().map(|(at, _)| line.start + at);
        let gaps = gaps.filter(|&at| text[at..].starts_with('\t') || text[at..].starts_with("   "));
        let cuts: Vec<_> = [line.start].into_iter().chain(gaps).chain([line.end]).collect();
        cuts.windows(2).map(|cut| scan::trim(text, cut[0]..cut[1])).filter(|span| !span.is_empty()).collect()
    }
}

/// The statements of a stack of files in order, each with its file.
pub fn statements(files: &[RuleFile]) -> impl Iterator<Item = (&RuleFile, &RuleFileStatement)> {
    files.iter().flat_map(|file| file.statements.iter().map(move |statement| (file, statement)))
}
