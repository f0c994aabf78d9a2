use crate::{assert_outputs, assert_refusals};

#[test]
fn arithmetic_goes_element_by_element() {
    assert_outputs(&[
        ("2 * linspace(0, 1, 3) + 1", "[1, 2, 3]"),
        ("-linspace(1, 3, 3) ^ 2", "[-1, -4, -9]"),
        ("linspace(1, 2, 2) / [4, 8]", "[0.25, 0.25]"),
        ("[1, 2] * 3 - [1, 1]", "[2, 5]"),
        (
            "let x = ones(2); let y = x; x *= 5; x[0] = 1; x.push(7); [x, y]",
            "[[1, 5, 7], [1, 1]]",
        ),
        (
            "[sqrt([4, 9]), max([1, 5], 2), floor(array([1.5]))]",
            "[[2, 3], [2, 5], [1]]",
        ),
        (
            "let x = array(0..4); x * ((x > 0) & !(x == 2))",
            "[0, 1, 0, 3]",
        ),
        ("[ones(2) == [1, 1], ones(2) != zeros(2)]", "[true, true]"),
    ]);
}

#[test]
fn indices_and_slices_count_from_either_end() {
    let cases = [
        ("x[-2]", "3.0"),
        ("x[2.0]", "2.0"),
        ("x[1..3]", "[1, 2]"),
        ("x[1..=3]", "[1, 2, 3]"),
        ("x[3..]", "[3, 4]"),
        ("x[..2]", "[0, 1]"),
        ("x[-2..]", "[3, 4]"),
        ("x[0..-3]", "[0, 1]"),
        ("x[3..=-1]", "[3, 4]"),
        ("x[5..]", "[]"),
        ("x[x > 2]", "[3, 4]"),
        (
            "x[x > 2] = 0; x[0..2] = [7, 8]; x[2] += 1; x",
            "[7, 8, 3, 0, 0]",
        ),
        (
            "let y = x.to_list(); [y[1..3], y[y > 3], y[2.0], y[3..].sum()]",
            "[[1.0, 2.0], [4.0], 2.0, 7.0]",
        ),
        ("x[[-1, 0]]", "[4, 0]"),
        ("let s = 0; for (v, i) in x { s += v * i; } s", "30.0"),
    ];
    for (code, expected) in cases {
        assert_outputs(&[(&format!("let x = linspace(0, 4, 5); {code}"), expected)]);
    }
}

#[test]
fn reductions_are_exact_on_small_cases() {
    assert_outputs(&[
        (
            "let x = [2, 4, 4, 6]; [sum(x), prod(x), mean(x), median(x), min(x), argmax(x)]",
            "[16, 192, 4.0, 4.0, 2, 3]",
        ),
        ("std([1, 3]) == sqrt(2)", "true"),
        ("sum([1e16, 1.0, -1e16])", "1.0"),
        (
            "[max([1, nan, 3]), median([1, nan, 3]), sum([])]",
            "[NaN, NaN, 0]",
        ),
        (
            "[cumsum([1, 2, 3]), diff([1, 4]), sorted(array([nan, 2, 1]))]",
            "[[1, 3, 6], [3], [1, 2, NaN]]",
        ),
        ("integrate([0, 1, 3], [0, 2, 2])", "5.0"),
    ]);
}

#[test]
fn grids_end_where_they_should() {
    assert_outputs(&[
        ("linspace(0.1, 0.7, 7)[-1] == 0.7", "true"),
        (
            "[range(0.0, 1.0, 0.1).len, range(0, 0.3, 0.1).len, range(1, 1.3, 0.1).len, range(1, 0, -0.25).len]",
            "[10, 3, 3, 4]",
        ),
        (
            "[linspace(2, 3, 1), linspace(2, 3, 0), logspace(0, 2, 3)]",
            "[[2], [], [1, 10, 100]]",
        ),
        (
            "linspace(0, 1, 101)",
            "[0, 0.01, 0.02, …, 0.98, 0.99, 1] (101 numbers, min 0, max 1)",
        ),
    ]);
}

#[test]
fn misuse_is_named() {
    assert_refusals(&[
        ("ones(2) + ones(3)", "differ in length: 2 and 3"),
        ("ones(2)[2]", "from 0 to 1"),
        ("ones(2)[0.5]", "whole number"),
        ("ones(2)[1..5]", "slice 1..5"),
        ("max([])", "at least 1"),
        ("sum([1, \"2\"])", "element 1"),
        ("linspace(0, 1, 0.1)", "whole number"),
        ("logspace(1, 1000, 5)", "exponents"),
        ("if ones(2) > 0 { 1 }", "`any` or `all`"),
        ("let x = ones(2); x(1)", "x[i]"),
        ("interp(1, [2, 1], [0, 0])", "must increase"),
    ]);
}

#[test]
fn a_column_is_shared_until_it_is_changed() {
    let code = "let t = table(#{ x: [1, 2] }); let x = t.x; x[0] = 9; x.push(3); [t.x, x]";
    assert_eq!(crate::output(code), "[[1, 2], [9, 2, 3]]");
    let code = "let run = spheroid(#{ R0: 2, K: inf, beta: 1, gamma: 0.1 }).simulate(1);
        let t = run.t; t[0] = 9; [run.t[0], run.R[0], run.t[-1]]";
    assert_eq!(crate::output(code), "[0.0, 2.0, 1.0]");
}

#[test]
fn a_property_is_indexed_as_its_value_would_be() {
    let start = r#"let t = table(#{ well: ["A1", "B2", ()], names: [1, 2, 3] });
        let m = #{ list: [1, 2], inner: #{ a: 5 }, word: "abc", array: linspace(0, 1, 3) };"#;
    for (owner, index) in [
        ("t.well", "1"),
        ("t.well", "-1"),
        ("t.well", "0..2"),
        ("t.well", "3"),
        ("t.well", "0.5"),
        ("t.names", "0"),
        ("t.wel", "0"),
        ("t.units", "\"well\""),
        ("t[0].well", "1"),
        ("m.list", "-1"),
        ("m.inner", "\"a\""),
        ("m.inner", "\"b\""),
        ("m.word", "1"),
        ("m.array", "1"),
        ("m.lost", "1"),
        ("m.array.lost", "1"),
        ("m.list.lost", "1"),
        ("m.word.lost", "1"),
        ("pi.lost", "1"),
    ] {
        let [joined, apart] = [
            format!("{owner}[{index}]"),
            format!("let v = {owner}; v[{index}]"),
        ]
        .map(|code| {
            let outcome = auxo::script::Session::new().eval(&format!("{start} {code}"));
            outcome
                .map(|it| it.to_string())
                .map_err(|it| it.message().to_owned())
        });
        assert_eq!(joined, apart, "{owner}[{index}]");
    }
}
