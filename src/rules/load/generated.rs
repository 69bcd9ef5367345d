//! The judgments that follow from a grammar alone, and their rules: formation (`t ∈ T`), and substitution case by case.

use oxc_index::index_vec;

use crate::rules::{Formula, Premise, Primitive, Rule, Rules};
use crate::syntax::dots::Subscripted;
use crate::syntax::{Argument, Claim, Constructor, Form, Judgment, JudgmentId, Purpose, Signature, SortId};
use crate::term::{NAME_SPACES, Symbol, Term, tag};

/// Adds the judgments, and for each run the one that checks a claim about it.
pub fn declare(signature: &mut Signature) {
    let Some(main) = main_sort(signature) else { return };
    for id in signature.judgments.indices() {
        let run = &signature.judgments[id];
        if run.purpose == Purpose::Run {
            let claimed = Judgment { purpose: Purpose::ClaimedRun, inputs: run.slots.len(), ..run.clone() };
            signature.judgments[id].claimed = Some(signature.judgments.next_idx());
            signature.judgments.push(claimed);
        }
    }
    signature.modes.push(signature.judgments.next_idx());
    let mut sorts = term_sorts(signature, main);
    sorts.retain(|&sort| signature.sorts[sort].sequence.is_none());
    for sort in sorts {
        let set = if sort == main { "T".into() } else { signature.sorts[sort].stems[0].to_uppercase() };
        let form = Form::shared(&["$", " ∈", &format!(" {set}")], &[(sort, &[0])]);
        signature.judgments.push(Judgment::new(Purpose::Formation.name(), Purpose::Formation, form, 1));
    }
    if let Some(names) = substituted_names(signature, main) {
        let [body, argument, name, result]: [(SortId, &[usize]); 4] =
            [(main, &[0]), (main, &[1]), (names, &[2]), (main, &[3])];
        let form = Form::shared(&["$", "[", "$", "/", "$", "]", " =", " $"], &[body, argument, name, result]);
        let braced = Form::shared(&["$", "{", "$", " :=", " $", "}", " =", " $"], &[body, name, argument, result]);
        let judgment = Judgment::new(Purpose::Substitution.name(), Purpose::Substitution, form, 3);
        signature.judgments.push(Judgment { braced: Some(braced), ..judgment });
    }
}

pub fn rules(signature: &Signature) -> Rules {
    let mut rules = formation(signature);
    rules.extend(signature.judgment_for(Purpose::Substitution).into_iter().flat_map(|id| substitution(signature, id)));
    rules
}

/// The rules of each run once more, without their `↛`, for a claim that names where the run stops.
///
/// The end is an input there, so each rule must pass it on unchanged to any premise about the rest of the run.
pub fn claimed_runs(signature: &Signature, rules: &Rules, has_fresh_names: bool) -> Rules {
    let mut claimed = Rules::new();
    for (id, run) in signature.judgments.iter_enumerated() {
        let of_judgment = || rules.iter().filter(|rule| rule.conclusion.judgment == id);
        let passes_end_on = |rule: &Rule| {
            let mut rests = rule.claims().filter(|claim| claim.judgment == id);
            rests.all(|claim| claim.terms[run.inputs..] == rule.conclusion.terms[run.inputs..])
        };
        let Some(judgment) = run.claimed.filter(|_| of_judgment().all(passes_end_on)) else { continue };
        let moved = |claim: &Claim| Claim {
            judgment: if claim.judgment == id { judgment } else { claim.judgment },
            ..claim.clone()
        };
        for rule in of_judgment() {
            let premises = rule.premises.iter().filter_map(|premise| match premise {
                Premise::Claim(claim) => Some(Premise::Claim(moved(claim))),
                Premise::Condition(Formula::Apply(Primitive::NoStep, _)) => None,
                condition => Some(condition.clone()),
            });
            let copy = Rule::new(&rule.name, "", premises.collect(), moved(&rule.conclusion));
            let is_last = rule.claims().all(|claim| claim.judgment != id);
            let loose_end = (has_fresh_names && is_last).then_some(run.inputs);
            claimed.push(Rule { loose_end, enabled: rule.enabled, aliases: rule.aliases.clone(), ..copy });
        }
    }
    claimed
}

fn main_sort(signature: &Signature) -> Option<SortId> {
    let mut subjects = signature.judgments.iter().map(|judgment| judgment.slots[judgment.subject]);
    subjects.find(|&sort| !signature.sorts[sort].stems.is_empty())
}

/// The sorts of terms: the main one, and those with constructors that stand inside it.
fn term_sorts(signature: &Signature, main: SortId) -> Vec<SortId> {
    let mut sorts = vec![main];
    for index in 0.. {
        let Some(&sort) = sorts.get(index) else { break };
        for argument in signature.constructors_of(sort).flat_map(|constructor| &constructor.arguments) {
            let is_compound = signature.constructors_of(argument.sort).next().is_some();
            if is_compound && Some(argument.sort) != signature.types() && !sorts.contains(&argument.sort) {
                sorts.push(argument.sort);
            }
        }
    }
    sorts
}

/// The sort of the variables, if the usual cases are all that substitution in the main sort has.
fn substituted_names(signature: &Signature, main: SortId) -> Option<SortId> {
    let names = signature.sorts.position(|sort| sort.is_names() && sort.admits(tag::NAME))?;
    let holds_variables =
        |sort: SortId| term_sorts(signature, sort).into_iter().any(|inner| signature.sorts[inner].admits(tag::NAME));
    let is_usual = |constructor: &Constructor| {
        let scopes: usize = constructor.arguments.iter().map(|argument| argument.binders).sum();
        let binders: Vec<_> = constructor.form.holes().filter(|hole| hole.is_binder).collect();
        let is_plain =
            |argument: &Argument| argument.sort == main || argument.is_field || !holds_variables(argument.sort);
        constructor.arguments.iter().all(is_plain)
            && constructor.spread.is_none()
            && scopes == binders.len()
            && binders.iter().all(|hole| signature.sorts[hole.sort].admits(tag::NAME))
    };
    let mut leaves = [tag::STRING, tag::CHARACTER, tag::MAP].iter().chain(&NAME_SPACES[1..]);
    let has_leaves = leaves.any(|&root| signature.sorts[main].admits(root));
    let is_calculus = signature.has_binders() && names != main && signature.sorts[main].admits(tag::NAME);
    (is_calculus && !has_leaves && signature.constructors_of(main).all(is_usual)).then_some(names)
}

/// A constructor's schema with a number on each metavariable.
fn numbered(constructor: &Constructor) -> Term {
    let count = constructor.schema.subterms().filter(|part| part.tag() == tag::META).count();
    let mut number = 0;
    constructor.schema.rewrite(&mut |part| {
        let name = part.name()?.text();
        number += 1;
        let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
        Some(Term::metavariable(&if count > 1 { format!("{stem}{number}") } else { stem.into() }))
    })
}

/// An element of the sequence in some argument, with primes that tell its metavariables from all others of the form.
fn element(link: &Constructor, argument: usize, is_alone: bool, subscript: &str) -> Term {
    let mut stems = Vec::new();
    link.schema.before(Term::constant(tag::EMPTY)).rewrite(&mut |part| {
        let stem = Subscripted::of(part)?.stem;
        let earlier = stems.iter().filter(|other| **other == stem).count();
        let primes = "'".repeat(earlier + if is_alone { 0 } else { (argument + 1) * link.arguments.len() });
        stems.push(stem.clone());
        Some(Term::metavariable(&format!("{stem}{subscript}{primes}")))
    })
}

/// The term under any binders.
fn body(mut term: &Term) -> &Term {
    while let Some((_, inner)) = term.as_scope() {
        term = inner;
    }
    term
}

/// The rules for `t ∈ T`: one for each primitive, and one for each constructor.
fn formation(signature: &Signature) -> Rules {
    let judgments =
        || signature.judgments.iter_enumerated().filter(|(_, judgment)| judgment.purpose == Purpose::Formation);
    let member = |judgment: JudgmentId, term: &Term| Claim { judgment, terms: vec![term.clone()] };
    let is_link = |constructor: &&Constructor| {
        signature.sorts[constructor.sort].sequence.is_some() && constructor.tag != tag::EMPTY
    };
    let links: Vec<_> = signature.constructors.iter().filter(is_link).collect();
    let mut rules = Rules::new();
    for (id, judgment) in judgments() {
        let sort = judgment.slots[0];
        let set = judgment.form.terminals().last().unwrap_or_default();
        let primitives = NAME_SPACES.into_iter().chain([tag::INT, tag::STRING, tag::CHARACTER, tag::MAP, tag::UNKNOWN]);
        for root in primitives.filter(|&root| signature.sorts[sort].admits(root)) {
            let leaf = &signature.sorts[leaf_sort(signature, root).unwrap_or(sort)];
            let explanation = format!("Every {} is in {set}.", leaf.description);
            let conclusion = member(id, &Term::metavariable(&leaf.stems[0]));
            rules.push(Rule::new(&format!("F-{}", root.title()), &explanation, Vec::new(), conclusion));
        }
        for constructor in signature.constructors_of(sort) {
            let mut term = numbered(constructor);
            let premise = |sort: SortId, part: &Term| {
                let (id, _) = judgments().find(|(_, judgment)| judgment.slots[0] == sort)?;
                Some(Premise::Claim(member(id, part)))
            };
            let mut premises = Vec::new();
            for (index, argument) in constructor.arguments.iter().enumerate() {
                let Some(link) = links.iter().find(|link| signature.sorts[argument.sort].admits(link.tag)) else {
                    premises.extend(premise(argument.sort, body(&term.children()[index])));
                    continue;
                };
                let [first, last] =
                    ["1", "ₙ"].map(|subscript| element(link, index, constructor.arguments.len() == 1, subscript));
                for (at, argument) in link.arguments.iter().enumerate() {
                    let ends =
                        premise(argument.sort, &first.children()[at]).zip(premise(argument.sort, &last.children()[at]));
                    premises.extend(ends.map(|(first, last)| Premise::Each(Box::new(first), Box::new(last))));
                }
                term = term.replaced(&[index], first.before(Term::of(tag::DOTS, [last])));
            }
            let explanation = if term.children().is_empty() {
                "A constant is well formed."
            } else {
                "Well-formed parts make a well-formed whole."
            };
            rules.push(Rule::new(&format!("F-{}", constructor.name), explanation, premises, member(id, &term)));
        }
    }
    rules
}

/// The smallest sort that holds a primitive.
fn leaf_sort(signature: &Signature, root: Symbol) -> Option<SortId> {
    let holding = signature.sorts.indices().filter(|&sort| signature.sorts[sort].admits(root));
    holding.min_by_key(|&sort| signature.constructors_of(sort).count())
}

/// The metavariables of the rules for `M[N/x] = M'`.
struct SubstitutionRules {
    judgment: JudgmentId,
    x: Term,
    y: Term,
    z: Term,
    body: Term,
    argument: Term,
}

fn primed(metavariable: &Term) -> Term {
    Term::metavariable(&format!("{metavariable:?}'"))
}

fn substitution(signature: &Signature, judgment: JudgmentId) -> Rules {
    let main = signature.judgments[judgment].slots[0];
    let names = signature.judgments[judgment].slots[2];
    let stem = |sort: SortId, index: usize| {
        let stems = &signature.sorts[sort].stems;
        Term::metavariable(&stems.get(index).cloned().unwrap_or_else(|| format!("{}0{index}", stems[0])))
    };
    let [x, y, z] = [0, 1, 2].map(|index| stem(names, index));
    let cases = SubstitutionRules { judgment, x, y, z, body: stem(main, 0), argument: stem(main, 1) };
    let differs = vec![Premise::Condition(Formula::of(Primitive::Unequal, [&cases.y, &cases.x]))];
    let mut rules = index_vec![
        cases.rule("Same", "The variable itself becomes the argument.", Vec::new(), &cases.x, &cases.argument),
        cases.rule("Other", "Another variable stays as it is.", differs, &cases.y, &cases.y),
    ];
    let constant = |term: &Term| cases.rule("Const", "A constant stays as it is.", Vec::new(), term, term);
    if let Some(numbers) = leaf_sort(signature, tag::INT).filter(|_| signature.sorts[main].admits(tag::INT)) {
        rules.push(constant(&stem(numbers, 0)));
    }
    for constructor in signature.constructors_of(main) {
        let term = numbered(constructor);
        let inner: Vec<_> = (0..term.children().len()).filter(|&at| constructor.arguments[at].sort == main).collect();
        let with = |change: &dyn Fn(&Term) -> Term| {
            let changed = |(at, child): (usize, &Term)| if inner.contains(&at) { change(child) } else { child.clone() };
            Term::new(term.tag(), term.children().iter().enumerate().map(changed).collect())
        };
        if let [only] = inner[..]
            && constructor.arguments[only].binders == 1
        {
            rules.extend(cases.binder(&|variable, body| with(&|_| Term::scope(variable.clone(), body.clone()))));
            continue;
        }
        // A scope beside other arguments is substituted into as a whole, by the rules for bare scopes.
        let before = with(&|child| body(child).clone());
        let after = with(&|child| primed(body(child)));
        let premise = |&at: &usize| Premise::Claim(cases.claim(&before.children()[at], &after.children()[at]));
        rules.push(if inner.is_empty() {
            constant(&before)
        } else {
            let premises = inner.iter().map(premise).collect();
            cases.rule(&constructor.name, "Substitute in each part.", premises, &before, &after)
        });
    }
    rules.extend(cases.binder(&|variable, body| Term::scope(variable.clone(), body.clone())));
    rules
}

impl SubstitutionRules {
    fn claim(&self, before: &Term, after: &Term) -> Claim {
        Claim { judgment: self.judgment, terms: [before, &self.argument, &self.x, after].map(Term::clone).into() }
    }

    fn rule(&self, name: &str, explanation: &str, premises: Vec<Premise>, before: &Term, after: &Term) -> Rule {
        Rule::new(&format!("Sub-{name}"), explanation, premises, self.claim(before, after))
    }

    /// The four cases of a binder, which `wrap` builds from its variable and its body.
    fn binder(&self, wrap: &dyn Fn(&Term, &Term) -> Term) -> [Rule; 4] {
        let SubstitutionRules { judgment, x, y, z, body, argument } = self;
        let once = primed(body);
        let twice = primed(&primed(body));
        let free = |holds, variable, term| Premise::Condition(Formula::of(Primitive::Free(holds), [variable, term]));
        let other = Premise::Condition(Formula::of(Primitive::Unequal, [y, x]));
        let new_name = Formula::of(Primitive::Fresh, [y, argument, body]);
        let fresh = Formula::Apply(Primitive::Equal, vec![Formula::Term(z.clone()), new_name]);
        let rename = Claim { judgment: *judgment, terms: [body, z, y, &once].map(Term::clone).into() };
        let safe =
            vec![other.clone(), free(true, x, body), free(false, y, argument), Premise::Claim(self.claim(body, &once))];
        let mut captures = vec![other.clone(), free(true, x, body), free(true, y, argument), Premise::Condition(fresh)];
        captures.extend([rename, self.claim(&once, &twice)].map(Premise::Claim));
        let shadow = wrap(x, body);
        let whole = wrap(y, body);
        let absent = vec![other, free(false, x, body)];
        let why_safe = "The binder is not free in the argument, so it captures nothing.";
        let why_renamed = "The binder would capture a variable of the argument, so it is renamed first.";
        [
            self.rule("Shadow", "The binder shadows the variable, so nothing changes.", Vec::new(), &shadow, &shadow),
            self.rule("Absent", "The variable is not free in the body, so nothing changes.", absent, &whole, &whole),
            self.rule("Safe", why_safe, safe, &whole, &wrap(y, &once)),
            self.rule("Rename", why_renamed, captures, &whole, &wrap(z, &twice)),
        ]
    }
}
