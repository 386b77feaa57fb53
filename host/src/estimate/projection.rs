//! Projects full-order readings on a basis, so that the core can invert them without a surrogate.
//!
//! The core works on coefficients, so direct inversion needs a model file too. This one has a basis
//! and no radial functions.
//!
//! With few listed readings, each has a basis function of its own and nothing is approximated.
//! Otherwise the basis is a POD that holds the solver's readings to about 5e-5.

use faer::{ColRef, Mat};
use tinyeki_core::format::{Kernel, MAX_RANK};

use crate::Result;
use crate::model::ModelFile;
use crate::problem::{Problem, Times};
use crate::snapshots::design;
use crate::statistics::rms;
use crate::training::encode::{ModelParts, coefficient_factors};
use crate::training::examples::{Examples, Solve};
use crate::training::knots::Knots;
use crate::training::pod::Pod;
use crate::training::rbf::Rbf;
use crate::training::scaling::{Scaling, weighted_mean};
use crate::training::scouts::Scouts;
use crate::training::times::resolved_times;
use crate::training::whitening::Whitening;

/// The solves from which a POD is taken, beside those at the scouts.
const SOLVES: usize = 448;
/// The solver's accuracy, and so the least error that is allowed for.
const ACCURACY: f64 = 1e-5;
/// That of a POD in the file's 16 bits.
const STORED_ACCURACY: f64 = 5e-5;

pub(super) struct Projection {
    pub file: ModelFile,
    /// The times at which the solver's readings are needed.
    pub times: Vec<f64>,
    whitening: Whitening,
    mean: Vec<f64>,
    /// Slots by coefficients.
    basis: Mat<f64>,
    factors: Vec<f64>,
}

impl Projection {
    pub fn new(problem: &Problem, solve: &Solve) -> Result<Self> {
        let times = resolved_times(problem, solve)?;
        let slots = times.len() * problem.sensors().len();
        let is_exact = matches!(problem.times(), Times::At(_)) && slots <= MAX_RANK / 2;
        let mut scouts = Scouts::new(problem);
        let mut points: Vec<Vec<f64>> = (scouts.inputs.row_iter())
            .map(|inputs| {
                problem
                    .parameters()
                    .iter()
                    .zip(inputs.iter())
                    .map(|(p, &x)| p.prior.at_input(x))
                    .collect()
            })
            .collect();
        if !is_exact {
            points.extend(design(problem, SOLVES, 0)?);
        }
        let mut examples = Examples::solve(problem, solve, points, &times, &|_| ())?;
        let whitening = Whitening::new(problem, &examples);
        whitening.apply(&mut examples);
        let scaling = Scaling::new(&examples);

        let (mean, basis, segments, error) = if is_exact {
            let mean = weighted_mean(&examples, &vec![1.0; examples.len()]);
            (
                mean,
                Mat::<f64>::identity(slots, slots) * (slots as f64).sqrt(),
                Vec::new(),
                ACCURACY,
            )
        } else {
            let pod = Pod::new(&examples, &scaling)?;
            let functions = pod.weighted_functions(&examples, &scaling);
            let knots = Knots::new(problem, &times, functions.as_ref());
            let rank = pod.rank_for(ACCURACY);
            let error = STORED_ACCURACY.max(pod.errors[rank]).max(knots.unresolved);
            let basis = pod.basis.subcols(0, rank).to_owned();
            (pod.mean, basis, knots.segments(0.0), error)
        };
        let projected: Vec<_> = examples
            .readings
            .iter()
            .map(|r| project(r, &mean, &basis))
            .collect();
        scouts.coefficients = Mat::from_fn(scouts.errors.len(), basis.ncols(), |scout, k| {
            projected[scout][k]
        });
        for (scout, felt) in scouts.errors.iter_mut().enumerate() {
            let rounding = 1e-6 * rms(examples.readings[scout].iter().copied());
            *felt = rounding.max(error * scaling.size(&examples, scout));
        }
        let parts = ModelParts {
            problem,
            whitening: &whitening,
            station: None,
            times: &times,
            segments,
            mean: &mean,
            basis: basis.as_ref(),
            layer: Rbf::empty(Kernel::default(), problem.parameters().len(), basis.ncols()),
            gain: &[],
            scale: scaling.spread,
            scouts,
            validation_error: error,
            single_search: false,
            with_problem: true,
        };
        Ok(Self {
            file: parts.file()?,
            factors: coefficient_factors(basis.as_ref(), scaling.spread),
            times,
            whitening,
            mean,
            basis,
        })
    }

    /// The coefficients of the solver's readings at [`times`](Self::times), as the core takes them.
    pub fn coefficients(&self, readings: &[f64]) -> Vec<f32> {
        let mut readings = readings.to_vec();
        self.whitening.apply_to(&mut readings);
        let coefficients = project(&readings, &self.mean, &self.basis);
        coefficients
            .iter()
            .zip(&self.factors)
            .map(|(c, factor)| (c * factor) as f32)
            .collect()
    }
}

fn project(readings: &[f64], mean: &[f64], basis: &Mat<f64>) -> faer::Col<f64> {
    let deviations = ColRef::from_slice(readings) - ColRef::from_slice(mean);
    basis.transpose() * deviations / basis.nrows() as f64
}
