//! Reading the rules of a stack of files, and what later files may do to those of earlier ones.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::widen;
use crate::limits::{RULE_BYTES, grouped};
use crate::rules::file::{RuleFile, RuleFileStatement, RuleText};
use crate::rules::formula::without_no_step;
use crate::rules::names::{UsedNames, is_spelling_of, same_name};
use crate::rules::{Formula, Premise, Rule, Rules};
use crate::syntax::lex::scan;
use crate::syntax::{Claim, Error, Reader, Result, Signature, Span, dots};
use crate::term::{Term, tag};

/// The premises of a file that are judgments, by their text. Most are written more than once.
type Claims<'f> = FxHashMap<Cow<'f, str>, Claim>;

/// The rules of a stack of files, after each file has added, replaced, removed and renamed.
pub fn read(files: &[RuleFile], signature: &Signature) -> Result<Rules> {
    let mut rules = Rules::new();
    let mut used = UsedNames::default();
    let findings = Rc::default();
    for file in files {
        let reader = Reader { findings: Rc::clone(&findings), ..file.reader(signature) };
        let mut claims = Claims::default();
        drop_reused_aliases(&mut rules, file);
        for statement in &file.statements {
            if let RuleFileStatement::Alias(span) | RuleFileStatement::Rename(span) = statement {
                for word in file.words(span) {
                    used.add(file.text(&word));
                    used.add(file.source.written(word).as_ref());
                }
            }
            match statement {
                RuleFileStatement::Rule(written) => {
                    let rule = rule(file, &reader, written, &mut claims)?;
                    add(&mut rules, &mut used, file, written, rule)?;
                }
                RuleFileStatement::Alias(span) => alias(&mut rules, file, span)?,
                RuleFileStatement::Remove(names) => {
                    for name in file.words(names) {
                        named(&mut rules, file, &name)?;
                        rules.retain(|rule| !rule.is_named(file.text(&name)));
                    }
                }
                RuleFileStatement::Rename(span) => rename(&mut rules, file, span)?,
                RuleFileStatement::Require(span) => {
                    let malformed = || file.error(span.clone(), "write `require RULE: condition`");
                    let (name, condition) =
                        scan::split_once(reader.text, span.clone(), &[":"]).ok_or_else(malformed)?;
                    let premise = premise(file, &reader, condition.clone())?;
                    for rule in named(&mut rules, file, &name)? {
                        rule.premises.push(premise.clone());
                        rule.places.push((file.source.clone(), condition.clone()));
                    }
                }
                _ => {}
            }
        }
    }
    for rule in &mut rules {
        widen::thread(rule, signature);
    }
    signature.notation.set(findings.notation.get());
    Ok(rules)
}

/// Switches off the rules that have one of these names.
pub fn switch_off(rules: &mut Rules, names: &[String], language: &str) -> Result<()> {
    for word in names {
        let unknown = || Error::new(format!("{language} has no rule `{word}`")).help("`paso rules` lists them");
        find_named(rules, word, unknown)?.into_iter().for_each(|rule| rule.enabled = false);
    }
    Ok(())
}

/// Drops the aliases from earlier files that this file gives to another rule as a name.
fn drop_reused_aliases(rules: &mut Rules, file: &RuleFile) {
    let mut given = Vec::new();
    for statement in &file.statements {
        match statement {
            RuleFileStatement::Rule(written) if !written.replaces => given.push(written.name.clone()),
            RuleFileStatement::Rename(span) => given.extend(file.words(span).pop()),
            RuleFileStatement::Alias(span) => given.extend(file.words(span).into_iter().rev().skip(2)),
            _ => {}
        }
    }
    for rule in rules {
        rule.aliases.retain(|alias| !given.iter().any(|name| is_spelling_of(alias, file.text(name))));
    }
}

fn alias(rules: &mut Rules, file: &RuleFile, span: &Span) -> Result<()> {
    let words = file.words(span);
    let (names, rule) = match &words[..] {
        [names @ .., word, rule] if file.text(word) == "for" && !names.is_empty() => (names, rule),
        _ => return Err(file.error(span.clone(), "write `alias β, beta for E-AppAbs`")),
    };
    let judgments: Vec<_> = named(rules, file, rule)?.iter().map(|found| found.conclusion.judgment).collect();
    for name in names {
        let is_other =
            |other: &&Rule| judgments.contains(&other.conclusion.judgment) && !other.is_named(file.text(rule));
        if let Some(other) = rules.iter().filter(is_other).find(|rule| rule.is_named(file.text(name))) {
            let message = format!("duplicate name: `{}` is a name of {}", file.text(name), other.name);
            return Err(file.error(name.clone(), message));
        }
        for found in named(rules, file, rule)? {
            found.aliases.push(file.source.written(name.clone()).into());
        }
    }
    Ok(())
}

fn named<'r>(rules: &'r mut Rules, file: &RuleFile, name: &Span) -> Result<Vec<&'r mut Rule>> {
    let word = file.text(name);
    find_named(rules, word, || file.error(name.clone(), format!("there is no rule `{word}`")))
}

fn find_named<'r>(rules: &'r mut Rules, word: &str, unknown: impl Fn() -> Error) -> Result<Vec<&'r mut Rule>> {
    if !rules.iter().any(|rule| rule.is_named(word)) {
        return Err(unknown().suggest(word, rules.iter().map(|rule| rule.name.as_str())));
    }
    Ok(rules.iter_mut().filter(|rule| rule.is_named(word)).collect())
}

fn rename(rules: &mut Rules, file: &RuleFile, span: &Span) -> Result<()> {
    let words = file.words(span);
    let (old, new) = match &words[..] {
        [old, to, new] if matches!(file.text(to), "to" | "->" | "→") => (old, new),
        _ => return Err(file.error(span.clone(), "write `rename OLD to NEW`")),
    };
    let judgments: Vec<_> = named(rules, file, old)?.iter().map(|rule| rule.conclusion.judgment).collect();
    let is_taken = |rule: &Rule| judgments.contains(&rule.conclusion.judgment) && same_name(&rule.name, file.text(new));
    if !same_name(file.text(old), file.text(new)) && rules.iter().any(is_taken) {
        return Err(file.error(new.clone(), format!("duplicate name: there is already a rule `{}`", file.text(new))));
    }
    for rule in named(rules, file, old)? {
        rule.name = file.text(new).into();
    }
    Ok(())
}

fn add(rules: &mut Rules, used: &mut UsedNames, file: &RuleFile, written: &RuleText, mut rule: Rule) -> Result<()> {
    let judgment = rule.conclusion.judgment;
    let position = |rules: &Rules, name: &Span| {
        rules.position(|other| other.conclusion.judgment == judgment && other.is_named(file.text(name)))
    };
    let absent = |rules: &Rules, name: &Span| {
        let error = file.error(name.clone(), format!("this judgment has no rule `{}`", file.text(name)));
        error.suggest(file.text(name), rules.iter().map(|rule| rule.name.as_str()))
    };
    let namesake = if used.may_have(file.text(&written.name)) { position(rules, &written.name) } else { None };
    used.add(&rule.name);
    let mut at = match (namesake, written.replaces) {
        (None, false) => rules.next_idx(),
        (None, true) => return Err(absent(rules, &written.name)),
        (Some(old), true) => {
            rule.aliases = rules.remove(old).aliases;
            old
        }
        (Some(_), false) => {
            let error =
                file.error(written.name.clone(), format!("duplicate name: there is already a rule `{}`", rule.name));
            return Err(error.help(format!("to take its place, write `replace {}` after the bar", rule.name)));
        }
    };
    if let Some(other) = &written.before {
        at = position(rules, other).ok_or_else(|| absent(rules, other))?;
    }
    rules.insert(at, rule);
    Ok(())
}

fn rule<'f>(file: &RuleFile, reader: &Reader<'f>, written: &RuleText, claims: &mut Claims<'f>) -> Result<Rule> {
    let spans = [&written.conclusion].into_iter().chain(&written.premises);
    if spans.clone().map(|span| span.len()).sum::<usize>() > RULE_BYTES {
        let message = format!("this passes the rule limit of {} bytes", grouped(RULE_BYTES));
        return Err(reader.error(written.name.clone(), message).limit());
    }
    let has_dots = file.features.dots && spans.clone().any(|span| dots::has_dots(file.text(span)));
    let reader = &Reader { has_dots, ..reader.clone() };
    let mut premises = Vec::new();
    let mut places = vec![written.conclusion.clone()];
    let mut columns = written.premises.iter().cloned();
    while let Some(span) = columns.next() {
        if reader.has_dots && matches!(&reader.text[span.clone()], "…" | "..." | "⋯") {
            let lonely = || reader.error(span.clone(), "these dots stand between a first premise and a last one");
            let (first, last) = premises.pop().zip(columns.next()).ok_or_else(lonely)?;
            premises.push(Premise::Each(Box::new(first), Box::new(premise(file, reader, last)?)));
        } else {
            let is_at_comma = |error: &Error| reader.text[error.offset().min(reader.text.len())..].starts_with(',');
            let apart = |error: Error| {
                if is_at_comma(&error) { error.help("premises stand three spaces apart") } else { error }
            };
            premises.push(cached_premise(file, reader, span.clone(), claims).map_err(apart)?);
            places.push(span);
        }
    }
    let conclusion = claim(file, reader, written.conclusion.clone()).map_err(|error| {
        let text = &reader.text[written.conclusion.clone()];
        let has_condition = ["  if ", "  where ", "  when "].iter().any(|word| text.contains(word));
        if has_condition { error.help("a side condition stands above the bar, like a premise") } else { error }
    })?;
    let rule = Rule::new(&reader.source.written(written.name.clone()), &written.explanation, premises, conclusion);
    let places = places.into_iter().map(|span| (reader.source.clone(), span)).collect();
    Ok(Rule { places, features: file.features, ..rule })
}

/// A premise, which is read only if the file has not had it before.
fn cached_premise<'f>(file: &RuleFile, reader: &Reader<'f>, span: Span, claims: &mut Claims<'f>) -> Result<Premise> {
    if reader.has_dots {
        // The same words may then be other metavariables.
        return premise(file, reader, span);
    }
    let text = reader.source.written(span.clone());
    if let Some(claim) = claims.get(&text) {
        return Ok(Premise::Claim(claim.clone()));
    }
    let premise = premise(file, reader, span)?;
    if let Premise::Claim(claim) = &premise {
        claims.insert(text, claim.clone());
    }
    Ok(premise)
}

/// A judgment, or else a side condition. The error is that of the one that it looks like.
fn premise(file: &RuleFile, reader: &Reader, span: Span) -> Result<Premise> {
    let is_claim = without_no_step(reader.text, span.clone()).is_none() && reader.looks_like_claim(span.clone());
    if is_claim && let Ok(claim) = reader.quietly().claim(span.clone()) {
        return Ok(Premise::Claim(claim));
    }
    let of_conditions = Reader { calculates: file.features.computation, ..reader.clone() };
    match Formula::condition(&of_conditions, span.clone(), file.features.computation) {
        Some(Ok(formula)) => Ok(Premise::Condition(formula)),
        Some(Err(error)) if !is_claim => Err(error),
        _ => claim(file, reader, span).map(Premise::Claim),
    }
}

/// Arithmetic is worked out in a judgment only if that cannot be read without it.
fn claim(file: &RuleFile, reader: &Reader, span: Span) -> Result<Claim> {
    let calculating = || Reader { calculates: true, ..reader.quietly() }.claim(span.clone()).ok();
    reader.claim(span.clone()).or_else(|error| file.features.computation.then(calculating).flatten().ok_or(error))
}

/// The warning for a rule such as `let x = v in e → e[v/x]`, when the form does not say that it binds `x`.
pub fn forgotten_binder(rule: &Rule, signature: &Signature) -> Option<Error> {
    let (inputs, outputs) = rule.conclusion.terms.split_at(signature.judgments[rule.conclusion.judgment].inputs);
    let built = outputs.iter().chain(rule.claims().flat_map(|claim| &claim.terms)).flat_map(Term::subterms);
    let substitutions = built.filter(|part| rule.features.exact_forms && part.tag() == tag::SUBST);
    substitutions.filter_map(|part| part.children()[0].as_scope()).find_map(|(variable, body)| {
        let is_name =
            |child: &Term| child == variable || (child.tag() == tag::FIELD && child.children()[0] == *variable);
        let mut patterns = inputs.iter().flat_map(Term::subterms).filter(|part| part.tag() != tag::BIND);
        let parent = patterns.find(|part| part.children().iter().any(is_name) && part.children().contains(body))?;
        let form = signature.constructor(parent.tag())?.form.written();
        let error = rule.error(None, None, format!("this substitutes for `{variable:?}`, but `{form}` binds nothing"));
        Some(error.help("mark its line with `binds`, as in `binds x in e`").warning())
    })
}
