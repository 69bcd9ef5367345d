//! Context-free grammars: whether a word is in the language, by which trees, and their leftmost derivations.

mod class;
mod earley;
pub mod export;
mod follow;
mod read;
mod tree;

use class::CharacterClass;
pub use earley::Parse;
pub use tree::ParseTree;

use crate::limits::{PARSE_TREE, grouped};
use crate::syntax::{Error, Mark, Role, Source, Text};

pub struct ContextFreeGrammar {
    /// The first is the start.
    nonterminals: Vec<Nonterminal>,
    productions: Vec<CfgProduction>,
    /// It uses EBNF, so its terminals are printed in quotes.
    is_extended: bool,
    remarks: Vec<CfgRemark>,
}

struct Nonterminal {
    text: Text,
    /// It stands for a piece of EBNF, such as `{',' arg}`, which is also its text.
    is_helper: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct CfgProduction {
    head: usize,
    body: Vec<CfgSymbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum CfgSymbol {
    Nonterminal(usize),
    /// Never empty, and without spaces.
    Terminal(String),
    Class(CharacterClass),
}

/// How something was read that could have been meant otherwise.
struct CfgRemark {
    note: Error,
    /// The terminals that it doubts. It is then made only when a word without them is outside the language.
    doubted: Option<String>,
}

impl CfgSymbol {
    fn nonterminal(&self) -> Option<usize> {
        if let CfgSymbol::Nonterminal(name) = self { Some(*name) } else { None }
    }
}

impl ContextFreeGrammar {
    /// A word as the parser takes it.
    pub fn word(text: &str) -> String {
        let word = read::spelled(&Source::new("", text).verbatim().text);
        if matches!(word.as_str(), "ε" | "ϵ" | "ɛ") { String::new() } else { word }
    }

    fn text(&self, piece: &CfgSymbol) -> Text {
        let mut text = Text::default();
        self.write(piece, Mark::None, &mut text);
        text
    }

    fn write(&self, piece: &CfgSymbol, mark: Mark, text: &mut Text) {
        match piece {
            CfgSymbol::Nonterminal(name) => {
                for (run, role, _) in self.nonterminals[*name].text.runs() {
                    text.push(run, role, mark);
                }
            }
            CfgSymbol::Terminal(word) => text.push(word, Role::Keyword, mark),
            CfgSymbol::Class(class) => text.push(&class.text, Role::Keyword, mark),
        }
    }

    /// Whether some symbol has several letters, so that symbols cannot be run together.
    fn has_words(&self) -> bool {
        let is_word = |piece: &CfgSymbol| {
            let is_named = !self.is_helper(piece) && !matches!(piece, CfgSymbol::Class(_));
            is_named && self.text(piece).as_str().chars().filter(|c| c.is_alphabetic()).count() > 1
        };
        self.productions.iter().flat_map(|production| &production.body).any(is_word)
    }

    fn is_helper(&self, piece: &CfgSymbol) -> bool {
        piece.nonterminal().is_some_and(|name| self.nonterminals[name].is_helper)
    }

    /// A piece as a production shows it.
    fn written(&self, piece: &CfgSymbol) -> Text {
        match piece {
            CfgSymbol::Terminal(word) if self.is_extended => {
                let quote = if word.contains('\'') { '"' } else { '\'' };
                Text::new(format!("{quote}{word}{quote}"), Role::Keyword)
            }
            _ => self.text(piece),
        }
    }

    fn alternatives<'b>(&self, bodies: impl Iterator<Item = &'b Vec<CfgSymbol>>) -> Text {
        join(bodies.map(|body| join(body.iter().map(|piece| self.written(piece)), " ")), " | ")
    }

    /// The productions as they were read, with a space between symbols.
    pub fn lines(&self) -> Vec<Text> {
        let mut bodies = vec![Vec::new(); self.nonterminals.len()];
        for production in &self.productions {
            bodies[production.head].push(&production.body);
        }
        let named = self.nonterminals.iter().zip(bodies).filter(|(head, _)| !head.is_helper);
        let line = |(head, bodies): (&Nonterminal, Vec<_>)| {
            head.text.clone().and(" → ", Role::Plain).then(&self.alternatives(bodies.into_iter()))
        };
        named.map(line).collect()
    }

    /// The remarks on how the grammar was read that bear on this answer.
    pub fn notes(&self, word: &str, parse: &Parse) -> Vec<&Error> {
        let is_outside = matches!(parse, Parse::Outside { .. });
        let bears = |remark: &&CfgRemark| remark.doubted.as_ref().is_none_or(|text| is_outside && !word.contains(text));
        self.remarks.iter().filter(bears).map(|remark| &remark.note).collect()
    }
}

fn join(texts: impl Iterator<Item = Text>, gap: &str) -> Text {
    texts.reduce(|all, next| all.and(gap, Role::Plain).then(&next)).unwrap_or(Text::plain("ε"))
}

impl Parse {
    pub fn summary(&self, word: &str) -> String {
        let quote = |text: &str| {
            format!("`{}`", Text::plain(if text.is_empty() { "ε" } else { text }).clipped(60, "…").as_str())
        };
        match self {
            Parse::Member { is_ambiguous, trees } => {
                let count = if *is_ambiguous {
                    "and is ambiguous: it has more than one parse tree"
                } else {
                    "with one parse tree"
                };
                let is_cut = trees.len() < 1 + usize::from(*is_ambiguous);
                let cut = if is_cut {
                    format!("; a tree passes the drawing limit of {} nodes", grouped(PARSE_TREE))
                } else {
                    String::new()
                };
                format!("{} is in the language, {count}{cut}", quote(word))
            }
            Parse::Outside { fits, expected, could_end } => {
                let options =
                    expected.iter().take(12).map(|text| quote(text)).chain(could_end.then(|| "the end".into()));
                let (options, (before, rest)) = (options.collect::<Vec<_>>().join(" or "), word.split_at(*fits));
                let place = format!("at position {}", before.chars().count() + 1);
                let place = if before.is_empty() { place } else { format!("{place}, after {},", quote(before)) };
                let found = rest.chars().next().map_or("it ends".into(), |next| format!("comes `{next}`"));
                let cause = if options.is_empty() {
                    "the grammar derives no word at all".into()
                } else {
                    format!("{place} {found} where {options} must come")
                };
                format!("{} is not in the language: {cause}", quote(word))
            }
        }
    }
}
