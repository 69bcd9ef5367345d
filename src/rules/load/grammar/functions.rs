//! The `function` lines. A later file that repeats one adds clauses to the same function.

use super::constructors::is_same;
use super::forms as shape;
use crate::limits::FORMS;
use crate::rules::file::{File, RuleFileStatement, statements};
use crate::syntax::{Function, Precedence, Result, Signature};

pub fn declare(files: &[File], signature: &mut Signature) -> Result<()> {
    for (file, statement) in statements(files) {
        let RuleFileStatement::Function(lines) = statement else { continue };
        let malformed = || file.error(lines[0].clone(), "a function is declared as `function size(e)    gives n`");
        let (written, gives) = shape::around(&file.source.text, lines[0].clone(), "gives").ok_or_else(malformed)?;
        let unknown = || file.error(gives.clone(), format!("there is no category `{}`", file.text(&gives)));
        let result = signature.sort_named(&file.source.word(gives.clone())).ok_or_else(unknown)?;
        let mut form = shape::form(file, written.clone(), signature)?;
        for (index, hole) in form.holes_mut().enumerate() {
            hole.path = vec![index + 1];
        }
        form.level = Some(Precedence::TIGHTEST);
        let known = signature.functions.iter().find(|function| is_same(&function.form, &form));
        let fault = match known {
            Some(known) if known.result == result => continue,
            Some(_) => "this function has been declared with another result",
            None if form.terminals().next().is_none() => {
                "a function needs a name or a symbol, and this has only metavariables"
            }
            None if signature.constructors.iter().any(|constructor| is_same(&constructor.form, &form)) => {
                "a form of the grammar is written so"
            }
            None if signature.functions.len() == FORMS => "the rule files have too many functions",
            None => {
                signature.functions.push(Function { form, result });
                continue;
            }
        };
        return Err(file.error(written, fault));
    }
    Ok(())
}
