//! The answers that name no rule and no result, such as "it is stuck".

use super::{Practice, Question, Reply, undecided};
use crate::engine::{Flaw, Halt, NodeId, Outcome, membership};
use crate::syntax::Purpose;

#[derive(Clone, Copy, PartialEq)]
pub enum EndingAnswer {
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
const PHRASES: &[(EndingAnswer, &[&str])] = &[
    (EndingAnswer::Value, &["value", "done", "finished", "final", "terminal", "valor"]),
    (EndingAnswer::Stuck, &["stuck", "blocked", "atascado", "atorado", "bloqueado", "trabado"]),
    (EndingAnswer::Error, &["error", "runtime error", "run time error"]),
    (EndingAnswer::NormalForm, &["normal form", "normal", "no step", "no redex", "not step", "irreducible", "forma normal"]),
    (EndingAnswer::NoType, &[
        "no type", "not type", "ill typed", "illtyped", "untyped", "untypable", "untypeable", "not typable",
        "not typeable", "not well typed", "type error", "no tipo", "sin tipo", "no tipa", "mal tipado",
    ]),
    (EndingAnswer::NoDerivation, &[
        "no derivation", "no rule", "no rule applies", "no result", "none", "underivable", "not derivable", "fails",
        "no derivación", "ninguna",
    ]),
    (EndingAnswer::FalseClaim, &["false claim", "claim false", "not hold", "claim not hold"]),
    (EndingAnswer::Loop, &["loop", "loops", "never ends", "diverges", "not terminate", "diverge"]),
];

const FILLERS: &[&str] = &[
    "it", "it's", "its", "is", "has", "have", "does", "takes", "gets", "a", "an", "the", "this", "there", "term",
    "goal", "in", "already", "es", "un", "una", "está", "esta", "en", "tiene", "hay",
];

impl EndingAnswer {
    pub fn read(text: &str) -> Option<EndingAnswer> {
        let text = text.to_lowercase().replace('’', "'").replace("n't", " not");
        let words =
            text.split([' ', '-', '_', '.', '!', '"']).filter(|word| !word.is_empty() && !FILLERS.contains(word));
        let phrase = words.collect::<Vec<_>>().join(" ");
        PHRASES.iter().find(|(_, phrases)| phrases.contains(&phrase.as_str())).map(|&(verdict, _)| verdict)
    }

    /// The shortest way to say it.
    pub fn word(self) -> &'static str {
        match self {
            EndingAnswer::Value => "value",
            EndingAnswer::Stuck => "stuck",
            EndingAnswer::Error => "error",
            EndingAnswer::NormalForm => "normal form",
            EndingAnswer::NoType => "no type",
            EndingAnswer::NoDerivation => "no derivation",
            EndingAnswer::FalseClaim => "false claim",
            EndingAnswer::Loop => "never ends",
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            EndingAnswer::Value => "it is a value",
            EndingAnswer::Stuck => "it is stuck",
            EndingAnswer::Error => "it is an error",
            EndingAnswer::NormalForm => "it is a normal form",
            EndingAnswer::NoType => "it has no type",
            EndingAnswer::NoDerivation => "it has no derivation",
            EndingAnswer::FalseClaim => "the claim is false",
            EndingAnswer::Loop => "it never ends",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            EndingAnswer::Value => "A value is a finished result.",
            EndingAnswer::Stuck => "A stuck term is not a value, and no rule takes it further.",
            EndingAnswer::Error => "An error is a result that the rules give for a mistake.",
            EndingAnswer::NormalForm => "A normal form takes no step.",
            EndingAnswer::NoType => "A term has no type when no typing rule can be finished.",
            EndingAnswer::NoDerivation => "A goal has no derivation when no rule can be finished.",
            EndingAnswer::FalseClaim => "A claim is false when the rules give only other results.",
            EndingAnswer::Loop => "A goal that needs itself has no derivation.",
        }
    }
}

impl Practice {
    /// The verdicts that suit a question of this kind. They do not depend on the goal, so they tell nothing of it.
    pub(super) fn verdicts_on_offer(&self) -> Vec<EndingAnswer> {
        let language = self.language();
        let mut verdicts = match self.form().purpose {
            _ if self.question().is_none() || (self.is_step() && !self.is_at_the_start()) => return Vec::new(),
            _ if self.is_step() && language.values.is_none() => vec![EndingAnswer::NormalForm],
            _ if self.is_step() => vec![EndingAnswer::Value, EndingAnswer::Stuck],
            Purpose::Typing => vec![EndingAnswer::NoType],
            Purpose::Evaluation => vec![EndingAnswer::Stuck, EndingAnswer::NoDerivation],
            _ => vec![EndingAnswer::NoDerivation],
        };
        let asks_for_a_term = self.is_step() || matches!(self.question(), Some(Question::Result(_)));
        if language.errors.is_some() && asks_for_a_term && !self.form().is_typing() {
            verdicts.push(EndingAnswer::Error);
        }
        if self.has_claim() {
            verdicts.push(EndingAnswer::FalseClaim);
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
    pub(super) fn only_answer(&self) -> Option<EndingAnswer> {
        let mut on_offer = self.verdicts_on_offer().into_iter().filter(|_| self.is_dead_end());
        on_offer.find(|&verdict| self.is_right(verdict))
    }

    /// Whether a verdict is known to answer the question.
    pub(super) fn is_right(&self, verdict: EndingAnswer) -> bool {
        let outcome = self.problem.outcome;
        if self.is_step() {
            return match verdict {
                EndingAnswer::Value | EndingAnswer::NormalForm => outcome == Some(Outcome::Value),
                EndingAnswer::Stuck => outcome == Some(Outcome::Stuck),
                EndingAnswer::Error => outcome == Some(Outcome::Error),
                EndingAnswer::NoType | EndingAnswer::NoDerivation | EndingAnswer::FalseClaim | EndingAnswer::Loop => {
                    false
                }
            };
        }
        let fault = self.derivation().fault.as_ref();
        let failing = self.underivable_goal();
        let is_typing = |node: NodeId| self.language().judgment(self.derivation().judgment(node)).is_typing();
        let has_other_result = fault.is_some_and(|fault| matches!(fault.flaw, Flaw::Claimed(_)));
        match verdict {
            EndingAnswer::FalseClaim => fault.is_some() && (self.has_claim() || self.problem.task.goal.is_claim),
            EndingAnswer::NoDerivation => failing.is_some() || (has_other_result && self.selected() == 0),
            EndingAnswer::NoType => failing.is_some_and(is_typing),
            EndingAnswer::Stuck => failing.is_some_and(|node| !is_typing(node)) && outcome != Some(Outcome::Loop),
            EndingAnswer::Loop => failing.is_some() && outcome == Some(Outcome::Loop),
            EndingAnswer::Error if matches!(self.question(), Some(Question::Result(_))) => {
                // At a limit, `not_how_the_goal_is` says that the answer is not wrong either.
                self.gives_an_error().unwrap_or(false)
            }
            EndingAnswer::Error | EndingAnswer::Value | EndingAnswer::NormalForm => false,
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

    pub(super) fn judge_verdict(&mut self, verdict: EndingAnswer) -> Reply {
        if !self.is_right(verdict) {
            return if self.is_step() { self.not_how_the_run_is(verdict) } else { self.not_how_the_goal_is(verdict) };
        }
        if verdict == EndingAnswer::Error && !self.is_step() {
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
    fn quote_goal(&self, node: NodeId, verdict: EndingAnswer) -> String {
        let form = self.language().judgment(self.derivation().judgment(node));
        let terms = self.board().terms(node);
        match verdict {
            EndingAnswer::NoDerivation if self.is_underivable(node) => {
                self.printer().quote_claim(form, &terms[..form.inputs])
            }
            EndingAnswer::NoDerivation => "The claim".into(),
            _ => self.printer().quote(&terms[form.subject]),
        }
    }

    fn is_about_a_value(&self) -> Result<bool, Halt> {
        membership(self.language(), &self.limits()).is_value(&self.inputs()[self.form().subject])
    }

    fn not_how_the_run_is(&self, verdict: EndingAnswer) -> Reply {
        let term = self.printer().quote(self.subject());
        let has_a_step =
            || Reply::Wrong(format!("you said that {}, but a rule gives {term} a step", verdict.sentence()));
        match (verdict, self.problem.outcome) {
            (EndingAnswer::NoType | EndingAnswer::FalseClaim | EndingAnswer::Loop, _) => {
                Reply::Again("The question is about the next step alone.".into())
            }
            (EndingAnswer::Value, None) if self.selected() == 0 => match self.is_about_a_value() {
                Ok(true) => Reply::Again(format!("{term} is a value, and yet these rules give it a step.")),
                Ok(false) => has_a_step(),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            (_, None) => has_a_step(),
            (EndingAnswer::NormalForm | EndingAnswer::NoDerivation, Some(_)) => {
                Reply::Again(format!("It takes no step, as you say. What is it: {}?", self.verdict_words()))
            }
            (EndingAnswer::Stuck, Some(Outcome::Value)) if self.language().values.is_none() => {
                Reply::Again("It takes no step, but these rules have no values, so nothing is stuck.".into())
            }
            (EndingAnswer::Value, Some(_)) => {
                Reply::Wrong(format!("{term} takes no step, but it is not one of the values"))
            }
            (EndingAnswer::Error, Some(_)) => {
                Reply::Wrong(format!("{term} takes no step, but it is not one of the errors"))
            }
            (EndingAnswer::Stuck, Some(_)) => {
                Reply::Wrong(format!("{term} takes no step, but it is a result, and a stuck term is not"))
            }
        }
    }

    fn not_how_the_goal_is(&self, verdict: EndingAnswer) -> Reply {
        let term = self.printer().quote(&self.inputs()[self.form().subject]);
        let is_typing = self.form().is_typing();
        let ends_stuck = self.selected() == 0 && self.problem.outcome == Some(Outcome::Stuck);
        match verdict {
            EndingAnswer::NoType if is_typing => Reply::Wrong(format!("the selected term, {term}, has a type")),
            EndingAnswer::NoDerivation => Reply::Wrong("the selected goal has a derivation".into()),
            EndingAnswer::FalseClaim if self.has_claim() || self.problem.task.goal.is_claim => {
                Reply::Wrong("the claim holds".into())
            }
            EndingAnswer::NoType | EndingAnswer::FalseClaim | EndingAnswer::NormalForm => self.not_the_question(),
            _ if is_typing => self.not_the_question(),
            EndingAnswer::Value => match self.is_about_a_value() {
                Ok(true) => {
                    Reply::Again(format!("{term} is a value, but here the question is what the rules make of it."))
                }
                Ok(false) => Reply::Wrong(format!("{term} is not a value")),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            EndingAnswer::Error => match self.gives_an_error() {
                Ok(true) => Reply::Again("It does come to an error, and a rule derives that. Name the rule.".into()),
                Ok(false) => Reply::Wrong("no rule gives the selected goal an error".into()),
                Err(_) => undecided("the result is an error"),
            },
            EndingAnswer::Stuck if ends_stuck => {
                Reply::Again("It does end in a term that is stuck, and the rules derive which.".into())
            }
            EndingAnswer::Stuck | EndingAnswer::Loop if self.underivable_goal().is_some() => {
                Reply::Wrong(format!("it has no derivation, but not because {}", verdict.sentence()))
            }
            EndingAnswer::Stuck | EndingAnswer::Loop => {
                Reply::Wrong(format!("you said that {}, but the selected goal has a derivation", verdict.sentence()))
            }
        }
    }

    fn not_the_question(&self) -> Reply {
        Reply::Again(format!("That is not what is asked. If no rule derives this goal, say {}.", self.verdict_words()))
    }
}
