//! Context-free grammars: whether a word is in the language, by which trees, and their leftmost derivations.

mod earley;
mod read;

pub use earley::Parse;

use crate::layout::Drawing;
use crate::limits::{PARSE_TREE, grouped};
use crate::syntax::{Mark, Role, Text};

pub struct Grammar {
    /// The nonterminals. The first is the start.
    names: Vec<String>,
    productions: Vec<Production>,
}

#[derive(PartialEq)]
struct Production {
    head: usize,
    body: Vec<Piece>,
}

#[derive(Clone, PartialEq)]
enum Piece {
    Nonterminal(usize),
    /// Never empty, and without spaces.
    Terminal(String),
}

/// A parse tree in pre-order, each piece with its depth.
pub struct Tree(Vec<(usize, Piece)>);

impl Grammar {
    fn text(&self, piece: &Piece) -> Text {
        match piece {
            Piece::Nonterminal(name) => Text::new(&self.names[*name], Role::Abbreviation),
            Piece::Terminal(word) => Text::new(word, Role::Keyword),
        }
    }

    fn join(texts: impl Iterator<Item = Text>, gap: &str) -> Text {
        texts.reduce(|all, next| all.and(gap, Role::Plain).then(&next)).unwrap_or(Text::plain("ε"))
    }

    /// The productions as they were read, with a space between symbols.
    pub fn lines(&self) -> Vec<Text> {
        let lines = (0..self.names.len()).map(|head| {
            let bodies = self.productions.iter().filter(|production| production.head == head);
            let bodies =
                bodies.map(|production| Grammar::join(production.body.iter().map(|piece| self.text(piece)), " "));
            self.text(&Piece::Nonterminal(head)).and(" → ", Role::Plain).then(&Grammar::join(bodies, " | "))
        });
        lines.collect()
    }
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

impl Tree {
    /// The steps of the leftmost derivation.
    pub fn steps(&self) -> usize {
        self.0.iter().filter(|node| matches!(node.1, Piece::Nonterminal(_))).count()
    }

    /// The nodes after some steps: each with whether it has been rewritten, and whether it is the next to be.
    fn after(&self, steps: usize) -> impl Iterator<Item = (usize, &Piece, bool, Mark)> {
        let (mut seen, mut hidden_below) = (0, usize::MAX);
        self.0.iter().filter_map(move |(depth, piece)| {
            if *depth > hidden_below {
                return None;
            }
            let is_name = matches!(piece, Piece::Nonterminal(_));
            seen += usize::from(is_name);
            hidden_below = if is_name && seen > steps { *depth } else { usize::MAX };
            Some((
                *depth,
                piece,
                is_name && seen <= steps,
                if is_name && seen == steps + 1 { Mark::Redex } else { Mark::None },
            ))
        })
    }

    /// The sentential form after some steps, with its leftmost nonterminal marked.
    pub fn form(&self, grammar: &Grammar, steps: usize) -> Text {
        let mut pieces = grammar.productions.iter().flat_map(|production| &production.body);
        let has_words =
            pieces.any(|piece| grammar.text(piece).as_str().chars().filter(|c| c.is_alphabetic()).count() > 1);
        let leaves =
            self.after(steps).filter(|node| !node.2).map(|(_, piece, _, mark)| grammar.text(piece).marked(mark));
        Grammar::join(leaves, if has_words { " " } else { "" })
    }

    pub fn drawing(&self, grammar: &Grammar, steps: usize) -> Drawing {
        let (mut drawing, mut nodes) = (Drawing::default(), self.after(steps).peekable());
        while let Some((depth, piece, is_rewritten, mark)) = nodes.next() {
            drawing.nodes.push((depth, grammar.text(piece).marked(mark)));
            if is_rewritten && nodes.peek().is_none_or(|next| next.0 <= depth) {
                drawing.nodes.push((depth + 1, Text::plain("ε")));
            }
        }
        drawing
    }
}
