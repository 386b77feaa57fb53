//! Which columns give the time. [`decide`] is the one place that settles it.
//!
//! Elapsed time goes before dates and clock times, because it alone says where time zero is.

use super::Options;
use super::candidates::{Candidates, LEAST_UNIX_TIME, Time, is_doubtful};
use super::columns::Values;
use super::origin::Start;
use super::own_times;
use super::parts::Parts;
use crate::quote::quoted;
use crate::table::{Row, Table, TimeColumn};
use crate::time::Stamp;
use crate::{Error, Result};

/// Where a table has its times.
pub(super) enum Decision {
    /// All sensors go by one time. These other columns could have given it.
    Shared { time: Time, passed_over: Vec<usize> },
    /// Each sensor goes by the nearest of these columns on its left.
    Own(Vec<usize>),
}

impl Decision {
    /// Each time with the `values` that go by it. Adds the columns that it accounts for to `read`.
    pub(super) fn assign(
        self,
        table: &Table,
        values: Values,
        options: &Options,
        read: &mut Vec<usize>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(Time, Values)>> {
        let times = match self {
            Self::Shared { time, passed_over } => {
                notes.extend(
                    note(table, &time, &passed_over).filter(|_| options.time_column.is_none()),
                );
                read.extend(passed_over);
                vec![(time, values)]
            }
            Self::Own(columns) => {
                notes.push(
                    "each sensor takes its times from the nearest time column on its left"
                        .to_owned(),
                );
                read.extend(&columns);
                own_times::assign(table, &columns, &values)?
            }
        };
        for (time, _) in &times {
            read.extend(
                time.parts
                    .iter()
                    .flat_map(Parts::columns)
                    .chain([time.column]),
            );
        }
        Ok(times)
    }
}

/// Settles where the time is. With `in_runs`, elapsed time may start again while the clock goes on.
pub(super) fn decide(
    table: &Table,
    wanted: TimeColumn<'_>,
    start: Option<Start>,
    in_runs: bool,
) -> Result<Decision> {
    let alone = |column| {
        let time = Time::in_column(table, column)?;
        Ok(Decision::Shared {
            time,
            passed_over: Vec::new(),
        })
    };
    let suggested = table.time_column();
    let has_time = |row: &Row| suggested.is_none_or(|time| !table.cell(row, time).is_missing());
    let (TimeColumn::ByHeading, Some(first)) = (wanted, table.first_row(has_time)?) else {
        return alone(table.sole_time_column(wanted)?);
    };
    let candidates = Candidates::of(table, &first)?;
    let clock = candidates.clock.as_ref();
    let suggests_clock = match (suggested, clock) {
        (_, None) => false,
        (None, Some(_)) => true,
        (Some(column), Some(_)) => candidates.is_clock(column) || candidates.is_no_time(column)?,
    };
    if !suggests_clock && let Some(columns) = own_times::columns(table) {
        return Ok(Decision::Own(columns));
    }
    let suggested = match (suggested, clock) {
        (None, Some(clock)) => clock.column,
        _ => table.sole_time_column(wanted)?,
    };
    let elapsed = match start {
        Some(Start::Stamp(stamp)) => {
            // Beside a column of durations, `00:05:00` is one too.
            let is_duration =
                stamp.day.is_none() && table.cell(&first, suggested).plain().is_none();
            (is_duration && !suggests_clock).then_some(suggested)
        }
        _ if !suggests_clock => Some(suggested),
        Some(Start::Number(LEAST_UNIX_TIME..)) => None,
        _ => candidates.elapsed(in_runs)?,
    };
    let time = match (elapsed, clock) {
        (None, Some(clock)) => clock.clone(),
        (column, _) => Time::in_column(table, column.unwrap_or(suggested))?,
    };
    // Without a header, the first column passes for the time, but it may be the rows' type.
    if table.headings()[time.column].is_empty()
        && table
            .selecting_columns()
            .any(|column| column == time.column)
    {
        return Err(Error::new(format!(
            "found no time column, since column {} selects the rows",
            time.column + 1
        ))
        .remedy("give its number with ⟨time_column⟩"));
    }
    let passed_over = candidates.passed_over(&time)?;
    Ok(Decision::Shared { time, passed_over })
}

/// Says which column gives the time, where others were `passed_over` or its heading leaves a doubt.
fn note(table: &Table, time: &Time, passed_over: &[usize]) -> Option<String> {
    /// More would bury the sentence.
    const MOST_NAMED: usize = 8;
    let named = |column: usize| match table.headings()[column].as_str() {
        // The serial monitor stamps the header too.
        heading if heading.is_empty() || Stamp::parse(heading).is_some() => {
            format!("column {}", column + 1)
        }
        heading => quoted(heading),
    };
    let read: Vec<String> = match &time.parts {
        Some(parts) if parts.fields().next().is_some() => parts.columns().map(named).collect(),
        _ => vec![named(time.column)],
    };
    let others: Vec<String> = passed_over
        .iter()
        .copied()
        .take(MOST_NAMED)
        .map(named)
        .collect();
    let others = match others.as_slice() {
        [] if read.len() == 1 && !is_doubtful(table, time.column) => return None,
        [] => String::new(),
        _ => format!(", not from {}", others.join(" or ")),
    };
    Some(format!(
        "the time is taken from {}{others}; ⟨time_column⟩ names another column",
        read.join(", ")
    ))
}
