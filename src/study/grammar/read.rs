//! Reading BNF as courses write it.

use std::sync::Arc;

use super::{Grammar, Piece, Production};
use crate::syntax::{Error, Result, Source, Span, scan};

const ARROWS: [&str; 4] = ["::=", "-->", "->", "→"];
const EMPTY: [&str; 5] = ["ε", "ϵ", "epsilon", "eps", "λ"];

/// A part of a right-hand side, before the nonterminals are known.
enum Chunk<'t> {
    Quoted(&'t str),
    Bare(&'t str),
}

impl Grammar {
    pub fn read(source: &Arc<Source>) -> Result<Grammar> {
        let source = &Source::new(&source.name, &source.text.replace('×', "*"));
        let (mut names, mut bodies) = (Vec::<String>::new(), Vec::<(usize, Vec<Chunk>)>::new());
        for span in source.lines().map(|span| scan::trim(&source.text, span)) {
            let line = &source.text[span.clone()];
            if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
                continue;
            }
            let arrow = ARROWS.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow.len()))).min();
            let (head, rest) = match (bodies.last(), arrow) {
                (Some(&(head, _)), _) if line.starts_with('|') => (head, 1),
                (_, Some((at, length))) => {
                    let name = line[..at].trim();
                    if name.is_empty() || (name.contains([' ', '\t']) && !name.starts_with('<')) {
                        return Err(Error::at(
                            source,
                            span.start..span.start + at,
                            "one nonterminal stands before the arrow",
                        ));
                    }
                    names.extend((!names.iter().any(|known| known == name)).then(|| name.into()));
                    (names.iter().position(|known| known == name).unwrap_or_default(), at + length)
                }
                _ => {
                    return Err(Error::at(source, span, "this line is no production")
                        .help("write `S -> a S b | ε`, or start it with `|`"));
                }
            };
            bodies.extend(alternatives(source, span.start + rest..span.end)?.into_iter().map(|chunks| (head, chunks)));
        }
        if bodies.is_empty() {
            return Err(Error::new(format!("{} holds no production", source.name)));
        }
        let is_compact =
            names.iter().all(|name| name.chars().count() == 1) && bodies.iter().all(|body| body.1.len() <= 1);
        let mut productions = Vec::new();
        for (head, chunks) in &bodies {
            let body = chunks.iter().flat_map(|chunk| match chunk {
                Chunk::Quoted(text) => vec![Piece::Terminal(text.split_whitespace().collect())],
                Chunk::Bare(text) => pieces(text, &names, is_compact),
            });
            let production = Production {
                head: *head,
                body: body.filter(|piece| *piece != Piece::Terminal(String::new())).collect(),
            };
            productions.extend((!productions.contains(&production)).then_some(production));
        }
        Ok(Grammar { names, productions })
    }
}

fn alternatives(source: &Arc<Source>, span: Span) -> Result<Vec<Vec<Chunk<'_>>>> {
    let (mut all, mut chunks, mut rest) = (Vec::new(), Vec::new(), source.text[span.clone()].trim_start());
    while let Some(first) = rest.chars().next() {
        let bracketed = rest
            .find('>')
            .filter(|&end| first == '<' && rest[1..].starts_with(char::is_alphabetic) && !rest[..end].contains('|'));
        let length = match first {
            '|' => {
                all.push(std::mem::take(&mut chunks));
                1
            }
            '"' | '\'' => {
                let start = span.end - rest.len();
                let end = rest[1..]
                    .find(first)
                    .ok_or_else(|| Error::at(source, start..start + 1, "this quote is never closed"))?;
                chunks.push(Chunk::Quoted(&rest[1..=end]));
                end + 2
            }
            _ => {
                // A prime after a letter is part of a name, as in E'.
                let ends = |&(at, c): &(usize, char)| {
                    c.is_whitespace() || "|\"".contains(c) || (c == '\'' && !rest[..at].ends_with(scan::is_word_char))
                };
                let end = bracketed
                    .map(|end| end + 1)
                    .or(rest.char_indices().find(ends).map(|found| found.0))
                    .unwrap_or(rest.len());
                chunks.push(Chunk::Bare(&rest[..end]));
                end
            }
        };
        rest = rest[length..].trim_start();
    }
    all.push(chunks);
    Ok(all)
}

/// The symbols of a run of text. `aSb` is three of them, but `THEN` is one unless each capital is a nonterminal.
fn pieces(text: &str, names: &[String], is_compact: bool) -> Vec<Piece> {
    let starting = |text: &str| {
        (0..names.len()).filter(|&name| text.starts_with(&names[name])).max_by_key(|&name| names[name].len())
    };
    if EMPTY.contains(&text) && !names.iter().any(|name| name == text) {
        return Vec::new();
    }
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let word = &rest[..rest.find(|c| !scan::is_word_char(c)).unwrap_or(rest.len()).max(first.len_utf8())];
        if let Some(name) = starting(rest).filter(|&name| names[name].len() >= word.len()) {
            found.push(Piece::Nonterminal(name));
            rest = &rest[names[name].len()..];
            continue;
        }
        let (mut parts, mut left) = (Vec::new(), word);
        while let Some(c) = left.chars().next() {
            let name = starting(left).filter(|_| is_compact || c.is_uppercase());
            parts.push(name.map_or(Piece::Terminal(c.into()), Piece::Nonterminal));
            left = &left[name.map_or(c.len_utf8(), |name| names[name].len())..];
        }
        let is_stray = |part: &Piece| {
            !is_compact && matches!(part, Piece::Terminal(letter) if letter.starts_with(char::is_uppercase))
        };
        let is_split = parts.iter().any(|part| matches!(part, Piece::Nonterminal(_))) && !parts.iter().any(is_stray);
        match found.last_mut() {
            _ if is_split => found.extend(parts),
            Some(Piece::Terminal(sign)) if !sign.ends_with(scan::is_word_char) && !scan::is_word_char(first) => {
                sign.push(first)
            }
            _ => found.push(Piece::Terminal(word.into())),
        }
        rest = &rest[word.len()..];
    }
    found
}
