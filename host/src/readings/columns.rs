//! Where a file has each sensor's values: in a column of its own, or in rows under its name.

use std::borrow::Cow;

use super::source::File;
use super::{Expected, Options};
use crate::quote::{listed, quoted};
use crate::table::{Cell, Column, Input, Names, Spellings, Table, Wanted, is_value};
use crate::{Error, Result};

/// Headings of the one column of values in a table with a row for each sensor and time.
const VALUE_HEADINGS: [&str; 5] = ["value", "state", "reading", "result", "wert"];
/// Headings of a column that names each row's unit.
const UNIT_HEADINGS: [&str; 4] = ["unit", "units", "unit_of_measurement", "einheit"];

/// Pairs of an index among the expected names and its column.
pub(super) type Values = Vec<(usize, usize)>;

/// A table, and where its readings are.
pub(super) struct Columns {
    pub(super) table: Table,
    pub(super) values: Values,
    /// The column that says whose value a row holds, and the expected names as it spells them.
    pub(super) names: Option<(usize, Names)>,
    /// The column that says which unit a row's one value has.
    pub(super) units: Option<usize>,
}

impl Columns {
    /// Finds the expected names with these `indices` in a file.
    pub(super) fn find(
        file: &File<'_>,
        input: &Input,
        indices: &[usize],
        expected: &Expected<'_>,
        options: &Options,
    ) -> Result<Self> {
        let mut mapped = options.mapped_columns(expected)?;
        mapped.retain(|(index, _)| indices.contains(index));
        let names = spelled(expected, indices, &mapped);
        let open = |wanted: &Wanted<'_>| {
            let table = Table::of(input, wanted, options.decimal_mark)?;
            Ok(select(table, file, options))
        };
        let position = |&(index, column): &(usize, Column<'_>)| match column {
            Column::At(column) => Some((index, column)),
            Column::Named(_) => None,
        };
        let positions: Vec<_> = mapped.iter().filter_map(position).collect();
        let sole = (file.name.is_some() && mapped.is_empty()).then(|| indices[0]);
        let sole_name = sole.map(|index| Names::new([&names.list()[index]]));
        let wide: Result<Table> = open(&Wanted {
            names: sole_name.as_ref().unwrap_or(&names),
            positions: &positions,
            time: options.wanted_time(),
            is_sole_value: sole.is_some(),
        });
        // Where the names stand in the rows, one of those rows passes for a header.
        let is_sound = |table: &Table| {
            table.columns().iter().any(Option::is_some)
                && !table.headings().iter().any(|heading| is_value(heading))
        };
        if positions.is_empty() && !wide.as_ref().is_ok_and(is_sound) {
            let long = open(&Wanted {
                names: &Names::new(VALUE_HEADINGS),
                positions: &[],
                time: options.wanted_time(),
                is_sole_value: true,
            });
            if let Some(found) = long
                .ok()
                .map(|table| Self::in_rows(table, &names))
                .transpose()?
                .flatten()
            {
                return Ok(found);
            }
        }
        let table = wide?;
        let found = table.columns().iter().enumerate();
        let values: Vec<_> = found
            .filter_map(|(index, column)| Some((sole.unwrap_or(index), (*column)?)))
            .collect();
        if let Some(options) = by_headings(&table, indices, expected, options)? {
            return Self::find(file, input, indices, expected, &options);
        }
        check_mapped(&table, &mapped, expected)?;
        if values.is_empty() {
            let names = listed(indices.iter().map(|&index| &expected.names.list()[index]));
            let kind = if indices.iter().any(|&index| index < expected.sensors) {
                "sensor"
            } else {
                "measured series"
            };
            return Err(Error::new(format!("no column for any {kind}: expected {names}, but {}", table.describe_header()))
                .remedy("rename the columns, or match them with ⟨column⟩ SENSOR=COLUMN; give a file of time and value as SENSOR=FILE"));
        }
        table.check_names()?;
        let units = unit_column(&table).filter(|_| values.len() == 1);
        Ok(Self {
            table,
            values,
            names: None,
            units,
        })
    }

    /// A table with a row for each sensor and time, if some column of text holds expected names.
    fn in_rows(table: Table, names: &Names) -> Result<Option<Self>> {
        let Some(&value) = table.columns().iter().flatten().next() else {
            return Ok(None);
        };
        let Ok(Some(first)) = table.first_row(|_| true) else {
            return Ok(None);
        };
        let is_text = |cell: Cell<'_>| !cell.is_value() && !cell.is_missing();
        let mut columns: Vec<usize> = (0..table.headings().len())
            .filter(|&column| column != value && is_text(table.cell(&first, column)))
            .collect();
        let mut is_absent: Vec<bool> = names.list().iter().map(|name| !name.is_empty()).collect();
        let mut values = Vec::new();
        let searched = table.for_each_while(|row| {
            let named =
                |&column: &usize| Some((column, names.find(table.cell(row, column).text())?));
            if let Some((column, index)) = columns.iter().find_map(named) {
                columns = vec![column];
                if std::mem::take(&mut is_absent[index]) {
                    values.push((index, value));
                }
            }
            Ok(!columns.is_empty() && is_absent.contains(&true))
        });
        if values.is_empty() {
            return Ok(None);
        }
        searched?;
        let (names, units) = (Some((columns[0], names.clone())), unit_column(&table));
        Ok(Some(Self {
            table,
            values,
            names,
            units,
        }))
    }
}

/// The expected names as the file spells them. Those that it is not searched for are empty.
fn spelled<'e>(
    expected: &'e Expected<'_>,
    indices: &[usize],
    mapped: &[(usize, Column<'_>)],
) -> Cow<'e, Names> {
    let all = expected.names.list();
    if indices.len() == all.len() && mapped.is_empty() {
        return Cow::Borrowed(&expected.names);
    }
    let is_taken = |name| {
        mapped
            .iter()
            .any(|(_, column)| *column == Column::Named(name))
    };
    Cow::Owned(Names::new(all.iter().enumerate().map(|(index, name)| {
        match mapped.iter().find(|(other, _)| *other == index) {
            Some((_, Column::Named(name))) => name,
            None if indices.contains(&index) && !is_taken(name) => name.as_str(),
            _ => "",
        }
    })))
}

/// The table with only the rows of this run, and those that the user selects. Several values for
/// one column are alternatives.
fn select(mut table: Table, file: &File<'_>, options: &Options) -> Table {
    let column_of = |table: &Table, name: &str| table.find(Column::parse(name));
    for (name, _) in &options.only_where {
        if let Some(column) = column_of(&table, name) {
            let same = (options.only_where.iter())
                .filter(|(other, _)| column_of(&table, other) == Some(column));
            let values = Spellings::new(same.map(|(_, value)| value));
            table = table.only_where(column, values);
        }
    }
    match file.run {
        Some(run) => table.within(run.stretch),
        None => table,
    }
}

fn unit_column(table: &Table) -> Option<usize> {
    let is_unit = |heading: &str| {
        UNIT_HEADINGS
            .iter()
            .any(|unit| unit.eq_ignore_ascii_case(heading))
    };
    (0..table.headings().len()).find(|&column| {
        is_unit(&table.headings()[column]) && !table.columns().contains(&Some(column))
    })
}

/// A borehole's columns are headed by depths, so a bare number may be a heading. Returns the
/// options with `name:` before each that can be nothing else, if there are any.
///
/// # Errors
/// A number is one column's heading and another's place.
fn by_headings(
    table: &Table,
    indices: &[usize],
    expected: &Expected<'_>,
    options: &Options,
) -> Result<Option<Options>> {
    let mut changed = None;
    for (place, (name, text)) in options.columns.iter().enumerate() {
        let column = Column::parse(text);
        if matches!(column, Column::At(_))
            && indices.contains(&expected.index(name)?)
            && let Some(headed) = table.find(Column::Named(text))
            && column != Column::At(headed)
        {
            if table.find(column).is_some() {
                return Err(Error::new(format!(
                    "⟨column⟩: {text} for {} could be the number of a column, or the heading of column {}",
                    quoted(name), headed + 1
                ))
                .remedy(format!("write `name:{text}` for the heading, or `number:{text}`")));
            }
            changed.get_or_insert_with(|| options.clone()).columns[place].1 =
                format!("name:{text}");
        }
    }
    Ok(changed)
}

/// Refuses a `--column` that is absent, given twice, or the time.
fn check_mapped(
    table: &Table,
    mapped: &[(usize, Column<'_>)],
    expected: &Expected<'_>,
) -> Result<()> {
    for (index, column) in mapped {
        let place = table.columns()[*index];
        let users = table
            .columns()
            .iter()
            .filter(|other| other.is_some() && **other == place);
        let fault = match place {
            _ if mapped.iter().filter(|(_, other)| other == column).count() > 1
                || users.count() > 1 =>
            {
                "is given to two sensors".to_owned()
            }
            None => format!("is not there; {}", table.describe_header()),
            _ if place == table.time_column() => "holds the time".to_owned(),
            Some(_) => continue,
        };
        let name = quoted(&expected.names.list()[*index]);
        return Err(Error::new(format!(
            "⟨column⟩: column {column} for {name} {fault}"
        )));
    }
    Ok(())
}
