//! What stands under a table: a row of totals, a summary, or the logger's last words.
//!
//! Such rows have words where the data has its time or its row number. They are a footer only if
//! no data follows. In the middle of a table, the same row is a fault.

use std::cell::OnceCell;

use super::cell::is_value;
use super::lines::Lines;
use super::number::is_missing;
use super::row::Row;
use crate::Result;

/// Finds the footer of one table.
pub(super) struct Footer {
    /// The columns in which a word shows that a row holds no data.
    keys: Vec<usize>,
    /// Found at the first row that may begin a footer.
    last_data_line: OnceCell<Option<u64>>,
}

impl Footer {
    pub(super) fn of(lines: &Lines) -> Self {
        Self {
            keys: lines.layout.key_columns(),
            last_data_line: OnceCell::new(),
        }
    }

    /// Whether the data has ended, and the footer begins with this row.
    pub(super) fn starts_at(&self, lines: &Lines, row: &Row) -> Result<bool> {
        // A last line without its end has more likely been cut in the middle of a label.
        if !self.has_word_for_key(lines, row) || lines.layout.is_labelled && !row.is_ended {
            return Ok(false);
        }
        let last = match self.last_data_line.get() {
            Some(&last) => last,
            None => {
                let last = self.find_last_data_line(lines)?;
                *self.last_data_line.get_or_init(|| last)
            }
        };
        Ok(last.is_some_and(|last| last < row.line))
    }

    /// None where there is no data, or what follows it is too like data to be a footer.
    fn find_last_data_line(&self, lines: &Lines) -> Result<Option<u64>> {
        /// More than a summary has of totals, means, extremes and quartiles.
        const MOST_ROWS_WITH_TIME: usize = 12;
        let (mut last, mut with_time) = (None, 0);
        lines.scan(|row| {
            let has_value = |column: usize| is_value(lines.cell(row, column));
            if !self.has_word_for_key(lines, row) && self.keys.iter().copied().any(has_value) {
                (last, with_time) = (Some(row.line), 0);
            } else if row.len() >= lines.width && lines.layout.columns.time.is_some_and(has_value) {
                with_time += 1;
            }
            Ok(true)
        })?;
        Ok(last.filter(|_| with_time <= MOST_ROWS_WITH_TIME))
    }

    fn has_word_for_key(&self, lines: &Lines, row: &Row) -> bool {
        self.keys.iter().any(|&key| {
            let cell = lines.cell(row, key);
            !cell.starts_with(|c: char| c.is_ascii_digit())
                && !is_missing(cell)
                && !is_value(cell)
                && lines.labelled(row, key).is_none()
        })
    }
}
