//! One round: solves around an answer, and makes the model that agrees with them.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, ColRef, Mat};
use tinyeki_core::Model;
use tinyeki_core::format::TILE;

use super::refiner::Refiner;
use super::solved::Solved;
use super::stencil::{Around, Stencil};
use super::table::{LARGEST, Table};
use crate::Result;
use crate::model::{ModelFile, evaluate};
use crate::statistics::rms;
use crate::training::bytes::read_floats;

/// Makes ever better copies of a model.
pub(crate) struct Corrector<'c> {
    refiner: &'c Refiner,
    table: Table<'c>,
    latest: Option<Copied>,
    /// The runs of the solver so far.
    pub solves: u32,
}

/// A corrected model, with its mean and basis and the weights of its radial layer.
struct Copied {
    file: ModelFile,
    values: Mat<f64>,
    weights: Mat<f64>,
}

/// What a round gives. Errors are in the unit of a scout's.
pub(crate) struct Corrected<'c> {
    pub file: &'c ModelFile,
    /// How far the round's solves were from the copy before, or in the first round from the model.
    pub miss: f64,
    /// What no round can remove.
    pub doubt: f64,
}

impl<'c> Corrector<'c> {
    pub fn new(refiner: &'c Refiner, model: Model<'c>) -> Result<Self> {
        Ok(Self {
            refiner,
            table: Table::new(model)?,
            latest: None,
            solves: 0,
        })
    }

    /// The largest error that training found anywhere in the prior.
    pub fn stated_error(&self) -> f64 {
        self.table.largest_error()
    }

    /// Goes back to the model as it was trained.
    pub fn forget(&mut self) {
        self.latest = None;
    }

    /// Corrects the model around an estimate. Without a spread there is one solve, and the slopes stay
    /// as they are.
    ///
    /// The copy before has not seen this round's solves, so they measure its error. The new copy is
    /// centred better, and is given that error as its own. The first has only the solver's.
    pub fn round(&mut self, around: &Around<'_>) -> Result<Corrected<'_>> {
        let (table, before) = (&self.table, self.latest.take());
        let stencil = Stencil::new(&table.model, around)?;
        let solved = self.refiner.solve(table, &stencil.points)?;
        self.solves += solved.len() as u32;

        let own = errors(&table.model, &table.values, &stencil, &solved);
        let misses =
            (before.as_ref()).map(|it| errors(&it.file.model(), &it.values, &stencil, &solved));
        let sizes = solved
            .iter()
            .zip(misses.as_ref().unwrap_or(&own).col_iter());
        let miss = rms(sizes.map(|(solve, errors)| solve.size(errors)));
        let doubt = solved[0].doubt();
        let error = doubt.hypot(before.as_ref().map_or(0.0, |_| miss));

        let (values, weights) = match before.zip(misses) {
            Some((mut before, misses)) if around.spread.is_none() => {
                let mut mean = before.values.col_mut(0);
                mean += misses.col(0);
                (before.values, before.weights)
            }
            _ => affine(table, &stencil, &own),
        };
        let file = table.file(values.as_ref(), weights.as_ref(), error)?;
        let file = &self
            .latest
            .insert(Copied {
                file,
                values,
                weights,
            })
            .file;
        Ok(Corrected { file, miss, doubt })
    }
}

/// The solves less the model that has these `values`, with a column for each point.
fn errors(model: &Model<'_>, values: &Mat<f64>, stencil: &Stencil, solved: &[Solved]) -> Mat<f64> {
    let (count, members) = (solved.len(), solved.len().next_multiple_of(TILE));
    let inputs = stencil.inputs.row_iter();
    let inputs = inputs.flat_map(|row| (0..members).map(move |it| row[it.min(count - 1)] as f32));
    let mut coefficients = vec![0.0; model.rank() * members];
    evaluate(model, &inputs.collect::<Vec<_>>(), &mut coefficients);
    let coefficients = Mat::from_fn(1 + model.rank(), count, |row, point| {
        (row.checked_sub(1)).map_or(1.0, |row| coefficients[row * members + point].into())
    });
    Mat::from_fn(values.nrows(), count, |slot, point| {
        solved[point].values[slot]
    }) - values * coefficients
}

/// The mean and basis, and the radial layer's weights, of the model that has no `errors` on the stencil.
///
/// Each step gets a basis function: the change of the error along it. Its coefficient is the share of
/// that step in `x − x₀`, which the layer's constant and linear terms give.
fn affine(table: &Table<'_>, stencil: &Stencil, errors: &Mat<f64>) -> (Mat<f64>, Mat<f64>) {
    let (payload, rank) = (table.model.payload(), table.model.rank());
    let (inputs, steps) = (stencil.inputs.nrows(), stencil.inputs.ncols() - 1);
    let centre = stencil.inputs.col(0);
    let moves = Mat::from_fn(inputs, steps, |axis, step| {
        stencil.inputs[(axis, 1 + step)] - centre[axis]
    });

    let wider = (rank + steps).next_multiple_of(TILE);
    let (mut values, stored) = (table.values.clone(), read_floats(payload.weights));
    values.resize_with(errors.nrows(), 1 + wider, |_, _| 0.0);
    let mut weights = Mat::from_fn(stored.len() / rank, rank, |row, column| {
        stored[row * rank + column]
    });
    weights.resize_with(weights.nrows(), wider, |_, _| 0.0);
    let mut mean = values.col_mut(0);
    mean += errors.col(0);
    if steps == 0 {
        return (values, weights);
    }
    let shares = moves.qr().solve_lstsq(Mat::<f64>::identity(inputs, inputs));
    let slopes = read_floats(payload.gain);
    for step in 0..steps {
        let change: Col<f64> = errors.col(1 + step) - errors.col(0);
        let size = (change.norm_max() / LARGEST).max(f64::MIN_POSITIVE);
        values.col_mut(1 + rank + step).copy_from(change / size);
        // The layer multiplies each coefficient by the gain.
        let place = stencil.inputs.col(1 + step).subrows(0, slopes.len());
        let gain = (ColRef::from_slice(&slopes).transpose() * place).exp();
        let linear = shares.row(step) * (size / gain);
        weights[(0, rank + step)] = -(&linear * centre);
        (weights.col_mut(rank + step).subrows_mut(1, inputs)).copy_from(linear.transpose());
    }
    (values, weights)
}
