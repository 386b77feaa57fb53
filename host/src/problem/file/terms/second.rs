//! `second = { capacity = b, alpha = γ }` adds `b · D^γ u` on the left.
//!
//! With α = 1 this is the fractal mobile–immobile equation (Schumer, Benson, Meerschaert and
//! Baeumer, 2003).

use crate::problem::file::entry::{Checked, Entry};
use crate::problem::file::scope::{Reach, Scope};
use crate::problem::{Allowed, Equation, Store};

pub(super) fn read(entry: &Entry, scope: &Scope, equation: &mut Equation) -> Checked<()> {
    let form = "write `second = { capacity = …, alpha = … }`";
    let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
    let table = table.only(&["capacity", "alpha"])?;
    let capacity = scope.expression(table.require("capacity", entry)?, Reach::Space)?;
    let order = scope.expression(table.require("alpha", entry)?, Reach::Parameters)?;
    equation.stores.push(Store::caputo(
        (("second.capacity", Allowed::NotNegative), capacity),
        ("second.alpha", order),
    ));
    Ok(())
}
