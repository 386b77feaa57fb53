//! The estimate, as a view of what the inversion and the diagnosis have left in the estimator.

use super::marginal::{Marginal, Place};
use crate::arithmetic::{at, bounded, smaller, square};
use crate::diagnosis::Findings;
use crate::eki::{Outcome, Posterior, widened, widening_left};
use crate::elementary::sqrt;
use crate::evidence::Record;
use crate::model::{Model, Prior};
use crate::result::{ParameterEstimate, Summary, Warning};
use crate::station::{Course, Hooks, Logbook};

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
    pub(crate) model: &'e Model<'e>,
    pub(crate) record: &'e Record,
    pub(crate) outcome: &'e Outcome,
    pub(crate) posterior: Posterior<'e>,
    /// What the constants are set to.
    pub(crate) values: &'e [f32],
    pub(crate) findings: &'e Findings,
    pub(crate) lasting: &'e [f32],
    pub(crate) course: &'e Course,
    pub(crate) hooks: Option<&'static Hooks>,
}

impl<'e> Estimate<'e> {
    /// The status, and the figures of the fit.
    pub fn summary(&self) -> Summary {
        let (findings, tally) = (self.findings, &self.record.tally);
        let in_unit = |variance: f32| bounded(sqrt(variance) * self.model.scale, 0.0, f32::MAX);
        // Von Neumann's estimate from the differences of neighbours, in which slow errors cancel.
        let scatter =
            tally.roughness / (2.0 * tally.pairs) * tally.weight.value / tally.precision.value;
        Summary {
            status: findings.status(),
            readings: tally.count,
            noise_sd: findings.noise_sd,
            rms_residual: findings.rms_residual,
            iterations: self.outcome.iterations,
            evaluations: self.outcome.evaluations,
            rejected: tally.rejected,
            widening: sqrt(findings.widening),
            scatter: match tally.pairs > 0.0 {
                true => smaller(in_unit(scatter), findings.rms_residual),
                false => findings.rms_residual,
            },
            swing: in_unit(tally.variation.value / tally.precision.value),
        }
    }

    /// The parameters, in the order of [`Model::parameters`].
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = ParameterEstimate> + use<'e> {
        let estimate = *self;
        (0..self.model.parameter_count()).map(move |index| estimate.marginal(index).in_unit())
    }

    /// Each parameter's value in the best fit: the posterior's peak, before any widening. Where an
    /// interval is wide or two answers fit, the mean can lie far from it.
    pub fn best(&self) -> impl ExactSizeIterator<Item = f32> + use<'e> {
        let estimate = *self;
        (0..self.model.parameter_count()).map(move |index| estimate.peak(index))
    }

    /// The correlation between two parameters, from −1 to 1, or `None` if the model has no such
    /// parameter. Near ±1, the readings fix a combination of the two far better than either alone.
    ///
    /// It is taken where each prior is a standard normal. While the intervals are narrow, that is the
    /// same as the correlation of the values.
    pub fn correlation(&self, first: usize, second: usize) -> Option<f32> {
        self.correlation_of_unknowns(first, second)
            .filter(|_| first.max(second) < self.model.parameter_count())
    }

    /// The same among [`Model::unknowns`], where the uncertain constants follow the parameters.
    #[doc(hidden)]
    pub fn correlation_of_unknowns(&self, first: usize, second: usize) -> Option<f32> {
        let (
            Posterior {
                numbers,
                covariance,
            },
            share,
        ) = (self.posterior, self.rival_share());
        // The rival adds to the covariance, which is that of the best answer before any widening.
        let weight = share * (1.0 - share) / self.widening_left();
        let covariance = |row: usize, column: usize| {
            let gap = |index: usize| numbers.get(index).map(|[mean, .., rival]| rival - mean);
            let added = weight * gap(row)? * gap(column)?;
            Some(at(covariance, row * numbers.len() + column) + added)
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

    /// The reasons for care: first on faulty sensors, then on the fit, then on parameters and constants.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<'e> {
        let (estimate, findings) = (*self, self.findings);
        let has_learnt =
            (0..self.model.inputs()).any(|index| self.marginal(index).place != Place::Uninformed);
        let first = [
            (!has_learnt).then_some(Warning::NothingLearnt),
            self.outcome.is_cut_short.then_some(Warning::OutOfBudget),
        ];
        let stuck = findings
            .stuck
            .iter()
            .map(|&sensor| Some(Warning::Stuck { sensor }));
        let suspects = self.record.quarantine.suspects.iter().zip(0..);
        let spikes = suspects.map(|(suspect, place)| {
            let (sensor, time, value) = (suspect.sensor, suspect.time, suspect.value);
            (suspect.is_held || findings.outlier == Some(place)).then_some(Warning::Spike {
                sensor,
                time,
                value,
            })
        });
        let places = 0..Logbook::places(self.model);
        let on_series = places.map(move |place| estimate.on_series(place));
        let on_rows = self.record.conditions.warnings(self.outcome.noise.count);
        let on_parameters = (0..=u8::MAX).take(self.model.parameter_count());
        let on_parameters =
            on_parameters.flat_map(move |parameter| estimate.on_parameter(parameter));
        let all = first
            .into_iter()
            .chain(stuck)
            .chain(spikes)
            .chain(on_series)
            .chain(on_rows);
        let on_constants = (0..self.values.len() as u8).map(move |it| estimate.on_constant(it));
        all.chain(self.on_fit())
            .chain(on_parameters)
            .chain(on_constants)
            .flatten()
    }

    #[inline(never)]
    fn on_series(&self, place: u8) -> Option<Warning> {
        let logbook = &Logbook::new(self.model, self.lasting, self.course)?;
        (self.hooks?.warning)(logbook, place, self.findings.has_suffered())
    }

    #[inline(never)]
    fn on_fit(&self) -> [Option<Warning>; 7] {
        let (
            Outcome {
                noise,
                fit,
                is_cut_short,
                ..
            },
            findings,
        ) = (self.outcome, self.findings);
        let ([rounded, pattern], ratio) = (findings.on_widening(), findings.above_noise);
        [
            (findings.is_poor && !noise.is_binding()).then_some(Warning::Unexplained),
            noise.is_assumed.then_some(Warning::NoiseAssumed),
            (ratio > 0.0).then_some(Warning::AboveNoise { ratio }),
            (!(fit.settled || *is_cut_short)).then_some(Warning::Unsettled),
            rounded,
            findings.on_series.warning(),
            pattern,
        ]
    }

    /// A parameter's warning of a bound, which comes first as the likelier cause, and its other one.
    #[inline(never)]
    fn on_parameter(&self, parameter: u8) -> [Option<Warning>; 2] {
        let marginal = self.marginal(parameter.into());
        let is_wide = |it: &Marginal| it.is_wide && it.place != Place::Uninformed;
        // Along a curved ridge the wide parameters trade off against each other. If there are none,
        // one that seems uninformed straddles two peaks.
        let is_on_ridge = self.findings.is_on_ridge
            && match marginal.place {
                Place::Inside => marginal.is_wide,
                Place::Uninformed => {
                    !(0..self.model.parameter_count()).any(|it| is_wide(&self.marginal(it)))
                }
                Place::Low | Place::High => false,
            };
        let has_rival = self
            .outcome
            .ambiguous
            .checked_shr(parameter.into())
            .is_some_and(|bits| bits & 1 == 1);
        let ambiguous = (has_rival || is_on_ridge).then_some(Warning::Ambiguous { parameter });
        match marginal.place {
            Place::Inside => [None, ambiguous],
            Place::Uninformed => [None, ambiguous.or(Some(Warning::Uninformed { parameter }))],
            Place::Low => [Some(Warning::AtLowerBound { parameter }), ambiguous],
            Place::High => [Some(Warning::AtUpperBound { parameter }), ambiguous],
        }
    }

    /// The probability of the rival answer.
    #[inline(never)]
    pub(super) fn rival_share(&self) -> f32 {
        1.0 / (1.0 + libm::expf(0.5 * self.outcome.rival))
    }

    pub(super) fn marginal(&self, index: usize) -> Marginal {
        self.marginal_under(self.model.prior(index), index)
    }

    /// The standard deviation of an unknown's standard normal in the best answer, once it is widened.
    #[inline(never)]
    pub(crate) fn widened_sd(&self, index: usize) -> f32 {
        let [_, narrow, ..] = *self.posterior.numbers.get(index).unwrap_or(&[0.0; 5]);
        widened(square(narrow), self.widening_left())
    }

    /// The factor on the noise's variance that the posterior does not yet allow for.
    pub(crate) fn widening_left(&self) -> f32 {
        widening_left(self.model, self.findings.widening)
    }

    /// That of any unknown. Past the last, it is the prior's centre alone.
    #[inline(never)]
    pub(super) fn marginal_under(&self, prior: Prior, index: usize) -> Marginal {
        let numbers = self.posterior.numbers.get(index).unwrap_or(&[0.0; 5]);
        let is_poor = self.findings.is_poor || self.findings.is_spoilt;
        let mixing = (self.rival_share(), self.widened_sd(index));
        Marginal::new(prior, numbers, self.outcome.is_in_inputs, mixing, is_poor)
    }

    #[inline(never)]
    fn peak(&self, index: usize) -> f32 {
        let [mean, ..] = *self.posterior.numbers.get(index).unwrap_or(&[0.0; 5]);
        let input = self.outcome.input(self.model, index, mean);
        self.model.prior(index).value(input)
    }
}
