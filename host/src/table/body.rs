//! A table's rows of data, and the numbers in them.

use std::cell::OnceCell;
use std::path::Path;

use super::layout::{Layout, is_value, split_label};
use super::rows::{Rows, Separator};
use super::text::Text;
use super::{
    DecimalMark, Number, Remarks, Row, Tally, TimeName, Wanted, is_missing, listed, quoted,
    seconds_in,
};
use crate::{Error, Result};

/// After this many rows, a column that has not shown its decimal mark follows the others.
const ROWS_FOR_OWN_MARK: usize = 1000;

/// An open file whose columns are known. Its errors name the line, but not the file.
pub(crate) struct Table {
    text: Text,
    layout: Layout,
    /// The fewest cells in a whole row.
    width: usize,
    stated_mark: Option<DecimalMark>,
    /// Each column's decimal mark, found when a cell first leaves a doubt.
    marks: OnceCell<Vec<Option<DecimalMark>>>,
    /// Whether the writer leaves off empty cells at the end, found at the first short row.
    is_ragged: OnceCell<bool>,
}

impl Table {
    /// The words that mark the warning about a header that comes again.
    pub(crate) const REPEATED_HEADER: &str = "of the header";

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
        Ok(Self {
            text,
            layout,
            width,
            stated_mark: mark,
            marks: OnceCell::new(),
            is_ragged: OnceCell::new(),
        })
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

    pub(crate) fn headings(&self) -> &[String] {
        &self.layout.headings
    }

    /// What the file has for a header, for a message.
    pub(crate) fn describe_header(&self) -> String {
        super::header::describe(self.headings())
    }

    /// What the heading of a time column says, with the unit from a row of units.
    pub(crate) fn time_name(&self, column: usize) -> TimeName {
        let mut name = TimeName::of(&self.layout.headings[column]);
        let mut under = self
            .layout
            .under_header()
            .iter()
            .map(|row| row.cell(column));
        let is_unit = |cell: &&str| seconds_in(cell).is_some() || cell.starts_with(['[', '(']);
        if name.unit.is_empty()
            && let Some(unit) = under.find(is_unit)
        {
            unit.trim_matches(['[', ']', '(', ')'])
                .clone_into(&mut name.unit);
        }
        name
    }

    /// A note on the columns that are not read, other than `also_read`.
    pub(crate) fn skipped_columns(&self, also_read: Option<usize>) -> Option<String> {
        let mut is_skipped: Vec<bool> = self
            .headings()
            .iter()
            .map(|heading| !heading.is_empty() && super::Stamp::parse(heading).is_none())
            .collect();
        self.layout
            .columns
            .used()
            .chain(also_read)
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
        remarks
            .warnings
            .extend(repeats.skipped("repeat", Self::REPEATED_HEADER));
        remarks.warnings.extend(short.skipped("row", "cut short"));
        Ok(remarks)
    }

    /// A cell's text, without the label that it may carry.
    pub(crate) fn cell<'a>(&self, row: &'a Row, column: usize) -> &'a str {
        let cell = row.cell(column);
        if self.layout.is_labelled
            && let Some((label, value)) = split_label(cell)
            && label == self.layout.headings[column]
        {
            return value;
        }
        cell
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
    fn scan(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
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

    /// After a loss of power, the header may follow the broken row on the same line.
    fn repeats_header(&self, row: &Row) -> bool {
        let Some(header) = self.layout.header.map(|header| &self.layout.above[header]) else {
            return false;
        };
        let Some(shift) = row.filled_len().checked_sub(header.filled_len()) else {
            return false;
        };
        (0..header.filled_len())
            .rev()
            .all(|column| match (column, row.cell(shift + column)) {
                (0, cell) => {
                    cell.ends_with(header.cell(0))
                        || cell.eq_ignore_ascii_case(header.cell(0))
                        || is_value(header.cell(0))
                }
                (_, cell) => cell.eq_ignore_ascii_case(header.cell(column)),
            })
    }

    /// A title or a row of units that comes again with the header.
    fn repeats_preamble(&self, row: &Row) -> bool {
        let is_text = || {
            !self
                .layout
                .columns
                .used()
                .all(|column| is_value(row.cell(column)))
        };
        self.layout.above.iter().any(|above| {
            above.len() == row.len() && above.cells().rev().eq(row.cells().rev()) && is_text()
        })
    }

    fn is_cut_short(&self, row: &Row, remarks: &mut Remarks) -> Result<bool> {
        if row.is_cut_in_quotes {
            return Ok(true);
        }
        let key = self.layout.columns.time.unwrap_or(0);
        if self.text.from_sheet {
            // A sheet's rows are whole, but it may have a remark under the table.
            return Ok(row.filled_len() == 1 && self.width > 1 && !is_value(row.cell(0)));
        }
        if row.len() < self.width {
            // Between spaces, nothing tells which cell is the absent one.
            let could_be_whole =
                self.layout.separator != Separator::Spaces && is_value(self.cell(row, key));
            if !could_be_whole || !self.is_ragged()? {
                return Ok(true);
            }
        }
        if row.is_ended {
            return Ok(false);
        }
        self.ends_within_number(row, remarks)
    }

    /// A crash cuts a row now and then. Where a quarter are short, that is how they are written.
    fn is_ragged(&self) -> Result<bool> {
        if let Some(&known) = self.is_ragged.get() {
            return Ok(known);
        }
        let (mut short, mut whole) = (0_u64, 0_u64);
        let mut last_is_short = false;
        self.scan(|row| {
            // The last row, and one before a restart, have another reason to be short.
            short += u64::from(last_is_short && row.cells().any(is_value));
            last_is_short = row.len() < self.width && row.cells().any(is_value);
            whole += u64::from(row.len() >= self.width);
            Ok(true)
        })?;
        Ok(*self
            .is_ragged
            .get_or_init(|| short > 1 && 3 * short >= whole))
    }

    /// Judges a last line that has no line end by the digits in the cells above its last one.
    fn ends_within_number(&self, row: &Row, remarks: &mut Remarks) -> Result<bool> {
        let column = row.len() - 1;
        let last = self.cell(row, column);
        if last.is_empty() || self.layout.columns.used().all(|used| used != column) {
            return Ok(false);
        }
        if Number::parse(last).is_none() {
            return Ok(Number::parse(&format!("{last}0")).is_some());
        }
        let decimals = |cell: &str| {
            cell.rfind(['.', ','])
                .map_or(0, |mark| cell.len() - mark - 1)
        };
        let (mut fewest, mut most, mut keeps_zeros) = (usize::MAX, 0, false);
        self.scan(|above| {
            let cell = self.cell(above, column);
            if above.is_ended
                && above.len() >= self.width
                && Number::parse(cell).is_some()
                && !is_missing(cell)
            {
                (fewest, most) = (fewest.min(decimals(cell)), most.max(decimals(cell)));
                keeps_zeros |= cell.ends_with('0') || cell.contains(['e', 'E']);
            }
            Ok(fewest > decimals(last))
        })?;
        if fewest > most || decimals(last) >= fewest || is_missing(last) {
            return Ok(false);
        }
        // Four zeros in a row, dropped from the end, would be chance once in ten thousand files.
        let is_certain = fewest == most && keeps_zeros || decimals(last) + 4 <= fewest;
        if !is_certain {
            remarks.notes.push(format!(
                "line {} has no line end and stops at {}, with fewer digits than the rows above; it is taken as whole",
                row.line, quoted(last)
            ));
        }
        Ok(is_certain)
    }

    fn too_long(&self, row: &Row) -> Error {
        let remedy = match self.layout.separator {
            Separator::Byte(b',') => {
                "name every column; numbers with commas need quotes, or semicolons between cells"
            }
            _ => "name every column, or put `#` before the line",
        };
        let (cells, columns) = (row.filled_len(), self.layout.headings.len());
        Error::new(format!(
            "line {} has {cells} cells, but the table has {columns} columns",
            row.line
        ))
        .remedy(remedy)
    }
}
