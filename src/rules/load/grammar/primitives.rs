//! The alternatives that are built in: `<integer>`, `<name>`, maps and their like.

use super::forms as shape;
use crate::rules::file::{ADD_FORMAT, File, FileFormat};
use crate::syntax::lex::scan;
use crate::syntax::{FormPart, Result, Signature, SortId, Span};
use crate::term::{Symbol, tag};

pub struct DeclaredPrimitive<'f> {
    pub file: &'f File,
    pub span: Span,
    pub sort: SortId,
    pub kind: Leaves,
}

/// The terms that a primitive such as `<integer>` stands for.
pub enum Leaves {
    Roots(&'static [Symbol]),
    Name { sign: String },
    Map { keys: Option<SortId>, values: SortId, sign: String, default: Option<Span> },
}

const PRIMITIVES: &[(&str, &[Symbol])] = &[
    ("integer", &[tag::INT]),
    ("string", &[tag::STRING]),
    ("character", &[tag::CHARACTER]),
    ("hole", &[tag::PLACE]),
    ("label", &[tag::SILENT, tag::READ, tag::WRITE]),
    ("unknown", &[tag::UNKNOWN, tag::HOLE, tag::BASE]),
];

impl Leaves {
    /// Its roots, but for those of names, which depend on the other categories.
    pub fn roots(&self) -> &'static [Symbol] {
        match self {
            Leaves::Roots(roots) => roots,
            Leaves::Name { .. } => &[],
            Leaves::Map { .. } => &[tag::MAP],
        }
    }
}

/// The primitive that an alternative is, if any. `{l : T}` is a map only as the one alternative of its category.
pub fn read(file: &File, span: Span, signature: &Signature, is_alone: bool) -> Result<Option<Leaves>> {
    let text = file.text(&span);
    if text.starts_with('{') {
        return map(file, span, signature, is_alone);
    }
    let Some(inside) = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) else { return Ok(None) };
    let (word, sign) = inside.split_once(' ').unwrap_or((inside, ""));
    let is_second = file.format == FileFormat::Second;
    let error = |message: &str| file.error(span.clone(), message);
    match (word, sign.trim()) {
        ("string" | "character" | "empty" | "hole", "") if !is_second => {
            Err(error(&format!("`{text}` belongs to format 2")).help(ADD_FORMAT))
        }
        ("name", sign) if sign.chars().count() <= 1 => Ok(Some(Leaves::Name { sign: sign.into() })),
        ("name", _) => Err(error("the sign of a name is one character, as in `<name @>`")),
        ("empty", "") => Ok(None),
        _ if !scan::is_word(inside) || (is_second && signature.sort_named(inside).is_some()) => Ok(None),
        _ => match PRIMITIVES.iter().find(|(name, _)| *name == word) {
            Some((_, roots)) => Ok(Some(Leaves::Roots(roots))),
            None => {
                let help = "there are <integer>, <name>, <string>, <character>, <empty>, <hole>, <label> and <unknown>";
                Err(error(&format!("`{text}` is no primitive category")).help(help))
            }
        },
    }
}

fn map(file: &File, span: Span, signature: &Signature, is_alone: bool) -> Result<Option<Leaves>> {
    let (entry, default) = shape::around(&file.source.text, span.clone(), "default")
        .map_or((span.clone(), None), |(entry, default)| (entry, Some(default)));
    if file.format == FileFormat::First {
        let malformed = || file.error(span.clone(), "a map is declared as `{x ↦ n}` or `{x ↦ n} default 0`");
        let inside = file.text(&entry).strip_suffix('}').ok_or_else(malformed)?;
        let values =
            scan::tokens(inside).last().and_then(|(_, word)| signature.sort_named(word)).ok_or_else(malformed)?;
        let sign = if signature.hooks.maps_are_contexts { ":" } else { " ↦ " };
        return Ok(Some(Leaves::Map { keys: None, values, sign: sign.into(), default }));
    }
    let form = shape::form(file, entry, signature)?;
    let [_, key, sign, value, close] = &form.parts[..] else { return Ok(None) };
    let (Some(keys), Some(values), Some("}")) = (key.hole(), value.hole(), close.terminal()) else { return Ok(None) };
    let space = |part: &FormPart| if part.is_spaced { " " } else { "" };
    Ok(match sign.terminal() {
        Some(text) if matches!(text, "↦" | "⟼" | "|->") || (is_alone && matches!(text, ":" | "->" | "→")) => {
            let sign = format!("{}{text}{}", space(sign), space(value));
            Some(Leaves::Map { keys: Some(keys.sort), values: values.sort, sign, default })
        }
        _ => None,
    })
}
