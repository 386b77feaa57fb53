//! `formula = "…"` gives a sensor's reading outright, from the parameters and time.

use crate::problem::Observable;
use crate::problem::file::entry::{Checked, Entry, Table};
use crate::problem::file::scope::{Reach, Scope};

/// What the sensor with the keys of `table` reads, if `entry` is its formula.
pub(in crate::problem::file) fn read(
    entry: &Entry,
    table: &Table,
    scope: &Scope,
) -> Checked<Observable> {
    if let Some(rival) = ["at", "reads", "over"]
        .iter()
        .find_map(|key| table.get(key))
    {
        let cause = format!(
            "`{}` cannot go with a `formula`, which is the reading itself",
            rival.key
        );
        return Err(rival.key_mistake(cause).remedy("remove one of them"));
    }
    let formula = scope.expression(entry, Reach::Time)?;
    if formula.varies_in_space() {
        let mistake = entry.mistake("a formula has no position for a coordinate or a field to use");
        return Err(mistake.remedy("give the position as a constant or a parameter"));
    }
    if formula.uses_measured() {
        let mistake = entry.mistake("a formula cannot use a measured series");
        return Err(mistake.remedy("put that part into the sensor's `offset`"));
    }
    Ok(Observable {
        kind: "formula",
        value: 0.0.into(),
        formula,
        ..Observable::value()
    })
}

/// Whether the sensors of a file with no equation have formulas. Either all do, or none.
pub(in crate::problem::file) fn are_given(file: &Table) -> Checked<bool> {
    let sensors = file.table("sensors")?.entries;
    let has_formula = |sensor: &Entry| sensor.table().is_ok_and(|it| it.get("formula").is_some());
    let any = sensors.iter().any(has_formula);
    match sensors.iter().find(|sensor| any && !has_formula(sensor)) {
        None => Ok(any),
        Some(sensor) => {
            let cause = format!(
                "the sensor `{}` has no `formula`, and nothing to read",
                sensor.key
            );
            Err(sensor
                .key_mistake(cause)
                .remedy("give it one, or add an `[equation]`"))
        }
    }
}
