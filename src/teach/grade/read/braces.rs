//! Derivations that are written with braces, as in `J by Plus { J1 by Int {}; J2 ? }`, over any number of lines.

use crate::syntax::lex::scan;
use crate::syntax::{Error, Reader, Result, Span};

pub struct BracedClaim {
    pub judgment: Span,
    /// A judgment that is left for later, with `?`, has none.
    pub rule: Option<Span>,
    /// The entry of its conclusion. The root has none.
    pub parent: Option<usize>,
}

/// The first judgment of a text in this style, and whether its brace is on the same line as its rule.
pub fn start(reader: &Reader, span: Span) -> Option<(Span, bool)> {
    let mut cursor = BraceReader { reader, at: span.start, end: span.end };
    let judgment = cursor.judgment().ok()?;
    if cursor.take("?") && !cursor.sees("by") {
        return reader.claim(judgment.clone()).is_ok().then_some((judgment, true));
    }
    let rule = cursor.rule().ok()?;
    let is_on_same_line = !reader.text[rule.end..cursor.next().start].contains('\n');
    cursor.take("{").then_some((judgment, is_on_same_line))
}

/// The derivations of a text without comments. In each, a judgment comes before its premises.
pub fn derivations(reader: &Reader, span: Span) -> Result<Vec<Vec<BracedClaim>>> {
    let mut cursor = BraceReader { reader, at: span.start, end: span.end };
    let mut all = Vec::new();
    while !cursor.next().is_empty() {
        if cursor.sees("}") {
            return Err(reader.error(cursor.next(), "this `}` closes no `{`"));
        }
        all.push(cursor.derivation()?);
        while cursor.take(";") {}
    }
    Ok(all)
}

struct BraceReader<'a> {
    reader: &'a Reader<'a>,
    at: usize,
    end: usize,
}

impl BraceReader<'_> {
    /// The next word or symbol. It is empty at the end of the text.
    fn next(&self) -> Span {
        match scan::tokens(&self.reader.text[self.at..self.end]).next() {
            Some((offset, token)) => self.at + offset..self.at + offset + token.len(),
            None => self.at..self.at,
        }
    }

    fn sees(&self, token: &str) -> bool {
        self.reader.text[self.next()].eq_ignore_ascii_case(token)
    }

    fn take(&mut self, token: &str) -> bool {
        let is_there = self.sees(token);
        if is_there {
            self.at = self.next().end;
        }
        is_there
    }

    fn derivation(&mut self) -> Result<Vec<BracedClaim>> {
        let mut entries = Vec::new();
        // The entries whose `}` is still to come, each with its `{`.
        let mut open: Vec<(usize, Span)> = Vec::new();
        loop {
            let judgment = self.judgment()?;
            let parent = open.last().map(|(entry, _)| *entry);
            let mark = self.next();
            let rule = if self.take("?") { None } else { Some(self.rule()?) };
            if rule.is_none() && self.sees("by") {
                let error = self.reader.error(mark, "a judgment that names its rule needs its result here");
                return Err(error.help("to leave a judgment for later, write it whole, and `?` in the place of `by …`"));
            }
            if let Some(rule) = &rule {
                open.push((entries.len(), self.opening_brace(rule)?));
            }
            let mut is_separated = rule.is_some() || self.take(";");
            entries.push(BracedClaim { judgment, rule, parent });
            while !open.is_empty() && self.take("}") {
                open.pop();
                is_separated = self.take(";");
            }
            let Some((_, brace)) = open.last() else { return Ok(entries) };
            if self.next().is_empty() {
                return Err(self.reader.error(brace.clone(), "this `{` is never closed by `}`"));
            } else if !is_separated {
                return Err(self.reader.error(self.next(), "a `;` or a `}` is missing before this"));
            }
        }
    }

    /// All up to `by` or `?`. A judgment may have braces and semicolons of its own.
    fn judgment(&mut self) -> Result<Span> {
        let first = self.next();
        if ["by", "?", ";"].iter().any(|token| self.sees(token)) {
            return Err(self.reader.error(first, "a judgment is missing before this"));
        }
        let mut depth = 0usize;
        while !(self.sees("by") || (depth == 0 && self.sees("?"))) {
            let token = self.next();
            match &self.reader.text[token.clone()] {
                "" => return Err(self.unjustified(first.start)),
                "}" if depth == 0 => return Err(self.unjustified(first.start)),
                "{" | "[" | "(" => depth += 1,
                "}" | "]" | ")" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.at = token.end;
        }
        Ok(first.start..self.at)
    }

    fn unjustified(&self, start: usize) -> Error {
        let error = self.reader.error(start..self.at.max(start), "this judgment names no rule");
        error.help("follow it with `by Rule { … }`, or with `?` to leave it for later")
    }

    /// `by` and a name, which runs to the next space or brace.
    fn rule(&mut self) -> Result<Span> {
        let by = self.next();
        self.at = by.end;
        let start = self.next().start;
        let rest = &self.reader.text[start..self.end];
        self.at = start + rest.find(|c: char| c.is_whitespace() || "{};".contains(c)).unwrap_or(rest.len());
        if self.at == start {
            return Err(self.reader.error(by, "the name of a rule is missing after `by`"));
        }
        Ok(start..self.at)
    }

    fn opening_brace(&mut self, rule: &Span) -> Result<Span> {
        let brace = self.next();
        if self.take("{") {
            return Ok(brace);
        }
        let error = self.reader.error(rule.clone(), "a `{` is missing after the name of this rule");
        Err(error.help("its premises stand in braces, and a rule with none has `{}`"))
    }
}
