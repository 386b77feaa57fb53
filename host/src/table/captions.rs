//! What the text around a table's header says of its columns.

use super::data::Table;
use super::number::is_missing;
use crate::quote::first_of;
use crate::time::{TimeKind, TimeName, seconds_in, split_unit};

impl Table {
    /// What the heading of a time column says, with the unit from its cells or a row of units.
    pub(crate) fn time_name(&self, column: usize) -> TimeName {
        let mut name = TimeName::of(&self.headings()[column]);
        let unit = self.unit_in_cells(column);
        if !unit.is_empty() {
            unit.clone_into(&mut name.unit);
            if self.is_in_memory() {
                name.kind = name.kind.min(TimeKind::Unit);
            }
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
            self.unit_in_cells(column),
            split_unit(&self.headings()[column]).1,
        ) {
            ("", "") => self.unit_under_header(column, is_known),
            ("", unit) | (unit, _) => unit,
        }
    }

    /// What else may name a column's unit: its heading, and its cells in the rows around the header.
    pub(crate) fn captions(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self
            .lines()
            .into_iter()
            .flat_map(|lines| lines.layout.around_header());
        std::iter::once(self.headings()[column].as_str())
            .chain(rows.map(move |row| row.cell(column)))
    }

    /// The number and the text of each line above the header.
    pub(crate) fn preamble(&self) -> impl Iterator<Item = (u64, String)> {
        let rows = self
            .lines()
            .into_iter()
            .flat_map(|lines| lines.layout.preamble());
        rows.map(|row| (row.line, Vec::from_iter(row.cells()).join(" ")))
    }

    /// An unknown word right under the header counts too, so that it is not passed over in silence.
    fn unit_under_header(&self, column: usize, is_known: impl Fn(&str) -> bool) -> &str {
        let rows = self
            .lines()
            .map_or(&[][..], |lines| lines.layout.under_header())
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
        self.found()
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
}
