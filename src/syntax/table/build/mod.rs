//! From a signature to its parse table.

mod builder;
mod declared;
mod shared;
mod wanted;

pub use shared::SUBSTITUTIONS;

use crate::syntax::Signature;
use builder::Tabulator;

impl Signature {
    /// Makes the parser's table from the forms that have been declared so far.
    pub fn tabulate(&mut self) {
        let mut tabulator = Tabulator::new(self);
        tabulator.declared_forms();
        tabulator.shared_forms();
        let mut table = tabulator.table;
        table.index();
        self.table = table;
    }
}
