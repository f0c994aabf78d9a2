//! Shape modes in scripts.

use crate::{assert_outputs, assert_refusals, output, warnings};

const TUMOUR: &str = "spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 })";
const DROP: &str = "disc(#{ R0: 1, K: inf, beta: 1, gamma: 0, tension: 0.5 })";
const ELASTIC: &str = "disc(#{ R0: 1, K: inf, beta: 0, gamma: |r| 0.2 * r ^ 2 - 0.1 })";

#[test]
fn rates_come_as_a_number_or_an_array_and_can_be_swept() {
    let swept = format!("round(sweep({DROP}, #{{ beta: [1, 3] }}, |x| x.mode_rate(4)).value, 4)");
    assert_outputs(&[
        (&format!("round({DROP}.mode_rate(4), 4)"), "-0.5"),
        (
            &format!("round({DROP}.mode_rate([4, 12]), 4)"),
            "[-0.5, -0.75]",
        ),
        (&format!("{DROP}.dispersion(3..6).fastest"), "3"),
        (&swept, "[-0.5, -1.5]"),
    ]);
}

#[test]
fn buckling_is_a_map_or_nothing_and_its_error_has_the_mode() {
    let caught = format!(
        "try {{ {ELASTIC}.simulate(13).mode(6); }} catch (e) {{ print(`${{e.kind}} ${{e.mode.n}}`); }}"
    );
    assert_outputs(&[
        (&format!("{ELASTIC}.simulate(5).buckling() == ()"), "true"),
        (&caught, "buckling 6"),
    ]);
    let found = crate::output(&format!("{ELASTIC}.simulate(13).buckling().n"));
    assert!(
        found.contains("may crease first") && found.ends_with("\n6"),
        "{found}"
    );
    let said = warnings(&format!("{ELASTIC}.simulate(11.6).mode(2);"));
    assert!(
        matches!(&said[..], [only] if only.contains("buckles")),
        "{said:?}"
    );
}

#[test]
fn a_users_own_names_win() {
    assert_outputs(&[
        ("fn mode(xs, k) { xs[k] } mode([4, 5], 1)", "5"),
        (
            "let mode = 3; let buckling = |x| x + mode; buckling.call(1)",
            "4",
        ),
        (
            &format!("fn mode_rate(x, n) {{ n }} mode_rate({DROP}, 7)"),
            "7",
        ),
        (
            &format!("let mode = {DROP}.simulate(0).mode(4); round(mode.amplitude[0], 4)"),
            "0.5",
        ),
    ]);
}

#[test]
fn a_wrong_request_says_what_is_wrong() {
    let run = format!("{TUMOUR}.simulate(1)");
    assert_refusals(&[
        (&format!("{run}.mode(2.5)"), "whole number"),
        (&format!("{run}.mode([2, 3])"), "whole number"),
        (
            &format!("{run}.mode(2, #{{ tolerance: 1 }})"),
            "not an option of mode",
        ),
        (&format!("{TUMOUR}.mode_rate([2, 1])"), "mode 1 only moves"),
        (&format!("{run}.mode(2).section(\"v\")"), "cannot show `v`"),
        (
            &format!("{run}.mode(2).section(\"sigma\")"),
            "no field `sigma`",
        ),
        (
            &format!("{run}.mode(2).section(\"p\", #{{ t: 2 }})"),
            "outside the mode",
        ),
        (
            &format!("{run}.mode(2).section(\"p\", #{{ bump: 2 }})"),
            "`bump`",
        ),
    ]);
}

#[test]
fn figures_say_what_they_show() {
    let run = format!("let run = {TUMOUR}.simulate(2);");
    for (code, summary) in [
        (
            format!("{run} run.mode(2).plot() + run.mode(3).plot()"),
            "amplitude A against time t, 2 series",
        ),
        (
            format!("{run} run.mode(4).section(\"c\")"),
            "section of growth factor c",
        ),
        (
            format!("{DROP}.dispersion(2..5).plot()"),
            "growth rate of the amplitude against mode n",
        ),
    ] {
        let (setup, figure) = code.rsplit_once(';').unwrap_or(("", &code));
        let said = output(&format!("{setup}; ({figure}).to_string()"));
        assert!(said.contains(summary), "{said}");
    }
}

#[test]
fn every_example_on_the_page_runs_with_no_warning_but_that_of_the_crease() {
    let page = include_str!("../../docs/shape.md");
    let examples = page.split("```rhai").skip(1);
    let examples: Vec<&str> = examples.filter_map(|it| it.split("```").next()).collect();
    assert!(examples.len() >= 3);
    let said = warnings(&examples.concat());
    assert!(
        matches!(&said[..], [only] if only.contains("may crease first")),
        "{said:?}"
    );
}
