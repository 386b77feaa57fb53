//! Rows of several types in one table.

use crate::quote::quoted;
use crate::table::{Column, Row, Table};

/// Watches a column headed `type`. Where it changes, some rows may hold means or ranges.
pub(super) struct RowTypes {
    column: Option<usize>,
    first: Option<String>,
    pub(super) warning: Option<String>,
}

impl RowTypes {
    pub(super) fn of(table: &Table) -> Self {
        let is_free = |column: &usize| {
            !table.columns().contains(&Some(*column))
                && table.selecting_columns().all(|other| other != *column)
        };
        // Most files have no such column, and this spares them the search.
        let has_one = (table.headings().iter())
            .any(|heading| heading.ends_with("ype") || heading.ends_with("YPE"));
        let column = ["type", "record type", "row type"]
            .into_iter()
            .filter(|_| has_one)
            .find_map(|name| table.find(Column::Named(name)));
        Self {
            column: column.filter(is_free),
            first: None,
            warning: None,
        }
    }

    pub(super) fn see(&mut self, table: &Table, row: &Row) {
        let Some(column) = self.column else { return };
        let cell = table.cell(row, column).to_string();
        let first = self.first.get_or_insert_with(|| cell.clone());
        if *first != cell {
            self.warning = Some(format!(
                "rows of several types are all taken as readings, such as {} on line {}; ⟨where⟩ {} keeps one type",
                quoted(&cell),
                row.line,
                quoted(&format!("{}={first}", table.headings()[column]))
            ));
            self.column = None;
        }
    }
}
