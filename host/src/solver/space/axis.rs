//! A row of elements along one coordinate.
//!
//! Neighbours share a *node*, but each has its own *sample* there, so that a coefficient may jump.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::prelude::ReborrowMut;
use faer::{Accum, Mat, MatMut, MatRef, Par, unzip, zip};

use super::element::{Basis, Element};

/// The elements along one coordinate.
#[derive(Debug)]
pub(in crate::solver) struct Axis {
    elements: Vec<Element>,
    /// The power of the coordinate in the volume element.
    curvature: i32,
    /// The position of each sample.
    pub samples: Vec<f64>,
    /// The volume that each sample stands for.
    pub weights: Vec<f64>,
    /// The node of each sample.
    pub node_of: Vec<usize>,
}

/// An element, with where its nodes and its samples are along the axis.
pub(in crate::solver) struct Placed<'a> {
    pub element: &'a Element,
    pub nodes: Range<usize>,
    pub samples: Range<usize>,
}

impl Axis {
    pub(super) fn new(elements: Vec<Element>, curvature: i32) -> Self {
        let (mut samples, mut weights, mut node_of) = (Vec::new(), Vec::new(), Vec::new());
        for (index, element) in elements.iter().enumerate() {
            for (position, weight) in element.nodes() {
                node_of.push(samples.len() - index);
                samples.push(position);
                weights.push(weight * position.powi(curvature));
            }
        }
        Self {
            elements,
            curvature,
            samples,
            weights,
            node_of,
        }
    }

    /// The y axis of a one-dimensional problem: one node, at 0, of unit weight.
    pub(super) fn flat() -> Self {
        let (bounds, basis) = ([-0.5, 0.5], Basis::of_degree(0));
        Self::new(vec![Element { bounds, basis }], 0)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.samples.len() + 1 - self.elements.len()
    }

    pub fn elements(&self) -> impl Iterator<Item = Placed<'_>> {
        let mut sample = 0;
        self.elements
            .iter()
            .enumerate()
            .map(move |(index, element)| {
                let samples = sample..sample + element.basis.size();
                sample = samples.end;
                Placed {
                    element,
                    nodes: samples.start - index..samples.end - index,
                    samples,
                }
            })
    }

    /// The node, the position and the area of the lower (0) or the upper (1) end.
    pub fn end(&self, side: usize) -> (usize, f64, f64) {
        let position = self.elements[side * (self.elements.len() - 1)].bounds[side];
        (
            side * (self.size() - 1),
            position,
            position.powi(self.curvature),
        )
    }

    /// Integrates each column of values at the samples against each basis function. The result is
    /// transposed, ready for the other axis.
    pub fn gather(&self, values: MatRef<f64>) -> Mat<f64> {
        let mut sums = Mat::zeros(values.ncols(), self.size());
        for (sample, (&node, &weight)) in self.node_of.iter().zip(&self.weights).enumerate() {
            zip!(sums.col_mut(node), values.row(sample).transpose())
                .for_each(|unzip!(sum, value)| *sum += weight * *value);
        }
        sums
    }

    /// The positions at which [`Self::project`] wants its values, and their weights.
    pub fn gauss_points(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.elements.iter())
            .flat_map(|element| element.basis.gauss.on(element.bounds))
            .map(|(position, weight)| (position, weight * position.powi(self.curvature)))
    }

    /// As [`Self::gather`], for values at the Gauss points.
    pub fn project(&self, values: MatRef<f64>) -> Mat<f64> {
        let weights: Vec<f64> = self.gauss_points().map(|(_, weight)| weight).collect();
        let weighted = Mat::from_fn(values.ncols(), values.nrows(), |j, i| {
            weights[i] * values[(i, j)]
        });
        let (mut sums, mut first) = (Mat::zeros(values.ncols(), self.size()), 0);
        for Placed { element, nodes, .. } in self.elements() {
            let to_gauss = &element.basis.to_gauss;
            let part = sums.subcols_mut(nodes.start, nodes.len());
            let values = weighted.subcols(first, to_gauss.nrows());
            matmul(part, Accum::Add, values, to_gauss, 1.0, Par::Seq);
            first += to_gauss.nrows();
        }
        sums
    }

    /// Adds `Dᵀ diag(conductance) D` times each column of `state` to `flow`, for D the derivative
    /// at the samples.
    pub fn add_flow(&self, conductance: MatRef<f64>, state: MatRef<f64>, mut flow: MatMut<f64>) {
        for placed in self.elements() {
            let (first, size) = (placed.nodes.start, placed.nodes.len());
            let derivative = &placed.element.basis.derivative;
            let mut flux = derivative * state.subrows(first, size);
            zip!(&mut flux, conductance.subrows(placed.samples.start, size))
                .for_each(|unzip!(flux, conductance)| *flux *= *conductance);
            let scale = (2.0 / placed.element.width()).powi(2);
            let part = flow.rb_mut().subrows_mut(first, size);
            matmul(
                part,
                Accum::Add,
                derivative.transpose(),
                &flux,
                scale,
                Par::Seq,
            );
        }
    }

    /// The first node whose basis function is not 0 at `position`, and the values from it on.
    pub fn basis_at(&self, position: f64) -> (usize, Vec<f64>) {
        let before = self.elements.partition_point(|it| it.bounds[1] < position);
        let index = before.min(self.elements.len() - 1);
        let first = self.elements[..index].iter().map(|it| it.basis.size() - 1);
        (first.sum(), self.elements[index].basis_at(position))
    }
}
