//! Tables in which each sensor has times of its own, as in `time,near,time,far`.

use super::candidates::Time;
use super::columns::Values;
use crate::table::Table;
use crate::time::{seconds_in, split_unit};
use crate::{Error, Result};

/// The columns from the first time column on that are headed like it, unless all sensors stand
/// between the first two.
pub(super) fn columns(table: &Table) -> Option<Vec<usize>> {
    let first = table.time_column()?;
    let (headings, sensors) = (table.headings(), table.columns());
    let times: Vec<usize> = (first..headings.len())
        .filter(|&column| !sensors.contains(&Some(column)))
        .filter(|&column| are_alike(&headings[first], &headings[column]))
        .collect();
    let second = *times.get(1)?;
    let mut sensors = sensors.iter().flatten();
    let is_paired = times.windows(2).all(|pair| pair[1] > pair[0] + 1)
        && sensors.any(|column| !(first..second).contains(column));
    is_paired.then_some(times)
}

/// Whether two headings differ only by a number or a unit of time, as `time` and `time.1` do.
fn are_alike(one: &str, other: &str) -> bool {
    let parts = |heading| {
        let (name, unit) = split_unit(heading);
        let stem: String = name.chars().filter(|c| c.is_alphabetic()).collect();
        (stem, unit)
    };
    let ((stem, unit), (other_stem, other_unit)) = (parts(one), parts(other));
    let are_timed = seconds_in(unit).is_some() && seconds_in(other_unit).is_some();
    // Beside `t`, a bare `t2` is as likely a temperature.
    let are_named = unit == other_unit && (stem.len() > 1 || one == other);
    !stem.is_empty() && stem == other_stem && (are_timed || are_named)
}

/// Each of the columns `times` that has values between it and the next, with those values.
pub(super) fn assign(
    table: &Table,
    times: &[usize],
    values: &[(usize, usize)],
) -> Result<Vec<(Time, Values)>> {
    if let Some((_, column)) = values.iter().find(|(_, column)| *column < times[0]) {
        return Err(Error::new(format!(
            "there are several time columns, and none on the left of column {}",
            column + 1
        ))
        .remedy(
            "put each time column before its readings, or name one for all with ⟨time_column⟩",
        ));
    }
    let mut all = Vec::new();
    for (index, &column) in times.iter().enumerate() {
        let behind = column..times.get(index + 1).copied().unwrap_or(usize::MAX);
        let values: Vec<_> = (values.iter().copied())
            .filter(|(_, column)| behind.contains(column))
            .collect();
        if !values.is_empty() {
            all.push((Time::in_column(table, column)?, values));
        }
    }
    Ok(all)
}
