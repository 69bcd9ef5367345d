//! The alternatives that are built in: `<integer>`, `<name>`, maps and their like.

use std::cmp::Reverse;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::forms;
use super::productions::{Leaves, Productions, RawAlternative};
use crate::syntax::lex::scan;
use crate::syntax::{MapSort, NameSpace, Reader, ReadingMode, Result, Signature, SortId, Span};
use crate::term::{NAME_SPACES, Symbol, Term, tag};

const PRIMITIVES: &[(&str, &[Symbol])] = &[
    ("integer", &[tag::INT]),
    ("string", &[tag::STRING]),
    ("character", &[tag::CHARACTER]),
    ("hole", &[tag::PLACE]),
    ("label", &[tag::SILENT, tag::READ, tag::WRITE]),
    ("unknown", &[tag::UNKNOWN, tag::HOLE, tag::BASE]),
];

/// The first word of an alternative such as `<name @>`, and the rest with its space.
pub fn in_angles<'f>(raw: &RawAlternative<'f>) -> Option<(&'f str, &'f str)> {
    let inside = raw.text().strip_prefix('<')?.strip_suffix('>')?;
    Some(inside.split_at(inside.find(' ').unwrap_or(inside.len())))
}

/// The braces of an alternative such as `{x ↦ n} default 0`, and any default.
pub fn in_braces(raw: &RawAlternative) -> Option<(Span, Option<Span>)> {
    raw.text().starts_with('{').then(|| forms::before_optional(raw.file, &raw.span, "default"))
}

/// The primitive in angle brackets that an alternative is, if any. With a metavariable between them, it is a form.
pub fn read(raw: &RawAlternative, is_metavariable: impl Fn(&str) -> bool) -> Result<Option<Leaves>> {
    let Some((word, rest)) = in_angles(raw) else { return Ok(None) };
    match (word, rest.trim()) {
        ("name", sign) if sign.chars().count() <= 1 => Ok(Some(Leaves::Name { sign: sign.into() })),
        ("name", _) => Err(raw.error("the sign of a name is one character, as in `<name @>`")),
        _ if word == "empty" || !rest.is_empty() || !scan::is_word(word) || is_metavariable(word) => Ok(None),
        _ => {
            let help = "there are <integer>, <name>, <string>, <character>, <empty>, <hole>, <label> and <unknown>";
            let unknown = || raw.error(format!("`{}` is no primitive category", raw.text())).help(help);
            Ok(Some(Leaves::Roots(PRIMITIVES.iter().find(|(name, _)| *name == word).ok_or_else(unknown)?.1)))
        }
    }
}

/// Admits the roots of the primitives to their sorts, and gives those of each sort.
pub fn admit(productions: &Productions, signature: &mut Signature) -> Result<IndexVec<SortId, Vec<Symbol>>> {
    // Definitions and `--state` name the variables of the richest category, so those get the first name space.
    let richness = |names: SortId| {
        let around = signature.sorts.indices().filter(|&sort| productions.includes(sort, names));
        around.map(|sort| productions.of_sort(sort).count()).max()
    };
    let mut roots = index_vec![Vec::new(); signature.sorts.len()];
    let mut ranked: Vec<_> = productions.primitives.iter().collect();
    ranked.sort_by_key(|(raw, _)| (raw.file.features.name_spaces, Reverse(richness(raw.sort))));
    for (raw, leaves) in ranked {
        let Leaves::Name { sign } = leaves else { continue };
        let space = name_space(raw, sign, signature)?;
        signature.sorts[raw.sort].admit(space);
        roots[raw.sort].push(space);
    }
    for (raw, leaves) in &productions.primitives {
        for &root in leaves.roots() {
            signature.sorts[raw.sort].admit(root);
            roots[raw.sort].push(root);
        }
        let Leaves::Map { keys, values, sign, .. } = leaves else { continue };
        let space = |keys: SortId| productions.included(keys).find_map(|sort| signature.sorts[sort].names());
        let no_names = || raw.error("the keys of a map are names").help("declare them as in `x ::= <name>`");
        let keys = keys.map_or(Some(tag::NAME), space).ok_or_else(no_names)?;
        let sort = &mut signature.sorts[raw.sort];
        sort.map =
            Some(MapSort { keys, values: *values, default: None, sign: sign.clone(), is_context: sign.trim() == ":" });
        sort.maps.push(raw.sort);
    }
    Ok(roots)
}

/// The name space of a category of names, which is a new one if its file has name spaces.
fn name_space(raw: &RawAlternative, sign: &str, signature: &mut Signature) -> Result<Symbol> {
    if !raw.file.features.name_spaces && !signature.name_spaces.is_empty() {
        return Ok(tag::NAME);
    }
    let tag = *NAME_SPACES.get(signature.name_spaces.len()).ok_or_else(|| raw.file.too_many_names(&raw.span))?;
    signature.name_spaces.push(NameSpace { tag, sign: sign.into() });
    Ok(tag)
}

/// Reads what a name that was never set stands for, once terms can be read.
pub fn read_defaults(productions: &Productions, signature: &mut Signature) -> Result<()> {
    for (RawAlternative { file, sort, .. }, leaves) in &productions.primitives {
        let Leaves::Map { keys, values, default: Some(span), .. } = leaves else { continue };
        let defined = FxHashSet::default();
        let reader = Reader::new(signature, &file.source, &file.source.text, ReadingMode::Input(&defined));
        let default = match file.text(span).parse() {
            Ok(number) if keys.is_none() || signature.sorts[*values].admits(tag::INT) => Term::integer(number),
            _ => reader.term(span.clone(), *values)?,
        };
        if let Some(map) = &mut signature.sorts[*sort].map {
            map.default = Some(default);
        }
    }
    Ok(())
}
