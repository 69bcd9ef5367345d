//! Reading a side condition as a tree of its forms. The caller reads each operand again, once it knows its sort.

use std::sync::LazyLock;

use super::chart::{Chart, ChartNodeId};
use super::parser::{Parser, StartSymbols};
use crate::syntax::lex::scan;
use crate::syntax::reader::Operands;
use crate::syntax::signature::condition::{CONDITION_FORMS, Fixity, spellings, symbols};
use crate::syntax::table::{PhraseKind, ProductionOrigin};
use crate::syntax::{Primitive, Reader, Result, Span};

pub struct ConditionTree {
    /// An operand has none.
    pub primitive: Option<Primitive>,
    pub span: Span,
    pub parts: Vec<ConditionTree>,
}

/// Each way to write the sign of a test of two operands.
static RELATIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let tests = CONDITION_FORMS.iter().filter(|form| form.2 == Fixity::Test && symbols(form.1).count() == 3);
    let signs = tests.filter_map(|form| symbols(form.1).nth(1)).flat_map(spellings);
    // Without its spaces, `<` could be a bracket and `in` a part of a word.
    let needs_spaces = |sign: &str| sign.starts_with(char::is_alphabetic) || matches!(sign, "<" | ">");
    signs.map(|sign| if needs_spaces(sign) { format!(" {sign} ") } else { sign.into() }).collect()
});

impl Reader<'_> {
    pub fn condition(&self, span: Span) -> Result<ConditionTree> {
        self.condition_tree(span, vec![PhraseKind::Condition])
    }

    /// Reads what may stand on one side of a condition.
    pub fn formula(&self, span: Span) -> Result<ConditionTree> {
        self.condition_tree(span, vec![PhraseKind::Formula, PhraseKind::Operand])
    }

    /// Whether the text has the sign of some test between its operands, outside any brackets.
    pub fn looks_like_condition(&self, span: Span) -> bool {
        let present = RELATIONS.iter().map(String::as_str).filter(|sign| self.text[span.clone()].contains(sign));
        scan::split_once(self.text, span.clone(), &present.collect::<Vec<_>>()).is_some()
    }

    /// An operand that is no term gives its error when the caller reads it. Some are terms with a dialect's help.
    fn condition_tree(&self, span: Span, kinds: Vec<PhraseKind>) -> Result<ConditionTree> {
        let starts = StartSymbols { kinds, ..StartSymbols::default() };
        self.check_brackets(span.clone())?;
        let words = self.plain_words(span.clone())?;
        for operands in [Operands::OneWord, Operands::Terms, Operands::Anything] {
            let reader = Reader { operands: Some(operands), ..self.clone() };
            let parser = Parser::new(&reader, &words, span.clone(), &starts);
            let (chart, readings) = parser.readings()?;
            let readings = readings.into_iter().filter(|&id| starts.kinds.contains(&chart.kind_of(id)));
            if let Some(cheapest) = readings.min_by_key(|&id| chart.node(id).cost) {
                return Ok(tree(&chart, cheapest));
            }
        }
        Err(self.error(span, "this has the form of no side condition"))
    }
}

/// A condition has at most `CONDITION_BYTES`, so this cannot go deep.
fn tree(chart: &Chart, id: ChartNodeId) -> ConditionTree {
    let (primitive, parts) = match chart.production_of(id).map(|production| production.origin) {
        Some(ProductionOrigin::Condition(primitive)) => {
            (Some(primitive), chart.node(id).children.iter().map(|&part| tree(chart, part)).collect())
        }
        _ => (None, Vec::new()),
    };
    ConditionTree { primitive, span: chart.span(id), parts }
}
