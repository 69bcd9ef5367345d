//! The question for what a goal comes to: a value, a type, a state, or the term after a step.

use rustc_hash::FxHashMap;

use super::state::{Practice, Reply, undecided};
use crate::engine::{Derivation, Goal, Listing, NodeId, Query, ROOT, RedexMarks, Task, fits, named_like, rigid, solve};
use crate::limits::PLACES;
use crate::rules::Op;
use crate::syntax::{Claim, Definitions, Reader, ReadingMode, Result, SortId, Source, Span, Text};
use crate::teach::grade::{WrittenInputs, diagnose};
use crate::term::{Term, tag};

/// What each short name on the screen stands for, by the word that is typed for it.
#[derive(Default)]
pub struct TypedLegend {
    meanings: FxHashMap<String, Term>,
}

impl TypedLegend {
    pub fn add(&mut self, name: &Text, term: &Term) {
        for spelling in [name.clone(), name.clone().spelled(true)] {
            self.meanings.insert(Source::new("", spelling.as_str()).text.clone(), term.clone());
        }
    }
}

/// An answer as the terms of a judgment. What is not written is `None`.
type Slots = Vec<Option<Term>>;

#[derive(PartialEq)]
enum Likeness {
    Same,
    /// The answer fills in unknowns that the rules leave open.
    Instance,
    Other,
}

impl Practice {
    /// Reads an answer in the language, with its definitions.
    fn read<T>(
        &self,
        text: &str,
        legend: &TypedLegend,
        read: impl FnOnce(&Reader, &mut Definitions, Span) -> Result<T>,
    ) -> Result<T> {
        let source = Source::new("answer", text);
        let known = &self.printer().definitions;
        let reader = Reader::new(&self.language().signature, &source, &source.text, ReadingMode::Input(&known.names));
        read(&Reader { named: Some(&legend.meanings), ..reader }, &mut Definitions::clone(known), 0..source.text.len())
    }

    pub(super) fn read_term(&self, text: &str, sort: SortId, legend: &TypedLegend) -> Result<Term> {
        self.read(text, legend, |reader, definitions, span| {
            definitions.unfold(reader, &reader.term(span.clone(), sort)?, &span)
        })
    }

    /// The output of the selected goal that is asked for.
    pub fn asked_slot(&self) -> usize {
        self.language().result(self.derivation().judgment(self.selected())).unwrap_or_default()
    }

    /// The text that the selected step starts from, which is quicker to change than to type again.
    pub fn starting_point(&self) -> Option<String> {
        let form = self.form();
        let inputs = self.inputs();
        let printer = self.printer();
        if !form.is_step() || inputs.iter().map(Term::size).sum::<usize>() > PLACES {
            return None;
        }
        let is_a_term = inputs.len() == 1 || form.configuration().is_none();
        let text = if is_a_term {
            printer.text(&inputs[form.subject])
        } else {
            printer.configuration(form, &inputs, |_, term| printer.text(term))
        };
        Some(text.as_str().into())
    }

    /// Reads the result alone, the configuration at which a step or a run arrives, or the whole judgment.
    fn read_result(&self, node: NodeId, text: &str, legend: &TypedLegend) -> Result<Slots> {
        let form = self.form();
        let judgment = self.derivation().judgment(node);
        let mut slots = vec![None; form.slots.len()];
        let mut failure = None;
        if !form.next.is_empty() {
            let read =
                |reader: &Reader, definitions: &mut _, span| WrittenInputs::read(reader, definitions, span, judgment);
            match self.read(text, legend, read) {
                Ok(WrittenInputs { terms }) => {
                    for (&slot, term) in form.next.iter().zip(terms) {
                        slots[slot] = term;
                    }
                    return Ok(slots);
                }
                Err(error) => failure = Some(error),
            }
        }
        match self.read_term(text, form.slots[self.asked_slot()], legend) {
            Ok(term) => {
                slots[self.asked_slot()] = Some(term);
                Ok(slots)
            }
            Err(error) => self.read_judgment(node, text, legend).ok_or(failure.unwrap_or(error)),
        }
    }

    fn read_judgment(&self, node: NodeId, text: &str, legend: &TypedLegend) -> Option<Slots> {
        let read = |reader: &Reader, definitions: &mut Definitions, span: Span| {
            let claim = reader.claim(span.clone())?;
            let terms = claim.terms.iter().map(|term| definitions.unfold(reader, term, &span).map(Some));
            Ok((claim.judgment, terms.collect::<Result<Slots>>()?))
        };
        let (judgment, slots) = self.read(text, legend, read).ok()?;
        (judgment == self.derivation().judgment(node) && slots.len() == self.form().slots.len()).then_some(slots)
    }

    /// The terms of a node, with the unknowns that the board still has.
    fn terms_so_far(&self, tree: &Derivation, node: NodeId) -> Vec<Term> {
        match &self.progress.unknowns {
            Some(unknowns) if tree == self.derivation() => unknowns.terms_at(tree, node, tree.result_moment(node) - 1),
            _ => tree.terms(node).into(),
        }
    }

    /// How the answer stands to these terms, up to the names of bound variables, of fresh names and of new unknowns.
    fn likeness(&self, terms: &[Term], slots: &Slots) -> Likeness {
        let form = self.form();
        let written: Vec<_> = slots.iter().map(|slot| slot.clone().unwrap_or(Term::constant(tag::BLANK))).collect();
        let expected = named_like(self.language(), &terms[..form.inputs], terms, &written);
        let written: Vec<_> =
            slots.iter().zip(&expected).map(|(slot, expected)| slot.as_ref().unwrap_or(expected).clone()).collect();
        if expected == written {
            return Likeness::Same;
        } else if expected[form.subject] != written[form.subject] || !expected.iter().any(Term::has_unknown) {
            return Likeness::Other;
        }
        // The context is compared too, so that an unknown which stands in it keeps its name.
        let as_one = |terms: &[Term]| {
            let beside_subject = (0..terms.len()).filter(|&slot| slot != form.subject);
            Term::new(tag::TUPLE, beside_subject.map(|slot| terms[slot].clone()).collect())
        };
        // An unknown that the problem has named keeps its name too.
        let is_named = |part: &Term| {
            part.tag() == tag::UNKNOWN && self.problem.inputs.iter().flat_map(Term::subterms).any(|it| it == part)
        };
        let fixed = |term: Term| term.rewrite(&mut |part| is_named(part).then(|| rigid(part)));
        let expected = fixed(as_one(&expected));
        let written = fixed(with_unknowns(&as_one(&written), &expected));
        match (fits(&expected, &written), fits(&written, &expected)) {
            (true, true) => Likeness::Same,
            (true, false) => Likeness::Instance,
            (false, _) => Likeness::Other,
        }
    }

    fn is_written(&self, terms: &[Term], slots: &Slots) -> bool {
        self.likeness(terms, slots) == Likeness::Same
    }

    pub(super) fn judge_result(&mut self, node: NodeId, text: &str, legend: &TypedLegend) -> Reply {
        let slots = match self.read_result(node, text, legend) {
            Ok(slots) => slots,
            Err(error) => return Reply::Again(format!("`{text}` cannot be read: {}", error.summary())),
        };
        if self.leaves_out_a_change(node, &slots) {
            return Reply::Again("The step changes more than that. Write the whole configuration.".into());
        }
        let is_right = |practice: &Practice, tree: &Derivation| {
            practice.is_written(tree.terms(node), &slots)
                || practice.is_written(&practice.terms_so_far(tree, node), &slots)
        };
        if !self.is_dead_end() {
            if self.keep(is_right) {
                return self.accept_result(node);
            } else if self.likeness(&self.terms_so_far(self.derivation(), node), &slots) == Likeness::Instance {
                return self.judge_instance(node, text, &slots);
            } else if self.may_lack_a_result(node) {
                return undecided(&format!("the rule can give `{text}`"));
            } else if self.form().is_step() {
                return self.not_the_step(node, text, &slots);
            }
        }
        let rule = self.rule_name(node);
        let premises = if self.progress.derived > 0 { "from these premises, " } else { "" };
        Reply::Wrong(format!("{premises}{rule} does not give `{text}`"))
    }

    /// Whether the rule can apply in several ways, and a limit may have kept one of them from the candidates.
    fn may_lack_a_result(&self, node: NodeId) -> bool {
        let Some(rule) = self.derivation().rule(node) else { return false };
        !self.problem.has_every_tree && self.language().rules[rule].code.ops.iter().any(Op::may_branch)
    }

    /// A state may go unwritten, as it may for `grade`. A machine's stack may not.
    fn leaves_out_a_change(&self, node: NodeId, slots: &Slots) -> bool {
        let form = self.form();
        let terms = self.derivation().terms(node);
        let is_left_out = |(input, &slot): (usize, &usize)| {
            slots[slot].is_none()
                && terms.get(slot).is_some_and(|after| after.tag() != tag::MAP && *after != terms[input])
        };
        form.is_step() && form.next.iter().enumerate().any(is_left_out)
    }

    pub(super) fn accept_result(&mut self, node: NodeId) -> Reply {
        let result = self.quote_result(node);
        self.write_result();
        Reply::Right(format!("It is {result}."))
    }

    /// An instance of the result holds too. But above the root, it may not be the one that the rest of the tree needs.
    fn judge_instance(&mut self, node: NodeId, text: &str, slots: &Slots) -> Reply {
        if node != ROOT {
            let advice = "Keep a letter for what the rules have left open so far.";
            return Reply::Again(format!("`{text}` is one choice. {advice}"));
        }
        // A side condition may rule this instance out, so it is a claim like any other.
        let (tree, form) = (self.derivation(), self.form());
        let outputs = form.outputs().map(|slot| slots[slot].as_ref().unwrap_or(&tree.terms(ROOT)[slot]));
        let terms = self.problem.inputs.iter().chain(outputs).cloned().collect();
        let goal = Goal::written(self.language(), &Claim { judgment: tree.judgment(ROOT), terms });
        let outcome = solve(&Task { limits: self.limits(), ..Task::of(self.language(), goal) }, false).ending.outcome;
        if !outcome.is_answer() {
            return undecided(&format!("the rules can give `{text}`"));
        } else if !outcome.is_good() {
            return Reply::Wrong(format!("the rules do not give `{text}`"));
        }
        let general = self.quote_result(node);
        self.write_result();
        Reply::Right(format!("That is an instance of the most general answer, {general}."))
    }

    fn quote_result(&self, node: NodeId) -> String {
        let form = self.form();
        let terms = self.terms_so_far(self.derivation(), node);
        if form.next.len() < 2 {
            return self.printer().quote(&terms[self.asked_slot()]);
        }
        let brief = |_, term: &Term| self.printer().brief(term, 70);
        format!("`{}`", self.printer().configuration(form, &form.after(&terms), brief).as_str())
    }

    fn not_the_step(&self, node: NodeId, text: &str, slots: &Slots) -> Reply {
        let language = self.language();
        let tree = self.derivation();
        let form = self.form();
        let marks = RedexMarks::at(language, tree, node).unwrap_or_default();
        let contractum = tree.terms(node)[self.asked_slot()].at(&marks.contractum);
        if !marks.contractum.is_empty() && contractum == slots[self.asked_slot()] {
            return Reply::Again(format!("`{text}` is what the redex becomes. Write the whole term around it."));
        }
        let written = WrittenInputs { terms: form.next.iter().map(|&slot| slots[slot].clone()).collect() };
        let judgment = tree.judgment(node);
        let before = self.inputs();
        let limits = self.limits();
        let question = Query::new(language, judgment, &before, &limits).reading(self.problem.number.as_ref());
        let Listing { found: mut steps, halt } = question.derivations_by_result();
        if steps.iter().any(|step| self.is_written(step.terms(ROOT), slots)) {
            return Reply::Wrong(format!("`{text}` is the result of another step than the one that you derived"));
        } else if halt.is_some() {
            return undecided(&format!("it steps to `{text}`"));
        }
        // The reason speaks of the first step, which must be the student's.
        steps.sort_by_key(|step| step.terms(ROOT) != tree.terms(node));
        let (kind, detail) = diagnose(&question, &written, &steps, self.printer());
        Reply::Wrong(format!("it does not step to `{text}` ({}: {detail})", kind.phrase()))
    }

    pub(super) fn reveal_result(&mut self, node: NodeId) -> String {
        let result = self.quote_result(node);
        self.keep(|practice, tree| tree.terms(node) == practice.derivation().terms(node));
        self.write_result();
        result
    }
}

/// Where type variables are names such as `'a`, unknowns are printed as those. So a new one is read as an unknown.
fn with_unknowns(written: &Term, expected: &Term) -> Term {
    let mut term = written.clone();
    for name in written.free_variables() {
        let variable = Term::variable_named(name);
        if let Some(letter) = name.without_sign().filter(|_| !expected.has_free(&variable)) {
            term = term.substitute(&variable, &Term::named(tag::UNKNOWN, letter), &mut Vec::new());
        }
    }
    term
}
