//! `paso graph`. Each expected graph is worked out from the rules.

use serde_json::json;

use crate::*;

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const CCS: &str = "graph --rules tests/blackboards/ccs.rules";

/// One field of each node or edge.
fn column(graph: &Value, list: &str, field: &str) -> Value {
    graph[list].as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

/// Each edge as `from rules to`.
fn edges(graph: &Value) -> Vec<String> {
    let edge = |edge: &Value| {
        let rules: Vec<_> = edge["rules"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap()).collect();
        format!("{} {} {}", edge["from"], rules.join(","), edge["to"])
    };
    graph["edges"].as_array().unwrap().iter().map(edge).collect()
}

fn with_rules(rules: &str, command: &str, input: &str) -> paso::Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.rules");
    std::fs::write(&path, rules).unwrap();
    verified(command.split(' ').chain(["--rules", path.to_str().unwrap()]), input.as_bytes())
}

#[test]
fn terms_that_are_equal_up_to_renaming_are_one_node() {
    // The two redexes give `(λy. y) z` and `(λx. x) z`, so three steps make two edges.
    let graph = json("graph --strategy full", r"(\x. x) ((\y. y) z)");
    assert_eq!(column(&graph, "nodes", "term"), json!(["(λx. x) ((λy. y) z)", "(λy. y) z", "z"]));
    assert_eq!(edges(&graph), ["0 E-AppAbs 1", "1 E-AppAbs 2"]);
    assert_eq!(column(&graph, "edges", "steps"), json!([2, 1]));
    says("graph --strategy full", r"(\x. x) ((\y. y) z)", 0, &["E-AppAbs ×2", "3 terms, 3 steps on 2 edges"]);
}

#[test]
fn funny1_gives_two_normal_forms() {
    let graph = json("graph --with funny1", "if true then pred 1 else 2");
    assert_eq!(column(&graph, "nodes", "term"), json!(["if true then pred 1 else 2", "pred 1", "2", "0"]));
    assert_eq!(column(&graph, "nodes", "normal_form"), json!([false, false, true, true]));
    assert_eq!(edges(&graph), ["0 E-IfTrue 1", "0 E-Funny1 2", "1 E-PredSucc 3"]);
    assert_eq!(graph["complete"], true);
    assert_eq!(edges(&json("graph --with funny1", "if true then 0 else 0")), ["0 E-IfTrue,E-Funny1 1"]);
}

#[test]
fn values_stuck_terms_and_errors_are_told_apart() {
    let graph = json("graph --with funny1", "if true then succ true else 0");
    assert_eq!(column(&graph, "nodes", "outcome"), json!([null, "stuck", "value"]));
    says("graph --with funny1", "if true then succ true else 0", 0, &["[1] succ true ✗ stuck", "[2] 0 ✓ value"]);
    says("graph --with wrong", "succ true", 0, &["[1] wrong ✗ error"]);
}

#[test]
fn cycles_are_marked_and_are_no_limit() {
    let graph = json("graph", OMEGA);
    assert_eq!(edges(&graph), ["0 E-AppAbs 0"]);
    assert_eq!(graph["nodes"][0]["normal_form"], false);
    says("graph", OMEGA, 0, &["↺ E-AppAbs", "no normal form, a cycle"]);

    let graph = json("graph --strategy full", &format!(r"(\x. y) ({OMEGA})"));
    assert_eq!(edges(&graph), ["0 E-AppAbs 1", "0 E-AppAbs 0"]);
    assert_eq!(column(&graph, "edges", "cycle"), json!([false, true]));
    assert_eq!(edges(&json("graph --strategy applicative", &format!(r"(\x. y) ({OMEGA})"))), ["0 E-AppAbs 0"]);

    // The assignment and its `skip` come before the loop.
    let graph = json("graph", "x := 1; while true do skip");
    assert_eq!(column(&graph, "nodes", "cycle"), json!([false, true, true]));
}

#[test]
fn an_endless_graph_stops_at_a_named_limit() {
    let counter = "x := 0; while true do x := x + 1";
    for (flags, nodes, limit) in [
        ("", 1_001, "limit of 1,000 steps; --max-steps"),
        (" --max-steps 9999", 2_000, "limit of 2,000 terms; --max-search"),
        (" --max-search 7", 7, "limit of 7 terms"),
    ] {
        let command = format!("graph{flags}");
        says(&format!("{command} --layout outline"), counter, 3, &[limit, "? unexplored", "no normal form so far"]);
        let graph = json(&command, counter);
        assert_eq!(graph["complete"], false);
        assert_eq!(column(&graph, "nodes", "normal_form"), json!(vec![false; nodes]));
        assert_eq!(graph["nodes"][nodes - 1]["explored"], false);
    }
    says("graph --max-size 5000", r"(\x. x x x) (\x. x x x)", 3, &["together pass the size limit of 5,000"]);
    says("graph --max-work 500", counter, 3, &["work limit of 500"]);
}

#[test]
fn a_large_incomplete_graph_is_short_in_text() {
    let growing = r"(\x. x x x) (\x. x x x)";
    let output = run("graph --max-steps 200", growing).stdout;
    assert!(output.lines().count() < 50, "{output}");
    says("graph --max-steps 200", growing, 3, &["201 terms", "not shown: 189 terms", "try --max-search 12"]);
    says("graph --max-search 12", growing, 3, &["▽ E-AppAbs", "? unexplored"]);
    // A complete graph is whole, however long.
    says("graph", "x := 0; while x < 50 do x := x + 1", 0, &["[120]"]);
}

#[test]
fn a_limit_that_is_only_met_is_not_passed() {
    answers("graph --max-search 3 --max-steps 2", "pred (pred 2)", json!({"complete": true}));
    answers("graph --max-search 2", "pred (pred 2)", json!({"complete": false}));
    // A normal form that was reached is known as one, also when another term was left out.
    let graph = json("graph --with funny1 --max-search 3", "if true then pred 1 else 2");
    assert_eq!(column(&graph, "nodes", "normal_form"), json!([false, false, true]));
}

#[test]
fn independent_redexes_make_a_cube() {
    let term = format!("f {}", ["a", "b", "c", "d", "e"].map(|name| format!(r"((\x. x) {name})")).join(" "));
    let graph = json("graph --strategy full", &term);
    assert_eq!((graph["nodes"].as_array().unwrap().len(), edges(&graph).len()), (32, 5 * 16));
    says("graph --strategy full --width 40", &term, 0, &["[31] f a b c d e  ✓ value", "  → [31] by E-AppAbs"]);
    for width in [8, 20, 40, 80, 200] {
        let output = run(&format!("graph --strategy full --ascii --width {width}"), &term).stdout;
        assert!(output.is_ascii() && output.lines().all(|line| line.len() <= width), "{output}");
    }
}

#[test]
fn input_is_part_of_a_node_and_output_is_not() {
    let graph = json("graph", "while true do print 1");
    assert_eq!(column(&graph, "edges", "labels"), json!([null, ["1!"], null]));
    assert_eq!(graph["complete"], true);

    // The same number is read twice, so the same term and state come back with less input left.
    let reader = "while true do input x";
    let graph = json("graph --input 5,5", reader);
    assert_eq!(column(&graph, "nodes", "read"), json!([0, 0, 1, 1, 1, 2, 2, 2]));
    assert_eq!(graph["nodes"][7]["outcome"], "waiting");
    assert_eq!(graph["nodes"][7]["normal_form"], false);
    assert_eq!(graph["nodes"][7]["state"], json!({"x": "5"}));
    says("graph --input 5,5", reader, 3, &["Input [5?]", "with 2 read ? waiting", "no normal form so far\n"]);
}

#[test]
fn labelled_steps_and_evaluation_contexts() {
    let graph = json(CCS, "a.0 | ~a.0");
    assert_eq!(edges(&graph), ["0 Act 1", "0 Act 2", "0 ComL 3", "1 Act 3", "2 Act 3"]);
    assert_eq!(column(&graph, "edges", "labels"), json!([["a"], ["~a"], ["τ"], ["~a"], ["a"]]));
    says(CCS, "a.0 + b.0", 0, &["Act [a], Act [b]", "✓ normal form"]);
    let graph = json("graph --rules tests/blackboards/contexts.rules", r"(\x. x + 1) (2 + 3)");
    assert_eq!(edges(&graph), ["0 Add 1", "1 Beta 2", "2 Add 3"]);
}

#[test]
fn a_step_with_too_many_derivations_leaves_the_graph_complete() {
    // Each `f` doubles the derivations of the one step.
    let rules = "format 2\nlanguage twice\nt ::= a | b | f(t)\njudgment small: t → t'    gives t'\n\n--- AB\na → b\n\n\
        t → t'\n--- F1\nf(t) → f(t')\n\nt → t'\n--- F2\nf(t) → f(t')\n";
    let output = with_rules(rules, "graph --format json", &format!("{}a{}", "f(".repeat(30), ")".repeat(30)));
    let graph: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(edges(&graph), ["0 AB 1"]);
    assert_eq!((output.code, &graph["complete"], &graph["all_rules"]), (0, &json!(true), &json!(false)));
}

#[test]
fn each_term_of_a_file_has_its_graph() {
    let output = run("graph --format json", "pred 1\ntrue\n");
    let graphs: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(graphs.iter().map(|graph| edges(graph).len()).collect::<Vec<_>>(), [1, 0]);
    assert_eq!(run("--graph --format json", "pred 1\ntrue\n"), output);
}

#[test]
fn what_has_no_graph_is_refused() {
    says("graph --mode big", "pred 1", 2, &["the judgment `big` takes none", "--mode small"]);
    says("graph --lang copl-nat", "Z plus Z is ?", 2, &["has no small steps"]);
    says("graph", "pred 1 -> 0", 2, &["a claim about one step"]);
    says("trace --format dot", "pred 1", 2, &["only `graph` prints DOT"]);
    says("--graph eval", "pred 1", 2, &["takes no subcommand"]);
}

#[test]
fn a_users_text_stays_text_in_dot() {
    let rules = "format 2\nlanguage marks\nt ::= z | t `\\l` | t `&lt;`\njudgment small: t → t'    gives t'\n\n\
        --- <b>\\n\nz \\l → z &lt;\n";
    let dot = with_rules(rules, "graph --format dot", r"z \l").stdout;
    for line in [r#"0 [label="z \\l\n[0]"];"#, r#"1 [label="z &amp;lt;\n"#, r#"0 -> 1 [label="<b>\\n"];"#] {
        assert!(dot.contains(line), "{line} is not in\n{dot}");
    }
    says("graph --format dot --ascii", r"(\x. x) y", 0, &[r#"label="(\\x. x) y\n"#]);
    says("graph --format dot --lang stlc --with strings", r#""a; b""#, 0, &[r#"label="\"a; b\"\n"#]);
}

#[test]
fn dot_keeps_a_state_on_one_line() {
    says("graph --format dot", "while true do (x := 1 - x; print x)", 0, &[r"print x),\n{x ↦ 1})\n[4]"]);
}

#[test]
fn asking_for_confluence_points_to_unique_normal_forms() {
    says("check confluence", "", 2, &["try `unique-normal-forms`"]);
}

#[test]
fn a_counterexample_about_paths_opens_in_the_graph() {
    for property in ["determinism", "unique-normal-forms"] {
        let command = "paso --graph --lang arith --with funny1 -e 'if true then true else false'";
        answers(&format!("check {property} --with funny1"), "", json!({"graph_command": command}));
    }
    answers("check normal-values", "", json!({"graph_command": null}));
}
