//! The decimal mark of each column, for cells such as `1,234` that leave a doubt.

use super::lines::Lines;
use super::number::{DecimalMark, Number};
use super::row::Separator;
use crate::Result;

/// After this many rows, a column that has not shown its decimal mark follows the others.
const ROWS_FOR_OWN_MARK: usize = 1000;

/// The mark that each column's own numbers show, or else the other columns'.
pub(super) fn marks_shown(lines: &Lines) -> Result<Vec<Option<DecimalMark>>> {
    let mut marks = vec![None; lines.layout.headings.len()];
    let (mut any, mut rows) = (None, 0);
    lines.scan(|row| {
        for (column, mark) in marks
            .iter_mut()
            .enumerate()
            .filter(|(_, mark)| mark.is_none())
        {
            *mark = Number::mark_shown_by(lines.cell(row, column));
        }
        // The columns that are read have the first say.
        any = lines.layout.columns.used().find_map(|column| marks[column]);
        rows += 1;
        Ok(any.is_none()
            || rows < ROWS_FOR_OWN_MARK
                && lines
                    .layout
                    .columns
                    .used()
                    .any(|column| marks[column].is_none()))
    })?;
    // Between commas, a quoted `1,5` in a column of remarks says nothing about `1.234`.
    let others_count = lines.layout.separator != Separator::Byte(b',');
    let any = any.or(marks
        .iter()
        .find_map(|&mark| mark)
        .filter(|&mark| others_count || mark == DecimalMark::Point));
    Ok(marks.into_iter().map(|mark| mark.or(any)).collect())
}
