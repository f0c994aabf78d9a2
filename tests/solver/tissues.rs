//! The tissues that the tests start from, and ways to compare them.

use auxo::model::{Comparison, Expr, Geometry, Law, Settings, Tissue, Unary};
use auxo::script::Session;
use auxo::solver::{Field, Run, State};
use fastrand::Rng;

pub const SHAPES: [Geometry; 2] = [Geometry::Spheroid, Geometry::Disc];
pub const INF: f64 = f64::INFINITY;

pub fn x(name: &str) -> Expr {
    Expr::named(name)
}

pub fn above(name: &str, threshold: f64) -> Expr {
    x(name).compare(Comparison::Greater, threshold)
}

pub fn below(name: &str, threshold: f64) -> Expr {
    x(name).compare(Comparison::Less, threshold)
}

pub fn squared(expr: Expr) -> Expr {
    expr.clone() * expr
}

pub fn exp(expr: Expr) -> Expr {
    expr.apply(Unary::Exp)
}

/// A Gaussian in `name` whose integral is one.
pub fn pulse(name: &str, middle: f64, width: f64) -> Expr {
    exp(-squared((x(name) - middle) / width)) / (width * std::f64::consts::PI.sqrt())
}

pub fn numbers(values: &[(&str, f64)]) -> Settings {
    values
        .iter()
        .fold(Settings::new(), |settings, (name, value)| {
            settings.set(name, *value)
        })
}

/// R0 = 1, K = 2 and beta = 1, unless `values` say otherwise.
pub fn tissue(shape: Geometry, growth: impl Into<Law>, values: &[(&str, f64)]) -> Tissue {
    let plain = numbers(&[("R0", 1.0), ("K", 2.0), ("beta", 1.0), ("L", 0.3)]).set("gamma", growth);
    Tissue::new(shape, plain)
        .unwrap()
        .copy(numbers(values))
        .unwrap()
}

pub fn spheroid(growth: impl Into<Law>, values: &[(&str, f64)]) -> Tissue {
    tissue(Geometry::Spheroid, growth, values)
}

/// The tissue that a script's `expression` gives, which is briefer than Rust where it has many laws.
pub fn scripted(expression: &str) -> Tissue {
    let mut session = Session::new();
    session
        .eval(&format!("let tissue = {expression};"))
        .unwrap();
    session.get("tissue").unwrap()
}

pub fn prescribed_law() -> Expr {
    0.1 * (1.0 - x("r"))
}

pub fn tumour_law() -> Expr {
    0.2 * x("c") - 0.1
}

/// The paper's tumour.
pub fn tumour() -> Tissue {
    spheroid(tumour_law(), &[("R0", 1.3), ("beta", 0.3)])
}

pub fn dimension(shape: Geometry) -> f64 {
    shape.dimension().into()
}

/// A field at a fraction of the radius.
pub fn at(state: &State, field: Field, fraction: f64) -> f64 {
    state.sample(field, fraction * state.radius()).unwrap()
}

/// The integral over the tissue of a function of the fraction of the radius, by Simpson's rule.
pub fn integral(state: &State, function: impl Fn(f64) -> f64) -> f64 {
    let (shape, intervals) = (state.geometry(), 200);
    let weighted = (0..=intervals).map(|i| {
        let fraction = f64::from(i) / f64::from(intervals);
        let weight = if i == 0 || i == intervals {
            1.0
        } else {
            f64::from(2 + 2 * (i % 2))
        };
        weight * function(fraction) * fraction.powf(dimension(shape) - 1.0)
    });
    weighted.sum::<f64>() / f64::from(3 * intervals)
        * dimension(shape)
        * shape.volume(state.radius())
}

pub fn named_at(state: &State, name: &str, fraction: f64) -> f64 {
    state
        .sample_named(name, &[fraction * state.radius()])
        .unwrap()[0]
}

/// Within `tolerance`: absolute below one, and relative above.
#[track_caller]
pub fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs().max(1.0),
        "got {got}, expected {expected} within {tolerance}"
    );
}

/// That `run`, made by `script`, meets its tolerance and ends within its stated error of `radius`.
#[track_caller]
pub fn assert_within_stated_error(run: &Run, radius: f64, script: &str) {
    let error = run.last().radius() / radius - 1.0;
    let stated = run.report().accuracy.radius_error();
    assert_eq!(run.report().accuracy.warning(), None, "{script}");
    assert!(error.abs() <= stated, "{error} for {stated}: {script}");
}

/// A stated error is an estimate, which the manual allows a rare case to exceed by this factor.
pub const RARE_EXCESS: f64 = 3.0;

/// Like [`assert_within_stated_error`], for a case that was picked out of many for being the worst.
#[track_caller]
pub fn assert_near_stated_error(run: &Run, radius: f64, script: &str) {
    let (error, accuracy) = (run.last().radius() / radius - 1.0, run.report().accuracy);
    assert_eq!(accuracy.warning(), None, "{script}");
    let allowed = (RARE_EXCESS * accuracy.radius_error()).min(accuracy.tolerance());
    assert!(error.abs() <= allowed, "{error} for {allowed}: {script}");
}

/// Draws numbers between two bounds, evenly on a logarithmic scale.
pub fn log_uniform(seed: u64) -> impl FnMut(f64, f64) -> f64 {
    let mut random = Rng::with_seed(seed);
    move |low, high| low * (high / low).powf(random.f64())
}
