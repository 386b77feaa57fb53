//! Figures as a Markdown table.

use std::fmt;

use tinyeki_tests::figures::Figure;

/// Named columns of figures. A column may lack some of the others' rows.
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
        let mut rows = Vec::new();
        for (label, _) in self.columns.iter().flat_map(|(_, it)| labelled(it)) {
            if !rows.contains(&label) {
                rows.push(label);
            }
        }
        let names: Vec<_> = self.columns.iter().map(|&(name, _)| name).collect();
        writeln!(f, "| | {} |", names.join(" | "))?;
        writeln!(f, "|---|{}", "---|".repeat(names.len()))?;
        for row in rows {
            let cell = |(_, figures): &(_, Vec<Figure>)| {
                let found = labelled(figures).find(|(label, _)| *label == row);
                found.map_or_else(String::new, |(_, figure)| figure.to_string())
            };
            let cells: Vec<_> = self.columns.iter().map(cell).collect();
            writeln!(f, "| {} | {} |", row.0, cells.join(" | "))?;
        }
        Ok(())
    }
}

/// Each figure with what tells its row: its name, and how many before it have that name.
fn labelled(figures: &[Figure]) -> impl Iterator<Item = ((&str, usize), &Figure)> {
    figures.iter().enumerate().map(|(place, figure)| {
        let namesakes = figures[..place].iter().filter(|it| it.name == figure.name);
        ((figure.name.as_str(), namesakes.count()), figure)
    })
}
