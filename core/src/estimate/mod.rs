//! From the end of an inversion to an estimate: values in their units, a status and warnings.

mod fit;
mod parameters;
mod result;
mod sensors;

use heapless::Vec;

use crate::Model;
use crate::arithmetic::{bounded, column_squares, rows_mut, take};
use crate::eki::{Answer, Data, Numbers, Outcome};
use crate::format::TILE;
use crate::readings::watch::WITNESSES;
use parameters::Flags;
pub use result::{ParameterEstimate, Status, Summary, Warning};

/// Warnings on the fit and the sensors. The fit's come first, and there are at most four.
type Warnings = Vec<Warning, 8, u8>;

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
}

impl<'e> Estimate<'e> {
    pub(crate) fn new(findings: &'e Findings, numbers: &'e [f32]) -> Self {
        let numbers = numbers.as_chunks().0;
        Self { findings, numbers }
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

    /// The reasons for care: first on the fit, then on sensors, then on parameters.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<'e> {
        let findings = self.findings;
        let on_parameters = (0..self.numbers.len() as u8).filter_map(|i| findings.flags.warning(i));
        findings.warnings.iter().copied().chain(on_parameters)
    }
}

/// All of an estimate but the parameters' numbers, which stay in the workspace.
#[derive(Debug)]
pub(crate) struct Findings {
    summary: Summary,
    warnings: Warnings,
    flags: Flags,
}

/// The words of scratch that [`Findings::judge`] needs.
pub(crate) fn scratch_len(model: &Model) -> usize {
    let columns = model.columns();
    TILE * (model.parameter_count() + columns) + 2 * columns + 2 + WITNESSES * model.sensor_count()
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
            },
            warnings: Warnings::new(),
            flags: Flags::default(),
        }
    }

    /// Judges the answer, and turns it into the parameters' units.
    #[inline(never)]
    pub fn judge(
        &mut self,
        data: &mut Data,
        outcome: &Outcome,
        answer: &mut Answer,
        mut scratch: &mut [f32],
    ) {
        let model = data.model;
        let inputs = take(&mut scratch, TILE * model.parameter_count());
        let outputs = take(&mut scratch, TILE * model.columns());
        let fitted = take(&mut scratch, model.columns());

        self.flags = Flags::new(outcome.ambiguous);
        let rival = 1.0 / (1.0 + libm::expf(0.5 * outcome.rival));
        let parameters = answer.0.iter_mut().zip(model.parameters());
        for (index, ((numbers, parameter), inputs)) in
            parameters.zip(rows_mut(inputs, TILE)).enumerate()
        {
            inputs.fill(
                self.flags
                    .convert(index, parameter.prior, data.settings, rival, numbers),
            );
        }
        data.evaluate(inputs, outputs, TILE);
        for (fitted, [output, ..]) in fitted.iter_mut().zip(outputs.as_chunks::<TILE>().0) {
            *fitted = *output;
        }
        data.readings.factor.residuals(0, outputs, TILE);
        let misfit = column_squares(outputs, TILE, 0);
        let squares = outcome.noise.floor + misfit;

        self.warnings.clear();
        let totals = &data.readings.totals;
        (totals.station).warn(totals.weight.value, &mut |warning| {
            self.warnings.push(warning).unwrap_or_default();
        });
        let verdict = fit::judge(data, outcome, misfit, &mut self.warnings);
        if verdict.beside * outcome.noise.precision(&outcome.fit) > 1.0 {
            self.flags.note_ridge();
        }
        let faulty = sensors::judge(
            data,
            outcome,
            &verdict,
            (fitted, squares),
            scratch,
            &mut self.warnings,
        );
        let status = match (
            verdict.poor || faulty,
            outcome.fit.settled && squares.is_finite(),
        ) {
            (true, _) => Status::PoorFit,
            (false, true) => Status::Converged,
            (false, false) => Status::NotConverged,
        };
        let scale = model.payload().scale;
        let in_unit = |variance| bounded(libm::sqrtf(variance) * scale, 0.0, f32::MAX);
        let estimated = in_unit(outcome.noise.variance(&outcome.fit));
        self.summary = Summary {
            status,
            readings: data.readings.totals.count,
            noise_sd: data.settings.noise_sd.unwrap_or(estimated),
            rms_residual: in_unit(squares / outcome.noise.count),
            iterations: outcome.iterations,
            evaluations: outcome.evaluations.saturating_add(1),
        };
    }
}
