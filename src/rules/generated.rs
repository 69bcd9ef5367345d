//! The rules that follow from a grammar alone: formation (`t ∈ T`), and substitution case by case.

use super::{Formula, Premise, Primitive, Rule};
use crate::syntax::{Claim, Constructor, Judgment, JudgmentId, Part, Signature, SortId};
use crate::term::{Term, tag};

pub fn rules(signature: &mut Signature) -> Vec<Rule> {
    let Some(main) = signature.judgments.first().map(|judgment| judgment.slots[judgment.subject]) else {
        return Vec::new();
    };
    let mut rules = formation(signature, main);
    let names = signature.sort_admitting(tag::NAME).filter(|_| signature.has_binders());
    if let Some(names) = names.filter(|&names| names != main && signature.sorts[main].admits(tag::NAME)) {
        rules.extend(substitution(signature, main, names));
    }
    rules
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

fn body(mut term: &Term) -> &Term {
    while let Some((_, inner)) = term.as_scope() {
        term = inner;
    }
    term
}

fn formation(signature: &mut Signature, main: SortId) -> Vec<Rule> {
    // The sorts of terms: the main one, and those with constructors that stand inside it.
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
    let (first, mut rules) = (signature.judgments.len(), Vec::new());
    for (index, &sort) in sorts.iter().enumerate() {
        let set = if sort == main { "T".into() } else { signature.sorts[sort].stems[0].to_uppercase() };
        let parts = vec![Part::Slot(0), Part::Text(format!(" ∈ {set}"))];
        signature.judgments.push(Judgment {
            name: "syntax".into(),
            parts,
            braced: None,
            slots: vec![sort],
            inputs: 1,
            subject: 0,
        });
        let member = |judgment: JudgmentId, term: &Term| Claim { judgment, terms: vec![term.clone()] };
        for root in [tag::NAME, tag::INT].into_iter().filter(|&root| signature.sorts[sort].admits(root)) {
            let leaf = &signature.sorts[signature.sort_admitting(root).unwrap_or(sort)];
            let (name, explanation) =
                (format!("F-{}", root.title()), format!("Every {} is in {set}.", leaf.description));
            rules.push(Rule::new(
                &name,
                &explanation,
                Vec::new(),
                member(first + index, &Term::metavariable(&leaf.stems[0])),
            ));
        }
        for constructor in signature.constructors_of(sort) {
            let term = numbered(constructor);
            let premises = term.children().iter().zip(&constructor.arguments).filter_map(|(child, argument)| {
                Some(Premise::Claim(member(first + sorts.iter().position(|&sort| sort == argument.sort)?, body(child))))
            });
            let explanation = if term.children().is_empty() {
                "A constant is well formed."
            } else {
                "Well-formed parts make a well-formed whole."
            };
            rules.push(Rule::new(
                &format!("F-{}", term.tag().title()),
                explanation,
                premises.collect(),
                member(first + index, &term),
            ));
        }
    }
    rules
}

/// The metavariables of the rules for `M[N/x] = M'`.
struct Cases {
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

fn substitution(signature: &mut Signature, main: SortId, names: SortId) -> Vec<Rule> {
    let stem = |sort: SortId, index: usize| {
        let stems = &signature.sorts[sort].stems;
        Term::metavariable(&stems.get(index).cloned().unwrap_or_else(|| format!("{}0{index}", stems[0])))
    };
    let (x, y, z) = (stem(names, 0), stem(names, 1), stem(names, 2));
    let cases = Cases { judgment: signature.judgments.len(), x, y, z, body: stem(main, 0), argument: stem(main, 1) };
    let text = |text: &str| Part::Text(text.into());
    let parts = vec![Part::Slot(0), text("["), Part::Slot(1), text("/"), Part::Slot(2), text("] = "), Part::Slot(3)];
    let braced =
        vec![Part::Slot(0), text("{"), Part::Slot(2), text(" := "), Part::Slot(1), text("} = "), Part::Slot(3)];
    let slots = vec![main, main, names, main];
    signature.judgments.push(Judgment {
        name: "substitution".into(),
        parts,
        braced: Some(braced),
        slots,
        inputs: 3,
        subject: 0,
    });

    let differs = vec![Premise::Condition(Formula::of(Primitive::Unequal, [&cases.y, &cases.x]))];
    let mut rules = vec![
        Rule::new(
            "Sub-Same",
            "The variable itself becomes the argument.",
            Vec::new(),
            cases.claim(&cases.x, &cases.argument),
        ),
        Rule::new("Sub-Other", "Another variable stays as it is.", differs, cases.claim(&cases.y, &cases.y)),
    ];
    for constructor in signature.constructors_of(main) {
        let term = numbered(constructor);
        let inner: Vec<_> = (0..term.children().len()).filter(|&at| constructor.arguments[at].sort == main).collect();
        let with = |change: &dyn Fn(&Term) -> Term| {
            let children = term.children().iter().enumerate();
            Term::new(
                term.tag(),
                children.map(|(at, child)| if inner.contains(&at) { change(child) } else { child.clone() }).collect(),
            )
        };
        if let [only] = inner[..]
            && constructor.arguments[only].binders == 1
        {
            rules.extend(cases.binder(&|variable, body| with(&|_| Term::scope(variable.clone(), body.clone()))));
            continue;
        }
        // A scope beside other arguments is substituted into as a whole, by the rules for bare scopes.
        let before = with(&|child| body(child).clone());
        let premises = inner
            .iter()
            .map(|&at| &before.children()[at])
            .map(|child| Premise::Claim(cases.claim(child, &primed(child))));
        let (name, explanation) = match inner.is_empty() {
            true => ("Sub-Const".into(), "A constant stays as it is."),
            false => (format!("Sub-{}", term.tag().title()), "Substitute in each part."),
        };
        rules.push(Rule::new(
            &name,
            explanation,
            premises.collect(),
            cases.claim(&before, &with(&|child| primed(body(child)))),
        ));
    }
    rules.extend(cases.binder(&|variable, body| Term::scope(variable.clone(), body.clone())));
    rules
}

impl Cases {
    fn claim(&self, before: &Term, after: &Term) -> Claim {
        Claim { judgment: self.judgment, terms: [before, &self.argument, &self.x, after].map(Term::clone).into() }
    }

    /// The four cases of a binder, which `wrap` builds from its variable and its body.
    fn binder(&self, wrap: &dyn Fn(&Term, &Term) -> Term) -> [Rule; 4] {
        let Cases { judgment, x, y, z, body, argument } = self;
        let (once, twice) = (primed(body), primed(&primed(body)));
        let free = |holds, variable, term| Premise::Condition(Formula::of(Primitive::Free(holds), [variable, term]));
        let other = Premise::Condition(Formula::of(Primitive::Unequal, [y, x]));
        let fresh = Formula::Apply(
            Primitive::Equal,
            vec![Formula::Term(z.clone()), Formula::of(Primitive::Fresh, [y, argument, body])],
        );
        let rename = Claim { judgment: *judgment, terms: [body, z, y, &once].map(Term::clone).into() };
        let safe =
            vec![other.clone(), free(true, x, body), free(false, y, argument), Premise::Claim(self.claim(body, &once))];
        let mut unsafe_ = vec![other.clone(), free(true, x, body), free(true, y, argument), Premise::Condition(fresh)];
        unsafe_.extend([rename, self.claim(&once, &twice)].map(Premise::Claim));
        let (shadow, whole) = (wrap(x, body), wrap(y, body));
        [
            Rule::new(
                "Sub-Shadow",
                "The binder shadows the variable, so nothing changes.",
                Vec::new(),
                self.claim(&shadow, &shadow),
            ),
            Rule::new(
                "Sub-Absent",
                "The variable is not free in the body, so nothing changes.",
                vec![other, free(false, x, body)],
                self.claim(&whole, &whole),
            ),
            Rule::new(
                "Sub-Safe",
                "The binder is not free in the argument, so it captures nothing.",
                safe,
                self.claim(&whole, &wrap(y, &once)),
            ),
            Rule::new(
                "Sub-Rename",
                "The binder would capture a variable of the argument, so it is renamed first.",
                unsafe_,
                self.claim(&whole, &wrap(z, &twice)),
            ),
        ]
    }
}
