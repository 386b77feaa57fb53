//! What a sensor would read, with a 95% interval for the true value.
//!
//! The reading `f(z)` has the gradient `g` at the posterior's centre `m`. Of all points that are one
//! standard deviation from there, `f` changes most at `m ± Σ g / √(gᵀ Σ g)`. The interval's ends are
//! the readings 1.96 times as far out, so it is skewed where `f` is. The surrogate's error, slow
//! residuals, and a station's noisy series and unknown past add to that in quadrature.

use crate::arithmetic::{
    at, dot, is_finite, larger, nth_row, put, smaller, square, squares, tail_mut, take,
};
use crate::diagnosis::Pattern;
use crate::eki::{Answer, Data, Posterior, QUANTILE, widened, widening_left};
use crate::elementary::sqrt;
use crate::error::Error;
use crate::estimator::{Estimator, Stage, surrogate};
use crate::limits::TILE;
use crate::model::Model;
use crate::result::ParameterEstimate;
use crate::station::{History, Logbook};
use crate::workspace::constants;

impl Estimator<'_> {
    /// What a sensor of an experiment truly reads at a time, without its noise. This finishes the
    /// estimate first. A [virtual](Model::sensors_read) sensor can only be had in this way.
    ///
    /// ```
    /// # use tinyeki_core::{Estimator, Model, Settings, Workspace};
    /// # let model = Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
    /// # let mut workspace = Workspace::<512>::new();
    /// # let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
    /// for (time, value) in [(1.0, 44.4), (2.0, 33.0), (4.0, 18.0), (6.0, 9.9)] {
    ///     estimator.observe(0, time, value)?;
    /// }
    /// let later = estimator.predict(0, 9.0)?;
    /// assert!(later.lower < 4.03 && 4.03 < later.upper);
    /// # Ok::<(), tinyeki_core::Error>(())
    /// ```
    pub fn predict(&mut self, sensor: usize, time: f32) -> Result<ParameterEstimate, Error> {
        if self.model.is_station() {
            return Err(Error::IsAStation);
        }
        self.run()?;
        let basis = self.row.get_mut(..=self.model.rank()).unwrap_or_default();
        self.model.basis(sensor, time, basis)?;
        self.prediction(sensor, 0.0)
    }

    /// As [`predict`](Self::predict), for a station at the row that [`measure`](Self::measure) last gave.
    ///
    /// It is refused with [`Error::TimeNotCovered`] while a measured value is missing. After a start
    /// or a gap, a virtual sensor's interval is wide until the unknown past has faded, and that of
    /// any other sensor is refused too.
    pub fn predict_now(&mut self, sensor: usize) -> Result<ParameterEstimate, Error> {
        if !self.model.is_station() {
            return Err(Error::NotAStation);
        }
        self.run()?;
        let model = &self.model;
        let history =
            History::new(model, self.lasting, &mut self.course).ok_or(Error::NotAStation)?;
        let basis = self.row.get_mut(..=model.rank()).unwrap_or_default();
        history.basis(model, sensor, basis)?;
        let free = tail_mut(
            self.scratch,
            Answer::len(model) + Posterior::covariance_len(model),
        );
        let past = history.variance_of_the_past(model, sensor, free);
        self.prediction(sensor, past.ok_or(Error::TimeNotCovered)?)
    }

    /// The estimate is done, and the row holds the sensor's mean and basis. `variance` is in its unit.
    #[inline(never)]
    fn prediction(&mut self, sensor: usize, variance: f32) -> Result<ParameterEstimate, Error> {
        let Stage::Done(findings) = &self.stage else {
            return Err(Error::NoReadings);
        };
        let (model, outcome, count) = (&self.model, &self.outcome, self.model.unknowns());
        let mut scratch = &mut *self.scratch;
        let answer = take(
            &mut scratch,
            Answer::len(model) + Posterior::covariance_len(model),
        );
        let posterior = Posterior::new(model, answer).ok_or(Error::WrongShape)?;
        let gradient = take(&mut scratch, count);
        let inputs = take(&mut scratch, TILE * model.input_rows());
        let outputs = take(&mut scratch, TILE * model.columns());
        let data = &mut Data {
            model,
            settings: &self.settings,
            evidence: &self.evidence,
            constants: constants(model, self.lasting),
            forward: &mut surrogate,
        };
        // The readings at the centre, at a step to either side of it, and at the rival answer.
        let mut readings = |step: &dyn Fn(usize) -> f32| {
            let lanes = inputs.as_chunks_mut::<TILE>().0.iter_mut();
            for (index, (lanes, &[mean, .., rival])) in lanes.zip(posterior.numbers).enumerate() {
                *lanes = [mean, mean - step(index), mean + step(index), rival];
                (lanes.iter_mut()).for_each(|it| *it = outcome.input(model, index, *it));
            }
            data.evaluate(inputs, outputs, TILE);
            lane_readings(model, sensor, self.row, outputs)
        };

        for (index, &[_, sd, ..]) in posterior.numbers.iter().enumerate() {
            let [_, below, above, _] = readings(&|other| if other == index { sd } else { 0.0 });
            put(
                gradient,
                index,
                (above - below) / larger(2.0 * sd, f32::MIN_POSITIVE),
            );
        }
        let pull = |index| dot(nth_row(posterior.covariance, count, index), gradient);
        let spread = (0..count).fold(0.0, |sum, index| sum + at(gradient, index) * pull(index));
        // The variance of the standard normal along the gradient, which is widened as a parameter's is.
        let along = spread / squares(gradient);
        let widening =
            widening_left(model, findings.widening) * square(outcome.noise.widening(&outcome.fit));
        let reach = QUANTILE * widened(smaller(along, 1.0), widening) / sqrt(along * spread);
        let reach = if is_finite(reach) { reach } else { 0.0 };
        let [mean, one, other, rival] = readings(&|index| reach * pull(index));

        let slow = match findings.pattern {
            Pattern::Correlated { correlation } => {
                correlation * outcome.noise.residual(&outcome.fit)
            }
            _ => 0.0,
        };
        let logbook = Logbook::new(model, self.lasting, &self.course);
        let coefficients = outputs
            .as_chunks()
            .0
            .get(model.offsets()..)
            .unwrap_or_default();
        let passed = logbook.map_or(0.0, |it| it.passed_noise(sensor, coefficients));
        let variance = variance + passed * square(model.reading(sensor, 1.0));
        let unit = self.unit_variance(sensor, mean);
        let margin = square(QUANTILE) * (variance + unit * (outcome.noise.surrogate + slow));
        let side = |distance: f32| sqrt(square(larger(distance, 0.0)) + margin);
        let rival = if outcome.rival < f32::INFINITY {
            rival
        } else {
            mean
        };
        let lower = smaller(mean, rival) - side(mean - smaller(one, other));
        let upper = larger(mean, rival) + side(larger(one, other) - mean);
        let sd = (upper - lower) / (2.0 * QUANTILE);
        match is_finite(sd) {
            true => Ok(ParameterEstimate {
                mean,
                sd,
                lower,
                upper,
            }),
            false => Err(Error::InvalidReading),
        }
    }

    /// What the noise's variance of 1 stands for in a sensor's unit, at this reading.
    pub(crate) fn unit_variance(&self, sensor: usize, reading: f32) -> f32 {
        let model = &self.model;
        square(model.scale)
            * match model.noise {
                [] => square(model.whiten(sensor, reading).slope),
                _ => 1.0 / crate::row::weight::of(model, None, sensor, reading),
            }
    }
}

/// Each member's reading, from the sensor's mean and `basis` and the members' offsets and coefficients.
fn lane_readings(model: &Model, sensor: usize, basis: &[f32], outputs: &[f32]) -> [f32; TILE] {
    let rows = outputs.as_chunks::<TILE>().0;
    core::array::from_fn(|lane| {
        let terms = basis.iter().skip(1).zip(rows.iter().skip(model.offsets()));
        let sum = terms.fold(at(basis, 0), |sum, (value, row)| {
            sum + value * at(row, lane)
        });
        let mut owned = model.offsets.iter().zip(rows);
        let offset = owned.find(|(owner, _)| usize::from(**owner) == sensor);
        model.reading(sensor, sum) + offset.map_or(0.0, |(_, row)| model.scale * at(row, lane))
    })
}
