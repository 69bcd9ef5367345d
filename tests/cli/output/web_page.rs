//! What is in the file of `--format html`. `tests/page` has what a browser makes of it.

use base64::Engine;
use serde_json::Value;

use crate::{json, run};

const LIMIT: usize = 2_000_000;

#[track_caller]
fn page(command: &str, input: &str) -> String {
    let output = run(&format!("{command} --format html"), input);
    assert!(output.code != 2, "`{command}` gave {}", output.stderr);
    output.stdout
}

/// What the document says, without its style and its scripts.
fn body(page: &str) -> &str {
    &page[page.find("<main>").unwrap()..page.rfind("</main>").unwrap()]
}

/// The scenes that are packed for the script.
fn scenes(page: &str) -> Vec<Value> {
    let mut scenes = Vec::new();
    for element in page.split("<script type=text/plain").skip(1) {
        let text = &element[element.find('>').unwrap() + 1..element.find('<').unwrap()];
        let packed = base64::engine::general_purpose::STANDARD.decode(text).unwrap();
        let lines = String::from_utf8(miniz_oxide::inflate::decompress_to_vec_zlib(&packed).unwrap()).unwrap();
        scenes.extend(lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    }
    scenes
}

fn without_tags(html: &str) -> String {
    let text: String = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, after)| after)).collect();
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

#[test]
fn the_fullest_edition_has_the_judgments_that_json_has() {
    for (flags, input) in [
        ("--lang arith", "if iszero (pred 1) then succ (pred 2) else 0"),
        ("--mode type", r"(\x:Bool. \y:Bool. if x then true else y) false"),
        ("--mode big --state x=2", "while x > 0 do x := x - 1"),
        ("--rules examples/rules/cek.rules", r"(\x. x + 1) 2"),
        ("--lang copl-nat", "S(Z) times S(Z) is S(Z)"),
    ] {
        let command = format!("trace {flags} -");
        let answer = json(&command, input);
        let steps = answer["steps"].as_array().cloned().unwrap_or_else(|| vec![answer.clone()]);
        let scenes = scenes(&page(&command, input));
        assert!(!steps.is_empty() && scenes.len() >= steps.len());
        for (step, scene) in steps.iter().zip(&scenes) {
            let expected =
                step["derivation"].as_array().unwrap().iter().map(|node| node["conclusion"].as_str().unwrap());
            let rows = scene["tree"]["editions"][0]["rows"].as_array().unwrap();
            let shown: Vec<_> = rows.iter().map(|row| without_tags(row["text"].as_str().unwrap())).collect();
            assert_eq!(shown, expected.collect::<Vec<_>>(), "{input}");
        }
    }
}

#[test]
fn each_subcommand_writes_one_page_that_may_ask_for_nothing() {
    for (command, input, said) in [
        ("eval -", "pred 1", "0"),
        ("trace --mode type -", "succ true", "true : Bool, not Nat"),
        ("trace -", "succ true", "stuck after 0 steps"),
        ("trace examples/parsers/fallback.hs", "", "Rules used"),
        ("rules --lang bool", "", "A true guard chooses the first branch."),
        ("check determinism --with funny1", "", "E-Funny1"),
        ("inspect -", r"\x. x y", "λx. x y"),
        ("grammar examples/grammars/anbn.bnf aabb", "", "leftmost derivation"),
        ("graph --strategy full -", r"(\x. x x) (\x. x x)", "↺ cycle"),
        ("graph -", "true", "✓ value"),
    ] {
        let page = page(command, input);
        assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"), "{command}");
        assert!(page.contains("content=\"default-src 'none';") && !page.contains("://"), "{command}");
        assert!(without_tags(body(&page)).contains(said), "`{command}` gave {}", body(&page));
    }
}

#[test]
fn a_users_words_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a&b'.rules");
    let rules = "format 2\nlanguage tags\ns ::= <string>\nt ::= say s | s\njudgment small: t → t'   gives t'\n\n\
                 --- Say\nsay s → s\n\"Closes </script><img src=x> & more.\"\n";
    std::fs::write(&file, rules).unwrap();
    for command in ["trace -", "graph -", "inspect -", "rules"] {
        let page = page(&format!("{command} --rules {}", file.display()), "say \"</script><img src=x>\"");
        let packed: String = scenes(&page).iter().map(Value::to_string).collect();
        assert!(body(&page).contains("&lt;/script&gt;&lt;img") && page.contains("a&amp;b'.rules</title>"), "{command}");
        for live in ["<img", "</script"] {
            assert!(!body(&page).contains(live) && !packed.contains(live), "`{command}` has {live}");
        }
    }
}

#[test]
fn a_sheet_holds_solutions_only_when_asked_to() {
    let bare = page("exercise --count 3", "");
    assert_eq!(body(&bare).matches("<h2>Exercise ").count(), 3);
    assert!(!bare.contains("<script") && !body(&bare).contains('→') && !body(&bare).contains("E-"));
    assert_eq!(body(&page("exercise --count 3 --solutions", "")).matches("<details><summary>Solution").count(), 3);
}

#[test]
fn a_thousand_steps_fit_the_limit_with_their_trees() {
    let page = page("trace benches/workloads/sum.imp --state n=200", "");
    assert!(page.len() <= LIMIT, "{} bytes", page.len());
    assert_eq!(page.matches("<section id=step-").count(), 1_000);
    assert!(body(&page).matches("<div class=sheet>").count() >= 1_000);
}

#[test]
fn steps_are_listed_in_short_to_fit_and_paso_says_so() {
    let program = format!("while true do (i := i + 1; {} := i)", "long".repeat(10_000));
    let output = run("trace --max-steps 18 --format html -", &program);
    assert!(output.stdout.len() <= LIMIT, "{} bytes", output.stdout.len());
    assert_eq!(output.stdout.matches("<section id=step-").count(), 18);
    assert!(scenes(&output.stdout)[..18].iter().all(|scene| scene["tree"].is_object()));
    for said in [&output.stderr, body(&output.stdout)] {
        assert!(said.contains("to keep the page within the limit of 2,000,000 bytes"), "{said:.300}");
    }
}

#[test]
fn a_page_past_the_limit_is_whole_and_paso_says_so() {
    // The terms of depth 3 are 3 constants, 3 × 39 with one part, and 39³ conditionals.
    let output = run("terms 3 --lang arith --format html", "");
    assert_eq!(output.code, 0);
    assert_eq!(output.stdout.matches("<p class=math>").count(), 3 + 3 * 39 + 39 * 39 * 39);
    assert!(output.stderr.contains("the page is larger than the limit of 2,000,000 bytes"));
}
