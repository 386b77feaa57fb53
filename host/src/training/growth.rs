//! Grows a model until it meets its tolerance, fills its budget or stops getting better.
//!
//! Each stage adds centres where the error is largest, with shapes drawn as `ε χ²_ν / ν`, and then
//! tunes all of them. Rank and knots grow in step, so that no part is much finer than the others.

use faer::Mat;
use rand::{RngExt, SeedableRng};
use rand_distr::ChiSquared;
use rand_xoshiro::Xoshiro256PlusPlus;
use tinyeki_core::format::TILE;

use super::encode::ModelParts;
use super::examples::Examples;
use super::fit::Targets;
use super::knots::Knots;
use super::lbfgs::Lbfgs;
use super::pod::Pod;
use super::progress::Progress;
use super::rbf::Rbf;
use super::scaling::Scaling;
use crate::statistics::quantile;
use crate::{Error, Result};

/// `ν`. The paper's `χ²(ε)` scatters so widely that flat centres make the system singular.
const SHAPE_FREEDOM: f64 = 200.0;
/// The centres of the first stage.
const FIRST_CENTRES: usize = 8;
/// Tuning costs the square of the centres.
const MOST_CENTRES: usize = 1024;
/// The shares of a stage's expected error that the rank and the knots may take.
const RANK_SHARE: f64 = 0.85;
const KNOT_SHARE: f64 = 0.3;
/// Steps of L-BFGS between two judgements of the model.
const ROUND: usize = 20;
/// Multiply-adds for tuning one stage: about a second on one core.
const STAGE_WORK: f64 = 1.5e10;

/// Why growth ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Limit {
    Tolerance,
    Flash,
    Solves,
}

pub(super) struct Growth<'g> {
    /// All of the model that does not grow.
    pub template: ModelParts<'g>,
    pub examples: &'g Examples,
    pub held_out: &'g Examples,
    pub scaling: &'g Scaling,
    pub pod: &'g Pod,
    pub knots: &'g Knots,
    pub tolerance: f64,
    /// The error above which the user is warned.
    pub acceptable: f64,
    pub budget: usize,
}

/// A model and its mean error, relative to each solve's size.
#[derive(Clone)]
pub(super) struct Candidate<'g> {
    pub parts: ModelParts<'g>,
    pub error: f64,
}

impl<'g> Growth<'g> {
    pub fn run(&self, seed: u32, progress: &dyn Fn(Progress)) -> Result<(Candidate<'g>, Limit)> {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.into());
        let inputs = self.examples.inputs.ncols();
        let most =
            (self.examples.len().saturating_sub(inputs + 1) / 3).min(MOST_CENTRES) / TILE * TILE;
        let (frame, centres) = self.plan(0.02, TILE.min(most), FIRST_CENTRES.min(most))?;
        let mut best = self.first(&frame, centres, &mut generator)?;
        let mut latest = best.clone();
        let (mut frame, mut centres, mut idle) = (frame, centres, 0);
        let mut finer = 1.0;
        loop {
            let layer = self.widened(&latest.parts.layer, centres, &mut generator);
            latest = self.tune(&frame, layer, 1.0)?.unwrap_or(latest);
            idle = if latest.error < 0.96 * best.error {
                0
            } else {
                idle + 1
            };
            if latest.error < best.error {
                best = latest.clone();
            }
            let digits = |error: f64| (-100.0 * libm::log10(error.max(self.tolerance))) as usize;
            progress(Progress::new("fitting", digits(best.error), digits(0.0)));
            if best.error <= self.tolerance {
                return Ok((best, Limit::Tolerance));
            }

            // Errors fall about as the square of the centres, so the last stage need not overshoot.
            let factor = (best.error / self.tolerance).sqrt().clamp(1.2, 1.5);
            let wanted = ((factor * centres as f64) as usize + 1).next_multiple_of(TILE);
            if idle == 3 && finer == 1.0 && best.error > self.acceptable {
                // It may be the rank or the knots that hold the error up. Try once with finer ones.
                (finer, idle) = (0.5, 1);
            }
            let expected = finer * (best.error / (factor * factor)).max(self.tolerance);
            let (next, count) = self.plan(expected, centres, wanted.min(most))?;
            if count == centres || idle == 3 {
                let limit = if count < wanted.min(most) {
                    Limit::Flash
                } else {
                    Limit::Solves
                };
                let last = self.tune(&next, latest.parts.layer, 4.0)?;
                return Ok((
                    last.filter(|last| last.error < best.error).unwrap_or(best),
                    limit,
                ));
            }
            (frame, centres) = (next, count);
        }
    }

    /// The model without as many of its last modes as leave its error below `allowed`.
    pub fn thinned(&self, mut best: Candidate<'g>, allowed: f64) -> Result<Candidate<'g>> {
        while let Some(rank) = (best.parts.basis.ncols().next_multiple_of(TILE)).checked_sub(TILE)
            && rank >= best.parts.scouts.coefficients.ncols().max(TILE)
        {
            let (mut frame, mut layer) = (best.parts.clone(), best.parts.layer.clone());
            frame.basis = self.pod.basis.subcols(0, rank);
            layer.weights = layer.weights.subcols(0, rank).to_owned();
            match self.judge(&frame, layer)? {
                thinner if thinner.error <= allowed => best = thinner,
                _ => break,
            }
        }
        Ok(best)
    }

    /// The rank and knots for an expected error, with as many of the wanted centres as then fit.
    /// Where not even `least` centres fit, rank and knots give way.
    fn plan(
        &self,
        mut expected: f64,
        least: usize,
        wanted: usize,
    ) -> Result<(ModelParts<'g>, usize)> {
        loop {
            let rank = self.pod.rank_for(RANK_SHARE * expected);
            let mut frame = self.template.clone();
            frame.basis = self.pod.basis.subcols(0, rank);
            frame.segments = self.knots.segments(KNOT_SHARE * expected);
            frame.layer.weights = Mat::zeros(1 + frame.layer.inputs(), rank);
            frame.scouts.coefficients =
                Mat::zeros(frame.scouts.errors.len(), self.scout_rank(rank));
            // The lengths before two matrices may each grow by three bytes.
            let fixed = frame.encode().len() + 6;
            let per_centre = 4 * (2 + frame.layer.inputs() + rank.next_multiple_of(TILE));
            let needed = fixed + least * per_centre;
            if needed <= self.budget {
                let room = (self.budget - fixed) / per_centre / TILE * TILE;
                return Ok((frame, wanted.min(room)));
            }
            if expected > 1e3 {
                return Err(Error::new(format!(
                    "the flash budget of {} bytes is too small: the smallest model of this problem takes {needed}",
                    self.budget
                ))
                .remedy("raise `flash` under [model] or ⟨flash⟩; an accurate model takes several times that"));
            }
            expected *= 1.2;
        }
    }

    /// Scouts need only tell which of them is nearest, so they keep the modes that hold 97% of the spread.
    fn scout_rank(&self, rank: usize) -> usize {
        let enough = self.pod.rank_for(0.03 * self.pod.errors[0]);
        enough.clamp(8, 16).min(rank)
    }

    /// The first layer, with the typical shape chosen by its error on the held-out solves.
    fn first(
        &self,
        frame: &ModelParts<'g>,
        centres: usize,
        generator: &mut Xoshiro256PlusPlus,
    ) -> Result<Candidate<'g>> {
        let mut layer = frame.layer.clone();
        let inputs = &self.examples.inputs;
        for (axis, values) in inputs.col_iter().enumerate() {
            // The prior then has a radius of about one, however many inputs there are.
            let size = values.norm_l2() * (inputs.ncols() as f64 / inputs.nrows() as f64).sqrt();
            layer.metric[(axis, axis)] = 1.0 / size.max(0.1);
        }
        layer.centres = inputs.subrows(0, centres) * layer.metric.transpose();
        let draws: Vec<f64> = (0..centres).map(|_| shape_factor(generator)).collect();
        let mut best: Option<Candidate> = None;
        for typical in [0.25, 0.5, 1.0, 2.0] {
            layer.shapes = draws.iter().map(|draw| typical * draw).collect();
            if let Some(lbfgs) = Lbfgs::new(layer.clone(), self.targets(frame, centres)) {
                let candidate = self.judge(frame, lbfgs.layer)?;
                best = best
                    .filter(|best| best.error <= candidate.error)
                    .or(Some(candidate));
            }
        }
        best.ok_or_else(|| {
            Error::new(
                "the kernel system is singular: the solves do not spread over the parameters",
            )
            .remedy("use the points that `tinyeki sample` writes")
        })
    }

    /// Adds centres at examples that are both badly fitted and far from the present centres.
    fn widened(&self, layer: &Rbf, centres: usize, generator: &mut Xoshiro256PlusPlus) -> Rbf {
        let mut layer = layer.clone();
        let inputs = self.examples.inputs.subrows(0, self.rows(centres));
        let exact = self
            .pod
            .coefficients
            .submatrix(0, 0, inputs.nrows(), layer.weights.ncols());
        let misses = layer.evaluate(inputs) - exact;
        let errors: Vec<f64> = (misses.row_iter().zip(&self.pod.weights))
            .map(|(miss, weight)| weight * miss.norm_l2())
            .collect();
        let places = inputs * layer.metric.transpose();
        let mut gaps = vec![f64::MAX; inputs.nrows()];
        let typical = (!layer.shapes.is_empty()).then(|| quantile(layer.shapes.clone(), 0.6));
        for centre in 0..centres {
            if centre == layer.shapes.len() {
                let score = |row: &usize| errors[*row] * gaps[*row];
                let row = (0..gaps.len()).max_by(|a, b| score(a).total_cmp(&score(b)));
                layer.centres.push_row(places.row(row.unwrap_or(0)));
                layer
                    .shapes
                    .push(typical.unwrap_or(1.0) * shape_factor(generator));
            }
            for (gap, place) in gaps.iter_mut().zip(places.row_iter()) {
                let steps = place.iter().zip(layer.centres.row(centre).iter());
                *gap = gap.min(steps.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt());
            }
        }
        layer
    }

    /// Descends for as long as the work allows and the held-out error falls.
    fn tune(
        &self,
        frame: &ModelParts<'g>,
        layer: Rbf,
        effort: f64,
    ) -> Result<Option<Candidate<'g>>> {
        let (centres, rank) = (layer.shapes.len(), frame.basis.ncols());
        let step_work = self.rows(centres) * centres.max(1) * (centres / 2 + 3 * rank + 100);
        let rounds = (STAGE_WORK / (step_work * ROUND) as f64).clamp(4.0, 10.0) * effort;
        let Some(mut lbfgs) = Lbfgs::new(layer, self.targets(frame, centres)) else {
            return Ok(None);
        };
        let mut best = self.judge(frame, lbfgs.layer.clone())?;
        let mut idle = 0;
        for _ in 0..rounds as usize {
            if best.error <= self.tolerance || idle == 2 {
                break;
            }
            let is_moving = (0..ROUND).all(|_| lbfgs.step());
            let candidate = self.judge(frame, lbfgs.layer.clone())?;
            idle = if candidate.error < 0.99 * best.error {
                0
            } else {
                idle + 1
            };
            if candidate.error < best.error {
                best = candidate;
            }
            if !is_moving {
                break;
            }
        }
        Ok(Some(best))
    }

    /// Few centres need few of the examples, which come in an order that fills the prior evenly.
    fn rows(&self, centres: usize) -> usize {
        let unknowns = centres * (self.examples.inputs.ncols() + 2);
        (6 * unknowns).max(1024).min(self.examples.len())
    }

    fn targets(&self, frame: &ModelParts, centres: usize) -> Targets<'g> {
        let rows = self.rows(centres);
        Targets {
            inputs: self.examples.inputs.subrows(0, rows),
            coefficients: self
                .pod
                .coefficients
                .submatrix(0, 0, rows, frame.basis.ncols()),
            weights: &self.pod.weights[..rows],
        }
    }

    fn judge(&self, frame: &ModelParts<'g>, layer: Rbf) -> Result<Candidate<'g>> {
        let mut parts = frame.clone();
        let at_scouts = layer.evaluate(parts.scouts.inputs.as_ref());
        let rank = frame.scouts.coefficients.ncols();
        parts.scouts.set_coefficients(&at_scouts, parts.gain, rank);
        parts.layer = layer;
        let errors = parts.validate(self.held_out)?;
        let relative = errors
            .iter()
            .enumerate()
            .map(|(i, e)| e / self.scaling.size(self.held_out, i));
        let error = relative.sum::<f64>() / errors.len() as f64;
        Ok(Candidate { parts, error })
    }
}

fn shape_factor(generator: &mut Xoshiro256PlusPlus) -> f64 {
    let chi_squared = ChiSquared::new(SHAPE_FREEDOM).expect("the degrees of freedom are positive");
    generator.sample(chi_squared) / SHAPE_FREEDOM
}
