//! From solves to a model, wherever the solves came from: whitening, POD, knots, and then growth.

use super::encode::ModelParts;
use super::examples::Examples;
use super::gather::Split;
use super::growth::{Candidate, Growth, Limit};
use super::knots::Knots;
use super::options::Options;
use super::pod::Pod;
use super::progress::Progress;
use super::rbf::Rbf;
use super::scaling::Scaling;
use super::scouts::Scouts;
use super::station::{RANK_MARGIN, Station};
use super::whitening::Whitening;
use super::{ambiguity, goals, offsets};
use crate::Result;
use crate::problem::Problem;

/// Whitened solves and their reduction, which a growing model borrows.
pub(super) struct Fitting {
    /// Its parameters are the surrogate's inputs.
    problem: Problem,
    whitening: Whitening,
    station: Option<Station>,
    examples: Examples,
    held_out: Examples,
    scaling: Scaling,
    pod: Pod,
    knots: Knots,
    /// The error at which growth stops.
    tolerance: f64,
    /// The error above which the user is warned.
    acceptable: f64,
}

impl Fitting {
    /// From readings at times, in their own unit.
    pub fn of_experiment(problem: &Problem, mut split: Split, options: &Options) -> Result<Self> {
        let wider = offsets::as_inputs(problem, &mut split, options.seed)?;
        let problem = wider.unwrap_or_else(|| problem.clone());
        let whitening = Whitening::new(&problem, &split.0);
        whitening.apply(&mut split.0);
        whitening.apply(&mut split.1);
        Self::new(problem, whitening, split, 1.0, options)
    }

    /// From the weights of a station's filters, which come whitened.
    pub fn of_station(
        problem: &Problem,
        station: Station,
        whitening: Whitening,
        split: Split,
        options: &Options,
    ) -> Result<Self> {
        Ok(Self {
            station: Some(station),
            tolerance: goals::for_station(options, problem.parameters().len()),
            ..Self::new(problem.clone(), whitening, split, RANK_MARGIN, options)?
        })
    }

    /// What each rank leaves of the examples counts `rank_margin` times.
    fn new(
        problem: Problem,
        whitening: Whitening,
        (examples, held_out): Split,
        rank_margin: f64,
        options: &Options,
    ) -> Result<Self> {
        let scaling = Scaling::new(&examples);
        let mut pod = Pod::new(&examples, &scaling)?;
        (pod.errors.iter_mut()).for_each(|error| *error *= rank_margin);
        let functions = pod.weighted_functions(&examples, &scaling);
        let knots = Knots::new(&problem, &examples.times, functions.as_ref());
        let (tolerance, acceptable) = goals::of(options, &whitening, &scaling, &held_out);
        Ok(Self {
            problem,
            whitening,
            station: None,
            examples,
            held_out,
            scaling,
            pod,
            knots,
            tolerance,
            acceptable,
        })
    }

    /// Gives what the model was grown under, the best model, and why its growth ended.
    pub fn grow(
        &self,
        options: &Options,
        progress: &dyn Fn(Progress),
    ) -> Result<(Growth<'_>, Candidate<'_>, Limit)> {
        let inputs = self.problem.parameters().len();
        let growth = Growth {
            template: ModelParts {
                problem: &self.problem,
                whitening: &self.whitening,
                station: self.station.as_ref(),
                times: &self.examples.times,
                segments: Vec::new(),
                mean: &self.pod.mean,
                basis: self.pod.basis.as_ref(),
                layer: Rbf::empty(options.kernel.unwrap_or_default(), inputs, 0),
                gain: &self.scaling.gain,
                scale: self.scaling.spread,
                scouts: Scouts::new(&self.problem),
                validation_error: 0.0,
                single_search: false,
                with_problem: options.field,
            },
            examples: &self.examples,
            held_out: &self.held_out,
            scaling: &self.scaling,
            pod: &self.pod,
            knots: &self.knots,
            tolerance: self.tolerance,
            acceptable: self.acceptable,
            budget: options.budget(&self.problem),
        };
        let (mut best, limit) = growth.run(options.seed, progress)?;
        if let Some(allowed) = goals::for_fewer_modes(options, &self.problem) {
            best = growth.thinned(best, allowed)?;
        }
        best.parts.single_search = ambiguity::one_search_is_enough(&best.parts, &self.held_out)?;
        Ok((growth, best, limit))
    }
}
