//! Which congruence rules a run need not look at again while the subterm under them goes on stepping.
//!
//! Say that a rule gave the last step, by a step of one subterm. It gives the next too, if that subterm has another and
//! still has the same root, provided that nothing else that the rule or an earlier one looks at has changed.

use super::facts::Facts;
use crate::rules::code::{Build, Op, Place};
use crate::rules::formula::Primitive;
use crate::rules::{Language, RootTest, Rule, RuleId};
use crate::syntax::{Judgment, SortId};
use crate::term::{Path, Symbol, Term};

/// A rule that passes its inputs down to one subterm, and passes that subterm's step up.
pub struct Transparent {
    /// A level of an evaluation context does the same with no rule.
    pub id: Option<RuleId>,
    /// Where the subterm is.
    pub path: Path,
    /// The category that the subterm's result must be in, as in a rule that leaves errors to another.
    results: Option<SortId>,
}

impl Transparent {
    pub fn of_context(child: usize) -> Transparent {
        Transparent { id: None, path: vec![child], results: None }
    }

    /// Whether the rule takes a result with this root.
    #[inline]
    pub fn accepts(&self, root: Symbol, language: &Language) -> bool {
        self.results.is_none_or(|sort| language.categories[sort].verdict(root) == RootTest::Yes)
    }

    pub fn accepts_any(&self) -> bool {
        self.results.is_none()
    }
}

/// Where a term that a rule handles comes from.
#[derive(Clone, PartialEq)]
enum TermOrigin {
    Subject(Path),
    /// Another input, such as the state, or a part of it.
    Input(usize, Path),
    /// A slot of a premise, or a part of it.
    Premise(usize, Path),
}

/// One thing that an operation looks at.
struct Look {
    op: usize,
    origin: TermOrigin,
    is_at_root_only: bool,
}

/// All that a rule looks at before its conclusion.
struct Looks {
    /// Indexed like the rule's slots.
    origins: Vec<TermOrigin>,
    looks: Vec<Look>,
}

/// `candidates` are the rules for the root of this rule's subject, in their order.
pub fn transparent(language: &Language, facts: &Facts, id: RuleId, candidates: &[RuleId]) -> Option<Transparent> {
    let rule = &language.rules[id];
    let form = language.judgment(rule.conclusion.judgment);
    let [premise] = &rule.code.premises[..] else { return None };
    if premise.judgment != rule.conclusion.judgment || rule.raises || !candidates.contains(&id) {
        return None;
    }
    let seen = Looks::of(language, rule)?;
    let path = seen.stepped_subterm(form, &rule.code.ops[premise.op])?;
    if !seen.passes_step_up(form, rule, &path) {
        return None;
    }

    let result = TermOrigin::Premise(form.next[form.subject], Path::new());
    let mut results = None;
    for look in seen.looks.iter().filter(|look| look.op != premise.op) {
        let is_first_test_of_result = look.origin == result && look.is_at_root_only && results.is_none();
        match (&look.origin, &rule.code.ops[look.op]) {
            (TermOrigin::Premise(..), Op::Is(_, sort)) if is_first_test_of_result => results = Some(*sort),
            (TermOrigin::Premise(..), _) => return None,
            _ if look.sees_steps_at(&path, form) => return None,
            _ => {}
        }
    }

    // What is known of one answer of the premise excludes no rule that could take another.
    let known = if results.is_some() { premise.op + 1 } else { usize::MAX };
    let mut earlier = candidates.iter().take_while(|&&other| other != id);
    let stays_first = earlier
        .all(|&other| facts.excludes(id, known, other) || is_blind_to(language, &language.rules[other], &path, form));
    stays_first.then_some(Transparent { id: Some(id), path, results })
}

/// Whether a rule that has failed must fail again after a step of the subterm at `path`.
fn is_blind_to(language: &Language, rule: &Rule, path: &[usize], form: &Judgment) -> bool {
    let is_blind = |seen: Looks| !seen.looks.iter().any(|look| look.sees_steps_at(path, form));
    Looks::of(language, rule).is_some_and(is_blind) && rule.code.outputs.iter().all(cannot_fail)
}

fn cannot_fail(build: &Build) -> bool {
    match build {
        Build::Copy(_) | Build::Constant(_) => true,
        Build::Node(_, parts) => parts.iter().all(cannot_fail),
        Build::Substitute(parts) | Build::Update(parts) => parts.iter().all(cannot_fail),
        Build::Apply(..) => false,
    }
}

impl Look {
    /// Whether a step of the subterm at `path`, which keeps its root, could change what is seen.
    fn sees_steps_at(&self, path: &[usize], form: &Judgment) -> bool {
        match &self.origin {
            TermOrigin::Subject(place) if path.starts_with(place) => !self.is_at_root_only,
            TermOrigin::Subject(place) => place.starts_with(path),
            TermOrigin::Input(slot, _) => form.next[*slot] != *slot,
            // It changes only if the premise's inputs do, and those are looks of their own.
            TermOrigin::Premise(..) => false,
        }
    }
}

impl TermOrigin {
    fn child(mut self, index: usize) -> TermOrigin {
        let (TermOrigin::Subject(path) | TermOrigin::Input(_, path) | TermOrigin::Premise(_, path)) = &mut self;
        path.push(index);
        self
    }
}

impl Looks {
    /// `None` for a rule that does more than to test the parts of its goal and to ask about them.
    fn of(language: &Language, rule: &Rule) -> Option<Looks> {
        let form = language.judgment(rule.conclusion.judgment);
        let mut origins: Vec<_> = (0..form.inputs).map(|slot| TermOrigin::Input(slot, Path::new())).collect();
        origins[form.subject] = TermOrigin::Subject(Path::new());
        let mut seen = Looks { origins, looks: Vec::new() };
        let goes_by_root = |sort: SortId| language.categories[sort].memo.is_none();
        for (index, op) in rule.code.ops.iter().enumerate() {
            match op {
                Op::Head(place, _) => seen.look(index, seen.origin(*place), true),
                Op::Is(place, sort) => seen.look(index, seen.origin(*place), goes_by_root(*sort)),
                Op::Test(Build::Apply(Primitive::In(sort, _), operands)) => {
                    seen.look(index, seen.copied(&operands[0])?, goes_by_root(*sort));
                }
                Op::Open { place, arity, .. } => {
                    let whole = seen.origin(*place);
                    seen.origins.extend((0..*arity).map(|child| whole.clone().child(child)));
                    seen.look(index, whole, true);
                }
                Op::Derive { judgment, inputs, negated } => {
                    for input in inputs {
                        seen.look(index, seen.copied(input)?, false);
                    }
                    let slots = if *negated { 0 } else { language.judgment(*judgment).slots.len() };
                    seen.origins.extend((0..slots).map(|slot| TermOrigin::Premise(slot, Path::new())));
                }
                _ => return None,
            }
        }
        Some(seen)
    }

    fn look(&mut self, op: usize, origin: TermOrigin, is_at_root_only: bool) {
        self.looks.push(Look { op, origin, is_at_root_only });
    }

    fn origin(&self, place: Place) -> TermOrigin {
        place.steps().fold(self.origins[place.slot as usize].clone(), TermOrigin::child)
    }

    fn copied(&self, build: &Build) -> Option<TermOrigin> {
        match build {
            Build::Copy(place) => Some(self.origin(*place)),
            _ => None,
        }
    }

    /// The subterm that a premise is about, if the premise has the goal's other inputs as they are.
    fn stepped_subterm(&self, form: &Judgment, premise: &Op) -> Option<Path> {
        let Op::Derive { inputs, .. } = premise else { return None };
        let is_passed_down = |slot: usize| self.copied(&inputs[slot]) == Some(TermOrigin::Input(slot, Path::new()));
        let passes_inputs = (0..form.inputs).all(|slot| slot == form.subject || is_passed_down(slot));
        match self.copied(&inputs[form.subject])? {
            TermOrigin::Subject(path) if passes_inputs && !path.is_empty() => Some(path),
            _ => None,
        }
    }

    /// Whether the outputs are those of the premise, with its result put back in the subject.
    fn passes_step_up(&self, form: &Judgment, rule: &Rule, path: &[usize]) -> bool {
        let result = form.next[form.subject];
        let is_passed_up = |(slot, output): (usize, &Build)| {
            let of_premise = TermOrigin::Premise(slot, Path::new());
            if slot == result {
                self.rebuilds(output, &rule.conclusion.terms[form.subject], path, 0, &of_premise)
            } else {
                self.copied(output) == Some(of_premise)
            }
        };
        result >= form.inputs && form.outputs().zip(&rule.code.outputs).all(is_passed_up)
    }

    /// Whether a build makes the part of the subject that lies `depth` levels down the path, with `new` at the path's end.
    fn rebuilds(&self, build: &Build, pattern: &Term, path: &[usize], depth: usize, new: &TermOrigin) -> bool {
        let Some(&stepped) = path.get(depth) else { return self.copied(build).as_ref() == Some(new) };
        let Build::Node(root, parts) = build else { return false };
        let is_in_place = |(index, part): (usize, &Build)| {
            if index == stepped {
                self.rebuilds(part, &pattern.children()[index], path, depth + 1, new)
            } else {
                self.copied(part) == Some(TermOrigin::Subject(path[..depth].into()).child(index))
            }
        };
        let is_alike = *root == pattern.tag() && parts.len() == pattern.children().len();
        is_alike && parts.iter().enumerate().all(is_in_place)
    }
}
