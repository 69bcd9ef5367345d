//! The productions as they are written, each alternative read on its own. Later passes fill in how they relate.

use std::ops::Index;

use oxc_index::IndexVec;

use super::marks::{Binds, FormMarks};
use crate::rules::file::RuleFile;
use crate::rules::formula::without_no_step;
use crate::syntax::{Error, Form, Hole, Judgment, Precedence, Result, Signature, SortId, Span, dots};
use crate::term::{Symbol, Term, tag};

oxc_index::define_index_type! { pub struct LineId = usize; }
oxc_index::define_index_type! { pub struct AlternativeId = usize; }

/// What the formats of rule files write differently. The passes ask this, and get the same data from either.
pub trait DeclarationSyntax {
    fn line<'f>(&self, file: &'f RuleFile, span: Span, sort: SortId) -> Result<ProductionLine<'f>>;

    /// The primitive that an alternative is, if any. `is_alone` says that its category has no other alternative.
    fn primitive(&self, raw: &RawAlternative, is_alone: bool, signature: &Signature) -> Result<Option<Leaves>>;

    /// Reads the form of any other alternative, and adds it.
    fn add<'f>(&self, raw: RawAlternative<'f>, productions: &mut Productions<'f>, signature: &Signature) -> Result<()>;

    /// Amends a judgment that has been read as format 2 reads it.
    fn judgment(&self, _: &mut Judgment, _: &mut Signature) {}
}

pub type SyntaxOf<'a> = &'a dyn Fn(&RuleFile) -> &'a dyn DeclarationSyntax;
pub type ProductionLines<'f> = IndexVec<LineId, ProductionLine<'f>>;

pub struct ProductionLine<'f> {
    pub file: &'f RuleFile,
    pub sort: SortId,
    pub alternatives: Vec<Span>,
    pub marks: FormMarks,
    /// How many levels of precedence come before it. After `...`, a line is no level.
    pub level: Option<usize>,
    /// What its terms are called if it is a whole production, as `<integer>` says by itself.
    pub description: Option<&'f str>,
}

pub struct Productions<'f> {
    pub lines: &'f ProductionLines<'f>,
    /// All but the primitives.
    pub alternatives: IndexVec<AlternativeId, RawAlternative<'f>>,
    pub primitives: Vec<(RawAlternative<'f>, Leaves)>,
    pub warnings: Vec<Error>,
    /// The sort of the form called `Succ`, whose terms may be written in digits.
    pub numerals: Option<SortId>,
    /// For each sort, the roots that its own primitives bring.
    pub roots: IndexVec<SortId, Vec<Symbol>>,
    /// For each sort, whether its names are fields. This is known once the constructors are.
    pub field_sorts: IndexVec<SortId, bool>,
    /// For each sort, whether it names each other one as an alternative, directly or not. It includes itself.
    inclusions: IndexVec<SortId, IndexVec<SortId, bool>>,
}

pub struct RawAlternative<'f> {
    pub file: &'f RuleFile,
    pub span: Span,
    pub sort: SortId,
    pub line: LineId,
    pub form: Form,
    pub bindings: Vec<BindingHole>,
    /// The mark `binds x1, …, xn in M`.
    pub spread: Option<SpreadBinding>,
    /// The metavariable of `where M ↛`.
    pub normal: Option<Term>,
    /// It is one number, which no constructor makes.
    pub literal: Option<Term>,
    /// It puts an element before the rest of a sequence.
    pub is_link: bool,
    /// The name and the level of the built-in constructor whose form it has borrowed.
    pub borrowed: Option<(String, Precedence)>,
    /// A form either is made of those of other alternatives, or declares a constructor with this tag.
    pub embedding: Option<Embedding>,
    pub tag: Option<Symbol>,
}

/// The terms that a primitive such as `<integer>` stands for.
pub enum Leaves {
    Roots(&'static [Symbol]),
    Name {
        sign: String,
    },
    /// With no category of keys, a map takes plain names as keys, and any integer as its default.
    Map {
        keys: Option<SortId>,
        values: SortId,
        sign: String,
        default: Option<Span>,
    },
}

/// How some parts of an alternative are made of other alternatives: a parse tree in the rest of the grammar.
#[derive(Clone, PartialEq)]
pub enum Embedding {
    /// One of its own holes, by its number.
    Hole(usize),
    Literal(Term),
    /// Another alternative, with what stands in each of its holes.
    Form(AlternativeId, Vec<Embedding>),
    /// In parentheses.
    Group(Box<Embedding>),
}

/// A hole that binds in another. Both are counted among the holes of their form.
#[derive(Clone, Copy, PartialEq)]
pub struct BindingHole {
    pub binder: usize,
    pub scope: usize,
}

/// A sequence whose names of some sort bind in other holes.
#[derive(Clone)]
pub struct SpreadBinding {
    pub sequence: usize,
    pub names: SortId,
    pub scopes: Vec<usize>,
}

impl<'f> ProductionLine<'f> {
    pub fn new(file: &'f RuleFile, sort: SortId, alternatives: Vec<Span>) -> Self {
        ProductionLine { file, sort, alternatives, marks: FormMarks::default(), level: None, description: None }
    }
}

impl Leaves {
    /// Its roots, but for those of names, which depend on the other categories.
    pub fn roots(&self) -> &'static [Symbol] {
        match self {
            Leaves::Roots(roots) => roots,
            Leaves::Name { .. } => &[],
            Leaves::Map { .. } => &[tag::MAP],
        }
    }
}

impl<'f> RawAlternative<'f> {
    fn new(lines: &ProductionLines<'f>, line: LineId, span: &Span) -> Self {
        RawAlternative {
            file: lines[line].file,
            span: span.clone(),
            sort: lines[line].sort,
            line,
            form: Form::default(),
            bindings: Vec::new(),
            spread: None,
            normal: None,
            literal: None,
            is_link: false,
            borrowed: None,
            embedding: None,
            tag: None,
        }
    }

    pub fn text(&self) -> &'f str {
        self.file.text(&self.span)
    }

    /// The category that it names, if it is nothing else.
    pub fn included(&self) -> Option<SortId> {
        self.form.first_hole().filter(|_| self.form.parts.len() == 1).map(|hole| hole.sort)
    }

    /// Whether it could declare a constructor. `<empty>` does.
    pub fn is_form(&self) -> bool {
        self.included().is_none() && self.literal.is_none()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.file.error(self.span.clone(), message)
    }

    /// Takes the `M ↛` after `where`, once it has its form.
    pub fn require_normal(&mut self, condition: Span) -> Result<()> {
        let name = without_no_step(&self.file.source.text, condition.clone());
        let name = name.map(|name| Term::metavariable(self.file.text(&name)));
        let name = name.filter(|name| self.form.holes().any(|hole| hole.name == *name));
        let malformed =
            || self.file.error(condition, "after `where` comes a metavariable of this alternative, and `↛`");
        self.normal = Some(name.ok_or_else(malformed)?);
        Ok(())
    }

    /// Takes a mark of its line, and says whether it has the holes that the mark names.
    fn bind(&mut self, binds: &Binds, signature: &Signature) -> Result<bool> {
        let mixed =
            || self.file.error(binds.span.clone(), "a form that binds a sequence of names has no other `binds`");
        if binds.names.iter().any(|name| dots::has_dots(self.file.text(name))) {
            let names = signature.sort_named(self.file.text(&binds.names[0]));
            let has_names = |hole: &Hole| {
                signature.sorts[hole.sort].sequence.iter().flat_map(Form::holes).any(|inner| Some(inner.sort) == names)
            };
            let sequence = self.form.holes().position(has_names);
            let (Some((sequence, names)), Some(scopes)) = (sequence.zip(names), self.holes_named(&binds.scopes)?)
            else {
                return Ok(false);
            };
            if self.spread.is_some() || !self.bindings.is_empty() {
                return Err(mixed());
            }
            self.spread = Some(SpreadBinding { sequence, names, scopes });
            return Ok(true);
        } else if self.spread.is_some() {
            return Err(mixed());
        }
        let (Some(binders), Some(scopes)) = (self.holes_named(&binds.names)?, self.holes_named(&binds.scopes)?) else {
            return Ok(false);
        };
        for (&binder, span) in binders.iter().zip(&binds.names) {
            let is_scope = scopes.contains(&binder) || self.bindings.iter().any(|binding| binding.scope == binder);
            if is_scope || scopes.iter().any(|&scope| self.bindings.iter().any(|binding| binding.binder == scope)) {
                return Err(self.file.error(span.clone(), "a hole cannot both bind and be bound in"));
            }
            let all = scopes.iter().map(|&scope| BindingHole { binder, scope });
            let new: Vec<_> = all.filter(|binding| !self.bindings.contains(binding)).collect();
            self.bindings.extend(new);
        }
        Ok(true)
    }

    fn holes_named(&self, names: &[Span]) -> Result<Option<Vec<usize>>> {
        let mut found = Vec::new();
        for span in names {
            let name = self.file.source.word(span.clone());
            let is_named = |(_, hole): &(usize, &Hole)| hole.name.name().is_some_and(|symbol| *symbol.text() == *name);
            match self.form.holes().enumerate().filter(is_named).map(|(index, _)| index).collect::<Vec<_>>()[..] {
                [] => return Ok(None),
                [only] => found.push(only),
                _ => {
                    let error =
                        self.file.error(span.clone(), format!("`{name}` stands twice in `{}`", self.form.written()));
                    return Err(error.help(format!("tell them apart as `{name}1` and `{name}2`")));
                }
            }
        }
        Ok(Some(found))
    }
}

impl<'f> Index<AlternativeId> for Productions<'f> {
    type Output = RawAlternative<'f>;

    fn index(&self, id: AlternativeId) -> &RawAlternative<'f> {
        &self.alternatives[id]
    }
}

impl<'f> Productions<'f> {
    pub fn read(lines: &'f ProductionLines<'f>, syntax_of: SyntaxOf, signature: &Signature) -> Result<Self> {
        let mut productions = Productions {
            lines,
            alternatives: IndexVec::new(),
            primitives: Vec::new(),
            warnings: Vec::new(),
            numerals: None,
            roots: IndexVec::new(),
            field_sorts: IndexVec::new(),
            inclusions: IndexVec::new(),
        };
        for (id, line) in lines.iter_enumerated() {
            let sort = &signature.sorts[line.sort];
            if let Some(link) = &sort.sequence {
                // A sequence is a list. It ends in the element that holds a context, or else in the empty form.
                let ends = [(sort.middle.clone().unwrap_or_default(), sort.middle.is_some()), (link.clone(), true)];
                let raw = || RawAlternative::new(lines, id, &line.alternatives[0]);
                productions.alternatives.extend(ends.map(|(form, is_link)| RawAlternative { form, is_link, ..raw() }));
                continue;
            }
            let syntax = syntax_of(line.file);
            let first = productions.alternatives.len();
            let of_sort = lines.iter().filter(|other| other.sort == line.sort);
            let is_alone = of_sort.map(|other| other.alternatives.len()).sum::<usize>() == 1;
            for raw in line.alternatives.iter().map(|span| RawAlternative::new(lines, id, span)) {
                match syntax.primitive(&raw, is_alone, signature)? {
                    Some(leaves) => productions.primitives.push((raw, leaves)),
                    None => syntax.add(raw, &mut productions, signature)?,
                }
            }
            for binds in &line.marks.binds {
                let mut is_taken = false;
                for raw in productions.alternatives.iter_mut().skip(first) {
                    is_taken |= raw.bind(binds, signature)?;
                }
                if !is_taken {
                    return Err(line.file.error(binds.span.clone(), "no form of this line has these metavariables"));
                }
            }
        }
        productions.find_inclusions(signature.sorts.len());
        Ok(productions)
    }

    pub fn of_sort(&self, sort: SortId) -> impl Iterator<Item = &RawAlternative<'f>> {
        self.alternatives.iter().filter(move |raw| raw.sort == sort)
    }

    /// The alternative that declares the root of another, which may be that one itself.
    pub fn declaring(&self, mut id: AlternativeId) -> &RawAlternative<'f> {
        while let Some(Embedding::Form(other, _)) = self[id].embedding {
            id = other;
        }
        &self[id]
    }

    /// The sorts that a sort includes, itself among them.
    pub fn included(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        self.inclusions.indices().filter(move |&other| self.includes(sort, other))
    }

    pub fn includes(&self, sort: SortId, other: SortId) -> bool {
        self.inclusions[sort][other]
    }

    /// The reflexive and transitive closure, by Warshall's algorithm.
    fn find_inclusions(&mut self, sorts: usize) {
        self.inclusions = (0..sorts).map(|sort| (0..sorts).map(|other| other == sort).collect()).collect();
        for raw in &self.alternatives {
            if let Some(other) = raw.included() {
                self.inclusions[raw.sort][other] = true;
            }
        }
        for middle in self.inclusions.indices() {
            let through = self.inclusions[middle].clone();
            for row in self.inclusions.iter_mut().filter(|row| row[middle]) {
                for (included, more) in row.iter_mut().zip(&through) {
                    *included |= more;
                }
            }
        }
    }

    /// In a language with numbers, `bit ::= 0 | 1` picks some of them, and declares nothing new.
    pub fn find_literals(&mut self) {
        let has_integers = self.primitives.iter().any(|(_, leaves)| leaves.roots().contains(&tag::INT));
        let digits = |raw: &RawAlternative| match &raw.form.parts[..] {
            [only] if raw.borrowed.is_none() && raw.literal.is_none() => only.terminal()?.parse::<i64>().ok(),
            _ => None,
        };
        let has_only_numbers = |sort| self.of_sort(sort).all(|raw| digits(raw).is_some());
        let only_numbers: IndexVec<SortId, _> = self.inclusions.indices().map(has_only_numbers).collect();
        for raw in &mut self.alternatives {
            match digits(raw) {
                Some(number) if has_integers && only_numbers[raw.sort] => raw.literal = Some(Term::integer(number)),
                Some(number @ 1..) if self.numerals.is_some() => {
                    raw.literal = Some(Term::numeral(number.unsigned_abs()))
                }
                _ => {}
            }
        }
    }
}
