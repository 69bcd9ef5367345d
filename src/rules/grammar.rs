//! The productions and judgment forms of a stack of rule files, gathered into a signature.

use super::category::{Alternative, Category};
use super::file::{File, Statement};
use super::formula::without_no_step;
use crate::limits::CATEGORIES;
use crate::syntax::{
    Argument, Constructor, Error, Judgment, MapSort, Reader, Reading, Result, Signature, Sort, SortId, Span, scan,
};
use crate::term::{Symbol, Term, tag};

/// The alternatives of one sort, each with the file that wrote it.
type Written<'f> = Vec<(&'f File, Span)>;

const PRIMITIVES: &[(&str, &[Symbol])] = &[
    ("<integer>", &[tag::INT]),
    ("<name>", &[tag::NAME]),
    ("<label>", &[tag::SILENT, tag::READ, tag::WRITE]),
    ("<unknown>", &[tag::UNKNOWN, tag::HOLE, tag::BASE]),
];

/// Fills in the signature, and gives the category of each of its sorts.
pub fn declare(files: &[File], signature: &mut Signature) -> Result<Vec<Category>> {
    let mut written = sorts(files, signature)?;
    let mut productions = Vec::new();
    for (sort, alternatives) in written.iter_mut().enumerate() {
        productions.push((Vec::new(), primitives(signature, sort, alternatives)?));
    }
    for file in files {
        for statement in &file.statements {
            if let Statement::Judgment(span) = statement {
                judgment(file, span.clone(), signature)?;
            }
        }
    }
    for (sort, alternatives) in written.iter().enumerate() {
        for (file, span) in alternatives {
            let alternative = alternative(file, span.clone(), sort, signature)?;
            constructor(&alternative.pattern, sort, signature).map_err(|message| file.error(span.clone(), message))?;
            productions[sort].0.push(alternative);
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (sort, (alternatives, _)) in productions.iter().enumerate() {
            for alternative in alternatives {
                if let Some(other) = signature.sort_of_metavariable(&alternative.pattern) {
                    let other = signature.sorts[other].clone();
                    changed |= signature.sorts[sort].include(&other);
                }
            }
        }
    }
    let categories = Category::all(signature, productions);
    if categories.iter().filter(|category| category.memo.is_some()).count() > CATEGORIES {
        return Err(Error::new(format!("the rule files pass the limit of {CATEGORIES} recursive categories")).limit());
    }
    Ok(categories)
}

/// Makes the sorts. A production that starts with `...` adds to an earlier one, and any other takes its place.
fn sorts<'f>(files: &'f [File], signature: &mut Signature) -> Result<Vec<Written<'f>>> {
    let mut written: Vec<Written> = Vec::new();
    for (file, statement) in
        files.iter().flat_map(|file| file.statements.iter().map(move |statement| (file, statement)))
    {
        let Statement::Production { stems, alternatives, description } = statement else { continue };
        let adds = matches!(file.text(&alternatives[0]), "..." | "…");
        let known = stems.iter().find_map(|stem| signature.sort_named(file.text(stem)));
        if adds && known.is_none() {
            return Err(file
                .error(stems[0].clone(), format!("`...` adds to a category, but `{}` is new", file.text(&stems[0]))));
        }
        let sort = known.unwrap_or(written.len());
        if known.is_none() {
            signature.sorts.push(Sort::default());
            signature.sorts[sort].description = format!("term of the category {}", file.text(&stems[0]));
            written.push(Vec::new());
        }
        for stem in stems {
            let name = file.text(stem);
            match signature.sort_named(name) {
                _ if !name.ends_with(char::is_alphabetic) || !scan::is_word(name) => {
                    return Err(file.error(stem.clone(), "the name of a category starts and ends with a letter"));
                }
                Some(other) if other != sort => {
                    return Err(file.error(stem.clone(), format!("`{name}` names another category")));
                }
                Some(_) => {}
                None => signature.sorts[sort].stems.push(name.into()),
            }
        }
        if let Some(description) = description {
            signature.sorts[sort].description = description.clone();
        }
        if !adds {
            written[sort].clear();
        }
        written[sort].extend(alternatives[usize::from(adds)..].iter().map(|span| (file, span.clone())));
    }
    Ok(written)
}

/// Takes `<integer>`, maps and their like out of the alternatives, and gives the roots that they admit.
fn primitives(signature: &mut Signature, sort: SortId, alternatives: &mut Written) -> Result<Vec<Symbol>> {
    let mut roots = Vec::new();
    for (file, span) in std::mem::take(alternatives) {
        let text = file.text(&span);
        if let Some((_, admitted)) = PRIMITIVES.iter().find(|primitive| primitive.0 == text) {
            roots.extend(*admitted);
        } else if text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).is_some_and(scan::is_word) {
            let error = file.error(span.clone(), format!("`{text}` is no primitive category"));
            return Err(error.help("there are <integer>, <name>, <label> and <unknown>"));
        } else if let Some((entry, rest)) = text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            let malformed = || file.error(span.clone(), "a map is declared as `{x ↦ n}` or `{x ↦ n} default 0`");
            let values = scan::tokens(entry).last().and_then(|(_, word)| signature.sort_named(word));
            let default = rest.trim().strip_prefix("default").and_then(|number| number.trim().parse().ok());
            if default.is_none() && !rest.trim().is_empty() {
                return Err(malformed());
            }
            signature.sorts[sort].map =
                Some(MapSort { values: values.ok_or_else(malformed)?, default: default.map(Term::integer) });
            roots.push(tag::MAP);
        } else {
            alternatives.push((file, span));
        }
    }
    roots.iter().for_each(|&root| signature.sorts[sort].admit(root));
    Ok(roots)
}

/// `name: template gives a, b`. A later declaration of the same name is refused, since rules are written in the first.
fn judgment(file: &File, span: Span, signature: &mut Signature) -> Result<()> {
    let malformed = || file.error(span.clone(), "a judgment is declared as `judgment big: t ⇓ v gives v`");
    let (name, rest) =
        file.text(&span).split_once(':').filter(|(name, _)| scan::is_word(name.trim())).ok_or_else(malformed)?;
    let (template, gives) = rest.rsplit_once(" gives ").unwrap_or((rest, ""));
    let gives: Vec<_> = gives.split([',', ' ', '\t']).filter(|word| !word.is_empty()).collect();
    let judgment = Judgment::new(name.trim(), template.trim(), &gives, signature);
    let judgment = judgment.map_err(|message| file.error(span.clone(), message))?;
    let next: Vec<_> = judgment.results().map(|slot| signature.sorts[judgment.slots[slot]].map.is_some()).collect();
    let now: Vec<_> =
        judgment.slots[..judgment.inputs].iter().map(|&sort| signature.sorts[sort].map.is_some()).collect();
    let fault = match judgment.name.as_str() {
        name if signature.judgment_named(name).is_some() => format!("the judgment `{name}` is declared twice"),
        name @ ("syntax" | "substitution") => format!("the judgment `{name}` is made from the grammar"),
        "small" if now != next => "a step gives one output for each of its inputs, in the same order".into(),
        name @ ("big" | "multi" | "type") if next.is_empty() => format!("the judgment `{name}` must give a result"),
        _ => {
            signature.judgments.push(judgment);
            return Ok(());
        }
    };
    Err(file.error(span, fault))
}

fn alternative(file: &File, span: Span, sort: SortId, signature: &Signature) -> Result<Alternative> {
    let text = &file.source.text;
    let reader = Reader::new(signature, &file.source, text, Reading::Declaration);
    let (form, condition) =
        scan::split_once(text, span.clone(), &[" where "]).map_or((span, None), |(a, b)| (a, Some(b)));
    let pattern = reader.piece(form, sort)?;
    let normal = condition.map(|condition| {
        let name = without_no_step(text, condition.clone()).map(|name| Term::metavariable(file.text(&name)));
        let name = name.filter(|name| pattern.subterms().any(|part| part == name));
        name.ok_or_else(|| file.error(condition, "after `where` comes a metavariable of this alternative, and `↛`"))
    });
    Ok(Alternative { normal: normal.transpose()?, pattern })
}

/// Admits the root of a pattern to a sort. The first production that mentions a constructor declares it.
fn constructor(pattern: &Term, sort: SortId, signature: &mut Signature) -> std::result::Result<(), String> {
    let root = pattern.tag();
    if root == tag::META {
        return Ok(());
    } else if matches!(root, tag::SUBST | tag::BIND | tag::UPDATE | tag::EXTEND | tag::MAP) {
        return Err("this form cannot be an alternative of a production".into());
    }
    signature.sorts[sort].admit(root);
    let mut arguments = Vec::new();
    for mut child in pattern.children() {
        let mut binders = 0;
        while let Some((_, body)) = child.as_scope() {
            (child, binders) = (body, binders + 1);
        }
        arguments.push((binders, signature.sort_of_metavariable(child)));
    }
    if let Some(known) = signature.constructor(root) {
        let agrees =
            known.arguments.iter().map(|argument| argument.binders).eq(arguments.iter().map(|argument| argument.0));
        let is_numeral = pattern.as_numeral().is_some();
        return if agrees || is_numeral { Ok(()) } else { Err(format!("`{root}` is declared with other arguments")) };
    } else if root == tag::TUPLE || root == tag::INT {
        return Ok(());
    }
    let arguments = arguments.into_iter().map(|(binders, sort)| Some(Argument { binders, sort: sort? }));
    let arguments =
        arguments.collect::<Option<Vec<_>>>().filter(|_| pattern.as_numeral().is_none_or(|number| number == 0));
    let arguments = arguments.ok_or("each argument of a new constructor must be a metavariable")?;
    signature.constructors.push(Constructor { tag: root, sort, arguments, schema: pattern.clone() });
    Ok(())
}
