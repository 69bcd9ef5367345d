//! Which kinds of node fit a hole.

use crate::syntax::table::{HoleKinds, ParseTable, PhraseKind};
use crate::syntax::{Signature, Sort, SortId};
use crate::term::tag;

impl ParseTable {
    /// What fits a hole of any of these sorts.
    pub fn hole_kinds(&self, signature: &Signature, sorts: &[SortId]) -> HoleKinds {
        if let Some(known) = self.by_sorts.borrow().get(sorts) {
            return known.clone();
        }
        let subjects = signature.subjects();
        // Where a context is data, as in a machine, its hole may be written in any term that it can be part of.
        let arguments =
            signature.constructors.iter().flat_map(|constructor| &constructor.arguments).map(|argument| argument.sort);
        let slots = signature.judgments.iter().flat_map(|judgment| judgment.slots.iter().copied());
        let held: Vec<_> =
            arguments.chain(slots).map(|sort| &signature.sorts[sort]).filter(|sort| sort.is_contexts()).collect();
        let any = |test: &dyn Fn(&Sort) -> bool| sorts.iter().any(|&sort| test(&signature.sorts[sort]));
        let kinds = self.kinds_where(|kind| match kind {
            PhraseKind::Root(tag::PLACE) => {
                any(&|sort| sort.is_contexts() || held.iter().any(|element| element.overlaps(sort)))
            }
            PhraseKind::Root(root) => root != tag::MAP && any(&|sort| sort.admits(root)),
            PhraseKind::Map(map) => any(&|sort| sort.maps.contains(&map)),
            PhraseKind::BareMap(map) => sorts == [map],
            PhraseKind::Blank => true,
            PhraseKind::Defined => any(&|sort| {
                !sort.admits(tag::NAME) && subjects.iter().any(|&subject| signature.sorts[subject].overlaps(sort))
            }),
            PhraseKind::Metavariable(category) => {
                let category = &signature.sorts[category];
                any(&|sort| sort.covers(category) || (category.map.is_none() && sort.overlaps(category)))
            }
            _ => false,
        });
        let is_covered = |category: SortId| any(&|sort| sort.covers(&signature.sorts[category]));
        let loose =
            self.kinds_where(|kind| matches!(kind, PhraseKind::Metavariable(category) if !is_covered(category)));
        let wanted = HoleKinds { kinds, loose, sort: sorts.first().copied() };
        self.by_sorts.borrow_mut().insert(sorts.into(), wanted.clone());
        wanted
    }
}
