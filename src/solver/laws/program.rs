//! A formula with its params filled in, run on eight points at a time.

use super::enclosure::TermBounds;
use super::ramp::{Ramp, blend, mix};
use super::smoothness::{LOW_DEGREE, is_low_degree};
use super::{InputSet, Inputs, Scope};
use crate::model::{Binary, Input, Term, Unary};
use crate::solver::numeric::{Lanes, NODES, vectorised};

/// Which way every switch has gone at each point, hashed. Between changes in it the law is smooth.
pub(super) type Branches = [u64; NODES];

pub(crate) struct Program {
    /// Here an argument's number is the index of an [`Input`].
    pub(super) terms: Vec<Term>,
    /// What each term depends on.
    pub(super) uses: Vec<InputSet>,
    /// The terms that are not constants.
    varying: Vec<usize>,
    /// The terms at which the law can jump or kink.
    pub(super) switches: Vec<usize>,
    pub(super) ramps: Vec<Option<Ramp>>,
    /// The inputs that are shares above a threshold, which Newton's method may take beyond 0 and 1.
    shares: InputSet,
    /// Whether an input that equals a level is truly there.
    pub(super) trusts_equality: bool,
    pub(super) values: Vec<Lanes>,
    adjoints: Vec<Lanes>,
    pub(super) known: TermBounds,
}

/// Which side of its switch `term` is on, given its own value and its operands'.
#[inline(always)]
pub(super) fn branch(term: &Term, value: f64, earlier: impl Fn(usize) -> f64) -> u64 {
    match term {
        Term::Compare(..) => u64::from(value > 0.0) + u64::from(value >= 1.0),
        Term::Unary(Unary::Abs, a) => u64::from(earlier(*a) < 0.0),
        Term::Binary(Binary::Rem, a, b) => {
            ((earlier(*a) - value) / earlier(*b)).round() as i64 as u64
        }
        Term::Binary(_, a, b) => u64::from(earlier(*a) < earlier(*b)),
        Term::Interpolate(curve, a) => curve.piece(earlier(*a)) as u64,
        _ => value as i64 as u64,
    }
}

impl Program {
    pub(super) fn new(terms: Vec<Term>, scope: &Scope) -> Self {
        let mut uses: Vec<InputSet> = Vec::with_capacity(terms.len());
        for term in &terms {
            uses.push(match term {
                Term::Argument(input) => InputSet::of(scope.inputs[*input]),
                _ => term
                    .operands()
                    .fold(InputSet::NONE, |all, operand| all.union(uses[operand])),
            });
        }
        let start = |term: &Term| {
            if let Term::Constant(value) = term {
                Lanes::splat(*value)
            } else {
                Lanes::ZERO
            }
        };
        Self {
            varying: (0..terms.len())
                .filter(|place| !matches!(terms[*place], Term::Constant(_)))
                .collect(),
            switches: (0..terms.len())
                .filter(|place| terms[*place].is_switch())
                .collect(),
            ramps: scope.ramps(&terms, &uses),
            shares: scope.shared_thresholds().map(|known| known.share).collect(),
            values: terms.iter().map(start).collect(),
            adjoints: vec![Lanes::ZERO; terms.len()],
            known: TermBounds::default(),
            trusts_equality: true,
            terms,
            uses,
        }
    }

    pub(super) fn inputs(&self) -> InputSet {
        self.uses[self.uses.len() - 1]
    }

    #[inline(always)]
    fn is_share(&self, place: usize) -> bool {
        !self.uses[place].shared_with(self.shares).is_empty()
    }

    /// The inputs that it does more with than compare.
    pub(super) fn computed_with(&self) -> InputSet {
        let terms = self
            .terms
            .iter()
            .filter(|term| !matches!(term, Term::Compare(..)));
        let inputs = terms
            .flat_map(Term::operands)
            .filter(|operand| matches!(self.terms[*operand], Term::Argument(_)));
        inputs.fold(InputSet::NONE, |all, input| all.union(self.uses[input]))
    }

    /// The switches that the run does not simply stop at.
    pub(super) fn moving_switches(&self) -> impl Iterator<Item = (&Term, InputSet)> {
        let switches = self
            .switches
            .iter()
            .map(|place| (&self.terms[*place], self.uses[*place]));
        switches.filter(|(_, uses)| !uses.is_only(Input::Time))
    }

    /// The law's degree as a polynomial in the inputs that `vary`. It is infinite if it is not one of low degree.
    pub(super) fn degree(&self, vary: impl Fn(InputSet) -> bool) -> f64 {
        let mut degrees: Vec<f64> = Vec::with_capacity(self.terms.len());
        for (term, uses) in self.terms.iter().zip(&self.uses) {
            let degree = match *term {
                _ if !vary(*uses) => 0.0,
                Term::Argument(_) => 1.0,
                Term::Unary(Unary::Neg, a) => degrees[a],
                Term::Binary(Binary::Add | Binary::Sub, a, b) => degrees[a].max(degrees[b]),
                Term::Binary(Binary::Mul, a, b) => degrees[a] + degrees[b],
                Term::Binary(Binary::Div, a, b) if degrees[b] == 0.0 => degrees[a],
                Term::Binary(Binary::Pow, a, b)
                    if let Term::Constant(power) = self.terms[b]
                        && is_low_degree(power) =>
                {
                    degrees[a] * power
                }
                Term::Select(condition, a, b) if self.is_share(condition) => {
                    degrees[condition] + degrees[a].max(degrees[b])
                }
                Term::Select(condition, a, b) if degrees[condition] == 0.0 => {
                    degrees[a].max(degrees[b])
                }
                _ => f64::INFINITY,
            };
            degrees.push(if degree <= LOW_DEGREE {
                degree
            } else {
                f64::INFINITY
            });
        }
        degrees[degrees.len() - 1]
    }

    pub(super) fn evaluate(&mut self, inputs: &Inputs) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                let v = &mut self.values[..];
                for &place in &self.varying {
                    let term = &self.terms[place];
                    v[place] = match *term {
                        Term::Argument(input) => inputs.0[input],
                        Term::Binary(Binary::Add, a, b) => v[a] + v[b],
                        Term::Binary(Binary::Sub, a, b) => v[a] - v[b],
                        Term::Binary(Binary::Mul, a, b) => v[a] * v[b],
                        Term::Binary(Binary::Div, a, b) => v[a] / v[b],
                        Term::Binary(Binary::Min, a, b) => {
                            v[a].zip(v[b], |a, b| Binary::Min.evaluate(a, b))
                        }
                        Term::Binary(Binary::Max, a, b) => {
                            v[a].zip(v[b], |a, b| Binary::Max.evaluate(a, b))
                        }
                        Term::Unary(Unary::Neg, a) => -v[a],
                        Term::Compare(_, a, b) if let Some(ramp) = self.ramps[place] => {
                            ramp.value(v[a], v[b], self.trusts_equality)
                        }
                        Term::Select(condition, a, b)
                            if !self.uses[condition].shared_with(self.shares).is_empty() =>
                        {
                            Lanes::from_fn(|i| mix(v[condition][i], v[a][i], v[b][i]))
                        }
                        Term::Select(condition, a, b) => {
                            Lanes::from_fn(|i| blend(v[condition][i], v[a][i], v[b][i]))
                        }
                        _ if !self.uses[place].has_fields()
                            && term.operands().all(|a| v[a] == Lanes::splat(v[a][0])) =>
                        {
                            Lanes::splat(one_lane(term, v, 0))
                        }
                        Term::Unary(Unary::Exp, a) => v[a].exp(),
                        Term::Unary(Unary::Ln, a) => v[a].ln(),
                        _ => Lanes::from_fn(|lane| one_lane(term, v, lane)),
                    };
                }
                v[v.len() - 1]
            },
        )
    }

    /// The branches taken in the last evaluation, by the switches that `counts` picks.
    pub(super) fn branches(&self, counts: impl Fn(InputSet) -> bool) -> Branches {
        let mut hashes = Branches::default();
        for &place in self
            .switches
            .iter()
            .filter(|place| counts(self.uses[**place]))
        {
            for (lane, hash) in hashes.iter_mut().enumerate() {
                let taken = branch(&self.terms[place], self.values[place][lane], |operand| {
                    self.values[operand][lane]
                });
                *hash = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(taken);
            }
        }
        hashes
    }

    /// How far from the point at `lane` to the next a straight line puts the first switch that the last evaluation found between them.
    pub(super) fn crossing(&self, lane: usize) -> Option<f64> {
        self.switches.iter().find_map(|place| {
            let (Term::Compare(_, a, b) | Term::Binary(Binary::Min | Binary::Max, a, b)) =
                self.terms[*place]
            else {
                return None;
            };
            let (a, b) = (self.values[a], self.values[b]);
            let (gap, levels) =
                self.ramps[*place].map_or((a - b, [0.0; 2]), |ramp| (ramp.rise(a, b), [0.0, 1.0]));
            let shares = levels.map(|level| (level - gap[lane]) / (gap[lane + 1] - gap[lane]));
            shares
                .into_iter()
                .find(|share| (1e-3..=0.999).contains(share))
        })
    }

    /// The excess over its threshold of a jump that, in the last evaluation, could have been passed and
    /// passed back between two points. A jump with stress often runs along its threshold.
    pub(super) fn grazing(&self) -> Option<Lanes> {
        self.switches.iter().find_map(|place| {
            let (&Term::Compare(_, a, b), Some(ramp)) = (&self.terms[*place], self.ramps[*place])
            else {
                return None;
            };
            let (a, b) = (self.values[a], self.values[b]);
            let may_turn = self.uses[*place].has_stress() || !(a - b).is_monotone();
            (may_turn && ramp.is_grazed(a, b)).then(|| a - b)
        })
    }

    /// The derivative in each input at the last evaluation, by one sweep backwards.
    pub(super) fn gradient(&mut self, slopes: &mut Inputs) {
        vectorised(
            #[inline(always)]
            || self.sweep_backwards(slopes),
        );
    }

    #[inline(always)]
    fn sweep_backwards(&mut self, slopes: &mut Inputs) {
        let (v, adjoints) = (&self.values, &mut self.adjoints);
        adjoints.fill(Lanes::ZERO);
        adjoints[v.len() - 1] = Lanes::ONE;
        for (place, term) in self.terms.iter().enumerate().rev() {
            let weight = adjoints[place];
            // An infinite slope, or NaN in a branch not taken, must not spread to the rest.
            let mut pass = |operand: usize, slope: Lanes| {
                adjoints[operand] += (weight * slope).map(|x| if x.is_finite() { x } else { 0.0 });
            };
            let inside = |x: f64| f64::from(x > 0.0 && x < 1.0);
            match *term {
                Term::Constant(_) => {}
                Term::Argument(input) => slopes.0[input] = weight,
                Term::Unary(function, a) => {
                    pass(a, v[a].zip(v[place], |x, y| function.slope(x, y)))
                }
                Term::Binary(function @ (Binary::Add | Binary::Sub), a, b) => {
                    pass(a, Lanes::ONE);
                    pass(
                        b,
                        Lanes::splat(if function == Binary::Add { 1.0 } else { -1.0 }),
                    );
                }
                Term::Binary(Binary::Div, a, b) => {
                    pass(a, 1.0 / v[b]);
                    pass(b, -v[place] / v[b]);
                }
                Term::Binary(Binary::Mul, a, b) => {
                    pass(a, v[b]);
                    pass(b, v[a]);
                }
                Term::Binary(function, a, b) => {
                    let both: [_; NODES] =
                        std::array::from_fn(|i| function.slopes(v[a][i], v[b][i], v[place][i]));
                    pass(a, Lanes::from_fn(|i| both[i].0));
                    pass(b, Lanes::from_fn(|i| both[i].1));
                }
                Term::Compare(_, a, b) => {
                    let slope =
                        v[place].map(inside) * self.ramps[place].map_or(0.0, |ramp| ramp.slope);
                    pass(a, slope);
                    pass(b, -slope);
                }
                Term::Select(condition, a, b)
                    if !self.uses[condition].shared_with(self.shares).is_empty() =>
                {
                    pass(condition, v[a] - v[b]);
                    pass(a, v[condition]);
                    pass(b, 1.0 - v[condition]);
                }
                Term::Select(condition, a, b) => {
                    let share = v[condition].map(|x| blend(x, 1.0, 0.0));
                    pass(condition, v[condition].map(inside) * (v[a] - v[b]));
                    pass(a, share);
                    pass(b, 1.0 - share);
                }
                Term::Interpolate(ref curve, a) => pass(a, v[a].map(|x| curve.slope(x))),
            }
        }
    }
}

#[inline(never)]
fn one_lane(term: &Term, values: &[Lanes], lane: usize) -> f64 {
    term.evaluate(&[], |operand| values[operand][lane])
}
