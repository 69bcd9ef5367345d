//! What the names in a tree stand for, and setting that in the rows that there are.

use crate::render::layout::{Page, indented};
use crate::syntax::{Role, Text};
use crate::term::Term;

#[derive(Clone, Default)]
pub struct Legend {
    pub entries: Vec<LegendEntry>,
}

#[derive(Clone)]
pub struct LegendEntry {
    pub name: Text,
    pub meaning: Text,
    pub term: Term,
}

/// How much room one entry gets.
#[derive(Clone, Copy)]
struct Allowance {
    columns: usize,
    lines: usize,
}

const LEAD: &str = "where ";
const GAP: usize = 4;

impl LegendEntry {
    fn equation(&self) -> Text {
        self.name.clone().and(" = ", Role::Plain).then(&self.meaning)
    }

    fn lines(&self, allowance: Allowance, page: &Page) -> Vec<Text> {
        let page = page.with_width(allowance.columns);
        page.at_most(page.wrap(self.equation(), 2), allowance.lines)
    }
}

impl Legend {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn equations(&self) -> impl Iterator<Item = Text> {
        self.entries.iter().map(LegendEntry::equation)
    }

    /// For each entry, whether its name is seen in these lines, or in the entry of one that is.
    fn needs(&self, lines: &[Text]) -> Vec<bool> {
        let mut needs = vec![false; self.entries.len()];
        let mut pending: Vec<&Text> = lines.iter().collect();
        while let Some(text) = pending.pop() {
            for (name, ..) in text.runs().filter(|(_, role, _)| *role == Role::Abbreviation) {
                if let Some(index) = self.entries.iter().position(|entry| entry.name.as_str() == name)
                    && !needs[index]
                {
                    needs[index] = true;
                    pending.push(&self.entries[index].meaning);
                }
            }
        }
        needs
    }

    /// The part of the legend that these lines need.
    pub fn of_lines(&self, lines: &[Text]) -> Legend {
        let needed = self.entries.iter().zip(self.needs(lines)).filter(|(_, is_needed)| *is_needed);
        Legend { entries: needed.map(|(entry, _)| entry.clone()).collect() }
    }

    /// The entries in at most `rows` lines, each cut to no fewer than `least` columns.
    ///
    /// An entry whose name is not yet seen in the tree's lines keeps its room, and is hidden.
    pub fn within(&self, rows: usize, least: usize, tree: &[Text], page: &Page) -> Option<Vec<Text>> {
        let width = page.narrowed(LEAD.len()).width;
        let needs = self.needs(tree);
        let wrapped = (1..=(rows / 3).clamp(2, 6)).rev().map(|lines| Allowance { columns: width, lines });
        let clipped = (2..).map(|share| Allowance { columns: ((width + GAP) / share).saturating_sub(GAP), lines: 1 });
        let mut flows = wrapped
            .chain(clipped.take_while(|allowance| allowance.columns >= least.max(2)))
            .map(|allowance| self.flow(allowance, &needs, width, page));
        let lines = flows.find(|lines| lines.len() <= rows)?;
        let word = Text::new(if needs.contains(&true) { LEAD } else { "" }, Role::Faint);
        let leads = [word].into_iter().chain(std::iter::repeat(Text::default()));
        let led = leads.zip(&lines).map(|(mut lead, line)| {
            lead.pad(LEAD.len());
            lead.then(line)
        });
        Some(led.collect())
    }

    fn flow(&self, allowance: Allowance, needs: &[bool], width: usize, page: &Page) -> Vec<Text> {
        let mut flow: Vec<Text> = Vec::new();
        for (entry, &is_needed) in self.entries.iter().zip(needs) {
            let lines = entry.lines(allowance, page).into_iter();
            let lines: Vec<_> = lines.map(|line| if is_needed { line } else { line.hidden("") }).collect();
            match (flow.last_mut(), &lines[..]) {
                (Some(last), [only]) if last.width() + GAP + only.width() <= width => last.append(&indented(GAP, only)),
                _ => flow.extend(lines),
            }
        }
        flow
    }
}
