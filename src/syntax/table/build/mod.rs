//! From a signature to its parse table.

mod builder;
mod conditions;
mod declared;
mod shared;
mod wanted;

pub use shared::SUBSTITUTIONS;

use crate::syntax::Signature;
use builder::TableBuilder;

impl Signature {
    /// Makes the parser's table from the forms that have been declared so far.
    pub fn build_table(&mut self) {
        let mut builder = TableBuilder::new(self);
        builder.declared_forms();
        builder.shared_forms();
        builder.condition_forms();
        let mut table = builder.table;
        table.index();
        self.table = table;
    }
}
