//! What a logger's crash and restart leave in a table: rows cut short, and the header again.

use std::cell::OnceCell;

use super::cell::is_value;
use super::lines::Lines;
use super::number::{Number, is_missing};
use super::remarks::Remarks;
use super::row::{Row, Separator};
use crate::Result;
use crate::quote::quoted;

/// Judges the rows of one table.
#[derive(Default)]
pub(super) struct CutRows {
    /// Whether the writer leaves off empty cells at the end, found at the first short row.
    is_ragged: OnceCell<bool>,
}

impl CutRows {
    /// After a loss of power, the header may follow the broken row on the same line.
    pub(super) fn repeats_header(lines: &Lines, row: &Row) -> bool {
        let Some(header) = lines
            .layout
            .header
            .map(|header| &lines.layout.above[header])
        else {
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
    pub(super) fn repeats_preamble(lines: &Lines, row: &Row) -> bool {
        let is_text = || {
            !lines
                .layout
                .columns
                .used()
                .all(|column| is_value(row.cell(column)))
        };
        lines.layout.above.iter().any(|above| {
            above.len() == row.len() && above.cells().rev().eq(row.cells().rev()) && is_text()
        })
    }

    pub(super) fn is_cut_short(
        &self,
        lines: &Lines,
        row: &Row,
        remarks: &mut Remarks,
    ) -> Result<bool> {
        if row.is_cut_in_quotes {
            return Ok(true);
        }
        let columns = &lines.layout.columns;
        let key = columns.time.or(columns.used().min()).unwrap_or(0);
        if lines.text.from_sheet {
            // A sheet's rows are whole, but it may have a remark under the table.
            return Ok(row.filled_len() == 1 && lines.width > 1 && !is_value(row.cell(0)));
        }
        if row.len() < lines.width {
            // Between spaces, nothing tells which cell is the absent one.
            let could_be_whole =
                lines.layout.separator != Separator::Spaces && is_value(lines.cell(row, key));
            if !could_be_whole || !self.is_ragged(lines)? {
                return Ok(true);
            }
        }
        if row.is_ended {
            return Ok(false);
        }
        Self::ends_within_number(lines, row, remarks)
    }

    /// A crash cuts a row now and then. Where a quarter are short, that is how they are written.
    fn is_ragged(&self, lines: &Lines) -> Result<bool> {
        if let Some(&known) = self.is_ragged.get() {
            return Ok(known);
        }
        let (mut short, mut whole) = (0_u64, 0_u64);
        let mut last_is_short = false;
        // It is the writer's habit, so all rows count. But each of many runs cannot read them all.
        let most = lines.selection.stretch.map_or(u64::MAX, |_| 1000);
        lines.scan_stretch(None, |row| {
            // The last row, and one before a restart, have another reason to be short.
            short += u64::from(last_is_short && row.cells().any(is_value));
            last_is_short = row.len() < lines.width && row.cells().any(is_value);
            whole += u64::from(row.len() >= lines.width);
            Ok(short + whole < most)
        })?;
        Ok(*self
            .is_ragged
            .get_or_init(|| short > 1 && 3 * short >= whole))
    }

    /// Judges a last line that has no line end by the digits in the cells above its last one.
    fn ends_within_number(lines: &Lines, row: &Row, remarks: &mut Remarks) -> Result<bool> {
        let column = row.len() - 1;
        let last = lines.cell(row, column);
        if last.is_empty() || lines.layout.columns.used().all(|used| used != column) {
            return Ok(false);
        }
        if Number::parse(last).is_none() {
            // A labelled cell stays whole where it has lost its value or its unit.
            let is_broken_label = lines.layout.is_labelled && last == row.cell(column);
            return Ok(is_broken_label || Number::parse(&format!("{last}0")).is_some());
        }
        let decimals = |cell: &str| {
            cell.rfind(['.', ','])
                .map_or(0, |mark| cell.len() - mark - 1)
        };
        let (mut fewest, mut most, mut keeps_zeros) = (usize::MAX, 0, false);
        lines.scan(|above| {
            let cell = lines.cell(above, column);
            if above.is_ended
                && above.len() >= lines.width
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
}
