//! Reading a file of answers: definitions, reduction sequences, and trees in outline form.

use std::rc::Rc;
use std::sync::Arc;

use super::Grader;
use super::braces;
use crate::rules::{Language, Setup, catalog};
use crate::syntax::{
    Claim, Definitions, JudgmentId, Printer, Reader, Reading, Result, Source, Span, Style, definition, scan,
    without_comments,
};
use crate::term::{Term, tag};

pub enum Problem {
    Sequence(Vec<Term>, Vec<Step>),
    /// Trees whose nodes are in one list, in the order of their lines. Small steps follow on from each other.
    Trees(Vec<Node>),
    /// One tree that was written with braces. It stands alone, so no step need follow it.
    Derivation(Vec<Node>),
}

/// A configuration as it was written. Its state may be left out.
pub struct Written(pub Vec<Option<Term>>);

pub struct Step {
    pub place: Span,
    pub judgment: JudgmentId,
    pub is_many: bool,
    pub label: Option<Term>,
    pub after: Written,
    pub rules: Vec<String>,
}

pub struct Node {
    pub place: Span,
    pub claim: Claim,
    pub rule: Option<String>,
    pub premises: Vec<usize>,
    pub is_root: bool,
    /// It is left for later, as `judgment ?`.
    pub is_postponed: bool,
}

const ARROWS: [&str; 6] = ["-->", "->", "→", "⇝", "~>", "=>"];

/// The choice of language for a file of answers: that of the flags, of a heading as `trace` writes it, or of its text.
pub fn setup_for(given: &Setup, source: &Arc<Source>) -> Result<Setup> {
    if let Some(parts) =
        source.text.lines().find_map(heading).filter(|_| given.language.is_empty() && given.files.is_empty())
    {
        let mut setup = Setup { language: parts[0].into(), ..given.clone() };
        for part in parts.iter().filter(|_| given.strategy.is_none() && given.with.is_empty()) {
            let strategies = catalog::language(parts[0]).map_or(&[][..], |language| language.strategies);
            setup.strategy =
                setup.strategy.or(strategies.iter().find(|own| own.name == *part).map(|own| own.name.into()));
            setup
                .with
                .extend(part.strip_prefix("with ").into_iter().flat_map(|list| list.split(", ")).map(String::from));
        }
        return Ok(setup);
    }
    let lines = source.text.lines().map(|line| by(line).map_or(line, |(before, _)| &line[..before]));
    let signs = ["->*", "→*", "==>"].iter().chain(&ARROWS);
    given.for_source(&Source::new(
        &source.name,
        &signs.fold(lines.collect::<Vec<_>>().join("\n"), |text, sign| text.replace(sign, " ")),
    ))
}

/// The parts of `# arith · big-step · with wrong`. A source spells the dot as `*`.
fn heading(line: &str) -> Option<Vec<&str>> {
    let parts: Vec<_> =
        line.strip_prefix("# ")?.split(" * ").flat_map(|part| part.split(" - ")).map(str::trim).collect();
    let is_mode = |word: &&str| word.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    (catalog::language(parts[0]).is_some() && parts.get(1).is_some_and(is_mode)).then_some(parts)
}

/// Where the last word `by` starts, and what follows it.
fn by(line: &str) -> Option<(usize, &str)> {
    let found = scan::tokens(line)
        .filter(|(at, word)| word.eq_ignore_ascii_case("by") && (*at == 0 || line[..*at].ends_with([' ', '\t'])));
    found.last().map(|(at, _)| (at, line[at + 2..].trim()))
}

impl Written {
    pub fn is(&self, terms: &[Term]) -> bool {
        self.0.iter().zip(terms).all(|(written, term)| written.as_ref().is_none_or(|written| written == term))
    }

    /// Reads what a step starts from or arrives at.
    pub fn read(reader: &Reader, definitions: &mut Definitions, span: Span, step: JudgmentId) -> Result<Written> {
        let read = |reader: &Reader| {
            let terms = reader.configuration(span.clone(), step)?;
            Ok((terms.iter().flatten().cloned().collect::<Vec<_>>(), terms))
        };
        let (_, mut terms) = reader.words_or_letters(definitions, span.clone(), read, |(written, _)| written)?;
        for term in terms.iter_mut().flatten() {
            *term = definitions.unfold(reader, term, &span)?.substituted();
        }
        Ok(Written(terms))
    }
}

/// The sign that starts a step of a sequence.
struct Arrow {
    judgment: JudgmentId,
    label: Option<Term>,
    end: usize,
}

struct Lines<'a> {
    reader: Reader<'a>,
    language: &'a Language,
    definitions: Definitions,
    /// The indentation and the span of each line that is left, the next one last.
    pending: Vec<(usize, Span)>,
    style: Style,
}

pub fn problems(grader: &Grader, source: &Arc<Source>) -> Result<(Vec<Problem>, Printer)> {
    let language = &grader.language;
    let text = without_comments(source, &language.signature)?;
    let plain = Reader::new(&language.signature, source, &text, Reading::Input(&language.definitions.names));
    if braces::are_used(&plain) {
        return braced(grader, plain);
    }
    let defines = |span: &Span| {
        by(&text[span.clone()]).is_none() && definition(&plain, scan::trim(&text, span.clone())).is_some()
    };
    let defined: Vec<_> = source.lines().filter(defines).collect();
    let is_definition = |span: &Span| defined.binary_search_by_key(&span.start, |own| own.start).is_ok();
    let defining =
        source.lines().map(|span| if is_definition(&span) { text[span].trim_end_matches([';', ' ']) } else { "" });
    let program =
        language.read(&Source::new(&source.name, &defining.collect::<Vec<_>>().join("\n")), grader.letters)?;
    let mut reader = Reader::new(&language.signature, source, &text, Reading::Input(&program.definitions.names));
    reader.letters = grader.letters;
    let lines = source.lines().filter(|span| !is_definition(span)).filter_map(|span| {
        let inner = scan::trim(&text, span.clone());
        let indent = text[span.start..inner.start].chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        // A heading, which is blank here, starts a new problem.
        (!inner.is_empty() || heading(&source.text[span]).is_some()).then_some((indent, inner))
    });
    let mut pending = lines.collect::<Vec<_>>();
    pending.reverse();
    let style = Style { folded: true, ..Style::default() };
    let mut lines = Lines { reader, language, definitions: Definitions::clone(&program.definitions), pending, style };
    let mut problems = Vec::new();
    while let Some((_, span)) = lines.pending.last() {
        if span.is_empty() {
            lines.pending.pop();
        } else {
            problems.push(if lines.starts_tree() {
                Problem::Trees(lines.trees()?)
            } else {
                lines.sequence(&grader.state)?
            });
        }
    }
    Ok((problems, language.printer(lines.style, &Rc::new(lines.definitions))))
}

/// The problems of a file that is written with braces.
fn braced(grader: &Grader, mut reader: Reader) -> Result<(Vec<Problem>, Printer)> {
    let language = &grader.language;
    let derivations = braces::derivations(&reader)?;
    reader.letters = grader.letters;
    let style = Style { folded: true, ..Style::default() };
    let mut lines = Lines { reader, language, definitions: language.definitions.clone(), pending: Vec::new(), style };
    let mut problems = Vec::new();
    for entries in derivations {
        let mut nodes: Vec<Node> = Vec::new();
        for (index, braces::Entry { judgment, rule, parent }) in entries.into_iter().enumerate() {
            if let Some(parent) = parent {
                nodes[parent].premises.push(index);
            }
            nodes.push(Node {
                place: judgment.start..rule.as_ref().unwrap_or(&judgment).end,
                claim: lines.claim(judgment, parent.is_none())?,
                is_postponed: rule.is_none(),
                rule: rule.map(|name| lines.text(&name).into()),
                premises: Vec::new(),
                is_root: parent.is_none(),
            });
        }
        problems.push(Problem::Derivation(nodes));
    }
    Ok((problems, language.printer(lines.style, &Rc::new(lines.definitions))))
}

impl Lines<'_> {
    fn text(&self, span: &Span) -> &str {
        &self.reader.text[span.clone()]
    }

    /// The sign of a step with which a line starts: a judgment's own, or else any usual arrow.
    fn arrow(&self, span: &Span) -> Option<Arrow> {
        let judgments = self.language.signature.judgments.iter().enumerate().filter(|(_, form)| form.is_step());
        let own = judgments.filter_map(|(judgment, _)| {
            let (mut labels, end) = self.reader.arrow(span.clone(), judgment)?;
            labels.retain(|label| label.tag() != tag::SILENT);
            let label = if labels.len() > 1 { Some(Term::new(tag::TUPLE, labels.into())) } else { labels.pop() };
            Some(Arrow { judgment, label, end })
        });
        own.max_by_key(|arrow| arrow.end).or_else(|| {
            let usual = ARROWS.iter().find(|arrow| self.text(span).starts_with(*arrow))?;
            Some(Arrow { judgment: self.language.small?, label: None, end: span.start + usual.len() })
        })
    }

    fn is_claim(&self, span: Span) -> bool {
        self.reader.quietly().claim(span).is_ok()
    }

    /// The span before `by`, and the names after it.
    fn split(&self, span: Span) -> (Span, Vec<String>) {
        let Some((at, names)) = by(self.text(&span)) else { return (span, Vec::new()) };
        let names = names.split([',', ' ', '\t', '\n']).filter(|name| !name.is_empty()).map(String::from).collect();
        (scan::trim(self.reader.text, span.start..span.start + at), names)
    }

    /// How many lines the next judgment takes: it may be wrapped over deeper lines, up to its `by`.
    fn judgment_lines(&self) -> usize {
        let mut lines = self.pending.iter().rev();
        let Some((indent, first)) = lines.next().filter(|(_, first)| by(self.text(first)).is_none()) else { return 1 };
        let mut deeper = lines.take_while(|line| line.0 > *indent && !line.1.is_empty()).enumerate();
        let last = deeper.find(|(_, line)| by(self.text(&line.1)).is_some());
        last.filter(|(_, line)| self.is_claim(self.split(first.start..line.1.end).0)).map_or(1, |(more, _)| more + 2)
    }

    fn starts_tree(&self) -> bool {
        let Some((_, first)) = self.pending.last().filter(|(_, first)| self.arrow(first).is_none()) else {
            return false;
        };
        let is_followed = self.pending.iter().rev().nth(1).is_some_and(|(_, next)| self.arrow(next).is_some());
        let is_wrapped =
            self.judgment_lines() > 1 && (!is_followed || self.reader.quietly().subject(first.clone()).is_err());
        by(self.text(first)).is_some() || is_wrapped || self.is_claim(first.clone()) || self.language.small.is_none()
    }

    /// The next line with the deeper lines that continue it.
    fn entry(&mut self) -> Option<Span> {
        let (indent, mut span) = self.pending.pop()?;
        while let Some((_, more)) = self
            .pending
            .last()
            .filter(|(deeper, more)| *deeper > indent && !more.is_empty() && self.arrow(more).is_none())
        {
            span.end = more.end;
            self.pending.pop();
        }
        Some(span)
    }

    fn sequence(&mut self, state: &Term) -> Result<Problem> {
        let first = self.entry().unwrap_or_default();
        if self.arrow(&first).is_some() {
            return Err(self
                .reader
                .error(first, "a step needs a term before it")
                .help("start with the first term on a line of its own"));
        }
        let next = self.pending.last().and_then(|(_, next)| self.arrow(next));
        let start =
            self.start(first, next.map(|arrow| arrow.judgment).or(self.language.small).unwrap_or_default(), state)?;
        let mut steps: Vec<Step> = Vec::new();
        while let Some(Arrow { judgment, label, end }) = self.pending.last().and_then(|(_, next)| self.arrow(next)) {
            let place = self.entry().unwrap_or_default();
            if steps.first().is_some_and(|first| {
                self.language.judgment(first.judgment).slots != self.language.judgment(judgment).slots
            }) {
                return Err(self
                    .reader
                    .error(place.start..end, "this is a step of another judgment than the one before it"));
            }
            let (mut span, rules) = self.split(end..place.end);
            let is_many = self.text(&span).starts_with('*');
            span.start += usize::from(is_many);
            let after = Written::read(&self.reader, &mut self.definitions, span, judgment)?;
            steps.push(Step { place, judgment, is_many, label, after, rules });
        }
        self.style.digits |= self.reader.findings.digits.get();
        Ok(Problem::Sequence(start, steps))
    }

    /// The configuration from which a sequence starts. A term alone starts as it would in the stepper.
    fn start(&mut self, span: Span, step: JudgmentId, state: &Term) -> Result<Vec<Term>> {
        let (signature, form) = (&self.language.signature, self.language.judgment(step));
        let term = match Written::read(&self.reader, &mut self.definitions, span.clone(), step) {
            Ok(Written(terms)) if terms.iter().all(Option::is_some) => {
                return Ok(terms.into_iter().flatten().collect());
            }
            Ok(Written(terms)) => terms.into_iter().flatten().next(),
            Err(error) => Some(self.reader.quietly().term(span.clone(), signature.bare_sort(step)).map_err(|_| error)?),
        };
        term.and_then(|term| signature.inputs_about(step, &term, state)).ok_or_else(|| {
            let error = self.reader.error(span, format!("the judgment `{}` needs more than this term", form.name));
            error.help(format!("write all that stands before the arrow in `{}`", form.template(signature)))
        })
    }

    fn claim(&mut self, span: Span, is_root: bool) -> Result<Claim> {
        let read = |reader: &Reader| reader.claim(span.clone());
        let mut claim = read(&self.reader)?;
        // Premises have free variables, so the root alone decides whether each letter is a variable.
        if is_root
            && self.reader.words_or_letters(&self.definitions, span.clone(), read, |claim| &claim.terms)? != claim
        {
            self.reader.letters = true;
            claim = read(&self.reader)?;
        }
        for term in claim.terms.iter_mut().filter(|term| term.tag() != tag::MAP) {
            *term = self.definitions.unfold(&self.reader, term, &span)?;
        }
        self.style.digits |= self.reader.findings.digits.get();
        Ok(Claim { judgment: self.language.claimed(claim.judgment), ..claim })
    }

    /// The name in a line such as `D1:`, which starts a subderivation that was set apart.
    fn block_name(&self, span: &Span) -> Option<String> {
        self.text(span).strip_suffix([':', '=']).map(|name| name.trim().to_string()).filter(|name| is_block_name(name))
    }

    fn trees(&mut self) -> Result<Vec<Node>> {
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<(usize, usize)>::new());
        // The lines that say `by D1` and still wait for their block.
        let (mut waiting, mut block) = (Vec::<(String, usize)>::new(), None);
        while let Some((indent, first)) = self.pending.last().cloned().filter(|(_, span)| !span.is_empty()) {
            if let Some(name) = self.block_name(&first) {
                let user = waiting.iter().position(|(own, _)| *own == name);
                block = Some(
                    waiting
                        .remove(
                            user.ok_or_else(|| self.reader.error(first, format!("no line above says `by {name}`")))?,
                        )
                        .1,
                );
                self.pending.pop();
                open.clear();
                continue;
            }
            let taken = self.pending.split_off(self.pending.len() - self.judgment_lines());
            let place = first.start..taken[0].1.end;
            let (span, mut rules) = self.split(place.clone());
            while open.pop_if(|outer| outer.0 >= indent).is_some() {}
            let (parent, is_root) = (open.last().map(|outer| outer.1).or(block.take()), nodes.is_empty());
            if rules.len() > 1 {
                return Err(self.reader.error(span.end..place.end, "a line of a tree names one rule"));
            }
            let (claim, rule) = (self.claim(span, is_root)?, rules.pop());
            waiting.extend(rule.clone().filter(|name| is_block_name(name)).map(|name| (name, nodes.len())));
            let index = nodes.len();
            parent.into_iter().for_each(|parent| nodes[parent].premises.push(index));
            open.push((indent, index));
            nodes.push(Node {
                place,
                claim,
                rule,
                premises: Vec::new(),
                is_root: parent.is_none(),
                is_postponed: false,
            });
        }
        Ok(nodes)
    }
}

pub fn is_block_name(name: &str) -> bool {
    name.strip_prefix('D').is_some_and(|number| number.parse::<usize>().is_ok())
}
