//! A web page while it is collected. At the end it is written within `PAGE_BYTES`, if need be with some steps in short.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::cards::Cards;
use super::markup::{escaped, inline};
use super::store::SceneStore;
use crate::limits::{PAGE_BYTES, grouped};
use crate::render::layout::count;
use crate::syntax::Text;

#[derive(Default)]
pub struct WebPage {
    /// The HTML that has been written since the last of `parts`.
    pub body: String,
    pub(super) cards: Cards,
    /// The rules of all trees so far.
    pub(super) rules: usize,
    parts: Vec<ListedStep>,
    /// The bytes of the parts, were each listed at length.
    listed_bytes: usize,
    store: SceneStore,
    /// The first heading.
    title: Option<String>,
    /// The headings of the terms, as HTML.
    terms: Vec<String>,
    players: usize,
}

/// What a player shows at one time. `goal`, `given` and `found` are HTML.
#[derive(Default)]
pub struct WebScene {
    /// What a link calls it, within its player.
    pub anchor: String,
    pub title: String,
    pub rule: String,
    /// If not empty, it stands in the place of `given` while the tree is being built.
    pub goal: String,
    /// What is known before the tree is built, and what only after.
    pub given: String,
    pub found: String,
    pub tree: Option<Value>,
}

/// The HTML of a scene for paper, and for a browser that runs no script.
pub enum StaticScene {
    Only(String),
    /// It is listed at length if the page has the room. `long` is `None` once the page is known to have none.
    Step {
        short: String,
        long: Option<String>,
    },
}

/// A step that may be listed in short, with the HTML that leads up to it.
struct ListedStep {
    lead: String,
    short: String,
    long: Option<String>,
}

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; \
                      base-uri 'none'; form-action 'none'";
const STYLE: &str = concat!(include_str!("page.css"), include_str!("graph.css"));
const PLAYER_STYLE: &str = include_str!("player.css");
const PLAYER: &str = include_str!("player.html");
/// In the order in which they use each other.
const SCRIPTS: [&str; 5] = [
    include_str!("scenes.js"),
    include_str!("arrange.js"),
    include_str!("tree.js"),
    include_str!("player.js"),
    include_str!("page.js"),
];
/// The room that is kept for the remark on the page's size.
const REMARK_BYTES: usize = 400;
const TERM_COLUMNS: usize = 70;

impl WebScene {
    pub fn named(anchor: String, title: String) -> WebScene {
        WebScene { anchor, title, ..WebScene::default() }
    }
}

impl WebPage {
    pub fn heading(&mut self, title: &str) {
        if self.title.is_none() && self.body.is_empty() {
            self.title = Some(title.into());
        } else {
            self.body += &format!("<h2>{}</h2>\n", escaped(title));
        }
    }

    /// Starts the part about a term. Its language is named only if it is not that of the page.
    pub fn term_heading(&mut self, language: &str, term: &Text) {
        let term = inline(&term.clone().clipped(TERM_COLUMNS, "…"));
        self.body += &format!("<h2 class=math id=term-{}>{term}</h2>\n", self.terms.len() + 1);
        self.terms.push(term);
        if self.title.get_or_insert_with(|| language.into()) != language {
            self.body += &format!("<p><small>{}</small></p>\n", escaped(language));
        }
    }

    pub fn open_player(&mut self, noun: &str, starts_at_goal: bool, is_outline: bool) {
        self.players += 1;
        let building = if starts_at_goal { " data-building" } else { "" };
        let outline = if is_outline { " data-outline" } else { "" };
        self.body += &format!("<div class=run data-noun={noun}{building}{outline}>\n");
    }

    pub fn close_player(&mut self) {
        self.body += "</div>\n";
    }

    /// The fragment that will lead to a scene of the player that is opened next.
    pub fn next_link(&self, anchor: &str) -> String {
        link(self.players + 1, anchor)
    }

    /// Whether it is certain that no further step can be listed at length.
    pub fn is_full(&self) -> bool {
        self.listed_bytes + self.store.packed_bytes() > PAGE_BYTES
    }

    pub fn scene(&mut self, scene: WebScene, listing: StaticScene) {
        self.store.add(&json!({"goal": scene.goal, "given": scene.given, "found": scene.found, "tree": scene.tree}));
        let id = link(self.players, &scene.anchor);
        let rule =
            if scene.rule.is_empty() { String::new() } else { format!(" <cite>{}</cite>", escaped(&scene.rule)) };
        self.body += &format!("<section id={id}><h3><a href=#{id}>{}</a>{rule}</h3>\n", escaped(&scene.title));
        match listing {
            StaticScene::Only(html) => self.body += &html,
            StaticScene::Step { short, long } => {
                self.listed_bytes += self.body.len() + long.as_ref().unwrap_or(&short).len();
                self.parts.push(ListedStep { lead: std::mem::take(&mut self.body), short, long });
            }
        }
        self.body += "</section>\n";
    }

    /// Writes the page, and gives the note that is due if it is larger than promised, or lists some steps in short.
    pub fn finish(self, out: &mut dyn Write) -> io::Result<Option<String>> {
        let head = self.head();
        let tail = format!("{}{}</main>\n{}</html>\n", self.body, self.cards.section(), self.store.into_elements());
        let short_bytes: usize = self.parts.iter().map(|part| part.lead.len() + part.short.len()).sum();
        let least = head.len() + REMARK_BYTES + short_bytes + tail.len();
        let long_parts = long_parts(&self.parts, PAGE_BYTES.saturating_sub(least));
        let note = size_note(least, self.parts.len() - long_parts);
        out.write_all(head.as_bytes())?;
        if let Some(note) = &note {
            writeln!(out, "<p class=remark>Note: {note}.</p>")?;
        }
        for (index, part) in self.parts.iter().enumerate() {
            let listed = part.long.as_ref().filter(|_| index < long_parts).unwrap_or(&part.short);
            write!(out, "{}{listed}", part.lead)?;
        }
        out.write_all(tail.as_bytes())?;
        Ok(note)
    }

    /// All that comes before the first thing that the document says.
    fn head(&self) -> String {
        let title = escaped(self.title.as_deref().unwrap_or("paso"));
        let mut head = format!(
            "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n\
             <meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n\
             <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
             <meta name=generator content=paso>\n<link rel=icon href=data:,>\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n"
        );
        if self.players > 0 {
            head += &format!("<style>\n{PLAYER_STYLE}</style>\n{PLAYER}<script>\n{}</script>\n", SCRIPTS.join("\n"));
        }
        head += &format!("<main>\n<h1>{title}</h1>\n");
        if self.terms.len() > 1 {
            let link =
                |(index, term): (usize, &String)| format!("<li><a class=math href=#term-{}>{term}</a>", index + 1);
            let links: String = self.terms.iter().enumerate().map(link).collect();
            head += &format!("<nav aria-label=Terms><ol>{links}</ol></nav>\n");
        }
        head
    }
}

fn link(player: usize, anchor: &str) -> String {
    if player > 1 { format!("run-{player}-{anchor}") } else { anchor.into() }
}

/// How many of the first parts can be listed at length in this many more bytes.
fn long_parts(parts: &[ListedStep], mut room: usize) -> usize {
    for (index, part) in parts.iter().enumerate() {
        match part.long.as_ref().and_then(|long| (room + part.short.len()).checked_sub(long.len())) {
            Some(left) => room = left,
            None => return index,
        }
    }
    parts.len()
}

fn size_note(bytes: usize, short_steps: usize) -> Option<String> {
    let limit = format!("the limit of {} bytes", grouped(PAGE_BYTES));
    let steps = count(short_steps, "step");
    let shortened = format!("in print and without JavaScript it shows the last {steps} in short, with no tree");
    match (bytes > PAGE_BYTES, short_steps > 0) {
        (false, false) => None,
        (false, true) => Some(format!("to keep the page within {limit}, {shortened}")),
        (true, false) => Some(format!("the page is larger than {limit}, and may open slowly")),
        (true, true) => Some(format!("the page is larger than {limit}, and may open slowly; {shortened}")),
    }
}
