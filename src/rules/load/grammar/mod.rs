//! The productions, judgments and sugars of a stack of rule files, gathered into a signature.
//!
//! Each pass of [`declare`] adds to the signature what the next one needs. Those up to `constructors::patterns` work on
//! [`Productions`], in which each alternative is still as it was written. See `category` for sorts and categories.

mod constructors;
mod contexts;
mod first_format;
mod forms;
mod grouping;
mod judgments;
mod levels;
mod marks;
mod primitives;
mod productions;
mod second_format;
mod sequences;
mod sorts;
mod subgrammar;
mod sugar;

use super::generated;
use crate::limits::CATEGORIES;
use crate::rules::category::{Category, Grammar};
use crate::rules::file::RuleFile;
use crate::syntax::{Error, Result, Signature};
use crate::term::tag;
use first_format::FirstFormat;
use productions::Productions;

/// Fills in a signature that has its name and its dialect, and gives any warnings. `base` gives the built-in notation
/// that files of format 1 are written in.
pub fn declare(
    files: &[RuleFile],
    mut signature: Signature,
    base: impl FnOnce() -> Result<Signature>,
) -> Result<(Grammar, Vec<Error>)> {
    let first_format = FirstFormat::new(files, base)?;
    let syntax_of = &|file: &RuleFile| first_format.syntax_of(file);
    let lines = sorts::declare(files, syntax_of, &mut signature)?;
    let mut productions = Productions::read(&lines, syntax_of, &signature)?;
    productions.numerals = constructors::numerals(files, &productions, &signature)?;
    productions.find_literals();
    productions.roots = primitives::admit(&productions, &mut signature)?;
    subgrammar::embed(&mut productions)?;
    constructors::declare(files, &mut productions, &mut signature)?;
    let mut levels = levels::place(&productions, &mut signature)?;
    grouping::settle(&mut productions, &signature)?;
    let patterns = constructors::patterns(&productions, &mut signature);
    judgments::declare(files, syntax_of, &mut signature)?;
    first_format.complete(files, &productions, &mut signature);
    judgments::declare_functions(files, &mut signature)?;
    generated::declare(&mut signature);
    sugar::declare(files, &mut levels, &mut signature)?;
    contexts::check_holes(files, &productions, &signature)?;
    let warnings = contexts::check(&productions, &patterns, &signature)?;
    let mut alternatives = constructors::alternatives(&productions, &patterns, &signature);
    first_format::read_tuples(&productions, &signature, &mut alternatives)?;
    primitives::read_defaults(&productions, &mut signature)?;

    // A judgment with no inputs has added a sort, whose one term is empty.
    productions.roots.resize(signature.sorts.len(), vec![tag::EMPTY]);
    let categories = Category::all(&signature, alternatives.into_iter().zip(productions.roots).collect());
    if categories.iter().filter(|category| category.memo.is_some()).count() > CATEGORIES {
        return Err(Error::new(format!("the rule files pass the limit of {CATEGORIES} recursive categories")).limit());
    }
    Ok((Grammar { signature, categories }, [productions.warnings, warnings].concat()))
}
