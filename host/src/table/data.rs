//! A table's rows of data, and the numbers in them.

use std::cell::OnceCell;
use std::path::Path;

use super::layout::{Layout, is_value};
use super::rows::{Rows, Separator};
use super::text::Text;
use super::{DecimalMark, Number, Remarks, Row, Tally, Wanted, is_missing};
use crate::quote::{listed, quoted};
use crate::time::{TimeName, seconds_in};
use crate::{Error, Result};

/// After this many rows, a column that has not shown its decimal mark follows the others.
const ROWS_FOR_OWN_MARK: usize = 1000;

/// An open file whose columns are known. Its errors name the line, but not the file.
pub(crate) struct Table {
    pub(super) text: Text,
    pub(super) layout: Layout,
    /// The fewest cells in a whole row.
    pub(super) width: usize,
    /// The unit that each column's labelled cells carry, or nothing.
    pub(super) units: Vec<String>,
    stated_mark: Option<DecimalMark>,
    /// A repeated header is no sign of a fault.
    may_be_joined: bool,
    /// Each column's decimal mark, found when a cell first leaves a doubt.
    marks: OnceCell<Vec<Option<DecimalMark>>>,
    /// Whether the writer leaves off empty cells at the end, found at the first short row.
    pub(super) is_ragged: OnceCell<bool>,
}

impl Table {
    /// Finds the columns. The caller judges which of its names may be absent, then calls
    /// [`Self::check`].
    pub(crate) fn open(
        path: &Path,
        wanted: &Wanted<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Self> {
        let text = Text::open(path)?;
        let layout = Layout::find(&text, wanted)?;
        let width = layout.width();
        let mut table = Self {
            text,
            layout,
            width,
            units: Vec::new(),
            stated_mark: mark,
            may_be_joined: false,
            marks: OnceCell::new(),
            is_ragged: OnceCell::new(),
        };
        table.units = table.units_in_cells()?;
        Ok(table)
    }

    /// Takes a repeated header for the seam between joined files, which needs no warning.
    pub(crate) fn possibly_joined(self) -> Self {
        Self {
            may_be_joined: true,
            ..self
        }
    }

    /// Refuses a missing time column, and columns that share a name.
    pub(crate) fn check(&self, wanted: &Wanted<'_>) -> Result<()> {
        self.layout.columns.check(&self.layout.headings, wanted)
    }

    /// The column of each wanted name.
    pub(crate) fn columns(&self) -> &[Option<usize>] {
        &self.layout.columns.of_names
    }

    pub(crate) fn time_column(&self) -> Option<usize> {
        self.layout.columns.time
    }

    /// Takes the time from another column than the headings suggested.
    pub(crate) fn set_time_column(&mut self, column: usize) {
        self.layout.columns.time = Some(column);
        self.width = self.layout.width();
        // Both were judged by the columns that are read.
        (self.marks, self.is_ragged) = Default::default();
    }

    pub(crate) fn headings(&self) -> &[String] {
        &self.layout.headings
    }

    /// What the file has for a header, for a message.
    pub(crate) fn describe_header(&self) -> String {
        super::header::describe(self.headings())
    }

    /// What the heading of a time column says, with the unit from its cells or a row of units.
    pub(crate) fn time_name(&self, column: usize) -> TimeName {
        let mut name = TimeName::of(&self.layout.headings[column]);
        if !self.units[column].is_empty() {
            name.unit.clone_from(&self.units[column]);
        }
        let rows = self
            .layout
            .under_header()
            .iter()
            .filter(|row| row.len() > 1);
        let under = rows.map(|row| (row.is_comment, row.cell(column)));
        // A word that is no known unit counts too, so that it is refused and not passed over.
        let is_word = |&(is_comment, cell): &(bool, &str)| {
            !is_comment && cell.contains(char::is_alphabetic) && !is_missing(cell)
        };
        let known = under.clone().find(|(_, cell)| seconds_in(cell).is_some());
        if name.unit.is_empty()
            && let Some((_, unit)) = known.or_else(|| under.clone().find(is_word))
        {
            unit.trim_matches(['[', ']', '(', ')'])
                .clone_into(&mut name.unit);
        }
        name
    }

    /// A note on the columns that are not read, other than those `accounted_for`.
    pub(crate) fn skipped_columns(
        &self,
        accounted_for: impl IntoIterator<Item = usize>,
    ) -> Option<String> {
        let mut is_skipped: Vec<bool> = self
            .headings()
            .iter()
            .map(|heading| !heading.is_empty() && crate::time::Stamp::parse(heading).is_none())
            .collect();
        self.layout
            .columns
            .used()
            .chain(accounted_for)
            .for_each(|column| is_skipped[column] = false);
        let skipped = self
            .headings()
            .iter()
            .zip(&is_skipped)
            .filter(|(_, is_skipped)| **is_skipped);
        let names = listed(skipped.map(|(heading, _)| heading));
        (!names.is_empty()).then(|| format!("skipped the columns that are not needed: {names}"))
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
        let mut remarks = Remarks::default();
        let [mut above, mut repeats, mut short] = [Tally::default(); 3];
        let is_data = |row: &&Row| {
            !row.is_comment
                && row.len() == self.width
                && self
                    .layout
                    .columns
                    .used()
                    .all(|column| is_value(row.cell(column)))
        };
        self.layout.above[..self.layout.header.unwrap_or(0)]
            .iter()
            .filter(is_data)
            .for_each(|row| above.add(row.line));
        self.scan(|row| {
            if self.repeats_header(row) {
                repeats.add(row.line);
            } else if self.repeats_preamble(row) {
                // Counted with its header.
            } else if self.is_cut_short(row, &mut remarks)? {
                short.add(row.line);
            } else if row.filled_len() > self.layout.headings.len() && !self.text.from_sheet {
                return Err(self.too_long(row));
            } else {
                return visit(row);
            }
            Ok(true)
        })?;
        remarks
            .warnings
            .extend(above.skipped("row", "of numbers above the header"));
        remarks.warnings.extend(
            repeats
                .skipped("repeat", "of the header")
                .filter(|_| !self.may_be_joined),
        );
        remarks.warnings.extend(short.skipped("row", "cut short"));
        Ok(remarks)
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
        match Number::parse(cell) {
            Some(Number::Clear(value)) => Ok(value),
            Some(number @ Number::Doubtful { mark, .. }) => match (self.mark(column)?, mark) {
                (Some(decimal), _) => Ok(number.with_mark(decimal)),
                (None, DecimalMark::Comma) if self.layout.separator != Separator::Byte(b';') => Err(self
                    .fault(row, column, "could hold a decimal comma or a thousands separator")
                    .remedy("write it with a decimal point, or for readings pass --decimal-mark comma or point")),
                (None, _) => Ok(number.with_mark(mark)),
            },
            None if is_missing(cell) => Ok(f64::NAN),
            None if self.labelled(row, column).is_some() && cell == row.cell(column) => Err(self.fault(row, column, "is not in the unit of the first row").remedy("write the whole column in one unit")),
            None => Err(self.fault(row, column, "is not a number").remedy("correct it, empty the cell, or put `#` before the line")),
        }
    }

    /// An error about one cell: "line 3, column 2 (`near`): `abc` " and then `what`.
    pub(crate) fn fault(&self, row: &Row, column: usize, what: &str) -> Error {
        let heading = match self.layout.headings[column].as_str() {
            "" => String::new(),
            heading => format!(" ({})", quoted(heading)),
        };
        let cell = match row.cell(column) {
            "" => "the cell".to_owned(),
            cell => quoted(cell),
        };
        Error::new(format!(
            "line {}, column {}{heading}: {cell} {what}",
            row.line,
            column + 1
        ))
    }

    /// Calls `visit` with each row from the first row of data on, comments aside.
    pub(super) fn scan(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        let Some(first) = &self.layout.first else {
            return Ok(());
        };
        let mut rows = Rows::new(&self.text, self.layout.separator);
        rows.skip_to(first.line)?;
        while let Some(row) = rows.next()?
            && (row.is_comment || visit(row)?)
        {}
        Ok(())
    }

    fn mark(&self, column: usize) -> Result<Option<DecimalMark>> {
        if self.stated_mark.is_some() {
            return Ok(self.stated_mark);
        }
        if let Some(marks) = self.marks.get() {
            return Ok(marks[column]);
        }
        let mut marks = vec![None; self.layout.headings.len()];
        let (mut any, mut rows) = (None, 0);
        self.scan(|row| {
            for (column, mark) in marks
                .iter_mut()
                .enumerate()
                .filter(|(_, mark)| mark.is_none())
            {
                *mark = Number::mark_shown_by(self.cell(row, column));
            }
            // The columns that are read have the first say.
            any = self.layout.columns.used().find_map(|column| marks[column]);
            rows += 1;
            Ok(any.is_none()
                || rows < ROWS_FOR_OWN_MARK
                    && self
                        .layout
                        .columns
                        .used()
                        .any(|column| marks[column].is_none()))
        })?;
        // Between commas, a quoted `1,5` in a column of remarks says nothing about `1.234`.
        let others_count = self.layout.separator != Separator::Byte(b',');
        let any = any.or(marks
            .iter()
            .find_map(|&mark| mark)
            .filter(|&mark| others_count || mark == DecimalMark::Point));
        Ok(self
            .marks
            .get_or_init(|| marks.into_iter().map(|mark| mark.or(any)).collect())[column])
    }

    fn too_long(&self, row: &Row) -> Error {
        let (cells, columns) = (row.filled_len(), self.layout.headings.len());
        let is_first = self
            .layout
            .first
            .as_ref()
            .is_some_and(|first| first.line == row.line);
        let remedy = match self.layout.separator {
            Separator::Byte(b',') => {
                "name every column; numbers with commas need quotes, or semicolons between cells"
            }
            _ if is_first && cells == columns + 1 => "name every column, that of row names too",
            _ => "name every column, or put `#` before the line",
        };
        Error::new(format!(
            "line {} has {cells} cells, but the table has {columns} columns",
            row.line
        ))
        .remedy(remedy)
    }
}
