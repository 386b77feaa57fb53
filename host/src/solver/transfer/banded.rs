//! One dimension: `z M + K = L D Lᵀ` at each node of the contour.
//!
//! The matrix is complex symmetric with a definite imaginary part, so it needs no pivoting. Unlike
//! an eigendecomposition, this keeps the slow modes accurate however strongly the mesh is graded.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;
use num_complex::Complex64;

use crate::solver::space::{Load, Probes, System};
use crate::solver::time::Convolution;

/// K on the free nodes, stored by rows from the first column that is not 0.
pub(in crate::solver) struct Banded<'a> {
    system: &'a System,
    rows: Vec<Row>,
    below_diagonal: Vec<f64>,
}

struct Row {
    first_column: usize,
    /// Where its entries left of the diagonal are stored.
    entries: Range<usize>,
    stiffness: f64,
    mass: f64,
}

/// L below its diagonal, stored as K is, and the inverse of D.
#[derive(Default)]
struct Factors {
    lower: Vec<Complex64>,
    inverse_pivots: Vec<Complex64>,
}

fn dot(left: &[Complex64], right: &[Complex64]) -> Complex64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

impl<'a> Banded<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let free = &system.free[0];
        let (mut rows, mut below_diagonal) = (Vec::<Row>::new(), Vec::new());
        for placed in system.axes[0].elements() {
            let derivative = &placed.element.basis.derivative;
            let conductance = &system.conductance[0].col_as_slice(0)[placed.samples];
            let scale = (2.0 / placed.element.width()).powi(2);
            let entry = |row: usize, column: usize| {
                let slopes = |node: usize| derivative.col_as_slice(node - placed.nodes.start);
                let products = slopes(row).iter().zip(slopes(column)).zip(conductance);
                scale * products.map(|((a, b), weight)| a * b * weight).sum::<f64>()
            };
            let first = placed.nodes.start.max(free.start);
            for node in first..placed.nodes.end.min(free.end) {
                if node - free.start == rows.len() {
                    let start = below_diagonal.len();
                    below_diagonal.extend((first..node).map(|column| entry(node, column)));
                    rows.push(Row {
                        first_column: first - free.start,
                        entries: start..below_diagonal.len(),
                        stiffness: system.leakage[(node, 0)],
                        mass: system.mass[(node, 0)],
                    });
                }
                rows[node - free.start].stiffness += entry(node, node);
            }
        }
        Self {
            system,
            rows,
            below_diagonal,
        }
    }

    fn factor(&self, power: Complex64, factors: &mut Factors) {
        let Factors {
            lower,
            inverse_pivots,
        } = factors;
        lower.clear();
        lower.extend(self.below_diagonal.iter().map(Complex64::from));
        inverse_pivots.clear();
        for row in &self.rows {
            let (earlier, entries) = lower[..row.entries.end].split_at_mut(row.entries.start);
            // First the row of L D, then that of L. Each earlier row of the element reaches at
            // least as far left as this one.
            for index in 1..entries.len() {
                let end = self.rows[row.first_column + index].entries.end;
                let known = dot(&entries[..index], &earlier[end - index..end]);
                entries[index] -= known;
            }
            let mut pivot = power * row.mass + row.stiffness;
            for (entry, inverse) in entries.iter_mut().zip(&inverse_pivots[row.first_column..]) {
                let scaled = *entry * inverse;
                pivot -= *entry * scaled;
                *entry = scaled;
            }
            inverse_pivots.push(pivot.inv());
        }
    }

    fn solve(&self, factors: &Factors, values: &mut [Complex64]) {
        for (index, row) in self.rows.iter().enumerate() {
            let known = dot(
                &factors.lower[row.entries.clone()],
                &values[row.first_column..],
            );
            values[index] -= known;
        }
        (values.iter_mut().zip(&factors.inverse_pivots))
            .for_each(|(value, inverse)| *value *= inverse);
        for (index, row) in self.rows.iter().enumerate().rev() {
            let (solved, entries) = (values[index], &factors.lower[row.entries.clone()]);
            for (value, entry) in values[row.first_column..].iter_mut().zip(entries) {
                *value -= entry * solved;
            }
        }
    }

    /// The least shift up to `bound` that makes `K + shift · M` positive definite, by bisection.
    pub(super) fn gain(&self, bound: f64) -> f64 {
        let mut factors = Factors::default();
        let mut is_definite = |shift: f64| {
            self.factor(shift.into(), &mut factors);
            factors
                .inverse_pivots
                .iter()
                .all(|inverse| inverse.re > 0.0)
        };
        if is_definite(0.0) {
            return 0.0;
        }
        let (mut lower, mut upper) = (0.0, bound);
        for _ in 0..40 {
            let middle = 0.5 * (lower + upper);
            *(if is_definite(middle) {
                &mut upper
            } else {
                &mut lower
            }) = middle;
        }
        upper
    }

    pub(super) fn respond(
        &self,
        drives: &[(Load, Arc<Convolution>)],
        probes: &Probes,
        powers: &[Complex64],
        total: &mut Mat<f64>,
    ) {
        let free = self.system.free[0].clone();
        // For each load, the real and the imaginary part of the state at each node of the contour.
        let mut states: Vec<Mat<f64>> = (drives.iter())
            .map(|(load, convolution)| Mat::zeros(load.force.nrows(), 2 * convolution.nodes()))
            .collect();
        let (mut factors, mut values) = (Factors::default(), Vec::new());
        for (node, &power) in powers.iter().enumerate() {
            self.factor(power, &mut factors);
            for ((load, convolution), states) in drives.iter().zip(&mut states) {
                if node >= convolution.nodes() {
                    continue;
                }
                let force = &load.force.col_as_slice(0)[free.clone()];
                values.clear();
                values.extend(force.iter().map(Complex64::from));
                self.solve(&factors, &mut values);
                for (row, value) in free.clone().zip(&values) {
                    states[(row, 2 * node)] = value.re;
                    states[(row, 2 * node + 1)] = value.im;
                }
            }
        }
        for ((_, convolution), states) in drives.iter().zip(&states) {
            *total += &convolution.weights * probes.read_along(0, states.as_ref());
        }
    }
}
