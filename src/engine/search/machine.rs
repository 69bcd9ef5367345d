//! The state of the machine. `forward.rs` runs it, and `search.rs` is the way in.

use super::forest::{Forest, Premises, ProofId};
use super::spine::CongruenceSpine;
use super::stack::{AnswerListId, Call, ChoicePoint, Frame, Producer};
use super::tables::Lists;
use crate::engine::derivation::Derivation;
use crate::engine::halt::{Halt, Limits};
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::unify::{Bindings, Obstacle, Resolver};
use crate::rules::{Ask, Conclusion, PlanAction, RuleId};
use crate::syntax::JudgmentId;
use crate::term::{Term, nodes_built, tag};

pub struct Machine {
    pub matcher: Matcher,
    pub forest: Forest,
    pub limits: Limits,
    /// The goals that wait for a premise.
    pub frames: Vec<Frame>,
    pub spine: CongruenceSpine,
    pub choices: Vec<ChoicePoint>,
    pub calls: Vec<Call>,
    pub producers: Vec<Producer>,
    pub lists: Lists,
    /// Two derivations with one result are two answers. Otherwise the second is dropped, since no rule could tell.
    pub wants_every_tree: bool,
    /// How often this search has gone back for another answer.
    pub backtracks: usize,
    pub meter: Meter,
    /// Set while the search is made in passes.
    pub pass: Option<Pass>,
    /// Set to keep the furthest point at which the first goal fails.
    pub furthest: Option<FailedGoal>,
    pub raisings: Vec<Raising>,
    pub tail_calls: TailCalls,
    /// What stands in the slots of a goal that has let go of its terms.
    pub gone: Term,
}

/// What the goals that wait at a tail call do with their terms. See `tail.rs`.
#[derive(Clone, Copy, PartialEq)]
pub enum TailCalls {
    Keep,
    MayLetGo,
    HaveLetGo,
    /// One that let go needs them after all, which has halted the search.
    Regret,
}

/// A use of a rule that raises an error.
#[derive(Clone)]
pub struct Raising {
    proof: ProofId,
    pub rule: RuleId,
    pub subject: Term,
}

/// What the limits are compared with.
#[derive(Default)]
pub struct Meter {
    /// The work of the goals opened.
    pub goals: u64,
    /// That work when the limits are next looked at.
    pub next_look: u64,
    /// What `nodes_built` was when the machine was made.
    pub built_before: u64,
    /// What `nodes_built` and the work were when this search began, and the work that it may do.
    pub built: u64,
    pub work: u64,
    pub allowance: u64,
    /// The depth at which the stack is next searched for a goal that came back.
    pub next_scan: usize,
    /// The number of proofs at which the rules of the tree are next counted.
    pub next_count: usize,
}

impl Meter {
    /// Counts the work of opening goals, or of going back to choices. A congruence rule in a run of them costs only 1.
    #[inline(always)]
    pub fn count_goals(&mut self, goals: u32) {
        self.goals += 4 * u64::from(goals);
    }
}

/// One pass of a search that could not be finished depth first. It passes over what it cannot decide, and says so.
#[derive(Default)]
pub struct Pass {
    /// No goal is opened deeper than this, or asked for more answers than this.
    pub depth: usize,
    /// Another pass could find more: a goal lay too deep or had too many answers, or a list grew after it was used up.
    pub is_unfinished: bool,
    /// What kept a rule from being decided, where no other pass would help.
    pub obstacle: Option<Halt>,
    pub circles: Vec<Circle>,
}

/// A goal that came back in its own search.
pub struct Circle {
    pub list: AnswerListId,
    pub judgment: JudgmentId,
    pub inputs: Box<[Term]>,
}

/// A goal at the instruction where its rule failed.
#[derive(Default)]
pub struct FailedGoal {
    pub at: u32,
    pub premises: Vec<ProofId>,
    pub slots: Vec<Term>,
    pub bindings: Bindings,
    pub obstacle: Option<Obstacle>,
}

impl Machine {
    pub fn on(matcher: Matcher, limits: Limits) -> Machine {
        Machine {
            matcher,
            forest: Forest::default(),
            limits,
            frames: Vec::new(),
            spine: CongruenceSpine::default(),
            choices: Vec::new(),
            calls: Vec::new(),
            producers: Vec::new(),
            lists: Lists::default(),
            wants_every_tree: false,
            backtracks: 0,
            meter: Meter { built_before: nodes_built(), ..Meter::default() },
            pass: None,
            furthest: None,
            raisings: Vec::new(),
            tail_calls: TailCalls::Keep,
            gone: Term::constant(tag::BLANK),
        }
    }

    /// The work of all its searches.
    #[inline]
    pub fn work(&self) -> u64 {
        self.meter.goals + self.matcher.unifier.work + nodes_built() - self.meter.built_before
    }

    /// The tree of a proof, with what is known of its unknowns filled in.
    pub fn derivation(&self, root: ProofId) -> Derivation {
        self.forest.derivation(root, &self.matcher.language, &mut Resolver::new(&self.matcher.unifier, &[]))
    }

    /// The last rule in a tree that raises an error.
    #[inline]
    pub fn raised(&self, root: ProofId) -> Option<Raising> {
        if self.raisings.is_empty() {
            return None;
        }
        let used = self.forest.members(root);
        self.raisings.iter().rev().find(|raising| used.contains(&raising.proof)).cloned()
    }

    /// A new goal, whose inputs are the slots from `base` on.
    #[inline(always)]
    pub fn open(&self, at: u32, base: usize, keeps_choices: bool) -> Frame {
        let trail = self.matcher.unifier.mark() as u32;
        Frame { at, base: base as u32, trail, premises: Premises::EMPTY, keeps_choices }
    }

    /// The proof of the current goal, whose slots hold its judgment.
    #[inline(always)]
    pub fn prove(&mut self, conclusion: &Conclusion, frame: &Frame) -> ProofId {
        let judgment = &self.matcher.terms[frame.base as usize..];
        let proof = self.forest.add(conclusion.rule, frame.premises, judgment);
        if conclusion.raises {
            let language = &self.matcher.language;
            let rule = conclusion.rule;
            let form = language.judgment(language.rules[rule].conclusion.judgment);
            self.raisings.push(Raising { proof, rule, subject: judgment[form.subject].clone() });
        }
        proof
    }

    /// The depth of the current goal.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    #[inline(always)]
    pub fn has_calls(&self) -> bool {
        self.calls.last().is_some_and(|call| call.depth == self.depth())
    }

    /// The current goal's last choice.
    #[inline(always)]
    pub fn current_choice(&self) -> Option<&ChoicePoint> {
        self.choices.last().filter(|choice| choice.depth == self.depth())
    }

    /// The list that the current goal is adding to.
    #[inline(always)]
    pub fn current_list(&self) -> Option<AnswerListId> {
        self.producers.last().filter(|producer| producer.depth == self.depth()).map(|producer| producer.list)
    }

    /// The premise that a goal on the stack waits for.
    #[inline]
    pub fn awaited(&self, frame: &Frame) -> Option<&Ask> {
        match &self.matcher.language.plans.program[frame.at as usize].action {
            PlanAction::Derive(ask) => Some(ask),
            _ => None,
        }
    }

    /// Where the current goal's calls start.
    pub fn first_call(&self) -> usize {
        self.calls.iter().rposition(|call| call.depth != self.depth()).map_or(0, |other| other + 1)
    }

    pub fn first_choice(&self) -> usize {
        self.choices.iter().rposition(|choice| choice.depth != self.depth()).map_or(0, |other| other + 1)
    }

    /// Whether a goal's answers are the same whatever is known of the unknowns, and whichever names are taken.
    pub fn is_plain(&self, judgment: JudgmentId, inputs: &[Term]) -> bool {
        let traits = self.matcher.language.plans.traits[judgment];
        !traits.makes_unknowns && !traits.picks_names && !inputs.iter().any(Term::has_unknown)
    }

    /// Notes that part of the search for the current goal is left out.
    pub fn doubt(&mut self) {
        if let Some(list) = self.current_list() {
            self.lists[list].is_doubtful = true;
        }
    }

    /// In a pass, leaves out what cannot be decided. Says whether the search goes on; if not, it is halted.
    pub fn pass_over(&mut self, halt: Halt) -> bool {
        match &mut self.pass {
            Some(pass) if matches!(halt, Halt::Size | Halt::Integer | Halt::Unknown | Halt::Numeral) => {
                self.matcher.has_halted_inside.set(false);
                pass.obstacle.get_or_insert(halt);
                self.doubt();
                true
            }
            _ => {
                self.matcher.halt.set(Some(halt));
                false
            }
        }
    }
}
