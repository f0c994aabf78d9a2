//! Predicting a step where a field is held at a threshold.

use crate::solver::equations::Equations;
use crate::solver::layout::{Place, Quantity};
use crate::solver::numeric::Lanes;

/// Puts the `last` shares into a prediction, and the last values of whatever they hold. A share goes from
/// one to zero within a step or two and then stays, which no polynomial in time foresees.
pub(super) fn hold_thresholds(equations: &Equations, last: &[Lanes], predicted: &mut [Lanes]) {
    let layout = &*equations.layout;
    for threshold in equations.scope.shared_thresholds() {
        let places = [
            Quantity::Share(threshold.share),
            Quantity::Own(threshold.field),
        ];
        let [Some(share), Some(field)] = places.map(|quantity| layout.find(quantity)) else {
            continue;
        };
        let moving = f64::from(threshold.rests_below);
        if !layout.at(field).evolves()
            && let Some(cells) = moved_front(equations, share, moving, [last, predicted])
        {
            layout.update(predicted, share, |element, _| cells[element]);
            // The core is level, and a little past the threshold.
            let core = layout.get(last, field, 0)[0];
            layout.update(predicted, field, |element, values| {
                values.zip(
                    cells[element],
                    |value, share| if share == moving { value } else { core },
                )
            });
            continue;
        }
        layout.update(predicted, share, |element, _| {
            // On a new mesh its polynomial overshoots.
            let shares = layout.get(last, share, element);
            match (shares - 0.5).peak() > 0.501 {
                true => shares.map(|share| f64::from(share > 0.5)),
                false => shares,
            }
        });
        layout.update(predicted, field, |element, values| {
            let (shares, old) = (
                layout.get(last, share, element),
                layout.get(last, field, element),
            );
            let is_held = |i: usize| {
                (shares[i] - moving).abs() > 1e-9
                    && !layout.at(field).evolves()
                    && (old[i] - threshold.level).abs() < equations.scope.passing_margin(threshold)
            };
            Lanes::from_fn(|i| if is_held(i) { old[i] } else { values[i] })
        });
    }
}

/// The shares, if the `last` ones had a held core and nothing else, with its edge moved so that it has the
/// `predicted` mass. That changes smoothly, though no share does.
fn moved_front(
    equations: &Equations,
    share: Place,
    moving: f64,
    [last, predicted]: [&[Lanes]; 2],
) -> Option<Vec<Lanes>> {
    let (layout, mesh) = (&equations.layout, &equations.mesh);
    let held = |vector: &[Lanes], element: usize| {
        (layout.get(vector, share, element) - moving) * (1.0 - 2.0 * moving)
    };
    let sides = (0..mesh.len()).flat_map(|element| held(last, element).0.map(|it| it > 0.5));
    if held(last, 0)[0] <= 0.5 || !sides.is_sorted_by(|inner, outer| inner >= outer) {
        return None;
    }
    let mut left: f64 = (0..mesh.len())
        .map(|element| mesh.masses(element).dot(held(predicted, element)))
        .sum();
    let fill = |element: usize| {
        let masses = mesh.masses(element);
        Lanes::from_fn(|node| {
            let part = (left / masses[node]).clamp(0.0, 1.0);
            left -= masses[node];
            moving + part * (1.0 - 2.0 * moving)
        })
    };
    Some((0..mesh.len()).map(fill).collect())
}
