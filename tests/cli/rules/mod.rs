//! Rule files that users write.

mod conditions;
mod format;
mod notation;
mod productions;
mod rule_files;
