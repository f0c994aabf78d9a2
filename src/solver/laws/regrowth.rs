//! Which fields could grow back from next to nothing, as cells do after a deep kill and a drug cannot.

use std::sync::Arc;

use super::interval::Interval;
use super::{InputSet, Scope, Softening};
use crate::model::{Conditions, Input, Law, Own, Property, Tissue};

/// Amounts at which a field's law is tried, whatever its units.
const TRIALS: [f64; 9] = [1e-24, 1e-18, 1e-12, 1e-6, 1e-2, 1e2, 1e6, 1e12, 1e18];

/// Whether the fields have the very same laws and params in both, as they do through most of a long protocol.
fn has_same_sources(a: &Conditions, b: &Conditions) -> bool {
    fn sources(it: &Conditions) -> impl Iterator<Item = &Law> {
        let laws = it.own().iter().filter_map(|own| own.law(own.source()));
        laws.chain(it.law(Property::GrowthRate))
    }
    a.params() == b.params()
        && sources(a).count() == sources(b).count()
        && sources(a).zip(sources(b)).all(|(a, b)| a.is_clone_of(b))
}

impl InputSet {
    /// The fields of `tissue` that can regrow at any stage of its protocol.
    pub(crate) fn regrowing(tissue: &Tissue) -> Self {
        let (first, protocol) = (tissue.conditions(), tissue.protocol());
        if first.own().is_empty() && protocol.iter().all(|it| it.settings.own.is_empty()) {
            return Self::NONE;
        }
        let (mut stages, mut latest) = (vec![first.clone()], Conditions::clone(first));
        let mut note = |stage: &Conditions| {
            if !stages
                .iter()
                .rev()
                .any(|known| has_same_sources(known, stage))
            {
                stages.push(Arc::new(stage.clone()));
            }
        };
        for change in protocol {
            // A change on a condition may be made without those that were written before it.
            if change.trigger.condition().is_some()
                && let Ok(stage) = first.changed(&change.settings)
            {
                note(&stage);
            }
            if let Ok(stage) = latest.changed(&change.settings) {
                note(&stage);
                latest = stage;
            }
        }
        let mut regrowing = Self::NONE;
        for conditions in stages.into_iter().filter(|it| !it.own().is_empty()) {
            let scope = Scope::new(conditions, Softening::NONE, 1.0);
            let mut ranges = scope.ranges.clone();
            ranges[Input::Time.index()].low = -1e30;
            for own in scope.evolving() {
                if (scope.multiplies(own, &ranges) || scope.feeds_on_others_that_it_feeds(own))
                    && !scope.runs_out(own, &ranges)
                {
                    regrowing = regrowing.with(own.input);
                }
            }
        }
        regrowing
    }
}

impl Scope {
    fn evolving(&self) -> impl Iterator<Item = &Own> {
        self.conditions.own().iter().filter(|own| own.evolves())
    }

    /// What the rate or the reaction of a field asks for.
    fn asked_by(&self, own: &Own) -> InputSet {
        let law = own.law(own.source()).into_iter();
        law.flat_map(|law| self.conditions.inputs_of(law)).collect()
    }

    /// Bounds on that law, where the field has this `amount`.
    pub(super) fn source_at(&self, own: &Own, amount: f64, ranges: &[Interval]) -> Interval {
        let mut ranges = ranges.to_vec();
        ranges[own.input.index()] = Interval::point(amount);
        self.bounds(own, own.source(), &ranges)
    }

    /// Whether some of a field may make more of it than none does.
    fn multiplies(&self, own: &Own, ranges: &[Interval]) -> bool {
        // What the other fields add could swamp its own part, so it is tried without them too.
        let mut alone = ranges.to_vec();
        for other in self.evolving() {
            alone[other.input.index()] = Interval::point(0.0);
        }
        let gains = |ranges: &[Interval]| {
            let from_nothing = self.source_at(own, 0.0, ranges).high;
            let is_faster = |amount| self.source_at(own, amount, ranges).high > from_nothing;
            !from_nothing.is_finite() || TRIALS.into_iter().any(is_faster)
        };
        self.asked_by(own).has(own.input) && (gains(ranges) || gains(&alone))
    }

    /// Cells that pass between two states can multiply as a whole, though neither state does alone.
    fn feeds_on_others_that_it_feeds(&self, own: &Own) -> bool {
        let mut upstream = self.asked_by(own).without(own.input);
        for _ in self.evolving() {
            for other in self.evolving().filter(|other| other.input != own.input) {
                if upstream.has(other.input) {
                    upstream = upstream.union(self.asked_by(other));
                }
            }
        }
        upstream.has(own.input)
    }

    /// Whether its loss falls more slowly than it does, so that it reaches zero or passes through.
    fn runs_out(&self, own: &Own, ranges: &[Interval]) -> bool {
        let [scarce, scarcer] =
            [1e-100, 1e-200].map(|amount| -self.source_at(own, amount, ranges).low / amount);
        scarcer > 10.0 * scarce.max(0.0)
    }
}
