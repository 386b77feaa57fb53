//! From a source's files to one reading after another.

use std::borrow::Cow;
use std::path::Path;

use super::calendar::Calendar;
use super::expected::describe_span;
use super::origin::{Origin, Start};
use super::restart::Restarts;
use super::series::{Series, series};
use super::{Expected, Options, Reading, Remarks, Source};
use crate::quote::{listed, quoted};
use crate::table::{Column, Names, Table, Tally, TimeColumn, Wanted};
use crate::{Error, Result};

/// Hands each reading in `source` to `take`, in the order of the file.
///
/// Readings at times that `expected` does not cover are skipped, and counted in a warning.
///
/// # Errors
/// A file cannot be read or understood, no reading is left, or `take` fails. The error names the
/// file and the line. Some readings may have been handed over by then.
pub fn read(
    source: &Source,
    expected: &Expected<'_>,
    options: &Options,
    take: &mut dyn FnMut(Reading) -> Result<()>,
) -> Result<Remarks> {
    options.check(expected)?;
    let open = |path, sensor| {
        Log::open(path, sensor, expected, options).map_err(|error| error.in_file(path))
    };
    let logs = match source {
        Source::File(path) => vec![open(path, None)?],
        Source::PerSensor(pairs) => pairs
            .iter()
            .map(|(sensor, path)| open(path, Some(expected.sensor(sensor)?)))
            .collect::<Result<_>>()?,
    };
    let mut remarks = Remarks::default();
    let start = options.start.as_deref().map(Start::parse).transpose()?;
    let calendars: Vec<_> = logs
        .iter()
        .filter_map(|log| Some((log.path, log.calendar()?)))
        .collect();
    let origin = Origin::find(&calendars, start, &mut remarks.notes)?;
    if let Some((dated, _)) = calendars.first().filter(|_| start.is_none())
        && let Some(counted) = logs.iter().find(|log| log.calendar().is_none())
    {
        remarks.warnings.push(format!(
            "{} has elapsed time and {} has dates or clock times, so they may not share time zero",
            counted.path.display(),
            dated.display()
        ));
    }

    let mut seen = Seen {
        per_sensor: vec![None; expected.sensors.list().len()],
        outside: None,
    };
    for log in logs {
        let path = log.path;
        let found = log
            .stream(origin, expected, &mut seen, take)
            .map_err(|error| error.in_file(path))?;
        match source {
            Source::File(_) => {
                remarks.notes.extend(found.notes);
                remarks.warnings.extend(found.warnings);
            }
            Source::PerSensor(_) => remarks.add_from(path, found),
        }
    }
    seen.conclude(expected, &mut remarks)
        .map_err(|error| error.in_file(source.to_string()))?;
    Ok(remarks)
}

/// One open file.
struct Log<'a> {
    path: &'a Path,
    table: Table,
    series: Vec<Series>,
    notes: Vec<String>,
}

impl<'a> Log<'a> {
    /// Opens a file of all sensors, or of the `sole` one.
    fn open(
        path: &'a Path,
        sole: Option<usize>,
        expected: &Expected<'_>,
        options: &Options,
    ) -> Result<Self> {
        let all = expected.sensors.list();
        let sensors = sole.map_or(0..all.len(), |sensor| sensor..sensor + 1);
        let mut mapped = options.mapped_columns(expected)?;
        mapped.retain(|(sensor, _)| sensors.contains(sensor));
        let column_of = |sensor| {
            mapped
                .iter()
                .find(|(mapped, _)| *mapped == sensor)
                .map(|(_, column)| *column)
        };
        let is_taken = |name: &str| {
            mapped
                .iter()
                .any(|(_, column)| *column == Column::Named(name))
        };
        let names = if sole.is_none() && mapped.is_empty() {
            Cow::Borrowed(&expected.sensors)
        } else {
            Cow::Owned(Names::new(sensors.clone().map(|sensor| {
                match column_of(sensor) {
                    Some(Column::Named(name)) => name,
                    None if !is_taken(&all[sensor]) => &all[sensor],
                    _ => "",
                }
            })))
        };
        let position = |&(sensor, column): &(usize, Column<'_>)| match column {
            Column::At(column) => Some((sensor - sensors.start, column)),
            Column::Named(_) => None,
        };
        let wanted = Wanted {
            names: &names,
            positions: &mapped.iter().filter_map(position).collect::<Vec<_>>(),
            time: options
                .time_column
                .as_deref()
                .map_or(TimeColumn::ByHeading, |column| {
                    TimeColumn::Given(Column::parse(column))
                }),
            is_sole_value: sole.is_some() && mapped.is_empty(),
        };
        let mut table = Table::open(path, &wanted, options.decimal_mark)?;

        let found = sensors.clone().zip(table.columns());
        let columns: Vec<(usize, usize)> = found
            .filter_map(|(sensor, column)| Some((sensor, (*column)?)))
            .collect();
        for (sensor, column) in &mapped {
            let place = table.columns()[sensor - sensors.start];
            let users = columns
                .iter()
                .filter(|(_, other)| Some(*other) == place)
                .count();
            let fault = match place {
                _ if mapped.iter().filter(|(_, other)| other == column).count() > 1
                    || users > 1 =>
                {
                    "is given to two sensors".to_owned()
                }
                None => format!("is not there; {}", table.describe_header()),
                _ if place == table.time_column() => "holds the time".to_owned(),
                Some(_) => continue,
            };
            return Err(Error::new(format!(
                "--column: column {column} for {} {fault}",
                quoted(&all[*sensor])
            )));
        }
        if columns.is_empty() {
            return Err(no_column(&table, &all[sensors]));
        }
        let mut notes = Vec::new();
        let series = series(&mut table, &wanted, columns, expected, options, &mut notes)?;
        Ok(Self {
            path,
            table,
            series,
            notes,
        })
    }

    fn calendar(&self) -> Option<&Calendar> {
        self.series.first()?.timeline.calendar()
    }

    fn stream(
        mut self,
        origin: Origin,
        expected: &Expected<'_>,
        seen: &mut Seen,
        take: &mut dyn FnMut(Reading) -> Result<()>,
    ) -> Result<Remarks> {
        let [mut timeless, mut outside] = [Tally::default(); 2];
        let mut restarts = vec![Restarts::default(); seen.per_sensor.len()];
        for &(sensor, _) in self.series.iter().flat_map(|series| &series.columns) {
            seen.per_sensor[sensor].get_or_insert(0);
        }
        let mut remarks = self.table.for_each(|row| {
            for series in &mut self.series {
                let time = series.timeline.time(&self.table, row, origin)?;
                let is_covered = time.is_some_and(&expected.covers);
                for &(sensor, column) in &series.columns {
                    match (time, self.table.number(row, column)?) {
                        (_, None) => {}
                        (None, Some(_)) => timeless.add(row.line),
                        (Some(time), Some(value)) if is_covered => {
                            *seen.per_sensor[sensor].get_or_insert(0) += 1;
                            restarts[sensor].see(time, row.line);
                            take(Reading {
                                sensor,
                                time,
                                value,
                            })
                            .map_err(|error| {
                                self.table
                                    .fault(row, column, &format!("is refused: {error}"))
                            })?;
                        }
                        (Some(time), Some(_)) => {
                            outside.add(row.line);
                            let (first, last) = seen.outside.unwrap_or((time, time));
                            seen.outside = Some((first.min(time), last.max(time)));
                        }
                    }
                }
            }
            Ok(())
        })?;
        remarks.notes.splice(..0, self.notes);
        remarks
            .notes
            .extend(restarts.iter().find_map(Restarts::note));
        remarks
            .warnings
            .extend(timeless.skipped("reading", "without a time"));
        if outside.count > 0 {
            let fault = format!("outside the model's times ({})", expected.times);
            remarks.warnings.extend(outside.skipped("reading", &fault));
        }
        Ok(remarks)
    }
}

fn no_column(table: &Table, sensors: &[String]) -> Error {
    Error::new(format!("no column for any sensor: expected {}, but {}", listed(sensors), table.describe_header()))
        .remedy("rename the columns, or match them with --column SENSOR=COLUMN; give a file of time and value as SENSOR=FILE")
}

/// What all of a source's files held.
struct Seen {
    /// The readings taken from each sensor that has a column.
    per_sensor: Vec<Option<u64>>,
    /// The first and last time among the readings that were not covered.
    outside: Option<(f64, f64)>,
}

impl Seen {
    fn conclude(&self, expected: &Expected<'_>, remarks: &mut Remarks) -> Result<()> {
        let names = expected.sensors.list();
        if self.per_sensor.iter().flatten().all(|&count| count == 0) {
            return Err(match self.outside {
                Some(span) => Error::new(format!(
                    "no reading is at a time that the model covers: the readings run from {}, and the model's times are {}",
                    describe_span(span, &expected.time_unit), expected.times,
                ))
                .remedy("check the unit of time (--time-unit) and time zero (--start), or change [time] in the problem"),
                None => {
                    let skipped: String = remarks.warnings.iter().flat_map(|warning| ["; ", warning]).collect();
                    Error::new(format!("no readings: expected rows with a time and values for {}{skipped}", listed(names)))
                }
            });
        }
        for (count, fault) in [(None, "no column for"), (Some(0), "no readings from")] {
            let silent = names
                .iter()
                .zip(&self.per_sensor)
                .filter(|(_, seen)| **seen == count);
            let silent = listed(silent.map(|(name, _)| name));
            if !silent.is_empty() {
                remarks.warnings.push(format!(
                    "{fault} {silent}; the estimate rests on the other sensors"
                ));
            }
        }
        Ok(())
    }
}
