//! `reads = "flux"` is `velocity · u − conductivity · du/dx`, toward rising x or r.

use crate::problem::file::entry::{Checked, Entry};
use crate::problem::{Equation, Observable};

pub(super) fn read(entry: &Entry, equation: &Equation) -> Checked<Observable> {
    if equation.domain.bounds().is_empty() {
        return Err(entry.mistake("a flux needs a `[domain]` to cross"));
    }
    if equation.space_order.is_some() {
        let cause =
            "a flux cannot go with `space-order`, under which the gradient does not give it";
        return Err(entry.mistake(cause));
    }
    Ok(Observable {
        kind: "flux",
        value: equation.velocity[0].clone(),
        slope: -&equation.conductivity,
        ..Observable::value()
    })
}
