//! Points, readings and snapshots files, written and read by the names of their columns.

use std::io::{self, Write};
use std::path::Path;

use super::Snapshots;
use super::gather::Gathered;
use crate::problem::Problem;
use crate::readings::Source;
use crate::table::{
    Input, Names, Remarks, Row, Table, Tally, TimeColumn, Wanted, listed, write_header,
    write_numbers,
};
use crate::time::Conversion;
use crate::{Error, Result};

/// The names that head a problem's files.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Columns {
    parameters: Vec<String>,
    sensors: Vec<String>,
    time_unit: String,
}

impl Columns {
    /// The columns of a problem.
    pub fn of(problem: &Problem) -> Self {
        let parameters = problem.parameters().iter().map(|parameter| &parameter.name);
        let sensors = problem.sensors().iter().map(|sensor| &sensor.name);
        Self::new(parameters, sensors, problem.time_unit())
    }

    /// The names in the problem's order. `time_unit` may be empty.
    pub fn new(
        parameters: impl IntoIterator<Item = impl Into<String>>,
        sensors: impl IntoIterator<Item = impl Into<String>>,
        time_unit: &str,
    ) -> Self {
        Self {
            parameters: parameters.into_iter().map(Into::into).collect(),
            sensors: sensors.into_iter().map(Into::into).collect(),
            time_unit: time_unit.to_owned(),
        }
    }

    /// Writes a points file: a row of parameter values for each point.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_points(&self, out: &mut dyn Write, points: &[Vec<f64>]) -> io::Result<()> {
        write_header(out, self.parameters.iter().map(String::as_str))?;
        points
            .iter()
            .try_for_each(|point| write_numbers(out, point.iter().copied()))
    }

    /// Writes a readings file. `readings` has the index `time * sensors + sensor`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_readings(
        &self,
        out: &mut dyn Write,
        times: &[f64],
        readings: &[f64],
    ) -> io::Result<()> {
        write_header(out, self.time_and_sensors())?;
        self.write_solve(out, &[], times, readings)
    }

    /// Writes the header of a snapshots file, for [`Self::write_solve`] to continue.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_snapshots_header(&self, out: &mut dyn Write) -> io::Result<()> {
        write_header(out, self.headings(true))
    }

    /// Writes one point's rows of a snapshots file.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_solve(
        &self,
        out: &mut dyn Write,
        point: &[f64],
        times: &[f64],
        readings: &[f64],
    ) -> io::Result<()> {
        let mut rows = times.iter().zip(readings.chunks(self.sensors.len().max(1)));
        rows.try_for_each(|(time, row)| {
            write_numbers(out, point.iter().chain([time]).chain(row).copied())
        })
    }

    /// Reads a points file, whose header names the parameters in any order.
    ///
    /// # Errors
    /// A parameter has no column, a value is not a finite number, or there are no rows.
    pub fn read_points(&self, path: &Path) -> Result<(Vec<Vec<f64>>, Remarks)> {
        self.points_in(&Source::File(path.to_owned()))
    }

    pub(crate) fn points_in(&self, source: &Source) -> Result<(Vec<Vec<f64>>, Remarks)> {
        let mut points = Vec::new();
        let read = |points: &mut Vec<Vec<f64>>| {
            let (table, columns) = open(source, &Names::new(&self.parameters), TimeColumn::Absent)?;
            let mut remarks = table.for_each(|row| {
                points.push(
                    columns
                        .iter()
                        .map(|&column| required(&table, row, column))
                        .collect::<Result<_>>()?,
                );
                Ok(())
            })?;
            remarks.notes.extend(table.skipped_columns(None));
            if points.is_empty() {
                return Err(Error::new("there are no points under the header"));
            }
            Ok(remarks)
        };
        let remarks = read(&mut points).map_err(|error| error.in_file(source.to_string()))?;
        Ok((points, remarks))
    }

    /// Reads snapshots files as one.
    ///
    /// The points come sorted by their values, so the result does not depend on the order of the
    /// rows or on how they are split over files. Solves that failed or lack some of the times are
    /// dropped with a warning.
    ///
    /// # Errors
    /// A column is absent, a cell holds text, the points do not share their times, or no solve is left.
    pub fn read_snapshots(&self, paths: &[impl AsRef<Path>]) -> Result<(Snapshots, Remarks)> {
        let files = paths
            .iter()
            .map(|path| Source::File(path.as_ref().to_owned()));
        self.snapshots_in(&files.collect::<Vec<_>>())
    }

    pub(crate) fn snapshots_in(&self, sources: &[Source]) -> Result<(Snapshots, Remarks)> {
        let names = Names::new(self.parameters.iter().chain(&self.sensors));
        let mut gathered = Gathered::new(&self.parameters, self.sensors.len());
        let mut remarks = Remarks::default();
        for source in sources {
            let name = source.to_string();
            let path = Path::new(&name);
            let mut found = self
                .gather(source, &names, &mut gathered)
                .map_err(|error| error.in_file(path))?;
            // A hundred jobs write a hundred files with the same columns.
            found.notes.retain(|note| {
                !remarks
                    .notes
                    .iter()
                    .any(|said| said.ends_with(note.as_str()))
            });
            remarks.add_from(path, found);
        }
        let snapshots = gathered
            .into_snapshots(&mut remarks.warnings)
            .map_err(|error| match sources {
                [only] => error.in_file(only.to_string()),
                _ => error,
            })?;
        Ok((snapshots, remarks))
    }

    fn gather(
        &self,
        source: &Source,
        names: &Names,
        gathered: &mut Gathered<'_>,
    ) -> Result<Remarks> {
        let (table, columns) = open(source, names, TimeColumn::ByHeading)?;
        let (parameters, sensors) = columns.split_at(self.parameters.len());
        let time = table
            .time_column()
            .ok_or_else(|| Error::new("found no time column"))?;
        let mut notes = Vec::from_iter(table.skipped_columns(None));
        let conversion = Conversion::new(&table.time_name(time).unit, &self.time_unit, &mut notes)?;
        let mut values = Vec::new();
        let mut nameless = Tally::default();
        let mut remarks = table.for_each(|row| {
            values.clear();
            for &column in parameters.iter().chain([&time]).chain(sensors) {
                values.push(table.any_number(row, column)?);
            }
            values[parameters.len()] = conversion.apply(values[parameters.len()]);
            // Some solvers fill the whole row with NaN when they fail.
            if values[..=parameters.len()]
                .iter()
                .all(|value| value.is_finite())
            {
                return gathered.add(&values);
            }
            nameless.add(row.line);
            Ok(())
        })?;
        remarks
            .warnings
            .extend(nameless.skipped("row", "without finite parameters and time"));
        remarks.notes.extend(notes);
        Ok(remarks)
    }

    /// The headings of a snapshots file, or else of a readings file.
    pub(crate) fn headings(&self, of_snapshots: bool) -> Vec<&str> {
        let parameters = self.parameters.iter().filter(|_| of_snapshots);
        (parameters
            .map(String::as_str)
            .chain(self.time_and_sensors()))
        .collect()
    }

    fn time_and_sensors(&self) -> impl Iterator<Item = &str> {
        std::iter::once("time").chain(self.sensors.iter().map(String::as_str))
    }
}

/// Opens a table that must have all of `names`, and returns their columns.
fn open(source: &Source, names: &Names, time: TimeColumn<'_>) -> Result<(Table, Vec<usize>)> {
    let wanted = Wanted {
        names,
        positions: &[],
        time,
        is_sole_value: false,
    };
    let input = match source {
        Source::File(path) => Input::open(path)?,
        Source::Frame(frame) => Input::Frame(frame.clone()),
        _ => return Err(Error::new("this must be one file or one frame")),
    };
    let table = Table::of(&input, &wanted, None)?.possibly_joined();
    let Some(columns) = table.columns().iter().copied().collect() else {
        let absent = names
            .list()
            .iter()
            .zip(table.columns())
            .filter(|(_, column)| column.is_none());
        let absent = listed(absent.map(|(name, _)| name));
        return Err(Error::new(format!(
            "no column for {absent}; {}",
            table.describe_header()
        ))
        .remedy("name the columns as the problem file does"));
    };
    table.check(&wanted)?;
    Ok((table, columns))
}

fn required(table: &Table, row: &Row, column: usize) -> Result<f64> {
    table.number(row, column)?.ok_or_else(|| {
        table
            .fault(row, column, "holds no value")
            .remedy("fill it in, or remove the row")
    })
}
