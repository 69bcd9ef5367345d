//! Commands: finding where each body ends in the flat run of pieces that the grammar gives.

use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::{COMMAND_WORDS, Rule, expression};
use crate::limits::deep;
use crate::syntax::reader::Spanned;
use crate::syntax::{Error, Reader, Result, Span, scan};
use crate::term::{Term, tag};

type Pieces<'t> = Peekable<Pairs<'t, Rule>>;

struct Commands<'r> {
    reader: &'r Reader<'r>,
    /// Bodies run to a closer such as `end` or `od`.
    closers: bool,
    /// `repeat … until b` has a closer too.
    repeat_closes: bool,
}

pub fn is_closer(word: &str) -> bool {
    ["end", "od", "done", "fi"].iter().any(|closer| closer.eq_ignore_ascii_case(word))
}

pub fn program(reader: &Reader, whole: Pair<Rule>) -> Result<Term> {
    let count =
        |rules: &[Rule]| whole.clone().into_inner().flatten().filter(|pair| rules.contains(&pair.as_rule())).count();
    let closers = count(&[Rule::closer]).saturating_sub(count(&[Rule::begin]));
    let repeat_closes = closers > count(&[Rule::if_head, Rule::while_head]);
    let commands = Commands { reader, closers: closers > 0, repeat_closes };
    commands.block(whole).map(|(term, _)| term)
}

fn next_is<'t>(pieces: &mut Pieces<'t>, rule: Rule) -> Option<Pair<'t, Rule>> {
    pieces.next_if(|piece| piece.as_rule() == rule)
}

impl Commands<'_> {
    fn block(&self, block: Pair<Rule>) -> Result<Spanned> {
        let span = self.reader.span(&block);
        let is_empty_group =
            block.as_rule() == Rule::block && self.reader.text[span.start + 1..span.end - 1].trim().is_empty();
        if is_empty_group {
            return Ok((Term::constant(tag::SKIP), span));
        }
        let mut pieces = block.into_inner().peekable();
        let (term, _) = self.sequence(&mut pieces, span.start)?;
        match pieces.next() {
            Some(piece) if piece.as_rule() == Rule::closer => {
                Err(self.reader.error(self.reader.span(&piece), format!("this `{}` closes nothing", piece.as_str())))
            }
            rest => self.reader.no_junk(rest).map(|()| (term, span)),
        }
    }

    /// Commands up to a closer, an `else`, an `until` or the end, grouped to the right.
    fn sequence(&self, pieces: &mut Pieces, offset: usize) -> Result<Spanned> {
        let mut commands = vec![self.command(pieces, offset)?];
        loop {
            let mut is_separated = false;
            while next_is(pieces, Rule::semicolon).is_some() {
                is_separated = true;
            }
            let ends = |piece: &&Pair<Rule>| {
                matches!(piece.as_rule(), Rule::closer | Rule::else_part | Rule::until | Rule::junk)
            };
            let (Some(next), Some((last, before))) = (pieces.peek().filter(|piece| !ends(piece)), commands.last())
            else {
                break;
            };
            let next = self.reader.span(next);
            let written = &self.reader.text[before.clone()];
            let is_closed = written.ends_with('}') || written.rsplit(char::is_whitespace).next().is_some_and(is_closer);
            if !is_separated && !is_closed && !self.reader.text[before.end..next.start].contains('\n') {
                return Err(self.unseparated(next));
            }
            if matches!(last.tag(), tag::WHILE | tag::IF) && !is_closed && !written.ends_with(')') {
                self.warn_of_indentation(before.start, next.clone());
            }
            commands.push(self.command(pieces, next.start)?);
        }
        let last = commands.pop().ok_or_else(|| self.reader.missing(offset, "a command"))?;
        commands.into_iter().rev().try_fold(last, |rest, first| {
            let span = first.1.start..rest.1.end;
            Ok((self.reader.build(tag::SEQ, vec![first, rest], span.clone())?, span))
        })
    }

    fn unseparated(&self, next: Span) -> Error {
        let (span, token) = self.reader.next_token(next.start).unwrap_or((next, ""));
        self.reader.error(span, format!("a `;` or an operator is missing before `{token}`"))
    }

    /// Warns when a command that follows a loop or a conditional is indented as if it were inside.
    fn warn_of_indentation(&self, head: usize, next: Span) {
        let before = |offset: usize| self.reader.text[..offset].rsplit('\n').next().unwrap_or_default();
        let indent = |line: &str| line.chars().map_while(|c| " \t".find(c)).map(|tab| 1 + 3 * tab).sum::<usize>();
        let on_later_line = self.reader.text[head..next.start].contains('\n');
        if on_later_line && indent(before(next.start)) > indent(before(head)) {
            let message = "this command is indented as part of the body above, but it runs after it";
            let help = "a body is one command; put several in `( )` or `{ }`";
            self.reader.note(self.reader.error(next, message).help(help).warning());
        }
    }

    fn body(&self, pieces: &mut Pieces, offset: usize) -> Result<Spanned> {
        if self.closers { self.sequence(pieces, offset) } else { self.command(pieces, offset) }
    }

    /// Takes the closer of `head` when it needs one, and gives the end of the whole command.
    fn close(&self, pieces: &mut Pieces, head: &Span, needed: bool, end: usize) -> Result<usize> {
        if !needed {
            return Ok(end);
        }
        let lacking =
            || self.reader.lacks(head.clone(), "end", "… end").help("in a program with closers, every body has one");
        next_is(pieces, Rule::closer).map(|closer| self.reader.span(&closer).end).ok_or_else(lacking)
    }

    fn command(&self, pieces: &mut Pieces, offset: usize) -> Result<Spanned> {
        deep(|| {
            let reader = self.reader;
            let piece = pieces.next().ok_or_else(|| reader.missing(offset, "a command"))?;
            let span = reader.span(&piece);
            let name = || {
                let name = piece.clone().into_inner().find(|part| part.as_rule() == Rule::name);
                let name = name.ok_or_else(|| reader.missing(span.end, "a variable"))?;
                Ok((expression::name(reader, name.as_str(), reader.span(&name))?, reader.span(&name)))
            };
            let (tag, children, end) = match piece.as_rule() {
                Rule::block => return self.block(piece),
                Rule::call => return Ok((reader.call(span.clone())?, span)),
                Rule::name => return self.word(piece.as_str(), span),
                Rule::begin => {
                    let (term, inner) = self.sequence(pieces, span.end)?;
                    return Ok((term, span.start..self.close(pieces, &span, true, inner.end)?));
                }
                Rule::assignment => (tag::ASSIGN, vec![name()?, expression::within(reader, &piece)?], span.end),
                Rule::input => (tag::INPUT, vec![name()?], span.end),
                Rule::print => (tag::PRINT, vec![expression::within(reader, &piece)?], span.end),
                Rule::while_head => {
                    let (guard, body) = (expression::within(reader, &piece)?, self.body(pieces, span.end)?);
                    let end = self.close(pieces, &span, self.closers, body.1.end)?;
                    (tag::WHILE, vec![guard, body], end)
                }
                Rule::if_head => {
                    let (guard, then) = (expression::within(reader, &piece)?, self.body(pieces, span.end)?);
                    let otherwise = self.otherwise(pieces, then.1.end)?;
                    let end = self.close(pieces, &span, self.closers, otherwise.1.end)?;
                    (tag::IF, vec![guard, then, otherwise], end)
                }
                Rule::repeat => {
                    let body = self.sequence(pieces, span.end)?;
                    let until = next_is(pieces, Rule::until);
                    let until = until.ok_or_else(|| reader.lacks(span.clone(), "until", "repeat … until …"))?;
                    let guard = expression::within(reader, &until)?;
                    let end = self.close(pieces, &span, self.repeat_closes, guard.1.end)?;
                    (tag::REPEAT, vec![body, guard], end)
                }
                _ => return Err(reader.missing(span.start, "a command")),
            };
            Ok((reader.build(tag, children, span.clone())?, span.start..end))
        })
    }

    /// The `else` branch, which may follow a `;` as in C, and is `skip` when left out.
    fn otherwise(&self, pieces: &mut Pieces, end: usize) -> Result<Spanned> {
        let mut ahead = pieces.clone();
        next_is(&mut ahead, Rule::semicolon);
        let Some(word) = next_is(&mut ahead, Rule::else_part) else {
            return Ok((Term::constant(tag::SKIP), end..end));
        };
        *pieces = ahead;
        self.body(pieces, self.reader.span(&word).end)
    }

    /// A word where a command starts: `skip`, a declared constant, or a metavariable.
    fn word(&self, word: &str, span: Span) -> Result<Spanned> {
        let term = expression::name(self.reader, word, span.clone())?;
        if term.tag() != tag::NAME && !matches!(term.tag(), tag::TRUE | tag::FALSE) {
            return Ok((term, span));
        }
        let follows = self.reader.next_token(span.end).map(|(_, token)| token);
        let error = self.reader.error(span, format!("`{word}` does not start a command"));
        Err(match follows {
            Some(token) if !scan::is_word(token) && token != "(" && token != ";" => {
                error.help(format!("to assign, write `{word} := …`"))
            }
            _ => error.suggest(word, COMMAND_WORDS.iter().copied()),
        })
    }
}
