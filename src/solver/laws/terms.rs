//! A law's formula with its params filled in. Here an argument's number is the index of an [`Input`].

use std::collections::BTreeMap;

use super::interval::Interval;
use crate::model::{Binary, Conditions, Input, Law, Property, Rule, Term};

/// Builds terms, folding constants and merging repeats.
#[derive(Default)]
pub(super) struct Terms {
    pub(super) list: Vec<Term>,
    seen: BTreeMap<Identity, usize>,
}

/// A term's kind, what else tells it apart, and its operands.
type Identity = ((u8, u64), [Option<usize>; 3]);

impl Terms {
    /// The terms of `law`, unless it is a function. Where it asks for γ, it takes in that law's own,
    /// so that it sees the same switches.
    pub(super) fn of(law: &Law, conditions: &Conditions) -> Option<Vec<Term>> {
        let mut terms = Self::default();
        let result = terms.add_law(law, conditions)?;
        Some(terms.needed_for(result))
    }

    fn add_law(&mut self, law: &Law, conditions: &Conditions) -> Option<usize> {
        let formula = match law.rule() {
            Rule::Constant(value) => return Some(self.add(Term::Constant(*value))),
            Rule::Formula(formula) => formula,
            Rule::Function(_) => return None,
        };
        let mut places: Vec<usize> = Vec::with_capacity(formula.0.len());
        for written in &formula.0 {
            let place = match written.renumbered(|operand| places[operand]) {
                Term::Argument(argument) => self.add_name(&law.arguments()[argument], conditions),
                term => self.add(term),
            };
            places.push(place);
        }
        places.last().copied()
    }

    fn add_name(&mut self, name: &str, conditions: &Conditions) -> usize {
        let Some(input) = conditions.input(name) else {
            let value = conditions.constant(name).unwrap_or(f64::NAN);
            return self.add(Term::Constant(value));
        };
        let growth = conditions.law(Property::GrowthRate);
        let taken_in = growth
            .filter(|_| input == Input::GrowthRate)
            .and_then(|growth| self.add_law(growth, conditions));
        taken_in.unwrap_or_else(|| self.add(Term::Argument(input.index())))
    }

    /// The place of `term`, or of a simpler one with the same value.
    pub(super) fn add(&mut self, term: Term) -> usize {
        let constant = |place: usize| match self.list[place] {
            Term::Constant(value) => Some(value),
            _ => None,
        };
        let term = match term {
            Term::Argument(_) => term,
            Term::Select(condition, a, b) if let Some(holds) = constant(condition) => {
                return if holds == 0.0 { b } else { a };
            }
            term if term.operands().all(|operand| constant(operand).is_some()) => {
                Term::Constant(term.evaluate(&[], |operand| constant(operand).unwrap_or_default()))
            }
            Term::Binary(Binary::Pow, a, b) if constant(b) == Some(2.0) => {
                Term::Binary(Binary::Mul, a, a)
            }
            term => term,
        };
        let kind = match &term {
            Term::Constant(value) => (0, value.to_bits()),
            Term::Argument(input) => (1, *input as u64),
            Term::Unary(function, _) => (2, *function as u64),
            Term::Binary(function, ..) => (3, *function as u64),
            Term::Compare(comparison, ..) => (4, *comparison as u64),
            Term::Select(..) => (5, 0),
            Term::Interpolate(curve, _) => (6, std::sync::Arc::as_ptr(curve).addr() as u64),
        };
        let mut operands = term.operands();
        let key = (kind, [(); 3].map(|()| operands.next()));
        *self.seen.entry(key).or_insert_with(|| {
            self.list.push(term);
            self.list.len() - 1
        })
    }

    /// The terms that lead to the one at `result`.
    pub(super) fn needed_for(&self, result: usize) -> Vec<Term> {
        let mut needed = vec![false; result + 1];
        needed[result] = true;
        for place in (0..=result).rev() {
            if needed[place] {
                self.list[place]
                    .operands()
                    .for_each(|operand| needed[operand] = true);
            }
        }
        let (mut kept, mut places) = (Vec::with_capacity(result + 1), vec![0; result + 1]);
        for place in (0..=result).filter(|place| needed[*place]) {
            kept.push(self.list[place].renumbered(|operand| places[operand]));
            places[place] = kept.len() - 1;
        }
        kept
    }
}

/// Bounds on the last of `terms`, given bounds on each input.
pub(super) fn bounds_of(terms: &[Term], inputs: &[Interval]) -> Interval {
    let mut bounds = Vec::with_capacity(terms.len());
    for term in terms {
        bounds.push(match term {
            Term::Argument(input) => inputs[*input],
            _ => Interval::of(term, &bounds),
        });
    }
    bounds[bounds.len() - 1]
}
