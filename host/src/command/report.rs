//! `tinyeki estimate --report`

use crate::Result;
use crate::estimate::{Engine, Estimate, Estimation};
use crate::output::Output;
use crate::readings::Source;
use crate::report::Report;

/// Makes estimates one after another, and a report on them if there is a place for one.
pub struct Reporter<'r> {
    estimation: &'r Estimation<'r>,
    report: Option<(Report<'r>, Output)>,
}

impl<'r> Reporter<'r> {
    pub fn new(estimation: &'r Estimation<'r>, output: Option<Output>) -> Self {
        let report = output.map(|output| (Report::new(estimation), output));
        Self { estimation, report }
    }

    pub fn estimate(&mut self, source: &Source, engine: Engine<'_>) -> Result<Vec<Estimate>> {
        match &mut self.report {
            Some((report, _)) => report.estimate_windows(source, engine),
            None => self.estimation.of_windows(source, engine),
        }
    }

    /// Writes the report. With nothing to show, an earlier file stays.
    pub fn finish(self) -> Result<()> {
        match self.report {
            Some((report, output)) if !report.is_empty() => {
                output.finish_with(report.to_html().as_bytes())
            }
            _ => Ok(()),
        }
    }
}
