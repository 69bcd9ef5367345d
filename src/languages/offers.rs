//! The flags that would give a language more forms, so that an error can say which one a text needs.

use std::cell::{LazyCell, OnceCell};
use std::rc::Rc;

use super::{Setup, catalog};
use crate::syntax::{Offer, Offers};

struct PossibleOffer {
    flag: String,
    /// The rule file that the flag adds.
    file: &'static str,
    setup: Setup,
    /// Most texts have no mistake, so a notation is made only when it is asked for.
    offer: OnceCell<Option<Rc<Offer>>>,
}

pub fn of(setup: Setup) -> Offers {
    let candidates = LazyCell::new(move || candidates(&setup));
    Rc::new(move |text| {
        candidates.iter().filter(|candidate| candidate.file.contains(text)).filter_map(PossibleOffer::offer).collect()
    })
}

/// The built-in extensions, and the languages that extend this one, that have productions.
fn candidates(setup: &Setup) -> Vec<PossibleOffer> {
    let Some(builtin) = setup.builtin() else { return Vec::new() };
    let mut all = Vec::new();
    let mut add = |flag, file, setup| all.push(PossibleOffer { flag, file, setup, offer: OnceCell::new() });
    for extension in builtin.extensions.iter().filter(|extension| !setup.with.iter().any(|name| name == extension.name))
    {
        add(format!("--with {}", extension.name), extension.text, setup.and(extension.name));
    }
    for larger in catalog::languages().filter(|other| other.base() == Some(builtin.name)) {
        add(format!("--lang {}", larger.name), larger.text, Setup::of(larger.name));
    }
    all.retain(|candidate| candidate.file.contains("::="));
    all
}

impl PossibleOffer {
    fn offer(&self) -> Option<Rc<Offer>> {
        let make = || Some(Rc::new(Offer { flag: self.flag.clone(), signature: self.setup.signature().ok()? }));
        self.offer.get_or_init(make).clone()
    }
}
