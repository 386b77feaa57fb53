//! From the end of an inversion to an estimate: values in their units, a status and warnings.

mod fit;
mod judge;
mod parameters;
mod result;
mod runs;
pub(crate) mod sensors;
mod spikes;
mod warnings;
mod widening;

use crate::arithmetic::{at_least_one, bounded, column_squares, is_finite, larger, take};
use crate::eki::{Answer, Data, Numbers, Outcome};
use crate::elementary::sqrt;
use crate::format::TILE;
use crate::model::prior;
use crate::readings::watch::Watch;
use crate::{Model, Settings};
use fit::SURROGATE_MARGIN;
use judge::Judge;
use parameters::Flags;
pub use result::{ParameterEstimate, Status, Summary, Warning};
use sensors::SensorCheck;
use warnings::Record;
pub(crate) use warnings::{Kind, Warnings};
use widening::Worst;

/// A fit is poor if more readings are left out than this many,
const SPIKES_ANYWAY: u32 = 2;
/// and one in this many. So much is no longer a few spikes, but a failing sensor or a wrong model.
const READINGS_PER_SPIKE: u32 = 12;

/// The words of scratch that hold the warnings.
const RECORD_WORDS: usize = size_of::<[Record; warnings::CAPACITY]>() / size_of::<f32>();

/// The result of [`Estimator::run`](crate::Estimator::run). It holds no NaN or infinity.
///
/// ```
/// # use tinyeki_core::{Estimator, Model, Settings, Warning, Workspace};
/// # let model = Model::from_bytes(include_bytes!("../../tests/cooling.eki"))?;
/// # let mut workspace = Workspace::<512>::new();
/// # let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
/// estimator.observe(0, 1.0, 44.4)?;
/// let estimate = estimator.run()?;
/// for (parameter, value) in model.parameters().zip(estimate.parameters()) {
///     println!("{} = {} ± {}", parameter.name, value.mean, value.sd);
/// }
/// assert!(estimate.warnings().any(|warning| warning == Warning::NoiseAssumed));
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Estimate<'e> {
    findings: &'e Findings,
    numbers: &'e [Numbers],
    /// That of the best answer's standard normals, before any widening.
    covariance: &'e [f32],
    records: &'e [Record],
}

impl<'e> Estimate<'e> {
    /// `scratch` is as the judging left it.
    pub(crate) fn new(findings: &'e Findings, model: &Model, scratch: &'e [f32]) -> Option<Self> {
        let (answer, rest) = scratch.split_at_checked(Answer::len(model))?;
        let (covariance, rest) = rest.split_at_checked(model.parameter_count().pow(2))?;
        Some(Self {
            findings,
            numbers: answer.as_chunks().0,
            covariance,
            records: rest.as_chunks().0.get(..findings.warnings as usize)?,
        })
    }

    /// The status, and the figures of the fit.
    pub fn summary(&self) -> Summary {
        self.findings.summary
    }

    /// The parameters, in the order of [`Model::parameters`].
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = ParameterEstimate> + use<'e> {
        self.numbers
            .iter()
            .map(|&[mean, sd, lower, upper, _]| ParameterEstimate {
                mean,
                sd,
                lower,
                upper,
            })
    }

    /// The correlation between two parameters, from −1 to 1, or `None` if the model has no such
    /// parameter. Near ±1, the readings fix a combination of the two far better than either alone.
    ///
    /// It is taken where each prior is a standard normal. While the intervals are narrow, that is the
    /// same as the correlation of the values.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f32> {
        let covariance = |row: usize, column: usize| {
            let ([.., one], [.., other]) = (self.numbers.get(row)?, self.numbers.get(column)?);
            Some(self.covariance.get(row * self.numbers.len() + column)? + one * other)
        };
        let sd = |index| covariance(index, index).map(sqrt);
        Some(
            match covariance(first.min(second), first.max(second))? / (sd(first)? * sd(second)?) {
                _ if first == second => 1.0,
                correlation if correlation.is_finite() => bounded(correlation, -1.0, 1.0),
                _ => 0.0,
            },
        )
    }

    /// The reasons for care: first on faulty sensors, then on the fit, then on parameters.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<'e> {
        let findings = self.findings;
        let places = 0..2 * self.numbers.len() as u8;
        let on_parameters = places.filter_map(|i| findings.flags.warning(i / 2, i % 2 == 0));
        self.records.iter().map(warnings::read).chain(on_parameters)
    }
}

/// All of an estimate but the parameters' numbers and the warnings' records, which stay in the workspace.
#[derive(Debug)]
pub(crate) struct Findings {
    summary: Summary,
    warnings: u32,
    flags: Flags,
}

/// The words of scratch that [`Findings::judge`] needs.
pub(crate) fn scratch_len(model: &Model) -> usize {
    let (parameters, columns) = (model.parameter_count(), model.columns());
    parameters * parameters + RECORD_WORDS + TILE * (parameters + columns) + columns
}

impl Findings {
    pub fn new() -> Self {
        Self {
            summary: Summary {
                status: Status::NotConverged,
                readings: 0,
                noise_sd: 0.0,
                rms_residual: 0.0,
                iterations: 0,
                evaluations: 0,
                rejected: 0,
                widening: 1.0,
            },
            warnings: 0,
            flags: Flags::default(),
        }
    }

    /// Judges the answer, and turns it into the parameters' units. Returns false if it took a spike
    /// out or put a reading back instead, so that the inversion must start again.
    #[inline(never)]
    pub fn judge(
        &mut self,
        data: &mut Data,
        outcome: &Outcome,
        answer: &mut Answer,
        check_sensors: SensorCheck,
        mut scratch: &mut [f32],
    ) -> bool {
        let (model, settings) = (data.model, data.settings);
        let (noise, fit) = (&outcome.noise, &outcome.fit);
        // The inversion has left its covariance here.
        take(&mut scratch, model.parameter_count().pow(2));
        let records = take(&mut scratch, RECORD_WORDS).as_chunks_mut().0;
        let inputs = take(&mut scratch, TILE * model.parameter_count());
        let outputs = take(&mut scratch, TILE * model.columns());
        let coefficients = take(&mut scratch, model.columns());

        for (index, ([mean, ..], inputs)) in
            answer.0.iter().zip(inputs.as_chunks_mut().0).enumerate()
        {
            // The paper's members are inputs already.
            *inputs = [prior::input(model.is_bounded(index) && !settings.is_paper(), *mean); TILE];
        }
        data.evaluate(inputs, outputs, TILE);
        for (coefficient, [output, ..]) in
            coefficients.iter_mut().zip(outputs.as_chunks::<TILE>().0)
        {
            *coefficient = *output;
        }
        data.readings.factor.residuals(0, outputs, TILE);
        let misfit = column_squares(outputs, TILE, 0);
        let (squares, count) = (noise.floor + misfit, at_least_one(noise.count));
        // What the mean adds to the mean squared residual. That of a curved ridge lies beside it.
        let beside = (misfit - fit.misfit) / count;

        let mut judge = Judge {
            model,
            readings: data.readings,
            noise,
            fit,
            warnings: Warnings { records, len: 0 },
            coefficients,
            squares,
            freedom: noise.freedom(fit),
            variance: noise.residual(fit),
            blameless: SURROGATE_MARGIN * sqrt(larger(0.5 * beside, noise.surrogate)),
            finest: 0.0,
            is_poor: false,
            is_spoilt: false,
        };
        if outcome.is_cut_short {
            judge.warnings.flag(Kind::OutOfBudget);
        }
        // The residual of an unfinished fit says nothing of the sensors or the model.
        let checked = match outcome.is_cut_short && !fit.settled {
            true => Some((judge.readings.totals.rejected, 1.0)),
            false => judge.check_all(settings, check_sensors, outputs.as_chunks().0),
        };
        let Some((rejected, widening)) = checked else {
            data.readings.totals.reviews += 1;
            return false;
        };
        let is_poor = judge.is_poor || judge.is_spoilt;
        self.warnings = judge.warnings.len as u32;

        self.flags = Flags::new(outcome.ambiguous, is_poor);
        let rival = 1.0 / (1.0 + libm::expf(0.5 * outcome.rival));
        for (index, numbers) in answer.0.iter_mut().enumerate() {
            (self.flags).convert(
                index,
                model.prior(index),
                settings,
                (rival, widening),
                numbers,
            );
        }
        if beside * noise.precision(fit) > 1.0 {
            self.flags.note_ridge();
        }

        let totals = &data.readings.totals;
        let is_riddled = rejected > SPIKES_ANYWAY + totals.count / READINGS_PER_SPIKE;
        let is_finished = fit.settled
            && !(outcome.is_cut_short || totals.station.is_stale)
            && is_finite(squares / noise.count);
        let status = match (is_poor || is_riddled, is_finished) {
            (true, _) => Status::PoorFit,
            (false, true) => Status::Converged,
            (false, false) => Status::NotConverged,
        };
        // With `[noise]`, these figures are for a reading of the mean weight.
        let weight = match model.noise {
            [] => 1.0,
            _ => totals.precision.value / noise.count,
        };
        let scale = model.scale;
        let in_unit = |variance: f32| bounded(sqrt(variance / weight) * scale, 0.0, f32::MAX);
        let stated = settings.noise_sd.filter(|_| noise.fixed.is_some());
        self.summary = Summary {
            status,
            readings: totals.count,
            noise_sd: stated.unwrap_or(in_unit(noise.variance(fit))),
            rms_residual: in_unit(squares / count),
            iterations: outcome.iterations,
            evaluations: outcome.evaluations + 1,
            rejected,
            widening: sqrt(widening),
        };
        true
    }
}

impl Judge<'_, '_> {
    /// Returns the number of readings that are left out and the factor on the noise's variance, or
    /// `None` if the readings have changed. `residuals` has a row for each of the factor's directions.
    fn check_all(
        &mut self,
        settings: &Settings,
        check_sensors: SensorCheck,
        residuals: &[[f32; TILE]],
    ) -> Option<(u32, f32)> {
        let verdict = self.check_fit();
        let (mut count, mut squares) = (0.0, 0.0);
        for watch in self.readings.watches.iter_mut().map(Watch::new) {
            (count, squares) = (count + *watch.count, squares + *watch.squares);
            if self.finest == 0.0 || (0.0 < watch.resolution() && watch.resolution() < self.finest)
            {
                self.finest = watch.resolution();
            }
        }
        let roundest = &mut Worst::default();
        let rejected = check_sensors(self, roundest)?;
        let noisiest = &self.noisiest(count, squares);
        (self.readings.totals.station).warn(self.noise.count, &mut self.warnings);
        self.warn_of_fit(&verdict);
        // The paper's iteration stops short of the best fit, so its misfit says nothing of the noise.
        let widening = match settings.is_paper() {
            true => 1.0,
            false => self.widening(&verdict, [roundest, noisiest], residuals),
        };
        Some((rejected, widening))
    }
}
