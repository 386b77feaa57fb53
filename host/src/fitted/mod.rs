//! The fitted curves with their 95% bands, at each row of a log.
//!
//! They fill the gaps in a sensor's readings, and say what a `virtual` sensor would have read.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//!
//! use tinyeki::ModelFile;
//! use tinyeki::job::{Estimating, Subject};
//! use tinyeki::readings::Source;
//!
//! let file = ModelFile::open("soil.eki")?;
//! let mut job = Estimating::default();
//! job.logs = vec![Source::File("soil.csv".into())];
//! let tables = job.fit(Subject::Model(&file), &|_| (), &mut |_| ControlFlow::Continue(()))?;
//! for row in &tables[0].rows {
//!     println!("{}: {:?}", row.stamp, row.sensors[0].band);
//! }
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod bands;
mod bases;
mod curves;
mod filters;
mod past;
mod table;

use std::ops::Range;

use rayon::prelude::*;

use crate::estimate::{Estimate, Estimation, Row};
use crate::readings::Source;
use crate::{Error, Result};
use bands::Bands;
pub(crate) use bands::Slow;
pub(crate) use bases::Bases;
pub(crate) use curves::{Curves, Residual};
pub(crate) use table::write_csv;
pub use table::{Band, Cell, Fitted, FittedRow};

/// Unknowns that drift suit only the latest rows. So many tell the residuals' variance to a fifth.
const RECENT: usize = 50;

impl Fitted {
    /// A table for each run of a source, which is read again. Each row takes the nearest estimate's fit.
    pub(crate) fn of(
        estimation: &Estimation<'_>,
        source: &Source,
        estimates: &[Estimate],
    ) -> Result<Vec<Self>> {
        if estimation.model.has_drift() && !estimation.windows.is_divided() {
            return Err(Error::new(
                "one estimate of a model with a `drift` fits only the log's last rows",
            )
            .remedy("give ⟨every⟩, so that each row has a fit of its own time"));
        }
        let runs = match estimation.model.is_station() {
            true => std::slice::from_ref(source),
            false => source.runs_together(),
        };
        let of_run = |run: &Source| Self::of_run(estimation, run, estimates);
        runs.iter().map(of_run).collect()
    }

    fn of_run(estimation: &Estimation<'_>, run: &Source, estimates: &[Estimate]) -> Result<Self> {
        let model = estimation.model;
        let (time_heading, mut stamps) = estimation.stamps_of(run)?;
        stamps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rows = estimation.rows_of(run, false)?.0;
        // A stable sort keeps a row before its stamp's blank one.
        rows.extend(stamps.iter().map(|&(time, _)| Row::blank(time)));
        rows.sort_by(|a, b| a.time.total_cmp(&b.time));
        rows.dedup_by(|later, earlier| later.time == earlier.time);

        let bases = Bases::new(model, &rows)?;
        let before = |time: f64| rows.partition_point(|row| row.time < time);
        let is_tracking = estimation.windows.is_tracking();
        let parts = estimates.iter().zip(shares(estimates, is_tracking));
        let mut table = Vec::with_capacity(rows.len());
        for (estimate, share) in parts {
            let Some(fit) = &estimate.fit else { continue };
            let wanted = before(share.start)..before(share.end);
            let window = (estimate.window.as_ref())
                .map_or(0..rows.len(), |it| before(it.from)..before(it.to.next_up()));
            let recent = wanted.end.saturating_sub(RECENT).min(wanted.start)..wanted.end;
            let window = if is_tracking { recent } else { window };
            let curves = Curves::new(&bases, fit, window, wanted.clone());
            let bands = Bands::new(&curves);
            table.par_extend(wanted.into_par_iter().flat_map_iter(|index| {
                let row = &rows[index];
                let stamp = stamps.get(stamps.partition_point(|it| it.0 < row.time));
                // Only the first of several files gives its own text.
                let stamp = match (stamp, &estimate.dates) {
                    (Some((time, text)), _) if *time == row.time => text.clone(),
                    (_, Some(dates)) => dates.date(row.time),
                    _ => row.time.to_string(),
                };
                let all = (0..bases.sensors).map(|sensor| bands.at(index, sensor));
                table::rows(row, stamp, all.collect())
            }));
        }
        Ok(Self {
            file: run.to_string(),
            time_heading: Some(time_heading)
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| "time".to_owned()),
            sensors: model.sensors().map(str::to_owned).collect(),
            rows: table,
        })
    }
}

/// The times that are nearest to the middle of each estimate's window, or to its end if it
/// `is_tracking`. Together they hold all times.
fn shares(estimates: &[Estimate], is_tracking: bool) -> impl Iterator<Item = Range<f64>> {
    let middle = move |it: &Estimate| {
        it.window.as_ref().map_or(0.0, |it| {
            if is_tracking {
                it.to
            } else {
                0.5 * (it.from + it.to)
            }
        })
    };
    let edges = (estimates.windows(2)).map(move |it| 0.5 * (middle(&it[0]) + middle(&it[1])));
    let starts = [f64::NEG_INFINITY].into_iter().chain(edges.clone());
    (starts.zip(edges.chain([f64::INFINITY]))).map(|(start, end)| start..end)
}
