//! Makes a sort for each category, and divides the productions that are in force into their lines.

use super::productions::{ProductionLine, ProductionLines, SyntaxOf};
use super::{forms, sequences};
use crate::limits::{FORMS, SORTS};
use crate::rules::file::{ProductionText, RuleFile, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Signature, Sort, SortId, Span, dots};
use crate::term::tag;

/// A production that starts with `...` adds to an earlier one of its category, and any other takes its place.
pub fn declare<'f>(
    files: &'f [RuleFile],
    syntax_of: SyntaxOf,
    signature: &mut Signature,
) -> Result<ProductionLines<'f>> {
    let mut all = ProductionLines::new();
    for (file, statement) in statements(files) {
        let RuleFileStatement::Production(ProductionText { stems, lines, description }) = statement else { continue };
        let category = file.text(&stems[0]);
        let known = stems.iter().find_map(|stem| signature.sort_named(&file.source.word(stem.clone())));
        let sort = known.unwrap_or(signature.sorts.next_idx());
        let lines = lines.iter().map(|line| syntax_of(file).line(file, line.clone(), sort));
        let mut lines = lines.collect::<Result<Vec<_>>>()?;
        lines.retain(|line| !line.alternatives.is_empty());
        let adds = lines.first().is_some_and(|line| is_dots(file.text(&line.alternatives[0])));
        let mut later = lines.iter().flat_map(|line| &line.alternatives).skip(1);
        if let Some(dots) = later.find(|span| is_dots(file.text(span))) {
            return Err(misplaced_dots(file, dots, category, known.is_some() && !adds));
        } else if adds && known.is_none() {
            return Err(file.error(stems[0].clone(), format!("`...` adds to a category, but `{category}` is new")));
        } else if sort == SORTS {
            return Err(file.too_many_categories(&stems[0]));
        } else if known.is_none() {
            let implied = if let [only] = &lines[..] { only.description } else { None };
            signature.sorts.push(Sort::default());
            signature.sorts[sort].description =
                implied.map_or(format!("term of the category {category}"), String::from);
        }
        name(file, stems, sort, signature)?;
        if let Some(description) = description {
            signature.sorts[sort].description = description.clone();
        }
        if adds {
            lines[0].alternatives.remove(0);
        } else {
            all.retain(|line| line.sort != sort);
            for (index, line) in lines.iter_mut().enumerate() {
                line.level = Some(index);
            }
        }
        let mut texts = lines.iter().flat_map(|line| &line.alternatives).map(|span| file.text(span));
        signature.constants.extend(texts.clone().filter(|text| scan::is_word(text)).map(String::from));
        if texts.any(|text| text == "<hole>") {
            signature.sorts[sort].admit(tag::PLACE);
        }
        all.extend(lines);
        if all.iter().map(|line| line.alternatives.len()).sum::<usize>() > FORMS {
            return Err(file.too_many_forms(&stems[0]));
        }
    }
    declare_sequences(&mut all, signature)?;
    Ok(all)
}

fn is_dots(alternative: &str) -> bool {
    matches!(alternative, "..." | "…" | "⋯")
}

fn misplaced_dots(file: &RuleFile, dots: &Span, category: &str, could_add: bool) -> Error {
    let help = match could_add {
        true => format!("to keep the alternatives that `{category}` has, put the dots first: `{category} ::= ... |`"),
        false => format!("write out each alternative of `{category}`"),
    };
    file.error(dots.clone(), "dots are no alternative: paso cannot tell what they leave out").help(help)
}

/// Adds a sort and a line for each different sequence with dots.
fn declare_sequences(lines: &mut ProductionLines, signature: &mut Signature) -> Result<()> {
    let alternatives = lines.iter().flat_map(|line| line.alternatives.iter().map(|span| (line.file, span.clone())));
    let is_dotted = |(file, span): &(&RuleFile, Span)| file.features.dots && dots::has_dots(file.text(span));
    for (file, span) in alternatives.filter(is_dotted).collect::<Vec<_>>() {
        let known = signature.sorts.len();
        sequences::declare(file, &span, forms::parts(file, span.clone(), signature)?, signature)?;
        if signature.sorts.len() > SORTS {
            return Err(file.too_many_categories(&span));
        }
        let line = |sort| ProductionLine { level: Some(0), ..ProductionLine::new(file, sort, vec![span.clone()]) };
        lines.extend(signature.sorts.indices().skip(known).map(line));
    }
    Ok(())
}

/// Gives a sort the names of its metavariables.
fn name(file: &RuleFile, stems: &[Span], sort: SortId, signature: &mut Signature) -> Result<()> {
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
