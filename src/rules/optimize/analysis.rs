//! A switch for each analysis, so that tests can check that switching it off changes no answer.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Analysis {
    Indexing,
    MutualExclusion,
    NormalForms,
    Numerals,
    StableCongruences,
    DirectEvaluation,
    Zippers,
    StableContexts,
    TailCalls,
    Binders,
    Escaping,
    Trust,
}

#[cfg(not(test))]
impl Analysis {
    pub fn is_on(self) -> bool {
        true
    }
}

#[cfg(test)]
thread_local! {
    static OFF: std::cell::Cell<&'static [Analysis]> = const { std::cell::Cell::new(&[]) };
}

#[cfg(test)]
impl Analysis {
    pub const ALL: &[Analysis] = &[
        Analysis::Indexing,
        Analysis::MutualExclusion,
        Analysis::NormalForms,
        Analysis::Numerals,
        Analysis::StableCongruences,
        Analysis::DirectEvaluation,
        Analysis::Zippers,
        Analysis::StableContexts,
        Analysis::TailCalls,
        Analysis::Binders,
        Analysis::Escaping,
        Analysis::Trust,
    ];

    pub fn is_on(self) -> bool {
        !OFF.get().contains(&self)
    }

    pub fn without<T>(off: &'static [Analysis], load: impl FnOnce() -> T) -> T {
        let before = OFF.replace(off);
        let loaded = load();
        OFF.set(before);
        loaded
    }
}
