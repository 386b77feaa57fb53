//! A table's rows of data.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use super::layout::{Layout, is_value};
use super::row::Separator;
use super::rows::Rows;
use super::selection::{Selection, Stretch};
use super::{DecimalMark, Remarks, Row, Tally, Text, TimeColumn, Wanted, is_missing};
use crate::quote::first_of;
use crate::time::{TimeName, seconds_in, split_unit};
use crate::{Error, Result};

/// An open file whose columns are known. Its errors name the line, but not the file.
pub(crate) struct Table {
    pub(super) text: Arc<Text>,
    pub(super) layout: Layout,
    pub(super) selection: Selection,
    /// The fewest cells in a whole row.
    pub(super) width: usize,
    /// The columns in which a word shows that a row holds no data.
    pub(super) keys: Vec<usize>,
    /// The unit that each column's labelled cells carry, or nothing.
    pub(super) units: Vec<String>,
    pub(super) stated_mark: Option<DecimalMark>,
    /// A repeated header is no sign of a fault.
    may_be_joined: bool,
    /// Each column's decimal mark, found when a cell first leaves a doubt.
    pub(super) marks: OnceCell<Vec<Option<DecimalMark>>>,
    /// Whether the writer leaves off empty cells at the end, found at the first short row.
    pub(super) is_ragged: OnceCell<bool>,
    /// Found at the first row that may begin a footer.
    pub(super) last_data_line: OnceCell<Option<u64>>,
}

impl Table {
    /// Finds the columns. The caller judges which of its names may be absent, then calls
    /// [`Self::check`].
    pub(crate) fn open(
        path: &Path,
        wanted: &Wanted<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Self> {
        Self::of(Arc::new(Text::open(path)?), wanted, mark)
    }

    /// As [`Self::open`], in a text that is open already.
    pub(crate) fn of(
        text: Arc<Text>,
        wanted: &Wanted<'_>,
        mark: Option<DecimalMark>,
    ) -> Result<Self> {
        let layout = Layout::find(&text, wanted)?;
        let mut table = Self {
            text,
            width: layout.width(),
            keys: layout.key_columns(),
            layout,
            selection: Selection::default(),
            units: Vec::new(),
            stated_mark: mark,
            may_be_joined: false,
            marks: OnceCell::new(),
            is_ragged: OnceCell::new(),
            last_data_line: OnceCell::new(),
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
        self.check_names()?;
        match wanted.time {
            TimeColumn::Absent => Ok(()),
            time => self.sole_time_column(time).map(drop),
        }
    }

    /// Refuses two columns for one wanted name.
    pub(crate) fn check_names(&self) -> Result<()> {
        self.layout.columns.check_names(self.headings())
    }

    /// As [`Self::time_column`], with an error where there is none or its heading comes twice.
    pub(crate) fn sole_time_column(&self, wanted: TimeColumn<'_>) -> Result<usize> {
        self.layout.columns.sole_time(self.headings(), wanted)
    }

    /// The column of each wanted name.
    pub(crate) fn columns(&self) -> &[Option<usize>] {
        &self.layout.columns.of_names
    }

    /// The column that looks most like time, by its heading or its first cell.
    pub(crate) fn time_column(&self) -> Option<usize> {
        self.layout.columns.time
    }

    pub(crate) fn headings(&self) -> &[String] {
        &self.layout.headings
    }

    /// What the file has for a header, for a message.
    pub(crate) fn describe_header(&self) -> String {
        super::columns::describe(self.headings())
    }

    /// What the heading of a time column says, with the unit from its cells or a row of units.
    pub(crate) fn time_name(&self, column: usize) -> TimeName {
        let mut name = TimeName::of(&self.layout.headings[column]);
        if !self.units[column].is_empty() {
            name.unit.clone_from(&self.units[column]);
        }
        if name.unit.is_empty() {
            let is_time = |unit: &str| seconds_in(unit).is_some();
            self.unit_under_header(column, is_time)
                .clone_into(&mut name.unit);
        }
        name
    }

    /// The unit that a column's cells, its heading or a row of units name, or nothing.
    pub(crate) fn unit(&self, column: usize, is_known: impl Fn(&str) -> bool) -> &str {
        match (
            self.units[column].as_str(),
            split_unit(&self.headings()[column]).1,
        ) {
            ("", "") => self.unit_under_header(column, is_known),
            ("", unit) | (unit, _) => unit,
        }
    }

    /// An unknown word right under the header counts too, so that it is not passed over in silence.
    fn unit_under_header(&self, column: usize, is_known: impl Fn(&str) -> bool) -> &str {
        let rows = self
            .layout
            .under_header()
            .iter()
            .filter(|row| row.len() > 1);
        let mut cells = rows.map(|row| {
            (
                row.is_comment,
                row.cell(column).trim_matches(['[', ']', '(', ')']),
            )
        });
        let known = cells.clone().find(|(_, cell)| is_known(cell));
        let is_word = |&(is_comment, cell): &(bool, &str)| {
            !is_comment && cell.contains(char::is_alphabetic) && !is_missing(cell)
        };
        known
            .or_else(|| cells.find(|(is_comment, _)| !is_comment).filter(is_word))
            .map_or("", |(_, unit)| unit)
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
            .chain(self.selecting_columns())
            .chain(accounted_for)
            .for_each(|column| is_skipped[column] = false);
        let skipped = self
            .headings()
            .iter()
            .zip(&is_skipped)
            .filter(|(_, is_skipped)| **is_skipped);
        let names = first_of(skipped.map(|(heading, _)| heading), 6);
        (!names.is_empty()).then(|| format!("skipped the columns that are not needed: {names}"))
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
        let mut remarks = Remarks::default();
        let [mut above, mut repeats, mut short, mut footer] = [Tally::default(); 4];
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
            } else if footer.count > 0 || self.starts_footer(row)? {
                footer.add(row.line);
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
        remarks
            .warnings
            .extend(footer.skipped("row", "of totals or text under the table"));
        Ok(remarks)
    }

    /// Calls `visit` with each selected row from the first row of data on, comments aside.
    pub(super) fn scan(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        self.scan_stretch(self.selection.stretch, |row| {
            Ok(!self.is_selected(row) || visit(row)?)
        })
    }

    /// As [`Self::scan`], with all rows of a stretch, or else of the table.
    pub(super) fn scan_stretch(
        &self,
        stretch: Option<Stretch>,
        mut visit: impl FnMut(&Row) -> Result<bool>,
    ) -> Result<()> {
        let Some(stretch) = stretch.or(self.layout.first.as_ref().map(Stretch::starting_at)) else {
            return Ok(());
        };
        let mut rows = Rows::new(&self.text, self.layout.separator, stretch.start);
        while let Some(row) = rows.next()?
            && stretch.end.is_none_or(|end| row.line < end)
            && (row.is_comment || visit(row)?)
        {}
        Ok(())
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
