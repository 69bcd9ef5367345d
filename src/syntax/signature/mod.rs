//! What a language lets one write: its sorts, its constructors and its forms of judgment.

pub mod condition;
mod constructor;
pub(super) mod form;
pub(super) mod function;
mod goals;
pub(super) mod judgment;
pub(super) mod sort;
pub(super) mod store;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::dialect::DialectHooks;
use super::dots;
use super::lex::scan;
use super::table::{ParseTable, Spelled, UpdateNotation};
use crate::term::{Symbol, Term, tag};
use form::{Form, SortId};
use function::{Function, FunctionId, number_of};
use judgment::{Claim, Judgment, JudgmentId, Purpose};
use sort::{Constructor, MapSort, Sort};

/// Names of one kind, and the sign that each starts with, if they have one.
#[derive(Clone)]
pub struct NameSpace {
    pub tag: Symbol,
    pub sign: String,
}

/// The goal to which a bare term goes, with the term in the place of its one metavariable.
#[derive(Clone)]
pub struct StartGoal {
    pub sort: SortId,
    pub goal: Claim,
}

/// Another way to write terms or judgments of some shape.
#[derive(Clone)]
pub struct Sugar {
    pub form: Form,
    /// Made of the form's metavariables. A judgment's terms are the children of a tuple.
    pub meaning: Term,
    pub judgment: Option<JudgmentId>,
    /// It is also how they print in abstract syntax.
    pub is_abstract: bool,
}

/// Which notations the rules use for a substitution and for a changed map. The printer uses the same.
#[derive(Clone, Copy, Default)]
pub struct NotationChoices {
    pub substitution: Option<usize>,
    pub update: Option<UpdateNotation>,
}

/// A flag that would make the language larger, and the notation that it would then have.
pub struct Offer {
    pub flag: String,
    pub signature: Signature,
}

/// Gives the offers whose rule files hold some text.
pub type Offers = Rc<dyn Fn(&str) -> Vec<Rc<Offer>>>;

#[derive(Default)]
pub struct Signature {
    pub language: String,
    pub sorts: IndexVec<SortId, Sort>,
    pub constructors: Vec<Constructor>,
    /// Indexed by tag: the place of its first constructor.
    by_tag: Vec<Option<usize>>,
    pub judgments: IndexVec<JudgmentId, Judgment>,
    /// The judgments that `--mode` takes. The first is the default.
    pub modes: Vec<JudgmentId>,
    pub functions: IndexVec<FunctionId, Function>,
    pub sugars: Vec<Sugar>,
    pub spellings: Vec<Spelled>,
    /// The words of judgments that may be names all the same.
    pub unreserved: Vec<String>,
    /// The words that are alternatives on their own. In another form, `err_c` is then no `err_` before a hole.
    pub constants: Vec<String>,
    pub name_spaces: Vec<NameSpace>,
    /// The lengths of the tuples that belong to no constructor, as format 1 has them.
    pub tuples: Vec<usize>,
    pub starts: Vec<StartGoal>,
    /// The sorts of the terms that a rule such as transitivity has to guess, and of their parts.
    pub guessed: Vec<SortId>,
    pub notation: Cell<NotationChoices>,
    pub hooks: DialectHooks,
    pub offers: Option<Offers>,
    /// [`Signature::build_table`] makes it.
    pub(super) table: ParseTable,
    /// The sorts of the metavariables that have been asked about.
    metavariables: RefCell<FxHashMap<Symbol, Option<SortId>>>,
    parts_of_types: OnceCell<Vec<SortId>>,
}

impl Signature {
    /// Whether the two have the same constructors, and judgments with as many parts.
    pub fn has_forms_of(&self, other: &Signature) -> bool {
        let tag = |constructor: &Constructor| constructor.tag;
        let size = |judgment: &Judgment| judgment.slots.len();
        self.constructors.iter().map(tag).eq(other.constructors.iter().map(tag))
            && self.judgments.iter().map(size).eq(other.judgments.iter().map(size))
    }

    /// The sort of a metavariable, by its name without digits and primes.
    pub fn sort_named(&self, metavariable: &str) -> Option<SortId> {
        let stem = metavariable
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'' || c == '_' || dots::is_subscript(c));
        let is_named = |sort: &Sort| match &sort.sequence {
            Some(_) => metavariable.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'') == sort.stems[0],
            None => sort.stems.iter().any(|name| name == stem),
        };
        self.sorts.position(is_named)
    }

    pub fn sort_of_metavariable(&self, term: &Term) -> Option<SortId> {
        let name = term.name().filter(|_| term.tag() == tag::META)?;
        *self.metavariables.borrow_mut().entry(name).or_insert_with(|| self.sort_named(&name.text()))
    }

    /// A word such as `Mj'` or `l_n` as a metavariable with a subscript.
    pub fn with_subscript(&self, word: &str) -> Option<String> {
        let letters = word.replace('\'', "");
        let letter = letters.chars().last()?;
        let lowered = dots::lowered(letter)?;
        let stem = letters.strip_suffix(letter)?.trim_end_matches('_');
        self.sort_named(stem).map(|_| format!("{stem}{lowered}{}", "'".repeat(word.len() - letters.len())))
    }

    pub fn has_sequences(&self) -> bool {
        self.sorts.iter().any(|sort| sort.sequence.is_some())
    }

    pub fn function_of(&self, term: &Term) -> Option<&Function> {
        if term.tag() == tag::CALL { self.functions.get(FunctionId::new(number_of(term)?)) } else { None }
    }

    /// The first sort that holds integers and nothing else.
    pub fn integers(&self) -> Option<SortId> {
        self.sorts.position(|sort| sort.admits(tag::INT) && sort.has_one_root())
    }

    /// The first sort in which a term with this root can stand.
    pub fn sort_admitting(&self, root: Symbol) -> Option<SortId> {
        self.sorts.position(|sort| sort.admits(root))
    }

    pub fn has_root(&self, root: Symbol) -> bool {
        self.sort_admitting(root).is_some()
    }

    pub fn is_sequence(&self, sort: SortId) -> bool {
        self.sorts[sort].sequence.is_some()
    }

    pub fn constructor(&self, tag: Symbol) -> Option<&Constructor> {
        Some(&self.constructors[(*self.by_tag.get(tag.index())?)?])
    }

    pub fn constructor_mut(&mut self, tag: Symbol) -> Option<&mut Constructor> {
        Some(&mut self.constructors[(*self.by_tag.get(tag.index())?)?])
    }

    pub fn add_constructor(&mut self, constructor: Constructor) {
        let tag = constructor.tag.index();
        self.by_tag.resize(self.by_tag.len().max(tag + 1), None);
        self.by_tag[tag].get_or_insert(self.constructors.len());
        self.constructors.push(constructor);
    }

    pub fn constructors_of(&self, sort: SortId) -> impl Iterator<Item = &Constructor> {
        self.constructors.iter().filter(move |constructor| self.sorts[sort].admits(constructor.tag))
    }

    /// The sort of a term's child.
    pub fn argument(&self, term: &Term, index: usize) -> Option<SortId> {
        Some(self.constructor(term.tag())?.arguments.get(index)?.sort)
    }

    /// Whether the sort is the `op` of a form `e op e`.
    pub fn holds_operators(&self, sort: SortId) -> bool {
        let operators =
            |constructor: &Constructor| Some(constructor.arguments[constructor.operators.as_ref()?.argument].sort);
        self.constructors.iter().any(|constructor| operators(constructor) == Some(sort))
    }

    /// Every root that a term of this language can have.
    pub fn roots(&self) -> Vec<Symbol> {
        use tag::*;
        let shared =
            [INT, STRING, CHARACTER, BIND, FIELD, MAP, TUPLE, UNKNOWN, BASE, HOLE, PLACE, COLUMN, SILENT, READ, WRITE];
        let names = self.name_spaces.iter().map(|space| space.tag).filter(|&space| space != NAME);
        let declared = self.constructors.iter().map(|constructor| constructor.tag);
        [NAME].into_iter().chain(names).chain(shared).chain(declared).collect()
    }

    /// The forms of its terms and of its judgments, with their sugar.
    pub(super) fn forms(&self) -> impl Iterator<Item = &Form> {
        let constructors = self.constructors.iter().map(|constructor| &constructor.form);
        let sugars = self.sugars.iter().map(|sugar| &sugar.form);
        constructors.chain(sugars).chain(self.judgments.iter().map(|judgment| &judgment.form))
    }

    /// The first judgment with this purpose.
    pub fn judgment_for(&self, purpose: Purpose) -> Option<JudgmentId> {
        let usual = self.judgments.position(|judgment| judgment.purpose == purpose && judgment.name == purpose.name());
        usual.or_else(|| self.judgments.position(|judgment| judgment.purpose == purpose))
    }

    /// How many inputs of a judgment are given to it. The end of a claimed run is an input, but the run picks its names.
    pub fn given(&self, judgment: JudgmentId) -> usize {
        self.judgments.iter().find(|run| run.claimed == Some(judgment)).unwrap_or(&self.judgments[judgment]).inputs
    }

    /// The sort of types: what the typing judgment gives.
    pub fn types(&self) -> Option<SortId> {
        let typing = &self.judgments[self.judgment_for(Purpose::Typing)?];
        typing.slots.get(typing.inputs).copied()
    }

    /// The judgment `σ <: τ` between types.
    pub fn subtyping(&self) -> Option<JudgmentId> {
        let types = self.types()?;
        let is_it = |judgment: &Judgment| {
            judgment.inputs == 2 && judgment.slots == [types, types] && judgment.form.terminals().eq(["<:"])
        };
        self.judgments.position(is_it)
    }

    /// The name space of the types that are written as plain names and can be bound, where there are such.
    pub fn type_variables(&self) -> Option<Symbol> {
        let types = self.unknowns()?;
        let is_for_types =
            |space: &&NameSpace| space.sign.is_empty() && space.tag != tag::NAME && types.admits(space.tag);
        self.name_spaces.iter().find(is_for_types).map(|space| space.tag)
    }

    /// The sort of the terms that an unknown can stand for, in a language that has unknowns.
    pub fn unknowns(&self) -> Option<&Sort> {
        self.sort_admitting(tag::UNKNOWN).map(|sort| &self.sorts[sort])
    }

    /// Whether an unknown can stand for a term of this sort.
    pub fn may_be_unknown(&self, sort: SortId) -> bool {
        let is_type = |types: &Sort| types.overlaps(&self.sorts[sort]);
        self.guessed.contains(&sort) || self.unknowns().is_some_and(is_type) || self.parts_of_types().contains(&sort)
    }

    /// The sorts with constructors that stand inside types. An unknown that becomes `[τ1, τ2]` has a list inside it.
    fn parts_of_types(&self) -> &[SortId] {
        self.parts_of_types.get_or_init(|| {
            let mut parts = Vec::from_iter(self.sort_admitting(tag::UNKNOWN));
            for index in 0.. {
                let Some(&sort) = parts.get(index) else { break };
                for argument in self.constructors_of(sort).flat_map(|constructor| &constructor.arguments) {
                    if self.constructors_of(argument.sort).next().is_some() && !parts.contains(&argument.sort) {
                        parts.push(argument.sort);
                    }
                }
            }
            parts
        })
    }

    /// The sorts in which a term that is written alone may be, the likeliest first.
    pub fn subjects(&self) -> Vec<SortId> {
        let written = self.judgments.iter().filter(|judgment| !judgment.is_generated());
        let subjects = written.map(|judgment| judgment.slots[judgment.subject]);
        let subjects = subjects.filter(|&sort| !self.sorts[sort].stems.is_empty());
        self.starts.iter().map(|start| start.sort).chain(subjects).collect()
    }

    pub fn has_variables(&self) -> bool {
        !self.name_spaces.is_empty()
    }

    pub fn has_numbers(&self) -> bool {
        self.has_root(tag::INT) || self.has_root(tag::ZERO)
    }

    pub fn has_quotes(&self) -> bool {
        self.sorts.iter().any(|sort| sort.admits(tag::STRING) || sort.admits(tag::CHARACTER))
    }

    /// The variable of a name space that is called so, after any sign of that space.
    pub fn name_in(&self, space: Symbol, name: &str) -> Term {
        let sign = self.name_spaces.iter().find(|other| other.tag == space).map_or("", |space| &space.sign);
        Term::variable_named(Symbol::in_space(&format!("{sign}{}", name.strip_prefix(sign).unwrap_or(name)), space))
    }

    /// Whether it has maps that are states, and not typing contexts.
    pub fn has_states(&self) -> bool {
        self.sorts.iter().any(|sort| sort.map.as_ref().is_some_and(|map| !map.is_context))
    }

    /// The sort of a map, as far as its first binding tells. An empty one is taken for a state.
    pub fn sort_of_map(&self, map: &Term) -> Option<(&Sort, &MapSort)> {
        let maps = || self.sorts.iter().filter_map(|sort| Some((sort, sort.map.as_ref()?)));
        let fits =
            |map_sort: &MapSort| map.any_entry().map_or(!map_sort.is_context, |entry| self.holds(map_sort, entry));
        maps().find(|(_, map_sort)| fits(map_sort)).or_else(|| maps().next())
    }

    pub fn map_sorts(&self) -> Vec<SortId> {
        self.sorts.indices().filter(|&sort| self.sorts[sort].map.is_some()).collect()
    }

    /// The sorts of maps that have room for every binding of this one.
    pub fn sorts_holding(&self, map: &Term) -> Vec<SortId> {
        let entries = map.entries();
        let holds = |map_sort: &MapSort| entries.iter().all(|&entry| self.holds(map_sort, entry));
        self.sorts.indices().filter(|&sort| self.sorts[sort].map.as_ref().is_some_and(holds)).collect()
    }

    fn holds(&self, map_sort: &MapSort, (key, value): (Symbol, &Term)) -> bool {
        key.space() == map_sort.keys && self.sorts[map_sort.values].admits(value.tag())
    }

    pub fn is_state(&self, term: &Term) -> bool {
        term.tag() == tag::MAP && self.sort_of_map(term).is_some_and(|(_, map)| !map.is_context)
    }

    pub fn has_binders(&self) -> bool {
        let binds = |constructor: &Constructor| {
            constructor.spread.is_some() || constructor.arguments.iter().any(|argument| argument.binders > 0)
        };
        self.constructors.iter().any(binds)
    }

    /// Whether `-1` is an operator before a number, so that a negative number cannot be written where one can.
    pub fn negates_literals(&self) -> bool {
        let is_minus =
            |constructor: &Constructor| constructor.form.is_prefix() && constructor.form.terminals().eq(["-"]);
        self.hooks.minus_is_operator && self.constructors.iter().any(is_minus)
    }

    /// Whether the text is a terminal of the language, in any spelling.
    pub fn has_terminal(&self, text: &str) -> bool {
        self.table.vocabulary.is_declared(text)
    }

    /// Whether some form writes a terminal exactly so.
    pub fn declares(&self, text: &str) -> bool {
        self.table.vocabulary.declared(text).is_some()
    }

    /// The longest spelling of a terminal with which the text starts.
    pub fn longest_terminal<'t>(&self, text: &'t str) -> Option<&'t str> {
        let mut longest = None;
        for (start, token) in scan::tokens(text) {
            let candidate = &text[..start + token.len()];
            if self.table.vocabulary.spelled_by(candidate).is_none() {
                break;
            } else if self.has_terminal(candidate) {
                longest = Some(candidate);
            }
        }
        longest
    }

    /// The terminals of the language's own forms, as they are printed.
    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.table.vocabulary.terminals()
    }

    /// Whether this is a terminal, and only of forms in parentheses, as `;` is of `(M; M)`.
    pub fn has_only_bracketed(&self, text: &str) -> bool {
        let mut forms = self.forms().filter(|form| form.terminals().any(|terminal| terminal == text)).peekable();
        forms.peek().is_some() && forms.all(|form| form.is_atom() && form.terminals().eq(["(", text, ")"]))
    }

    /// The words that mean something here, to suggest in place of a misspelt one.
    pub fn words(&self) -> Vec<&str> {
        self.table.vocabulary.keywords()
    }
}
