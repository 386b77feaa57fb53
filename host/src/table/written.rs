//! A table in a text: which of its lines hold data.

use std::cell::OnceCell;
use std::sync::Arc;

use super::cell::is_value;
use super::columns::Wanted;
use super::cut_rows::CutRows;
use super::footer::Footer;
use super::layout::Layout;
use super::lines::Lines;
use super::marks::marks_shown;
use super::number::{DecimalMark, is_missing};
use super::remarks::{Remarks, Tally};
use super::row::{Row, Separator};
use super::text::Text;
use crate::{Error, Result};

pub(super) struct Written {
    pub(super) lines: Lines,
    /// A repeated header is no sign of a fault.
    pub(super) may_be_joined: bool,
    cut_rows: CutRows,
    footer: Footer,
    /// Each column's decimal mark, found when a cell first leaves a doubt.
    marks: OnceCell<Vec<Option<DecimalMark>>>,
}

impl Written {
    pub(super) fn find(text: &Arc<Text>, wanted: &Wanted<'_>) -> Result<Self> {
        let lines = Lines::new(Arc::clone(text), Layout::find(text, wanted)?)?;
        Ok(Self {
            footer: Footer::of(&lines),
            lines,
            may_be_joined: false,
            cut_rows: CutRows::default(),
            marks: OnceCell::new(),
        })
    }

    /// A column's decimal mark as far as the text shows it, given that a cell has the mark `own`.
    pub(super) fn mark(&self, column: usize, own: DecimalMark) -> Result<Option<DecimalMark>> {
        let marks = match self.marks.get() {
            Some(marks) => marks,
            None => {
                let marks = marks_shown(&self.lines)?;
                self.marks.get_or_init(|| marks)
            }
        };
        // Semicolons stand between cells where the comma is a decimal mark.
        let has_semicolons = self.lines.layout.separator == Separator::Byte(b';');
        Ok(marks[column].or(has_semicolons.then_some(own)))
    }

    /// Calls `visit` with each whole row of data until it returns false.
    pub(super) fn for_each_while(
        &self,
        visit: &mut dyn FnMut(&Row) -> Result<bool>,
    ) -> Result<Remarks> {
        let lines = &self.lines;
        let mut remarks = Remarks::default();
        remarks.warnings.extend(lines.text.warning.clone());
        let [mut above, mut repeats, mut short, mut footer] = [Tally::default(); 4];
        let mut footer_has_values = false;
        let starts_with_word = |row: &Row| !is_value(row.cell(0)) && !is_missing(row.cell(0));
        let is_setting = |row: &Row| {
            starts_with_word(row) && !lines.layout.first.as_ref().is_some_and(starts_with_word)
        };
        let is_data = |row: &&Row| {
            !row.is_comment
                && row.len() == lines.width
                && !is_setting(row)
                && lines
                    .layout
                    .columns
                    .used()
                    .all(|column| is_value(row.cell(column)))
        };
        lines.layout.above[..lines.layout.header.unwrap_or(0)]
            .iter()
            .filter(is_data)
            .for_each(|row| above.add(row.line));
        lines.scan(|row| {
            if CutRows::repeats_header(lines, row) {
                repeats.add(row.line);
            } else if CutRows::repeats_preamble(lines, row) {
                // Counted with its header.
            } else if footer.count > 0 || self.footer.starts_at(lines, row)? {
                footer.add(row.line);
                footer_has_values |= row.cells().any(is_value);
            } else if self.cut_rows.is_cut_short(lines, row, &mut remarks)? {
                short.add(row.line);
            } else if row.filled_len() > lines.layout.headings.len() && !lines.text.from_sheet {
                return Err(Self::too_long(lines, row));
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
        // With a last word such as `END OF DATA`, nothing is lost.
        let said = if footer_has_values {
            &mut remarks.warnings
        } else {
            &mut remarks.notes
        };
        said.extend(footer.skipped("row", "of totals or text under the table"));
        Ok(remarks)
    }

    fn too_long(lines: &Lines, row: &Row) -> Error {
        let (cells, columns) = (row.filled_len(), lines.layout.headings.len());
        let is_first = lines
            .layout
            .first
            .as_ref()
            .is_some_and(|first| first.line == row.line);
        let remedy = match lines.layout.separator {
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
