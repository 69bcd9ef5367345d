//! Links lead to a file, and to a heading in it.

use std::path::Path;

use super::{Page, pages};

/// The targets of the links and pictures of a page that stay inside the repository.
fn links(page: &Page) -> Vec<String> {
    let words: String = page.pieces().into_iter().step_by(2).collect();
    let targets = words.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    targets.filter(|target| !target.contains("://")).map(String::from).collect()
}

/// The anchors of the headings, as GitHub makes them.
fn anchors(page: &Page) -> Vec<String> {
    let mut anchors = Vec::new();
    for line in page.prose().lines().filter(|line| line.starts_with('#')) {
        let title = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchors.push(title.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect());
    }
    anchors
}

#[test]
fn every_link_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let path = if file.is_empty() { page.path.clone() } else { page.path.parent().unwrap().join(file) };
            if !path.exists() || !(anchor.is_empty() || anchors(&Page::read(path)).iter().any(|own| own == anchor)) {
                broken.push(format!("{link} in {}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_leads_to_every_page_through_the_index() {
    let index = Path::new("docs/README.md");
    assert!(links(&Page::read("README.md".into())).iter().any(|link| Path::new(link) == index));
    let linked: Vec<_> = links(&Page::read(index.into())).iter().map(|link| Path::new("docs").join(link)).collect();
    for page in pages().iter().filter(|page| page.path.starts_with("docs") && page.path != index) {
        assert!(linked.contains(&page.path), "the index lacks {}", page.path.display());
    }
}
