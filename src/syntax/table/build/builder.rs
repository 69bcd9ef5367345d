//! A table that is being made: its kinds, its holes and its terminals.

use oxc_index::IndexVec;

use crate::syntax::table::{
    HoleKinds, HoleKindsId, IdSet, ParseTable, PhraseKind, Production, ProductionOrigin, ProductionSymbol, ResultKind,
    SemanticAction, Vocabulary,
};
use crate::syntax::{Signature, Sort, SortId};
use crate::term::Symbol;

pub(super) struct TableBuilder<'s> {
    pub signature: &'s Signature,
    pub table: ParseTable,
    /// What fits a hole of each sort.
    pub sorts: IndexVec<SortId, HoleKindsId>,
}

impl<'s> TableBuilder<'s> {
    /// Starts a table that has the terminals and the kinds of a signature, and a hole for each sort.
    pub fn new(signature: &'s Signature) -> TableBuilder<'s> {
        let constructors = signature.constructors.iter().map(|constructor| &constructor.form);
        let sugars = signature.sugars.iter().map(|sugar| &sugar.form);
        let judgments = signature.judgments.iter().filter(|judgment| !judgment.is_generated());
        let forms: Vec<_> = constructors.chain(sugars).chain(judgments.map(|judgment| &judgment.form)).collect();
        let mut builder = TableBuilder { signature, table: ParseTable::default(), sorts: IndexVec::new() };
        builder.table.vocabulary =
            Vocabulary::of(&forms, &signature.functions.raw, &signature.unreserved, &signature.spellings);
        builder.list_kinds();
        builder.sorts = signature.sorts.indices().map(|sort| builder.hole_kinds(&[sort])).collect();
        builder
    }

    fn list_kinds(&mut self) {
        let signature = self.signature;
        let mut kinds: IndexVec<_, _> = signature.roots().into_iter().map(PhraseKind::Root).collect();
        kinds.extend([PhraseKind::Blank, PhraseKind::Defined, PhraseKind::Word]);
        kinds.extend([PhraseKind::Operand, PhraseKind::Formula, PhraseKind::Condition]);
        for (id, sort) in signature.sorts.iter_enumerated() {
            kinds.push(PhraseKind::Metavariable(id));
            if sort.map.is_some() {
                kinds.extend([PhraseKind::Map(id), PhraseKind::BareMap(id), PhraseKind::Bindings(id)]);
            }
        }
        for id in signature.judgments.indices() {
            kinds.extend([PhraseKind::Judgment(id), PhraseKind::Configuration(id), PhraseKind::Arrow(id)]);
        }
        self.table.kind_ids = kinds.iter_enumerated().map(|(id, kind)| (*kind, id)).collect();
        self.table.kinds = kinds;
    }

    fn intern(&mut self, wanted: HoleKinds) -> HoleKindsId {
        self.table.wanted.position(|known| *known == wanted).unwrap_or_else(|| self.table.wanted.push(wanted))
    }

    pub(super) fn hole_kinds(&mut self, sorts: &[SortId]) -> HoleKindsId {
        self.intern(self.table.hole_kinds(self.signature, sorts))
    }

    /// A hole for just these kinds.
    pub(super) fn only(&mut self, sort: Option<SortId>, keep: impl Fn(PhraseKind) -> bool) -> ProductionSymbol {
        let kinds = self.table.kinds_where(keep);
        ProductionSymbol::Hole(self.intern(HoleKinds { kinds, loose: self.table.no_kinds(), sort }))
    }

    /// A hole for a name of one space, and for no other term.
    pub(super) fn name(&mut self, space: Symbol) -> ProductionSymbol {
        let sorts = &self.signature.sorts;
        let is_of_space = |sort: &Sort| sort.is_names() && sort.admits(space);
        self.only(sorts.position(is_of_space), |kind| match kind {
            PhraseKind::Metavariable(sort) => is_of_space(&sorts[sort]),
            _ => kind == PhraseKind::Root(space) || kind == PhraseKind::Blank,
        })
    }

    pub(super) fn sign(&mut self, spellings: &[&str]) -> ProductionSymbol {
        ProductionSymbol::Terminal(self.table.vocabulary.shared(spellings))
    }

    pub(super) fn kind(&self, kind: PhraseKind) -> ResultKind {
        ResultKind::Kind(self.table.kind(kind).unwrap_or_default())
    }

    /// Adds a production that no rule file declares.
    pub(super) fn add_shared(
        &mut self,
        symbols: &[ProductionSymbol],
        kind: PhraseKind,
        action: SemanticAction,
    ) -> &mut Production {
        self.add(symbols.into(), self.kind(kind), action, ProductionOrigin::Shared)
    }

    pub(super) fn add(
        &mut self,
        symbols: Vec<ProductionSymbol>,
        makes: ResultKind,
        action: SemanticAction,
        origin: ProductionOrigin,
    ) -> &mut Production {
        // A production that takes no word of its own must cost something, or it could be used without end.
        let takes_word = symbols.len() > 1 || symbols.iter().any(|symbol| symbol.terminal().is_some());
        let id = self.table.productions.push(Production {
            symbols,
            makes,
            action,
            origin,
            level: None,
            cost: u32::from(!takes_word),
            written: String::new(),
            shape: String::new(),
            left_corners: IdSet::default(),
            right_corners: IdSet::default(),
            after_first_hole: IdSet::default(),
            longer: Vec::new(),
        });
        &mut self.table.productions[id]
    }
}
