//! One open readings file, and the way from its rows to readings.

use std::path::Path;

use super::calendar::Calendar;
use super::candidates::is_doubtful;
use super::channel::{Channel, Units};
use super::columns::{Columns, Values};
use super::excerpt::OnClock;

use super::origin::Origin;
use super::row_types::RowTypes;
use super::source::File;
use super::steps::{Steps, Use};
use super::time_column::{self, Decision};
use super::timeline::Timeline;
use super::{Expected, Options, Reading, Remarks};
use crate::quote::quoted;
use crate::table::{Input, Names, Row, Spellings, Table, Tally};
use crate::time::seconds_in;
use crate::{Error, Result};

pub(super) struct Log<'a> {
    pub(super) path: &'a Path,
    pub(super) input: Input,
    pub(super) table: Table,
    pub(super) expected: &'a Expected<'a>,
    groups: Vec<Group>,
    /// Where it is one of several runs on one clock.
    pub(super) on_clock: Option<&'a OnClock>,
    /// The column that says whose value a row holds, where there is one.
    names: Option<(usize, Names)>,
    units: Units<'a>,
    missing: Spellings,
    is_sorted: bool,
    /// The time column has a heading such as `hour`.
    may_be_part: bool,
    /// The heading of a column that counts runs, if they are not told apart.
    pub(super) unused_counter: Option<String>,
    remarks: Remarks,
}

/// A time column and the values that go by it.
struct Group {
    timeline: Timeline,
    channels: Vec<Channel>,
}

/// Takes a reading with the table, the row and the column that it came from.
type Visit<'v> = dyn FnMut(Reading, &Table, &Row, usize) -> Result<()> + 'v;

impl<'a> Log<'a> {
    /// Opens a file for the expected names with these `indices`.
    pub(super) fn open(
        file: &File<'a>,
        indices: &[usize],
        expected: &'a Expected<'_>,
        options: &Options,
    ) -> Result<Self> {
        let input = file.input()?;
        let Columns {
            table,
            values,
            names,
            units,
        } = Columns::find(file, &input, indices, expected, options)?;
        let mut remarks = Remarks::default();
        let mut read = Vec::from_iter(names.iter().map(|(column, _)| *column).chain(units));
        let on_clock = file.run.and_then(|run| run.on_clock.as_ref());
        let mut units = Units::new(expected.names.list(), &expected.units, units);
        let mut group = |timeline, values: Values| {
            let channel = |(index, column)| Channel::new(&table, index, column, &mut units);
            let channels = values.into_iter().map(channel).collect::<Result<_>>()?;
            Ok::<_, Error>(Group { timeline, channels })
        };
        let (mut groups, mut may_be_part) = (Vec::new(), false);
        // A run's own rows need not show the order of day and month, or the midnights before them.
        let known = |index: usize| on_clock.and_then(|run| run.timelines.get(index)).cloned();
        if let Some(spacing) = options.row_spacing(expected)? {
            if names.is_some() {
                return Err(Error::new("⟨row_spacing⟩ needs a column for each sensor"));
            }
            let new = || Timeline::of_rows(&table, spacing, expected, options, &mut remarks);
            groups.push(group(known(0).map_or_else(new, Ok)?, values)?);
        } else {
            let decision = time_column::decide(
                &table,
                options.wanted_time(),
                options.start()?,
                file.is_in_runs,
            )?;
            let has_own_times = matches!(decision, Decision::Own(_));
            for (time, values) in
                decision.assign(&table, values, options, &mut read, &mut remarks.notes)?
            {
                let column = time.column;
                may_be_part |= is_doubtful(&table, column);
                let new = || Timeline::new(&table, time, expected, options, &mut remarks);
                let timeline = known(groups.len()).map_or_else(new, Ok)?;
                if has_own_times && timeline.calendar().is_some() {
                    return Err(Error::new(format!(
                        "column {} has dates or clock times, and another elapsed time",
                        column + 1
                    ))
                    .remedy(
                        "save each sensor in a file of its own, and give those as SENSOR=FILE",
                    ));
                }
                groups.push(group(timeline, values)?);
            }
        }
        let counter = options.counter_of_runs(&table);
        read.extend(counter.filter(|_| file.is_in_runs));
        let unused_counter =
            (counter.filter(|_| !file.is_in_runs)).map(|column| table.headings()[column].clone());
        remarks.notes.extend(table.skipped_columns(read));
        Ok(Self {
            path: file.path,
            input,
            table,
            expected,
            groups,
            on_clock,
            names,
            units,
            missing: Spellings::new(&options.missing),
            may_be_part,
            unused_counter,
            is_sorted: expected.has_measured(),
            remarks,
        })
    }

    pub(super) fn calendar(&self) -> Option<&Calendar> {
        self.groups.first()?.timeline.calendar()
    }

    /// Puts several files on one clock, where each names its zone and some do so only in a heading.
    pub(super) fn share_a_clock(logs: &mut [Self]) {
        let zones = (logs.iter().filter_map(Self::calendar)).map(|it| (it.zone, it.heading_zone));
        let zones = Vec::from_iter(zones);
        let are_known = zones.iter().all(|&zones| zones != (None, None));
        if are_known && zones.iter().any(|other| *other != zones[0]) {
            let groups = logs.iter_mut().flat_map(|log| &mut log.groups);
            groups.for_each(|group| group.timeline.adopt_heading_zone());
        }
    }

    /// The same file for a search of its runs, whose overlap is then no fault.
    pub(super) fn unsorted(self) -> Self {
        Self {
            is_sorted: false,
            ..self
        }
    }

    /// The expected names that the file has.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        let channels = self.groups.iter().flat_map(|group| &group.channels);
        channels.map(|channel| channel.index)
    }

    /// Hands `visit` each row that has a time, with that time and the timelines as they then stand.
    pub(super) fn times(
        &self,
        origin: Origin,
        visit: &mut dyn FnMut(f64, &Row, &[Timeline]),
    ) -> Result<()> {
        let mut timelines = self.timelines();
        let visit = |row: &Row| {
            for index in 0..timelines.len() {
                let time = timelines[index].time(&self.table, row, origin)?;
                if let Some(time) = time.and_then(|time| own_time(self.on_clock, time)) {
                    visit(time, row, &timelines);
                }
            }
            Ok(())
        };
        self.table.for_each(visit).map(drop)
    }

    pub(super) fn timelines(&self) -> Vec<Timeline> {
        self.groups
            .iter()
            .map(|group| group.timeline.clone())
            .collect()
    }

    /// Hands each reading to `visit`, in the order of the file.
    pub(super) fn stream(mut self, origin: Origin, visit: &mut Visit<'_>) -> Result<Remarks> {
        let mut steps = vec![Steps::default(); self.indices().max().map_or(0, |last| last + 1)];
        let found = self.readings(origin, &mut |reading, table, row, column| {
            steps[reading.sensor].see(reading.time, reading.value, row.line);
            visit(reading, table, row, column)
        })?;
        let times = Use {
            are_stamps: self.calendar().is_some(),
            may_be_part: self.may_be_part,
            are_sorted: self.is_sorted,
            hour: 3600.0 / seconds_in(&self.expected.time_unit).unwrap_or(1.0),
        };
        let mut remarks = self.remarks;
        remarks.append(self.units.into_remarks());
        remarks.append(found);
        Steps::remark(&steps, times, &mut remarks)?;
        Ok(remarks)
    }

    fn readings(&mut self, origin: Origin, visit: &mut Visit<'_>) -> Result<Remarks> {
        let mut timelines = self.timelines();
        let (table, mut timeless) = (&self.table, Tally::default());
        let mut types = RowTypes::of(table);
        let (mut others, mut other_name) = (Tally::default(), String::new());
        let mut remarks = table.for_each(|row| {
            types.see(table, row);
            let named = (self.names.as_ref())
                .map(|(column, names)| names.find(table.cell(row, *column).text()));
            if let (Some(None), Some((column, _))) = (named, &self.names) {
                if others.count == 0 {
                    other_name = quoted(&table.cell(row, *column).to_string());
                }
                others.add(row.line);
                return Ok(());
            }
            for (group, timeline) in self.groups.iter_mut().zip(&mut timelines) {
                let time = match timeline.time(table, row, origin)? {
                    None if timeline.is_unset(table, row) => continue,
                    None => None,
                    Some(time) => match own_time(self.on_clock, time) {
                        None => continue,
                        own => own,
                    },
                };
                let is_in_row =
                    |channel: &&mut Channel| named.is_none_or(|named| named == Some(channel.index));
                for channel in group.channels.iter_mut().filter(is_in_row) {
                    let (sensor, column) = (channel.index, channel.column);
                    match (
                        time,
                        channel.value(table, row, &self.missing, &mut self.units)?,
                    ) {
                        (Some(time), Some(value)) => visit(
                            Reading {
                                sensor,
                                time,
                                value,
                            },
                            table,
                            row,
                            column,
                        )?,
                        (None, Some(_)) => timeless.add(row.line),
                        (_, None) => {}
                    }
                }
            }
            Ok(())
        })?;
        if others.count > 0 {
            (remarks.notes)
                .extend(others.skipped("row", &format!("for other names, such as {other_name}")));
        }
        remarks.warnings.extend(types.warning);
        (remarks.warnings).extend(timeless.skipped("reading", "without a time"));
        Ok(remarks)
    }
}

/// A time of the whole log as its run has it, unless it belongs to another run.
fn own_time(run: Option<&OnClock>, time: f64) -> Option<f64> {
    run.map_or(Some(time), |run| run.time(time))
}
