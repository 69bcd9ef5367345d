//! The error for a text with no reading. It is read again, to see what could have stood where every reading stops.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::chart::{Chart, Expected};
use super::context::Context;
use super::table::{Kind, Origin, Production, Step};
use super::words::{Class, What, Word};
use crate::syntax::{Error, Purpose, Reader, Reading, Span, closest, scan};
use crate::term::tag;

struct Mistake<'a> {
    reader: &'a Reader<'a>,
    chart: Chart<'a>,
    /// The place up to which the words can be read.
    place: usize,
    span: Span,
}

/// The holes around a mistake that are looked at, and the things that an error lists.
const LOOKED_AT: usize = 6;
const LISTED: usize = 12;

/// The error for the words of a span. `chart` makes an empty chart for them.
pub fn diagnose<'a>(reader: &'a Reader<'a>, span: Span, context: &Rc<Context>, chart: impl Fn() -> Chart<'a>) -> Error {
    let mut first = chart();
    first.readings(context, 0);
    let place = first.furthest;
    let mut second = chart();
    second.watched = Some(place);
    second.readings(context, 0);
    second.watched = None;
    let mut mistake = Mistake { reader, chart: second, place, span };
    let error = mistake.error();
    mistake.with_slip(error)
}

impl<'a> Mistake<'a> {
    fn error(&mut self) -> Error {
        let reader = self.reader;
        (self.word_of_larger_language())
            .or_else(|| (reader.signature.courtesies.explain)(reader, self.chart.words, self.place))
            .or_else(|| self.of_larger_language())
            .or_else(|| self.undeclared_run())
            .or_else(|| self.unknown_word())
            .or_else(|| self.miscounted())
            .or_else(|| self.wrong_sort())
            .or_else(|| self.missing_term())
            .or_else(|| self.missing_terminal())
            .unwrap_or_else(|| self.unexpected())
    }

    /// The first word from a place on that was written, and its place.
    fn written_from(&self, place: usize) -> Option<(usize, &'a Word<'a>)> {
        self.chart.words.iter().enumerate().skip(place).find(|(_, word)| !word.span.is_empty())
    }

    /// The terminal or the word that cannot be read, unless the text ends there.
    fn found(&self) -> Option<(Span, String)> {
        let (place, word) = self.written_from(self.place)?;
        let ends = self.chart.senses.at(place).iter().filter(|sense| matches!(sense.what, What::Terminal(_)));
        let last = ends
            .map(|sense| sense.end as usize)
            .max()
            .filter(|&end| end > place)
            .map_or(word, |end| &self.chart.words[end - 1]);
        let span = word.span.start..last.span.end;
        Some((span.clone(), self.reader.source.written(span).into()))
    }

    fn production(&self, expected: &Expected) -> &'a Production {
        &self.chart.table.productions[expected.production]
    }

    /// What could have come, from the innermost form outwards, and declared forms before sugar.
    fn expected(&self) -> Vec<&Expected> {
        let is_begun = |own: &&Expected| own.start < self.place || own.step > 1;
        let mut expected: Vec<_> = self.chart.expected.iter().filter(is_begun).collect();
        expected.sort_by_key(|own| (std::cmp::Reverse(own.start), self.production(own).origin != Origin::Declared));
        expected
    }

    fn word_of_larger_language(&self) -> Option<Error> {
        let words = &self.chart.words[..self.chart.words.len().min(self.place + 1)];
        let error = self.reader.needs_flag(words.iter().rev().take(LOOKED_AT).rev(), true)?;
        Some(self.reader.with_all_flags(error, self.chart.words))
    }

    /// The whole text reads with some flag. A misspelt keyword may read there too, as a name, and is sooner a slip.
    fn of_larger_language(&self) -> Option<Error> {
        let (span, text) = self.found()?;
        if self.unknown_word().is_some() && closest(&text, self.reader.signature.words()).is_some() {
            return None;
        }
        let offers = self.reader.signature.offers.as_ref()?("");
        let offer = offers.iter().find(|offer| self.reader.reads_in(&offer.signature, self.span.clone()))?;
        Some(self.reader.offered(span, &text, offer))
    }

    /// `→*`, in a language that has only `→`.
    fn undeclared_run(&self) -> Option<Error> {
        let (signature, words) = (self.reader.signature, self.chart.words);
        let star = words
            .get(self.place)
            .filter(|word| word.text == "*" && self.place > 0 && words[self.place - 1].touches(word))?;
        let is_step = |own: &&Expected| {
            let is_own = |id: usize| {
                self.chart.table.kind(Kind::Judgment(id)).is_some_and(|kind| self.production(own).is_of(kind))
            };
            signature.judgment_for(Purpose::Step).is_some_and(is_own)
        };
        self.expected().into_iter().find(is_step)?;
        let error =
            self.reader.error(star.span.clone(), format!("{} has no judgment for many steps", signature.language));
        Some(error.help("a rule file can declare one, as in `judgment multi: t →* t'    gives t'`, and give it rules"))
    }

    fn unknown_word(&self) -> Option<Error> {
        let (reader, signature) = (self.reader, self.reader.signature);
        let (place, word) = self.written_from(self.place)?;
        if word.text.starts_with(|c| ('␀'..='␟').contains(&c) || c == '\u{fffd}') {
            return Some(reader.error(word.span.clone(), "a control character cannot be part of a term"));
        }
        let is_name = |what: What| match what {
            What::Leaf(kind) => self.chart.table.kinds[kind] != Kind::Root(tag::UNKNOWN) || signature.has_variables(),
            What::Terminal(terminal) => {
                self.chart.table.vocabulary.declared(self.chart.table.vocabulary.text(terminal)) == Some(terminal)
            }
        };
        if word.class != Class::Word
            || self.chart.senses.at(place).iter().any(|sense| sense.end as usize > place && is_name(sense.what))
        {
            return None;
        }
        let mut known = signature.words();
        let text = word.text;
        let error = match reader.reading {
            Reading::Input(defined) => {
                known.extend(defined.iter().map(String::as_str).collect::<std::collections::BTreeSet<_>>());
                self.with_choices(
                    reader.error(word.span.clone(), format!("`{text}` is unknown in {}", signature.language)),
                )
            }
            _ => {
                let stems: Vec<_> = signature.sorts.iter().flat_map(|sort| sort.stems.clone()).collect();
                let error = reader.error(word.span.clone(), format!("unknown constructor or metavariable `{text}`"));
                error.help(format!("metavariables are {}, with digits or primes", stems.join(", ")))
            }
        };
        Some(error.suggest(text, known))
    }

    /// `cons(a)` or `(+ 1 2 3)`: a form of a name and its operands in parentheses, with too few or too many.
    fn miscounted(&self) -> Option<Error> {
        let (words, vocabulary) = (self.chart.words, &self.chart.table.vocabulary);
        let expected = self.expected().into_iter().find(|own| own.step > 1)?;
        let production = self.production(expected);
        let texts: Vec<_> = production.terminals().map(|terminal| vocabulary.text(terminal)).collect();
        let (name, has_commas) = match (&texts[..], &production.steps[..2]) {
            (["(", name, ")"], [Step::Terminal(_), Step::Terminal(_)]) => (name, false),
            ([name, "(", commas @ .., ")"], [Step::Terminal(_), Step::Terminal(_)])
                if commas.iter().all(|sign| *sign == ",") =>
            {
                (name, true)
            }
            _ => return None,
        };
        let inside = &words[expected.start + 2..];
        let mut depth = usize::from(words[expected.start].text == "(" || words[expected.start + 1].text == "(");
        let mut operands = 0;
        let mut end = inside.last()?.span.end;
        for (index, word) in inside.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &inside[before]);
            let starts_operand = match before {
                None => word.text != ")",
                Some(before) if has_commas => before.text == ",",
                Some(before) => word.text != ")" && (!before.touches(word) || before.text == ")"),
            };
            operands += usize::from(depth == 1 && starts_operand);
            depth += usize::from(word.text.starts_with(|c| scan::closer_of(c).is_some()));
            depth = depth.saturating_sub(usize::from(word.text.starts_with(scan::is_closer)));
            if depth == 0 {
                end = word.span.end;
                break;
            }
        }
        let wanted = production.steps.len() - texts.len();
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("wrong number of operands: `{name}` takes {wanted} operand{plural}, but has {operands}");
        (operands != wanted).then(|| self.reader.error(words[expected.start].span.start..end, message))
    }

    /// A hole around the mistake holds a term of another category.
    fn wrong_sort(&mut self) -> Option<Error> {
        let (reader, table) = (self.reader, self.chart.table);
        let mut attempts = std::mem::take(&mut self.chart.attempts);
        attempts.sort_by_key(|attempt| std::cmp::Reverse(attempt.start));
        let mut anything = FixedBitSet::with_capacity(table.vocabulary.len());
        anything.insert_range(..);
        let any = table.wanting(reader.signature, &(0..reader.signature.sorts.len()).collect::<Vec<_>>());
        let any = table.outermost(any, anything);
        let mut found = None;
        for group in attempts.chunk_by(|one, other| one.start == other.start).take(LOOKED_AT) {
            let is_prose = |id: &u32, chart: &Chart| table.kinds[chart.node(*id).kind()] == Kind::Root(tag::UNKNOWN);
            let readings = self.chart.readings(&any, group[0].start);
            let longest =
                readings.iter().rev().max_by_key(|id| (self.chart.node(**id).places().end, !is_prose(id, &self.chart)));
            let Some(node) = longest.map(|&id| self.chart.node(id)).filter(|node| !node.places().is_empty()) else {
                continue;
            };
            let is_whole = node.places().end > self.place
                || (node.places().end == self.place && !group.iter().any(|own| own.fits));
            let fits = group.iter().any(|own| own.context.goal.wanted.kinds.contains(node.kind()));
            let Some(sort) = group.iter().rev().find_map(|own| own.context.goal.wanted.sort) else { continue };
            // The name in `fun x y` was a name. It is the rest of the form that is missing.
            let has_its_name = reader.signature.sorts[sort].is_names() && group.iter().any(|own| own.fits);
            if !is_whole || fits || has_its_name || reader.signature.holds_operators(sort) {
                continue;
            }
            let words = &self.chart.words[node.places()];
            let span = words[0].span.start..words[words.len() - 1].span.end;
            let is_prefix =
                node.places().end == self.place && self.written_from(self.place).is_some() && words.len() == 1;
            let message = format!(
                "{} is needed here, but this is {}",
                reader.signature.sorts[sort].one(),
                reader.describe(table.kinds[node.kind()])
            );
            // A name that starts a form, as `x` starts `x := 1`, lacks the rest of that form.
            let error = reader.error(span, message);
            found = Some(if is_prefix { self.with_choices(error) } else { error });
            break;
        }
        self.chart.attempts = attempts;
        found
    }

    fn missing_term(&self) -> Option<Error> {
        let table = self.chart.table;
        let wanted = self.expected().into_iter().find_map(|own| match self.production(own).steps[own.step] {
            _ if matches!(self.production(own).origin, Origin::Sugar { .. }) && !self.follows_terminal(own) => None,
            Step::Hole(wanted) => Some(table.wanted[wanted].sort),
            Step::Inner => Some(None),
            Step::Terminal(_) => None,
        });
        let attempted = self.chart.attempts.iter().filter(|attempt| attempt.start == self.place);
        let sort = wanted
            .or((self.place == 0).then_some(None))?
            .or(attempted.rev().find_map(|own| own.context.goal.wanted.sort))?;
        let signature = self.reader.signature;
        (!signature.holds_operators(sort)).then(|| self.missing(&signature.sorts[sort].one()))
    }

    fn follows_terminal(&self, expected: &Expected) -> bool {
        matches!(self.production(expected).steps[expected.step - 1], Step::Terminal(_))
    }

    fn missing_terminal(&self) -> Option<Error> {
        let vocabulary = &self.chart.table.vocabulary;
        let is_keyword_form =
            |own: &&Expected| matches!(self.production(own).steps[0], Step::Terminal(_)) || own.step > 1;
        let expected = self.expected().into_iter().find(is_keyword_form)?;
        let production = self.production(expected);
        let Step::Terminal(terminal) = production.steps[expected.step] else { return None };
        let text = vocabulary.text(terminal);
        if text.starts_with(scan::is_closer) && self.found().is_some() {
            return None;
        }
        let is_at_end = self.found().is_none_or(|(_, found)| found.starts_with(scan::is_closer));
        let error = match (production.steps[0], self.written_from(expected.start)) {
            (Step::Terminal(_), Some((_, first))) if is_at_end => {
                let opener = self.reader.source.written(first.span.clone());
                self.reader.error(first.span.clone(), format!("this `{opener}` has no `{text}`"))
            }
            _ => self.missing(&format!("`{text}`")),
        };
        Some(if production.shape.is_empty() { error } else { error.help(format!("write `{}`", production.shape)) })
    }

    /// The error for a place where `what` should stand.
    fn missing(&self, what: &str) -> Error {
        let reader = self.reader;
        let before = self.chart.words[..self.place].iter().rposition(|word| !word.span.is_empty());
        let mut after = String::new();
        let mut end = self.span.start;
        if let Some(last) = before {
            let reaches =
                |place: &usize| self.chart.senses.at(*place).iter().any(|sense| sense.end as usize == last + 1);
            let first = (last.saturating_sub(3)..last).find(reaches).unwrap_or(last);
            end = self.chart.words[last].span.end;
            after = format!(" after `{}`", reader.source.written(self.chart.words[first].span.start..end));
        }
        match self.found().filter(|(span, _)| !reader.text[end.min(span.start)..span.start].contains('\n')) {
            Some((span, found)) => reader.error(span, format!("{what} is missing{after}; found `{found}`")),
            None => reader.error(end..end, format!("{what} is missing{after}")),
        }
    }

    fn unexpected(&self) -> Error {
        let (reader, table) = (self.reader, self.chart.table);
        let Some((span, found)) = self.found() else { return self.with_choices(self.missing("something")) };
        let spelled: Vec<_> = table.vocabulary.meanings(&reader.text[span.clone()]).map(|own| own.terminal).collect();
        let opener = table.productions.iter().filter(|_| scan::is_word(&found)).find_map(|production| {
            let Step::Terminal(first) = *production.steps.first()? else { return None };
            production
                .terminals()
                .skip(1)
                .any(|terminal| spelled.contains(&terminal))
                .then(|| table.vocabulary.text(first))
        });
        if let Some(opener) = opener {
            return reader.error(span, format!("this `{found}` belongs to no `{opener}`"));
        }
        let is_unmarked = |production: &Production| {
            production.level.is_some_and(|level| level.associativity == crate::syntax::Associativity::None)
                && spelled.iter().any(|&terminal| production.continues.contains(terminal))
        };
        let error =
            reader.error(span, format!("unexpected `{found}`: {} has no place for it here", reader.signature.language));
        let words = &self.chart.words[..self.place];
        if table.productions.iter().any(is_unmarked) && words.len() > 2 {
            return error
                .help(format!("`{found}` groups neither to the left nor to the right, so it needs parentheses"));
        }
        self.with_choices(error)
    }

    /// Adds the terminals with which a form that has begun could go on, and the operators that could follow.
    fn with_choices(&self, error: Error) -> Error {
        let table = self.chart.table;
        // After a whole term, the sign of a judgment is seldom what was meant.
        let is_whole = self.chart.attempts.iter().any(|attempt| attempt.start == 0 && attempt.fits);
        let is_unlikely =
            |own: &Expected| is_whole && own.step == 1 && own.start == 0 && self.production(own).level.is_none();
        let mut terminals = Vec::new();
        for expected in self.expected().into_iter().filter(|own| !is_unlikely(own)) {
            let production = self.production(expected);
            if let (Step::Terminal(terminal), Origin::Declared | Origin::Group) =
                (production.steps[expected.step], production.origin)
            {
                terminals.push(terminal);
            }
        }
        let is_declared =
            |id: &usize| table.productions[*id].origin == Origin::Declared && table.productions[*id].level.is_some();
        for production in self.chart.operators.iter().copied().filter(is_declared).map(|id| &table.productions[id]) {
            match production.steps[..] {
                [_, Step::Terminal(terminal), ..] => terminals.push(terminal),
                [_, Step::Hole(_), _] => {
                    let is_operator = |terminal: &usize| table.starting[*terminal].iter().any(is_declared);
                    terminals.extend(production.continues.ones().filter(is_operator));
                }
                _ => {}
            }
        }
        let mut choices: Vec<String> = Vec::new();
        for text in
            terminals.into_iter().map(|terminal| table.vocabulary.text(terminal)).filter(|text| !text.is_empty())
        {
            let choice = format!("`{text}`");
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        match &choices[..choices.len().min(LISTED)] {
            [] => error,
            [only] => error.help(format!("{only} could come next")),
            [others @ .., last] => error.help(format!("{} or {last} could come next", others.join(", "))),
        }
    }

    /// Names a misspelt keyword before the mistake, which was read as a name and is its likely cause.
    fn with_slip(&self, error: Error) -> Error {
        if error.message.contains("did you mean") || error.message.contains(" needs `--") {
            return error;
        }
        let keywords = self.reader.signature.words();
        let words = self.chart.words[..self.chart.words.len().min(self.place + 1)].iter().rev().take(2 * LOOKED_AT);
        for word in words.filter(|word| word.class == Class::Word && !self.reader.signature.has_terminal(word.text)) {
            let text = word.text;
            match closest(text, keywords.iter().copied()).filter(|_| !self.reader.is_defined(text)) {
                Some(meant) if meant.eq_ignore_ascii_case(text) => {
                    return error.help(format!("`{text}` is written `{meant}`: case matters"));
                }
                Some(meant) if text.len() > 2 => {
                    return error.help(format!("`{text}` is read as a name; did you mean `{meant}`?"));
                }
                _ => {}
            }
        }
        error
    }
}

impl Reader<'_> {
    /// What a node of some kind is, in the words of the rule file.
    pub(super) fn describe(&self, kind: Kind) -> String {
        let signature = self.signature;
        let sort = match kind {
            Kind::Root(root) => signature.constructor(root).map(|own| own.sort).or(signature.sort_admitting(root)),
            Kind::Metavariable(sort) | Kind::Map(sort) | Kind::BareMap(sort) => Some(sort),
            _ => None,
        };
        sort.map_or("another term".into(), |sort| signature.sorts[sort].one())
    }
}
