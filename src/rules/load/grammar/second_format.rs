//! How format 2 writes a production: each alternative is its own notation, and marks follow the forms of a line.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::productions::{DeclarationSyntax, Leaves, ProductionLine, Productions, RawAlternative};
use super::{forms, marks, primitives};
use crate::rules::file::RuleFile;
use crate::rules::formula::without_no_step;
use crate::syntax::{Form, FormPart, Result, Signature, SortId, Span};

pub struct SecondFormat;

impl DeclarationSyntax for SecondFormat {
    fn line<'f>(&self, file: &'f RuleFile, span: Span, sort: SortId) -> Result<ProductionLine<'f>> {
        let (span, marks) = marks::split(file, span)?;
        let alternatives = forms::alternatives(&file.source.text, span);
        let only = if let [only] = &alternatives[..] { file.text(only) } else { "" };
        let is_telling = matches!(only, "<integer>" | "<name>" | "<string>" | "<character>");
        let description = is_telling.then(|| only.trim_matches(['<', '>']));
        Ok(ProductionLine { marks, description, ..ProductionLine::new(file, sort, alternatives) })
    }

    /// `{l : T}` is a map only as the one alternative of its category.
    fn primitive(&self, raw: &RawAlternative, is_alone: bool, signature: &Signature) -> Result<Option<Leaves>> {
        let Some((entry, default)) = primitives::in_braces(raw) else {
            return primitives::read(raw, |word| signature.sort_named(word).is_some());
        };
        let form = forms::form(raw.file, entry, signature)?;
        let [_, key, sign, value, close] = &form.parts[..] else { return Ok(None) };
        let (Some(keys), Some(values), Some("}")) = (key.hole(), value.hole(), close.terminal()) else {
            return Ok(None);
        };
        let is_sign =
            |text: &&str| matches!(*text, "↦" | "⟼" | "|->") || (is_alone && matches!(*text, ":" | "->" | "→"));
        let space = |part: &FormPart| if part.is_spaced { " " } else { "" };
        let sign = sign.terminal().filter(is_sign).map(|text| format!("{}{text}{}", space(sign), space(value)));
        Ok(sign.map(|sign| Leaves::Map { keys: Some(keys.sort), values: values.sort, sign, default }))
    }

    fn add<'f>(
        &self,
        mut raw: RawAlternative<'f>,
        productions: &mut Productions<'f>,
        signature: &Signature,
    ) -> Result<()> {
        let file = raw.file;
        // `where` may be a terminal too.
        let is_condition = |(_, after): &(Span, Span)| without_no_step(&file.source.text, after.clone()).is_some();
        let (span, condition) = forms::around(file, raw.span.clone(), "where").filter(is_condition).unzip();
        raw.form = form(file, span.unwrap_or(raw.span.clone()), signature)?;
        condition.map(|condition| raw.require_normal(condition)).transpose()?;
        for terminal in raw.form.terminals().filter(|text| !text.is_ascii()) {
            let plain: String = terminal.nfd().filter(|&c| !is_combining_mark(c)).collect();
            if plain != terminal && signature.sort_named(&plain).is_some() {
                let message =
                    format!("`{terminal}` is a terminal, and has nothing to do with the metavariable `{plain}`");
                let help = format!("for a mark on any `{plain}`, write a sign beside it, as in `~{plain}`");
                productions.warnings.push(raw.error(message).help(help).warning());
            }
        }
        productions.alternatives.push(raw);
        Ok(())
    }
}

/// Parentheses group in every category, so `(e)` says no more than `e`.
fn form(file: &RuleFile, span: Span, signature: &Signature) -> Result<Form> {
    if file.text(&span) == "<empty>" {
        return Ok(Form::default());
    }
    let form = forms::form(file, span.clone(), signature)?;
    let is_grouped = |inner: &FormPart| inner.hole().is_some_and(|hole| signature.sorts[hole.sort].sequence.is_none());
    match &form.parts[..] {
        [open, inner, close] if (open.terminal(), close.terminal()) == (Some("("), Some(")")) && is_grouped(inner) => {
            Ok(form.with_parts(&form.parts[1..2]))
        }
        [_, .., before, last] if before.hole().is_some() && !file.text(&span).ends_with('`') => {
            let Some(word @ ("left" | "right" | "none")) = last.terminal() else { return Ok(form) };
            let place = span.end - word.len().min(span.len())..span.end;
            let error = file.error(place, "a mark stands three spaces after the last form of its line");
            Err(error.help(format!("if `{word}` is a terminal, put it in backticks")))
        }
        _ => Ok(form),
    }
}
