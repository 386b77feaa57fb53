//! The responses to measured series. A reading is the sum of these, convolved with the series, and
//! of what [`Solver::readings`] gives.

use super::Solver;
use super::scheme::{Input, Request};
use super::sensors::{apply_gains_and_offsets, probes, series_readings};
use crate::Result;

impl Solver {
    /// What each sensor reads after series j steps from 0 to 1 at time 0, with all else at rest,
    /// at index `(time * sensors + sensor) * series + j`. The times are above 0.
    pub(crate) fn step_responses(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        self.responses(point, times, Input::Step, &vec![1.0; times.len()])
    }

    /// The same for a series that equals t. It is the integral of the response to a step.
    pub(crate) fn ramp_responses(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        self.responses(point, times, Input::Ramp, times)
    }

    fn responses(
        &self,
        point: &[f64],
        times: &[f64],
        input: Input,
        levels: &[f64],
    ) -> Result<Vec<f64>> {
        self.with_case(point, |case| {
            let sensors = self.problem.sensors();
            let request = Request {
                times,
                probes: &probes(case, sensors)?,
                level: self.level,
            };
            let solution = self.scheme.respond(case, request, input)?;
            series_readings(case, sensors, &solution.values, levels)
        })
    }

    /// The steady state, in which the terms on the left of the equation are 0: the readings under the
    /// known forcing as it is at time 0, and the response to each series at 1, at index
    /// `sensor * series + j`. Nothing if u never settles.
    pub(crate) fn steady_responses(&self, point: &[f64]) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
        self.with_case(point, |case| {
            let sensors = self.problem.sensors();
            let probes = &probes(case, sensors)?;
            let Some((mut known, series)) = self.scheme.settle(case, probes, self.level)? else {
                return Ok(None);
            };
            apply_gains_and_offsets(case, sensors, &[0.0], &mut known)?;
            Ok(Some((
                known,
                series_readings(case, sensors, &series, &[1.0])?,
            )))
        })
    }
}
