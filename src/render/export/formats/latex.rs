//! LaTeX for pdfLaTeX, with trees for ebproof or bussproofs. The output is ASCII.

use unicode_normalization::UnicodeNormalization;

use super::math::{self, Atom};
use super::typesetter::Typesetter;
use crate::render::export::options::{Format, Options};
use crate::render::layout::{Block, BlockNode};
use crate::syntax::{Role, Text, latex_name};

pub const TYPESETTER: Typesetter = Typesetter {
    opening,
    closing: |options| if options.standalone { "\\end{document}\n" } else { "" },
    heading: |title| format!("\\subsubsection*{{{}}}", prose(title)),
    prose: |text| format!("\\noindent {}", prose(text)),
    formula: |text, options| format!("\\noindent {}", fitted(&format!("${}$", formula(text)), options)),
    block,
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

fn opening(options: &Options) -> String {
    let package = if options.format == Format::Bussproofs { "bussproofs" } else { "ebproof" };
    match options.standalone {
        true => format!("\\documentclass[a4paper]{{article}}\n\\usepackage{{{package}}}\n{PREAMBLE}\n"),
        false => format!("% Needs \\usepackage{{amsmath,amssymb,{package}}}\n"),
    }
}

fn fitted(content: &str, options: &Options) -> String {
    if options.standalone { format!("\\fit{{{content}}}") } else { content.into() }
}

/// A block's name stands before its lowest bar.
fn block(block: &Block, options: &Options) -> String {
    let name = block.name.as_ref().map(|name| format!("${} = {{}}$", formula(name)));
    let tree = match options.format {
        Format::Bussproofs => format!("%\n{}\\DisplayProof", bussproofs(&block.root, name)),
        _ => format!("\\begin{{prooftree}}\n{}\\end{{prooftree}}", ebproof(&block.root, name)),
    };
    format!("\\begin{{center}}\n{}\n\\end{{center}}", fitted(&tree, options))
}

fn label(cell: &BlockNode) -> String {
    format!("\\textsf{{\\scriptsize {}}}", prose(cell.label.as_ref().map_or("", Text::as_str)))
}

fn ebproof(cell: &BlockNode, name: Option<String>) -> String {
    let premises: String = cell.above.iter().map(|premise| ebproof(premise, None)).collect();
    let conclusion = stacked(&cell.lines);
    let name = name.map(|name| format!("[left label={{{name}}}]")).unwrap_or_default();
    match cell.label {
        Some(_) => format!("{premises}  \\infer{name}{{{}}}[{{{}}}]{{{conclusion}}}\n", cell.above.len(), label(cell)),
        None => format!("  \\hypo{{{conclusion}}}\n"),
    }
}

fn bussproofs(cell: &BlockNode, name: Option<String>) -> String {
    const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
    let conclusion = stacked(&cell.lines);
    if cell.label.is_none() {
        return format!("  \\AxiomC{{${conclusion}$}}\n");
    }
    let mut premises: Vec<_> = cell.above.iter().map(|premise| bussproofs(premise, None)).collect();
    if premises.is_empty() {
        premises.push("  \\AxiomC{}\n".into());
    }
    // It takes five premises at most, so further ones are joined under a bar that is not drawn.
    while premises.len() > INFERENCES.len() {
        let joined = premises.split_off(premises.len() - 2).concat();
        premises.push(format!("{joined}  \\noLine\\BinaryInfC{{}}\n"));
    }
    let name = name.map(|name| format!("  \\LeftLabel{{{name}}}\n")).unwrap_or_default();
    format!(
        "{}{name}  \\RightLabel{{{}}}\n  \\{}InfC{{${conclusion}$}}\n",
        premises.concat(),
        label(cell),
        INFERENCES[premises.len() - 1]
    )
}

fn stacked(lines: &[Text]) -> String {
    let lines: Vec<_> = lines.iter().map(formula).collect();
    match &lines[..] {
        [only] => only.clone(),
        _ => format!("\\begin{{array}}{{l}}{}\\end{{array}}", lines.join(" \\\\{}")),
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
    let chars: Vec<_> = word.chars().collect();
    let pieces =
        chars.chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()).map(|piece| {
            let written: String = piece.iter().collect();
            match piece {
                _ if piece.iter().all(char::is_ascii_digit) => written,
                [only] if only.is_ascii_alphabetic() && math::is_italic(role) => written,
                [first, ..] if first.is_ascii_alphanumeric() => format!("\\{math}{{{written}}}"),
                _ => match symbol(piece[0]) {
                    Some(command) => format!("{{{command}}}"),
                    None => format!("\\{text}{{{}}}", letter(piece[0])),
                },
            }
        });
    pieces.collect()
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
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { format!("\\textsf{{{}}}", set(part)) } else { set(part) })
        .collect()
}

/// Each combining accent with its command.
#[rustfmt::skip]
const ACCENTS: [(char, char); 12] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='), ('\u{306}', 'u'),
    ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'), ('\u{30c}', 'v'), ('\u{327}', 'c'),
];

/// A letter with its accents. One that pdfLaTeX has no glyph for is shown by its code point.
fn letter(c: char) -> String {
    let named = [
        ('ß', "ss"),
        ('ø', "o"),
        ('Ø', "O"),
        ('æ', "ae"),
        ('Æ', "AE"),
        ('œ', "oe"),
        ('ł', "l"),
        ('Ł', "L"),
        ('ı', "i"),
    ];
    if let Some((_, command)) = named.iter().find(|(letter, _)| *letter == c) {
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
