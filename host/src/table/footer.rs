//! What stands under a table: a row of totals, a summary, or the logger's last words.
//!
//! Such rows have words where the data has its time or its row number. They are a footer only if
//! no data follows. In the middle of a table, the same row is a fault.

use super::layout::{Layout, is_value};
use super::{Row, Table, is_missing};
use crate::Result;
use crate::time::Stamp;

impl Layout {
    /// The columns in which a word gives a row away: the time, any date, and a leading number.
    pub(super) fn key_columns(&self) -> Vec<usize> {
        let (Some(time), Some(first)) = (self.columns.time, &self.first) else {
            return Vec::new();
        };
        let is_key = |&column: &usize| {
            let cell = first.cell(column);
            column == time
                || !self.columns.of_names.contains(&Some(column))
                    && (column == 0 && is_value(cell) || Stamp::parse(cell).is_some())
        };
        (0..self.headings.len()).filter(is_key).collect()
    }
}

impl Table {
    /// Whether the data has ended, and the footer begins with this row.
    pub(super) fn starts_footer(&self, row: &Row) -> Result<bool> {
        // A last line without its end has more likely been cut in the middle of a label.
        if !self.has_word_for_key(row) || self.layout.is_labelled && !row.is_ended {
            return Ok(false);
        }
        if self.last_data_line.get().is_none() {
            let mut last = None;
            self.scan(|row| {
                let has_key = (self.keys.iter()).any(|&key| is_value(self.cell(row, key)));
                if has_key && !self.has_word_for_key(row) {
                    last = Some(row.line);
                }
                Ok(true)
            })?;
            self.last_data_line.get_or_init(|| last);
        }
        Ok(matches!(self.last_data_line.get(), Some(&Some(last)) if last < row.line))
    }

    fn has_word_for_key(&self, row: &Row) -> bool {
        self.keys.iter().any(|&key| {
            let cell = self.cell(row, key);
            !cell.starts_with(|c: char| c.is_ascii_digit())
                && !is_missing(cell)
                && !is_value(cell)
                && self.labelled(row, key).is_none()
        })
    }
}
