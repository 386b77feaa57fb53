//! `velocity = v` adds `−div(v · u)` on the right: a uniform flow that carries u along.

use crate::problem::file::entry::{Checked, Entry};
use crate::problem::file::scope::{Reach, Scope};
use crate::problem::{Domain, Equation};

pub(super) fn read(entry: &Entry, scope: &Scope, equation: &mut Equation) -> Checked<()> {
    let items = entry.items();
    match (equation.domain, items.len()) {
        (Domain::Interval(_), 1) => {}
        (Domain::Interval(_), _) => return Err(entry.expected("one value")),
        (Domain::Rectangle(_), 2) if equation.is_uniform() => {}
        (Domain::Rectangle(_), 2) => {
            return Err(entry
                .key_mistake("on a rectangle, `velocity` cannot go with coefficients that vary")
                .remedy("make each capacity, `conductivity`, `loss` and `transfer` uniform"));
        }
        (Domain::Rectangle(_), _) => return Err(entry.expected("`[along x, along y]`")),
        _ => {
            let cause = "`velocity` needs an `interval` or a `rectangle` as the `[domain]`";
            return Err(entry.key_mistake(cause));
        }
    }
    for (velocity, item) in equation.velocity.iter_mut().zip(&items) {
        *velocity = scope.expression(item, Reach::Parameters)?;
    }
    Ok(())
}
