//! The small values of a field that matter all the same: a level that a law names, and the edge of a wave.

use super::interval::Interval;
use super::{BoundLaw, InputSet, Scope};
use crate::model::{Input, Kind, Own, Property, Term};

/// The logarithms of the least and the greatest level that is looked for.
const SEARCHED: [f64; 2] = [-230.0, 70.0];

impl Scope {
    /// Each field that `law` compares, with about the value at which the comparison turns.
    pub(crate) fn levels_in(&self, law: &BoundLaw) -> Vec<(Input, f64)> {
        let (Some(program), mut levels) = (law.program(), Vec::new()) else {
            return Vec::new();
        };
        let own = self.conditions.own().iter().map(|own| own.input);
        let own: InputSet = own.chain([Input::GrowthFactor]).collect();
        for &place in &program.switches {
            let fields = program.uses[place].shared_with(own);
            if fields.is_empty() || !matches!(program.terms[place], Term::Compare(..)) {
                continue;
            }
            let holds = |log_level: f64| {
                let (mut inputs, mut values) =
                    (self.at_rest.clone(), Vec::with_capacity(place + 1));
                fields
                    .iter()
                    .for_each(|field| inputs[field.index()] = log_level.exp());
                for term in &program.terms[..=place] {
                    values.push(term.evaluate(&inputs, |operand| values[operand]));
                }
                values[place]
            };
            let ([mut low, mut high], when_scarce) = (SEARCHED, holds(SEARCHED[0]));
            if holds(high) == when_scarce {
                continue;
            }
            while high - low > 0.3 {
                let middle = 0.5 * (low + high);
                *(if holds(middle) == when_scarce {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            let fields = fields
                .iter()
                .flat_map(|field| self.least_of(field).with(field).iter());
            levels.extend(fields.map(|field| (field, low.exp())));
        }
        levels
    }

    /// What `field` is the least value of, if it is such a variable.
    fn least_of(&self, field: Input) -> InputSet {
        let law = field
            .own()
            .and_then(|own| self.conditions.own()[own].law(Property::Min));
        law.into_iter()
            .flat_map(|law| self.conditions.inputs_of(law))
            .collect()
    }

    /// Each diffusing species that multiplies where it is scarce, with its rate there.
    pub(crate) fn invaders(&self) -> impl Iterator<Item = (Input, f64)> {
        let species = self
            .conditions
            .own()
            .iter()
            .filter(|own| own.kind == Kind::Species && self.regrowing.has(own.input));
        species.filter_map(|own: &Own| {
            let typical: Vec<Interval> =
                self.typical.iter().map(|it| Interval::point(*it)).collect();
            let scarce = 1e-9 * self.known_size(own.input);
            let [some, none] =
                [scarce, 0.0].map(|amount| self.source_at(own, amount, &typical).high);
            (none == 0.0 && some > 0.0).then_some((own.input, some / scarce))
        })
    }
}
