//! The part of `imp` that `sum.imp` uses, written as a `match`. Like `paso eval --stats`, it builds each tree of rules
//! and counts them, over immutable commands and states. Its integers are machine words.

use std::rc::Rc;

#[derive(Clone, Copy)]
enum Rule {
    Num,
    Var,
    Add,
    Low,
    Ass,
    Seq,
    Seq1,
    Seq2,
    WhileT,
    WhileF,
}

pub const NAMES: [&str; 10] = ["Num", "Var", "Add", "Low", "Ass", "Seq", "Seq1", "Seq2", "While-T", "While-F"];
pub type Counts = [u64; 10];

struct Tree(Rule, Vec<Tree>);

enum Expression {
    Num(i64),
    Var(char),
    Add(Box<Expression>, Box<Expression>),
    Low(Box<Expression>, Box<Expression>),
}

enum Command {
    Skip,
    Ass(char, Expression),
    Seq(Rc<Command>, Rc<Command>),
    While(Expression, Rc<Command>),
}

type State = Rc<Vec<(char, i64)>>;

fn evaluate(expression: &Expression, state: &State) -> (i64, Tree) {
    let binary = |rule: Rule, left: &Expression, right: &Expression, operation: fn(i64, i64) -> i64| {
        let ((a, one), (b, other)) = (evaluate(left, state), evaluate(right, state));
        (operation(a, b), Tree(rule, vec![one, other]))
    };
    match expression {
        Expression::Num(number) => (*number, Tree(Rule::Num, Vec::new())),
        Expression::Var(name) => {
            (state.iter().find(|entry| entry.0 == *name).map_or(0, |entry| entry.1), Tree(Rule::Var, Vec::new()))
        }
        Expression::Add(left, right) => binary(Rule::Add, left, right, |a, b| a + b),
        Expression::Low(left, right) => binary(Rule::Low, left, right, |a, b| i64::from(a < b)),
    }
}

fn assign(name: char, expression: &Expression, state: &State) -> (State, Tree) {
    let (value, tree) = evaluate(expression, state);
    let others = state.iter().copied().filter(|entry| entry.0 != name);
    (Rc::new(others.chain([(name, value)]).collect()), Tree(Rule::Ass, vec![tree]))
}

fn step(command: &Rc<Command>, state: &State) -> Option<(Rc<Command>, State, Tree)> {
    Some(match &**command {
        Command::Skip => return None,
        Command::Ass(name, expression) => {
            let (state, tree) = assign(*name, expression, state);
            (Rc::new(Command::Skip), state, tree)
        }
        Command::Seq(first, rest) => match step(first, state) {
            Some((first, state, tree)) => {
                (Rc::new(Command::Seq(first, rest.clone())), state, Tree(Rule::Seq1, vec![tree]))
            }
            None => (rest.clone(), state.clone(), Tree(Rule::Seq2, Vec::new())),
        },
        Command::While(guard, body) => match evaluate(guard, state) {
            (0, tree) => (Rc::new(Command::Skip), state.clone(), Tree(Rule::WhileF, vec![tree])),
            (_, tree) => {
                (Rc::new(Command::Seq(body.clone(), command.clone())), state.clone(), Tree(Rule::WhileT, vec![tree]))
            }
        },
    })
}

fn run(command: &Command, state: State) -> (State, Tree) {
    match command {
        Command::Skip => unreachable!("sum.imp has no skip"),
        Command::Ass(name, expression) => assign(*name, expression, &state),
        Command::Seq(first, rest) => {
            let (state, one) = run(first, state);
            let (state, other) = run(rest, state);
            (state, Tree(Rule::Seq, vec![one, other]))
        }
        Command::While(guard, body) => match evaluate(guard, &state) {
            (0, tree) => (state, Tree(Rule::WhileF, vec![tree])),
            (_, tree) => {
                let (state, once) = run(body, state);
                let (state, again) = run(command, state);
                (state, Tree(Rule::WhileT, vec![tree, once, again]))
            }
        },
    }
}

fn count(Tree(rule, premises): Tree, counts: &mut Counts) {
    counts[rule as usize] += 1;
    premises.into_iter().for_each(|premise| count(premise, counts));
}

fn sum(n: i64) -> (Rc<Command>, State) {
    let var = |name: char| Box::new(Expression::Var(name));
    let add = |name: char, other: Box<Expression>| Rc::new(Command::Ass(name, Expression::Add(var(name), other)));
    let body = Command::Seq(add('i', Box::new(Expression::Num(1))), add('s', var('i')));
    (Rc::new(Command::While(Expression::Low(var('i'), var('n')), Rc::new(body))), Rc::new(vec![('n', n)]))
}

pub fn small(n: i64) -> Counts {
    let ((mut command, mut state), mut counts) = (sum(n), Counts::default());
    while let Some((next, after, tree)) = step(&command, &state) {
        count(tree, &mut counts);
        (command, state) = (next, after);
    }
    counts
}

pub fn big(n: i64) -> Counts {
    let ((command, state), mut counts) = (sum(n), Counts::default());
    stacker::grow(1 << 28, || count(run(&command, state).1, &mut counts));
    counts
}
