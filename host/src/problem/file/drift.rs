//! The key `drift`, which a parameter or an unknown offset may have beside its prior.

use super::entry::{Checked, Entry, Table};
use super::scope::Scope;
use crate::problem::Drift;
use crate::time::{seconds_in, seconds_of};

const FORM: &str =
    "write `drift = { sd = 0.01, per = \"1d\" }`, for a change of about 0.01 in a day";

/// Those of the parameters, then those of the offsets.
pub(super) fn drifts(file: &Table, scope: &Scope, time_unit: &str) -> Checked<Vec<Drift>> {
    let mut unknowns = Vec::new();
    for parameter in file.table("parameters")?.entries {
        unknowns.push((parameter.key.to_owned(), parameter.table()?));
    }
    for sensor in (file.table("sensors")?.entries.iter()).filter(|it| it.is_table()) {
        if let Some(offset) = sensor.table()?.get("offset").filter(|it| it.is_table()) {
            unknowns.push((format!("{}.offset", sensor.key), offset.table()?));
        }
    }
    let stated = (unknowns.iter()).filter_map(|(name, table)| Some((name, table.get("drift")?)));
    let mut drifts = stated
        .map(|(name, entry)| drift(name, entry, scope, time_unit))
        .collect::<Checked<Vec<_>>>()?;
    drifts.retain(|drift| drift.sd > 0.0);
    Ok(drifts)
}

fn drift(name: &str, entry: &Entry, scope: &Scope, time_unit: &str) -> Checked<Drift> {
    let table = entry.table().map_err(|mistake| mistake.remedy(FORM))?;
    let table = table.only(&["sd", "per"])?;
    let required = |key| (table.require(key, entry)).map_err(|mistake| mistake.remedy(FORM));
    let sd = required("sd")?;
    if scope.number(sd)? < 0.0 {
        let mistake = sd.mistake("the `sd` of a `drift` cannot be negative");
        return Err(mistake.remedy("give the size of a typical change, whichever way it goes"));
    }
    Ok(Drift {
        name: name.to_owned(),
        sd: scope.number(sd)?,
        per: duration(required("per")?, scope, time_unit)?,
    })
}

/// A duration such as `"1d"`, or a number in the unit of time.
fn duration(entry: &Entry, scope: &Scope, time_unit: &str) -> Checked<f64> {
    let Some(seconds) = entry.text().and_then(seconds_of) else {
        return scope.positive(entry);
    };
    match seconds_in(time_unit) {
        _ if seconds <= 0.0 => Err(entry.expected("a duration above 0")),
        Some(unit) => Ok(seconds / unit),
        None => Err(entry
            .mistake("a duration needs a known unit of time")
            .remedy("give `unit = \"s\"` under `[time]`, or write `per` as a number")),
    }
}
