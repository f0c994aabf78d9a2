//! Scripts on disk: encodings and imports.

use auxo::script::{ScriptError, Session};

use crate::ball;

/// Runs the first of `files`, in a folder that holds them all.
fn run(files: &[(&str, &[u8])]) -> Result<String, ScriptError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let value = Session::new().run_file(folder.path().join(files[0].0), |_| {})?;
    Ok(value.map(|value| value.to_string()).unwrap_or_default())
}

#[test]
fn a_script_runs_the_same_however_it_was_saved() {
    let script = "let β = 3; // é\nlet text = `a\nµ`;\n[β \u{2212} 1, text.len]\n";
    for text in [
        script.to_owned(),
        script.replace('\n', "\r\n"),
        script.replace('\n', "\r"),
    ] {
        for text in [format!("\u{feff}{text}"), text] {
            let wide = |order: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
            };
            for bytes in [
                text.as_bytes(),
                &wide(u16::to_le_bytes),
                &wide(u16::to_be_bytes),
            ] {
                assert_eq!(run(&[("a.rhai", bytes)]).unwrap(), "[2, 3]");
            }
        }
    }
    assert_eq!(
        run(&[("a.rhai", b"#!/usr/bin/env auxo\n\"\xb5m\"")]).unwrap(),
        "µm"
    );
    assert!(
        run(&[("a.rhai", b"PK\x03\x04\0\0\xff\xfe and so on")])
            .unwrap_err()
            .message()
            .contains("not a text file")
    );
}

const LAWS: &[u8] = b"import \"units\" as units;
    export const RATE = 1 / 4;
    let r = 100;
    export r as hundred;
    fn max(a, b, c, d) { max(max(a, b), max(c, d)) }
    fn helper(x) { -x ^ 2 * RATE * units::SCALE }
    fn growth(r) { helper(r) }
    fn scaled(k) { |r| { while false {} k * helper(r) } }";

#[test]
fn imported_functions_constants_and_closures_all_work() {
    let value = |law| format!("{}.gamma.evaluate(#{{ r: 2 }})", ball(law));
    let main = format!(
        "import \"lib/laws\" as laws; fn helper(x) {{ 0 }} let r = 1;
        [laws::RATE, laws::hundred, r, laws::max(1, 4, 2, 3), laws::growth(2), {}, {}]",
        value("laws::growth"),
        value("laws::scaled(3)"),
    );
    let files = [
        ("main.rhai", main.as_bytes()),
        ("lib/laws.rhai", LAWS),
        ("lib/units.rhai", b"const SCALE = 10"),
    ];
    assert_eq!(
        run(&files).unwrap(),
        "[0.25, 100, 1, 4, -10.0, -10.0, -30.0]"
    );
}

#[test]
fn an_import_without_a_name_brings_in_its_own() {
    let main = b"import \"a.rhai\"; import \"a\"; f(k)";
    assert_eq!(
        run(&[
            ("main.rhai", main),
            ("a.rhai", b"let k = 2; fn f(x) { 3 * x } 99")
        ])
        .unwrap(),
        "6"
    );
    assert_eq!(
        run(&[("main.rhai", b"import \"a\""), ("a.rhai", b"99")]).unwrap(),
        ""
    );
}

#[test]
fn a_fault_in_an_import_is_placed_there() {
    for broken in [&b"\nfn f() { missing }"[..], b"\nfn f() { 1 + }"] {
        let error = run(&[
            ("main.rhai", b"import \"a\" as a;\n\na::f()"),
            ("a.rhai", broken),
        ])
        .unwrap_err();
        assert!(
            error.file().unwrap().ends_with("a.rhai") && error.line() == Some(2),
            "{error}"
        );
    }
}

#[test]
fn a_bad_import_is_explained() {
    for (main, expected) in [
        ("import \"law\" as l;", "did you mean `laws`"),
        ("import \"main\" as m;", "imports itself"),
        ("fn f() { import \"laws\" as l; }", "top level"),
        ("import numpy as np", "in quotes"),
        (
            "import \"laws\" as l; l::growt(1)",
            "did you mean `l::growth`",
        ),
        (
            "let secret = 1; import \"laws\" as l; l::growth(1)",
            "secret",
        ),
    ] {
        let error = run(&[
            ("main.rhai", main.as_bytes()),
            ("laws.rhai", b"fn growth(r) { secret }"),
        ])
        .unwrap_err();
        assert!(error.message().contains(expected), "{error}");
    }
}
