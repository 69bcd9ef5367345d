//! What there is to show at one step of a run, or of a task with one derivation.

use std::rc::Rc;

use crate::engine::{Board, Derivation, Ending, Explanation, ROOT, RedexMarks, Run, Step, Task, Unknowns, solve};
use crate::syntax::Printer;
use crate::term::Term;

pub struct Scene {
    /// With the rules that are in force at this step.
    pub task: Task,
    /// The steps before this one.
    pub index: usize,
    /// The inputs of the goal.
    pub before: Vec<Term>,
    /// `None` at the end of a run, and in a mode with one derivation.
    pub step: Option<Step>,
    /// How the task ends, if it ends here.
    pub ending: Option<Ending>,
    /// Why the goal has no derivation.
    pub why: Option<Explanation>,
    /// What each unknown that the user wrote must be.
    pub solved: Vec<(Term, Term)>,
    pub unknowns: Option<Rc<Unknowns>>,
    /// The last numbers written before this step.
    pub output: Vec<Term>,
    pub has_more_output: bool,
    derivation: Option<Derivation>,
}

/// More numbers than a screen could show.
const OUTPUT: usize = 500;

impl Scene {
    fn empty(task: Task) -> Scene {
        Scene {
            index: 0,
            before: task.goal.inputs.clone(),
            task,
            step: None,
            ending: None,
            why: None,
            solved: Vec::new(),
            unknowns: None,
            output: Vec::new(),
            has_more_output: false,
            derivation: None,
        }
    }

    pub fn of_tree(task: Task, printer: &Printer) -> Scene {
        let solution = solve(&task, true);
        let mut scene = Scene { solved: solution.unknowns, derivation: solution.derivation, ..Scene::empty(task) };
        scene.end(solution.ending, printer);
        let unknowns = scene.tree().and_then(|tree| Unknowns::of(&scene.task.language, tree, &scene.before));
        Scene { unknowns: unknowns.map(Rc::new), ..scene }
    }

    /// The step at `index`, or the end of the run if that comes first.
    pub fn of_step(run: &mut Run, index: usize, printer: &Printer) -> Scene {
        run.reach(index.saturating_add(1));
        // A run that was stopped has no end to show.
        let index = index.min(run.steps().saturating_sub(usize::from(run.ending.is_none())));
        let written = run.written_by(index).len();
        let output = run.written_by(index).skip(written.saturating_sub(OUTPUT)).cloned().collect();
        let has_more_output = written > OUTPUT;
        let task = Task { language: run.language_at(index).clone(), ..run.task.clone() };
        let step = run.step(index);
        let before = step.as_ref().map_or_else(|| run.configuration(index), |step| step.before.clone());
        let mut scene = Scene { index, before, step, output, has_more_output, ..Scene::empty(task) };
        if let Some(ending) = run.ending.clone().filter(|_| scene.step.is_none()) {
            scene.end(ending, printer);
        }
        scene
    }

    fn end(&mut self, ending: Ending, printer: &Printer) {
        self.why = self.task.explanation(&ending, printer);
        self.ending = Some(ending);
        if self.derivation.is_none() {
            self.derivation = self.why.as_ref().map(|why| why.partial.with_open_goals(&self.task.language));
        }
    }

    /// The tree, which is a partial one where there is no derivation.
    pub fn tree(&self) -> Option<&Derivation> {
        self.step.as_ref().map(|step| &step.derivation).or(self.derivation.as_ref())
    }

    /// The tree as far as it is built at a moment.
    pub fn board(&self, moment: Option<usize>) -> Option<Board<'_>> {
        Some(Board { moment, unknowns: self.unknowns.as_deref(), ..Board::whole(&self.task.language, self.tree()?) })
    }

    pub fn marks(&self) -> Option<RedexMarks> {
        RedexMarks::at(&self.task.language, &self.step.as_ref()?.derivation, ROOT)
    }
}
