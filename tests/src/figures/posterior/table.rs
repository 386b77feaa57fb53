//! Readings on an even grid over the unit cube, with Lagrange interpolation along each axis.

use rayon::prelude::*;

use super::Forward;

/// The nodes that one interpolated value rests on, so that the error falls as the sixth power.
const STENCIL: usize = 6;

pub(super) struct Table {
    nodes: Vec<usize>,
    /// The readings at each node, with the last axis fastest.
    values: Vec<f64>,
}

impl Table {
    /// Solves at `nodes[axis]` places along each axis, the bounds included.
    pub fn new(nodes: &[usize], forward: &Forward<'_>) -> Self {
        let solve = |mut index: usize| {
            let mut point = vec![0.0; nodes.len()];
            for (value, &count) in point.iter_mut().zip(nodes).rev() {
                *value = (index % count) as f64 / (count - 1) as f64;
                index /= count;
            }
            forward(&point)
        };
        let indices = (0..nodes.iter().product()).into_par_iter();
        Self {
            nodes: nodes.to_vec(),
            values: indices.flat_map_iter(solve).collect(),
        }
    }

    pub fn axes(&self) -> usize {
        self.nodes.len()
    }

    /// Gives `visit` each point of the tensor grid of `places`, with its readings.
    pub fn scan(&self, places: &[Vec<f64>], visit: &mut dyn FnMut(&[f64], &[f64])) {
        let stencils = |(places, &nodes): (&Vec<f64>, &usize)| {
            places
                .iter()
                .map(|&place| Stencil::new(place, nodes))
                .collect()
        };
        let axes: Vec<_> = places.iter().zip(&self.nodes).map(stencils).collect();
        contract(&self.values, &axes, &mut Vec::new(), visit);
    }

    /// The largest error of the interpolated readings at `point`.
    pub fn worst_error(&self, point: &[f64], exact: &[f64]) -> f64 {
        let places: Vec<_> = point.iter().map(|&place| vec![place]).collect();
        let mut worst = f64::NAN;
        self.scan(&places, &mut |_, readings| {
            let errors = readings
                .iter()
                .zip(exact)
                .map(|(it, exact)| (it - exact).abs());
            worst = errors.fold(0.0, f64::max);
        });
        worst
    }
}

/// The weights of neighbouring nodes in the value at one place.
struct Stencil {
    place: f64,
    nodes: usize,
    first: usize,
    weights: [f64; STENCIL],
}

impl Stencil {
    fn new(place: f64, nodes: usize) -> Self {
        let position = place * (nodes - 1) as f64;
        let first = (position as usize + 1)
            .saturating_sub(STENCIL / 2)
            .min(nodes - STENCIL);
        let weights = std::array::from_fn(|node| {
            let others = (0..STENCIL).filter(|&other| other != node);
            let factor = |other| (position - (first + other) as f64) / (node as f64 - other as f64);
            others.map(factor).product()
        });
        Self {
            place,
            nodes,
            first,
            weights,
        }
    }
}

/// Interpolates away the first axis, which leaves a smaller table for all points that share it.
fn contract(
    values: &[f64],
    axes: &[Vec<Stencil>],
    point: &mut Vec<f64>,
    visit: &mut dyn FnMut(&[f64], &[f64]),
) {
    let Some((axis, rest)) = axes.split_first() else {
        return visit(point, values);
    };
    let mut slab = vec![0.0; values.len() / axis[0].nodes];
    for stencil in axis {
        slab.fill(0.0);
        for (row, weight) in values
            .chunks(slab.len())
            .skip(stencil.first)
            .zip(stencil.weights)
        {
            for (sum, value) in slab.iter_mut().zip(row) {
                *sum += weight * value;
            }
        }
        point.push(stencil.place);
        contract(&slab, rest, point, visit);
        point.pop();
    }
}
