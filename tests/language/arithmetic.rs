//! Every row of `docs/arithmetic.md`.

use crate::{assert_outputs, assert_refusals, ball, number, output, warnings};

const EXPRESSIONS: &[(&str, f64)] = &[
    ("4 / 3", 4.0 / 3.0),
    ("-7 / 2", -3.5),
    ("1 / 4 * 2", 0.5),
    ("div(-7, 2)", -4.0),
    ("div(7.5, 2)", 3.0),
    ("mod(-1, 3)", 2.0),
    ("-1 % 3", -1.0),
    ("5.5 % 2", 1.5),
    ("2 ^ 3", 8.0),
    ("2 * 3 ^ 2", 18.0),
    ("2 ^ 3 ^ 2", 512.0),
    ("2 ^ 3 ** 2", 512.0),
    ("1 + 2 ^ 2", 5.0),
    ("4 ^ 0.5", 2.0),
    ("-2 ^ 2", -4.0),
    ("-2.0 ** 2", -4.0),
    ("(-2) ^ 2", 4.0),
    ("3 - 2 ^ 2", -1.0),
    ("3 * -2 ^ 2", -12.0),
    ("8 / -2 ^ 2", -2.0),
    ("2 ** -1", 0.5),
    ("2 ^ -2 ^ 2", 0.0625),
    ("2 ^ -1 * 4", 2.0),
    ("- -2 ^ 2", 4.0),
    ("-+2 ^ 2", -4.0),
    ("-(1 + 1) ^ 2", -4.0),
    ("-sqrt(4) ^ 2", -4.0),
    ("-[3][0] ^ 2", -9.0),
    ("-4.sqrt() ^ 2", -4.0),
    ("-if true { 2 } else { 3 } ^ 2", -4.0),
    ("\u{2212}2 ^ 2 \u{2212} 1e\u{2212}1", -4.1),
    ("log(exp(2))", 2.0),
    ("ln(1)", 0.0),
    ("log10(100)", 2.0),
    ("log2(8)", 3.0),
    ("sqrt(4)", 2.0),
    ("max(1, 2.5)", 2.5),
    (".5", 0.5),
    ("1. + .25e1", 3.5),
    ("1e3", 1000.0),
    ("1.e2", 100.0),
    ("2.*3", 6.0),
    ("1_000", 1000.0),
    ("10 ^ 20", 1e20),
    ("9223372036854775807 + 1", 9223372036854775808.0),
    ("4294967296 * 4294967296", 18446744073709551616.0),
    ("if 1e-17 > 0.0 { 1 } else { 0 }", 1.0),
    ("if 1e-17 == 0 { 1 } else { 0 }", 0.0),
    ("if 0.1 + 0.2 != 0.3 { 1 } else { 0 }", 1.0),
    ("if 1 <= 1 + 1e-16 && !(1e-300 <= 0) { 1 } else { 0 }", 1.0),
    ("if nan == nan || nan < 1 { 1 } else { 0 }", 0.0),
    ("if inf > 1e308 && inf == inf { 1 } else { 0 }", 1.0),
    ("if 1<-1 { 1 } else { 0 }", 0.0),
    ("if true { 1 } else { 2 } - 5", -4.0),
    ("(1 < 2) * 3", 3.0),
];

#[test]
fn an_expression_means_the_same_wherever_it_stands() {
    for (expression, expected) in EXPRESSIONS {
        let compiled = ball(&format!("|r| {expression}"));
        let interpreted = ball(&format!("|r| {{ while false {{}} ({expression}) }}"));
        for code in [
            expression.to_string(),
            format!("const x = {expression}; x"),
            format!("`${{{expression}}}`"),
            format!("let f = || {expression}; f()"),
            format!("fn f() {{ {expression} }} f()"),
            format!("#{{ x: [{expression}] }}.x[0]"),
            format!("switch 1 {{ 1 => {expression} }}"),
            format!("{compiled}.gamma.evaluate(#{{ r: 0 }})"),
            format!("{interpreted}.gamma.evaluate(#{{ r: 0 }})"),
        ] {
            assert_eq!(number(&code), *expected, "{code}");
        }
    }
}

#[test]
fn compound_assignment_follows_the_operators() {
    assert_outputs(&[
        ("let x = 1; x /= 2; x", "0.5"),
        ("let x = 3; x ^= 2; x **= -1; x * 9", "1.0"),
        ("let x = 1; x += 0.5; x *= 2; x -= 1; x", "2.0"),
        ("let x = [1, 3]; x[1] /= 2; x", "[1, 1.5]"),
        ("let m = #{ x: 1 }; m.x /= 4; m.x", "0.25"),
        ("let x = 1; let f = || x; x /= 2; f()", "0.5"),
        ("let x = 1; for i in 1..=25 { x *= i; } x > 1.5e25", "true"),
    ]);
}

#[test]
fn whole_results_stay_integers() {
    assert_outputs(&[
        ("[5, 6, 7][4 / 2]", "7"),
        ("[5, 6, 7][floor(1.5)]", "6"),
        (
            "[2 ^ 10, 6 / 3, round(2.5), 9007199254740993 + 0]",
            "[1024, 2, 3, 9007199254740993]",
        ),
        ("9007199254740993 > 9007199254740992", "true"),
        ("let n = 0; for _ in 0..1e2 { n += 1; } n", "100"),
        ("[1 / 0, -1 / 0, 0 / 0, 1 % 0]", "[inf, -inf, NaN, NaN]"),
    ]);
}

#[test]
fn a_printed_float_reads_back_exactly() {
    let mut random = fastrand::Rng::with_seed(1);
    let floats: Vec<f64> = (0..300)
        .map(|_| f64::from_bits(random.u64(..)))
        .filter(|x| x.is_finite())
        .collect();
    let code: String = floats
        .iter()
        .map(|x| format!("print({x:e}); print(`${{{x:e}}}`); print(\"\" + {x:e});"))
        .collect();
    let printed: Vec<f64> = output(&code)
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    assert_eq!(
        printed,
        floats.iter().flat_map(|x| [*x; 3]).collect::<Vec<_>>()
    );
}

#[test]
fn closures_are_called_like_functions() {
    assert_outputs(&[
        ("let f = |x| x ^ 2; let g = |x| f(x) + 1; g(3)", "10"),
        ("fn twice(f, x) { f(f(x)) } twice(sqrt, 16)", "2.0"),
        (
            "let add = |a| |b| a + b; [add(1)(2), [add][0](3)(4)]",
            "[3, 7]",
        ),
        ("let max = max([1, 5]); max(max, 7)", "7"),
        ("let exp = |x| 0; exp(1)", "0"),
        (
            "fn f(x) { 0 } fn wrap(f) { |x| f(x) } [wrap(|x| x)(5), f(5)]",
            "[5, 0]",
        ),
        ("let xs = [2, 4]; xs.map(|x| x / xs[0])", "[1, 2]"),
        (
            "let fs = []; for k in [1, 2] { fs.push(|| k); } fs.map(|f| f())",
            "[1, 2]",
        ),
        ("let n = 0; let count = || n += 1; count(); count(); n", "2"),
        (
            "const k = 2; fn f(x) { k * x + global::k } f(pi) == 2 * π + 2",
            "true",
        ),
    ]);
}

#[test]
fn try_gives_the_value_of_either_block() {
    assert_outputs(&[
        (
            "let x = try { 1 } catch { 2 }; x + try { throw 5 } catch (e) { e }",
            "6",
        ),
        (
            "fn f(x) { try { x[0] } catch { nan } } [f([1]), f([])]",
            "[1, NaN]",
        ),
        (
            "try { try { throw 1 } catch { throw; } } catch (e) { e + 1 }",
            "2",
        ),
        (
            "let n = 0; for i in 0..9 { try { if i == 2 { break; } n += 1; } catch {} } n",
            "2",
        ),
    ]);
}

#[test]
fn names_may_be_greek_or_reserved_by_rhai() {
    assert_outputs(&[
        (
            "let β = 0.5; let σ_θθ = 2; fn γ(ρ) { 2 * ρ } γ(β) * σ_θθ",
            "2.0",
        ),
        (
            "let m = #{ β: 1, shared: 2, in: 3 }; m.λ = 4; [m[\"β\"], m.shared, m.in, m.λ]",
            "[1, 2, 3, 4]",
        ),
        ("let \u{b5} = 1; let default = 2; \u{3bc} + default", "3"),
        ("\"β ^ 2 − .5\" + `, x ^ ${2 ^ 2}`", "β ^ 2 − .5, x ^ 4"),
    ]);
}

#[test]
fn stock_syntax_is_unharmed() {
    assert_outputs(&[
        ("/* a /* nested */ comment */ 0xff + 0b11 // end", "258"),
        ("#\"raw \"quoted\" \\n\"#", "raw \"quoted\" \\n"),
        (
            "`\nfirst ``tick``\n\\${x} ${`in${1}ner`}`",
            "first `tick`\n${x} in1ner",
        ),
        ("['\"', '\\'', \"a\\\"b\"].len()", "3"),
        ("switch -1 { -1 | 7 => 2, 0..5 => 1, _ => 3 }", "2"),
        (
            "[3 !in [1], 6 & 3, 4 | 1, () ?? 2, #{}.a ?? 9, ()?.x]",
            "[true, 2, 5, 2, 9, ()]",
        ),
        (
            "[2.0, 2, 2.5, 3].map(|x| switch x { 2 => 1, 2.5 | 3.0 => 2, _ => 0 })",
            "[1, 1, 2, 2]",
        ),
        (
            "let xs = [3.5, 1, 2]; xs.sort(|a, b| b - a); xs",
            "[3.5, 2, 1]",
        ),
        (
            "let xs = [[2], [1]]; xs.sort(|a, b| a[0] < b[0]); xs[0].push(5); xs[1][0] += 1; xs",
            "[[1, 5], [3]]",
        ),
        (
            "[[5, 6].map(|x, i| x * i), [1].map(|| this + 1), [1, 2].some(|x| x > 1), [1, 2].all(|x| x > 1)]",
            "[[0, 6], [2], true, false]",
        ),
        (
            "[\"aβc\"[1], \"aβc\"[1..], #{ a: 1 }[\"b\"] ?? 2]",
            "['β', \"βc\", 2]",
        ),
        (
            "print(\"R\", 1 / 2, [1]); #{ a: [ones(1)] }.to_json()",
            "R 0.5 [1]\n{\"a\":[[1.0]]}",
        ),
        ("fn grow() { this += 1; } let x = 1; x.grow(); x", "2"),
        (
            "let i = 0; do { i += 1; } until i == 3; for (x, k) in [5] { i += x + k; } i",
            "8",
        ),
        ("let y = 0; if y < 1 { y = 1 } else { y = 2 } -y", "-1"),
        (
            "let xs = [3, 1.5]; xs += 2; xs += [0]; xs.sort(); xs",
            "[0, 1.5, 2, 3]",
        ),
        (
            "let m = #{ f: |x| x + 1 }; m[\"g\"] = #{}; m.g.h = 2; m.f(m.g.h)",
            "3",
        ),
    ]);
}

#[test]
fn what_rhai_would_get_silently_wrong_is_refused_or_warned_of() {
    assert_refusals(&[
        ("\"3\" < 5", "cannot compare"),
        (r#""C:\data""#, "in a path"),
        ("let x = 5; x[0]", "not an array"),
        ("[1, 2].filter(|x| x % 2)", "true or false"),
        ("let a = [1]\n[0]", "missing before"),
        ("let x = 2; 1 < x < 3", "a < x && x < b"),
        ("#{ rate: 1 }.rte", "did you mean `rate`"),
        ("for i in 0..5 / 2 {}", "whole numbers"),
    ]);
    assert!(warnings("[1, 2] + [3, 4]")[0].contains("joins two lists"));
    assert!(warnings("[1, 2] + [3]").is_empty());
    assert!(warnings("print(\"${1}\")")[0].contains("backticks"));
    assert!(warnings("\"5\" == 5")[0].contains("parse_float"));
    assert!(warnings("7 // 2")[0].contains("div(a, b)"));
    assert!(warnings("let x = [7, // 2\n 1 // 1 day\n];").is_empty());
    let tissue = format!("let x = {};", ball("0.1"));
    assert!(warnings(&format!("{tissue} x.at(1, #{{ K: 3 }}); x"))[0].contains("drops it"));
    assert!(
        warnings(&format!(
            "{tissue} for t in [1] {{ x.at(t, #{{ K: 3 }}); }}"
        ))[0]
            .contains("drops it")
    );
    assert!(
        warnings(&format!(
            "{tissue} fn f(x) {{ x.at(1, #{{ K: 3 }}); }} x.simulate(1); f(x)"
        ))
        .is_empty()
    );
}
