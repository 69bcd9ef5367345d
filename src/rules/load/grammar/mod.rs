//! The productions, judgments and sugars of a stack of rule files, gathered into a signature.
//!
//! ```text
//! productions ─sorts─▶ drafts ─restatement─▶ constructors ─levels─▶ forms ─grouping─▶ patterns ─▶ judgments ─▶ sugars
//! ```

mod constructors;
mod contexts;
mod first_format;
pub mod forms;
mod functions;
mod grouping;
mod holes;
mod judgments;
mod levels;
mod marks;
mod primitives;
pub mod productions;
mod sequences;
mod sorts;
pub mod subgrammar;
mod sugar;

pub use first_format::Donor;

use super::generated;
use crate::limits::CATEGORIES;
use crate::rules::Categories;
use crate::rules::category::Category;
use crate::rules::file::File;
use crate::syntax::{Error, Result, Signature};
use crate::term::tag;

pub struct Grammar {
    pub signature: Signature,
    /// Indexed like the signature's sorts.
    pub categories: Categories,
    pub warnings: Vec<Error>,
}

/// Fills in a signature that has its name and its courtesies. Files of format 1 are written in the donor's notation.
pub fn declare(files: &[File], mut signature: Signature, donor: Option<&Donor>) -> Result<Grammar> {
    let mut lines = sorts::declare(files, &mut signature)?;
    sequences::declare(&mut lines, &mut signature)?;
    let mut drafts = productions::Drafts::read(&lines, &signature, donor)?;
    drafts.numerals = constructors::numerals(files, &drafts, &signature)?;
    drafts.find_literals();
    let mut primitives = sorts::admit_primitives(&drafts, &mut signature)?;
    let mut restated = subgrammar::find(&drafts, &primitives)?;
    constructors::declare(files, &mut drafts, &restated, &mut signature)?;
    let mut ladders = levels::place(&drafts, &mut signature)?;
    grouping::settle(&drafts, &primitives, &mut restated, &signature)?;
    let patterns = constructors::patterns(&drafts, &restated, &mut signature);
    let mut alternatives = constructors::alternatives(&drafts, &patterns, &signature);
    judgments::declare(files, &mut signature)?;
    functions::declare(files, &mut signature)?;
    generated::declare(&mut signature);
    if let Some(donor) = donor {
        donor.lend(files, &drafts, &mut signature);
    }
    sugar::declare(files, &mut ladders, &mut signature)?;
    holes::check(files, &drafts, &signature)?;
    let mut warnings = contexts::check(&drafts, &patterns, &signature)?;
    first_format::read_tuples(&drafts, &signature, &mut alternatives)?;
    sorts::read_defaults(&drafts, &mut signature)?;

    // A judgment with no inputs has added a sort.
    alternatives.resize(signature.sorts.len(), Vec::new());
    primitives.resize(signature.sorts.len(), vec![tag::EMPTY]);
    let categories = Category::all(&signature, alternatives.into_iter().zip(primitives).collect());
    if categories.iter().filter(|category| category.memo.is_some()).count() > CATEGORIES {
        return Err(Error::new(format!("the rule files pass the limit of {CATEGORIES} recursive categories")).limit());
    }
    warnings.splice(..0, drafts.warnings);
    Ok(Grammar { signature, categories, warnings })
}
