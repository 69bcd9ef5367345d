//! The answers of `paso grammar`.

use std::io;

use serde_json::{Value, json};

use super::{ContextFreeGrammar, Parse, ParseTree};
use crate::render::export::document::Document;
use crate::syntax::{Printer, Text};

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
        document.heading(&if trees(parse).len() > 1 {
            format!("leftmost derivation {}", index + 1)
        } else {
            "leftmost derivation".into()
        })?;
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
