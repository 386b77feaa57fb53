//! `storage = S` puts a well-mixed store at an edge, such as the water in a well:
//! `S · du/dt = flux − what passes into the domain`, per area.
//!
//! The store is ordinary whatever the domain's α.

use crate::problem::file::entry::{Checked, Entry, Table};
use crate::problem::file::scope::{Reach, Scope};
use crate::problem::{Allowed, Domain, Equation, Store};

pub(super) fn read(
    (edge, owner, table): (usize, &Entry, &Table),
    scope: &Scope,
    equation: &mut Equation,
) -> Checked<()> {
    let entry = table.require("storage", owner)?;
    if matches!(equation.domain, Domain::Rectangle(_)) {
        return Err(entry
            .key_mistake("`storage` cannot go with a `rectangle`, where u varies along an edge")
            .remedy("use an `interval`, a `radial` domain or a `sphere`"));
    }
    let capacity = scope.expression(entry, Reach::Space)?;
    let initial = match table.get("initial") {
        Some(initial) => scope.expression(initial, Reach::Space)?,
        None => equation.initial.clone(),
    };
    equation.stores.push(Store {
        capacity: (("storage", Allowed::NotNegative), capacity),
        symbol: |s, _| s,
        arguments: Vec::new(),
        at_edge: Some((edge, initial)),
    });
    Ok(())
}
