//! What is read from a state: for each probe, a product of weights along the two axes.

use faer::{Mat, MatRef};

use super::Axis;
use super::system::column;
use crate::solver::case::Case;
use crate::solver::sensors::Probe;

/// The first node that a probe reads, and the weights from that node on.
type Stencil = (usize, Vec<f64>);

/// Probes on a mesh.
#[derive(Debug)]
pub(in crate::solver) struct Probes {
    /// For each axis and probe.
    stencils: [Vec<Stencil>; 2],
    /// Each probe's own time constant, or 0.
    pub lags: Vec<f64>,
}

/// The weights of the samples along `axis`. The coefficients of what is read go with those along x.
fn stencil(case: &Case, axes: &[Axis; 2], axis: usize, probe: &Probe) -> Stencil {
    let scale = if axis == 0 { probe.weight(case) } else { 1.0 };
    if probe.reads.is_mean {
        let volumes = match probe.over.filter(|_| axis < probe.reads.over.len()) {
            Some(region) => axes[axis].volumes_within(region[axis]),
            None => axes[axis].volumes(),
        };
        let total: f64 = volumes.iter().sum();
        return (0, volumes.iter().map(|it| scale * it / total).collect());
    }
    let placed = axes[axis].locate(probe.position[axis]);
    let values = placed.element.basis_at(probe.position[axis]);
    let mut weights: Vec<f64> = values.iter().map(|value| scale * value).collect();
    if axis == 0 && !probe.reads.slope.is_zero() {
        // On an interface, the coefficient must be from the same side as the slope.
        let [x, y] = [0, 1].map(|axis| {
            let position = probe.position[axis];
            axes[axis].locate(position).element.just_inside(position)
        });
        let factor = probe.reads.slope.at(case.point, [x, y, 0.0]) * 2.0 / placed.element.width();
        let slopes = placed.element.basis.derivative.transpose() * column(&values);
        (weights.iter_mut().zip(slopes.col(0).iter()))
            .for_each(|(it, slope)| *it += factor * slope);
    }
    (placed.samples.start, weights)
}

impl Probes {
    /// For states that are given at the nodes.
    pub fn new(case: &Case, axes: &[Axis; 2], probes: &[Probe]) -> Self {
        let mut probes = Self::at_samples(case, axes, probes);
        for (stencils, axis) in probes.stencils.iter_mut().zip(axes) {
            for (first, weights) in stencils {
                let nodes = &axis.node_of[*first..][..weights.len()];
                let mut sums = vec![0.0; nodes[nodes.len() - 1] + 1 - nodes[0]];
                (nodes.iter().zip(&*weights)).for_each(|(node, it)| sums[node - nodes[0]] += it);
                (*first, *weights) = (nodes[0], sums);
            }
        }
        probes
    }

    /// For states that are given at the samples, and so may jump between elements.
    pub fn at_samples(case: &Case, axes: &[Axis; 2], probes: &[Probe]) -> Self {
        let along = |axis| {
            probes
                .iter()
                .map(|it| stencil(case, axes, axis, it))
                .collect()
        };
        Self {
            stencils: [0, 1].map(along),
            lags: probes.iter().map(|probe| probe.lag).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.stencils[0].len()
    }

    /// The value of `state` at each probe.
    pub fn read(&self, state: MatRef<f64>) -> Vec<f64> {
        let read = |((row, along), (column, across)): (&Stencil, &Stencil)| {
            let patch = state.submatrix(*row, *column, along.len(), across.len());
            let lines = patch
                .col_iter()
                .zip(across)
                .filter(|(_, weight)| **weight != 0.0);
            lines
                .map(|(line, weight)| {
                    weight * line.iter().zip(along).map(|(a, b)| a * b).sum::<f64>()
                })
                .sum()
        };
        self.stencils[0]
            .iter()
            .zip(&self.stencils[1])
            .map(read)
            .collect()
    }

    /// Each column of `functions`, given at the nodes of one axis, at each probe: a row for each
    /// function and a column for each probe.
    pub fn read_along(&self, axis: usize, functions: MatRef<f64>) -> Mat<f64> {
        let mut values = Mat::zeros(functions.ncols(), self.count());
        for (probe, (first, stencil)) in self.stencils[axis].iter().enumerate() {
            let near = functions.subrows(*first, stencil.len());
            values
                .subcols_mut(probe, 1)
                .copy_from(near.transpose() * column(stencil));
        }
        values
    }
}
