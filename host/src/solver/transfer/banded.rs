//! One dimension: Gaussian elimination of `Σ z_k M_k + K`, element by element, at each node of the
//! contour. Unlike an eigendecomposition, this keeps the slow modes however the mesh is graded.
//!
//! A pivot is not found by subtracting from the diagonal, which would lose the little that leaks
//! beside the much that is conducted. It is the row's sum less its other entries, and the sums are
//! carried along (Grassmann, Taksar and Heyman, 1985). So a contrast of 1e20 costs no accuracy.

use std::ops::Range;

use faer::Mat;
use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};

use super::lanes::{LANES, Lanes};
use crate::solver::space::{Load, Probes, System};

/// The part of K that conducts and carries. Each of its rows sums to 0.
pub(in crate::solver) struct Banded<'a> {
    system: &'a System,
    /// Each element's nodes, and where its square block is in `entries`.
    elements: Vec<(Range<usize>, Range<usize>)>,
    /// By rows. The diagonals are not used.
    entries: Vec<f64>,
}

/// The factors at several frequencies, and a solution for each load.
struct Batch<'a> {
    banded: &'a Banded<'a>,
    loads: &'a [&'a Load],
    /// `z_k` for each store.
    symbols: Vec<Lanes>,
    /// L below the diagonal and U above it, stored as K is.
    factors: Vec<Lanes>,
    /// For each node: first its row's sum, then the inverse of its pivot, or 0 if it is fixed.
    pivots: Vec<Lanes>,
    states: Vec<Vec<Lanes>>,
}

impl<'a> Banded<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let (mut elements, mut entries) = (Vec::new(), Vec::new());
        for placed in system.axes[0].elements() {
            let (basis, size) = (placed.element.basis, placed.nodes.len());
            let conductance = &system.conductance[0].col_as_slice(0)[placed.samples];
            let scale = (2.0 / placed.element.width()).powi(2);
            let entry = |row: usize, column: usize| {
                let slopes = |node: usize| basis.derivative.col_as_slice(node);
                let products = slopes(row).iter().zip(slopes(column)).zip(conductance);
                scale * products.map(|((a, b), weight)| a * b * weight).sum::<f64>()
                    + system.advection * basis.lobatto.weights[row] * slopes(column)[row]
            };
            elements.push((placed.nodes, entries.len()..entries.len() + size * size));
            entries.extend((0..size * size).map(|index| entry(index / size, index % size)));
        }
        Self {
            system,
            elements,
            entries,
        }
    }

    /// Whether every pivot is positive for these real `symbols`, so that no mode grows that fast.
    pub(super) fn is_stable(&self, symbols: &[Complex64]) -> bool {
        let mut batch = Batch::new(self, &[]);
        batch.run(symbols.iter().map(|&it| Lanes::of(&[it])));
        let pivots = &batch.pivots[self.system.free[0].clone()];
        pivots.iter().all(|inverse| inverse.re[0] > 0.0)
    }

    /// For each load, the transfer function at the frequencies for which `symbols` has each store's
    /// `z`: rows `2 j` and `2 j + 1` hold the real and the imaginary part, with a column for each probe.
    pub(super) fn transfer(
        &self,
        loads: &[&Load],
        probes: &Probes,
        symbols: &[Vec<Complex64>],
    ) -> Vec<Mat<f64>> {
        let (count, mut batch) = (symbols[0].len(), Batch::new(self, loads));
        let mut parts = Mat::zeros(self.system.axes[0].size(), 2 * LANES);
        let mut transfers = vec![Mat::zeros(2 * count, probes.count()); loads.len()];
        for first in (0..count).step_by(LANES) {
            let used = LANES.min(count - first);
            batch.run(symbols.iter().map(|it| Lanes::of(&it[first..][..used])));
            for (state, transfer) in batch.states.iter().zip(&mut transfers) {
                for part in 0..2 * used {
                    for (it, value) in parts.col_as_slice_mut(part).iter_mut().zip(state) {
                        *it = [&value.re, &value.im][part % 2][part / 2];
                    }
                }
                let read = probes.read_along(0, parts.subcols(0, 2 * used));
                transfer.subrows_mut(2 * first, 2 * used).copy_from(read);
            }
        }
        transfers
    }
}

impl<'a> Batch<'a> {
    fn new(banded: &'a Banded<'a>, loads: &'a [&'a Load]) -> Self {
        let nodes = vec![Lanes::real(0.0); banded.system.axes[0].size()];
        Self {
            banded,
            loads,
            symbols: Vec::new(),
            factors: vec![Lanes::real(0.0); banded.entries.len()],
            states: vec![nodes.clone(); loads.len()],
            pivots: nodes,
        }
    }

    fn run(&mut self, symbols: impl Iterator<Item = Lanes>) {
        self.symbols.clear();
        self.symbols.extend(symbols);
        Arch::new().dispatch(self);
    }

    #[inline(always)]
    fn factor(&mut self) {
        let (system, sums) = (self.banded.system, &mut self.pivots[..]);
        for (node, sum) in sums.iter_mut().enumerate() {
            *sum = Lanes::real(system.leakage[(node, 0)]);
            for (symbol, mass) in self.symbols.iter().zip(&system.masses) {
                sum.add_scaled(symbol, mass[(node, 0)]);
            }
        }
        for (factor, &entry) in self.factors.iter_mut().zip(&self.banded.entries) {
            *factor = Lanes::real(entry);
        }
        for (nodes, block) in &self.banded.elements {
            let (size, block) = (nodes.len(), &mut self.factors[block.clone()]);
            for (index, node) in (nodes.start..nodes.end - 1).enumerate() {
                let (row, below) = block[index * size..].split_at_mut(size);
                let right = &row[index + 1..];
                // To the other rows, a fixed node is one that leaks without limit.
                let (mut inverse, mut leaking) = (Lanes::real(0.0), Lanes::real(1.0));
                if system.free[0].contains(&node) {
                    let mut pivot = sums[node];
                    for &entry in right {
                        pivot -= entry;
                    }
                    inverse = pivot.inverse();
                    leaking = sums[node] * inverse;
                }
                sums[node] = inverse;
                for (row, sum) in below.chunks_exact_mut(size).zip(&mut sums[node + 1..]) {
                    *sum -= row[index] * leaking;
                    let multiplier = row[index] * inverse;
                    row[index] = multiplier;
                    for (entry, &above) in row[index + 1..].iter_mut().zip(right) {
                        *entry -= multiplier * above;
                    }
                }
            }
        }
        let last = sums.len() - 1;
        sums[last] = match system.free[0].contains(&last) {
            true => sums[last].inverse(),
            false => Lanes::real(0.0),
        };
    }

    #[inline(always)]
    fn solve(&mut self, load: usize) {
        let (load, state) = (self.loads[load], &mut self.states[load][..]);
        for (value, &force) in state.iter_mut().zip(load.force.col_as_slice(0)) {
            *value = Lanes::real(force);
        }
        for held in &load.held {
            state[held.node].add_scaled(&self.symbols[held.store], held.amount);
        }
        for (nodes, block) in &self.banded.elements {
            let (values, block) = (&mut state[nodes.clone()], &self.factors[block.clone()]);
            for (index, row) in block.chunks_exact(nodes.len()).enumerate() {
                let mut value = values[index];
                for (&multiplier, &known) in row.iter().zip(&values[..index]) {
                    value -= multiplier * known;
                }
                values[index] = value;
            }
        }
        let last = state.len() - 1;
        state[last] = state[last] * self.pivots[last];
        for (nodes, block) in self.banded.elements.iter().rev() {
            let (values, block) = (&mut state[nodes.clone()], &self.factors[block.clone()]);
            for (index, row) in block.chunks_exact(nodes.len()).enumerate().rev().skip(1) {
                let mut value = values[index];
                for (&entry, &known) in row[index + 1..].iter().zip(&values[index + 1..]) {
                    value -= entry * known;
                }
                values[index] = value * self.pivots[nodes.start + index];
            }
        }
    }
}

impl WithSimd for &mut Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.factor();
        for load in 0..self.loads.len() {
            self.solve(load);
        }
    }
}
