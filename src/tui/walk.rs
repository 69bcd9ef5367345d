//! One task and the user's place in it: which step, how much of its tree, and which node.

use rustc_hash::FxHashMap;

use crate::engine::{Derivation, Ending, Explanation, Marks, NodeId, Run, Solution, Step, Task, solve};
use crate::layout::View;
use crate::rules::RuleId;
use crate::syntax::Printer;
use crate::term::Term;

pub struct Walk {
    pub task: Task,
    pub printer: Printer,
    pub course: Course,
    /// The steps before the one that is shown.
    pub index: usize,
    /// `None` at the end of a run, and in a mode with one derivation.
    pub step: Option<Step>,
    pub alternatives: Vec<Derivation>,
    pub why: Option<Explanation>,
    pub place: Place,
    /// The places in steps that were left, where the user had changed them.
    places: FxHashMap<usize, Place>,
}

pub enum Course {
    Steps(Box<Run>),
    Tree(Solution),
}

#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub view: View,
    pub selected: NodeId,
    /// The roots before each zoom.
    pub zooms: Vec<NodeId>,
    /// The first line shown. With none, the view is set around the selection.
    pub scroll: Option<usize>,
    /// The wheel has moved the view away from the selection.
    pub is_loose: bool,
}

/// Steps that are taken at once on opening, so that a short run knows its length.
const LOOK_AHEAD: usize = 1_000;
/// A larger step is not searched for other derivations.
const SEARCHED_SIZE: usize = 2_000;
const REMEMBERED_PLACES: usize = 1_000;

impl Walk {
    pub fn new(task: Task, printer: Printer) -> Walk {
        let course = if task.has_steps() {
            Course::Steps(Box::new(Run::new(task.clone())))
        } else {
            Course::Tree(solve(&task, true))
        };
        let (step, alternatives, why, place, places) = Default::default();
        let mut walk = Walk { task, printer, course, index: 0, step, alternatives, why, place, places };
        walk.run().into_iter().for_each(|run| run.look_ahead(LOOK_AHEAD));
        walk.show(0);
        walk
    }

    pub fn run(&mut self) -> Option<&mut Run> {
        if let Course::Steps(run) = &mut self.course { Some(run) } else { None }
    }

    /// The tree on screen, which is a partial one where there is no derivation.
    pub fn tree(&self) -> Option<&Derivation> {
        let whole = if let Course::Tree(solution) = &self.course { solution.derivation.as_ref() } else { None };
        whole.or(self.step.as_ref().map(|step| &step.derivation)).or(self.why.as_ref().map(|why| &why.partial))
    }

    /// How the task ends, when that is what the screen shows.
    pub fn ending(&self) -> Option<&Ending> {
        match &self.course {
            Course::Steps(run) => run.ending.as_ref().filter(|_| self.step.is_none()),
            Course::Tree(solution) => Some(&solution.ending).filter(|_| self.place.view.moment.is_none()),
        }
    }

    /// The inputs of the goal on screen.
    pub fn configuration(&mut self) -> Vec<Term> {
        match (&self.step, &mut self.course) {
            (Some(step), _) => step.before.clone(),
            (_, Course::Steps(run)) => run.configuration(self.index),
            (_, Course::Tree(_)) => self.task.goal.inputs.clone(),
        }
    }

    pub fn marks(&self) -> Option<Marks> {
        Marks::at(&self.task.language, &self.step.as_ref()?.derivation, 0)
    }

    fn usual_place(&self) -> Place {
        let is_built = !self.task.has_steps() && self.tree().is_some();
        let selected =
            self.marks().map(|marks| marks.axiom).or(self.tree().and_then(|tree| tree.fault)).filter(|_| !is_built);
        Place {
            selected: selected.unwrap_or(0),
            view: View { moment: is_built.then_some(0), ..View::default() },
            ..Place::default()
        }
    }

    /// Goes to the step with this many before it, or as far as the run goes.
    pub fn go(&mut self, index: usize) {
        let usual = self.usual_place();
        if self.places.len() < REMEMBERED_PLACES
            && (self.place.is_loose || Place { scroll: None, ..self.place.clone() } != usual)
        {
            self.places.insert(self.index, std::mem::take(&mut self.place));
        }
        self.show(index);
    }

    fn show(&mut self, index: usize) {
        if let Course::Steps(run) = &mut self.course {
            run.reach(index.saturating_add(1));
            // A run that was stopped has no end to show.
            self.index = index.min(run.steps().saturating_sub(usize::from(run.ending.is_none())));
            self.step = run.step(self.index);
            let is_small = self.step.as_ref().is_some_and(|step| step.derivation.size() <= SEARCHED_SIZE);
            self.alternatives = if is_small { run.alternatives(self.index) } else { Vec::new() };
        }
        self.place = Place::default();
        self.why = self.ending().and_then(|ending| self.task.explanation(ending, &self.printer));
        self.place = self.places.remove(&self.index).unwrap_or_else(|| self.usual_place());
    }

    /// Takes another derivation of this step.
    pub fn choose(&mut self, derivation: Derivation) {
        let index = self.index;
        if let Some(run) = self.run() {
            run.choose(index, derivation);
            run.reach(index);
            run.look_ahead(LOOK_AHEAD);
        }
        self.places.retain(|&step, _| step < index);
        self.show(index);
    }

    pub fn supply(&mut self, number: Term) {
        let index = self.index;
        if let Some(run) = self.run() {
            run.supply(number);
            run.look_ahead(index + LOOK_AHEAD);
        }
        self.show(index);
    }

    /// Shows the tree as far as it is built at a moment, and selects the node that the moment is about.
    pub fn build(&mut self, moment: usize) {
        let Some(tree) = self.tree() else { return };
        let (is_whole, node) = (moment >= tree.result_moment(0), tree.node_at(moment.min(tree.result_moment(0))));
        let node = tree.fault.filter(|_| is_whole).unwrap_or(node);
        self.place.view.moment = (!is_whole).then_some(moment);
        self.reveal(node);
    }

    pub fn moment(&self) -> usize {
        self.place.view.moment.or(self.tree().map(|tree| tree.result_moment(0))).unwrap_or(0)
    }

    /// Builds one move further, or takes one back. An axiom gets its name and its result in one move.
    fn build_on(&mut self, is_forward: bool) {
        let mut moment = self.moment();
        let Some(tree) = self.tree() else { return };
        loop {
            moment = if is_forward { moment + 1 } else { moment.saturating_sub(1) };
            let node = tree.node_at(moment.min(tree.result_moment(0)));
            if tree.end(node) > node + 1 || moment != tree.goal_moment(node) + 1 {
                return self.build(moment);
            }
        }
    }

    pub fn advance(&mut self, is_forward: bool) {
        let is_building = self.place.view.moment.is_some_and(|moment| is_forward || moment > 0);
        match is_forward {
            _ if is_building || !self.task.has_steps() => self.build_on(is_forward),
            true if self.step.is_some() => self.go(self.index + 1),
            false if self.index > 0 => self.go(self.index - 1),
            _ => {}
        }
    }

    /// Selects a node, undoing the zooms and folds that hide it.
    pub fn reveal(&mut self, node: NodeId) {
        let mut place = std::mem::take(&mut self.place);
        if let Some(tree) = self.tree() {
            while !(place.view.root..tree.end(place.view.root)).contains(&node)
                && let Some(outer) = place.zooms.pop()
            {
                place.view.root = outer;
            }
            place.view.folded.retain(|&fold| !(fold + 1..tree.end(fold)).contains(&node));
        }
        self.place = Place { selected: node, is_loose: false, ..place };
    }

    /// Selects the node that `pick` finds from the selected one, if it is in view.
    pub fn select(&mut self, pick: impl Fn(&Derivation, &View, NodeId) -> Option<NodeId>) {
        let (view, Some(tree)) = (&self.place.view, self.tree()) else { return };
        if let Some(node) =
            pick(tree, view, self.place.selected).filter(|&node| node >= view.root && view.has_goal(tree, node))
        {
            self.reveal(view.visible(tree, node));
        }
    }

    /// Goes to the next or the previous use of one of the rules, and says whether there is one.
    pub fn find(&mut self, rules: &[RuleId], is_forward: bool) -> bool {
        let (index, selected, watch) = (self.index, self.place.selected, self.task.limits.watch.clone());
        let uses = |tree: &Derivation, node: NodeId| tree.rule(node).is_some_and(|rule| rules.contains(&rule));
        if let Some(run) = self.run() {
            let goes_on =
                |step: &usize| !step.is_multiple_of(1_024) || watch.as_ref().is_none_or(|watch| watch(*step, "steps"));
            let mut matches = |steps: std::ops::Range<usize>, count: usize| {
                let tried = steps.take_while(goes_on).map_while(|step| Some((step, run.uses(step, rules)?)));
                tried.filter(|found| found.1).take(count).last().map(|found| found.0)
            };
            // Steps are only ever taken forward, so the way back is searched in stretches.
            let mut stretches =
                (0..index.div_ceil(256)).rev().map(|stretch| stretch * 256..index.min(stretch * 256 + 256));
            let found = if is_forward {
                matches(index + 1..usize::MAX, 1)
            } else {
                stretches.find_map(|steps| matches(steps, usize::MAX))
            };
            let Some(step) = found else { return false };
            self.go(step);
            self.place.view.moment = None;
            self.tree()
                .and_then(|tree| (0..tree.size()).find(|&node| uses(tree, node)))
                .inspect(|&node| self.reveal(node));
            return true;
        }
        let Some(tree) = self.tree() else { return false };
        let found = if is_forward {
            (selected + 1..tree.size()).find(|&node| uses(tree, node))
        } else {
            (0..selected).rfind(|&node| uses(tree, node))
        };
        found.inspect(|&node| self.go_to_rule(node)).is_some()
    }

    /// Selects a node, and while the tree is being built, builds it as far as that node's rule.
    pub fn go_to_rule(&mut self, node: NodeId) {
        let Some((tree, node)) = self.tree().map(|tree| (tree, node.min(tree.size() - 1))) else { return };
        let moment = tree.goal_moment(node) + 1 + usize::from(tree.end(node) == node + 1);
        if self.place.view.moment.is_some() { self.build(moment) } else { self.reveal(node) }
    }
}
