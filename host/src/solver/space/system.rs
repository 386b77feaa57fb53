//! The matrices M and K of `M D^α u + K u = f`, for one point of the prior.

use std::ops::Range;

use faer::{Mat, MatMut, MatRef, unzip, zip};

use super::Axis;
use crate::Result;
use crate::problem::expression::Expr;
use crate::problem::{Condition, Equation};
use crate::solver::case::{Allowed, CAPACITY, CONDUCTIVITY, Case, LOSS, TRANSFER};

/// The equation on a mesh. K is never formed: it is applied axis by axis.
#[derive(Debug)]
pub(in crate::solver) struct System {
    pub axes: [Axis; 2],
    /// Along each axis, the nodes whose value no boundary condition fixes.
    pub free: [Range<usize>; 2],
    /// At the samples.
    pub capacity: Mat<f64>,
    pub conductivity: Mat<f64>,
    pub loss: Mat<f64>,
    /// The mean transfer coefficient of each edge.
    pub transfer: [f64; 4],
    /// The diagonal of M.
    pub mass: Mat<f64>,
    /// What loss and transfer add to the diagonal of K.
    pub leakage: Mat<f64>,
    /// For each axis: conductivity times volume, by sample along it and by node across it.
    pub conductance: [Mat<f64>; 2],
}

/// The nodes on an edge, as one row.
pub(super) fn edge_row<'a>(
    matrix: &'a mut Mat<f64>,
    axes: &[Axis; 2],
    edge: usize,
) -> MatMut<'a, f64> {
    let (node, ..) = axes[edge / 2].end(edge % 2);
    match edge / 2 {
        0 => matrix.subrows_mut(node, 1),
        _ => matrix.subcols_mut(node, 1).transpose_mut(),
    }
}

pub(super) fn column(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

impl System {
    pub fn new(case: &Case, equation: &Equation, axes: [Axis; 2]) -> Result<Self> {
        let [x, y] = &axes;
        let sample = |rule: (&str, Allowed), expr: &Expr| -> Result<Mat<f64>> {
            let values = case.sample(rule, expr, [&x.samples, &y.samples, &[0.0]])?;
            Ok(
                MatRef::from_column_major_slice(&values, x.samples.len(), y.samples.len())
                    .to_owned(),
            )
        };
        let capacity = sample(CAPACITY, &equation.capacity)?;
        let conductivity = sample(CONDUCTIVITY, &equation.conductivity)?;
        let loss = sample(LOSS, &equation.loss)?;
        let mass = y.gather(x.gather(capacity.as_ref()).as_ref());
        let mut leakage = y.gather(x.gather(loss.as_ref()).as_ref());
        let mut conductance = [
            y.gather(conductivity.transpose()),
            x.gather(conductivity.as_ref()),
        ];
        for (conductance, axis) in conductance.iter_mut().zip(&axes) {
            for node in 0..conductance.ncols() {
                let along = conductance.col_as_slice_mut(node).iter_mut();
                along
                    .zip(&axis.weights)
                    .for_each(|(value, weight)| *value *= weight);
            }
        }

        let (mut free, mut means) = ([0..x.size(), 0..y.size()], [0.0; 4]);
        for (edge, condition) in equation.boundary.iter().enumerate() {
            let (normal, along) = (edge / 2, &axes[1 - edge / 2]);
            match condition {
                Condition::Value(_) if edge % 2 == 0 => free[normal].start += 1,
                Condition::Value(_) => free[normal].end -= 1,
                Condition::Exchange { transfer, .. } if !transfer.is_zero() => {
                    let (_, position, area) = axes[normal].end(edge % 2);
                    let (mut grid, position) =
                        ([&along.samples[..], &along.samples, &[0.0]], [position]);
                    grid[normal] = &position;
                    let sums = along.gather(column(&case.sample(TRANSFER, transfer, grid)?));
                    means[edge] = sums.sum() / along.weights.iter().sum::<f64>();
                    zip!(edge_row(&mut leakage, &axes, edge), &sums)
                        .for_each(|unzip!(leakage, sum)| *leakage += area * *sum);
                }
                Condition::Exchange { .. } => {}
            }
        }
        Ok(Self {
            axes,
            free,
            capacity,
            conductivity,
            loss,
            transfer: means,
            mass,
            leakage,
            conductance,
        })
    }

    /// A state that is 0 everywhere.
    pub fn zeros(&self) -> Mat<f64> {
        Mat::zeros(self.axes[0].size(), self.axes[1].size())
    }

    /// `(K + shift · M) state`, with 0 at the fixed nodes.
    pub fn apply(&self, state: MatRef<f64>, shift: f64) -> Mat<f64> {
        let mut flow = zip!(state, &self.mass, &self.leakage)
            .map(|unzip!(state, mass, leakage)| (*leakage + shift * *mass) * *state);
        let ([x, y], [along, across]) = (&self.axes, &self.conductance);
        x.add_flow(along.as_ref(), state, flow.as_mut());
        y.add_flow(
            across.as_ref(),
            state.transpose(),
            flow.as_mut().transpose_mut(),
        );
        self.clear_fixed(&mut flow);
        flow
    }

    /// Whether a boundary condition fixes the value on this edge.
    pub fn is_fixed(&self, edge: usize) -> bool {
        let (node, ..) = self.axes[edge / 2].end(edge % 2);
        !self.free[edge / 2].contains(&node)
    }

    pub(super) fn clear_fixed(&self, state: &mut Mat<f64>) {
        for edge in (0..4).filter(|&edge| self.is_fixed(edge)) {
            edge_row(state, &self.axes, edge).fill(0.0);
        }
    }

    /// How far a negative loss can push an eigenvalue of `M⁻¹ K` below 0.
    pub fn greatest_gain(&self) -> f64 {
        let mut greatest = 0.0_f64;
        zip!(&self.loss, &self.capacity)
            .for_each(|unzip!(loss, capacity)| greatest = greatest.max(-*loss / *capacity));
        greatest
    }
}
