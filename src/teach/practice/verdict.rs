//! The answers that name no rule and no result, such as "it is stuck".

use super::{Practice, Question, Reply, undecided};
use crate::engine::{Flaw, Halt, NodeId, Outcome, membership};
use crate::syntax::Purpose;

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Value,
    Stuck,
    Error,
    /// It has no step, whichever of the three it is.
    NormalForm,
    NoType,
    NoDerivation,
    /// The result that was written in the goal is not what the rules give.
    FalseClaim,
    Loop,
}

/// The ways to say each verdict, without the words of `FILLERS`.
#[rustfmt::skip]
const PHRASES: &[(Verdict, &[&str])] = &[
    (Verdict::Value, &["value", "done", "finished", "final", "terminal", "valor"]),
    (Verdict::Stuck, &["stuck", "blocked", "atascado", "atorado", "bloqueado", "trabado"]),
    (Verdict::Error, &["error", "runtime error", "run time error"]),
    (Verdict::NormalForm, &["normal form", "normal", "no step", "no redex", "not step", "irreducible", "forma normal"]),
    (Verdict::NoType, &[
        "no type", "not type", "ill typed", "illtyped", "untyped", "untypable", "untypeable", "not typable",
        "not typeable", "not well typed", "type error", "no tipo", "sin tipo", "no tipa", "mal tipado",
    ]),
    (Verdict::NoDerivation, &[
        "no derivation", "no rule", "no rule applies", "no result", "none", "underivable", "not derivable", "fails",
        "no derivación", "ninguna",
    ]),
    (Verdict::FalseClaim, &["false claim", "claim false", "not hold", "claim not hold"]),
    (Verdict::Loop, &["loop", "loops", "never ends", "diverges", "not terminate", "diverge"]),
];

const FILLERS: &[&str] = &[
    "it", "it's", "its", "is", "has", "have", "does", "takes", "gets", "a", "an", "the", "this", "there", "term",
    "goal", "in", "already", "es", "un", "una", "está", "esta", "en", "tiene", "hay",
];

impl Verdict {
    pub fn read(text: &str) -> Option<Verdict> {
        let text = text.to_lowercase().replace('’', "'").replace("n't", " not");
        let words =
            text.split([' ', '-', '_', '.', '!', '"']).filter(|word| !word.is_empty() && !FILLERS.contains(word));
        let phrase = words.collect::<Vec<_>>().join(" ");
        PHRASES.iter().find(|(_, phrases)| phrases.contains(&phrase.as_str())).map(|&(verdict, _)| verdict)
    }

    /// The shortest way to say it.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Value => "value",
            Verdict::Stuck => "stuck",
            Verdict::Error => "error",
            Verdict::NormalForm => "normal form",
            Verdict::NoType => "no type",
            Verdict::NoDerivation => "no derivation",
            Verdict::FalseClaim => "false claim",
            Verdict::Loop => "never ends",
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Verdict::Value => "it is a value",
            Verdict::Stuck => "it is stuck",
            Verdict::Error => "it is an error",
            Verdict::NormalForm => "it is a normal form",
            Verdict::NoType => "it has no type",
            Verdict::NoDerivation => "it has no derivation",
            Verdict::FalseClaim => "the claim is false",
            Verdict::Loop => "it never ends",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Verdict::Value => "A value is a finished result.",
            Verdict::Stuck => "A stuck term is not a value, and no rule takes it further.",
            Verdict::Error => "An error is a result that the rules give for a mistake.",
            Verdict::NormalForm => "A normal form takes no step.",
            Verdict::NoType => "A term has no type when no typing rule can be finished.",
            Verdict::NoDerivation => "A goal has no derivation when no rule can be finished.",
            Verdict::FalseClaim => "A claim is false when the rules give only other results.",
            Verdict::Loop => "A goal that needs itself has no derivation.",
        }
    }
}

impl Practice {
    /// The verdicts that suit a question of this kind. They do not depend on the goal, so they tell nothing of it.
    pub(super) fn verdicts_on_offer(&self) -> Vec<Verdict> {
        let language = self.language();
        let mut verdicts = match self.form().purpose {
            _ if self.question().is_none() || (self.is_step() && !self.is_at_the_start()) => return Vec::new(),
            _ if self.is_step() && language.values.is_none() => vec![Verdict::NormalForm],
            _ if self.is_step() => vec![Verdict::Value, Verdict::Stuck],
            Purpose::Typing => vec![Verdict::NoType],
            Purpose::Evaluation => vec![Verdict::Stuck, Verdict::NoDerivation],
            _ => vec![Verdict::NoDerivation],
        };
        let asks_for_a_term = self.is_step() || matches!(self.question(), Some(Question::Result(_)));
        if language.errors.is_some() && asks_for_a_term && !self.form().is_typing() {
            verdicts.push(Verdict::Error);
        }
        if self.has_claim() {
            verdicts.push(Verdict::FalseClaim);
        }
        verdicts
    }

    /// Whether the goal was written with a result, which may be false.
    fn has_claim(&self) -> bool {
        !self.problem.task.goal.expected.is_empty()
    }

    /// The goal that has no derivation, of those that a verdict may speak of: the selected one, and any that waits for it,
    /// since nothing has been asked about those.
    fn underivable_goal(&self) -> Option<NodeId> {
        [self.selected()].into_iter().chain(self.waiting_goals()).find(|&node| self.is_underivable(node))
    }

    /// Whether nothing has been answered of this tree.
    fn is_at_the_start(&self) -> bool {
        if self.has_redexes() { self.question() == Some(Question::Redex) } else { self.progress.named.is_empty() }
    }

    /// The verdicts on offer, as in "`value` or `stuck`".
    pub(super) fn verdict_words(&self) -> String {
        let words: Vec<_> = self.verdicts_on_offer().iter().map(|verdict| format!("`{}`", verdict.word())).collect();
        words.join(" or ")
    }

    /// The verdict, where no rule and no result would be right.
    pub(super) fn only_answer(&self) -> Option<Verdict> {
        let mut on_offer = self.verdicts_on_offer().into_iter().filter(|_| self.is_dead_end());
        on_offer.find(|&verdict| self.is_right(verdict))
    }

    /// Whether a verdict is known to answer the question.
    pub(super) fn is_right(&self, verdict: Verdict) -> bool {
        let outcome = self.problem.outcome;
        if self.is_step() {
            return match verdict {
                Verdict::Value | Verdict::NormalForm => outcome == Some(Outcome::Value),
                Verdict::Stuck => outcome == Some(Outcome::Stuck),
                Verdict::Error => outcome == Some(Outcome::Error),
                Verdict::NoType | Verdict::NoDerivation | Verdict::FalseClaim | Verdict::Loop => false,
            };
        }
        let fault = self.derivation().fault.as_ref();
        let failing = self.underivable_goal();
        let is_typing = |node: NodeId| self.language().judgment(self.derivation().judgment(node)).is_typing();
        let has_other_result = fault.is_some_and(|fault| matches!(fault.flaw, Flaw::Claimed(_)));
        match verdict {
            Verdict::FalseClaim => fault.is_some() && (self.has_claim() || self.problem.task.goal.is_claim),
            Verdict::NoDerivation => failing.is_some() || (has_other_result && self.selected() == 0),
            Verdict::NoType => failing.is_some_and(is_typing),
            Verdict::Stuck => failing.is_some_and(|node| !is_typing(node)) && outcome != Some(Outcome::Loop),
            Verdict::Loop => failing.is_some() && outcome == Some(Outcome::Loop),
            Verdict::Error if matches!(self.question(), Some(Question::Result(_))) => {
                // At a limit, `not_how_the_goal_is` says that the answer is not wrong either.
                self.gives_an_error().unwrap_or(false)
            }
            Verdict::Error | Verdict::Value | Verdict::NormalForm => false,
        }
    }

    fn gives_an_error(&self) -> Result<bool, Halt> {
        let membership = membership(self.language(), &self.limits());
        for output in &self.derivation().terms(self.selected())[self.form().inputs..] {
            if membership.is_error(output)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn judge_verdict(&mut self, verdict: Verdict) -> Reply {
        if !self.is_right(verdict) {
            return if self.is_step() { self.not_how_the_run_is(verdict) } else { self.not_how_the_goal_is(verdict) };
        }
        if verdict == Verdict::Error && !self.is_step() {
            return self.accept_result(self.selected());
        }
        let node = self.underivable_goal().unwrap_or(self.selected());
        let echo = match verdict.sentence().strip_prefix("it ") {
            Some(what) => format!("{} {what}.", self.quote_goal(node, verdict)),
            None => "The claim is false.".into(),
        };
        self.progress.question = None;
        Reply::Right(echo)
    }

    /// What a verdict is said of: a whole goal, or its term.
    fn quote_goal(&self, node: NodeId, verdict: Verdict) -> String {
        let form = self.language().judgment(self.derivation().judgment(node));
        let terms = self.board().terms(node);
        match verdict {
            Verdict::NoDerivation if self.is_underivable(node) => {
                self.printer().quote_claim(form, &terms[..form.inputs])
            }
            Verdict::NoDerivation => "The claim".into(),
            _ => self.printer().quote(&terms[form.subject]),
        }
    }

    fn is_about_a_value(&self) -> Result<bool, Halt> {
        membership(self.language(), &self.limits()).is_value(&self.inputs()[self.form().subject])
    }

    fn not_how_the_run_is(&self, verdict: Verdict) -> Reply {
        let term = self.printer().quote(self.subject());
        let has_a_step =
            || Reply::Wrong(format!("you said that {}, but a rule gives {term} a step", verdict.sentence()));
        match (verdict, self.problem.outcome) {
            (Verdict::NoType | Verdict::FalseClaim | Verdict::Loop, _) => {
                Reply::Again("The question is about the next step alone.".into())
            }
            (Verdict::Value, None) if self.selected() == 0 => match self.is_about_a_value() {
                Ok(true) => Reply::Again(format!("{term} is a value, and yet these rules give it a step.")),
                Ok(false) => has_a_step(),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            (_, None) => has_a_step(),
            (Verdict::NormalForm | Verdict::NoDerivation, Some(_)) => {
                Reply::Again(format!("It takes no step, as you say. What is it: {}?", self.verdict_words()))
            }
            (Verdict::Stuck, Some(Outcome::Value)) if self.language().values.is_none() => {
                Reply::Again("It takes no step, but these rules have no values, so nothing is stuck.".into())
            }
            (Verdict::Value, Some(_)) => Reply::Wrong(format!("{term} takes no step, but it is not one of the values")),
            (Verdict::Error, Some(_)) => Reply::Wrong(format!("{term} takes no step, but it is not one of the errors")),
            (Verdict::Stuck, Some(_)) => {
                Reply::Wrong(format!("{term} takes no step, but it is a result, and a stuck term is not"))
            }
        }
    }

    fn not_how_the_goal_is(&self, verdict: Verdict) -> Reply {
        let term = self.printer().quote(&self.inputs()[self.form().subject]);
        let is_typing = self.form().is_typing();
        let ends_stuck = self.selected() == 0 && self.problem.outcome == Some(Outcome::Stuck);
        match verdict {
            Verdict::NoType if is_typing => Reply::Wrong(format!("the selected term, {term}, has a type")),
            Verdict::NoDerivation => Reply::Wrong("the selected goal has a derivation".into()),
            Verdict::FalseClaim if self.has_claim() || self.problem.task.goal.is_claim => {
                Reply::Wrong("the claim holds".into())
            }
            Verdict::NoType | Verdict::FalseClaim | Verdict::NormalForm => self.not_the_question(),
            _ if is_typing => self.not_the_question(),
            Verdict::Value => match self.is_about_a_value() {
                Ok(true) => {
                    Reply::Again(format!("{term} is a value, but here the question is what the rules make of it."))
                }
                Ok(false) => Reply::Wrong(format!("{term} is not a value")),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            Verdict::Error => match self.gives_an_error() {
                Ok(true) => Reply::Again("It does come to an error, and a rule derives that. Name the rule.".into()),
                Ok(false) => Reply::Wrong("no rule gives the selected goal an error".into()),
                Err(_) => undecided("the result is an error"),
            },
            Verdict::Stuck if ends_stuck => {
                Reply::Again("It does end in a term that is stuck, and the rules derive which.".into())
            }
            Verdict::Stuck | Verdict::Loop if self.underivable_goal().is_some() => {
                Reply::Wrong(format!("it has no derivation, but not because {}", verdict.sentence()))
            }
            Verdict::Stuck | Verdict::Loop => {
                Reply::Wrong(format!("you said that {}, but the selected goal has a derivation", verdict.sentence()))
            }
        }
    }

    fn not_the_question(&self) -> Reply {
        Reply::Again(format!("That is not what is asked. If no rule derives this goal, say {}.", self.verdict_words()))
    }
}
