//! The operations that give their terms in several ways: splitting a term into a context, and picking a fresh name.

use super::fresh::{names_of, unused};
use super::halt::Halt;
use super::matcher::Matcher;
use crate::limits::deep;
use crate::rules::{Choice, Shape};
use crate::syntax::SortId;
use crate::term::{Path, Term, tag};

/// The places where the hole of a context can be, in the order of its alternatives.
#[derive(Default)]
struct Holes {
    found: Vec<Path>,
    path: Path,
    /// The nodes that the contexts will be made of.
    nodes: u64,
}

impl Matcher {
    /// Each way, as the terms that it gives. `None` means that a limit was met.
    pub fn ways(&mut self, base: usize, choice: &Choice) -> Option<Vec<Vec<Term>>> {
        match choice {
            Choice::Context(place, sort) => {
                let (term, mut holes) = (self.fetch(base, *place).clone(), Holes::default());
                if let Err(halt) = self.find_holes(&term, &Shape::In(*sort), &mut Vec::new(), &mut holes) {
                    return self.halted(halt);
                }
                let split = |path: &Path| Some(vec![term.replaced(path, Term::constant(tag::PLACE)), term.at(path)?]);
                holes.found.iter().map(split).collect()
            }
            Choice::Fresh(like) => {
                let taken = names_of(&self.terms[base..]);
                let is_new =
                    |name: &&Term| name.tag() == like.tag() && name.name().is_some_and(|name| !taken.contains(&name));
                let written = self.written_names.iter().filter(is_new).cloned();
                Some(written.chain([unused(like, &taken)]).map(|name| vec![name]).collect())
            }
        }
    }

    /// `entered` has the categories of contexts that this same term is already being split as.
    fn find_holes(&self, term: &Term, shape: &Shape, entered: &mut Vec<SortId>, holes: &mut Holes) -> Result<(), Halt> {
        match shape {
            Shape::In(sort) if !entered.contains(sort) => {
                let category = &self.language.categories[*sort];
                if category.primitives.contains(&tag::PLACE) {
                    holes.found.push(holes.path.clone());
                    holes.nodes += holes.path.len() as u64;
                }
                if holes.nodes > self.membership.limits.memory() {
                    return Err(Halt::Memory);
                }
                entered.push(*sort);
                for shape in category.shapes.iter().filter(|shape| self.has_hole(shape)) {
                    deep(|| self.find_holes(term, shape, entered, holes))?;
                }
            }
            // A numeral is one node, with no part that could step.
            Shape::Node(root, shapes) if term.tag() == *root && term.children().len() == shapes.len() => {
                let Some(inner) = shapes.iter().position(|shape| self.has_hole(shape)) else { return Ok(()) };
                for (index, shape) in shapes.iter().enumerate().filter(|(index, _)| *index != inner) {
                    if !self.membership.fits(&term.children()[index], shape)? {
                        return Ok(());
                    }
                }
                holes.path.push(inner);
                self.find_holes(&term.children()[inner], &shapes[inner], &mut Vec::new(), holes)?;
                holes.path.pop();
            }
            _ => {}
        }
        Ok(())
    }

    fn has_hole(&self, shape: &Shape) -> bool {
        match shape {
            Shape::In(sort) => self.language.signature.sorts[*sort].is_contexts(),
            Shape::Node(_, shapes) => shapes.iter().any(|shape| self.has_hole(shape)),
            _ => false,
        }
    }
}
