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
        let last = match self.last_data_line.get() {
            Some(&last) => last,
            None => {
                let last = self.find_last_data_line()?;
                *self.last_data_line.get_or_init(|| last)
            }
        };
        Ok(last.is_some_and(|last| last < row.line))
    }

    /// None where there is no data, or what follows it is too like data to be a footer.
    fn find_last_data_line(&self) -> Result<Option<u64>> {
        /// More than a summary has of totals, means, extremes and quartiles.
        const MOST_ROWS_WITH_TIME: usize = 12;
        let (mut last, mut with_time) = (None, 0);
        self.scan(|row| {
            let has_value = |column: usize| is_value(self.cell(row, column));
            if !self.has_word_for_key(row) && self.keys.iter().copied().any(has_value) {
                (last, with_time) = (Some(row.line), 0);
            } else if row.len() >= self.width && self.time_column().is_some_and(has_value) {
                with_time += 1;
            }
            Ok(true)
        })?;
        Ok(last.filter(|_| with_time <= MOST_ROWS_WITH_TIME))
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
