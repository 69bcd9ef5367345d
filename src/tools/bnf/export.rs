//! The answers of `paso grammar`.

use std::io;

use serde_json::{Value, json};

use super::grammar::CfgRemark;
use super::{ContextFreeGrammar, Parse, ParseTree};
use crate::limits::{PARSE_TREE, grouped};
use crate::render::export::Document;
use crate::syntax::{Error, Printer, Text};

fn trees(parse: &Parse) -> &[ParseTree] {
    if let Parse::Member { trees, .. } = parse { trees } else { &[] }
}

pub fn parse(document: &mut Document, grammar: &ContextFreeGrammar, word: &str, parse: &Parse) -> io::Result<()> {
    document.summed_up(|document| derivations(document, grammar, parse), |document| document.say(parse.summary(word)))
}

fn derivations(document: &mut Document, grammar: &ContextFreeGrammar, parse: &Parse) -> io::Result<()> {
    let page = document.options.page(&Printer::default());
    grammar.lines().into_iter().try_for_each(|line| document.formula(line))?;
    for (index, tree) in trees(parse).iter().enumerate() {
        let number = if trees(parse).len() > 1 { format!(" {}", index + 1) } else { String::new() };
        document.heading(&format!("leftmost derivation{number}"))?;
        let first = tree.form(grammar, 0);
        let arrow = page.spell(Text::plain(" ⇒ "));
        let forms = (1..=tree.steps()).map(|steps| arrow.clone().then(&tree.form(grammar, steps)));
        if forms.clone().take(page.width).map(|form| form.width()).sum::<usize>() + first.width() <= page.width {
            document.formula(forms.fold(first, |line, form| line.then(&form)))?;
        } else {
            [first].into_iter().chain(forms).try_for_each(|form| document.formula(form))?;
        }
        document.blank()?;
        document.drawing(&tree.drawing(grammar, tree.steps()), &page)?;
    }
    document.blank()
}

pub fn parse_fields(grammar: &ContextFreeGrammar, word: &str, parse: &Parse) -> Value {
    let forms = |tree: &ParseTree| {
        (0..=tree.steps()).map(|steps| tree.form(grammar, steps).as_str().to_string()).collect::<Value>()
    };
    json!({
        "word": word,
        "member": matches!(parse, Parse::Member { .. }),
        "ambiguous": matches!(parse, Parse::Member { is_ambiguous: true, .. }),
        "derivations": trees(parse).iter().map(forms).collect::<Value>(),
        "position": if let Parse::Outside { fits, .. } = parse { Some(word[..*fits].chars().count() + 1) } else { None },
        "reason": parse.summary(word),
    })
}

impl ContextFreeGrammar {
    /// The remarks on how the grammar was read that bear on this answer.
    pub fn notes(&self, word: &str, parse: &Parse) -> Vec<&Error> {
        let is_outside = matches!(parse, Parse::Outside { .. });
        let bears = |remark: &&CfgRemark| remark.doubted.as_ref().is_none_or(|text| is_outside && !word.contains(text));
        self.remarks.iter().filter(bears).map(|remark| &remark.note).collect()
    }
}

impl Parse {
    pub fn summary(&self, word: &str) -> String {
        let quote = |text: &str| {
            format!("`{}`", Text::plain(if text.is_empty() { "ε" } else { text }).clipped(60, "…").as_str())
        };
        match self {
            Parse::Member { is_ambiguous, trees } => {
                let count = match is_ambiguous {
                    true => "and is ambiguous: it has more than one parse tree",
                    false => "with one parse tree",
                };
                let mut summary = format!("{} is in the language, {count}", quote(word));
                if trees.len() < 1 + usize::from(*is_ambiguous) {
                    summary += &format!("; a tree passes the drawing limit of {} nodes", grouped(PARSE_TREE));
                }
                summary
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
