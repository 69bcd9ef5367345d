//! The lines that declare judgments and functions, and what the engine needs to know of each judgment.

use super::forms::{self, is_same};
use super::productions::SyntaxOf;
use crate::limits::FORMS;
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::rules::load::widen::narrow_form;
use crate::syntax::lex::scan;
use crate::syntax::{
    Constructor, Form, FormPart, Function, Judgment, JudgmentId, Precedence, Purpose, Result, Signature, Sort, SortId,
    Span,
};
use crate::term::{Term, tag};

pub fn declare(files: &[RuleFile], syntax_of: SyntaxOf, signature: &mut Signature) -> Result<()> {
    let values = statements(files).filter_map(|(file, statement)| match statement {
        RuleFileStatement::Values(span) => signature.sort_named(file.text(span)),
        _ => None,
    });
    let values = values.last();
    for (file, statement) in statements(files) {
        let (RuleFileStatement::Judgment(span) | RuleFileStatement::Widen(span)) = statement else { continue };
        if signature.judgments.len() == FORMS {
            return Err(file.too_many_forms(span));
        }
        let (replaced, span) = take_replaced(file, span.clone(), signature)?;
        let mut judgment = read(file, span.clone(), signature)?;
        if judgment.inputs == 0 {
            add_silent_input(&mut judgment, signature);
        }
        judgment.subject = subject(&judgment, values, signature);
        judgment.exchange = exchange(&judgment, signature);
        if matches!(judgment.purpose, Purpose::Step | Purpose::Run) {
            judgment.next = successors(&judgment, signature);
        }
        syntax_of(file).judgment(&mut judgment, signature);
        if matches!(statement, RuleFileStatement::Widen(_)) {
            widen(judgment, signature).map_err(|message| file.error(span.clone(), message))?;
            continue;
        }
        check(&judgment, signature).map_err(|message| file.error(span.clone(), message))?;
        signature.judgments.insert(replaced.unwrap_or(signature.judgments.next_idx()), judgment);
    }
    signature.modes = signature.judgments.indices().collect();
    Ok(())
}

/// Puts a judgment in the place of the earlier one of its name, whose form still reads.
fn widen(wide: Judgment, signature: &mut Signature) -> std::result::Result<(), String> {
    let id = signature.judgments.position(|judgment| judgment.name == wide.name);
    let id = id.ok_or_else(|| format!("there is no judgment `{}` to widen", wide.name))?;
    if signature.sugars.iter().any(|sugar| sugar.judgment == Some(id)) {
        return Err(format!("the judgment `{}` is widened twice", wide.name));
    }
    let narrow = signature.judgments.remove(id);
    if wide.purpose != narrow.purpose {
        return Err(format!("the judgment `{}` keeps its marks when it is widened", wide.name));
    }
    check(&wide, signature)?;
    signature.sugars.push(narrow_form(id, &narrow, &wide, signature)?);
    signature.judgments.insert(id, wide);
    Ok(())
}

/// After `judgment replace`, takes out the earlier judgment of that name. It gives its place, and the rest of the line.
fn take_replaced(file: &RuleFile, span: Span, signature: &mut Signature) -> Result<(Option<JudgmentId>, Span)> {
    let rest = file.text(&span).strip_prefix("replace ").filter(|rest| !rest.trim_start().starts_with(':'));
    let Some(rest) = rest else { return Ok((None, span)) };
    let span = span.end - rest.trim_start().len()..span.end;
    let name = rest.split(':').next().unwrap_or_default().trim();
    let Some(place) = signature.judgments.position(|judgment| judgment.name == name) else {
        return Err(file.error(span, format!("there is no judgment `{name}` to replace")));
    };
    signature.judgments.remove(place);
    signature.sugars.retain(|narrow| narrow.judgment != Some(place));
    Ok((Some(place), span))
}

/// `name: form    steps, gives a, b`.
fn read(file: &RuleFile, span: Span, signature: &Signature) -> Result<Judgment> {
    let text = &file.source.text;
    let malformed = || file.error(span.clone(), "a judgment is declared as `judgment big: t ⇓ v gives v`");
    let parts = scan::split_once(text, span.clone(), &[":"])
        .filter(|(name, _)| scan::is_word(&file.text(name).replace('-', "_")));
    let (name, rest) = parts.ok_or_else(malformed)?;
    let start = marks_start(file, &rest);
    let mut marks = file.words(&(start..rest.end));
    let count = marks.len();
    marks.retain(|word| file.text(word) != "steps" || signature.sort_named("steps").is_some());
    let is_marked = marks.len() < count;
    marks.retain(|word| file.text(word) != "gives");

    let mut form = forms::form(file, scan::trim(text, rest.start..start), signature)?;
    let names: Vec<_> = form.holes().map(|hole| hole.name.clone()).collect();
    let mut outputs = Vec::new();
    for word in marks {
        let wanted = Term::metavariable(&file.source.word(word.clone()));
        let hole = (0..names.len()).rev().find(|hole| names[*hole] == wanted && !outputs.contains(hole));
        outputs.push(hole.ok_or_else(|| {
            file.error(word.clone(), format!("`{}` is not a metavariable of this judgment", file.text(&word)))
        })?);
    }
    let inputs = names.len() - outputs.len();
    for (number, hole) in form.holes_mut().enumerate() {
        let earlier_outputs = outputs.iter().filter(|&&output| output < number).count();
        hole.path = vec![if outputs.contains(&number) { inputs + earlier_outputs } else { number - earlier_outputs }];
    }
    let purpose = match Purpose::NAMED.into_iter().find(|named| named.name() == file.text(&name)) {
        _ if is_marked => Purpose::Step,
        Some(Purpose::Evaluation | Purpose::Run | Purpose::Typing) if outputs.is_empty() => Purpose::Other,
        named => named.unwrap_or(Purpose::Other),
    };
    Ok(Judgment::new(file.text(&name), purpose, form, inputs))
}

/// Where `gives` or `steps` starts. `steps` is a mark only after three spaces, or right before `gives`.
fn marks_start(file: &RuleFile, span: &Span) -> usize {
    let text = file.text(span);
    let gives = [" gives ", "\tgives "].iter().filter_map(|word| text.rfind(word)).max().unwrap_or(text.len());
    let before = text[..gives].trim_end();
    let is_apart = |form: &&str| before.ends_with(',') || form.ends_with("   ") || form.ends_with('\t');
    span.start + before.trim_end_matches(',').strip_suffix("steps").filter(is_apart).map_or(gives, str::len)
}

/// The engine looks rules up by their subject, so a judgment with no input gets one that is always empty.
fn add_silent_input(judgment: &mut Judgment, signature: &mut Signature) {
    let sort = signature.sorts.push(Sort::default());
    signature.sorts[sort].admit(tag::EMPTY);
    if signature.constructor(tag::EMPTY).is_none() {
        let (tag, form, schema) = (tag::EMPTY, Form::default(), Term::constant(tag::EMPTY));
        let name = "Empty".into();
        let empty = Constructor { tag, name, sort, arguments: Vec::new(), schema, form, operators: None, spread: None };
        signature.add_constructor(empty);
    }
    for hole in judgment.form.holes_mut() {
        hole.path[0] += 1;
    }
    judgment.slots.insert(0, sort);
    judgment.inputs = 1;
}

/// The input that a judgment is about. Of those after any `⊢` that are no maps, it is the first that a step may turn
/// into a value, or else the first that is no list.
fn subject(judgment: &Judgment, values: Option<SortId>, signature: &Signature) -> usize {
    let sort = |slot: usize| &signature.sorts[judgment.slots[slot]];
    let turnstile = judgment.form.parts.iter().position(|part| matches!(part.terminal(), Some("⊢" | "|-")));
    let after =
        judgment.form.parts[turnstile.unwrap_or(0)..].iter().filter_map(FormPart::hole).map(|hole| hole.path[0]);
    let terms = |slots: Vec<usize>| {
        slots.into_iter().filter(|&slot| slot < judgment.inputs && sort(slot).map.is_none()).collect::<Vec<_>>()
    };
    let mut candidates = terms(after.collect());
    if candidates.is_empty() {
        candidates = terms((0..judgment.inputs).collect());
    }
    let holds_values = |slot: usize| values.is_some_and(|values| sort(slot).covers(&signature.sorts[values]));
    let finishes = |&slot: &usize| judgment.is_step() && holds_values(slot);
    let is_no_list = |slot: &usize| sort(*slot).empty().is_none();
    let candidates = candidates.into_iter();
    candidates.clone().find(finishes).or(candidates.clone().find(is_no_list)).or(candidates.clone().next()).unwrap_or(0)
}

/// The output in square brackets that holds what is read or written.
fn exchange(judgment: &Judgment, signature: &Signature) -> Option<usize> {
    judgment.form.parts.windows(3).find_map(|parts| {
        let hole = parts[1]
            .hole()
            .filter(|hole| signature.sorts[hole.sort].admits(tag::SILENT) && hole.path[0] >= judgment.inputs)?;
        ((parts[0].terminal(), parts[2].terminal()) == (Some("["), Some("]"))).then_some(hole.path[0])
    })
}

/// For each input, the output that takes its place, or else itself. With no such output at all, it is empty.
fn successors(judgment: &Judgment, signature: &Signature) -> Vec<usize> {
    let sort = |slot: usize| &signature.sorts[judgment.slots[slot]];
    let outputs: Vec<_> = judgment.outputs().filter(|&slot| Some(slot) != judgment.exchange).collect();
    let mut next: Vec<_> = (0..judgment.inputs).collect();
    // What stands before `⊢` is usually carried along, so the inputs after it are tried first.
    let has_turnstile = judgment.form.terminals().any(|terminal| matches!(terminal, "⊢" | "|-"));
    let first = if has_turnstile { judgment.subject } else { 0 };
    for is_exact in [true, false] {
        for &output in &outputs {
            let is_alike = |input: usize| {
                if is_exact {
                    judgment.slots[input] == judgment.slots[output]
                } else {
                    sort(input).overlaps(sort(output)) && sort(input).maps == sort(output).maps
                        || sort(input).covers(sort(output))
                }
            };
            let input = (first..judgment.inputs).chain(0..first).find(|&input| next[input] == input && is_alike(input));
            if let Some(input) = input.filter(|_| !next.contains(&output)) {
                next[input] = output;
            }
        }
    }
    if next.iter().all(|&slot| slot < judgment.inputs) { Vec::new() } else { next }
}

fn check(judgment: &Judgment, signature: &Signature) -> std::result::Result<(), String> {
    let name = &judgment.name;
    let alike = signature.judgments.iter().find(|other| is_same(&other.form, &judgment.form));
    Err(match judgment.purpose {
        _ if signature.judgments.iter().any(|other| other.name == *name) => {
            format!("the judgment `{name}` is declared twice")
        }
        _ if judgment.form.terminals().next().is_none() => {
            "a symbol or a word must stand between the metavariables of a judgment".into()
        }
        _ if judgment.is_generated() => format!("the judgment `{name}` is made from the grammar"),
        Purpose::Step if judgment.next.is_empty() => {
            "a step gives one output for each of its inputs that changes, of the same category".into()
        }
        Purpose::Evaluation | Purpose::Run | Purpose::Typing if judgment.outputs().is_empty() => {
            format!("the judgment `{name}` must give a result")
        }
        _ => match alike {
            Some(other) => format!("`{name}` is written just as `{}` is, so no rule could tell them apart", other.name),
            None => return Ok(()),
        },
    })
}

/// The `function` lines. A later file that repeats one adds clauses to the same function.
pub fn declare_functions(files: &[RuleFile], signature: &mut Signature) -> Result<()> {
    for (file, statement) in statements(files) {
        let RuleFileStatement::Function(lines) = statement else { continue };
        let malformed = || file.error(lines[0].clone(), "a function is declared as `function size(e)    gives n`");
        let (written, gives) = forms::around(file, lines[0].clone(), "gives").ok_or_else(malformed)?;
        let unknown = || file.error(gives.clone(), format!("there is no category `{}`", file.text(&gives)));
        let result = signature.sort_named(&file.source.word(gives.clone())).ok_or_else(unknown)?;
        let mut form = forms::form(file, written.clone(), signature)?;
        for (index, hole) in form.holes_mut().enumerate() {
            hole.path = vec![index + 1];
        }
        form.level = Some(Precedence::TIGHTEST);
        let known = signature.functions.iter().find(|function| is_same(&function.form, &form));
        let fault = match known {
            Some(known) if known.result == result => continue,
            Some(_) => "this function has been declared with another result",
            None if form.terminals().next().is_none() => {
                "a function needs a name or a symbol, and this has only metavariables"
            }
            None if signature.constructors.iter().any(|constructor| is_same(&constructor.form, &form)) => {
                "a form of the grammar is written so"
            }
            None if signature.functions.len() == FORMS => "the rule files have too many functions",
            None => {
                signature.functions.push(Function { form, result });
                continue;
            }
        };
        return Err(file.error(written, fault));
    }
    Ok(())
}
