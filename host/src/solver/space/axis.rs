//! A row of elements along one coordinate.
//!
//! Neighbours share a *node*, but each has its own *sample* there, so that a coefficient may jump.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::prelude::ReborrowMut;
use faer::{Accum, ColRef, Mat, MatMut, MatRef, Par, Scale, unzip, zip};

use super::element::{Basis, Element};

/// The weight `x^curvature · exp(−drift (x − middle))` in every integral along an axis.
///
/// The power is the volume element. The exponential makes a uniform flow symmetric: with
/// `drift = velocity / conductivity`, `k u″ − v u′` is `(weight · k u′)′ / weight`.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::solver) struct Measure {
    pub curvature: i32,
    pub drift: f64,
    pub middle: f64,
}

impl Measure {
    fn at(self, position: f64) -> f64 {
        position.powi(self.curvature) * (self.drift * (self.middle - position)).exp()
    }
}

/// The elements along one coordinate.
#[derive(Debug)]
pub(in crate::solver) struct Axis {
    elements: Vec<Element>,
    measure: Measure,
    /// The position of each sample.
    pub samples: Vec<f64>,
    /// The weight of each sample in an integral.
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
    pub(super) fn new(elements: Vec<Element>, measure: Measure) -> Self {
        let (mut samples, mut weights, mut node_of) = (Vec::new(), Vec::new(), Vec::new());
        for (index, element) in elements.iter().enumerate() {
            for (position, weight) in element.nodes() {
                node_of.push(samples.len() - index);
                samples.push(position);
                weights.push(weight * measure.at(position));
            }
        }
        Self {
            elements,
            measure,
            samples,
            weights,
            node_of,
        }
    }

    /// An axis that the domain lacks: one node, at 0, of unit weight.
    pub(super) fn flat() -> Self {
        let (bounds, basis) = ([-0.5, 0.5], Basis::of_degree(0));
        Self::new(vec![Element { bounds, basis }], Measure::default())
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
            self.measure.at(position),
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
            .map(|(position, weight)| (position, weight * self.measure.at(position)))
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

    /// Adds the integral of `velocity · du/dx` against each basis function to `flow`.
    pub fn add_advection(&self, velocity: f64, state: MatRef<f64>, mut flow: MatMut<f64>) {
        for Placed { element, nodes, .. } in self.elements() {
            let slopes = &element.basis.derivative * state.subrows(nodes.start, nodes.len());
            let weights = ColRef::from_slice(&element.basis.lobatto.weights).as_diagonal();
            let mut part = flow.rb_mut().subrows_mut(nodes.start, nodes.len());
            part += weights * slopes * Scale(velocity);
        }
    }

    /// The volume that each sample stands for.
    pub fn volumes(&self) -> Vec<f64> {
        let nodes = self.elements.iter().flat_map(|element| element.nodes());
        let volume =
            |(position, weight): (f64, f64)| weight * position.powi(self.measure.curvature);
        nodes.map(volume).collect()
    }

    /// The same for the part between two bounds: the integral there of each sample's basis function.
    pub fn volumes_within(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let mut volumes = vec![0.0; self.samples.len()];
        for Placed {
            element, samples, ..
        } in self.elements()
        {
            let part = [element.bounds[0].max(from), element.bounds[1].min(to)];
            for (position, weight) in element.basis.gauss.on(part).filter(|_| part[0] < part[1]) {
                let weight = weight * position.powi(self.measure.curvature);
                let pairs = volumes[samples.clone()]
                    .iter_mut()
                    .zip(element.basis_at(position));
                pairs.for_each(|(volume, basis)| *volume += weight * basis);
            }
        }
        volumes
    }

    /// The element that holds `position`; the lower one if two do.
    pub fn locate(&self, position: f64) -> Placed<'_> {
        let before = self.elements.partition_point(|it| it.bounds[1] < position);
        let index = before.min(self.elements.len() - 1);
        self.elements().nth(index).expect("an axis has an element")
    }
}
