//! What went wrong, before the run so far is attached to it.

use std::error::Error;
use std::sync::Arc;

use super::tuning::MOST_REGIONS;

use crate::model::{Compression, Law, LawFault, ModelError};
use crate::support::text::significant;

const RESTLESS: &str = "the tissue keeps changing";

/// The kinds of [`SolveError`](super::SolveError).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// Pressure has crushed part of the tissue: J_e is near zero.
    Collapse,
    /// No shape balances the forces.
    ForceBalance,
    /// The radius, the growth rate or the stress increases without bound.
    Runaway,
    /// The tissue has shrunk to nothing.
    Vanished,
    /// There is no steady state that is stable to round disturbances.
    NoEquilibrium,
    /// A law failed, or gave a value out of range.
    Law,
    /// The solver could not go on, though the model may have an answer.
    Numerical,
    /// The work was cancelled through its [`Monitor`](crate::Monitor).
    Interrupted,
    /// The request itself is wrong.
    Invalid,
    /// A quasi-steady species has no steady profile.
    NoProfile,
    /// The hole has closed.
    Closed,
    /// The tissue can no longer hold the pressure in its hole.
    Burst,
    /// The tissue gives way elastically in the shape mode that was asked for.
    Buckling,
}

impl FailureKind {
    /// The name that scripts see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Collapse => "collapse",
            Self::ForceBalance => "force_balance",
            Self::Runaway => "runaway",
            Self::Vanished => "vanished",
            Self::NoEquilibrium => "no_equilibrium",
            Self::Law => "law",
            Self::Numerical => "numerical",
            Self::Interrupted => "interrupted",
            Self::Invalid => "invalid",
            Self::NoProfile => "no_profile",
            Self::Closed => "closed",
            Self::Burst => "burst",
            Self::Buckling => "buckling",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fault(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub(super) kind: FailureKind,
    /// What happened, to be followed by the time and place.
    pub(super) event: String,
    /// Why, and what to try.
    pub(super) explanation: String,
    pub(super) time: Option<f64>,
    pub(super) place: Option<f64>,
    /// The other values that a failed law was given.
    pub(super) given: Vec<(String, f64)>,
    pub(super) law: Option<Law>,
    pub(super) cause: Option<Arc<dyn Error + Send + Sync>>,
}

impl Fault {
    pub(super) fn new(
        kind: FailureKind,
        event: impl Into<String>,
        explanation: impl Into<String>,
    ) -> Self {
        let (event, explanation) = (event.into(), explanation.into());
        Self(Box::new(Details {
            kind,
            event,
            explanation,
            time: None,
            place: None,
            given: Vec::new(),
            law: None,
            cause: None,
        }))
    }

    pub(super) fn kind(&self) -> FailureKind {
        self.0.kind
    }

    pub(super) fn at(mut self, place: f64) -> Self {
        self.0.place = Some(place);
        self
    }

    pub(super) fn at_time(mut self, time: f64) -> Self {
        self.0.time = Some(time);
        self
    }

    pub(super) fn caused_by(mut self, cause: LawFault) -> Self {
        self.0.explanation = cause.to_string();
        self.0.cause = Some(cause.into());
        self
    }

    pub(super) fn of_law(
        owner: &str,
        law: &Law,
        place: Option<f64>,
        given: Vec<(String, f64)>,
        complaint: String,
    ) -> Self {
        let mut fault = Self::new(
            FailureKind::Law,
            format!("the law for `{owner}` {complaint}"),
            "",
        );
        (fault.0.law, fault.0.place, fault.0.given) = (Some(law.clone()), place, given);
        fault
    }

    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::new(FailureKind::Invalid, message, "")
    }

    pub(super) fn interrupted() -> Self {
        Self::new(FailureKind::Interrupted, "interrupted", "")
    }

    /// A trial state that makes no sense, which a shorter step usually avoids.
    #[cold]
    pub(super) fn inadmissible() -> Self {
        Self::numerical("its equations could not be solved")
    }

    pub(super) fn numerical(why: &str) -> Self {
        let advice =
            "Try a looser `tol`, a shorter run, or a smooth switch such as tanh in place of a jump";
        Self::solver_limit(why, advice)
    }

    pub(super) fn lost_in_rounding(field: &str) -> Self {
        let why = format!(
            "rounding took `{field}` below zero where it had all but died out, and the error grew back in its place"
        );
        Self::solver_limit(&why, "Write the law for its logarithm")
    }

    fn solver_limit(why: &str, advice: &str) -> Self {
        Self::new(
            FailureKind::Numerical,
            "the solver could not go on",
            format!("{why}. This is a limit of the solver and not of the model. {advice}"),
        )
    }

    pub(super) fn too_many_regions(law: &str) -> Self {
        Self::invalid(format!(
            "the sharp edges in `{law}` would divide the tissue into more than {MOST_REGIONS} regions, which is the limit; use fewer, or smooth them with `tanh`"
        ))
    }

    pub(super) fn collapse(explanation: String) -> Self {
        Self::new(FailureKind::Collapse, "the tissue collapses", explanation)
    }

    pub(super) fn crushed(
        volume: f64,
        pressure: f64,
        bulk_modulus: f64,
        compression: Compression,
    ) -> Self {
        let [volume, pressure, bulk_modulus] =
            [volume, pressure, bulk_modulus].map(|value| significant(value, 3));
        Self::collapse(match compression {
            Compression::Quadratic => format!(
                "the pressure there ({pressure}) has nearly reached K ({bulk_modulus}), and J_e has fallen to {volume}. \
                The model's tissue cannot resist more. Try a larger K or beta, slower growth, a smaller load, \
                or `compression: \"logarithmic\"`"
            ),
            _ => format!(
                "the pressure there ({pressure}) is so far beyond K ({bulk_modulus}) that J_e has fallen to {volume}. \
                Try a larger K or beta, slower growth or a smaller load"
            ),
        })
    }

    pub(super) fn closed(why: &str) -> Self {
        let advice = "To end a run just before, give it `until`, such as `|R_hole| R_hole < 0.01`";
        Self::new(
            FailureKind::Closed,
            "the hole closes",
            format!("{why}. {advice}"),
        )
    }

    pub(super) fn burst(why: &str) -> Self {
        let advice = "Try a smaller `hole_pressure`, or one that falls as `R_hole` rises";
        Self::new(
            FailureKind::Burst,
            "the tissue bursts",
            format!("{why}. {advice}"),
        )
    }

    pub(super) fn no_profile(species: &str, why: &str) -> Self {
        Self::new(
            FailureKind::NoProfile,
            format!("the species `{species}` has no steady profile"),
            format!(
                "{why}. Give it a `start` to follow it in time, or a reaction that takes it away"
            ),
        )
    }

    pub(super) fn overdrawn(species: &str) -> Self {
        Self::new(
            FailureKind::NoProfile,
            format!("the species `{species}` has no steady profile"),
            format!(
                "it would have to go negative, or to jump. Let its uptake stop when it runs out, as \
                `if {species} > 0 {{ -1 }} else {{ 0 }}` does, or give it a `start` to follow it in time"
            ),
        )
    }

    pub(super) fn negative(species: &str) -> Self {
        Self::new(
            FailureKind::Law,
            format!("`{species}` has gone negative"),
            "its laws treat it as an amount. Check what it is set to, and its value at the surface",
        )
    }

    pub(super) fn unbounded(field: &str, why: &str) -> Self {
        Self::new(
            FailureKind::Runaway,
            format!("`{field}` grows without bound"),
            format!("{why}. Try a shorter run, or a law under which it levels off"),
        )
    }

    pub(super) fn unbalanced(why: &str) -> Self {
        let advice = "Try a larger K or beta, or a load that changes more gently with R";
        Self::new(
            FailureKind::ForceBalance,
            "the force balance is lost",
            format!("{why}. {advice}"),
        )
    }

    pub(super) fn runaway(why: String) -> Self {
        let advice =
            "Try a shorter run, or a law under which growth slows, such as one of c or of stress";
        Self::new(
            FailureKind::Runaway,
            "runaway growth",
            format!("{why}. {advice}"),
        )
    }

    pub(super) fn vanished(why: String) -> Self {
        let advice = "Try a shorter run, or a law under which a small tissue grows";
        Self::new(
            FailureKind::Vanished,
            "the tissue vanishes",
            format!("{why}. {advice}"),
        )
    }

    pub(super) fn restless(why: &str) -> Self {
        Self::new(
            FailureKind::NoEquilibrium,
            RESTLESS,
            format!("{why}. Use `simulate` to follow it"),
        )
    }

    pub(super) fn is_restless(&self) -> bool {
        self.0.event.ends_with(RESTLESS)
    }

    pub(super) fn drifting() -> Self {
        Self::restless("it drifts or oscillates, and shows no sign of stopping")
    }

    pub(super) fn overstrained(fluidity: f64) -> Self {
        Self::new(
            FailureKind::Runaway,
            "runaway stress",
            format!(
                "uneven growth strains the tissue faster than beta = {} relaxes it, so stress never stops building. \
            Try a larger beta or a shorter run",
                significant(fluidity, 3)
            ),
        )
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        let mut fault = Self::invalid(error.to_string());
        fault.0.law = error.law().cloned();
        fault
    }
}
