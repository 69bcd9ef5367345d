//! From a choice to its language, and back.

use std::rc::Rc;

use super::{Setup, offers};
use crate::rules::{Language, RuleFile};
use crate::syntax::Result;

impl Setup {
    pub fn load(&self) -> Result<Rc<Language>> {
        RuleFile::parse_and_load(&self.files, |users| {
            let stack = self.stack(users)?;
            let offers = offers::of(Setup::of_variant(&stack.language, &stack.variant));
            stack.load(offers).map(Rc::new)
        })
    }
}

impl Language {
    /// The choice that loads it, with its defaults filled in.
    pub fn setup(&self) -> Setup {
        Setup::of_variant(self.name(), &self.variant)
    }

    /// This language with a built-in extension that it lacks.
    pub fn offer(&self, extension: &'static str) -> Option<Rc<Language>> {
        let load = || self.setup().and(extension).load().ok().filter(|other| other.variant.with != self.variant.with);
        self.extended(extension, load)
    }
}
