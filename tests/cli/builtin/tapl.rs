//! TAPL's later chapters as extensions of stlc, and files in the style of its checkers.

use serde_json::{Value, json};

use crate::{answers, json, rule_names, run, says};

/// Checks the value and the type of each term.
#[track_caller]
fn gives(with: &str, cases: &[(&str, &str, &str)]) {
    let command = format!("eval --lang stlc --numerals digits --with {with}");
    for (term, value, own) in cases {
        answers(&format!("{command} -"), term, json!({"result": value}));
        answers(&format!("{command} --mode type -"), term, json!({"outcome": "typed", "result": own}));
    }
}

#[track_caller]
fn has_no_type(with: &str, terms: &[&str]) {
    for term in terms {
        answers(&format!("eval --lang stlc --mode type --with {with} -"), term, json!({"outcome": "ill-typed"}));
    }
}

/// The rules of each step, from the root up.
fn steps(with: &str, term: &str) -> Vec<String> {
    let trace = json(&format!("trace --lang stlc --with {with} -"), term);
    trace["steps"].as_array().unwrap().iter().map(|step| rule_names(&step["derivation"]).join(" ")).collect()
}

/// Writes a file of this test's own, and gives its path.
fn file(name: &str, text: &str) -> String {
    let path = format!("{}/tapl-{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

fn results(command: &str) -> Vec<String> {
    let output = run(&format!("{command} --numerals digits --format json"), "");
    let lines = output.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.map(|answer| answer["result"].as_str().unwrap_or("none").to_string()).collect()
}

#[test]
fn simple_extensions() {
    gives("unit", &[("(unit; (λ_:Nat. unit) 0; 2 as Nat)", "2", "Nat")]);
    gives("strings", &[("(λs:String. s) \"a; # b\"", "\"a; # b\"", "String")]);
    gives("lists", &[("tail[Nat] (cons[Nat] 1 (cons[Nat] (pred 3) nil[Nat]))", "cons[Nat] 2 nil[Nat]", "List Nat")]);
    gives("unit,let,fix", &[("letrec f:Nat→Nat = λn:Nat. if iszero n then 7 else f (pred n) in f 2", "7", "Nat")]);
    has_no_type("unit,lists", &["(0; 1)", "true as Nat", "cons[Nat] true nil[Nat]", "head[Bool] nil[Nat]"]);
    assert_eq!(steps("unit", "(unit as Unit; 0)"), ["E-Seq E-Ascribe", "E-SeqNext"]);
    says("eval --lang stlc -", "λx:Nat. ref x", 2, &["--with refs"]);
}

#[test]
fn records_tuples_and_variants() {
    gives(
        "records",
        &[
            ("{x=pred 1, y={true, {}}}.y.2", "{}", "{}"),
            ("succ ((λn:Nat. {a=n}) 1).a", "2", "Nat"),
            ("(λx:Nat. {x=x}) 3", "{x=3}", "{x:Nat}"),
        ],
    );
    gives("records,pairs", &[("{⟨1, true⟩.2, 0}.1", "true", "Bool")]);
    gives(
        "variants",
        &[
            ("case <b=pred 2> as <a:Bool, b:Nat> of <a=x> ==> 0 | <b=y> ==> succ y", "2", "Nat"),
            ("case <a=true> as <a:Bool, b:Nat> of <b=y> ==> iszero y | <a=x> ==> x", "true", "Bool"),
        ],
    );
    has_no_type("records", &["{x=0}.y", "{0, 0}.3", "{0}.0", "(λr:{x:Nat}. r.x) {x=0, y=true}"]);
    has_no_type("variants", &["<c=0> as <a:Nat>", "λv:<a:Nat, b:Nat>. case v of <a=x> ⇒ x"]);
    assert_eq!(steps("records", "{a=0, b=pred 1}.b"), ["E-Proj E-Rcd E-PredSucc", "E-ProjRcd"]);
    says("eval --lang stlc --with records -", "{a=0, a=true}.a", 2, &["label `a` stands twice"]);
}

#[test]
fn a_case_inside_a_branch_prints_in_parentheses() {
    let term = "λv:<a:Nat, b:Nat>. case v of <a=x> ⇒ (case v of <a=y> ⇒ y | <b=y> ⇒ x) | <b=x> ⇒ x";
    gives("variants", &[(term, term, "<a:Nat, b:Nat> → Nat")]);
}

#[test]
fn the_store_passes_through_every_other_rule() {
    gives(
        "refs,let,records,pairs",
        &[
            ("let r = ref 1 in let s = r in (s := succ(!s); !r)", "2", "Nat"),
            ("let r = ref 0 in {a=!r, b=(r := 5; !r), c=⟨ref 7, !r⟩.2}", "{a=0, b=5, c=5}", "{a:Nat, b:Nat, c:Nat}"),
        ],
    );
    answers("eval --with refs --mode multi --lang stlc -", "!(ref true)", json!({"result": "true"}));
    has_no_type("refs", &["!0", "ref 0 := true"]);
    assert_eq!(steps("refs", "ref 0 := 1"), ["E-Assign1 E-RefV", "E-Assign"]);
    says("trace --with refs -", "x:Nat ⊢ ref x : Ref Nat", 0, &["x:Nat | ∅ ⊢ ref x : Ref Nat"]);
}

#[test]
fn a_widened_judgment_threads_its_state_from_left_to_right() {
    let text = "format 2\nlanguage counter\nn ::= <integer>\nx ::= <name>\ne ::= e - e   left\n  | n | tick x\n\
        s ::= {x ↦ n} default 0\njudgment big: e ⇓ n   gives n\nwiden big: e / s ⇓ n / s'   gives n, s'\n\n\
        --- Num\nn ⇓ n\n\ne1 ⇓ n1   e2 ⇓ n2   n = n1 - n2\n--- Sub\ne1 - e2 ⇓ n\n\n\
        n = s(x) + 1\n--- Tick\ntick x / s ⇓ n / s[x ↦ n]\n";
    let command = format!("eval --rules {} -", file("counter.rules", text));
    answers(&command, "tick a - tick a - tick a", json!({"result": "-4"}));
    for (wide, why) in [
        ("widen other: e / s ⇓ n / s'   gives n, s'", "no judgment `other`"),
        ("widen big: e1 / s ⇓ n / s'   gives n, s'", "must keep `e`"),
        ("widen big: e / n1 ⇓ n / n2   gives n, n2", "a map or a list"),
    ] {
        let spoiled = text.replace("widen big: e / s ⇓ n / s'   gives n, s'", wide);
        says(&format!("rules --rules {}", file("spoiled.rules", &spoiled)), "", 2, &[why]);
    }
}

#[test]
fn an_error_travels_to_its_handler() {
    gives("exceptions,records,lists", &[("try {a=0, b=succ(head[Nat] nil[Nat])}.a with 4", "4", "Nat")]);
    assert_eq!(steps("exceptions", "try (λx:Bool. x) error with false"), ["E-Try E-AppErr2", "E-TryError"]);
    answers("eval --lang stlc --with exceptions -", "if error then 0 else 1", json!({"outcome": "error"}));
    has_no_type("exceptions", &["try 0 with true"]);
}

#[test]
fn subtyping_gives_least_types() {
    gives(
        "records,variants,sub",
        &[
            ("(λr:{x:Nat}. r.x) {y=true, x=1}", "1", "Nat"),
            ("if true then {a=0, b=true} else {b=0, c=0}", "{a=0, b=true}", "{b:Top}"),
            ("if true then λr:{a:Nat}. 0 else λr:{b:Nat}. 1", "λr:{a:Nat}. 0", "{a:Nat, b:Nat} → Nat"),
            ("λx:Bot. x.a x", "λx:Bot. x.a x", "Bot → Bot"),
            ("case <a=1> as <a:Nat> of <b=y> ⇒ y | <a=x> ⇒ x", "1", "Nat"),
        ],
    );
    for (claim, holds) in [
        ("Top → Bot <: Nat → Nat", true),
        ("Nat → Nat <: Top → Nat", false),
        ("{a:{b:Nat, c:Nat}, d:Nat} <: {a:{c:Top}}", true),
        ("{a:Nat} <: {a:Nat, b:Nat}", false),
        ("<a:Nat> <: <b:Nat, a:Top>", true),
        ("Ref Nat <: Ref Top", false),
    ] {
        answers("eval --lang stlc --with records,variants,refs,sub -", claim, json!({"holds": holds}));
    }
    let typing = json("trace --with records,sub --mode type -", "(λr:{}. r) {x=true}");
    assert_eq!(rule_names(&typing["derivation"]), ["TA-App", "TA-Abs", "TA-Var", "TA-Rcd", "T-True", "SA-Rcd"]);
}

#[test]
fn let_generalises_and_lambda_does_not() {
    gives("poly", &[("let f = λx. x in f f (if f true then 1 else 0)", "1", "Nat")]);
    has_no_type(
        "poly",
        &["λg. let f = g in if f true then f 0 else 1", "let f = λx:X. x in if f true then f 0 else 1"],
    );
    has_no_type("poly,refs", &["let r = ref (λx. x) in (r := (λn:Nat. succ n); (!r) true)"]);
    gives("poly,refs", &[("let f = λx. x in !(f (ref (f 1)))", "1", "Nat")]);
}

#[test]
fn system_f_avoids_capture() {
    gives(
        "systemf",
        &[
            ("(λX. λx:X. x) [All Y. Y → Y]", "λx:∀Y. Y → Y. x", "(∀Y. Y → Y) → ∀Y. Y → Y"),
            ("λX. λx:X. λX. x", "λX. λx:X. λX. x", "∀X. X → ∀X'. X"),
            ("(ΛX. λf:∀Y. X → Y. f) [Y]", "λf:∀Y'. Y → Y'. f", "(∀Y'. Y → Y') → ∀Y'. Y → Y'"),
        ],
    );
    has_no_type("systemf", &["λX. λx:X. succ x", "(λX. λx:X. x) 0"]);
    says("eval --lang stlc --with systemf -", "λy. λX. y as X", 2, &["`y` needs its type"]);
}

#[test]
fn types_may_be_abbreviated() {
    answers("eval --mode type -", "F = N → N; N = Nat; G = F; λf:G. f 0", json!({"result": "(Nat → Nat) → Nat"}));
    gives("systemf", &[("X = Nat; λy:X. λX. λx:X. y", "λy:Nat. λX. λx:X. y", "Nat → ∀X. X → Nat")]);
    says("eval -", "A = B → Nat; B = A → Nat; λx:A. x", 2, &["needs itself"]);
}

#[test]
fn a_file_turns_on_what_it_uses_and_leaves_out_what_paso_lacks() {
    let text = "P = {a:Nat, b:String};\n(lambda p:P. p.b) {a=1, b=\"b\"};\nhalf = 0.5;\n{*Nat, 0} as {Some X, X};\nhalf;\n\
        head = lambda x:A. x;\nn = 1; n = succ n; (unit; n);\n";
    let path = file("mixed.f", text);
    assert_eq!(results(&format!("eval {path}")), ["\"b\"", "2"]);
    assert_eq!(results(&format!("eval --mode type {path}")), ["String", "Nat"]);
    let complaints =
        ["no floats", "no existential types", "`half` is left out", "with pred0, unit, strings, records, tight-as\n"];
    says(&format!("eval {path}"), "", 2, &complaints);

    let inferred = file("inferred.f", "(lambda f:X->X. f true) (lambda y. y);\n");
    assert_eq!(results(&format!("eval --mode type {inferred}")), ["Bool"]);
    let based = file("based.f", "(lambda x:X. x) true;\n");
    assert_eq!(results(&format!("eval --mode type {based}")), ["none"]);
}

#[test]
fn the_extensions_are_sound() {
    for with in ["strings,records,variants,exceptions,lists", "refs,poly,systemf", "unit,records,sub"] {
        for property in ["progress", "preservation"] {
            let command = format!("check {property} --lang stlc --with pred0,{with} --size 2 --random 40");
            answers(&command, "", json!({"holds": true}));
        }
    }
}

#[test]
fn check_notices_a_missing_premise() {
    for (with, property, rule) in [
        ("unit", "progress", "Γ ⊢ N : τ\n--- replace T-Seq\nΓ ⊢ (M; N) : τ"),
        ("refs", "preservation", "Γ ⊢ M : Ref σ\n--- replace T-Assign\nΓ ⊢ M := N : Unit"),
        ("exceptions", "preservation", "Γ ⊢ M : σ\n--- replace T-Try\nΓ ⊢ try M with N : σ"),
        ("sub", "preservation", "Γ ⊢ M : σ → τ   Γ ⊢ N : ρ\n--- replace TA-App\nΓ ⊢ M N : τ"),
        (
            "variants",
            "preservation",
            "--- replace T-Variant\nΓ ⊢ <lj=M> as <l1:σ1, …, lj:σj, …, ln:σn> : <l1:σ1, …, lj:σj, …, ln:σn>",
        ),
    ] {
        let path = file(&format!("{with}.rules"), &format!("format 2\nextends stlc with pred0, {with}\n\n{rule}\n"));
        answers(&format!("check {property} --size 3 --rules {path}"), "", json!({"holds": false}));
    }
}

#[test]
fn what_the_book_has_and_paso_lacks_is_named_and_the_rest_runs() {
    for (item, named) in [
        ("lambda X<:Top. lambda x:X. x", "no bounded quantification"),
        ("lambda x:Rec X. X->X. x", "no recursive types"),
        ("lambda x:Source Nat. x", "no `Source` and `Sink` types"),
        ("try raise 1 with 2", "no exceptions that carry values"),
        ("x : Bool;\nif x then 1 else 2", "the definition of `x` is left out"),
    ] {
        let path = file("lacking.f", &format!("X;\n{item};\nlambda x:Nat. x;\n"));
        assert_eq!(results(&format!("eval --mode type {path}")), ["Nat → Nat"], "{item}");
        says(&format!("eval {path}"), "", 2, &[named]);
    }
}

#[test]
fn a_missing_branch_is_not_shown_as_a_match() {
    let case = "case <a=1> as <a:Nat, b:Bool> of <a=x> ==> x";
    says("eval --lang stlc --mode type --with variants -", case, 0, &["whose elements are not those"]);
}

#[test]
fn types_may_be_abbreviated_where_a_judgment_is_about_types() {
    gives(
        "records,variants,sub",
        &[
            ("N = Nat; (λn:N. n) 0", "0", "Nat"),
            ("T = Top; (λn:T. n) 0", "0", "Top"),
            ("P = {x:Nat}; Q = P → Nat; (λf:Q. f {x=1, y=2}) (λp:P. p.x)", "1", "Nat"),
            ("O = <no:Top, yes:Nat>; case <yes=1> as O of <no=u> ⇒ 0 | <yes=n> ⇒ n", "1", "Nat"),
            ("Id = λx:Top. x; Id 1", "1", "Top"),
        ],
    );
    answers("eval --with records,sub -", "P = {x:Nat}; Q = {x:Nat, y:Nat}; Q <: P", json!({"holds": true}));
    answers("eval --with records,sub -", "P = {x:Nat}; Q = {x:Nat, y:Nat}; P <: Q", json!({"holds": false}));
    let path = file("empty.f", "E = {};\nT = Top;\nlambda e:E. lambda t:T. e;\n");
    assert_eq!(results(&format!("eval --mode type {path}")), ["{} → Top → {}"]);
}

#[test]
fn references_to_equivalent_types_have_themselves_as_join_and_meet() {
    for (left, right, are_equivalent) in [
        ("{a:Nat, b:Bool}", "{b:Bool, a:Nat}", true),
        ("<a:Nat, b:Bool>", "<b:Bool, a:Nat>", true),
        ("(Ref {a:Nat, b:Bool})", "(Ref {b:Bool, a:Nat})", true),
        ("({a:Nat, b:Bool} → Nat)", "({b:Bool, a:Nat} → Nat)", true),
        ("{a:Nat, b:Bool}", "{a:Nat}", false),
        ("{a:Nat}", "{a:Nat, b:Bool}", false),
        ("Top", "Bot", false),
    ] {
        let command = "eval --with records,variants,refs,sub --mode type -";
        let bound = |otherwise: &str| if are_equivalent { format!("Ref {left}") } else { otherwise.into() };
        let joined = format!("r:Ref {left}, s:Ref {right} ⊢ if true then r else s : ?");
        answers(command, &joined, json!({"result": bound("Top")}));
        let met = format!("if true then λr:Ref {left}. 0 else λr:Ref {right}. 0");
        answers(command, &met, json!({"result": format!("{} → Nat", bound("Bot"))}));
    }
}

#[test]
fn what_makes_no_cell_is_generalised() {
    let with = "poly,refs,pairs,records,lists";
    for (bound, used) in
        [("i", "j"), ("⟨i, 0⟩", "j.1"), ("{f=i, n=0}", "j.f"), ("{0, i}", "j.2"), ("cons i nil", "(head j)")]
    {
        let term = format!("let i = λx. x in let j = {bound} in let b = {used} true in {used} 1");
        gives(with, &[(&term, "1", "Nat")]);
    }
    has_no_type(
        with,
        &[
            "let r = ref (λx. x) in let s = r in (s := (λn:Nat. succ n); (!s) true)",
            "let p = ⟨ref (λx. x), 0⟩ in (p.1 := (λn:Nat. succ n); (!p.1) true)",
            "let i = λx. x in let j = i i in if j true then j 1 else 0",
        ],
    );
}

#[test]
fn an_ascription_in_a_checkers_file_takes_one_operand() {
    let cases = [
        ("iszero 0 as Nat", "Bool"),
        ("iszero (pred 1) as Nat", "Bool"),
        ("iszero(pred 1) as Nat", "Bool"),
        ("iszero ({a=0}) as {a:Nat}.a", "Bool"),
        ("(iszero 0) as Bool", "Bool"),
        ("iszero 0 as Bool", "none"),
        ("(lambda n:Nat. true) 0 as Nat", "Bool"),
        ("(lambda n:Nat. true) 0 as Bool", "none"),
        ("(lambda n:Nat. lambda b:Bool. b) 0 as Nat true", "Bool"),
        ("(lambda n:Nat. true) as Nat -> Bool 0", "Bool"),
        ("lambda r:Ref Nat. !r as Ref Nat", "Ref Nat → Nat"),
        ("lambda r:Ref Nat. r := 1 as Nat", "Ref Nat → Unit"),
        ("ref 0 as Nat", "Ref Nat"),
        ("(lambda v:<a:Nat>. lambda n:Nat. n) <a=0> as <a:Nat> 1", "Nat"),
    ];
    let path = file("as.f", &cases.map(|(term, _)| format!("{term};\n")).concat());
    assert_eq!(results(&format!("eval --mode type {path}")), cases.map(|(_, its_type)| its_type));
    gives("ascription", &[("iszero 0 as Bool", "true", "Bool")]);
}

#[test]
fn the_signs_of_cells_turn_on_refs() {
    for (text, its_type) in [
        ("lambda x:Bot. x := 1;", "Bot → Unit"),
        ("lambda x:Bot. !x;", "Bot → Bot"),
        ("lambda r. r := 0;", "Ref Nat → Unit"),
        ("lambda r. succ (!r);", "Ref Nat → Nat"),
        ("id := lambda x:Nat. x;\nid 0;", "Nat"),
    ] {
        assert_eq!(results(&format!("eval --mode type {}", file("signs.f", text))), [its_type], "{text}");
    }
}

#[test]
fn a_name_for_a_cell_is_refused_and_the_rest_runs() {
    let counter = "new = lambda u:Unit. let r = ref 0 in {get = lambda u:Unit. !r};\n";
    for definition in ["c = ref 0", "c = new unit", "c = {0, ref 0}", "c = let r = ref 0 in lambda u:Unit. !r"] {
        let path = file("cell.f", &format!("{counter}{definition};\nd = c;\nd;\n(new unit).get unit;\n"));
        assert_eq!(results(&format!("eval {path}")), ["0"], "{definition}");
        says(&format!("eval {path}"), "", 2, &["`c`, which holds one, is left out", "let c = "]);
    }
    // These cells are gone once the definition has its value.
    let path = file("gone.f", &format!("{counter}n = succ (!(ref 1));\nn;\nm = (new unit).get unit;\nm;\n"));
    assert_eq!(results(&format!("eval {path}")), ["2", "0"]);
}
