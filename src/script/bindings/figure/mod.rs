//! Figures in scripts.

mod help;
mod layout;
mod marks;
mod style;
mod tissue;

use crate::plot::{Figure, PlotError};
use crate::script::event::Rich;
use crate::script::failure::{Outcome, fail, from_solver};
use crate::script::registry::Registry;

pub(in crate::script) fn register(registry: &mut Registry) {
    registry
        .topic(&help::HELP)
        .kind::<Figure>("figure", |figure| {
            Rich::plain(figure.to_string()).with_figure(figure.clone())
        });
    tissue::register(registry);
    marks::register(registry);
    layout::register(registry);
}

fn plotted<T>(result: Result<T, PlotError>) -> Outcome<T> {
    result.map_err(|error| match error {
        PlotError::Solve(error) => from_solver(error),
        other => fail(other),
    })
}
