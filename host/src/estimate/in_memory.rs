//! A log's rows in memory, for work that goes through them more than once.

use super::lane::Lane;
use super::rows::Row;
use super::{Engine, Estimate, Estimation};
use crate::Result;
use crate::posterior::Posterior;
use crate::readings::{Reader, Remarks, Source};

impl Estimation<'_> {
    /// The heading of a log's time, and each row's time with its text, also where the row is blank.
    pub(crate) fn stamps_of(&self, source: &Source) -> Result<(String, Vec<(f64, String)>)> {
        let (reader, mut stamps) = (
            Reader::open(source, &self.expected, &self.options)?,
            Vec::new(),
        );
        let heading = reader.times(&mut |time, text| stamps.push((time, text)))?;
        Ok((heading, stamps))
    }

    /// A log's rows in order of time. If `only_counted`, those outside the windows keep no readings.
    pub(crate) fn rows_of(
        &self,
        source: &Source,
        only_counted: bool,
    ) -> Result<(Vec<Row>, Remarks)> {
        let reader = Reader::open(source, &self.expected, &self.options)?;
        let plan = self.windows.plan(&reader, &self.expected)?;
        let ((sorted, remarks), mut rows) = (reader.sorted(&|time| plan.admits(time))?, Vec::new());
        self.rows(sorted, &mut |mut row: Row| {
            row.readings
                .retain(|_| !only_counted || plan.admits(row.time));
            rows.push(row);
            Ok(())
        })?;
        Ok((rows, remarks))
    }

    /// One estimate from all of these rows by the surrogate, and what `inspect` makes of its posterior.
    pub(crate) fn of_rows<T>(
        &self,
        name: &str,
        rows: &[Row],
        inspect: impl FnOnce(&mut Posterior<'_, '_>) -> Result<T>,
    ) -> Result<(Estimate, T)> {
        let mut workspace = vec![0.0; self.workspace_len];
        let (mut lane, mut last) = (Lane::new(self, &mut workspace, None, None)?, None);
        // What the series do after the last reading bears on no estimate.
        let used = rows.iter().rposition(|it| !it.readings.is_empty());
        for row in rows[..used.map_or(0, |last| last + 1)]
            .iter()
            .filter(|it| it.time >= 0.0 || !self.model.start_is_known())
        {
            lane.measure(row.elapsed_since(&mut last), row)?;
            lane.observe_row(row)?;
        }
        let mut estimate = self.with_engine(Engine::Surrogate, |forward, _| {
            lane.finish(name.to_owned(), Remarks::default(), forward)
        })?;
        estimate.provenance = self.provenance(&[]);
        let found = inspect(&mut Posterior::new(&mut lane.estimator, true)?)?;
        Ok((estimate.spelled(self.spelling), found))
    }
}
