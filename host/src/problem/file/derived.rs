//! The section `[derived]`: quantities that are reported beside the parameters.

use super::entry::{Checked, Table};
use super::scope::{Reach, Scope};
use crate::problem::derived::Derived;
use crate::problem::expression::{MOST_STEPS, Postfix};
use crate::problem::{Parameter, limits};

/// Each may use those before it.
pub(super) fn derived<'a>(
    file: &Table<'a>,
    scope: &mut Scope<'a>,
    parameters: &[Parameter],
) -> Checked<Vec<Derived>> {
    let names: Vec<&str> = parameters.iter().map(|it| &*it.name).collect();
    let mut all = Vec::new();
    for entry in &file.table("derived")?.entries {
        entry.at_most(all.len() + 1, limits::DERIVED, "derived quantities")?;
        let (value, unit) = if entry.is_table() {
            let table = entry.table()?.only(&["value", "unit"])?;
            (table.require("value", entry)?.clone(), table.label("unit")?)
        } else {
            (entry.clone(), String::new())
        };
        let expr = scope.expression(&value, Reach::Parameters)?;
        let formula = Postfix::new(&expr, &names).ok_or_else(|| {
            value.mistake(format!(
                "written out, this has more terms than the limit of {MOST_STEPS}"
            ))
        })?;
        let entries = vec![entry.clone()];
        scope.declare(&Table { entries }, "a derived quantity", Reach::Parameters)?;
        scope.define(entry.key, expr);
        all.push(Derived {
            name: entry.key.to_owned(),
            unit,
            formula,
        });
    }
    Ok(all)
}
