//! The readings that a log of measured series gives.

use super::{Engine, Simulator};
use crate::measured::{Convolution, Log};
use crate::model::{Moments, predict_at};
use crate::readings::{self, Expected, Options, Remarks, Source};
use crate::{Error, Result};

/// The solver's promise for measured series, as a share of each response.
const TOLERANCE: f64 = 1e-4;

impl Simulator<'_> {
    /// The columns that a log of the measured series must have.
    pub(crate) fn expected(&self) -> Result<Expected<'static>> {
        if self.series.is_empty() {
            return Err(Error::new("⟨measured⟩: the problem has no measured series")
                .remedy("name the log's columns that drive it under [measured]"));
        }
        let expected = Expected::new([""; 0], &self.time_unit, (0.0, f64::INFINITY));
        let names = self.series.iter().map(|series| &series.name);
        Ok(expected.with_measured(names).with_units(&self.series_units))
    }

    /// Reads the measured series.
    pub(crate) fn log(&self, source: &Source, options: &Options) -> Result<(Log, Remarks)> {
        let mut pairs = vec![Vec::new(); self.series.len()];
        let mut remarks = readings::read(source, &self.expected()?, options, &mut |reading| {
            pairs[reading.sensor].push([reading.time, reading.value]);
            Ok(())
        })?;
        let in_file = |error: Error| error.in_file(source.to_string());
        let mut log =
            Log::join(self.series.clone(), pairs, &mut remarks.warnings).map_err(in_file)?;
        if self.start_is_known {
            log.start_at_zero().map_err(in_file)?;
        }
        Ok((log, remarks))
    }

    /// As [`readings`](Self::readings), at the rows of a log, and with a warning if they are inexact.
    pub(crate) fn readings_along(
        &self,
        point: &[f64],
        log: &Log,
    ) -> Result<(Vec<f64>, Option<String>)> {
        let mut warning = None;
        let readings = self.with_offsets(point, |parameters| match &self.engine {
            Engine::Model(model, _) => predict_at(model, parameters, Moments::Rows(log)),
            Engine::Solver(solver) => {
                let solved = Convolution::new(solver.problem(), solver, log).readings(parameters)?;
                warning = (solved.error > TOLERANCE).then(|| format!(
                    "A sensor's response to a measured series is so sharp a front that the readings may be off by {:.1e} of that series' swing.",
                    solved.error
                ));
                Ok(solved.readings)
            }
        })?;
        Ok((readings, warning))
    }
}
