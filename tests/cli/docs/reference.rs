//! The parts of the pages that are made from the rule files. `PASO_DOCS=rewrite cargo test reference` rewrites them.
//!
//! Each stands between `<!-- from the rule files: REQUEST -->` and `<!-- end -->`. `part` lists the requests.

use std::path::Path;

use super::pages;

const START: &str = "<!-- from the rule files: ";
const END: &str = "<!-- end -->";
/// The way from the pages of the languages to the root of the repository.
const ROOT: &str = "../../..";

/// What `paso rules` says of a language.
struct Language {
    productions: Vec<Production>,
    judgments: Vec<Judgment>,
    /// The extensions that are on, with those that they bring along.
    with: Vec<String>,
}

struct Production {
    name: String,
    forms: Vec<String>,
    /// What messages call a term of the category.
    noun: String,
}

struct Judgment {
    mode: String,
    form: String,
}

impl Production {
    fn read(line: &str) -> Option<Production> {
        let (name, rest) = line.split_once(" ::= ")?;
        let (forms, noun) = rest.rsplit_once("   (").unwrap_or((rest, ""));
        // The bars around dots belong to one form.
        let forms = forms.replace(" | … | ", "\n");
        let forms = forms.split(" | ").map(|form| form.replace('\n', " | … | ")).collect();
        Some(Production { name: name.into(), forms, noun: noun.trim_end_matches(')').into() })
    }
}

impl Language {
    /// The flags start with the language's name.
    fn load(flags: &str) -> Language {
        let text = crate::run(&format!("rules --layout outline --width 10000 --lang {flags}"), "").stdout;
        let json = crate::json(&format!("rules --lang {flags}"), "");
        let string = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_string();
        let mut judgments = Vec::new();
        let rules = json["rules"].as_array().unwrap();
        for (mode, form) in text.lines().filter_map(|line| line.strip_prefix("# ")?.split_once(": ")) {
            if rules.iter().any(|rule| rule["judgment"] == mode) {
                judgments.push(Judgment { mode: mode.into(), form: form.into() });
            }
        }
        Language {
            productions: text.lines().filter_map(Production::read).collect(),
            judgments,
            with: json["with"].as_array().unwrap().iter().map(string).collect(),
        }
    }

    fn production(&self, name: &str) -> Option<&Production> {
        self.productions.iter().find(|production| production.name == name)
    }
}

fn code(text: &str) -> String {
    format!("`{text}`")
}

fn table<const N: usize>(heads: [&str; N], rows: Vec<[String; N]>) -> String {
    assert!(!rows.is_empty(), "a table of {heads:?} has no rows");
    let mut text = format!("| {} |\n|{}\n", heads.join(" | "), "---|".repeat(N));
    for row in rows {
        text += &format!("| {} |\n", row.map(|cell| cell.replace('|', "\\|")).join(" | "));
    }
    text
}

/// The productions, with what each category is called.
fn grammar(language: &Language) -> String {
    let indent = language.productions.iter().map(|production| production.name.chars().count()).max().unwrap();
    let mut text = String::from("```text\n");
    for Production { name, forms, noun } in &language.productions {
        let mut line = format!("{name:indent$} ::= {}", forms[0]);
        for form in &forms[1..] {
            if line.chars().count() + form.chars().count() > 68 {
                text += &format!("{line}\n");
                line = " ".repeat(indent + 2);
            }
            line += &format!(" | {form}");
        }
        text += &format!("{line:74}{noun}\n");
    }
    text + "```\n"
}

fn modes(language: &Language) -> String {
    let rows = language.judgments.iter().map(|Judgment { mode, form }| [code(mode), code(form)]);
    table(["`--mode`", "Judgment"], rows.collect())
}

/// The names that `paso rules` offers for a flag of a language.
fn offered(language: &str, flag: &str) -> Vec<String> {
    let text = crate::run("rules --width 10000", "").stdout;
    let from_own = text.lines().skip_while(|line| !line.starts_with(&format!("  {language} ")));
    let mut own = from_own.skip(1).take_while(|line| line.starts_with("    --"));
    own.find_map(|line| line.trim().strip_prefix(flag)).unwrap().trim().split(", ").map(String::from).collect()
}

/// The rule file of a strategy or an extension.
struct Addition {
    link: String,
    about: String,
}

impl Addition {
    fn find(language: &str, name: &str) -> Addition {
        let path = format!("rules/{language}/{name}.rules");
        if !Path::new(&path).exists() {
            return Addition::find(&base(&format!("rules/{language}.rules")).unwrap(), name);
        }
        let text = std::fs::read_to_string(&path).unwrap();
        Addition { link: format!("[`{name}`]({ROOT}/{path})"), about: text.split('"').nth(1).unwrap().into() }
    }
}

/// The language that a rule file extends.
fn base(path: &str) -> Option<String> {
    std::fs::read_to_string(path).unwrap().lines().find_map(|line| line.strip_prefix("extends ")).map(String::from)
}

fn strategies(language: &str) -> String {
    let mut rows = Vec::new();
    for name in offered(language, "--strategy") {
        let Addition { link, about } = Addition::find(language, &name);
        rows.push([if rows.is_empty() { format!("{link}, the default") } else { link }, about]);
    }
    table(["`--strategy`", "What it is"], rows)
}

/// The forms that `after` adds to the categories of `before` other than its values, and the categories that those need.
fn new_forms(before: &Language, after: &Language) -> Vec<String> {
    let mut lines = Vec::new();
    for own in after.productions.iter().filter(|own| own.noun != "value") {
        let Some(earlier) = before.production(&own.name) else { continue };
        let forms: Vec<_> = own.forms.iter().filter(|form| !earlier.forms.contains(form)).cloned().collect();
        if !forms.is_empty() {
            lines.push(format!("{} ::= ... | {}", own.name, forms.join(" | ")));
        }
    }
    let mut unused: Vec<_> = after.productions.iter().filter(|own| before.production(&own.name).is_none()).collect();
    while let Some(index) = unused.iter().position(|own| lines.iter().any(|line| mentions(line, &own.name))) {
        let own = unused.remove(index);
        lines.push(format!("{} ::= {}", own.name, own.forms.join(" | ")));
    }
    lines
}

fn mentions(line: &str, name: &str) -> bool {
    line.split(|letter: char| !letter.is_ascii_alphabetic()).any(|word| word == name)
}

fn extensions(language: &str, names: &[String]) -> String {
    let mut rows = Vec::new();
    for name in names {
        let Addition { link, mut about } = Addition::find(language, name);
        let after = Language::load(&format!("{language} --with {name}"));
        let brought: Vec<_> = after.with.iter().filter(|own| *own != name).cloned().collect();
        let mut flags = language.to_string();
        if !brought.is_empty() {
            about += &format!(" It brings `{}`.", brought.join("` and `"));
            flags += &format!(" --with {}", brought.join(","));
        }
        let forms: Vec<_> = new_forms(&Language::load(&flags), &after).iter().map(|line| code(line)).collect();
        rows.push([link, about, forms.join("<br>")]);
    }
    table(["`--with`", "What it is", "Its forms"], rows)
}

/// The names that a language defines for every input.
fn definitions(flags: &str) -> String {
    let source = crate::run(&format!("rules --source --lang {flags}"), "").stdout;
    let mut names: Vec<_> = source.lines().filter_map(|line| line.strip_prefix("define ")?.split(' ').next()).collect();
    names.dedup();
    assert!(!names.is_empty(), "{flags} defines nothing");
    format!("`{}`\n", names.join("`, `"))
}

fn part(request: &str) -> String {
    match request.split(' ').collect::<Vec<_>>()[..] {
        ["language", name] => {
            let language = Language::load(name);
            format!("{}\n{}", grammar(&language), modes(&language))
        }
        ["strategies", "of", name] => strategies(name),
        ["extensions", "of", name] => extensions(name, &offered(name, "--with")),
        ["extensions", "of", name, side @ ("before" | "from"), first] => {
            let names = offered(name, "--with");
            let (before, from) = names.split_at(names.iter().position(|own| own == first).unwrap());
            extensions(name, if side == "before" { before } else { from })
        }
        ["definitions", "of", ref flags @ ..] => definitions(&flags.join(" ")),
        _ => panic!("nothing is made for `{request}`"),
    }
}

#[test]
fn the_reference_is_that_of_the_rule_files() {
    let mut parts = 0;
    for page in pages() {
        let mut pieces = page.text.split(START);
        let mut text = pieces.next().unwrap().to_string();
        for piece in pieces {
            let (request, rest) = piece.split_once(" -->").unwrap();
            text += &format!("{START}{request} -->\n\n{}\n{END}{}", part(request), rest.split_once(END).unwrap().1);
            parts += 1;
        }
        if std::env::var("PASO_DOCS").is_ok_and(|value| value == "rewrite") {
            std::fs::write(&page.path, text).unwrap();
        } else {
            assert!(text == page.text, "{} is stale: `PASO_DOCS=rewrite cargo test reference`", page.path.display());
        }
    }
    assert!(parts > 10);
}
