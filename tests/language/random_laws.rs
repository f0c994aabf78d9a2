//! Compiled laws against the interpreter, on generated code.

use auxo::model::{Law, Tissue};
use auxo::script::Session;
use fastrand::Rng;

use crate::{ball, said};

const SETUP: &str =
    "const C = 0.75; let k = 3; let m = #{ a: 1.5, xs: [2, -0.25] }; let grid = linspace(-1, 2, 4);
    let hill = |x| x ^ 2 / (k + x ^ 2);
    fn ramp(x, top) { if x < 0 { return 0; } if x > top { return top; } C * x }";

const OF_ONE: &[&str] = &[
    "abs", "sqrt", "cbrt", "exp", "expm1", "log", "log1p", "log10", "log2", "sin", "cos", "tan",
    "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "floor", "ceil",
    "round", "trunc", "sign", "hill",
];

struct Writer {
    random: Rng,
    locals: Vec<String>,
}

impl Writer {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    fn number(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.random.choice(&self.locals) {
                Some(local) if self.random.bool() => local.clone(),
                _ => self
                    .pick(&[
                        "r", "r", "t", "t", "1", "2", "3", ".5", "1e-1", "k", "C", "pi", "m.a",
                        "m.xs[-1]", "grid[3]",
                    ])
                    .into(),
            };
        };
        let (a, b) = (self.number(depth), self.number(depth / 2));
        match self.random.usize(..14) {
            0..4 => format!("{a} {} {b}", self.pick(&["+", "-", "*", "/"])),
            4 => format!("({a}) {} ({b})", self.pick(&["^", "**", "%", "/"])),
            5 => format!("-({a}) ^ {}", self.pick(&["2", "3", "-1"])),
            6 => format!("{}({a})", self.pick(OF_ONE)),
            7 => format!(
                "{}({a}, {b})",
                self.pick(&["min", "max", "hypot", "pow", "div", "mod", "log", "ramp"])
            ),
            8 => format!("clamp({a}, {b}, 2)"),
            9 => format!("interp({a}, grid, [0, 2, -1, 5])"),
            10 => format!("({}) * ({a})", self.condition(depth)),
            11 => format!("({})", self.block(depth)),
            _ => format!("if {} {{ {a} }} else {{ {b} }}", self.condition(depth)),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let (a, b) = (self.number(depth / 2), self.number(depth / 2));
        let comparison = format!(
            "({a}) {} ({b})",
            self.pick(&["<", "<=", ">", ">=", "==", "!="])
        );
        match self.random.usize(..if depth == 0 { 1 } else { 4 }) {
            2 => format!("!({comparison})"),
            3 => format!(
                "{comparison} {} {}",
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            ),
            _ => comparison,
        }
    }

    fn block(&mut self, depth: usize) -> String {
        let (name, first) = (format!("x{}", self.locals.len()), self.number(depth));
        self.locals.push(name.clone());
        let target = self.random.choice(&self.locals).unwrap().clone();
        let (condition, a, b) = (
            self.condition(depth),
            self.number(depth / 2),
            self.number(depth / 2),
        );
        let middle = match self.random.usize(..4) {
            0 => format!("if {condition} {{ return {a}; }}"),
            1 => format!("if {condition} {{ {target} = {a}; }} else {{ {target} /= {b}; }}"),
            2 => format!("for i in 1..3 {{ if {condition} {{ {target} += i * ({a}); }} }}"),
            _ => format!("if {condition} {{ {target} *= {a}; if r > t {{ return {target}; }} }}"),
        };
        let last = self.number(depth);
        self.locals.pop();
        format!("{{ let {name} = {first}; {middle}; {last} }}")
    }
}

fn law(session: &mut Session, code: &str) -> Law {
    said(session, &format!("let tissue = {};", ball(code)));
    let tissue: Tissue = session.get("tissue").unwrap();
    tissue
        .laws()
        .find(|(name, _)| *name == "gamma")
        .unwrap()
        .1
        .clone()
}

fn value(law: &Law, r: f64, t: f64) -> f64 {
    let given: Vec<f64> = law
        .arguments()
        .iter()
        .map(|name| if name == "r" { r } else { t })
        .collect();
    law.evaluate(&given).unwrap()
}

#[test]
fn the_compiler_and_the_interpreter_agree() {
    let mut writer = Writer {
        random: Rng::with_seed(3),
        locals: Vec::new(),
    };
    let mut session = Session::new();
    said(&mut session, SETUP);
    let mut finite = 0;
    for _ in 0..600 {
        let body = writer.number(4);
        let compiled = law(&mut session, &format!("|r, t| {{ {body} }}"));
        let interpreted = law(
            &mut session,
            &format!("|r, t| {{ while false {{}}; {body} }}"),
        );
        assert!(
            compiled.is_compiled() && !interpreted.is_compiled(),
            "{body}"
        );
        for point in 0..8 {
            let mut draw = || {
                if point < 3 {
                    f64::from(writer.random.u8(..3))
                } else {
                    4.0 * writer.random.f64() - 1.0
                }
            };
            let (r, t) = (draw(), draw());
            let (a, b) = (value(&compiled, r, t), value(&interpreted, r, t));
            let agree = a == b || (a - b).abs() <= 1e-12 * a.abs() || a.is_nan() && b.is_nan();
            assert!(agree, "{body}\nat r = {r}, t = {t}: {a} and {b}");
            finite += usize::from(a.is_finite());
        }
    }
    assert!(
        finite > 3000,
        "only {finite} of the comparisons were of finite numbers"
    );
}
