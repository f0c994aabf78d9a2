//! The jumps in a tissue's laws that keep a solve from its usual accuracy.

use super::laws::{FieldLaw, Role, Scope, Softening};
use crate::model::{Property, Reach, Slot, Tissue};

/// Whether any of the tissue's laws that `is_wanted` passes `test`.
fn has_law(
    tissue: &Tissue,
    is_wanted: impl Fn(Property, Reach) -> bool,
    test: impl Fn(FieldLaw) -> bool,
) -> bool {
    let conditions = tissue.conditions();
    tissue.all_laws().into_iter().any(|(name, law)| {
        let property = match conditions.slot(name) {
            Some(Slot::Option(property) | Slot::Key(_, property)) => property,
            _ => return false,
        };
        let scope = || Scope::new(conditions.clone(), Softening::NONE, 1.0);
        let role = || Role {
            property: Some(property),
            ..Role::called(name)
        };
        law.as_number().is_none()
            && is_wanted(property, conditions.reach_of(law))
            && test(FieldLaw::new(role(), law, &scope()))
    })
}

/// Whether a law jumps at a threshold of stress, along which the tissue may then slide, or K or μ jumps within the tissue.
pub(super) fn converges_slowly(tissue: &Tissue) -> bool {
    let senses_stress = |property, reach| reach >= Reach::Stress && property != Property::Start;
    let is_modulus =
        |property, _| matches!(property, Property::BulkModulus | Property::ShearModulus);
    has_law(tissue, senses_stress, |law| law.may_slide())
        || has_law(tissue, is_modulus, |law| {
            law.is_broken_modulus && !law.law.is_opaque()
        })
}

/// Whether a species can be held at a threshold, which leaves a front.
pub(super) fn has_front(tissue: &Tissue) -> bool {
    let conditions = tissue.conditions();
    !conditions.own().is_empty()
        && Scope::new(conditions.clone(), Softening::NONE, 1.0).holds_species()
}
