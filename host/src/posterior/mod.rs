//! Draws from the posterior of a finished estimate, for what the core's intervals do not cover.
//!
//! The core leaves a Gaussian in the standard normals of all unknowns. Where the true posterior is
//! bent or has several peaks, [`tempering`] carries draws from that Gaussian over to it.

mod fit;
mod gaussian;
mod tempering;

use std::sync::LazyLock;

use tinyeki_core::format::TILE;
use tinyeki_core::{Estimator, Model, Warning};

use crate::{Error, Result};
pub(crate) use fit::Fit;
use gaussian::Gaussian;
use tempering::{Tempered, temper};

/// The draws behind an interval. They fill the Gaussian evenly, so its ends err by about 0.02 sd.
pub(crate) const DRAWS: usize = 512;
/// The Metropolis steps after each rise of the weight, from the core's Gaussian and from the prior.
const MOVES: [usize; 2] = [12, 40];

/// An end of an interval at so many of the Gaussian's standard deviations is none of its own.
const BEYOND: f32 = 3.0;
/// With more unknowns than this, so few draws and moves no longer find their way from the prior.
const MOST_FROM_THE_PRIOR: usize = 12;

/// The surrogate's input for each unknown: the parameters, and then the uncertain constants.
pub(crate) type Draw = Vec<f32>;

/// The posterior that an estimator has found.
pub(crate) struct Posterior<'p, 'a> {
    pub estimator: &'p mut Estimator<'a>,
    /// Whether the model's own surrogate and prior give its density at any point.
    has_density: bool,
    is_ambiguous: bool,
}

impl<'p, 'a> Posterior<'p, 'a> {
    /// Finishes the estimate, which must be done already unless it is by the model's own `surrogate`.
    pub fn new(estimator: &'p mut Estimator<'a>, surrogate: bool) -> Result<Self> {
        let is_split = |warning| matches!(warning, Warning::Ambiguous { .. });
        let estimate = estimator.run().map_err(Error::new)?;
        let is_ambiguous = estimate.warnings().any(is_split);
        Ok(Self {
            is_ambiguous,
            has_density: surrogate && estimator.has_density(),
            estimator,
        })
    }

    /// Whether separate answers fit.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// The Gaussian's centre.
    pub fn centre(&mut self) -> Result<Draw> {
        let unknowns = 0..self.estimator.model().unknowns();
        let found = self.estimator.gaussian().map_err(Error::new)?;
        let centre = Vec::from_iter(unknowns.map(|it| f64::from(found.centre(it))));
        Ok(self.inputs(&centre))
    }

    /// Draws of one unknown's input, from the bell that its interval stands for.
    pub fn draws_of(&mut self, unknown: usize) -> Result<Vec<f32>> {
        static DEVIATES: LazyLock<Vec<Vec<f64>>> =
            LazyLock::new(|| Gaussian::standard(1).deviates(DRAWS));
        let found = self.estimator.gaussian().map_err(Error::new)?;
        let (centre, sd) = (found.centre(unknown), found.sd(unknown));
        let input = |it: &Vec<f64>| self.estimator.input(unknown, centre + sd * it[0] as f32);
        Ok(DEVIATES.iter().map(input).collect())
    }

    /// `count` draws of all unknowns together.
    pub fn draws(&mut self, count: usize) -> Result<Vec<Draw>> {
        let (start, Tempered { draws, .. }) = self.tempered(count, 1.0)?;
        Ok((draws.iter().map(|it| self.inputs(&start.at(it)))).collect())
    }

    /// The logarithm of the prior's mean of the likelihood, over the likelihood at the centre, if the
    /// noise had `factor` times the variance that the intervals allow for. It is minus what the model
    /// pays for its unknowns: Occam's factor.
    pub fn log_occam_factor(&mut self, factor: f64) -> Result<f64> {
        let centre = self.centre()?;
        let at_centre = self.misfits(&[centre])[0] / factor;
        let (start, tempered) = self.tempered(DRAWS, factor)?;
        Ok(tempered.log_mean + start.log_volume + 0.5 * at_centre)
    }

    fn tempered(&mut self, count: usize, factor: f64) -> Result<(Gaussian, Tempered)> {
        let from_prior = self.has_density && (self.is_ambiguous || self.is_drawn_out()?);
        let start = match from_prior {
            true => Gaussian::standard(self.estimator.model().unknowns()),
            false => Gaussian::of(self.estimator, factor)?,
        };
        let squares = |numbers: &[f64]| numbers.iter().map(|it| it * it).sum::<f64>();
        // Twice the logarithm of the start's density over the posterior's.
        let mut excess = |deviates: &[Vec<f64>]| {
            if !self.has_density {
                return vec![0.0; deviates.len()];
            }
            let normals: Vec<_> = deviates.iter().map(|it| start.at(it)).collect();
            let inputs: Vec<_> = normals.iter().map(|it| self.inputs(it)).collect();
            let all = self.misfits(&inputs).into_iter().zip(normals).zip(deviates);
            all.map(|((misfit, z), deviate)| misfit / factor + squares(&z) - squares(deviate))
                .collect()
        };
        let moves = MOVES[usize::from(from_prior)];
        let tempered = temper(start.deviates(count), moves, &mut excess);
        Ok((start, tempered))
    }

    /// Whether the core has found a parameter's interval to reach far beyond its Gaussian, as on a plateau.
    fn is_drawn_out(&mut self) -> Result<bool> {
        let model = *self.estimator.model();
        let found = self.estimator.gaussian().map_err(Error::new)?;
        let ends = |it| [-BEYOND, BEYOND].map(|sds| found.centre(it) + sds * found.sd(it));
        let ends = Vec::from_iter((0..model.inputs()).map(ends));
        let intervals = Vec::from_iter(self.estimator.run().map_err(Error::new)?.parameters());
        let mut all = model.parameters().zip(ends).zip(intervals).enumerate();
        let is_beyond = all.any(|(index, ((parameter, ends), interval))| {
            let [lower, upper] =
                ends.map(|it| parameter.prior.value(self.estimator.input(index, it)));
            // The core draws an interval out to a bound that lies within a tenth of its width.
            let margin = 0.1 * (upper - lower);
            interval.lower < lower - margin || interval.upper > upper + margin
        });
        Ok(is_beyond && model.unknowns() <= MOST_FROM_THE_PRIOR)
    }

    fn inputs(&self, normals: &[f64]) -> Draw {
        let input =
            |(unknown, &normal): (usize, &f64)| self.estimator.input(unknown, normal as f32);
        normals.iter().enumerate().map(input).collect()
    }

    /// The `χ²` of each draw, less what no draw could remove.
    fn misfits(&mut self, draws: &[Draw]) -> Vec<f64> {
        let (mut inputs, members) = as_members(self.estimator.model(), draws);
        let mut residuals = vec![0.0; self.estimator.model().columns() * members];
        (self.estimator).standard_residuals(&mut inputs, &mut residuals, members);
        let mut misfits = vec![0.0; draws.len()];
        for row in residuals.chunks(members) {
            (misfits.iter_mut().zip(row)).for_each(|(sum, &it)| *sum += f64::from(it).powi(2));
        }
        misfits
    }
}

/// Draws as the core takes them: a row for each unknown, filled up to whole tiles of members.
fn as_members(model: &Model<'_>, draws: &[Draw]) -> (Vec<f32>, usize) {
    let members = draws.len().next_multiple_of(TILE);
    let row = |unknown| (draws.iter().cycle().take(members)).map(move |it: &Draw| it[unknown]);
    let mut inputs = Vec::from_iter((0..draws[0].len()).flat_map(row));
    inputs.resize(model.input_rows() * members, 0.0);
    (inputs, members)
}
