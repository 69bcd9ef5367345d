//! What is known of symbols in any language: their ASCII spellings, and their names in LaTeX.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The symbols that have usual spellings in ASCII, the most usual first.
#[rustfmt::skip]
pub(super) const USUAL: &[(char, &[&str])] = &[
    ('λ', &["\\"]), ('→', &["->", "-->"]), ('⇓', &["==>"]), ('⇒', &["=>", "==>"]), ('⇝', &["~>"]), ('↦', &["|->"]),
    ('←', &["<-"]), ('⇐', &["<=", "<=="]), ('↔', &["<->"]), ('⇔', &["<=>"]), ('↠', &["->>"]), ('⊸', &["-o"]),
    ('⊢', &["|-"]), ('⊣', &["-|"]), ('⊨', &["|="]), ('×', &["*"]), ('≤', &["<="]), ('≥', &[">="]), ('≠', &["!=", "/="]),
    ('∧', &["&&", "/\\"]), ('∨', &["||", "\\/"]), ('∥', &["||"]), ('‖', &["||"]), ('⟨', &["<"]), ('⟩', &[">"]),
    ('⟦', &["[["]), ('⟧', &["]]"]), ('…', &["..."]), ('∅', &["{}"]), ('∷', &["::"]), ('▷', &["|>"]), ('◁', &["<|"]),
];

/// How `--ascii` writes the other signs of paso's own screens and sentences.
#[rustfmt::skip]
const SIGNS: &[(&str, &str)] = &[
    ("μ", "mu "), ("↛", "-/->"), ("¬", "!"), ("◂«", "<"), ("▸»", ">"), ("∈", "in"), ("∉", "not in"), ("′’", "'"),
    ("⋯", "..."), ("⋮", ":"), ("⌊", "floor("), ("⌋", ")"), ("√", "sqrt "), ("·–—─┄", "-"), ("│", "|"), ("↳", ">"),
    ("┌┐└┘├┤┬┴┼", "+"), ("═", "="), ("↑▴", "^"), ("↓▾", "v"), ("✗", "x"), ("✓", "ok"), ("•", "*"), ("ᵢ", "i"),
    ("ⱼ", "j"), ("ₖ", "k"), ("ₘ", "m"), ("ₙ", "n"),
    ("α", "alpha"), ("β", "beta"), ("ε", "eps"), ("ζ", "zeta"), ("η", "eta"), ("ν", "nu"), ("π", "pi"), ("ρ", "rho"),
    ("σ", "sigma"), ("τ", "tau"), ("Γ", "Gamma"), ("Ω", "Omega"), ("ℓ", "l"),
    ("\u{fffd}␀␁␂␃␄␅␆␇␈␉␊␋␌␍␎␏␐␑␒␓␔␕␖␗␘␙␚␛␜␝␞␟", "?"),
];

/// Each symbol with its command in LaTeX with amssymb.
const NAMES: &str = "\
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu νnu ξxi πpi \
    ϖvarpi ρrho ϱvarrho ςvarsigma σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi \
    ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell ℘wp ℵaleph ℏhbar ∂partial ∇nabla ∞infty ∅emptyset ⌀varnothing \
    →to ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⟶longrightarrow ⟵longleftarrow \
    ⟷longleftrightarrow ⟹Longrightarrow ⟸Longleftarrow ⟺Longleftrightarrow ↦mapsto ⟼longmapsto ↑uparrow ↓downarrow \
    ↕updownarrow ⇑Uparrow ⇓Downarrow ⇕Updownarrow ↗nearrow ↘searrow ↙swarrow ↖nwarrow ↛nrightarrow ↚nleftarrow \
    ⇏nRightarrow ⇝rightsquigarrow ↝leadsto ↠twoheadrightarrow ↞twoheadleftarrow ↣rightarrowtail ↢leftarrowtail \
    ↪hookrightarrow ↩hookleftarrow ⇀rightharpoonup ⇁rightharpoondown ↼leftharpoonup ⇌rightleftharpoons \
    ⇉rightrightarrows ⇇leftleftarrows ⇄rightleftarrows ⇛Rrightarrow ⇚Lleftarrow ⇢dashrightarrow ↷curvearrowright \
    ↺circlearrowleft ↻circlearrowright ↾upharpoonright ⇊downdownarrows ↬looparrowright ⊸multimap \
    ⊢vdash ⊣dashv ⊨vDash ⊧models ⊩Vdash ⊪Vvdash ⊬nvdash ⊭nvDash ⊤top ⊥bot ⟂perp ∀forall ∃exists ∄nexists ¬neg ∧land \
    ∨lor ⊻veebar ⊼barwedge ⋀bigwedge ⋁bigvee ∴therefore ∵because ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq ⊇supseteq \
    ⊊subsetneq ⊋supsetneq ⊈nsubseteq ⊏sqsubset ⊐sqsupset ⊑sqsubseteq ⊒sqsupseteq ∪cup ∩cap ⊎uplus ⊔sqcup ⊓sqcap \
    ⋃bigcup ⋂bigcap ⨆bigsqcup ∖setminus ∁complement ≤leq ≥geq ⩽leqslant ⩾geqslant ≦leqq ≧geqq ≰nleq ≱ngeq ≮nless \
    ≯ngtr ≪ll ≫gg ⋘lll ⋙ggg ≲lesssim ≳gtrsim ≺prec ≻succ ⪯preceq ⪰succeq ≼preccurlyeq ≽succcurlyeq ⋖lessdot \
    ⋗gtrdot ≠neq ≡equiv ≈approx ∼sim ≁nsim ≃simeq ≅cong ≍asymp ≐doteq ≗circeq ≜triangleq ∝propto ∣mid ∤nmid \
    ∥parallel ∦nparallel ‖Vert ×times ÷div ±pm ∓mp ·cdot ⋅cdot ∗ast ⋆star ★bigstar ∘circ ○bigcirc ◦circ •bullet \
    ∙bullet ⊕oplus ⊖ominus ⊗otimes ⊘oslash ⊙odot ⊚circledcirc ⊛circledast ⊞boxplus ⊟boxminus ⊠boxtimes ⊡boxdot \
    ⋈bowtie ⋉ltimes ⋊rtimes ≀wr ⨿amalg ∔dotplus †dagger ‡ddagger ∑sum ∏prod ∐coprod ∫int √surd \
    □square ◻square ■blacksquare ∎blacksquare ◇Diamond ◊lozenge ⋄diamond ◆blacklozenge △triangle ▽triangledown \
    ▲blacktriangle ▼blacktriangledown ▷triangleright ◁triangleleft ▹triangleright ◃triangleleft ⊳rhd ⊲lhd ⊵unrhd \
    ⊴unlhd ▶blacktriangleright ◀blacktriangleleft ▸blacktriangleright ◂blacktriangleleft ♯sharp ♭flat ♮natural \
    ♠spadesuit ♣clubsuit ♡heartsuit ♢diamondsuit ⌢frown ⌣smile ∠angle ✓checkmark \
    ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ⌜ulcorner ⌝urcorner ⌞llcorner ⌟lrcorner …ldots ⋯cdots ⋮vdots ⋱ddots";

/// The command that LaTeX has for a symbol, without its backslash.
pub fn latex_name(symbol: char) -> Option<&'static str> {
    if symbol.is_ascii() {
        return None;
    }
    let rest = &NAMES[NAMES.find(symbol)? + symbol.len_utf8()..];
    rest.split(' ').next()
}

/// The symbol for which LaTeX has this command.
pub(super) fn symbol_named(name: &str) -> Option<&'static str> {
    static SYMBOLS: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
        let entries = NAMES.rsplit(' ').map(|entry| entry.split_at(entry.find(|c: char| c.is_ascii()).unwrap_or(0)));
        entries.map(|(symbol, name)| (name, symbol)).collect()
    });
    SYMBOLS.get(name).copied()
}

/// Whether a word is `λ`, its usual spelling in ASCII, or its name.
pub fn spells_lambda(text: &str) -> bool {
    matches!(text, "λ" | "\\") || symbol_named(text) == Some("λ")
}

/// Whether a word is the name of a Greek letter, such as `sigma`.
pub(super) fn is_greek_name(word: &str) -> bool {
    symbol_named(&word.to_lowercase()).is_some_and(|symbol| symbol.starts_with(|c| ('α'..='ϵ').contains(&c)))
}

/// A symbol by its name, such as `\supset`, or else by its number. Every declared symbol reads in this spelling.
pub(super) fn by_name(symbol: &str) -> String {
    let spelled = symbol.chars().map(|c| match latex_name(c) {
        _ if c.is_ascii() => c.to_string(),
        Some(name) => format!("\\{name}"),
        None => format!("\\u{:04X}", u32::from(c)),
    });
    spelled.collect()
}

/// The text with each symbol in ASCII. Letters that have no such spelling stay as they are.
pub fn ascii(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_ascii() {
            spelled.push(c);
        } else if let Some((_, spellings)) = USUAL.iter().find(|(symbol, _)| *symbol == c) {
            spelled += spellings[0];
        } else if let Some((_, spelling)) = SIGNS.iter().find(|(signs, _)| signs.contains(c)) {
            spelled += spelling;
        } else if ('₀'..='₉').contains(&c) {
            spelled.extend(char::from_digit(c as u32 - '₀' as u32, 10));
        } else {
            match latex_name(c) {
                Some(name) if c.is_alphabetic() => spelled += name,
                Some(name) => spelled += &format!("\\{name}"),
                None => spelled.push(c),
            }
        }
    }
    spelled
}
