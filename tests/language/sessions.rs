//! What lasts from one input to the next.

use auxo::model::{Settings, Tissue};
use auxo::script::{Event, Session};
use auxo::solver::Run;

use crate::{ball, said};

#[test]
fn definitions_survive_inputs_and_errors() {
    let mut session = Session::new();
    said(
        &mut session,
        "let a = 1; const c = 2; let f = |x| x + a; fn g(x) { c * x }",
    );
    session
        .eval("let b = 5; fn h() { 7 } a = 10; missing; let never = 1;")
        .unwrap_err();
    session.eval("let a = ;").unwrap_err();
    assert_eq!(said(&mut session, "[f(1), g(1), b, h()]"), "[11, 2, 5, 7]");
    assert!(session.eval("never").is_err());
    assert!(
        session
            .eval("c = 3")
            .unwrap_err()
            .message()
            .contains("constant")
    );
}

#[test]
fn the_last_result_is_ans() {
    let mut session = Session::new();
    said(&mut session, "6 * 7");
    said(&mut session, "let x = 1;");
    session.eval("missing").unwrap_err();
    session.run_quietly("probe", "0").unwrap();
    assert_eq!(said(&mut session, "ans + 1"), "43");
    assert_eq!(said(&mut session, "ans"), "43");
}

#[test]
fn a_new_function_replaces_every_earlier_one_of_its_name() {
    let mut session = Session::new();
    said(&mut session, "let f = |r| 1;");
    said(&mut session, "fn f(r) { 2 }");
    assert_eq!(said(&mut session, "f(0)"), "2");
    said(&mut session, "fn f(r, t) { 3 }");
    assert_eq!(
        said(
            &mut session,
            &format!("{}.gamma.evaluate(#{{ r: 0, t: 0 }})", ball("f"))
        ),
        "3.0"
    );
}

#[test]
fn an_interrupt_cannot_be_caught_and_loses_nothing() {
    let endless_law = format!("{}.simulate(1)", ball("|r| { loop {} }"));
    let endless_run = format!("{}.simulate(1e9)", ball("|t, r| 0.1 * sin(t) * r"));
    for endless in ["loop {}", "sleep(1e9)", &endless_law, &endless_run] {
        let mut session = Session::new();
        let monitor = session.monitor();
        let code = format!("let kept = 4; loop {{ try {{ print(0); {endless} }} catch {{}} }}");
        let error = std::thread::scope(|threads| {
            let cancel_soon = || {
                std::thread::sleep(std::time::Duration::from_millis(30));
                monitor.cancel();
            };
            session.run("cell", &code, |event| {
                if matches!(event, Event::Text(_)) {
                    threads.spawn(cancel_soon);
                }
            })
        });
        assert!(error.unwrap_err().is_interrupted(), "{endless}");
        assert_eq!(said(&mut session, "kept"), "4");
    }
}

#[test]
fn a_panic_becomes_an_error() {
    let explosive = auxo::model::Law::function(&["r"], |_| panic!("boom"));
    let options = Settings::new()
        .set("R0", 1)
        .set("K", 2)
        .set("beta", 1)
        .set("gamma", explosive);
    let mut session = Session::new();
    session.define("tissue", Tissue::disc(options).unwrap());
    assert!(
        session
            .eval("let kept = 4; tissue.simulate(1)")
            .unwrap_err()
            .message()
            .contains("boom")
    );
    assert_eq!(said(&mut session, "kept + tissue.K"), "6.0");
}

#[test]
fn events_come_in_order() {
    let output = Session::new()
        .eval("print(1); display(ones(1)); [1, 2] + [3, 4]; 5")
        .unwrap();
    assert!(matches!(
        output.events(),
        [Event::Text(_), Event::Display(_), Event::Warning(_)]
    ));
    assert_eq!(output.value().unwrap().text(), "5");
    assert!(
        Session::new()
            .eval("print(\"so far\"); missing")
            .unwrap_err()
            .to_string()
            .starts_with("so far\nerror")
    );
}

#[test]
fn settings_are_read_as_their_defaults_are() {
    let mut session = Session::new();
    for (name, value) in [
        ("K", "inf"),
        ("n", "3"),
        ("file", "12"),
        ("draw", "false"),
        ("sizes", "1, 2.5"),
        ("bta", "1,5"),
    ] {
        session.set(name, value);
    }
    let all = r#"[setting("K", 2), setting("n", 0.5), setting("file", "a"), setting("draw", true), setting("sizes", [1]), setting("beta", 7)]"#;
    assert_eq!(
        said(&mut session, all),
        "[inf, 3, \"12\", false, [1, 2.5], 7]"
    );
    assert!(
        matches!(&session.unused_settings()[..], [only] if only.contains("did you mean `beta`"))
    );
    assert!(
        session
            .eval("setting(\"bta\", 1)")
            .unwrap_err()
            .message()
            .contains("must be a number")
    );
    assert!(
        session
            .eval("setting(\"data\")")
            .unwrap_err()
            .message()
            .contains("--set data=")
    );
}

#[test]
fn values_pass_between_rust_and_scripts() {
    let mut session = Session::new();
    session.define("end", 3);
    session.define("times", vec![1.0, 2.0]);
    said(
        &mut session,
        &format!(
            "let run = {}.simulate(end); let twice = 2 * times; let name = \"a\";",
            ball("0.1")
        ),
    );
    assert_eq!(session.get::<Run>("run").unwrap().end_time(), 3.0);
    assert_eq!(session.get::<Vec<f64>>("twice").unwrap(), [2.0, 4.0]);
    assert_eq!(
        (
            session.get::<f64>("end").unwrap(),
            session.get::<String>("name").unwrap()
        ),
        (3.0, "a".into())
    );
    assert!(
        session
            .get::<Tissue>("run")
            .unwrap_err()
            .message()
            .contains("is a run")
    );
    assert!(
        session
            .get::<Run>("rn")
            .unwrap_err()
            .message()
            .contains("did you mean `run`")
    );
}
