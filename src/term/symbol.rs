//! Interned names of constructors and variables.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A name that compares in constant time.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

/// The bit shared by all variables that came too late for one of their own.
pub(super) const SHARED_BIT: u64 = 1 << 63;

macro_rules! known {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }
        const KNOWN: &[&str] = &[$($text),*];

        /// The tags that notations and primitives build. One that starts with `$` cannot be typed as a name.
        pub mod tag {
            $(pub const $name: super::Symbol = super::Symbol(super::Known::$name as u32);)*
        }
    };
}

known! {
    NAME "$Var" META "$Meta" INT "$Num" BIND "$Scope" MAP "$Map" TUPLE "$Tuple"
    UNKNOWN "$Unknown" BASE "$Base" HOLE "$Hole"
    SILENT "$Silent" READ "$Read" WRITE "$Write"
    SUBST "$Subst" UPDATE "$Update" EXTEND "$Extend"
    TRUE "true" FALSE "false" IF "$If" ZERO "$Zero" SUCC "$Succ" PRED "$Pred" ISZERO "$IsZero"
    LAMBDA "$Lambda" ABS "$Abs" APP "$App" PAIR "$Pair" FIRST "$Proj1" SECOND "$Proj2"
    LEFT "$Left" RIGHT "$Right" CASE "$Case" LET "$Let" FIX "$Fix" MU "$Mu"
    ARROW "$Arrow" PRODUCT "$Product" SUM "$Sum"
    ADD "$Add" SUB "$Sub" MUL "$Mul" DIV "$Div" NEG "$UMinus" ADD1 "$Add1" SUB1 "$Sub1" SQRT "$Sqrt"
    EQ "$Eq" NE "$Neq" LT "$Low" GT "$Gre" LE "$Leq" GE "$Geq" AND "$And" OR "$Or" NOT "$Not"
    SKIP "skip" ASSIGN "$Ass" SEQ "$Seq" WHILE "$While" REPEAT "$Repeat" INPUT "$Input" PRINT "$Print"
}

#[derive(Default)]
struct Table {
    texts: Vec<Rc<str>>,
    symbols: FxHashMap<Rc<str>, Symbol>,
    bits: FxHashMap<Symbol, u64>,
}

impl Table {
    fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(text) {
            return symbol;
        }
        let (symbol, text) = (Symbol(self.texts.len() as u32), Rc::<str>::from(text));
        self.texts.push(text.clone());
        self.symbols.insert(text, symbol);
        symbol
    }
}

thread_local! {
    static TABLE: RefCell<Table> = {
        let mut table = Table::default();
        for text in KNOWN {
            table.intern(text);
        }
        RefCell::new(table)
    };
}

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        TABLE.with_borrow_mut(|table| table.intern(text))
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
