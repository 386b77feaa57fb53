//! One open readings file, and the way from its rows to readings.

use std::path::Path;

use super::calendar::Calendar;
use super::candidates::{Time, is_doubtful};
use super::channel::{Channel, Units};
use super::columns::{Columns, Values};
use super::origin::Origin;
use super::source::File;
use super::steps::{Steps, Use};
use super::time_column::{self, Decision};
use super::timeline::Timeline;
use super::{Expected, Options, Reading, Remarks};
use crate::quote::quoted;
use crate::table::{Column, Input, Names, Row, Spellings, Table, Tally, TimeColumn};
use crate::{Error, Result};

pub(super) struct Log<'a> {
    pub(super) path: &'a Path,
    pub(super) input: Input,
    pub(super) table: Table,
    groups: Vec<Group>,
    /// The column that says whose value a row holds, where there is one.
    names: Option<(usize, Names)>,
    units: Units<'a>,
    missing: Spellings,
    is_sorted: bool,
    /// The time column has a heading such as `hour`.
    may_be_part: bool,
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
        let decision = time_column::decide(
            &table,
            options.wanted_time(),
            options.start()?,
            file.is_in_runs,
        )?;
        let has_own_times = matches!(decision, Decision::Own(_));
        let times = match decision {
            Decision::Shared { time, passed_over } => {
                if options.wanted_time() == TimeColumn::ByHeading {
                    remarks
                        .notes
                        .extend(time_column::note(&table, &time, &passed_over));
                }
                read.extend(passed_over);
                vec![(time, values)]
            }
            Decision::Own(columns) => {
                let note = "each sensor takes its times from the nearest time column on its left";
                remarks.notes.push(note.to_owned());
                read.extend(&columns);
                by_own_times(&table, &columns, &values)?
            }
        };
        let mut units = Units::new(expected.names.list(), &expected.units, units);
        let may_be_part = times
            .iter()
            .any(|(time, _)| is_doubtful(&table, time.column));
        let mut groups = Vec::new();
        for (time, values) in times {
            read.extend(
                time.parts
                    .iter()
                    .flat_map(|parts| parts.columns())
                    .chain([time.column]),
            );
            let column = time.column;
            let timeline = Timeline::new(&table, time, &expected.time_unit, options, &mut remarks)?;
            if has_own_times && timeline.calendar().is_some() {
                return Err(Error::new(format!(
                    "column {} has dates or clock times, and another elapsed time",
                    column + 1
                ))
                .remedy("save each sensor in a file of its own, and give those as SENSOR=FILE"));
            }
            let channel = |(index, column)| Channel::new(&table, index, column, &mut units);
            let channels = values.into_iter().map(channel).collect::<Result<_>>()?;
            groups.push(Group { timeline, channels });
        }
        remarks.notes.extend(table.skipped_columns(read));
        Ok(Self {
            path: file.path,
            input,
            table,
            groups,
            names,
            units,
            missing: Spellings::new(&options.missing),
            may_be_part,
            is_sorted: expected.has_measured(),
            remarks,
        })
    }

    pub(super) fn calendar(&self) -> Option<&Calendar> {
        self.groups.first()?.timeline.calendar()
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

    /// Hands each reading to `visit`, in the order of the file.
    pub(super) fn stream(mut self, origin: Origin, visit: &mut Visit<'_>) -> Result<Remarks> {
        let (table, mut timeless) = (&self.table, Tally::default());
        let mut steps = vec![Steps::default(); self.indices().max().map_or(0, |last| last + 1)];
        let mut types = RowTypes::of(table);
        let (mut others, mut other_name) = (Tally::default(), String::new());
        let found = table.for_each(|row| {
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
            for Group { timeline, channels } in &mut self.groups {
                let time = timeline.time(table, row, origin)?;
                for channel in channels
                    .iter_mut()
                    .filter(|channel| named.is_none_or(|named| named == Some(channel.index)))
                {
                    match (
                        time,
                        channel.value(table, row, &self.missing, &mut self.units)?,
                    ) {
                        (_, None) => {}
                        (None, Some(_)) => timeless.add(row.line),
                        (Some(time), Some(value)) => {
                            let sensor = channel.index;
                            steps[sensor].see(time, value, row.line);
                            visit(
                                Reading {
                                    sensor,
                                    time,
                                    value,
                                },
                                table,
                                row,
                                channel.column,
                            )?;
                        }
                    }
                }
            }
            Ok(())
        })?;
        let times = Use {
            are_stamps: self.calendar().is_some(),
            may_be_part: self.may_be_part,
            are_sorted: self.is_sorted,
        };
        let mut remarks = self.remarks;
        remarks.append(self.units.into_remarks());
        remarks.append(found);
        remarks
            .notes
            .extend(others.skipped("row", &format!("for other names, such as {other_name}")));
        remarks.warnings.extend(types.warning);
        remarks
            .warnings
            .extend(timeless.skipped("reading", "without a time"));
        Steps::remark(&steps, times, &mut remarks)?;
        Ok(remarks)
    }
}

/// Each of the columns `times` that has values between it and the next, with those values.
fn by_own_times(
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

/// Watches a column headed `type`. Where it changes, some rows may hold means or ranges.
struct RowTypes {
    column: Option<usize>,
    first: Option<String>,
    warning: Option<String>,
}

impl RowTypes {
    fn of(table: &Table) -> Self {
        let is_free = |column: &usize| {
            !table.columns().contains(&Some(*column))
                && table.selecting_columns().all(|other| other != *column)
        };
        // Most files have no such column, and this spares them the search.
        let has_one = (table.headings().iter())
            .any(|heading| heading.ends_with("ype") || heading.ends_with("YPE"));
        let column = ["type", "record type", "row type"]
            .into_iter()
            .filter(|_| has_one)
            .find_map(|name| table.find(Column::Named(name)));
        Self {
            column: column.filter(is_free),
            first: None,
            warning: None,
        }
    }

    fn see(&mut self, table: &Table, row: &Row) {
        let Some(column) = self.column else { return };
        let cell = table.cell(row, column).to_string();
        let first = self.first.get_or_insert_with(|| cell.clone());
        if *first != cell {
            self.warning = Some(format!(
                "rows of several types are all taken as readings, such as {} on line {}; ⟨where⟩ {} keeps one type",
                quoted(&cell),
                row.line,
                quoted(&format!("{}={first}", table.headings()[column]))
            ));
            self.column = None;
        }
    }
}
