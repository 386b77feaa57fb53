//! What a logger's crash and restart leave in a table: rows cut short, and the header again.

use super::layout::is_value;
use super::row::Separator;
use super::{Number, Remarks, Row, Table, is_missing};
use crate::Result;
use crate::quote::quoted;

impl Table {
    /// After a loss of power, the header may follow the broken row on the same line.
    pub(super) fn repeats_header(&self, row: &Row) -> bool {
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
    pub(super) fn repeats_preamble(&self, row: &Row) -> bool {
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

    pub(super) fn is_cut_short(&self, row: &Row, remarks: &mut Remarks) -> Result<bool> {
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
        // It is the writer's habit, so all rows count. But each of many runs cannot read them all.
        let most = self.selection.stretch.map_or(u64::MAX, |_| 1000);
        self.scan_stretch(None, |row| {
            // The last row, and one before a restart, have another reason to be short.
            short += u64::from(last_is_short && row.cells().any(is_value));
            last_is_short = row.len() < self.width && row.cells().any(is_value);
            whole += u64::from(row.len() >= self.width);
            Ok(short + whole < most)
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
            // A labelled cell stays whole where it has lost its value or its unit.
            let is_broken_label = self.layout.is_labelled && last == row.cell(column);
            return Ok(is_broken_label || Number::parse(&format!("{last}0")).is_some());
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
}
