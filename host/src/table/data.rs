//! A table's rows of data, whether they come from a text or from columns in memory.

use std::path::Path;
use std::sync::Arc;

use super::cell::Cell;
use super::columns::{Column, Columns, TimeColumn, Wanted};
use super::frame::Frame;
use super::lines::Lines;
use super::number::{DecimalMark, Number};
use super::remarks::Remarks;
use super::row::Row;
use super::selection::{Selection, Spellings, Stretch};
use super::text::Text;
use super::typed::Typed;
use super::written::Written;
use crate::quote::quoted;

use crate::{Error, Result};

/// What holds a table. It can be read any number of times.
#[derive(Clone)]
pub(crate) enum Input {
    Text(Arc<Text>),
    Frame(Frame),
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Ok(Self::Text(Arc::new(Text::open(path)?)))
    }

    pub(crate) fn sha256(&self) -> &str {
        match self {
            Self::Text(text) => &text.sha256,
            Self::Frame(frame) => frame.sha256(),
        }
    }
}

/// An input whose columns are known. Its errors name the line, but not the file.
pub(crate) struct Table {
    body: Body,
    stated_mark: Option<DecimalMark>,
}

enum Body {
    Written(Box<Written>),
    Typed(Typed),
}

impl Table {
    /// Finds the columns. The caller judges which of its names may be absent, then calls
    /// [`Self::check`].
    pub(crate) fn of(
        input: &Input,
        wanted: &Wanted<'_>,
        stated_mark: Option<DecimalMark>,
    ) -> Result<Self> {
        let body = match input {
            Input::Text(text) => Body::Written(Box::new(Written::find(text, wanted)?)),
            Input::Frame(frame) => Body::Typed(Typed::find(frame, wanted)),
        };
        Ok(Self { body, stated_mark })
    }

    /// Takes a repeated header for the seam between joined files, which needs no warning.
    pub(crate) fn possibly_joined(mut self) -> Self {
        if let Body::Written(written) = &mut self.body {
            written.may_be_joined = true;
        }
        self
    }

    /// The same table without the rows outside `stretch`. A header between stretches is no fault.
    pub(crate) fn within(mut self, stretch: Stretch) -> Self {
        self.selection_mut().stretch = Some(stretch);
        self.possibly_joined()
    }

    /// The same table with only the rows that have one of `values` in `column`.
    pub(crate) fn only_where(mut self, column: usize, values: Spellings) -> Self {
        self.selection_mut().conditions.push((column, values));
        self
    }

    /// The columns that select rows.
    pub(crate) fn selecting_columns(&self) -> impl Iterator<Item = usize> {
        let selection = match &self.body {
            Body::Written(written) => &written.lines.selection,
            Body::Typed(typed) => &typed.selection,
        };
        selection.conditions.iter().map(|(column, _)| *column)
    }

    /// The column that a user means.
    pub(crate) fn find(&self, column: Column<'_>) -> Option<usize> {
        column.among(self.headings())
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.body, Body::Typed(_))
    }

    /// Refuses a missing time column, and columns that share a name.
    pub(crate) fn check(&self, wanted: &Wanted<'_>) -> Result<()> {
        self.check_names()?;
        match wanted.time {
            TimeColumn::Absent => Ok(()),
            time => self.sole_time_column(time).map(drop),
        }
    }

    /// Refuses two columns for one wanted name.
    pub(crate) fn check_names(&self) -> Result<()> {
        self.found().check_names(self.headings())
    }

    /// As [`Self::time_column`], with an error where there is none or its heading comes twice.
    pub(crate) fn sole_time_column(&self, wanted: TimeColumn<'_>) -> Result<usize> {
        self.found().sole_time(self.headings(), wanted)
    }

    /// The column of each wanted name.
    pub(crate) fn columns(&self) -> &[Option<usize>] {
        &self.found().of_names
    }

    /// The column that looks most like time, by its heading or its first cell.
    pub(crate) fn time_column(&self) -> Option<usize> {
        self.found().time
    }

    pub(crate) fn headings(&self) -> &[String] {
        match &self.body {
            Body::Written(written) => &written.lines.layout.headings,
            Body::Typed(typed) => typed.frame.headings(),
        }
    }

    /// What the file has for a header, for a message.
    pub(crate) fn describe_header(&self) -> String {
        super::columns::describe(self.headings())
    }

    /// The first whole row of data that `fits`.
    pub(crate) fn first_row(&self, fits: impl Fn(&Row) -> bool) -> Result<Option<Row>> {
        let mut first = None;
        self.for_each_while(|row| {
            first = fits(row).then(|| row.clone());
            Ok(first.is_none())
        })?;
        Ok(first)
    }

    /// Calls `visit` with each whole row of data.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Remarks> {
        self.for_each_while(|row| visit(row).map(|()| true))
    }

    /// Calls `visit` with each whole row of data until it returns false.
    pub(crate) fn for_each_while(
        &self,
        mut visit: impl FnMut(&Row) -> Result<bool>,
    ) -> Result<Remarks> {
        match &self.body {
            Body::Written(written) => written.for_each_while(&mut visit),
            Body::Typed(typed) => typed
                .for_each_while(&mut visit)
                .map(|()| Remarks::default()),
        }
    }

    /// A cell, without the label and the unit of its column.
    pub(crate) fn cell<'a>(&'a self, row: &'a Row, column: usize) -> Cell<'a> {
        match &self.body {
            Body::Written(written) => Cell::Text(written.lines.cell(row, column)),
            Body::Typed(typed) => typed.frame.cell(row.line, column),
        }
    }

    /// A cell's finite number, or `None` where it is missing.
    pub(crate) fn number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let value = self.any_number(row, column)?;
        if value.is_infinite() {
            return Err(self
                .fault(row, column, "is infinite")
                .remedy("correct it, or empty the cell"));
        }
        Ok((!value.is_nan()).then_some(value))
    }

    /// A cell's number, which may be infinite, or NaN where it is missing.
    pub(crate) fn any_number(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = self.cell(row, column);
        let number = match cell {
            Cell::Text(text) => Number::parse(text),
            _ => cell.plain().map(Number::Clear),
        };
        let fault = |what| self.fault(row, column, what);
        let has_other_unit = |lines: &Lines| {
            lines.labelled(row, column).is_some() && cell.text() == row.cell(column)
        };
        match number {
            Some(Number::Clear(value)) => Ok(value),
            Some(number @ Number::Doubtful { mark, .. }) => match (self.mark(column, mark)?, mark) {
                (Some(decimal), _) => Ok(number.with_mark(decimal)),
                (None, DecimalMark::Point) => Ok(number.with_mark(mark)),
                (None, DecimalMark::Comma) => Err(fault("could hold a decimal comma or a thousands separator")
                    .remedy("write it with a decimal point, or for readings pass ⟨decimal_mark⟩ comma or point")),
            },
            None if cell.is_missing() => Ok(f64::NAN),
            None if self.lines().is_some_and(has_other_unit) => Err(fault("is not in the unit of the first row")
                .remedy("write the whole column in one unit")),
            None => Err(fault("is not a number")
                .remedy("correct it, empty the cell, or put `#` before the line; if it stands for a missing reading, name it with ⟨missing⟩")),
        }
    }

    /// An error about one cell: "line 3, column 2 (`near`): `abc` " and then `what`.
    pub(crate) fn fault(&self, row: &Row, column: usize, what: &str) -> Error {
        let heading = match self.headings()[column].as_str() {
            "" => String::new(),
            heading => format!(" ({})", quoted(heading)),
        };
        let written =
            (self.lines()).map_or_else(|| self.cell(row, column), |_| Cell::Text(row.cell(column)));
        let cell = match written {
            Cell::Text("") => "the cell".to_owned(),
            cell => quoted(&cell.to_string()),
        };
        let (line, column) = (row.line, column + 1);
        Error::new(format!(
            "line {line}, column {column}{heading}: {cell} {what}"
        ))
    }

    fn mark(&self, column: usize, own: DecimalMark) -> Result<Option<DecimalMark>> {
        match (&self.body, self.stated_mark) {
            (Body::Written(written), None) => written.mark(column, own),
            (_, stated) => Ok(stated),
        }
    }

    /// The unit that a column's cells carry, behind each value or by their type.
    pub(super) fn unit_in_cells(&self, column: usize) -> &str {
        match &self.body {
            Body::Written(written) => &written.lines.units[column],
            Body::Typed(typed) => typed.frame.unit(column),
        }
    }

    pub(super) fn lines(&self) -> Option<&Lines> {
        match &self.body {
            Body::Written(written) => Some(&written.lines),
            Body::Typed(_) => None,
        }
    }

    pub(super) fn found(&self) -> &Columns {
        match &self.body {
            Body::Written(written) => &written.lines.layout.columns,
            Body::Typed(typed) => &typed.columns,
        }
    }

    fn selection_mut(&mut self) -> &mut Selection {
        match &mut self.body {
            Body::Written(written) => &mut written.lines.selection,
            Body::Typed(typed) => &mut typed.selection,
        }
    }
}
