//! Where the solver runs: at the answer, and one step along each axis of the posterior.

use faer::{Col, Mat, Side};
use tinyeki_core::Model;

use crate::problem::{Constant, Prior};
use crate::{Error, Result};

/// The least step, in the surrogate's inputs. Over a shorter one, the rounding of `f32` and the
/// solver's own error of 1e-5 would show in the slopes.
const LEAST_STEP: f64 = 3e-3;
/// The longest step under a bounded prior. From any place in it, one direction has room for this.
const LONGEST_STEP: f64 = 0.5;

/// An estimate, in its own units.
pub(crate) struct Around<'a> {
    /// The model's parameters and then its constants.
    pub centre: Vec<f64>,
    /// The parameters' standard deviations and their correlation, if the solver is to step along them.
    pub spread: Option<(Vec<f64>, &'a [Vec<f32>])>,
}

/// Points, with the answer first.
pub(super) struct Stencil {
    /// For each point, the model's inputs and then its constants, in their own units.
    pub points: Vec<Vec<f64>>,
    /// A column for each point: the surrogate's inputs.
    pub inputs: Mat<f64>,
}

impl Stencil {
    pub fn new(model: &Model<'_>, around: &Around<'_>) -> Result<Self> {
        let priors = model.parameters().take(model.inputs());
        let priors: Option<Vec<Prior>> = priors.map(|it| Prior::widened(it.prior)).collect();
        let priors = priors.ok_or_else(|| Error::new("the model has a new kind of prior"))?;
        let constants: Vec<Constant> = model.constants().map(Constant::from).collect();
        let values = &around.centre[model.parameters().count()..];
        let point = |place: &Col<f64>| {
            let parameters = priors
                .iter()
                .zip(place.iter())
                .map(|(prior, &x)| prior.at_input(x));
            parameters.chain(values.iter().copied()).collect()
        };
        let mut points: Vec<Vec<f64>> = places(&priors, around)?.iter().map(point).collect();
        // The readings seldom tell much of an uncertain constant, so its step is its stated sd.
        for (index, constant) in (priors.len()..).zip(&constants) {
            if around.spread.is_some() && constant.sd > 0.0 {
                let mut moved = points[0].clone();
                moved[index] += constant.sd.copysign(constant.value - moved[index]);
                points.push(moved);
            }
        }
        let all: Vec<Prior> = (priors
            .into_iter()
            .chain(constants.iter().map(Constant::prior)))
        .collect();
        let inputs = Mat::from_fn(all.len(), points.len(), |axis, point| {
            all[axis].input(points[point][axis])
        });
        Ok(Self { points, inputs })
    }
}

/// The inputs at the answer, and then at a step along each column of the covariance's Cholesky factor.
/// Steps along the inputs themselves would leave a narrow ridge, and learn of places that do not matter.
fn places(priors: &[Prior], around: &Around<'_>) -> Result<Vec<Col<f64>>> {
    let count = priors.len();
    let is_bounded = |axis: usize| !matches!(priors[axis], Prior::Normal { .. });
    let held = |axis: usize, input: f64| match is_bounded(axis) {
        true => input.clamp(-1.0, 1.0),
        false => input,
    };
    let input = |axis: usize, shift: f64| priors[axis].input(around.centre[axis] + shift);
    let centre = Col::from_fn(count, |axis| held(axis, input(axis, 0.0)));
    let Some((sds, correlation)) = &around.spread else {
        return Ok(vec![centre]);
    };
    let spreads = Col::from_fn(count, |axis| {
        let spread = input(axis, sds[axis]) - input(axis, 0.0);
        spread.min(if is_bounded(axis) { LONGEST_STEP } else { 1.0 })
    });
    let covariance = Mat::from_fn(count, count, |row, column| {
        let correlation = f64::from(correlation[row][column]);
        spreads[row] * spreads[column] * correlation + f64::from(row == column) * LEAST_STEP.powi(2)
    });
    let factor = covariance.llt(Side::Lower);
    let factor =
        factor.map_err(|_| Error::new("the estimate has no covariance to refine along"))?;
    let step = |axis: usize| {
        let within = |sign: f64| {
            let place = &centre + sign * factor.L().col(axis);
            Col::from_fn(count, |row| held(row, place[row]))
        };
        // Its own input must move, or the steps would not span all directions.
        let has_room = !is_bounded(axis) || centre[axis] <= 0.0;
        within(if has_room { 1.0 } else { -1.0 })
    };
    Ok([centre.clone()]
        .into_iter()
        .chain((0..count).map(step))
        .collect())
}
