//! The productions of side conditions. Their operands are the language's own terms.

use super::builder::TableBuilder;
use crate::syntax::signature::condition::{CONDITION_FORMS, Fixity, spellings, symbols};
use crate::syntax::table::{PhraseKind, ProductionOrigin, ProductionSymbol, SemanticAction};
use crate::syntax::{Associativity, Precedence, Primitive};
use crate::term::tag;

impl TableBuilder<'_> {
    pub(super) fn condition_forms(&mut self) {
        use PhraseKind::{Arrow, Condition, Formula, Judgment, Operand};
        let anything = self.only(None, |kind| !matches!(kind, Judgment(_) | Arrow(_) | Condition | Formula | Operand));
        self.add(vec![anything], self.kind(Operand), SemanticAction::None, ProductionOrigin::Operand);
        let operand = self.only(None, |kind| kind == Operand);
        let formula = self.only(None, |kind| matches!(kind, Operand | Formula));
        let either = self.only(None, |kind| matches!(kind, Operand | Formula | Condition));
        for &(primitive, form, fixity) in CONDITION_FORMS {
            // Where there are no integers, `×` and `+` belong to the language's types.
            if matches!(primitive, Primitive::Calculate(_)) && !self.signature.has_root(tag::INT) {
                continue;
            }
            let symbols = symbols(form).map(|symbol| match symbol {
                "_" => operand,
                "$" => formula,
                "?" => either,
                sign => ProductionSymbol::Terminal(self.table.vocabulary.of_conditions(spellings(sign))),
            });
            let symbols = symbols.collect();
            let kind = self.kind(if fixity == Fixity::Test { Condition } else { Formula });
            let production = self.add(symbols, kind, SemanticAction::None, ProductionOrigin::Condition(primitive));
            if let Fixity::Operator(rank) = fixity {
                production.level =
                    Some(Precedence { hierarchy: usize::MAX - 2, rank, associativity: Associativity::Left });
            }
        }
    }
}
