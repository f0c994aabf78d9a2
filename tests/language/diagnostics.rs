//! Snapshots of diagnostics. After a deliberate change, review them with `cargo insta review`.

use auxo::script::Session;

/// The diagnostic of each script. A `§` starts a new input of the same session.
fn drawn(scripts: &[&str]) -> String {
    let draw = |script: &&str| {
        let mut session = Session::new();
        let mut inputs = script.split('§').zip(1..);
        let error = inputs
            .find_map(|(input, count)| session.run(&format!("cell {count}"), input, |_| {}).err());
        let error = error
            .unwrap_or_else(|| panic!("{script} should fail"))
            .to_string();
        // Which node of its grid the solver tries first is its own affair.
        match error.split_once(", r = ") {
            Some((before, after)) => format!(
                "{before}, r = …{}",
                after
                    .trim_start_matches(|next: char| next.is_ascii_digit() || ".e-".contains(next))
            ),
            None => error,
        }
    };
    scripts.iter().map(draw).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn syntax() {
    insta::assert_snapshot!(drawn(&[
        "let a = 1\nlet b = 2;",
        "spheroid(#{\n    R0: 1\n    K: 2,\n})",
        "let β = (1 + 2;\nprint(β);",
        "print([1, 2);",
        "let x = 1 +",
        "let x = * 2;",
        "print(\"open);",
        "print(“pasted”);",
        "let x = 3 – 1;",
        "let area = pi * r²;",
        "let\u{200b} x = 1;",
        "let in = 1;",
        "#{ K: 1, K: 2 }",
    ]));
}

#[test]
fn habits_from_other_languages() {
    insta::assert_snapshot!(drawn(&[
        "x = 3;",
        "# a comment",
        "% a comment",
        "print('text');",
        "let r = 1; 2r",
        "spheroid(R0=1)",
        "spheroid({ R0: 1 })",
        "let f = @(r) r;",
        "let f = r => r;",
        "def f(x):\n    return x",
        "if true and false { 1 }",
        "for i = 1:10 { }",
        "let x = ones(3); x[0:2]",
        "let x = ones(3); x .* x",
        "let i = 0; i++;",
        "np.exp(1)",
        "length([1])",
        "let k = 2; k(1 - 3)",
        "True",
    ]));
}

#[test]
fn names_and_calls() {
    insta::assert_snapshot!(drawn(&[
        "let radius = 1;\nprint(`R = ${raduis}`);",
        "linspce(0, 1, 5)",
        "linspace(0, 1)",
        "sqrt(\"2\")",
        "let rate = 0.1;\nfn growth(r) { rate * r }\ngrowth(1)",
        "let f = |a, b| a + b;\nf(1)",
        "fn f(x) { if x > 0 { x } }\n2 * f(-1)",
        "[1, 2, 3][1.5]",
        "fn inner(x) { x[3] }§fn outer(x) {\n    inner(x)\n}§outer([1])",
        "fn f(x) { f(x + 1) }\nf(0)",
        "throw `bad ${1 + 1}`;",
    ]));
}

#[test]
fn tissues_and_laws() {
    insta::assert_snapshot!(drawn(&[
        "spheroid(#{ R0: 1, K: 2, betta: 1, gamma: 0.1 })",
        "spheroid(#{ R0: 1, K: -2, beta: 1, gamma: 0.1 })",
        "spheroid(#{ R0: 1, K: 2, beta: 1, L: 1, params: #{ lp: 1 }, gamma: |c| lp * c })",
        "let law = |x| x;§spheroid(#{ R0: 1, K: 2, beta: 1, gamma: law })",
        "let ball = spheroid(#{\n    R0: 1, K: 2, beta: 1,\n    gamma: |r| sqrt(0.5 - r),\n});\nball.simulate(1)",
        "fn rate(r) {\n    [0.1][floor(2 * r)]\n}§let ball = disc(#{ R0: 1, K: 2, beta: 1, gamma: |r| rate(r) });§ball.simulate(1)",
        "disc(#{ R0: 1, K: 2, beta: 1, gamma: 0 }).simulate(1).last.sample(\"sigma_r\", 0)",
    ]));
}

#[test]
fn a_long_line_is_placed_without_being_drawn() {
    let code = format!("\nlet xs = [{}]; missing", "1234567, ".repeat(20_000));
    let error = Session::new().run("long", &code, |_| {}).unwrap_err();
    assert_eq!(
        error.to_string(),
        "error: `missing` is not defined\n  at long:2"
    );
}
