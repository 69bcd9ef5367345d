//! The names that can be typed as an answer: which are offered, and which rules a word stands for.

use super::state::{Practice, Question, Reply};
use crate::rules::{Rule, RuleId};
use crate::syntax::{ascii, closest};
use crate::teach::grade::rules_for;

/// An answer that is listed under the field.
#[derive(Clone, PartialEq)]
pub struct Completion {
    pub name: String,
    pub nicknames: Vec<String>,
    pub is_rule: bool,
}

/// A name as it is searched for: in small letters and in ASCII, with nothing between its parts.
fn folded(name: &str) -> String {
    ascii(name).to_lowercase().replace(['-', '_', ' ', '\\'], "")
}

impl Completion {
    fn spellings(&self) -> impl Iterator<Item = String> {
        [&self.name].into_iter().chain(&self.nicknames).map(|name| folded(name))
    }
}

/// The name of a rule without its family, as `PredZero` of E-PredZero.
fn is_short_for(rule: &Rule, word: &str) -> bool {
    let is_a_word = word.len() > 1 && word.starts_with(char::is_alphabetic);
    is_a_word && rule.name.split_once('-').is_some_and(|(_, rest)| folded(rest) == folded(word))
}

impl Practice {
    /// All the rules in force for the selected goal's judgment, so that the list gives nothing away.
    pub fn rules_on_offer(&self) -> Vec<RuleId> {
        rules_for(self.language(), self.derivation().judgment(self.selected())).collect()
    }

    /// The answers that contain what has been typed. Those that start with it come first.
    pub fn offers(&self, typed: &str) -> Vec<Completion> {
        let mut offers: Vec<Completion> = Vec::new();
        if let Some(Question::Rule(_)) = self.question() {
            for rule in self.rules_on_offer().into_iter().map(|rule| &self.language().rules[rule]) {
                if offers.iter().all(|offer| offer.name != rule.name) {
                    offers.push(Completion { name: rule.name.clone(), nicknames: rule.aliases.clone(), is_rule: true });
                }
            }
        }
        for ending in self.endings_on_offer() {
            offers.push(Completion {
                name: ending.sentence(),
                nicknames: vec![ending.text().word.into()],
                is_rule: false,
            });
        }
        let typed = folded(typed);
        offers.retain(|offer| {
            let has_it = |name: String| if offer.is_rule { name.contains(&typed) } else { name.starts_with(&typed) };
            offer.spellings().any(has_it)
        });
        offers.sort_by_key(|offer| {
            let is_exact = offer.spellings().any(|name| name == typed);
            let starts_with_it = offer.spellings().any(|name| name.starts_with(&typed));
            (!is_exact, !starts_with_it)
        });
        offers
    }

    /// The rules that a word names: those on offer by a name or a short name, or else any of the language.
    pub(super) fn rules_called(&self, word: &str) -> Vec<RuleId> {
        let rules = &self.language().rules;
        // A Greek nickname may be typed as LaTeX has it.
        let with_name = [word, word.trim_start_matches('\\')].map(|word| self.language().rules_named(word)).concat();
        let is_named = |rule: &RuleId| with_name.contains(rule);
        let on_offer = self.rules_on_offer();
        let named: Vec<_> = on_offer.iter().copied().filter(is_named).collect();
        let short: Vec<_> = on_offer.into_iter().filter(|&rule| is_short_for(&rules[rule], word)).collect();
        if !named.is_empty() {
            named
        } else if !short.is_empty() && short.iter().all(|&rule| rules[rule].name == rules[short[0]].name) {
            short
        } else {
            rules.indices().filter(is_named).collect()
        }
    }

    /// The reply to a word that names no rule. A slip of the finger, or half a name, costs nothing.
    pub(super) fn no_such_rule(&self, word: &str) -> Reply {
        let all = self.offers("");
        let containing_it = self.offers(word);
        let meant = closest(word, all.iter().map(|offer| offer.name.as_str()));
        match (&containing_it[..], meant) {
            ([only], _) => Reply::Again(format!("There is no rule `{word}`; did you mean {}?", only.name)),
            ([], Some(meant)) => Reply::Again(format!("There is no rule `{word}`; did you mean {meant}?")),
            ([], None) => Reply::Wrong(format!("there is no rule `{word}`")),
            _ => Reply::Again(format!("`{word}` is only a part of several names. Tab completes it.")),
        }
    }
}
