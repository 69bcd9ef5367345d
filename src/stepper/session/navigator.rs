//! One task and the user's position in it: which step, how much of its tree is built, and which node is selected.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scene::Scene;
use super::viewpoint::Viewpoint;
use crate::engine::{Board, Derivation, Ending, Listing, NodeId, Outcome, ROOT, Run, Task, nodes_in, solutions};
use crate::limits::{GLANCED, SEARCHED_SIZE};
use crate::render::layout::View;
use crate::rules::{Language, RuleId};
use crate::stepper::screen::heights::HeightCache;
use crate::syntax::Printer;
use crate::term::{Term, tag};

pub struct Navigator {
    pub printer: Printer,
    /// `None` in a mode with one derivation.
    pub run: Option<Run>,
    pub scene: Scene,
    /// The derivations that could be shown here, the default first. A large tree has none until they are asked for.
    pub alternatives: Listing<Derivation>,
    pub viewpoint: Viewpoint,
    /// Each step opens with only its goal written, so that the user can build its tree.
    pub builds_steps: bool,
    pub heights: HeightCache,
    /// The viewpoints that the user changed at other steps, by the index of the step.
    viewpoints: FxHashMap<usize, Viewpoint>,
}

/// Steps that are taken at once on opening, so that a short run knows its length.
const LOOK_AHEAD: usize = 1_000;
const REMEMBERED_VIEWPOINTS: usize = 1_000;
/// Steps can only be taken forward, so a search backward goes through stretches of this many.
const STRETCH: usize = 256;

impl Navigator {
    pub fn new(task: Task, printer: Printer) -> Navigator {
        let mut run = task.has_steps().then(|| Run::new(task.clone()));
        let scene = match &mut run {
            Some(run) => {
                run.look_ahead(LOOK_AHEAD);
                Scene::of_step(run, 0, &printer)
            }
            None => Scene::of_tree(task, &printer),
        };
        let mut navigator = Navigator {
            printer,
            run,
            scene,
            alternatives: Listing::default(),
            viewpoint: Viewpoint::default(),
            builds_steps: false,
            heights: HeightCache::default(),
            viewpoints: FxHashMap::default(),
        };
        navigator.enter_scene();
        navigator
    }

    pub fn task(&self) -> &Task {
        &self.scene.task
    }

    pub fn language(&self) -> &Rc<Language> {
        &self.scene.task.language
    }

    pub fn tree(&self) -> Option<&Derivation> {
        self.scene.tree()
    }

    pub fn board(&self) -> Option<Board<'_>> {
        self.scene.board(self.viewpoint.moment)
    }

    /// The rule of the selected judgment, once it is written.
    pub fn selected_rule(&self) -> Option<RuleId> {
        let board = self.board().filter(|board| board.has_rule(self.viewpoint.selected))?;
        board.tree.rule(self.viewpoint.selected)
    }

    pub fn is_building(&self) -> bool {
        self.viewpoint.moment.is_some()
    }

    /// How the task ends, when that is what the screen shows.
    pub fn ending(&self) -> Option<&Ending> {
        self.scene.ending.as_ref().filter(|_| !self.is_building())
    }

    /// Whether the run cannot go on until the user gives it a number.
    pub fn is_waiting(&self) -> bool {
        self.ending().is_some_and(|ending| ending.outcome == Outcome::Waiting)
    }

    fn usual_viewpoint(&self) -> Viewpoint {
        if let Some(tree) = self.tree().filter(|_| self.run.is_none() || self.builds_steps) {
            return Viewpoint { moment: Some(0), view: View::usual(tree, &self.printer), ..Viewpoint::default() };
        }
        let fault = self.tree().and_then(|tree| tree.fault.as_ref()).map(|fault| fault.node);
        Viewpoint {
            selected: self.scene.marks().map(|marks| marks.axiom).or(fault).unwrap_or(ROOT),
            ..Viewpoint::default()
        }
    }

    /// Goes to the step at `index`, counted from 0, or as far as the run goes.
    pub fn go_to_step(&mut self, index: usize) {
        let is_changed = self.viewpoint.is_scrolled_away
            || Viewpoint { scroll: None, ..self.viewpoint.clone() } != self.usual_viewpoint();
        if is_changed && self.viewpoints.len() < REMEMBERED_VIEWPOINTS {
            self.viewpoints.insert(self.scene.index, std::mem::take(&mut self.viewpoint));
        }
        self.show(index);
    }

    fn show(&mut self, index: usize) {
        if let Some(run) = &mut self.run {
            self.scene = Scene::of_step(run, index, &self.printer);
        }
        self.enter_scene();
    }

    fn enter_scene(&mut self) {
        self.alternatives = Listing::default();
        if self.tree().is_some_and(|tree| tree.size() <= SEARCHED_SIZE) {
            self.look_for_alternatives(GLANCED);
        }
        self.viewpoint = self.viewpoints.remove(&self.scene.index).unwrap_or_else(|| self.usual_viewpoint());
    }

    /// Looks for other derivations of the goal. `work` limits the search in a mode with one derivation.
    pub fn look_for_alternatives(&mut self, work: u64) {
        let task = &self.scene.task;
        let has_all = !self.alternatives.found.is_empty() && self.alternatives.halt.is_none();
        let is_derived = self.tree().is_some_and(|tree| tree.fault.is_none());
        if !is_derived || has_all || !task.language.plans.traits[task.goal.judgment].may_branch {
            return;
        }
        self.alternatives = match &mut self.run {
            Some(run) => run.alternatives(self.scene.index),
            None => {
                let Listing { found, halt } = solutions(task, work);
                Listing { found: found.into_iter().filter_map(|solution| solution.derivation).collect(), halt }
            }
        };
    }

    /// The number that this step reads, if it reads one.
    pub fn number_to_read(&self) -> Option<Term> {
        let label = self.scene.step.as_ref()?.label.as_ref()?;
        (label.tag() == tag::READ).then(|| label.children()[0].clone())
    }

    pub fn has_choices(&self) -> bool {
        self.alternatives.found.len() > 1
    }

    /// Takes one of the alternatives. A tree is then shown whole, if the last one was.
    pub fn choose(&mut self, choice: usize) {
        if self.run.is_some() {
            return self.choose_step(self.alternatives.found[choice].clone());
        }
        self.scene = Scene::of_tree(Task { choice, ..self.scene.task.clone() }, &self.printer);
        self.viewpoint = Viewpoint { moment: self.viewpoint.moment.map(|_| 0), ..Viewpoint::default() };
    }

    /// Takes another derivation of this step.
    pub fn choose_step(&mut self, derivation: Derivation) {
        if let Some(run) = &mut self.run {
            run.choose(self.scene.index, derivation);
        }
        self.refresh();
    }

    /// Makes the run take the step at `index` under these rules, and by this derivation if one is given.
    pub fn reroute(&mut self, index: usize, language: &Rc<Language>, derivation: Option<Derivation>) {
        if self.run.as_ref().is_some_and(|run| !Rc::ptr_eq(run.language_at(index), language)) {
            self.run = self.run.take().map(|run| run.switched(index, language));
        }
        if let (Some(run), Some(derivation)) = (&mut self.run, derivation) {
            run.choose(index, derivation);
        }
    }

    /// Goes to a step of a run that has been rerouted.
    pub fn show_rerouted(&mut self, index: usize) {
        self.viewpoints.clear();
        self.scene.index = index;
        self.refresh();
    }

    /// Keeps the steps before this one, and goes on under other rules.
    pub fn switch_rules(&mut self, language: &Rc<Language>) {
        self.run = self.run.take().map(|run| run.switched(self.scene.index, language));
        self.refresh();
    }

    /// Shows this step again, after a change to how the run goes on from it.
    fn refresh(&mut self) {
        let index = self.scene.index;
        if let Some(run) = &mut self.run {
            run.reach(index);
            run.look_ahead(index + LOOK_AHEAD);
        }
        self.viewpoints.retain(|&step, _| step < index);
        self.show(index);
    }

    pub fn supply_input(&mut self, number: Term) {
        if let Some(run) = &mut self.run {
            run.supply(number);
        }
        self.refresh();
    }

    /// Starts to build the tree from its goal, or stops and shows it whole. The choice holds for later steps too.
    pub fn toggle_building(&mut self) {
        self.builds_steps = !self.is_building() && self.tree().is_some();
        self.viewpoints.clear();
        self.build(if self.builds_steps { 0 } else { usize::MAX });
    }

    /// Shows the tree as far as it is built at a moment, and selects the node that the moment is about.
    pub fn build(&mut self, moment: usize) {
        let Some(board) = self.board() else { return };
        let is_whole = moment >= board.last_moment();
        let node = board.node_at(moment.min(board.last_moment()));
        self.viewpoint.moment = (!is_whole).then_some(moment);
        self.reveal(node);
    }

    /// Builds one move further, or takes one back.
    fn build_on(&mut self, is_forward: bool) {
        let Some(board) = self.board() else { return };
        let now = board.moment.unwrap_or(board.last_moment());
        // The moves inside a fold of routine detail are skipped, so that the fold appears at once.
        let is_passed_over = |node: NodeId| {
            let fold = self.viewpoint.view.visible(board.tree, node);
            fold != node && (self.language().signature.hooks.is_detail)(board.tree.terms(fold))
        };
        let is_move = |moment: &usize| !is_passed_over(board.node_at(*moment)) && board.is_move(*moment);
        let next = if is_forward { (now + 1..board.last_moment()).find(is_move) } else { (0..now).rfind(is_move) };
        self.build(next.unwrap_or(if is_forward { usize::MAX } else { 0 }));
    }

    /// Builds the tree by one move if it is being built, and otherwise takes a step.
    pub fn advance(&mut self, is_forward: bool) {
        let can_build = match self.viewpoint.moment {
            Some(moment) => is_forward || moment > 0,
            None => self.run.is_none() || (self.builds_steps && !is_forward && self.tree().is_some()),
        };
        if can_build {
            self.build_on(is_forward);
        } else if is_forward && self.scene.step.is_some() {
            self.go_to_step(self.scene.index + 1);
        } else if !is_forward && self.scene.index > 0 {
            self.go_to_step(self.scene.index - 1);
            // A step that is left behind has been seen.
            self.viewpoint.moment = None;
        }
    }

    fn reveal(&mut self, node: NodeId) {
        if let Some(tree) = self.scene.tree() {
            self.viewpoint.reveal(tree, node);
        }
    }

    /// Selects a node, if it is written and in view.
    pub fn select(&mut self, node: Option<NodeId>) {
        let Some(board) = self.board() else { return };
        let view = &self.viewpoint.view;
        if let Some(node) = node.filter(|&node| view.contains(board.tree, node) && board.has_goal(node)) {
            self.reveal(view.visible(board.tree, node));
        }
    }

    /// Selects the next or the previous judgment in pre-order that is written.
    pub fn select_neighbour(&mut self, is_next: bool) {
        let Some(board) = self.board() else { return };
        let Viewpoint { view, selected, .. } = &self.viewpoint;
        let tree = board.tree;
        let mut node =
            if is_next { view.after(tree, *selected) } else { NodeId::new(selected.index().saturating_sub(1)) };
        while node < tree.size() && !board.has_goal(node) {
            // The premises of an unwritten goal are unwritten too.
            node = if is_next { tree.end(node) } else { node - 1 };
        }
        self.select(Some(node));
    }

    /// Selects the next written premise of the same conclusion, and after the last one the first.
    pub fn select_sibling(&mut self) {
        let selected = self.viewpoint.selected;
        self.select(self.board().and_then(|board| {
            let parent = board.tree.parent(selected)?;
            board.tree.premises(parent).find(|&next| next > selected && board.has_goal(next)).or(Some(parent + 1))
        }));
    }

    pub fn toggle_fold(&mut self) {
        if let Some(tree) = self.scene.tree() {
            self.viewpoint.toggle_fold(tree);
        }
    }

    /// Goes to the next or the previous use of the rule with this name, and says whether there is one.
    pub fn find(&mut self, name: &str, is_forward: bool) -> bool {
        let selected = self.viewpoint.selected;
        if self.run.is_none() {
            let Some(tree) = self.tree() else { return false };
            let is_use = |node: &NodeId| uses(self.language(), tree, *node, name);
            let found = if is_forward {
                nodes_in(selected + 1..tree.next()).find(is_use)
            } else {
                nodes_in(ROOT..selected).rfind(is_use)
            };
            let Some(node) = found else { return false };
            self.go_to_rule(node);
            return true;
        }
        let Some(step) = self.find_step(name, is_forward) else { return false };
        self.go_to_step(step);
        self.viewpoint.moment = None;
        if let Some(node) =
            self.tree().and_then(|tree| tree.nodes().find(|&node| uses(self.language(), tree, node, name)))
        {
            self.reveal(node);
        }
        true
    }

    fn find_step(&mut self, name: &str, is_forward: bool) -> Option<usize> {
        let index = self.scene.index;
        let watch = &self.scene.task.limits.watch;
        let run = self.run.as_mut()?;
        let goes_on =
            |step: &usize| !step.is_multiple_of(1_024) || watch.as_ref().is_none_or(|watch| watch(*step, "steps"));
        let mut search = |steps: std::ops::Range<usize>, count: usize| {
            let taken = steps.take_while(goes_on).map_while(|index| Some((index, run.step(index)?)));
            let found = taken.filter(|(_, step)| {
                step.derivation.nodes().any(|node| uses(&step.language, &step.derivation, node, name))
            });
            found.take(count).last().map(|(index, _)| index)
        };
        if is_forward {
            return search(index + 1..usize::MAX, 1);
        }
        (0..index).step_by(STRETCH).rev().find_map(|start| search(start..index.min(start + STRETCH), usize::MAX))
    }

    /// Selects a node, and while the tree is being built, builds it as far as that node's rule.
    pub fn go_to_rule(&mut self, node: NodeId) {
        let Some(board) = self.board() else { return };
        let node = node.min(board.tree.last());
        if self.is_building() {
            let named = board.naming_moment(node);
            self.build(if board.is_move(named) { named } else { named + 1 });
        }
        self.reveal(node);
    }
}

fn uses(language: &Language, tree: &Derivation, node: NodeId, name: &str) -> bool {
    tree.rule(node).is_some_and(|rule| language.rules[rule].name == name)
}
