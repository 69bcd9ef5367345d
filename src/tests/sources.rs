//! The crate's own source as words, with the paths that each file mentions.

use std::collections::BTreeMap;
use std::path::Path;

/// The names that lead from the crate to a module or an item, such as `syntax`, `parse`, `chart`.
pub type Names = Vec<String>;

pub struct Sources {
    /// By their modules.
    pub files: BTreeMap<Names, File>,
}

pub struct File {
    pub path: String,
    pub module: Names,
    /// The words and symbols of its code. A string is one, with its quotes.
    pub tokens: Vec<Token>,
    /// The modules that it declares, in its order.
    pub children: Vec<String>,
    pub mentions: Vec<Mention>,
}

pub struct Token {
    pub text: String,
    pub line: usize,
}

/// A path that is imported, or written out where it is used.
pub struct Mention {
    /// From the crate on, or else from `std` on.
    pub names: Names,
    pub line: usize,
}

impl Sources {
    /// The files of the folders of `src`, without the tests.
    pub fn read() -> Sources {
        let mut files = BTreeMap::new();
        let mut pending: Vec<_> = entries(Path::new("src")).into_iter().filter(|path| path.is_dir()).collect();
        pending.retain(|path| !path.ends_with("tests"));
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(entries(&path));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let file =
                    File::of(&path.to_string_lossy().replace('\\', "/"), &std::fs::read_to_string(&path).unwrap());
                files.insert(file.module.clone(), file);
            }
        }
        Sources { files }
    }
}

fn entries(folder: &Path) -> Vec<std::path::PathBuf> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

impl File {
    pub fn of(path: &str, text: &str) -> File {
        let inside = path.trim_start_matches("src/").trim_end_matches(".rs").trim_end_matches("/mod");
        let tokens = tokens(text);
        let declarations = tokens.windows(3).filter(|three| three[0].text == "mod" && three[2].text == ";");
        let mut file = File {
            path: path.into(),
            module: inside.split('/').map(String::from).collect(),
            children: declarations.map(|three| three[1].text.clone()).collect(),
            tokens,
            mentions: Vec::new(),
        };
        file.find_mentions();
        file
    }

    /// The text of a token, which is empty past the end.
    fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &token.text)
    }

    /// Its strings, without their quotes, each with its line.
    pub fn strings(&self) -> impl Iterator<Item = (&str, usize)> {
        self.tokens.iter().filter_map(|token| Some((token.text.strip_prefix('"')?.strip_suffix('"')?, token.line)))
    }

    fn find_mentions(&mut self) {
        let mut index = 0;
        while index < self.tokens.len() {
            let before = if index == 0 { "" } else { self.text(index - 1) }.to_string();
            let root = match self.text(index) {
                // `pub(in crate::syntax)` uses nothing.
                _ if self.text(index + 1) != "::"
                    || before == "::"
                    || (before == "in" && self.text(index - 2) == "(") =>
                {
                    None
                }
                "crate" | "std" => Some(Names::new()),
                "super" | "self" => Some(self.module.clone()),
                name => self.children.iter().any(|child| child == name).then(|| self.module.clone()),
            };
            index = match root {
                Some(root) => self.read_paths(index, root, before == "use"),
                None => index + 1,
            };
        }
    }

    /// Adds the paths that go on from some names at a token, and gives the token after them.
    fn read_paths(&mut self, mut index: usize, mut names: Names, is_import: bool) -> usize {
        while self.text(index) != "{" {
            match self.text(index) {
                "crate" | "self" => {}
                "super" => names.truncate(names.len() - 1),
                name => names.push(name.into()),
            }
            if self.text(index + 1) != "::" || self.text(index + 2) == "<" {
                let is_renamed = is_import && self.text(index + 1) == "as";
                let line = self.tokens[index].line;
                self.mentions.push(Mention { names, line });
                return index + if is_renamed { 3 } else { 1 };
            }
            index += 2;
        }
        while self.text(index) != "}" && self.text(index + 1) != "}" {
            index = self.read_paths(index + 1, names.clone(), is_import);
        }
        index + if self.text(index) == "}" { 1 } else { 2 }
    }
}

fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut line = 1;
    let mut rest = text;
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        if !token.trim().is_empty() && !token.starts_with("//") {
            tokens.push(Token { text: token.into(), line });
        }
        line += token.matches('\n').count();
        rest = after;
    }
    tokens
}

/// The length of the word, the literal, the comment or the symbol with which some Rust starts.
fn token_length(text: &str) -> usize {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let start: Vec<char> = text.chars().take(3).collect();
    match start[..] {
        ['/', '/', ..] => text.find('\n').unwrap_or(text.len()),
        [':', ':', ..] => 2,
        ['r', '#', '"'] => 3 + text[3..].find("\"#").unwrap() + 2,
        ['r', '"', ..] => 2 + text[2..].find('"').unwrap() + 1,
        ['"', ..] | ['\'', '\\', ..] | ['\'', _, '\''] => quoted_length(text, start[0]),
        [first, ..] if !is_word(first) => first.len_utf8(),
        _ => text.find(|c| !is_word(c)).unwrap_or(text.len()),
    }
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (offset, c) in text.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return offset + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}
