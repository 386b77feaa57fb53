//! The page, and the CSV files that hold its numbers.

use super::PAGE;
use crate::Result;
use crate::report::page::{Page, Picture};
use crate::table::text_cell;

#[derive(Default)]
pub(super) struct Results {
    pub page: Page,
    files: Vec<(String, String)>,
}

impl Results {
    /// A heading, what the paper says, and what we found.
    pub fn section(&mut self, heading: &str, published: &str, found: &str) {
        self.page.heading(3, heading);
        self.page.paragraph(&format!("Published: {published}"));
        self.page.paragraph(&format!("Here: {found}"));
    }

    /// Shows pictures, and writes their points to `NAME.csv`.
    pub fn pictures(
        &mut self,
        name: &str,
        pictures: impl IntoIterator<Item = impl Into<Picture>>,
    ) -> Result<()> {
        let pictures: Vec<Picture> = pictures.into_iter().map(Into::into).collect();
        self.page.pictures(&pictures)?;
        let mut rows = Vec::new();
        let mut add = |names: [&str; 3], numbers: [Option<f64>; 3]| {
            let numbers = numbers
                .map(|number| number.map_or_else(String::new, |number| format!("{number:?}")));
            rows.push(
                names
                    .map(str::to_owned)
                    .into_iter()
                    .chain(numbers)
                    .collect(),
            );
        };
        for picture in &pictures {
            match picture {
                Picture::Chart(chart) => {
                    for series in &chart.series {
                        let mark = format!("{:?}", series.mark).to_lowercase();
                        series.points.iter().for_each(|&[x, y]| {
                            add(
                                [&chart.title, &series.name, &mark],
                                [Some(x), Some(y), None],
                            )
                        });
                    }
                }
                Picture::Map(map) => {
                    for (&[x, y], &value) in map.grid.iter().zip(&map.values) {
                        add(
                            [&map.title, &map.colours.name, "map"],
                            [x, y, value].map(Some),
                        );
                    }
                }
            }
        }
        self.data(
            name,
            &["picture", "series", "mark", "x", "y", "value"],
            &rows,
        );
        Ok(())
    }

    /// Writes `NAME.csv`, and links to it.
    pub fn data(&mut self, name: &str, header: &[&str], rows: &[Vec<String>]) {
        let cell = |cell: &str| {
            if cell.parse::<f64>().is_ok() {
                cell.to_owned()
            } else {
                text_cell(cell)
            }
        };
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let mut text = line(header.iter().copied().map(cell).collect());
        text.extend(
            rows.iter()
                .map(|row| line(row.iter().map(|text| cell(text)).collect())),
        );
        let file = format!("{name}.csv");
        self.page.link(&file);
        self.files.push((file, text));
    }

    pub fn finish(mut self, title: &str) -> Vec<(String, String)> {
        self.files.push((PAGE.to_owned(), self.page.to_html(title)));
        self.files
    }
}
