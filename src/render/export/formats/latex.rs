//! LaTeX for pdfLaTeX, with trees for ebproof or bussproofs. The output is ASCII.

use unicode_normalization::UnicodeNormalization;

use super::math::{self, Atom};
use super::picture::{self, Area, PlacedText};
use super::typesetter::{GraphStyle, Typesetter, Widths};
use crate::render::layout::graph::Diagram;
use crate::render::layout::{Block, BlockNode};
use crate::syntax::{Role, Text, latex_name};

pub const EBPROOF: Typesetter = Typesetter {
    widths: |standalone| match standalone {
        true => Widths { tree: 96, formula: 80, word: 50 },
        false => Widths { tree: 60, formula: 60, word: 50 },
    },
    opening: |standalone| opening("ebproof", standalone),
    closing: |standalone| if standalone { "\\end{document}\n" } else { "" },
    heading: |title| format!("\\subsubsection*{{{}}}", prose(title)),
    prose: |text| format!("\\noindent {}", prose(text)),
    formula: |text, standalone| format!("\\noindent {}", fitted(&format!("${}$", formula(text)), standalone)),
    block: |block, standalone| {
        let tree = ebproof(&block.root, block_name(block));
        centred(&format!("\\begin{{prooftree}}\n{tree}\\end{{prooftree}}"), standalone)
    },
    graph: GraphStyle::Picture(graph),
};

pub const BUSSPROOFS: Typesetter = Typesetter {
    opening: |standalone| opening("bussproofs", standalone),
    block: |block, standalone| {
        centred(&format!("%\n{}\\DisplayProof", bussproofs(&block.root, block_name(block))), standalone)
    },
    ..EBPROOF
};

const PREAMBLE: &str = r"\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
% Shrinks what is wider than the line.
\newsavebox{\fitbox}
\newcommand{\fit}[1]{\sbox{\fitbox}{#1}%
  \ifdim\wd\fitbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\fitbox}}\else\usebox{\fitbox}\fi}
\setlength{\parskip}{4pt}
\begin{document}
\raggedright
";

fn opening(package: &str, standalone: bool) -> String {
    match standalone {
        true => format!("\\documentclass[a4paper]{{article}}\n\\usepackage{{{package}}}\n{PREAMBLE}\n"),
        false => format!("% Needs \\usepackage{{amsmath,amssymb,{package}}}\n"),
    }
}

fn fitted(content: &str, standalone: bool) -> String {
    if standalone { format!("\\fit{{{content}}}") } else { content.into() }
}

fn centred(tree: &str, standalone: bool) -> String {
    format!("\\begin{{center}}\n{}\n\\end{{center}}", fitted(tree, standalone))
}

/// It stands before the block's lowest bar.
fn block_name(block: &Block) -> Option<String> {
    block.name.as_ref().map(|name| format!("${} = {{}}$", formula(name)))
}

fn label(node: &BlockNode) -> String {
    format!("\\textsf{{\\scriptsize {}}}", prose(node.label.as_ref().map_or("", Text::as_str)))
}

fn ebproof(node: &BlockNode, name: Option<String>) -> String {
    let premises: String = node.above.iter().map(|premise| ebproof(premise, None)).collect();
    let conclusion = stacked(&node.lines, formula, " \\\\{}");
    let name = name.map(|name| format!("[left label={{{name}}}]")).unwrap_or_default();
    match node.label {
        Some(_) => format!("{premises}  \\infer{name}{{{}}}[{{{}}}]{{{conclusion}}}\n", node.above.len(), label(node)),
        None => format!("  \\hypo{{{conclusion}}}\n"),
    }
}

fn bussproofs(node: &BlockNode, name: Option<String>) -> String {
    const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
    let conclusion = stacked(&node.lines, formula, " \\\\{}");
    if node.label.is_none() {
        return format!("  \\AxiomC{{${conclusion}$}}\n");
    }
    let mut premises: Vec<_> = node.above.iter().map(|premise| bussproofs(premise, None)).collect();
    if premises.is_empty() {
        premises.push("  \\AxiomC{}\n".into());
    }
    // It takes five premises at most, so further ones are joined under a bar that is not drawn.
    while premises.len() > INFERENCES.len() {
        let joined = premises.split_off(premises.len() - 2).concat();
        premises.push(format!("{joined}  \\noLine\\BinaryInfC{{}}\n"));
    }
    let name = name.map(|name| format!("  \\LeftLabel{{{name}}}\n")).unwrap_or_default();
    let (above, label, arity) = (premises.concat(), label(node), INFERENCES[premises.len() - 1]);
    format!("{above}{name}  \\RightLabel{{{label}}}\n  \\{arity}InfC{{${conclusion}$}}\n")
}

/// Lines of mathematics, one above the other.
pub fn stacked(lines: &[Text], formula: fn(&Text) -> String, line_break: &str) -> String {
    let lines: Vec<_> = lines.iter().map(formula).collect();
    match &lines[..] {
        [only] => only.clone(),
        _ => format!("\\begin{{array}}{{l}}{}\\end{{array}}", lines.join(line_break)),
    }
}

/// Math-mode text.
fn formula(text: &Text) -> String {
    let atom = |atom: Atom| match atom {
        Atom::Space => "~".into(),
        Atom::Star => "^{\\ast}".into(),
        Atom::Symbol(c) => format!("{{{}}}", symbol(c).unwrap_or_else(|| format!("\\text{{{}}}", letter(c)))),
        Atom::Word(word, lowered, role) if lowered.is_empty() => self::word(word, role),
        Atom::Word(word, lowered, role) => format!("{{{}}}_{{{lowered}}}", self::word(word, role)),
    };
    math::set(text, atom, |inside| format!("\\underline{{{inside}}}"))
}

fn word(word: &str, role: Role) -> String {
    let (math, text) = if math::is_italic(role) { ("mathit", "textit") } else { ("mathsf", "textsf") };
    let set = |run: &[char]| match run {
        _ if run.iter().all(char::is_ascii_digit) => String::from_iter(run),
        [only] if only.is_ascii_alphabetic() && math::is_italic(role) => only.to_string(),
        [other] if !other.is_ascii_alphanumeric() => match symbol(*other) {
            Some(command) => format!("{{{command}}}"),
            None => format!("\\{text}{{{}}}", letter(*other)),
        },
        _ => format!("\\{math}{{{}}}", String::from_iter(run)),
    };
    math::set_runs(word, set)
}

/// Text-mode text.
fn prose(text: &str) -> String {
    let set = |part: &str| -> String {
        let pieces = part.chars().map(|c| match symbol(c) {
            _ if c.is_ascii_alphanumeric() || " .,:;()/=+!?'".contains(c) => c.into(),
            _ if c == '-' => "-{}".into(),
            Some(command) => format!("\\ensuremath{{{command}}}"),
            None => letter(c),
        });
        pieces.collect()
    };
    math::set_prose(text, set, |term| format!("\\textsf{{{}}}", set(term)))
}

const PICTURE_OPENING: &str = r"% The picture needs \usepackage{graphicx}.
\begin{center}
\setlength{\unitlength}{1pt}
\def\within#1#2{\sbox0{#2}\ifdim\wd0>#1pt\resizebox{#1pt}{!}{\usebox0}\else\usebox0\fi}";

/// LaTeX's own `picture`, whose rows count from the bottom.
fn graph(diagram: &Diagram, standalone: bool) -> String {
    let whole = Area::around(&diagram.bounds());
    let mut parts = vec![format!("\\begin{{picture}}({},{})", whole.width, whole.height)];
    let put = |x: f64, y: f64, what: String| format!("  \\put({x},{}){{{what}}}", whole.height - y);
    for Area { x, y, width, height } in diagram.placement.nodes.iter().map(Area::around) {
        parts.push(put(x, y + height, format!("\\framebox({width},{height}){{}}")));
    }
    for PlacedText { text, area: Area { x, y, width, height }, is_label } in picture::texts(diagram) {
        let set = match is_label {
            true => format!("\\scriptsize{}", (EBPROOF.prose)(text.as_str())),
            false => (EBPROOF.formula)(text, false),
        };
        parts.push(put(x, y + height, format!("\\makebox({width},{height}){{\\within{{{width}}}{{\\strut{set}}}}}")));
    }
    for line in picture::lines(diagram) {
        for (index, pair) in line.windows(2).enumerate() {
            let [[x, y], [next_x, next_y]] = [pair[0], pair[1]];
            let command = if index + 2 == line.len() { "vector" } else { "line" };
            let slope = format!("{},{}", next_x.total_cmp(&x) as i8, y.total_cmp(&next_y) as i8);
            let length = (next_x - x).abs() + (next_y - y).abs();
            parts.push(put(x, y, format!("\\{command}({slope}){{{length}}}")));
        }
    }
    parts.extend(picture::dots(diagram).map(|[x, y]| put(x, y, "\\circle*{3}".into())));
    let picture = fitted(&format!("{}\n\\end{{picture}}", parts.join("\n")), standalone);
    format!("{PICTURE_OPENING}\n{picture}\n\\end{{center}}\n")
}

/// Each combining accent with its command.
#[rustfmt::skip]
const ACCENTS: [(char, char); 12] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='), ('\u{306}', 'u'),
    ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'), ('\u{30c}', 'v'), ('\u{327}', 'c'),
];

/// The letters that have a command of their own.
const LETTERS: [(char, &str); 9] =
    [('ß', "ss"), ('ø', "o"), ('Ø', "O"), ('æ', "ae"), ('Æ', "AE"), ('œ', "oe"), ('ł', "l"), ('Ł', "L"), ('ı', "i")];

/// A letter with its accents. One that pdfLaTeX has no glyph for is shown by its code point.
fn letter(c: char) -> String {
    if let Some((_, command)) = LETTERS.iter().find(|(letter, _)| *letter == c) {
        return format!("\\{command}{{}}");
    }
    let command = |accent: char| ACCENTS.iter().find(|(mark, _)| *mark == accent).map(|(_, command)| command);
    let mut parts = c.nfd();
    let base = parts.next().filter(char::is_ascii_alphabetic).map(String::from);
    let accented = parts.fold(base, |base, accent| Some(format!("\\{}{{{}}}", command(accent)?, base?)));
    accented.unwrap_or_else(|| format!("(U+{:04X})", c as u32))
}

/// The math-mode text of a character that is no ASCII letter or digit.
pub fn symbol(c: char) -> Option<String> {
    let built = || BUILT.split_whitespace().find_map(|entry| entry.strip_prefix(c)).map(String::from);
    match c {
        '₀'..='₉' => Some(format!("{{}}_{}", c as u32 - '₀' as u32)),
        _ if "()[]+-=<>/*|,.:;!?@".contains(c) => Some(c.into()),
        _ => built().or_else(|| latex_name(c).map(|name| format!("\\{name}"))).or_else(|| variant(c)),
    }
}

/// A letter or a digit in a style of its own, as `ℕ`, `𝒜`, `𝐱`, `ᵢ` and `²` are.
fn variant(c: char) -> Option<String> {
    let plain = c.nfkc().next().filter(|plain| *plain != c && c.nfkc().count() == 1)?;
    let plain = if plain.is_ascii_alphanumeric() { plain.to_string() } else { symbol(plain)? };
    let is_capital = plain.chars().all(|letter| letter.is_ascii_uppercase());
    let font = match c {
        'ᵢ'..='ᵪ' | '₊'..='ₜ' | 'ⱼ' => return Some(format!("{{}}_{{{plain}}}")),
        '²' | '³' | '¹' | 'ʰ'..='ʸ' | 'ᴬ'..='ᵡ' | 'ᶜ' | 'ᶠ' | '⁰'..='ⁿ' => {
            return Some(format!("{{}}^{{{plain}}}"));
        }
        'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐' => "mathbb",
        'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' | '𝒜'..='𝔃' if is_capital => "mathcal",
        'ℭ' | 'ℌ' | 'ℑ' | 'ℜ' | 'ℨ' | '𝔄'..='𝔷' | '𝕬'..='𝖟' => "mathfrak",
        '𝐀'..='𝐳' | '𝕒'..='𝕫' | '𝟎'..='𝟡' => "mathbf",
        '𝑨'..='𝒛' | '𝚨'..='𝛡' => "boldsymbol",
        '𝖠'..='𝙯' => "mathsf",
        '𝙰'..='𝚣' => "mathtt",
        _ => "mathit",
    };
    Some(format!("\\{font}{{{plain}}}"))
}

/// The characters that amssymb has no one command for, each with what stands for it.
const BUILT: &str = r#"{\lbrace }\rbrace _\_ #\# %\% &\& $\$ \\backslash ^\hat{~} ~\sim "{}'' '{}' ′{}' ✗\boxtimes
 οo ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX −- –- ∶: ∷{:}{:} ≔{:}{=} ⩴{:}{:}{=} ⨾; ⨟; ⦂: °{}^\circ
 ⟦[\![ ⟧]\!] ⟪\langle\!\langle ⟫\rangle\!\rangle «\langle\!\langle »\rangle\!\rangle ⦃\lbrace\!| ⦄|\!\rbrace ⦇(\!| ⦈|\!)
 ≢\not\equiv ⊄\not\subset ⋢\not\sqsubseteq ≉\not\approx ⤳\leadsto ⟿\leadsto ⤇{|}\!\Rightarrow
 ≝\overset{\mathrm{def}}{=} ≟\overset{?}{=} ≙\widehat{=} ⫴{|}{|}{|} ⦀{|}{|}{|} ⫿[\!] ▯[\!] ☐\square ●\bullet ◯\bigcirc
 ⊦\vdash ⫢\vDash ⨁\bigoplus ⨂\bigotimes ⨅\sqcap ƛ\lambda"#;
