//! Inversions of made-up readings, one for each noise draw.

use tinyeki_core::{Estimator, Method, Model, Progress, Settings, Warning};

use super::clock::timed;
use super::example::Example;
use crate::estimate::Direct;
use crate::model::{ModelFile, evaluate};
use crate::report::course::Course;
use crate::simulate::Noise;
use crate::statistics::rms;
use crate::{Error, Result};

/// The paper's `τ`.
const TAU: f64 = 1.0 / 0.7;

#[derive(Clone, Copy)]
pub(super) enum Forward<'f> {
    Surrogate(&'f ModelFile),
    Direct(&'f Direct<'f>),
}

/// A way to invert.
#[derive(Clone, Copy)]
pub(super) struct Contender<'c> {
    pub name: &'c str,
    pub example: &'c Example<'c>,
    pub forward: Forward<'c>,
    /// The size of the paper's ensemble, or none for the default inversion.
    pub members: Option<u16>,
    /// Whether the data come from the paper's solver, and not from the accurate one.
    pub has_stepped_data: bool,
    pub draws: u32,
}

/// Noisy readings of a known truth.
pub(super) struct Data {
    readings: Vec<f64>,
    /// `δ`.
    noise_sd: f64,
    /// The root mean square of the noise that was added.
    noise: f64,
}

/// One inversion.
pub(super) struct Trial {
    pub data: Data,
    /// The ensemble's mean at each evaluation, and last the estimate.
    pub path: Vec<Vec<f64>>,
    pub iterations: u16,
    pub evaluations: u32,
    /// Whether it met its stopping rule.
    pub is_settled: bool,
    pub seconds: f64,
}

impl<'c> Contender<'c> {
    /// The paper's EKI with `members` members, on data from its solver.
    pub fn literal(
        name: &'c str,
        example: &'c Example<'c>,
        forward: Forward<'c>,
        members: u16,
    ) -> Self {
        let draws = match forward {
            Forward::Surrogate(_) => example.effort.pick(40, 3),
            Forward::Direct(_) => example.effort.pick(10, 1),
        };
        Self {
            name,
            example,
            forward,
            members: Some(example.effort.pick(members, 20)),
            has_stepped_data: true,
            draws,
        }
    }

    /// The default EKI on the default surrogate.
    pub fn default(example: &'c Example<'c>) -> Self {
        let literal = Self::literal("default", example, Forward::Surrogate(&example.default), 0);
        Self {
            members: None,
            has_stepped_data: false,
            ..literal
        }
    }

    /// The paper's EKI on the default surrogate, which shows what the inversion alone changes.
    pub fn mixed(example: &'c Example<'c>, members: u16) -> Self {
        let forward = Forward::Surrogate(&example.default);
        Self {
            has_stepped_data: false,
            ..Self::literal("literal EKI, default surrogate", example, forward, members)
        }
    }

    /// A trial for each draw, with noise of `share` of the largest reading. Each has one thread to
    /// itself, so that their times can be compared.
    pub fn trials(&self, truth: &[f64], share: f64) -> Result<Vec<Trial>> {
        let exact = self.exact(truth)?;
        let draws: Vec<u32> = (0..self.draws).collect();
        let alone = |draws: &[u32]| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .build()
                .map_err(Error::new)?;
            let trial = |&draw: &u32| self.invert(Data::new(&exact, share, draw)?, draw, None);
            pool.install(|| draws.iter().map(trial).collect::<Result<Vec<_>>>())
        };
        std::thread::scope(|scope| {
            let parts = draws.chunks(draws.len().div_ceil(rayon::current_num_threads()));
            let threads: Vec<_> = parts.map(|draws| scope.spawn(|| alone(draws))).collect();
            let mut trials = Vec::new();
            for thread in threads {
                trials.extend(
                    thread
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok(trials)
        })
    }

    /// The first draw's trial, which goes on past the paper's stopping rule for `iterations` in all.
    pub fn overrun(&self, truth: &[f64], share: f64, iterations: usize) -> Result<Trial> {
        self.invert(
            Data::new(&self.exact(truth)?, share, 0)?,
            0,
            Some(iterations),
        )
    }

    /// `E = |y − f(θ)| / δ`, with the solver that goes with the data as `f`.
    pub fn misfit(&self, data: &Data, point: &[f64]) -> Result<f64> {
        let Example {
            stepper,
            solver,
            times,
            ..
        } = self.example;
        let fitted = if self.has_stepped_data {
            stepper.readings(point, times)
        } else {
            solver.readings(point, times)
        }?;
        let residuals = data
            .readings
            .iter()
            .zip(fitted)
            .map(|(reading, fitted)| reading - fitted);
        Ok(rms(residuals) * (data.readings.len() as f64).sqrt() / data.noise_sd)
    }

    fn exact(&self, truth: &[f64]) -> Result<Vec<f64>> {
        let Example {
            data_stepper,
            solver,
            times,
            ..
        } = self.example;
        if self.has_stepped_data {
            data_stepper.readings(truth, times)
        } else {
            solver.readings(truth, times)
        }
    }

    fn invert(&self, data: Data, seed: u32, overrun: Option<usize>) -> Result<Trial> {
        let model = match self.forward {
            Forward::Surrogate(file) => file.model(),
            Forward::Direct(direct) => direct.model(),
        };
        // Readings of weight `w` under noise `√w δ` give the same steps, and a stopping rule `√w` times as strict.
        let weight: f32 = if overrun.is_some() { 1.0 / 16.0 } else { 1.0 };
        let mut settings = Settings::default();
        (settings.seed, settings.members) = (seed, self.members);
        // The core stops at the norm that it expects of the noise, so this makes its rule the paper's.
        let (method, noise_sd) = if self.members.is_some() {
            (Method::Paper, data.noise)
        } else {
            (Method::Default, data.noise_sd)
        };
        (settings.method, settings.noise_sd) = (method, Some(noise_sd as f32 * weight.sqrt()));

        let mut workspace = vec![0.0; model.workspace_len(&settings)];
        let mut estimator = Estimator::new(&model, &mut workspace, settings).map_err(Error::new)?;
        let (course, seconds) = timed(|| self.follow(&mut estimator, &data, weight));
        let course = course?;
        let estimate = estimator.run().map_err(Error::new)?;

        let parameters = self.example.problem.parameters();
        let point = |stage: &Vec<[f64; 2]>| {
            parameters
                .iter()
                .zip(stage)
                .map(|(it, [mean, _])| it.prior.at_input(*mean))
                .collect()
        };
        let mut path: Vec<Vec<f64>> = course.stages().iter().map(point).collect();
        if method == Method::Default {
            path.push(
                estimate
                    .parameters()
                    .map(|found| found.mean.into())
                    .collect(),
            );
        }
        path.truncate(overrun.map_or(usize::MAX, |iterations| iterations + 1));
        Ok(Trial {
            iterations: estimate.summary().iterations,
            evaluations: estimate.summary().evaluations,
            is_settled: estimate
                .warnings()
                .all(|warning| warning != Warning::Unsettled),
            data,
            path,
            seconds,
        })
    }

    /// Takes the readings in, and steps to the end.
    fn follow(&self, estimator: &mut Estimator, data: &Data, weight: f32) -> Result<Course> {
        let sensors = self.example.problem.sensors().len();
        for (slot, &value) in data.readings.iter().enumerate() {
            estimator
                .observe(
                    slot % sensors,
                    self.example.times[slot / sensors] as f32,
                    value as f32,
                )
                .map_err(Error::new)?;
        }
        // Forgetting would also hide from the default method that every reading is there.
        if weight < 1.0 {
            estimator.forget(weight).map_err(Error::new)?;
        }
        let (mut course, mut progress) = (Course::default(), Progress::Running);
        while progress == Progress::Running {
            let mut solved = Ok(());
            let mut forward = |model: &Model<'_>, inputs: &[f32], coefficients: &mut [f32]| {
                match self.forward {
                    Forward::Surrogate(_) => evaluate(model, inputs, coefficients),
                    Forward::Direct(direct) => {
                        solved = solved.clone().and(direct.evaluate(inputs, coefficients))
                    }
                }
                course.record(model, inputs, coefficients);
            };
            progress = estimator.step_with(&mut forward).map_err(Error::new)?;
            solved?;
        }
        Ok(course)
    }
}

impl Data {
    fn new(exact: &[f64], share: f64, draw: u32) -> Result<Self> {
        let mut readings = exact.to_vec();
        let noise_sd = Noise::new(share, draw.into())?.add_to(&mut readings)?;
        let noise = rms(readings
            .iter()
            .zip(exact)
            .map(|(reading, exact)| reading - exact));
        Ok(Self {
            readings,
            noise_sd,
            noise,
        })
    }

    /// The misfit at which the paper's rule stops.
    pub fn stopping_level(&self) -> f64 {
        TAU * self.noise * (self.readings.len() as f64).sqrt() / self.noise_sd
    }
}

impl Trial {
    pub fn estimate(&self) -> &[f64] {
        self.path.last().map_or(&[], Vec::as_slice)
    }
}

/// The paper's `e_θ`.
pub(super) fn relative_error(point: &[f64], truth: &[f64]) -> f64 {
    rms(point.iter().zip(truth).map(|(found, truth)| found - truth)) / rms(truth.iter().copied())
}
