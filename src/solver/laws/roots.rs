//! Fractional powers of a field, which its ripples and rounding can take just below zero.

use super::interval::Interval;
use super::terms::{Terms, bounds_of};
use super::{BoundLaw, InputSet, Scope};
use crate::model::{Binary, Input, Kind, Term, Unary};
use crate::solver::tuning::RIPPLE;

/// The place of the operand that must not be negative, if `term` is a root or a fractional power.
fn base_of(term: &Term, terms: &[Term]) -> Option<usize> {
    let is_whole = |power: usize| matches!(terms[power], Term::Constant(it) if it.fract() == 0.0);
    match *term {
        Term::Unary(Unary::Sqrt, base) => Some(base),
        Term::Binary(Binary::Pow, base, power) if !is_whole(power) => Some(base),
        _ => None,
    }
}

impl Scope {
    fn is_carried(&self, input: Input) -> bool {
        let own = input.own().and_then(|own| self.conditions.own().get(own));
        own.is_some_and(|own| own.kind == Kind::Carried)
    }

    /// How far below zero a `base` may be and still count as zero, unless it needs no such care.
    fn allowance(&self, base: &[Term]) -> Option<f64> {
        let inputs = base.iter().filter_map(|term| match term {
            Term::Argument(input) => Some(self.inputs[*input]),
            _ => None,
        });
        let own = inputs.collect::<InputSet>().own();
        if own.is_empty() {
            return None;
        }
        if bounds_of(base, &self.ranges).low >= 0.0 {
            // Species have their floors. A carried field ripples by a share of its size beside a front.
            return own
                .iter()
                .any(|it| self.is_carried(it))
                .then_some(f64::INFINITY);
        }
        let usual = |size: &f64| Interval {
            low: 0.0,
            high: *size,
        };
        let usual: Vec<Interval> = self.typical.iter().map(usual).collect();
        Some(RIPPLE * bounds_of(base, &usual).size()).filter(|it| it.is_finite())
    }

    /// `terms` with each such base raised to zero, as long as it is within its allowance.
    pub(super) fn with_roots_guarded(&self, terms: Vec<Term>) -> Vec<Term> {
        if terms.iter().all(|term| base_of(term, &terms).is_none()) {
            return terms;
        }
        let (mut new, mut places) = (Terms::default(), Vec::<usize>::new());
        for term in &terms {
            let mut term = term.renumbered(|operand| places[operand]);
            if let Some(base) = base_of(&term, &new.list)
                && let Some(allowance) = self.allowance(&new.needed_for(base))
            {
                let mut floor = new.add(Term::Constant(0.0));
                if allowance.is_finite() {
                    let allowance = new.add(Term::Constant(allowance));
                    let lifted = new.add(Term::Binary(Binary::Add, base, allowance));
                    floor = new.add(Term::Binary(Binary::Min, lifted, floor));
                }
                let raised = new.add(Term::Binary(Binary::Max, base, floor));
                term = term.renumbered(|operand| if operand == base { raised } else { operand });
            }
            places.push(new.add(term));
        }
        new.needed_for(places[places.len() - 1])
    }

    /// The carried fields that are never negative, and of which `law` takes a root.
    pub(super) fn rooted_amounts(&self, law: &BoundLaw) -> InputSet {
        let Some(program) = law.program() else {
            return InputSet::NONE;
        };
        let bases = program
            .terms
            .iter()
            .filter_map(|term| base_of(term, &program.terms));
        let fields = bases.flat_map(|base| program.uses[base].iter());
        fields
            .filter(|it| self.is_carried(*it) && self.is_never_negative(*it))
            .collect()
    }
}
