//! The categories of a language, and the primitives that they hold.

use std::cmp::Reverse;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::marks::FormMarks;
use super::primitives::Leaves;
use super::productions::Drafts;
use super::{forms as shape, marks};
use crate::limits::{FORMS, SORTS};
use crate::rules::file::{File, FileFormat, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Error, MapSort, NameSpace, Reader, ReadingMode, Result, Signature, Sort, SortId, Span};
use crate::term::{NAME_SPACES, Symbol, Term, tag};

/// A line of a production.
pub struct ProductionLine<'f> {
    pub file: &'f File,
    pub sort: SortId,
    pub alternatives: Vec<Span>,
    pub marks: FormMarks,
    /// How many levels come before it. After `...`, a line is no level.
    pub level: Option<usize>,
}

/// Makes the sorts. A production that starts with `...` adds to an earlier one, and any other takes its place.
pub fn declare<'f>(files: &'f [File], signature: &mut Signature) -> Result<Vec<ProductionLine<'f>>> {
    let mut all: Vec<ProductionLine> = Vec::new();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Production { stems, lines, description } = statement else { continue };
        let known = stems.iter().find_map(|stem| signature.sort_named(&file.source.word(stem.clone())));
        let sort = known.unwrap_or(signature.sorts.next_idx());
        let mut productions =
            lines.iter().map(|line| read_line(file, line.clone(), sort)).collect::<Result<Vec<_>>>()?;
        productions.retain(|line| !line.alternatives.is_empty());
        let adds = productions.first().is_some_and(|line| is_dots(file.text(&line.alternatives[0])));
        let mut later = productions.iter().flat_map(|line| &line.alternatives).skip(1);
        if let Some(dots) = later.find(|span| is_dots(file.text(span))) {
            return Err(misplaced_dots(file, dots, file.text(&stems[0]), known.is_some() && !adds));
        }
        if adds && known.is_none() {
            return Err(file
                .error(stems[0].clone(), format!("`...` adds to a category, but `{}` is new", file.text(&stems[0]))));
        } else if sort == SORTS {
            return Err(file
                .error(stems[0].clone(), format!("the rule files pass the limit of {SORTS} categories"))
                .limit());
        } else if known.is_none() {
            signature.sorts.push(Sort::default());
            signature.sorts[sort].description = usual_description(file, &stems[0], &productions);
        }
        name(file, stems, sort, signature)?;
        if let Some(description) = description {
            signature.sorts[sort].description = description.clone();
        }
        if adds {
            productions[0].alternatives.remove(0);
        } else {
            all.retain(|line| line.sort != sort);
            for (index, line) in productions.iter_mut().enumerate() {
                line.level = Some(index);
            }
        }
        let words = productions.iter().flat_map(|line| &line.alternatives).map(|span| file.text(span));
        signature.constants.extend(words.filter(|text| scan::is_word(text)).map(String::from));
        if productions.iter().flat_map(|line| &line.alternatives).any(|span| file.text(span) == "<hole>") {
            signature.sorts[sort].admit(tag::PLACE);
        }
        all.extend(productions);
        if all.iter().map(|line| line.alternatives.len()).sum::<usize>() > FORMS {
            return Err(file
                .error(stems[0].clone(), format!("the rule files pass the limit of {FORMS} forms"))
                .limit());
        }
    }
    Ok(all)
}

fn is_dots(alternative: &str) -> bool {
    matches!(alternative, "..." | "…" | "⋯")
}

fn misplaced_dots(file: &File, dots: &Span, category: &str, could_add: bool) -> Error {
    let error = file.error(dots.clone(), "dots are no alternative: paso cannot tell what they leave out");
    if could_add {
        error
            .help(format!("to keep the alternatives that `{category}` has, put the dots first: `{category} ::= ... |`"))
    } else {
        error.help(format!("write out each alternative of `{category}`"))
    }
}

fn read_line(file: &File, span: Span, sort: SortId) -> Result<ProductionLine<'_>> {
    let text = &file.source.text;
    let (alternatives, marks) = match file.format {
        FileFormat::First => (
            scan::split(text, span, '|', false).into_iter().filter(|piece| !piece.is_empty()).collect(),
            FormMarks::default(),
        ),
        FileFormat::Second => {
            marks::split(file, span).map(|(forms, marks)| (shape::alternatives(text, forms), marks))?
        }
    };
    Ok(ProductionLine { file, sort, alternatives, marks, level: None })
}

fn usual_description(file: &File, stem: &Span, lines: &[ProductionLine]) -> String {
    let alternatives: Vec<_> = lines.iter().flat_map(|line| &line.alternatives).map(|span| file.text(span)).collect();
    match alternatives[..] {
        [only @ ("<integer>" | "<name>" | "<string>" | "<character>")] if file.format == FileFormat::Second => {
            only.trim_matches(['<', '>']).into()
        }
        _ => format!("term of the category {}", file.text(stem)),
    }
}

fn name(file: &File, stems: &[Span], sort: SortId, signature: &mut Signature) -> Result<()> {
    for stem in stems {
        let name = file.source.word(stem.clone());
        match signature.sort_named(&name) {
            _ if !name.ends_with(char::is_alphabetic) || !scan::is_word(&name) => {
                return Err(file.error(stem.clone(), "the name of a category starts and ends with a letter"));
            }
            Some(other) if other != sort => {
                return Err(file.error(stem.clone(), format!("`{name}` names another category")));
            }
            Some(_) => {}
            None => signature.sorts[sort].stems.push(name.into()),
        }
    }
    Ok(())
}

/// Admits the roots of the primitives, with a name space for each category of names, and gives those of each sort.
pub fn admit_primitives(drafts: &Drafts, signature: &mut Signature) -> Result<IndexVec<SortId, Vec<Symbol>>> {
    // Definitions and `--state` name the variables of the richest category, so those get the first space.
    let richness = |names: SortId| {
        let around = signature.sorts.indices().filter(|&sort| drafts.includes(sort, names));
        around.map(|sort| drafts.forms.iter().filter(|draft| draft.sort == sort).count()).max()
    };
    let mut roots = index_vec![Vec::new(); signature.sorts.len()];
    let mut primitives: Vec<_> = drafts.primitives.iter().collect();
    primitives
        .sort_by_key(|primitive| (primitive.file.format == FileFormat::Second, Reverse(richness(primitive.sort))));
    for primitive in primitives {
        if let Leaves::Name { sign } = &primitive.kind {
            let is_shared = primitive.file.format == FileFormat::First && !signature.name_spaces.is_empty();
            let too_many = || {
                primitive
                    .file
                    .error(
                        primitive.span.clone(),
                        format!("this passes the limit of {} categories of names", NAME_SPACES.len()),
                    )
                    .limit()
            };
            let tag = if is_shared {
                tag::NAME
            } else {
                *NAME_SPACES.get(signature.name_spaces.len()).ok_or_else(too_many)?
            };
            signature.name_spaces.extend((!is_shared).then(|| NameSpace { tag, sign: sign.clone() }));
            signature.sorts[primitive.sort].admit(tag);
            roots[primitive.sort].push(tag);
        }
    }
    for primitive in &drafts.primitives {
        for &root in primitive.kind.roots() {
            signature.sorts[primitive.sort].admit(root);
            roots[primitive.sort].push(root);
        }
        if let Leaves::Map { keys, values, sign, .. } = &primitive.kind {
            let space = |keys: SortId| {
                signature
                    .sorts
                    .indices()
                    .filter(|&sort| drafts.includes(keys, sort))
                    .find_map(|sort| signature.sorts[sort].names())
            };
            let keys = match keys.and_then(space) {
                Some(space) => space,
                None if primitive.file.format == FileFormat::First => tag::NAME,
                None => {
                    return Err(primitive
                        .file
                        .error(primitive.span.clone(), "the keys of a map are names")
                        .help("declare them as in `x ::= <name>`"));
                }
            };
            let is_context = sign.trim() == ":";
            signature.sorts[primitive.sort].map =
                Some(MapSort { keys, values: *values, default: None, sign: sign.clone(), is_context });
            signature.sorts[primitive.sort].maps.push(primitive.sort);
        }
    }
    Ok(roots)
}

/// Reads what a name that was never set stands for, once terms can be read.
pub fn read_defaults(drafts: &Drafts, signature: &mut Signature) -> Result<()> {
    for primitive in &drafts.primitives {
        let Leaves::Map { values, default: Some(span), .. } = &primitive.kind else { continue };
        let defined = FxHashSet::default();
        let reader =
            Reader::new(signature, &primitive.file.source, &primitive.file.source.text, ReadingMode::Input(&defined));
        let integer = primitive
            .file
            .text(span)
            .parse()
            .ok()
            .filter(|_| primitive.file.format == FileFormat::First || signature.sorts[*values].admits(tag::INT));
        let default = match integer {
            Some(number) => Term::integer(number),
            None => reader.term(span.clone(), *values)?,
        };
        if let Some(map) = &mut signature.sorts[primitive.sort].map {
            map.default = Some(default);
        }
    }
    Ok(())
}
