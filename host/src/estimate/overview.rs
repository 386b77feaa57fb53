//! A log's windows as one table for a person, written a row at a time.
//!
//! A row gives its warnings by number. Their sentences follow the table, each kind once.

use super::{Estimate, Recurring, rounded};
use crate::digits::significant;

/// Room for `-1.234e-6 ± 5.6e-8`, since the header is written before the later rows are known.
const VALUE_WIDTH: usize = 18;
/// Room for `not-converged`.
const STATUS_WIDTH: usize = 13;
/// Room for a time without a date, such as `31536000`.
const TIME_WIDTH: usize = 9;

/// The table of one log's windows.
#[derive(Debug, Default)]
pub struct Overview {
    widths: Vec<usize>,
    rows: usize,
    warnings: Recurring,
    /// Those of the latest window.
    largest_sources: Vec<String>,
}

impl Overview {
    /// The line of a window, after the log's name and the header if it is the first.
    pub fn row(&mut self, estimate: &Estimate) -> String {
        let Some(window) = &estimate.window else {
            return estimate.to_string();
        };
        let titled = |name: &str, unit: &str| match unit {
            "" => name.to_owned(),
            _ => format!("{name} ({unit})"),
        };
        let ([from, to], unit) = window.edges();
        let mut cells = vec![
            (titled("from", unit), from, TIME_WIDTH),
            (titled("to", unit), to, TIME_WIDTH),
            ("status".into(), estimate.status.name().into(), STATUS_WIDTH),
        ];
        cells.extend(estimate.quantities().map(|it| {
            let [best, _, sd, ..] = rounded(it);
            (
                titled(&it.name, &it.unit),
                format!("{best} ± {sd}"),
                VALUE_WIDTH,
            )
        }));
        let uncertain = estimate.sought().filter(|it| it.budget.has_constants());
        cells.extend(uncertain.map(|it| {
            let heading = format!("repeatability of {}", it.name);
            (heading, it.rounded_repeatability(), 0)
        }));
        self.largest_sources = estimate.largest_sources().collect();
        let residual = significant(estimate.rms_residual, 3);
        cells.push(("readings".into(), estimate.readings.to_string(), 0));
        cells.push(("rms residual".into(), residual, 0));
        let numbers = Vec::from_iter(self.warnings.add(estimate).iter().map(usize::to_string));
        cells.push(("warnings".into(), numbers.join(" "), 0));
        if let Some(device) = &estimate.device {
            cells.push(("cost".into(), device.to_string(), 0));
        }

        let mut text = String::new();
        if self.rows == 0 {
            let width = |(heading, cell, least): &(String, String, usize)| {
                (heading.chars().count().max(cell.chars().count())).max(*least)
            };
            self.widths = cells.iter().map(width).collect();
            text += &format!("{}: each window's best fit ± sd\n", estimate.file);
            text += &self.line(cells.iter().map(|(heading, ..)| heading));
        }
        self.rows += 1;
        text + &self.line(cells.iter().map(|(_, cell, _)| cell))
    }

    /// The lines under the table: the largest sources of uncertainty, and the sentence for each number.
    pub fn footer(&self) -> String {
        let line = |(number, warning)| format!("  warning {number}, {warning}\n");
        let sources = (self.largest_sources.iter()).map(|it| format!("  last window, {it}\n"));
        sources
            .chain((1..).zip(self.warnings()).map(line))
            .collect()
    }

    /// Each kind of warning once, after the windows that have it.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.sentences()
    }

    fn line<'c>(&self, cells: impl Iterator<Item = &'c String>) -> String {
        let padded = (cells.zip(&self.widths)).map(|(cell, width)| format!("  {cell:width$}"));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    }
}
