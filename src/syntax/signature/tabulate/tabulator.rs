//! A table that is being made: its kinds, its holes and its signs.

use fixedbitset::FixedBitSet;

use crate::syntax::signature::table::{Action, Kind, Makes, Origin, Production, Step, Table, Vocabulary, Wanted};
use crate::syntax::{Signature, Sort, SortId};
use crate::term::Symbol;

pub(super) struct Tabulator<'s> {
    pub signature: &'s Signature,
    pub table: Table,
    /// For each sort, its place among the table's `wanted`.
    pub sorts: Vec<usize>,
}

impl<'s> Tabulator<'s> {
    /// Starts a table that has the terminals and the kinds of a signature, and a hole for each sort.
    pub fn new(signature: &'s Signature) -> Tabulator<'s> {
        let constructors = signature.constructors.iter().map(|constructor| &constructor.form);
        let sugars = signature.sugars.iter().map(|sugar| &sugar.form);
        let judgments = signature.judgments.iter().filter(|judgment| !judgment.is_generated());
        let forms: Vec<_> = constructors.chain(sugars).chain(judgments.map(|judgment| &judgment.form)).collect();
        let vocabulary = Vocabulary::of(&forms, &signature.functions, &signature.unreserved, &signature.spellings);
        let mut tabulator = Tabulator { signature, table: Table::over(vocabulary), sorts: Vec::new() };
        tabulator.list_kinds();
        tabulator.sorts = (0..signature.sorts.len()).map(|sort| tabulator.wanting(&[sort])).collect();
        tabulator
    }

    fn list_kinds(&mut self) {
        let signature = self.signature;
        let mut kinds: Vec<_> = signature.roots().into_iter().map(Kind::Root).collect();
        kinds.extend([Kind::Blank, Kind::Defined]);
        for (id, sort) in signature.sorts.iter().enumerate() {
            kinds.push(Kind::Metavariable(id));
            if sort.map.is_some() {
                kinds.extend([Kind::Map(id), Kind::BareMap(id), Kind::Bindings(id)]);
            }
        }
        for id in 0..signature.judgments.len() {
            kinds.extend([Kind::Judgment(id), Kind::Configuration(id), Kind::Arrow(id)]);
        }
        self.table.kind_ids = kinds.iter().enumerate().map(|(id, kind)| (*kind, id)).collect();
        self.table.kinds = kinds;
    }

    fn intern(&mut self, wanted: Wanted) -> usize {
        self.table.wanted.iter().position(|known| *known == wanted).unwrap_or_else(|| {
            self.table.wanted.push(wanted);
            self.table.wanted.len() - 1
        })
    }

    pub(super) fn wanting(&mut self, sorts: &[SortId]) -> usize {
        self.intern(self.table.wanting(self.signature, sorts))
    }

    /// A hole for just these kinds.
    pub(super) fn only(&mut self, sort: Option<SortId>, keep: impl Fn(Kind) -> bool) -> Step {
        let mut kinds = self.table.no_kinds();
        kinds.extend((0..self.table.kinds.len()).filter(|&kind| keep(self.table.kinds[kind])));
        Step::Hole(self.intern(Wanted { kinds, loose: self.table.no_kinds(), sort }))
    }

    /// A hole for a name of one space, and for no other term.
    pub(super) fn name(&mut self, space: Symbol) -> Step {
        let sorts = &self.signature.sorts;
        let is_of_space = |sort: &Sort| sort.is_names() && sort.admits(space);
        self.only(sorts.iter().position(is_of_space), |kind| match kind {
            Kind::Metavariable(sort) => is_of_space(&sorts[sort]),
            _ => kind == Kind::Root(space) || kind == Kind::Blank,
        })
    }

    pub(super) fn sign(&mut self, spellings: &[&str]) -> Step {
        Step::Terminal(self.table.vocabulary.shared(spellings))
    }

    pub(super) fn kind(&self, kind: Kind) -> Makes {
        Makes::Kind(self.table.kind(kind).unwrap_or_default())
    }

    pub(super) fn add(&mut self, steps: Vec<Step>, makes: Makes, action: Action, origin: Origin) -> &mut Production {
        let none = FixedBitSet::new();
        let id = self.table.productions.len();
        // A production that takes no word of its own must cost something, or it could be used without end.
        let takes_word = steps.len() > 1 || steps.iter().any(|step| matches!(step, Step::Terminal(_)));
        self.table.productions.push(Production {
            steps,
            makes,
            action,
            origin,
            level: None,
            cost: u32::from(!takes_word),
            written: String::new(),
            shape: String::new(),
            heads: none.clone(),
            tails: none.clone(),
            continues: none,
            longer: Vec::new(),
        });
        &mut self.table.productions[id]
    }
}
