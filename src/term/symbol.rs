//! Interned names of constructors and variables.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A name that compares in constant time.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

/// In a set of free variables the first 63 names have a bit each, and all later names share this one.
pub(super) const SHARED_BIT: u64 = 1 << 63;

macro_rules! known {
    ($($name:ident $text:literal)*) => {
        const KNOWN: &[&str] = &[$($text),*];

        /// The roots of the primitives, which every language may use. One that starts with `$` cannot be typed as a name.
        pub mod tag {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Known { $($name),* }
            $(pub const $name: super::Symbol = super::Symbol(Known::$name as u32);)*
        }
    };
}

// The first tags are those of names, one for each name space.
known! {
    NAME "$Var" NAME2 "$Var2" NAME3 "$Var3" NAME4 "$Var4" NAME5 "$Var5" NAME6 "$Var6" NAME7 "$Var7" NAME8 "$Var8"
    META "$Meta" BLANK "$Blank" BIND "$Scope" FIELD "$Field"
    INT "$Num" STRING "$String" CHARACTER "$Character" EMPTY "$Empty" MAP "$Map" TUPLE "$Tuple"
    UNKNOWN "$Unknown" BASE "$Base" HOLE "$Hole"
    SILENT "$Silent" READ "$Read" WRITE "$Write"
    SUBST "$Subst" UPDATE "$Update" EXTEND "$Extend" LOOKUP "$Lookup"
    CALL "$Call" CALCULATE "$Calculate" PLUG "$Plug" PLACE "$Place" ZIPPER "$Zipper"
    DOTS "$Dots" COLUMN "$Column" BOUND "$Bound" SUBST_ALL "$SubstAll"
    TRUE "true" FALSE "false" ZERO "$Zero" SUCC "$Succ"
}

/// The root of the names of each name space.
pub const NAME_SPACES: [Symbol; 8] =
    [tag::NAME, tag::NAME2, tag::NAME3, tag::NAME4, tag::NAME5, tag::NAME6, tag::NAME7, tag::NAME8];

#[derive(Default)]
struct SymbolTable {
    texts: Vec<Rc<str>>,
    /// Indexed like `texts`.
    spaces: Vec<Symbol>,
    /// Indexed by name space.
    symbols: [FxHashMap<Rc<str>, Symbol>; NAME_SPACES.len()],
    bits: FxHashMap<Symbol, u64>,
}

impl SymbolTable {
    fn intern(&mut self, text: &str, space: Symbol) -> Symbol {
        if let Some(&symbol) = self.symbols[space.index()].get(text) {
            return symbol;
        }
        let symbol = Symbol(self.texts.len() as u32);
        let text = Rc::<str>::from(text);
        self.texts.push(text.clone());
        self.spaces.push(space);
        self.symbols[space.index()].insert(text, symbol);
        symbol
    }
}

thread_local! {
    static TABLE: RefCell<SymbolTable> = {
        let mut table = SymbolTable::default();
        for text in KNOWN {
            table.intern(text, tag::NAME);
        }
        RefCell::new(table)
    };
}

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        Symbol::in_space(text, tag::NAME)
    }

    /// A name that differs from those of the same text in other name spaces.
    pub fn in_space(text: &str, space: Symbol) -> Symbol {
        TABLE.with_borrow_mut(|table| table.intern(text, space))
    }

    /// The `a` of `'a`, if this name has a sign.
    pub fn without_sign(self) -> Option<Symbol> {
        self.text().strip_prefix(|c: char| c.is_ascii_punctuation()).map(Symbol::new)
    }

    pub fn space(self) -> Symbol {
        TABLE.with_borrow(|table| table.spaces[self.index()])
    }

    /// Whether it is the root of the names of some name space.
    #[inline]
    pub fn is_name(self) -> bool {
        self.index() < NAME_SPACES.len()
    }

    /// Whether it is the root of a part of a rule whose value may be any term, as that of `σ(x)` may.
    pub fn is_computed(self) -> bool {
        matches!(self, tag::SUBST | tag::SUBST_ALL | tag::LOOKUP | tag::CALL | tag::CALCULATE | tag::PLUG)
    }

    pub fn text(self) -> Rc<str> {
        TABLE.with_borrow(|table| table.texts[self.index()].clone())
    }

    /// A constructor's name as a word with a capital, such as `IsZero`.
    pub fn title(self) -> String {
        let text = self.text();
        let mut letters = text.trim_start_matches('$').chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// A small number for indexing tables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The bit that stands for this variable in a term's cached set of free variables.
    pub(super) fn bit(self) -> u64 {
        TABLE.with_borrow_mut(|table| {
            let next = table.bits.len();
            if next < 63 {
                *table.bits.entry(self).or_insert(1 << next)
            } else {
                table.bits.get(&self).copied().unwrap_or(SHARED_BIT)
            }
        })
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
