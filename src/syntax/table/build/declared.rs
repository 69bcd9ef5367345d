//! A production for each form that a rule file declares.

use super::builder::TableBuilder;
use crate::syntax::lex::scan;
use crate::syntax::table::{PhraseKind, Production, ProductionOrigin, ProductionSymbol, ResultKind, SemanticAction};
use crate::syntax::{
    Associativity, Constructor, Form, FormPart, FormSymbol, Hole, Judgment, JudgmentId, Operators, Precedence, Sugar,
};
use crate::term::{Children, Term, tag};

impl TableBuilder<'_> {
    pub(super) fn declared_forms(&mut self) {
        let signature = self.signature;
        for constructor in &signature.constructors {
            self.constructor(constructor);
        }
        for (id, judgment) in signature.judgments.iter_enumerated() {
            self.judgment(id, judgment);
        }
        for sugar in &signature.sugars {
            self.sugar(sugar);
        }
        for (id, function) in signature.functions.iter_enumerated() {
            let parts = [Term::integer(id.index() as i64)].into_iter().chain(function.form.holes().map(by_path));
            let makes = self.kind(PhraseKind::Metavariable(function.result));
            let call = Term::new(tag::CALL, parts.collect());
            self.add_form(&function.form, makes, call, by_path, ProductionOrigin::InRules);
        }
    }

    fn symbol(&mut self, part: &FormPart) -> ProductionSymbol {
        match &part.piece {
            FormSymbol::Hole(hole) => match self.signature.sorts[hole.sort].names().filter(|_| hole.is_binder) {
                Some(space) => self.name(space),
                None => ProductionSymbol::Hole(self.sorts[hole.sort]),
            },
            FormSymbol::Terminal(text) => match self.table.vocabulary.declared(text) {
                Some(terminal) => ProductionSymbol::Terminal(terminal),
                None if text == "∈" => self.sign(&["∈", "in"]),
                None if text == "↦" => self.sign(&["↦", "|->"]),
                None => self.sign(&[text]),
            },
        }
    }

    /// Adds the production of a form, whose holes are called in the pattern what `name` says.
    fn add_form(
        &mut self,
        form: &Form,
        makes: ResultKind,
        pattern: Term,
        name: fn(&Hole) -> Term,
        origin: ProductionOrigin,
    ) -> &mut Production {
        let sorts = &self.signature.sorts;
        let symbols = form.parts.iter().map(|part| self.symbol(part)).collect();
        self.table.has_unmatched_brackets |= !scan::is_balanced(&form.terminals().collect::<String>());
        let production =
            self.add(symbols, makes, SemanticAction::Fill { pattern, holes: form.holes().map(name).collect() }, origin);
        production.level = form.level;
        production.written = form.written();
        // Dots before a dot would be hard to read.
        let has_dot = form.terminals().any(|terminal| terminal == ".");
        let is_named = |hole: &Hole| hole.is_binder || sorts[hole.sort].is_names();
        production.shape = if has_dot {
            form.written()
        } else {
            form.written_with(|hole| if is_named(hole) { format!("{:?}", hole.name) } else { "…".into() })
        };
        production
    }

    fn constructor(&mut self, constructor: &Constructor) {
        let Constructor { tag, form, .. } = constructor;
        let makes = self.kind(PhraseKind::Root(*tag));
        let pattern = placed(&constructor.schema, &mut Vec::new());
        self.table.printed.insert((*tag, None), self.table.productions.next_idx());
        let general = self.add_form(form, makes, pattern.clone(), by_path, ProductionOrigin::Declared).clone();
        if *tag == tag::EMPTY {
            // Where braces are the language's own, `{}` may be an element.
            let has_braces = self.table.vocabulary.declared("{").is_some();
            let sign = self.sign(if has_braces { &["∅", "Ø"] } else { &["∅", "Ø", "{}"] });
            self.add_shared(&[sign], PhraseKind::Root(*tag), general.action.clone()).cost = 1;
        }
        if let Some(operators) = &constructor.operators {
            self.operators(constructor, general, operators);
        }
        // `{}` is the first of `{l1 = M1, …, ln = Mn}` and `{M1, …, Mn}`.
        let is_sequence =
            |other: &Constructor| matches!(&other.arguments[..], [only] if self.signature.is_sequence(only.sort));
        let earlier = self.signature.constructors_of(constructor.sort).take_while(|other| other.tag != constructor.tag);
        if is_sequence(constructor)
            && earlier.filter(|other| is_sequence(other)).any(|other| other.form.terminals().eq(form.terminals()))
            && let Some(production) = self.table.productions.last_mut()
        {
            production.cost = 1;
        }
        if let Some((parts, list)) = constructor.alone(self.signature) {
            let alone = pattern.replaced(&list.path, Term::constant(tag::EMPTY));
            self.add_form(&form.with_parts(parts), makes, alone, by_path, ProductionOrigin::Shared).level = None;
            if self.signature.is_sequence(constructor.sort) {
                self.dots(constructor, parts.len(), makes);
            }
        }
    }

    /// `…` as a link of a sequence, with the separator that follows the parts of an element.
    fn dots(&mut self, link: &Constructor, element: usize, makes: ResultKind) {
        let mut symbols = vec![self.sign(&["…", "...", "⋯"])];
        symbols.extend(link.form.parts[element..link.form.parts.len() - 1].iter().map(|part| self.symbol(part)));
        symbols.push(self.only(Some(link.sort), |kind| kind == PhraseKind::Root(link.tag)));
        let rest = Term::metavariable("rest");
        let action = SemanticAction::Fill { pattern: Term::of(tag::DOTS, [rest.clone()]), holes: vec![rest] };
        self.add(symbols, makes, action, ProductionOrigin::Dots);
        let links = self
            .table
            .kinds_where(|kind| matches!(kind, PhraseKind::Root(root) if root == link.tag || root == tag::EMPTY));
        self.table.links.union_with(&links);
    }

    /// Splits `e op e`, which has just been added, into a production for each operator and one for a metavariable.
    fn operators(&mut self, constructor: &Constructor, general: Production, operators: &Operators) {
        let argument = operators.argument;
        let is_operator = |part: &FormPart| part.hole().is_some_and(|hole| hole.path == [argument]);
        let Some(at) = constructor.form.parts.iter().position(is_operator) else { return };
        let sort = constructor.arguments[argument].sort;
        let sorts = &self.signature.sorts;
        let is_alike = |kind| matches!(kind, PhraseKind::Metavariable(other) if sorts[other].overlaps(&sorts[sort]));
        let any = self.only(Some(sort), is_alike);
        if let Some(production) = self.table.productions.last_mut() {
            production.symbols[at] = any;
            production.level = production.level.map(|level| Precedence { associativity: Associativity::None, ..level });
        }
        for &(operator, level) in &operators.levels {
            let mut production = Production { level: Some(level), ..general.clone() };
            production.symbols[at] = self.only(Some(sort), |kind| kind == PhraseKind::Root(operator));
            self.table.printed.insert((constructor.tag, Some(operator)), self.table.productions.push(production));
        }
    }

    fn judgment(&mut self, id: JudgmentId, judgment: &Judgment) {
        let origin = if judgment.is_generated() { ProductionOrigin::Generated } else { ProductionOrigin::Declared };
        let whole = &judgment.form.parts[..];
        let all = 0..judgment.slots.len();
        self.add_slots(judgment, whole, PhraseKind::Judgment(id), all.clone().collect(), origin);
        if let Some(braced) = &judgment.braced {
            self.add_slots(judgment, &braced.parts, PhraseKind::Judgment(id), all.collect(), origin);
        }
        if let Some(arrow) = judgment.arrow() {
            self.add_slots(judgment, arrow, PhraseKind::Arrow(id), judgment.labels().collect(), origin);
            self.question(id, judgment, arrow);
        }
        let Some(parts) =
            judgment.configuration().filter(|parts| parts.len() > 1 && origin == ProductionOrigin::Declared)
        else {
            return;
        };
        let first = self.table.productions.next_idx();
        self.add_slots(judgment, parts, PhraseKind::Configuration(id), (0..judgment.inputs).collect(), origin);
        // A run may arrive at what it cannot start from, such as an error.
        for (at, part) in parts.iter().enumerate() {
            let Some(hole) = part.hole() else { continue };
            if let Some(&next) = judgment.next.get(hole.path[0]).filter(|&&next| judgment.slots[next] != hole.sort) {
                self.table.productions[first].symbols[at] =
                    ProductionSymbol::Hole(self.hole_kinds(&[hole.sort, judgment.slots[next]]));
            }
        }
    }

    /// `⟨e, s⟩ → ?`, with one `?` for all that a step arrives at.
    fn question(&mut self, id: JudgmentId, judgment: &Judgment, arrow: &[FormPart]) {
        let mut parts = [judgment.configuration().unwrap_or_default(), arrow].concat();
        if parts.len() + 1 < judgment.form.parts.len() {
            parts.push(FormPart { piece: FormSymbol::Terminal("?".into()), is_spaced: true });
            let slots = (0..judgment.slots.len()).collect();
            self.add_slots(judgment, &parts, PhraseKind::Judgment(id), slots, ProductionOrigin::Question);
        }
    }

    /// Adds a production for some parts of a judgment, whose term is the tuple of these slots.
    fn add_slots(
        &mut self,
        judgment: &Judgment,
        parts: &[FormPart],
        kind: PhraseKind,
        slots: Vec<usize>,
        origin: ProductionOrigin,
    ) {
        let form = judgment.form.with_parts(parts);
        let term = |slot: usize| match form.holes().find(|hole| hole.path == [slot]) {
            Some(hole) => by_path(hole),
            None if Some(slot) == judgment.exchange => Term::constant(tag::SILENT),
            None => Term::constant(if slot < judgment.inputs { tag::EMPTY } else { tag::BLANK }),
        };
        let pattern = Term::new(tag::TUPLE, slots.iter().copied().map(term).collect());
        self.add_form(&form, self.kind(kind), pattern, by_path, origin);
        if let Some(silent) = judgment.silent(parts) {
            self.add_slots(judgment, &silent, kind, slots, origin);
        }
    }

    fn sugar(&mut self, sugar: &Sugar) {
        let Sugar { form, meaning, .. } = sugar;
        let mut root = meaning;
        while root.tag() == tag::SUBST {
            root = &root.children()[0].children()[1];
        }
        let makes = match (sugar.judgment, form.holes().position(|hole| hole.name.same_root(root))) {
            (Some(judgment), _) => self.kind(PhraseKind::Judgment(judgment)),
            (None, Some(hole)) => ResultKind::Like(hole),
            (None, None) => self.kind(PhraseKind::Root(root.tag())),
        };
        let origin = ProductionOrigin::Sugar { is_abstract: sugar.is_abstract };
        self.add_form(form, makes, meaning.clone(), |hole| hole.name.clone(), origin).cost = 1;
        if let Some(judgment) = sugar.judgment {
            self.sugared_inputs(sugar, judgment);
        }
    }

    /// `E ⊢ e` asks for the outputs, also where `E ⊢ e evalto v` is a sugar.
    fn sugared_inputs(&mut self, sugar: &Sugar, id: JudgmentId) {
        let judgment = &self.signature.judgments[id];
        let inputs = Term::new(tag::TUPLE, sugar.meaning.children()[..judgment.inputs].into());
        let is_input = |hole: &Hole| inputs.subterms().any(|part| part.same_root(&hole.name));
        let Some(last) = sugar.form.parts.iter().rposition(|part| part.hole().is_some_and(is_input)) else { return };
        let form = sugar.form.with_parts(&sugar.form.parts[..=last]);
        let is_whole = form.holes().all(is_input) && scan::is_balanced(&form.written());
        if is_whole && last > 0 && last + 1 < sugar.form.parts.len() && judgment.next.is_empty() {
            let makes = self.kind(PhraseKind::Configuration(id));
            let origin = ProductionOrigin::Sugar { is_abstract: false };
            self.add_form(&form, makes, inputs.clone(), |hole| hole.name.clone(), origin).cost = 1;
        }
    }
}

/// A metavariable that tells a hole from the others of its form, which may all be called `e`.
fn by_path(hole: &Hole) -> Term {
    Term::metavariable(&if hole.is_binder { format!("{:?}.", hole.name) } else { format!("{:?}", hole.path) })
}

/// A constructor's schema with its metavariables called as [`by_path`] calls its holes.
fn placed(schema: &Term, path: &mut Vec<usize>) -> Term {
    if schema.tag() == tag::META {
        return Term::metavariable(&format!("{path:?}"));
    }
    let mut children = Children::new();
    for (index, child) in schema.children().iter().enumerate() {
        path.push(index);
        let is_binder = schema.tag() == tag::BIND && index == 0;
        children.push(if is_binder { Term::metavariable(&format!("{child:?}.")) } else { placed(child, path) });
        path.pop();
    }
    Term::new(schema.tag(), children)
}
