//! Figures as a Markdown table.

use std::fmt;

use tinyeki_tests::figures::Figure;

/// Named columns, which all hold the same figures in the same order.
#[derive(Default)]
pub struct Table {
    columns: Vec<(&'static str, Vec<Figure>)>,
}

impl Table {
    /// Adds a column, unless it is empty.
    pub fn add(&mut self, name: &'static str, figures: Vec<Figure>) {
        if !figures.is_empty() {
            self.columns.push((name, figures));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// How many figures miss their targets.
    pub fn missed(&self) -> usize {
        let figures = self.columns.iter().flat_map(|(_, figures)| figures);
        figures.filter(|figure| figure.is_missed()).count()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((_, first)) = self.columns.first() else {
            return Ok(());
        };
        let names: Vec<_> = self.columns.iter().map(|&(name, _)| name).collect();
        writeln!(f, "| | {} |", names.join(" | "))?;
        writeln!(f, "|---|{}", "---|".repeat(names.len()))?;
        for (row, figure) in first.iter().enumerate() {
            let cells = self
                .columns
                .iter()
                .map(|(_, figures)| figures[row].to_string());
            writeln!(
                f,
                "| {} | {} |",
                figure.name,
                cells.collect::<Vec<_>>().join(" | ")
            )?;
        }
        Ok(())
    }
}
