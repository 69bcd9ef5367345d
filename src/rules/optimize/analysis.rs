//! What loading works out to make the search quicker. None of it may change an answer, so tests can switch each part off.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Analysis {
    Outlines,
    Facts,
    NormalForms,
    Numerals,
    Transparent,
    Shortcuts,
    Trails,
    Splitting,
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
    pub const ALL: &[Analysis] = {
        use Analysis::*;
        &[
            Outlines,
            Facts,
            NormalForms,
            Numerals,
            Transparent,
            Shortcuts,
            Trails,
            Splitting,
            TailCalls,
            Binders,
            Escaping,
            Trust,
        ]
    };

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
