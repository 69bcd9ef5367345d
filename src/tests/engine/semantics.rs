use crate::engine::{Outcome, fits};
use crate::teach::generate::sets::TermSets;
use crate::tests::*;

#[test]
fn s3_is_deterministic_and_its_big_and_small_steps_agree() {
    let (arith, mut terms, mut steps) = (language("arith"), 0, 0);
    for term in TermSets::of(&arith).unwrap().members(3).unwrap() {
        let mut run = Run::new(task(&arith, "small", &term));
        let (small, big) = (run.finish(), ending(&arith, "big", &term));
        for step in 0..=run.steps() {
            assert_eq!(run.alternatives(step).complete().unwrap().len(), usize::from(step < run.steps()));
        }
        let value = |ending: Ending| ending.result.filter(|_| ending.outcome == Outcome::Value);
        assert_eq!(value(small), value(big), "{term:?}");
        (terms, steps) = (terms + 1, steps + run.steps());
    }
    assert_eq!((terms, steps), (59_439, 65_013));
}

#[test]
fn big_and_small_steps_agree_on_result_state_and_error() {
    for (language, least_errors) in [(language("imp"), 30), (language("imp strict"), 300), (language("minilisp"), 30)] {
        let (mut compared, mut errors) = (0, 0);
        for term in random_terms(&language, 3_000, 30)
            .iter()
            .filter(|term| Task::about(&language, language.mode("big").unwrap(), term, &Term::empty_map()).is_ok())
        {
            let (small, big) = (ending(&language, "small", term), ending(&language, "big", term));
            if small.outcome == Outcome::Limit || big.outcome == Outcome::Limit {
                continue;
            }
            assert_eq!(small.outcome, big.outcome, "{term:?}");
            match small.outcome {
                Outcome::Value | Outcome::Error if small.state.is_some() => {
                    assert_eq!(small.state, big.state, "{term:?}")
                }
                Outcome::Value | Outcome::Error => assert_eq!(small.result, big.result, "{term:?}"),
                _ => {}
            }
            (compared, errors) = (compared + 1, errors + usize::from(small.outcome == Outcome::Error));
        }
        assert!(compared > 500 && errors >= least_errors, "{compared} compared, {errors} errors");
    }
}

#[test]
fn well_typed_terms_keep_their_type_and_with_pred0_never_get_stuck() {
    for words in ["stlc pred0", "stlc pred0 cbn", "stlc pred0 pairs sums let", "stlc pred0 fix", "arith"] {
        let (language, mut steps) = (language(words), 0);
        for term in typed_terms(&language, 400) {
            let (own, mut run) =
                (type_of(&language, &term).unwrap().result.unwrap(), Run::new(task(&language, "small", &term)));
            assert_ne!(run.finish().outcome, Outcome::Stuck, "{term:?}");
            for step in 1..=run.steps().min(20) {
                assert!(
                    fits(&type_of(&language, &run.configuration(step)[0]).unwrap().result.unwrap(), &own),
                    "{term:?}"
                );
                steps += 1;
            }
        }
        assert!(steps > 100, "{words}: {steps}");
    }
}

#[test]
fn the_default_step_is_the_first_of_all_steps() {
    for language in
        ["arith funny1 funny2", "lambda eta", "stlc zeta-naive pairs", "stlc zeta", "imp", "minilisp"].map(language)
    {
        for term in random_terms(&language, 500, 20) {
            let mut run = Run::new(Task { input: vec![Term::integer(1)], ..task(&language, "small", &term) });
            let shape = |tree: &crate::engine::Derivation| {
                tree.nodes().map(|node| (tree.rule(node), tree.terms(node).to_vec())).collect::<Vec<_>>()
            };
            assert_eq!(
                run.step(0).map(|step| shape(&step.derivation)),
                run.alternatives(0).found.first().map(shape),
                "{term:?}"
            );
        }
    }
}

#[test]
fn a_step_is_the_same_however_it_is_reached() {
    let imp = language("imp");
    let program = read(&imp, "while i < 2000 do (i := i + 1; s := s + i)");
    let mut run = Run::new(Task { limits: Limits::default(), ..task(&imp, "small", &program) });
    run.finish();
    // Five steps are one turn of the loop.
    for turn in [1999, 3, 700, 0, 701, 64] {
        let expected =
            if turn == 0 { "{}".into() } else { format!("{{i ↦ {turn}, s ↦ {}}}", turn * (turn + 1) / 2) };
        assert_eq!(printer(&imp).string(&run.configuration(5 * turn)[1]), expected);
    }
}
