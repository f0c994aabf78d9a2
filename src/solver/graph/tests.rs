use super::*;
use crate::solver::layout::Layout;
use crate::solver::mesh::Mesh;

/// A function of s.
type Profile<'a> = &'a dyn Fn(f64) -> f64;
/// A formula in a profile and a number.
type Formula = for<'a> fn(Value<'a>, Value<'a>) -> Value<'a>;

struct Case {
    graph: Graph,
    result: Node,
    layout: Layout,
    mesh: Mesh,
}

impl Case {
    fn new(formula: Formula, elements: usize, dimension: u32) -> Self {
        let builder = Builder::default();
        let [profile, number] = [Place::Block(0), Place::Whole(0)].map(|it| builder.unknown(it)[0]);
        let result = formula(profile, number).node;
        let edges: Vec<f64> = (0..=elements).map(|k| k as f64 / elements as f64).collect();
        Self {
            graph: builder.finish(None),
            result,
            layout: Layout::of_names(&["a"], &["f"]),
            mesh: Mesh::with_edges(&edges, &[0.0, 1.0], 0.5, dimension),
        }
    }

    fn unknowns(&self, profile: Profile<'_>, number: f64) -> Vec<Lanes> {
        let profile = self.mesh.elements.iter().map(|it| it.s.map(profile));
        [Lanes::splat(number)].into_iter().chain(profile).collect()
    }

    fn evaluate(&mut self, profile: Profile<'_>, number: f64) -> Vec<Lanes> {
        let (unknowns, count) = (self.unknowns(profile, number), self.mesh.len());
        self.graph.load((&self.layout, count), 0.0, &unknowns, None);
        self.graph.complete(&self.mesh, &[self.result]).unwrap();
        (0..count)
            .map(|at| self.graph.at(self.result, at))
            .collect()
    }
}

#[test]
fn derivatives_agree_with_central_differences() {
    const STEP: f64 = 1e-5;
    let formulas: [Formula; 9] = [
        |f, a| (f * a - 2.0 * f) / (a + f * f) + 1.0 / f,
        |f, a| f.exp() * f.ln() + (f * a).root() + f.apply(Unary::Tanh).combine(Binary::Pow, a),
        |f, a| (f * a).mean() * f.mean().overall(),
        |f, a| (f * f).inwards(a.exp()),
        |f, _| f.across(Operator::RegionMean) * f.across(Operator::MeanFromBorder),
        |f, a| f.across(Operator::InwardsWithin) * f.across_with(Operator::Outside, a),
        |f, _| f.across(Operator::CellRise) * f.across(Operator::CellMiddle),
        |f, a| f.carried_by(f * a),
        |f, a| f.mean().carried_by(-f).inwards(a).mean(),
    ];
    let (profile, change) = (
        |s: f64| 2.0 + (3.0 * s).cos(),
        |s: f64| 0.5 + (5.0 * s).sin(),
    );
    for (place, formula) in formulas.into_iter().enumerate() {
        for dimension in [2, 3] {
            let mut case = Case::new(formula, 3, dimension);
            let [above, below, _] = [STEP, -STEP, 0.0]
                .map(|by| case.evaluate(&|s| profile(s) + by * change(s), 0.7 + by));
            let (order, rates) = (
                case.graph.needed_for([case.result]),
                case.unknowns(&change, 1.0),
            );
            let tangent = case
                .graph
                .tangent((&case.layout, &case.mesh), &order, &rates)
                .unwrap();
            for at in 0..case.mesh.len() {
                let difference = (above[at] - below[at]) / (2.0 * STEP);
                let miss = tangent.at(&case.graph, case.result, at) - difference;
                assert!(
                    miss.is_finite() && miss.peak() < 1e-7 * difference.peak(),
                    "formula {place}: {miss:?}"
                );
            }
        }
    }
}

#[test]
fn operators_converge_at_the_order_of_their_polynomials() {
    // Degree 7 gives order 8, and a derivative loses one. Narrow elements damp degrees 6 and 7, which loses two more.
    for (dimension, count, transport) in [(2, 4, 7.0), (3, 4, 7.0), (3, 16, 5.0)] {
        let frequency = count as f64;
        let wave = |s: f64| (frequency * s).cos();
        let s_slope = |s: f64| -frequency * s * (frequency * s).sin();
        // Each has its operand, its exact result, and its order.
        let cases: [(Formula, Profile<'_>, Profile<'_>, f64); 4] = [
            (
                |f, _| f.mean(),
                &|s| wave(s) + s_slope(s) / f64::from(dimension),
                &wave,
                8.0,
            ),
            (
                |f, a| f.inwards(a),
                &|s| -s_slope(s),
                &|s| wave(s) - wave(1.0) + 1.0,
                8.0,
            ),
            (|f, a| f.carried_by(a), &wave, &s_slope, transport),
            (|f, a| f.carried_by(-a), &wave, &|s| -s_slope(s), transport),
        ];
        for (place, (formula, operand, exact, order)) in cases.into_iter().enumerate() {
            let [coarse, fine] = [count, 2 * count].map(|elements| {
                let mut case = Case::new(formula, elements, dimension);
                let both = case
                    .evaluate(operand, 1.0)
                    .into_iter()
                    .zip(&case.mesh.elements);
                both.map(|(found, it)| (found - it.s.map(exact)).peak())
                    .fold(0.0, f64::max)
            });
            let observed = (coarse / fine).log2();
            assert!(
                observed > order - 0.3 && fine < 1e-5,
                "case {place}: order {observed}, error {fine}"
            );
        }
    }
}
