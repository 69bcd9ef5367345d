//! The table of export formats.

use crate::render::export::Format;

#[test]
fn each_extension_has_one_format_and_documents_are_offered_first() {
    let extensions: Vec<_> = Format::by_extension().map(|(extension, _)| extension).collect();
    assert!(extensions.starts_with(&["tex", "typ", "md"]) && extensions.ends_with(&["json", "txt"]), "{extensions:?}");
    assert_eq!(crate::engine::graph::distinct(&extensions).len(), extensions.len());
}

#[test]
fn every_format_for_documents_writes_a_trace_a_graph_and_the_rules() {
    for format in Format::ALL.into_iter().filter(|format| ![Format::Csv, Format::Dot].contains(format)) {
        for command in [&["trace", "-e", "pred 0"][..], &["graph", "-e", "pred 0"], &["rules"]] {
            let output = crate::run([command, &["--format", format.name()]].concat(), &b""[..]).stdout;
            assert!(output.contains("E-") && output.contains("PredZero"), "{command:?} in {}", format.name());
        }
    }
}
