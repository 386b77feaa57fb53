//! `space-order = β` turns `−div(conductivity · grad u)` into `conductivity · (−Δ)^β u`.
//!
//! This is the spectral power: each mode of the Laplacian keeps its shape, and its eigenvalue λ
//! becomes λ^β (Ilić, Liu, Turner and Anh, 2005). So the modes must be those of the whole problem.

use crate::problem::file::entry::{Checked, Entry};
use crate::problem::file::scope::{Reach, Scope};
use crate::problem::{Condition, Domain, Equation};

pub(super) fn read(entry: &Entry, scope: &Scope, equation: &mut Equation) -> Checked<()> {
    let is_plain = |edge: usize| match &equation.boundary[edge] {
        Condition::Value(value) => value.is_zero(),
        _ => equation.is_insulated(edge),
    };
    let cause = if !matches!(equation.domain, Domain::Interval(_) | Domain::Rectangle(_)) {
        "needs an `interval` or a `rectangle` as the `[domain]`"
    } else if equation.has_flow() {
        "cannot go with `velocity`"
    } else if !equation.is_uniform() {
        "cannot go with a capacity, `conductivity` or `loss` that varies in space"
    } else if !(0..equation.boundary.len()).all(is_plain) {
        "needs each edge to be insulated or held at 0, with no `flux`, `transfer` or `storage`"
    } else {
        equation.space_order = Some(scope.expression(entry, Reach::Parameters)?);
        return Ok(());
    };
    Err(entry.key_mistake(format!("`space-order` {cause}")))
}
