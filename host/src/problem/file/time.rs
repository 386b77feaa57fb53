//! The sections `[time]` and `[measured]`: when readings are taken, and what is logged with them.

use super::entry::{Checked, Entry, Table};
use super::noise::noise;
use super::scope::{Reach, Scope};
use crate::problem::expression::Expr;
use crate::problem::{Between, Measured, Times, limits};

/// A `range` with no `step` is taken to hold this many rows.
const ROWS_IN_RANGE: f64 = 1e4;

/// What `[time]` says.
#[derive(Debug, Clone)]
pub(in crate::problem) struct Clock {
    pub times: Times,
    pub unit: String,
    /// Present exactly when there are measured series.
    pub step: Option<f64>,
    pub start_is_unknown: bool,
    pub delay: Expr,
}

pub(super) fn measured(file: &Table, scope: &mut Scope) -> Checked<Vec<Measured>> {
    let mut all: Vec<Measured> = Vec::new();
    for entry in &file.table("measured")?.entries {
        let form = "give what it can sensibly read, as in `{ range = [0, 35] }`";
        let table = entry.table().map_err(|mistake| mistake.remedy(form))?;
        let table = table.only(&["range", "between", "hold", "noise", "unit"])?;
        let range = (table.require("range", entry)).map_err(|mistake| mistake.remedy(form))?;
        let taken = all.iter().map(|it| it.name.as_str());
        if let Some(rival) = taken
            .chain(["time"])
            .find(|name| super::same_heading(name, entry.key))
        {
            let cause = format!(
                "`{}` could not be told from the column `{rival}`",
                entry.key
            );
            return Err(entry.key_mistake(cause).remedy("choose another name"));
        }
        scope.define(entry.key, Expr::measured(all.len()));
        let between = between(&table)?;
        all.push(Measured {
            name: entry.key.to_owned(),
            range: scope.bounds(range)?,
            hold: between == Between::Hold,
            between,
            noise: noise(table.get("noise"), scope, None)?,
            unit: table.label("unit")?,
        });
    }
    Ok(all)
}

/// What a series does between its rows. `hold = true` is the older way to say `between = "hold"`.
fn between(series: &Table) -> Checked<Between> {
    let hold = series.get("hold").map(Entry::flag).transpose()?;
    let Some(entry) = series.get("between") else {
        return Ok(match hold {
            Some(true) => Between::Hold,
            _ => Between::Linear,
        });
    };
    let mut ways = Between::ALL.into_iter();
    let Some(between) = ways.find(|way| entry.text() == Some(way.name())) else {
        return Err(entry.expected("\"linear\", \"smooth\", \"hold\" or \"mean\""));
    };
    if hold.is_some_and(|hold| hold != (between == Between::Hold)) {
        let mistake = entry.mistake("`between` and `hold` contradict each other");
        return Err(mistake.remedy("remove `hold`"));
    }
    Ok(between)
}

pub(super) fn clock(section: &Entry, scope: &Scope, has_measured: bool) -> Checked<Clock> {
    let table = section.table()?;
    let table = table.only(&["at", "range", "unit", "step", "start", "delay"])?;
    let unit = table.label("unit")?;
    if !has_measured {
        if let Some(entry) = table.get("step").or(table.get("start")) {
            return Err(entry
                .key_mistake(format!("`{}` needs `[measured]` series", entry.key))
                .remedy("remove it: with a known forcing, any time after `initial` can be read"));
        }
        return Ok(Clock {
            times: times(table.one_of(&["at", "range"], section)?, scope)?,
            unit,
            step: None,
            start_is_unknown: false,
            delay: scope.optional(&table, "delay", Reach::Parameters, 0.0)?,
        });
    }

    if let Some(entry) = table.get("at") {
        return Err(entry
            .key_mistake("`at` cannot go with `[measured]`, since the log sets the times")
            .remedy("give the shortest spacing of its rows instead, as in `step = 600`"));
    }
    if let Some(entry) = table.get("delay") {
        return Err(entry
            .key_mistake("`delay` cannot go with `[measured]`, which share the readings' clock")
            .remedy("remove it: the series themselves say when things happen"));
    }
    let endless = Times::Range {
        start: 0.0,
        end: f64::INFINITY,
    };
    let times = (table.get("range")).map_or(Ok(endless), |range| times(range, scope))?;
    let (_, end) = times.span();
    let step = match table.require("step", section) {
        Ok(entry) if scope.positive(entry)? >= end => {
            return Err(entry.mistake("`step` must be shorter than the `range`"));
        }
        Ok(entry) => scope.positive(entry)?,
        Err(_) if end.is_finite() => end / ROWS_IN_RANGE,
        Err(mistake) => {
            return Err(
                mistake.remedy("give the shortest spacing of the log's rows, as in `step = 600`")
            );
        }
    };
    let start_is_unknown = match table.get("start") {
        Some(entry) if entry.text() != Some("unknown") => {
            return Err(entry
                .expected("\"unknown\"")
                .remedy("leave `start` out if `initial` holds at time 0"));
        }
        start => start.is_some(),
    };
    Ok(Clock {
        times,
        unit,
        step: Some(step),
        start_is_unknown,
        delay: 0.0.into(),
    })
}

fn times(entry: &Entry, scope: &Scope) -> Checked<Times> {
    let times = if entry.key == "range" {
        let [start, end] = scope.bounds(entry)?;
        Times::Range { start, end }
    } else {
        let items = entry.items();
        entry.at_most(items.len(), limits::TIMES, "times")?;
        let times = items.iter().map(|item| scope.number(item));
        let mut times = times.collect::<Checked<Vec<f64>>>()?;
        times.sort_by(f64::total_cmp);
        times.dedup();
        Times::At(times)
    };
    match times.span() {
        (start, _) if start < 0.0 => Err(entry
            .mistake("a time cannot be negative")
            .remedy("count time from the initial state")),
        (_, end) if end <= 0.0 => Err(entry.expected("at least one time after 0")),
        _ => Ok(times),
    }
}
